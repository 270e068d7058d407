#include "certify/checks.h"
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

typedef enum { INTACT, MOVED_NODES, LOST_NODE, ENTRY_OF_H, ENTRY_OF_M, ENTRY_OF_D1 } damage_kind;

typedef struct {
    damage_kind kind;
    sbp_check_id check;
    slong row, column, value;
} damage;

/* The status of the damage's check for lg-3, after damage of the given kind. */
static sbp_status status_after(const damage *d, damage_kind kind)
{
    sbp_operator *op = load_operator("lg-3");
    sbp_finding findings[SBP_CHECK_COUNT];
    sbp_modal modal;
    sbp_modal_init(&modal, op);
    if (kind == MOVED_NODES) {
        fmpq_poly_set_coeff_si(modal.omega, 0, d->value);
    } else if (kind == LOST_NODE) {
        fmpq_poly_legendre_p(modal.omega, 3);
    } else if (kind != INTACT) {
        sbp_band *const matrices[] = {[ENTRY_OF_H] = &modal.element.H,
                                      [ENTRY_OF_M] = &modal.element.M,
                                      [ENTRY_OF_D1] = &modal.D1};
        fmpq_set_si(sbp_band_slot(matrices[kind], d->row, d->column), d->value, 1);
    }
    for (int id = 0; id < SBP_CHECK_COUNT; id++) {
        sbp_finding_init(findings + id, (sbp_check_id)id, op->size);
    }
    sbp_check_modal(findings, &modal);
    const sbp_status status = findings[d->check].status;
    for (int id = 0; id < SBP_CHECK_COUNT; id++) {
        sbp_finding_clear(findings + id);
    }
    sbp_modal_clear(&modal);
    sbp_operator_free(op);
    return status;
}

/* No input makes a Gauss operator wrong, so the test damages its parts. */
TEST(each_gauss_check_can_fail)
{
    const damage damages[] = {{MOVED_NODES, SBP_CHECK_QUADRATURE, 0, 0, 1},
                              {LOST_NODE, SBP_CHECK_EXTRAPOLATION, 0, 0, 0},
                              {LOST_NODE, SBP_CHECK_D1_ACCURACY, 0, 0, 0},
                              {LOST_NODE, SBP_CHECK_D2_ACCURACY, 0, 0, 0},
                              {LOST_NODE, SBP_CHECK_DB_ACCURACY, 0, 0, 0},
                              {ENTRY_OF_H, SBP_CHECK_NORM_POSITIVE, 3, 3, -1},
                              {ENTRY_OF_D1, SBP_CHECK_SBP_IDENTITY, 0, 1, 2},
                              {ENTRY_OF_D1, SBP_CHECK_D2_NULLSPACE, 1, 2, 0},
                              {ENTRY_OF_M, SBP_CHECK_M_SYMMETRIC, 1, 2, 1},
                              {ENTRY_OF_M, SBP_CHECK_M_SEMIDEFINITE, 2, 2, -1},
                              {ENTRY_OF_M, SBP_CHECK_COMPATIBLE, 2, 2, 1},
                              {ENTRY_OF_M, SBP_CHECK_M_NULLSPACE, 2, 2, 0},
                              {ENTRY_OF_M, SBP_CHECK_D1_NULLSPACE, 2, 2, 0}};
    for (const damage *d = damages; d < damages + SBP_COUNT(damages); d++) {
        assert_int_equal(status_after(d, INTACT), SBP_STATUS_PROVED);
        assert_int_equal(status_after(d, d->kind), SBP_STATUS_FAILED);
    }
}

TEST(db_is_never_called_invertible)
{
    const damage d = {ENTRY_OF_M, SBP_CHECK_DB_INVERTIBLE, 2, 2, 0};
    assert_int_equal(status_after(&d, INTACT), SBP_STATUS_FAILED);
    assert_int_equal(status_after(&d, d.kind), SBP_STATUS_UNDECIDED);
}

int main(void)
{
    const struct CMUnitTest tests[] = {cmocka_unit_test(gauss_operators_are_exact),
                                       cmocka_unit_test(each_gauss_check_can_fail),
                                       cmocka_unit_test(db_is_never_called_invertible)};
    return RUN_TESTS(tests);
}
