/* The prover of signs on forms that are built here, against exact elimination on each size. */
#include "exact/decimal.h"
#include "sizes/decide.h"
#include "support/testing.h"

enum { SEPARATED = 41, LARGEST = 64, MOST_TERMS = 8 };

/* A sum of weighted squares (p · u)²: on every window that fits, or once at one end. */
typedef enum { EVERY_WINDOW, LEFT_END, RIGHT_END, AROUND } placement;

typedef struct {
    placement place;
    fmpq weight;
    fmpz_poly_struct p;
} term;

typedef struct {
    term terms[MOST_TERMS];
    int count;
} form;

/* `text` is a polynomial as FLINT reads it: its length, two spaces, and its coefficients. */
static fmpz_poly_struct *add_term(form *f, placement place, slong numerator, slong denominator,
                                  const char *text)
{
    assert_true(f->count < MOST_TERMS);
    term *t = f->terms + f->count++;
    t->place = place;
    fmpq_init(&t->weight);
    fmpq_set_si(&t->weight, numerator, (ulong)denominator);
    fmpz_poly_init(&t->p);
    assert_int_equal(fmpz_poly_set_str(&t->p, text), 0);
    return &t->p;
}

static void multiply(fmpz_poly_t p, const char *text, slong times)
{
    fmpz_poly_t factor;
    fmpz_poly_init(factor);
    assert_int_equal(fmpz_poly_set_str(factor, text), 0);
    fmpz_poly_pow(factor, factor, (ulong)times);
    fmpz_poly_mul(p, p, factor);
    fmpz_poly_clear(factor);
}

static void form_clear(form *f)
{
    for (; f->count > 0; f->count--) {
        fmpq_clear(&f->terms[f->count - 1].weight);
        fmpz_poly_clear(&f->terms[f->count - 1].p);
    }
}

static void assemble(sbp_band *a, const form *f, slong n)
{
    sbp_row row = {0};
    sbp_band_zero(a, n);
    for (const term *t = f->terms; t < f->terms + f->count; t++) {
        const slong length = fmpz_poly_length(&t->p);
        const slong windows = t->place == AROUND         ? n
                              : t->place == EVERY_WINDOW ? n - length + 1
                                                         : 1;
        for (slong start = 0; start < windows; start++) {
            for (slong k = 0; k < length; k++) {
                fmpq *entry =
                    sbp_row_slot(&row, t->place == RIGHT_END ? n - 1 - k : (start + k) % n);
                fmpq_add_fmpz(entry, entry, fmpz_poly_get_coeff_ptr(&t->p, k));
            }
            sbp_band_add_outer(a, &row, &row, &t->weight);
            sbp_row_clear(&row);
        }
    }
}

/* Plain elimination, with the zero pivots counted. */
static bool holds_on(const form *f, slong n, const sbp_question *question)
{
    sbp_band a = {0};
    sbp_band upper = {0};
    assemble(&a, f, n);
    sbp_ldl_load(&upper, &a);
    slong nullity = 0;
    sbp_sign pivot = SBP_SIGN_DEFINITE;
    for (slong i = 0; i < n && pivot != SBP_SIGN_INDEFINITE; i++) {
        pivot = sbp_ldl_step(&upper, i);
        nullity += pivot == SBP_SIGN_SINGULAR;
    }
    sbp_band_clear(&upper);
    sbp_band_clear(&a);
    return pivot != SBP_SIGN_INDEFINITE &&
           (question->want == SBP_WANT_SEMIDEFINITE || nullity <= question->null_dimension);
}

static bool is_polynomial(const sbp_row *u, slong n, slong degree_below)
{
    sbp_row rest = {0};
    sbp_row_set(&rest, u);
    sbp_row_reserve(&rest, 0, n);
    for (slong k = 0; k < degree_below; k++) {
        for (slong i = 0; i < n; i++) {
            fmpq_sub(rest.entries + i, rest.entries + i, rest.entries + FLINT_MIN(i + 1, n - 1));
        }
        n--;
    }
    const bool polynomial = sbp_row_is_zero(&(const sbp_row){0, n, rest.entries});
    sbp_row_clear(&rest);
    return polynomial;
}

static void assert_witness(const form *f, const sbp_decision *d, const sbp_question *question)
{
    sbp_band a = {0};
    fmpq_t value;
    fmpq_init(value);
    assemble(&a, f, d->nodes);
    sbp_band_quadratic_form(value, &a, &d->witness);
    assert_true(fmpq_equal(value, &d->value));
    assert_int_equal(fmpq_sgn(value), d->sign == SBP_SIGN_INDEFINITE ? -1 : 0);
    assert_true(fmpq_sgn(value) < 0 || question->want == SBP_WANT_DEFINITE);
    assert_false(is_polynomial(&d->witness, d->nodes, question->null_dimension));
    fmpq_clear(value);
    sbp_band_clear(&a);
}

enum { HOLDS = 0, OPEN = -1 };

/* Returns the least size that fails, HOLDS or OPEN, and clears the form. */
static slong decide(form *f, sbp_question question, slong largest_compared)
{
    sbp_band a = {0};
    sbp_decision d;
    question.first = question.first > 0 ? question.first : SEPARATED;
    question.last = question.last > 0 ? question.last : SBP_NO_END;
    assemble(&a, f, SEPARATED);
    sbp_decide(&d, &a, &question);
    for (slong n = question.first; n <= largest_compared && (d.answer == SBP_HOLDS || n < d.nodes);
         n++) {
        assert_true(holds_on(f, n, &question));
    }
    if (d.answer == SBP_FAILS && d.nodes < 100000) {
        assert_witness(f, &d, &question);
    }
    const slong result = d.answer == SBP_FAILS ? d.nodes : d.answer == SBP_HOLDS ? HOLDS : OPEN;
    sbp_decision_clear(&d);
    sbp_band_clear(&a);
    form_clear(f);
    return result;
}

static const char difference[] = "2  1 -1";
/* No zero; zeros at -1, at roots of unity, at irrational angles; and with roots off the circle. */
static const char *const shapes[] = {"1  1",      "2  1 1",    "3  1 1 1",        "3  1 0 1",
                                     "3  2 -1 2", "3  3 4 3",  "5  1 -1 -1 -1 1", "3  1 -8 1",
                                     "2  1 -3",   "3  1 -2 1", "3  1 2 1"};

static void add_random_term(form *f, uint64_t *seed, placement place, slong numerator,
                            slong denominator, slong length)
{
    fmpz_poly_struct *p = add_term(f, place, numerator, denominator, "1  1");
    for (slong k = 1; k < length; k++) {
        fmpz_poly_set_coeff_si(p, k, random_between(seed, -3, 3));
    }
}

static const sbp_question definite = {.want = SBP_WANT_DEFINITE};
static const sbp_question semidefinite = {.want = SBP_WANT_SEMIDEFINITE};

TEST(random_forms_agree_with_each_size)
{
    enum { TRIALS = 120 };
    uint64_t seed = 12;
    int held = 0;
    int open = 0;
    int failed_late = 0;
    for (int trial = 0; trial < TRIALS; trial++) {
        form f = {0};
        sbp_question question = trial % 2 == 0 ? definite : semidefinite;
        question.null_dimension = random_between(&seed, 0, 2);
        question.low_effort = true;
        const char *shape = shapes[random_between(&seed, 0, SBP_COUNT(shapes) - 1)];
        add_term(&f, EVERY_WINDOW, 1, 1, shape);
        if (trial % 3 == 0) {
            add_random_term(&f, &seed, EVERY_WINDOW, random_between(&seed, -1, 2), 40, 2);
            multiply(&f.terms[1].p, shape, 1);
        }
        for (slong k = random_between(&seed, 2, MOST_TERMS - 2); k > 0; k--) {
            const bool negative = random_between(&seed, 0, 7) == 0;
            const slong length = random_between(&seed, 1, 4);
            add_random_term(&f, &seed, k % 2 == 0 ? LEFT_END : RIGHT_END, negative ? -1 : 1,
                            negative ? random_between(&seed, 50, 900) : 1, length);
        }
        for (int k = 0; k < f.count; k++) {
            multiply(&f.terms[k].p, difference, question.null_dimension);
        }
        const slong result = decide(&f, question, LARGEST);
        held += result == HOLDS;
        open += result == OPEN;
        failed_late += result > SEPARATED;
    }
    print_message("%d held, %d failed late, %d open\n", held, failed_late, open);
    assert_true(held >= TRIALS / 2 && failed_late >= 3 && open <= TRIALS / 15);
}

TEST(zeros_of_high_order_leave_their_polynomials)
{
    for (slong order = 1; order <= 8; order++) {
        form f = {0};
        for (slong claimed = order - 1; claimed <= order + 1; claimed++) {
            multiply(add_term(&f, EVERY_WINDOW, 1, 1, "1  1"), difference, order);
            multiply(add_term(&f, EVERY_WINDOW, 1, 3, "1  1"), difference, order + 1);
            const sbp_question question = {.want = SBP_WANT_DEFINITE, .null_dimension = claimed};
            assert_int_equal(decide(&f, question, SEPARATED + 2), claimed < order    ? SEPARATED
                                                                  : claimed == order ? HOLDS
                                                                                     : OPEN);
        }
    }
}

/* The form Σ (Δ²u)² + (Δu)_1² - (Δu)_n²/w is least where Δu is a line: it needs w ≥ n - 1. */
TEST(a_late_failure_at_one_end_is_found)
{
    for (int definitely = 0; definitely < 2; definitely++) {
        form f = {0};
        add_term(&f, EVERY_WINDOW, 1, 1, "3  1 -2 1");
        add_term(&f, LEFT_END, 1, 1, difference);
        add_term(&f, RIGHT_END, -1, 3000, difference);
        sbp_question question = definitely ? definite : semidefinite;
        question.null_dimension = 1;
        assert_int_equal(decide(&f, question, 0), definitely ? 3001 : 3002);
    }
}

TEST(a_huge_grid_gets_a_witness_at_its_right_end)
{
    form f = {0};
    add_term(&f, EVERY_WINDOW, 1, 1, difference);
    add_term(&f, RIGHT_END, -1, 100, "1  1");
    const sbp_question question = {.want = SBP_WANT_SEMIDEFINITE, .first = 5000, .last = 5000};
    assert_int_equal(decide(&f, question, 0), 5000);
}

/* What is left has a null vector on the half line that decays, and never ends. */
TEST(a_sum_of_squares_may_lose_its_first_square)
{
    form f = {0};
    add_term(&f, EVERY_WINDOW, 1, 1, "5  1 -8 0 8 -1");
    for (placement end = LEFT_END; end <= RIGHT_END; end++) {
        add_term(&f, end, 1, 1, "3  -1 0 1");
    }
    assert_int_equal(decide(&f, semidefinite, LARGEST), HOLDS);
}

TEST(a_tiny_corner_is_not_lost)
{
    for (slong sign = -1; sign <= 1; sign += 2) {
        form f = {0};
        add_term(&f, EVERY_WINDOW, 1, 1, "3  2 -3 1");
        for (placement end = LEFT_END; end <= RIGHT_END; end++) {
            add_term(&f, end, 1, 1, "1  1");
            add_term(&f, end, 1, 1, "2  0 1");
            sbp_power_of_ten(&f.terms[f.count - 2].weight, -40);
            sbp_power_of_ten(&f.terms[f.count - 1].weight, -40);
            fmpq_mul_si(&f.terms[f.count - 1].weight, &f.terms[f.count - 1].weight, sign);
        }
        assert_int_equal(decide(&f, definite, LARGEST), sign > 0 ? HOLDS : SEPARATED);
    }
}

/* Each end leaves one wave, and the two never meet in phase unless the angle is rational. */
TEST(null_vectors_of_the_two_ends_may_never_match)
{
    const char *const waves[] = {"3  3 -2 3", "3  1 0 1"};
    for (int k = 0; k < 2; k++) {
        form f = {0};
        add_term(&f, EVERY_WINDOW, 1, 1, waves[k]);
        add_term(&f, LEFT_END, 1, 1, k == 0 ? "2  1 2" : "2  1 1");
        add_term(&f, RIGHT_END, 1, 1, k == 0 ? "2  1 2" : "2  1 1");
        assert_int_equal(decide(&f, definite, LARGEST), k == 0 ? HOLDS : SEPARATED + 1);
    }
}

/* The two waves do match on 2 nodes, and so on some larger size modulo every prime. */
TEST(a_match_on_a_tiny_grid_does_not_count)
{
    form f = {0};
    add_term(&f, EVERY_WINDOW, 1, 1, "3  3 -2 3");
    add_term(&f, LEFT_END, 1, 1, "2  1 1");
    add_term(&f, RIGHT_END, 1, 1, "2  1 1");
    assert_int_equal(decide(&f, definite, LARGEST), HOLDS);
}

/* The right end is made to suit the left end's wave on one size. */
TEST(a_match_on_a_real_grid_is_found)
{
    enum { MATCHING = SEPARATED + 9 };
    form f = {0};
    add_term(&f, EVERY_WINDOW, 1, 1, "3  2 -1 2");
    add_term(&f, LEFT_END, 1, 1, "1  1");
    fmpz_poly_struct *right = add_term(&f, RIGHT_END, 1, 1, "0");
    /* 2^i u_i, for the wave that starts with 0 and 1/2. */
    slong before = 0;
    slong last = 1;
    for (slong i = 2; i < MATCHING; i++) {
        const slong next = last - 4 * before;
        before = last;
        last = next;
    }
    fmpz_poly_set_coeff_si(right, 0, 2 * before);
    fmpz_poly_set_coeff_si(right, 1, -last);
    assert_int_equal(decide(&f, definite, LARGEST), MATCHING);
}

TEST(null_polynomials_are_those_of_the_nodes)
{
    const fmpq x[] = {{0, 1}, {1, 2}, {2, 1}};
    fmpq entries[] = {{3, 1}, {-4, 1}, {1, 1}};
    const sbp_row curvature = {0, 3, entries};
    sbp_band a = {0};
    sbp_band_zero(&a, 3);
    sbp_band_add_outer(&a, &curvature, &curvature, sbp_one);
    for (int uneven = 0; uneven < 2; uneven++) {
        sbp_decision d;
        sbp_decide(&d, &a, &(const sbp_question){.null_dimension = 2, .x = uneven ? x : NULL});
        assert_int_equal(d.answer, uneven ? SBP_HOLDS : SBP_OPEN);
        sbp_decision_clear(&d);
    }
    sbp_band_clear(&a);
}

TEST(random_periodic_forms_agree_with_each_size)
{
    uint64_t seed = 5;
    int held = 0;
    int failed_late = 0;
    for (int trial = 0; trial < 150; trial++) {
        form f = {0};
        sbp_question question = trial % 2 == 0 ? definite : semidefinite;
        question.circulant = true;
        question.null_dimension = random_between(&seed, 0, 1);
        question.first = random_between(&seed, 1, 12);
        add_term(&f, AROUND, 1, 1, shapes[random_between(&seed, 0, SBP_COUNT(shapes) - 1)]);
        const slong denominator = random_between(&seed, 1, 3000);
        add_random_term(&f, &seed, AROUND, random_between(&seed, -1, 1), denominator, 3);
        for (int k = 0; k < f.count; k++) {
            multiply(&f.terms[k].p, difference, question.null_dimension);
        }
        const slong result = decide(&f, question, 26);
        assert_int_not_equal(result, OPEN);
        held += result == HOLDS;
        failed_late += result > question.first;
    }
    assert_true(held >= 30 && failed_late >= 20);
}

TEST(periodic_forms_fail_where_their_symbols_say)
{
    form f = {0};
    sbp_question question = {.want = SBP_WANT_DEFINITE, .null_dimension = 1, .circulant = true};
    add_term(&f, AROUND, 1, 1, "8  1 0 0 0 0 0 0 -1");
    assert_int_equal(decide(&f, question, 0), 42);
    add_term(&f, AROUND, 1, 1, "0");
    assert_int_equal(decide(&f, question, 0), SEPARATED);
    /* Negative where 2 sin(θ/2) < 1/100, which first holds for θ = 2π/629. */
    const slong firsts[] = {3, 900000000};
    for (int k = 0; k < 2; k++) {
        add_term(&f, AROUND, 1, 1, "3  1 -2 1");
        add_term(&f, AROUND, -1, 10000, difference);
        question.first = firsts[k];
        assert_int_equal(decide(&f, question, 0), k == 0 ? 629 : firsts[k]);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(random_forms_agree_with_each_size),
        cmocka_unit_test(zeros_of_high_order_leave_their_polynomials),
        cmocka_unit_test(a_late_failure_at_one_end_is_found),
        cmocka_unit_test(a_huge_grid_gets_a_witness_at_its_right_end),
        cmocka_unit_test(a_sum_of_squares_may_lose_its_first_square),
        cmocka_unit_test(a_tiny_corner_is_not_lost),
        cmocka_unit_test(null_vectors_of_the_two_ends_may_never_match),
        cmocka_unit_test(a_match_on_a_tiny_grid_does_not_count),
        cmocka_unit_test(a_match_on_a_real_grid_is_found),
        cmocka_unit_test(null_polynomials_are_those_of_the_nodes),
        cmocka_unit_test(random_periodic_forms_agree_with_each_size),
        cmocka_unit_test(periodic_forms_fail_where_their_symbols_say)};
    return RUN_TESTS(tests);
}
