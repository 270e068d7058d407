/* From a given rule to an exact one: each search proposes, and a prover decides. */
#ifndef SBP_SIMPLEX_EXACT_RULE_H
#define SBP_SIMPLEX_EXACT_RULE_H

#include "simplex/moments.h"
#include "simplex/report.h"

/* Sets the report's proof, and its rule at this precision: an exact one of these degrees, whose
 * weights keep their signs; or else the given one, made symmetric. */
void sbp_find_exact_rule(sbp_simplex_report *report, const sbp_cubature *given,
                         sbp_rule_degrees degrees, slong precision);

#endif
