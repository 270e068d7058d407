#include "io/operator_write.h"

#include "exact/decimal.h"
#include "operator/gauss.h"

static void put_string_key(sbp_buffer *out, const char *key, const char *value)
{
    if (*value != '\0') {
        sbp_buffer_printf(out, "%s = %s\n", key, value);
    }
}

static void put_number_key(sbp_buffer *out, const char *key, const fmpq_t value)
{
    if (!fmpq_is_zero(value)) {
        sbp_buffer_printf(out, "%s = ", key);
        sbp_put_exact(out, value);
        sbp_buffer_puts(out, "\n");
    }
}

static void put_degrees(sbp_buffer *out, const sbp_operator *op)
{
    for (sbp_part part = 0; part < SBP_PART_COUNT; part++) {
        const slong degree = op->degrees[part];
        const bool used = sbp_operator_has(op, part) ||
                          (part == SBP_PART_D2 && sbp_operator_has(op, SBP_PART_DB));
        const bool worth_stating =
            part == SBP_PART_D1 ? degree > 0 || used || sbp_operator_has(op, SBP_PART_D2) ||
                                      degree != sbp_operator_default_degree(op, part)
                                : used && (degree != sbp_operator_default_degree(op, part) ||
                                           op->degrees[SBP_PART_D1] == 0 || part > SBP_PART_D2);
        if (sbp_parts[part].degree_key != NULL && worth_stating) {
            sbp_buffer_printf(out, "%s = %ld\n", sbp_parts[part].degree_key, degree);
        }
    }
}

static void put_keys(sbp_buffer *out, const sbp_operator *op)
{
    put_string_key(out, "name", op->name);
    put_string_key(out, "source", op->source);
    put_string_key(out, "note", op->note);
    put_degrees(out, op);
    if (!sbp_operator_has_tables(op)) {
        put_string_key(out, "family", sbp_space_kind(op));
        return;
    }
    put_string_key(out, "periodic", op->periodic ? "yes" : "");
    put_string_key(out, "second-grid",
                   op->second != SBP_SECOND_NONE ? sbp_second_grid_name(op->second) : "");
    put_string_key(out, "second-derivative", op->no_second_derivative ? "none" : "");
    put_number_key(out, "tolerance", op->tolerance);
    put_number_key(out, "distance", op->distance);
    put_number_key(out, "spacing-rounding", op->spacing_rounding);
    for (slong k = 0; k < op->parameters.count; k++) {
        sbp_buffer_printf(out, "%s %s=", k == 0 ? "parameters =" : "", op->parameters.names[k]);
        sbp_put_exact(out, op->parameters.values + k);
        sbp_buffer_puts(out, k + 1 == op->parameters.count ? "\n" : "");
    }
    if (op->size > 0) {
        sbp_buffer_printf(out, "size = %ld\n", op->size);
    }
    if (sbp_operator_is_whole(op)) {
        sbp_buffer_puts(out, "interval = ");
        sbp_put_exact(out, op->left);
        sbp_buffer_puts(out, " ");
        sbp_put_exact(out, op->right);
        sbp_buffer_puts(out, "\n");
    }
}

/* An entry, whose value at the present parameters is given, and its terms [first, end). */
static void put_entry(sbp_buffer *out, const fmpq_t value, const sbp_parameters *p, slong first,
                      slong end)
{
    fmpq_t number;
    fmpq_init(number);
    fmpq_set(number, value);
    for (slong k = first; k < end; k++) {
        fmpq_submul(number, &p->terms[k].slope, p->values + p->terms[k].parameter);
    }
    const bool has_constant = first == end || !fmpq_is_zero(number);
    if (has_constant) {
        sbp_put_exact(out, number);
    }
    for (slong k = first; k < end; k++) {
        const fmpq *slope = &p->terms[k].slope;
        sbp_buffer_puts(out, fmpq_sgn(slope) < 0 ? "-" : has_constant || k > first ? "+" : "");
        fmpq_abs(number, slope);
        if (!fmpq_is_one(number)) {
            sbp_put_exact(out, number);
            sbp_buffer_puts(out, "*");
        }
        sbp_buffer_puts(out, p->names[p->terms[k].parameter]);
    }
    fmpq_clear(number);
}

/* A rounded number reads best as the decimal that it is. Returns false if it is none. */
static bool put_rounded(sbp_buffer *out, const fmpq_t value)
{
    const slong digits = (slong)(fmpq_height_bits(value) + 1);
    fmpq_t decimal;
    fmpq_init(decimal);
    sbp_round_decimal(decimal, value, digits, SBP_ROUND_NEAREST);
    const bool exact = fmpq_equal(decimal, value) != 0;
    if (exact) {
        sbp_put_decimal(out, value, digits, SBP_ROUND_NEAREST);
    }
    fmpq_clear(decimal);
    return exact;
}

static void put_table(sbp_buffer *out, const sbp_table *table, const sbp_table *rounding,
                      const sbp_parameters *p, slong section)
{
    slong end = 0;
    while (end < p->term_count && p->terms[end].section < section) {
        end++;
    }
    for (slong i = 0; i < table->count; i++) {
        for (slong j = 0; j < FLINT_MAX(1, sbp_row_end(table->rows + i)); j++) {
            const slong first = end;
            while (end < p->term_count && p->terms[end].section == section &&
                   p->terms[end].row == i && p->terms[end].column == j) {
                end++;
            }
            sbp_buffer_puts(out, j > 0 ? " " : "");
            const fmpq *value = sbp_row_get(table->rows + i, j);
            if (first < end || fmpq_is_zero(sbp_table_get(rounding, i, j)) ||
                !put_rounded(out, value)) {
                put_entry(out, value, p, first, end);
            }
        }
        sbp_buffer_puts(out, "\n");
    }
}

static void put_sections(sbp_buffer *out, const sbp_operator *op, const sbp_table *tables,
                         const sbp_parameters *parameters, const char *suffix)
{
    for (slong k = 0; k < op->section_count; k++) {
        /* The interior λ block reads best after the numbered ones. */
        slong section = k < SBP_SECTION_LAMBDA_INTERIOR ? k : k + 1;
        section = section == op->section_count ? SBP_SECTION_LAMBDA_INTERIOR : section;
        const sbp_table *table = tables + section;
        if (table->count > 0) {
            sbp_buffer_puts(out, "\n[");
            sbp_put_section_name(out, op, section);
            sbp_buffer_printf(out, "%s]\n", suffix);
        }
        put_table(out, table, op->rounding + section, parameters, section);
    }
}

bool sbp_can_be_written(sbp_buffer *why, const sbp_operator *op)
{
    /* The file of a family has no interval. */
    const bool can = sbp_operator_has_tables(op) ||
                     (fmpq_equal(op->left, sbp_minus_one) && fmpq_is_one(op->right));
    if (!can && why != NULL) {
        sbp_buffer_puts(why, "this is ");
        sbp_put_gauss_name(why, op);
        sbp_buffer_puts(why, " on another interval, whose nodes no file can hold\n");
    }
    return can;
}

char *sbp_operator_write(const sbp_operator *op)
{
    sbp_buffer out = {0};
    put_keys(&out, op);
    put_sections(&out, op, op->sections, &op->parameters, "");
    put_sections(&out, op, op->rounding, &(const sbp_parameters){0}, " rounding");
    return sbp_buffer_release(&out);
}
