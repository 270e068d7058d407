#include "judge/range.h"

#include "problem/values.h"
#include "render/design.h"

#include <sbpcert/design.h>

static void clear(sbp_result *base)
{
    sbp_range_clear(&((sbp_range_result *)base)->range);
}

static const sbp_result_kind kind = {.size = sizeof(sbp_range_result),
                                     .clear = clear,
                                     .json = sbp_range_json,
                                     .formats = {{"text", .each = sbp_render_range}}};

static bool read_question(sbp_range *range, const sbp_result *base, sbp_error **error)
{
    enum { DIGITS = 15, MOST_DIGITS = 40 };
    const sbp_operator *op = base->subject;
    const char *name = base->setup->range.parameter;
    range->digits = sbp_count_or(base->setup->digits, DIGITS);
    if (range->digits > MOST_DIGITS) {
        return SBP_PAST_LIMIT(error, "`digits` %ld: past the limit of %d for a range",
                              range->digits, MOST_DIGITS);
    }
    if (name == NULL && op->parameters.count != 1) {
        return SBP_BAD_OPTION(error, "range needs `parameter`, and %s has %ld of them", op->name,
                              op->parameters.count);
    }
    range->parameter = name != NULL ? sbp_find_parameter(op, "parameter", name, error) : 0;
    return range->parameter >= 0;
}

sbp_result *sbp_run_range(const sbp_operator *op, const sbp_setup *setup, sbp_error **error)
{
    sbp_range_result *result = sbp_result_new(&kind, op, setup, error);
    if (result == NULL) {
        return NULL;
    }
    sbp_result *base = &result->base;
    sbp_range *range = &result->range;
    sbp_members members = {0};
    const bool ready = read_question(range, base, error) &&
                       sbp_apply_values(base->subject, base->setup, error) &&
                       sbp_members_init(&members, base->subject, base->setup, error);
    if (ready) {
        base->problem.nodes = members.scope.nodes;
        sbp_find_range(range, &members);
        const bool open =
            range->ends[0].kind == SBP_END_OPEN || range->ends[1].kind == SBP_END_OPEN;
        base->verdict = open || range->report->verdict == SBP_VERDICT_APPROXIMATE
                            ? SBP_VERDICT_UNDECIDED
                            : range->report->verdict;
        sbp_put_range_reason(&base->reason, result);
    }
    sbp_members_clear(&members);
    return ready ? base : sbp_result_abandon(base);
}
