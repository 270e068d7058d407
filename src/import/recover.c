#include "import/sample.h"

#include "exact/decimal.h"
#include "mend/fraction.h"
#include "operator/compress.h"

/* target becomes left · source, with the errors that the product has. */
static void multiply(sbp_measured *target, const sbp_measured *left, const sbp_measured *source)
{
    sbp_band product = {0};
    fmpq_t height;
    fmpq_init(height);
    sbp_band_mul(&product, &left->a, &source->a);
    sbp_band_height(height, &left->a);
    fmpq_mul(&target->absolute, &source->absolute, height);
    sbp_band_height(height, &source->a);
    fmpq_addmul(&target->absolute, &left->absolute, height);
    fmpq_add(&target->relative, &source->relative, &left->relative);
    target->digits = FLINT_MAX(left->digits, source->digits);
    sbp_band_move(&target->a, &product);
    fmpq_clear(height);
}

static bool is_square_of_d1(const sbp_sample *s)
{
    const sbp_measured *D2 = s->inputs + SBP_INPUT_D2;
    sbp_measured square = {.relative = {0, 1}, .absolute = {0, 1}};
    multiply(&square, s->inputs + SBP_INPUT_D1, s->inputs + SBP_INPUT_D1);
    fmpq *error = &square.relative;
    fmpq_add(error, error, &square.absolute);
    fmpq_add(error, error, &D2->relative);
    fmpq_add(error, error, &D2->absolute);
    fmpq_mul_si(error, error, 10);
    bool same = true;
    for (slong i = 0; same && i < s->size; i++) {
        same = sbp_rows_agree(D2->a.rows + i, square.a.rows + i, 0, error);
    }
    sbp_band_clear(&square.a);
    fmpq_clear(&square.relative);
    fmpq_clear(&square.absolute);
    return same;
}

/* With G = H D2: 1ᵀG = d_r - d_l, and, if M is symmetric, xᵀG + R_r - R_l = b d_r - a d_l. */
static void solve_for_end_rows(sbp_row *left, sbp_row *right, const sbp_row *sums,
                               const sbp_band *G, const sbp_sample *s)
{
    const sbp_row *R = s->inputs[SBP_INPUT_R].a.rows;
    fmpq_t factor;
    fmpq_init(factor);
    sbp_band_combine_rows(left, s->inputs[SBP_INPUT_X].a.rows, G);
    sbp_row_addmul(left, R + 1, sbp_one, 0);
    sbp_row_addmul(left, R, sbp_minus_one, 0);
    fmpq_neg(factor, s->ends + 1);
    sbp_row_addmul(left, sums, factor, 0);
    fmpq_add(factor, factor, s->ends);
    fmpq_div(factor, sbp_minus_one, factor);
    sbp_row_scale(left, factor);
    sbp_row_set(right, left);
    sbp_row_addmul(right, sums, sbp_one, 0);
    fmpq_clear(factor);
}

/* Whether the sums d_r - d_l vanish in the middle, so that the two rows do not overlap. */
static bool are_apart(const sbp_row *sums, const sbp_measured *G, const sbp_sample *s)
{
    fmpq *t = _fmpq_vec_init(2);
    sbp_row_magnitude(t, sums);
    fmpq_mul(t, t, &G->relative);
    fmpq_add(t, t, &G->absolute);
    fmpq_mul_si(t, t, 8);
    sbp_raise_to(t + 1, sbp_row_get(sums, s->size / 2));
    sbp_raise_to(t + 1, sbp_row_get(sums, (s->size - 1) / 2));
    const bool apart = fmpq_cmp(t + 1, t) <= 0;
    _fmpq_vec_clear(t, 2);
    return apart;
}

/* Returns what it took for granted. */
static const char *derive_db(sbp_sample *s)
{
    const slong n = s->size;
    sbp_measured *Db = s->inputs + SBP_INPUT_DB;
    sbp_band G = {0};
    sbp_row sums = {0};
    multiply(Db, s->inputs + SBP_INPUT_H, s->inputs + SBP_INPUT_D2);
    sbp_band_move(&G, &Db->a);
    sbp_band_zero(&Db->a, n);
    sbp_row_reserve(&sums, 0, n);
    for (slong i = 0; i < n; i++) {
        sbp_row_addmul(&sums, G.rows + i, sbp_one, 0);
    }
    const bool apart = s->has_interior && are_apart(&sums, Db, s);
    for (slong j = 0; apart && j < n; j++) {
        fmpq_mul_si(sbp_band_slot(&Db->a, 2 * j < n ? 0 : n - 1, j), sums.entries + j,
                    2 * j < n ? -1 : 1);
    }
    if (!apart) {
        solve_for_end_rows(Db->a.rows, Db->a.rows + n - 1, &sums, &G, s);
    }
    fmpq_mul_si(&Db->relative, &Db->relative, 4);
    fmpq_mul_si(&Db->absolute, &Db->absolute, 4);
    sbp_band_trim(&Db->a);
    s->db_is_end_rows = true;
    sbp_row_clear(&sums);
    sbp_band_clear(&G);
    return apart ? "1ᵀM = 0" : "M to be symmetric";
}

void sbp_sample_complete(sbp_sample *s, sbp_buffer *remarks)
{
    if (!sbp_sample_has(s, SBP_INPUT_D2)) {
        sbp_buffer_puts(remarks, "there is no D2, so the stencil is wide: D2 = D1 Λ D1\n");
    } else if (!sbp_sample_has(s, SBP_INPUT_DB) && is_square_of_d1(s)) {
        sbp_band_clear(&s->inputs[SBP_INPUT_D2].a);
        sbp_buffer_puts(remarks, "D2 is D1 D1, so the stencil is wide, with Db = D1\n");
    } else if (!sbp_sample_has(s, SBP_INPUT_DB)) {
        sbp_buffer_printf(remarks,
                          "Db was derived from H D2, taking %s. That fixes the derivative at each "
                          "end, and leaves open the other rows of Db, on which no penalty depends; "
                          "a wrong entry of D2 will show in Db too\n",
                          derive_db(s));
    }
}

/* Returns whether the entry is now exact: a simple fraction, or a decimal too short to be rounded.
 */
static bool recover_entry(fmpq_t entry, const fmpq_t error, slong digits)
{
    if (fmpq_is_zero(entry) || fmpq_is_zero(error) || sbp_recover_fraction(entry, error)) {
        return true;
    }
    fmpq_t shorter;
    fmpq_init(shorter);
    fmpq_mul_si(shorter, error, 1000);
    sbp_round_up_to_power_of_ten(shorter, shorter);
    fmpq_div(shorter, entry, shorter);
    bool is_short = fmpz_is_one(fmpq_denref(shorter)) != 0;
    sbp_round_decimal(shorter, entry, 2, SBP_ROUND_NEAREST);
    is_short = is_short || fmpq_equal(shorter, entry);
    fmpq_abs(shorter, entry);
    if (fmpq_cmp(shorter, error) <= 0) {
        fmpq_zero(entry);
    }
    sbp_round_decimal(entry, entry, digits + 1, SBP_ROUND_NEAREST);
    fmpq_clear(shorter);
    return is_short || fmpq_is_zero(entry);
}

static slong recover(sbp_measured *m, slong slack)
{
    fmpq_t error;
    fmpq_init(error);
    slong rounded = 0;
    for (slong i = 0; i < m->a.size; i++) {
        sbp_row *row = m->a.rows + i;
        sbp_measured_error(error, m, i);
        fmpq_mul_si(error, error, sbp_measured_is_coarse(m) ? FLINT_MIN(slack, 1) : slack);
        for (slong j = 0; j < row->length; j++) {
            rounded += !recover_entry(row->entries + j, error, m->digits);
        }
    }
    sbp_band_trim(&m->a);
    if (rounded == 0) {
        fmpq_zero(&m->relative);
        fmpq_zero(&m->absolute);
    }
    fmpq_clear(error);
    return rounded;
}

/* D2 becomes M = R_rᵀ d_r - R_lᵀ d_l - H D2, once the rounding in H D2 is judged. */
static void turn_to_m(sbp_sample *s)
{
    sbp_row flux[2] = {{0}};
    sbp_sample_get_flux(flux, s, SBP_LEFT);
    sbp_sample_get_flux(flux + 1, s, SBP_RIGHT);
    sbp_subtract_from_boundary_terms(&s->inputs[SBP_INPUT_D2].a, s->inputs[SBP_INPUT_R].a.rows,
                                     flux);
    sbp_row_clear(flux);
    sbp_row_clear(flux + 1);
}

slong sbp_sample_recover(sbp_sample *s, bool weighted, slong slack)
{
    sbp_measured *inputs = s->inputs;
    fmpq_t error;
    fmpq_init(error);
    sbp_measured_error(error, inputs + SBP_INPUT_X, 0);
    fmpq_mul_si(error, error, 8 * slack);
    slong rounded = 0;
    for (int side = 0; side < 2; side++) {
        rounded += !recover_entry(s->ends + side, error, inputs[SBP_INPUT_X].digits);
    }
    for (int k = 0; k < SBP_INPUT_COUNT; k++) {
        const bool derivative = k == SBP_INPUT_D1 || k == SBP_INPUT_D2;
        if (weighted && derivative && sbp_sample_has(s, (sbp_input)k)) {
            multiply(inputs + k, inputs + SBP_INPUT_H, inputs + k);
        }
        rounded += recover(inputs + k, slack);
    }
    if (weighted && sbp_sample_has(s, SBP_INPUT_D2)) {
        turn_to_m(s);
    }
    s->weighted = weighted;
    fmpq_clear(error);
    return rounded;
}
