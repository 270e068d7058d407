/* Whether only constants have no gradient, and whether another vector comes near. */
#ifndef SBP_SIMPLEX_NULLSPACE_H
#define SBP_SIMPLEX_NULLSPACE_H

#include "simplex/report.h"

/* Sets the finding and neumann_second, for the operator that is judged. */
void sbp_check_simplex_nullspace(sbp_simplex_report *report);

#endif
