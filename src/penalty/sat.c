/* With σ = T2 + T3 - 1 on each side, the energy is bounded if T1 ≥ (σ_k² q_k + σ_v² q_v)/4
 * (docs/proofs/penalties.md). */
#include "penalty/sat.h"

#include "exact/decimal.h"
#include "io/number.h"

#include <string.h>

/* The weighted SAT has these coefficients where its sides are equal. */
static const struct {
    const char *name, *title;
    fmpq fixed[SBP_T4 - SBP_T2K + 1];
} sats[SBP_SAT_COUNT] = {
    [SBP_SAT_BR2] = {"br2", "BR2", {{-1, 2}, {-1, 2}, {1, 2}, {1, 2}, {0, 1}}},
    [SBP_SAT_LDG] = {"ldg", "LDG", {{-1, 1}, {0, 1}, {0, 1}, {1, 1}, {0, 1}}},
    [SBP_SAT_BO] = {"bo", "BO", {{1, 2}, {1, 2}, {1, 2}, {1, 2}, {0, 1}}},
    [SBP_SAT_CNG] = {"cng", "CNG", {{0, 1}, {0, 1}, {1, 2}, {1, 2}, {0, 1}}},
    [SBP_SAT_WEIGHTED] = {"weighted", "weighted", {{-1, 2}, {-1, 2}, {1, 2}, {1, 2}, {0, 1}}},
};

const fmpq sbp_double_step[1] = {{1, WORD(1) << 53}};

bool sbp_rule_init_from(sbp_rule *rule, bool tight, const sbp_number *alpha, sbp_error **error)
{
    *rule = (sbp_rule){.tight = tight, .alpha = {{1, 2}}};
    if (!alpha->given) {
        return true;
    }
    if (tight) {
        return SBP_BAD_OPTION(
            error, "`alpha` weighs the default penalties, so it does not go with `tight`");
    }
    fmpq_set(rule->alpha, &alpha->value);
    return (fmpq_sgn(rule->alpha) > 0 && fmpq_cmp(rule->alpha, sbp_one) < 0) ||
           SBP_BAD_OPTION(error, "`alpha` %s: the weight α lies strictly between 0 and 1",
                          alpha->text);
}

bool sbp_rule_init(sbp_rule *rule, const char *text, sbp_error **error)
{
    const bool tight = text != NULL && strcmp(text, "tight") == 0;
    sbp_setup *setup = sbp_setup_new();
    *rule = (sbp_rule){.alpha = {{1, 2}}};
    const bool valid = (text == NULL || tight || sbp_setup_set(setup, "alpha", text, error)) &&
                       sbp_rule_init_from(rule, tight, &setup->scheme.alpha, error);
    sbp_setup_free(setup);
    return valid;
}

void sbp_rule_clear(sbp_rule *rule)
{
    fmpq_clear(rule->alpha);
}

sbp_pencil_kind sbp_rule_pencil(const sbp_rule *rule, const sbp_operator *op)
{
    return rule->tight ? SBP_PENCIL_ENERGY : sbp_pencil_kind_of(op);
}

void sbp_rule_end(sbp_real *q_end, const sbp_rule *rule, const sbp_corner_values *corner, int side,
                  const fmpq_t factor)
{
    const sbp_real *q0 = corner->q0;
    sbp_real_clear(q_end);
    sbp_real_init(q_end);
    if (!rule->tight) {
        fmpq_t weight;
        fmpq_init(weight);
        fmpq_sub(weight, sbp_one, rule->alpha);
        fmpq_div(weight, factor, side == SBP_RIGHT ? rule->alpha : weight);
        sbp_real_addmul(q_end, q0 + side, weight);
        fmpq_clear(weight);
    } else if (rule->each_end && !fmpq_equal(q0[SBP_LEFT].upper, q0[SBP_RIGHT].upper)) {
        sbp_real_addmul(q_end, &corner->qc, factor);
        sbp_real_abs(q_end);
        sbp_real_addmul(q_end, q0 + side, factor);
    } else {
        sbp_real_addmul(q_end, &corner->q, factor);
    }
}

const char *sbp_sat_name(sbp_sat sat)
{
    return sats[sat].name;
}

const char *sbp_sat_title(sbp_sat sat)
{
    return sats[sat].title;
}

const char *sbp_coefficient_name(sbp_coefficient which)
{
    static const char *const names[] = {"T1", "T2k", "T2v", "T3k", "T3v", "T4", "TD"};
    return names[which];
}

const fmpq *sbp_sat_fixed(sbp_sat sat, sbp_coefficient which)
{
    return sats[sat].fixed + (which - SBP_T2K);
}

void sbp_face_init(sbp_face *face)
{
    for (int which = 0; which < SBP_COEFFICIENT_COUNT; which++) {
        sbp_real_init(face->T + which);
    }
}

void sbp_face_clear(sbp_face *face)
{
    for (int which = 0; which < SBP_COEFFICIENT_COUNT; which++) {
        sbp_real_clear(face->T + which);
    }
}

/* T3v = -T2k = q_v/(q_k + q_v) makes T1 least. Any other weight is stable too, with its own T1. */
static void set_weights(sbp_real *T, const sbp_real *q_k, const sbp_real *q_v, const fmpq *step)
{
    enum { PLACES_WHERE_INEXACT = 30 };
    fmpq_t weight;
    fmpq_t fine;
    fmpq_init(weight);
    fmpq_init(fine);
    sbp_power_of_ten(fine, -PLACES_WHERE_INEXACT);
    fmpq_add(weight, q_k->upper, q_v->upper);
    fmpq_div(weight, q_v->upper, weight);
    if (step != NULL || !sbp_real_is_exact(q_k) || !sbp_real_is_exact(q_v)) {
        step = step != NULL ? step : fine;
        fmpq_div(weight, weight, step);
        sbp_round_to_integer(weight, SBP_ROUND_NEAREST);
        fmpq_mul(weight, weight, step);
    }
    sbp_real_set_fmpq(T + SBP_T3V, weight);
    fmpq_neg(weight, weight);
    sbp_real_set_fmpq(T + SBP_T2K, weight);
    fmpq_add_si(weight, weight, 1);
    sbp_real_set_fmpq(T + SBP_T3K, weight);
    fmpq_neg(weight, weight);
    sbp_real_set_fmpq(T + SBP_T2V, weight);
    fmpq_clear(fine);
    fmpq_clear(weight);
}

void sbp_face_set(sbp_face *face, sbp_sat sat, const sbp_real *q_k, const sbp_real *q_v,
                  const fmpq *step)
{
    sbp_real *T = face->T;
    for (int which = SBP_T2K; which <= SBP_T4; which++) {
        sbp_real_set_fmpq(T + which, sbp_sat_fixed(sat, (sbp_coefficient)which));
    }
    if (sat == SBP_SAT_WEIGHTED && !fmpq_equal(q_k->upper, q_v->upper)) {
        set_weights(T, q_k, q_v, step);
    }
    fmpq_t half_sigma;
    fmpq_t weight;
    fmpq_init(half_sigma);
    fmpq_init(weight);
    sbp_real_clear(T + SBP_T1);
    sbp_real_init(T + SBP_T1);
    /* Equal sides share one term, which spares a sum of fractions of up to millions of bits. */
    const bool equal = fmpq_equal(q_k->lower, q_v->lower) && fmpq_equal(q_k->upper, q_v->upper) &&
                       q_k->approximate == q_v->approximate;
    for (int side = 0; side < 2; side++) {
        fmpq_add(half_sigma, T[SBP_T2K + side].lower, T[SBP_T3K + side].lower);
        fmpq_sub_si(half_sigma, half_sigma, 1);
        fmpq_div_2exp(half_sigma, half_sigma, 1);
        fmpq_addmul(weight, half_sigma, half_sigma);
        if (side == 1 || !equal) {
            sbp_real_addmul(T + SBP_T1, side == 0 ? q_k : q_v, weight);
            fmpq_zero(weight);
        }
    }
    fmpq_clear(weight);
    fmpq_clear(half_sigma);
}

/* Whether the two sides of a coefficient, given by that of k, have this sum. */
static bool sides_add_up_to(sbp_sat sat, sbp_coefficient of_k, const fmpq_t expected)
{
    fmpq_t sum;
    fmpq_init(sum);
    fmpq_add(sum, sbp_sat_fixed(sat, of_k), sbp_sat_fixed(sat, of_k) + 1);
    const bool equal = fmpq_equal(sum, expected);
    fmpq_clear(sum);
    return equal;
}

const char *sbp_sat_why_not_conservative(sbp_sat sat, sbp_properties properties)
{
    return sides_add_up_to(sat, SBP_T3K, sbp_one) ? properties.not_conservative : "T3k + T3v ≠ 1";
}

const char *sbp_sat_why_not_adjoint_consistent(sbp_sat sat, sbp_properties properties)
{
    if (!sides_add_up_to(sat, SBP_T2K, sbp_minus_one)) {
        return "T2k + T2v ≠ -1";
    }
    return properties.asymmetric ? "M ≠ Mᵀ" : sbp_sat_why_not_conservative(sat, properties);
}
