#include "import/fractions.h"

#include "exact/decimal.h"
#include "import/measured.h"
#include "operator/compress.h"

bool sbp_take_fraction(fmpq_t value, fmpq_t rounding, const fmpz_t known, slong odds)
{
    if (!fmpq_is_zero(rounding) &&
        (sbp_recover_fraction_over(value, rounding, fmpq_numref(sbp_one), odds) ||
         (!fmpz_is_one(known) && sbp_recover_fraction_over(value, rounding, known, odds)))) {
        fmpq_zero(rounding);
    }
    return fmpq_is_zero(rounding);
}

/* The entries of a table tend to share their denominators, so each one found helps the next, as
 * `common` grows. Returns how many stay rounded. */
static slong recover_table(sbp_table *values, sbp_table *roundings, fmpz_t common, slong odds)
{
    enum { LONGEST_BITS = 256 };
    slong left = 0;
    for (slong i = 0; i < roundings->count; i++) {
        for (slong j = 0; j < values->rows[i].length; j++) {
            fmpq *value = values->rows[i].entries + j;
            if (!sbp_take_fraction(value, sbp_row_slot(roundings->rows + i, j), common, odds)) {
                left++;
            } else if (fmpz_bits(common) < LONGEST_BITS) {
                fmpz_lcm(common, common, fmpq_denref(value));
            }
        }
    }
    return left;
}

/* Takes the surest fractions first, and at last any that is the simplest in its interval. */
static bool recover_all(sbp_table *values, sbp_table *roundings)
{
    enum { SUREST = 1 << 20, STEP = 16 };
    fmpz_t common;
    fmpz_init_set_ui(common, 1);
    slong left = WORD_MAX;
    for (slong odds = SUREST; left > 0 && odds > 0;) {
        const slong before = left;
        left = recover_table(values, roundings, common, odds);
        odds = left < before ? odds : odds / STEP;
    }
    fmpz_clear(common);
    return left == 0;
}

/* Multiplies the rows of a table by those of an exact matrix, which adds rows where it must. */
static void multiply_rows(sbp_table *values, sbp_table *roundings, const sbp_band *left)
{
    sbp_measured factor = {*left, {0}};
    sbp_measured table = {0};
    sbp_measured product = {0};
    sbp_band_zero(&factor.rounding, left->size);
    sbp_measured_zero(&table, left->size);
    slong count = values->count;
    for (slong i = 0; i < values->count; i++) {
        sbp_row_set(table.value.rows + i, values->rows + i);
        sbp_row_set(table.rounding.rows + i, roundings->rows + i);
        count = FLINT_MAX(count, sbp_row_end(left->rows + i));
    }
    sbp_measured_mul(&product, &factor, &table);
    if (count == values->count) {
        sbp_table_set_rows(values, product.value.rows, count);
        sbp_table_set_rows(roundings, product.rounding.rows, count);
    }
    sbp_band_clear(&factor.rounding);
    sbp_measured_clear(&table);
    sbp_measured_clear(&product);
}

sbp_operator *sbp_guess_exact_operator(const sbp_operator *op, bool weighted)
{
    const slong first_weighted = sbp_closure_section(SBP_PART_D1);
    sbp_operator *exact = sbp_operator_copy(op);
    sbp_matrices m;
    bool found = true;
    for (slong s = 0; found && s < first_weighted; s++) {
        found = recover_all(exact->sections + s, exact->rounding + s);
    }
    if (!found) {
        sbp_operator_free(exact);
        return NULL;
    }
    sbp_matrices_init(&m, exact, sbp_operator_separated_size(exact));
    for (slong s = first_weighted; found && s < op->section_count; s++) {
        const bool weigh = weighted && m.norm_invertible && !sbp_section_is_interior(s) &&
                           sbp_parts[sbp_section_part(s)].shape == SBP_SHAPE_STENCIL;
        if (weigh) {
            multiply_rows(exact->sections + s, exact->rounding + s, &m.H);
        }
        found = recover_all(exact->sections + s, exact->rounding + s);
        if (weigh) {
            multiply_rows(exact->sections + s, exact->rounding + s, &m.H_inverse);
        }
    }
    sbp_matrices_clear(&m);
    sbp_operator_drop_rounding(exact);
    if (!found) {
        sbp_operator_free(exact);
    }
    return found ? exact : NULL;
}

static void cut_digits(fmpq_t value, fmpq_t rounding)
{
    enum { SPARE_DIGITS = 2 };
    fmpq_t unit, cut;
    fmpq_init(unit);
    fmpq_init(cut);
    sbp_round_up_to_power_of_ten(unit, rounding);
    fmpq_div(cut, value, unit);
    fmpz_tdiv_q(fmpq_numref(cut), fmpq_numref(cut), fmpq_denref(cut));
    const slong digits = (slong)fmpz_sizeinbase(fmpq_numref(cut), 10) + SPARE_DIGITS;
    sbp_round_decimal(cut, value, digits, SBP_ROUND_NEAREST);
    fmpq_swap(cut, value);
    fmpq_sub(cut, cut, value);
    fmpq_abs(cut, cut);
    fmpq_add(rounding, rounding, cut);
    /* The last bit of a double does not make half a unit in the fourth place 5.1e-5. */
    sbp_round_decimal(rounding, rounding, 2 * SPARE_DIGITS, SBP_ROUND_NEAREST);
    sbp_round_decimal(rounding, rounding, SPARE_DIGITS, SBP_ROUND_UP);
    fmpq_clear(unit);
    fmpq_clear(cut);
}

void sbp_tidy_rounded_operator(sbp_operator *op)
{
    enum { CERTAIN_ODDS = 1000000 };
    for (slong s = 0; s < op->section_count; s++) {
        sbp_table *values = op->sections + s;
        sbp_table *roundings = op->rounding + s;
        slong last_rounded_row = -1;
        for (slong i = 0; i < roundings->count; i++) {
            for (slong j = 0; j < values->rows[i].length; j++) {
                fmpq *value = values->rows[i].entries + j;
                fmpq *rounding = sbp_row_slot(roundings->rows + i, j);
                if (!sbp_take_fraction(value, rounding, fmpq_numref(sbp_one), CERTAIN_ODDS)) {
                    cut_digits(value, rounding);
                    last_rounded_row = i;
                }
            }
        }
        sbp_table trimmed = {0};
        sbp_table_set_rows(&trimmed, roundings->rows, last_rounded_row + 1);
        sbp_table_clear(roundings);
        *roundings = trimmed;
    }
}
