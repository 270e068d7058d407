/* All the constants of one operator, and the SATs between equal elements of it. */
#ifndef SBP_PENALTY_PENALTIES_H
#define SBP_PENALTY_PENALTIES_H

#include "penalty/end_weight.h"
#include "penalty/local.h"
#include "penalty/map_norm.h"
#include "penalty/sat.h"

enum { SBP_CONSTANT_COUNT = SBP_CONSTANT_RK4_STEP + 1, SBP_MAP_COUNT = 2 };

struct sbp_penalties {
    sbp_verdict verdict;
    sbp_buffer reason;
    const sbp_real *constants[SBP_CONSTANT_COUNT]; /* NULL where there is none */
    /* The paper's values; and those of the tight rule, where a wide stencil makes them differ. */
    sbp_corner_values paper, sharp;
    sbp_real borrowing, borrowing_d4[2];
    sbp_local_constants local;
    sbp_end_weight end_weight;
    sbp_map_norm map_norms[SBP_MAP_COUNT]; /* of grad and prolong */
    sbp_real wave_steps[2];
    /* One TD serves both ends, so it is the larger of theirs. */
    sbp_face faces[SBP_SAT_COUNT];
    sbp_face weighted_in_doubles;
};

/* Fails, with the reason, where penalties mean nothing for the operator. */
bool sbp_has_constants(const sbp_operator *op, sbp_error **error);

/* `local_nodes` is as for sbp_local_constants_init. */
sbp_penalties *sbp_penalties_for(const sbp_problem *problem, const sbp_rule *rule,
                                 slong local_nodes);

/* The values that q comes from; NULL if there is no q, and so no SAT. */
const sbp_corner_values *sbp_penalties_corner(const sbp_penalties *penalties);

const char *sbp_constant_name(sbp_constant which);

/* Refuted outweighs undecided, and that approximate. */
sbp_verdict sbp_worse_verdict(sbp_verdict a, sbp_verdict b);

#endif
