/* Undoing a fault in exact arithmetic. In a rounded table, what was solved for is known only to
 * some error, and gets no more digits than that deserves. */
#include "exact/decimal.h"
#include "exact/fraction.h"
#include "search/faults/fault.h"
#include "search/faults/padding.h"
#include "support/limits.h"

#include <math.h>

static void set_error(fmpq_t error, double bound)
{
    sbp_from_double(error, bound);
    sbp_round_decimal(error, error, 2, SBP_ROUND_UP);
}

static void shorten(fmpq_t value, const fmpq_t error, const sbp_operator *op)
{
    /* A tolerance is far above the true error, and the rounding of entries is not. */
    const slong spare_digits = fmpq_is_zero(op->tolerance) ? 2 : 5;
    if (!fmpq_is_zero(error) && !fmpq_is_zero(value) && !sbp_recover_fraction(value, error)) {
        const double known = log10(fabs(sbp_to_double(value) / sbp_to_double(error)));
        const slong digits = (slong)fmin(fmax(ceil(known), 0), SBP_MAX_DIGITS / 2.0);
        sbp_round_decimal(value, value, digits + spare_digits, SBP_ROUND_NEAREST);
    }
}

/* The power of the spacing that is within `error` of ±factor, which it then replaces; or 0. */
static slong find_power_of_spacing(fmpq_t factor, const fmpq_t error, const fmpq_t spacing)
{
    enum { HIGHEST_POWER = 8 };
    fmpq_t power;
    fmpq_init(power);
    const bool telling = !fmpq_is_one(spacing) && !sbp_is_within(factor, sbp_zero, error);
    slong found = 0;
    for (slong k = -HIGHEST_POWER; telling && found == 0 && k <= HIGHEST_POWER; k++) {
        fmpq_pow_si(power, spacing, k);
        fmpq_mul_si(power, power, fmpq_sgn(factor));
        if (k != 0 && sbp_is_within(power, factor, error)) {
            fmpq_set(factor, power);
            found = k;
        }
    }
    fmpq_clear(power);
    return found;
}

/* Boundary terms b were found as (1 - t) b, and anything else x as x / (1 + t). */
static bool undo_factor(sbp_operator *op, sbp_factor *found, fmpq_t multiple, double bound,
                        const sbp_fault *fault, const sbp_trial *trial,
                        const sbp_linearization *linear)
{
    const bool boundary = fault->kind == SBP_FAULT_BOUNDARY_FACTOR;
    fmpq *factor = &found->value;
    (boundary ? fmpq_sub : fmpq_add)(factor, sbp_one, multiple);
    if (!boundary && fmpq_is_zero(factor)) {
        return false;
    }
    fmpq_t error;
    fmpq_t value;
    fmpq_init(error);
    fmpq_init(value);
    /* Only a boundary term can be missing. Any other factor that is so near to 0 undoes a large
     * one, whose rounding shrinks with it. */
    const double size = fabs(sbp_to_double(factor));
    set_error(error, !boundary && size <= bound ? bound * size : bound);
    found->power = find_power_of_spacing(factor, error, &linear->spacing) * (boundary ? 1 : -1);
    if (found->power == 0) {
        shorten(factor, error, op);
    }
    fmpq_sub_si(multiple, factor, 1);
    fmpq_mul_si(multiple, multiple, boundary ? -1 : 1);
    for (slong k = 0; k < trial->directions->count; k++) {
        const sbp_sparse_term *term = trial->directions->terms + k;
        const sbp_position position = linear->numbering.positions[term->index];
        fmpq_set(value, sbp_value_at(op->sections, position));
        fmpq_addmul(value, multiple, &term->value);
        sbp_set_computed(op, position, value);
    }
    const bool undone = boundary || !fmpq_is_zero(factor);
    if (undone && !boundary) {
        fmpq_inv(factor, factor);
    }
    fmpq_clear(value);
    fmpq_clear(error);
    return undone;
}

static void undo_entry(sbp_operator *op, sbp_position position, const fmpq_t change, double bound)
{
    fmpq_t error;
    fmpq_init(error);
    set_error(error, bound);
    fmpq *entry = sbp_slot_at(op, position);
    fmpq_add(entry, entry, change);
    shorten(entry, error, op);
    if (fmpq_is_zero(op->tolerance) && !fmpq_is_zero(error)) {
        fmpq_set(sbp_rounding_slot(op, position), error);
    }
    fmpq_clear(error);
}

sbp_operator *sbp_fault_undo(sbp_factor *factor, const sbp_fault *fault, sbp_linearization *linear)
{
    sbp_trial trial;
    sbp_fit fit = {0};
    bool undone = sbp_trial_init(&trial, fault, linear);
    if (undone && trial.direction_count > 0) {
        sbp_fit_trial(&fit, linear, &trial);
    }
    sbp_operator *op = sbp_make_known_changes(fault, &trial, linear);
    fmpq *multiples = _fmpq_vec_init(SBP_MAX_DIRECTIONS);
    undone = undone && sbp_fit_exactly(multiples, &fit, linear, &trial, op);
    for (slong k = 0; undone && k < fit.count; k++) {
        if (fault->unknown == fault->unknown_end) {
            undone = undo_factor(op, factor, multiples, fit.terms->error, fault, &trial, linear);
        } else {
            const slong entry = trial.directions[fit.terms[k].direction].terms->index;
            undo_entry(op, linear->numbering.positions[entry], multiples + k, fit.terms[k].error);
        }
    }
    if (!undone) {
        sbp_operator_free(op);
    }
    _fmpq_vec_clear(multiples, SBP_MAX_DIRECTIONS);
    sbp_trial_clear(&trial);
    return undone ? op : NULL;
}
