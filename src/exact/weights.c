/* A weight is the derivative of a Lagrange polynomial, in the distance from the point. */
#include "exact/weights.h"

void sbp_difference_weights(sbp_row *weights, const sbp_row *nodes, const fmpq_t point,
                            slong derivative)
{
    fmpq_poly_t product, factor;
    fmpq_t value, scale;
    fmpq_poly_init(product);
    fmpq_poly_init(factor);
    fmpq_init(value);
    fmpq_init(scale);
    fmpq_poly_set_coeff_si(factor, 1, 1);
    for (slong j = 0; j < nodes->length; j++) {
        fmpq_poly_one(product);
        fmpq_one(scale);
        fmpz_fac_ui(fmpq_numref(scale), (ulong)derivative);
        for (slong k = 0; k < nodes->length; k++) {
            if (k != j) {
                fmpq_sub(value, point, nodes->entries + k);
                fmpq_poly_set_coeff_fmpq(factor, 0, value);
                fmpq_poly_mullow(product, product, factor, derivative + 1);
                fmpq_sub(value, nodes->entries + j, nodes->entries + k);
                fmpq_div(scale, scale, value);
            }
        }
        fmpq_poly_get_coeff_fmpq(value, product, derivative);
        fmpq_mul(sbp_row_slot(weights, nodes->start + j), value, scale);
    }
    fmpq_clear(scale);
    fmpq_clear(value);
    fmpq_poly_clear(factor);
    fmpq_poly_clear(product);
}
