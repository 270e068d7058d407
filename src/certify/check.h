#ifndef SBP_CERTIFY_CHECK_H
#define SBP_CERTIFY_CHECK_H

#include "certify/context.h"

/* Hands the claim of the finding to the prover of its sort. */
void sbp_prove_claim(sbp_finding *finding, sbp_context *context);

/* Whether the option "require" names the check. */
bool sbp_check_is_asked_for(const sbp_check_info *check, const sbp_setup *setup);

/* Initializes the findings. Returns whether Ms was definite but for the constants on every size. */
bool sbp_run_checks(sbp_finding findings[SBP_CHECK_COUNT], const sbp_problem *problem,
                    bool identities_only);

/* Just the chosen checks, for a λ that is not nodal, and no further than the first size on which
 * one of them fails. For a very large operator of constant λ, they stay undecided past its first
 * size. */
void sbp_run_chosen_checks(sbp_finding findings[SBP_CHECK_COUNT], const sbp_problem *problem,
                           const bool chosen[SBP_CHECK_COUNT]);

#endif
