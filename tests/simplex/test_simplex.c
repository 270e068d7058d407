/* The command `simplex`: its verdicts on published rules and operators, on faults, and on bad
 * input.
 */
#include "support/testing.h"

#include <math.h>
#include <stdlib.h>

#define DATA "tests/simplex/"
#define RULE(name) "simplex --rule " DATA "rules/" name ".csv"

static long number_at(const json_t *root, const char *path)
{
    return (long)json_integer_value(json_at(root, path));
}

static const json_t *check_of(const json_t *root, const char *id)
{
    const json_t *checks = json_at(root, "checks");
    size_t k = 0;
    while (strcmp(json_text_at(json_array_get(checks, k), "id"), id) != 0) {
        assert_true(++k < json_array_size(checks));
    }
    return json_array_get(checks, k);
}

static void assert_status(const json_t *root, const char *id, const char *status)
{
    assert_string_equal(json_text_at(check_of(root, id), "status"), status);
}

static const json_t *judge_rule(int status, const char *table, const char *options)
{
    return run_json(status, "simplex --rule %s %s", scratch_file("rule.csv", table), options);
}

/* A published rule, through a program of awk that sees its columns. */
static const json_t *judge_changed(int status, const char *name, const char *program,
                                   const char *options)
{
    const char *path = scratch_path("changed.csv");
    assert_int_equal(run("awk -F, -v OFS=, -v OFMT=%%.17g -v CONVFMT=%%.17g '%s' " DATA
                         "rules/%s.csv > %s",
                         program, name, path)
                         .status,
                     0);
    return run_json(status, "simplex --rule %s %s", path, options);
}

/* A copy of an operator, in which a program of awk has changed some files. */
static const json_t *judge_operator(int status, const char *name, const char *files,
                                    const char *program)
{
    const char *folder = scratch_path("operator");
    assert_int_equal(run("rm -rf %s && cp -r " DATA
                         "%s %s && cd %s && for f in %s; do awk -F, -v OFS=, -v "
                         "OFMT=%%.17g -v CONVFMT=%%.17g '%s' $f.csv > new && mv new $f.csv; done",
                         folder, name, folder, folder, files, program)
                         .status,
                     0);
    return run_json(status, "simplex --from %s", folder);
}

static void assert_suspect(const json_t *root, size_t count, const char *section, long row,
                           long column)
{
    assert_int_equal(json_array_size(json_at(root, "suspects")), count);
    assert_string_equal(json_text_at(root, "suspects.0.section"), section);
    assert_int_equal(number_at(root, "suspects.0.row"), row);
    assert_int_equal(number_at(root, "suspects.0.column"), column);
}

TEST(every_published_rule_is_proved_near_where_mpmath_finds_it)
{
    char *table = sbp_copy_string(run("sed 1d " DATA "rules.csv").out);
    int count = 0;
    for (char *line = table; *line != '\0'; line = strchr(line, '\n') + 1, count++) {
        char *rest = strchr(line, ',');
        const int length = (int)(rest - line);
        const long quadrature = strtol(rest + 1, &rest, 10);
        const long facet = strtol(rest + 1, &rest, 10);
        const double distance = rest[1] == '\n' ? 1e-15 : strtod(rest + 1, NULL);
        const json_t *found = run_json(0, RULE("%.*s"), length, line);
        assert_true(number_at(found, "degrees.quadrature") >= quadrature);
        assert_true(number_at(found, "degrees.facet") >= facet);
        assert_int_equal(number_at(found, "degrees.d1"), facet / 2);
        assert_string_equal(json_text_at(found, "family"), "diagonal-e");
        assert_string_equal(json_text_at(found, "symmetry"), "full");
        assert_in_range(100 * json_real_at(found, "distance") / distance, 50, 5000);
    }
    assert_int_equal(count, 48);
    flint_free(table);
}

TEST(operators_have_their_degrees_and_trace_constants)
{
    static const struct {
        const char *name, *verdict, *family;
        long quadrature, facet, d1;
        double trace;
    } table[] = {{"tet-diage-1-exact", "certified", "diagonal-e", 2, 2, 1, 3.333333333333},
                 {"tet-diage-2", "approximate", "diagonal-e", 4, 4, 2, 15.80483562263},
                 {"tri-diage-1-exact", "certified", "diagonal-e", 3, 3, 1, 5},
                 {"tri-diage-2", "approximate", "diagonal-e", 4, 5, 2, 7.76673444436},
                 {"tri-diage-4", "approximate", "diagonal-e", 8, 9, 4, 19.91039639883},
                 {"tri-omega-2", "approximate", "omega", 4, 5, 2, 6}};
    for (slong k = 0; k < SBP_COUNT(table); k++) {
        const json_t *found = run_json(0, "simplex --from " DATA "%s", table[k].name);
        assert_string_equal(json_text_at(found, "verdict"), table[k].verdict);
        assert_string_equal(json_text_at(found, "family"), table[k].family);
        assert_int_equal(number_at(found, "degrees.quadrature"), table[k].quadrature);
        assert_int_equal(number_at(found, "degrees.facet"), table[k].facet);
        assert_int_equal(number_at(found, "degrees.d1"), table[k].d1);
        assert_near(json_real_at(found, "trace"), table[k].trace, 1e-12);
        const double distance = json_real_at(found, "distance");
        assert_true(*table[k].verdict == 'c' ? distance == 0 : distance > 0 && distance < 1e-14);
    }
}

TEST(doubles_of_fractions_are_certified_and_nothing_else_is)
{
    const json_t *found = run_json(0, RULE("tet-q2-n7") " --tolerance 0");
    assert_string_equal(json_text_at(found, "verdict"), "certified");
    assert_string_equal(json_text_at(found, "rule.6.3"), "8/15");
    assert_string_equal(json_text_at(found, "trace"), "10/3");
    assert_status(run_json(1, RULE("hicken-2") " --tolerance 0"), "quadrature", "failed");
    found = judge_changed(0, "hicken-1", "{printf \"%.7f,%.7f,%.7f\\n\", $1, $2, $3}", "");
    assert_string_equal(json_text_at(found, "verdict"), "approximate");
    assert_in_range(1e8 * json_real_at(found, "distance"), 10, 20);
}

/* A node of this rule has the barycentric coordinate (7 - √13)/18. */
TEST(a_rule_with_an_equation_too_many_is_proved_in_its_number_field)
{
    const json_t *found = run_json(0, RULE("tet-q4-n23") " --digits 30");
    assert_string_equal(json_text_at(found, "rule.10.0"), "-0.622839030607109921457691251941");
    assert_string_equal(json_text_at(found, "notes"), "");
}

TEST(more_digits_are_those_of_the_same_rule)
{
    char *few = sbp_copy_string(
        json_text_at(run_json(0, RULE("tri-lgl-q9-n33") " --digits 100"), "rule.32.2"));
    const char *many =
        json_text_at(run_json(0, RULE("tri-lgl-q9-n33") " --digits 1000"), "rule.32.2");
    assert_true(strlen(many) > 990);
    assert_memory_equal(few, many, 95);
    flint_free(few);
}

TEST(without_an_exact_rule_only_residuals_are_claimed)
{
    /* At this tolerance it seems to have the degree 3, which no rule of its shape has. */
    const char *const rule = "0,0,1/24\n1,0,1/24\n0,1,1/24\n1/3,1/3,3/8\n";
    const json_t *found = judge_rule(0, rule, "--tolerance 0.05");
    assert_string_equal(json_text_at(found, "verdict"), "approximate");
    assert_true(json_is_null(json_at(found, "distance")) && json_is_null(json_at(found, "rule")));
    assert_contains(
        run(SBPCERT " simplex --rule %s --tolerance 0.05", scratch_path("rule.csv")).out,
        "only residuals were checked");
    found = judge_rule(0, rule, "--tolerance 0.05 --degree 1 --family omega");
    assert_int_equal(number_at(found, "degrees.quadrature"), 1);
    assert_contains(json_text_at(found, "notes"), "the residuals alone suggest 3");
}

TEST(spurious_modes_are_measured_and_remarked_on)
{
    const json_t *found = run_json(0, RULE("kubatko-legendre-3"));
    assert_near(json_real_at(found, "neumann_second"), 0.06238, 1e-4);
    assert_contains(json_text_at(found, "notes"), "spurious mode");
    assert_near(json_real_at(run_json(0, RULE("tri-lg-q10-n39")), "neumann_second"), 7.239e-6,
                1e-4);
    found = run_json(0, RULE("kubatko-lobatto-6"));
    assert_near(json_real_at(found, "neumann_second"), M_PI * M_PI, 1e-6);
    assert_string_equal(json_text_at(found, "notes"), "");
}

/* On many nodes, the least Omega operator of a low degree has null vectors. */
TEST(a_null_vector_refutes_an_operator_but_not_a_plain_rule)
{
    const char *folder = scratch_path("null");
    const json_t *found =
        run_json(0, RULE("tri-lgl-q8-n27") " --family omega --degree 1 --output-dir %s", folder);
    assert_status(found, "d1-nullspace", "failed");
    assert_true(json_is_false(json_at(check_of(found, "d1-nullspace"), "required")));
    found = run_json(1, "simplex --from %s", folder);
    assert_contains(json_text_at(check_of(found, "d1-nullspace"), "detail"), "to the rounding");
    assert_status(found, "d1-accuracy", "approximate");

    /* Two halves of the centre have the same rows, so that their difference has no gradient. */
    found = judge_rule(1,
                       "0,0,1/40\n1,0,1/40\n0,1,1/40\n1/2,0,1/15\n0,1/2,1/15\n1/2,1/2,1/15\n"
                       "1/3,1/3,9/80\n1/3,1/3,9/80\n",
                       "");
    assert_contains(json_text_at(check_of(found, "d1-nullspace"), "detail"), "1, -1)");
    assert_contains(json_text_at(found, "notes"), "the nodes 7 and 8 coincide");
}

TEST(each_family_is_built_and_read_back)
{
    static const char *const families[] = {"diagonal-e", "gamma", "omega"};
    const char *folder = scratch_path("built");
    for (slong k = 0; k < 2 * SBP_COUNT(families) - 1; k++) {
        const json_t *found =
            run_json(0, RULE("%s") " --family %s --digits 40 --output-dir %s",
                     k % 2 ? "tet-q5-n44" : "tri-lgl-q5-n15", families[k / 2], folder);
        const double trace = json_real_at(found, "trace");
        found = run_json(0, "simplex --from %s --degree 3", folder);
        assert_string_equal(json_text_at(found, "family"), families[k / 2]);
        assert_near(json_real_at(found, "trace"), trace, 1e-14);
        assert_true(json_real_at(found, "distance") < 1e-35);
        run("rm -r %s", folder);
    }
    run_json(0, RULE("tri-lgl-q2-n7") " --output-dir %s", folder);
    assert_string_equal(json_text_at(run_json(0, "simplex --from %s", folder), "distance"), "0");
}

TEST(a_claimed_degree_is_tested)
{
    assert_status(run_json(1, RULE("hicken-2") " --degree 3"), "quadrature", "failed");
    assert_string_equal(json_text_at(run_json(0, RULE("hicken-1") " --degree 2"), "family"),
                        "gamma");
    assert_status(run_json(3, RULE("hicken-1") " --degree 2 --family diagonal-e"),
                  "facet-quadrature", "undecided");
    assert_status(judge_rule(1, "1/3,1/3,1/2\n", "--degree 1"), "d1-accuracy", "failed");
    assert_status(judge_rule(0, "1/3,1/3,1/2\n", ""), "d1-accuracy", "skipped");
    const json_t *found = run_json(1, "simplex --from " DATA "tri-diage-1-exact --degree 2");
    assert_status(found, "facet-quadrature", "failed");
    assert_status(found, "d1-accuracy", "failed");
}

TEST(the_order_the_units_and_the_element_do_not_matter)
{
    const char *const changes[] = {
        "{row[NR] = $0} END {for (k = 0; k < NR; k++) print row[k * 10 % NR + 1]}",
        "{print ($1 + 1) / 2, ($2 + 1) / 2, $3 / 4}",
        "{print $1, $2, $3 / 2}",
        "{print -($1 + $2) / 2, ($1 + 1) / 2, ($2 + 1) / 2, $3}",
        "{printf \"%.7g,%.7g,%.7g\\n\", $1, $2, $3}",
        "NR == 1 {print \"x,y,w\"} 1",
        "{a = a $1 FS; b = b $2 FS; c = c $3 FS} END {print a RS b RS c}",
        "{print 3 + 2 * $1 + $2 / 2, 1 - $1 / 4 + $2, $3 * 2.125}"};
    sbp_buffer vertices = {0};
    sbp_buffer_printf(&vertices, "--vertices %s",
                      scratch_file("v.csv", "0.5,0.25\n4.5,-0.25\n1.5,2.25\n"));
    for (slong k = 0; k < SBP_COUNT(changes); k++) {
        const json_t *found = judge_changed(0, "tri-lgl-q8-n27", changes[k],
                                            k + 1 == SBP_COUNT(changes) ? vertices.data : "");
        assert_int_equal(number_at(found, "degrees.quadrature"), 8);
        assert_near(json_real_at(found, "neumann_second"), 5.10631381672, 1e-10);
        assert_near(json_real_at(found, "trace"), 19.91039639883, 1e-12);
    }
    sbp_buffer_clear(&vertices);
    judge_operator(0, "tri-omega-2", "xf B R",
                   "{r[NR] = $0} END {for (k = 0; k < 9; k++) print r[(k + 3) % 9 + 1]}");
    judge_operator(0, "tri-omega-2", "B", "{print $1 * (NR <= 3 ? sqrt(2) : 1)}");
    judge_operator(0, "tri-omega-2", "x xf", "{print 1 - $1 - $2, $1, $2}");
}

/* The product of two Gauss rules of three nodes, on a square that is collapsed. */
TEST(rules_with_little_or_no_symmetry_are_proved)
{
    const char *const collapsed =
        "BEGIN {split(\"-1 0 1\", s, \" \"); split(\"5 8 5\", w, \" \"); for (i = 1; i <= 3; i++) "
        "for (j = 1; j <= 3; j++) {x = (1 + s[i] * sqrt(0.6)) / 2; "
        "print x, (1 - x) * (1 + s[j] * sqrt(0.6)) / 2, w[i] * w[j] * (1 - x) / 324}}";
    const json_t *found = judge_changed(0, "hicken-1", collapsed, "");
    assert_string_equal(json_text_at(found, "symmetry"), "partial");
    assert_int_equal(number_at(found, "degrees.quadrature"), 4);
    assert_true(json_real_at(found, "distance") < 1e-15);
    found = judge_rule(0,
                       "0.1,0.1,0.1414213562373095\n0.7,0.1,0.1732050807568877\n"
                       "0.1687456075499565,0.7293597899017273,0.1853735630058028\n",
                       "");
    assert_string_equal(json_text_at(found, "symmetry"), "none");
    assert_string_equal(json_text_at(found, "verdict"), "approximate");
    assert_true(json_real_at(found, "distance") < 1e-15);
}

TEST(a_node_outside_is_a_remark_and_a_negative_weight_is_a_fault)
{
    const json_t *found = judge_rule(
        0, "4/3,-1/6,-1/6,1/9\n-1/6,4/3,-1/6,1/9\n-1/6,-1/6,4/3,1/9\n1/3,1/3,1/3,2/3\n", "");
    assert_contains(json_text_at(found, "notes"), "node 1 and 2 more lie outside");
    found = judge_rule(1, "1/5,1/5,25/96\n1/3,1/3,-9/32\n3/5,1/5,25/96\n1/5,3/5,25/96\n", "");
    assert_string_equal(json_text_at(check_of(found, "norm-positive"), "detail"),
                        "node 2 has the weight -9/32");
    assert_status(found, "quadrature", "proved");
    assert_int_equal(number_at(found, "degrees.quadrature"), 3);
}

TEST(a_wrong_node_weight_or_orbit_is_named)
{
    const json_t *found = judge_changed(1, "tri-lgl-q8-n27", "NR == 14 {$3 += 1e-8} 1", "");
    assert_suspect(found, 1, "rule", 14, 3);
    assert_near(json_real_at(found, "suspects.0.expected"),
                json_real_at(found, "suspects.0.found") - 1e-8, 1e-10);
    assert_suspect(judge_changed(1, "tet-q5-n44", "NR == 40 {$2 -= 0.1} 1", ""), 1, "rule", 40, 2);
    found = judge_changed(1, "tri-lgl-q8-n27", "NR >= 16 && NR <= 21 {$3 *= 1.001} 1", "");
    assert_suspect(found, 6, "rule", 16, 3);
    assert_contains(json_text_at(found, "notes"), "the rule has the degree 8");
    found = judge_changed(1, "tri-lgl-q8-n27", "{$3 *= 1 + 1e-9 * NR} 1", "");
    assert_contains(json_text_at(found, "notes"), "tolerance");
    judge_changed(0, "tri-lgl-q8-n27", "{$3 *= 1 + 1e-9 * NR} 1", "--tolerance 1e-7");
    judge_changed(0, "tri-lgl-q8-n27", "{$3 *= 1 + 1e-9 * NR} 1", "--rounding %.7f");
}

TEST(a_wrong_entry_of_an_operator_is_named)
{
    static const struct {
        const char *file, *check;
        long column;
    } faults[] = {{"Qx", "sbp-identity", 3},     {"Qy", "d1-accuracy", 5},
                  {"R", "extrapolation", 4},     {"B", "facet-quadrature", 1},
                  {"xf", "facet-quadrature", 2}, {"x", "quadrature", 1},
                  {"H", "quadrature", 1}};
    static const char *const names[] = {"tri-omega-2", "tri-diage-4", "tet-diage-2"};
    for (slong k = 0; k < SBP_COUNT(faults) * SBP_COUNT(names); k++) {
        const slong f = k / SBP_COUNT(names);
        sbp_buffer program = {0};
        sbp_buffer_printf(&program, "NR == 5 {$%ld += 1e-5} 1", faults[f].column);
        const json_t *found =
            judge_operator(1, names[k % SBP_COUNT(names)], faults[f].file, program.data);
        assert_status(found, faults[f].check, "failed");
        assert_suspect(found, 1, faults[f].file, 5, faults[f].column);
        assert_true(json_is_null(json_at(found, "trace")));
        sbp_buffer_clear(&program);
    }
    const json_t *found =
        judge_operator(1, "tri-diage-1-exact", "Qx", "NR == 2 {$5 = 1} NR == 5 {$2 = -1} 1");
    assert_status(found, "sbp-identity", "proved");
    assert_suspect(found, 2, "Qx", 2, 5);
    assert_string_equal(json_text_at(found, "suspects.0.expected"), "7/225");
    found = judge_operator(1, "tri-omega-2", "B", "NR == 5 {$1 = -$1} 1");
    assert_contains(json_text_at(check_of(found, "facet-quadrature"), "detail"), "row 5 (facet 2)");
}

TEST(whole_coordinates_are_neither_labels_nor_decimals)
{
    const char *const rules[] = {"1,0,0,1/3\n0,1,0,1/3\n0,0,1,1/3\n",
                                 "1,0,0,0,1/4\n0,1,0,0,1/4\n0,0,1,0,1/4\n0,0,0,1,1/4\n"};
    const char *const vertices[] = {"0,0\n1,0\n2,3\n", "1,2,3\n2,2,3\n1,3,3\n1,2,5\n"};
    for (slong k = 0; k < SBP_COUNT(rules); k++) {
        scratch_file("v.csv", vertices[k]);
        const json_t *found = run_json(0, "simplex --rule %s --vertices %s",
                                       scratch_file("rule.csv", rules[k]), scratch_path("v.csv"));
        assert_string_equal(json_text_at(found, "facets.2.measure"), "1");
    }
    const json_t *found = judge_changed(0, "hicken-2", "NR == 1 {print 0, 1, 2} 1", "");
    assert_int_equal(number_at(found, "nodes"), 12);
}

TEST(bad_input_is_refused_with_its_cause)
{
#define OMEGA "simplex --from " DATA "tri-omega-2 "
    assert_rejected("give nodes and weights", "simplex");
    assert_rejected("3 to 5 numbers, not 2", "simplex --rule " DATA "tri-omega-2/x.csv");
    assert_rejected("not both", OMEGA "--rule " DATA "rules/hicken-1.csv");
    assert_rejected("is missing", "simplex --x %s --H %s --Qx %s", DATA "tri-omega-2/x.csv",
                    DATA "tri-omega-2/H.csv", DATA "tri-omega-2/Qx.csv");
    assert_rejected("6 nodes, but", OMEGA "--H " DATA "tri-diage-2/H.csv");
    assert_rejected("Qy is 12 by 12, but the nodes ask for 6 by 6",
                    OMEGA "--Qy " DATA "tri-diage-2/Qy.csv");
    assert_rejected("R is 12 by 12", OMEGA "--R " DATA "tri-diage-2/R.csv");
    assert_rejected("must be diagonal", OMEGA "--H " DATA "tri-omega-2/Qx.csv");
    assert_rejected("do not fit a tetrahedron", OMEGA "--Qz " DATA "tri-omega-2/Qx.csv");
    assert_rejected("this is an operator", OMEGA "--family gamma");
    assert_rejected("the limit is 32", OMEGA "--degree 33");
    assert_rejected("on a line", OMEGA "--vertices %s", scratch_file("v.csv", "0,0\n1,2\n2,4\n"));
    assert_rejected("degenerate", OMEGA "--vertices %s",
                    scratch_file("v.csv", "0,0\n1,0.3333333333333333\n3,1\n"));
    assert_rejected("3 by 2 or 4 by 3", OMEGA "--vertices %s", scratch_file("v.csv", "0,0\n1,0\n"));
    run("yes 1/3,1/3,1 | head -n 513 > %s", scratch_path("many.csv"));
    assert_rejected("513 nodes, and the limit is 512", "simplex --rule %s",
                    scratch_path("many.csv"));
    assert_rejected("rule.csv:2", "simplex --rule %s", scratch_file("rule.csv", "0,0,1\n1,q,1\n"));
}

TEST(junit_and_the_plot_hold_the_findings_and_keep_text_as_text)
{
    const char *path = scratch_file("a<b&.csv", "0,0,1/6\n1,0,1/6\n0,1,1/5\n");
    outcome result = run(SBPCERT " simplex --rule '%s' --format junit --plot %s", path,
                         scratch_path("nodes.svg"));
    assert_int_equal(result.status, 1);
    assert_contains(result.out,
                    "a&lt;b&amp;.csv\" tests=\"7\" failures=\"1\" errors=\"0\" skipped=\"5\"");
    assert_contains(result.out, "suspect: rule, row 3, column 3 is 1/5, and should be 1/6");
    result = run("cat %s", scratch_path("nodes.svg"));
    assert_contains(result.out, "a&lt;b&amp;.csv");
    assert_contains(result.out, "r=\"48.45\"");
    assert_contains(result.out, "r=\"53.07\"");
    assert_contains(run(SBPCERT " simplex --format junit").out, "errors=\"1\"");
    result = run(SBPCERT " " RULE("tet-q1-n6") " --plot %s", scratch_path("none.svg"));
    assert_int_equal(result.status, 2);
    assert_contains(result.err, "tetrahedron");
}

TEST(no_output_replaces_an_input)
{
    const char *folder = scratch_path("own");
    run("cp -r " DATA "tri-omega-2 %s", folder);
    assert_int_equal(run(SBPCERT " simplex --from %s --output-dir %s", folder, folder).status, 2);
    assert_int_equal(run("diff -r " DATA "tri-omega-2 %s", folder).status, 0);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_published_rule_is_proved_near_where_mpmath_finds_it),
        cmocka_unit_test(operators_have_their_degrees_and_trace_constants),
        cmocka_unit_test(doubles_of_fractions_are_certified_and_nothing_else_is),
        cmocka_unit_test(a_rule_with_an_equation_too_many_is_proved_in_its_number_field),
        cmocka_unit_test(more_digits_are_those_of_the_same_rule),
        cmocka_unit_test(without_an_exact_rule_only_residuals_are_claimed),
        cmocka_unit_test(spurious_modes_are_measured_and_remarked_on),
        cmocka_unit_test(a_null_vector_refutes_an_operator_but_not_a_plain_rule),
        cmocka_unit_test(each_family_is_built_and_read_back),
        cmocka_unit_test(a_claimed_degree_is_tested),
        cmocka_unit_test(the_order_the_units_and_the_element_do_not_matter),
        cmocka_unit_test(rules_with_little_or_no_symmetry_are_proved),
        cmocka_unit_test(a_node_outside_is_a_remark_and_a_negative_weight_is_a_fault),
        cmocka_unit_test(a_wrong_node_weight_or_orbit_is_named),
        cmocka_unit_test(a_wrong_entry_of_an_operator_is_named),
        cmocka_unit_test(whole_coordinates_are_neither_labels_nor_decimals),
        cmocka_unit_test(bad_input_is_refused_with_its_cause),
        cmocka_unit_test(junit_and_the_plot_hold_the_findings_and_keep_text_as_text),
        cmocka_unit_test(no_output_replaces_an_input)};
    return RUN_TESTS(tests);
}
