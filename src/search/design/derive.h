/* From an ansatz to all its operators, with good values for their parameters. */
#ifndef SBP_SEARCH_DESIGN_DERIVE_H
#define SBP_SEARCH_DESIGN_DERIVE_H

#include "certify/report.h"
#include "search/design/weights.h"

typedef struct {
    sbp_ansatz ansatz;
    sbp_operator *op; /* NULL if there is none with a positive H */
    slong freedom[SBP_PART_COUNT];
    /* For the longest closure that was tried in vain. It has no nodes if there was none. */
    sbp_weights witness;
    sbp_report *report; /* on the default values */
} sbp_derivation;

/* Start from the ansatz, and zeros. A closure of 0 stands for the least, up to the limit. */
void sbp_derive(sbp_derivation *d, const sbp_setup *setup);
void sbp_derivation_clear(sbp_derivation *d);

#endif
