#include "exact/ldl.h"

#include "support/stop.h"

#include <math.h>

void sbp_ldl_load(sbp_band *upper, const sbp_band *a)
{
    sbp_band_zero(upper, a->size);
    for (slong i = 0; i < a->size; i++) {
        const slong end = FLINT_MAX(i + 1, sbp_row_end(a->rows + i));
        sbp_row_reserve(upper->rows + i, i, end);
        for (slong j = i; j < end; j++) {
            fmpq_set(upper->rows[i].entries + (j - i), sbp_band_get(a, i, j));
        }
    }
}

sbp_sign sbp_ldl_step(sbp_band *upper, slong i)
{
    const sbp_row *row = upper->rows + i;
    const fmpq *pivot = sbp_row_get(row, i);
    if (fmpq_sgn(pivot) <= 0) {
        return sbp_row_is_zero(row) ? SBP_SIGN_SINGULAR : SBP_SIGN_INDEFINITE;
    }
    fmpq_t factor;
    fmpq_init(factor);
    for (slong k = 1; k < row->length; k++) {
        sbp_allow_stop();
        if (!fmpq_is_zero(row->entries + k)) {
            const sbp_row rest = {i + k, row->length - k, row->entries + k};
            fmpq_div(factor, row->entries + k, pivot);
            fmpq_neg(factor, factor);
            sbp_row_addmul(upper->rows + i + k, &rest, factor, 0);
        }
    }
    fmpq_clear(factor);
    return SBP_SIGN_DEFINITE;
}

double sbp_elimination_work(slong length, slong bits)
{
    const double words = 1 + (double)bits / FLINT_BITS;
    return (double)(length * length) * words * sqrt(words);
}

void sbp_ldl_init(sbp_ldl *ldl, const sbp_band *a)
{
    double budget = SBP_MOST_EXACT_WORK;
    *ldl = (sbp_ldl){.sign = SBP_SIGN_DEFINITE};
    sbp_ldl_load(&ldl->upper, a);
    for (slong i = 0; i < a->size && sbp_sign_is_semidefinite(ldl->sign); i++) {
        const sbp_row *row = ldl->upper.rows + i;
        budget -= sbp_elimination_work(row->length, (slong)fmpq_height_bits(row->entries));
        const sbp_sign pivot = budget < 0 ? SBP_SIGN_UNKNOWN : sbp_ldl_step(&ldl->upper, i);
        if (pivot != SBP_SIGN_DEFINITE && pivot != ldl->sign) {
            ldl->sign = pivot;
            ldl->stop = i;
        }
    }
}

void sbp_ldl_clear(sbp_ldl *ldl)
{
    sbp_band_clear(&ldl->upper);
}

/* With a zero pivot s_ii and s_ij ≠ 0, the form is 2 t s_ij + s_jj on u_i = t, u_j = 1. */
static void start_at_zero_pivot(sbp_row *u, const sbp_band *upper, slong i)
{
    slong j = i + 1;
    while (fmpq_is_zero(sbp_band_get(upper, i, j))) {
        j++;
    }
    fmpq_one(sbp_row_slot(u, j));
    fmpq *t = sbp_row_slot(u, i);
    fmpq_abs(t, sbp_band_get(upper, j, j));
    fmpq_add(t, t, sbp_one);
    fmpq_div(t, t, sbp_band_get(upper, i, j));
    fmpq_neg(t, t);
}

void sbp_ldl_witness(sbp_row *u, const sbp_ldl *ldl)
{
    const sbp_band *upper = &ldl->upper;
    const slong stop = ldl->stop;
    sbp_row_clear(u);
    sbp_row_reserve(u, 0, stop + 1);
    if (ldl->sign == SBP_SIGN_INDEFINITE && fmpq_is_zero(sbp_band_get(upper, stop, stop))) {
        start_at_zero_pivot(u, upper, stop);
    } else {
        fmpq_one(sbp_row_slot(u, stop));
    }
    fmpq_t sum;
    fmpq_init(sum);
    for (slong i = stop - 1; i >= 0; i--) {
        sbp_row_dot(sum, upper->rows + i, u);
        if (!fmpq_is_zero(sum)) {
            fmpq_neg(sum, sum);
            fmpq_div(sbp_row_slot(u, i), sum, sbp_band_get(upper, i, i));
        }
    }
    fmpq_clear(sum);
    sbp_row_trim(u);
}

/* rest -= factor · row, which cancels its entry at the row's pivot without computing that. */
static void eliminate_entry(sbp_row *rest, const sbp_row *row, fmpq_t factor)
{
    if (!fmpq_is_zero(factor)) {
        const sbp_row tail = {row->start + 1, row->length - 1, row->entries + 1};
        fmpq_zero(sbp_row_slot(rest, row->start));
        fmpq_neg(factor, factor);
        sbp_row_addmul(rest, &tail, factor, 0);
    }
}

bool sbp_ldl_inverse_forms(fmpq_t aa, fmpq_t ab, fmpq_t bb, const sbp_ldl *ldl, const sbp_row *a,
                           const sbp_row *b)
{
    sbp_row rest_a = {0};
    sbp_row rest_b = {0};
    fmpq_t factor;
    fmpq_init(factor);
    sbp_row_set(&rest_a, a);
    sbp_row_set(&rest_b, b);
    fmpq_zero(aa);
    fmpq_zero(ab);
    fmpq_zero(bb);
    for (slong i = 0; i < ldl->upper.size; i++) {
        const sbp_row *row = ldl->upper.rows + i;
        const fmpq *pivot = row->entries;
        if (fmpq_is_zero(pivot)) {
            continue;
        }
        fmpq_div(factor, sbp_row_get(&rest_a, i), pivot);
        fmpq_addmul(aa, factor, sbp_row_get(&rest_a, i));
        fmpq_addmul(ab, factor, sbp_row_get(&rest_b, i));
        eliminate_entry(&rest_a, row, factor);
        fmpq_div(factor, sbp_row_get(&rest_b, i), pivot);
        fmpq_addmul(bb, factor, sbp_row_get(&rest_b, i));
        eliminate_entry(&rest_b, row, factor);
    }
    /* What is left stands at the zero pivots. */
    const bool in_range = sbp_row_is_zero(&rest_a) && sbp_row_is_zero(&rest_b);
    fmpq_clear(factor);
    sbp_row_clear(&rest_b);
    sbp_row_clear(&rest_a);
    return in_range;
}
