#include "assembled/steps.h"

#include "exact/decimal.h"
#include "exact/real.h"

const sbp_step_method *sbp_step_method_of(sbp_step_kind kind, int index)
{
    static const sbp_step_method methods[][SBP_STEP_METHODS] = {
        [SBP_STEPS_SYMMETRIC] = {{"euler", "forward Euler", {4, 1}},
                                 {"rk4", "RK4", {557 * 557, 200 * 200}}},
        [SBP_STEPS_GENERAL] = {{"rk3", "RK3", {3, 1}}, {"rk4", "RK4", {523 * 523, 200 * 200}}},
        [SBP_STEPS_WAVE] = {{"leapfrog", "leapfrog", {4, 1}}, {"rk4", "RK4", {8, 1}}}};
    return &methods[kind][index];
}

void sbp_get_time_step(fmpq_t step, sbp_step_kind kind, int index, const fmpq_t t)
{
    enum { ROOT_BITS = 64, DIGITS = 9 };
    /* At its very limit, leapfrog grows. */
    const fmpq just_below = {999999999, 1000000000};
    fmpq_div(step, &sbp_step_method_of(kind, index)->reach_squared, t);
    if (kind != SBP_STEPS_WAVE) {
        fmpq_div(step, step, t);
    }
    fmpq_mul(step, step, &just_below);
    sbp_bound_square_root(step, ROOT_BITS, SBP_ROUND_DOWN);
    sbp_round_decimal(step, step, DIGITS, SBP_ROUND_DOWN);
}
