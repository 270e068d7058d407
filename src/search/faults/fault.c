#include "search/faults/fault.h"

#include "exact/decimal.h"
#include "search/faults/padding.h"

#include <math.h>

/* Of each entry, in operations on doubles. */
enum { COST_OF_A_MOVE = 10, COST_OF_A_SCALING = 100 };

static int find_mirror_image(sbp_position *source, const sbp_operator *op, sbp_position position)
{
    const sbp_part_info *info = sbp_parts + sbp_section_part(position.section);
    const sbp_table *table = op->sections + position.section;
    const bool interior = sbp_section_is_interior(position.section);
    const bool block = position.section >= SBP_SECTION_LAMBDA;
    const slong columns = interior
                              ? sbp_row_end(table->rows + position.row)
                              : sbp_column_count(op, sbp_section_part(position.section), op->size);
    source->row = sbp_section_is_stencil(position.section)
                      ? position.row
                      : (block ? op->size : table->count) - 1 - position.row;
    source->column = columns - 1 - position.column;
    if (block) {
        source->section = op->section_count - 1 - (position.section - SBP_SECTION_LAMBDA);
    } else if (!interior) {
        source->section = sbp_closure_section(info->mirror);
    }
    return info->mirror_sign;
}

/* The entry that belongs at this position, and its sign, under a fault that moves entries. */
static int find_source(sbp_position *source, const sbp_fault *fault, const sbp_operator *op,
                       sbp_position position)
{
    const sbp_fault_kind kind = fault->kind;
    *source = position;
    if (kind == SBP_FAULT_NOT_MIRROR ||
        (kind == SBP_FAULT_TABLES_EXCHANGED && sbp_section_is_stencil(position.section))) {
        return find_mirror_image(source, op, position);
    }
    if (kind == SBP_FAULT_SHIFT || kind == SBP_FAULT_DIAGONAL_SHIFT) {
        source->row += kind == SBP_FAULT_DIAGONAL_SHIFT ? fault->amount : 0;
        source->column += fault->amount;
    } else if (kind == SBP_FAULT_REVERSED) {
        source->column = fault->amount - position.column;
    } else if (kind == SBP_FAULT_TRANSPOSED) {
        *source = (sbp_position){position.section, position.column, position.row};
    } else if (kind == SBP_FAULT_ROWS_EXCHANGED) {
        source->row = fault->row + fault->amount - position.row;
    } else if (kind == SBP_FAULT_TABLES_EXCHANGED) {
        source->section = fault->section + fault->amount - position.section;
    }
    const bool in_corner =
        !sbp_section_is_interior(position.section) &&
        (FLINT_MAX(position.row, position.column) < fault->amount ||
         (op->size > 0 && FLINT_MIN(position.row, position.column) >= op->size - fault->amount));
    return kind == SBP_FAULT_SIGN || (kind == SBP_FAULT_STENCIL_SIGN && !in_corner) ? -1 : 1;
}

/* The entries of a fault's rows in one section are numbered from *first to *end. */
static void find_entries(slong *first, slong *end, const sbp_fault *fault, slong section,
                         const sbp_numbering *numbering)
{
    const sbp_table *table = numbering->op->sections + section;
    const slong last = FLINT_MIN(fault->row_end, table->count) - 1;
    *first = *end = 0;
    if (fault->row <= last) {
        *first = numbering->first[section][fault->row];
        *end = numbering->first[section][last] + sbp_row_end(table->rows + last);
    }
    /* The weight that pads H was never written. */
    if (sbp_part_is_norm(sbp_section_part(section)) && table->count == 1 &&
        numbering->op->size == 0) {
        --*end;
    }
}

static void add_change(sbp_trial *trial, const sbp_linearization *linear, slong entry, double value,
                       double rounding)
{
    const slong count = trial->change_count++;
    trial->changes = sbp_grow(trial->changes, count, sizeof *trial->changes);
    trial->changes[count] = (struct sbp_change){entry, value - linear->values[entry],
                                                fmax(0, rounding - linear->roundings[entry])};
}

static void add_move(sbp_trial *trial, const sbp_linearization *linear, slong entry, slong source,
                     int sign)
{
    const sbp_position *positions = linear->numbering.positions;
    const double value = source >= 0 ? sign * linear->values[source] : 0;
    /* Entries may differ past the digits of a double. */
    if (value != linear->values[entry] ||
        (value != 0 && sign > 0 &&
         !fmpq_equal(sbp_value_at(linear->op->sections, positions[source]),
                     sbp_value_at(linear->op->sections, positions[entry])))) {
        add_change(trial, linear, entry, value, source >= 0 ? linear->roundings[source] : 0);
    }
}

static void add_moves(sbp_trial *trial, const sbp_fault *fault, const sbp_linearization *linear)
{
    const bool exchange =
        fault->kind == SBP_FAULT_ROWS_EXCHANGED || fault->kind == SBP_FAULT_TABLES_EXCHANGED;
    for (slong s = fault->section; s < fault->section_end; s++) {
        slong first = 0;
        slong end = 0;
        find_entries(&first, &end, fault, s, &linear->numbering);
        *linear->work -= COST_OF_A_MOVE * (double)(end - first);
        for (slong e = first; e < end; e++) {
            sbp_position from;
            const int sign = find_source(&from, fault, linear->op, linear->numbering.positions[e]);
            const slong source = from.row < 0 ? -1 : sbp_numbering_find(&linear->numbering, from);
            add_move(trial, linear, e, source, sign);
            if (exchange && source >= 0 && !sbp_section_is_stencil(s)) {
                add_move(trial, linear, source, e, sign);
            }
        }
    }
}

void sbp_set_computed(sbp_operator *op, sbp_position position, const fmpq_t value)
{
    fmpq *entry = sbp_slot_at(op, position);
    if (!fmpq_is_zero(sbp_value_at(op->rounding, position)) && !fmpq_is_zero(entry)) {
        fmpq *rounding = sbp_rounding_slot(op, position);
        fmpq_mul(rounding, rounding, value);
        fmpq_div(rounding, rounding, entry);
        fmpq_abs(rounding, rounding);
        sbp_round_decimal(rounding, rounding, 2, SBP_ROUND_UP);
    }
    fmpq_set(entry, value);
}

/* Sets a table from the matrix in which it stands. */
static void read_off(sbp_operator *op, slong section, const sbp_band *a)
{
    const sbp_table *table = op->sections + section;
    const bool interior = sbp_section_is_interior(section);
    const sbp_part part = sbp_section_part(section);
    const slong middle = a->size / 2 - a->size / 2 % sbp_stencil_count(op->second, part);
    const slong top = !interior                         ? 0
                      : sbp_section_is_stencil(section) ? middle
                                                        : middle - table->count / 2;
    const bool list = sbp_section_is_list(op, section);
    const bool right = sbp_section_side(op, section) == SBP_RIGHT;
    for (slong i = 0; i < table->count; i++) {
        const slong left =
            sbp_section_is_stencil(section)
                ? sbp_stencil_start(op->second, part, top + i, sbp_row_end(table->rows + i))
                : top;
        for (slong j = 0; j < sbp_row_end(table->rows + i); j++) {
            const slong row = list ? j : top + i;
            sbp_set_computed(op, (sbp_position){section, i, j},
                             right ? sbp_band_get(a, a->size - 1 - row, a->size - 1 - j)
                                   : sbp_band_get(a, row, left + j));
        }
    }
}

static sbp_operator *compute_anew(const sbp_fault *fault, const sbp_linearization *linear)
{
    const sbp_operator *op = linear->op;
    const slong size = linear->cache.m.size;
    sbp_operator *corrected = sbp_operator_copy(op);
    if (fault->kind == SBP_FAULT_INVERSE) {
        read_off(corrected, fault->section,
                 &sbp_range_of(&linear->cache.m, sbp_section_part(fault->section))->H_inverse);
        return corrected;
    }
    sbp_operator misread = *op;
    for (slong s = fault->section; s < fault->section_end; s++) {
        misread.stated_as[sbp_section_part(s)] = (sbp_view)fault->amount;
    }
    sbp_cache cache;
    sbp_cache_init(&cache, &misread, size, NULL);
    for (slong s = fault->section; s < fault->section_end; s++) {
        const sbp_part part = sbp_section_part(s);
        const slong node =
            s >= SBP_SECTION_LAMBDA_INTERIOR ? sbp_block_node(op, s, size) : SBP_WHOLE;
        if (op->sections[s].count > 0) {
            read_off(corrected, s, sbp_cache_get(&cache, part, op->stated_as[part], node));
        }
    }
    sbp_cache_clear(&cache);
    /* The new entries also carry the rounding of H and of the rows at the ends. */
    fmpq_t proportion;
    fmpq_init(proportion);
    for (slong e = 0;
         fmpq_is_zero(op->tolerance) && linear->rounding > 0 && e < linear->numbering.count; e++) {
        const sbp_position position = linear->numbering.positions[e];
        const fmpq *value = sbp_value_at(corrected->sections, position);
        if (!fmpq_equal(value, sbp_value_at(op->sections, position))) {
            fmpq *rounding = sbp_rounding_slot(corrected, position);
            sbp_from_double(proportion, linear->rounding * fmax(fabs(sbp_to_double(value)),
                                                                fabs(linear->values[e])));
            fmpq_add(rounding, rounding, proportion);
            sbp_round_decimal(rounding, rounding, 2, SBP_ROUND_UP);
        }
    }
    fmpq_clear(proportion);
    return corrected;
}

/* The boundary terms of a part, as they stand in the fault's rows of its closure. */
static void add_boundary_terms(sbp_sparse *direction, const sbp_fault *fault,
                               sbp_linearization *linear, const fmpq_t factor)
{
    const sbp_part part = sbp_section_part(fault->section);
    const fmpq form_factor = {-sbp_parts[part].form_sign, 1};
    sbp_band terms = {0};
    sbp_band divided = {0};
    sbp_band_set(&terms, sbp_cache_get(&linear->cache, part, SBP_VIEW_WEIGHTED, SBP_WHOLE));
    sbp_band_addmul(&terms, sbp_cache_get(&linear->cache, part, SBP_VIEW_FORM, SBP_WHOLE),
                    &form_factor);
    if (linear->op->stated_as[part] == SBP_VIEW_PLAIN) {
        sbp_band_mul(&divided,
                     &sbp_range_of(&linear->cache.m, sbp_section_part(fault->section))->H_inverse,
                     &terms);
        sbp_band_move(&terms, &divided);
    }
    sbp_band_scale(&terms, factor);
    const slong section = sbp_closure_section(part);
    const sbp_table *closure = linear->op->sections + section;
    for (slong i = fault->row; i < FLINT_MIN(fault->row_end, closure->count); i++) {
        for (slong j = 0; j < sbp_row_end(closure->rows + i); j++) {
            sbp_sparse_add(direction, linear->numbering.first[section][i] + j,
                           sbp_band_get(&terms, i, j));
        }
    }
    sbp_band_clear(&terms);
}

static void add_term_to_scale(sbp_sparse *direction, const sbp_fault *fault,
                              sbp_linearization *linear)
{
    const bool boundary = fault->kind == SBP_FAULT_BOUNDARY_FACTOR;
    for (slong s = fault->section; !boundary && s < fault->section_end; s++) {
        slong first = 0;
        slong end = 0;
        find_entries(&first, &end, fault, s, &linear->numbering);
        *linear->work -= COST_OF_A_SCALING * (double)(end - first);
        for (slong e = first; e < end; e++) {
            sbp_sparse_add(direction, e,
                           sbp_value_at(linear->op->sections, linear->numbering.positions[e]));
        }
    }
    if (fault->kind != SBP_FAULT_FACTOR) {
        add_boundary_terms(direction, fault, linear, boundary ? sbp_one : sbp_minus_one);
        sbp_sparse_collect(direction);
    }
}

bool sbp_trial_init(sbp_trial *trial, const sbp_fault *fault, sbp_linearization *linear)
{
    *trial = (sbp_trial){0};
    if (fault->kind < SBP_FAULT_INVERSE) {
        add_moves(trial, fault, linear);
    } else if (fault->kind < SBP_FAULT_FACTOR) {
        sbp_operator *corrected = compute_anew(fault, linear);
        for (slong e = 0; e < linear->numbering.count; e++) {
            const sbp_position position = linear->numbering.positions[e];
            const fmpq *value = sbp_value_at(corrected->sections, position);
            if (!fmpq_equal(value, sbp_value_at(linear->op->sections, position))) {
                add_change(trial, linear, e, sbp_to_double(value),
                           sbp_to_double(sbp_value_at(corrected->rounding, position)));
            }
        }
        sbp_operator_free(corrected);
    } else if (fault->kind < SBP_FAULT_ENTRIES) {
        add_term_to_scale(trial->directions + trial->direction_count++, fault, linear);
    }
    const slong stride = fault->kind == SBP_FAULT_ENTRIES ? FLINT_MAX(fault->amount, 1) : 1;
    for (slong j = fault->unknown; j < fault->unknown_end; j += stride) {
        const slong entry =
            sbp_numbering_find(&linear->numbering, (sbp_position){fault->section, fault->row, j});
        if (entry >= 0 && trial->direction_count < SBP_MAX_DIRECTIONS) {
            sbp_sparse_add(trial->directions + trial->direction_count++, entry, sbp_one);
        }
    }
    return fault->kind < SBP_FAULT_FACTOR ? trial->change_count > 0 : trial->direction_count > 0;
}

void sbp_trial_clear(sbp_trial *trial)
{
    for (slong d = 0; d < trial->direction_count; d++) {
        sbp_sparse_clear(trial->directions + d);
    }
    flint_free(trial->changes);
}

sbp_operator *sbp_make_known_changes(const sbp_fault *fault, const sbp_trial *trial,
                                     const sbp_linearization *linear)
{
    if (fault->kind == SBP_FAULT_INVERSE || fault->kind == SBP_FAULT_VIEW) {
        return compute_anew(fault, linear);
    }
    const sbp_operator *op = linear->op;
    sbp_operator *changed = sbp_operator_copy(op);
    for (slong k = 0; k < trial->change_count; k++) {
        const sbp_position position = linear->numbering.positions[trial->changes[k].entry];
        sbp_position from;
        const int sign = find_source(&from, fault, op, position);
        const fmpq *rounding = from.row < 0 ? sbp_zero : sbp_value_at(op->rounding, from);
        fmpq_mul_si(sbp_slot_at(changed, position),
                    from.row < 0 ? sbp_zero : sbp_value_at(op->sections, from), sign);
        if (!fmpq_equal(rounding, sbp_value_at(op->rounding, position))) {
            fmpq_set(sbp_rounding_slot(changed, position), rounding);
        }
    }
    return changed;
}
