/* The formats of `penalties` that have a row, or a block of constants, for each result. */
#include "exact/decimal.h"
#include "render/code.h"
#include "render/describe.h"
#include "render/penalties.h"
#include "render/text.h"

#include <ctype.h>
#include <string.h>
#include <strings.h>

static void put_lambda(sbp_buffer *out, const sbp_problem *problem)
{
    if (problem->nodal != NULL) {
        sbp_buffer_puts(out, "nodal");
    } else {
        sbp_put_exact(out, problem->lambda);
    }
}

static void add_sats(grid *g, const sbp_penalties_result *row)
{
    const sbp_corner_values *corner = sbp_penalties_corner(row->penalties);
    sbp_buffer consistent = {0};
    for (const sbp_sat *sat = row->sats; sat < row->sats + row->sat_count; sat++) {
        const sbp_face *face = corner != NULL ? row->penalties->faces + *sat : NULL;
        sbp_put_value(sbp_grid_cell(g), sbp_coefficient_value(face, SBP_T1), row->digits);
        if (corner != NULL &&
            sbp_sat_why_not_adjoint_consistent(*sat, corner->properties) == NULL) {
            sbp_buffer_printf(&consistent, "%s%s", consistent.length > 0 ? ", " : "",
                              sbp_sat_title(*sat));
        }
    }
    if (corner != NULL) {
        sbp_grid_add(g, corner->properties.not_conservative == NULL ? "yes" : "no");
        sbp_grid_add(g, consistent.length > 0 ? consistent.data : "none");
    } else {
        sbp_grid_add(g, "");
        sbp_grid_add(g, "");
    }
    sbp_buffer_clear(&consistent);
}

static void add_row(grid *g, const sbp_penalties_result *row, const bool *shown)
{
    const sbp_problem *problem = &row->base.problem;
    sbp_grid_add(g, problem->op->name);
    sbp_grid_add(g, sbp_describe_stencil(problem->op));
    sbp_describe_nodes(sbp_grid_cell(g), problem);
    put_lambda(sbp_grid_cell(g), problem);
    sbp_grid_add(g, sbp_verdict_word(row->penalties->verdict));
    for (int index = 0; index < SBP_SHOWN_COUNT; index++) {
        if (shown[index]) {
            sbp_put_value(sbp_grid_cell(g), sbp_row_shown(row, index), row->digits);
        }
    }
    if (shown[SBP_SHOWN_THETA]) {
        sbp_buffer_printf(sbp_grid_cell(g), "%.0ld", sbp_row_local_nodes(row));
    }
    if (shown[SBP_CONSTANT_Q]) {
        add_sats(g, row);
    }
}

static void put_constants(const sbp_page *page, grid_style style)
{
    const sbp_penalties_result *first = sbp_penalties_row(page, 0);
    bool shown[SBP_SHOWN_COUNT] = {false};
    grid g = {.keys = 5};
    sbp_grid_add_columns(&g, "operator|stencil|nodes|λ|standing");
    for (int index = 0; index < SBP_SHOWN_COUNT; index++) {
        for (slong k = 0; k < page->count; k++) {
            shown[index] = shown[index] || sbp_row_shown(sbp_penalties_row(page, k), index).real;
        }
        if (shown[index]) {
            sbp_grid_add_columns(&g, sbp_row_shown(first, index).name);
        }
    }
    if (shown[SBP_SHOWN_THETA]) {
        sbp_grid_add_columns(&g, "l");
    }
    if (shown[SBP_CONSTANT_Q]) {
        for (int k = 0; k < first->sat_count; k++) {
            sbp_buffer_printf(sbp_grid_column(&g), "T1, %s", sbp_sat_title(first->sats[k]));
        }
        sbp_grid_add_columns(&g, "conservative|adjoint consistent");
    }
    for (slong k = 0; k < page->count; k++) {
        if (sbp_row_has_values(sbp_penalties_row(page, k))) {
            add_row(&g, sbp_penalties_row(page, k), shown);
        }
    }
    sbp_grid_finish(page->out, &g, style);
}

static void put_tables(const sbp_page *page, grid_style style)
{
    const sbp_penalties_result *first = sbp_penalties_row(page, 0);
    sbp_buffer notes = {0};
    put_constants(page, style);
    if (sbp_any_row_has(page, SBP_CONSTANT_Q)) {
        sbp_buffer_puts(page->out, "\n");
        sbp_put_sat_table(page->out, style, first->sats, first->sat_count, NULL, NULL);
    }
    sbp_buffer_puts(&notes, "\nEach row holds for its nodes and λ. N+ is every size from N up.\n");
    bool approximate = false;
    for (slong k = 0; k < page->count; k++) {
        approximate = approximate || sbp_penalties_row(page, k)->base.problem.approximate;
    }
    if (approximate) {
        sbp_buffer_puts(
            &notes, "An approximate row is that of an exact operator near the rounded table.\n");
    }
    sbp_put_penalty_notes(&notes, page);
    sbp_grid_put_escaped(page->out, notes.data, style);
    sbp_buffer_clear(&notes);
}

static void put_csv_constants(sbp_buffer *out, const sbp_penalties_result *row, sbp_constant first,
                              sbp_constant last)
{
    for (int which = first; which <= (int)last; which++) {
        sbp_buffer_puts(out, ",");
        sbp_put_double(out, sbp_constant_value(row->penalties, (sbp_constant)which));
    }
}

static void put_csv_row(sbp_buffer *out, const sbp_penalties_result *row, sbp_sat sat)
{
    const sbp_problem *problem = &row->base.problem;
    const sbp_corner_values *corner = sbp_penalties_corner(row->penalties);
    sbp_put_csv(out, problem->op->name);
    sbp_buffer_printf(out, ",%s,", sbp_describe_stencil(problem->op));
    sbp_describe_nodes(out, problem);
    sbp_buffer_puts(out, ",");
    put_lambda(out, problem);
    sbp_buffer_printf(out, ",%s,", sbp_verdict_word(row->penalties->verdict));
    sbp_put_rule(out, &row->rule);
    put_csv_constants(out, row, SBP_CONSTANT_Q0, SBP_CONSTANT_THETA_R);
    sbp_buffer_printf(out, ",%.0ld,%s", sbp_row_local_nodes(row),
                      corner != NULL ? sbp_sat_name(sat) : "");
    for (int which = 0; which < SBP_COEFFICIENT_COUNT; which++) {
        sbp_buffer_puts(out, ",");
        sbp_put_double(out, sbp_row_double(row, sat, (sbp_coefficient)which));
    }
    if (corner == NULL) {
        sbp_buffer_puts(out, ",,,");
        return;
    }
    sbp_buffer_printf(out, ",%s,%s,",
                      sbp_sat_why_not_conservative(sat, corner->properties) == NULL ? "yes" : "no",
                      sbp_sat_why_not_adjoint_consistent(sat, corner->properties) == NULL ? "yes"
                                                                                          : "no");
    sbp_buffer warnings = {0};
    sbp_put_row_warnings(&warnings, row);
    sbp_put_csv(out, sbp_buffer_text(&warnings));
    sbp_buffer_clear(&warnings);
}

/* The columns of a D4 and of two grids come only where a row has one. */
static void put_csv(const sbp_page *page)
{
    const bool d4 = sbp_any_row_has(page, SBP_CONSTANT_BORROWING_D2);
    const bool maps = sbp_any_row_has(page, SBP_CONSTANT_GRAD_NORM2) ||
                      sbp_any_row_has(page, SBP_CONSTANT_PROLONG_NORM2);
    sbp_buffer_printf(page->out,
                      "operator,stencil,nodes,lambda,standing,rule,q0,q0_right,qc,q,borrowing,"
                      "theta_M,theta_R,theta_nodes,sat,T1,T2k,T2v,T3k,T3v,T4,TD,conservative,"
                      "adjoint_consistent,warning%s%s,theta_H\n",
                      d4 ? ",borrowing_d2,borrowing_d3" : "",
                      maps ? ",grad_norm2,prolong_norm2,leapfrog_step,rk4_step" : "");
    for (slong index = 0; index < page->count; index++) {
        const sbp_penalties_result *row = sbp_penalties_row(page, index);
        const int lines = sbp_penalties_corner(row->penalties) != NULL ? row->sat_count : 1;
        for (int k = 0; k < lines && sbp_row_has_values(row); k++) {
            put_csv_row(page->out, row, row->sats[k]);
            if (d4) {
                put_csv_constants(page->out, row, SBP_CONSTANT_BORROWING_D2,
                                  SBP_CONSTANT_BORROWING_D3);
            }
            if (maps) {
                put_csv_constants(page->out, row, SBP_CONSTANT_GRAD_NORM2, SBP_CONSTANT_RK4_STEP);
            }
            put_csv_constants(page->out, row, SBP_CONSTANT_THETA_H, SBP_CONSTANT_THETA_H);
            sbp_buffer_puts(page->out, "\n");
        }
    }
}

/* " sbp_mn2004_4_from8_", made unlike all that are `taken`. */
static void choose_prefix(sbp_buffer *prefix, sbp_buffer *taken, const sbp_problem *problem)
{
    enum { LONGEST_NAME = 24 };
    const char *name = problem->op->name;
    for (slong copy = 1; copy == 1 || strstr(sbp_buffer_text(taken), prefix->data) != NULL;
         copy++) {
        sbp_buffer_clear(prefix);
        sbp_buffer_puts(prefix, " sbp_");
        for (int k = 0; k < LONGEST_NAME && name[k] != '\0'; k++) {
            const int c = (unsigned char)name[k];
            sbp_buffer_printf(prefix, "%c", c < 0x80 && isalnum(c) ? tolower(c) : '_');
        }
        sbp_buffer_printf(prefix, "_%s%ld_", problem->and_larger ? "from" : "n", problem->nodes);
        if (copy > 1) {
            sbp_buffer_printf(prefix, "%ld_", copy);
        }
    }
    sbp_buffer_puts(taken, prefix->data);
}

static void put_block(sbp_code *code, const sbp_penalties_result *row, const char *prefix)
{
    sbp_buffer text = {0};
    sbp_buffer_puts(&text, sbp_verdict_word(row->penalties->verdict));
    sbp_put_row_scope(&text, row, false);
    sbp_code_comment(code, text.data);
    for (int which = 0; which < SBP_CONSTANT_COUNT; which++) {
        sbp_code_real(code, prefix, sbp_constant_value(row->penalties, (sbp_constant)which));
    }
    if (sbp_row_local_nodes(row) > 0) {
        sbp_code_integer(code, prefix, "theta_nodes", sbp_row_local_nodes(row));
    }
    if (row->curvilinear.proved) {
        sbp_code_curvilinear(code, prefix, &row->curvilinear);
    }
    for (const sbp_sat *sat = row->sats; sat < row->sats + row->sat_count; sat++) {
        sbp_buffer_clear(&text);
        sbp_buffer_printf(&text, "%s%s_", prefix, sbp_sat_name(*sat));
        for (int which = 0; which < SBP_COEFFICIENT_COUNT; which++) {
            sbp_code_real(code, text.data, sbp_row_double(row, *sat, (sbp_coefficient)which));
        }
    }
    sbp_buffer_clear(&text);
}

static bool put_code(const sbp_page *page)
{
    const sbp_penalties_result *first = sbp_penalties_row(page, 0);
    sbp_buffer text = {0};
    sbp_buffer taken = {0};
    sbp_code code;
    sbp_put_penalty_notes(&text, page);
    sbp_code_init(&code, page, text.data,
                  sbp_any_row_has(page, SBP_CONSTANT_Q) ? SBP_CODE_OF_OPERATORS
                                                        : SBP_CODE_WITHOUT_SATS);
    for (slong k = 0; k < page->count; k++) {
        const sbp_penalties_result *row = sbp_penalties_row(page, k);
        if (sbp_row_has_values(row)) {
            choose_prefix(&text, &taken, &row->base.problem);
            put_block(&code, row, text.data + 1);
        }
    }
    sbp_buffer_clear(&taken);
    sbp_buffer_clear(&text);
    return sbp_code_finish(&code, first->sats, first->sat_count);
}

/* The headings and notes of a table speak for all its rows. */
static bool is_alike(const sbp_penalties_result *a, const sbp_penalties_result *b)
{
    return a->rule.tight == b->rule.tight && fmpq_equal(a->rule.alpha, b->rule.alpha) &&
           a->sat_count == b->sat_count && memcmp(a->sats, b->sats, sizeof a->sats) == 0;
}

bool sbp_render_penalties(const sbp_page *page)
{
    const int style = sbp_find_choice("format", page->format, "text,markdown,latex", NULL);
    bool any = false;
    for (slong k = 0; k < page->count; k++) {
        any = any || sbp_row_has_values(sbp_penalties_row(page, k));
        if (!is_alike(sbp_penalties_row(page, 0), sbp_penalties_row(page, k))) {
            return SBP_FAIL(page->error,
                            "the rows of a table need the same `sat`, `alpha` and `tight`");
        }
    }
    if (style == GRID_TEXT && page->count == 1) {
        sbp_render_penalties_text(page);
    } else if (any && style >= 0) {
        put_tables(page, (grid_style)style);
    } else if (any && strcasecmp(page->format, "csv") == 0) {
        put_csv(page);
    } else if (any) {
        return put_code(page);
    }
    return true;
}
