/* The value of an entry of a paper's table. No output may alias an input. */
#ifndef SBP_LISTING_AMOUNT_H
#define SBP_LISTING_AMOUNT_H

#include "exact/row.h"

typedef struct {
    sbp_row form;  /* a number in column 0, and the slope of parameter k in column k + 1 */
    fmpq rounding; /* of the number */
} sbp_amount;

#define SBP_AMOUNT_ZERO ((sbp_amount){.rounding = {0, 1}})

/* It leaves zero. */
void sbp_amount_clear(sbp_amount *a);

void sbp_amount_add_number(sbp_amount *sum, const fmpq_t number);
void sbp_amount_addmul(sbp_amount *sum, const sbp_amount *a, const fmpq_t factor);

/* sum += a b, and sum += a / b. Each returns NULL, or why an operator file cannot hold that. */
const char *sbp_amount_add_product(sbp_amount *sum, const sbp_amount *a, const sbp_amount *b);
const char *sbp_amount_add_quotient(sbp_amount *sum, const sbp_amount *a, const sbp_amount *b);

/* Whether the two are equal, to their rounding. */
bool sbp_amounts_agree(const sbp_amount *a, const sbp_amount *b);

/* What its numbers take in memory. */
slong sbp_amount_bytes(const sbp_amount *a);

#endif
