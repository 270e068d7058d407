#include "operator/operator.h"

void sbp_table_clear(sbp_table *table)
{
    for (slong i = 0; i < table->count; i++) {
        sbp_row_clear(table->rows + i);
    }
    flint_free(table->rows);
    flint_free(table->lines);
    *table = (sbp_table){0};
}

void sbp_table_set(sbp_table *table, const sbp_table *source)
{
    sbp_table_clear(table);
    for (slong i = 0; i < source->count; i++) {
        sbp_row_set(sbp_table_append(table, source->lines[i]), source->rows + i);
    }
}

sbp_row *sbp_table_append(sbp_table *table, slong line)
{
    const slong index = table->count++;
    if ((index & (index - 1)) == 0) {
        table->rows = sbp_reallocate(table->rows, 2 * index, sizeof *table->rows);
        table->lines = sbp_reallocate(table->lines, 2 * index, sizeof *table->lines);
    }
    table->rows[index] = (sbp_row){0};
    table->lines[index] = line;
    return table->rows + index;
}

slong sbp_table_width(const sbp_table *table)
{
    slong width = 0;
    for (slong i = 0; i < table->count; i++) {
        for (slong j = width; j < sbp_row_end(table->rows + i); j++) {
            width = fmpq_is_zero(sbp_row_get(table->rows + i, j)) ? width : j + 1;
        }
    }
    return width;
}

sbp_operator *sbp_operator_new(void)
{
    sbp_operator *op = sbp_allocate(1, sizeof *op);
    char **strings[] = {&op->name, &op->source, &op->note, &op->origin, &op->text};
    for (slong k = 0; k < SBP_COUNT(strings); k++) {
        *strings[k] = sbp_copy_string("");
    }
    fmpq_init(op->tolerance);
    fmpq_init(op->left);
    fmpq_init(op->right);
    sbp_operator_table(op, SBP_SECTION_LAMBDA - 1);
    return op;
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
    for (slong s = 0; s < op->section_count; s++) {
        sbp_table_clear(op->sections + s);
    }
    flint_free(op->sections);
    fmpq_clear(op->tolerance);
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

static sbp_operator *copy_sections_before(const sbp_operator *op, slong end)
{
    sbp_operator *copy = sbp_operator_new();
    sbp_operator_set_string(&copy->name, op->name);
    sbp_operator_set_string(&copy->source, op->source);
    sbp_operator_set_string(&copy->note, op->note);
    sbp_operator_set_string(&copy->origin, op->origin);
    sbp_operator_set_string(&copy->text, op->text);
    copy->family = op->family;
    copy->degree = op->degree;
    copy->d2_degree = op->d2_degree;
    copy->size = op->size;
    copy->first = op->first;
    copy->second = op->second;
    fmpq_set(copy->tolerance, op->tolerance);
    fmpq_set(copy->left, op->left);
    fmpq_set(copy->right, op->right);
    for (slong s = 0; s < end; s++) {
        sbp_table_set(sbp_operator_table(copy, s), op->sections + s);
    }
    return copy;
}

sbp_operator *sbp_operator_copy(const sbp_operator *op)
{
    return copy_sections_before(op, op->section_count);
}

sbp_operator *sbp_operator_wide(const sbp_operator *op)
{
    sbp_operator *wide = copy_sections_before(op, SBP_SECTION_DB);
    if (op->second != SBP_SECOND_WIDE) {
        wide->second = SBP_SECOND_WIDE;
        wide->d2_degree = op->degree;
        sbp_operator_set_string(&wide->note, "");
    }
    return wide;
}

sbp_table *sbp_operator_table(sbp_operator *op, slong section)
{
    if (section >= op->section_count) {
        op->sections = sbp_reallocate(op->sections, section + 1, sizeof *op->sections);
        while (op->section_count <= section) {
            op->sections[op->section_count++] = (sbp_table){0};
        }
    }
    return op->sections + section;
}

void sbp_put_section_name(sbp_buffer *out, const sbp_operator *op, slong section)
{
    const char *first = op->first == SBP_FIRST_Q ? "Q" : "D1";
    const char *second = op->second == SBP_SECOND_M ? "M" : "D2";
    const char *const words[][2] = {{"nodes", ""},
                                    {"H", ""},
                                    {"R", ""},
                                    {first, ""},
                                    {first, " interior"},
                                    {"Db", ""},
                                    {second, ""},
                                    {second, " interior"},
                                    {second, " lambda interior"}};
    if (section >= SBP_SECTION_LAMBDA) {
        sbp_buffer_printf(out, "%s lambda %ld", second, section - SBP_SECTION_LAMBDA + 1);
    } else {
        sbp_buffer_printf(out, "%s%s", words[section][0], words[section][1]);
    }
}

const char *sbp_operator_name(const sbp_operator *op)
{
    return op->name;
}

bool sbp_operator_is_variable(const sbp_operator *op)
{
    return op->second == SBP_SECOND_WIDE || sbp_operator_block_count(op) > 0;
}

bool sbp_operator_has_diagonal_norm(const sbp_operator *op)
{
    const sbp_table *norm = op->sections + SBP_SECTION_H;
    for (slong i = 0; norm->count > 1 && i < norm->count; i++) {
        for (slong j = 0; j < sbp_row_end(norm->rows + i); j++) {
            if (j != i && !fmpq_is_zero(sbp_row_get(norm->rows + i, j))) {
                return false;
            }
        }
    }
    return true;
}

static slong first_row_length(const sbp_table *table)
{
    return table->count > 0 ? sbp_row_end(table->rows) : 0;
}

slong sbp_operator_depth(const sbp_operator *op)
{
    const sbp_table *s = op->sections;
    const slong depths[] = {first_row_length(s + SBP_SECTION_NODES),
                            s[SBP_SECTION_H].count > 1 ? s[SBP_SECTION_H].count
                                                       : first_row_length(s + SBP_SECTION_H),
                            s[SBP_SECTION_FIRST].count,
                            s[SBP_SECTION_SECOND].count,
                            s[SBP_SECTION_DB].count,
                            sbp_operator_block_count(op)};
    slong depth = 1;
    for (slong k = 0; k < SBP_COUNT(depths); k++) {
        depth = FLINT_MAX(depth, depths[k]);
    }
    return depth;
}

/* The last row or column that a closure touches. */
static slong closure_extent(const sbp_operator *op)
{
    slong extent = 0;
    for (slong s = 0; s < op->section_count; s++) {
        if (!sbp_section_is_interior(s)) {
            extent = FLINT_MAX(extent, sbp_table_width(op->sections + s));
            extent = FLINT_MAX(extent, op->sections[s].count);
        }
    }
    return extent;
}

long sbp_operator_smallest_size(const sbp_operator *op)
{
    return op->size > 0 ? op->size : FLINT_MAX(2 * sbp_operator_depth(op), closure_extent(op));
}

slong sbp_operator_separated_size(const sbp_operator *op)
{
    if (op->size > 0) {
        return op->size;
    }
    const sbp_table *s = op->sections;
    slong radius = FLINT_MAX(first_row_length(s + SBP_SECTION_FIRST_INTERIOR) / 2,
                             first_row_length(s + SBP_SECTION_SECOND_INTERIOR) / 2);
    radius = FLINT_MAX(radius, s[SBP_SECTION_LAMBDA_INTERIOR].count - 1);
    const slong corner = FLINT_MAX(sbp_operator_depth(op) + radius, closure_extent(op));
    return 2 * (corner + radius) + 1;
}
