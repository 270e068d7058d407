/* The checks of a Gauss operator, exactly, on the polynomials that its nodal vectors interpolate.
 * A polynomial of higher degree stands for its remainder modulo the node polynomial ω. */
#include "certify/checks.h"
#include "operator/gauss.h"

static void require(sbp_finding *finding, bool holds, const char *otherwise)
{
    if (!holds) {
        sbp_finding_set(finding, SBP_STATUS_FAILED, "%s", otherwise);
    }
}

static slong quadrature_degree(const fmpq_poly_t omega)
{
    fmpq_poly_t power;
    fmpq_t value;
    fmpq_poly_init(power);
    fmpq_init(value);
    fmpq_poly_one(power);
    slong k = 0;
    for (;; k++) {
        const fmpq integral = {k % 2 == 0 ? 2 : 0, k % 2 == 0 ? k + 1 : 1};
        sbp_gauss_quadrature(value, power, omega);
        if (!fmpq_equal(value, &integral)) {
            break;
        }
        fmpq_poly_shift_left(power, power, 1);
        fmpq_poly_rem(power, power, omega);
    }
    fmpq_clear(value);
    fmpq_poly_clear(power);
    return k - 1;
}

static bool vanishes_at_ends(const fmpq_poly_t f)
{
    fmpq *values = _fmpq_vec_init(2);
    fmpq_poly_evaluate_fmpq(values, f, sbp_minus_one);
    fmpq_poly_evaluate_fmpq(values + 1, f, sbp_one);
    const bool vanishes = fmpq_is_zero(values) && fmpq_is_zero(values + 1);
    _fmpq_vec_clear(values, 2);
    return vanishes;
}

/* The greatest degree k on which differentiating the interpolant `order` times is exact: at the
 * nodes, or at both ends. */
static slong measured_degree(const fmpq_poly_t omega, int order, bool at_ends)
{
    const slong enough = 2 * fmpq_poly_length(omega);
    fmpq_poly_t error;
    fmpq_poly_t interpolant;
    fmpq_poly_init(error);
    fmpq_poly_init(interpolant);
    slong k = 0;
    for (; k < enough; k++) {
        fmpq_poly_zero(error);
        fmpq_poly_set_coeff_si(error, k, 1);
        fmpq_poly_rem(interpolant, error, omega);
        fmpq_poly_sub(error, error, interpolant);
        for (int j = 0; j < order; j++) {
            fmpq_poly_derivative(error, error);
        }
        fmpq_poly_rem(interpolant, error, omega);
        if (at_ends ? !vanishes_at_ends(error) : !fmpq_poly_is_zero(interpolant)) {
            break;
        }
    }
    fmpq_poly_clear(interpolant);
    fmpq_poly_clear(error);
    return k < enough ? k - 1 : WORD_MAX;
}

static void measure(sbp_finding *finding, slong degree, slong claimed)
{
    finding->degree = degree;
    finding->claimed = claimed;
    require(finding, degree >= claimed, "the measured degree is too low");
}

/* Whether `a` is zero in its first `skipped` rows, and definite on the other unknowns. */
static bool is_definite_after(const sbp_band *a, slong skipped)
{
    sbp_band rest = {0};
    sbp_decision decision;
    sbp_band_window(&rest, a, FLINT_MIN(skipped, a->size), a->size);
    sbp_decide(&decision, &rest, &(const sbp_question){.want = SBP_WANT_DEFINITE});
    bool definite = decision.answer == SBP_HOLDS;
    for (slong i = 0; i < FLINT_MIN(skipped, a->size); i++) {
        definite = definite && sbp_row_is_zero(a->rows + i);
    }
    sbp_decision_clear(&decision);
    sbp_band_clear(&rest);
    return definite;
}

static bool satisfies_sbp(const sbp_element *e, const sbp_band *D1)
{
    sbp_band Q = {0};
    sbp_band E = {0};
    slong at[2];
    fmpq_t miss;
    fmpq_init(miss);
    sbp_band_mul(&Q, &e->H, D1);
    sbp_get_boundary_matrix(&E, e->R, e->size);
    const bool satisfies = sbp_symmetry_miss(miss, at, &Q, -1, &E, sbp_zero) == 0;
    fmpq_clear(miss);
    sbp_band_clear(&E);
    sbp_band_clear(&Q);
    return satisfies;
}

static bool is_semidefinite(const sbp_band *a)
{
    sbp_band symmetric = {0};
    sbp_decision decision;
    sbp_band_symmetric_part(&symmetric, a);
    sbp_decide(&decision, &symmetric, &(const sbp_question){.want = SBP_WANT_SEMIDEFINITE});
    const bool semidefinite = decision.answer == SBP_HOLDS;
    sbp_decision_clear(&decision);
    sbp_band_clear(&symmetric);
    return semidefinite;
}

/* For λ = 1. As M = D1ᵀ H Λ D1 with positive weights, the same then holds for every positive λ. */
static void check_energy(sbp_finding *findings, const sbp_element *e, const sbp_band *D1,
                         bool only_constants)
{
    sbp_band other = {0};
    sbp_band Q = {0};
    sbp_band_transpose(&other, &e->M);
    require(findings + SBP_CHECK_M_SYMMETRIC, sbp_band_equal(&other, &e->M), "M ≠ Mᵀ");
    require(findings + SBP_CHECK_M_SEMIDEFINITE, only_constants || is_semidefinite(&e->M),
            "M is indefinite");
    sbp_band_mul(&Q, &e->H, D1);
    sbp_band_mul_transposed(&other, &Q, D1);
    sbp_band_scale(&other, sbp_minus_one);
    sbp_band_addmul(&other, &e->M, sbp_one);
    require(findings + SBP_CHECK_COMPATIBLE, is_semidefinite(&other),
            "the remainder is indefinite");
    sbp_band_clear(&Q);
    sbp_band_clear(&other);
}

void sbp_check_modal(sbp_finding *findings, const sbp_modal *modal)
{
    const fmpq_poly_struct *omega = modal->omega;
    const sbp_element *e = &modal->element;
    const sbp_band *D1 = &modal->D1;
    const slong p = e->size - 1;
    sbp_band D2 = {0};
    sbp_band gram = {0};
    measure(findings + SBP_CHECK_QUADRATURE, quadrature_degree(omega), 2 * p - 1);
    measure(findings + SBP_CHECK_EXTRAPOLATION, measured_degree(omega, 0, true), p);
    measure(findings + SBP_CHECK_D1_ACCURACY, measured_degree(omega, 1, false), p);
    measure(findings + SBP_CHECK_D2_ACCURACY, measured_degree(omega, 2, false), p);
    measure(findings + SBP_CHECK_DB_ACCURACY, measured_degree(omega, 1, true), p);
    /* With that quadrature, H is diagonal in this basis. Its being definite makes the nodes real
     * and distinct, and their weights positive (Hermite). */
    require(findings + SBP_CHECK_NORM_POSITIVE,
            sbp_finding_holds(findings + SBP_CHECK_QUADRATURE) && is_definite_after(&e->H, 0),
            "H is not definite");
    require(findings + SBP_CHECK_SBP_IDENTITY, satisfies_sbp(e, D1), "Q + Qᵀ ≠ E");
    /* M = D1ᵀ H Λ D1 has the nullspace of D1. */
    const bool only_constants = is_definite_after(&e->M, 1);
    check_energy(findings, e, D1, only_constants);
    require(findings + SBP_CHECK_D1_NULLSPACE, only_constants, "D1 has another null vector");
    require(findings + SBP_CHECK_M_NULLSPACE, only_constants, "M has another null vector");
    sbp_band_mul(&D2, D1, D1);
    sbp_band_mul_transposed(&gram, &D2, &D2);
    require(findings + SBP_CHECK_D2_NULLSPACE, is_definite_after(&gram, 2),
            "D2 has another null vector");
    sbp_finding_set(findings + SBP_CHECK_DB_INVERTIBLE,
                    only_constants ? SBP_STATUS_FAILED : SBP_STATUS_UNDECIDED, "%s",
                    only_constants ? "Db u = 0 for a constant u"
                                   : "it rests on the nullspace of D1");
    sbp_finding_set(findings + SBP_CHECK_V_RANK, SBP_STATUS_SKIPPED, "V needs an invertible Db");
    sbp_band_clear(&gram);
    sbp_band_clear(&D2);
}

void sbp_check_gauss(sbp_finding *findings, const sbp_operator *op)
{
    sbp_modal modal;
    sbp_modal_init(&modal, op);
    sbp_check_modal(findings, &modal);
    sbp_modal_clear(&modal);
}
