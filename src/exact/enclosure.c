/* A - δ diag(A) ≈ L D Lᵀ in floating point, L unit lower triangular. If D > 0 and the residual
 * E = A - (δ/2) diag(A) - L D Lᵀ is diagonally dominant after scaling, then A ⪰ (δ/2) diag(A). */
#include "exact/enclosure.h"

#include "exact/search_ldl.h"

static slong log_delta(const sbp_float_ldl *f)
{
    return -f->precision / 2;
}

/* Factors A + side · δ diag(A), for δ = 2^exponent. */
static slong factor(sbp_float_ldl *f, int side, slong exponent)
{
    arf_t shift;
    arf_init(shift);
    arf_set_si_2exp_si(shift, side, exponent);
    const slong stop = sbp_float_ldl_factor(f, shift);
    arf_clear(shift);
    return stop;
}

/* E_ij for j ≤ i. `scaled` encloses row i of L D, from its first column. */
static void get_residual(arb_t residual, const sbp_float_ldl *f, const sbp_band *a, slong i,
                         slong j, arb_srcptr scaled, slong exponent)
{
    const slong first = sbp_float_ldl_first_column(f, i);
    const slong start = FLINT_MAX(first, sbp_float_ldl_first_column(f, j));
    arb_t rest;
    arb_init(rest);
    arb_set_fmpq(rest, sbp_band_get(a, i, j), f->precision);
    if (j == i) {
        arb_mul_2exp_si(residual, rest, exponent - 1);
        arb_sub(rest, rest, residual, f->precision);
    }
    arb_sub(rest, rest, scaled + (j - first), f->precision);
    arb_dot(residual, rest, 1, scaled + (start - first), 1, sbp_float_ldl_row(f, j, start), 1,
            j - start, f->precision);
    arb_clear(rest);
}

/* Any positive scaling is sound; this one makes the diagonal about 1. */
static slong log_scale(const sbp_band *a, slong i)
{
    const fmpq *entry = sbp_band_get(a, i, i);
    return ((slong)fmpz_bits(fmpq_numref(entry)) - (slong)fmpz_bits(fmpq_denref(entry))) / 2;
}

static bool residual_is_dominant(const sbp_float_ldl *f, const sbp_band *a, slong exponent)
{
    arb_ptr scaled = _arb_vec_init(f->widest);
    mag_ptr diagonal = _mag_vec_init(f->size);
    mag_ptr others = _mag_vec_init(f->size);
    arb_t residual;
    mag_t bound;
    arb_init(residual);
    mag_init(bound);
    bool dominant = true;
    for (slong i = 0; dominant && i < f->size; i++) {
        const slong first = sbp_float_ldl_first_column(f, i);
        for (slong j = first; j <= i; j++) {
            arb_set_arf(scaled + (j - first), arb_midref(sbp_float_ldl_row(f, j, j)));
            if (j < i) {
                arb_mul_arf(scaled + (j - first), scaled + (j - first),
                            arb_midref(sbp_float_ldl_row(f, i, j)), f->precision);
            }
            get_residual(residual, f, a, i, j, scaled, exponent);
            if (j < i) {
                arb_get_mag(bound, residual);
                mag_mul_2exp_si(bound, bound, -log_scale(a, i) - log_scale(a, j));
                mag_add(others + i, others + i, bound);
                mag_add(others + j, others + j, bound);
            }
        }
        dominant = arb_is_positive(residual);
        arb_get_mag_lower(diagonal + i, residual);
        mag_mul_2exp_si(diagonal + i, diagonal + i, -2 * log_scale(a, i));
    }
    for (slong i = 0; dominant && i < f->size; i++) {
        dominant = mag_cmp(diagonal + i, others + i) >= 0;
    }
    mag_clear(bound);
    arb_clear(residual);
    _mag_vec_clear(others, f->size);
    _mag_vec_clear(diagonal, f->size);
    _arb_vec_clear(scaled, f->widest);
    return dominant;
}

static bool prove_definite(sbp_float_ldl *f, const sbp_band *a, slong exponent)
{
    return factor(f, -1, exponent) == a->size && residual_is_dominant(f, a, exponent);
}

static bool find_negative_direction(sbp_row *u, sbp_float_ldl *f, const sbp_band *a)
{
    enum { GUARD_BITS = 16 };
    const slong stop = factor(f, 1, log_delta(f));
    if (stop == a->size) {
        return false;
    }
    arb_ptr y = _arb_vec_init(a->size);
    arb_one(y + stop);
    sbp_float_ldl_substitute_back(y, f, stop + 1);
    arf_t largest;
    arf_init(largest);
    sbp_largest_midpoint(largest, y, stop + 1);
    const slong shift = f->precision / 2 + GUARD_BITS - arf_abs_bound_lt_2exp_si(largest);
    sbp_row_clear(u);
    sbp_row_reserve(u, 0, stop + 1);
    for (slong i = 0; i <= stop; i++) {
        arb_mul_2exp_si(y + i, y + i, shift);
        if (arf_cmpabs_2exp_si(arb_midref(y + i), 0) >= 0) {
            arf_get_fmpz(fmpq_numref(u->entries + i), arb_midref(y + i), ARF_RND_NEAR);
        }
    }
    sbp_row_trim(u);
    arf_clear(largest);
    _arb_vec_clear(y, a->size);
    return sbp_band_is_negative_on(a, u);
}

sbp_sign sbp_enclose_sign(sbp_row *witness, const sbp_band *a, slong precision)
{
    sbp_float_ldl f;
    sbp_row unwanted = {0};
    sbp_sign sign = SBP_SIGN_UNKNOWN;
    sbp_float_ldl_init(&f, a, NULL, precision);
    /* For a sign alone, δ need only outweigh the round-off. */
    if (prove_definite(&f, a, -3 * precision / 4)) {
        sign = SBP_SIGN_DEFINITE;
    } else if (find_negative_direction(witness != NULL ? witness : &unwanted, &f, a)) {
        sign = SBP_SIGN_INDEFINITE;
    }
    sbp_float_ldl_clear(&f);
    sbp_row_clear(&unwanted);
    return sign;
}

static void dot(arb_t result, const sbp_row *row, arb_srcptr y, slong precision)
{
    arb_t entry;
    arb_init(entry);
    arb_zero(result);
    for (slong j = 0; j < row->length; j++) {
        arb_set_fmpq(entry, row->entries + j, precision);
        arb_addmul(result, entry, y + row->start + j, precision);
    }
    arb_clear(entry);
}

/* y ≈ A⁻¹ b with the residual r = b - A y, and a bound on the square root of r A⁻¹ rᵀ. */
typedef struct {
    const sbp_row *b;
    arb_ptr y, r;
    mag_t error;
} solution;

static void solution_init(solution *s, const sbp_float_ldl *f, const sbp_band *a, const sbp_row *b)
{
    *s = (solution){.b = b, .y = _arb_vec_init(a->size), .r = _arb_vec_init(a->size)};
    arb_t entry;
    mag_t term;
    mag_t diagonal;
    mag_init(s->error);
    arb_init(entry);
    mag_init(term);
    mag_init(diagonal);
    for (slong i = 0; i < a->size; i++) {
        arb_set_fmpq(s->r + i, sbp_row_get(b, i), f->precision);
        arf_set(arb_midref(s->y + i), arb_midref(s->r + i));
    }
    sbp_float_ldl_solve(s->y, f);
    for (slong i = 0; i < a->size; i++) {
        dot(entry, a->rows + i, s->y, f->precision);
        arb_sub(s->r + i, s->r + i, entry, f->precision);
        arb_set_fmpq(entry, sbp_band_get(a, i, i), MAG_BITS);
        arb_get_mag_lower(diagonal, entry);
        arb_get_mag(term, s->r + i);
        mag_mul(term, term, term);
        mag_div(term, term, diagonal);
        mag_add(s->error, s->error, term);
    }
    mag_mul_2exp_si(s->error, s->error, 1 - log_delta(f));
    mag_sqrt(s->error, s->error);
    mag_clear(diagonal);
    mag_clear(term);
    arb_clear(entry);
}

static void solution_clear(solution *s, slong size)
{
    mag_clear(s->error);
    _arb_vec_clear(s->r, size);
    _arb_vec_clear(s->y, size);
}

/* a A⁻¹ b = a·y_b + y_a·r_b + r_a A⁻¹ r_b, and Cauchy-Schwarz bounds the last term. */
static void enclose_form(sbp_real *value, const sbp_float_ldl *f, const solution *left,
                         const solution *right)
{
    arb_t ball;
    mag_t error;
    arb_init(ball);
    mag_init(error);
    dot(ball, left->b, right->y, f->precision);
    arb_dot(ball, ball, 0, left->y, 1, right->r, 1, f->size, f->precision);
    mag_mul(error, left->error, right->error);
    arb_add_error_mag(ball, error);
    sbp_real_set_arb(value, ball);
    mag_clear(error);
    arb_clear(ball);
}

bool sbp_enclose_inverse_forms(sbp_real *aa, sbp_real *ab, sbp_real *bb, const sbp_band *matrix,
                               const sbp_row *a, const sbp_row *b, slong precision)
{
    sbp_float_ldl f;
    sbp_float_ldl_init(&f, matrix, NULL, precision);
    const bool definite = prove_definite(&f, matrix, log_delta(&f));
    if (definite) {
        solution for_a;
        solution for_b;
        solution_init(&for_a, &f, matrix, a);
        solution_init(&for_b, &f, matrix, b);
        enclose_form(aa, &f, &for_a, &for_a);
        enclose_form(ab, &f, &for_a, &for_b);
        enclose_form(bb, &f, &for_b, &for_b);
        solution_clear(&for_b, f.size);
        solution_clear(&for_a, f.size);
    }
    sbp_float_ldl_clear(&f);
    return definite;
}

sbp_sign sbp_band_sign(sbp_row *witness, const sbp_band *a)
{
    enum { SMALL = 8, LARGE = 200, PRECISION = 128 };
    /* On a small matrix, elimination gives the witness that is easier to check by hand. */
    const bool enclose = a->size > SMALL || witness == NULL;
    sbp_sign sign = enclose ? sbp_enclose_sign(witness, a, PRECISION) : SBP_SIGN_UNKNOWN;
    if (sign == SBP_SIGN_UNKNOWN && a->size > LARGE) {
        sign = sbp_enclose_sign(witness, a, 4 * PRECISION);
    }
    if (sign == SBP_SIGN_UNKNOWN) {
        sbp_ldl ldl;
        sbp_ldl_init(&ldl, a);
        sign = ldl.sign;
        if (witness != NULL && (sign == SBP_SIGN_SINGULAR || sign == SBP_SIGN_INDEFINITE)) {
            sbp_ldl_witness(witness, &ldl);
        }
        sbp_ldl_clear(&ldl);
    }
    return sign;
}
