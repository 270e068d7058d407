#include "search/import/import.h"

#include "exact/decimal.h"
#include "operator/compress.h"
#include "rounding/rounding.h"
#include "search/import/degrees.h"
#include "search/import/sample.h"
#include "search/rounded/fractions.h"
#include "search/rounded/freedom.h"
#include "search/rounded/nearby.h"

/* Dividing by h has made the entries long. They keep the digits of a double, or two past their
 * rounding if that is more. */
static void cut_digits(fmpq_t value, fmpq_t rounding)
{
    enum { DOUBLE_DIGITS = 17, SPARE_DIGITS = 2, SHORT_BITS = 40 };
    fmpq_t cut;
    fmpq_init(cut);
    fmpq_div(cut, value, rounding);
    fmpz_tdiv_q(fmpq_numref(cut), fmpq_numref(cut), fmpq_denref(cut));
    const slong known = (slong)fmpz_sizeinbase(fmpq_numref(cut), 10);
    if (fmpq_height_bits(value) > SHORT_BITS) {
        sbp_round_decimal(value, value, FLINT_MAX(DOUBLE_DIGITS, known + SPARE_DIGITS),
                          SBP_ROUND_NEAREST);
    }
    sbp_shorten_rounding(rounding);
    fmpq_clear(cut);
}

/* The tables keep the user's numbers, but for doubles that are fractions beyond doubt. */
static void tidy(sbp_operator *op)
{
    sbp_take_certain_fractions(op, true);
    for (slong s = 0; s < op->section_count; s++) {
        sbp_table *roundings = op->rounding + s;
        slong rounded_rows = 0;
        for (slong i = 0; i < roundings->count; i++) {
            for (slong j = 0; j < roundings->rows[i].length; j++) {
                if (!fmpq_is_zero(roundings->rows[i].entries + j)) {
                    cut_digits(op->sections[s].rows[i].entries + j, roundings->rows[i].entries + j);
                    rounded_rows = i + 1;
                }
            }
        }
        sbp_table trimmed = {0};
        sbp_table_set_rows(&trimmed, roundings->rows, rounded_rows);
        sbp_table_clear(roundings);
        *roundings = trimmed;
    }
    if (!sbp_operator_is_rounded(op)) {
        sbp_operator_drop_rounding(op);
    }
    sbp_end_at_end_nodes(op);
}

/* The operator of fractions that has the identities, if the user's numbers are its doubles. */
static sbp_operator *find_fractions(const sbp_operator *op, const sbp_sample *s)
{
    sbp_operator *exact = sbp_find_fractions(op);
    if (exact != NULL) {
        sbp_sample_get_distance(exact->distance, s, exact);
    }
    if (exact == NULL || fmpq_cmp(exact->distance, sbp_certified_distance) > 0) {
        sbp_operator_free(exact);
        return NULL;
    }
    /* With a block norm, the simple fractions are in Q and M. */
    if (!sbp_operator_has_diagonal_norm(op) && !sbp_operator_has_blocks(op)) {
        sbp_operator *weighted = sbp_operator_restate(exact, true);
        sbp_operator_free(exact);
        return weighted;
    }
    return exact;
}

static void describe_numbers(sbp_buffer *out, const sbp_operator *op, const sbp_sample *s)
{
    const char *separator = "precision of ";
    for (int k = 0; k < SBP_INPUT_COUNT; k++) {
        if (s->request->files[k].origin != NULL) {
            sbp_buffer_printf(out, "%s%s: ", separator, sbp_input_name(k));
            sbp_put_precision(out, s->precisions + k);
            separator = ", ";
        }
    }
    if (sbp_operator_is_rounded(op)) {
        sbp_buffer_puts(
            out, "\nthe numbers are rounded, so the file states the rounding of each entry\n");
    } else if (fmpq_is_zero(op->distance)) {
        sbp_buffer_puts(out, "\nevery entry is exact\n");
    } else {
        sbp_buffer_puts(out, "\nevery entry is an exact fraction, at the distance ");
        sbp_put_decimal(out, op->distance, 2, SBP_ROUND_UP);
        sbp_buffer_puts(out, " from the given numbers\n");
    }
}

static void describe(sbp_buffer *out, const sbp_operator *op, const sbp_sample *s)
{
    sbp_buffer_printf(out, "a %s norm", sbp_operator_has_diagonal_norm(op) ? "diagonal" : "block");
    for (sbp_part part = 0; part < SBP_PART_COUNT; part++) {
        const bool stated =
            part == SBP_PART_D1 ? sbp_operator_has(op, part) : sbp_operator_states(op, part);
        if (sbp_parts[part].degree_key != NULL && stated) {
            sbp_buffer_printf(out, "; %s %ld%s", sbp_parts[part].degree_key, op->degrees[part],
                              s->request->degrees[part] < 0 ? ", as measured" : "");
        }
    }
    sbp_buffer_puts(out, "\n");
    for (sbp_part part = SBP_PART_D2 + 1; part < SBP_PART_COUNT; part++) {
        if (s->request->degrees[part] >= 0 && !sbp_operator_has(op, part)) {
            sbp_buffer_printf(out, "`%s` is ignored, as there is no %s\n",
                              sbp_parts[part].degree_key, sbp_parts[part].name);
        }
    }
    describe_numbers(out, op, s);
}

static sbp_operator *import_sample(sbp_sample *s)
{
    sbp_operator *op = sbp_sample_take(s) && sbp_sample_find_grid(s) ? s->get_operator(s) : NULL;
    if (op != NULL) {
        sbp_measure_degrees(op, s->request->degrees, s->has_interior);
        sbp_operator *exact = find_fractions(op, s);
        if (exact != NULL) {
            sbp_operator_free(op);
            op = exact;
        } else {
            tidy(op);
            sbp_sample_get_distance(op->distance, s, op);
        }
        describe(s->remarks, op, s);
    }
    sbp_sample_clear(s);
    return op;
}

void sbp_put_left_out(sbp_buffer *out, int input, const sbp_error *cause)
{
    sbp_buffer_printf(out, "the file's %s is left out: %s\n", sbp_input_name(input),
                      sbp_error_message(cause));
}

/* A matrix that is there by chance is left out if it is at fault. */
sbp_operator *sbp_import(sbp_buffer *remarks, const sbp_import_request *request, sbp_error **error)
{
    sbp_import_request rest = *request;
    sbp_buffer left_out = {0};
    sbp_operator *op = NULL;
    for (bool again = true; again;) {
        sbp_buffer said = {0};
        sbp_error *cause = NULL;
        int blamed = SBP_PART_H;
        op = import_sample(
            &(sbp_sample){.request = &rest, .remarks = &said, .error = &cause, .blamed = &blamed});
        again = op == NULL && rest.by_chance[blamed];
        if (again) {
            rest.files[blamed] = (sbp_matrix_file){0};
            sbp_put_left_out(&left_out, blamed, cause);
        } else if (op != NULL) {
            sbp_buffer_printf(remarks, "%s%s", left_out.length > 0 ? left_out.data : "", said.data);
        } else if (left_out.length > 0) {
            sbp_error_set_code(error, sbp_error_get_code(cause), "%s\n%.*s",
                               sbp_error_message(cause), (int)left_out.length - 1, left_out.data);
        } else {
            sbp_error_set_code(error, sbp_error_get_code(cause), "%s", sbp_error_message(cause));
        }
        sbp_error_free(cause);
        sbp_buffer_clear(&said);
    }
    sbp_buffer_clear(&left_out);
    return op;
}
