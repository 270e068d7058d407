/* The λ blocks that are known to be semidefinite. Most of them come again on the next size. */
#ifndef SBP_CERTIFY_KNOWN_BLOCKS_H
#define SBP_CERTIFY_KNOWN_BLOCKS_H

#include "exact/band.h"

/* {0} knows of none. */
typedef struct {
    sbp_band *list;
    slong count;
} sbp_known_blocks;

bool sbp_known_blocks_have(const sbp_known_blocks *known, const sbp_band *block);
void sbp_known_blocks_add(sbp_known_blocks *known, const sbp_band *block);
void sbp_known_blocks_clear(sbp_known_blocks *known);

#endif
