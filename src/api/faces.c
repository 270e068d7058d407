/* The penalties of a mesh, and the matrices of its elements. */
#include "render/faces.h"

#include "api/schemes.h"
#include "render/penalty_values.h"
#include "render/text.h"

#include <math.h>

static const sbp_result_kind kind = {.size = sizeof(sbp_mesh_result),
                                     .clear = sbp_mesh_result_clear,
                                     .json = sbp_faces_json,
                                     .formats = {{SBP_PENALTY_FORMATS, .all = sbp_render_faces}}};

sbp_result *sbp_run_faces(const sbp_operator *op, const sbp_mesh *mesh, const sbp_setup *setup,
                          sbp_error **error)
{
    sbp_mesh_result *result = sbp_mesh_result_new(&kind, op, mesh, SBP_SAT_COUNT, setup, error);
    if (result == NULL) {
        return NULL;
    }
    sbp_result *base = &result->base;
    const sbp_domain *domain = &result->domain;
    const sbp_domain_plan plan = {
        .need = SBP_NEED_CORNERS, .rule = &result->rule, .splits = 1, .setup = base->setup};
    sbp_domain_init(&result->domain, result->mesh, &plan);
    base->verdict = domain->verdict;
    if (domain->fault.length > 0) {
        sbp_describe_faulty(&base->reason, domain);
        sbp_buffer_puts(&base->reason, " has no penalties: ");
        sbp_put_abridged(&base->reason, domain->fault.data, "\n");
    } else if (domain->approximate) {
        base->verdict = SBP_VERDICT_APPROXIMATE;
    }
    return base;
}

sbp_result *sbp_run_mesh_penalties(const sbp_mesh *mesh, const sbp_setup *setup, sbp_error **error)
{
    return sbp_run_faces(NULL, mesh, setup, error);
}

double sbp_result_face(const sbp_result *result, long face, sbp_sat sat, sbp_coefficient which)
{
    const sbp_mesh_result *faces = (const sbp_mesh_result *)result;
    if (result->kind != &kind || result->reason.length > 0 || face < 0 ||
        face > faces->domain.count || (size_t)sat >= SBP_SAT_COUNT ||
        (size_t)which >= SBP_COEFFICIENT_COUNT || !sbp_faces_has(faces, face, which)) {
        return NAN;
    }
    sbp_face values;
    sbp_face_init(&values);
    sbp_faces_get(&values, faces, face, sat, sbp_double_step);
    const double value = sbp_real_get_double(values.T + which, SBP_ROUND_UP);
    sbp_face_clear(&values);
    return value;
}

sbp_result *sbp_run_mesh_matrices(const sbp_mesh *mesh, long element, sbp_error **error)
{
    if (element < 0 || element >= mesh->count) {
        sbp_error_set(error, "the mesh has no element %ld; it has %ld, counted from 0", element,
                      mesh->count);
        return NULL;
    }
    const sbp_mesh_element *e = mesh->elements + element;
    const sbp_mesh_type *type = mesh->types + e->type;
    sbp_setup view = {.nodes = {.given = true, .count = type->nodes},
                      .lambda = {true, type->nodal.length > 0, e->lambda, type->nodal},
                      .interval = {true, {{0, 1}, {0, 1}}}};
    fmpq *ends = view.interval.ends;
    for (slong k = 0; k < element; k++) {
        fmpq_add(ends, ends, &mesh->elements[k].width);
    }
    fmpq_add(ends + 1, ends, &e->width);
    sbp_result *result = sbp_run_matrices(type->problem->op, &view, error);
    fmpq_clear(ends);
    fmpq_clear(ends + 1);
    return result;
}
