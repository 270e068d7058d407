#include "render/stability_values.h"

#include "exact/decimal.h"

#include <string.h>

const char *sbp_stability_word(sbp_verdict verdict)
{
    return verdict == SBP_VERDICT_REFUTED     ? "unstable"
           : verdict == SBP_VERDICT_UNDECIDED ? "undecided"
                                              : "stable";
}

void sbp_put_growth_rate(sbp_buffer *out, const sbp_growth *stability, slong most_digits)
{
    if (stability->neutral || stability->digits > 0) {
        sbp_put_decimal(out, &stability->rate,
                        FLINT_MAX(1, FLINT_MIN(stability->digits, most_digits)), SBP_ROUND_NEAREST);
    }
}

void sbp_put_radius(sbp_buffer *out, const sbp_judged_scheme *judged)
{
    if (judged->radius == SEARCH_FOUND) {
        sbp_put_decimal(out, &judged->spectral_radius, SBP_RADIUS_DIGITS, SBP_ROUND_UP);
    }
}

bool sbp_has_steps(const sbp_judged_scheme *judged)
{
    return judged->radius == SEARCH_FOUND && judged->stability.verdict == SBP_VERDICT_CERTIFIED &&
           !fmpq_is_zero(&judged->spectral_radius);
}

sbp_step_kind sbp_scheme_step_kind(const sbp_judged_scheme *judged)
{
    return sbp_step_kind_of(judged->scheme.wave, judged->symmetric);
}

void sbp_put_step(sbp_buffer *out, const sbp_judged_scheme *judged, int method)
{
    if (sbp_has_steps(judged)) {
        fmpq_t step;
        fmpq_init(step);
        sbp_get_time_step(step, sbp_scheme_step_kind(judged), method, &judged->spectral_radius);
        sbp_put_decimal(out, step, SBP_RADIUS_DIGITS, SBP_ROUND_DOWN);
        fmpq_clear(step);
    }
}

void sbp_get_first_coefficients(fmpq *T, bool *used, const sbp_scheme *scheme)
{
    const slong first = sbp_scheme_first_interface(scheme);
    const int side = scheme->ends[SBP_LEFT] == SBP_DIRICHLET ? SBP_LEFT : SBP_RIGHT;
    for (int which = 0; which < SBP_TD; which++) {
        used[which] = first < scheme->domain->count;
    }
    used[SBP_TD] = scheme->ends[side] == SBP_DIRICHLET;
    sbp_scheme_get_interface(T, scheme, 1);
    sbp_scheme_get_dirichlet(T + SBP_TD, scheme, side);
}

void sbp_put_largest_penalty(sbp_buffer *out, const sbp_scheme *scheme)
{
    fmpq *T = _fmpq_vec_init(SBP_TD);
    fmpq_t largest;
    fmpq_init(largest);
    for (slong k = sbp_scheme_first_interface(scheme); k < scheme->domain->count; k++) {
        sbp_scheme_get_interface(T, scheme, k);
        sbp_raise_to(largest, T + SBP_T1);
    }
    sbp_put_decimal(out, largest, SBP_RADIUS_DIGITS, SBP_ROUND_UP);
    fmpq_clear(largest);
    _fmpq_vec_clear(T, SBP_TD);
}

const char *sbp_mode_basis(const sbp_domain *domain)
{
    const char *basis = domain->types->element.basis;
    for (slong k = 1; k < domain->type_count; k++) {
        basis = strcmp(basis, domain->types[k].element.basis) == 0 ? basis : "mixed";
    }
    return basis;
}

const sbp_cell *sbp_peak_cell(const sbp_judged_scheme *judged)
{
    const sbp_cell *cell = judged->scheme.domain->cells;
    while (cell->start + cell->type->element.size <= judged->stability.peak) {
        cell++;
    }
    return cell;
}

void sbp_put_peak_position(sbp_buffer *out, const sbp_judged_scheme *judged, slong digits)
{
    const sbp_cell *cell = sbp_peak_cell(judged);
    const slong node = judged->stability.peak - cell->start;
    if (node < cell->type->element.x.length) {
        fmpq_t x;
        fmpq_init(x);
        sbp_domain_position(x, judged->scheme.domain, cell, node);
        sbp_put_decimal(out, x, digits, SBP_ROUND_NEAREST);
        fmpq_clear(x);
    }
}

void sbp_put_stability_reason(sbp_buffer *out, const sbp_judged_scheme *judged)
{
    const sbp_growth *g = &judged->stability;
    if (g->lopsided) {
        sbp_buffer_printf(
            out,
            "the entries (%ld, %ld) and (%ld, %ld) of A differ, so the energy of a wave can grow",
            g->peak + 1, g->partner + 1, g->partner + 1, g->peak + 1);
    } else if (g->verdict == SBP_VERDICT_REFUTED) {
        sbp_buffer_puts(out, fmpq_sgn(&g->mode_rate) > 0
                                 ? "the energy of a mode grows"
                                 : "the energy of a mode decays too slowly");
    } else if (g->reason != NULL) {
        sbp_buffer_puts(out, g->reason);
    }
}
