#include "api/check.h"

#include "certificate/certificate.h"
#include "coq/export.h"
#include "judge/box.h"
#include "judge/check.h"
#include "problem/values.h"
#include "render/review.h"
#include "render/symbol.h"

/* With no `out`, it only finds whether there is one. */
static bool prove_certificate(sbp_buffer *out, const sbp_result *base, sbp_error **error)
{
    const sbp_check_result *result = (const sbp_check_result *)base;
    if (result->report == NULL) {
        return SBP_FAIL(error, "the input is bad");
    }
    if (!sbp_box_is_point(&result->box)) {
        return SBP_FAIL(error, "a certificate is for one value of each parameter");
    }
    sbp_certificate certificate;
    const bool proved =
        sbp_prove_check_certificate(&certificate, &base->problem, result->report, error);
    if (proved && out != NULL) {
        sbp_put_certificate(out, &certificate);
    }
    sbp_certificate_clear(&certificate);
    return proved;
}

static bool prove_and_put_certificate(const sbp_page *page)
{
    return prove_certificate(page->out, page->results[0], page->error);
}

/* A review offers a certificate only where one can be written. */
static bool try_certificates_and_put_review(const sbp_page *page)
{
    sbp_error **obstacles = sbp_allocate(page->count, sizeof(sbp_error *));
    for (slong k = 0; k < page->count; k++) {
        prove_certificate(NULL, page->results[k], obstacles + k);
    }
    sbp_render_review(page, obstacles);
    for (slong k = 0; k < page->count; k++) {
        sbp_error_free(obstacles[k]);
    }
    flint_free((void *)obstacles);
    return true;
}

static bool prove_and_put_theorems(const sbp_page *page)
{
    const sbp_check_result *result = (const sbp_check_result *)page->results[0];
    if (!sbp_box_is_point(&result->box)) {
        return SBP_FAIL(page->error, "a Coq file is for one value of each parameter");
    }
    const sbp_problem *problem = &result->base.problem;
    sbp_check_proofs proofs;
    const bool written =
        sbp_find_check_proofs(&proofs, problem, result->report, page->error) &&
        sbp_put_check_theorems(page->out, problem, result->report, &proofs, page->error);
    sbp_check_proofs_clear(&proofs);
    return written;
}

void sbp_check_result_clear(sbp_result *base)
{
    sbp_check_result *result = (sbp_check_result *)base;
    sbp_diagnosis_clear(&result->diagnosis);
    sbp_report_free(result->report);
    flint_free(result->input);
    sbp_operator_free(result->given);
    sbp_box_clear(&result->box);
}

static const sbp_result_kind kind = {
    .size = sizeof(sbp_check_result),
    .clear = sbp_check_result_clear,
    .json = sbp_check_json,
    .formats = {{"text", .each = sbp_render_check_text},
                {"junit", .all = sbp_render_junit},
                {"markdown,latex", .all = try_certificates_and_put_review},
                {"svg", .all = sbp_render_symbols},
                {"certificate", .all = prove_and_put_certificate},
                {"coq", .all = prove_and_put_theorems}}};

/* The subject and the problem become those of the member which the report speaks of. */
static sbp_report *check_box(sbp_result *base, const sbp_box *box, sbp_error **error)
{
    sbp_operator *op = base->subject;
    sbp_members members;
    fmpq *witness = sbp_copy_values(op);
    sbp_report *report = sbp_members_init(&members, op, base->setup, error)
                             ? sbp_check_box(witness, &members, box, error)
                             : NULL;
    if (report != NULL) {
        sbp_parameters_move(&op->parameters, op->sections, witness);
        sbp_problem_clear(&base->problem);
        sbp_problem_init(&base->problem, op, base->setup, 1, NULL);
        base->problem.nodes = members.scope.nodes;
    }
    _fmpq_vec_clear(witness, op->parameters.count + 1);
    sbp_members_clear(&members);
    return report;
}

/* Gives a new result its box, its subject and its report. */
static bool run_checks(sbp_check_result *result, const sbp_operator *op, sbp_error **error)
{
    sbp_result *base = &result->base;
    if (!sbp_box_init(&result->box, op, base->setup, error)) {
        return false;
    }
    const bool one_member = sbp_box_is_point(&result->box);
    if (!one_member) {
        sbp_list_clear(&base->setup->set);
    }
    if (sbp_result_set_subject(base, op, 1, error)) {
        result->report = one_member ? sbp_check_in_full(&base->problem, error)
                                    : check_box(base, &result->box, error);
    }
    return result->report != NULL;
}

sbp_report *sbp_check(const sbp_operator *op, const sbp_setup *setup, sbp_error **error)
{
    sbp_check_result *result = sbp_result_new(&kind, NULL, setup, error);
    sbp_report *report = run_checks(result, op, error) ? result->report : NULL;
    result->report = NULL;
    sbp_result_free(&result->base);
    return report;
}

sbp_result *sbp_run_check_as(const sbp_result_kind *result_kind, const sbp_operator *op,
                             const sbp_setup *setup, sbp_error **error)
{
    sbp_check_result *result = sbp_result_new(result_kind, NULL, setup, error);
    sbp_result *base = &result->base;
    if (!run_checks(result, op, error)) {
        return sbp_result_abandon(base);
    }
    result->provenance = op->provenance;
    result->given = *op->provenance.hash.hex == '\0' ? sbp_operator_copy(op) : NULL;
    base->verdict = result->report->verdict;
    if (base->verdict == SBP_VERDICT_REFUTED) {
        sbp_diagnose(&result->diagnosis, base->problem.written, &base->problem,
                     sbp_report_breaks_an_identity(result->report));
        sbp_locate(&result->diagnosis.location, &base->problem, result->report,
                   result->diagnosis.corrected);
    }
    if (base->verdict == SBP_VERDICT_REFUTED || base->verdict == SBP_VERDICT_UNDECIDED) {
        sbp_put_check_reason(&base->reason, result);
    }
    return base;
}

sbp_result *sbp_run_check(const sbp_operator *op, const sbp_setup *setup, sbp_error **error)
{
    return sbp_run_check_as(&kind, op, setup, error);
}

sbp_result *sbp_result_from_error(const char *name, const sbp_error *error)
{
    sbp_check_result *result = sbp_result_new(&kind, NULL, NULL, NULL);
    char *message = sbp_string_printable(sbp_error_message(error));
    result->input = sbp_string_printable(name);
    sbp_buffer_printf(&result->base.reason, "%s\n", message);
    sbp_string_free(message);
    return &result->base;
}
