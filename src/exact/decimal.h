/* Rational numbers as text, rounded in integer arithmetic. */
#ifndef SBP_EXACT_DECIMAL_H
#define SBP_EXACT_DECIMAL_H

#include "exact/row.h"
#include "support/buffer.h"

#include <sbpcert/real.h>

void sbp_power_of_ten(fmpq_t result, slong exponent);

/* The nearest to a half is the one above. */
void sbp_round_to_integer(fmpq_t value, sbp_rounding rounding);

/* Rounds to `digits` significant digits. `result` may alias `value`. */
void sbp_round_decimal(fmpq_t result, const fmpq_t value, slong digits, sbp_rounding rounding);

/* The least power of ten that is not below a positive value; 0 for 0. They may alias. */
void sbp_round_up_to_power_of_ten(fmpq_t result, const fmpq_t value);

/* "p/q", or "p" for an integer. */
void sbp_put_fraction(sbp_buffer *out, const fmpq_t value);

/* At most `digits` significant digits, with an exponent if the value is very large or small. */
void sbp_put_decimal(sbp_buffer *out, const fmpq_t value, slong digits, sbp_rounding rounding);

/* The exact value: a fraction, or a decimal where that is exact and much shorter. */
void sbp_put_exact(sbp_buffer *out, const fmpq_t value);

/* For messages: the exact value if it is short, and else "about" and a few digits. */
void sbp_put_brief(sbp_buffer *out, const fmpq_t value);

/* "(a, b, c, 0 [9 times])": the entries [0, size) of a vector, exactly, with long runs folded. */
void sbp_put_vector(sbp_buffer *out, const sbp_row *vector, slong size);

#endif
