#include "search/rounded/nearby.h"

#include "exact/real.h"
#include "rounding/bounds.h"
#include "rounding/distance.h"
#include "rounding/rounding.h"
#include "search/rounded/fractions.h"
#include "search/rounded/freedom.h"
#include "search/rounded/gauss.h"
#include "search/rounded/lift.h"
#include "sizes/decide.h"
#include "support/limits.h"

typedef struct {
    sbp_identity list[3 * SBP_MAX_IDENTITIES];
    slong count;
} identities;

/* The forms that must stay semidefinite, and are singular. */
typedef struct {
    bool blocks, remainders, dissipation;
} signs;

typedef struct {
    const sbp_operator *written;
    const sbp_nearby_request *request;
    sbp_operator *recovered; /* with a rounding of each entry, and with its certain fractions */
    sbp_cache cache;         /* of `written` */
    fmpq rounding;           /* relative */
    fmpq farthest;           /* that a candidate may be */
    identities wanted;
    sbp_nearby found;
} search;

static void list_claimed(identities *claimed, const sbp_operator *op, bool every_lambda)
{
    claimed->count = sbp_list_identities(claimed->list, op, every_lambda);
    claimed->list[claimed->count++] = sbp_quadrature_identity(op);
}

bool sbp_rounding_explains(const sbp_operator *op, bool every_lambda)
{
    identities claimed;
    list_claimed(&claimed, op, every_lambda);
    return sbp_identities_hold(op, claimed.list, claimed.count);
}

static bool want_if_it_holds(search *s, sbp_identity identity)
{
    const bool holds = sbp_identity_fulfilment(&s->cache, &identity) != SBP_VIOLATED;
    s->wanted.list[s->wanted.count] = identity;
    s->wanted.count += holds;
    return holds;
}

/* What is not claimed, but holds within the rounding, and may be what a sign rests on. */
static void want_unclaimed(search *s)
{
    const sbp_operator *op = s->written;
    for (slong k = s->wanted.count - 1; k >= 0; k--) {
        sbp_identity *identity = s->wanted.list + k;
        const sbp_part part = identity->part;
        if (identity->kind == SBP_COLUMN_SUMS) {
            want_if_it_holds(s, (sbp_identity){SBP_SYMMETRY, part, 0, identity->by_node, false});
        }
        if (identity->kind != SBP_EXACTNESS) {
            continue;
        }
        const bool at_ends = sbp_parts[part].shape != SBP_SHAPE_STENCIL;
        const bool has_stencil = !at_ends && op->size == 0;
        const slong width = FLINT_MAX(sbp_table_width(sbp_closure(op, part)),
                                      sbp_table_width(op->sections + sbp_right_section(part)));
        sbp_identity higher = {SBP_EXACTNESS, part, width - 1, false, has_stencil};
        if (has_stencil) {
            higher.degree = sbp_interior_degree(&s->cache, part);
            s->wanted.list[s->wanted.count++] = higher;
        }
        /* The rows at the ends are corrected first, and the closures may need all their degree. */
        higher.interior_only = false;
        if (at_ends || sbp_parts[part].annihilates) {
            higher.degree = sbp_measure_degree(&s->cache, &higher);
            if (identity->by_node) {
                s->wanted.list[s->wanted.count++] = higher;
            } else {
                identity->degree = FLINT_MAX(identity->degree, higher.degree);
            }
        }
    }
}

/* The sums and symmetries: all, or those that hold within the rounding. For N, lines must be null
 * vectors too. */
static void want_forms(search *s, bool also_broken)
{
    sbp_identity claimed[SBP_MAX_IDENTITIES];
    const slong count = sbp_list_identities(claimed, s->written, true);
    s->wanted.count = 0;
    for (sbp_identity *identity = claimed; identity < claimed + count; identity++) {
        const sbp_part part = identity->part;
        if (identity->kind == SBP_EXACTNESS) {
            identity->by_node = false;
            identity->degree = sbp_parts[part].derivative > 1 && part != SBP_PART_D2 ? 1 : 0;
        }
        if (identity->kind == SBP_COLUMN_SUMS) {
            want_if_it_holds(s, (sbp_identity){SBP_SYMMETRY, part, 0, identity->by_node, false});
        }
        if (also_broken) {
            s->wanted.list[s->wanted.count++] = *identity;
        }
        bool holds = also_broken || want_if_it_holds(s, *identity);
        /* Blocks that are wrong one by one may still be right for a constant λ. */
        if (!holds && identity->by_node) {
            identity->by_node = false;
            holds = want_if_it_holds(s, *identity);
        }
        if (!holds && identity->kind == SBP_SYMMETRY && part == SBP_PART_D2) {
            want_if_it_holds(s, (sbp_identity){.kind = SBP_COLUMN_SUMS, .part = part});
        }
    }
}

/* With `bounds`, the form is raised by them. */
static bool is_semidefinite(sbp_cache *cache, sbp_form_bounds *bounds, sbp_part part, slong node,
                            bool of_remainder)
{
    sbp_band form = {0};
    sbp_band block = {0};
    if (bounds != NULL) {
        sbp_get_raised_form(&form, cache, bounds, part, node, of_remainder);
    } else {
        (of_remainder ? sbp_get_remainder : sbp_get_symmetric_form)(&form, cache, part, node);
    }
    const bool whole = node == SBP_WHOLE;

    const slong start = sbp_crop_form(&block, &form);
    sbp_question question = {.want = SBP_WANT_SEMIDEFINITE, .x = cache->m.space.x + start};
    if (whole) {
        /* On a circle, all sizes are as quick as one. */
        question =
            sbp_question_on(&cache->m.space, question, form.size,
                            sbp_first_regular_size(cache->m.op) == 0 ? SBP_NO_END : form.size);
    }
    const bool holds = block.size == 0 || sbp_unproved_size(whole ? &form : &block, &question) == 0;
    sbp_band_clear(&block);
    sbp_band_clear(&form);
    return holds;
}

/* Those of the signs that hold, on the separated size. */
static signs test_signs(signs asked, sbp_cache *cache, sbp_form_bounds *bounds)
{
    const sbp_operator *op = cache->m.op;
    slong first = 0;
    slong end = 0;
    sbp_cache_distinct_rows(&first, &end, cache);
    for (slong node = first; node < end && asked.blocks; node++) {
        asked.remainders =
            asked.remainders && is_semidefinite(cache, bounds, SBP_PART_D2, node, true);
        asked.blocks = asked.remainders || is_semidefinite(cache, bounds, SBP_PART_D2, node, false);
    }
    for (sbp_part part = 0; part < SBP_PART_COUNT && asked.dissipation; part++) {
        asked.dissipation = !sbp_part_dissipates(part) || !sbp_operator_states(op, part) ||
                            is_semidefinite(cache, bounds, part, SBP_WHOLE, false);
    }
    return asked;
}

/* A sign that is wrong by more than the rounding is left for the provers to refute. */
static signs find_signs_to_keep(const sbp_operator *op, sbp_cache *cache, bool every_lambda)
{
    const bool blocks = every_lambda && sbp_operator_has_blocks(op);
    const bool remainders =
        blocks && sbp_operator_has(op, SBP_PART_D1) && sbp_operator_has_diagonal_norm(op);
    const bool dissipation =
        sbp_operator_states(op, SBP_PART_A) || sbp_operator_states(op, SBP_PART_D_PLUS);
    signs asked = {blocks, remainders, dissipation};
    if (blocks || dissipation) {
        sbp_operator *rounded = sbp_with_entry_rounding(op, SBP_ROUNDING_AT_MOST);
        sbp_form_bounds bounds;
        sbp_form_bounds_init(&bounds, rounded, cache->m.size, NULL);
        asked = test_signs(asked, cache, &bounds);
        sbp_form_bounds_clear(&bounds);
        sbp_operator_free(rounded);
    }
    return asked;
}

static bool keeps(const sbp_operator *exact, signs wanted)
{
    if (!wanted.blocks && !wanted.dissipation) {
        return true;
    }
    sbp_cache cache;
    sbp_cache_init(&cache, exact, sbp_operator_separated_size(exact), NULL);
    const signs kept = test_signs(wanted, &cache, NULL);
    sbp_cache_clear(&cache);
    return kept.blocks == wanted.blocks && kept.remainders == wanted.remainders &&
           kept.dissipation == wanted.dissipation;
}

static void set_conditions(sbp_conditions *conditions, const search *s, const sbp_operator *op,
                           signs wanted, slong freedom)
{
    /* A small lift keeps the change small. With few digits, it may not be enough. */
    const fmpq proportions[] = {{1, 100000}, {1, 50}, {1, 4}};
    sbp_cache cache;
    sbp_cache_init(&cache, op, sbp_operator_separated_size(op), NULL);
    if (wanted.blocks) {
        sbp_keep_blocks_semidefinite(conditions, &cache, wanted.remainders, &s->rounding,
                                     proportions + FLINT_MIN(freedom, SBP_FREE_ZEROS));
    }
    for (const sbp_identity *identity = s->wanted.list;
         wanted.dissipation && op->size == 0 && identity < s->wanted.list + s->wanted.count;
         identity++) {
        if (identity->kind != SBP_EXACTNESS || !sbp_part_dissipates(identity->part)) {
            continue;
        }
        if (identity->interior_only) {
            sbp_keep_sawtooth(conditions, &cache, identity->part, &s->rounding);
        } else if (freedom >= SBP_FREE_ZEROS) {
            sbp_lift_dissipation(conditions, &cache, identity->part, identity->degree,
                                 &s->rounding);
        }
    }
    sbp_cache_clear(&cache);
}

/* NULL, with the reason in `status`, where there is no correction. */
static sbp_operator *correct(sbp_solution_status *status, const search *s, sbp_goal goal,
                             signs wanted, slong freedom)
{
    sbp_operator *op = sbp_make_room(s->recovered, freedom);
    if (s->request->progress != NULL) {
        s->request->progress(s->request->progress_context, "looking for an exact operator", freedom,
                             0);
    }
    set_conditions(&goal.conditions, s, op, wanted, freedom);
    sbp_free_entries(op, freedom, &s->rounding);
    *status = sbp_correct(op, &goal);
    sbp_conditions_clear(&goal.conditions);
    if (*status != SBP_SOLVED) {
        sbp_operator_free(op);
        return NULL;
    }
    return op;
}

static bool is_writable(const sbp_operator *op)
{
    enum { MOST_BITS = SBP_MAX_DIGITS * 33 / 10 };
    bool writable = true;
    for (const sbp_table *t = op->sections; t < op->sections + op->section_count; t++) {
        for (const sbp_row *row = t->rows; row < t->rows + t->count; row++) {
            for (slong j = 0; j < row->length; j++) {
                writable = writable && fmpq_height_bits(row->entries + j) <= MOST_BITS;
            }
        }
    }
    return writable;
}

/* Takes over a candidate, or NULL. One that is near is kept if it has the signs, or is the first.
 * Returns whether the search is over. */
static bool offer(search *s, sbp_operator *candidate, signs wanted, slong freedom)
{
    fmpq_t distance;
    fmpq_init(distance);
    bool near =
        candidate != NULL && is_writable(candidate) &&
        (s->request->nodes == 0 || sbp_operator_smallest_size(candidate) <= s->request->nodes);
    if (near) {
        sbp_distance(distance, s->written, candidate);
        near = fmpq_cmp(distance, &s->farthest) <= 0;
    }
    const bool over = near && keeps(candidate, wanted);
    if (over || (near && s->found.op == NULL)) {
        sbp_operator_free(s->found.op);
        s->found.op = candidate;
        s->found.freedom = freedom;
        fmpq_set(&s->found.distance, distance);
    } else {
        sbp_operator_free(candidate);
    }
    fmpq_clear(distance);
    return over;
}

static sbp_operator *take_as_written(const search *s)
{
    sbp_operator *op = sbp_operator_copy(s->written);
    sbp_operator_drop_rounding(op);
    if (!sbp_identities_hold(op, s->wanted.list, s->wanted.count)) {
        sbp_operator_free(op);
        return NULL;
    }
    return op;
}

/* Frees more and more entries. Whether H alone can be made exact is quick to see, and it cannot
 * where the nodes would have to be irrational. */
static bool correct_in_steps(search *s, signs wanted, slong most_freedom)
{
    const sbp_identity quadrature = sbp_quadrature_identity(s->written);
    const sbp_goal of_norm = {.identities = &quadrature, .count = 1};
    const sbp_goal whole = {.identities = s->wanted.list, .count = s->wanted.count};
    sbp_solution_status status = SBP_SOLVED;
    bool over = false;
    for (slong freedom = 0; !over && status != SBP_TOO_LARGE && freedom <= most_freedom;
         freedom++) {
        sbp_operator_free(correct(&status, s, of_norm, (signs){0}, freedom));
        over = status == SBP_SOLVED &&
               offer(s, correct(&status, s, whole, wanted, freedom), wanted, freedom);
    }
    return over;
}

static void limit_farthest(search *s)
{
    const fmpq most = {1, 100};
    if (fmpq_cmp(&s->farthest, &most) > 0) {
        fmpq_set(&s->farthest, &most);
    }
}

static void find_whole(search *s, const sbp_operator *rounded, bool every_lambda)
{
    /* With the nodes fixed, a correction may be this much more than the rounding. */
    enum { MAGNIFICATION = 1000 };
    signs wanted = find_signs_to_keep(s->written, &s->cache, every_lambda);
    fmpq_mul_si(&s->farthest, &s->rounding, MAGNIFICATION);
    limit_farthest(s);
    if (offer(s, take_as_written(s), wanted, 0) ||
        offer(s, sbp_guess_fractions(rounded, s->wanted.list, s->wanted.count), wanted, 0)) {
        return;
    }
    want_unclaimed(s);
    /* Compatibility is not required, so it is given up before the sparsity is. */
    if (!wanted.remainders || !correct_in_steps(s, wanted, SBP_FREE_NONZERO)) {
        wanted.remainders = false;
        correct_in_steps(s, wanted, sbp_most_freedom(s->written));
    }
}

static bool correct_forms(search *s, bool also_broken)
{
    sbp_solution_status status = SBP_SOLVED;
    want_forms(s, also_broken);
    const sbp_goal forms = {.identities = s->wanted.list, .count = s->wanted.count, .local = true};
    return offer(s, take_as_written(s), (signs){0}, 0) ||
           offer(s, correct(&status, s, forms, (signs){0}, SBP_FREE_NONZERO), (signs){0}, 0);
}

/* A table that has only half the digits that it claims still gets its penalties. A grosser fault
 * stays in it. */
static void find_forms(search *s)
{
    enum { BITS = 64 };
    fmpq_set(&s->farthest, &s->rounding);
    sbp_bound_square_root(&s->farthest, BITS, SBP_ROUND_UP);
    limit_farthest(s);
    if (!correct_forms(s, true) && !correct_forms(s, false)) {
        s->found.op = sbp_operator_copy(s->written);
        sbp_operator_drop_rounding(s->found.op);
    }
}

static bool want_claimed(search *s, bool every_lambda)
{
    list_claimed(&s->wanted, s->written, every_lambda);
    bool hold = true;
    for (slong k = 0; hold && k < s->wanted.count; k++) {
        hold = sbp_identity_fulfilment(&s->cache, s->wanted.list + k) != SBP_VIOLATED;
    }
    return hold;
}

static void search_tables(search *s, const sbp_operator *rounded)
{
    const sbp_operator *op = s->written;
    s->recovered = sbp_operator_copy(rounded);
    s->found.fractions = sbp_take_certain_fractions(s->recovered, false);
    sbp_even_out_nodes(s->recovered);
    sbp_cache_init(&s->cache, op, sbp_operator_separated_size(op), NULL);
    const bool every_lambda = want_claimed(s, true);
    const bool holds = every_lambda || (s->request->constant_lambda &&
                                        sbp_operator_has_blocks(op) && want_claimed(s, false));
    if (holds) {
        find_whole(s, rounded, every_lambda);
    }
    if (s->found.op == NULL) {
        s->found.kind = holds ? SBP_NEARBY_FORMS : SBP_NEARBY_BROKEN;
        find_forms(s);
    }
    sbp_cache_clear(&s->cache);
    sbp_operator_free(s->recovered);
}

sbp_nearby sbp_find_nearby(const sbp_operator *op, const sbp_nearby_request *request)
{
    search s = {.written = op,
                .request = request,
                .rounding = {0, 1},
                .farthest = {0, 1},
                .found.distance = {0, 1}};
    sbp_operator *rounded = sbp_with_entry_rounding(op, SBP_ROUNDING_LIKELY);
    sbp_relative_rounding(&s.rounding, op);
    /* On up to three nodes, the tables of a Lobatto operator are fractions themselves. */
    s.found.op = op->size > 3 || sbp_operator_states(op, SBP_PART_R)
                     ? sbp_find_gauss_operator(rounded)
                     : NULL;
    if (s.found.op != NULL) {
        sbp_distance(&s.found.distance, op, s.found.op);
    } else {
        search_tables(&s, rounded);
    }
    fmpq_zero(s.found.op->distance);
    sbp_operator_free(rounded);
    fmpq_clear(&s.rounding);
    fmpq_clear(&s.farthest);
    return s.found;
}

sbp_operator *sbp_find_fractions(const sbp_operator *op)
{
    identities claimed;
    list_claimed(&claimed, op, true);
    sbp_operator *rounded = sbp_with_entry_rounding(op, SBP_ROUNDING_LIKELY);
    sbp_operator *exact = sbp_guess_fractions(rounded, claimed.list, claimed.count);
    sbp_operator_free(rounded);
    return exact;
}
