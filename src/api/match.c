#include "certificate/match.h"

#include "certificate/tables.h"
#include "render/describe.h"
#include "render/result.h"
#include "render/text.h"

static bool matches(const sbp_result *result)
{
    return result->verdict != SBP_VERDICT_REFUTED;
}

static void render_text(sbp_buffer *out, const sbp_result *result)
{
    char *path = sbp_string_printable(result->setup->match.certificate);
    sbp_put_verdict(out, result->setup, result->verdict, matches(result) ? "match" : "no match");
    if (matches(result)) {
        sbp_buffer_printf(out, ": %s is about %s%s", path,
                          result->setup->wide ? "the wide stencil of " : "", result->subject->name);
        sbp_describe_distance(out, &result->problem.distance, result->problem.approximate);
        sbp_buffer_puts(out, "\nnot checked: its claim and its proof; sbpcert-recheck does that\n");
    } else {
        sbp_buffer_printf(out, ": %s is not about %s\n", path, result->subject->name);
    }
    sbp_string_free(path);
}

static json_t *get_json(const sbp_result *result)
{
    const size_t length = result->reason.length;
    json_t *object =
        json_pack("{ss ss sb so}", "operator", result->subject->name, "verdict",
                  sbp_verdict_name(result->verdict), "match", matches(result), "difference",
                  length > 0 ? json_stringn(result->reason.data, length - 1) : json_null());
    if (matches(result)) {
        sbp_json_set_distance(object, &result->problem.distance);
    }
    return object;
}

static sbp_operator *load_certified_operator(const char *path, sbp_error **error)
{
    sbp_text text;
    if (path == NULL) {
        sbp_error_set_code(error, SBP_ERROR_OPTION, "`with` must name the certificate");
        return NULL;
    }
    if (!sbp_text_init_file(&text, path, error)) {
        return NULL;
    }
    sbp_operator *op = sbp_read_certified_operator(&text, error);
    sbp_text_clear(&text);
    return op;
}

sbp_result *sbp_run_match(const sbp_operator *op, const sbp_setup *setup, sbp_error **error)
{
    static const sbp_result_kind kind = {
        .size = sizeof(sbp_result), .json = get_json, .formats = {{"text", .each = render_text}}};
    sbp_operator *certified =
        load_certified_operator(sbp_setup_or_default(setup)->match.certificate, error);
    sbp_result *result = certified != NULL ? sbp_result_new(&kind, op, setup, error) : NULL;
    if (result != NULL) {
        sbp_problem *problem = &result->problem;
        fmpq_t distance;
        fmpq_init(distance);
        sbp_move_certified_operator(certified, problem->op);
        const bool same = sbp_operators_match(&result->reason, distance, certified, problem);
        fmpq_swap(&problem->distance, distance);
        fmpq_clear(distance);
        const sbp_verdict matching =
            problem->approximate ? SBP_VERDICT_APPROXIMATE : SBP_VERDICT_CERTIFIED;
        result->verdict = same ? matching : SBP_VERDICT_REFUTED;
        sbp_buffer_puts(&result->reason, same ? "" : "\n");
    }
    sbp_operator_free(certified);
    return result;
}
