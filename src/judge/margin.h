/* What refutes a sign or a nullspace of rounded tables, whatever operator the search has found:
 * a form that is negative by more than the rounding, or a vector that is null to the rounding.
 * These tests can only fail a check (docs/reference/rounding.md). */
#ifndef SBP_JUDGE_MARGIN_H
#define SBP_JUDGE_MARGIN_H

#include "certify/context.h"

/* Fails the findings that are so refuted, and sets their flags. `lambda_ratio` gets the ratio of
 * the largest to the least λ up to which the blocks of M outweigh their rounding, or stays 0. */
void sbp_test_margins(sbp_finding findings[SBP_CHECK_COUNT], bool refuted[SBP_CHECK_COUNT],
                      fmpq_t lambda_ratio, const sbp_problem *problem);

#endif
