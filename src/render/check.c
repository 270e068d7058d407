#include "render/check.h"

#include "certify/shown.h"
#include "exact/decimal.h"
#include "judge/box.h"
#include "render/describe.h"
#include "render/suspects.h"
#include "render/text.h"

#include <string.h>

static sbp_colour colour_of(const sbp_finding *finding)
{
    if (finding->status == SBP_STATUS_PROVED) {
        return SBP_GREEN;
    }
    if (!finding->required || finding->status == SBP_STATUS_SKIPPED) {
        return SBP_FAINT;
    }
    return finding->status == SBP_STATUS_FAILED ? SBP_RED : SBP_YELLOW;
}

static void put_finding(sbp_buffer *out, const sbp_result *result, const sbp_finding *finding,
                        size_t id_width)
{
    enum { STATUS = 12, TITLE = 29, REFERENCE = 14 };
    sbp_buffer status = {0};
    const char *detail = sbp_finding_detail(finding);
    const bool own_line = sbp_fails_or_is_undecided(finding);
    sbp_put_padded(&status, sbp_status_name(finding->status), STATUS);
    sbp_buffer_puts(out, "  ");
    sbp_put_coloured(out, result->setup, colour_of(finding), status.data);
    sbp_put_padded(out, sbp_finding_id(finding), id_width);
    sbp_put_padded(out, sbp_shown_title(finding, result->problem.op), TITLE);
    const bool more = !finding->required || (!own_line && *detail != '\0');
    sbp_put_padded(out, finding->check->reference, more ? REFERENCE : 0);
    sbp_buffer_puts(out, finding->required ? "" : "not required");
    if (*detail != '\0') {
        sbp_buffer_puts(out, own_line ? "\n      " : finding->required ? "" : "; ");
    }
    sbp_put_abridged(out, detail, "\n");
    sbp_buffer_clear(&status);
}

void sbp_put_rounding_hint(sbp_buffer *out, const sbp_report *report)
{
    sbp_buffer_puts(out, "this looks like rounding: the identities hold with --tolerance ");
    sbp_put_decimal(out, &report->passing_tolerance, 1, SBP_ROUND_UP);
    sbp_buffer_puts(out, ", and 'sbpcert repair' may make it exact");
}

bool sbp_check_speaks_of_lambda(const sbp_check_result *result, const sbp_finding *only)
{
    const sbp_problem *problem = &result->base.problem;
    bool speaks = !problem->op->no_second_derivative;
    for (const sbp_finding *f = NULL; (f = sbp_next_shown(f, result->report, problem)) != NULL;) {
        speaks = speaks ||
                 ((only == NULL || only == f) && sbp_is_wide_part(problem->op, f->check->part));
    }
    return speaks;
}

void sbp_put_check_scope(sbp_buffer *out, const sbp_check_result *result,
                         const sbp_finding *finding)
{
    const sbp_problem *problem = &result->base.problem;
    const bool depends_on_lambda = sbp_check_speaks_of_lambda(result, finding);
    const bool fails = finding != NULL && finding->status == SBP_STATUS_FAILED;
    if (sbp_problem_leaves_lambda_open(problem) && (!depends_on_lambda || fails)) {
        /* A failure is one for some λ, which its witness names. */
        sbp_put_sizes(out, problem);
        if (finding != NULL && finding->lambda_node > 0) {
            sbp_buffer_puts(out, ", for λ = ");
            sbp_put_exact(out, &finding->lambda);
            sbp_buffer_printf(out, " at node %ld and 1 elsewhere", finding->lambda_node);
        }
        return;
    }
    sbp_describe_scope(out, problem, true);
}

/* The end of a claim, such as ", for every a from 1 to 2". */
static void put_box(sbp_buffer *out, const sbp_check_result *result)
{
    const sbp_box *box = &result->box;
    const sbp_operator *op = result->base.subject;
    if (result->base.verdict == SBP_VERDICT_REFUTED && !sbp_box_is_point(box)) {
        sbp_buffer_puts(out, result->report->fails_nearby ? ", next to " : ", at ");
        sbp_put_values(out, op, box, op->parameters.values);
        return;
    }
    const char *joint = ", for every";
    for (slong k = 0; k < box->count; k++) {
        if (sbp_box_varies(box, k)) {
            sbp_buffer_printf(out, "%s %s from ", joint, op->parameters.names[k]);
            sbp_put_exact(out, box->low + k);
            sbp_buffer_puts(out, " to ");
            sbp_put_exact(out, box->high + k);
            joint = " and";
        }
    }
}

/* What follows the verdict's word. */
static void put_claim(sbp_buffer *out, const sbp_check_result *result)
{
    const sbp_report *report = result->report;
    const sbp_problem *problem = &result->base.problem;
    sbp_buffer_printf(out, ": %s on ", problem->op->name);
    sbp_put_check_scope(out, result, sbp_report_first_failure(report));
    put_box(out, result);
    if (report->verdict == SBP_VERDICT_REFUTED) {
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
}

static void put_whose_numbers(sbp_buffer *out, const sbp_check_result *result)
{
    const sbp_report *report = result->report;
    const sbp_problem *problem = &result->base.problem;
    if (!report->residuals_only) {
        sbp_describe_distance(out, &problem->distance, problem->approximate);
    } else if (report->verdict != SBP_VERDICT_REFUTED) {
        sbp_buffer_puts(out, "; no exact operator was found, so only the residuals were checked: "
                             "the identities hold to the rounding, and that is all");
    }
    sbp_buffer_puts(out, "\n");
}

void sbp_put_check_claim(sbp_buffer *out, const sbp_check_result *result)
{
    sbp_buffer_puts(out, sbp_verdict_name(result->report->verdict));
    put_claim(out, result);
}

void sbp_put_check_reason(sbp_buffer *out, const sbp_check_result *result)
{
    const sbp_report *report = result->report;
    sbp_put_check_claim(out, result);
    put_whose_numbers(out, result);
    sbp_put_cause_line(out, &result->diagnosis);
    sbp_put_suspects(out, result->base.problem.written, &result->diagnosis);
    for (const sbp_finding *f = report->findings; f < report->findings + SBP_CHECK_COUNT; f++) {
        if (f->required && sbp_fails_or_is_undecided(f)) {
            sbp_buffer_printf(out, "%s %s: ", sbp_finding_id(f), sbp_status_name(f->status));
            sbp_put_abridged(out, sbp_finding_detail(f), "\n");
        }
    }
}

void sbp_render_check_text(sbp_buffer *out, const sbp_result *base)
{
    const sbp_check_result *result = (const sbp_check_result *)base;
    const sbp_report *report = result->report;
    if (report == NULL) {
        sbp_buffer_printf(out, "error: %s", base->reason.data);
        return;
    }
    sbp_describe_operator(out, base->problem.op);
    sbp_describe_space(out, &base->problem, "  ");
    sbp_put_cause_line(out, &result->diagnosis);
    size_t id_width = 0;
    for (const sbp_finding *f = NULL; (f = sbp_next_shown(f, report, &base->problem)) != NULL;) {
        id_width = FLINT_MAX(id_width, strlen(f->check->id) + 1);
    }
    for (const sbp_finding *f = NULL; (f = sbp_next_shown(f, report, &base->problem)) != NULL;) {
        /* One witness is enough, where a convention accounts for all that fails. */
        if (!result->diagnosis.is_convention || f == sbp_report_first_failure(report)) {
            put_finding(out, base, f, id_width);
        }
    }
    if (!result->diagnosis.is_convention) {
        sbp_put_suspects(out, result->base.problem.written, &result->diagnosis);
    }
    if (!fmpq_is_zero(&report->passing_tolerance)) {
        sbp_buffer_puts(out, "hint: ");
        sbp_put_rounding_hint(out, report);
        sbp_buffer_puts(out, "\n");
    }
    if (report->remark.length > 0) {
        sbp_buffer_printf(out, "note: %s\n", report->remark.data);
    }
    sbp_put_verdict(out, base->setup, report->verdict, sbp_verdict_name(report->verdict));
    put_claim(out, result);
    put_whose_numbers(out, result);
}

static const char *name_of(const sbp_result *result)
{
    return result->subject != NULL ? result->subject->name
                                   : ((const sbp_check_result *)result)->input;
}

static void choose_name(sbp_buffer *name, const sbp_page *page, slong index, json_t *taken)
{
    const sbp_result *result = page->results[index];
    bool shared = false;
    for (slong k = 0; k < page->count; k++) {
        shared = shared || (k != index && strcmp(name_of(page->results[k]), name_of(result)) == 0);
    }
    for (slong copy = 1; copy == 1 || json_object_get(taken, name->data) != NULL; copy++) {
        sbp_buffer_clear(name);
        sbp_buffer_puts(name, name_of(result));
        if (shared && result->subject != NULL && *result->subject->origin != '\0' &&
            strcmp(result->subject->origin, name->data) != 0) {
            sbp_buffer_printf(name, " (%s)", result->subject->origin);
        }
        if (copy > 1) {
            sbp_buffer_printf(name, " #%ld", copy);
        }
    }
    json_object_set_new_nocheck(taken, name->data, json_true());
}

sbp_buffer *sbp_distinct_names(const sbp_page *page)
{
    sbp_buffer *names = sbp_allocate(page->count, sizeof *names);
    json_t *taken = json_object();
    for (slong k = 0; k < page->count; k++) {
        choose_name(names + k, page, k, taken);
    }
    json_decref(taken);
    return names;
}

void sbp_free_names(sbp_buffer *names, const sbp_page *page)
{
    for (slong k = 0; k < page->count; k++) {
        sbp_buffer_clear(names + k);
    }
    flint_free(names);
}

static json_t *json_degree(slong degree)
{
    return degree == SBP_NO_DEGREE || degree == WORD_MAX ? json_null() : json_integer(degree);
}

static json_t *json_finding(const sbp_finding *finding, const sbp_problem *problem)
{
    enum { LONGEST_VECTOR = 1000000 };
    json_t *object =
        json_pack("{s:s, s:s, s:b, s:s, s:s, s:s}", "id", sbp_finding_id(finding), "status",
                  sbp_status_name(finding->status), "required", finding->required, "title",
                  sbp_shown_title(finding, problem->op), "reference", finding->check->reference,
                  "detail", sbp_finding_detail(finding));
    json_object_set_new(object, "shown", json_boolean(sbp_finding_is_shown(finding, problem)));
    if (sbp_fails_or_is_undecided(finding)) {
        json_object_set_new(object, "nodes", json_integer(finding->nodes));
    }
    if (!fmpq_is_zero(&finding->miss)) {
        json_object_set_new(object, "worst_residual",
                            sbp_json_decimal(&finding->miss, 3, SBP_ROUND_UP));
    }
    if (finding->degree != SBP_NO_DEGREE) {
        json_object_set_new(object, "degree", json_degree(finding->degree));
    }
    if (finding->nullity >= 0) {
        json_object_set_new(object, "nullity", json_integer(finding->nullity));
    }
    if (finding->vector.length > 0) {
        const slong size = finding->nodes <= LONGEST_VECTOR ? sbp_witness_length(finding)
                                                            : sbp_row_end(&finding->vector);
        json_object_set_new(object, "vector", sbp_json_vector(&finding->vector, size));
    }
    if (finding->lambda_node > 0) {
        json_object_set_new(object, "lambda",
                            json_pack("{s:I, s:o}", "node", (json_int_t)finding->lambda_node,
                                      "value", sbp_json_fraction(&finding->lambda)));
    }
    return object;
}

static void set_box(json_t *object, const sbp_check_result *result)
{
    const sbp_box *box = &result->box;
    const sbp_parameters *p = &result->base.subject->parameters;
    if (sbp_box_is_point(box)) {
        return;
    }
    json_t *edges = json_object();
    json_t *values = result->base.verdict == SBP_VERDICT_REFUTED ? json_object() : json_null();
    for (slong k = 0; k < box->count; k++) {
        if (sbp_box_varies(box, k)) {
            json_object_set_new(edges, p->names[k],
                                json_pack("{s:o, s:o}", "low", sbp_json_fraction(box->low + k),
                                          "high", sbp_json_fraction(box->high + k)));
            json_object_set_new(values, p->names[k], sbp_json_fraction(p->values + k));
        }
    }
    json_object_set_new(object, "box", edges);
    json_object_set_new(object, "failing_values", values);
    if (result->report->fails_nearby) {
        json_object_set_new(object, "failing_values_rounded", json_true());
    }
}

json_t *sbp_check_json(const sbp_result *base)
{
    const sbp_check_result *result = (const sbp_check_result *)base;
    const sbp_report *report = result->report;
    if (report == NULL) {
        return json_pack("{s:s, s:s}", "operator", result->input, "error", base->reason.data);
    }
    const sbp_finding *findings = report->findings;
    json_t *object = sbp_describe_json(&result->base.problem, true);
    json_t *checks = json_array();
    for (size_t k = 0; sbp_report_finding(report, k) != NULL; k++) {
        json_array_append_new(checks, json_finding(sbp_report_finding(report, k), &base->problem));
    }
    json_object_set_new(object, "verdict", json_string(sbp_verdict_name(report->verdict)));
    json_object_set_new(object, "degrees",
                        json_pack("{s:o, s:o, s:o, s:o}", "d1",
                                  json_degree(findings[SBP_CHECK_D1_ACCURACY].degree), "d2",
                                  json_degree(findings[SBP_CHECK_D2_ACCURACY].degree), "db",
                                  json_degree(findings[SBP_CHECK_DB_ACCURACY].degree), "quadrature",
                                  json_degree(findings[SBP_CHECK_QUADRATURE].degree)));
    for (const sbp_finding *f = findings; f < findings + SBP_CHECK_COUNT; f++) {
        if (f->check->sort == SBP_CLAIM_ACCURACY && sbp_part_joins_grids(f->check->part) &&
            result->base.problem.op->second != SBP_SECOND_NONE) {
            json_object_set_new(json_object_get(object, "degrees"), sbp_parts[f->check->part].name,
                                json_degree(f->degree));
        }
    }
    json_object_set_new(object, "checks", checks);
    if (report->residuals_only) {
        json_object_set_new(object, "distance", json_null());
    }
    set_box(object, result);
    json_object_set_new(object, "failing_nodes",
                        report->failing_nodes > 0 ? json_integer(report->failing_nodes)
                                                  : json_null());
    if (report->verdict == SBP_VERDICT_UNDECIDED) {
        json_object_set_new(object, "undecided_from", json_integer(report->open_nodes));
    }
    if (!fmpq_is_zero(&report->lambda_ratio)) {
        json_object_set_new(object, "lambda_ratio", sbp_json_fraction(&report->lambda_ratio));
    }
    if (report->remark.length > 0) {
        json_object_set_new(object, "note", json_string(report->remark.data));
    }
    const slong nullity = findings[SBP_CHECK_A_RANK].nullity;
    if (nullity >= 0) {
        json_object_set_new(object, "dissipation_rank",
                            base->problem.and_larger
                                ? json_sprintf("n - %ld", nullity)
                                : json_sprintf("%ld", base->problem.nodes - nullity));
    }
    sbp_add_json_diagnosis(object, result->base.problem.written, &result->diagnosis);
    if (!fmpq_is_zero(&report->passing_tolerance)) {
        sbp_buffer hint = {0};
        sbp_put_rounding_hint(&hint, report);
        json_object_set_new(object, "hint", sbp_json_take(&hint));
        json_object_set_new(object, "passing_tolerance",
                            sbp_json_fraction(&report->passing_tolerance));
    }
    return object;
}
