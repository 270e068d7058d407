#include "search/import/table.h"

#include "exact/decimal.h"
#include "io/operator_read.h"
#include "listing/read.h"
#include "search/import/degrees.h"
#include "search/import/table_complete.h"
#include "search/rounded/nearby.h"

static bool has_entries(const sbp_listing *l)
{
    const bool has_tables = sbp_operator_has_tables(l->op);
    return l->count > 0 || !has_tables ||
           sbp_check_line(l->error, l->text, 1,
                          "the file lists no entry; expected equations such as h_1 = 17/48 and "
                          "q_{1,2} = 59/96");
}

/* The errors of an operator file then point at the lines of the table. */
static bool validate(sbp_listing *l)
{
    sbp_operator *op = l->op;
    const bool named = *op->name != '\0';
    sbp_keys keys = l->keys;
    if (keys.places[SBP_KEY_DEGREE + SBP_PART_D1].line == 0 && sbp_operator_has_tables(op) &&
        !(l->complete && keys.places[SBP_KEY_DEGREE + SBP_PART_D2].line > 0)) {
        keys.places[SBP_KEY_DEGREE + SBP_PART_D1] = sbp_text_line(l->text, 1);
    }
    sbp_operator_set_string(&op->origin, l->text->origin);
    sbp_operator_set_string(&op->text, l->text->data);
    const bool ok =
        sbp_finish_keys(op, &keys, l->text, l->error) && sbp_operator_validate(op, l->error);
    sbp_operator_set_string(&op->origin, "");
    sbp_operator_set_string(&op->text, "");
    sbp_operator_set_string(&op->name, named ? op->name : "");
    return ok;
}

/* A complete table that states degrees leaves the others at their defaults, as a file does. */
static void set_degrees(const sbp_listing *l, const sbp_table_request *request)
{
    sbp_operator *op = l->op;
    const sbp_span *keys = l->keys.places + SBP_KEY_DEGREE;
    slong claimed[SBP_PART_COUNT];
    bool as_file = false;
    for (sbp_part part = 0; part < SBP_PART_COUNT; part++) {
        as_file = as_file || (l->complete && keys[part].line > 0);
    }
    for (sbp_part part = 0; part < SBP_PART_COUNT; part++) {
        claimed[part] = request->degrees[part] >= 0      ? request->degrees[part]
                        : as_file || keys[part].line > 0 ? op->degrees[part]
                                                         : -1;
        op->degrees[part] = FLINT_MAX(claimed[part], 0);
    }
    if (!as_file) {
        sbp_measure_degrees(op, claimed, op->size == 0);
        op->no_second_derivative = op->no_second_derivative || sbp_operator_is_wide(op);
    }
    sbp_buffer_printf(l->remarks, "a %s norm",
                      sbp_operator_has_diagonal_norm(op) ? "diagonal" : "block");
    for (sbp_part part = 0; part < SBP_PART_COUNT; part++) {
        const char *key = sbp_parts[part].degree_key;
        if (key != NULL && sbp_operator_states(op, sbp_stated_part(op, part))) {
            sbp_buffer_printf(l->remarks, "; %s %ld%s", key, op->degrees[part],
                              claimed[part] < 0 ? ", as measured" : "");
        } else if (part > SBP_PART_D2 && request->degrees[part] >= 0) {
            sbp_buffer_printf(l->remarks, "; `%s` is ignored, as there is no %s", key,
                              sbp_parts[part].name);
        }
    }
    sbp_buffer_puts(l->remarks, "\n");
    if (claimed[SBP_PART_D1] < 0 && sbp_operator_has(op, SBP_PART_D1) &&
        op->degrees[SBP_PART_D1] < request->order / 2 && !l->complete) {
        sbp_buffer_printf(l->remarks,
                          "the order %ld usually goes with the degree %ld; claim it with `degree` "
                          "for a check to show the miss, or give a coarser `rounding`\n",
                          request->order, request->order / 2);
    }
}

/* Decimals such as 0.5 that have every identity as they stand were not rounded. */
static void settle_rounding(const sbp_listing *l)
{
    sbp_operator *op = l->op;
    if (!l->complete && sbp_operator_is_rounded(op)) {
        sbp_operator *exact = sbp_operator_copy(op);
        sbp_operator_drop_rounding(exact);
        if (sbp_rounding_explains(exact, true)) {
            sbp_operator_drop_rounding(op);
        }
        sbp_operator_free(exact);
    }
    for (slong s = 0; !l->complete && s < op->section_count; s++) {
        for (slong i = 0; i < op->rounding[s].count; i++) {
            const sbp_row *row = op->rounding[s].rows + i;
            for (fmpq *entry = row->entries; entry < row->entries + row->length; entry++) {
                sbp_round_decimal(entry, entry, 2, SBP_ROUND_UP);
            }
        }
    }
    sbp_buffer_puts(l->remarks, sbp_operator_is_rounded(op)
                                    ? "the numbers are rounded, and the file says by how much\n"
                                    : "every entry is exact\n");
}

sbp_operator *sbp_import_table(sbp_buffer *remarks, const sbp_table_request *request,
                               sbp_error **error)
{
    sbp_listing l = {
        .text = request->text, .op = sbp_operator_new(), .remarks = remarks, .error = error};
    sbp_operator *op = NULL;
    if (sbp_listing_read(&l, request->precision) && has_entries(&l) &&
        (!sbp_operator_has_tables(l.op) || sbp_complete_table(&l, request->order)) &&
        sbp_listing_fill_tables(&l) && validate(&l)) {
        if (sbp_operator_has_tables(l.op)) {
            set_degrees(&l, request);
            settle_rounding(&l);
        } else {
            sbp_buffer_puts(remarks, "the family defines the operator, whatever the options say\n");
        }
        op = l.op;
        l.op = NULL;
        op->no_second_derivative = op->no_second_derivative && !request->wide;
        if (request->wide && !sbp_operator_is_wide(op)) {
            sbp_buffer_puts(remarks, "`wide` is ignored, as it is for a first derivative alone\n");
        }
    }
    sbp_listing_clear(&l);
    return op;
}
