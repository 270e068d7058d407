/* The rules that share the symmetries and the zero coordinates of a given one, by their unknowns.
 * The structure is read from balls, and may be wrong; every rule that it stands for has it exactly.
 */
#ifndef SBP_SIMPLEX_ORBITS_H
#define SBP_SIMPLEX_ORBITS_H

#include "simplex/cubature.h"

enum { SBP_MAX_SYMMETRIES = 24 };

/* In the place of an unknown: an entry that is 0, or that makes the coordinates sum to 1. */
enum { SBP_ENTRY_ZERO = -1, SBP_ENTRY_REST = -2 };

typedef enum {
    SBP_KEEP_STRUCTURE,
    SBP_FREE_NODES /* no symmetry is kept, and only the nodes of a facet stay on it */
} sbp_freedom;

typedef struct {
    sbp_run rows;
    int order; /* of the group */
    int group[SBP_MAX_SYMMETRIES][SBP_MAX_VERTICES];
    slong unknowns;
    slong *unknown; /* of each entry of the cubature */
    slong *orbit;   /* of each row: the first that has its coordinates, in some order */
} sbp_orbits;

/* Returns false if some node has no coordinate but 0. They need clearing whatever the result. */
bool sbp_orbits_init(sbp_orbits *orbits, const sbp_cubature *rule, sbp_run rows,
                     sbp_freedom freedom);
void sbp_orbits_clear(sbp_orbits *orbits);

/* The number of the permutations of the vertices that keep these rows. */
int sbp_count_symmetries(const sbp_cubature *rule, sbp_run rows);

/* Initializes the column `z` with the unknowns, each the mean of the midpoints of its entries. */
void sbp_orbits_get(arb_mat_t z, const sbp_orbits *orbits, const sbp_cubature *rule);

/* Sets the rule's rows from the unknowns. */
void sbp_orbits_put(sbp_cubature *rule, const sbp_orbits *orbits, const arb_mat_t z);

#endif
