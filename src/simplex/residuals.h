/* The checks of the numbers as given. One fails only if it does for all numbers within their
 * uncertainty. One that passes is approximate: nothing is proved here. */
#ifndef SBP_SIMPLEX_RESIDUALS_H
#define SBP_SIMPLEX_RESIDUALS_H

#include "simplex/report.h"

/* Measures the degrees, and settles p for a user's operator. `claim` is p, or 0. */
void sbp_check_residuals(sbp_simplex_report *report, slong claim);

#endif
