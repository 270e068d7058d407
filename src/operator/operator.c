#include "operator/operator.h"

#include "exact/band.h"

#include <string.h>

sbp_operator *sbp_operator_new(void)
{
    sbp_operator *op = sbp_allocate(1, sizeof *op);
    char **strings[] = {&op->name, &op->source, &op->note, &op->origin, &op->text};
    for (slong k = 0; k < SBP_COUNT(strings); k++) {
        *strings[k] = sbp_copy_string("");
    }
    fmpq_init(op->tolerance);
    fmpq_init(op->spacing_rounding);
    fmpq_init(op->distance);
    fmpq_init(op->left);
    fmpq_init(op->right);
    sbp_operator_table(op, SBP_SECTION_LAMBDA - 1);
    return op;
}

static void clear_sections(sbp_operator *op, slong first, slong end)
{
    for (slong s = first; s < end; s++) {
        sbp_table_clear(op->sections + s);
        sbp_table_clear(op->rounding + s);
    }
    sbp_parameters_drop_terms(&op->parameters, first, end);
}

void sbp_operator_free(sbp_operator *op)
{
    if (op == NULL) {
        return;
    }
    char *strings[] = {op->name, op->source, op->note, op->origin, op->text};
    for (slong k = 0; k < SBP_COUNT(strings); k++) {
        flint_free(strings[k]);
    }
    sbp_parameters_clear(&op->parameters);
    clear_sections(op, 0, op->section_count);
    flint_free(op->sections);
    flint_free(op->rounding);
    fmpq_clear(op->tolerance);
    fmpq_clear(op->spacing_rounding);
    fmpq_clear(op->distance);
    fmpq_clear(op->left);
    fmpq_clear(op->right);
    flint_free(op);
}

void sbp_operator_set_string(char **field, const char *value)
{
    char *copy = sbp_copy_string(value);
    flint_free(*field);
    *field = copy;
}

sbp_operator *sbp_operator_copy(const sbp_operator *op)
{
    sbp_operator *copy = sbp_operator_new();
    sbp_operator_set_string(&copy->name, op->name);
    sbp_operator_set_string(&copy->source, op->source);
    sbp_operator_set_string(&copy->note, op->note);
    sbp_operator_set_string(&copy->origin, op->origin);
    sbp_operator_set_string(&copy->text, op->text);
    copy->family = op->family;
    copy->periodic = op->periodic;
    copy->second = op->second;
    copy->no_second_derivative = op->no_second_derivative;
    copy->size = op->size;
    copy->right_blocks = op->right_blocks;
    memcpy(copy->degrees, op->degrees, sizeof op->degrees);
    memcpy(copy->stated_as, op->stated_as, sizeof op->stated_as);
    fmpq_set(copy->tolerance, op->tolerance);
    fmpq_set(copy->spacing_rounding, op->spacing_rounding);
    fmpq_set(copy->distance, op->distance);
    fmpq_set(copy->left, op->left);
    fmpq_set(copy->right, op->right);
    for (slong s = 0; s < op->section_count; s++) {
        sbp_table_set(sbp_operator_table(copy, s), op->sections + s);
        sbp_table_set(copy->rounding + s, op->rounding + s);
    }
    sbp_parameters_set(&copy->parameters, &op->parameters);
    return copy;
}

sbp_operator *sbp_operator_member(const sbp_operator *op, const fmpq *values)
{
    sbp_operator *member = sbp_operator_copy(op);
    sbp_parameters_move(&member->parameters, member->sections, values);
    sbp_parameters_clear(&member->parameters);
    return member;
}

const char *sbp_why_not_wide(const sbp_operator *op)
{
    return op->periodic ? "is periodic" : sbp_operator_has(op, SBP_PART_D1) ? NULL : "has no D1";
}

sbp_operator *sbp_operator_wide(const sbp_operator *op)
{
    if (sbp_why_not_wide(op) != NULL) {
        return NULL;
    }
    sbp_operator *wide = sbp_operator_copy(op);
    sbp_operator_drop_blocks(wide);
    for (sbp_part part = 0; part < SBP_PART_COUNT; part++) {
        if (sbp_part_goes_with_db(part)) {
            clear_sections(wide, sbp_closure_section(part), sbp_right_section(part) + 1);
        }
    }
    wide->no_second_derivative = false;
    if (!sbp_operator_is_wide(op)) {
        wide->degrees[SBP_PART_D2] = op->degrees[SBP_PART_D1];
        sbp_operator_set_string(&wide->note, "");
    }
    return wide;
}

sbp_table *sbp_operator_table(sbp_operator *op, slong section)
{
    if (section >= op->section_count) {
        op->sections = sbp_reallocate(op->sections, section + 1, sizeof *op->sections);
        op->rounding = sbp_reallocate(op->rounding, section + 1, sizeof *op->rounding);
        for (; op->section_count <= section; op->section_count++) {
            op->sections[op->section_count] = op->rounding[op->section_count] = (sbp_table){0};
        }
    }
    return op->sections + section;
}

void sbp_operator_drop_blocks(sbp_operator *op)
{
    clear_sections(op, SBP_SECTION_LAMBDA_INTERIOR, op->section_count);
    op->section_count = SBP_SECTION_LAMBDA;
    op->right_blocks = 0;
}

void sbp_get_entry_rounding(fmpq_t rounding, const sbp_operator *op, slong section, slong row,
                            slong column)
{
    const fmpq *own = sbp_table_get(op->rounding + section, row, column);
    fmpq_mul(rounding, sbp_table_get(op->sections + section, row, column), op->spacing_rounding);
    fmpq_mul_si(rounding, rounding, fmpq_is_zero(own) ? 0 : sbp_section_derivative(op, section));
    fmpq_abs(rounding, rounding);
    fmpq_add(rounding, rounding, own);
}

void sbp_operator_drop_rounding(sbp_operator *op)
{
    fmpq_zero(op->tolerance);
    fmpq_zero(op->spacing_rounding);
    for (slong s = 0; s < op->section_count; s++) {
        sbp_table_clear(op->rounding + s);
    }
}

bool sbp_operator_is_rounded(const sbp_operator *op)
{
    bool rounded = !fmpq_is_zero(op->tolerance);
    for (slong s = 0; !rounded && s < op->section_count; s++) {
        rounded = sbp_table_width(op->rounding + s) > 0;
    }
    return rounded;
}

void sbp_put_section_name(sbp_buffer *out, const sbp_operator *op, slong section)
{
    const sbp_part part = sbp_section_part(section);
    const sbp_part_info *info = sbp_parts + part;
    sbp_buffer_printf(out, "%s%s%s",
                      op->stated_as[part] == SBP_VIEW_PLAIN ? info->name : info->other_name,
                      section >= SBP_SECTION_LAMBDA_INTERIOR ? " lambda" : "",
                      sbp_section_is_interior(section) ? " interior" : "");
    const bool right = sbp_section_side(op, section) == SBP_RIGHT;
    sbp_buffer_puts(out, right ? " right" : "");
    if (section >= SBP_SECTION_LAMBDA) {
        sbp_buffer_printf(out, " %ld",
                          section - SBP_SECTION_LAMBDA + 1 -
                              (right ? sbp_operator_block_count(op) : 0));
    }
}

const char *sbp_operator_name(const sbp_operator *op)
{
    return op->name;
}

bool sbp_operator_has_blocks(const sbp_operator *op)
{
    return sbp_operator_block_count(op) > 0 || op->sections[SBP_SECTION_LAMBDA_INTERIOR].count > 0;
}

bool sbp_part_has_right_tables(const sbp_operator *op, sbp_part part)
{
    return op->sections[sbp_right_section(part)].count > 0 ||
           (part == SBP_PART_D2 && op->right_blocks > 0);
}

bool sbp_operator_has_right_tables(const sbp_operator *op)
{
    bool any = false;
    for (sbp_part part = 0; part < SBP_PART_COUNT; part++) {
        any = any || sbp_part_has_right_tables(op, part);
    }
    return any;
}

bool sbp_operator_ends_may_differ(const sbp_operator *op)
{
    /* Past its closure, Db is the identity, which keeps its sign in the mirror. */
    const bool flux_takes_identity =
        sbp_operator_states(op, SBP_PART_DB) &&
        sbp_table_width(sbp_closure(op, SBP_PART_R)) > sbp_closure(op, SBP_PART_DB)->count;
    return op->size > 0 || sbp_operator_has_right_tables(op) || flux_takes_identity;
}

sbp_side sbp_section_side(const sbp_operator *op, slong section)
{
    const bool right_block =
        op->right_blocks > 0 && section >= op->section_count - op->right_blocks;
    return right_block || section == sbp_right_section(sbp_section_part(section)) ? SBP_RIGHT
                                                                                  : SBP_LEFT;
}

slong sbp_end_section(const sbp_operator *op, sbp_part part, int side)
{
    const slong own = sbp_right_section(part);
    return side == SBP_LEFT              ? sbp_closure_section(part)
           : op->sections[own].count > 0 ? own
                                         : sbp_closure_section(sbp_parts[part].mirror);
}

slong sbp_block_node(const sbp_operator *op, slong section, slong size)
{
    const slong index = section - SBP_SECTION_LAMBDA;
    if (section == SBP_SECTION_LAMBDA_INTERIOR) {
        return size / 2;
    }
    return sbp_section_side(op, section) == SBP_LEFT
               ? index
               : size - 1 - (index - sbp_operator_block_count(op));
}

bool sbp_operator_states(const sbp_operator *op, sbp_part part)
{
    if (op->family != SBP_FAMILY_TABULATED) {
        return part <= SBP_PART_D1;
    }
    const sbp_part pair[] = {part, sbp_adjoint_part(part)};
    bool stated = part == SBP_PART_D2 && sbp_operator_has_blocks(op);
    for (int k = 0; k < 2; k++) {
        stated = stated || sbp_closure(op, pair[k])->count + sbp_stencil(op, pair[k])->count > 0;
    }
    return stated;
}

static bool has_first_derivative(const sbp_operator *op)
{
    return sbp_operator_states(op, SBP_PART_D1) || sbp_operator_states(op, SBP_PART_D_PLUS);
}

bool sbp_operator_is_wide(const sbp_operator *op)
{
    return has_first_derivative(op) && !op->periodic && !sbp_operator_states(op, SBP_PART_D2) &&
           !sbp_operator_states(op, SBP_PART_DB);
}

bool sbp_operator_has(const sbp_operator *op, sbp_part part)
{
    return sbp_operator_states(op, part) || part <= SBP_PART_H ||
           (part == SBP_PART_R && !op->periodic) ||
           (part == SBP_PART_RS && sbp_operator_states(op, SBP_PART_GRAD)) ||
           (part == SBP_PART_D1 && has_first_derivative(op)) ||
           ((part == SBP_PART_D2 || part == SBP_PART_DB) && sbp_operator_is_wide(op));
}

bool sbp_operator_is_whole(const sbp_operator *op)
{
    return op->size > 0 && !op->periodic;
}

bool sbp_operator_has_closures(const sbp_operator *op)
{
    return op->size == 0 && !op->periodic;
}

bool sbp_has_boundary_terms(const sbp_operator *op, sbp_part part)
{
    return sbp_operator_has(op, part) && sbp_parts[part].term_count > 0 && !op->periodic;
}

bool sbp_operator_is_variable(const sbp_operator *op)
{
    return sbp_operator_is_wide(op) || sbp_operator_has_blocks(op);
}

bool sbp_operator_has_diagonal_norm(const sbp_operator *op)
{
    bool diagonal = true;
    for (int side = 0; side < 2; side++) {
        const sbp_table *norm = op->sections + sbp_end_section(op, SBP_PART_H, side);
        diagonal = diagonal && (norm->count <= 1 ||
                                sbp_band_is_diagonal(&(const sbp_band){norm->count, norm->rows}));
    }
    return diagonal;
}

slong sbp_operator_claimed_degree(const sbp_operator *op, sbp_part part)
{
    const sbp_part owner = sbp_parts[part].degree_of;
    return sbp_parts[owner].degree_key != NULL ? op->degrees[owner] : sbp_parts[part].derivative;
}

slong sbp_operator_default_degree(const sbp_operator *op, sbp_part part)
{
    const slong degree = op->degrees[SBP_PART_D1];
    if (part == SBP_PART_D1) {
        return FLINT_MAX(0, op->degrees[SBP_PART_D2] - 1);
    }
    if (part == SBP_PART_D2) {
        return sbp_operator_is_wide(op) || (op->periodic && op->size > 0) ? degree : degree + 1;
    }
    if (sbp_part_joins_grids(part)) {
        return sbp_parts[part].derivative;
    }
    /* Without a closure to lower it, a stencil is exact up to its derivative at least. */
    const slong least = op->periodic ? sbp_parts[part].derivative : 1;
    return sbp_parts[part].annihilates ? 0 : FLINT_MAX(degree, least);
}

slong sbp_operator_part_depth(const sbp_operator *op, sbp_part part, int side)
{
    const sbp_table *closure = op->sections + sbp_end_section(op, part, side);
    const bool flat = sbp_parts[part].shape <= SBP_SHAPE_NORM && closure->count == 1;
    const bool own_blocks = side == SBP_RIGHT && op->right_blocks > 0;
    const slong blocks = part != SBP_PART_D2 ? 0
                         : own_blocks        ? op->right_blocks
                                             : sbp_operator_block_count(op);
    return flat ? sbp_table_length(closure) : FLINT_MAX(closure->count, blocks);
}

slong sbp_operator_end_depth(const sbp_operator *op, int side)
{
    slong depth = 1;
    for (sbp_part part = 0; part < SBP_PART_COUNT; part++) {
        if (!sbp_part_uses_second_grid(part)) {
            depth = FLINT_MAX(depth, sbp_operator_part_depth(op, part, side));
        }
    }
    return depth;
}

slong sbp_operator_depth(const sbp_operator *op)
{
    return FLINT_MAX(sbp_operator_end_depth(op, SBP_LEFT), sbp_operator_end_depth(op, SBP_RIGHT));
}

/* The least size that has `times` the rows of each closure on or to a second grid. */
static slong size_for_closures(const sbp_operator *op, slong times)
{
    slong size = 0;
    for (sbp_part part = 0; op->second != SBP_SECOND_NONE && part < SBP_PART_COUNT; part++) {
        const slong rows = times * sbp_operator_part_depth(op, part, SBP_LEFT);
        size = FLINT_MAX(size, sbp_least_size_for(op->second, sbp_parts[part].to, rows));
    }
    return size;
}

/* The least size that has each row and column that a closure touches. */
static slong closure_extent(const sbp_operator *op)
{
    slong extent = 0;
    for (slong s = 0; s < op->section_count; s++) {
        const sbp_part_info *info = sbp_parts + sbp_section_part(s);
        const sbp_table *table = op->sections + s;
        if (!sbp_section_is_interior(s)) {
            extent = FLINT_MAX(extent,
                               sbp_least_size_for(op->second, info->from, sbp_table_width(table)));
            extent = FLINT_MAX(extent, sbp_least_size_for(op->second, info->to, table->count));
        }
    }
    return extent;
}

/* How far a row of the interior reaches to each side, in spacings of the first grid. */
static slong stencil_radius(const sbp_operator *op)
{
    slong radius = FLINT_MAX(0, op->sections[SBP_SECTION_LAMBDA_INTERIOR].count - 1);
    for (sbp_part part = 0; part < SBP_PART_COUNT; part++) {
        const sbp_table *stencil = sbp_stencil(op, part);
        const slong density = sbp_grid_density(op->second, sbp_parts[part].from);
        for (slong k = 0; k < stencil->count; k++) {
            radius =
                FLINT_MAX(radius, (sbp_row_end(stencil->rows + k) / 2 + density - 1) / density);
        }
    }
    return radius;
}

long sbp_operator_smallest_size(const sbp_operator *op)
{
    const slong widest_row = op->periodic ? 2 * stencil_radius(op) + 1 : closure_extent(op);
    const slong both_ends =
        sbp_operator_end_depth(op, SBP_LEFT) + sbp_operator_end_depth(op, SBP_RIGHT);
    const slong rows = FLINT_MAX(both_ends, size_for_closures(op, 2));
    return op->size > 0 ? op->size : FLINT_MAX(rows, widest_row);
}

slong sbp_operator_separated_size(const sbp_operator *op)
{
    const slong radius = stencil_radius(op);
    const slong depth = FLINT_MAX(sbp_operator_depth(op), size_for_closures(op, 1));
    const slong corner = FLINT_MAX(depth + radius, closure_extent(op));
    return op->size > 0 ? op->size : 2 * (corner + radius) + 1;
}
