/* The product rule, on the formulas of operator/matrices.c. */
#include "identity/gradient.h"

static void add_entry(const sbp_differential *d, sbp_position position, const fmpq_t factor,
                      slong multiple)
{
    const slong index = sbp_numbering_find(d->numbering, position);
    if (index >= 0 && !fmpq_is_zero(factor)) {
        sbp_sparse_add(d->sum, index, factor);
        fmpq *added = &d->sum->terms[d->sum->count - 1].value;
        fmpq_mul_si(added, added, multiple);
    }
}

static void add_stated(const sbp_differential *d, sbp_part part, slong node, slong row,
                       slong column, const fmpq_t factor)
{
    const sbp_matrices *m = &d->cache->m;
    const bool all_blocks =
        node == SBP_WHOLE && part == SBP_PART_D2 && sbp_operator_has_blocks(m->op);
    for (slong k = all_blocks ? 0 : node; k <= (all_blocks ? m->size - 1 : node); k++) {
        sbp_row_origin origin;
        if (sbp_find_row_origin(&origin, m->op, part, m->size, k, row) &&
            (!origin.diagonal || row == column)) {
            const slong own =
                (origin.reversed ? sbp_domain_of(m, part)->size - 1 - column : column) -
                origin.shift;
            const slong turn = sbp_domain_of(m, part)->period;
            for (slong j = own - turn; j <= own + turn; j += FLINT_MAX(turn, 1)) {
                add_entry(d, (sbp_position){origin.section, origin.row, j}, factor, origin.sign);
            }
        }
    }
}

void sbp_differentiate_end_row(const sbp_differential *d, sbp_part part, slong node, int side,
                               slong column, const fmpq_t factor)
{
    const sbp_matrices *m = &d->cache->m;
    const slong end_row = side * (sbp_range_of(m, part)->size - 1);
    if (sbp_parts[part].shape == SBP_SHAPE_END_ROW) {
        add_stated(d, part, SBP_WHOLE, end_row, column, factor);
        return;
    }
    const sbp_row *R = m->space.R + side;
    fmpq_t product;
    fmpq_init(product);
    for (slong k = R->start; k < sbp_row_end(R); k++) {
        const slong row = sbp_part_is_end_rows(m->op, part) ? end_row : k;
        if (node == SBP_WHOLE || node == k) {
            fmpq_mul(product, factor, sbp_row_get(R, k));
            add_stated(d, part, SBP_WHOLE, row, column, product);
            fmpq_mul(product, factor, sbp_band_get(&m->Db, row, column));
            add_stated(d, SBP_PART_R, SBP_WHOLE, end_row, k, product);
        }
    }
    fmpq_clear(product);
}

static void add_boundary_terms(const sbp_differential *d, sbp_part part, slong node, slong row,
                               slong column, const fmpq_t factor, int sign)
{
    const sbp_part_info *info = sbp_parts + part;
    fmpq_t weight;
    fmpq_t product;
    fmpq_init(weight);
    fmpq_init(product);
    for (int side = 0; side < sbp_end_count(d->cache->m.op); side++) {
        for (const sbp_boundary_term *t = info->terms; t < info->terms + info->term_count; t++) {
            const fmpq *left = sbp_row_get(sbp_cache_end_row(d->cache, t->left, side, node), row);
            const fmpq *right =
                sbp_row_get(sbp_cache_end_row(d->cache, t->right, side, node), column);
            if (fmpq_is_zero(left) && fmpq_is_zero(right)) {
                continue;
            }
            fmpq_mul(weight, factor, &t->factor);
            fmpq_mul_si(weight, weight, side == SBP_LEFT ? -sign : sign);
            fmpq_mul(product, weight, right);
            sbp_differentiate_end_row(d, t->left, node, side, row, product);
            fmpq_mul(product, weight, left);
            sbp_differentiate_end_row(d, t->right, node, side, column, product);
        }
    }
    fmpq_clear(product);
    fmpq_clear(weight);
}

static void add_weighted(const sbp_differential *d, sbp_part part, slong node, slong row,
                         slong column, const fmpq_t factor)
{
    const sbp_view stated = d->cache->m.op->stated_as[part];
    const sbp_row *H = sbp_range_of(&d->cache->m, part)->H.rows + row;
    fmpq_t product;
    fmpq_init(product);
    if (stated == SBP_VIEW_PLAIN) {
        const sbp_band *plain = sbp_cache_get(d->cache, part, stated, node);
        const slong first = H->length > 0 ? FLINT_MIN(row, H->start) : row;
        for (slong k = first; k < FLINT_MAX(row + 1, sbp_row_end(H)); k++) {
            fmpq_mul(product, factor, sbp_row_get(H, k));
            add_stated(d, part, node, k, column, product);
            fmpq_mul(product, factor, sbp_band_get(plain, k, column));
            add_stated(d, sbp_norm_part(part), SBP_WHOLE, row, k, product);
        }
    } else {
        fmpq_mul_si(product, factor, stated == SBP_VIEW_FORM ? sbp_parts[part].form_sign : 1);
        add_stated(d, part, node, row, column, product);
    }
    if (stated == SBP_VIEW_FORM) {
        add_boundary_terms(d, part, node, row, column, factor, 1);
    }
    fmpq_clear(product);
}

void sbp_differentiate(const sbp_differential *d, sbp_part part, sbp_view view, slong node,
                       slong row, slong column, const fmpq_t factor)
{
    if (view == d->cache->m.op->stated_as[part] || sbp_part_is_norm(part)) {
        add_stated(d, part, node, row, column, factor);
    } else if (view == SBP_VIEW_WEIGHTED) {
        add_weighted(d, part, node, row, column, factor);
    } else {
        fmpq_t signed_factor;
        fmpq_init(signed_factor);
        fmpq_mul_si(signed_factor, factor, sbp_parts[part].form_sign);
        add_weighted(d, part, node, row, column, signed_factor);
        add_boundary_terms(d, part, node, row, column, signed_factor, -1);
        fmpq_clear(signed_factor);
    }
}

void sbp_differentiate_distance(const sbp_differential *d, int side, slong count,
                                const fmpq_t factor)
{
    const sbp_operator *op = d->cache->m.op;
    const slong section = sbp_end_section(op, SBP_PART_NODES, side);
    const slong last = sbp_table_length(op->sections + section) - 1;
    add_entry(d, (sbp_position){section, 0, FLINT_MIN(count, last)}, factor, 1);
}

void sbp_differentiate_node(const sbp_differential *d, slong node, const fmpq_t factor)
{
    const sbp_matrices *m = &d->cache->m;
    const slong from_right = m->size - 1 - node;
    sbp_differentiate_distance(d, SBP_LEFT, node, factor);
    if (m->op->size == 0 &&
        from_right < sbp_operator_part_depth(m->op, SBP_PART_NODES, SBP_RIGHT)) {
        sbp_differentiate_distance(d, SBP_RIGHT, m->size, factor);
        add_entry(d,
                  (sbp_position){sbp_end_section(m->op, SBP_PART_NODES, SBP_RIGHT), 0, from_right},
                  factor, -1);
    }
}

void sbp_differentiate_node_of(const sbp_differential *d, const sbp_space *space, slong node,
                               const fmpq_t factor)
{
    slong parents[2];
    fmpq_t half;
    fmpq_init(half);
    fmpq_div_2exp(half, factor, 1);
    sbp_find_parent_nodes(parents, space->op->second, space->grid, d->cache->m.size, node);
    sbp_differentiate_node(d, parents[0], parents[0] == parents[1] ? factor : half);
    if (parents[0] != parents[1]) {
        sbp_differentiate_node(d, parents[1], half);
    }
    fmpq_clear(half);
}
