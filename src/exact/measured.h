/* A matrix whose entries are each known only to within a rounding of their own. */
#ifndef SBP_EXACT_MEASURED_H
#define SBP_EXACT_MEASURED_H

#include "exact/band.h"
#include "exact/fraction.h"

/* {0} is an absent matrix. As with bands, outputs are replaced and may not alias inputs. */
typedef struct {
    sbp_band value, rounding;
} sbp_measured;

void sbp_measured_clear(sbp_measured *a);
void sbp_measured_zero(sbp_measured *a, slong size);
void sbp_measured_mul(sbp_measured *a, const sbp_measured *left, const sbp_measured *right);

/* a[n - 1 - i][n - 1 - j] = sign · source[i][j]. */
void sbp_measured_mirror(sbp_measured *a, const sbp_measured *source, int sign);

/* In place: a += factor · source; and a *= factor, which may be off by the proportion `relative`.
 */
void sbp_measured_addmul(sbp_measured *a, const sbp_measured *source, const fmpq_t factor);
void sbp_measured_scale(sbp_measured *a, const fmpq_t factor, const fmpq_t relative);

/* Makes exact zeros of the entries that are zero within their rounding. */
void sbp_measured_drop_noise(sbp_measured *a);

/* The entries in which row i of a differs, past their rounding, from row k of b moved `shift`
 * columns to the right; and the same over all rows in place. */
slong sbp_row_differences(const sbp_measured *a, slong i, const sbp_measured *b, slong k,
                          slong shift);
slong sbp_measured_differences(const sbp_measured *a, const sbp_measured *b);

#endif
