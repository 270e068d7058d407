#include "operator/matrices.h"

static void place_nodes(sbp_matrices *m)
{
    const sbp_operator *op = m->op;
    const sbp_table *nodes = op->sections + SBP_SECTION_NODES;
    const slong given = nodes->count > 0 ? sbp_row_end(nodes->rows) : 0;
    const slong n = m->size;
    for (slong i = 0; i < given; i++) {
        fmpq_set(m->x + i, sbp_row_get(nodes->rows, i));
    }
    if (op->size > 0) {
        fmpq_set(m->ends, op->left);
        fmpq_set(m->ends + 1, op->right);
        for (slong i = given; i < n; i++) {
            const fmpq intervals = {n - 1, 1};
            fmpq_sub(m->x + i, op->right, op->left);
            fmpq_mul_si(m->x + i, m->x + i, i);
            fmpq_div(m->x + i, m->x + i, &intervals);
            fmpq_add(m->x + i, m->x + i, op->left);
        }
        return;
    }
    const slong k = FLINT_MAX(given, 1);
    fmpq_mul_2exp(m->ends + 1, m->x + k - 1, 1);
    fmpq_add_si(m->ends + 1, m->ends + 1, n + 1 - 2 * k);
    for (slong i = k; i < n; i++) {
        if (i < n - k) {
            fmpq_add_si(m->x + i, m->x + i - 1, 1);
        } else {
            fmpq_sub(m->x + i, m->ends + 1, m->x + (n - 1 - i));
        }
    }
}

static void copy_trimmed(sbp_row *row, const sbp_row *source)
{
    sbp_row_set(row, source);
    sbp_row_trim(row);
}

/* Closure rows, their mirror image times `sign`, and the stencil (NULL: the identity) between. */
static void expand(sbp_band *a, const sbp_matrices *m, const sbp_table *closure,
                   const sbp_table *stencil, int sign)
{
    const slong n = m->size;
    const slong mirrored = m->op->size > 0 ? 0 : closure->count;
    sbp_band_zero(a, n);
    for (slong i = 0; i < n; i++) {
        if (i < closure->count) {
            copy_trimmed(a->rows + i, closure->rows + i);
        } else if (i >= n - mirrored) {
            sbp_row_mirror(a->rows + i, a->rows + (n - 1 - i), n, sign);
        } else if (stencil == NULL) {
            fmpq_one(sbp_band_slot(a, i, i));
        } else {
            sbp_row_addmul(a->rows + i, stencil->rows, sbp_one, i - sbp_row_end(stencil->rows) / 2);
            sbp_row_trim(a->rows + i);
        }
    }
}

static void place_norm(sbp_matrices *m)
{
    const sbp_table *norm = m->op->sections + SBP_SECTION_H;
    sbp_table diagonal = {0};
    for (slong i = 0; norm->count == 1 && i < sbp_row_end(norm->rows); i++) {
        fmpq_set(sbp_row_slot(sbp_table_append(&diagonal, 0), i), sbp_row_get(norm->rows, i));
    }
    expand(&m->H, m, norm->count == 1 ? &diagonal : norm, NULL, 1);
    sbp_table_clear(&diagonal);
    m->norm_invertible = sbp_band_invert_blocks(&m->H_inverse, &m->H);
}

static void place_extrapolation(sbp_matrices *m)
{
    const sbp_table *table = m->op->sections + SBP_SECTION_R;
    if (table->count > 0) {
        copy_trimmed(m->R, table->rows);
    } else {
        fmpq_one(sbp_row_slot(m->R, 0));
    }
    if (table->count > 1) {
        copy_trimmed(m->R + 1, table->rows + 1);
    } else {
        sbp_row_mirror(m->R + 1, m->R, m->size, 1);
    }
}

bool sbp_db_is_end_rows(const sbp_operator *op)
{
    return op->size > 2 && op->sections[SBP_SECTION_DB].count == 2;
}

static void place_db(sbp_matrices *m)
{
    const sbp_table *table = m->op->sections + SBP_SECTION_DB;
    if (m->op->second == SBP_SECOND_WIDE) {
        sbp_band_set(&m->Db, &m->D1);
    } else if (sbp_db_is_end_rows(m->op)) {
        sbp_band_identity(&m->Db, m->size);
        copy_trimmed(m->Db.rows, table->rows);
        copy_trimmed(m->Db.rows + m->size - 1, table->rows + 1);
    } else {
        expand(&m->Db, m, table, NULL, -1);
    }
}

void sbp_matrices_init(sbp_matrices *m, const sbp_operator *op, slong size)
{
    *m = (sbp_matrices){.op = op, .size = size, .x = _fmpq_vec_init(size)};
    fmpq_init(m->ends);
    fmpq_init(m->ends + 1);
    place_nodes(m);
    place_norm(m);
    place_extrapolation(m);
    expand(op->first == SBP_FIRST_Q ? &m->Q : &m->D1, m, op->sections + SBP_SECTION_FIRST,
           op->sections + SBP_SECTION_FIRST_INTERIOR, -1);
    if (op->first == SBP_FIRST_Q) {
        sbp_band_mul(&m->D1, &m->H_inverse, &m->Q);
    } else {
        sbp_band_mul(&m->Q, &m->H, &m->D1);
    }
    place_db(m);
}

void sbp_matrices_clear(sbp_matrices *m)
{
    sbp_band *bands[] = {&m->H, &m->H_inverse, &m->Q, &m->D1, &m->Db};
    for (slong k = 0; k < SBP_COUNT(bands); k++) {
        sbp_band_clear(bands[k]);
    }
    for (int side = 0; side < 2; side++) {
        sbp_row_clear(m->R + side);
        fmpq_clear(m->ends + side);
    }
    _fmpq_vec_clear(m->x, m->size);
}

static const fmpq *lambda_at(const sbp_row *lambda, slong node)
{
    return lambda != NULL ? sbp_row_get(lambda, node) : sbp_one;
}

void sbp_scale_by_lambda(sbp_band *result, const sbp_band *a, const sbp_row *lambda)
{
    sbp_band_zero(result, a->size);
    for (slong i = 0; i < a->size; i++) {
        sbp_row_addmul(result->rows + i, a->rows + i, lambda_at(lambda, i), 0);
    }
}

static void add_block(sbp_band *sum, const sbp_operator *op, slong node, const fmpq_t weight)
{
    const slong n = sum->size;
    const slong count = sbp_operator_block_count(op);
    if (node >= count && node < n - count) {
        const sbp_table *block = op->sections + SBP_SECTION_LAMBDA_INTERIOR;
        const slong first = node - block->count / 2;
        /* Rows that stand outside the matrix are zero. */
        for (slong i = FLINT_MAX(0, -first); i < FLINT_MIN(block->count, n - first); i++) {
            sbp_row_addmul(sum->rows + first + i, block->rows + i, weight, first);
        }
        return;
    }
    const bool left = node < count;
    const sbp_table *block = op->sections + SBP_SECTION_LAMBDA + (left ? node : n - 1 - node);
    sbp_row mirrored = {0};
    for (slong i = 0; i < block->count; i++) {
        if (!left) {
            sbp_row_mirror(&mirrored, block->rows + i, n, 1);
        }
        sbp_row_addmul(sum->rows + (left ? i : n - 1 - i), left ? block->rows + i : &mirrored,
                       weight, 0);
    }
    sbp_row_clear(&mirrored);
}

/* The D2 or M that the file states. */
static void expand_second(sbp_band *a, const sbp_matrices *m, const sbp_row *lambda)
{
    const sbp_operator *op = m->op;
    if (sbp_operator_block_count(op) == 0) {
        expand(a, m, op->sections + SBP_SECTION_SECOND, op->sections + SBP_SECTION_SECOND_INTERIOR,
               1);
        return;
    }
    sbp_band_zero(a, m->size);
    for (slong node = 0; node < m->size; node++) {
        if (!fmpq_is_zero(lambda_at(lambda, node))) {
            add_block(a, op, node, lambda_at(lambda, node));
        }
    }
    sbp_band_trim(a);
}

void sbp_matrices_get_flux(sbp_row *flux, const sbp_matrices *m, const sbp_row *lambda, int side)
{
    const sbp_row *R = m->R + side;
    const slong end_row = side == SBP_LEFT ? 0 : m->size - 1;
    fmpq_t weight;
    fmpq_init(weight);
    sbp_row_clear(flux);
    for (slong i = R->start; i < sbp_row_end(R); i++) {
        fmpq_mul(weight, sbp_row_get(R, i), lambda_at(lambda, i));
        sbp_row_addmul(flux, m->Db.rows + (sbp_db_is_end_rows(m->op) ? end_row : i), weight, 0);
    }
    sbp_row_trim(flux);
    fmpq_clear(weight);
}

void sbp_subtract_from_boundary_terms(sbp_band *a, const sbp_row R[2], const sbp_row rows[2])
{
    sbp_band_scale(a, sbp_minus_one);
    sbp_band_add_outer(a, R + SBP_RIGHT, rows + SBP_RIGHT, sbp_one);
    sbp_band_add_outer(a, R + SBP_LEFT, rows + SBP_LEFT, sbp_minus_one);
    sbp_band_trim(a);
}

void sbp_diffusion_init(sbp_diffusion *d, const sbp_matrices *m, const sbp_row *lambda)
{
    *d = (sbp_diffusion){0};
    sbp_matrices_get_flux(d->flux + SBP_LEFT, m, lambda, SBP_LEFT);
    sbp_matrices_get_flux(d->flux + SBP_RIGHT, m, lambda, SBP_RIGHT);
    if (m->op->second == SBP_SECOND_M) {
        expand_second(&d->M, m, lambda);
        return;
    }
    sbp_band factor = {0};
    if (m->op->second == SBP_SECOND_D2) {
        expand_second(&factor, m, lambda);
        sbp_band_mul(&d->M, &m->H, &factor);
    } else {
        sbp_scale_by_lambda(&factor, &m->D1, lambda);
        sbp_band_mul(&d->M, &m->Q, &factor);
    }
    sbp_band_clear(&factor);
    sbp_subtract_from_boundary_terms(&d->M, m->R, d->flux);
}

void sbp_diffusion_init_node(sbp_diffusion *d, const sbp_matrices *m, slong node)
{
    fmpq one = {1, 1};
    sbp_diffusion_init(d, m, &(const sbp_row){node, 1, &one});
}

void sbp_diffusion_clear(sbp_diffusion *d)
{
    sbp_band_clear(&d->M);
    sbp_row_clear(d->flux + SBP_LEFT);
    sbp_row_clear(d->flux + SBP_RIGHT);
}

void sbp_diffusion_get_d2(sbp_band *D2, const sbp_diffusion *d, const sbp_matrices *m)
{
    sbp_band weighted = {0};
    sbp_band_set(&weighted, &d->M);
    sbp_subtract_from_boundary_terms(&weighted, m->R, d->flux);
    sbp_band_mul(D2, &m->H_inverse, &weighted);
    sbp_band_clear(&weighted);
}

void sbp_matrices_get_wide_energy(sbp_band *result, const sbp_matrices *m, const sbp_row *lambda)
{
    sbp_band flux = {0};
    sbp_scale_by_lambda(&flux, &m->D1, lambda);
    sbp_band_mul_transposed(result, &m->Q, &flux);
    sbp_band_clear(&flux);
}

void sbp_get_boundary_matrix(sbp_band *E, const sbp_row R[2], slong size)
{
    sbp_band_zero(E, size);
    sbp_subtract_from_boundary_terms(E, R, R);
}
