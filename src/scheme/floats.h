/* Vectors of MPFR numbers in one block of memory, and exact rows applied to them. */
#ifndef SBP_SCHEME_FLOATS_H
#define SBP_SCHEME_FLOATS_H

#include "exact/band.h"

/* Zeros. Release with flint_free; never clear one, or swap it with one of another block. */
mpfr_ptr sbp_floats_new(slong count, slong precision);

/* The bytes that each takes. */
slong sbp_float_size(slong precision);

void sbp_float_set_fmpq(mpfr_t x, const fmpq_t value);
void sbp_float_get_fmpq(fmpq_t value, const mpfr_t x);

/* y = a x. */
void sbp_floats_apply(mpfr_ptr y, const sbp_band *a, mpfr_srcptr x);

/* result = x · y. */
void sbp_floats_inner(mpfr_t result, mpfr_srcptr x, mpfr_srcptr y, slong size);

/* y += factor · row. */
void sbp_floats_add_row(mpfr_ptr y, const sbp_row *row, const mpfr_t factor);

/* y -= a · b. It is quicker than a fused operation. */
static inline void sbp_float_submul(mpfr_t y, const mpfr_t a, const mpfr_t b, mpfr_t scratch)
{
    mpfr_mul(scratch, a, b, MPFR_RNDN);
    mpfr_sub(y, y, scratch, MPFR_RNDN);
}

#endif
