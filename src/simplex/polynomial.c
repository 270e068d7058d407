#include "simplex/polynomial.h"

slong sbp_polynomial_count(int variables, slong degree)
{
    slong count = 1;
    for (int k = 1; k <= variables; k++) {
        count = count * (degree + k) / k;
    }
    return count;
}

slong sbp_degree_within(int variables, slong count)
{
    slong degree = -1;
    while (sbp_polynomial_count(variables, degree + 1) <= count) {
        degree++;
    }
    return degree;
}

void sbp_basis_init(sbp_basis *basis, sbp_factor_kind kind, int dimension, int facet, slong least,
                    slong most)
{
    *basis = (sbp_basis){.kind = kind, .dimension = dimension, .facet = facet, .spare = facet == 0};
    int variables[SBP_MAX_VERTICES] = {0};
    int count = 0;
    for (int c = 0; c <= dimension; c++) {
        if (c != facet && c != basis->spare) {
            variables[count++] = c;
        }
    }
    for (int degree = (int)least; degree <= most; degree++) {
        for (int third = 0; third <= (count > 2 ? degree : 0); third++) {
            for (int second = 0; second <= (count > 1 ? degree - third : 0); second++) {
                sbp_exponents next = {{0}};
                next.of[variables[0]] += degree - second - third;
                next.of[variables[1]] += second;
                next.of[variables[2]] += third;
                basis->exponents = sbp_grow(basis->exponents, basis->count, sizeof next);
                basis->exponents[basis->count++] = next;
            }
        }
    }
}

void sbp_basis_clear(sbp_basis *basis)
{
    flint_free(basis->exponents);
}

int sbp_basis_degree(const sbp_basis *basis, slong index)
{
    const int *of = basis->exponents[index].of;
    return of[0] + of[1] + of[2] + of[3];
}

/* The factor as a polynomial in L, with its coefficient of L^j multiplied by j!. */
static void get_weighted_factor(fmpz_poly_t factor, sbp_factor_kind kind, int exponent)
{
    fmpz_poly_zero(factor);
    if (kind == SBP_CHEBYSHEV) {
        fmpz_poly_chebyshev_t(factor, (ulong)exponent);
        fmpz_poly_taylor_shift(factor, factor, &(const fmpz){-1});
    } else {
        fmpz_poly_set_coeff_ui(factor, exponent, 1);
    }
    fmpz_t scale;
    fmpz_init_set_ui(scale, 1);
    for (slong j = 1; j <= exponent; j++) {
        fmpz_mul_si(scale, scale, kind == SBP_CHEBYSHEV ? 2 * j : j);
        fmpz_mul(factor->coeffs + j, factor->coeffs + j, scale);
    }
    fmpz_clear(scale);
}

/* In d dimensions, the product of the powers a_k has the mean d! Π a_k! / (d + Σ a_k)!. */
void sbp_basis_mean(fmpq_t mean, const sbp_basis *basis, slong index)
{
    const int d = basis->dimension - (basis->facet != SBP_NO_FACET);
    fmpz_poly_t product, factor;
    fmpz_poly_init(product);
    fmpz_poly_init(factor);
    fmpz_poly_one(product);
    for (int c = 0; c <= basis->dimension; c++) {
        get_weighted_factor(factor, basis->kind, basis->exponents[index].of[c]);
        fmpz_poly_mul(product, product, factor);
    }
    fmpq_set_fmpz(mean, product->coeffs);
    for (slong s = 1; s < product->length; s++) {
        fmpz_mul_si(fmpq_denref(mean), fmpq_denref(mean), d + s);
        fmpz_mul_si(fmpq_numref(mean), fmpq_numref(mean), d + s);
        fmpz_add(fmpq_numref(mean), fmpq_numref(mean), product->coeffs + s);
    }
    fmpq_canonicalise(mean);
    fmpz_poly_clear(factor);
    fmpz_poly_clear(product);
}

static void get_powers(arb_ptr values, const arb_t x, int most, bool derivative, slong precision)
{
    _arb_vec_set_powers(values, x, most + 1, precision);
    for (int e = most; derivative && e >= 0; e--) {
        arb_mul_si(values + e, values + FLINT_MAX(e - 1, 0), e, precision);
    }
}

/* The recurrence would blow a ball up, so it runs on the midpoint. Markov's inequality bounds the
 * rest: where |t| ≤ s, with s ≥ 1 and g = s + √(s² - 1), |T_e'| ≤ e² g^e and |T_e''| ≤ e⁴
 * g^e. */
static void get_chebyshev(arb_ptr values, const arb_t x, int most, bool derivative, slong precision)
{
    arb_t twice;
    mag_t growth, error, term;
    arb_init(twice);
    mag_init(growth);
    mag_init(error);
    mag_init(term);
    arb_mul_2exp_si(twice, x, 1);
    arb_sub_ui(twice, twice, 1, precision);
    arb_get_mag(growth, twice);
    mag_one(term);
    mag_max(growth, growth, term);
    mag_mul(error, growth, growth);
    mag_sub(error, error, term);
    mag_sqrt(error, error);
    mag_add(growth, growth, error);
    mag_set(error, arb_radref(twice));
    arb_get_mid_arb(twice, twice);
    arb_mul_2exp_si(twice, twice, 1);
    /* T_e, or U_(e-1). */
    arb_set_si(values, !derivative);
    arb_mul_2exp_si(values + 1, twice, -1);
    if (derivative) {
        arb_one(values + 1);
    }
    for (int e = 2; e <= most; e++) {
        arb_mul(values + e, twice, values + e - 1, precision);
        arb_sub(values + e, values + e, values + e - 2, precision);
    }
    for (ulong e = 1; e <= (ulong)most; e++) {
        arb_mul_ui(values + e, values + e, derivative ? 2 * e : 1, precision);
        mag_mul(error, error, growth);
        mag_mul_ui(term, error, derivative ? 2 * e * e * (e * e - 1) : e * e);
        arb_add_error_mag(values + e, term);
    }
    mag_clear(term);
    mag_clear(error);
    mag_clear(growth);
    arb_clear(twice);
}

void sbp_basis_evaluate(arb_mat_t values, const sbp_basis *basis, const sbp_cubature *rule,
                        sbp_run rows, int coordinate)
{
    const int most = sbp_basis_degree(basis, basis->count - 1);
    arb_ptr factors = _arb_vec_init(most + 2);
    arb_mat_init(values, rows.end - rows.first, basis->count);
    arb_mat_ones(values);
    for (slong i = rows.first; i < rows.end; i++) {
        for (int c = 0; c <= rule->dimension; c++) {
            if (c == basis->facet || c == basis->spare) {
                continue;
            }
            (basis->kind == SBP_POWERS ? get_powers : get_chebyshev)(
                factors, sbp_cubature_row(rule, i) + c, most, c == coordinate, rule->precision);
            for (slong m = 0; m < basis->count; m++) {
                arb_ptr value = arb_mat_entry(values, i - rows.first, m);
                arb_mul(value, value, factors + basis->exponents[m].of[c], rule->precision);
            }
        }
    }
    _arb_vec_clear(factors, most + 2);
}

void sbp_put_polynomial(sbp_buffer *out, const sbp_basis *basis, slong index, const sbp_cell *cell)
{
    static const char *const names[][SBP_MAX_VERTICES] = {{"L1", "L2", "L3", "L4"},
                                                          {"", "x", "y", "z"}};
    const char *joint = "";
    for (int c = 1; c < SBP_MAX_VERTICES; c++) {
        const int exponent = basis->exponents[index].of[c];
        const char *name = names[cell->kind == SBP_CELL_UNIT][c];
        if (exponent > 0 && basis->kind == SBP_CHEBYSHEV) {
            sbp_buffer_printf(out, "%sT%d(2 %s - 1)", joint, exponent, name);
        } else if (exponent > 1) {
            sbp_buffer_printf(out, "%s%s^%d", joint, name, exponent);
        } else if (exponent == 1) {
            sbp_buffer_printf(out, "%s%s", joint, name);
        }
        joint = exponent > 0 ? " " : joint;
    }
    sbp_buffer_puts(out, *joint == '\0' ? "1" : "");
}
