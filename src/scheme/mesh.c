#include "scheme/mesh.h"

#include "exact/decimal.h"
#include "io/number.h"
#include "judge/problem.h"
#include "penalty/solve.h"
#include "support/limits.h"

#include <math.h>

sbp_mesh *sbp_mesh_new(void)
{
    sbp_mesh *mesh = sbp_allocate(1, sizeof *mesh);
    mesh->name = sbp_copy_string("mesh");
    mesh->index = json_object();
    return mesh;
}

void sbp_mesh_free(sbp_mesh *mesh)
{
    if (mesh == NULL) {
        return;
    }
    for (slong k = 0; k < mesh->count; k++) {
        fmpq_clear(&mesh->elements[k].width);
        fmpq_clear(&mesh->elements[k].lambda);
    }
    for (slong k = 0; k < mesh->type_count; k++) {
        sbp_row_clear(&mesh->types[k].nodal);
    }
    for (slong k = mesh->operator_count - 1; k >= 0; k--) {
        sbp_problem_clear(&mesh->operators[k]->problem);
        sbp_setup_free(mesh->operators[k]->setup);
        sbp_operator_free(mesh->operators[k]->own);
        flint_free(mesh->operators[k]);
    }
    json_decref(mesh->index);
    flint_free((void *)mesh->operators);
    flint_free(mesh->types);
    flint_free(mesh->elements);
    flint_free(mesh->name);
    flint_free(mesh);
}

long sbp_mesh_elements(const sbp_mesh *mesh)
{
    return mesh->count;
}

double sbp_mesh_lambda(const sbp_mesh *mesh, long element, long node)
{
    const sbp_mesh_element *e =
        element >= 0 && element < mesh->count ? mesh->elements + element : NULL;
    if (e == NULL || node < 0 || node >= mesh->types[e->type].nodes) {
        return NAN;
    }
    const sbp_row *nodal = &mesh->types[e->type].nodal;
    return fmpq_get_d(nodal->length > 0 ? nodal->entries + node : &e->lambda);
}

static slong add_type(sbp_mesh *mesh, const sbp_problem *problem, slong nodes, fmpq *nodal)
{
    mesh->types = sbp_grow(mesh->types, mesh->type_count, sizeof *mesh->types);
    sbp_mesh_type *type = mesh->types + mesh->type_count;
    *type = (sbp_mesh_type){problem, nodes, {0}};
    sbp_row_set(&type->nodal, &(const sbp_row){0, nodal != NULL ? nodes : 0, nodal});
    return mesh->type_count++;
}

static void add_element(sbp_mesh *mesh, slong type, const fmpq_t width, const fmpq_t lambda)
{
    mesh->elements = sbp_grow(mesh->elements, mesh->count, sizeof *mesh->elements);
    sbp_mesh_element *element = mesh->elements + mesh->count++;
    *element = (sbp_mesh_element){type, {0, 1}, {0, 1}};
    fmpq_set(&element->width, width);
    fmpq_set(&element->lambda, lambda);
}

sbp_mesh *sbp_mesh_of_equal_elements(const sbp_problem *problem, slong count)
{
    const fmpq width = {1, count};
    const sbp_row *nodal = problem->nodal;
    sbp_mesh *mesh = sbp_allocate(1, sizeof *mesh);
    for (slong k = 0; k < count; k++) {
        if (k == 0 || (nodal != NULL && nodal->length > problem->nodes)) {
            add_type(mesh, problem, problem->nodes,
                     nodal != NULL ? nodal->entries + k * problem->nodes : NULL);
        }
        add_element(mesh, mesh->type_count - 1, &width, problem->lambda);
    }
    return mesh;
}

sbp_mesh_operator *sbp_mesh_add_operator(sbp_mesh *mesh, sbp_operator *own)
{
    mesh->operators =
        sbp_grow((void *)mesh->operators, mesh->operator_count, sizeof(sbp_mesh_operator *));
    sbp_mesh_operator *entry = sbp_allocate(1, sizeof *entry);
    entry->own = own;
    mesh->operators[mesh->operator_count++] = entry;
    return entry;
}

/* -1 if the key is new. */
static slong look_up(const sbp_mesh *mesh, const sbp_buffer *key)
{
    const json_t *found = json_object_get(mesh->index, key->data);
    return found != NULL ? (slong)json_integer_value(found) : -1;
}

/* The exact operator that the setup makes of `op`, whose description goes to `key`. */
static const sbp_problem *find_operator(sbp_mesh *mesh, sbp_buffer *key, const sbp_operator *op,
                                        const sbp_setup *setup, sbp_error **error)
{
    const bool wide = sbp_option(setup, "wide") != NULL;
    const char *tolerance = sbp_option(setup, "tolerance");
    const char *values = sbp_option(setup, "set");
    sbp_buffer_printf(key, "%p %d %s %s", (const void *)op, wide,
                      tolerance != NULL ? tolerance : "", values != NULL ? values : "");
    if (look_up(mesh, key) >= 0) {
        return &mesh->operators[look_up(mesh, key)]->problem;
    }
    sbp_mesh_operator *entry = sbp_mesh_add_operator(mesh, wide ? sbp_operator_wide(op) : NULL);
    if (wide && entry->own == NULL) {
        sbp_error_set(error, "`wide` needs a D1 with ends, which %s does not have", op->name);
        return NULL;
    }
    entry->setup = sbp_setup_copy(setup);
    if (!sbp_problem_init(&entry->problem, wide ? entry->own : op, entry->setup, 1, error) ||
        !sbp_has_diffusion(entry->problem.op, error)) {
        return NULL;
    }
    json_object_set_new_nocheck(mesh->index, key->data, json_integer(mesh->operator_count - 1));
    return &entry->problem;
}

/* -1 where the nodes and λ of the setup do not fit the operator. */
static slong make_type(sbp_mesh *mesh, const sbp_problem *exact, const sbp_setup *setup,
                       sbp_error **error)
{
    sbp_setup *grid = sbp_setup_copy(setup);
    sbp_problem problem = {0};
    slong type = -1;
    sbp_setup_store(grid, "tolerance", NULL, NULL);
    sbp_setup_store(grid, "set", NULL, NULL);
    if (sbp_problem_init(&problem, exact->op, grid, 1, error) &&
        (!problem.and_larger ||
         SBP_FAIL(error, "`nodes`: an element of %s needs one number of nodes", exact->op->name))) {
        type = add_type(mesh, exact, problem.nodes,
                        problem.nodal != NULL ? problem.nodal->entries : NULL);
    }
    sbp_problem_clear(&problem);
    sbp_setup_free(grid);
    return type;
}

static slong find_type(sbp_mesh *mesh, const sbp_operator *op, const sbp_setup *setup,
                       sbp_error **error)
{
    const char *nodes = sbp_option(setup, "nodes");
    sbp_buffer key = {0};
    const sbp_problem *exact = find_operator(mesh, &key, op, setup, error);
    sbp_buffer_printf(&key, ":%s:", nodes != NULL ? nodes : "");
    if (setup != NULL && setup->lambda_values.length > 0) {
        sbp_put_vector(&key, &setup->lambda_values, setup->lambda_values.length);
    }
    slong type = look_up(mesh, &key);
    if (exact != NULL && type < 0) {
        type = make_type(mesh, exact, setup, error);
        json_object_set_new_nocheck(mesh->index, key.data, json_integer(type));
    }
    sbp_buffer_clear(&key);
    return type;
}

bool sbp_mesh_append(sbp_mesh *mesh, const sbp_operator *op, const sbp_setup *setup,
                     const char *width, sbp_error **error)
{
    if (mesh->count == SBP_MAX_MESH_ELEMENTS) {
        return SBP_FAIL(error, "the mesh has more than the limit of %d elements",
                        SBP_MAX_MESH_ELEMENTS);
    }
    fmpq_t value;
    fmpq_init(value);
    const char *cause = sbp_parse_number(value, width);
    cause = cause == NULL && fmpq_sgn(value) <= 0 ? "a width must be positive" : cause;
    const slong type = cause == NULL ? find_type(mesh, op, setup, error) : -1;
    if (type >= 0) {
        add_element(mesh, type, value, setup != NULL ? setup->lambda : sbp_one);
    }
    fmpq_clear(value);
    return cause == NULL ? type >= 0 : SBP_FAIL(error, "width %s: %s", width, cause);
}

sbp_problem sbp_mesh_problem(const sbp_mesh *mesh, slong type, const sbp_setup *setup)
{
    const sbp_mesh_type *s = mesh->types + type;
    sbp_problem problem = *s->problem;
    problem.setup = setup;
    problem.nodes = s->nodes;
    problem.and_larger = false;
    problem.lambda = sbp_one;
    problem.nodal = s->nodal.length > 0 ? &s->nodal : NULL;
    problem.lambda_kind = problem.nodal != NULL ? SBP_LAMBDA_NODAL : SBP_LAMBDA_CONSTANT;
    return problem;
}
