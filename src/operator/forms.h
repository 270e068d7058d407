/* The symmetric matrices whose signs are claimed. A `node` is as in operator/cache.h. */
#ifndef SBP_OPERATOR_FORMS_H
#define SBP_OPERATOR_FORMS_H

#include "operator/cache.h"

typedef void sbp_form_function(sbp_band *form, sbp_cache *cache, sbp_part part, slong node);

/* H, Q- - Q+ for D+, and else the part's form. */
sbp_form_function sbp_get_symmetric_form;

/* M - D1ᵀ H Λ D1; and for a map X to the second grid, H - Xᵀ Hs X. */
sbp_form_function sbp_get_remainder;

/* What a remainder takes away: D1ᵀ H Λ D1, or Xᵀ Hs X. */
sbp_form_function sbp_get_image_energy;

/* What it takes that from: M, or H. */
static inline sbp_part sbp_minuend_of(sbp_part part)
{
    return sbp_part_joins_grids(part) ? SBP_PART_H : part;
}

/* Cuts a form down to the rows that are not zero, and returns the first of them. */
slong sbp_crop_form(sbp_band *block, const sbp_band *form);

/* Whether the part is a dissipation, or the first of a pair that has one. */
static inline bool sbp_part_dissipates(sbp_part part)
{
    return sbp_parts[part].annihilates || sbp_parts[part].mirror > part;
}

#endif
