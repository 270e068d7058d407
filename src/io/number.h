/* One number, read exactly: 0.1, 1.5D-3, 17.0_wp, 3/4, 3//4, \frac{3}{4}, 1.5\times10^{-3}. */
#ifndef SBP_IO_NUMBER_H
#define SBP_IO_NUMBER_H

#include "exact/row.h"

/* How a number was written, which tells how far it may have been rounded. */
typedef struct {
    slong digits; /* significant ones, trailing zeros included; 0 for an integer or a quotient */
    slong places; /* after the point; -1 if there is an exponent or no point */
} sbp_spelling;

/* Reads the number at `*cursor`, in text that ends in "\0", and moves past it. `point` is the
 * decimal mark, and `spelling` may be NULL. Returns NULL, or why there is no number. */
const char *sbp_scan_number(fmpq_t value, sbp_spelling *spelling, const char **cursor, char point);

/* The length of "np.float64(" or the like, in which NumPy 2 prints a number; or 0. */
size_t sbp_numpy_type_length(const char *text);

/* As sbp_scan_number, for a decimal with a point, as its nearest double. `rounded` is false only if
 * the two are equal. */
bool sbp_scan_double(double *value, bool *rounded, sbp_spelling *spelling, const char **cursor);

/* Reads the whole of `string` as one number. Returns NULL, or why it is not one. */
const char *sbp_parse_number(fmpq_t value, const char *string);

/* The same, for a number from 0 up to, but not including, 1. */
const char *sbp_parse_tolerance(fmpq_t value, const char *string);

/* Reads the whole of `string` as a plain integer from `least` to `most`. */
bool sbp_parse_count(slong *value, const char *string, slong least, slong most);

#endif
