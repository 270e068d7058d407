/* On one size, the roots of a determinant say where the nullspace grows. On all large sizes,
 * aligned matrices prove one step after another (docs/proofs/design.md, "The nullspace of D1"). */
#include "judge/continuation.h"

#include "certify/check.h"
#include "exact/decimal.h"
#include "problem/values.h"

void sbp_continuation_get_value(fmpq_t value, const sbp_continuation *continuation,
                                const fmpq_t distance)
{
    fmpq_mul_si(value, distance, continuation->direction);
    fmpq_add(value, value, continuation->present);
}

void sbp_continuation_round_back(fmpq_t value, const sbp_continuation *continuation)
{
    sbp_round_decimal(value, value, continuation->digits,
                      continuation->direction > 0 ? SBP_ROUND_DOWN : SBP_ROUND_UP);
}

bool sbp_continuation_is_beyond(const sbp_continuation *continuation, const fmpq_t value,
                                const fmpq_t other)
{
    const int order = fmpq_cmp(value, other);
    return continuation->direction > 0 ? order > 0 : order < 0;
}

/* Its t is the distance from the present value. */
static void line_init(sbp_line *l, const sbp_continuation *w, const sbp_derivative *derivative,
                      slong size)
{
    const sbp_parameters *p = &derivative->op->parameters;
    fmpq *next = sbp_copy_values(derivative->op);
    sbp_continuation_get_value(next + w->parameter, w, sbp_one);
    sbp_line_init(l, derivative, p->values, next, size);
    _fmpq_vec_clear(next, p->count + 1);
}

static void line_get(sbp_band *a, const sbp_line *l, const fmpq_t distance)
{
    sbp_band_set(a, &l->start);
    sbp_band_addmul(a, &l->slope, distance);
}

/* 0 if the stretch between the two distances is proved, and else the size on which it is not. */
static slong test_stretch(const sbp_context *sizes, const sbp_line *l, const fmpq_t from,
                          const fmpq_t to)
{
    sbp_band first = {0};
    sbp_band second = {0};
    line_get(&first, l, from);
    line_get(&second, l, to);
    const slong failing = sbp_test_alignment(sizes, &first, &second);
    sbp_band_clear(&second);
    sbp_band_clear(&first);
    return failing;
}

/* A line that has at 1/t the nullspace of the given one at t, and so reaches infinity at 0. Row
 * operations make the rows of the slope independent or zero; the former are divided by t. */
static void line_init_inverted(sbp_line *inverted, const sbp_line *l)
{
    sbp_band *start = &inverted->start;
    sbp_band *slope = &inverted->slope;
    fmpq_t factor;
    fmpq_init(factor);
    *inverted = (sbp_line){{0}, {0}};
    sbp_band_set(start, &l->slope);
    sbp_band_set(slope, &l->start);
    for (slong i = 0; i < start->size; i++) {
        const sbp_row *pivot = start->rows + i;
        sbp_row_trim(start->rows + i);
        if (pivot->length == 0) {
            sbp_row_set(start->rows + i, slope->rows + i);
            sbp_row_clear(slope->rows + i);
            continue;
        }
        for (slong k = i + 1; k < start->size; k++) {
            fmpq_div(factor, sbp_band_get(start, k, pivot->start), pivot->entries);
            fmpq_neg(factor, factor);
            if (!fmpq_is_zero(factor)) {
                sbp_row_addmul(start->rows + k, pivot, factor, 0);
                sbp_row_addmul(slope->rows + k, slope->rows + i, factor, 0);
            }
        }
    }
    fmpq_clear(factor);
}

/* Returns false if there is no end. */
static bool get_limit(fmpq_t distance, const sbp_continuation *w)
{
    fmpq_sub(distance, &w->end->value, w->present);
    fmpq_abs(distance, distance);
    return w->end->kind != SBP_END_UNBOUNDED;
}

/* Puts the end just short of the distance, unless it is nearer already. */
static void stop_before(const sbp_continuation *w, const fmpq_t distance, sbp_end_kind kind,
                        sbp_check_id check, slong nodes)
{
    enum { BITS_PER_DIGIT = 4, GUARD_BITS = 32 };
    fmpq_t value;
    fmpq_init(value);
    if (!get_limit(value, w) || fmpq_cmp(distance, value) <= 0) {
        fmpq_div_2exp(value, distance, (ulong)(BITS_PER_DIGIT * w->digits + GUARD_BITS));
        fmpq_sub(value, distance, value);
        sbp_continuation_get_value(value, w, value);
        sbp_continuation_round_back(value, w);
        fmpq_set(&w->end->value,
                 sbp_continuation_is_beyond(w, value, w->present) ? value : w->present);
        w->end->kind = kind;
        w->end->check = sbp_checks + check;
        w->end->nodes = nodes;
    }
    fmpq_clear(value);
}

static void stop_at_root(const sbp_continuation *w, const sbp_derivative *derivative, slong nodes)
{
    sbp_line l;
    sbp_root root;
    line_init(&l, w, derivative, nodes);
    sbp_root_init(&root);
    if (sbp_first_singular(&root, &l)) {
        stop_before(w, root.value.lower, SBP_END_FAILS, derivative->check, nodes);
    }
    sbp_root_clear(&root);
    sbp_line_clear(&l);
}

static bool ray_is_proved(const sbp_context *sizes, const sbp_line *l, const fmpq_t from)
{
    sbp_line inverted;
    fmpq_t inverse;
    fmpq_init(inverse);
    fmpq_inv(inverse, from);
    line_init_inverted(&inverted, l);
    const bool proved = test_stretch(sizes, &inverted, sbp_zero, inverse) == 0;
    sbp_line_clear(&inverted);
    fmpq_clear(inverse);
    return proved;
}

/* No ray is proved where the stencil moves, and far out each step is slower than the last. */
static bool is_far_out(const sbp_continuation *w, const fmpq_t reached)
{
    enum { FARTHEST_IN_UNITS = 10 };
    fmpq_t units;
    fmpq_init(units);
    fmpq_div(units, reached, &w->unit);
    const bool far = fmpq_cmp_ui(units, FARTHEST_IN_UNITS) >= 0;
    fmpq_clear(units);
    return far && w->end->kind == SBP_END_UNBOUNDED;
}

/* A step that is proved grows, and one that is not shrinks; by less once they alternate. */
static void adapt_step(fmpq_t step, bool failed, slong in_a_row)
{
    enum { LONG_RUN = 6, DIGITS = 3 };
    const fmpq growth = in_a_row < LONG_RUN ? (fmpq){11, 10} : (fmpq){2, 1};
    const fmpq shrinkage = in_a_row == 0 ? (fmpq){3, 4} : (fmpq){1, 3};
    fmpq_mul(step, step, failed ? &shrinkage : &growth);
    sbp_round_decimal(step, step, DIGITS, SBP_ROUND_DOWN);
}

static void step_along(const sbp_continuation *w, const sbp_derivative *derivative,
                       const sbp_context *sizes)
{
    enum { SPARE_DIGITS = 10, STEPS_PER_DIGIT = 48, STEPS_PER_DIGIT_OF_STENCIL = 3 };
    bool searched[SBP_LARGEST_FOR_ROOTS + 1] = {false};
    sbp_line l;
    fmpq_t reached;
    fmpq_t step;
    fmpq_t next;
    fmpq_t limit;
    line_init(&l, w, derivative, sizes->cache.m.size);
    fmpq_init(reached);
    fmpq_init(step);
    fmpq_init(next);
    fmpq_init(limit);
    fmpq_set(step, &w->unit);
    const bool fixed_stencil = sbp_row_is_zero(l.slope.rows + l.slope.size / 2);
    const slong most_steps =
        (w->digits + SPARE_DIGITS) * (fixed_stencil ? STEPS_PER_DIGIT : STEPS_PER_DIGIT_OF_STENCIL);
    /* Where the stencil moves, the determinant's degree grows with the size. */
    const slong largest_searched = SBP_LARGEST_FOR_ROOTS / (fixed_stencil ? 1 : 4);
    slong last_failing = sizes->first;
    slong in_a_row = 0; /* steps with the same outcome as the last */
    bool failed = false;
    bool done = false;
    for (slong count = 0; !done && count < most_steps && (fixed_stencil || !is_far_out(w, reached));
         count++) {
        sbp_report_progress(w->members.listener, "following the nullspace", count, 0);
        fmpq_add(next, reached, step);
        const bool bounded = get_limit(limit, w);
        if (bounded && fmpq_cmp(next, limit) >= 0) {
            fmpq_set(next, limit);
            fmpq_sub(step, next, reached);
        }
        const slong failing = fmpq_sgn(step) > 0 ? test_stretch(sizes, &l, reached, next) : 0;
        in_a_row = failed == (failing > 0) ? in_a_row + 1 : 0;
        failed = failing > 0;
        adapt_step(step, failed, in_a_row);
        if (!failed) {
            fmpq_set(reached, next);
            done = bounded ? fmpq_equal(reached, limit) != 0
                           : fixed_stencil && ray_is_proved(sizes, &l, reached);
        } else {
            last_failing = failing;
        }
        if (failed && failing <= largest_searched && !searched[failing]) {
            searched[failing] = true;
            stop_at_root(w, derivative, failing);
        }
    }
    if (!done) {
        stop_before(w, reached, SBP_END_OPEN, derivative->check, last_failing);
    }
    fmpq_clear(limit);
    fmpq_clear(next);
    fmpq_clear(step);
    fmpq_clear(reached);
    sbp_line_clear(&l);
}

void sbp_continuation_to_end(const sbp_continuation *continuation, const sbp_derivative *derivative)
{
    sbp_context sizes = {0};
    while (sbp_members_next_sizes(&sizes, &continuation->members)) {
        if (sizes.first == sizes.last && sizes.first <= SBP_LARGEST_FOR_ROOTS) {
            sbp_report_progress(continuation->members.listener, "seeking roots", sizes.first, 0);
            stop_at_root(continuation, derivative, sizes.first);
        } else {
            step_along(continuation, derivative, &sizes);
        }
    }
}
