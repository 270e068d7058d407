/* A = Σ (M - Σ RᵀD) + SATs. With the jump j = R_k - R_v and the sum s = D_k + D_v at an interface,
 * its SATs are T1 jᵀj + (T3k R_k + T3v R_v)ᵀ s + (T2k D_k - T2v D_v)ᵀ j + T4 sᵀs. A Dirichlet end
 * adds (TD R - D)ᵀ R, and a Neumann end RᵀD. */
#include "scheme/scheme.h"

static void as_used(fmpq_t value, const sbp_scheme *scheme, int which, const sbp_real *own)
{
    fmpq_mul(value, scheme->custom[which] != NULL ? scheme->custom[which] : own->upper,
             which == SBP_T1 || which == SBP_TD ? scheme->scale : sbp_one);
}

void sbp_scheme_get_interface(fmpq T[SBP_TD], const sbp_scheme *scheme, slong cell)
{
    sbp_face face;
    sbp_face_init(&face);
    sbp_domain_face(&face, scheme->domain, cell, scheme->sat, NULL);
    for (int which = 0; which < SBP_TD; which++) {
        as_used(T + which, scheme, which, face.T + which);
    }
    sbp_face_clear(&face);
}

static slong end_cell(const sbp_scheme *scheme, int side)
{
    return side == SBP_LEFT ? 0 : scheme->domain->count - 1;
}

void sbp_scheme_get_dirichlet(fmpq_t TD, const sbp_scheme *scheme, int side)
{
    sbp_real own;
    sbp_real_init(&own);
    sbp_domain_end(&own, scheme->domain, end_cell(scheme, side), side);
    as_used(TD, scheme, SBP_TD, &own);
    sbp_real_clear(&own);
}

void sbp_cell_get_trace(sbp_row *R, sbp_row *D, const sbp_cell *cell, int side)
{
    const sbp_element *e = &cell->type->element;
    sbp_row_clear(R);
    sbp_row_clear(D);
    sbp_row_addmul(R, e->R + side, sbp_one, cell->start);
    sbp_row_addmul(D, e->flux + side, &cell->stiffness, cell->start);
    if (side == SBP_LEFT) {
        sbp_row_scale(D, sbp_minus_one);
    }
}

static void add_interface(sbp_band *A, const sbp_cell *left, const sbp_cell *right, const fmpq *T)
{
    sbp_row R = {0};
    sbp_row D = {0};
    sbp_row jump = {0};
    sbp_row sum = {0};
    sbp_row weighted_R = {0};
    sbp_row weighted_D = {0};
    fmpq_t weight;
    fmpq_init(weight);
    for (int v = 0; v < 2; v++) {
        const fmpq *sign = v == 0 ? sbp_one : sbp_minus_one;
        sbp_cell_get_trace(&R, &D, v == 0 ? left : right, v == 0 ? SBP_RIGHT : SBP_LEFT);
        sbp_band_add_outer(A, &R, &D, sbp_minus_one);
        sbp_row_addmul(&jump, &R, sign, 0);
        sbp_row_addmul(&sum, &D, sbp_one, 0);
        sbp_row_addmul(&weighted_R, &R, T + SBP_T3K + v, 0);
        fmpq_mul(weight, sign, T + SBP_T2K + v);
        sbp_row_addmul(&weighted_D, &D, weight, 0);
    }
    sbp_band_add_outer(A, &jump, &jump, T + SBP_T1);
    sbp_band_add_outer(A, &weighted_R, &sum, sbp_one);
    sbp_band_add_outer(A, &weighted_D, &jump, sbp_one);
    sbp_band_add_outer(A, &sum, &sum, T + SBP_T4);
    sbp_row *const rows[] = {&R, &D, &jump, &sum, &weighted_R, &weighted_D};
    for (slong k = 0; k < SBP_COUNT(rows); k++) {
        sbp_row_clear(rows[k]);
    }
    fmpq_clear(weight);
}

static void add_dirichlet(sbp_band *A, const sbp_scheme *scheme, int side)
{
    sbp_row R = {0};
    sbp_row D = {0};
    fmpq_t TD;
    fmpq_init(TD);
    sbp_scheme_get_dirichlet(TD, scheme, side);
    sbp_cell_get_trace(&R, &D, scheme->domain->cells + end_cell(scheme, side), side);
    sbp_band_add_outer(A, &R, &R, TD);
    sbp_band_add_outer(A, &R, &D, sbp_minus_one);
    sbp_band_add_outer(A, &D, &R, sbp_minus_one);
    fmpq_clear(TD);
    sbp_row_clear(&D);
    sbp_row_clear(&R);
}

static void place_block(sbp_band *whole, const sbp_band *block, const fmpq_t factor, slong start)
{
    for (slong i = 0; i < block->size; i++) {
        sbp_row_addmul(whole->rows + start + i, block->rows + i, factor, start);
    }
}

static bool are_alike(const sbp_cell *a, const sbp_cell *b)
{
    return a->type == b->type && fmpq_equal(&a->stiffness, &b->stiffness);
}

void sbp_scheme_get_matrix(sbp_band *A, const sbp_scheme *scheme)
{
    const sbp_cell *cells = scheme->domain->cells;
    const slong count = scheme->domain->count;
    fmpq *T = _fmpq_vec_init(SBP_TD);
    sbp_band_zero(A, scheme->domain->unknowns);
    for (slong k = 0; k < count; k++) {
        place_block(A, &cells[k].type->element.M, &cells[k].stiffness, cells[k].start);
    }
    for (slong k = sbp_scheme_first_interface(scheme); k < count; k++) {
        const sbp_cell *before = cells + (k + count - 1) % count;
        if (k < 2 || !are_alike(before - 1, before) || !are_alike(before, cells + k)) {
            sbp_scheme_get_interface(T, scheme, k);
        }
        add_interface(A, before, cells + k, T);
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
    const sbp_domain *domain = scheme->domain;
    sbp_band_zero(H, domain->unknowns);
    for (const sbp_cell *cell = domain->cells; cell < domain->cells + domain->count; cell++) {
        place_block(H, &cell->type->element.H, &cell->spacing, cell->start);
    }
}

void sbp_scheme_scale_rate(fmpq_t value, const sbp_scheme *scheme)
{
    fmpq_div(value, value, &scheme->domain->unit);
    fmpq_div(value, value, &scheme->domain->unit);
}

/* The place of an unknown in the order first, last, second, last but one, and so on. */
static slong interleaved(slong unknown, slong size)
{
    return 2 * unknown < size ? 2 * unknown : 2 * (size - 1 - unknown) + 1;
}

void sbp_scheme_interleave(sbp_band *a, const sbp_scheme *scheme)
{
    if (scheme->ends[SBP_LEFT] != SBP_PERIODIC) {
        return;
    }
    sbp_band moved = {0};
    sbp_band_zero(&moved, a->size);
    for (slong i = 0; i < a->size; i++) {
        const sbp_row *row = a->rows + i;
        for (slong j = 0; j < row->length; j++) {
            if (!fmpq_is_zero(row->entries + j)) {
                fmpq_swap(sbp_band_slot(&moved, interleaved(i, a->size),
                                        interleaved(row->start + j, a->size)),
                          row->entries + j);
            }
        }
    }
    sbp_band_move(a, &moved);
}

void sbp_scheme_deinterleave(sbp_row *u, const sbp_scheme *scheme)
{
    if (scheme->ends[SBP_LEFT] != SBP_PERIODIC) {
        return;
    }
    sbp_row moved = {0};
    sbp_row_reserve(&moved, 0, scheme->domain->unknowns);
    for (slong i = 0; i < moved.length; i++) {
        fmpq_set(moved.entries + i, sbp_row_get(u, interleaved(i, moved.length)));
    }
    sbp_row_clear(u);
    *u = moved;
}
