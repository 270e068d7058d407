/* A = Σ (M - Σ RᵀD) + SATs. With the jump j = R_k - R_v and the sum s = D_k + D_v at an interface,
 * its SATs are T1 jᵀj + (T3k R_k + T3v R_v)ᵀ s + (T2k D_k - T2v D_v)ᵀ j + T4 sᵀs. A Dirichlet end
 * adds (TD R - D)ᵀ R, and a Neumann end RᵀD. */
#include "scheme/scheme.h"

void sbp_scheme_coefficient(fmpq_t value, const sbp_scheme *scheme, sbp_coefficient which,
                            slong where)
{
    const sbp_mesh *mesh = scheme->mesh;
    const bool is_penalty = which == SBP_T1 || which == SBP_TD;
    sbp_real penalty;
    sbp_real_init(&penalty);
    if (scheme->custom[which] != NULL) {
        fmpq_set(penalty.upper, scheme->custom[which]);
    } else if (which == SBP_TD) {
        sbp_sat_dirichlet(&penalty, &sbp_mesh_at(mesh, where * (mesh->count - 1))->corner,
                          (int)where, scheme->rule);
    } else if (which == SBP_T1) {
        sbp_sat_interface(&penalty, scheme->sat, &sbp_mesh_at(mesh, where)->corner,
                          &sbp_mesh_at(mesh, where + 1)->corner, scheme->rule);
    } else {
        fmpq_set(penalty.upper, sbp_sat_fixed(scheme->sat, which));
    }
    fmpq_mul(value, penalty.upper, is_penalty ? scheme->scale : sbp_one);
    sbp_real_clear(&penalty);
}

void sbp_scheme_get_trace(sbp_row *R, sbp_row *D, const sbp_mesh *mesh, slong element, int side)
{
    const sbp_element *e = &sbp_mesh_at(mesh, element)->element;
    sbp_row_clear(R);
    sbp_row_clear(D);
    sbp_row_addmul(R, e->R + side, sbp_one, element * mesh->nodes);
    sbp_row_addmul(D, e->flux + side, side == SBP_LEFT ? sbp_minus_one : sbp_one,
                   element * mesh->nodes);
}

static void add_interface(sbp_band *A, const sbp_mesh *mesh, slong left, const fmpq *T)
{
    enum { R_K, R_V, D_K, D_V, JUMP, SUM, WEIGHTED_R, WEIGHTED_D, ROW_COUNT };
    sbp_row rows[ROW_COUNT] = {{0}};
    fmpq_t weight;
    fmpq_init(weight);
    sbp_scheme_get_trace(rows + R_K, rows + D_K, mesh, left, SBP_RIGHT);
    sbp_scheme_get_trace(rows + R_V, rows + D_V, mesh, left + 1, SBP_LEFT);
    for (int v = 0; v < 2; v++) {
        const fmpq *sign = v == 0 ? sbp_one : sbp_minus_one;
        sbp_band_add_outer(A, rows + R_K + v, rows + D_K + v, sbp_minus_one);
        sbp_row_addmul(rows + JUMP, rows + R_K + v, sign, 0);
        sbp_row_addmul(rows + SUM, rows + D_K + v, sbp_one, 0);
        sbp_row_addmul(rows + WEIGHTED_R, rows + R_K + v, T + SBP_T3K + v, 0);
        fmpq_mul(weight, sign, T + SBP_T2K + v);
        sbp_row_addmul(rows + WEIGHTED_D, rows + D_K + v, weight, 0);
    }
    sbp_band_add_outer(A, rows + JUMP, rows + JUMP, T + SBP_T1);
    sbp_band_add_outer(A, rows + WEIGHTED_R, rows + SUM, sbp_one);
    sbp_band_add_outer(A, rows + WEIGHTED_D, rows + JUMP, sbp_one);
    sbp_band_add_outer(A, rows + SUM, rows + SUM, T + SBP_T4);
    for (int k = 0; k < ROW_COUNT; k++) {
        sbp_row_clear(rows + k);
    }
    fmpq_clear(weight);
}

static void add_dirichlet(sbp_band *A, const sbp_scheme *scheme, int side)
{
    sbp_row R = {0};
    sbp_row D = {0};
    fmpq_t TD;
    fmpq_init(TD);
    sbp_scheme_coefficient(TD, scheme, SBP_TD, side);
    sbp_scheme_get_trace(&R, &D, scheme->mesh, side * (scheme->mesh->count - 1), side);
    sbp_band_add_outer(A, &R, &R, TD);
    sbp_band_add_outer(A, &R, &D, sbp_minus_one);
    sbp_band_add_outer(A, &D, &R, sbp_minus_one);
    fmpq_clear(TD);
    sbp_row_clear(&D);
    sbp_row_clear(&R);
}

static void place_block(sbp_band *whole, const sbp_band *block, slong element)
{
    const slong start = element * block->size;
    for (slong i = 0; i < block->size; i++) {
        sbp_row_set(whole->rows + start + i, block->rows + i);
        whole->rows[start + i].start += block->rows[i].length > 0 ? start : 0;
    }
}

void sbp_scheme_get_matrix(sbp_band *A, const sbp_scheme *scheme)
{
    const sbp_mesh *mesh = scheme->mesh;
    fmpq *T = _fmpq_vec_init(SBP_TD);
    sbp_band_zero(A, mesh->count * mesh->nodes);
    for (slong k = 0; k < mesh->count; k++) {
        place_block(A, &sbp_mesh_at(mesh, k)->element.M, k);
    }
    for (slong k = 0; k + 1 < mesh->count; k++) {
        for (int which = 0; which < SBP_TD && k < mesh->distinct; which++) {
            sbp_scheme_coefficient(T + which, scheme, (sbp_coefficient)which, k);
        }
        add_interface(A, mesh, k, T);
    }
    for (int side = 0; side < 2; side++) {
        if (scheme->ends[side] == SBP_DIRICHLET) {
            add_dirichlet(A, scheme, side);
        }
    }
    sbp_band_trim(A);
    _fmpq_vec_clear(T, SBP_TD);
}

void sbp_scheme_get_norm(sbp_band *H, const sbp_scheme *scheme)
{
    const sbp_mesh *mesh = scheme->mesh;
    sbp_band_zero(H, mesh->count * mesh->nodes);
    for (slong k = 0; k < mesh->count; k++) {
        place_block(H, &sbp_mesh_at(mesh, k)->element.H, k);
    }
}
