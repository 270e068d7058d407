/* Bisection finds where the convex checks end, and a continuation along the line where a first
 * derivative gains a null vector. Neither decides: the checks of a box then prove the interval. */
#include "judge/range.h"

#include "certify/check.h"
#include "exact/decimal.h"
#include "judge/box.h"
#include "problem/values.h"

typedef struct {
    sbp_continuation continuation;
    const sbp_members *members;
    const sbp_report *report; /* at the present value */
    sbp_dependence dependence;
    fmpq *values;
    fmpq finest; /* next to 0, where digits do not count, steps end at this */
    slong trials;
} search;

/* Whether a value passes. If not, it notes in `end` what stands in the way. */
typedef bool trial(sbp_range_end *end, search *s, const fmpq_t value);

/* A symbol that is negative somewhere makes its form indefinite on all large sizes. */
static bool try_symbols(sbp_range_end *end, search *s, const fmpq_t value)
{
    const sbp_question question = {.want = SBP_WANT_SEMIDEFINITE,
                                   .circulant = true,
                                   .first = 1,
                                   .last = SBP_NO_END,
                                   .low_effort = true};
    fmpq_set(s->values + s->continuation.parameter, value);
    sbp_operator *member = sbp_operator_member(s->members->op, s->values);
    sbp_band form = {0};
    sbp_cache cache;
    sbp_cache_init(&cache, member, s->members->separated, NULL);
    bool holds = true;
    for (int id = 0; holds && id < SBP_CHECK_COUNT; id++) {
        const sbp_check_info *check = sbp_checks + id;
        if (check->sort == SBP_CLAIM_SEMIDEFINITE && s->dependence.forms[check->part] > 0) {
            sbp_decision decision;
            sbp_get_symmetric_form(&form, &cache, check->part, SBP_WHOLE);
            sbp_decide(&decision, &form, &question);
            holds = decision.answer == SBP_HOLDS;
            if (!holds) {
                end->kind = decision.answer == SBP_FAILS ? SBP_END_FAILS : SBP_END_OPEN;
                end->check = check;
                end->nodes = 0;
            }
            sbp_decision_clear(&decision);
        }
    }
    sbp_cache_clear(&cache);
    sbp_band_clear(&form);
    sbp_operator_free(member);
    return holds;
}

static bool try_value(sbp_range_end *end, search *s, const fmpq_t value)
{
    sbp_report_progress(s->members->listener, "trying values", s->trials++, 0);
    fmpq_set(s->values + s->continuation.parameter, value);
    sbp_report *report = sbp_members_check(&s->continuation.members, s->values, NULL);
    const bool certified = report != NULL && report->verdict == SBP_VERDICT_CERTIFIED;
    if (!certified) {
        const sbp_finding *failure = report != NULL ? sbp_report_first_failure(report) : NULL;
        end->kind = failure != NULL ? SBP_END_FAILS : SBP_END_OPEN;
        for (int id = 0; report != NULL && failure == NULL && id < SBP_CHECK_COUNT; id++) {
            const sbp_finding *f = report->findings + id;
            failure = f->required && f->status == SBP_STATUS_UNDECIDED ? f : NULL;
        }
        end->check = failure != NULL ? failure->check : NULL;
        end->nodes = failure != NULL ? failure->nodes : 0;
    }
    sbp_report_free(report);
    return certified;
}

/* A decimal strictly between the two, near their middle. Returns false if there is none. */
static bool get_between(fmpq_t middle, const search *s, const fmpq_t good, const fmpq_t bad)
{
    fmpq_sub(middle, good, bad);
    fmpq_abs(middle, middle);
    if (fmpq_cmp(middle, &s->finest) < 0) {
        return false;
    }
    if (fmpq_sgn(good) * fmpq_sgn(bad) < 0) {
        fmpq_zero(middle);
        return true;
    }
    fmpq_add(middle, good, bad);
    fmpq_div_2exp(middle, middle, 1);
    sbp_round_decimal(middle, middle, s->continuation.digits, SBP_ROUND_NEAREST);
    return sbp_continuation_is_beyond(&s->continuation, middle, good) &&
           sbp_continuation_is_beyond(&s->continuation, bad, middle);
}

/* The first step is tiny, since an identity that moves at all holds at single values only. */
static void bisect(search *s, trial *passes, bool may_be_unbounded)
{
    enum { MOST_LEAPS = 9 };
    const sbp_continuation *w = &s->continuation;
    fmpq *good = &w->end->value;
    fmpq_t bad;
    fmpq_t middle;
    fmpq_init(bad);
    fmpq_init(middle);
    fmpq_set(good, w->present);
    sbp_continuation_get_value(bad, w, &s->finest);
    bool holds = passes(w->end, s, bad);
    for (ulong leap = 0; holds && leap < (may_be_unbounded ? 1 : MOST_LEAPS); leap++) {
        fmpq_mul_2exp(bad, &w->unit, (1UL << leap) - 1);
        sbp_continuation_get_value(bad, w, bad);
        sbp_continuation_round_back(bad, w);
        if (sbp_continuation_is_beyond(w, bad, w->present)) {
            holds = passes(w->end, s, bad);
            fmpq_set(good, holds ? bad : good);
        }
    }
    if (holds) {
        w->end->kind = may_be_unbounded ? SBP_END_UNBOUNDED : SBP_END_OPEN;
    }
    while (!holds && get_between(middle, s, good, bad)) {
        fmpq_set(passes(w->end, s, middle) ? good : bad, middle);
    }
    fmpq_clear(middle);
    fmpq_clear(bad);
}

/* Whether a form, or each of its λ blocks, is no less at the moved member than at the present. */
static bool form_grows(const search *s, sbp_context *sizes, sbp_cache *moved, sbp_part part)
{
    const sbp_question one_size = {.want = SBP_WANT_SEMIDEFINITE};
    const sbp_question all_sizes = sbp_context_question(sizes, one_size);
    const bool by_node =
        part == SBP_PART_D2 && sizes->every_lambda && sbp_operator_has_blocks(s->members->op);
    sbp_band change = {0};
    sbp_band present = {0};
    bool grows = true;
    for (slong node = SBP_WHOLE; grows && node < (by_node ? moved->m.size : 0); node++) {
        sbp_get_symmetric_form(&change, moved, part, node);
        sbp_get_symmetric_form(&present, &sizes->cache, part, node);
        sbp_band_addmul(&change, &present, sbp_minus_one);
        sbp_band_trim(&change);
        /* Where only the two corners change, one size with them apart stands for all. */
        const bool local = node != SBP_WHOLE || !s->dependence.moves_stencil;
        grows = sbp_unproved_size(&change, local ? &one_size : &all_sizes) == 0;
    }
    sbp_band_clear(&present);
    sbp_band_clear(&change);
    return grows;
}

/* An affine form that only grows stays as definite as it is. */
static bool all_forms_grow(search *s)
{
    const sbp_dependence *d = &s->dependence;
    bool grow =
        d->tables[SBP_PART_NODES] == 0 &&
        (!sbp_moves_first_derivative(d) || !s->report->findings[SBP_CHECK_COMPATIBLE].required ||
         sbp_operator_is_wide(s->members->op));
    sbp_continuation_get_value(s->values + s->continuation.parameter, &s->continuation, sbp_one);
    sbp_operator *member = sbp_operator_member(s->members->op, s->values);
    sbp_context sizes = {0};
    while (sbp_members_next_sizes(&sizes, s->members)) {
        sbp_cache moved;
        sbp_cache_init(&moved, member, sizes.cache.m.size, NULL);
        for (int id = 0; grow && id < SBP_CHECK_COUNT; id++) {
            const sbp_part part = sbp_checks[id].part;
            const slong degree = id == SBP_CHECK_NORM_POSITIVE                   ? d->tables[part]
                                 : sbp_checks[id].sort == SBP_CLAIM_SEMIDEFINITE ? d->forms[part]
                                                                                 : 0;
            grow = degree == 0 || (degree == 1 && form_grows(s, &sizes, &moved, part));
        }
        sbp_cache_clear(&moved);
    }
    sbp_operator_free(member);
    return grow;
}

/* Next to where a symbol turns negative, the checks need vast sizes, so that place is tried first.
 */
static void find_convex_end(search *s)
{
    sbp_range_end *end = s->continuation.end;
    const bool grows = all_forms_grow(s);
    if (!grows && s->dependence.moves_stencil && s->members->scope.and_larger &&
        sbp_operator_has_closures(s->members->op)) {
        sbp_range_end unused = {0};
        bisect(s, try_symbols, false);
        if (end->check != NULL && try_value(&unused, s, &end->value)) {
            return;
        }
        end->check = NULL;
    }
    bisect(s, try_value, grows);
}

static void set_scales(search *s)
{
    enum { DIGITS_NEXT_TO_ZERO = 10 };
    const sbp_parameters *p = &s->members->op->parameters;
    fmpq *unit = &s->continuation.unit;
    for (slong k = 0; k < p->term_count; k++) {
        if (p->terms[k].parameter == s->continuation.parameter) {
            sbp_raise_to(unit, &p->terms[k].slope);
        }
    }
    fmpq_inv(unit, fmpq_is_zero(unit) ? sbp_one : unit);
    sbp_round_up_to_power_of_ten(unit, unit);
    sbp_power_of_ten(&s->finest, -s->continuation.digits - DIGITS_NEXT_TO_ZERO);
    fmpq_mul(&s->finest, &s->finest, unit);
}

/* Finds one end, and gives the value up to which the checks of a box must prove the interval. Where
 * there is no end, a stretch in that direction shows the identities. */
static void find_end(fmpq_t value, sbp_range_end *end, search *s, int direction)
{
    sbp_derivative derivatives[SBP_MAX_FIRST_DERIVATIVES];
    const slong count =
        sbp_moving_derivatives(derivatives, s->members->op, &s->dependence, s->report);
    s->continuation.end = end;
    s->continuation.direction = direction;
    find_convex_end(s);
    for (slong k = 0; k < count; k++) {
        sbp_continuation_to_end(&s->continuation, derivatives + k);
    }
    sbp_continuation_get_value(value, &s->continuation, &s->continuation.unit);
    fmpq_set(value, end->kind == SBP_END_UNBOUNDED ? value : &end->value);
}

void sbp_find_range(sbp_range *range, const sbp_members *members)
{
    const sbp_parameters *p = &members->op->parameters;
    fmpq_init(&range->ends[0].value);
    fmpq_init(&range->ends[1].value);
    range->report = sbp_members_check(members, p->values, NULL);
    if (range->report->verdict != SBP_VERDICT_CERTIFIED) {
        return;
    }
    search s = {.continuation = {*members, range->parameter, range->digits,
                                 .present = p->values + range->parameter, .unit = {0, 1}},
                .members = members,
                .report = range->report,
                .values = sbp_copy_values(members->op),
                .finest = {0, 1}};
    set_scales(&s);
    sbp_dependence_add(&s.dependence, members->op, range->parameter);
    s.continuation.members.scope.verdict_only = true;
    s.continuation.members.scope.low_effort = s.dependence.moves_stencil;
    sbp_box box;
    sbp_box_init(&box, members->op, NULL, NULL);
    find_end(box.low + range->parameter, range->ends, &s, -1);
    find_end(box.high + range->parameter, range->ends + 1, &s, 1);
    sbp_report *proof = sbp_check_grid(s.values, &s.dependence, members, &box, NULL);
    if (proof != NULL) {
        sbp_report_free(range->report);
        range->report = proof;
    }
    /* A member that fails inside shows only that the checks are not convex here. */
    if (proof == NULL || proof->verdict != SBP_VERDICT_CERTIFIED) {
        range->report->verdict = SBP_VERDICT_UNDECIDED;
    }
    sbp_box_clear(&box);
    fmpq_clear(&s.finest);
    fmpq_clear(&s.continuation.unit);
    _fmpq_vec_clear(s.values, p->count + 1);
}

void sbp_range_clear(sbp_range *range)
{
    fmpq_clear(&range->ends[0].value);
    fmpq_clear(&range->ends[1].value);
    sbp_report_free(range->report);
}
