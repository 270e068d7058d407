#include "api/schemes.h"

#include "support/limits.h"

int sbp_option_sats(sbp_sat sats[SBP_SAT_COUNT], const sbp_setup *setup, const char *fallback,
                    sbp_error **error)
{
    const char *list = sbp_option(setup, "sat") != NULL ? sbp_option(setup, "sat") : fallback;
    bool listed[SBP_SAT_COUNT] = {false};
    int count = 0;
    for (; list == NULL && count < SBP_SAT_COUNT; count++) {
        sats[count] = (sbp_sat)count;
    }
    for (sbp_buffer name = {0}; sbp_next_item(&name, &list);) {
        sbp_sat sat = SBP_SAT_BR2;
        if (!sbp_sat_parse(&sat, name.data, error)) {
            sbp_buffer_clear(&name);
            return 0;
        }
        if (!listed[sat]) {
            listed[sat] = true;
            sats[count++] = sat;
        }
    }
    return count;
}

bool sbp_option_rule(sbp_rule *rule, const sbp_setup *setup, sbp_error **error)
{
    const bool tight = sbp_option(setup, "tight") != NULL;
    const char *alpha = sbp_option(setup, "alpha");
    return sbp_rule_init(rule, tight ? "tight" : alpha, error) &&
           (!tight || alpha == NULL ||
            SBP_FAIL(error,
                     "`alpha` weighs the paper's penalties, so it does not go with `tight`"));
}

static bool take_mesh(sbp_mesh_result *result, const sbp_mesh *given, sbp_error **error)
{
    const char *const of_one_operator[] = {"nodes", "lambda", "local-nodes", "claim"};
    const sbp_setup *setup = result->base.setup;
    for (slong k = 0; k < SBP_COUNT(of_one_operator); k++) {
        if (sbp_option(setup, of_one_operator[k]) != NULL) {
            return SBP_FAIL(error, "`%s` is about one operator, so it does not go with a mesh",
                            of_one_operator[k]);
        }
    }
    if (given == NULL && sbp_option(setup, "mesh") == NULL) {
        return SBP_FAIL(error, "there is neither an operator nor a `mesh`");
    }
    if (given == NULL) {
        result->own_mesh = sbp_mesh_load(sbp_option(setup, "mesh"), setup, error);
    }
    result->mesh = given != NULL ? given : result->own_mesh;
    result->rule.each_end = true;
    return result->mesh != NULL &&
           (result->mesh->count > 0 || SBP_FAIL(error, "the mesh has no elements"));
}

static bool take_operator(const sbp_mesh_result *result, sbp_error **error)
{
    return sbp_option(result->base.setup, "mesh") == NULL
               ? sbp_has_diffusion(result->base.problem.op, error)
               : SBP_FAIL(error, "`mesh` takes the place of the operator");
}

static void read_boundary(sbp_mesh_result *result)
{
    const char *const names[] = {"dd", "dn", "nd", "nn", "periodic"};
    const char *name = names[sbp_option_choice(result->base.setup, "boundary", SBP_BOUNDARY_DN)];
    result->boundary = name;
    for (int side = 0; side < 2; side++) {
        result->ends[side] = *name == 'p'        ? SBP_PERIODIC
                             : name[side] == 'd' ? SBP_DIRICHLET
                                                 : SBP_NEUMANN;
    }
}

void *sbp_mesh_result_new(const sbp_result_kind *kind, const sbp_operator *op, const sbp_mesh *mesh,
                          const char *sats, slong elements, const sbp_setup *setup,
                          sbp_error **error)
{
    sbp_mesh_result *result = sbp_result_new(kind, NULL, setup, error);
    if (op != NULL && !sbp_result_set_subject(&result->base, op, elements, error)) {
        return sbp_result_abandon(&result->base);
    }
    read_boundary(result);
    result->precision = sbp_option_count(setup, "precision", SBP_DEFAULT_PRECISION);
    fmpq_one(&result->scale);
    sbp_option_number(&result->scale, setup, "penalty-scale");
    result->sat_count = sbp_option_sats(result->sats, setup, sats, error);
    const bool ready = result->sat_count > 0 && sbp_option_rule(&result->rule, setup, error) &&
                       (op != NULL ? take_operator(result, error) : take_mesh(result, mesh, error));
    return ready ? &result->base : sbp_result_abandon(&result->base);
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

void sbp_remark_on_unused_parts(sbp_mesh_result *result)
{
    const sbp_part unused[] = {SBP_PART_A, SBP_PART_D3, SBP_PART_D4};
    const sbp_mesh *mesh = result->mesh;
    for (slong k = 0; k < SBP_COUNT(unused); k++) {
        slong type = 0;
        while (type < mesh->type_count &&
               !sbp_operator_has(mesh->types[type].problem->op, unused[k])) {
            type++;
        }
        if (type < mesh->type_count) {
            sbp_buffer_printf(&result->base.remarks,
                              "the scheme leaves out the %s%s of %s, so this says nothing of it; "
                              "'check' does\n",
                              unused[k] == SBP_PART_A ? "dissipation " : "",
                              sbp_parts[unused[k]].name, mesh->types[type].problem->op->name);
        }
    }
}
