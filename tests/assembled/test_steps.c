/* Each method's reach lies in its region of stability, by Sturm's theorem. */
#include "assembled/steps.h"
#include "support/testing.h"

#include <flint/fmpq_poly.h>
#include <flint/fmpz_poly_factor.h>

/* The points (x + iy)/d for all real s, where each of the three is a polynomial in s. */
typedef struct {
    const char *x, *y, *d;
} path;

static const path real_axis = {"3  0 0 -1", "0", "3  1 0 1"};
static const path imaginary_axis = {"0", "2  0 2", "3  1 0 1"};
static const path left_arc = {"5  -1 0 2 0 -1", "4  0 4 0 4", "5  1 0 6 0 1"};

static bool is_never_negative(const fmpq_poly_t p)
{
    fmpz_poly_t numerator;
    fmpz_poly_factor_t factors;
    fmpz_poly_init(numerator);
    fmpz_poly_factor_init(factors);
    fmpq_poly_get_numerator(numerator, p);
    fmpz_poly_factor_squarefree(factors, numerator);
    bool never = fmpz_sgn(fmpz_poly_lead(numerator)) > 0;
    for (slong k = 0; k < factors->num; k++) {
        never = never &&
                (factors->exp[k] % 2 == 0 || fmpz_poly_num_real_roots_sturm(factors->p + k) == 0);
    }
    fmpz_poly_factor_clear(factors);
    fmpz_poly_clear(numerator);
    return never;
}

/* Whether |1 + z + ... + z^order/order!| ≤ 1 for z on the path times `reach`. */
static bool is_stable_on(const path *along, const fmpq_t reach, int order)
{
    enum { X, Y, D, REAL, IMAGINARY, SCALE, NEXT, COUNT };
    fmpq_poly_t p[COUNT];
    for (int k = 0; k < COUNT; k++) {
        fmpq_poly_init(p[k]);
    }
    fmpq_poly_set_str(p[X], along->x);
    fmpq_poly_set_str(p[Y], along->y);
    fmpq_poly_set_str(p[D], along->d);
    fmpq_poly_scalar_div_fmpq(p[D], p[D], reach);
    fmpq_poly_one(p[REAL]);
    fmpq_poly_one(p[SCALE]);
    /* Horner's rule, P ← 1 + z P / k, for P = (real + i imaginary)/scale. */
    for (int k = order; k > 0; k--) {
        fmpq_poly_mul(p[SCALE], p[SCALE], p[D]);
        fmpq_poly_scalar_mul_si(p[SCALE], p[SCALE], k);
        fmpq_poly_set(p[NEXT], p[SCALE]);
        fmpq_poly_addmul(p[NEXT], p[X], p[REAL]);
        fmpq_poly_submul(p[NEXT], p[Y], p[IMAGINARY]);
        fmpq_poly_mul(p[IMAGINARY], p[IMAGINARY], p[X]);
        fmpq_poly_addmul(p[IMAGINARY], p[Y], p[REAL]);
        fmpq_poly_swap(p[REAL], p[NEXT]);
    }
    fmpq_poly_mul(p[NEXT], p[SCALE], p[SCALE]);
    fmpq_poly_submul(p[NEXT], p[REAL], p[REAL]);
    fmpq_poly_submul(p[NEXT], p[IMAGINARY], p[IMAGINARY]);
    const bool stable = is_never_negative(p[NEXT]);
    for (int k = 0; k < COUNT; k++) {
        fmpq_poly_clear(p[k]);
    }
    return stable;
}

TEST(each_reach_is_stable_and_all_but_sharp)
{
    const struct {
        sbp_step_kind kind;
        int index, order;
        const path *boundary[2];
    } methods[] = {{SBP_STEPS_SYMMETRIC, 0, 1, {&real_axis, &real_axis}},
                   {SBP_STEPS_SYMMETRIC, 1, 4, {&real_axis, &real_axis}},
                   {SBP_STEPS_GENERAL, 0, 3, {&imaginary_axis, &left_arc}},
                   {SBP_STEPS_GENERAL, 1, 4, {&imaginary_axis, &left_arc}},
                   {SBP_STEPS_WAVE, 1, 4, {&imaginary_axis, &imaginary_axis}}};
    fmpq_t further;
    fmpq_init(further);
    for (slong k = 0; k < SBP_COUNT(methods); k++) {
        const fmpq *reach = &sbp_step_method_of(methods[k].kind, methods[k].index)->reach;
        fmpq_mul(further, reach, &(const fmpq){1001, 1000});
        bool stable_further = true;
        for (int piece = 0; piece < 2; piece++) {
            const path *along = methods[k].boundary[piece];
            assert_true(is_stable_on(along, reach, methods[k].order));
            stable_further = stable_further && is_stable_on(along, further, methods[k].order);
        }
        assert_false(stable_further);
    }
    fmpq_clear(further);
    assert_true(fmpq_cmp_si(&sbp_step_method_of(SBP_STEPS_WAVE, 0)->reach, 2) < 0);
}

int main(void)
{
    const struct CMUnitTest tests[] = {cmocka_unit_test(each_reach_is_stable_and_all_but_sharp)};
    return RUN_TESTS(tests);
}
