#include "render/mesh.h"

#include "render/describe.h"

#include <string.h>

const char *sbp_mesh_result_name(const sbp_mesh_result *result)
{
    return result->base.subject != NULL ? result->base.subject->name : result->mesh->name;
}

static bool is_first_with_its_operator(const sbp_mesh *mesh, slong type)
{
    const sbp_operator *op = mesh->types[type].problem->op;
    slong first = 0;
    while (strcmp(mesh->types[first].problem->op->name, op->name) != 0 ||
           sbp_operator_is_wide(mesh->types[first].problem->op) != sbp_operator_is_wide(op)) {
        first++;
    }
    return first == type;
}

void sbp_describe_mesh(sbp_buffer *out, const sbp_mesh_result *result)
{
    enum { MOST_NAMES = 6 };
    const sbp_mesh *mesh = result->mesh;
    if (result->base.subject != NULL) {
        sbp_describe_operator(out, result->base.problem.op);
        return;
    }
    sbp_buffer_printf(out, "%s: %ld element%s of ", mesh->name, mesh->count,
                      mesh->count > 1 ? "s" : "");
    for (slong k = 0, named = 0; k < mesh->type_count && named <= MOST_NAMES; k++) {
        const sbp_operator *op = mesh->types[k].problem->op;
        if (is_first_with_its_operator(mesh, k) && named++ < MOST_NAMES) {
            sbp_buffer_puts(out, k > 0 ? ", " : "");
            sbp_describe_element(out, op);
        }
        sbp_buffer_puts(out, named > MOST_NAMES ? " and others" : "");
    }
    sbp_buffer_puts(out, "\n");
}

/* The largest of any element. Returns whether one is approximate. */
static bool get_distance(fmpq_t distance, const sbp_mesh *mesh)
{
    bool approximate = false;
    for (slong k = 0; k < mesh->type_count; k++) {
        sbp_raise_to(distance, &mesh->types[k].problem->distance);
        approximate = approximate || mesh->types[k].problem->approximate;
    }
    return approximate;
}

void sbp_describe_mesh_distance(sbp_buffer *out, const sbp_mesh_result *result)
{
    fmpq_t distance;
    fmpq_init(distance);
    const bool approximate = get_distance(distance, result->mesh);
    sbp_describe_distance(out, distance, approximate);
    fmpq_clear(distance);
}

json_t *sbp_describe_mesh_json(const sbp_mesh_result *result)
{
    if (result->base.subject != NULL) {
        return sbp_describe_json(&result->base.problem, false);
    }
    json_t *object = json_pack("{s:s}", "mesh", result->mesh->name);
    fmpq_t distance;
    fmpq_init(distance);
    get_distance(distance, result->mesh);
    sbp_json_set_distance(object, distance);
    fmpq_clear(distance);
    return object;
}

void sbp_describe_faulty(sbp_buffer *out, const sbp_domain *domain)
{
    const sbp_mesh *mesh = domain->mesh;
    const sbp_mesh_element *element = domain->cells[domain->faulty].source;
    const char *name = mesh->types[element->type].problem->op->name;
    if (mesh->name != NULL) {
        sbp_buffer_printf(out, "element %ld, %s,", (slong)(element - mesh->elements) + 1, name);
    } else {
        sbp_buffer_puts(out, name);
    }
}
