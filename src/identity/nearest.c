#include "identity/nearest.h"

#include "exact/decimal.h"
#include "exact/fraction.h"
#include "identity/correct.h"

/* Raises `rounding` to that of a section's entries, relative to the largest of them. */
static void raise_to_section(fmpq_t rounding, const sbp_operator *op, slong section)
{
    const sbp_table *entries = op->sections + section;
    const sbp_table *roundings = op->rounding + section;
    fmpq_t largest_entry;
    fmpq_t relative;
    fmpq_init(largest_entry);
    fmpq_init(relative);
    sbp_band_largest(relative, &(const sbp_band){roundings->count, roundings->rows});
    if (!fmpq_is_zero(relative)) {
        sbp_band_largest(largest_entry, &(const sbp_band){entries->count, entries->rows});
        fmpq_div(relative, relative, fmpq_is_zero(largest_entry) ? sbp_one : largest_entry);
        sbp_raise_to(rounding, relative);
    }
    fmpq_clear(relative);
    fmpq_clear(largest_entry);
}

void sbp_relative_rounding(fmpq_t rounding, const sbp_operator *op)
{
    fmpq_zero(rounding);
    for (slong s = 0; s < op->section_count; s++) {
        raise_to_section(rounding, op, s);
    }
    sbp_round_up_to_power_of_ten(rounding, rounding);
    sbp_raise_to(rounding, op->tolerance);
}

static bool enters_form(sbp_part part, sbp_part of, const sbp_operator *op)
{
    const sbp_part_info *info = sbp_parts + of;
    bool enters = part == of || part == info->mirror ||
                  (part == SBP_PART_H && op->views[of] == SBP_VIEW_PLAIN);
    for (int k = 0; k < info->term_count; k++) {
        enters = enters || part == info->terms[k].left || part == info->terms[k].right;
    }
    return enters;
}

void sbp_form_rounding(fmpq_t rounding, const sbp_operator *op, const sbp_operator *exact,
                       sbp_part part)
{
    fmpq_zero(rounding);
    for (slong s = 0; s < op->section_count; s++) {
        const sbp_table *before = op->sections + s;
        const sbp_table *after = exact->sections + s;
        if (!enters_form(sbp_section_part(s), part, op)) {
            continue;
        }
        raise_to_section(rounding, op, s);
        if (!sbp_band_equal(&(const sbp_band){before->count, before->rows},
                            &(const sbp_band){after->count, after->rows})) {
            sbp_raise_to(rounding, op->tolerance);
        }
    }
}

typedef struct {
    sbp_views *views;
    sbp_identity list[4 * SBP_MAX_IDENTITIES];
    slong count;
    bool exact, violated; /* all of them; any of them */
} selection;

static sbp_fulfilment select_identity(selection *s, sbp_identity identity, bool even_if_violated)
{
    const sbp_fulfilment fulfilment = sbp_identity_fulfilment(s->views, &identity);
    if (fulfilment != SBP_VIOLATED || even_if_violated) {
        s->exact = s->exact && fulfilment == SBP_EXACT;
        s->violated = s->violated || fulfilment == SBP_VIOLATED;
        s->list[s->count++] = identity;
    }
    return fulfilment;
}

/* The degree of the polynomials that must be null vectors, for a sign to mean anything. */
static slong null_degree(sbp_views *views, sbp_identity exactness)
{
    const sbp_part_info *info = sbp_parts + exactness.part;
    if (info->annihilates) {
        exactness.degree = sbp_interior_degree(views, exactness.part);
        return sbp_measure_degree(views, &exactness);
    }
    return info->derivative > 1 && exactness.part != SBP_PART_D2 ? 1 : 0;
}

static void select_identities(selection *s, bool all_degrees)
{
    const sbp_operator *op = s->views->m.op;
    sbp_identity stated[SBP_MAX_IDENTITIES];
    const slong count = sbp_list_identities(stated, op, true);
    for (sbp_identity *identity = stated; identity < stated + count; identity++) {
        const sbp_part part = identity->part;
        const bool by_node = identity->by_node;
        const bool has_stencil = sbp_parts[part].shape == SBP_SHAPE_STENCIL;
        if (identity->kind == SBP_EXACTNESS && has_stencil && op->size == 0) {
            const slong degree = sbp_interior_degree(s->views, part);
            select_identity(s, (sbp_identity){SBP_EXACTNESS, part, degree, false, true}, false);
        }
        if (identity->kind == SBP_EXACTNESS) {
            identity->by_node = false;
            identity->degree = all_degrees ? identity->degree : null_degree(s->views, *identity);
        }
        /* A symmetry that is not required is kept where it is there. */
        if (identity->kind == SBP_COLUMN_SUMS) {
            select_identity(s, (sbp_identity){SBP_SYMMETRY, part, 0, by_node, false}, false);
        }
        if (select_identity(s, *identity, true) != SBP_VIOLATED) {
            continue;
        }
        if (identity->kind == SBP_SYMMETRY && part == SBP_PART_D2) {
            select_identity(s, (sbp_identity){SBP_COLUMN_SUMS, part, 0, by_node, false}, true);
        }
        /* Blocks that are wrong one by one may still be right for a constant λ. */
        if (identity->by_node) {
            identity->by_node = false;
            select_identity(s, *identity, false);
        }
    }
}

/* Whether no entry has moved by far more than its uncertainty, or that of its neighbours. */
static bool is_near(const sbp_operator *corrected, const sbp_operator *op, const fmpq_t rounding)
{
    enum { MAGNIFICATION = 20 };
    fmpq_t allowed;
    fmpq_init(allowed);
    bool near = true;
    for (slong s = 0; s < op->section_count; s++) {
        const sbp_table *table = op->sections + s;
        sbp_band_largest(allowed, &(const sbp_band){table->count, table->rows});
        fmpq_mul(allowed, allowed, rounding);
        fmpq_mul_si(allowed, allowed, MAGNIFICATION);
        for (slong i = 0; near && i < table->count; i++) {
            for (slong j = 0; near && j < sbp_row_end(corrected->sections[s].rows + i); j++) {
                near = sbp_is_within(sbp_table_get(corrected->sections + s, i, j),
                                     sbp_table_get(table, i, j), allowed);
            }
        }
    }
    fmpq_clear(allowed);
    return near;
}

/* With few digits, the accuracy conditions say more about the entries than the digits do. NULL
 * where that is not so, would cost too much, or fails, as it can with rounded nodes. */
static sbp_operator *correct_to_all_degrees(sbp_views *views)
{
    enum { LARGEST_SIZE = 80 };
    const fmpq finest = {1, 1000000000};
    const sbp_operator *op = views->m.op;
    selection s = {.views = views, .exact = true};
    sbp_operator *corrected = NULL;
    fmpq_t rounding;
    fmpq_init(rounding);
    sbp_relative_rounding(rounding, op);
    if (fmpq_cmp(rounding, &finest) > 0 && views->m.size <= LARGEST_SIZE &&
        !sbp_operator_has_blocks(op)) {
        select_identities(&s, true);
    }
    if (!s.exact && !s.violated) {
        corrected = sbp_operator_copy(op);
        if (sbp_correct(corrected, s.list, s.count, SBP_CORRECT_LEAST, NULL, 0) != SBP_SOLVED ||
            !is_near(corrected, op, rounding)) {
            sbp_operator_free(corrected);
            corrected = NULL;
        }
    }
    fmpq_clear(rounding);
    return corrected;
}

/* No change of a stencil makes up for a weight that is not quite 1, or a step that is not quite 1,
 * in the rows that it serves. So the last weights and nodes that could be such are made so. */
static void even_out_grid(sbp_operator *op)
{
    const slong norm = sbp_closure_section(SBP_PART_H);
    const slong nodes = sbp_closure_section(SBP_PART_NODES);
    const bool flat = op->sections[norm].count == 1;
    for (slong i = sbp_operator_part_depth(op, SBP_PART_H) - 1; i >= 0; i--) {
        const sbp_position weight = {norm, flat ? 0 : i, i};
        if (!sbp_entry_could_be(sbp_one, op, weight, op, weight, 0)) {
            break;
        }
        fmpq_one(sbp_slot_at(op, weight));
    }
    fmpq_t next;
    fmpq_init(next);
    const slong count = sbp_table_length(op->sections + nodes);
    slong first = count - 1;
    for (bool even = true; even && first > 0; first -= even) {
        const sbp_position before = {nodes, 0, first - 1};
        fmpq_add_si(next, sbp_value_at(op->sections, before), 1);
        even = sbp_entry_could_be(next, op, (sbp_position){nodes, 0, first}, op, before, 0);
    }
    for (slong j = first + 1; j < count; j++) {
        fmpq *x = sbp_slot_at(op, (sbp_position){nodes, 0, j});
        fmpq_add_si(x, x - 1, 1);
    }
    fmpq_clear(next);
}

/* A correction that is far above the rounding belongs to another operator. And a zero that became
 * an entry could make a row too wide for the smallest size. */
static bool can_stand_for(const sbp_operator *exact, const sbp_operator *op)
{
    enum { ACCUMULATION = 5 };
    const fmpq always_small = {1, 1000000};
    fmpq_t rounding;
    fmpq_init(rounding);
    sbp_relative_rounding(rounding, op);
    fmpq_mul_si(rounding, rounding, ACCUMULATION);
    sbp_raise_to(rounding, &always_small);
    const bool can = is_near(exact, op, rounding) &&
                     sbp_operator_smallest_size(exact) <= sbp_operator_smallest_size(op);
    fmpq_clear(rounding);
    return can;
}

sbp_operator *sbp_nearby_exact_operator(const sbp_operator *op)
{
    if (!sbp_operator_is_rounded(op)) {
        return NULL;
    }
    sbp_views views;
    sbp_views_init(&views, op, sbp_operator_separated_size(op), NULL);
    sbp_operator *exact = correct_to_all_degrees(&views);
    selection s = {.views = &views, .exact = true};
    if (exact == NULL) {
        select_identities(&s, false);
    }
    if (!s.exact) {
        exact = sbp_operator_copy(op);
        if (op->size == 0) {
            even_out_grid(exact);
        }
        sbp_correct(exact, s.list, s.count, SBP_CORRECT_FEWEST, NULL, 0);
    }
    sbp_views_clear(&views);
    if (exact == NULL || is_near(exact, op, sbp_zero) || !can_stand_for(exact, op)) {
        sbp_operator_free(exact);
        return NULL;
    }
    sbp_operator_drop_rounding(exact);
    return exact;
}
