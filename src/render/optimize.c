#include "exact/decimal.h"
#include "render/design.h"
#include "render/text.h"

enum { RADIUS_DIGITS = 9, ERROR_DIGITS = 6 };

static void put_merit(sbp_buffer *out, const char *when, const sbp_merit *merit)
{
    if (!merit->known) {
        sbp_buffer_printf(out, "%s: no spectral radius, as there are no penalties\n", when);
        return;
    }
    sbp_buffer_printf(out, "%s: spectral radius at most ", when);
    sbp_put_decimal(out, &merit->radius, RADIUS_DIGITS, SBP_ROUND_UP);
    sbp_buffer_puts(out, ", truncation error ");
    sbp_put_decimal(out, &merit->error, ERROR_DIGITS, SBP_ROUND_UP);
    sbp_buffer_puts(out, merit->meets_goal ? "\n" : "; outside the bounds asked for\n");
}

static void put_failure(sbp_buffer *out, const sbp_optimum *o)
{
    if (o->refutation.length > 0) {
        sbp_buffer_puts(out, "refuted: in every member that the search can reach, ");
        sbp_put_abridged(out, o->refutation.data, "\n");
        return;
    }
    sbp_buffer_puts(out, "undecided: no member was found that ");
    if (o->obstacle != NULL) {
        sbp_buffer_printf(out, "is certified; the best one does not pass %s\n", o->obstacle->id);
        return;
    }
    sbp_buffer_puts(out, "has M ⪰ ");
    sbp_put_exact(out, &o->goal.coercivity);
    sbp_buffer_printf(out, " ΔᵀΔ%s%s; try a lower `floor`%s, or a family with more freedom\n",
                      o->goal.compatible ? " and M ⪰ D1ᵀHD1" : "",
                      fmpq_sgn(&o->goal.max_error) >= 0 ? " and so small an error" : "",
                      fmpq_sgn(&o->goal.max_error) >= 0 ? ", a higher `max-error`" : "");
}

void sbp_describe_optimum(sbp_optimize_result *result)
{
    const sbp_optimum *o = &result->optimum;
    sbp_buffer *out = &result->base.remarks;
    for (slong k = 0; k < o->count; k++) {
        if (o->held[k]) {
            sbp_buffer_printf(
                out, "%s keeps its value: it breaks an identity, or M is not affine in it\n",
                result->base.subject->parameters.names[k]);
        }
    }
    sbp_buffer_printf(
        out, "one element of %ld nodes with Dirichlet ends, and %ld parameter%s to move it\n",
        o->goal.nodes, o->moving, o->moving == 1 ? "" : "s");
    put_merit(out, "before", &o->before);
    if (o->values != NULL) {
        put_merit(out, "after", &o->after);
    } else {
        put_failure(&result->base.reason, o);
    }
}

static json_t *json_merit(const sbp_merit *merit)
{
    return !merit->known ? json_null()
                         : json_pack("{s:o, s:o}", "spectral_radius",
                                     sbp_json_decimal(&merit->radius, RADIUS_DIGITS, SBP_ROUND_UP),
                                     "truncation_error",
                                     sbp_json_decimal(&merit->error, ERROR_DIGITS, SBP_ROUND_UP));
}

json_t *sbp_optimize_json(const sbp_result *base)
{
    const sbp_optimum *o = &((const sbp_optimize_result *)base)->optimum;
    json_t *object = sbp_made_operator_json(base);
    json_t *values = o->values != NULL ? json_object() : json_null();
    for (slong k = 0; o->values != NULL && k < o->count; k++) {
        json_object_set_new(values, base->subject->parameters.names[k],
                            sbp_json_fraction(o->values + k));
    }
    json_object_update_new(
        object, json_pack("{s:s, s:I, s:o, s:o, s:o, s:o}", "verdict",
                          sbp_verdict_name(base->verdict), "nodes", (json_int_t)o->goal.nodes,
                          "floor", sbp_json_fraction(&o->goal.coercivity), "values", values,
                          "before", json_merit(&o->before), "after",
                          o->values != NULL ? json_merit(&o->after) : json_null()));
    return object;
}
