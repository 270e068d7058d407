#include "scheme/mesh.h"

#include "io/number.h"
#include "judge/problem.h"
#include "penalty/solve.h"
#include "support/limits.h"

#include <math.h>
#include <stdint.h>
#include <string.h>

sbp_mesh *sbp_mesh_new(void)
{
    sbp_mesh *mesh = sbp_allocate(1, sizeof *mesh);
    mesh->name = sbp_copy_string("mesh");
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
    flint_free(mesh->sorted);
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

static bool set_the_same(const sbp_list *a, const sbp_list *b)
{
    bool same = a->count == b->count;
    for (slong k = 0; same && k < a->count; k++) {
        same = strcmp(a->items[k].name, b->items[k].name) == 0 &&
               fmpq_equal(&a->items[k].low, &b->items[k].low) &&
               fmpq_equal(&a->items[k].high, &b->items[k].high);
    }
    return same;
}

/* For the setups that find_operator makes. */
static bool make_the_same_operator(const sbp_setup *a, const sbp_setup *b)
{
    return a->wide == b->wide && a->nodes.count == b->nodes.count &&
           a->lambda.given == b->lambda.given && a->tolerance.given == b->tolerance.given &&
           (!a->tolerance.given || fmpq_equal(&a->tolerance.value, &b->tolerance.value)) &&
           set_the_same(&a->set, &b->set);
}

static const sbp_problem *make_operator_once(sbp_mesh *mesh, const sbp_operator *op,
                                             const sbp_setup *setup, sbp_error **error)
{
    for (slong k = mesh->operator_count - 1; k >= 0; k--) {
        if (mesh->operators[k]->given == op &&
            make_the_same_operator(mesh->operators[k]->setup, setup)) {
            return &mesh->operators[k]->problem;
        }
    }
    sbp_mesh_operator *entry =
        sbp_mesh_add_operator(mesh, setup->wide ? sbp_operator_wide(op) : NULL);
    if (setup->wide && entry->own == NULL) {
        sbp_error_set_code(error, SBP_ERROR_OPTION,
                           "`wide` needs a D1 with ends, which %s does not have", op->name);
        return NULL;
    }
    entry->setup = sbp_setup_copy(setup);
    if (!sbp_problem_init(&entry->problem, setup->wide ? entry->own : op, entry->setup, 1, error)) {
        return NULL;
    }
    entry->given = op;
    return &entry->problem;
}

/* The exact operator of an element. That of a rounded table depends on whether λ is constant, and
 * on the nodes where they are too few for the one that serves all larger sizes. So no element
 * depends on those before it. */
static const sbp_problem *find_operator(sbp_mesh *mesh, const sbp_operator *op,
                                        const sbp_setup *setup, sbp_error **error)
{
    const bool constant = sbp_lambda_kind_of(&setup->lambda) == SBP_LAMBDA_CONSTANT;
    const slong nodes = setup->nodes.given ? setup->nodes.count : setup->lambda.values.length;
    sbp_setup view = {
        .lambda = {.given = constant && sbp_operator_has_blocks(op), .constant = {1, 1}},
        .tolerance = setup->tolerance,
        .wide = setup->wide,
        .set = setup->set,
        .progress = setup->progress,
        .progress_context = setup->progress_context};
    const sbp_problem *exact = make_operator_once(mesh, op, &view, error);
    if (exact == NULL || nodes >= exact->nodes ||
        nodes < sbp_operator_smallest_size(exact->written)) {
        return exact;
    }
    view.nodes = (sbp_nodes){.given = true, .count = nodes};
    return make_operator_once(mesh, op, &view, error);
}

static int compare_types(const sbp_mesh_type *a, const sbp_mesh_type *b)
{
    if (a->problem != b->problem) {
        return (uintptr_t)a->problem < (uintptr_t)b->problem ? -1 : 1;
    }
    if (a->nodes != b->nodes || a->nodal.length != b->nodal.length) {
        return a->nodes < b->nodes || (a->nodes == b->nodes && a->nodal.length == 0) ? -1 : 1;
    }
    int order = 0;
    for (slong i = 0; order == 0 && i < a->nodal.length; i++) {
        order = fmpq_cmp(a->nodal.entries + i, b->nodal.entries + i);
    }
    return order;
}

static slong add_type_once(sbp_mesh *mesh, const sbp_mesh_type *type)
{
    slong low = 0;
    for (slong high = mesh->type_count; low < high;) {
        const slong middle = (low + high) / 2;
        const int order = compare_types(type, mesh->types + mesh->sorted[middle]);
        if (order == 0) {
            return mesh->sorted[middle];
        }
        low = order > 0 ? middle + 1 : low;
        high = order < 0 ? middle : high;
    }
    mesh->sorted = sbp_grow(mesh->sorted, mesh->type_count, sizeof *mesh->sorted);
    memmove(mesh->sorted + low + 1, mesh->sorted + low,
            (size_t)(mesh->type_count - low) * sizeof *mesh->sorted);
    mesh->sorted[low] = add_type(mesh, type->problem, type->nodes, type->nodal.entries);
    return mesh->sorted[low];
}

/* -1 where the nodes and λ of the setup do not fit the operator. */
static slong find_type(sbp_mesh *mesh, const sbp_operator *op, const sbp_setup *setup,
                       sbp_error **error)
{
    const sbp_problem *exact = find_operator(mesh, op, setup, error);
    /* With a velocity, the scheme says what it needs of each element. */
    const bool advects = setup->stability.velocity.given;
    if (exact == NULL || (!advects && !sbp_has_diffusion(exact->op, error))) {
        return -1;
    }
    const sbp_setup grid = {.nodes = setup->nodes,
                            .lambda = advects ? sbp_lambda_or_one(&setup->lambda) : setup->lambda};
    sbp_problem problem;
    slong type = -1;
    if (sbp_problem_init_as_written(&problem, exact->written, &grid, 1, error) &&
        (!problem.and_larger ||
         SBP_BAD_OPTION(error, "`nodes`: an element of %s needs one number of nodes",
                        exact->op->name))) {
        const sbp_row nodal = problem.nodal != NULL ? *problem.nodal : (sbp_row){0};
        type = add_type_once(mesh, &(const sbp_mesh_type){exact, problem.nodes, nodal});
    }
    sbp_problem_clear(&problem);
    return type;
}

bool sbp_mesh_append(sbp_mesh *mesh, const sbp_operator *op, const sbp_setup *setup,
                     const char *width, sbp_error **error)
{
    if (mesh->count == SBP_MAX_MESH_ELEMENTS) {
        return SBP_PAST_LIMIT(error, "the mesh has more than the limit of %d elements",
                              SBP_MAX_MESH_ELEMENTS);
    }
    setup = sbp_setup_or_default(setup);
    fmpq_t value;
    fmpq_init(value);
    const char *cause = sbp_parse_number(value, width);
    cause = cause == NULL && fmpq_sgn(value) <= 0 ? "a width must be positive" : cause;
    const slong type = cause == NULL ? find_type(mesh, op, setup, error) : -1;
    if (type >= 0) {
        add_element(mesh, type, value, sbp_lambda_factor(&setup->lambda));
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
