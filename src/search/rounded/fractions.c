#include "search/rounded/fractions.h"

#include "io/operator_read.h"
#include "rounding/rounding.h"
#include "search/rounded/weigh.h"

#include <math.h>
#include <string.h>

/* Odds against a fraction that is so simple by chance. One that is kept whatever the identities
 * say must be certain against all the entries together. */
enum { SUREST = 1 << 20, CERTAIN = 1 << 12, ODDS_STEP = 16, ANY = 1 };

/* A double is trusted to 1e-12 only, but is mostly far better, and long fractions show only then.
 * So its rounding is first taken to be no more than these proportions of the row and of the entry.
 */
typedef struct {
    double of_row, of_entry;
} width;
static const width widths[] = {{5e-16, 0}, {4e-15, 0}, {5e-16, 1e-14}, {1, 0}};

slong sbp_odds_for(const fmpq_t size, const fmpq_t rounding)
{
    const double least = 1e2;
    const double most = 1e9;
    const double steps =
        fmpq_is_zero(rounding) ? 0 : fabs(sbp_to_double(size) / sbp_to_double(rounding));
    return (slong)fmin(fmax(sqrt(steps), least), most);
}

bool sbp_take_fraction(fmpq_t value, fmpq_t rounding, const fmpz_t known, slong odds)
{
    if (!fmpq_is_zero(rounding) &&
        (sbp_recover_fraction_over(value, rounding, fmpq_numref(sbp_one), odds) ||
         (!fmpz_is_one(known) && sbp_recover_fraction_over(value, rounding, known, odds)))) {
        fmpq_zero(rounding);
    }
    return fmpq_is_zero(rounding);
}

/* That of a number with fewer digits is not narrowed, or it would be a fraction itself. */
static const double COARSEST_OF_A_DOUBLE = 1e-8;

static void narrow_rounding(sbp_table *roundings, const sbp_table *values, const width *w)
{
    fmpq_t largest, most;
    fmpq_init(largest);
    fmpq_init(most);
    for (slong i = 0; w->of_row < 1 && i < roundings->count; i++) {
        sbp_row *row = roundings->rows + i;
        sbp_table_largest(largest, &(const sbp_table){1, values->rows + i, NULL});
        for (slong j = 0; j < row->length; j++) {
            sbp_from_double(most,
                            w->of_row * sbp_to_double(largest) +
                                w->of_entry * fabs(sbp_to_double(sbp_table_get(values, i, j))));
            if (fmpq_cmp(most, row->entries + j) < 0 &&
                sbp_to_double(row->entries + j) <= COARSEST_OF_A_DOUBLE * sbp_to_double(largest)) {
                fmpq_set(row->entries + j, most);
            }
        }
    }
    fmpq_clear(most);
    fmpq_clear(largest);
}

/* The entries of a table tend to share their denominators, so each one found helps the next, as
 * `common` grows. Returns how many stay rounded. */
static slong recover_at_odds(sbp_table *values, sbp_table *roundings, fmpz_t common, slong odds)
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

/* Takes the surest fractions first. Returns whether all entries are then fractions. */
static bool recover_table(sbp_table *values, sbp_table *roundings, slong least_odds)
{
    fmpz_t common;
    fmpz_init_set_ui(common, 1);
    slong left = WORD_MAX;
    for (slong odds = SUREST; left > 0 && odds >= least_odds;) {
        const slong before = left;
        left = recover_at_odds(values, roundings, common, odds);
        odds = left < before ? odds : odds / ODDS_STEP;
    }
    fmpz_clear(common);
    return left == 0;
}

slong sbp_take_certain_fractions(sbp_operator *op, bool only_of_doubles)
{
    sbp_numbering entries;
    sbp_table narrowed = {0};
    fmpq_t value;
    fmpq_init(value);
    sbp_numbering_init(&entries, op);
    slong changed = 0;
    for (const width *w = widths; w < widths + SBP_COUNT(widths); w++) {
        for (const sbp_position *p = entries.positions; p < entries.positions + entries.count;
             p++) {
            if (p->row == 0 && p->column == 0) {
                sbp_table_set(&narrowed, op->rounding + p->section);
                narrow_rounding(&narrowed, op->sections + p->section, w);
            }
            const fmpq *error = sbp_table_get(&narrowed, p->row, p->column);
            fmpq_set(value, sbp_value_at(op->sections, *p));
            const bool narrow = !fmpq_equal(error, sbp_value_at(op->rounding, *p));
            if ((w->of_row < 1 ? narrow : !only_of_doubles) && !fmpq_is_zero(error) &&
                sbp_recover_fraction_over(value, error, fmpq_numref(sbp_one),
                                          CERTAIN * entries.count)) {
                changed += !fmpq_equal(value, sbp_value_at(op->sections, *p));
                fmpq_set(sbp_slot_at(op, *p), value);
                fmpq_zero(sbp_rounding_slot(op, *p));
            }
        }
    }
    sbp_numbering_clear(&entries);
    fmpq_clear(value);
    sbp_table_clear(&narrowed);
    return changed;
}

/* The ends of a fixed size have no rounding of their own, so they move with the nodes and R. */
static void move_ends(sbp_operator *op)
{
    sbp_matrices m;
    sbp_matrices_init(&m, op, op->size);
    const sbp_row x = {0, m.size, m.space.x};
    sbp_row_dot(op->left, m.space.R + SBP_LEFT, &x);
    sbp_row_dot(op->right, m.space.R + SBP_RIGHT, &x);
    sbp_matrices_clear(&m);
}

/* With `weighted`, the fractions are sought in each H X. */
static bool recover_all(sbp_operator *op, const width *w, bool weighted)
{
    /* Without weights, stencils have too few identities to confirm a wild guess. */
    const slong least_odds = sbp_closure(op, SBP_PART_H)->count == 0 ? CERTAIN : ANY;
    const slong after_the_norm = sbp_closure_section(SBP_PART_D1);
    sbp_view stated_as[SBP_PART_COUNT];
    memcpy(stated_as, op->stated_as, sizeof stated_as);
    /* Most guesses fail on the nodes or the norm, so the larger tables wait for those. */
    bool found = true;
    for (int stage = 0; found && stage < 2; stage++) {
        const slong first = stage == 0 ? 0 : after_the_norm;
        const slong end = stage == 0 ? after_the_norm : op->section_count;
        for (slong s = first; s < end; s++) {
            narrow_rounding(op->rounding + s, op->sections + s, w);
        }
        found = stage == 0 || !weighted || sbp_weigh_closures(op);
        for (slong s = first; found && s < end; s++) {
            found = recover_table(op->sections + s, op->rounding + s, least_odds);
        }
    }
    found = found && sbp_unweigh_closures(op, stated_as);
    if (found && op->size > 0 && op->degrees[SBP_PART_D1] > 0 &&
        sbp_operator_states(op, SBP_PART_NODES)) {
        move_ends(op);
    }
    return found && fmpq_cmp(op->left, op->right) <= 0 && sbp_operator_validate(op, NULL);
}

sbp_operator *sbp_guess_fractions(const sbp_operator *op, const sbp_identity *identities,
                                  slong count)
{
    /* With a block norm, the simple fractions are in Q and M. */
    const bool dense = !sbp_operator_has_diagonal_norm(op);
    for (slong k = 0; k < 2 * SBP_COUNT(widths); k++) {
        sbp_operator *guess = sbp_operator_copy(op);
        if (recover_all(guess, widths + k / 2, dense == (k % 2 == 0)) &&
            sbp_identities_hold(guess, identities, count)) {
            return guess;
        }
        sbp_operator_free(guess);
    }
    return NULL;
}
