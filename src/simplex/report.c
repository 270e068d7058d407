#include "simplex/report.h"

#include "exact/decimal.h"
#include "simplex/search_closed_form.h"

void sbp_simplex_report_clear(sbp_simplex_report *report)
{
    sbp_simplex_input_clear(&report->input);
    for (int k = 0; k < SBP_SIMPLEX_CHECKS; k++) {
        sbp_buffer_clear(&report->findings[k].detail);
    }
    sbp_simplex_clear(&report->op);
    sbp_simplex_fractions_clear(&report->fractions);
    fmpq_clear(&report->distance);
    fmpq_clear(&report->neumann_second);
    sbp_simplex_penalties_clear(&report->penalties);
    for (slong k = 0; k < report->suspect_count; k++) {
        fmpq_clear(&report->suspects[k].found);
        fmpq_clear(&report->suspects[k].expected);
    }
    flint_free(report->suspects);
    sbp_buffer_clear(&report->notes);
    *report = (sbp_simplex_report){0};
}

sbp_buffer *sbp_simplex_find(sbp_simplex_report *report, sbp_simplex_check check, sbp_status status)
{
    report->findings[check].status = status;
    sbp_buffer_clear(&report->findings[check].detail);
    return &report->findings[check].detail;
}

bool sbp_simplex_has_failed(const sbp_simplex_report *report, sbp_simplex_check end)
{
    bool failed = false;
    for (sbp_simplex_check k = 0; k < end; k++) {
        failed = failed || report->findings[k].status == SBP_STATUS_FAILED;
    }
    return failed;
}

static void add_suspect(sbp_simplex_report *report, sbp_simplex_suspect place, const fmpq_t found,
                        const arb_t expected)
{
    report->suspects = sbp_grow(report->suspects, report->suspect_count, sizeof place);
    sbp_simplex_suspect *suspect = report->suspects + report->suspect_count++;
    *suspect = place;
    fmpq_init(&suspect->found);
    fmpq_init(&suspect->expected);
    fmpq_set(&suspect->found, found);
    suspect->is_fraction = sbp_search_fraction(&suspect->expected, expected);
    if (!suspect->is_fraction) {
        const slong digits = FLINT_MIN(arb_rel_accuracy_bits(expected), SBP_DOUBLE_BITS) * 3 / 10;
        sbp_round_decimal(&suspect->expected, &suspect->expected, FLINT_MAX(digits, 0) + 2,
                          SBP_ROUND_NEAREST);
    }
}

void sbp_simplex_suspect_entry(sbp_simplex_report *report, int matrix, slong row, slong column,
                               const arb_t expected)
{
    const sbp_simplex_input *input = &report->input;
    row = matrix == SBP_R ? sbp_simplex_file_row(input, input->op.rule.nodes + row) : row;
    add_suspect(report, (sbp_simplex_suspect){.file = matrix, .row = row, .column = column},
                fmpq_mat_entry(input->written.matrices[matrix], row, column), expected);
}

void sbp_simplex_suspect_node(sbp_simplex_report *report, slong row, slong column,
                              const arb_t expected)
{
    const sbp_simplex_input *input = &report->input;
    const slong skipped = row < input->op.rule.nodes ? 0 : input->op.rule.nodes;
    const bool weight = column + 1 == fmpq_mat_ncols(input->written.table);
    sbp_simplex_suspect place = {
        .file = SBP_FILE_RULE, .row = sbp_simplex_file_row(input, row), .column = column};
    if (!input->one_table) {
        place.file = (skipped > 0 ? SBP_FILE_XF : SBP_FILE_X) + weight;
        place.column = weight ? 0 : column;
    }
    add_suspect(report, place, fmpq_mat_entry(input->written.table, skipped + place.row, column),
                expected);
}

void sbp_put_node(sbp_buffer *out, const sbp_simplex_input *input, slong row)
{
    const int facet = input->op.rule.places[row].facet;
    if (facet == SBP_NO_FACET) {
        sbp_buffer_printf(out, "node %ld", row + 1);
    } else {
        sbp_buffer_printf(out, "row %ld (facet %d)", sbp_simplex_file_row(input, row) + 1,
                          facet + 1);
    }
}
