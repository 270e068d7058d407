/* What doubles prove about a solver's matrices, against exact elimination near the edge. */
#include "assembled/energy.h"
#include "assembled/prove.h"
#include "assembled/steps.h"
#include "exact/fraction.h"
#include "exact/ldl.h"
#include "support/testing.h"

#include <complex.h>
#include <math.h>

static double random_double(uint64_t *seed)
{
    const slong high = random_between(seed, -(1L << 26), 1L << 26);
    return ldexp((double)high, -26) + ldexp((double)random_between(seed, 0, 1L << 26), -53);
}

static void add(sbp_entries *list, slong i, slong j, double value)
{
    assert_null(sbp_entries_add_double(list, i, j, value, false));
}

static void get_exact(sbp_band *a, slong size, const sbp_entries *list)
{
    fmpq_t value;
    fmpq_init(value);
    sbp_band_zero(a, size);
    for (const sbp_entry *item = list->items; item < list->items + list->count; item++) {
        fmpq *slot = sbp_band_slot(a, item->row, item->column);
        sbp_from_double(value, item->value);
        fmpq_add(slot, slot, value);
    }
    fmpq_clear(value);
}

/* Whether a + factor · b ⪰ 0. */
static bool is_semidefinite(const sbp_band *a, const fmpq_t factor, const sbp_band *b)
{
    sbp_band sum = {0};
    sbp_ldl ldl;
    sbp_band_set(&sum, a);
    sbp_band_addmul(&sum, b, factor);
    sbp_ldl_init(&ldl, &sum);
    const sbp_sign sign = ldl.sign;
    assert_int_not_equal(sign, SBP_SIGN_UNKNOWN);
    sbp_ldl_clear(&ldl);
    sbp_band_clear(&sum);
    return sbp_sign_is_semidefinite(sign);
}

/* A sum of `rank` squares v vᵀ, each on a few unknowns, rounded: all but singular if rank < size.
 */
static void add_squares(sbp_entries *list, slong size, slong rank, double factor, uint64_t *seed)
{
    enum { MOST = 24, REACH = 5 };
    double sum[MOST][MOST] = {{0}};
    for (slong r = 0; r < rank; r++) {
        double v[MOST] = {0};
        for (int k = 0; k < REACH; k++) {
            v[k == 0 ? r : random_between(seed, 0, size - 1)] = random_double(seed);
        }
        for (slong k = 0; k < size * size; k++) {
            sum[k / size][k % size] += v[k / size] * v[k % size];
        }
    }
    for (slong k = 0; k < size * size; k++) {
        add(list, k / size, k % size, factor * sum[k / size][k % size]);
    }
}

/* Rounding lets many matrices that are indefinite have a factor. The slack must cover each. */
static void assert_slack_holds(bool cholmod)
{
    uint64_t seed = 21;
    int deceived = 0;
    for (int trial = 0; trial < 300; trial++) {
        const slong size = random_between(&seed, 2, 16);
        sbp_entries list = {0};
        sbp_balls B;
        add_squares(&list, size, size - 1, 1, &seed);
        sbp_balls_init_entries(&B, size, &list);
        /* The entries are exact, so the bound on the factor has to do all the work. */
        memset(B.radii, 0, (size_t)B.starts[size] * sizeof *B.radii);
        sbp_factor *factor =
            cholmod ? sbp_factor_new_cholmod(&B, NULL) : sbp_factor_new_plain(&B, INFINITY);
        if (factor->compute(factor, &B) == SBP_FACTOR_DONE) {
            double weights[16];
            sbp_band exact = {0};
            sbp_band diagonal = {0};
            fmpq_t slack;
            fmpq_init(slack);
            get_exact(&exact, size, &list);
            sbp_band_zero(&diagonal, size);
            for (slong i = 0; i < size; i++) {
                weights[i] = (double)random_between(&seed, 1, 64);
                sbp_from_double(sbp_band_slot(&diagonal, i, i), weights[i]);
            }
            sbp_from_double(slack, sbp_prove_slack(factor, &B, weights));
            assert_true(fmpq_sgn(slack) > 0 && fmpq_get_d(slack) < 1e-12);
            assert_true(is_semidefinite(&exact, slack, &diagonal));
            deceived += !is_semidefinite(&exact, sbp_zero, &diagonal);
            fmpq_clear(slack);
            sbp_band_clear(&diagonal);
            sbp_band_clear(&exact);
        }
        sbp_factor_free(factor);
        sbp_balls_clear(&B);
        sbp_entries_clear(&list);
    }
    assert_true(deceived >= 10);
}

TEST(the_slack_covers_the_rounding_of_the_plain_factor)
{
    assert_slack_holds(false);
}

TEST(the_slack_covers_the_rounding_of_cholmod)
{
    if (!sbp_has_cholmod()) {
        skip();
    }
    assert_slack_holds(true);
}

static void assert_encloses(const sbp_balls *a, const sbp_band *exact)
{
    fmpq_t value, radius;
    fmpq_init(value);
    fmpq_init(radius);
    for (slong k = 0; k < a->size * a->size; k++) {
        const sbp_ball ball = sbp_balls_get(a, k / a->size, k % a->size);
        sbp_from_double(value, ball.value);
        sbp_from_double(radius, ball.radius);
        assert_true(sbp_is_within(value, sbp_band_get(exact, k / a->size, k % a->size), radius));
    }
    fmpq_clear(value);
    fmpq_clear(radius);
}

TEST(sums_and_products_are_enclosed_through_cancellation_and_underflow)
{
    enum { SIZE = 5 };
    uint64_t seed = 3;
    for (int trial = 0; trial < 100; trial++) {
        sbp_entries list = {0};
        for (int k = 0; k < 20; k++) {
            const slong i = random_between(&seed, 0, SIZE - 1);
            const slong j = random_between(&seed, 0, SIZE - 1);
            const double large = ldexp(random_double(&seed), trial % 2 == 0 ? 30 : -520);
            add(&list, i, j, large);
            add(&list, i, j, ldexp(large * random_double(&seed), -40));
            add(&list, i, j, k % 2 == 0 ? -large : 0);
        }
        sbp_balls a, transpose, product;
        sbp_band exact = {0};
        sbp_band square = {0};
        sbp_balls_init_entries(&a, SIZE, &list);
        sbp_balls_init_transpose(&transpose, &a);
        assert_true(sbp_balls_init_product(&product, &transpose, &a));
        get_exact(&exact, SIZE, &list);
        sbp_band_mul_transposed(&square, &exact, &exact);
        assert_encloses(&a, &exact);
        assert_encloses(&product, &square);
        sbp_band_clear(&square);
        sbp_band_clear(&exact);
        sbp_balls_clear(&product);
        sbp_balls_clear(&transpose);
        sbp_balls_clear(&a);
        sbp_entries_clear(&list);
    }
}

typedef struct {
    slong size;
    sbp_entries H, L;
} system_of_doubles;

/* H is diagonal, over many magnitudes, or else tridiagonal. For a diagonal one, H L is a negative
 * semidefinite matrix plus a skew one, but for the rounding, and L then gets a shift. */
static void make_system(system_of_doubles *s, int trial, uint64_t *seed)
{
    *s = (system_of_doubles){.size = random_between(seed, 1, 9)};
    const bool diagonal = trial % 4 > 0;
    const double unit = ldexp(1, (int)random_between(seed, -60, 60));
    double weights[9];
    for (slong i = 0; i < s->size; i++) {
        weights[i] =
            ldexp(3 + random_double(seed), diagonal ? (int)random_between(seed, -9, 9) : 0);
        add(&s->H, i, i, weights[i]);
        const double beside = diagonal || i == 0 ? 0 : random_double(seed);
        add(&s->H, i, FLINT_MAX(i - 1, 0), beside);
        add(&s->H, FLINT_MAX(i - 1, 0), i, beside);
    }
    add_squares(&s->L, s->size, s->size - 1, -unit, seed);
    for (slong i = 1; trial % 3 == 0 && i < s->size; i++) {
        const double flow = unit * random_double(seed);
        add(&s->L, i, i - 1, flow);
        add(&s->L, i - 1, i, -flow);
    }
    for (slong k = 0; k < s->L.count; k++) {
        s->L.items[k].value /= weights[s->L.items[k].row];
    }
    const double shift = unit * ldexp(random_double(seed), -(int)random_between(seed, 0, 70));
    for (slong i = 0; i < s->size; i++) {
        add(&s->L, i, i, shift);
    }
}

static void assert_mode_grows(const sbp_energy *e, const sbp_band *H, const sbp_band *product)
{
    sbp_row mode = {0};
    fmpq_t rate, energy;
    fmpq_init(rate);
    fmpq_init(energy);
    sbp_row_set(&mode, &e->exact_mode);
    for (slong i = 0; e->exact_mode.length == 0 && i < H->size; i++) {
        sbp_from_double(sbp_row_slot(&mode, i), e->mode[i]);
    }
    sbp_band_quadratic_form(rate, product, &mode);
    sbp_band_quadratic_form(energy, H, &mode);
    fmpq_div(rate, rate, energy);
    assert_true(fmpq_cmp(rate, e->mode_rate) >= 0 && fmpq_cmp(e->mode_rate, e->allowed) > 0);
    fmpq_clear(rate);
    fmpq_clear(energy);
    sbp_row_clear(&mode);
}

/* t² H - LᵀH L ⪰ 0 holds for the radius, and fails for 1% less. */
static void assert_radius_is_sharp(const fmpq_t radius, const sbp_band *H, const sbp_band *L,
                                   const sbp_band *product)
{
    const fmpq less = {10000, 10201};
    sbp_band square = {0};
    fmpq_t t;
    fmpq_init(t);
    sbp_band_mul_transposed(&square, L, product);
    sbp_band_scale(&square, sbp_minus_one);
    fmpq_mul(t, radius, radius);
    assert_true(is_semidefinite(&square, t, H));
    fmpq_mul(t, t, &less);
    assert_false(is_semidefinite(&square, t, H));
    fmpq_clear(t);
    sbp_band_clear(&square);
}

TEST(verdicts_and_bounds_agree_with_exact_elimination)
{
    uint64_t seed = 5;
    int verdicts[2] = {0, 0};
    for (int trial = 0; trial < 600; trial++) {
        system_of_doubles s;
        sbp_energy e;
        make_system(&s, trial, &seed);
        const sbp_system_request request = {.size = s.size,
                                            .H = &s.H,
                                            .L = &s.L,
                                            .H_name = "H",
                                            .rounding = 1e-14,
                                            .time_step = true,
                                            .growth = trial % 5 > 1 ? sbp_zero : NULL};
        assert_true(sbp_energy_judge(&e, &request, NULL));
        sbp_band H = {0}, L = {0}, product = {0}, decay = {0};
        get_exact(&H, s.size, &s.H);
        get_exact(&L, s.size, &s.L);
        sbp_band_mul(&product, &H, &L);
        sbp_band_symmetric_part(&decay, &product);
        sbp_band_scale(&decay, sbp_minus_one);
        const bool stable = is_semidefinite(&decay, e.allowed, &H);
        assert_int_equal(e.verdict, stable ? SBP_VERDICT_CERTIFIED : SBP_VERDICT_REFUTED);
        assert_true(is_semidefinite(&decay, e.bound, &H));
        assert_true(fmpq_cmp(e.rate, e.bound) <= 0);
        assert_true(fmpq_get_d(e.bound) - fmpq_get_d(e.rate) <=
                    2e-6 * fabs(fmpq_get_d(e.rate)) + 1e-12 * fmpq_get_d(e.norm));
        if (!stable) {
            assert_mode_grows(&e, &H, &product);
        }
        assert_radius_is_sharp(e.radius, &H, &L, &product);
        verdicts[stable]++;
        sbp_band_clear(&decay);
        sbp_band_clear(&product);
        sbp_band_clear(&L);
        sbp_band_clear(&H);
        sbp_energy_clear(&e);
        sbp_entries_clear(&s.H);
        sbp_entries_clear(&s.L);
    }
    assert_true(verdicts[false] > 100 && verdicts[true] > 100);
}

/* The largest factor by which a Runge-Kutta method of this order multiplies a mode with z on the
 * ray at this angle, up to `reach`. */
static double amplification(int order, double angle, double reach)
{
    double most = 0;
    for (int k = 1; k <= 500; k++) {
        const double complex z = reach * k / 500 * cexp(I * angle);
        double complex factor = 1;
        for (int stage = order; stage > 0; stage--) {
            factor = 1 + factor * z / stage;
        }
        most = fmax(most, cabs(factor));
    }
    return most;
}

TEST(each_step_is_stable_and_one_percent_more_is_not)
{
    const struct {
        sbp_step_kind kind;
        int index, order, first_degree, last_degree;
    } methods[] = {{SBP_STEPS_SYMMETRIC, 0, 1, 180, 180},
                   {SBP_STEPS_SYMMETRIC, 1, 4, 180, 180},
                   {SBP_STEPS_GENERAL, 0, 3, 90, 180},
                   {SBP_STEPS_GENERAL, 1, 4, 90, 180},
                   {SBP_STEPS_WAVE, 1, 4, 90, 90}};
    const fmpq t = {4, 1};
    fmpq_t step;
    fmpq_init(step);
    for (slong k = 0; k < SBP_COUNT(methods); k++) {
        sbp_get_time_step(step, methods[k].kind, methods[k].index, &t);
        const double reach = fmpq_get_d(step) * (methods[k].kind == SBP_STEPS_WAVE ? 2 : 4);
        double beyond = 0;
        for (int degree = methods[k].first_degree; degree <= methods[k].last_degree; degree++) {
            assert_true(amplification(methods[k].order, degree * M_PI / 180, reach) < 1 + 1e-14);
            beyond =
                fmax(beyond, amplification(methods[k].order, degree * M_PI / 180, 1.01 * reach));
        }
        assert_true(beyond > 1.001);
    }
    sbp_get_time_step(step, SBP_STEPS_WAVE, 0, &t);
    assert_fmpq_is(step, "999999999/1000000000");
    fmpq_clear(step);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_slack_covers_the_rounding_of_the_plain_factor),
        cmocka_unit_test(the_slack_covers_the_rounding_of_cholmod),
        cmocka_unit_test(sums_and_products_are_enclosed_through_cancellation_and_underflow),
        cmocka_unit_test(verdicts_and_bounds_agree_with_exact_elimination),
        cmocka_unit_test(each_step_is_stable_and_one_percent_more_is_not)};
    return RUN_TESTS(tests);
}
