#include "render/simplex.h"

#include "exact/decimal.h"
#include "render/junit.h"
#include "render/simplex_penalties.h"
#include "render/text.h"

#include <strings.h>

static const struct {
    const char *id, *title;
} checks[] = {{"norm-positive", "H is positive"},
              {"quadrature", "H integrates polynomials"},
              {"facet-quadrature", "B is a positive rule"},
              {"extrapolation", "R extrapolates polynomials"},
              {"sbp-identity", "Q + Qᵀ = E"},
              {"d1-accuracy", "D is exact on polynomials"},
              {"d1-nullspace", "only constants have D u = 0"}};

static const char *const cell_names[] = {"unit", "biunit", "given"};
static const char *const family_names[] = {"diagonal-e", "gamma", "omega", NULL};

enum { NEUMANN_DIGITS = 12 };

static const char *shape_name(const sbp_simplex_report *report)
{
    return report->input.cell.dimension == 2 ? "triangle" : "tetrahedron";
}

static const char *symmetry_name(const sbp_simplex_report *report)
{
    const int all = report->input.cell.dimension == 2 ? 6 : 24;
    return report->symmetries == all ? "full" : (report->symmetries > 1 ? "partial" : "none");
}

static bool speaks_of_an_operator(const sbp_simplex_report *report)
{
    return report->has_operator || report->input.has_operator;
}

void sbp_put_simplex_subject(sbp_buffer *out, const sbp_simplex_result *result)
{
    static const char *const families[] = {"a diagonal-E", "a Gamma", "an Omega"};
    const sbp_simplex_report *report = &result->report;
    const slong nodes = report->input.op.rule.nodes;
    sbp_buffer_printf(out, "%s: %ld node%s on the %s %s, ", result->name, nodes,
                      nodes > 1 ? "s" : "", cell_names[report->input.cell.kind],
                      shape_name(report));
    if (report->symmetries == 1) {
        sbp_buffer_puts(out, "not symmetric");
    } else if (*symmetry_name(report) == 'f') {
        sbp_buffer_puts(out, "fully symmetric");
    } else {
        sbp_buffer_printf(out, "with %d symmetries", report->symmetries);
    }
    if (speaks_of_an_operator(report)) {
        sbp_buffer_printf(out, "; %s operator of degree %ld%s", families[report->family],
                          report->degree, report->input.has_operator ? "" : " is built");
    }
}

static bool needs_attention(const sbp_simplex_finding *finding)
{
    return finding->status == SBP_STATUS_FAILED || finding->status == SBP_STATUS_UNDECIDED;
}

static void put_distance(sbp_buffer *out, const sbp_simplex_report *report)
{
    sbp_put_decimal(out, &report->distance, 2, SBP_ROUND_UP);
}

void sbp_put_simplex_claim(sbp_buffer *out, const sbp_simplex_report *report)
{
    const bool with_operator =
        report->has_operator && !needs_attention(report->findings + SBP_SIMPLEX_NULLSPACE);
    const char *what = with_operator ? "operator" : "rule";
    const char *joint = "";
    if (report->verdict == SBP_VERDICT_REFUTED || report->verdict == SBP_VERDICT_UNDECIDED) {
        const sbp_status worst =
            report->verdict == SBP_VERDICT_REFUTED ? SBP_STATUS_FAILED : SBP_STATUS_UNDECIDED;
        for (int k = 0; k < SBP_SIMPLEX_CHECKS; k++) {
            if (report->findings[k].status == worst && !report->findings[k].optional) {
                sbp_buffer_printf(out, "%s%s", joint, checks[k].id);
                joint = ", ";
            }
        }
        if (report->has_distance && !fmpq_is_zero(&report->distance)) {
            sbp_buffer_puts(out, "; what was judged is within the distance ");
            put_distance(out, report);
        }
    } else if (!report->has_distance) {
        sbp_buffer_puts(out, "no exact rule was found, so only residuals were checked: the "
                             "identities hold to the rounding, and that is all");
    } else if (fmpq_is_zero(&report->distance)) {
        sbp_buffer_printf(out, "the %s is exact as given, at the distance 0", what);
    } else {
        sbp_buffer_printf(out, "an exact %s%s is proved, within the distance ", what,
                          report->verdict == SBP_VERDICT_CERTIFIED ? " of fractions" : "");
        put_distance(out, report);
    }
}

static void put_expected(sbp_buffer *out, const sbp_simplex_suspect *suspect)
{
    if (suspect->is_fraction) {
        sbp_put_fraction(out, &suspect->expected);
    } else {
        sbp_put_decimal(out, &suspect->expected, SBP_DOUBLE_DIGITS, SBP_ROUND_NEAREST);
    }
}

static void put_suspects(sbp_buffer *out, const sbp_simplex_report *report)
{
    enum { MOST_SHOWN = 12 };
    for (slong k = 0; k < FLINT_MIN(report->suspect_count, MOST_SHOWN); k++) {
        const sbp_simplex_suspect *suspect = report->suspects + k;
        sbp_buffer_printf(out, "suspect: %s, row %ld, column %ld is ",
                          sbp_simplex_file_name(suspect->file), suspect->row + 1,
                          suspect->column + 1);
        if (mag_is_zero(report->input.uncertainty)) {
            sbp_put_brief(out, &suspect->found);
        } else {
            sbp_put_decimal(out, &suspect->found, SBP_DOUBLE_DIGITS - 1, SBP_ROUND_NEAREST);
        }
        sbp_buffer_puts(out, ", and should be ");
        put_expected(out, suspect);
        sbp_buffer_puts(out, "\n");
    }
    if (report->suspect_count > MOST_SHOWN) {
        sbp_buffer_printf(out, "suspect: %ld more entries, which the JSON lists\n",
                          report->suspect_count - MOST_SHOWN);
    }
}

void sbp_put_simplex_reason(sbp_buffer *out, const sbp_simplex_result *result)
{
    const sbp_simplex_report *report = &result->report;
    for (int k = 0; k < SBP_SIMPLEX_CHECKS; k++) {
        const sbp_simplex_finding *finding = report->findings + k;
        if (needs_attention(finding) && !finding->optional) {
            sbp_buffer_printf(out, "%s: %s %s: ", result->name, checks[k].id,
                              sbp_status_name(finding->status));
            sbp_put_abridged(out, sbp_buffer_text(&finding->detail), "\n");
        }
    }
    if (out->length > 0) {
        put_suspects(out, report);
    }
}

static void put_finding(sbp_buffer *out, const sbp_setup *setup, const sbp_simplex_finding *finding,
                        int check)
{
    enum { STATUS = 12, ID = 17, TITLE = 29 };
    static const sbp_colour colours[] = {SBP_GREEN, SBP_YELLOW, SBP_RED, SBP_YELLOW, SBP_FAINT};
    const bool beside = finding->detail.length > 0 && !needs_attention(finding);
    sbp_buffer status = {0};
    sbp_put_padded(&status, sbp_status_name(finding->status), STATUS);
    sbp_buffer_puts(out, "  ");
    sbp_put_coloured(out, setup, colours[finding->status], status.data);
    sbp_put_padded(out, checks[check].id, ID);
    sbp_put_padded(out, checks[check].title, beside ? TITLE : 0);
    sbp_buffer_puts(out, finding->optional && needs_attention(finding) ? "  not required of a rule"
                                                                       : "");
    sbp_buffer_puts(out, finding->detail.length > 0 && !beside ? "\n      " : "");
    sbp_put_abridged(out, sbp_buffer_text(&finding->detail), "\n");
    sbp_buffer_clear(&status);
}

static void put_notes(sbp_buffer *out, const sbp_simplex_report *report)
{
    bool starts = true;
    for (const char *c = sbp_buffer_text(&report->notes); *c != '\0'; starts = *c++ == '\n') {
        sbp_buffer_puts(out, starts ? "note: " : "");
        sbp_buffer_append(out, c, 1);
    }
}

static void put_neumann(sbp_buffer *out, const sbp_simplex_report *report)
{
    sbp_put_decimal(out, &report->neumann_second, NEUMANN_DIGITS, SBP_ROUND_NEAREST);
}

void sbp_render_simplex_text(sbp_buffer *out, const sbp_result *base)
{
    const sbp_simplex_result *result = (const sbp_simplex_result *)base;
    const sbp_simplex_report *report = &result->report;
    sbp_put_simplex_subject(out, result);
    sbp_buffer_puts(out, "\n");
    for (int k = 0; k < SBP_SIMPLEX_CHECKS; k++) {
        put_finding(out, base->setup, report->findings + k, k);
    }
    put_suspects(out, report);
    if (result->rule != NULL && base->setup->digits.given) {
        char *rows = sbp_matrix_render(result->rule, "csv", NULL);
        sbp_buffer_printf(out, "\nthe exact rule:\n%s\n", rows);
        sbp_string_free(rows);
    }
    if (report->has_operator) {
        sbp_buffer_puts(out, "neumann_second: ");
        put_neumann(out, report);
        sbp_buffer_printf(out, ", on the unit %s\n", shape_name(report));
    }
    if (report->has_penalties) {
        sbp_buffer_puts(out, "trace constant: ");
        sbp_put_trace(out, report);
        sbp_buffer_puts(out, "\n");
        sbp_put_facet_table(out, report, GRID_TEXT);
    }
    put_notes(out, report);
    sbp_put_verdict(out, base->setup, report->verdict, sbp_verdict_name(report->verdict));
    sbp_buffer_puts(out, ": ");
    sbp_put_simplex_claim(out, report);
    sbp_buffer_puts(out, "\n");
}

static json_t *json_degree(slong degree)
{
    return degree == SBP_NOT_MEASURED ? json_null() : json_integer(degree);
}

static json_t *json_if(bool known, void (*put)(sbp_buffer *, const sbp_simplex_report *),
                       const sbp_simplex_report *report)
{
    sbp_buffer text = {0};
    if (known) {
        put(&text, report);
    }
    return sbp_json_take(&text);
}

static json_t *json_checks(const sbp_simplex_report *report)
{
    json_t *list = json_array();
    for (int k = 0; k < SBP_SIMPLEX_CHECKS; k++) {
        const sbp_simplex_finding *finding = report->findings + k;
        json_array_append_new(
            list, json_pack("{s:s, s:s, s:b, s:s, s:s}", "id", checks[k].id, "status",
                            sbp_status_name(finding->status), "required", !finding->optional,
                            "title", checks[k].title, "detail", sbp_buffer_text(&finding->detail)));
    }
    return list;
}

static json_t *json_suspects(const sbp_simplex_report *report)
{
    json_t *list = json_array();
    for (slong k = 0; k < report->suspect_count; k++) {
        const sbp_simplex_suspect *suspect = report->suspects + k;
        sbp_buffer found = {0};
        sbp_buffer expected = {0};
        sbp_put_exact(&found, &suspect->found);
        put_expected(&expected, suspect);
        json_array_append_new(
            list, json_pack("{s:s, s:I, s:I, s:o, s:o}", "section",
                            sbp_simplex_file_name(suspect->file), "row",
                            (json_int_t)suspect->row + 1, "column", (json_int_t)suspect->column + 1,
                            "found", sbp_json_take(&found), "expected", sbp_json_take(&expected)));
    }
    return list;
}

static json_t *json_rule(const sbp_matrix *rule)
{
    json_t *rows = rule != NULL ? json_array() : json_null();
    for (slong i = 0; rule != NULL && i < rule->count; i++) {
        json_t *row = json_array();
        for (slong j = 0; j < rule->columns; j++) {
            const fmpq *entry = sbp_row_get(rule->rows + i, j);
            json_array_append_new(
                row, rule->digits > 0 ? sbp_json_decimal(entry, rule->digits, SBP_ROUND_NEAREST)
                                      : sbp_json_fraction(entry));
        }
        json_array_append_new(rows, row);
    }
    return rows;
}

json_t *sbp_simplex_json(const sbp_result *base)
{
    const sbp_simplex_result *result = (const sbp_simplex_result *)base;
    const sbp_simplex_report *report = &result->report;
    const bool of_operator = speaks_of_an_operator(report);
    json_t *object = json_pack(
        "{s:s, s:s, s:s, s:I, s:s, s:i, s:s?, s:o, s:s, s:o, s:{s:o, s:o, s:o}}", "name",
        result->name, "shape", shape_name(report), "element", cell_names[report->input.cell.kind],
        "nodes", (json_int_t)report->input.op.rule.nodes, "symmetry", symmetry_name(report),
        "symmetries", report->symmetries, "family",
        of_operator ? family_names[report->family] : NULL, "degree",
        json_degree(of_operator ? report->degree : SBP_NOT_MEASURED), "verdict",
        sbp_verdict_name(report->verdict), "distance",
        json_if(report->has_distance, put_distance, report), "degrees", "quadrature",
        json_degree(report->degrees.quadrature), "facet", json_degree(report->degrees.facet), "d1",
        json_degree(report->degrees.d1));
    json_object_update_new(
        object, json_pack("{s:o, s:o, s:o, s:o, s:o, s:s, s:o}", "checks", json_checks(report),
                          "suspects", json_suspects(report), "neumann_second",
                          json_if(report->has_operator, put_neumann, report), "trace",
                          json_if(report->has_penalties, sbp_put_trace, report), "facets",
                          report->has_penalties ? sbp_facets_json(report) : json_null(), "notes",
                          sbp_buffer_text(&report->notes), "rule", json_rule(result->rule)));
    if (base->setup->simplex.matrices) {
        json_object_set_new(object, "matrices", sbp_json_of_matrices(&result->all));
    }
    return object;
}

bool sbp_render_simplex_junit(const sbp_page *page)
{
    sbp_begin_junit(page->out);
    for (slong index = 0; index < page->count; index++) {
        const sbp_simplex_result *result = (const sbp_simplex_result *)page->results[index];
        const sbp_simplex_report *report = &result->report;
        sbp_junit_case cases[SBP_SIMPLEX_CHECKS];
        sbp_buffer bodies[SBP_SIMPLEX_CHECKS] = {{0}};
        for (int k = 0; k < SBP_SIMPLEX_CHECKS; k++) {
            const sbp_simplex_finding *finding = report->findings + k;
            sbp_buffer_printf(
                bodies + k, "%s: %s%s%s\n", checks[k].title, sbp_status_name(finding->status),
                finding->detail.length > 0 ? ": " : "", sbp_buffer_text(&finding->detail));
            if (finding->status == SBP_STATUS_FAILED) {
                put_suspects(bodies + k, report);
            } else if (finding->status == SBP_STATUS_APPROXIMATE &&
                       report->verdict == SBP_VERDICT_APPROXIMATE) {
                sbp_put_simplex_claim(bodies + k, report);
            }
            const bool waived = finding->optional && needs_attention(finding);
            cases[k] = (sbp_junit_case){checks[k].id, waived ? SBP_STATUS_SKIPPED : finding->status,
                                        bodies[k].data};
        }
        sbp_put_junit_suite(page->out, result->name, cases, SBP_SIMPLEX_CHECKS);
        for (int k = 0; k < SBP_SIMPLEX_CHECKS; k++) {
            sbp_buffer_clear(bodies + k);
        }
    }
    sbp_end_junit(page->out);
    return true;
}

/* What is refuted has no penalties to show, and its reason says why. */
bool sbp_render_simplex_penalties(const sbp_page *page)
{
    const sbp_simplex_result *result = (const sbp_simplex_result *)page->results[0];
    const sbp_simplex_report *report = &result->report;
    if (page->count > 1) {
        return SBP_BAD_OPTION(page->error, "`format` %s shows the penalties of one operator",
                              page->format);
    }
    if (result->all.base.reason.length > 0) {
        return true;
    }
    if (!report->has_penalties) {
        return SBP_BAD_OPTION(page->error,
                              "`format` %s shows penalties, but the rule gives no operator",
                              page->format);
    }
    sbp_buffer notes = {0};
    sbp_put_simplex_subject(&notes, result);
    sbp_buffer_printf(&notes, ".\n%s: ", sbp_verdict_name(report->verdict));
    sbp_put_simplex_claim(&notes, report);
    sbp_buffer_puts(&notes, ".\n");
    if (needs_attention(report->findings + SBP_SIMPLEX_NULLSPACE)) {
        sbp_buffer_puts(&notes, "The operator has a spurious mode.\n");
    }
    bool rendered = true;
    const bool latex = strcasecmp(page->format, "latex") == 0;
    if (strcasecmp(page->format, "csv") == 0) {
        sbp_put_simplex_csv(page->out, report);
    } else if (latex || strcasecmp(page->format, "markdown") == 0) {
        sbp_put_simplex_tables(page->out, report, notes.data, latex ? GRID_LATEX : GRID_MARKDOWN);
    } else {
        rendered = sbp_put_simplex_code(page, report, notes.data);
    }
    sbp_buffer_clear(&notes);
    return rendered;
}
