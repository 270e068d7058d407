/* import --table: the ways in which papers and codes list one operator, and what must be refused.
 */
#include "exact/decimal.h"
#include "operator/compress.h"
#include "support/operators.h"
#include "support/results.h"

#define WEIGHTS "h_1 = 17/48, h_2 = 59/48, h_3 = 43/48, h_4 = 49/48\n"
#define FIRST_ROW "q12 = 59/96, q13 = -1/12, q14 = -1/32\n"
#define OTHER_ROWS "q23 = 59/96, q24 = 0, q34 = 59/96\n"
#define TABLE WEIGHTS FIRST_ROW OTHER_ROWS

static outcome import(const char *text, const char *options)
{
    return run(SBPCERT " import --table %s %s", scratch_file("table.tex", text), options);
}

/* The path of the operator file. */
static const char *imported(const char *text, const char *options)
{
    const outcome result = import(text, options);
    if (result.status != 0) {
        fail_msg("%s\n%s", text, result.err);
    }
    return scratch_file("table.sbp", result.out);
}

static void assert_same_matrix(const char *path, const char *name, const char *matrix)
{
    char *expected = sbp_copy_string(
        run(SBPCERT " show %s --nodes 30 --matrix %s --format csv", name, matrix).out);
    assert_true(strlen(expected) > 30);
    assert_string_equal(
        run(SBPCERT " show %s --nodes 30 --matrix %s --format csv", path, matrix).out, expected);
    flint_free(expected);
}

static void assert_verdict(const char *path, int status, const char *verdict)
{
    assert_string_equal(json_text_at(run_json(status, "check %s", path), "verdict"), verdict);
}

TEST(an_appendix_is_completed_and_says_how)
{
    const outcome result = run(SBPCERT " import --table " CASES "appendix.tex --order 4");
    assert_contains(result.err, "central stencil of order 4, (1/12, -2/3, 0, 2/3, -1/12)");
    assert_contains(result.err, "Q gets its boundary term at (1,1)");
    assert_contains(result.err, "overlap at (3,5), (4,5), (4,6)");
    const char *path = scratch_file("appendix.sbp", result.out);
    assert_same_matrix(path, "mn2004-4", "H");
    assert_same_matrix(path, "mn2004-4", "D1");
    assert_verdict(path, 0, "certified");
}

TEST(every_spelling_gives_the_same_operator)
{
    static const char *const spellings[] = {
        "\\section{Coefficients}\nThe 4th-order operator $D_1 = H^{-1} Q$ (see [12]) has\n"
        "\\begin{equation}\\label{eq:q}\\begin{array}{rcl@{\\quad}rcl}\n"
        "h_{11} & = & \\dfrac{17}{48}, & h_{22} & = & \\tfrac{59}{48}, \\\\[2pt]\n"
        "h_{33} & = & {43}/{48} & h_{44} &=& 1 + \\frac1{48}\\\\ % q_{12} = 0\n"
        "q_{1\\,2} = q_{2\\,3} = -q_{4\\,3} = \\phantom{-}\\frac{59}{96}, \\qquad q_{1 3} = "
        "\\frac{-1}{12}\n"
        "\\text{ and } q_{14} = -\\,\\left(\\frac{1}{32}\\right).\n\\end{array}\\end{equation}\n",
        "\\begin{tabular}{|l|r|}\\hline\nentry & value \\\\\n" WEIGHTS
        "$q_{1,2}$ & $59/96$ \\\\ $q_{1,3}$ & $-$1/12 \\\\ $\\theta_{1,4}$ & −1/32 "
        "\\\\\n" OTHER_ROWS "\\end{tabular}\n",
        "P0 = 17/48; P1 = 59/48; P2 = 43/48; P3 = 49/48;\nQ0_0 = -5.0000000000000e-01; Q0_1 = "
        "59/96;\n"
        "Q0_2 = -1/12; Q0_3 = -3.125\\times10^{-2}; Q1_2 = Q0_1; Q2_3 = Q0_1; Q3_4 = 2/3;\n",
        "/* the norm\n q12 = 1 */ H[0][0] = 17.0/48.0; H[1][1] = 59./48; // weights\n"
        "H[2][2] = 43.0f/48; H[3, 3] = 49//48  # more\nconst double " FIRST_ROW OTHER_ROWS,
        "real(wp), parameter :: h1 = 17.d0/48.d0, h2 = 59.0_wp/48.0_wp, &\n h3 = 43d0/48d0 ! "
        "third\n"
        "h(4) = 49/48\nQ(1,1) = -0.5d0\n" FIRST_ROW "Q(2,1) = -q12; Q(3,1) = -Q(1,3)\n" OTHER_ROWS
        "q_{4,4} = 0.",
        WEIGHTS
        "q_{2,1} = -59/96 q_{3,1} = 1/12 q_{4,1} = 1/32 q_{3,2} = -59/96 q_{4,3} = -59/96\n",
        WEIGHTS "q11 = 0\n" FIRST_ROW OTHER_ROWS,
        TABLE "q21 = -59/96\n",
        WEIGHTS "q21 = -59/96 q31 = 1/12 q41 = 1/32 q32 = -59/96 q43 = -59/96 q54 = -2/3\n",
        TABLE "Otherwise $q_{i,j} = 0$, or $q_{ij} = -q_{ji}$. Inside, $q_{i,i} = 0$.\n",
        "The norm is $H = h\\,\\mathrm{diag}(17/48, 59/48, 43/48, 49/48)$.\n" FIRST_ROW OTHER_ROWS,
        TABLE "q31 = 1/12, q32 = -59/96\n",
        "\\subsection*{$p=2$}\n" WEIGHTS "q1,2 = 59/96 q1,3 = −1/12 q1,4 = −1/32\n" OTHER_ROWS,
        WEIGHTS "q12 = \\frac{59\\,000}{96\\,000}, q13 = -1/12, q14 = -0.031\\,25\n" OTHER_ROWS,
        "H = \\mathrm{diag}\\left(\\frac{17}{48}, 59/48, 43/48,\n49/48, 1, "
        "\\ldots\\right).\n" FIRST_ROW OTHER_ROWS,
        "P = [17/48 59/48 43/48 49/48];\n" FIRST_ROW OTHER_ROWS,
        TABLE "q_{i,i+1} = 2/3, q_{i,i+2} = -1/12\n",
        WEIGHTS "d_{1,1} = -24/17, d_{1,2} = 59/34, d_{1,3} = -4/17, d_{1,4} = -3/34\n"
                "D1(2,1) = -1/2, D1_2_3 = 1/2, (D_1)_{3,1} = 4/43, d^{(1)}_{3,2} = -59/86\n"
                "d34 = 59/96/h_3, d41 = 3/98, d43 = -59/98\n"};
    for (slong k = 0; k < SBP_COUNT(spellings); k++) {
        const char *path = imported(spellings[k], "--order 4");
        assert_same_matrix(path, "mn2004-4", "H");
        assert_same_matrix(path, "mn2004-4", "D1");
    }
}

static void put_entries(sbp_buffer *out, const sbp_operator *op, sbp_part part, const char *letter,
                        bool upper)
{
    const sbp_table *table = sbp_closure(op, part);
    for (slong i = 0; i < table->count; i++) {
        const slong end = upper ? table->count : sbp_row_end(table->rows + i);
        for (slong j = upper ? i + (part == SBP_PART_D1) : 0; j < end; j++) {
            if (table->count == 1 && !upper) {
                sbp_buffer_printf(out, "%s_{%ld} = ", letter, j + 1);
            } else {
                sbp_buffer_printf(out, "%s_{%ld,%ld} = ", letter, i + 1, j + 1);
            }
            sbp_put_fraction(out, sbp_table_get(table, i, j));
            sbp_buffer_puts(out, "\n");
        }
    }
}

TEST(the_upper_triangles_of_published_operators_are_enough)
{
    static const char *const cases[][2] = {{"mn2004-4", "--order 4"},
                                           {"mn2004-6", "--order 6"},
                                           {"mn2004-8", "--order 8"},
                                           {"m2012-4", "--order 4"}};
    for (slong k = 0; k < SBP_COUNT(cases); k++) {
        sbp_operator *given = load_operator(cases[k][0]);
        sbp_operator *op = sbp_operator_restate(given, true);
        sbp_buffer text = {0};
        put_entries(&text, op, SBP_PART_H, "h", false);
        put_entries(&text, op, SBP_PART_D1, "q", true);
        put_entries(&text, op, SBP_PART_D2, "m", true);
        put_entries(&text, op, SBP_PART_DB, "s", false);
        const char *path = imported(text.data, cases[k][1]);
        assert_same_matrix(path, cases[k][0], "D1");
        assert_same_matrix(path, cases[k][0], "D2");
        assert_verdict(path, 0, "certified");
        sbp_buffer_clear(&text);
        sbp_operator_free(op);
        sbp_operator_free(given);
    }
}

TEST(block_norms_blocks_pairs_and_circles_are_completed)
{
    assert_contains(import("h11 = 1/4, h12 = 1/8, h22 = 1, q12 = 1/2", "--order 2").out,
                    "[H]\n1/4 1/8\n1/8 1\n");
    assert_same_matrix(
        imported("h_1 = 1/2, q_{1,2} = 1/2, s_1 = -3/2, s_2 = 2, s_3 = -1/2\n"
                 "m^{\\lambda_1}_{1,1} = m^{\\lambda_1}_{2,2} = -m^{\\lambda_1}_{1,2} = 1/2\n"
                 "m^{λ_i}_{i-1,i-1} = m^{λ_i}_{i+1,i+1} = 1/2, m^{λ_i}_{i,i} = 1\n"
                 "m^{λ_i}_{i-1,i} = m^{λ_i}_{i,i+1} = -1/2\n",
                 "--order 2"),
        "m2012-2", "D2");
    const char *pair = imported("h_1 = 5/12, h_2 = 13/12\nq^+_{1,1} = -1/12, q^+_{1,2} = 3/4\n"
                                "q^+_{2,1} = -5/12, q^+_{2,2} = -5/12\n",
                                "--order 3");
    assert_same_matrix(pair, "m2017-3", "D+");
    assert_same_matrix(pair, "m2017-3", "D-");
    assert_contains(import("d_{j,j+1} = 1/2", "").out,
                    "periodic = yes\n\n[D1 interior]\n-1/2 0 1/2\n");
}

TEST(decimals_are_rounded_unless_they_have_the_identities)
{
    static const char rounded[] = "h1 = 0.3542, h2 = 1.2292, h3 = 0.8958, h4 = 1.0208\n"
                                  "q12 = q23 = q34 = 0.6146, q13 = -0.0833, q14 = -0.0313\n";
    assert_contains(import(rounded, "--order 4").out, "[H rounding]\n");
    assert_contains(import(rounded, "--order 4").out, "degree = 2\n");
    assert_verdict(imported(rounded, "--order 4"), 0, "approximate");
    assert_verdict(imported(rounded, "--order 4 --rounding exact"), 1, "refuted");
    assert_null(strstr(import("h1 = 0.5, q12 = 0.5", "--order 2").out, "rounding"));
    /* Mattsson, Almquist and van der Weide (2018), as sbplib lists it. It misses by 1e-12. */
    static const char published[] =
        "x1 = 7.7122987842562e-01\nP0 = 2.6864248295847e-01; P1 = 1.0094667153500e+00\n"
        "P2 = 9.9312068011715e-01; Q0_1 = 6.1697245625434e-01; Q0_2 = -1.1697245625434e-01\n"
        "Q1_2 = 7.0030578958767e-01; Q1_3 = -8.3333333333333e-02; Q2_3 = 6.6666666666667e-01\n";
    assert_contains(import(published, "--order 4").err, "usually goes with the degree 2");
    const char *uneven = imported(published, "--order 4 --rounding %.11f");
    assert_verdict(uneven, 0, "approximate");
    assert_int_equal(json_integer_value(json_at(run_json(0, "check %s", uneven), "degrees.d1")), 2);
}

TEST(free_parameters_stay_free)
{
    const outcome result =
        import("h_1 = 1/2, h_2 = 1\nq_{1,2} = \\frac{1}{2} + 2x_1 - \\frac{3\\alpha - 1}{4}\n"
               "where we take $x_1 = 0.25$ and $\\alpha = 1$.\n",
               "--order 2");
    assert_contains(result.out, "parameters = x1=1/4 α=1\n");
    assert_contains(result.out, "-1/2 3/4+2*x1-3/4*α\n");
}

TEST(a_typo_survives_for_check_to_locate)
{
    assert_contains(import("h1 = 1, q12 = 1, q13 = 1, q23 = 1, q21 = -1", "--order 4").err,
                    "Q has a closure of 3 rows");
    const char *path =
        imported(WEIGHTS "q12 = 59/96, q13 = -1/21, q14 = -1/32\n" OTHER_ROWS, "--order 4");
    const json_t *report = run_json(1, "check %s", path);
    assert_string_equal(json_text_at(report, "suspects.0.found"), "-1/21");
    assert_string_equal(json_text_at(report, "suspects.0.expected"), "-1/12");
    assert_contains(import(TABLE "q21 = 59/96, q44 = 0\n", "--order 4").err,
                    "contradicts its symmetry");
    report = run_json(1, "check %s", imported(TABLE "q21 = 59/96, q44 = 0\n", "--order 4"));
    assert_string_equal(json_text_at(report, "suspects.0.expected"), "-59/96");
    assert_contains(import(WEIGHTS FIRST_ROW "q34 = 59/96", "--order 4").err,
                    "taken as 0, at (2,3), (2,4)");
}

TEST(what_is_not_understood_is_an_error_at_its_place)
{
    static const char *const cases[][2] = {
        {"q110 = 1", ":4:1: which of these digits are the row"},
        {"q_{1,2} = 1/2", ":4:1: line 2 gives this another value"},
        {"d_1 = 0.7", ":4:1: an entry of D1 has a row and a column"},
        {"d_{1,1} = 1", "both Q and D1"},
        {"z_{1,2} = 1", ":4:1: this is no entry"},
        {"\\hat{q}_{44} = 5", ":4:1: this belongs to no name"},
        {"N = 20", ":4:1: this is no entry"},
        {"q44 = \\sqrt{2}", ":4:7: expected a number"},
        {"q44 = 0,61", ":4:8: does the value go on"},
        {"Last comes q44 = 0,61", ":4:19: does the value go on"},
        {"Last comes q44 = $59$/$96$", "does the value go on"},
        {"Last comes q44 = 6.1$\\times10^{-1}$", "does the value go on"},
        {"We have $−q_{2,1} = 59/96$", "only a part of the left side"},
        {"Note that q12 + q21 = 0", ":4:17: this is only a part"},
        {"Note that $2q_{1,1} = -1$", "only a part"},
        {"Note that $h_1 q_{1,1} = -1$", "only a part"},
        {"Note that $\\hat q_{1,1} = 3$", "only a part"},
        {"q_{i,j} = 0", "one or two indices"},
        {"q44 = 0.614 583", ":4:13: expected the end"},
        {"q44 = 0.614\\dots", ":4:12: expected the end"},
        {"q44 = 1\\frac12", "expected the end"},
        {"q44 = 1 & -2", "belongs to no name"},
        {"q44 = 1\n+ 2", ":5:1: this belongs to no name"},
        {"q44 =\nq33 = 0", ":4:5: this has no value"},
        {"q44 = 1/2 = 0.5", "chain of equalities"},
        {"q44 = 2q12", "an exponent or an entry"},
        {"q44 = 0.61 // 59/96", "a division or a comment"},
        {"q44 = 1/2 \\times 10^{-3}", "belong to the divisor"},
        {"q44 = 1/0", "division by zero"},
        {"q44 = a", "add a line such as a = 0"},
        {"q44 = a*b, a = 1, b = 2", "product of free parameters"},
        {"q44 = 1/h, h = 1", "divide by a free parameter"},
        {"q44 = a^2, a2 = 1", "no powers"},
        {"q44 = q33, q33 = q44", "no value"},
        {"q44", "expected = and a value"},
        {"Q(n,n) = 1/2", "leave out the right end"},
        {"Q = [1 2]", "one entry at a time"},
        {"the stencil is 1/12 -2/3", ":4:16: this belongs to no name"},
        {"h_6 = 1", "number 5 of them is not listed"},
        {"m11 = 1", "[Db] is missing"},
        {"a_{1,1} = 1", "no standard stencil"},
        {"q_{1,999} = 1", "past the size"},
        {"m^{λ_i}_{i,i+33} = 1", "limit on the width"},
        {"H = diag(17/48, \\dots, 17/48)", "end the weights here"},
        {"H = [1/2 1; 0 1]", "or the rows of a block norm?"},
        {"q_{i,3} = 1", "no entry of an interior stencil"},
        {"/* q44 = 1", "does not end"},
        {"q44 = ((((((((((((((((((((((1))))))))))))))))))))))", "nested past"},
        {"% sbpcert: degre = 2", "did you mean 'degree'"}};
    for (slong k = 0; k < SBP_COUNT(cases); k++) {
        sbp_buffer text = {0};
        sbp_buffer_printf(&text, TABLE "%s\n", cases[k][0]);
        assert_rejected(cases[k][1], "import --table %s --order 4",
                        scratch_file("bad.tex", text.data));
        sbp_buffer_clear(&text);
    }
    const char *path = scratch_file("good.tex", TABLE);
    assert_rejected("what is its order?", "import --table %s", path);
    assert_rejected("is even for a central stencil", "import --table %s --order 3", path);
    assert_rejected("does not go with --table", "import --table %s --order 4 --H %s", path, path);
    assert_rejected("--order goes with --table", "import --order 4 --H %s", path);
    assert_rejected("lists no entry", "import --table %s --order 4", scratch_file("empty.tex", ""));
}

TEST(the_library_takes_a_table)
{
    sbp_setup *setup = setup_from("table=" CASES "appendix.tex order=4 name=paper degree=1 wide");
    sbp_result *result = sbp_run_import(setup, NULL);
    const sbp_operator *op = sbp_result_operator(result);
    assert_string_equal(op->name, "paper");
    assert_int_equal(op->degrees[SBP_PART_D1], 1);
    assert_false(op->no_second_derivative);
    sbp_result_free(result);
    sbp_setup_free(setup);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(an_appendix_is_completed_and_says_how),
        cmocka_unit_test(every_spelling_gives_the_same_operator),
        cmocka_unit_test(the_upper_triangles_of_published_operators_are_enough),
        cmocka_unit_test(block_norms_blocks_pairs_and_circles_are_completed),
        cmocka_unit_test(decimals_are_rounded_unless_they_have_the_identities),
        cmocka_unit_test(free_parameters_stay_free),
        cmocka_unit_test(a_typo_survives_for_check_to_locate),
        cmocka_unit_test(what_is_not_understood_is_an_error_at_its_place),
        cmocka_unit_test(the_library_takes_a_table)};
    return RUN_TESTS(tests);
}
