#include "listing/amount.h"

#include "exact/fraction.h"

void sbp_amount_clear(sbp_amount *a)
{
    sbp_row_clear(&a->form);
    fmpq_zero(&a->rounding);
}

void sbp_amount_add_number(sbp_amount *sum, const fmpq_t number)
{
    fmpq *constant = sbp_row_slot(&sum->form, 0);
    fmpq_add(constant, constant, number);
}

static void add_rounding(sbp_amount *sum, const fmpq_t rounding, const fmpq_t factor)
{
    (fmpq_sgn(factor) < 0 ? fmpq_submul : fmpq_addmul)(&sum->rounding, rounding, factor);
}

void sbp_amount_addmul(sbp_amount *sum, const sbp_amount *a, const fmpq_t factor)
{
    sbp_row_addmul(&sum->form, &a->form, factor, 0);
    add_rounding(sum, &a->rounding, factor);
}

static bool is_number(const sbp_amount *a)
{
    bool constant = true;
    for (slong j = FLINT_MAX(1, a->form.start); j < sbp_row_end(&a->form); j++) {
        constant = constant && fmpq_is_zero(sbp_row_get(&a->form, j));
    }
    return constant;
}

const char *sbp_amount_add_product(sbp_amount *sum, const sbp_amount *a, const sbp_amount *b)
{
    const sbp_amount *number = is_number(a) ? a : b;
    const sbp_amount *other = number == a ? b : a;
    if (!is_number(number)) {
        return "an operator file cannot hold a product of free parameters; put in their values";
    }
    sbp_amount_addmul(sum, other, sbp_row_get(&number->form, 0));
    add_rounding(sum, &number->rounding, sbp_row_get(&other->form, 0));
    add_rounding(sum, &number->rounding, &other->rounding);
    return NULL;
}

const char *sbp_amount_add_quotient(sbp_amount *sum, const sbp_amount *a, const sbp_amount *b)
{
    const fmpq *divisor = sbp_row_get(&b->form, 0);
    if (!is_number(b)) {
        return "an operator file cannot divide by a free parameter; put in its value, which is 1 "
               "for the spacing";
    }
    if (sbp_is_within(divisor, sbp_zero, &b->rounding)) {
        return "division by zero";
    }
    /* |1/x - 1/b| ≤ 1/(|b| - r) - 1/|b|, where |x - b| ≤ r. */
    sbp_amount inverse = SBP_AMOUNT_ZERO;
    fmpq *value = sbp_row_slot(&inverse.form, 0);
    fmpq_inv(value, divisor);
    fmpq_abs(&inverse.rounding, divisor);
    fmpq_sub(&inverse.rounding, &inverse.rounding, &b->rounding);
    fmpq_inv(&inverse.rounding, &inverse.rounding);
    (fmpq_sgn(value) < 0 ? fmpq_add : fmpq_sub)(&inverse.rounding, &inverse.rounding, value);
    sbp_amount_add_product(sum, &inverse, a);
    sbp_amount_clear(&inverse);
    return NULL;
}

bool sbp_amounts_agree(const sbp_amount *a, const sbp_amount *b)
{
    sbp_amount gap = SBP_AMOUNT_ZERO;
    sbp_amount_addmul(&gap, a, sbp_one);
    sbp_amount_addmul(&gap, b, sbp_minus_one);
    const bool agree =
        is_number(&gap) && sbp_is_within(sbp_row_get(&gap.form, 0), sbp_zero, &gap.rounding);
    sbp_amount_clear(&gap);
    return agree;
}

slong sbp_amount_bytes(const sbp_amount *a)
{
    slong bytes = (slong)fmpq_height_bits(&a->rounding) / 4;
    for (slong j = 0; j < a->form.length; j++) {
        bytes += (slong)(sizeof(fmpq) + fmpq_height_bits(a->form.entries + j) / 4);
    }
    return bytes;
}
