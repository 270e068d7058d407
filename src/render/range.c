#include "exact/decimal.h"
#include "render/describe.h"
#include "render/design.h"
#include "render/text.h"

static const char *const sides[] = {"low", "high"};

static bool has_interval(const sbp_range *range)
{
    return range->report->verdict == SBP_VERDICT_CERTIFIED;
}

/* An end that is the present value may be no decimal. */
static void put_value(sbp_buffer *out, const fmpq_t value, slong digits)
{
    fmpq_t decimal;
    fmpq_init(decimal);
    sbp_round_decimal(decimal, value, digits, SBP_ROUND_NEAREST);
    if (fmpq_equal(decimal, value)) {
        sbp_put_decimal(out, value, digits, SBP_ROUND_NEAREST);
    } else {
        sbp_put_exact(out, value);
    }
    fmpq_clear(decimal);
}

static void put_end(sbp_buffer *out, const sbp_range *range, int side)
{
    const sbp_range_end *end = range->ends + side;
    sbp_buffer_printf(out, "  %-5s ", sides[side]);
    if (end->kind == SBP_END_UNBOUNDED) {
        sbp_buffer_printf(out, "none: every %s value is certified\n",
                          side == 0 ? "lower" : "higher");
        return;
    }
    put_value(out, &end->value, range->digits);
    if (end->check == NULL) {
        sbp_buffer_puts(out, "; nothing is proved past it\n");
    } else {
        sbp_buffer_printf(out, "; just past it, %s %s on ", end->check->id,
                          end->kind == SBP_END_FAILS ? "fails" : "is undecided");
        sbp_buffer_printf(out, "%.0ld%s\n", end->nodes, end->nodes > 0 ? " nodes" : "large sizes");
    }
}

void sbp_render_range(sbp_buffer *out, const sbp_result *base)
{
    const sbp_range *range = &((const sbp_range_result *)base)->range;
    if (has_interval(range)) {
        sbp_buffer_printf(out, "%s is certified on ", base->subject->name);
        if (base->subject->no_second_derivative) {
            sbp_put_sizes(out, &base->problem);
        } else {
            sbp_describe_scope(out, &base->problem, true);
        }
        sbp_buffer_printf(out, ", for every %s between\n",
                          base->subject->parameters.names[range->parameter]);
        put_end(out, range, 0);
        put_end(out, range, 1);
    }
}

void sbp_put_range_reason(sbp_buffer *out, const sbp_range_result *result)
{
    const sbp_range *range = &result->range;
    const sbp_parameters *p = &result->base.subject->parameters;
    if (result->base.verdict == SBP_VERDICT_CERTIFIED) {
        return;
    }
    if (has_interval(range)) {
        sbp_buffer_puts(out, "undecided: the interval is proved, but may reach further\n");
        return;
    }
    sbp_buffer_printf(out, "%s: no interval around %s = ", sbp_verdict_name(result->base.verdict),
                      p->names[range->parameter]);
    sbp_put_exact(out, p->values + range->parameter);
    sbp_buffer_puts(out,
                    range->report->verdict == SBP_VERDICT_APPROXIMATE
                        ? " is certified, as the table is rounded; a range needs an exact one\n"
                    : range->report->verdict == SBP_VERDICT_REFUTED
                        ? " is certified; `set` starts from another value\n"
                        : " is proved\n");
    for (int id = 0; id < SBP_CHECK_COUNT; id++) {
        const sbp_finding *f = range->report->findings + id;
        if (f->required && (f->status == SBP_STATUS_FAILED || f->status == SBP_STATUS_UNDECIDED)) {
            sbp_buffer_printf(out, "%s %s on %ld nodes: ", f->check->id, sbp_status_name(f->status),
                              f->nodes);
            sbp_put_abridged(out, sbp_finding_detail(f), "\n");
        }
    }
}

json_t *sbp_range_json(const sbp_result *base)
{
    const sbp_range *range = &((const sbp_range_result *)base)->range;
    const sbp_parameters *p = &base->subject->parameters;
    json_t *object = sbp_describe_json(&base->problem, true);
    json_t *ends = json_object();
    json_object_set_new(object, "verdict", json_string(sbp_verdict_name(base->verdict)));
    json_object_set_new(object, "parameter", json_string(p->names[range->parameter]));
    json_object_set_new(object, "value", sbp_json_fraction(p->values + range->parameter));
    for (int side = 0; has_interval(range) && side < 2; side++) {
        const sbp_range_end *end = range->ends + side;
        sbp_buffer value = {0};
        if (end->kind != SBP_END_UNBOUNDED) {
            put_value(&value, &end->value, range->digits);
        }
        json_object_set_new(object, sides[side], sbp_json_take(&value));
        json_object_set_new(
            ends, sides[side],
            end->check == NULL
                ? json_null()
                : json_pack("{s:s, s:s, s:o}", "check", end->check->id, "status",
                            end->kind == SBP_END_FAILS ? "failed" : "undecided", "nodes",
                            end->nodes > 0 ? json_integer(end->nodes) : json_null()));
    }
    json_object_set_new(object, "ended_by", ends);
    return object;
}
