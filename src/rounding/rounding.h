/* How far the entries of an operator's tables may be from those that were meant. */
#ifndef SBP_ROUNDING_ROUNDING_H
#define SBP_ROUNDING_ROUNDING_H

#include "identity/numbering.h"

/* What a double of a fraction may be off by, and still be called that fraction. */
extern const fmpq sbp_certified_distance[1];

/* The rounding of an entry, for writing. */
fmpq *sbp_rounding_slot(sbp_operator *op, sbp_position position);

/* Relative to the largest entry of each table, and up to a power of ten: 0 for exact tables. */
void sbp_relative_rounding(fmpq_t rounding, const sbp_operator *op);

/* An entry's uncertainty is its rounding, and the tolerance times its size. This tells whether an
 * entry is within 2^spare_bits times its own uncertainty, and that of another, of the value. */
bool sbp_entry_could_be(const fmpq_t value, const sbp_operator *op, sbp_position entry,
                        const sbp_operator *other_op, sbp_position other, slong spare_bits);

/* For a file that states no rounding: gives each decimal of four digits or more that of its last
 * place. Returns whether there is such a decimal. */
bool sbp_infer_rounding(sbp_operator *op);

typedef enum {
    SBP_ROUNDING_LIKELY, /* that of the decimals' last places, up to the tolerance */
    SBP_ROUNDING_AT_MOST /* the tolerance, for every entry */
} sbp_rounding_kind;

/* A copy whose tolerance, and the rounding of whose spacing, have become one of each entry. */
sbp_operator *sbp_with_entry_rounding(const sbp_operator *op, sbp_rounding_kind kind);

#endif
