#include "search/import/table_complete.h"

#include "exact/decimal.h"
#include "exact/weights.h"
#include "search/import/table_corner.h"
#include "support/limits.h"

static slong count_entries(const sbp_listing *l, slong section)
{
    slong first = 0;
    const slong end = sbp_listing_range(&first, l, section);
    return end - first;
}

static slong line_of(const sbp_listing *l, slong section)
{
    slong first = 0;
    sbp_listing_range(&first, l, section);
    return l->entries[first].line;
}

static bool SBP_PRINTF(3, 4) fail(const sbp_listing *l, slong section, const char *format, ...)
{
    sbp_buffer message = {0};
    va_list arguments;
    va_start(arguments, format);
    sbp_buffer_vprintf(&message, format, arguments);
    va_end(arguments);
    sbp_check_line(l->error, l->text, line_of(l, section), message.data);
    sbp_buffer_clear(&message);
    return false;
}

static const char *name_of(const sbp_listing *l, sbp_part part)
{
    return sbp_view_name(part, l->op->stated_as[part]);
}

/* Adds sign times entry k at another place, unless that is listed. Returns whether it did. */
static bool add_image(sbp_listing *l, slong k, slong row, slong column, int sign)
{
    const slong section = l->entries[k].section;
    if (sbp_listing_find(l, section, row, column) != NULL) {
        return false;
    }
    sbp_listed *image = sbp_listing_add(l, section, row, column);
    sbp_amount_addmul(&image->amount, &l->entries[k].amount, sign > 0 ? sbp_one : sbp_minus_one);
    return true;
}

/* For a block norm, or a λ block of M. */
static bool add_transpose(sbp_listing *l, slong section)
{
    bool added = false;
    slong k = 0;
    for (const slong end = sbp_listing_range(&k, l, section); k < end; k++) {
        added = add_image(l, k, l->entries[k].column, l->entries[k].row, 1) || added;
    }
    return added;
}

/* Unlike other entries, a weight or a node that is left out cannot be 0. */
static bool check_gaps(const sbp_listing *l, slong section)
{
    const bool norm = sbp_part_is_norm(sbp_section_part(section));
    slong count = 0;
    slong k = 0;
    for (const slong end = sbp_listing_range(&k, l, section); k < end; k++) {
        count = FLINT_MAX(count, FLINT_MAX(l->entries[k].row, l->entries[k].column) + 1);
    }
    for (slong j = 0; j < count; j++) {
        if (sbp_listing_find(l, section, norm ? j : 0, j) == NULL) {
            return fail(l, section, "%s has %ld %s, but number %ld of them is not listed",
                        name_of(l, sbp_section_part(section)), count,
                        norm ? "entries on its diagonal" : "nodes", j + 1);
        }
    }
    return true;
}

/* Papers list x_1, x_2, ... and leave out x_0 = 0. Only with an R may the first node be inside. */
static void add_boundary_node(sbp_listing *l)
{
    const slong section = sbp_closure_section(SBP_PART_NODES);
    const sbp_listed *first = sbp_listing_find(l, section, 0, 0);
    if (first == NULL || sbp_row_is_zero(&first->amount.form) ||
        count_entries(l, sbp_closure_section(SBP_PART_R)) > 0) {
        return;
    }
    slong k = 0;
    for (const slong end = sbp_listing_range(&k, l, section); k < end; k++) {
        l->entries[k].column++;
    }
    const slong line = first->line;
    sbp_listing_add(l, section, 0, 0)->line = line;
    sbp_listing_sort(l);
    sbp_buffer_puts(l->remarks, "a node at the boundary, x = 0, is put before those listed\n");
}

/* The narrowest of its order: central, or for an upwind pair leaning to the right. */
static bool add_standard_stencil(sbp_listing *l, sbp_part part, slong order, slong listed)
{
    const sbp_part_info *info = sbp_parts + part;
    const char *name = name_of(l, part);
    const bool upwind = info->mirror != part;
    if (info->annihilates || sbp_part_joins_grids(part)) {
        return fail(l, listed, "%s has no standard stencil; list it, as in %s_{i,i+1} = ...", name,
                    name);
    }
    if (order == 0) {
        return fail(l, listed,
                    "the table lists no interior stencil of %s; what is its order? Give `order`, "
                    "such as 4",
                    name);
    }
    const slong left = upwind ? (order - 1) / 2 : order / 2 + (info->derivative - 1) / 2;
    const slong right = upwind ? order - left : left;
    if (!upwind && order % 2 != 0) {
        return SBP_BAD_OPTION(l->error, "`order` is even for a central stencil; the entries of an "
                                        "upwind operator are written q^+_{1,2} or d^+_{1,2}");
    }
    if (2 * right + 1 > SBP_MAX_STENCIL) {
        return SBP_PAST_LIMIT(l->error, "a stencil of order %ld is wider than the limit of %d",
                              order, SBP_MAX_STENCIL);
    }
    fmpq nodes[SBP_MAX_STENCIL];
    for (slong j = 0; j <= left + right; j++) {
        nodes[j] = (fmpq){j - left, 1};
    }
    sbp_row weights = {0};
    sbp_difference_weights(&weights, &(const sbp_row){0, left + right + 1, nodes}, sbp_zero,
                           info->derivative);
    sbp_row_scale(&weights,
                  &(const fmpq){l->op->stated_as[part] == SBP_VIEW_FORM ? info->form_sign : 1, 1});
    for (slong j = 0; j <= left + right; j++) {
        if (sbp_listing_find(l, sbp_stencil_section(part), 0, 2 * (j - left)) == NULL) {
            sbp_amount_add_number(
                &sbp_listing_add(l, sbp_stencil_section(part), 0, 2 * (j - left))->amount,
                sbp_row_get(&weights, j));
        }
    }
    sbp_buffer_printf(l->remarks, "the interior of %s is the %s stencil of order %ld, ", name,
                      upwind ? "upwind" : "central", order);
    sbp_put_vector(l->remarks, &weights, left + right + 1);
    sbp_buffer_puts(l->remarks, "\n");
    sbp_row_clear(&weights);
    return true;
}

static void add_other_half_of_stencil(sbp_listing *l, sbp_part part)
{
    bool added = false;
    slong k = 0;
    for (const slong end = sbp_listing_range(&k, l, sbp_stencil_section(part)); k < end; k++) {
        added = add_image(l, k, 0, -l->entries[k].column, sbp_parts[part].mirror_sign) || added;
    }
    if (added) {
        sbp_buffer_printf(l->remarks, "the stencil of %s is completed by symmetry\n",
                          name_of(l, part));
    }
}

/* Zeros alone, as in q_{i,i} = 0, are no stencil of a derivative. */
static bool lists_stencil(const sbp_listing *l, sbp_part part)
{
    bool lists = false;
    slong k = 0;
    for (const slong end = sbp_listing_range(&k, l, sbp_stencil_section(part)); k < end; k++) {
        lists =
            lists || sbp_parts[part].annihilates || !sbp_row_is_zero(&l->entries[k].amount.form);
    }
    return lists;
}

static bool complete_part(sbp_listing *l, sbp_part part, slong order, bool *uses_order)
{
    const sbp_part mirror = sbp_parts[part].mirror;
    const slong closure =
        sbp_closure_section(count_entries(l, sbp_closure_section(part)) > 0 ? part : mirror);
    if (lists_stencil(l, part)) {
        if (mirror == part && !sbp_part_joins_grids(part)) {
            add_other_half_of_stencil(l, part);
        }
    } else if (count_entries(l, closure) > 0) {
        *uses_order = true;
        if (!add_standard_stencil(l, part, order, closure)) {
            return false;
        }
    }
    sbp_listing_sort(l);
    return sbp_part_joins_grids(part) ||
           (sbp_complete_corner(l, part, SBP_LEFT) && sbp_complete_corner(l, part, SBP_RIGHT));
}

static bool complete_lists_and_blocks(sbp_listing *l)
{
    bool has_closure = false;
    bool blocks_completed = false;
    add_boundary_node(l);
    for (slong s = 0; s < l->op->section_count; s++) {
        const sbp_part part = sbp_section_part(s);
        has_closure = has_closure || (!sbp_section_is_interior(s) && count_entries(l, s) > 0);
        if (sbp_parts[part].shape <= SBP_SHAPE_NORM && !check_gaps(l, s)) {
            return false;
        }
        if (sbp_part_is_norm(part) && add_transpose(l, s)) {
            sbp_buffer_printf(l->remarks, "%s is completed by symmetry\n", name_of(l, part));
        }
        if (s >= SBP_SECTION_LAMBDA_INTERIOR && l->op->stated_as[part] == SBP_VIEW_FORM) {
            blocks_completed = add_transpose(l, s) || blocks_completed;
        }
    }
    sbp_listing_sort(l);
    sbp_buffer_puts(l->remarks,
                    blocks_completed ? "the λ blocks of M are completed by symmetry\n" : "");
    if (!has_closure) {
        l->op->periodic = true;
        sbp_buffer_puts(l->remarks, "the table has only stencils, so the operator is periodic\n");
    }
    return true;
}

bool sbp_complete_table(sbp_listing *l, slong order)
{
    bool uses_order = false;
    bool ok = l->complete || complete_lists_and_blocks(l);
    for (sbp_part part = 0; ok && !l->complete && part < SBP_PART_COUNT; part++) {
        ok = !sbp_part_states_stencil(part) || complete_part(l, part, order, &uses_order);
    }
    if (l->complete) {
        sbp_buffer_puts(l->remarks, "the table says that it is complete, so nothing is added\n");
    }
    if (order > 0 && !uses_order) {
        sbp_buffer_puts(l->remarks, "`order` is ignored, as the table lacks no stencil\n");
    }
    return ok;
}
