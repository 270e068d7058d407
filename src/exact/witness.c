#include "exact/witness.h"

#include "exact/search_ldl.h"
#include "support/buffer.h"

#include <float.h>
#include <math.h>

static bool accept(sbp_row *u, const sbp_band *a, const sbp_row *candidate)
{
    const bool negative = sbp_band_is_negative_on(a, candidate);
    if (negative) {
        sbp_row_set(u, candidate);
    }
    return negative;
}

/* Vectors with an entry 1 and, `distance` further on, an entry 1 or -1. */
static bool try_pairs(sbp_row *u, const sbp_band *a, slong distance)
{
    bool found = false;
    for (slong i = 0; !found && i + distance < a->size; i++) {
        const int sign = fmpq_sgn(sbp_band_get(a, i, i + distance));
        if (sign != 0) {
            sbp_row candidate = {0};
            fmpq_set_si(sbp_row_slot(&candidate, i + distance), -sign, 1);
            fmpq_one(sbp_row_slot(&candidate, i));
            found = accept(u, a, &candidate);
            sbp_row_clear(&candidate);
        }
    }
    return found;
}

/* Leaves `f` the factorization of A + shift · I, for a shift just large enough. */
static void factor_barely_definite(sbp_float_ldl *f, const sbp_band *a)
{
    enum { HALVINGS = 100, BISECTIONS = 10 };
    fmpq_t norm_bound;
    arf_t shift;
    arf_t step;
    fmpq_init(norm_bound);
    arf_init(shift);
    arf_init(step);
    sbp_band_largest(norm_bound, a);
    fmpq_mul_si(norm_bound, norm_bound, 2 * a->size);
    arf_set_fmpq(shift, norm_bound, f->precision, ARF_RND_UP);
    arf_mul_2exp_si(step, shift, -1);
    for (int k = 0, misses = 0; k < HALVINGS && misses < BISECTIONS; k++) {
        arf_sub(shift, shift, step, f->precision, ARF_RND_UP);
        if (sbp_float_ldl_factor(f, shift) < a->size) {
            arf_add(shift, shift, step, f->precision, ARF_RND_UP);
            misses++;
        }
        arf_mul_2exp_si(step, step, -1);
    }
    sbp_float_ldl_factor(f, shift);
    arf_clear(step);
    arf_clear(shift);
    fmpq_clear(norm_bound);
}

/* For an indefinite A, with a largest entry of 1. */
static void estimate_lowest_mode(double *mode, const sbp_band *a)
{
    enum { ITERATIONS = 6, PRECISION = 128 };
    sbp_band identity = {0};
    sbp_float_ldl f;
    sbp_band_identity(&identity, a->size);
    sbp_float_ldl_init(&f, a, &identity, PRECISION);
    factor_barely_definite(&f, a);
    arb_ptr y = _arb_vec_init(a->size);
    for (slong i = 0; i < a->size; i++) {
        arb_set_d(y + i, sin((double)(i * i + 1)));
    }
    for (int k = 0; k < ITERATIONS; k++) {
        sbp_float_ldl_solve(y, &f);
    }
    arf_t largest;
    arf_init(largest);
    sbp_largest_midpoint(largest, y, a->size);
    for (slong i = 0; i < a->size; i++) {
        arf_div(arb_midref(y + i), arb_midref(y + i), largest, PRECISION, ARF_RND_DOWN);
        mode[i] = arb_is_finite(y + i) ? arf_get_d(arb_midref(y + i), ARF_RND_NEAR) : 0;
    }
    arf_clear(largest);
    _arb_vec_clear(y, a->size);
    sbp_float_ldl_clear(&f);
    sbp_band_clear(&identity);
}

static void try_rounded_mode(sbp_row *u, const sbp_band *a)
{
    enum { EVERY_SCALE_UP_TO = 12 };
    double *mode = sbp_allocate(a->size, sizeof *mode);
    sbp_row candidate = {0};
    estimate_lowest_mode(mode, a);
    sbp_row_reserve(&candidate, 0, a->size);
    bool found = false;
    for (slong scale = 1; !found && scale < (WORD(1) << (DBL_MANT_DIG - 1));
         scale += scale < EVERY_SCALE_UP_TO ? 1 : scale) {
        for (slong i = 0; i < a->size; i++) {
            fmpq_set_si(candidate.entries + i, lround(mode[i] * (double)scale), 1);
        }
        found = accept(u, a, &candidate);
    }
    sbp_row_clear(&candidate);
    flint_free(mode);
}

void sbp_simplify_witness(sbp_row *u, const sbp_band *a)
{
    enum { FARTHEST_PAIR = 8, LARGEST_SIZE = 4000 };
    if (a->size > LARGEST_SIZE) {
        return;
    }
    for (slong distance = 0; distance <= FARTHEST_PAIR; distance++) {
        if (try_pairs(u, a, distance)) {
            return;
        }
    }
    try_rounded_mode(u, a);
}
