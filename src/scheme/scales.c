#include "scheme/scales.h"

#include "banded/growth.h"
#include "banded/prove.h"
#include "exact/decimal.h"

#include <math.h>

static void assemble_at(sbp_band_system *system, const fmpq_t scale, const sbp_scheme *scheme)
{
    sbp_scheme scaled = *scheme;
    scaled.scale = scale;
    sbp_scheme_assemble(system, &scaled);
}

static bool is_stable_at(const fmpq_t scale, const sbp_scheme *scheme, const fmpq_t allowed,
                         const sbp_setup *setup)
{
    sbp_band_system system;
    sbp_report_progress(setup, "finding the margin", 0, 0);
    assemble_at(&system, scale, scheme);
    const bool stable = sbp_prove_stable(&system, allowed);
    sbp_band_system_clear(&system);
    return stable;
}

static bool is_negative(const fmpq *value)
{
    return value != NULL && fmpq_sgn(value) < 0;
}

bool sbp_find_least_scale(fmpq_t least, const sbp_scheme *scheme, const fmpq_t allowed,
                          const sbp_setup *setup)
{
    enum { DIGITS = 6, DECADES = 9, HALVINGS = 64 };
    if (is_negative(scheme->custom[SBP_T1]) || is_negative(scheme->custom[SBP_TD]) ||
        !sbp_domain_has_norm(scheme->domain)) {
        return false;
    }
    fmpq_t unstable;
    fmpq_t middle;
    fmpq_init(unstable);
    fmpq_init(middle);
    fmpq_zero(least);
    bool found = is_stable_at(least, scheme, allowed, setup);
    for (slong k = 0; !found && k <= DECADES; k++) {
        fmpq_set(unstable, least);
        sbp_power_of_ten(least, k);
        found = is_stable_at(least, scheme, allowed, setup);
    }
    for (int k = 0; found && k < HALVINGS; k++) {
        fmpq_add(middle, unstable, least);
        fmpq_div_2exp(middle, middle, 1);
        sbp_round_decimal(middle, middle, DIGITS, SBP_ROUND_NEAREST);
        if (fmpq_equal(middle, unstable) || fmpq_equal(middle, least)) {
            break;
        }
        fmpq_set(is_stable_at(middle, scheme, allowed, setup) ? least : unstable, middle);
    }
    fmpq_clear(middle);
    fmpq_clear(unstable);
    return found;
}

/* The scale at which the left TD is the paper's, with α = 1/2. It is 1 unless the rule is tight. */
static double reference_scale(const sbp_scheme *scheme)
{
    const sbp_rule paper = {.alpha = {{1, 2}}};
    const sbp_domain *domain = scheme->domain;
    if (!domain->rule->tight || sbp_has_custom_coefficients(scheme) || domain->fault.length > 0 ||
        fmpq_is_zero(&domain->cells->stiffness)) {
        return 1;
    }
    const sbp_problem problem = sbp_mesh_problem(domain->mesh, domain->cells->source->type, NULL);
    sbp_corner_values corner;
    sbp_real papers;
    sbp_real tight;
    sbp_corner_values_init(&corner);
    sbp_real_init(&papers);
    sbp_real_init(&tight);
    sbp_corner_values_compute(&corner, &problem, sbp_rule_pencil(&paper, problem.op));
    sbp_rule_end(&papers, &paper, &corner, SBP_LEFT, &domain->cells->stiffness);
    sbp_domain_end(&tight, domain, 0, SBP_LEFT);
    fmpq_div(papers.upper, papers.upper, fmpq_is_zero(tight.upper) ? sbp_one : tight.upper);
    const double scale = fmpq_get_d(papers.upper);
    sbp_real_clear(&tight);
    sbp_real_clear(&papers);
    sbp_corner_values_clear(&corner);
    return scale > 0 ? scale : 1;
}

static void add_rate(sbp_rate_curve *curve, const sbp_scheme *scheme, const fmpq_t scale)
{
    enum { PRECISION = 53 };
    const sbp_growth_request request = {.allowed = sbp_zero, .precision = PRECISION};
    sbp_band_system system;
    sbp_growth growth;
    assemble_at(&system, scale, scheme);
    sbp_growth_init(&growth, &system, &request);
    fmpq_set(curve->scales + curve->count, scale);
    fmpq_set(curve->rates + curve->count++, &growth.rate);
    sbp_growth_clear(&growth);
    sbp_band_system_clear(&system);
}

void sbp_rate_curve_init(sbp_rate_curve *curve, const sbp_scheme *scheme, const fmpq *least)
{
    *curve = (sbp_rate_curve){.reference = reference_scale(scheme)};
    const double most = 1.25 * fmax(curve->reference, least != NULL ? fmpq_get_d(least) : 0);
    bool passed = least == NULL || fmpq_is_zero(least);
    fmpq_t scale;
    fmpq_init(scale);
    for (slong k = 0; k <= SBP_CURVE_STEPS; k++) {
        fmpq_set_si(scale, k * lround(ceil(4 * most)), 4 * SBP_CURVE_STEPS);
        if (!passed && fmpq_cmp(scale, least) >= 0) {
            passed = true;
            add_rate(curve, scheme, least);
        }
        add_rate(curve, scheme, scale);
    }
    fmpq_clear(scale);
}

void sbp_rate_curve_clear(sbp_rate_curve *curve)
{
    for (slong k = 0; k < curve->count; k++) {
        fmpq_clear(curve->scales + k);
        fmpq_clear(curve->rates + k);
    }
}
