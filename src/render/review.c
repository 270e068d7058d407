#include "render/review.h"

#include "certify/shown.h"
#include "exact/decimal.h"
#include "render/describe.h"
#include "render/review_recheck.h"
#include "render/suspects.h"
#include "render/text.h"

#include <string.h>
#include <strings.h>

/* An item for each line, under one label. It clears the lines. */
static void put_lines(sbp_document *d, const char *label, sbp_buffer *lines)
{
    for (const char *line = sbp_buffer_text(lines); *line != '\0';) {
        const size_t length = strcspn(line, "\n");
        sbp_buffer_append(&d->text, line, length);
        sbp_document_item(d, label);
        line += length + (line[length] == '\n' ? 1 : 0);
    }
    sbp_buffer_clear(lines);
}

static void put_whose_numbers(sbp_buffer *out, const sbp_check_result *result)
{
    const sbp_problem *problem = &result->base.problem;
    const bool refuted = result->base.verdict == SBP_VERDICT_REFUTED;
    if (refuted && sbp_operator_is_rounded(problem->written)) {
        sbp_buffer_puts(out, "the given numbers, which are rounded. The failure is larger than "
                             "their rounding can explain.");
    } else if (result->report->residuals_only) {
        sbp_buffer_puts(out, "the given numbers, which are rounded. No exact operator was found "
                             "near them, so only the residuals of the identities were checked, and "
                             "nothing else is proved.");
    } else if (fmpq_is_zero(&problem->distance)) {
        sbp_buffer_puts(out, "the given numbers themselves, read exactly.");
    } else if (problem->approximate) {
        sbp_buffer_puts(out, "an exact operator near the given numbers, and not those themselves.");
    } else {
        sbp_buffer_puts(out, "the fractions of which the given numbers are the doubles.");
    }
}

static void put_verdict(sbp_document *d, const sbp_check_result *result)
{
    const sbp_problem *problem = &result->base.problem;
    sbp_put_check_claim(&d->text, result);
    sbp_document_item(d, "Verdict");
    put_whose_numbers(&d->text, result);
    sbp_document_item(d, "It is about");
    if (!result->report->residuals_only && !fmpq_is_zero(&problem->distance)) {
        sbp_put_distance(&d->text, &problem->distance);
        sbp_buffer_puts(&d->text,
                        ". No given entry is further than that from the exact operator "
                        "that was judged, relative to the largest entry of its matrix or table.");
        sbp_document_item(d, "Distance");
    }
    sbp_buffer lines = {0};
    sbp_describe_operator(&lines, problem->op);
    put_lines(d, "Operator", &lines);
    sbp_review_input(d, result);
}

static void put_lambda(sbp_document *d, const sbp_check_result *result)
{
    const sbp_problem *problem = &result->base.problem;
    const sbp_lambda *lambda = &problem->setup->lambda;
    if (lambda->values.length > 0) {
        sbp_buffer values = {0};
        sbp_put_vector(&values, &lambda->values, lambda->values.length);
        sbp_buffer_printf(&d->text, "%ld nodal values%s%s: ", lambda->values.length,
                          lambda->provenance.kind == SBP_FROM_FILE ? ", from " : "",
                          lambda->provenance.kind == SBP_FROM_FILE ? lambda->path : "");
        sbp_put_shortened(&d->text, values.data);
        sbp_buffer_clear(&values);
    } else if (lambda->given) {
        sbp_put_exact(&d->text, problem->lambda);
    } else if (sbp_check_speaks_of_lambda(result, NULL) &&
               sbp_operator_has(problem->op, SBP_PART_D2)) {
        sbp_buffer_puts(&d->text, sbp_problem_leaves_lambda_open(problem)
                                      ? "every positive λ, which may vary from node to node"
                                      : "constant, as the operator has no variable coefficient");
    } else {
        return;
    }
    sbp_document_item(d, "Coefficient λ");
    if (*lambda->provenance.hash.hex != '\0') {
        sbp_document_code_item(d, "SHA-256 of λ", lambda->provenance.hash.hex);
    }
}

static void put_tolerance(sbp_document *d, const sbp_problem *problem)
{
    if (!fmpq_is_zero(problem->written->tolerance) || problem->setup->tolerance.given) {
        sbp_put_exact(&d->text, problem->written->tolerance);
        sbp_buffer_puts(&d->text, problem->setup->tolerance.given ? ", as was asked"
                                                                  : ", as the operator states");
    } else {
        sbp_buffer_puts(&d->text, sbp_operator_is_rounded(problem->written)
                                      ? "the rounding of each entry to its digits"
                                      : "none");
    }
    sbp_document_item(d, "Tolerance");
}

static void put_parameters(sbp_document *d, const sbp_check_result *result)
{
    const sbp_box *box = &result->box;
    for (slong k = 0; k < box->count; k++) {
        const bool varies = sbp_box_varies(box, k);
        sbp_buffer_printf(&d->text, "%s%s%s %s ", k > 0 ? ", " : "", varies ? "every " : "",
                          result->base.subject->parameters.names[k], varies ? "from" : "=");
        sbp_put_exact(&d->text, box->low + k);
        if (varies) {
            sbp_buffer_puts(&d->text, " to ");
            sbp_put_exact(&d->text, box->high + k);
        }
    }
    if (box->count > 0) {
        sbp_document_item(d, "Parameters");
    }
}

static void put_question(sbp_document *d, const sbp_check_result *result)
{
    const sbp_problem *problem = &result->base.problem;
    const sbp_list *required = &problem->setup->check.require;
    sbp_document_heading(d, 3, "What was asked");
    sbp_put_sizes(&d->text, problem);
    sbp_document_item(d, "Sizes");
    put_lambda(d, result);
    put_tolerance(d, problem);
    put_parameters(d, result);
    if (problem->setup->wide) {
        sbp_buffer_puts(&d->text, "the wide stencil D1 Λ D1");
        sbp_document_item(d, "Second derivative");
    }
    sbp_buffer_puts(&d->text, "the standard ones for this kind of operator");
    for (slong k = 0; k < required->count; k++) {
        sbp_buffer_printf(&d->text, "%s%s", k == 0 ? ", and " : ", ", required->items[k].name);
    }
    sbp_document_item(d, "Required checks");
}

static void put_claims(sbp_document *d, const sbp_check_result *result)
{
    const sbp_problem *problem = &result->base.problem;
    grid table = {.keys = 1};
    sbp_document_heading(d, 3, "Claims");
    sbp_grid_add_columns(&table, "check|claim|reference|required|result");
    for (const sbp_finding *f = NULL; (f = sbp_next_shown(f, result->report, problem)) != NULL;) {
        sbp_grid_add(&table, f->check->id);
        sbp_grid_add(&table, sbp_shown_title(f, problem->op));
        sbp_grid_add(&table, f->check->reference);
        sbp_grid_add(&table, f->required ? "yes" : "no");
        sbp_grid_add(&table, sbp_status_name(f->status));
    }
    sbp_document_table(d, &table);
}

/* Of the checks that fail or are open, or else of the others. */
static void put_details(sbp_document *d, const sbp_check_result *result, bool troubled,
                        const char *heading)
{
    const sbp_problem *problem = &result->base.problem;
    for (const sbp_finding *f = NULL; (f = sbp_next_shown(f, result->report, problem)) != NULL;) {
        if (sbp_fails_or_is_undecided(f) != troubled || f->detail.length == 0) {
            continue;
        }
        if (heading != NULL) {
            sbp_document_heading(d, 3, heading);
            heading = NULL;
        }
        if (!sbp_finding_holds(f)) {
            sbp_buffer_printf(&d->text, "%s%s; ", sbp_status_name(f->status),
                              f->required ? "" : ", not required");
        }
        sbp_put_abridged(&d->text, sbp_finding_detail(f), "");
        sbp_document_item(d, f->check->id);
    }
}

static void put_diagnosis(sbp_document *d, const sbp_check_result *result)
{
    const sbp_diagnosis *diagnosis = &result->diagnosis;
    const sbp_operator *op = result->base.problem.written;
    const bool located = sbp_next_place(&(sbp_place){0}, &diagnosis->location);
    if (!located && diagnosis->corrected == NULL) {
        return;
    }
    sbp_document_heading(d, 3, "Suspects and causes");
    sbp_buffer_puts(&d->text, "A search proposes what follows. The verdict does not rest on it.");
    sbp_document_paragraph(d);
    if (diagnosis->corrected != NULL) {
        sbp_buffer_puts(&d->text, diagnosis->cause.data);
        sbp_document_item(d, "Cause");
    }
    if (located) {
        sbp_put_location(&d->text, &diagnosis->location, op);
        sbp_document_item(d, "Location");
    }
    sbp_buffer lines = {0};
    sbp_put_suspect_lines(&lines, op, diagnosis);
    put_lines(d, "Suspect", &lines);
}

static void put_notes(sbp_document *d, const sbp_check_result *result)
{
    const sbp_report *report = result->report;
    sbp_buffer lines = {0};
    sbp_describe_space(&lines, &result->base.problem, "");
    sbp_buffer_puts(&lines, sbp_result_remarks(&result->base));
    sbp_buffer_puts(&lines, sbp_buffer_text(&report->remark));
    put_lines(d, "Note", &lines);
    if (!fmpq_is_zero(&report->passing_tolerance)) {
        sbp_put_rounding_hint(&d->text, report);
        sbp_document_item(d, "Hint");
    }
}

/* The lines of the message that quote the file are indented, and would lose their alignment. */
static void put_bad_input(sbp_document *d, const sbp_result *result)
{
    const char *reason = sbp_result_reason(result);
    const char *quotation = strstr(reason, "\n ");
    sbp_buffer_puts(&d->text, "none, as the input is bad, and nothing was checked");
    sbp_document_item(d, "Verdict");
    sbp_buffer_append(&d->text, reason,
                      quotation != NULL ? (size_t)(quotation - reason) : strlen(reason) - 1);
    sbp_document_item(d, "Error");
}

static void put_operator(sbp_document *d, const sbp_check_result *result,
                         const sbp_error *no_certificate)
{
    if (result->report == NULL) {
        put_bad_input(d, &result->base);
        return;
    }
    put_verdict(d, result);
    put_notes(d, result);
    put_question(d, result);
    put_claims(d, result);
    put_details(d, result, true, "Witnesses and open checks");
    put_diagnosis(d, result);
    put_details(d, result, false, "Measurements");
    sbp_document_heading(d, 3, "How to recheck");
    sbp_review_recheck(d, result, no_certificate);
}

void sbp_render_review(const sbp_page *page, sbp_error *const *no_certificate)
{
    sbp_document d = {.out = page->out,
                      .style = strcasecmp(page->format, "latex") == 0 ? GRID_LATEX : GRID_MARKDOWN};
    sbp_buffer *names = sbp_distinct_names(page);
    sbp_document_begin(&d);
    sbp_document_heading(&d, 1, "Check of summation-by-parts operators");
    sbp_buffer_printf(&d.text,
                      "Written by sbpcert %s, which decides each claim in exact arithmetic. The "
                      "notation, and a reference without an author, are those of Worku and Zingg, "
                      "Stability and Functional Superconvergence of Narrow-Stencil "
                      "Second-Derivative Generalized Summation-By-Parts Discretizations (2022).",
                      SBP_VERSION);
    sbp_document_paragraph(&d);
    for (slong k = 0; page->count > 1 && k < page->count; k++) {
        const sbp_check_result *result = (const sbp_check_result *)page->results[k];
        sbp_buffer_puts(&d.text, sbp_buffer_text(names + k));
        sbp_document_item(&d, result->report != NULL ? sbp_verdict_name(result->base.verdict)
                                                     : "bad input");
    }
    for (slong k = 0; k < page->count; k++) {
        sbp_document_heading(&d, 2, sbp_buffer_text(names + k));
        put_operator(&d, (const sbp_check_result *)page->results[k], no_certificate[k]);
    }
    sbp_document_end(&d);
    sbp_free_names(names, page);
}
