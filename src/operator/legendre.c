/* The nodes are the roots of P_(p+1) for Gauss, and of P_(p+1) - P_(p-1) for Lobatto. So on the
 * nodes, P_(p+1) is 0 or P_(p-1). */
#include "operator/legendre.h"

void sbp_legendre_map(fmpq_t centre, fmpq_t radius, const sbp_operator *op)
{
    fmpq_sub(radius, op->right, op->left);
    fmpq_div_2exp(radius, radius, 1);
    fmpq_add(centre, op->left, radius);
}

bool sbp_legendre_matrices(sbp_band *H, sbp_band *D1, sbp_row R[2], const sbp_operator *op)
{
    if (sbp_operator_has_tables(op)) {
        return false;
    }
    const slong p = op->size - 1;
    sbp_band_zero(H, op->size);
    sbp_band_zero(D1, op->size);
    for (slong i = 0; i <= p; i++) {
        /* The quadrature of P_i², which is its integral but for the last of Lobatto. */
        const bool aliased = i == p && op->family == SBP_FAMILY_LOBATTO;
        fmpq_set_si(sbp_band_slot(H, i, i), 2, (ulong)(aliased ? p : 2 * i + 1));
        for (slong j = i + 1; j <= p; j += 2) {
            fmpq_set_si(sbp_band_slot(D1, i, j), 2 * i + 1, 1);
        }
        fmpq_set_si(sbp_row_slot(R, i), i % 2 == 0 ? 1 : -1, 1);
        fmpq_one(sbp_row_slot(R + 1, i));
    }
    fmpq_t centre, radius;
    fmpq_init(centre);
    fmpq_init(radius);
    sbp_legendre_map(centre, radius, op);
    sbp_band_scale(H, radius);
    fmpq_inv(radius, radius);
    sbp_band_scale(D1, radius);
    fmpq_clear(radius);
    fmpq_clear(centre);
    return true;
}

/* (2k + 1) x P_k = (k + 1) P_(k+1) + k P_(k-1). */
void sbp_legendre_multiply_by_x(sbp_row *u, const sbp_operator *op, const fmpq_t point)
{
    const slong p = op->size - 1;
    sbp_row product = {0};
    fmpq_t own_point, radius;
    fmpq_init(own_point);
    fmpq_init(radius);
    sbp_legendre_map(own_point, radius, op);
    fmpq_sub(own_point, point, own_point);
    fmpq_div(own_point, own_point, radius);
    for (slong k = u->start; k < sbp_row_end(u); k++) {
        const fmpq *coefficient = sbp_row_get(u, k);
        const fmpq rise = {k + 1, 2 * k + 1};
        const fmpq fall = {k, 2 * k + 1};
        fmpq_submul(sbp_row_slot(&product, k), coefficient, own_point);
        if (k > 0) {
            fmpq_addmul(sbp_row_slot(&product, k - 1), coefficient, &fall);
        }
        if (k < p || op->family == SBP_FAMILY_LOBATTO) {
            fmpq_addmul(sbp_row_slot(&product, k < p ? k + 1 : p - 1), coefficient, &rise);
        }
    }
    sbp_row_scale(&product, radius);
    fmpq_clear(radius);
    fmpq_clear(own_point);
    sbp_row_clear(u);
    *u = product;
}
