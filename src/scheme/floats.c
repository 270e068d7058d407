#include "scheme/floats.h"

#include "support/buffer.h"

slong sbp_float_size(slong precision)
{
    return (slong)(sizeof(mpfr_t) + mpfr_custom_get_size(precision));
}

mpfr_ptr sbp_floats_new(slong count, slong precision)
{
    const size_t significand = mpfr_custom_get_size(precision);
    mpfr_ptr floats = sbp_allocate(count, sizeof(mpfr_t) + significand);
    char *limbs = (char *)(floats + count);
    for (slong k = 0; k < count; k++, limbs += significand) {
        (mpfr_custom_init_set)(floats + k, MPFR_ZERO_KIND, 0, precision, limbs);
    }
    return floats;
}

void sbp_float_set_fmpq(mpfr_t x, const fmpq_t value)
{
    const fmpz *numerator = fmpq_numref(value);
    const fmpz *denominator = fmpq_denref(value);
    if (COEFF_IS_MPZ(*numerator) || COEFF_IS_MPZ(*denominator)) {
        fmpq_get_mpfr(x, value, MPFR_RNDN);
        return;
    }
    mpfr_set_si(x, *numerator, MPFR_RNDN);
    if (*denominator != 1) {
        mpfr_div_si(x, x, *denominator, MPFR_RNDN);
    }
}

void sbp_float_get_fmpq(fmpq_t value, const mpfr_t x)
{
    arf_t binary;
    arf_init(binary);
    if (mpfr_regular_p(x)) {
        arf_set_mpfr(binary, x);
    }
    arf_get_fmpq(value, binary);
    arf_clear(binary);
}

void sbp_floats_apply(mpfr_ptr y, const sbp_band *a, mpfr_srcptr x)
{
    mpfr_ptr term = sbp_floats_new(1, mpfr_get_prec(y));
    for (slong i = 0; i < a->size; i++) {
        const sbp_row *row = a->rows + i;
        mpfr_set_zero(y + i, 1);
        for (slong j = 0; j < row->length; j++) {
            if (!fmpq_is_zero(row->entries + j)) {
                sbp_float_set_fmpq(term, row->entries + j);
                mpfr_mul(term, term, x + row->start + j, MPFR_RNDN);
                mpfr_add(y + i, y + i, term, MPFR_RNDN);
            }
        }
    }
    flint_free(term);
}

void sbp_floats_inner(mpfr_t result, mpfr_srcptr x, mpfr_srcptr y, slong size)
{
    mpfr_set_zero(result, 1);
    for (slong i = 0; i < size; i++) {
        mpfr_fma(result, x + i, y + i, result, MPFR_RNDN);
    }
}

void sbp_floats_add_row(mpfr_ptr y, const sbp_row *row, const mpfr_t factor)
{
    mpfr_ptr entry = sbp_floats_new(1, mpfr_get_prec(y));
    for (slong j = row->start; j < sbp_row_end(row); j++) {
        sbp_float_set_fmpq(entry, sbp_row_get(row, j));
        mpfr_fma(y + j, entry, factor, y + j, MPFR_RNDN);
    }
    flint_free(entry);
}
