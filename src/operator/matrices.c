#include "operator/matrices.h"

#include "operator/legendre.h"

static bool has_mirrored_ends(const sbp_operator *op)
{
    const sbp_table *block = op->sections + SBP_SECTION_LAMBDA_INTERIOR;
    bool mirrored = !sbp_operator_ends_may_differ(op) &&
                    sbp_rows_are_own_mirror(block->rows, block->count, block->count, 1);
    for (sbp_part part = 0; mirrored && part < SBP_PART_COUNT; part++) {
        const sbp_table *stencil = sbp_stencil(op, part);
        for (slong k = 0; sbp_parts[part].mirror == part && k < stencil->count; k++) {
            const sbp_row *row = stencil->rows + k;
            mirrored = mirrored && sbp_rows_are_own_mirror(row, 1, sbp_row_end(row),
                                                           sbp_parts[part].mirror_sign);
        }
    }
    return mirrored;
}

static const fmpq *lambda_at(const sbp_row *lambda, slong node)
{
    return lambda != NULL ? sbp_row_get(lambda, node) : sbp_one;
}

/* Adds weight times what the tables give to row i. Returns false if they give nothing. */
static bool add_stated_row(sbp_row *row, const sbp_matrices *m, sbp_part part, slong node, slong i,
                           const fmpq_t weight)
{
    const slong n = sbp_domain_of(m, part)->size;
    sbp_row_origin origin;
    if (!sbp_find_row_origin(&origin, m->op, part, m->size, node, i)) {
        return false;
    }
    const sbp_row *stated = m->op->sections[origin.section].rows + origin.row;
    const slong own = origin.reversed ? n - 1 - i : i;
    const slong start = origin.diagonal ? own : stated->start;
    const slong end = origin.diagonal ? own + 1 : sbp_row_end(stated);
    fmpq_t factor;
    fmpq_init(factor);
    (origin.sign > 0 ? fmpq_set : fmpq_neg)(factor, weight);
    for (slong k = start; k < end; k++) {
        const fmpq *entry = sbp_row_get(stated, k);
        if (!fmpq_is_zero(entry)) {
            /* Only on a circle does a stencil reach past the last node. */
            const slong j = (k + origin.shift + n) % n;
            sbp_add_product(sbp_row_slot(row, origin.reversed ? n - 1 - j : j), entry, factor);
        }
    }
    fmpq_clear(factor);
    return true;
}

/* Where no table says otherwise, a norm is the spacing, and R and Db are the identity. */
static void get_stated_row(sbp_row *row, const sbp_matrices *m, sbp_part part, slong i)
{
    sbp_row_clear(row);
    if (!add_stated_row(row, m, part, SBP_WHOLE, i, sbp_one) &&
        sbp_parts[part].shape != SBP_SHAPE_STENCIL) {
        fmpq_set(sbp_row_slot(row, i),
                 sbp_part_is_norm(part) ? sbp_interior_weight(m->op, part) : sbp_one);
    }
}

static void get_stated(sbp_band *a, const sbp_matrices *m, sbp_part part, const sbp_row *lambda)
{
    const sbp_operator *op = m->op;
    const slong n = sbp_range_of(m, part)->size;
    const bool in_blocks = part == SBP_PART_D2 && sbp_operator_has_blocks(op);
    sbp_band_zero(a, n);
    for (slong i = 0; !in_blocks && i < n; i++) {
        get_stated_row(a->rows + i, m, part, i);
    }
    const slong reach = FLINT_MIN(n, sbp_operator_separated_size(op));
    const bool by_mirror = in_blocks && lambda == NULL && m->mirrored;
    const slong summed = by_mirror ? (n + 1) / 2 : n;
    for (slong node = 0; in_blocks && node < n; node++) {
        /* A block stands within `reach` rows of its node, which may be around a circle. */
        const slong first = 2 * reach < n ? node - reach + n : 0;
        const slong count = fmpq_is_zero(lambda_at(lambda, node)) ? 0 : FLINT_MIN(n, 2 * reach + 1);
        for (slong i = first; i < first + count; i++) {
            if (i % n < summed) {
                add_stated_row(a->rows + i % n, m, part, node, i % n, lambda_at(lambda, node));
            }
        }
    }
    for (slong i = summed; i < n; i++) {
        sbp_row_mirror(a->rows + i, a->rows + (n - 1 - i), n, 1);
    }
    sbp_band_trim(a);
}

void sbp_matrices_get_end_row(sbp_row *row, const sbp_matrices *m, sbp_part part, int side,
                              const sbp_row *lambda)
{
    const sbp_row *R = m->space.R + side;
    const slong end_row = side == SBP_LEFT ? 0 : sbp_range_of(m, part)->size - 1;
    if (part == SBP_PART_R) {
        sbp_row_set(row, R);
        return;
    }
    if (sbp_parts[part].shape == SBP_SHAPE_END_ROW) {
        get_stated_row(row, m, part, end_row);
        return;
    }
    fmpq_t weight;
    fmpq_init(weight);
    sbp_row_clear(row);
    for (slong i = R->start; i < sbp_row_end(R); i++) {
        fmpq_mul(weight, sbp_row_get(R, i), lambda_at(lambda, i));
        sbp_row_addmul(row, m->Db.rows + (sbp_part_is_end_rows(m->op, part) ? end_row : i), weight,
                       0);
    }
    sbp_row_trim(row);
    fmpq_clear(weight);
}

/* a += sign · the boundary terms of a part. */
static void add_boundary_terms(sbp_band *a, const sbp_matrices *m, sbp_part part, int sign,
                               const sbp_row *lambda)
{
    const sbp_part_info *info = sbp_parts + part;
    sbp_row left = {0};
    sbp_row right = {0};
    fmpq_t factor;
    fmpq_init(factor);
    for (int side = 0; side < sbp_end_count(m->op); side++) {
        for (const sbp_boundary_term *t = info->terms; t < info->terms + info->term_count; t++) {
            sbp_matrices_get_end_row(&left, m, t->left, side, lambda);
            sbp_matrices_get_end_row(&right, m, t->right, side, lambda);
            fmpq_mul_si(factor, &t->factor, side == SBP_LEFT ? -sign : sign);
            sbp_band_add_outer(a, &left, &right, factor);
        }
    }
    sbp_band_trim(a);
    fmpq_clear(factor);
    sbp_row_clear(&right);
    sbp_row_clear(&left);
}

static void multiply_from_left(sbp_band *a, const sbp_band *left)
{
    sbp_band product = {0};
    sbp_band_mul(&product, left, a);
    sbp_band_move(a, &product);
}

static void change_view(sbp_band *a, const sbp_matrices *m, sbp_part part, sbp_view from,
                        sbp_view to, const sbp_row *lambda)
{
    const fmpq form_sign = {sbp_parts[part].form_sign, 1};
    if (from == to) {
        return;
    }
    if (from == SBP_VIEW_PLAIN) {
        multiply_from_left(a, &sbp_range_of(m, part)->H);
    } else if (from == SBP_VIEW_FORM) {
        sbp_band_scale(a, &form_sign);
        add_boundary_terms(a, m, part, 1, lambda);
    }
    if (to == SBP_VIEW_PLAIN) {
        multiply_from_left(a, &sbp_range_of(m, part)->H_inverse);
    } else if (to == SBP_VIEW_FORM) {
        add_boundary_terms(a, m, part, -1, lambda);
        sbp_band_scale(a, &form_sign);
    }
}

static void get_view(sbp_band *a, const sbp_matrices *m, sbp_part part, sbp_view view,
                     const sbp_row *lambda)
{
    get_stated(a, m, part, lambda);
    change_view(a, m, part, m->op->stated_as[part], view, lambda);
}

void sbp_matrices_get(sbp_band *a, const sbp_matrices *m, sbp_part part, sbp_view view,
                      const sbp_row *lambda)
{
    const sbp_view nearest = view == SBP_VIEW_PLAIN ? SBP_VIEW_PLAIN : SBP_VIEW_WEIGHTED;
    const sbp_band *first_derivative = view == SBP_VIEW_PLAIN ? &m->D1 : &m->Q;
    if (sbp_part_is_norm(part) || part == SBP_PART_DB) {
        sbp_band_set(a, sbp_part_is_norm(part) ? &sbp_range_of(m, part)->H : &m->Db);
    } else if (part == SBP_PART_D1) {
        sbp_band_set(a, first_derivative);
        change_view(a, m, part, nearest, view, NULL);
    } else if (part == SBP_PART_D2 && sbp_operator_is_wide(m->op)) {
        sbp_scale_by_lambda(a, &m->D1, lambda);
        multiply_from_left(a, first_derivative);
        change_view(a, m, part, nearest, view, lambda);
    } else {
        get_view(a, m, part, view, part == SBP_PART_D2 ? lambda : NULL);
    }
}

static void place_first_derivative(sbp_band *a, const sbp_matrices *m, sbp_view view)
{
    if (!sbp_operator_states(m->op, SBP_PART_D_PLUS)) {
        get_view(a, m, SBP_PART_D1, view, NULL);
        return;
    }
    const fmpq half = {1, 2};
    sbp_band minus = {0};
    get_view(a, m, SBP_PART_D_PLUS, view, NULL);
    get_view(&minus, m, SBP_PART_D_MINUS, view, NULL);
    sbp_band_addmul(a, &minus, sbp_one);
    sbp_band_scale(a, &half);
    sbp_band_trim(a);
    sbp_band_clear(&minus);
}

static void place_norm_and_traces(sbp_space *space, const sbp_matrices *m, sbp_part norm,
                                  sbp_part trace)
{
    get_stated(&space->H, m, norm, NULL);
    space->norm_invertible = sbp_band_invert_blocks(&space->H_inverse, &space->H);
    for (int side = 0; side < sbp_end_count(m->op); side++) {
        get_stated_row(space->R + side, m, trace, side * (space->size - 1));
    }
}

void sbp_matrices_init(sbp_matrices *m, const sbp_operator *op, slong size)
{
    *m = (sbp_matrices){.op = op, .size = size, .mirrored = has_mirrored_ends(op)};
    sbp_space *space = &m->space;
    sbp_space_init(space, op, size);
    if (sbp_legendre_matrices(&space->H, &m->D1, space->R, op)) {
        space->norm_invertible = sbp_band_invert_blocks(&space->H_inverse, &space->H);
        sbp_band_mul(&m->Q, &space->H, &m->D1);
    } else {
        place_norm_and_traces(space, m, SBP_PART_H, SBP_PART_R);
        place_first_derivative(&m->D1, m, SBP_VIEW_PLAIN);
        place_first_derivative(&m->Q, m, SBP_VIEW_WEIGHTED);
    }
    if (op->second != SBP_SECOND_NONE) {
        sbp_space_init_second(&m->second, space);
        place_norm_and_traces(&m->second, m, SBP_PART_HS, SBP_PART_RS);
    }
    if (sbp_operator_is_wide(op)) {
        sbp_band_set(&m->Db, &m->D1);
    } else {
        get_stated(&m->Db, m, SBP_PART_DB, NULL);
    }
}

void sbp_matrices_clear(sbp_matrices *m)
{
    sbp_band_clear(&m->Q);
    sbp_band_clear(&m->D1);
    sbp_band_clear(&m->Db);
    sbp_space_clear(&m->space);
    sbp_space_clear(&m->second);
}

void sbp_scale_by_lambda(sbp_band *result, const sbp_band *a, const sbp_row *lambda)
{
    sbp_band_zero(result, a->size);
    for (slong i = 0; i < a->size; i++) {
        sbp_row_addmul(result->rows + i, a->rows + i, lambda_at(lambda, i), 0);
    }
}

void sbp_matrices_get_wide_energy(sbp_band *result, const sbp_matrices *m, const sbp_row *lambda)
{
    sbp_band flux = {0};
    sbp_scale_by_lambda(&flux, &m->D1, lambda);
    sbp_band_mul_transposed(result, &m->Q, &flux);
    sbp_band_clear(&flux);
}

slong sbp_nearest_column(const sbp_matrices *m, sbp_part part, slong row)
{
    const slong column = sbp_twice_the_centre(m->op->second, part, row) / 2;
    return FLINT_MAX(0, FLINT_MIN(column, sbp_domain_of(m, part)->size - 1));
}
