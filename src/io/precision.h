/* How far the numbers of a file may be from those that were meant (docs/reference/rounding.md). */
#ifndef SBP_IO_PRECISION_H
#define SBP_IO_PRECISION_H

#include "io/number.h"
#include "support/buffer.h"

enum { SBP_SINGLE_BITS = 24, SBP_DOUBLE_BITS = 53, SBP_DOUBLE_IN_FULL = 19 /* digits */ };

/* What a double is trusted to, relative to the largest entry of its row: published coefficients
 * often have no more digits. */
extern const fmpq sbp_noise[1];

/* {0} is the range of no numbers. */
typedef struct {
    slong count, least, most;
} sbp_extent;

/* How the decimals of a file were written. {0} is a file of integers and quotients. */
typedef struct {
    sbp_extent digits;            /* of all decimals but zeros */
    sbp_extent places;            /* of those without an exponent */
    sbp_extent scientific_digits; /* of those with one */
    slong scale;                  /* the power of ten by which all were then multiplied */
    slong bits;                   /* of a binary file's floating-point numbers */
} sbp_notation;

void sbp_notation_add(sbp_notation *notation, sbp_spelling spelling);

/* The roundings that the numbers went through. {0} is none. */
typedef struct {
    slong bits;   /* to a floating-point number */
    slong digits; /* then to so many significant digits */
    bool fixed;   /* or to so many places, if that is coarser */
    slong places;
} sbp_precision;

sbp_precision sbp_find_precision(const sbp_row *rows, slong count, const sbp_notation *notation);

/* Reads "exact", "single", "double", or a format of printf such as "%.4f", "%.6g" or "%.3e". */
bool sbp_parse_precision(sbp_precision *precision, const char *text);

/* Half a unit in the last printed place of an entry, plus half a unit in its last bit. */
void sbp_precision_get_rounding(fmpq_t rounding, const sbp_precision *precision,
                                const fmpq_t entry);

/* What the entry may have been off by before it was printed. */
void sbp_precision_get_noise(fmpq_t noise, const sbp_precision *precision, const fmpq_t entry,
                             const fmpq_t largest_of_row);

/* What a number that was typed on its own may be off by: a unit in the last place of one such as
 * 3.14159, but nothing for one such as 2, 0.5 or 1/3. */
void sbp_get_last_place(fmpq_t unit, const fmpq_t typed);

/* To two digits, and up, as a file states it. */
void sbp_shorten_rounding(fmpq_t rounding);

/* "4 places", "single precision", "exact". */
void sbp_put_precision(sbp_buffer *out, const sbp_precision *precision);

#endif
