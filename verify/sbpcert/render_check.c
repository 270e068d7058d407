#include "render_check.h"

#include "describe.h"
#include "exact/decimal.h"
#include "io/operator_read.h"
#include "output.h"
#include "terminal.h"

static const sbp_finding *findings_end(const sbp_report *report)
{
    return report->findings + SBP_CHECK_COUNT;
}

static terminal_colour colour_of(const sbp_finding *finding)
{
    if (finding->status == SBP_STATUS_PROVED) {
        return COLOUR_GOOD;
    }
    if (!finding->required || finding->status == SBP_STATUS_SKIPPED) {
        return COLOUR_FAINT;
    }
    return finding->status == SBP_STATUS_FAILED ? COLOUR_BAD : COLOUR_DOUBT;
}

static void put_finding(sbp_buffer *out, const sbp_finding *finding)
{
    enum { STATUS = 12, ID = 15, TITLE = 29, REFERENCE = 14 };
    sbp_buffer status = {0};
    const char *detail = sbp_finding_detail(finding);
    const bool own_line =
        finding->status == SBP_STATUS_FAILED || finding->status == SBP_STATUS_UNDECIDED;
    output_put_padded(&status, sbp_status_name(finding->status), STATUS);
    sbp_buffer_puts(out, "  ");
    terminal_put_coloured(out, colour_of(finding), status.data);
    output_put_padded(out, sbp_finding_id(finding), ID);
    output_put_padded(out, sbp_finding_title(finding), TITLE);
    const bool more = !finding->required || (!own_line && *detail != '\0');
    output_put_padded(out, sbp_finding_reference(finding), more ? REFERENCE : 0);
    sbp_buffer_puts(out, finding->required ? "" : "not required");
    if (*detail != '\0') {
        sbp_buffer_puts(out, own_line ? "\n      " : finding->required ? "" : "; ");
        output_put_abridged(out, detail);
    }
    sbp_buffer_puts(out, "\n");
    sbp_buffer_clear(&status);
}

static void put_suspects(sbp_buffer *out, const check_result *result)
{
    const sbp_operator *op = result->problem->op;
    const sbp_suspects *suspects = result->suspects;
    for (slong index = 0; index < suspects->count; index++) {
        const sbp_suspect *s = suspects->list + index;
        sbp_buffer message = {0};
        sbp_buffer_puts(&message, "suspect: [");
        sbp_put_section_name(&message, op, s->section);
        sbp_buffer_printf(&message, "] row %ld, column %ld is ", s->row + 1, s->column + 1);
        sbp_put_exact(&message, &s->found);
        sbp_buffer_puts(&message, ", and should be ");
        sbp_put_exact(&message, &s->expected);
        sbp_put_entry_place(out, op, s->section, s->row, s->column, message.data);
        sbp_buffer_puts(out, "\n");
        sbp_buffer_clear(&message);
    }
}

static void put_hint(sbp_buffer *out, const sbp_report *report)
{
    sbp_buffer_puts(out, "this looks like rounding: the operator passes with --tolerance ");
    sbp_put_decimal(out, &report->passing_tolerance, 1, SBP_ROUND_UP);
    sbp_buffer_puts(out, ", and 'sbpcert repair' may make it exact");
}

static void put_verdict(sbp_buffer *out, const check_result *result)
{
    const sbp_report *report = result->report;
    const sbp_problem *problem = result->problem;
    const terminal_colour colours[] = {COLOUR_GOOD, COLOUR_DOUBT, COLOUR_BAD, COLOUR_DOUBT};
    terminal_put_coloured(out, colours[report->verdict], sbp_verdict_name(report->verdict));
    sbp_buffer_printf(out, ": %s on ", problem->op->name);
    describe_scope(out, problem, true);
    if (report->verdict == SBP_VERDICT_APPROXIMATE) {
        sbp_buffer_puts(out, ", to the tolerance ");
        sbp_put_decimal(out, problem->tolerance, 3, SBP_ROUND_UP);
    } else if (report->verdict == SBP_VERDICT_REFUTED) {
        sbp_buffer_printf(out, "; %s fails", sbp_finding_id(sbp_report_first_failure(report)));
        if (problem->and_larger) {
            const bool least =
                report->open_nodes == 0 || report->open_nodes >= report->failing_nodes;
            sbp_buffer_printf(out, " %son %ld nodes", least ? "first " : "", report->failing_nodes);
        }
    } else if (report->verdict == SBP_VERDICT_UNDECIDED && report->open_nodes > problem->nodes) {
        sbp_buffer_printf(out, "; every check holds on %ld to %ld nodes", problem->nodes,
                          report->open_nodes - 1);
    }
    sbp_buffer_puts(out, "\n");
}

void render_check_text(sbp_buffer *out, const check_result *result)
{
    const sbp_report *report = result->report;
    const sbp_operator *op = result->problem->op;
    describe_operator(out, op);
    if (op->family != SBP_FAMILY_TABULATED) {
        sbp_buffer_puts(out, "  The nodes are irrational; each check is proved exactly, on "
                             "polynomials, and none is only bounded.\n");
    }
    for (const sbp_finding *f = report->findings; f < findings_end(report); f++) {
        put_finding(out, f);
    }
    put_suspects(out, result);
    if (!fmpq_is_zero(&report->passing_tolerance)) {
        sbp_buffer_puts(out, "hint: ");
        put_hint(out, report);
        sbp_buffer_puts(out, "\n");
    }
    put_verdict(out, result);
}

static json_t *json_degree(slong degree)
{
    return degree == SBP_NO_DEGREE || degree == WORD_MAX ? json_null() : json_integer(degree);
}

static json_t *json_finding(const sbp_finding *finding)
{
    enum { LONGEST_VECTOR = 1000000 };
    json_t *object =
        json_pack("{s:s, s:s, s:b, s:s, s:s, s:s}", "id", sbp_finding_id(finding), "status",
                  sbp_status_name(finding->status), "required", finding->required, "title",
                  sbp_finding_title(finding), "reference", sbp_finding_reference(finding), "detail",
                  sbp_finding_detail(finding));
    if (finding->status == SBP_STATUS_FAILED || finding->status == SBP_STATUS_UNDECIDED) {
        json_object_set_new(object, "nodes", json_integer(finding->nodes));
    }
    if (!fmpq_is_zero(&finding->miss)) {
        sbp_buffer text = {0};
        sbp_put_decimal(&text, &finding->miss, 3, SBP_ROUND_UP);
        json_object_set_new(object, "worst_residual", json_string(text.data));
        sbp_buffer_clear(&text);
    }
    if (finding->vector.length > 0) {
        json_t *vector = json_array();
        const slong size =
            finding->nodes <= LONGEST_VECTOR ? finding->nodes : sbp_row_end(&finding->vector);
        for (slong i = 0; i < size; i++) {
            json_array_append_new(vector, output_json_fraction(sbp_row_get(&finding->vector, i)));
        }
        json_object_set_new(object, "vector", vector);
    }
    if (finding->lambda_node > 0) {
        json_object_set_new(object, "lambda",
                            json_pack("{s:I, s:o}", "node", (json_int_t)finding->lambda_node,
                                      "value", output_json_fraction(&finding->lambda)));
    }
    return object;
}

static json_t *json_suspects(const check_result *result)
{
    const sbp_operator *op = result->problem->op;
    const sbp_suspects *suspects = result->suspects;
    json_t *list = json_array();
    for (slong index = 0; index < suspects->count; index++) {
        const sbp_suspect *s = suspects->list + index;
        sbp_buffer name = {0};
        sbp_put_section_name(&name, op, s->section);
        json_array_append_new(list, json_pack("{s:s, s:I, s:I, s:o, s:o, s:I}", "section",
                                              name.data, "row", (json_int_t)s->row + 1, "column",
                                              (json_int_t)s->column + 1, "found",
                                              output_json_fraction(&s->found), "expected",
                                              output_json_fraction(&s->expected), "line",
                                              (json_int_t)op->sections[s->section].lines[s->row]));
        sbp_buffer_clear(&name);
    }
    return list;
}

void render_check_json(sbp_buffer *out, const check_result *result)
{
    const sbp_report *report = result->report;
    const sbp_finding *findings = report->findings;
    json_t *object = describe_json(result->problem, true);
    json_t *checks = json_array();
    for (const sbp_finding *f = findings; f < findings_end(report); f++) {
        json_array_append_new(checks, json_finding(f));
    }
    json_object_set_new(object, "verdict", json_string(sbp_verdict_name(report->verdict)));
    json_object_set_new(object, "degrees",
                        json_pack("{s:o, s:o, s:o, s:o}", "d1",
                                  json_degree(findings[SBP_CHECK_D1_ACCURACY].degree), "d2",
                                  json_degree(findings[SBP_CHECK_D2_ACCURACY].degree), "db",
                                  json_degree(findings[SBP_CHECK_DB_ACCURACY].degree), "quadrature",
                                  json_degree(findings[SBP_CHECK_QUADRATURE].degree)));
    json_object_set_new(object, "checks", checks);
    json_object_set_new(object, "failing_nodes",
                        report->failing_nodes > 0 ? json_integer(report->failing_nodes)
                                                  : json_null());
    if (report->verdict == SBP_VERDICT_UNDECIDED) {
        json_object_set_new(object, "undecided_from", json_integer(report->open_nodes));
    }
    json_object_set_new(object, "suspects", json_suspects(result));
    if (!fmpq_is_zero(&report->passing_tolerance)) {
        sbp_buffer hint = {0};
        put_hint(&hint, report);
        json_object_set_new(object, "hint", json_string(hint.data));
        json_object_set_new(object, "passing_tolerance",
                            output_json_fraction(&report->passing_tolerance));
        sbp_buffer_clear(&hint);
    }
    output_put_json(out, object);
}

typedef enum { CASE_PASSED, CASE_FAILURE, CASE_ERROR, CASE_SKIPPED, CASE_KINDS } case_kind;

/* A check that is not required never fails a build. */
static case_kind kind_of(const sbp_finding *finding)
{
    if (sbp_finding_holds(finding)) {
        return CASE_PASSED;
    }
    if (!finding->required || finding->status == SBP_STATUS_SKIPPED) {
        return CASE_SKIPPED;
    }
    return finding->status == SBP_STATUS_FAILED ? CASE_FAILURE : CASE_ERROR;
}

static void put_suite_start(sbp_buffer *out, const char *name, const int *counts)
{
    sbp_buffer_puts(out, "  <testsuite name=\"");
    output_put_xml(out, name);
    sbp_buffer_printf(out, "\" tests=\"%d\" failures=\"%d\" errors=\"%d\" skipped=\"%d\">\n",
                      counts[CASE_PASSED] + counts[CASE_FAILURE] + counts[CASE_ERROR] +
                          counts[CASE_SKIPPED],
                      counts[CASE_FAILURE], counts[CASE_ERROR], counts[CASE_SKIPPED]);
}

static void put_case(sbp_buffer *out, const char *suite, const char *name, case_kind kind,
                     const char *message, const char *body)
{
    const char *const tags[] = {"system-out", "failure", "error", "skipped"};
    sbp_buffer_puts(out, "    <testcase classname=\"");
    output_put_xml(out, suite);
    sbp_buffer_printf(out, "\" name=\"%s\"><%s", name, tags[kind]);
    if (kind != CASE_PASSED) {
        sbp_buffer_puts(out, " message=\"");
        output_put_xml(out, message);
        sbp_buffer_puts(out, "\"");
    }
    sbp_buffer_puts(out, ">");
    output_put_xml_lines(out, kind == CASE_PASSED ? message : body);
    sbp_buffer_printf(out, "</%s></testcase>\n", tags[kind]);
}

void render_check_junit(sbp_buffer *out, const check_result *result)
{
    const sbp_report *report = result->report;
    const char *name = result->problem->op->name;
    int counts[CASE_KINDS] = {0};
    sbp_buffer suspects = {0};
    put_suspects(&suspects, result);
    for (const sbp_finding *f = report->findings; f < findings_end(report); f++) {
        counts[kind_of(f)]++;
    }
    put_suite_start(out, name, counts);
    for (const sbp_finding *f = report->findings; f < findings_end(report); f++) {
        sbp_buffer message = {0};
        sbp_buffer_printf(&message, "%s: %s, on ", sbp_finding_title(f),
                          sbp_status_name(f->status));
        describe_scope(&message, result->problem, true);
        sbp_buffer_printf(&message, "%s%s", f->detail.length > 0 ? ": " : "",
                          sbp_finding_detail(f));
        put_case(out, name, sbp_finding_id(f), kind_of(f), message.data,
                 kind_of(f) == CASE_FAILURE ? sbp_buffer_text(&suspects) : "");
        sbp_buffer_clear(&message);
    }
    sbp_buffer_puts(out, "  </testsuite>\n");
    sbp_buffer_clear(&suspects);
}

void render_error_junit(sbp_buffer *out, const char *name, const char *message)
{
    const int counts[CASE_KINDS] = {[CASE_ERROR] = 1};
    put_suite_start(out, name, counts);
    put_case(out, name, "input", CASE_ERROR, "bad input", message);
    sbp_buffer_puts(out, "  </testsuite>\n");
}
