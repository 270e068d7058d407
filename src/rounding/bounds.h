/* How far the rounding of the tables can move each entry of a form. */
#ifndef SBP_ROUNDING_BOUNDS_H
#define SBP_ROUNDING_BOUNDS_H

#include "operator/forms.h"

/* The forms are sums of products of entries. So they change by no more than they do where every
 * entry is replaced by its size, and then grows by its rounding. */
typedef struct {
    sbp_operator *sizes, *grown;
    sbp_cache of_sizes, of_grown;
} sbp_form_bounds;

/* `op` has a rounding of each entry. The size and λ are as for sbp_cache_init. */
void sbp_form_bounds_init(sbp_form_bounds *bounds, const sbp_operator *op, slong size,
                          const sbp_row *lambda);
void sbp_form_bounds_clear(sbp_form_bounds *bounds);

/* For one view of a part; and for sbp_get_symmetric_form, or else sbp_get_remainder. */
void sbp_bound_view(sbp_band *bound, sbp_form_bounds *bounds, sbp_part part, sbp_view view,
                    slong node);
void sbp_bound_form(sbp_band *bound, sbp_form_bounds *bounds, sbp_part part, slong node,
                    bool of_remainder);

/* The form of the rounded tables, with the sums of that bound added to its diagonal. A vector on
 * which this is negative refutes the sign of every operator within the rounding. */
void sbp_get_raised_form(sbp_band *form, sbp_cache *written, sbp_form_bounds *bounds, sbp_part part,
                         slong node, bool of_remainder);

#endif
