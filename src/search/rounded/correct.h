/* The least change of the entries, each in units of its rounding, after which identities hold
 * exactly. R changes first, then the other rows at the ends, the stencils, and at last H and the
 * closures. Each step is linear. The nodes stay, and so does an entry without a rounding. */
#ifndef SBP_SEARCH_ROUNDED_CORRECT_H
#define SBP_SEARCH_ROUNDED_CORRECT_H

#include "identity/equations.h"
#include "search/rounded/least.h"

/* What is asked of the symmetric part F of a part's form, or of one λ block: leftᵀ F right = value,
 * or without `left` that F right = 0. */
typedef struct {
    sbp_part part;
    slong node;
    bool of_remainder; /* F is less D1ᵀ H Λ D1 */
    bool exact;        /* and not just to a few digits */
    sbp_row left, right;
    fmpq value;
} sbp_form_condition;

/* {0} is an empty list. */
typedef struct {
    sbp_form_condition *list;
    slong count;
} sbp_conditions;

typedef struct {
    const sbp_identity *identities;
    slong count;
    sbp_conditions conditions;
    bool local; /* the identities are sums and symmetries, so that no size is too large */
} sbp_goal;

/* It drops the rounding. On failure, the operator is left part done. */
sbp_solution_status sbp_correct(sbp_operator *op, const sbp_goal *goal);

#endif
