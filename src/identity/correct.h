/* Changes entries so that identities hold exactly: first R, then the other rows at the ends, then
 * the stencils, then H and the closures. Each step is linear. The nodes and the zeros stay. */
#ifndef SBP_IDENTITY_CORRECT_H
#define SBP_IDENTITY_CORRECT_H

#include "identity/equations.h"
#include "identity/least.h"

typedef enum {
    /* The least change, each entry's in units of its uncertainty. An exact entry stays. */
    SBP_CORRECT_LEAST,
    /* The same, but H and the first derivatives go before the other closures. That is quicker, and
     * gives shorter fractions, but may fail where there are many zeros. */
    SBP_CORRECT_NORM_FIRST,
    /* One entry for each equation, an uncertain one where possible, in time about linear in the
     * entries. H only becomes symmetric. Equations that contradict others, or that miss by far more
     * than their allowance, are passed over. */
    SBP_CORRECT_FEWEST
} sbp_correction_method;

/* An entry's uncertainty is its rounding, and the tolerance times its size. This tells whether an
 * entry is within 2^spare_bits times its own uncertainty, and that of another, of the value. */
bool sbp_entry_could_be(const fmpq_t value, const sbp_operator *op, sbp_position entry,
                        const sbp_operator *other_op, sbp_position other, slong spare_bits);

/* leftᵀ F right = value, to a few digits, for the symmetric part of the form F of a part, or of one
 * λ block. Without `left`, F right = 0 exactly. */
typedef struct {
    sbp_part part;
    slong node;
    sbp_row left, right;
    fmpq value;
} sbp_form_condition;

/* The closures also meet the conditions, which only a least change may have. On failure, the
 * operator is left part done. */
sbp_solution_status sbp_correct(sbp_operator *op, const sbp_identity *identities, slong count,
                                sbp_correction_method method, const sbp_form_condition *conditions,
                                slong condition_count);

#endif
