/* A - δ diag(A) ≈ Uᵀ D U in floating point, U unit upper triangular. If D > 0 and the residual
 * E = A - (δ/2) diag(A) - Uᵀ D U is diagonally dominant after scaling, then A ⪰ (δ/2) diag(A). */
#include "exact/enclosure.h"

#include "support/buffer.h"

#include <math.h>

/* Row i holds the columns [i, i + offset[i + 1] - offset[i]): D_i, then the rest of U's row. */
typedef struct {
    slong size, precision;
    slong *offset;
    arf_struct *entries;
} factorization;

static slong width(const factorization *f, slong i)
{
    return f->offset[i + 1] - f->offset[i];
}

static arf_struct *row_of(const factorization *f, slong i)
{
    return f->entries + f->offset[i];
}

static void factorization_init(factorization *f, const sbp_band *a, slong precision)
{
    *f = (factorization){a->size, precision, sbp_allocate(a->size + 1, sizeof(slong)), NULL};
    for (slong i = 0, end = 0; i < a->size; i++) {
        end = FLINT_MAX(end, FLINT_MAX(i + 1, sbp_row_end(a->rows + i)));
        f->offset[i + 1] = f->offset[i] + end - i;
    }
    f->entries = sbp_allocate(f->offset[a->size], sizeof(arf_struct));
    for (slong k = 0; k < f->offset[a->size]; k++) {
        arf_init(f->entries + k);
    }
}

static void factorization_clear(factorization *f)
{
    for (slong k = 0; k < f->offset[f->size]; k++) {
        arf_clear(f->entries + k);
    }
    flint_free(f->entries);
    flint_free(f->offset);
}

static slong log_delta(const factorization *f)
{
    return -f->precision / 2;
}

/* Factors A + side · δ diag(A) + shift · I. Returns the first pivot that is not positive, or the
 * size if there is none. */
static slong factor(factorization *f, const sbp_band *a, int side, const arf_t shift)
{
    const slong precision = f->precision;
    arf_t t;
    arf_init(t);
    for (slong i = 0; i < f->size; i++) {
        arf_struct *row = row_of(f, i);
        for (slong k = 0; k < width(f, i); k++) {
            arf_set_fmpq(row + k, sbp_band_get(a, i, i + k), precision, ARF_RND_DOWN);
        }
        arf_mul_2exp_si(t, row, log_delta(f));
        arf_addmul_si(row, t, side, precision, ARF_RND_DOWN);
        if (shift != NULL) {
            arf_add(row, row, shift, precision, ARF_RND_DOWN);
        }
    }
    slong i = 0;
    for (; i < f->size && arf_sgn(row_of(f, i)) > 0; i++) {
        arf_struct *row = row_of(f, i);
        for (slong k = 1; k < width(f, i); k++) {
            arf_div(t, row + k, row, precision, ARF_RND_DOWN);
            for (slong l = k; l < width(f, i) && !arf_is_zero(t); l++) {
                arf_submul(row_of(f, i + k) + (l - k), t, row + l, precision, ARF_RND_DOWN);
            }
            arf_swap(row + k, t);
        }
    }
    arf_clear(t);
    return i;
}

/* Row i of E, from column i on. `first` is the first row of U that reaches column i. */
static void residual_row(arb_ptr residual, const factorization *f, const sbp_band *a, slong i,
                         slong first)
{
    const slong precision = f->precision;
    arb_t t;
    arb_init(t);
    for (slong k = 0; k < width(f, i); k++) {
        arb_set_fmpq(residual + k, sbp_band_get(a, i, i + k), precision);
    }
    arb_mul_2exp_si(t, residual, log_delta(f) - 1);
    arb_sub(residual, residual, t, precision);
    for (slong m = first; m <= i; m++) {
        const arf_struct *row = row_of(f, m);
        arb_set_arf(t, row);
        if (m == i) {
            arb_sub(residual, residual, t, precision);
        } else {
            arb_mul_arf(t, t, row + (i - m), precision);
        }
        for (slong k = FLINT_MAX(i - m, 1); k < width(f, m) && !arb_is_zero(t); k++) {
            arb_submul_arf(residual + (m + k - i), t, row + k, precision);
        }
    }
    arb_clear(t);
}

/* Any positive scaling is sound; this one makes the diagonal about 1. */
static slong log_scale(const sbp_band *a, slong i)
{
    const fmpq *entry = sbp_band_get(a, i, i);
    return ((slong)fmpz_bits(fmpq_numref(entry)) - (slong)fmpz_bits(fmpq_denref(entry))) / 2;
}

static bool residual_is_dominant(const factorization *f, const sbp_band *a)
{
    slong widest = 1;
    for (slong i = 0; i < f->size; i++) {
        widest = FLINT_MAX(widest, width(f, i));
    }
    arb_ptr residual = _arb_vec_init(widest);
    mag_ptr others = _mag_vec_init(f->size);
    mag_t bound;
    mag_init(bound);
    bool dominant = true;
    for (slong i = 0, first = 0; dominant && i < f->size; i++) {
        while (first + width(f, first) <= i) {
            first++;
        }
        residual_row(residual, f, a, i, first);
        for (slong k = 1; k < width(f, i); k++) {
            arb_get_mag(bound, residual + k);
            mag_mul_2exp_si(bound, bound, -log_scale(a, i) - log_scale(a, i + k));
            mag_add(others + i, others + i, bound);
            mag_add(others + i + k, others + i + k, bound);
        }
        arb_get_mag_lower(bound, residual);
        mag_mul_2exp_si(bound, bound, -2 * log_scale(a, i));
        dominant = arb_is_positive(residual) && mag_cmp(bound, others + i) >= 0;
    }
    mag_clear(bound);
    _mag_vec_clear(others, f->size);
    _arb_vec_clear(residual, widest);
    return dominant;
}

static bool prove_definite(factorization *f, const sbp_band *a)
{
    return factor(f, a, -1, NULL) == a->size && residual_is_dominant(f, a);
}

/* Solves U y = y in the midpoints of y, for the unknowns before `end`. */
static void substitute_back(arb_ptr y, const factorization *f, slong end)
{
    for (slong i = end - 1; i >= 0; i--) {
        for (slong k = 1; k < width(f, i); k++) {
            arf_submul(arb_midref(y + i), row_of(f, i) + k, arb_midref(y + i + k), f->precision,
                       ARF_RND_DOWN);
        }
    }
}

static void solve(arb_ptr y, const factorization *f)
{
    for (slong i = 0; i < f->size; i++) {
        for (slong k = 1; k < width(f, i); k++) {
            arf_submul(arb_midref(y + i + k), row_of(f, i) + k, arb_midref(y + i), f->precision,
                       ARF_RND_DOWN);
        }
        arf_div(arb_midref(y + i), arb_midref(y + i), row_of(f, i), f->precision, ARF_RND_DOWN);
    }
    substitute_back(y, f, f->size);
}

static void largest_entry(arf_t largest, arb_srcptr y, slong size)
{
    arf_zero(largest);
    for (slong i = 0; i < size; i++) {
        if (arf_cmpabs(arb_midref(y + i), largest) > 0) {
            arf_set(largest, arb_midref(y + i));
        }
    }
}

static bool find_negative_direction(sbp_row *u, factorization *f, const sbp_band *a)
{
    const slong stop = factor(f, a, 1, NULL);
    if (stop == a->size) {
        return false;
    }
    arb_ptr y = _arb_vec_init(a->size);
    arb_one(y + stop);
    substitute_back(y, f, stop);
    arf_t largest;
    arf_init(largest);
    largest_entry(largest, y, stop + 1);
    const slong shift = f->precision / 2 + 16 - arf_abs_bound_lt_2exp_si(largest);
    sbp_row_clear(u);
    sbp_row_reserve(u, 0, stop + 1);
    for (slong i = 0; i <= stop; i++) {
        arb_mul_2exp_si(y + i, y + i, shift);
        if (arf_cmpabs_2exp_si(arb_midref(y + i), 0) >= 0) {
            arf_get_fmpz(fmpq_numref(u->entries + i), arb_midref(y + i), ARF_RND_NEAR);
        }
    }
    sbp_row_trim(u);
    fmpq_t value;
    fmpq_init(value);
    sbp_band_quadratic_form(value, a, u);
    const bool negative = fmpq_sgn(value) < 0;
    fmpq_clear(value);
    arf_clear(largest);
    _arb_vec_clear(y, a->size);
    return negative;
}

sbp_sign sbp_enclose_sign(sbp_row *witness, const sbp_band *a, slong precision)
{
    factorization f;
    sbp_row unwanted = {0};
    sbp_sign sign = SBP_SIGN_UNKNOWN;
    factorization_init(&f, a, precision);
    if (prove_definite(&f, a)) {
        sign = SBP_SIGN_DEFINITE;
    } else if (find_negative_direction(witness != NULL ? witness : &unwanted, &f, a)) {
        sign = SBP_SIGN_INDEFINITE;
    }
    factorization_clear(&f);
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
static void solve_with_residual(arb_ptr y, arb_ptr r, mag_t error, const factorization *f,
                                const sbp_band *a, const sbp_row *b)
{
    arb_t t;
    mag_t term;
    mag_t diagonal;
    arb_init(t);
    mag_init(term);
    mag_init(diagonal);
    for (slong i = 0; i < a->size; i++) {
        arb_set_fmpq(r + i, sbp_row_get(b, i), f->precision);
        arf_set(arb_midref(y + i), arb_midref(r + i));
    }
    solve(y, f);
    for (slong i = 0; i < a->size; i++) {
        dot(t, a->rows + i, y, f->precision);
        arb_sub(r + i, r + i, t, f->precision);
        arb_set_fmpq(t, sbp_band_get(a, i, i), MAG_BITS);
        arb_get_mag_lower(diagonal, t);
        arb_get_mag(term, r + i);
        mag_mul(term, term, term);
        mag_div(term, term, diagonal);
        mag_add(error, error, term);
    }
    mag_mul_2exp_si(error, error, 1 - log_delta(f));
    mag_sqrt(error, error);
    mag_clear(diagonal);
    mag_clear(term);
    arb_clear(t);
}

bool sbp_enclose_inverse_forms(arb_ptr values, const sbp_band *matrix, const sbp_row *a,
                               const sbp_row *b, slong precision)
{
    const slong size = matrix->size;
    factorization f;
    factorization_init(&f, matrix, precision);
    const bool definite = prove_definite(&f, matrix);
    if (definite) {
        const sbp_row *sides[2] = {a, b};
        arb_ptr y = _arb_vec_init(2 * size);
        arb_ptr r = _arb_vec_init(2 * size);
        mag_ptr error = _mag_vec_init(3);
        for (slong k = 0; k < 2; k++) {
            solve_with_residual(y + k * size, r + k * size, error + k, &f, matrix, sides[k]);
        }
        /* a A⁻¹ b = a·y_b + y_a·r_b + r_a A⁻¹ r_b, and Cauchy-Schwarz bounds the last term. */
        for (slong k = 0; k < 3; k++) {
            const slong left = k / 2;
            const slong right = (k + 1) / 2;
            dot(values + k, sides[left], y + right * size, precision);
            arb_dot(values + k, values + k, 0, y + left * size, 1, r + right * size, 1, size,
                    precision);
            mag_mul(error + 2, error + left, error + right);
            arb_add_error_mag(values + k, error + 2);
        }
        _mag_vec_clear(error, 3);
        _arb_vec_clear(r, 2 * size);
        _arb_vec_clear(y, 2 * size);
    }
    factorization_clear(&f);
    return definite;
}

/* Leaves `f` the factorization of A + shift · I, for a shift just large enough. */
static void factor_barely_definite(factorization *f, const sbp_band *a)
{
    enum { HALVINGS = 100, BISECTIONS = 10 };
    fmpq_t height;
    arf_t shift;
    arf_t step;
    fmpq_init(height);
    arf_init(shift);
    arf_init(step);
    sbp_band_height(height, a);
    fmpq_mul_si(height, height, 2 * a->size);
    arf_set_fmpq(shift, height, f->precision, ARF_RND_UP);
    arf_mul_2exp_si(step, shift, -1);
    for (int k = 0, misses = 0; k < HALVINGS && misses < BISECTIONS; k++) {
        arf_sub(shift, shift, step, f->precision, ARF_RND_UP);
        if (factor(f, a, 0, shift) < a->size) {
            arf_add(shift, shift, step, f->precision, ARF_RND_UP);
            misses++;
        }
        arf_mul_2exp_si(step, step, -1);
    }
    factor(f, a, 0, shift);
    arf_clear(step);
    arf_clear(shift);
    fmpq_clear(height);
}

void sbp_estimate_lowest_mode(double *mode, const sbp_band *a)
{
    enum { ITERATIONS = 6, PRECISION = 128 };
    factorization f;
    factorization_init(&f, a, PRECISION);
    factor_barely_definite(&f, a);
    arb_ptr y = _arb_vec_init(a->size);
    for (slong i = 0; i < a->size; i++) {
        arb_set_d(y + i, sin((double)(i * i + 1)));
    }
    for (int k = 0; k < ITERATIONS; k++) {
        solve(y, &f);
    }
    arf_t largest;
    arf_init(largest);
    largest_entry(largest, y, a->size);
    for (slong i = 0; i < a->size; i++) {
        arf_div(arb_midref(y + i), arb_midref(y + i), largest, PRECISION, ARF_RND_DOWN);
        mode[i] = arb_is_finite(y + i) ? arf_get_d(arb_midref(y + i), ARF_RND_NEAR) : 0;
    }
    arf_clear(largest);
    _arb_vec_clear(y, a->size);
    factorization_clear(&f);
}

sbp_sign sbp_band_sign(sbp_row *witness, const sbp_band *a)
{
    enum { SMALL = 8, LARGE = 200, PRECISION = 128 };
    sbp_sign sign = a->size > SMALL ? sbp_enclose_sign(witness, a, PRECISION) : SBP_SIGN_UNKNOWN;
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
