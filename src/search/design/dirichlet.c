#include "search/design/dirichlet.h"

#include "exact/decimal.h"
#include "identity/equations.h"
#include "sizes/differences.h"

static void take_residual(void *context, sbp_equation *equation)
{
    if (equation->degree == equation->identity->degree) {
        fmpz_t factorial;
        fmpz_init(factorial);
        fmpz_fac_ui(factorial, (ulong)equation->degree);
        fmpq_div_fmpz(sbp_row_slot(context, equation->row), &equation->residual, factorial);
        fmpz_clear(factorial);
    }
}

void sbp_dirichlet_init(sbp_dirichlet *e, const sbp_operator *op, slong nodes)
{
    sbp_cache cache;
    *e = (sbp_dirichlet){0};
    sbp_cache_init(&cache, op, nodes, NULL);
    sbp_element *element = &e->element;
    sbp_element_init(element, &cache.m, SBP_WITH(SBP_PART_D2), NULL);
    sbp_band_set(&e->A, &element->forms[SBP_PART_D2]);
    for (int side = 0; side < 2; side++) {
        const fmpq *inward = side == SBP_LEFT ? sbp_one : sbp_minus_one;
        sbp_band_add_outer(&e->A, element->traces[SBP_PART_R] + side,
                           element->traces[SBP_PART_DB] + side, inward);
        sbp_band_add_outer(&e->A, element->traces[SBP_PART_DB] + side,
                           element->traces[SBP_PART_R] + side, inward);
    }
    const sbp_identity next = {SBP_EXACTNESS, SBP_PART_D2, .degree = op->degrees[SBP_PART_D2] + 1};
    const sbp_visitor visitor = {
        .cache = &cache, .weighted = true, .visit = take_residual, .context = &e->residual};
    sbp_visit_equations(&visitor, &next);
    sbp_cache_clear(&cache);
}

void sbp_dirichlet_clear(sbp_dirichlet *e)
{
    sbp_element_clear(&e->element);
    sbp_band_clear(&e->A);
    sbp_row_clear(&e->residual);
}

void sbp_dirichlet_get_excess(sbp_band *excess, const sbp_dirichlet *e, const sbp_operator *op,
                              const fmpq_t coercivity)
{
    sbp_band whole = {0};
    fmpq_t factor;
    fmpq_init(factor);
    fmpq_sub(factor, op->left, op->right);
    fmpq_div(factor, coercivity, op->size > 0 ? factor : sbp_minus_one);
    fmpq_mul_si(factor, factor, op->size > 0 ? op->size - 1 : 1);
    sbp_band_symmetric_part(&whole, &e->element.forms[SBP_PART_D2]);
    sbp_add_squared_differences(&whole, factor, false);
    sbp_band_window(excess, &whole, 0, whole.size - 1);
    fmpq_clear(factor);
    sbp_band_clear(&whole);
}

void sbp_dirichlet_get_error(fmpq_t error, const sbp_dirichlet *e)
{
    enum { PLACES = 30, DIGITS = 6 };
    sbp_band inverse = {0};
    fmpq_t scale;
    fmpq_init(scale);
    sbp_band_invert_blocks(&inverse, &e->element.H);
    sbp_band_quadratic_form(error, &inverse, &e->residual);
    sbp_power_of_ten(scale, PLACES);
    fmpq_mul(error, error, scale);
    fmpq_mul(error, error, scale);
    if (fmpq_sgn(error) > 0) {
        sbp_round_to_integer(error, SBP_ROUND_DOWN);
        fmpz_sqrt(fmpq_numref(error), fmpq_numref(error));
        fmpq_add_si(error, error, 1);
    }
    fmpq_div(error, error, scale);
    sbp_round_decimal(error, error, DIGITS, SBP_ROUND_UP);
    fmpq_clear(scale);
    sbp_band_clear(&inverse);
}
