#ifndef SBP_EXACT_REAL_H
#define SBP_EXACT_REAL_H

#include "exact/row.h"
#include "support/buffer.h"

#include <sbpcert/real.h>

struct sbp_real {
    fmpq_t lower, upper;
    bool approximate; /* computed from a rounded table, so not exact even if the ends meet */
    int digits;       /* of the text of a value that is not exact */
};

void sbp_real_init(sbp_real *real);
void sbp_real_clear(sbp_real *real);
void sbp_real_set(sbp_real *real, const sbp_real *source);
void sbp_real_set_fmpq(sbp_real *real, const fmpq_t value);

/* The ball must be finite. */
void sbp_real_set_arb(sbp_real *real, const arb_t ball);
void sbp_real_get_fmpq(fmpq_t value, const sbp_real *real, sbp_rounding rounding);

/* real += factor · source, for factor ≥ 0. */
void sbp_real_addmul(sbp_real *real, const sbp_real *source, const fmpq_t factor);

/* real = max(real, source). */
void sbp_real_raise_to(sbp_real *real, const sbp_real *source);
void sbp_real_abs(sbp_real *real);

/* real = 1 / source, for a positive source. */
void sbp_real_invert(sbp_real *real, const sbp_real *source);

/* Replaces a value that is not negative by a lower or an upper bound on its square root. */
void sbp_bound_square_root(fmpq_t value, slong precision, sbp_rounding rounding);

#endif
