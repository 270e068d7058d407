/* The derivative at each end, where the user gave D2 without it. */
#include "search/import/sample.h"

/* The rows of 1ᵀ H D2 = d_r - d_l, split in the middle. Returns false if they overlap there. */
static bool split_column_sums(sbp_measured *Db, const sbp_measured *sums, const sbp_band *D2)
{
    const slong n = D2->size;
    bool apart = true;
    sbp_measured_zero(Db, n);
    for (slong j = 0; j < n; j++) {
        const slong end = 2 * j < n ? 0 : n - 1;
        const fmpq *sum = sbp_band_get(&sums->value, 0, j);
        const fmpq *rounding = sbp_band_get(&sums->rounding, 0, j);
        const bool vanishes = sbp_is_within(sum, sbp_zero, rounding);
        /* An entry that is lost in the rounding may still be there where the end row of D2 is. */
        if (!vanishes || (j >= D2->rows[end].start && j < sbp_row_end(D2->rows + end))) {
            fmpq_mul_si(sbp_band_slot(&Db->value, end, j), sum, end == 0 ? -1 : 1);
            fmpq_set(sbp_band_slot(&Db->rounding, end, j), rounding);
        }
        apart = apart && (vanishes || (j != n / 2 && j != (n - 1) / 2));
    }
    return apart;
}

/* If M is symmetric, (x - b)ᵀ H D2 + R_r - R_l = (b - a) d_l, and likewise for a and d_r. */
static void solve_for_end_rows(sbp_measured *Db, const sbp_measured *weighted, const sbp_sample *s)
{
    const slong n = s->size;
    const sbp_measured *x = s->parts + SBP_PART_NODES;
    sbp_measured distances = {0};
    sbp_measured jump = {0};
    sbp_measured term = {0};
    sbp_measured_zero(&distances, n);
    sbp_measured_zero(&jump, n);
    for (slong i = 0; i < n; i += n - 1) {
        for (slong j = 0; j < n; j++) {
            fmpq_sub(sbp_band_slot(&distances.value, i, j), sbp_sample_node(s, j),
                     s->ends + (i == 0 ? 1 : 0));
        }
        sbp_row_set(distances.rounding.rows + i, x->rounding.rows);
        fmpq_set_si(sbp_band_slot(&jump.value, i, 0), -1, 1);
        fmpq_one(sbp_band_slot(&jump.value, i, n - 1));
    }
    sbp_measured_mul(Db, &distances, weighted);
    sbp_measured_mul(&term, &jump, s->parts + SBP_PART_R);
    sbp_measured_addmul(Db, &term, sbp_one);
    fmpq_t factor;
    fmpq_init(factor);
    fmpq_sub(factor, s->ends + 1, s->ends);
    fmpq_inv(factor, factor);
    sbp_measured_scale(Db, factor, sbp_zero);
    sbp_measured_drop_noise(Db);
    fmpq_clear(factor);
    sbp_measured_clear(&distances);
    sbp_measured_clear(&jump);
    sbp_measured_clear(&term);
}

/* With a right H and D2, a derived row is exact on lines, and on x² if D2 is. */
static bool is_plausible(const sbp_sample *s, const sbp_measured *Db, int side)
{
    const sbp_measured *D2 = s->parts + SBP_PART_D2;
    const fmpq noise = {1, 1000000000};
    const slong last = s->size - 1;
    const bool quadratic = sbp_sample_is_exact(s, D2, 0, s->ends, 2, 2, &noise) ||
                           sbp_sample_is_exact(s, D2, last, s->ends + 1, 2, 2, &noise);
    return sbp_sample_is_exact(s, Db, side * last, s->ends + side, 1, quadratic ? 2 : 1, &noise);
}

/* Makes both rows of Db from the one on a side. */
static void take_side(sbp_measured *Db, int side)
{
    const slong other = (1 - side) * (Db->value.size - 1);
    sbp_measured mirrored = {0};
    sbp_measured_mirror(&mirrored, Db, -1);
    sbp_row_set(Db->value.rows + other, mirrored.value.rows + other);
    sbp_row_set(Db->rounding.rows + other, mirrored.rounding.rows + other);
    sbp_measured_clear(&mirrored);
}

/* The one-sided differences, exact on x², that are nearest to the left row of Db, at both ends. A
 * wrong factor of H or of the boundary term is one of that row too, so its slope is taken out. */
static void find_standard_rows(sbp_measured *standard, const sbp_measured *Db, const sbp_sample *s)
{
    enum { WIDEST = 16 };
    const slong narrowest = FLINT_MIN(s->size, 3);
    sbp_row weights = {0};
    sbp_row gap = {0};
    fmpq_t distance, least, per_spacing, factor;
    fmpq_init(distance);
    fmpq_init(least);
    fmpq_init(per_spacing);
    fmpq_init(factor);
    fmpq_inv(per_spacing, sbp_sample_own_spacing(s));
    sbp_sample_apply(factor, distance, s, Db, 0, s->ends, 1);
    fmpq_neg(factor, factor);
    sbp_measured_zero(standard, s->size);
    for (slong width = narrowest; width <= FLINT_MIN(s->size, WIDEST); width++) {
        sbp_standard_weights(&weights, 0, 0, width, 1);
        sbp_row_scale(&weights, per_spacing);
        sbp_row_set(&gap, Db->value.rows);
        sbp_row_addmul(&gap, &weights, factor, 0);
        sbp_row_magnitude(distance, &gap);
        if (width == narrowest || fmpq_cmp(distance, least) < 0) {
            fmpq_set(least, distance);
            sbp_row_set(standard->value.rows, &weights);
        }
    }
    take_side(standard, 0);
    sbp_row_clear(&weights);
    sbp_row_clear(&gap);
    fmpq_clear(distance);
    fmpq_clear(least);
    fmpq_clear(per_spacing);
    fmpq_clear(factor);
}

/* A fault of H or D2 spoils the derived rows, and the user must not be told that Db is wrong. So a
 * spoilt row gives way to the other end's, or to the standard one. Returns whether none is left. */
static bool correct_rows(sbp_measured *Db, const sbp_sample *s)
{
    const bool left = is_plausible(s, Db, 0);
    const bool right = is_plausible(s, Db, 1);
    if (left != right) {
        take_side(Db, left ? 0 : 1);
    }
    if (!s->even) {
        return left || right;
    }
    sbp_measured standard = {0};
    find_standard_rows(&standard, Db, s);
    if (!(left || right) || sbp_measured_differences(Db, &standard) == 0) {
        sbp_band_move(&Db->value, &standard.value);
        sbp_band_move(&Db->rounding, &standard.rounding);
    }
    sbp_measured_clear(&standard);
    return true;
}

void sbp_sample_derive_db(sbp_sample *s)
{
    sbp_measured *Db = s->parts + SBP_PART_DB;
    sbp_measured weighted = {0};
    sbp_measured ones = {0};
    sbp_measured sums = {0};
    sbp_measured_mul(&weighted, s->parts + SBP_PART_H, s->parts + SBP_PART_D2);
    sbp_measured_zero(&ones, s->size);
    sbp_row_reserve(ones.value.rows, 0, s->size);
    for (slong j = 0; j < s->size; j++) {
        fmpq_one(ones.value.rows->entries + j);
    }
    sbp_measured_mul(&sums, &ones, &weighted);
    bool by_sums = split_column_sums(Db, &sums, &s->parts[SBP_PART_D2].value) && s->has_interior;
    if (!by_sums) {
        solve_for_end_rows(Db, &weighted, s);
        by_sums = s->has_interior && !is_plausible(s, Db, 0) && !is_plausible(s, Db, 1);
        if (by_sums) {
            split_column_sums(Db, &sums, &s->parts[SBP_PART_D2].value);
        }
    }
    const bool corrected = correct_rows(Db, s);
    s->db_is_end_rows = true;
    sbp_buffer_printf(s->remarks,
                      "Db was derived from H D2, taking %s. That fixes the derivative at each end, "
                      "and leaves open the other rows of Db, on which no penalty depends%s\n",
                      by_sums ? "1ᵀM = 0" : "M to be symmetric",
                      corrected ? "" : "; a wrong entry of H or D2 will show in Db too");
    sbp_measured_clear(&weighted);
    sbp_measured_clear(&ones);
    sbp_measured_clear(&sums);
}
