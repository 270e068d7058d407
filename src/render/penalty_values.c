#include "render/penalty_values.h"

#include "exact/decimal.h"
#include "exact/fraction.h"
#include "render/text.h"

#include <float.h>
#include <math.h>

const char sbp_tight_warning[] =
    "Tight penalties are energy stable, but the steady problem can be singular there.";

penalty_value sbp_constant_value(const sbp_penalties *penalties, sbp_constant which)
{
    const sbp_real *real = sbp_penalties_constant(penalties, which);
    const bool is_norm = which == SBP_CONSTANT_GRAD_NORM2 || which == SBP_CONSTANT_PROLONG_NORM2;
    const bool up =
        (which <= SBP_CONSTANT_Q || is_norm) && (real == NULL || fmpq_sgn(real->upper) >= 0);
    return (penalty_value){sbp_constant_name(which), real, up ? SBP_ROUND_UP : SBP_ROUND_DOWN};
}

penalty_value sbp_coefficient_value(const sbp_face *face, sbp_coefficient which)
{
    return (penalty_value){sbp_coefficient_name(which), face != NULL ? face->T + which : NULL,
                           SBP_ROUND_UP};
}

void sbp_put_value(sbp_buffer *out, penalty_value value, slong digits)
{
    if (value.real != NULL) {
        const slong known = sbp_real_is_exact(value.real) ? digits : value.real->digits;
        char *text = sbp_real_get_decimal(value.real, (int)FLINT_MIN(digits, known), value.safe);
        sbp_buffer_puts(out, text);
        sbp_string_free(text);
    }
}

bool sbp_put_double(sbp_buffer *out, penalty_value value)
{
    /* With so many digits, even a decimal that is rounded outwards reads as the same double. */
    enum { DIGITS = 18 };
    if (value.real == NULL) {
        return true;
    }
    fmpq_t safe;
    fmpq_init(safe);
    sbp_real_get_fmpq(safe, value.real, value.safe);
    if (value.real->approximate) {
        sbp_round_decimal(safe, safe, value.real->digits, value.safe);
    }
    const sbp_real point = {.lower = {*safe}, .upper = {*safe}};
    double rounded = sbp_real_get_double(&point, value.safe);
    if (fabs(rounded) < DBL_MIN && fmpq_sgn(safe) == (value.safe == SBP_ROUND_UP ? 1 : -1)) {
        rounded = DBL_MIN * fmpq_sgn(safe);
    }
    const bool fits = isfinite(rounded) && (isnormal(rounded) || fmpq_is_zero(safe));
    if (fits) {
        sbp_from_double(safe, rounded);
    }
    sbp_put_decimal(out, safe, DIGITS, value.safe);
    fmpq_clear(safe);
    return fits;
}

static bool have_the_same_text(penalty_value a, penalty_value b)
{
    return a.safe == b.safe && sbp_real_is_exact(a.real) && sbp_real_is_exact(b.real) &&
           fmpq_equal(a.real->lower, b.real->lower);
}

void sbp_json_set_value(json_t *object, known_texts *known, penalty_value value)
{
    enum { DIGITS = 30 };
    if (value.real == NULL) {
        return;
    }
    struct known_text *entry = known->texts;
    while (entry < known->texts + known->count && !have_the_same_text(entry->value, value)) {
        entry++;
    }
    if (entry == known->texts + known->count) {
        sbp_buffer text = {.data = sbp_real_get_text(value.real, value.safe)};
        sbp_buffer decimal = {0};
        sbp_put_value(&decimal, value, DIGITS);
        *entry = (struct known_text){value, sbp_json_take(&text), sbp_json_take(&decimal)};
        known->count++;
    } else {
        json_incref(entry->text);
        json_incref(entry->decimal);
    }
    json_t *decimals = json_incref(json_object_get(object, "decimals"));
    decimals = decimals != NULL ? decimals : json_object();
    /* The decimals stay after the values. */
    json_object_del(object, "decimals");
    json_object_set_new(object, value.name, entry->text);
    json_object_set_new(decimals, value.name, entry->decimal);
    json_object_set_new(object, "decimals", decimals);
}

json_t *sbp_json_sat(known_texts *known, const sbp_face *face, sbp_coefficient last, sbp_sat sat,
                     sbp_properties properties)
{
    json_t *object = json_object();
    for (int which = 0; which <= (int)last; which++) {
        sbp_json_set_value(object, known, sbp_coefficient_value(face, (sbp_coefficient)which));
    }
    json_object_set_new(object, "conservative",
                        json_boolean(sbp_sat_why_not_conservative(sat, properties) == NULL));
    json_object_set_new(object, "adjoint_consistent",
                        json_boolean(sbp_sat_why_not_adjoint_consistent(sat, properties) == NULL));
    return object;
}

void sbp_json_set_rule(json_t *object, const sbp_rule *rule)
{
    sbp_buffer text = {0};
    sbp_put_rule(&text, rule);
    json_object_set_new(object, "rule", sbp_json_take(&text));
    if (rule->tight) {
        json_object_set_new(object, "warning", json_string(sbp_tight_warning));
    }
}

static void add_property(grid *g, const char *why_not)
{
    sbp_buffer_printf(sbp_grid_cell(g), "%s%s",
                      why_not == NULL ? "yes" : "no: ", why_not == NULL ? "" : why_not);
}

void sbp_put_sat_table(sbp_buffer *out, grid_style style, const sbp_sat *sats, int count,
                       const sbp_face *weighted, const sbp_properties *properties)
{
    const char *const formulas[] = {[SBP_T2K] = "-q_v/(q_k + q_v)", "-1 - T2k", "1 + T2k", "-T2k"};
    grid g = {0};
    sbp_grid_add_columns(&g, "SAT|T2k|T2v|T3k|T3v");
    if (properties != NULL) {
        sbp_grid_add_columns(&g, "conservative|adjoint consistent");
    }
    for (const sbp_sat *sat = sats; sat < sats + count; sat++) {
        sbp_grid_add(&g, sbp_sat_title(*sat));
        for (sbp_coefficient which = SBP_T2K; which <= SBP_T3V; which++) {
            if (*sat != SBP_SAT_WEIGHTED) {
                sbp_put_brief(sbp_grid_cell(&g), sbp_sat_fixed(*sat, which));
            } else if (weighted != NULL) {
                sbp_put_brief(sbp_grid_cell(&g), weighted->T[which].lower);
            } else {
                sbp_grid_add(&g, formulas[which]);
            }
        }
        if (properties != NULL) {
            add_property(&g, sbp_sat_why_not_conservative(*sat, *properties));
            add_property(&g, sbp_sat_why_not_adjoint_consistent(*sat, *properties));
        }
    }
    sbp_grid_finish(out, &g, style);
}

void sbp_put_rule(sbp_buffer *out, const sbp_rule *rule)
{
    if (rule->tight) {
        sbp_buffer_puts(out, "tight");
    } else {
        sbp_put_fraction(out, rule->alpha);
    }
}

void sbp_put_rule_note(sbp_buffer *out, const sbp_rule *rule, const char *scope)
{
    if (rule->tight) {
        sbp_buffer_puts(out, sbp_tight_warning);
    } else {
        sbp_buffer_puts(out, "The penalties of Worku and Zingg (2022), with α = ");
        sbp_put_brief(out, rule->alpha);
        sbp_buffer_printf(out, "%s.", scope);
    }
    sbp_buffer_puts(out, " T4 = 0.\n");
}

const char *sbp_verdict_word(sbp_verdict verdict)
{
    return verdict == SBP_VERDICT_CERTIFIED ? "proved" : sbp_verdict_name(verdict);
}
