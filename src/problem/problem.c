#include "problem/problem.h"

#include "problem/values.h"
#include "rounding/distance.h"
#include "rounding/rounding.h"

static bool fit_lambda_file(sbp_problem *problem, slong elements, sbp_error **error)
{
    const sbp_setup *setup = problem->setup;
    const sbp_operator *op = problem->op;
    const slong count = setup->lambda.values.length;
    if (problem->nodal != NULL && !sbp_operator_is_variable(op)) {
        return SBP_FAIL(error,
                        "%s has no variable-coefficient form, so λ must be constant; "
                        "`wide` uses D1 Λ D1, which has one",
                        op->name);
    }
    if (setup->nodes.and_larger && op->size == 0) {
        return SBP_BAD_OPTION(error, "`nodes` %ld+: a file of λ values belongs to one size",
                              setup->nodes.count);
    }
    problem->and_larger = false;
    if (!setup->nodes.given && op->size == 0) {
        problem->nodes = count;
    }
    if (problem->nodes < sbp_operator_smallest_size(op) && !setup->nodes.given) {
        return SBP_BAD_OPTION(error,
                              "`lambda`: the file has %ld values, but %s needs at least %ld nodes",
                              count, op->name, sbp_operator_smallest_size(op));
    }
    if (count != problem->nodes && count != problem->nodes * elements) {
        return SBP_BAD_OPTION(error, "`lambda`: the file has %ld values, but %s %ld nodes", count,
                              elements > 1 ? "each element has" : "there are", problem->nodes);
    }
    return true;
}

void sbp_apply_tolerance(sbp_operator *op, const sbp_setup *setup)
{
    if (setup != NULL && setup->tolerance.given) {
        sbp_operator_drop_rounding(op);
        fmpq_set(op->tolerance, &setup->tolerance.value);
    }
}

/* The setup's values end the parameters. */
static bool take_operator(sbp_problem *problem, const sbp_operator *op, const sbp_setup *setup,
                          sbp_error **error)
{
    const bool differs =
        op->parameters.count > 0 || (setup != NULL && (setup->tolerance.given || setup->set.given));
    sbp_operator *restated = differs ? sbp_operator_copy(op) : NULL;
    problem->own_written = restated;
    problem->own_exact = NULL;
    problem->search = NULL;
    fmpq_init(&problem->correction);
    fmpq_init(&problem->distance);
    if (restated != NULL) {
        if (!sbp_apply_values(restated, setup, error)) {
            return false;
        }
        sbp_parameters_clear(&restated->parameters);
        sbp_apply_tolerance(restated, setup);
    }
    problem->op = problem->written = restated != NULL ? restated : op;
    fmpq_set(&problem->distance, op->distance);
    problem->approximate = fmpq_cmp(op->distance, sbp_certified_distance) > 0;
    return true;
}

void sbp_problem_init_as_written_like(sbp_problem *problem, const sbp_operator *op,
                                      const sbp_problem *scope)
{
    *problem = *scope;
    problem->nodes = FLINT_MAX(scope->nodes, sbp_operator_smallest_size(op));
    take_operator(problem, op, NULL, NULL);
}

void sbp_problem_take_exact(sbp_problem *problem, sbp_operator *exact)
{
    problem->op = problem->own_exact = exact;
    problem->nodes = FLINT_MAX(problem->nodes, sbp_operator_smallest_size(exact));
    sbp_distance(&problem->correction, problem->written, exact);
    problem->approximate = problem->approximate || !fmpq_is_zero(&problem->correction);
    fmpq_set(&problem->distance, &problem->correction);
    sbp_add_distance(&problem->distance, problem->written->distance);
}

void sbp_problem_clear(sbp_problem *problem)
{
    sbp_operator_free(problem->own_written);
    sbp_operator_free(problem->own_exact);
    flint_free(problem->search);
    fmpq_clear(&problem->correction);
    fmpq_clear(&problem->distance);
}

bool sbp_problem_init_as_written(sbp_problem *problem, const sbp_operator *op,
                                 const sbp_setup *setup, slong elements, sbp_error **error)
{
    *problem = (sbp_problem){.setup = setup, .and_larger = op->size == 0, .lambda = sbp_one};
    if (!take_operator(problem, op, setup, error)) {
        return false;
    }
    const slong smallest = sbp_operator_smallest_size(problem->written);
    problem->nodes = smallest;
    if (setup == NULL) {
        return true;
    }
    if (sbp_lambda_is_zero(&setup->lambda)) {
        return SBP_BAD_OPTION(
            error, "`lambda` 0: λ must be positive, except in stability with a `velocity`");
    }
    problem->lambda_kind = sbp_lambda_kind_of(&setup->lambda);
    problem->lambda = sbp_lambda_factor(&setup->lambda);
    problem->nodal = setup->lambda.varies ? &setup->lambda.values : NULL;
    if (setup->nodes.given) {
        problem->nodes = setup->nodes.count;
        problem->and_larger = setup->nodes.and_larger && op->size == 0;
    }
    if (op->size > 0 && problem->nodes != op->size) {
        return SBP_BAD_OPTION(error, "`nodes` %ld: %s has the fixed size %ld", problem->nodes,
                              op->name, op->size);
    }
    if (problem->nodes < smallest) {
        return SBP_BAD_OPTION(error, "`nodes` %ld: the smallest size of %s is %ld", problem->nodes,
                              op->name, smallest);
    }
    return setup->lambda.values.length == 0 || fit_lambda_file(problem, elements, error);
}

void sbp_put_sizes(sbp_buffer *out, const sbp_problem *problem)
{
    sbp_buffer_printf(out, "%s%ld nodes", problem->and_larger ? "every size from " : "",
                      problem->nodes);
}
