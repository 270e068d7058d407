/* Rules and SBP operators on triangles and tetrahedra. docs/how-to/simplex.md is the guide. */
#ifndef SBPCERT_SIMPLEX_H
#define SBPCERT_SIMPLEX_H

#include <sbpcert/result.h>

/* Judges the option "rule", or the operator in "x", "H", "Qx", "Qy", "Qz", "xf", "B" and "R". Each
 * is a path, or a matrix from sbp_setup_matrix. It fails only on bad input.
 *
 * sbp_result_matrix then gives the exact operator by those names, and each facet's BR2 penalty as
 * "TD1", "TD2" and so on, as far as they were found. */
SBP_API sbp_result *sbp_run_simplex(const sbp_setup *setup, sbp_error **error);

#endif
