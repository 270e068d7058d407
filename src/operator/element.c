#include "operator/element.h"

#include "operator/gauss.h"

static void copy_geometry(sbp_element *e, const sbp_matrices *m)
{
    *e = (sbp_element){.size = m->size, .basis = sbp_space_basis(m->op)};
    sbp_row_reserve(&e->x, 0, m->space.node_count);
    for (slong i = 0; i < e->x.length; i++) {
        fmpq_sub(e->x.entries + i, m->space.x + i, m->space.ends + SBP_LEFT);
    }
    sbp_band_set(&e->H, &m->space.H);
    for (int side = 0; side < 2; side++) {
        sbp_matrices_get_end_row(e->traces[SBP_PART_R] + side, m, SBP_PART_R, side, NULL);
    }
    sbp_space_get_constant(&e->constant, &m->space, 0, m->size);
}

static void take_part(sbp_element *e, const sbp_matrices *m, sbp_part part, const sbp_row *lambda)
{
    const sbp_part_info *info = sbp_parts + part;
    sbp_matrices_get(e->forms + part, m, part, SBP_VIEW_FORM, lambda);
    for (int side = 0; side < 2; side++) {
        for (const sbp_boundary_term *t = info->terms; t < info->terms + info->term_count; t++) {
            sbp_matrices_get_end_row(e->traces[t->left] + side, m, t->left, side, lambda);
            sbp_matrices_get_end_row(e->traces[t->right] + side, m, t->right, side, lambda);
        }
    }
}

void sbp_element_init(sbp_element *e, const sbp_matrices *m, sbp_part_set parts,
                      const sbp_row *lambda)
{
    copy_geometry(e, m);
    for (sbp_part part = 0; part < SBP_PART_COUNT; part++) {
        if ((parts & SBP_WITH(part)) != 0 && sbp_operator_has(m->op, part)) {
            take_part(e, m, part, lambda);
        }
    }
}

/* Changes one entry, so that the row has this sum. */
static void set_sum(sbp_row *row, slong column, const fmpq_t sum)
{
    fmpq_t excess;
    fmpq_init(excess);
    sbp_row_sum(excess, row);
    fmpq_sub(excess, excess, sum);
    fmpq *entry = sbp_row_slot(row, column);
    fmpq_sub(entry, entry, excess);
    fmpq_clear(excess);
}

/* The skew part of Q, with its first row and column changed so that Q·1 = F·1 + (R_r - R_l)ᵀ/2 is
 * zero. The first row's sum then follows from the others. */
static void get_skew_form(sbp_band *F, const sbp_matrices *m)
{
    const sbp_row *R = m->space.R;
    fmpq_t sum;
    fmpq_init(sum);
    sbp_band_symmetric_part(F, &m->Q);
    sbp_band_scale(F, sbp_minus_one);
    sbp_band_addmul(F, &m->Q, sbp_one);
    for (slong i = 1; i < m->size; i++) {
        fmpq_sub(sum, sbp_row_get(R + SBP_LEFT, i), sbp_row_get(R + SBP_RIGHT, i));
        fmpq_div_2exp(sum, sum, 1);
        set_sum(F->rows + i, 0, sum);
        fmpq_neg(sbp_band_slot(F, 0, i), sbp_band_get(F, i, 0));
    }
    fmpq_clear(sum);
}

static void init_rounded(sbp_element *e, const sbp_operator *table, const sbp_row *lambda)
{
    sbp_band gradient = {0};
    sbp_matrices m;
    sbp_matrices_init(&m, table, table->size);
    for (slong i = 0; i < m.size; i++) {
        set_sum(m.D1.rows + i, i, sbp_zero);
    }
    set_sum(m.space.R + SBP_LEFT, 0, sbp_one);
    set_sum(m.space.R + SBP_RIGHT, m.size - 1, sbp_one);
    sbp_band_mul(&m.Q, &m.space.H, &m.D1);
    copy_geometry(e, &m);
    e->rounded = true;
    get_skew_form(e->forms + SBP_PART_D1, &m);
    sbp_matrices_get_wide_energy(e->forms + SBP_PART_D2, &m, lambda);
    sbp_scale_by_lambda(&gradient, &m.D1, lambda);
    for (int side = 0; side < 2; side++) {
        sbp_band_combine_rows(e->traces[SBP_PART_DB] + side, e->traces[SBP_PART_R] + side,
                              &gradient);
    }
    sbp_matrices_clear(&m);
    sbp_band_clear(&gradient);
}

void sbp_element_init_for(sbp_element *e, const sbp_matrices *m, sbp_part_set parts,
                          const sbp_row *lambda, bool at_nodes, slong digits)
{
    sbp_operator *table = at_nodes || lambda != NULL ? sbp_gauss_tabulate(m->op, digits) : NULL;
    if (table != NULL) {
        init_rounded(e, table, lambda);
    } else {
        sbp_element_init(e, m, parts, lambda);
    }
    sbp_operator_free(table);
}

void sbp_element_clear(sbp_element *e)
{
    sbp_row_clear(&e->x);
    sbp_band_clear(&e->H);
    sbp_row_clear(&e->constant);
    for (sbp_part part = 0; part < SBP_PART_COUNT; part++) {
        sbp_band_clear(e->forms + part);
        sbp_row_clear(e->traces[part] + SBP_LEFT);
        sbp_row_clear(e->traces[part] + SBP_RIGHT);
    }
}

void sbp_element_length(fmpq_t length, const sbp_operator *op, slong size)
{
    sbp_matrices m;
    sbp_matrices_init(&m, op, sbp_operator_smallest_size(op));
    fmpq_sub(length, m.space.ends + SBP_RIGHT, m.space.ends + SBP_LEFT);
    fmpq_add_si(length, length, size - m.size);
    sbp_matrices_clear(&m);
}

const char *sbp_element_why_not_conservative(const sbp_element *e)
{
    sbp_row column_sums = {0};
    fmpq_t value;
    fmpq_init(value);
    sbp_band_combine_rows(&column_sums, &e->constant, &e->forms[SBP_PART_D2]);
    const char *fault = sbp_row_is_zero(&column_sums) ? NULL : "1ᵀM ≠ 0";
    for (int side = 0; side < 2 && fault == NULL; side++) {
        sbp_row_dot(value, e->traces[SBP_PART_R] + side, &e->constant);
        fault = fmpq_is_one(value) ? NULL : "R·1 ≠ 1";
    }
    fmpq_clear(value);
    sbp_row_clear(&column_sums);
    return fault;
}
