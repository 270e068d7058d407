#include "api/schemes.h"

#include "support/limits.h"

int sbp_choose_sats(sbp_sat sats[SBP_SAT_COUNT], const sbp_setup *setup, int usual)
{
    const sbp_list *list = &setup->scheme.sats;
    bool listed[SBP_SAT_COUNT] = {false};
    int count = 0;
    for (slong k = 0; k < (list->given ? list->count : usual); k++) {
        const sbp_sat sat = (sbp_sat)(list->given ? list->items[k].whole : k);
        if (!listed[sat]) {
            listed[sat] = true;
            sats[count++] = sat;
        }
    }
    return count;
}

static bool take_mesh(sbp_mesh_result *result, const sbp_mesh *given, sbp_error **error)
{
    const sbp_setup *setup = result->base.setup;
    const char *of_one_operator = setup->nodes.given                   ? "nodes"
                                  : setup->lambda.given                ? "lambda"
                                  : setup->penalties.local_nodes.given ? "local-nodes"
                                  : setup->penalties.claims.given      ? "claim"
                                                                       : NULL;
    if (of_one_operator != NULL) {
        return SBP_BAD_OPTION(error, "`%s` is about one operator, so it does not go with a mesh",
                              of_one_operator);
    }
    if (given == NULL && setup->scheme.mesh == NULL) {
        return SBP_BAD_OPTION(error, "there is neither an operator nor a `mesh`");
    }
    if (given == NULL) {
        result->own_mesh = sbp_mesh_load(setup->scheme.mesh, setup, error);
    }
    result->mesh = given != NULL ? given : result->own_mesh;
    result->rule.each_end = true;
    return result->mesh != NULL &&
           (result->mesh->count > 0 || SBP_FAIL(error, "the mesh has no elements"));
}

static bool take_operator(const sbp_mesh_result *result, sbp_error **error)
{
    return result->base.setup->scheme.mesh == NULL ||
           SBP_BAD_OPTION(error, "`mesh` takes the place of the operator");
}

static void read_boundary(sbp_mesh_result *result)
{
    const char *const names[] = {"dd", "dn", "nd", "nn", "periodic"};
    const char *name = names[sbp_count_or(result->base.setup->scheme.boundary, SBP_BOUNDARY_DN)];
    result->boundary = name;
    for (int side = 0; side < 2; side++) {
        result->ends[side] = *name == 'p'        ? SBP_PERIODIC
                             : name[side] == 'd' ? SBP_DIRICHLET
                                                 : SBP_NEUMANN;
    }
}

static bool takes_equation(const sbp_operator *op, bool diffuses, bool advects, sbp_error **error)
{
    if (diffuses && advects && sbp_operator_is_wide(op) && !sbp_has_diffusion(op, NULL)) {
        return SBP_BAD_OPTION(error,
                              "%s has no second derivative of its own; `lambda` 0 leaves diffusion "
                              "out, and `wide` uses D1 Λ D1",
                              op->name);
    }
    if (!(diffuses ? sbp_has_diffusion : sbp_takes_sats)(op, error)) {
        return false;
    }
    return !advects || sbp_operator_has(op, SBP_PART_D1) ||
           SBP_BAD_OPTION(error, "`velocity`: %s has no first derivative", op->name);
}

bool sbp_mesh_result_takes(const sbp_mesh_result *result, bool diffuses, bool advects,
                           sbp_error **error)
{
    const sbp_mesh *mesh = result->mesh;
    if (mesh == NULL) {
        return takes_equation(result->base.problem.op, diffuses, advects, error);
    }
    bool ok = true;
    for (slong k = 0; ok && k < mesh->count; k++) {
        const bool zero = fmpq_is_zero(&mesh->elements[k].lambda);
        ok = (!zero || advects ||
              SBP_FAIL(error,
                       "element %ld: λ must be positive, except in stability with a `velocity`",
                       k + 1)) &&
             takes_equation(mesh->types[mesh->elements[k].type].problem->op, diffuses && !zero,
                            advects, error);
    }
    return ok;
}

void *sbp_mesh_result_open(const sbp_result_kind *kind, const sbp_operator *op,
                           const sbp_mesh *mesh, int usual_sats, slong elements,
                           const sbp_setup *setup, sbp_error **error)
{
    sbp_mesh_result *result = sbp_result_new(kind, NULL, setup, error);
    if (op != NULL && !sbp_result_set_subject(&result->base, op, elements, error)) {
        return sbp_result_abandon(&result->base);
    }
    read_boundary(result);
    setup = result->base.setup;
    result->precision = sbp_count_or(setup->scheme.precision, SBP_DEFAULT_PRECISION);
    fmpq_set(&result->scale, sbp_number_or(&setup->scheme.penalty_scale, sbp_one));
    result->sat_count = sbp_choose_sats(result->sats, setup, usual_sats);
    const bool ready =
        sbp_rule_init_from(&result->rule, setup->scheme.tight, &setup->scheme.alpha, error) &&
        (op != NULL ? take_operator(result, error) : take_mesh(result, mesh, error));
    return ready ? &result->base : sbp_result_abandon(&result->base);
}

void *sbp_mesh_result_new(const sbp_result_kind *kind, const sbp_operator *op, const sbp_mesh *mesh,
                          int usual_sats, const sbp_setup *setup, sbp_error **error)
{
    sbp_mesh_result *result = sbp_mesh_result_open(kind, op, mesh, usual_sats, 1, setup, error);
    if (result != NULL && !sbp_mesh_result_takes(result, true, false, error)) {
        return sbp_result_abandon(&result->base);
    }
    return result;
}

void sbp_mesh_result_clear(sbp_result *base)
{
    sbp_mesh_result *result = (sbp_mesh_result *)base;
    sbp_domain_clear(&result->domain);
    sbp_mesh_free(result->own_mesh);
    sbp_rule_clear(&result->rule);
    fmpq_clear(&result->scale);
}

bool sbp_mesh_result_divide(sbp_mesh_result *result, slong nodes, slong count, sbp_error **error)
{
    if (result->mesh == NULL && sbp_result_one_size(&result->base, nodes, error)) {
        result->own_mesh = sbp_mesh_of_equal_elements(&result->base.problem, count);
        result->mesh = result->own_mesh;
    }
    return result->mesh != NULL;
}

void sbp_remark_on_unused_parts(sbp_mesh_result *result, sbp_part_set used)
{
    const sbp_part unused[] = {SBP_PART_A, SBP_PART_D3, SBP_PART_D4};
    const sbp_mesh *mesh = result->mesh;
    for (slong k = 0; k < SBP_COUNT(unused); k++) {
        slong type = 0;
        while (type < mesh->type_count &&
               !sbp_operator_has(mesh->types[type].problem->op, unused[k])) {
            type++;
        }
        if (type < mesh->type_count && (used & SBP_WITH(unused[k])) == 0) {
            sbp_buffer_printf(&result->base.remarks,
                              "the scheme leaves out the %s%s of %s, so this says nothing of it; "
                              "'check' does\n",
                              unused[k] == SBP_PART_A ? "dissipation " : "",
                              sbp_parts[unused[k]].name, mesh->types[type].problem->op->name);
        }
    }
}
