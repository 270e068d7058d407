/* Band elimination and its enclosures, against dense matrices. */
#include "certify/known_blocks.h"
#include "exact/decimal.h"
#include "exact/enclosure.h"
#include "support/testing.h"

/* BᵀB for a random band B with some zero rows, and sometimes a lowered diagonal entry. */
static void random_symmetric(sbp_band *a, uint64_t *seed, slong size)
{
    sbp_band b = {0};
    sbp_band_zero(&b, size);
    for (slong i = 0; i < size; i++) {
        const slong end = random_between(seed, 0, 2 * size) == 0 ? i : FLINT_MIN(size, i + 3);
        for (slong j = i; j < end; j++) {
            fmpq_set_si(sbp_band_slot(&b, i, j), random_between(seed, j == i ? 1 : -3, 4), 3);
        }
    }
    sbp_band_mul_transposed(a, &b, &b);
    if (random_between(seed, 0, 2) == 0) {
        const slong i = random_between(seed, 0, size - 1);
        fmpq_set_si(sbp_band_slot(a, i, i), random_between(seed, 0, 2), 5);
    }
    sbp_band_clear(&b);
}

/* The eigenvalues are real, so none is negative exactly when the coefficients of det(xI + A) are
 * all at least zero. */
static sbp_sign sign_by_characteristic_polynomial(const sbp_band *a)
{
    fmpq_mat_t dense;
    fmpq_poly_t polynomial;
    sbp_band_get_dense(dense, a);
    fmpq_poly_init(polynomial);
    fmpq_mat_neg(dense, dense);
    fmpq_mat_charpoly(polynomial, dense);
    const fmpz *coefficients = fmpq_poly_numref(polynomial);
    sbp_sign sign = fmpz_is_zero(coefficients) ? SBP_SIGN_SINGULAR : SBP_SIGN_DEFINITE;
    for (slong k = 0; k < a->size; k++) {
        sign = fmpz_sgn(coefficients + k) < 0 ? SBP_SIGN_INDEFINITE : sign;
    }
    fmpq_poly_clear(polynomial);
    fmpq_mat_clear(dense);
    return sign;
}

TEST(signs_and_witnesses_match_the_oracle)
{
    uint64_t seed = 1;
    int seen[4] = {0};
    sbp_band a = {0};
    sbp_row u = {0};
    fmpq_t value;
    fmpq_init(value);
    for (int trial = 0; trial < 400; trial++) {
        random_symmetric(&a, &seed, random_between(&seed, 1, 16));
        const sbp_sign sign = sbp_band_sign(&u, &a);
        assert_int_equal(sign, sign_by_characteristic_polynomial(&a));
        assert_int_equal(sbp_band_sign(NULL, &a), sign);
        seen[sign]++;
        if (sign != SBP_SIGN_DEFINITE) {
            sbp_band_quadratic_form(value, &a, &u);
            assert_false(sbp_row_is_zero(&u));
            assert_int_equal(fmpq_sgn(value), sign == SBP_SIGN_SINGULAR ? 0 : -1);
        }
    }
    assert_true(seen[SBP_SIGN_DEFINITE] > 30 && seen[SBP_SIGN_SINGULAR] > 30 &&
                seen[SBP_SIGN_INDEFINITE] > 30);
    fmpq_clear(value);
    sbp_row_clear(&u);
    sbp_band_clear(&a);
}

TEST(the_shortcuts_for_zero_and_a_unit_match_flint)
{
    const fmpq values[] = {{0, 1}, {1, 1}, {-1, 1}, {1, 2}, {-1, 3}, {2, 1}, {-5, 6}};
    const slong count = SBP_COUNT(values);
    fmpq_t found, expected;
    fmpq_init(found);
    fmpq_init(expected);
    for (slong k = 0; k < count * count * count; k++) {
        const fmpq *factor = values + k / count % count;
        fmpq_set(found, values + k / count / count);
        fmpq_set(expected, found);
        sbp_add_product(found, values + k % count, factor);
        fmpq_addmul(expected, values + k % count, factor);
        assert_true(fmpq_equal(found, expected));
        sbp_row_scale(&(sbp_row){0, 1, found}, factor);
        fmpq_mul(expected, expected, factor);
        assert_true(fmpq_equal(found, expected));
    }
    fmpq_clear(found);
    fmpq_clear(expected);
}

TEST(products_are_exact_and_in_lowest_terms)
{
    enum { SIZE = 9 };
    uint64_t seed = 2;
    sbp_band bands[3] = {{0}};
    fmpq_mat_t dense[3];
    for (int trial = 0; trial < 50; trial++) {
        for (int k = 0; k < 2; k++) {
            sbp_band_zero(bands + k, SIZE);
            for (slong count = 0; count < trial; count++) {
                const slong i = random_between(&seed, 0, SIZE - 1);
                fmpq *entry = sbp_band_slot(bands + k, i, random_between(&seed, 0, SIZE - 1));
                fmpq_set_si(entry, random_between(&seed, -3, 3), 1);
                fmpq_div_2exp(entry, entry, (ulong)random_between(&seed, 0, 70));
                fmpq_div(entry, entry, &(const fmpq){random_between(&seed, 1, 9), 1});
            }
        }
        sbp_band_mul_transposed(bands + 2, bands, bands + 1);
        for (int k = 0; k < 3; k++) {
            sbp_band_get_dense(dense[k], bands + k);
        }
        fmpq_mat_transpose(dense[0], dense[0]);
        fmpq_mat_mul(dense[0], dense[0], dense[1]);
        assert_true(fmpq_mat_equal(dense[0], dense[2]));
        for (int k = 0; k < 3; k++) {
            fmpq_mat_clear(dense[k]);
            sbp_band_clear(bands + k);
        }
    }
}

static void random_mirrored(sbp_band *a, uint64_t *seed, slong size)
{
    const slong sign = random_between(seed, -1, 1); /* 0 for neither */
    sbp_band_zero(a, size);
    for (slong k = 0; k < 2 * size; k++) {
        const slong i = random_between(seed, 0, size - 1);
        const slong j = random_between(seed, 0, size - 1);
        const slong value = random_between(seed, -9, 9);
        fmpq_set_si(sbp_band_slot(a, i, j), value, 6);
        fmpq_set_si(sbp_band_slot(a, size - 1 - i, size - 1 - j), sign * value, 6);
    }
}

TEST(products_of_mirrored_matrices_match_the_oracle)
{
    uint64_t seed = 5;
    sbp_band bands[3] = {{0}};
    fmpq_mat_t dense[3];
    for (int trial = 0; trial < 300; trial++) {
        const slong size = random_between(&seed, 1, 7);
        random_mirrored(bands, &seed, size);
        random_mirrored(bands + 1, &seed, size);
        sbp_band_mul(bands + 2, bands, bands + 1);
        for (int k = 0; k < 3; k++) {
            sbp_band_get_dense(dense[k], bands + k);
            sbp_band_clear(bands + k);
        }
        fmpq_mat_t product;
        fmpq_mat_init(product, size, size);
        fmpq_mat_mul(product, dense[0], dense[1]);
        assert_true(fmpq_mat_equal(product, dense[2]));
        fmpq_mat_clear(product);
        for (int k = 0; k < 3; k++) {
            fmpq_mat_clear(dense[k]);
        }
    }
}

TEST(a_known_block_covers_only_itself)
{
    sbp_known_blocks known = {0};
    sbp_band block = {0};
    sbp_band_zero(&block, 2);
    sbp_band_add_diagonal(&block, sbp_one);
    sbp_known_blocks_add(&known, &block);
    assert_true(sbp_known_blocks_have(&known, &block));
    fmpq_set_si(sbp_band_slot(&block, 1, 1), -1, 1);
    assert_false(sbp_known_blocks_have(&known, &block));
    sbp_band_clear(&block);
    sbp_known_blocks_clear(&known);
}

TEST(floating_point_never_decides_a_close_call)
{
    sbp_band a = {0};
    sbp_band_zero(&a, 20);
    for (slong i = 0; i + 1 < 20; i++) {
        fmpq entries[2] = {{1, 3}, {-1, 3}};
        const sbp_row difference = {i, 2, entries};
        sbp_band_add_outer(&a, &difference, &difference, sbp_one);
    }
    fmpq_t tiny;
    fmpq_init(tiny);
    sbp_power_of_ten(tiny, -200);
    sbp_band_add_diagonal(&a, tiny);
    fmpq_neg(tiny, tiny);
    const sbp_sign expected[] = {SBP_SIGN_DEFINITE, SBP_SIGN_SINGULAR, SBP_SIGN_INDEFINITE};
    for (int k = 0; k < 3; k++) {
        assert_int_equal(sbp_enclose_sign(NULL, &a, 128), SBP_SIGN_UNKNOWN);
        assert_int_equal(sbp_band_sign(NULL, &a), expected[k]);
        sbp_band_add_diagonal(&a, tiny);
    }
    fmpq_clear(tiny);
    sbp_band_clear(&a);
}

TEST(enclosures_hold_the_exact_inverse_forms)
{
    uint64_t seed = 2;
    int enclosed = 0;
    sbp_band a = {0};
    fmpq entries[3] = {{2, 3}, {-5, 1}, {1, 7}};
    fmpq *exact = _fmpq_vec_init(3);
    sbp_real forms[3];
    for (int k = 0; k < 3; k++) {
        sbp_real_init(forms + k);
    }
    for (int trial = 0; trial < 100; trial++) {
        random_symmetric(&a, &seed, random_between(&seed, 3, 30));
        const sbp_row left = {0, 3, entries};
        const sbp_row right = {a.size - 2, 2, entries + 1};
        sbp_ldl ldl;
        sbp_ldl_init(&ldl, &a);
        if (sbp_enclose_inverse_forms(forms, forms + 1, forms + 2, &a, &left, &right, 64)) {
            assert_int_equal(ldl.sign, SBP_SIGN_DEFINITE);
            assert_true(sbp_ldl_inverse_forms(exact, exact + 1, exact + 2, &ldl, &left, &right));
            for (int k = 0; k < 3; k++) {
                assert_true(fmpq_cmp(forms[k].lower, exact + k) <= 0);
                assert_true(fmpq_cmp(exact + k, forms[k].upper) <= 0);
            }
            enclosed++;
        }
        sbp_ldl_clear(&ldl);
    }
    assert_true(enclosed > 20);
    for (int k = 0; k < 3; k++) {
        sbp_real_clear(forms + k);
    }
    _fmpq_vec_clear(exact, 3);
    sbp_band_clear(&a);
}

TEST(decimals_round_to_the_side_asked_for)
{
    const char *const cases[][4] = {{"2/3", "0.666", "0.667", "0.667"},
                                    {"-2/3", "-0.667", "-0.666", "-0.667"},
                                    {"5/2", "2.5", "2.5", "2.5"},
                                    {"9999/10", "999", "1000", "1000"},
                                    {"1/3000", "0.000333", "0.000334", "0.000333"},
                                    {"1e-30", "1e-30", "1e-30", "1e-30"},
                                    {"12341e20", "1.23e24", "1.24e24", "1.23e24"}};
    fmpq_t value;
    fmpq_init(value);
    for (slong k = 0; k < SBP_COUNT(cases); k++) {
        parse_fmpq(value, cases[k][0]);
        for (int rounding = 0; rounding < 3; rounding++) {
            sbp_buffer text = {0};
            sbp_put_decimal(&text, value, 3, (sbp_rounding)rounding);
            assert_string_equal(text.data, cases[k][rounding + 1]);
            sbp_buffer_clear(&text);
        }
    }
    fmpq_clear(value);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(signs_and_witnesses_match_the_oracle),
        cmocka_unit_test(the_shortcuts_for_zero_and_a_unit_match_flint),
        cmocka_unit_test(products_are_exact_and_in_lowest_terms),
        cmocka_unit_test(products_of_mirrored_matrices_match_the_oracle),
        cmocka_unit_test(a_known_block_covers_only_itself),
        cmocka_unit_test(floating_point_never_decides_a_close_call),
        cmocka_unit_test(enclosures_hold_the_exact_inverse_forms),
        cmocka_unit_test(decimals_round_to_the_side_asked_for)};
    return RUN_TESTS(tests);
}
