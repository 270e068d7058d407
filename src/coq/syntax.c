#include "coq/syntax.h"

#include "operator/matrices.h"

/* Coq reads decimal digits in quadratic time, and hexadecimal ones in linear time. */
static void put_integer(sbp_buffer *out, const fmpz_t value)
{
    enum { LONGEST_DECIMAL_BITS = 400 };
    const bool hexadecimal = fmpz_bits(value) > LONGEST_DECIMAL_BITS;
    const bool negative = fmpz_sgn(value) < 0;
    char *digits = fmpz_get_str(NULL, hexadecimal ? 16 : 10, value);
    sbp_buffer_printf(out, "%s%s%s", negative ? "-" : "", hexadecimal ? "0x" : "",
                      digits + negative);
    flint_free(digits);
}

static void put_number(sbp_buffer *out, const fmpq_t value)
{
    put_integer(out, fmpq_numref(value));
    if (!fmpz_is_one(fmpq_denref(value))) {
        sbp_buffer_puts(out, "#");
        put_integer(out, fmpq_denref(value));
    }
}

void sbp_coq_put_argument(sbp_buffer *out, const fmpq_t value)
{
    sbp_buffer_puts(out, " (");
    put_number(out, value);
    sbp_buffer_puts(out, ")");
}

void sbp_coq_put_list(sbp_buffer *out, const sbp_row *row, slong from, slong end)
{
    sbp_buffer_puts(out, "[");
    for (slong j = from; j < end; j++) {
        sbp_buffer_puts(out, j > from ? "; " : "");
        put_number(out, sbp_row_get(row, j));
    }
    sbp_buffer_puts(out, "]");
}

static void put_trimmed(sbp_buffer *out, const sbp_row *row, slong from)
{
    slong end = sbp_row_end(row);
    while (end > from && fmpq_is_zero(sbp_row_get(row, end - 1))) {
        end--;
    }
    sbp_coq_put_list(out, row, from, end);
}

void sbp_coq_put_rows(sbp_buffer *out, const sbp_row *rows, slong count, slong from)
{
    sbp_buffer_puts(out, "[");
    for (slong i = 0; i < count; i++) {
        sbp_buffer_puts(out, i > 0 ? ";\n      " : "\n      ");
        put_trimmed(out, rows + i, from);
    }
    sbp_buffer_puts(out, "]");
}

void sbp_coq_put_comment_text(sbp_buffer *out, const char *text)
{
    for (const char *c = text; *c != '\0'; c++) {
        sbp_buffer_append(out, *c == '"' ? "'" : c, 1);
        sbp_buffer_puts(out, (*c == '(' && c[1] == '*') || *c == '*' ? " " : "");
    }
}

static void put_section(sbp_buffer *out, const sbp_table *table)
{
    sbp_coq_put_rows(out, table->rows, table->count, 0);
}

/* A section of one row, with the zeros that were written: their number may have a meaning. */
static void put_written_row(sbp_buffer *out, const sbp_table *table, const char *absent)
{
    if (table->count > 0) {
        sbp_coq_put_list(out, table->rows, 0, sbp_table_length(table));
    } else {
        sbp_buffer_puts(out, absent);
    }
}

static void put_end_row(sbp_buffer *out, const char *field, const sbp_table *table,
                        const char *absent)
{
    sbp_buffer_printf(out, ";\n  %s := ", field);
    if (table->count > 0) {
        put_trimmed(out, table->rows, 0);
    } else {
        sbp_buffer_puts(out, absent);
    }
}

static void put_table(sbp_buffer *out, const sbp_operator *op, sbp_part part)
{
    sbp_buffer_puts(out, "{| closure := ");
    put_section(out, sbp_closure(op, part));
    sbp_buffer_puts(out, sbp_closure(op, part)->count > 0 ? ";\n    stencil := " : "; stencil := ");
    put_written_row(out, sbp_stencil(op, part), "[]");
    sbp_buffer_puts(out, " |}");
}

static void put_norms(sbp_buffer *out, const sbp_operator *op)
{
    const slong depth = sbp_operator_part_depth(op, SBP_PART_H, SBP_LEFT);
    const bool dense = sbp_closure(op, SBP_PART_H)->count > 1;
    sbp_matrices m;
    sbp_matrices_init(&m, op, sbp_operator_separated_size(op));
    for (int inverse = 0; inverse < 2; inverse++) {
        const sbp_band *norm = inverse ? &m.space.H_inverse : &m.space.H;
        sbp_buffer_printf(out, ";\n  H%s_table := %s ", inverse ? "_inverse" : "",
                          dense ? "Corner" : "Diagonal");
        if (dense) {
            sbp_coq_put_rows(out, norm->rows, depth, 0);
            continue;
        }
        sbp_row weights = {0};
        for (slong i = 0; i < depth; i++) {
            fmpq_set(sbp_row_slot(&weights, i), sbp_band_get(norm, i, i));
        }
        sbp_coq_put_list(out, &weights, 0, depth);
        sbp_row_clear(&weights);
    }
    sbp_matrices_clear(&m);
}

static void put_first_derivative(sbp_buffer *out, const sbp_operator *op)
{
    static const char *const kinds[2][2] = {{"D1_table", "Q_table"}, {"D_pair", "Q_pair"}};
    const sbp_part part = sbp_stated_part(op, SBP_PART_D1);
    sbp_buffer_printf(out, ";\n  first := %s ",
                      kinds[part == SBP_PART_D_PLUS][op->stated_as[part] != SBP_VIEW_PLAIN]);
    put_table(out, op, part);
    if (part == SBP_PART_D_PLUS) {
        sbp_buffer_puts(out, " ");
        put_section(out, sbp_closure(op, SBP_PART_D_MINUS));
    }
}

static void put_second_derivative(sbp_buffer *out, const sbp_operator *op)
{
    const char *name = op->stated_as[SBP_PART_D2] == SBP_VIEW_PLAIN ? "D2" : "M";
    sbp_buffer_puts(out, ";\n  second := ");
    if (sbp_operator_is_wide(op)) {
        sbp_buffer_puts(out, "Wide");
    } else if (!sbp_operator_has_blocks(op)) {
        sbp_buffer_printf(out, "%s_table ", name);
        put_table(out, op, SBP_PART_D2);
    } else {
        sbp_buffer_printf(out, "%s_blocks {| end_blocks := [", name);
        for (slong k = 0; k < sbp_operator_block_count(op); k++) {
            sbp_buffer_puts(out, k > 0 ? "; " : "");
            put_section(out, op->sections + SBP_SECTION_LAMBDA + k);
        }
        sbp_buffer_puts(out, "];\n    interior_block := ");
        put_section(out, op->sections + SBP_SECTION_LAMBDA_INTERIOR);
        sbp_buffer_puts(out, " |}");
    }
}

void sbp_coq_put_operator(sbp_buffer *out, const sbp_operator *op)
{
    sbp_buffer_puts(out, "Definition op : operator := {|\n  first_nodes := ");
    put_written_row(out, sbp_closure(op, SBP_PART_NODES), "[0]");
    put_norms(out, op);
    put_end_row(out, "R_row", sbp_closure(op, SBP_PART_R), "[1]");
    put_first_derivative(out, op);
    put_second_derivative(out, op);
    sbp_buffer_puts(out, ";\n  Db_rows := ");
    put_section(out, sbp_closure(op, SBP_PART_DB));
    for (sbp_part part = SBP_PART_A; part <= SBP_PART_D4; part++) {
        sbp_buffer_printf(out, ";\n  %s_table := ", sbp_parts[part].name);
        put_table(out, op, part);
    }
    put_end_row(out, "Db2_row", sbp_closure(op, SBP_PART_DB2), "[]");
    put_end_row(out, "Db3_row", sbp_closure(op, SBP_PART_DB3), "[]");
    sbp_buffer_puts(out, " |}%Q.\n");
}
