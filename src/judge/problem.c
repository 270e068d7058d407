#include "judge/problem.h"

/* Unless the sizes were asked for, they are those of the operator that is found. */
static void make_exact(sbp_problem *problem)
{
    const sbp_setup *setup = problem->setup;
    const bool sizes_are_fixed = !problem->and_larger || (setup != NULL && setup->nodes.given);
    const sbp_nearby_request request = {
        problem->lambda_kind == SBP_LAMBDA_CONSTANT, sizes_are_fixed ? problem->nodes : 0,
        setup != NULL ? setup->progress : NULL, setup != NULL ? setup->progress_context : NULL};
    if (!sbp_operator_is_rounded(problem->written)) {
        return;
    }
    sbp_nearby nearby = sbp_find_nearby(problem->written, &request);
    sbp_problem_take_exact(problem, nearby.op);
    problem->search = sbp_allocate(1, sizeof *problem->search);
    *problem->search = (struct sbp_search_notes){nearby.kind, nearby.fractions, nearby.freedom};
    fmpq_clear(&nearby.distance);
}

bool sbp_problem_init(sbp_problem *problem, const sbp_operator *op, const sbp_setup *setup,
                      slong elements, sbp_error **error)
{
    const bool fits = sbp_problem_init_as_written(problem, op, setup, elements, error);
    if (fits) {
        make_exact(problem);
    }
    return fits;
}

void sbp_problem_init_like(sbp_problem *problem, const sbp_operator *op, const sbp_problem *scope)
{
    sbp_problem_init_as_written_like(problem, op, scope);
    make_exact(problem);
}
