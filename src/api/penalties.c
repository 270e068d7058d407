#include "render/penalties.h"

#include "api/schemes.h"
#include "certificate/certificate.h"
#include "coq/export.h"
#include "render/text.h"

static bool prove_and_put_certificate(const sbp_page *page)
{
    const sbp_penalties_result *row = sbp_penalties_row(page, 0);
    sbp_certificate certificate;
    const bool proved =
        sbp_prove_bound_certificate(&certificate, &row->base.problem, row->penalties, page->error);
    if (proved) {
        sbp_put_certificate(page->out, &certificate);
    }
    sbp_certificate_clear(&certificate);
    return proved;
}

static bool prove_and_put_theorems(const sbp_page *page)
{
    const sbp_penalties_result *row = sbp_penalties_row(page, 0);
    const sbp_problem *problem = &row->base.problem;
    sbp_penalty_proofs proofs;
    const bool written =
        sbp_find_penalty_proofs(&proofs, problem, row->penalties, &row->rule, page->error) &&
        sbp_put_penalty_theorems(page->out, problem, row->penalties, &proofs, row->sats,
                                 row->sat_count, page->error);
    sbp_penalty_proofs_clear(&proofs);
    return written;
}

static void clear(sbp_result *base)
{
    sbp_penalties_result *result = (sbp_penalties_result *)base;
    for (slong k = 0; k < result->user_constant_count; k++) {
        sbp_user_constant_clear(result->user_constants + k);
    }
    flint_free(result->user_constants);
    sbp_penalties_free(result->penalties);
    sbp_rule_clear(&result->rule);
}

static const sbp_result_kind kind = {.size = sizeof(sbp_penalties_result),
                                     .clear = clear,
                                     .json = sbp_penalties_json,
                                     .formats = {{SBP_PENALTY_FORMATS, .all = sbp_render_penalties},
                                                 {"certificate", .all = prove_and_put_certificate},
                                                 {"coq", .all = prove_and_put_theorems}}};

static bool read_user_constants(sbp_penalties_result *result, sbp_error **error)
{
    const sbp_list *claims = &result->base.setup->penalties.claims;
    bool valid = true;
    result->user_constants = sbp_allocate(claims->count, sizeof *result->user_constants);
    for (slong k = 0; valid && k < claims->count; k++) {
        valid = sbp_user_constant_init(result->user_constants + result->user_constant_count++,
                                       claims->items + k, result->base.problem.op, error);
    }
    return valid;
}

static void judge(sbp_penalties_result *result)
{
    sbp_result *base = &result->base;
    base->verdict = result->penalties->verdict;
    if (!sbp_row_has_values(result)) {
        sbp_buffer_printf(&base->reason, "%s has no penalties: ", base->subject->name);
        sbp_put_abridged(&base->reason, sbp_penalties_reason(result->penalties), "\n");
    }
    for (slong k = 0; k < result->user_constant_count; k++) {
        sbp_user_constant *user_constant = result->user_constants + k;
        sbp_user_constant_decide(user_constant, &base->problem, result->penalties);
        base->verdict = sbp_worse_verdict(base->verdict, user_constant->verdict);
        if (user_constant->reason.length > 0) {
            sbp_buffer_printf(&base->reason, "for %s, ", base->subject->name);
            sbp_put_user_constant(&base->reason, user_constant);
        }
    }
}

sbp_result *sbp_run_penalties(const sbp_operator *op, const sbp_setup *setup, sbp_error **error)
{
    setup = sbp_setup_or_default(setup);
    if (op == NULL || setup->scheme.mesh != NULL) {
        return sbp_run_faces(op, NULL, setup, error);
    }
    sbp_penalties_result *result = sbp_result_new(&kind, op, setup, error);
    if (result == NULL) {
        return NULL;
    }
    sbp_result *base = &result->base;
    if (setup->scheme.boundary.given) {
        sbp_buffer_puts(&base->remarks, "`boundary` is ignored: it is for the ends of a mesh\n");
    }
    result->digits = sbp_count_or(setup->digits, SBP_PENALTY_DIGITS);
    result->sat_count = sbp_choose_sats(result->sats, setup, SBP_SAT_CNG + 1);
    if (!sbp_rule_init_from(&result->rule, setup->scheme.tight, &setup->scheme.alpha, error) ||
        !sbp_has_constants(base->problem.op, error) || !read_user_constants(result, error)) {
        return sbp_result_abandon(base);
    }
    result->penalties =
        sbp_penalties_for(&base->problem, &result->rule, setup->penalties.local_nodes.value);
    result->curvilinear = sbp_curvilinear_for(&base->problem, result->penalties);
    judge(result);
    return base;
}
