#include "sizes/symbol.h"

slong sbp_symbol_width(const sbp_row *symbol)
{
    return FLINT_MAX(1, sbp_row_end(symbol) - 1);
}

static void get_rational_polynomial(fmpq_poly_t polynomial, const sbp_row *symbol)
{
    const slong b = sbp_row_end(symbol) - 1;
    for (slong k = -b; k <= b; k++) {
        fmpq_poly_set_coeff_fmpq(polynomial, b + k, sbp_row_get(symbol, FLINT_ABS(k)));
    }
}

static void multiply_by_power(fmpz_poly_t product, const fmpz_poly_t base, slong exponent)
{
    for (slong k = 0; product != NULL && k < exponent; k++) {
        fmpz_poly_mul(product, product, base);
    }
}

void sbp_symbol_split_square(fmpz_poly_t factor, fmpz_poly_t rest, const sbp_row *symbol)
{
    fmpq_poly_t whole;
    fmpz_poly_factor_t parts;
    fmpq_poly_init(whole);
    fmpz_poly_factor_init(parts);
    get_rational_polynomial(whole, symbol);
    fmpq_poly_get_numerator(factor, whole);
    if (fmpz_poly_degree(factor) > 0) {
        fmpz_poly_factor_squarefree(parts, factor);
    }
    fmpz_poly_one(factor);
    if (rest != NULL) {
        fmpz_poly_one(rest);
    }
    for (slong k = 0; k < parts->num; k++) {
        multiply_by_power(factor, parts->p + k, parts->exp[k] / 2);
        multiply_by_power(rest, parts->p + k, parts->exp[k] % 2);
    }
    fmpz_poly_factor_clear(parts);
    fmpq_poly_clear(whole);
}

void sbp_symbol_divide(sbp_row *symbol, const fmpz_poly_t factor)
{
    fmpq_poly_t quotient;
    fmpq_poly_t g;
    fmpq_poly_init(quotient);
    fmpq_poly_init(g);
    get_rational_polynomial(quotient, symbol);
    fmpq_poly_set_fmpz_poly(g, factor);
    fmpq_poly_scalar_div_fmpz(g, g, fmpz_poly_get_coeff_ptr(factor, 0));
    fmpq_poly_div(quotient, quotient, g);
    fmpq_poly_reverse(g, g, fmpq_poly_length(g));
    fmpq_poly_div(quotient, quotient, g);
    const slong b = fmpq_poly_degree(quotient) / 2;
    sbp_row_clear(symbol);
    for (slong k = 0; k <= b; k++) {
        fmpq_poly_get_coeff_fmpq(sbp_row_slot(symbol, k), quotient, b + k);
    }
    sbp_row_trim(symbol);
    fmpq_poly_clear(g);
    fmpq_poly_clear(quotient);
}

void sbp_factor_get_row(sbp_row *row, const fmpz_poly_t factor)
{
    sbp_row_clear(row);
    for (slong k = 0; k < fmpz_poly_length(factor); k++) {
        fmpq_set_fmpz_frac(sbp_row_slot(row, k), fmpz_poly_get_coeff_ptr(factor, k),
                           fmpz_poly_get_coeff_ptr(factor, 0));
    }
}

void sbp_factor_get_inner_part(sbp_row *row, const fmpz_poly_t factor)
{
    fmpz_poly_t part;
    fmpz_poly_init(part);
    sbp_factor_at_ends(part, factor, WORD_MAX, WORD_MAX);
    fmpz_poly_div(part, factor, part);
    sbp_factor_get_row(row, part);
    fmpz_poly_clear(part);
}

static bool may_vanish_on_circle(const fmpz_poly_t irreducible)
{
    const slong degree = fmpz_poly_degree(irreducible);
    fmpz_poly_t reversed;
    fmpz_poly_init(reversed);
    fmpz_poly_reverse(reversed, irreducible, degree + 1);
    /* On the circle, 1/z is the conjugate of z, and so a root too. */
    fmpz_poly_gcd(reversed, reversed, irreducible);
    arb_ptr turns = _arb_vec_init(degree);
    const bool may = fmpz_poly_degree(reversed) == degree &&
                     (degree == 1 || sbp_enclose_circle_roots(turns, irreducible) != 0);
    _arb_vec_clear(turns, degree);
    fmpz_poly_clear(reversed);
    return may;
}

void sbp_factor_on_circle(fmpz_poly_t part, const fmpz_poly_t factor)
{
    fmpz_poly_factor_t parts;
    fmpz_poly_factor_init(parts);
    fmpz_poly_factor(parts, factor);
    fmpz_poly_one(part);
    for (slong k = 0; k < parts->num; k++) {
        if (may_vanish_on_circle(parts->p + k)) {
            multiply_by_power(part, parts->p + k, parts->exp[k]);
        }
    }
    fmpz_poly_factor_clear(parts);
}

void sbp_factor_at_ends(fmpz_poly_t part, const fmpz_poly_t factor, slong at_one,
                        slong at_minus_one)
{
    fmpz_poly_t linear;
    fmpz_poly_t powers;
    fmpz_poly_init(linear);
    fmpz_poly_init(powers);
    fmpz_poly_one(powers);
    fmpz_poly_one(linear);
    fmpz_poly_set_coeff_si(linear, 1, -1);
    multiply_by_power(powers, linear, FLINT_MIN(at_one, fmpz_poly_degree(factor)));
    fmpz_poly_set_coeff_si(linear, 1, 1);
    multiply_by_power(powers, linear, FLINT_MIN(at_minus_one, fmpz_poly_degree(factor)));
    fmpz_poly_gcd(part, powers, factor);
    fmpz_poly_clear(powers);
    fmpz_poly_clear(linear);
}

static bool isolate_roots(acb_ptr roots, const fmpz_poly_t polynomial, slong precision)
{
    enum { ACCURATE_BITS = 60 };
    const slong degree = fmpz_poly_degree(polynomial);
    acb_poly_t balls;
    acb_poly_init(balls);
    acb_poly_set_fmpz_poly(balls, polynomial, precision);
    bool isolated = acb_poly_find_roots(roots, balls, NULL, precision, precision) == degree;
    for (slong k = 0; isolated && k < degree; k++) {
        isolated = acb_rel_accuracy_bits(roots + k) >= ACCURATE_BITS;
    }
    acb_poly_clear(balls);
    return isolated;
}

slong sbp_enclose_circle_roots(arb_ptr turns, const fmpz_poly_t polynomial)
{
    enum { FIRST_PRECISION = 128, LAST_PRECISION = 512 };
    const slong degree = fmpz_poly_degree(polynomial);
    acb_ptr roots = _acb_vec_init(degree);
    slong precision = FIRST_PRECISION;
    while (degree > 0 && precision <= LAST_PRECISION &&
           !isolate_roots(roots, polynomial, precision)) {
        precision *= 2;
    }
    slong count = precision <= LAST_PRECISION ? 0 : -1;
    arb_t modulus;
    arb_t pi;
    arb_init(modulus);
    arb_init(pi);
    arb_const_pi(pi, precision);
    for (slong k = 0; count >= 0 && k < degree; k++) {
        acb_abs(modulus, roots + k, precision);
        if (arb_contains_si(modulus, 1) && !arb_is_negative(acb_imagref(roots + k))) {
            /* A ball across the negative axis would have every argument. */
            arb_nonnegative_part(acb_imagref(roots + k), acb_imagref(roots + k));
            acb_arg(turns + count, roots + k, precision);
            arb_div(turns + count, turns + count, pi, precision);
            arb_mul_2exp_si(turns + count, turns + count, -1);
            count++;
        }
    }
    arb_clear(pi);
    arb_clear(modulus);
    _acb_vec_clear(roots, degree);
    return count;
}
