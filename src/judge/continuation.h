/* How far one parameter can go before a first derivative gains a null vector. */
#ifndef SBP_JUDGE_CONTINUATION_H
#define SBP_JUDGE_CONTINUATION_H

#include "family/singular.h"
#include "judge/members.h"

typedef enum {
    SBP_END_FAILS,    /* a check fails within the last digit past the value */
    SBP_END_OPEN,     /* nothing is proved past the value */
    SBP_END_UNBOUNDED /* there is no end, and no value */
} sbp_end_kind;

typedef struct {
    sbp_end_kind kind;
    fmpq value;                  /* a decimal, or the present value */
    const sbp_check_info *check; /* that fails, or is undecided; may be NULL for an open end */
    slong nodes;                 /* 0 for all that are large enough */
} sbp_range_end;

/* The search for one end: from the present value of a parameter, in one direction. */
typedef struct {
    sbp_members members; /* a borrowed copy, for quick trials */
    slong parameter, digits;
    const fmpq *present;
    int direction; /* 1 or -1 */
    fmpq unit;     /* a step that moves an entry by about 1 */
    sbp_range_end *end;
} sbp_continuation;

/* The value at a distance from the present one. They may alias. */
void sbp_continuation_get_value(fmpq_t value, const sbp_continuation *continuation,
                                const fmpq_t distance);

/* Rounds a value to the continuation's digits, against its direction. */
void sbp_continuation_round_back(fmpq_t value, const sbp_continuation *continuation);
bool sbp_continuation_is_beyond(const sbp_continuation *continuation, const fmpq_t value,
                                const fmpq_t other);

/* Pulls the end in, until the nullspace is proved from the present value up to it. */
void sbp_continuation_to_end(const sbp_continuation *continuation,
                             const sbp_derivative *derivative);

#endif
