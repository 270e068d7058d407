/* The figures of one judged scheme, as the text and the JSON both show them. */
#ifndef SBP_RENDER_STABILITY_VALUES_H
#define SBP_RENDER_STABILITY_VALUES_H

#include "assembled/steps.h"
#include "render/stability.h"

enum { SBP_RADIUS_DIGITS = 9 };

/* "stable", "unstable" or "undecided". */
const char *sbp_stability_word(sbp_verdict verdict);

/* Each `put` writes nothing where the figure is not known. */
void sbp_put_growth_rate(sbp_buffer *out, const sbp_growth *stability, slong most_digits);
void sbp_put_radius(sbp_buffer *out, const sbp_judged_scheme *judged);
bool sbp_has_steps(const sbp_judged_scheme *judged);
sbp_step_kind sbp_scheme_step_kind(const sbp_judged_scheme *judged);
void sbp_put_step(sbp_buffer *out, const sbp_judged_scheme *judged, int method);

/* Those of the first interface and the first Dirichlet end. `used` says which the scheme has. */
void sbp_get_first_coefficients(fmpq *T, bool *used, const sbp_scheme *scheme);

void sbp_put_largest_penalty(sbp_buffer *out, const sbp_scheme *scheme);

/* "legendre" or "nodal", or "mixed" where the elements differ in that. */
const char *sbp_mode_basis(const sbp_domain *domain);

/* Where the witness is largest. */
const sbp_cell *sbp_peak_cell(const sbp_judged_scheme *judged);

/* It writes nothing for a Legendre coefficient. */
void sbp_put_peak_position(sbp_buffer *out, const sbp_judged_scheme *judged, slong digits);

/* Why a scheme is not stable, or is undecided. */
void sbp_put_stability_reason(sbp_buffer *out, const sbp_judged_scheme *judged);

#endif
