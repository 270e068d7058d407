/* A real result: a rational number, or an interval with rational ends that holds the result. */
#ifndef SBPCERT_REAL_H
#define SBPCERT_REAL_H

#include <gmp.h>
#include <sbpcert/base.h>

typedef struct sbp_real sbp_real;

typedef enum { SBP_ROUND_DOWN, SBP_ROUND_UP, SBP_ROUND_NEAREST } sbp_rounding;

/* Whether the value is one rational number, and does not come from a rounded table. */
SBP_API bool sbp_real_is_exact(const sbp_real *real);

/* The lower end, the upper end or the midpoint; the value itself if it is exact. */
SBP_API void sbp_real_get_mpq(mpq_t value, const sbp_real *real, sbp_rounding rounding);

/* Rounded down, the result is never above the value; rounded up, never below. Free the text with
 * sbp_string_free. */
SBP_API double sbp_real_get_double(const sbp_real *real, sbp_rounding rounding);
SBP_API char *sbp_real_get_decimal(const sbp_real *real, int digits, sbp_rounding rounding);

/* "p/q" where the value is exact, and else a decimal. Free with sbp_string_free. */
SBP_API char *sbp_real_get_text(const sbp_real *real, sbp_rounding rounding);

#endif
