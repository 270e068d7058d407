/* Reading mesh files: their dialects, their faults, and the operators that they name. */
#include "support/operators.h"
#include "support/results.h"

#define LAYERS "docs/examples/layers.csv"

TEST(every_dialect_gives_the_same_faces)
{
    const char *const files[] = {
        "operator,nodes,width,lambda\nmn2004-2,6,0.5,1\nlg-2,3,1.25,2.5\n",
        "\xEF\xBB\xBFMy mesh\r\n\r\nWidth;LAMBDA;Operator;Nodes;\r\n0,5;;mn2004-2;6\r\n;;;\r\n"
        "1,25;2,5;lg-2;3;\r\n",
        "\toperator\tnodes\twidth\tλ\tnote\n0\tmn2004-2\t6.0\t5e-1\t1\tsteel\n1\tlg-2\t\t5/"
        "4\t2.5\n",
        "operator,nodes,width (m),λ[W/(m K)]\nmn2004-2,6,0.5,1\nlg-2,3,1.25,2.5\n",
        "operator nodes width (m) lambda [W / K]\nmn2004-2 6 0.5 1\nlg-2 3 1.25 np.float64(2.5)\n",
        "OPERATOR;NODES;WİDTH（m）;LAMBDA\nmn2004-2;6;0,5;1\nlg-2;3;1,25;2,5\n",
        "# by hand\noperator  nodes width lambda\n  mn2004-2 6   .5  # no λ\nlg-2 3 1.25 2.5",
        "| operator | nodes | width | lambda |\n|---|---|--:|---|\n| mn2004-2 | 6 | 0.5 | 1 |\n"
        "| lg-2 | 3 | 1.25 | 2.5 |\n",
        "\"operator\", \"nodes\",\"width\",\"lambda\"\n\"mn2004-2\",6,\"0,5\",1\n"
        "\"lg-2\",3,\"1,250\",\"2,5\"\n"};
    for (slong k = 0; k < SBP_COUNT(files); k++) {
        json_t *found =
            ask(sbp_run_penalties, NULL, setup_from("mesh=%s", scratch_file("m.csv", files[k])));
        assert_string_equal(json_text_at(found, "faces.0.TD"), "50");
        assert_string_equal(json_text_at(found, "faces.2.TD"), "36");
        assert_string_equal(json_text_at(found, "faces.2.x"), "7/4");
        json_decref(found);
    }
}

TEST(a_bad_row_gets_its_line_and_cause)
{
#define HEADER "operator,nodes,width,lambda\nmn2004-2,6,1,1\n"
    const char *const rows[][2] = {
        {"mn2004-2,6,1,1\n", "m.csv:1: expected a header"},
        {"operator,nodes,width\n", "no elements"},
        {"operator,nodes,width,lamda\nmn2004-2,6,1,2\n", "m.csv:1:22: unknown column"},
        {"operator,nodes,width,Width\n", "a second column width"},
        {"operator,nodes,width (m),width (mm)\n", "a second column width"},
        {"operator,nodes\nmn2004-2,6\n", "no column width"},
        {HEADER "mn2004-44,9,1,1\n", "m.csv:3:1: mn2004-44: no such file or catalogue operator"},
        {HEADER "-,9,1,1\n", "m.csv:3:1: "},
        {HEADER ",9,1,1\n", "m.csv:3:1: the row has no operator"},
        {HEADER "mn2004-4,7,1,1\n", "m.csv:3:1: nodes 7: the smallest size"},
        {HEADER "mn2004-4,9.5,1,1\n", "m.csv:3:10: nodes"},
        {HEADER "mn2004-4,9+,1,1\n", "needs one number of nodes"},
        {HEADER "mn2004-4,,1,1\n", "needs one number of nodes"},
        {HEADER "mn2004-4,9,0,1\n", "m.csv:3:1: width 0: a width must be positive"},
        {HEADER "mn2004-4,9,wide,1\n", "m.csv:3:12: the width is not a number"},
        {HEADER "mn2004-4,9\n", "the row has no width"},
        {HEADER "mn2004-4,9,1,-2\n", "m.csv:3:14: lambda -2: λ must be positive"},
        {HEADER "mn2004-4,9,1,absent.txt\n", "absent.txt: no such file"},
        {HEADER "mn2004-4,9,0,5,1\n", "m.csv:3:16: the row has more cells"},
        {HEADER "mn2004-4,9,1,\"1,000\"\n", "decimals or thousands"},
        {HEADER "mn2004-4,9,0.5,\"0,5\"\n", "both points and commas"},
        {HEADER "m2012-2,4,1,three.lambda\n", "the file has 3 values, but there are 4 nodes"},
        {HEADER "mn2004-2,3,1,three.lambda\n", "no variable-coefficient form"}};
    scratch_file("three.lambda", "1 2 3");
    for (slong k = 0; k < SBP_COUNT(rows); k++) {
        assert_refused(rows[k][1], sbp_run_penalties, NULL,
                       setup_from("mesh=%s", scratch_file("m.csv", rows[k][0])));
    }
    assert_refused("does not go with a mesh", sbp_run_stability, NULL,
                   setup_from("mesh=" LAYERS " nodes=9"));
    assert_refused("takes the place", sbp_run_penalties, "lg-2", setup_from("mesh=" LAYERS));
    assert_refused("element 2 has λ only at its nodes", sbp_run_converge, NULL,
                   setup_from("mesh=%s", scratch_file("m.csv", HEADER "m2012-2,,1,three.lambda")));
}

TEST(a_parameter_is_set_where_an_operator_has_it)
{
    const char *path = scratch_file("free.csv", "operator,nodes,width\nfree.sbp,20,19\nlg-2,3,1\n");
    scratch_file("free.sbp", run("cat " CASES "free-parameter.sbp").out);
    json_t *mesh = ask(sbp_run_penalties, NULL, setup_from("mesh=%s set=alpha=485", path));
    json_t *alone =
        ask(sbp_run_penalties, CASES "free-parameter.sbp", setup_from("nodes=20 set=alpha=485"));
    json_t *unset = ask(sbp_run_penalties, NULL, setup_from("mesh=%s", path));
    assert_string_equal(json_text_at(mesh, "faces.0.TD"), json_text_at(alone, "TD"));
    assert_string_not_equal(json_text_at(unset, "faces.0.TD"), json_text_at(alone, "TD"));
    json_decref(unset);
    json_decref(alone);
    json_decref(mesh);
    assert_refused("has parameters", sbp_run_penalties, NULL,
                   setup_from("mesh=" LAYERS " set=a=1"));
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_dialect_gives_the_same_faces),
        cmocka_unit_test(a_bad_row_gets_its_line_and_cause),
        cmocka_unit_test(a_parameter_is_set_where_an_operator_has_it)};
    return RUN_TESTS(tests);
}
