#include "describe.h"
#include "exact/decimal.h"
#include "grid.h"
#include "output.h"
#include "render_penalties.h"

#include <string.h>

static bool is_shown(const penalty_table *table, penalty_constant which)
{
    bool shown = false;
    for (const penalty_row *row = table->rows; row < table->rows + table->count; row++) {
        shown = shown || (penalty_row_constant(row, which).real != NULL &&
                          (which != PENALTY_Q0_RIGHT || penalty_row_is_lopsided(row)));
    }
    return shown;
}

static void put_lambda(sbp_buffer *out, const sbp_problem *problem)
{
    if (problem->nodal != NULL) {
        sbp_buffer_puts(out, "nodal");
    } else {
        sbp_put_exact(out, problem->lambda);
    }
}

static void add_decimal(grid *g, const penalty_table *table, penalty_value value)
{
    sbp_buffer *cell = grid_cell(g);
    if (value.real != NULL) {
        penalty_put_decimal(cell, value, table->digits);
    }
}

static void add_row(grid *g, const penalty_table *table, const penalty_row *row, const bool *shown)
{
    const sbp_corner *corner = &row->penalties->corner;
    grid_add(g, row->problem.op->name);
    grid_add(g, describe_stencil(row->problem.op));
    describe_nodes(grid_cell(g), &row->problem);
    put_lambda(grid_cell(g), &row->problem);
    grid_add(g, penalty_row_standing(row));
    for (int which = 0; which < PENALTY_CONSTANT_COUNT; which++) {
        if (shown[which]) {
            add_decimal(g, table, penalty_row_constant(row, (penalty_constant)which));
        }
    }
    if (shown[PENALTY_THETA_M]) {
        sbp_buffer_printf(grid_cell(g), "%.0ld", row->local.nodes);
    }
    sbp_buffer consistent = {0};
    for (const sbp_sat *sat = table->sats; sat < table->sats + table->sat_count; sat++) {
        add_decimal(g, table, penalty_row_coefficient(row, *sat, SBP_T1));
        if (sbp_sat_why_not_adjoint_consistent(*sat, corner) == NULL) {
            sbp_buffer_printf(&consistent, "%s%s", consistent.length > 0 ? ", " : "",
                              sbp_sat_title(*sat));
        }
    }
    grid_add(g, corner->conserves ? "yes" : "no");
    grid_add(g, consistent.length > 0 ? consistent.data : "none");
    sbp_buffer_clear(&consistent);
}

static void put_constants(sbp_buffer *out, const penalty_table *table, grid_style style)
{
    bool shown[PENALTY_CONSTANT_COUNT];
    sbp_buffer heading = {0};
    sbp_buffer_puts(&heading, "operator|stencil|nodes|λ|standing");
    for (int which = 0; which < PENALTY_CONSTANT_COUNT; which++) {
        shown[which] = is_shown(table, (penalty_constant)which);
        if (shown[which]) {
            sbp_buffer_printf(&heading, "|%s",
                              penalty_row_constant(table->rows, (penalty_constant)which).name);
        }
    }
    sbp_buffer_puts(&heading, shown[PENALTY_THETA_M] ? "|l" : "");
    for (int k = 0; k < table->sat_count; k++) {
        sbp_buffer_printf(&heading, "|T1, %s", sbp_sat_title(table->sats[k]));
    }
    sbp_buffer_puts(&heading, "|conservative|adjoint consistent");
    grid g = {.columns = 1, .keys = 5};
    for (const char *c = heading.data; *c != '\0'; c++) {
        g.columns += *c == '|';
    }
    grid_add_several(&g, heading.data);
    for (const penalty_row *row = table->rows; row < table->rows + table->count; row++) {
        if (penalty_row_exists(row)) {
            add_row(&g, table, row, shown);
        }
    }
    grid_finish(out, &g, style);
    sbp_buffer_clear(&heading);
}

void render_penalties_table(sbp_buffer *out, const penalty_table *table, penalties_format format)
{
    const grid_style style = format == PENALTIES_TEXT    ? GRID_TEXT
                             : format == PENALTIES_LATEX ? GRID_LATEX
                                                         : GRID_MARKDOWN;
    grid g = {.columns = 6};
    sbp_buffer notes = {0};
    put_constants(out, table, style);
    sbp_buffer_puts(out, "\n");
    grid_add_several(&g, "SAT|T2k|T2v|T3k|T3v|T4");
    for (const sbp_sat *sat = table->sats; sat < table->sats + table->sat_count; sat++) {
        grid_add(&g, sbp_sat_title(*sat));
        for (int which = SBP_T2K; which <= SBP_T4; which++) {
            sbp_put_fraction(grid_cell(&g), sbp_sat_fixed(*sat, (sbp_coefficient)which));
        }
    }
    grid_finish(out, &g, style);
    sbp_buffer_puts(&notes, "\nEach row holds for its nodes and λ. N+ is every size from N up, and "
                            "there qc is a magnitude.\nAn approximate row comes from a rounded "
                            "table, and holds to that table's tolerance.\n");
    penalty_put_notes(&notes, table);
    grid_put_escaped(out, notes.data, style);
    sbp_buffer_clear(&notes);
}

static void put_csv_value(sbp_buffer *out, penalty_value value)
{
    sbp_buffer_puts(out, ",");
    if (value.real != NULL) {
        penalty_put_double(out, value);
    }
}

static void put_csv_row(sbp_buffer *out, const penalty_table *table, const penalty_row *row,
                        sbp_sat sat)
{
    const sbp_corner *corner = &row->penalties->corner;
    output_put_csv(out, row->problem.op->name);
    sbp_buffer_printf(out, ",%s,", describe_stencil(row->problem.op));
    describe_nodes(out, &row->problem);
    sbp_buffer_puts(out, ",");
    put_lambda(out, &row->problem);
    sbp_buffer_printf(out, ",%s,", penalty_row_standing(row));
    penalty_put_rule(out, &table->rule);
    for (int which = 0; which < PENALTY_CONSTANT_COUNT; which++) {
        if (which != PENALTY_TD) {
            put_csv_value(out, penalty_row_constant(row, (penalty_constant)which));
        }
    }
    sbp_buffer_printf(out, ",%.0ld,%s", row->local.nodes, sbp_sat_name(sat));
    for (int which = 0; which < SBP_COEFFICIENT_COUNT; which++) {
        put_csv_value(out, penalty_row_coefficient(row, sat, (sbp_coefficient)which));
    }
    sbp_buffer_printf(out, ",%s,%s,",
                      sbp_sat_why_not_conservative(sat, corner) == NULL ? "yes" : "no",
                      sbp_sat_why_not_adjoint_consistent(sat, corner) == NULL ? "yes" : "no");
    output_put_csv(out, table->rule.tight ? penalty_tight_warning : "");
    sbp_buffer_puts(out, "\n");
}

void render_penalties_csv(sbp_buffer *out, const penalty_table *table)
{
    sbp_buffer_puts(out, "operator,stencil,nodes,lambda,standing,rule,q0,q0_right,qc,q,borrowing,"
                         "theta_M,theta_R,theta_nodes,sat,T1,T2k,T2v,T3k,T3v,T4,TD,conservative,"
                         "adjoint_consistent,warning\n");
    for (const penalty_row *row = table->rows; row < table->rows + table->count; row++) {
        for (int k = 0; k < table->sat_count && penalty_row_exists(row); k++) {
            put_csv_row(out, table, row, table->sats[k]);
        }
    }
}
