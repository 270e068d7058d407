/* A row with a wrong entry is not even exact on lines. Such rows are left out, so that a typo does
 * not lower the claim and hide behind it. */
#include "import/sample.h"

#include "support/limits.h"

static void lower_to_row(slong *least, const sbp_sample *s, const sbp_row *row, const fmpq_t point,
                         slong order, const fmpq_t tolerance)
{
    const fmpq least_truncation = {1, 10000};
    fmpq *sums = _fmpq_vec_init(3);
    fmpq *loose = sums + 2;
    /* High powers magnify rounding and small typos, while a true loss of accuracy is large. */
    fmpq_mul_si(loose, tolerance, 1000);
    if (fmpq_cmp(loose, &least_truncation) > 0) {
        fmpq_set(loose, &least_truncation);
        sbp_raise_to(loose, tolerance);
    }
    slong degree = -1;
    for (bool exact = true; exact && degree < *least; degree += exact) {
        sbp_sample_moment(sums, s, row, point, degree + 1);
        fmpq_sub_si(sums, sums, degree + 1 == order ? order : 0);
        exact = sbp_within_tolerance(sums, sums + 1, sbp_zero, degree < 1 ? tolerance : loose);
    }
    *least = degree >= 1 ? degree : *least;
    _fmpq_vec_clear(sums, 3);
}

static slong matrix_degree(const sbp_sample *s, sbp_input input, slong most, const fmpq_t tolerance)
{
    for (slong i = 0; i < s->size; i++) {
        lower_to_row(&most, s, s->inputs[input].a.rows + i,
                     sbp_band_get(&s->inputs[SBP_INPUT_X].a, 0, i), input == SBP_INPUT_D1 ? 1 : 2,
                     tolerance);
    }
    return most;
}

slong sbp_sample_degree(const sbp_sample *s, const fmpq_t tolerance)
{
    const slong most = FLINT_MIN(s->size - 1, SBP_MAX_DEGREE - 1);
    const slong degree = matrix_degree(s, SBP_INPUT_D1, most, tolerance);
    if (!s->has_interior || !sbp_band_is_diagonal(&s->inputs[SBP_INPUT_H].a)) {
        return degree;
    }
    /* With a diagonal norm, the degree p needs a stencil of 2p + 1 nodes. */
    const slong radius = s->inputs[SBP_INPUT_D1].a.rows[s->size / 2].length / 2;
    return FLINT_MIN(degree, FLINT_MAX(radius, 1));
}

slong sbp_sample_d2_degree(const sbp_sample *s, slong degree, const fmpq_t tolerance)
{
    if (!sbp_sample_has(s, SBP_INPUT_D2)) {
        return degree;
    }
    slong least = matrix_degree(s, SBP_INPUT_D2, degree + 1, tolerance);
    sbp_row flux = {0};
    for (int side = 0; side < 2; side++) {
        sbp_sample_get_flux(&flux, s, side);
        lower_to_row(&least, s, &flux, s->ends + side, 1, tolerance);
    }
    sbp_row_clear(&flux);
    return FLINT_MAX(least, degree);
}
