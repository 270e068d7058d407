#include "judge/margin.h"

#include "certify/check.h"
#include "certify/check_functions.h"
#include "exact/decimal.h"
#include "judge/problem.h"
#include "rounding/bounds.h"
#include "rounding/rounding.h"
#include "search/rounded/fractions.h"

typedef struct {
    sbp_finding *findings;
    bool *refuted;
    fmpq *lambda_ratio;
    const sbp_problem *problem;
    sbp_problem written, shortened;
    sbp_operator *likely, *at_most; /* the tables, with those roundings of their entries */
    sbp_known_blocks blocks;
} margins;

/* The rounded tables on some sizes. */
typedef struct {
    sbp_context context;
    sbp_form_bounds bounds;
} rounded_forms;

static void rounded_forms_init(rounded_forms *r, margins *t, slong size, slong first, slong last)
{
    sbp_context_init(&r->context, &t->written, size, first, last, t->problem->nodal);
    r->context.blocks = &t->blocks;
    for (int id = 0; id < SBP_CHECK_COUNT; id++) {
        r->context.findings[id].status = t->findings[id].status;
    }
    sbp_form_bounds_init(&r->bounds, t->at_most, size, t->problem->nodal);
}

static void rounded_forms_clear(rounded_forms *r)
{
    sbp_form_bounds_clear(&r->bounds);
    sbp_context_clear(&r->context);
}

/* Clears the trial. */
static void take_if_failed(margins *t, int id, sbp_finding *trial)
{
    if (trial->status == SBP_STATUS_FAILED) {
        trial->required = t->findings[id].required;
        trial->listed = t->findings[id].listed;
        sbp_finding_swap(t->findings + id, trial);
        t->refuted[id] = true;
    }
    sbp_finding_clear(trial);
}

static void get_raised_form(sbp_band *form, void *data, const sbp_check_info *check, slong node)
{
    rounded_forms *r = data;
    sbp_get_raised_form(form, &r->context.cache, &r->bounds, check->part, node,
                        check->sort == SBP_CLAIM_REMAINDER);
}

static bool is_open_sign(const margins *t, int id)
{
    const sbp_check_info *check = sbp_checks + id;
    const sbp_operator *op = t->problem->written;
    return (check->sort == SBP_CLAIM_SEMIDEFINITE || check->sort == SBP_CLAIM_REMAINDER) &&
           !t->refuted[id] && !sbp_finding_holds(t->findings + id) &&
           sbp_operator_has(op, check->part) && sbp_operator_has(op, check->also) &&
           (t->findings[id].required || t->findings[id].status == SBP_STATUS_FAILED);
}

/* The sums of M are no check of their own, and no exact operator has them where they miss. */
static bool has_open_sums(const margins *t)
{
    return t->problem->search->kind == SBP_NEARBY_BROKEN && !t->refuted[SBP_CHECK_M_NULLSPACE] &&
           sbp_operator_states(t->problem->written, SBP_PART_D2);
}

static void test_written(margins *t, slong size, slong first, slong last)
{
    bool any = has_open_sums(t);
    for (int id = 0; id < SBP_CHECK_COUNT; id++) {
        any = any || is_open_sign(t, id);
    }
    if (!any) {
        return;
    }
    rounded_forms r;
    sbp_finding trial;
    rounded_forms_init(&r, t, size, first, last);
    for (sbp_identity_kind kind = SBP_ROW_SUMS; kind <= SBP_COLUMN_SUMS && has_open_sums(t);
         kind++) {
        sbp_finding_init(&trial, sbp_checks + SBP_CHECK_M_NULLSPACE, first);
        sbp_check_form_identity(&trial, &r.context, kind);
        take_if_failed(t, SBP_CHECK_M_NULLSPACE, &trial);
    }
    for (int id = 0; id < SBP_CHECK_COUNT; id++) {
        if (is_open_sign(t, id)) {
            sbp_finding_init(&trial, sbp_checks + id, first);
            sbp_check_sign_of(&trial, &r.context, &(const sbp_form_getter){get_raised_form, &r});
            sbp_buffer_puts(&trial.detail, ", or less, for any entries within the rounding");
            take_if_failed(t, id, &trial);
        }
    }
    rounded_forms_clear(&r);
}

static void annihilate_constants(sbp_band *a)
{
    fmpq_t sum;
    fmpq_init(sum);
    for (slong i = 0; i < a->size; i++) {
        sbp_row_sum(sum, a->rows + i);
        if (!fmpq_is_zero(sum)) {
            fmpq *entry = sbp_band_slot(a, i, i);
            fmpq_sub(entry, entry, sum);
        }
    }
    fmpq_clear(sum);
}

/* The form that is definite but for some polynomials if the part has no other null vector, and the
 * bound on its entries. For a first derivative, that is QᵀQ. */
static void get_definite_form(sbp_band *form, sbp_band *bound, sbp_cache *cache,
                              sbp_form_bounds *bounds, sbp_part part)
{
    if (sbp_parts[part].derivative > 1) {
        sbp_get_symmetric_form(form, cache, part, SBP_WHOLE);
        sbp_bound_form(bound, bounds, part, SBP_WHOLE, false);
        return;
    }
    const sbp_band *Q = sbp_cache_get(cache, part, SBP_VIEW_WEIGHTED, SBP_WHOLE);
    sbp_band of_q = {0};
    sbp_bound_view(&of_q, bounds, part, SBP_VIEW_WEIGHTED, SBP_WHOLE);
    sbp_band_mul_transposed_to(form, Q, Q, cache->m.size);
    sbp_band_mul_transposed_to(bound, &of_q, &of_q, cache->m.size);
    sbp_band_clear(&of_q);
}

/* The exact operator has far more digits than its margins need. Cutting them off spoils its null
 * vectors, which annihilate_constants restores, unless lines are among them. */
static sbp_operator *shorten(const sbp_operator *exact, const sbp_operator *likely)
{
    enum { SPARE_DIGITS = 20, SHORT_BITS = 128 };
    sbp_operator *copy = sbp_operator_copy(exact);
    sbp_numbering entries;
    fmpq_t rounding;
    fmpq_init(rounding);
    sbp_relative_rounding(rounding, likely);
    const slong digits = SPARE_DIGITS + (slong)fmpz_sizeinbase(fmpq_denref(rounding), 10);
    sbp_numbering_init(&entries, exact);
    for (const sbp_position *p = entries.positions; p < entries.positions + entries.count; p++) {
        fmpq *entry = sbp_slot_at(copy, *p);
        if (!sbp_operator_states(exact, SBP_PART_D4) && !sbp_section_is_interior(p->section) &&
            fmpq_height_bits(entry) > SHORT_BITS) {
            sbp_round_decimal(entry, entry, digits, SBP_ROUND_NEAREST);
        }
    }
    sbp_numbering_clear(&entries);
    fmpq_clear(rounding);
    return copy;
}

/* The difference of the order 1 or 2 that starts at a node, with weights that sum to 2 in size. */
static void get_difference(sbp_row *d, const sbp_matrices *m, slong start, slong order)
{
    const slong n = m->size;
    sbp_row_clear(d);
    fmpq_set_si(sbp_row_slot(d, (start + 1) % n), -1, 1);
    if (order == 1) {
        fmpq_one(sbp_row_slot(d, start));
        return;
    }
    fmpq_t proportion, width;
    fmpq_init(proportion);
    fmpq_init(width);
    sbp_space_get_gap(proportion, &m->space, start);
    sbp_space_get_gap(width, &m->space, start + 1);
    fmpq_add(width, width, proportion);
    fmpq_div(proportion, proportion, width);
    fmpq_set(sbp_row_slot(d, (start + 2) % n), proportion);
    fmpq_sub(sbp_row_slot(d, start), sbp_one, proportion);
    fmpq_clear(width);
    fmpq_clear(proportion);
}

/* What the rounding may take from a form that keeps its null polynomials: the squares of the
 * differences, each weighted by the bound on its rows. On the sawtooth, that is the worst case. */
static void get_margin(sbp_band *margin, const sbp_band *bound, const sbp_matrices *m, slong order)
{
    const slong n = m->size;
    sbp_row d = {0};
    fmpq_t weight, sum;
    fmpq_init(weight);
    fmpq_init(sum);
    sbp_band_zero(margin, n);
    for (slong start = 0; start < sbp_space_difference_count(&m->space, order); start++) {
        fmpq_zero(weight);
        for (slong i = start; i <= start + order; i++) {
            sbp_row_magnitude(sum, bound->rows + i % n);
            sbp_raise_to(weight, sum);
        }
        fmpq_div_2exp(weight, weight, 2);
        sbp_round_decimal(weight, weight, 2, SBP_ROUND_UP);
        get_difference(&d, m, start, order);
        sbp_band_add_outer(margin, &d, &d, weight);
    }
    sbp_band_trim(margin);
    fmpq_clear(sum);
    fmpq_clear(weight);
    sbp_row_clear(&d);
}

/* Whether form - factor · margin is definite but for its null polynomials. */
static void decide_rest(sbp_decision *decision, const sbp_context *context, sbp_part part,
                        const sbp_band *form, const sbp_band *margin, const fmpq_t factor)
{
    const sbp_question question = {.want = SBP_WANT_DEFINITE,
                                   .null_dimension =
                                       sbp_definite_form(context->problem->op, part).null_dimension,
                                   .low_effort = true};
    sbp_band rest = {0};
    sbp_band_set(&rest, margin);
    sbp_band_scale(&rest, factor);
    sbp_band_scale(&rest, sbp_minus_one);
    sbp_band_addmul(&rest, form, sbp_one);
    sbp_context_decide(decision, context, &rest, question);
    sbp_band_clear(&rest);
}

/* The vector was found for the exact operator. It refutes only if it is null to the rounding in
 * the tables as they are written. */
static void confirm_null_vector(margins *t, int id, sbp_part part, const sbp_decision *decision)
{
    const slong n = decision->nodes;
    rounded_forms r;
    sbp_band form = {0};
    sbp_band bound = {0};
    sbp_row sizes = {0};
    fmpq_t value, allowed;
    fmpq_init(value);
    fmpq_init(allowed);
    rounded_forms_init(&r, t, n, n, n);
    get_definite_form(&form, &bound, &r.context.cache, &r.bounds, part);
    sbp_row_set(&sizes, &decision->witness);
    for (slong j = 0; j < sizes.length; j++) {
        fmpq_abs(sizes.entries + j, sizes.entries + j);
    }
    sbp_band_quadratic_form(value, &form, &decision->witness);
    sbp_band_quadratic_form(allowed, &bound, &sizes);
    sbp_finding trial;
    sbp_finding_init(&trial, sbp_checks + id, n);
    if (fmpq_cmp(value, allowed) <= 0) {
        const char *name =
            sbp_parts[part].derivative == 1 ? sbp_parts[part].name : trial.check->subject;
        sbp_finding_set(&trial, SBP_STATUS_FAILED,
                        sbp_parts[part].derivative == 1 ? "|%s %s u|² = " : "uᵀ%s%su = ",
                        sbp_parts[part].derivative == 1 ? sbp_parts[sbp_norm_part(part)].name : "",
                        name);
        sbp_put_brief(&trial.detail, value);
        sbp_buffer_puts(&trial.detail, ", where the rounding alone can give ");
        sbp_put_decimal(&trial.detail, allowed, 2, SBP_ROUND_UP);
        sbp_buffer_puts(&trial.detail, ", for ");
        sbp_finding_put_vector(&trial, &decision->witness);
    }
    take_if_failed(t, id, &trial);
    fmpq_clear(allowed);
    fmpq_clear(value);
    sbp_row_clear(&sizes);
    sbp_band_clear(&bound);
    sbp_band_clear(&form);
    rounded_forms_clear(&r);
}

/* λ blocks are lifted on their way to the exact operator, which a large λ would magnify. */
static void add_distance(sbp_band *bound, const sbp_band *form, const fmpq_t distance)
{
    fmpq_t size;
    fmpq_init(size);
    for (slong i = 0; i < form->size; i++) {
        sbp_row_magnitude(size, form->rows + i);
        sbp_round_decimal(size, size, 2, SBP_ROUND_UP);
        fmpq_addmul(sbp_band_slot(bound, i, i), size, distance);
    }
    fmpq_clear(size);
}

static void test_nullspace(margins *t, sbp_context *exact, sbp_form_bounds *bounds, int id,
                           sbp_part part)
{
    if (!t->findings[id].required || t->refuted[id] ||
        !sbp_operator_states(t->problem->written, part)) {
        return;
    }
    sbp_band form = {0};
    sbp_band bound = {0};
    sbp_band margin = {0};
    get_definite_form(&form, &bound, &exact->cache, bounds, part);
    annihilate_constants(&form);
    if (part == SBP_PART_D2 && sbp_operator_has_blocks(t->problem->op)) {
        add_distance(&bound, &form, &t->problem->distance);
    }
    get_margin(&margin, &bound, &exact->cache.m, FLINT_MAX(1, sbp_parts[part].derivative / 2));
    /* M(λ) is at least min λ · M, and its rounding at most max λ times that of M. */
    const bool by_ratio = part == SBP_PART_D2 && !fmpq_is_zero(t->lambda_ratio);
    sbp_decision decision;
    decide_rest(&decision, exact, part, &form, &margin, by_ratio ? t->lambda_ratio : sbp_one);
    while (decision.answer != SBP_HOLDS && by_ratio && !fmpq_is_one(t->lambda_ratio)) {
        fmpq_div(t->lambda_ratio, t->lambda_ratio, &(const fmpq){10, 1});
        sbp_decision_clear(&decision);
        decide_rest(&decision, exact, part, &form, &margin, t->lambda_ratio);
    }
    if (decision.answer == SBP_FAILS) {
        confirm_null_vector(t, id, part, &decision);
    }
    sbp_decision_clear(&decision);
    sbp_band_clear(&margin);
    sbp_band_clear(&bound);
    sbp_band_clear(&form);
}

static void test_sizes(margins *t, slong size, slong first, slong last)
{
    test_written(t, size, first, last);
    sbp_context exact;
    sbp_form_bounds bounds;
    sbp_context_init(&exact, &t->shortened, size, first, last, t->problem->nodal);
    sbp_form_bounds_init(&bounds, t->likely, size, t->problem->nodal);
    for (sbp_part part = SBP_PART_D1; part <= SBP_PART_D_MINUS; part++) {
        test_nullspace(t, &exact, &bounds, SBP_CHECK_D1_NULLSPACE, part);
    }
    test_nullspace(t, &exact, &bounds, SBP_CHECK_GRAD_NULLSPACE, SBP_PART_GRAD);
    if (!t->refuted[SBP_CHECK_M_SEMIDEFINITE]) {
        test_nullspace(t, &exact, &bounds, SBP_CHECK_M_NULLSPACE, SBP_PART_D2);
    }
    if (!t->refuted[SBP_CHECK_N_SEMIDEFINITE]) {
        test_nullspace(t, &exact, &bounds, SBP_CHECK_N_NULLSPACE, SBP_PART_D4);
    }
    sbp_form_bounds_clear(&bounds);
    sbp_context_clear(&exact);
}

/* A first guess: where the change of the tables would be a tenth of them. */
static void start_lambda_ratio(fmpq_t ratio, const sbp_problem *problem, const sbp_operator *likely)
{
    if (problem->approximate && problem->lambda_kind == SBP_LAMBDA_UNSET &&
        sbp_operator_has_blocks(problem->op)) {
        sbp_relative_rounding(ratio, likely);
        sbp_raise_to(ratio, &problem->distance);
        sbp_round_up_to_power_of_ten(ratio, ratio);
        fmpq_div(ratio, &(const fmpq){1, 10}, ratio);
        sbp_raise_to(ratio, sbp_one);
    }
}

void sbp_test_margins(sbp_finding findings[SBP_CHECK_COUNT], bool refuted[SBP_CHECK_COUNT],
                      fmpq_t lambda_ratio, const sbp_problem *problem)
{
    margins t = {.findings = findings,
                 .lambda_ratio = lambda_ratio,
                 .problem = problem,
                 .written = *problem,
                 .shortened = *problem,
                 .likely = sbp_with_entry_rounding(problem->written, SBP_ROUNDING_LIKELY),
                 .at_most = sbp_with_entry_rounding(problem->written, SBP_ROUNDING_AT_MOST)};
    t.refuted = refuted;
    t.written.op = problem->written;
    sbp_operator *shortened = shorten(problem->op, t.likely);
    t.shortened.op = shortened;
    sbp_take_certain_fractions(t.likely, false);
    start_lambda_ratio(lambda_ratio, problem, t.likely);
    const slong separated = FLINT_MAX(sbp_operator_separated_size(problem->op),
                                      sbp_operator_separated_size(problem->written));
    const slong regular =
        FLINT_MAX(sbp_first_regular_size(problem->op), sbp_first_regular_size(problem->written));
    slong n = problem->nodes;
    for (; problem->and_larger && n < regular; n++) {
        test_sizes(&t, n, n, n);
    }
    const bool directly = problem->nodal != NULL || n < regular;
    test_sizes(&t, directly ? n : separated, n, problem->and_larger ? SBP_NO_END : n);
    sbp_known_blocks_clear(&t.blocks);
    sbp_operator_free(shortened);
    sbp_operator_free(t.at_most);
    sbp_operator_free(t.likely);
}
