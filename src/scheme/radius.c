#include "scheme/radius.h"

#include "exact/decimal.h"
#include "exact/enclosure.h"
#include "scheme/eigenvalue.h"
#include "support/limits.h"

enum { ESTIMATE_BITS = 28, MARGIN_BITS = 26, ROOT_BITS = 64, DIGITS = 9 };

/* Whether S + t H is proved semidefinite. */
static bool lifts(const fmpq_t t, const sbp_band *S, const sbp_band *H)
{
    sbp_band lifted = {0};
    sbp_band_set(&lifted, S);
    sbp_band_addmul(&lifted, H, t);
    const bool proved = sbp_sign_is_semidefinite(sbp_band_sign(NULL, &lifted));
    sbp_band_clear(&lifted);
    return proved;
}

/* A t ≥ 0, just large enough, with S + t H ⪰ 0. */
static bool find_lift(fmpq_t t, const sbp_band *S, const sbp_band *H)
{
    fmpq_t margin;
    fmpq_init(margin);
    sbp_least_eigenvalue(t, NULL, S, H, ESTIMATE_BITS, NULL);
    fmpq_neg(t, fmpq_sgn(t) < 0 ? t : sbp_zero);
    fmpq_div_2exp(margin, t, MARGIN_BITS);
    fmpq_add(t, t, margin);
    sbp_round_decimal(t, t, DIGITS, SBP_ROUND_UP);
    fmpq_clear(margin);
    return lifts(t, S, H);
}

static bool bound_symmetric(fmpq_t bound, const sbp_band *A, const sbp_band *H)
{
    sbp_band negated = {0};
    sbp_band_set(&negated, A);
    sbp_band_scale(&negated, sbp_minus_one);
    /* An unstable scheme may have its largest eigenvalue on the other side. */
    const bool proved =
        find_lift(bound, &negated, H) &&
        (lifts(bound, A, H) || (find_lift(bound, A, H) && lifts(bound, &negated, H)));
    sbp_band_clear(&negated);
    return proved;
}

/* t² H - AᵀH⁻¹A ⪰ 0 says that H⁻¹A has at most the norm t. */
static bool bound_norm(fmpq_t bound, const sbp_band *A, const sbp_band *H)
{
    sbp_band inverse = {0};
    sbp_band scaled = {0};
    sbp_band square = {0};
    sbp_band_invert_blocks(&inverse, H);
    sbp_band_scale(&inverse, sbp_minus_one);
    sbp_band_mul(&scaled, &inverse, A);
    sbp_band_mul_transposed(&square, A, &scaled);
    sbp_band_clear(&scaled);
    sbp_band_clear(&inverse);
    const bool proved = find_lift(bound, &square, H);
    sbp_bound_square_root(bound, ROOT_BITS, SBP_ROUND_UP);
    sbp_round_decimal(bound, bound, DIGITS, SBP_ROUND_UP);
    sbp_band_clear(&square);
    return proved;
}

bool sbp_scheme_radius(fmpq_t bound, bool *symmetric, const sbp_scheme *scheme)
{
    sbp_band A = {0};
    sbp_band H = {0};
    sbp_scheme_get_matrix(&A, scheme);
    sbp_scheme_get_norm(&H, scheme);
    sbp_scheme_interleave(&A, scheme);
    sbp_scheme_interleave(&H, scheme);
    *symmetric = sbp_band_is_symmetric(&A);
    const bool proved = sbp_domain_has_norm(scheme->domain) &&
                        (*symmetric ? bound_symmetric(bound, &A, &H) : bound_norm(bound, &A, &H));
    sbp_scheme_scale_rate(bound, scheme);
    sbp_round_decimal(bound, bound, DIGITS, SBP_ROUND_UP);
    sbp_band_clear(&H);
    sbp_band_clear(&A);
    return proved;
}

bool sbp_element_radius(fmpq_t bound, const sbp_problem *problem)
{
    const sbp_rule paper = {.alpha = {{1, 2}}};
    const sbp_domain_plan plan = {
        .need = SBP_NEED_MATRICES, .rule = &paper, .splits = 1, .precision = SBP_DEFAULT_PRECISION};
    sbp_mesh *mesh = sbp_mesh_of_equal_elements(problem, 1);
    sbp_domain domain;
    bool symmetric = false;
    sbp_element_length(&mesh->elements->width, problem->op, problem->nodes);
    sbp_domain_init(&domain, mesh, &plan);
    const sbp_scheme scheme = {.domain = &domain, .scale = sbp_one};
    const bool proved = domain.fault.length == 0 && sbp_scheme_radius(bound, &symmetric, &scheme);
    sbp_domain_clear(&domain);
    sbp_mesh_free(mesh);
    return proved;
}
