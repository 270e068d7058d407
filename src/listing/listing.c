#include "listing/listing.h"

#include "exact/decimal.h"
#include "rounding/rounding.h"
#include "support/limits.h"

#include <stdlib.h>

void sbp_listing_clear(sbp_listing *l)
{
    for (slong k = 0; k < l->count; k++) {
        sbp_amount_clear(&l->entries[k].amount);
    }
    flint_free(l->entries);
    sbp_operator_free(l->op);
}

sbp_listed *sbp_listing_add(sbp_listing *l, slong section, slong row, slong column)
{
    l->entries = sbp_grow(l->entries, l->count, sizeof *l->entries);
    l->entries[l->count] = (sbp_listed){section, row, column, SBP_AMOUNT_ZERO, 0};
    return l->entries + l->count++;
}

static int compare(const void *first, const void *second)
{
    const sbp_listed *a = first;
    const sbp_listed *b = second;
    const slong gap = a->section != b->section ? a->section - b->section
                      : a->row != b->row       ? a->row - b->row
                                               : a->column - b->column;
    return (gap > 0) - (gap < 0);
}

void sbp_listing_sort(sbp_listing *l)
{
    if (l->count > 0) {
        qsort(l->entries, (size_t)l->count, sizeof *l->entries, compare);
    }
    l->sorted = l->count;
}

/* The number of sorted entries that come before this place. */
static slong rank_of(const sbp_listing *l, const sbp_listed *place)
{
    slong low = 0;
    for (slong high = l->sorted; low < high;) {
        const slong middle = (low + high) / 2;
        if (compare(l->entries + middle, place) < 0) {
            low = middle + 1;
        } else {
            high = middle;
        }
    }
    return low;
}

void sbp_listing_keep_rows(sbp_listing *l, slong section, slong rows)
{
    slong kept = 0;
    for (sbp_listed *e = l->entries; e < l->entries + l->count; e++) {
        if (e->section == section && e->row >= rows) {
            sbp_amount_clear(&e->amount);
        } else {
            l->entries[kept++] = *e;
        }
    }
    l->count = l->sorted = kept;
}

sbp_listed *sbp_listing_find(const sbp_listing *l, slong section, slong row, slong column)
{
    const sbp_listed place = {.section = section, .row = row, .column = column};
    const slong rank = rank_of(l, &place);
    return rank < l->sorted && compare(l->entries + rank, &place) == 0 ? l->entries + rank : NULL;
}

slong sbp_listing_range(slong *first, const sbp_listing *l, slong section)
{
    *first = rank_of(l, &(const sbp_listed){.section = section, .row = -SBP_MAX_NODES});
    return rank_of(l, &(const sbp_listed){.section = section + 1, .row = -SBP_MAX_NODES});
}

/* How far the entries of a stencil, or of the interior λ block, stand from its centre. */
static slong reach_of(const sbp_listing *l, slong section, slong row)
{
    const bool block = section == SBP_SECTION_LAMBDA_INTERIOR;
    slong reach = 0;
    slong k = 0;
    for (const slong end = sbp_listing_range(&k, l, section); k < end; k++) {
        const sbp_listed *entry = l->entries + k;
        if (block || entry->row == row) {
            reach = FLINT_MAX(reach, FLINT_ABS(entry->column));
            reach = FLINT_MAX(reach, block ? FLINT_ABS(entry->row) : 0);
        }
    }
    return reach;
}

static bool is_diagonal(const sbp_listing *l, slong section)
{
    bool diagonal = true;
    slong k = 0;
    for (const slong end = sbp_listing_range(&k, l, section); k < end; k++) {
        diagonal = diagonal && l->entries[k].row == l->entries[k].column;
    }
    return diagonal;
}

static void set_entry(sbp_operator *op, sbp_position place, const sbp_amount *amount)
{
    fmpq *value = sbp_row_slot(op->sections[place.section].rows + place.row, place.column);
    fmpq_set(value, sbp_row_get(&amount->form, 0));
    for (slong k = 0; k + 1 < sbp_row_end(&amount->form); k++) {
        const fmpq *slope = sbp_row_get(&amount->form, k + 1);
        if (!fmpq_is_zero(slope)) {
            fmpq_addmul(value, slope, op->parameters.values + k);
            sbp_parameters_add_term(&op->parameters, &(const sbp_term){place.section, place.row,
                                                                       place.column, k, *slope});
        }
    }
    if (!fmpq_is_zero(&amount->rounding)) {
        fmpq_set(sbp_rounding_slot(op, place), &amount->rounding);
    }
}

/* Returns the number of entries that it stores, with the zeros. */
static slong fill_table(sbp_listing *l, slong section)
{
    sbp_table *table = sbp_operator_table(l->op, section);
    const bool list = sbp_part_is_norm(sbp_section_part(section)) && is_diagonal(l, section);
    const bool interior = sbp_section_is_interior(section);
    const bool block = section == SBP_SECTION_LAMBDA_INTERIOR;
    slong stored = 0;
    slong k = 0;
    for (const slong end = sbp_listing_range(&k, l, section); k < end; k++) {
        const sbp_listed *entry = l->entries + k;
        const slong reach = interior ? reach_of(l, section, entry->row) : 0;
        const sbp_position place = {section, list ? 0 : entry->row + (block ? reach : 0),
                                    (entry->column + reach) / (interior && !block ? 2 : 1)};
        while (table->count <= (block ? 2 * reach : place.row)) {
            sbp_row_reserve(sbp_table_append(table, FLINT_MAX(entry->line, 1)), 0, 1);
        }
        sbp_row_reserve(table->rows + place.row, 0, interior && !block ? reach + 1 : 1);
        set_entry(l->op, place, &entry->amount);
    }
    for (slong i = 0; i < table->count; i++) {
        stored += 2 * table->rows[i].length;
    }
    return stored;
}

bool sbp_listing_fill_tables(sbp_listing *l)
{
    slong stored = 0;
    for (slong s = 0; l->count > 0 && s <= l->entries[l->count - 1].section; s++) {
        stored += fill_table(l, s);
        if (stored * (slong)sizeof(fmpq) > SBP_MAX_NUMBER_BYTES) {
            return SBP_PAST_LIMIT(l->error, "%s: the numbers are past the limit of 256 MiB",
                                  l->text->origin);
        }
    }
    sbp_parameters_collect(&l->op->parameters);
    return true;
}
