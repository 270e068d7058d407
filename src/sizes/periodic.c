#include "sizes/periodic.h"

#include "sizes/direct.h"
#include "sizes/floor.h"
#include "sizes/symbol.h"
#include "support/buffer.h"
#include "support/limits.h"

enum { PRECISION = 128, MOST_PRECISION = 1 << 17 };

typedef struct {
    sbp_row row;
    /* The orders of the roots of unity at which it vanishes. */
    slong *orders, order_count;
    /* It changes its sign only within these fractions of 2π; the count is -1 if that is unknown. */
    arb_ptr crossings;
    slong crossing_count;
    bool
        by_modes; /* it is for one size, where each eigenvalue is looked at, and has no crossings */
} symbol;

static void find_roots_of_unity(symbol *t, const fmpz_poly_t polynomial)
{
    fmpz_poly_factor_t parts;
    fmpz_poly_factor_init(parts);
    fmpz_poly_factor(parts, polynomial);
    for (slong k = 0; k < parts->num; k++) {
        const slong order = (slong)fmpz_poly_is_cyclotomic(parts->p + k);
        if (order > 0) {
            t->orders[t->order_count++] = order;
        }
    }
    fmpz_poly_factor_clear(parts);
}

static void get_stencil(sbp_row *row, const sbp_band *a)
{
    const slong middle = a->size / 2;
    for (slong k = 0; k <= middle; k++) {
        /* Opposite the diagonal, the two ends of a stencil add up. */
        fmpq_div_2exp(sbp_row_slot(row, k), sbp_band_get(a, middle, middle - k), 2 * k == a->size);
    }
    sbp_row_trim(row);
}

/* Those of the n-th roots of unity at which the symbol vanishes, without factoring it. */
static void find_null_modes(symbol *t, slong n)
{
    const slong radius = sbp_row_end(&t->row) - 1;
    fmpq_poly_t polynomial, cyclotomic, rest;
    fmpz_poly_t whole;
    fmpq_poly_init(polynomial);
    fmpq_poly_init(cyclotomic);
    fmpq_poly_init(rest);
    fmpz_poly_init(whole);
    for (slong k = -radius; k <= radius; k++) {
        fmpq_poly_set_coeff_fmpq(polynomial, radius + k, sbp_row_get(&t->row, FLINT_ABS(k)));
    }
    t->orders = sbp_allocate(n, sizeof *t->orders);
    for (slong order = 1; order <= n; order++) {
        if (n % order == 0) {
            fmpz_poly_cyclotomic(whole, (ulong)order);
            fmpq_poly_set_fmpz_poly(cyclotomic, whole);
            fmpq_poly_rem(rest, polynomial, cyclotomic);
            t->orders[t->order_count] = order;
            t->order_count += fmpq_poly_is_zero(rest) != 0;
        }
    }
    fmpz_poly_clear(whole);
    fmpq_poly_clear(rest);
    fmpq_poly_clear(cyclotomic);
    fmpq_poly_clear(polynomial);
}

static void symbol_init(symbol *t, const sbp_band *a, const sbp_question *question)
{
    *t = (symbol){0};
    get_stencil(&t->row, a);
    t->crossings = _arb_vec_init(2 * sbp_symbol_width(&t->row));
    /* A stencil that goes all round has as many roots as eigenvalues, and those cost far less. */
    t->by_modes = question->first == a->size && question->last == a->size &&
                  2 * sbp_row_end(&t->row) >= a->size;
    if (t->by_modes) {
        find_null_modes(t, a->size);
        return;
    }
    fmpz_poly_t square;
    fmpz_poly_t rest;
    fmpz_poly_init(square);
    fmpz_poly_init(rest);
    sbp_symbol_split_square(square, rest, &t->row);
    t->orders = sbp_allocate(2 * sbp_symbol_width(&t->row), sizeof *t->orders);
    find_roots_of_unity(t, square);
    find_roots_of_unity(t, rest);
    t->crossing_count = sbp_enclose_circle_roots(t->crossings, rest);
    fmpz_poly_clear(rest);
    fmpz_poly_clear(square);
}

static void symbol_clear(symbol *t)
{
    _arb_vec_clear(t->crossings, 2 * sbp_symbol_width(&t->row));
    flint_free(t->orders);
    sbp_row_clear(&t->row);
}

/* cos(2π j/n). */
static void get_cosine(arb_t cosine, slong j, slong n, slong precision)
{
    fmpq_t angle;
    fmpq_init(angle);
    fmpq_set_si(angle, 2 * (j % n), (ulong)n);
    arb_cos_pi_fmpq(cosine, angle, precision);
    fmpq_clear(angle);
}

/* Clenshaw's sum of t_0 + 2 Σ t_k cos kθ, at θ = 2π j/n. */
static void evaluate(arb_t value, const sbp_row *row, slong j, slong n, slong precision)
{
    arb_t twice_cosine;
    arb_t previous;
    arb_t term;
    arb_init(twice_cosine);
    arb_init(previous);
    arb_init(term);
    get_cosine(twice_cosine, j, n, precision);
    arb_mul_2exp_si(twice_cosine, twice_cosine, 1);
    arb_zero(value);
    for (slong k = sbp_row_end(row) - 1; k >= 0; k--) {
        arb_set_fmpq(term, sbp_row_get(row, k), precision);
        arb_addmul(term, value, twice_cosine, precision);
        arb_submul_si(term, previous, k == 0 ? 2 : 1, precision);
        arb_swap(previous, value);
        arb_swap(value, term);
    }
    arb_clear(term);
    arb_clear(previous);
    arb_clear(twice_cosine);
}

/* The sign of the eigenvalue t(2π j/n). */
static sbp_sign mode_sign(const symbol *t, slong j, slong n)
{
    const slong order = n / (slong)n_gcd((ulong)n, (ulong)j);
    for (slong k = 0; k < t->order_count; k++) {
        if (t->orders[k] == order) {
            return SBP_SIGN_SINGULAR;
        }
    }
    arb_t value;
    arb_init(value);
    for (slong bits = PRECISION; arb_contains_zero(value) && bits <= MOST_PRECISION; bits *= 4) {
        evaluate(value, &t->row, j, n, bits);
    }
    const sbp_sign sign = arb_is_positive(value)   ? SBP_SIGN_DEFINITE
                          : arb_is_negative(value) ? SBP_SIGN_INDEFINITE
                                                   : SBP_SIGN_UNKNOWN;
    arb_clear(value);
    return sign;
}

/* Goes from the mode j in one direction to the first eigenvalue that is not zero. */
static sbp_sign next_sign(slong *mode, const symbol *t, slong j, int direction, slong n)
{
    sbp_sign sign = SBP_SIGN_SINGULAR;
    for (; sign == SBP_SIGN_SINGULAR && j >= 0 && 2 * j <= n; j += direction) {
        sign = mode_sign(t, j, n);
        *mode = j;
    }
    return sign;
}

/* Between two crossings the sign is one, so the modes next to them tell all. */
static sbp_sign find_negative_mode(slong *mode, const symbol *t, slong n)
{
    sbp_sign sign = next_sign(mode, t, n / 2, -1, n);
    for (slong j = n / 2; t->by_modes && j >= 0 && sbp_sign_is_semidefinite(sign); j--) {
        sign = next_sign(mode, t, j, -1, n);
    }
    arb_t place;
    arb_init(place);
    for (slong k = 0; k < t->crossing_count && sbp_sign_is_semidefinite(sign); k++) {
        arb_mul_si(place, t->crossings + k, n, PRECISION);
        const slong nearest = FLINT_MIN(n / 2, arf_get_si(arb_midref(place), ARF_RND_NEAR));
        sign = mag_cmp_2exp_si(arb_radref(place), -2) < 0 ? SBP_SIGN_SINGULAR : SBP_SIGN_UNKNOWN;
        for (int side = -1; side <= 1 && sbp_sign_is_semidefinite(sign); side++) {
            sign = next_sign(mode, t, nearest + side, side < 0 ? -1 : 1, n);
        }
    }
    arb_clear(place);
    return sign;
}

static void circulant_form(fmpq_t value, const sbp_row *row, const sbp_row *u, slong n)
{
    fmpq_t correlation;
    fmpq_init(correlation);
    fmpq_zero(value);
    for (slong k = 0; k < sbp_row_end(row); k++) {
        fmpq_zero(correlation);
        for (slong i = 0; i < n; i++) {
            fmpz_addmul(fmpq_numref(correlation), fmpq_numref(sbp_row_get(u, i)),
                        fmpq_numref(sbp_row_get(u, (i + k) % n)));
        }
        fmpq_mul_2exp(correlation, correlation, k > 0);
        fmpq_addmul(value, correlation, sbp_row_get(row, k));
    }
    fmpq_clear(correlation);
}

/* Rounds a multiple of the eigenvector cos(2π i j/n) to integers, as small as will do. */
static bool round_mode(sbp_decision *decision, const symbol *t, slong j, slong n)
{
    enum { MOST_STORED_BITS = 1 << 28 };
    sbp_row *u = &decision->witness;
    arb_t entry;
    arb_init(entry);
    sbp_row_reserve(u, 0, n);
    fmpq_zero(&decision->value);
    for (slong bits = 0;
         fmpq_sgn(&decision->value) >= 0 && bits <= MOST_PRECISION && bits * n <= MOST_STORED_BITS;
         bits += 1 + bits / 2) {
        for (slong i = 0; i < n; i++) {
            get_cosine(entry, i * j, n, bits + FLINT_BITS);
            arb_mul_2exp_si(entry, entry, bits);
            arf_get_fmpz(fmpq_numref(u->entries + i), arb_midref(entry), ARF_RND_NEAR);
        }
        circulant_form(&decision->value, &t->row, u, n);
    }
    sbp_row_trim(u);
    arb_clear(entry);
    return fmpq_sgn(&decision->value) < 0;
}

/* Makes the answer that of the first size up to `last` with a negative eigenvalue, if any. */
static void find_indefinite_size(sbp_decision *decision, const symbol *t, slong first, slong last)
{
    enum { MOST_TERMS = 3000000, TERMS_PER_COSINE = 8 };
    const slong terms = (1 + 3 * t->crossing_count) * (sbp_row_end(&t->row) + TERMS_PER_COSINE);
    /* t_0 is the mean of the symbol. */
    if (!t->by_modes && t->crossing_count == 0 && fmpq_sgn(sbp_row_get(&t->row, 0)) >= 0) {
        return;
    }
    for (slong n = first, mode = 0; decision->answer == SBP_HOLDS && n <= last; n++) {
        decision->nodes = n;
        decision->sign = t->crossing_count >= 0 && (n - first) * terms < MOST_TERMS
                             ? find_negative_mode(&mode, t, n)
                             : SBP_SIGN_UNKNOWN;
        if (decision->sign == SBP_SIGN_INDEFINITE) {
            /* Away from the seam, the matrix is Toeplitz. */
            sbp_refute_near_ends(decision, &(const sbp_toeplitz){t->row, .mirrored = true},
                                 n > SBP_LARGEST_DIRECT ? n : 0);
            if (n <= SBP_LARGEST_DIRECT && round_mode(decision, t, mode, n)) {
                decision->answer = SBP_FAILS;
            }
        } else if (decision->sign == SBP_SIGN_UNKNOWN) {
            decision->answer = SBP_OPEN;
        }
    }
}

/* The least size from `first` on with a null vector that counts, and its period; or 0. */
static slong find_singular_size(slong *period, const symbol *t, const sbp_question *question)
{
    const slong least_period = question->null_dimension > 0 ? 2 : 1;
    slong size = 0;
    if (t->row.length == 0) {
        size = *period = FLINT_MAX(question->first, least_period);
    }
    for (slong k = 0; k < t->order_count; k++) {
        const slong order = t->orders[k];
        const slong multiple = (question->first + order - 1) / order * order;
        if (order >= least_period && (size == 0 || multiple < size)) {
            size = multiple;
            *period = order;
        }
    }
    return size <= question->last ? size : 0;
}

/* The coefficients of (zⁿ - 1)/Φ, for the cyclotomic Φ of that order, hold only its modes. */
static void get_null_vector(sbp_row *u, const symbol *t, slong order, slong n)
{
    sbp_row_clear(u);
    if (t->row.length == 0) {
        fmpq_one(sbp_row_slot(u, 0));
        return;
    }
    fmpz_poly_t cyclotomic;
    fmpz_poly_t period;
    fmpz_poly_init(cyclotomic);
    fmpz_poly_init(period);
    fmpz_poly_cyclotomic(cyclotomic, (ulong)order);
    fmpz_poly_set_coeff_si(period, order, 1);
    fmpz_poly_div(period, period, cyclotomic);
    sbp_row_reserve(u, 0, n);
    for (slong i = 0; i < n; i++) {
        fmpz_poly_get_coeff_fmpz(fmpq_numref(u->entries + i), period, i % order);
    }
    sbp_row_make_primitive(u);
    fmpz_poly_clear(period);
    fmpz_poly_clear(cyclotomic);
}

void sbp_decide_periodic(sbp_decision *decision, const sbp_band *a, const sbp_question *question)
{
    symbol t;
    symbol_init(&t, a, question);
    slong period = 0;
    const slong singular =
        question->want == SBP_WANT_DEFINITE ? find_singular_size(&period, &t, question) : 0;
    decision->answer = SBP_HOLDS;
    if (t.row.length > 0) {
        find_indefinite_size(decision, &t, question->first,
                             singular > 0 ? singular : question->last);
    }
    if (decision->answer == SBP_HOLDS && singular > 0) {
        decision->nodes = singular;
        decision->sign = SBP_SIGN_SINGULAR;
        decision->answer = singular <= SBP_MAX_STORED_NODES ? SBP_FAILS : SBP_OPEN;
        if (decision->answer == SBP_FAILS) {
            get_null_vector(&decision->witness, &t, period, singular);
        }
    }
    symbol_clear(&t);
}

void sbp_find_symbol_floor(sbp_evidence *evidence, const sbp_band *a, sbp_want want)
{
    sbp_row stencil = {0};
    fmpz_poly_t factor;
    fmpz_poly_init(factor);
    get_stencil(&stencil, a);
    sbp_symbol_split_square(factor, NULL, &stencil);
    if (want == SBP_WANT_DEFINITE) {
        sbp_factor_at_ends(factor, factor, WORD_MAX, 0);
    }
    sbp_symbol_divide(&stencil, factor);
    sbp_factor_get_inner_part(&evidence->factor, factor);
    if (!sbp_find_floor(&evidence->floor, &stencil, want)) {
        sbp_band_clear(&evidence->floor);
    }
    fmpz_poly_clear(factor);
    sbp_row_clear(&stencil);
}
