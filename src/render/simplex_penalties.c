#include "render/simplex_penalties.h"

#include "exact/decimal.h"
#include "render/code.h"
#include "render/text.h"

enum { DIGITS = SBP_SIMPLEX_PENALTY_DIGITS };

static const char how_to_use[] =
    "For u_t = div(lambda grad u) with a constant lambda, multiply TD by lambda.\n"
    "Facet k is opposite vertex k, and its nodes are in the order of xf. B sums to its measure.\n"
    "At a Dirichlet facet, TD is the BR2 matrix, or the scalar times B.\n"
    "Between the elements k and v, T1 = (TD_k + TD_v)/4, T2 = -B/2, T3 = B/2 and T4 = 0.\n"
    "On another element, both fall in proportion to its measure. The scalar grows with the\n"
    "facet's measure, and BR2 with its square.\n";

void sbp_put_trace(sbp_buffer *out, const sbp_simplex_report *report)
{
    if (report->verdict == SBP_VERDICT_CERTIFIED && report->family == SBP_DIAGONAL_E) {
        sbp_put_fraction(out, report->penalties.trace);
    } else {
        sbp_put_decimal(out, report->penalties.trace, DIGITS, SBP_ROUND_UP);
    }
}

static void get_measure(fmpq_t measure, const sbp_simplex_report *report, int facet)
{
    arb_t ball;
    arb_init(ball);
    sbp_cell_measure(ball, &report->input.cell, facet, report->op.rule.precision);
    arf_get_fmpq(measure, arb_midref(ball));
    arb_clear(ball);
}

static void put_measure(sbp_buffer *out, const sbp_simplex_report *report, int facet)
{
    fmpq_t measure;
    fmpq_init(measure);
    get_measure(measure, report, facet);
    sbp_put_decimal(out, measure, DIGITS, SBP_ROUND_NEAREST);
    fmpq_clear(measure);
}

/* The penalties have no more digits than these. */
static void put_penalty(sbp_buffer *out, const fmpq_t value)
{
    sbp_put_decimal(out, value, DIGITS, SBP_ROUND_UP);
}

void sbp_put_facet_table(sbp_buffer *out, const sbp_simplex_report *report, grid_style style)
{
    grid table = {0};
    sbp_grid_add_columns(&table, "facet|nodes|measure|scalar TD");
    for (int facet = 0; facet <= report->input.cell.dimension; facet++) {
        const sbp_facet_penalties *penalties = report->penalties.facets + facet;
        sbp_buffer_printf(sbp_grid_cell(&table), "%d", facet + 1);
        sbp_buffer_printf(sbp_grid_cell(&table), "%ld", fmpq_mat_nrows(penalties->br2));
        put_measure(sbp_grid_cell(&table), report, facet);
        put_penalty(sbp_grid_cell(&table), penalties->scalar);
    }
    sbp_grid_finish(out, &table, style);
}

json_t *sbp_facets_json(const sbp_simplex_report *report)
{
    json_t *facets = json_array();
    for (int facet = 0; facet <= report->input.cell.dimension; facet++) {
        const sbp_facet_penalties *penalties = report->penalties.facets + facet;
        const slong m = fmpq_mat_nrows(penalties->br2);
        json_t *rows = json_array();
        for (slong i = 0; i < m; i++) {
            json_t *row = json_array();
            for (slong j = 0; j < m; j++) {
                json_array_append_new(row, sbp_json_decimal(fmpq_mat_entry(penalties->br2, i, j),
                                                            DIGITS, SBP_ROUND_UP));
            }
            json_array_append_new(rows, row);
        }
        sbp_buffer measure = {0};
        put_measure(&measure, report, facet);
        json_array_append_new(facets,
                              json_pack("{s:I, s:o, s:o, s:o}", "nodes", (json_int_t)m, "measure",
                                        sbp_json_take(&measure), "scalar",
                                        sbp_json_decimal(penalties->scalar, DIGITS, SBP_ROUND_UP),
                                        "br2", rows));
    }
    return facets;
}

void sbp_put_simplex_csv(sbp_buffer *out, const sbp_simplex_report *report)
{
    sbp_buffer_puts(out, "name,facet,row,column,value\ntrace,,,,");
    put_penalty(out, report->penalties.trace);
    for (int facet = 0; facet <= report->input.cell.dimension; facet++) {
        const sbp_facet_penalties *penalties = report->penalties.facets + facet;
        const slong m = fmpq_mat_nrows(penalties->br2);
        sbp_buffer_printf(out, "\nmeasure,%d,,,", facet + 1);
        put_measure(out, report, facet);
        sbp_buffer_printf(out, "\nscalar,%d,,,", facet + 1);
        put_penalty(out, penalties->scalar);
        for (slong k = 0; k < m * m; k++) {
            if (!fmpq_is_zero(fmpq_mat_entry(penalties->br2, k / m, k % m))) {
                sbp_buffer_printf(out, "\nbr2,%d,%ld,%ld,", facet + 1, k / m + 1, k % m + 1);
                put_penalty(out, fmpq_mat_entry(penalties->br2, k / m, k % m));
            }
        }
    }
    sbp_buffer_puts(out, "\n");
}

void sbp_put_simplex_tables(sbp_buffer *out, const sbp_simplex_report *report, const char *notes,
                            grid_style style)
{
    sbp_grid_put_escaped(out, notes, style);
    sbp_buffer_puts(out, "The trace constant is at most ");
    put_penalty(out, report->penalties.trace);
    sbp_buffer_puts(out, ".\n\n");
    sbp_put_facet_table(out, report, style);
    sbp_buffer_puts(out, "\n");
    grid table = {0};
    sbp_grid_add_columns(&table, "facet|row|column|BR2 TD");
    for (int facet = 0; facet <= report->input.cell.dimension; facet++) {
        const fmpq_mat_struct *br2 = report->penalties.facets[facet].br2;
        for (slong i = 0; i < fmpq_mat_nrows(br2); i++) {
            for (slong j = i; j < fmpq_mat_nrows(br2); j++) {
                if (!fmpq_is_zero(fmpq_mat_entry(br2, i, j))) {
                    sbp_buffer_printf(sbp_grid_cell(&table), "%d", facet + 1);
                    sbp_buffer_printf(sbp_grid_cell(&table), "%ld", i + 1);
                    sbp_buffer_printf(sbp_grid_cell(&table), "%ld", j + 1);
                    put_penalty(sbp_grid_cell(&table), fmpq_mat_entry(br2, i, j));
                }
            }
        }
    }
    sbp_grid_finish(out, &table, style);
    sbp_buffer_puts(out, "\nBR2 is symmetric, and its other entries are 0.\n");
    sbp_grid_put_escaped(out, how_to_use, style);
}

static void add_number(sbp_code_array *array, const fmpq_t value, sbp_rounding rounding)
{
    const sbp_real real = {.lower = {*value}, .upper = {*value}};
    sbp_code_array_add(array, (penalty_value){"", &real, rounding});
}

static void put_facet_code(sbp_code *code, const sbp_simplex_report *report, int facet)
{
    const sbp_facet_penalties *penalties = report->penalties.facets + facet;
    const sbp_run rows = sbp_facet_rows(&report->op.rule, facet);
    const slong m = rows.end - rows.first;
    const sbp_real scalar = {.lower = {*penalties->scalar}, .upper = {*penalties->scalar}};
    sbp_buffer prefix = {0};
    sbp_code_array array;
    fmpq_t measure, weight;
    fmpq_init(measure);
    fmpq_init(weight);
    sbp_buffer_printf(&prefix, "simplex_facet%d_", facet + 1);
    sbp_buffer_puts(code->page->out, "\n");
    sbp_code_integer(code, prefix.data, "nodes", m);
    sbp_code_real(code, prefix.data, (penalty_value){"scalar_td", &scalar, SBP_ROUND_UP});
    get_measure(measure, report, facet);
    sbp_code_array_init(&array, code, prefix.data, "b", m);
    for (slong i = rows.first; i < rows.end; i++) {
        arf_get_fmpq(weight, arb_midref(sbp_cubature_weight(&report->op.rule, i)));
        fmpq_mul(weight, weight, measure);
        add_number(&array, weight, SBP_ROUND_NEAREST);
    }
    sbp_code_array_finish(&array);
    sbp_code_array_init(&array, code, prefix.data, "br2_td", m * m);
    for (slong k = 0; k < m * m; k++) {
        add_number(&array, fmpq_mat_entry(penalties->br2, k / m, k % m),
                   k / m == k % m ? SBP_ROUND_UP : SBP_ROUND_NEAREST);
    }
    sbp_code_array_finish(&array);
    fmpq_clear(weight);
    fmpq_clear(measure);
    sbp_buffer_clear(&prefix);
}

bool sbp_put_simplex_code(const sbp_page *page, const sbp_simplex_report *report, const char *notes)
{
    const sbp_real trace = {.lower = {*report->penalties.trace},
                            .upper = {*report->penalties.trace}};
    sbp_code code;
    sbp_code_init(&code, page, notes, SBP_CODE_WITHOUT_SATS);
    sbp_code_comment(&code, how_to_use);
    sbp_code_comment(&code, "Each BR2 matrix is symmetric, and is listed whole.\n");
    sbp_code_real(&code, "simplex_", (penalty_value){"trace", &trace, SBP_ROUND_UP});
    for (int facet = 0; facet <= report->input.cell.dimension; facet++) {
        put_facet_code(&code, report, facet);
    }
    return sbp_code_finish(&code, NULL, 0);
}
