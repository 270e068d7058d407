/* From an operator as it is written to a problem for the provers. Where it is rounded, the search
 * proposes an exact operator, and the problem measures how far that is
 * (docs/reference/rounding.md). */
#ifndef SBP_JUDGE_PROBLEM_H
#define SBP_JUDGE_PROBLEM_H

#include "problem/problem.h"
#include "search/rounded/nearby.h"

/* What the search says of its own work, as in sbp_nearby. It chooses tests and words, and proves
 * nothing. */
struct sbp_search_notes {
    sbp_nearby_kind kind;
    slong fractions, freedom;
};

/* As sbp_problem_init_as_written and sbp_problem_init_as_written_like, but `op` is exact. */
bool sbp_problem_init(sbp_problem *problem, const sbp_operator *op, const sbp_setup *setup,
                      slong elements, sbp_error **error);
void sbp_problem_init_like(sbp_problem *problem, const sbp_operator *op, const sbp_problem *scope);

#endif
