#include "certify/check.h"
#include "certify/report.h"
#include "judge/problem.h"
#include "operator/gauss.h"
#include "support/operators.h"

TEST(gauss_operators_are_exact)
{
    const char *const names[] = {"lg-1", "lgl-1", "lg-7", "lgl-8", "lg-64", "lgl-64"};
    for (slong k = 0; k < SBP_COUNT(names); k++) {
        assert_string_equal(json_text_at(run_json(0, "check %s", names[k]), "verdict"),
                            "certified");
    }
    assert_int_equal(json_integer_value(json_at(run_json(0, "check lg-5"), "degrees.quadrature")),
                     11);
    assert_int_equal(json_integer_value(json_at(run_json(0, "check lgl-5"), "degrees.quadrature")),
                     9);
}

/* The nodal matrices, to 60 digits, are an oracle for those in the Legendre basis. */
TEST(the_legendre_basis_agrees_with_the_nodes)
{
    const char *const names[] = {"lg-1", "lg-2", "lg-5", "lgl-2", "lgl-3", "lgl-6"};
    for (slong k = 0; k < SBP_COUNT(names); k++) {
        sbp_operator *op = load_operator(names[k]);
        sbp_operator *table = sbp_gauss_tabulate(op, 60);
        sbp_report *modal = sbp_check(op, NULL, NULL);
        sbp_report *nodal = sbp_check(table, NULL, NULL);
        for (int id = 0; id < SBP_CHECK_COUNT; id++) {
            assert_int_equal(sbp_finding_holds(modal->findings + id),
                             sbp_finding_holds(nodal->findings + id));
            assert_int_equal(modal->findings[id].degree, nodal->findings[id].degree);
        }
        sbp_report_free(nodal);
        sbp_report_free(modal);
        sbp_operator_free(table);
        sbp_operator_free(op);
    }
}

/* The status of a check of lg-3, once an entry of H or D1 is replaced. */
static sbp_status status_after(sbp_check_id id, sbp_part part, slong row, slong column, slong value)
{
    sbp_operator *op = load_operator("lg-3");
    sbp_problem problem;
    sbp_context context;
    sbp_known_blocks blocks = {0};
    sbp_problem_init(&problem, op, NULL, 1, NULL);
    sbp_context_init(&context, &problem, 4, 4, 4, NULL);
    context.blocks = &blocks;
    context.every_lambda = false;
    sbp_matrices *m = &context.cache.m;
    fmpq_set_si(sbp_band_slot(part == SBP_PART_H ? &m->space.H : &m->D1, row, column), value, 1);
    sbp_band_mul(&m->Q, &m->space.H, &m->D1);
    sbp_band_set(&m->Db, &m->D1);
    sbp_finding finding;
    sbp_finding_init(&finding, sbp_checks + id, 4);
    sbp_prove_claim(&finding, &context);
    const sbp_status status = finding.status;
    sbp_finding_clear(&finding);
    sbp_context_clear(&context);
    sbp_problem_clear(&problem);
    sbp_operator_free(op);
    return status;
}

TEST(the_checks_can_fail_in_the_legendre_basis)
{
    const struct {
        sbp_check_id id;
        sbp_part part;
        slong row, column, value;
    } damages[] = {{SBP_CHECK_NORM_POSITIVE, SBP_PART_H, 3, 3, -1},
                   {SBP_CHECK_QUADRATURE, SBP_PART_H, 0, 2, 1},
                   {SBP_CHECK_SBP_IDENTITY, SBP_PART_D1, 0, 1, 2},
                   {SBP_CHECK_D1_ACCURACY, SBP_PART_D1, 0, 3, 2},
                   {SBP_CHECK_D2_ACCURACY, SBP_PART_D1, 1, 2, 2},
                   {SBP_CHECK_DB_ACCURACY, SBP_PART_D1, 1, 2, 2},
                   {SBP_CHECK_M_SYMMETRIC, SBP_PART_D1, 1, 2, 2},
                   {SBP_CHECK_D1_NULLSPACE, SBP_PART_D1, 1, 2, 0},
                   {SBP_CHECK_M_SEMIDEFINITE, SBP_PART_H, 1, 1, 9},
                   {SBP_CHECK_M_NULLSPACE, SBP_PART_D1, 1, 2, 0},
                   {SBP_CHECK_COMPATIBLE, SBP_PART_H, 2, 2, 9}};
    for (slong k = 0; k < SBP_COUNT(damages); k++) {
        assert_int_equal(status_after(damages[k].id, SBP_PART_D1, 3, 3, 0), SBP_STATUS_PROVED);
        assert_int_equal(status_after(damages[k].id, damages[k].part, damages[k].row,
                                      damages[k].column, damages[k].value),
                         SBP_STATUS_FAILED);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {cmocka_unit_test(gauss_operators_are_exact),
                                       cmocka_unit_test(the_legendre_basis_agrees_with_the_nodes),
                                       cmocka_unit_test(the_checks_can_fail_in_the_legendre_basis)};
    return RUN_TESTS(tests);
}
