/* The SATs of the paper's section 4.5, and the weighted one, between any two elements. */
#ifndef SBP_PENALTY_SAT_H
#define SBP_PENALTY_SAT_H

#include "penalty/solve.h"

#include <sbpcert/penalties.h>

enum { SBP_SAT_COUNT = SBP_SAT_WEIGHTED + 1, SBP_COEFFICIENT_COUNT = SBP_TD + 1 };

/* How much of an element's M each of its ends may borrow. */
typedef struct {
    bool tight;
    fmpq_t alpha;  /* of the right end; the left has 1 - α */
    bool each_end; /* a tight end has its own q0 + |qc|, and not the q that serves both */
} sbp_rule;

/* From the options, or from the text of sbp_penalties_compute. The rule may be cleared whatever the
 * result. */
bool sbp_rule_init_from(sbp_rule *rule, bool tight, const sbp_number *alpha, sbp_error **error);
bool sbp_rule_init(sbp_rule *rule, const char *text, sbp_error **error);
void sbp_rule_clear(sbp_rule *rule);

/* The pencil whose corner values the rule takes. */
sbp_pencil_kind sbp_rule_pencil(const sbp_rule *rule, const sbp_operator *op);

/* What one end gives up, which is its TD, for the corner values times `factor`. */
void sbp_rule_end(sbp_real *q_end, const sbp_rule *rule, const sbp_corner_values *corner, int side,
                  const fmpq_t factor);

/* "br2" and "BR2"; "T2k". */
const char *sbp_sat_name(sbp_sat sat);
const char *sbp_sat_title(sbp_sat sat);
const char *sbp_coefficient_name(sbp_coefficient which);

/* T2k to T4 between equal sides. Only the weighted SAT has others elsewhere. */
const fmpq *sbp_sat_fixed(sbp_sat sat, sbp_coefficient which);

/* The coefficients at one face. */
typedef struct {
    sbp_real T[SBP_COEFFICIENT_COUNT];
} sbp_face;

void sbp_face_init(sbp_face *face);
void sbp_face_clear(sbp_face *face);

/* Sets T1 to T4 between the right end of element k and the left end of v. Unless `step` is NULL,
 * the weights of the weighted SAT are multiples of it, and T1 is safe for those very weights. */
void sbp_face_set(sbp_face *face, sbp_sat sat, const sbp_real *q_k, const sbp_real *q_v,
                  const fmpq *step);

/* With this step, each weight is a double, and the sums that stability needs stay exact. */
extern const fmpq sbp_double_step[1];

/* NULL if the scheme has the property, and else the condition of the paper that it breaks. */
const char *sbp_sat_why_not_conservative(sbp_sat sat, sbp_properties properties);
const char *sbp_sat_why_not_adjoint_consistent(sbp_sat sat, sbp_properties properties);

#endif
