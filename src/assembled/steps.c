#include "assembled/steps.h"

#include "exact/decimal.h"
#include "exact/real.h"

const sbp_step_method *sbp_step_method_of(sbp_step_kind kind, int index)
{
    /* The long fractions lie just below √3, 2 and 2√2. At its very limit, leapfrog grows. */
    static const sbp_step_method methods[][SBP_STEP_METHODS] = {
        [SBP_STEPS_SYMMETRIC] = {{"euler", "forward Euler", {2, 1}}, {"rk4", "RK4", {557, 200}}},
        [SBP_STEPS_GENERAL] = {{"rk3", "RK3", {32592, 18817}}, {"rk4", "RK4", {523, 200}}},
        [SBP_STEPS_WAVE] = {{"leapfrog", "leapfrog", {999999999, 500000000}},
                            {"rk4", "RK4", {94642, 33461}}}};
    return &methods[kind][index];
}

void sbp_get_time_step(fmpq_t step, sbp_step_kind kind, int index, const fmpq_t t)
{
    enum { ROOT_BITS = 64, DIGITS = 9 };
    fmpq_set(step, t);
    if (kind == SBP_STEPS_WAVE) {
        sbp_bound_square_root(step, ROOT_BITS, SBP_ROUND_UP);
    }
    fmpq_div(step, &sbp_step_method_of(kind, index)->reach, step);
    sbp_round_decimal(step, step, DIGITS, SBP_ROUND_DOWN);
}
