/* The public way from an operator, which may be rounded, to its penalties. */
#include "penalty/penalties.h"

#include "judge/problem.h"
#include "problem/values.h"

sbp_penalties *sbp_penalties_compute(const sbp_operator *op, const sbp_setup *setup,
                                     const char *rule, sbp_error **error)
{
    sbp_penalties *penalties = NULL;
    sbp_problem problem = {0};
    sbp_rule parsed;
    sbp_operator *subject =
        sbp_rule_init(&parsed, rule, error) ? sbp_subject_of(op, setup, error) : NULL;
    if (subject != NULL && sbp_problem_init(&problem, subject, setup, 1, error) &&
        sbp_has_constants(problem.op, error)) {
        penalties = sbp_penalties_for(&problem, &parsed,
                                      sbp_setup_or_default(setup)->penalties.local_nodes.value);
    }
    sbp_problem_clear(&problem);
    sbp_operator_free(subject);
    sbp_rule_clear(&parsed);
    return penalties;
}
