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
    sbp_band_set(&e->Q, &cache.m.Q);
    sbp_band_set(&e->D1, &cache.m.D1);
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
    sbp_band_clear(&e->Q);
    sbp_band_clear(&e->D1);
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

/* From the divided differences of the order k - 1 to those of the order k, times k!. */
static void raise_order(sbp_band *form, sbp_band *map, const fmpq *x, slong k)
{
    sbp_band K = {0};
    sbp_row row = {0};
    sbp_take_differences(&K, form);
    fmpq *gaps = _fmpq_vec_init(form->size);
    for (slong j = 0; j < K.size; j++) {
        fmpq_sub(gaps + j, x + j + k, x + j);
        fmpq_mul(gaps + j, gaps + j, &(const fmpq){1, k});
    }
    for (slong i = 0; i < map->size + K.size; i++) {
        sbp_row *target = i < map->size ? map->rows + i : K.rows + i - map->size;
        if (i < map->size) {
            sbp_take_row_differences(&row, target);
            sbp_row_set(target, &row);
        } else {
            sbp_row_scale(target, gaps + i - map->size);
        }
        for (slong j = 0; j < target->length; j++) {
            fmpq_mul(target->entries + j, target->entries + j, gaps + target->start + j);
        }
    }
    _fmpq_vec_clear(gaps, form->size);
    sbp_row_clear(&row);
    sbp_band_move(form, &K);
}

/* With G = Q - H D0 for the D1 of the base, the block is [F Gᵀ; G H], where
 * F = M - QᵀD0 - D0ᵀG, so that its Schur complement is M - D1ᵀHD1. */
void sbp_dirichlet_get_compatibility(sbp_band *block, const sbp_dirichlet *e,
                                     const sbp_dirichlet *base, const sbp_operator *op,
                                     const fmpq_t margin)
{
    const sbp_band *H = &e->element.H;
    const slong degree =
        FLINT_MIN(FLINT_MIN(op->degrees[SBP_PART_D1], op->degrees[SBP_PART_D2]), H->size - 2);
    sbp_band F = {0};
    sbp_band G = {0};
    sbp_band product = {0};
    sbp_band_mul(&product, H, &base->D1);
    sbp_band_set(&G, &e->Q);
    sbp_band_addmul(&G, &product, sbp_minus_one);
    sbp_band_symmetric_part(&F, &e->element.forms[SBP_PART_D2]);
    sbp_band_mul_transposed(&product, &e->Q, &base->D1);
    sbp_band_addmul(&F, &product, sbp_minus_one);
    sbp_band_mul_transposed(&product, &base->D1, &G);
    sbp_band_addmul(&F, &product, sbp_minus_one);
    /* Both annihilate the polynomials, and the solver needs a block that can be definite. */
    for (slong k = 1; k <= degree + 1; k++) {
        raise_order(&F, &G, e->element.x.entries, k);
    }
    fmpq_t shift;
    fmpq_init(shift);
    fmpq_div_2exp(shift, margin, 2 * (ulong)degree);
    fmpq_neg(shift, shift);
    sbp_band_add_diagonal(&F, shift);
    sbp_band_zero(block, F.size + H->size);
    for (slong i = 0; i < H->size; i++) {
        if (i < F.size) {
            sbp_row_addmul(block->rows + i, F.rows + i, sbp_one, 0);
        }
        fmpq_set(sbp_band_slot(block, F.size + i, F.size + i), sbp_band_get(H, i, i));
        for (slong j = G.rows[i].start; j < sbp_row_end(G.rows + i); j++) {
            fmpq_set(sbp_band_slot(block, F.size + i, j), sbp_band_get(&G, i, j));
            fmpq_set(sbp_band_slot(block, j, F.size + i), sbp_band_get(&G, i, j));
        }
    }
    fmpq_clear(shift);
    sbp_band_clear(&product);
    sbp_band_clear(&G);
    sbp_band_clear(&F);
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
