#include "mend/exact.h"

#include "exact/fraction.h"
#include "identity/digits.h"
#include "identity/nearest.h"
#include "mend/lift.h"
#include "mend/padding.h"

/* How far an entry may be from the one meant. Under a tolerance, only a long decimal is rounded. */
static void get_error(fmpq_t error, const sbp_operator *op, sbp_position position)
{
    const fmpq *value = sbp_value_at(op->sections, position);
    const slong digits = sbp_rounded_digits(value);
    fmpq_zero(error);
    if (digits > 0) {
        sbp_relative_error_of_digits(error, digits);
        fmpq_mul(error, fmpq_cmp(error, op->tolerance) < 0 ? error : op->tolerance, value);
        fmpq_abs(error, error);
    }
    sbp_raise_to(error, sbp_value_at(op->rounding, position));
}

/* A stencil is exact only where its nodes are evenly spaced to the last digit. */
static void even_out_nodes(sbp_operator *op)
{
    const slong section = sbp_closure_section(SBP_PART_NODES);
    fmpq_t next;
    fmpq_init(next);
    for (slong k = sbp_table_length(op->sections + section) - 1; op->size == 0 && k > 0; k--) {
        const sbp_position node = {section, 0, k};
        fmpq *x = op->sections[section].rows->entries;
        fmpq_add_si(next, x + k - 1, 1);
        if (sbp_entry_could_be(next, op, node, op, node, 1) && !fmpq_is_zero(x + k - 1)) {
            fmpq_sub_si(x + k - 1, x + k, 1);
        }
    }
    fmpq_clear(next);
}

slong sbp_recover_fractions(sbp_operator *op)
{
    sbp_numbering numbering;
    fmpq_t error;
    fmpq_t before;
    sbp_numbering_init(&numbering, op);
    fmpq_init(error);
    fmpq_init(before);
    slong recovered = 0;
    for (const sbp_position *p = numbering.positions; p < numbering.positions + numbering.count;
         p++) {
        get_error(error, op, *p);
        fmpq_set(before, sbp_value_at(op->sections, *p));
        if (!fmpq_is_zero(error) && sbp_recover_fraction(sbp_slot_at(op, *p), error)) {
            recovered += !fmpq_equal(before, sbp_value_at(op->sections, *p));
            if (!fmpq_is_zero(sbp_value_at(op->rounding, *p))) {
                fmpq_zero(sbp_rounding_slot(op, *p));
            }
        }
    }
    even_out_nodes(op);
    fmpq_clear(before);
    fmpq_clear(error);
    sbp_numbering_clear(&numbering);
    return recovered;
}

slong sbp_most_freedom(const sbp_operator *op)
{
    enum { MOST_NEW_ROWS = 4 };
    if (op->periodic) {
        return SBP_FREE_NONZERO;
    }
    return SBP_FREE_ZEROS + (op->size > 0 || sbp_operator_has_blocks(op) ? 0 : MOST_NEW_ROWS);
}

/* Unlike sbp_operator_depth, this leaves out the nodes, Db and the λ blocks. */
static slong closure_depth(const sbp_operator *op)
{
    slong depth = sbp_operator_part_depth(op, SBP_PART_H);
    for (sbp_part part = 0; part < SBP_PART_COUNT; part++) {
        const bool has_stencil = sbp_parts[part].shape == SBP_SHAPE_STENCIL;
        depth = FLINT_MAX(depth, has_stencil ? sbp_closure(op, part)->count : 0);
    }
    return depth;
}

sbp_operator *sbp_make_room(const sbp_operator *op, slong freedom)
{
    sbp_operator *roomy = sbp_operator_copy(op);
    if (freedom < SBP_FREE_ZEROS) {
        return roomy;
    }
    const slong depth = closure_depth(op) + freedom - SBP_FREE_ZEROS;
    sbp_views views;
    sbp_views_init(&views, op,
                   op->size > 0 ? op->size : sbp_operator_separated_size(op) + 2 * depth, NULL);
    for (slong s = sbp_closure_section(SBP_PART_H); s < op->section_count; s++) {
        const sbp_part part = sbp_section_part(s);
        const sbp_shape shape = sbp_parts[part].shape;
        sbp_table *table = roomy->sections + s;
        if (table->count == 0 || sbp_section_is_interior(s) ||
            (shape != SBP_SHAPE_STENCIL && shape != SBP_SHAPE_NORM)) {
            continue;
        }
        const bool block = s >= SBP_SECTION_LAMBDA;
        if (sbp_section_is_list(op, s)) {
            for (slong j = sbp_table_length(table); j < depth; j++) {
                fmpq_one(sbp_row_slot(table->rows, j));
            }
            continue;
        }
        for (slong i = table->count; !block && i < depth; i++) {
            sbp_row_set(sbp_table_append(table, 0),
                        sbp_views_get(&views, part, op->views[part], SBP_WHOLE)->rows + i);
        }
        for (slong i = 0; i < table->count; i++) {
            sbp_row_reserve(table->rows + i, 0, op->size > 0 ? 1 : table->count);
        }
    }
    sbp_views_clear(&views);
    return roomy;
}

static bool may_be_filled(const sbp_operator *op, sbp_position p)
{
    const sbp_table *table = op->sections + p.section;
    const sbp_shape shape = sbp_parts[sbp_section_part(p.section)].shape;
    if (sbp_section_is_interior(p.section) ||
        (shape != SBP_SHAPE_STENCIL && sbp_operator_has_diagonal_norm(op))) {
        return false;
    }
    if (p.section >= SBP_SECTION_LAMBDA) {
        return p.column < table->count && !sbp_row_is_zero(table->rows + p.row) &&
               !sbp_row_is_zero(table->rows + p.column);
    }
    /* In a whole matrix, only between the entries of a row. */
    return op->size == 0 ||
           !sbp_row_is_zero(&(const sbp_row){0, p.column, table->rows[p.row].entries});
}

/* States the freedom as the rounding of each entry, which is what a correction goes by. */
static void set_freedom(sbp_operator *op, slong freedom, const fmpq_t rounding)
{
    sbp_numbering numbering;
    fmpq_t error;
    fmpq_t typical;
    sbp_numbering_init(&numbering, op);
    fmpq_init(error);
    fmpq_init(typical);
    for (const sbp_position *p = numbering.positions; p < numbering.positions + numbering.count;
         p++) {
        const sbp_table *table = op->sections + p->section;
        if (p->row == 0 && p->column == 0) {
            sbp_band_largest(typical, &(const sbp_band){table->count, table->rows});
            fmpq_mul(typical, typical, rounding);
        }
        get_error(error, op, *p);
        const bool zero = fmpq_is_zero(sbp_value_at(op->sections, *p));
        const bool is_free = !fmpq_is_zero(error) || (!zero && freedom >= SBP_FREE_NONZERO) ||
                             (freedom >= SBP_FREE_ZEROS && may_be_filled(op, *p));
        if (is_free && fmpq_is_zero(sbp_value_at(op->rounding, *p))) {
            fmpq_set(sbp_rounding_slot(op, *p), typical);
        }
    }
    fmpq_zero(op->tolerance);
    fmpq_clear(typical);
    fmpq_clear(error);
    sbp_numbering_clear(&numbering);
}

/* The stated identities, and what else holds within rounding that a sign may rest on. */
static slong select_identities(sbp_identity *list, sbp_views *views)
{
    const sbp_operator *op = views->m.op;
    const slong stated = sbp_list_identities(list, op, true);
    slong count = stated;
    for (sbp_identity *identity = list; identity < list + stated; identity++) {
        const sbp_part part = identity->part;
        const sbp_identity symmetry = {SBP_SYMMETRY, part, 0, identity->by_node, false};
        if (identity->kind == SBP_COLUMN_SUMS &&
            sbp_identity_fulfilment(views, &symmetry) != SBP_VIOLATED) {
            list[count++] = symmetry;
        }
        if (identity->kind != SBP_EXACTNESS) {
            continue;
        }
        const bool has_stencil = sbp_parts[part].shape == SBP_SHAPE_STENCIL && op->size == 0;
        const slong highest = has_stencil ? sbp_interior_degree(views, part)
                                          : sbp_table_width(sbp_closure(op, part)) - 1;
        if (has_stencil) {
            list[count++] = (sbp_identity){SBP_EXACTNESS, part, highest, false, true};
        }
        if (part == SBP_PART_R || sbp_parts[part].annihilates) {
            const sbp_identity higher = {SBP_EXACTNESS, part, highest, false, false};
            identity->degree = FLINT_MAX(identity->degree, sbp_measure_degree(views, &higher));
        }
    }
    return count;
}

sbp_solution_status sbp_make_exact(sbp_operator *op, slong freedom)
{
    sbp_identity identities[2 * SBP_MAX_IDENTITIES];
    sbp_conditions conditions = {0};
    sbp_views views;
    fmpq_t rounding;
    fmpq_init(rounding);
    sbp_relative_rounding(rounding, op);
    sbp_views_init(&views, op, sbp_operator_separated_size(op), NULL);
    const slong count = select_identities(identities, &views);
    /* A small lift keeps the change small. With few digits, it may not be enough. */
    const fmpq shares[] = {{1, 1000}, {1, 50}, {1, 4}};
    sbp_keep_blocks_semidefinite(
        &conditions, &views, rounding,
        shares + (fmpq_is_zero(op->tolerance) ? FLINT_MIN(freedom, SBP_FREE_ZEROS) : 0));
    for (const sbp_identity *identity = identities; identity < identities + count; identity++) {
        const sbp_part_info *info = sbp_parts + identity->part;
        if (freedom >= SBP_FREE_ZEROS && op->size == 0 && identity->kind == SBP_EXACTNESS &&
            !identity->interior_only && (info->annihilates || info->mirror > identity->part)) {
            sbp_lift_dissipation(&conditions, &views, identity->part, identity->degree, rounding);
        }
    }
    const bool norm_first = sbp_operator_has_blocks(op) && sbp_operator_has(op, SBP_PART_D1);
    sbp_views_clear(&views);
    set_freedom(op, freedom, rounding);
    const sbp_solution_status status =
        sbp_correct(op, identities, count, norm_first ? SBP_CORRECT_NORM_FIRST : SBP_CORRECT_LEAST,
                    conditions.list, conditions.count);
    sbp_operator_drop_rounding(op);
    sbp_conditions_clear(&conditions);
    fmpq_clear(rounding);
    return status;
}
