/* Σ_k t_k^a Σ_j X_k(i,j) t_j^b = c t_i^(a+b-d), where X_k is the term of the node k, d the part's
 * derivative, and c = b (a+b-1) ⋯ (a+b-d+1). For H X, the right side is multiplied by H too. */
#include "identity/equations.h"

/* A row in integers over one denominator, in which sums of products need no gcd. */
typedef struct {
    sbp_row values;
    fmpz *numerators;
    fmpz denominator;
    mag_ptr sizes;
} integer_row;

static void raise_denominator(fmpz_t denominator, const sbp_row *values)
{
    for (slong j = 0; j < values->length; j++) {
        fmpz_lcm(denominator, denominator, fmpq_denref(values->entries + j));
    }
}

/* Takes over the values. The denominator must be a multiple of theirs. */
static void integer_row_init(integer_row *row, sbp_row values, const fmpz_t denominator)
{
    const slong length = values.length;
    *row = (integer_row){values, _fmpz_vec_init(length + 1), 1, _mag_vec_init(length + 1)};
    fmpz_set(&row->denominator, denominator);
    for (slong j = 0; j < length; j++) {
        fmpz_divexact(row->numerators + j, &row->denominator, fmpq_denref(values.entries + j));
        fmpz_mul(row->numerators + j, row->numerators + j, fmpq_numref(values.entries + j));
        sbp_get_magnitude(row->sizes + j, values.entries + j);
    }
}

static void integer_row_clear(integer_row *row)
{
    _fmpz_vec_clear(row->numerators, row->values.length + 1);
    _mag_vec_clear(row->sizes, row->values.length + 1);
    fmpz_clear(&row->denominator);
    sbp_row_clear(&row->values);
}

/* The powers of t on some columns, each found when it is first needed. */
typedef struct {
    const sbp_space *space;
    const fmpq *point;
    slong first, end, count;
    integer_row *list;
} powers;

static const integer_row *power(powers *p, slong degree)
{
    for (; p->count <= degree; p->count++) {
        sbp_row u = {0};
        if (p->count > 0) {
            sbp_row_set(&u, &p->list[p->count - 1].values);
            sbp_space_multiply_by_x(&u, p->space, p->point);
        } else {
            sbp_space_get_constant(&u, p->space, p->first, p->end);
        }
        sbp_row_reserve(&u, p->first, p->end);
        p->list = sbp_reallocate(p->list, p->count + 1, sizeof *p->list);
        fmpz denominator = 1;
        raise_denominator(&denominator, &u);
        integer_row_init(p->list + p->count, u, &denominator);
        fmpz_clear(&denominator);
    }
    return p->list + degree;
}

static void powers_clear(powers *p)
{
    while (p->count > 0) {
        integer_row_clear(p->list + --p->count);
    }
    flint_free(p->list);
    p->list = NULL;
}

/* What λ at one node contributes to the row. */
typedef struct {
    slong node;
    integer_row row;
    sbp_sparse *gradients; /* of each entry, or NULL */
    fmpz *sums;            /* the numerator of row · t^b, for each b so far */
    mag_ptr sizes;
} node_term;

typedef struct {
    const sbp_visitor *visitor;
    sbp_equation *equation;
    bool at_end;
    slong capacity; /* the number of degrees */
    node_term *node_terms;
    slong count;
    sbp_row norm; /* the row of H, or of the identity, that multiplies the right side */
    powers t;
    powers on_range; /* the same on the grid of the rows, where that is another */
} row_test;

static const sbp_row *row_of(const row_test *r, slong node)
{
    const sbp_part part = r->equation->identity->part;
    const sbp_view view = r->equation->weighted ? SBP_VIEW_WEIGHTED : SBP_VIEW_PLAIN;
    return r->at_end ? sbp_cache_end_row(r->visitor->cache, part, (int)r->equation->row, node)
                     : sbp_cache_get(r->visitor->cache, part, view, node)->rows + r->equation->row;
}

/* Stores the columns at which the row or its gradient is not zero, and that gradient. */
static void differentiate_row(sbp_row *values, sbp_sparse *gradients, const row_test *r, slong node)
{
    const sbp_equation *equation = r->equation;
    const sbp_part part = equation->identity->part;
    const sbp_view view = equation->weighted ? SBP_VIEW_WEIGHTED : SBP_VIEW_PLAIN;
    slong first = 0;
    slong end = 0;
    sbp_equation_columns(&first, &end, r->visitor, part, values,
                         equation->row * (r->at_end ? r->t.space->size - 1 : 1));
    for (slong j = first; j < end; j++) {
        const sbp_differential d = {gradients + j, r->visitor->cache, r->visitor->numbering};
        if (r->at_end) {
            sbp_differentiate_end_row(&d, part, node, (int)equation->row, j, sbp_one);
        } else {
            sbp_differentiate(&d, part, view, node, equation->row, j, sbp_one);
        }
        sbp_row_reserve(values, j, gradients[j].count > 0 ? j + 1 : j);
    }
}

static void cover(powers *t, slong first, slong end)
{
    t->first = first < end ? FLINT_MIN(t->first, first) : t->first;
    t->end = first < end ? FLINT_MAX(t->end, end) : t->end;
}

static void gather_node_terms(row_test *r)
{
    const slong n = r->t.space->size;
    const bool by_node = r->equation->identity->by_node;
    fmpz denominator = 1;
    r->count = 0;
    for (slong node = by_node ? 0 : SBP_WHOLE; node < (by_node ? n : 0); node++) {
        node_term *s = r->node_terms + r->count;
        *s = (node_term){.node = node};
        sbp_row_set(&s->row.values, row_of(r, node));
        if (r->visitor->numbering != NULL) {
            s->gradients = sbp_allocate(n, sizeof *s->gradients);
            differentiate_row(&s->row.values, s->gradients, r, node);
        }
        raise_denominator(&denominator, &s->row.values);
        if (s->row.values.length > 0) {
            r->count++;
        } else {
            flint_free(s->gradients);
        }
    }
    for (node_term *s = r->node_terms; s < r->node_terms + r->count; s++) {
        integer_row_init(&s->row, s->row.values, &denominator);
        s->sums = _fmpz_vec_init(r->capacity);
        s->sizes = _mag_vec_init(r->capacity);
        cover(&r->t, s->row.values.start, sbp_row_end(&s->row.values));
        cover(&r->t, FLINT_MAX(s->node, 0), s->node + 1);
    }
    fmpz_clear(&denominator);
}

static void clear_node_terms(row_test *r)
{
    for (node_term *s = r->node_terms; s < r->node_terms + r->count; s++) {
        for (slong j = 0; s->gradients != NULL && j < r->t.space->size; j++) {
            sbp_sparse_clear(s->gradients + j);
        }
        flint_free(s->gradients);
        _fmpz_vec_clear(s->sums, r->capacity);
        _mag_vec_clear(s->sizes, r->capacity);
        integer_row_clear(&s->row);
    }
}

static void apply_node_terms(row_test *r, slong b)
{
    const integer_row *u = power(&r->t, b);
    for (node_term *s = r->node_terms; s < r->node_terms + r->count; s++) {
        const slong offset = s->row.values.start - r->t.first;
        for (slong j = 0; j < s->row.values.length; j++) {
            fmpz_addmul(s->sums + b, s->row.numerators + j, u->numerators + offset + j);
            mag_addmul(s->sizes + b, s->row.sizes + j, u->sizes + offset + j);
        }
    }
}

/* The gradient of factor · t_j^degree in the nodes. The identity holds for any point of origin, so
 * that point may count as fixed. */
static void differentiate_power(row_test *r, powers *t, slong j, slong degree, const fmpq_t factor)
{
    const sbp_differential d = {&r->equation->gradient, r->visitor->cache, r->visitor->numbering};
    if (degree > 0 && sbp_operator_states(r->t.space->op, SBP_PART_NODES)) {
        fmpq_t slope;
        fmpq_init(slope);
        fmpq_mul(slope, factor, sbp_row_get(&power(t, degree - 1)->values, j));
        fmpq_mul_si(slope, slope, degree);
        sbp_differentiate_node_of(&d, t->space, j, slope);
        fmpq_clear(slope);
    }
}

static void differentiate_left_side(row_test *r, slong a, slong b)
{
    fmpq_t weight;
    fmpq_init(weight);
    for (const node_term *s = r->node_terms; s < r->node_terms + r->count; s++) {
        const fmpq *lambda = a > 0 ? sbp_row_get(&r->t.list[a].values, s->node) : sbp_one;
        for (slong j = s->row.values.start; j < sbp_row_end(&s->row.values); j++) {
            const fmpq *u = sbp_row_get(&r->t.list[b].values, j);
            fmpq_mul(weight, lambda, u);
            sbp_sparse_addmul(&r->equation->gradient, s->gradients + j, weight);
            fmpq_mul(weight, lambda, sbp_row_get(&s->row.values, j));
            differentiate_power(r, &r->t, j, b, weight);
            fmpq_mul(weight, u, sbp_row_get(&s->row.values, j));
            differentiate_power(r, &r->t, s->node, a, weight);
        }
    }
    fmpq_clear(weight);
}

static void set_left_side(row_test *r, slong a, slong b)
{
    sbp_equation *equation = r->equation;
    const integer_row *lambda = r->t.list + a;
    for (const node_term *s = r->node_terms; s < r->node_terms + r->count; s++) {
        /* For a = 0, that is the first entry of t⁰, which is 1. */
        const slong at = a > 0 ? s->node - r->t.first : 0;
        fmpz_addmul(fmpq_numref(&equation->residual), s->sums + b, lambda->numerators + at);
        mag_addmul(equation->magnitude, s->sizes + b, lambda->sizes + at);
    }
    if (r->count > 0) {
        fmpz *denominator = fmpq_denref(&equation->residual);
        fmpz_mul(denominator, &lambda->denominator, &r->t.list[b].denominator);
        fmpz_mul(denominator, denominator, &r->node_terms->row.denominator);
        fmpq_canonicalise(&equation->residual);
    }
    if (r->visitor->numbering != NULL) {
        differentiate_left_side(r, a, b);
    }
}

static void subtract_right_side(row_test *r, slong a, slong b)
{
    sbp_equation *equation = r->equation;
    const sbp_part_info *info = sbp_parts + equation->identity->part;
    const slong degree = a + b - info->derivative;
    if (degree < 0 || info->annihilates) {
        return;
    }
    slong factor = -1;
    for (slong k = 0; k < info->derivative; k++) {
        factor *= k == 0 ? b : a + b - k;
    }
    const fmpq c = {factor, 1};
    powers *own = info->from == info->to ? &r->t : &r->on_range;
    const sbp_row *t = &power(own, degree)->values;
    const sbp_differential d = {&equation->gradient, r->visitor->cache, r->visitor->numbering};
    fmpq_t value;
    fmpq_init(value);
    if (r->at_end) {
        fmpq_sub(value, r->t.space->ends + equation->row, r->t.point);
        fmpq_pow_si(value, value, degree);
    } else {
        sbp_row_dot(value, &r->norm, t);
    }
    fmpq_addmul(&equation->residual, value, &c);
    for (slong j = r->norm.start; d.numbering != NULL && j < sbp_row_end(&r->norm); j++) {
        fmpq_mul(value, &c, equation->weighted ? sbp_row_get(t, j) : sbp_zero);
        sbp_differentiate(&d, sbp_norm_part(equation->identity->part), SBP_VIEW_PLAIN, SBP_WHOLE,
                          equation->row, j, value);
        fmpq_mul(value, &c, sbp_row_get(&r->norm, j));
        differentiate_power(r, own, j, degree, value);
    }
    fmpq_clear(value);
}

/* The unit is 1 at unit spacing, and else the power of the mean spacing that the terms carry. */
static void raise_to_unit(sbp_equation *equation, const sbp_matrices *m)
{
    const fmpq intervals = {m->size - 1, 1};
    fmpq_t spacing;
    mag_t unit;
    fmpq_init(spacing);
    mag_init(unit);
    mag_one(unit);
    if (m->op->size > 0 && !fmpq_is_zero(&equation->residual)) {
        fmpq_sub(spacing, m->space.ends + 1, m->space.ends);
        fmpq_div(spacing, spacing, &intervals);
        fmpq_pow_si(spacing, spacing,
                    equation->degree + equation->weighted -
                        sbp_parts[equation->identity->part].derivative);
        sbp_get_magnitude(unit, spacing);
    }
    mag_max(equation->magnitude, equation->magnitude, unit);
    mag_clear(unit);
    fmpq_clear(spacing);
}

static void visit_row(row_test *r, slong row)
{
    const sbp_matrices *m = &r->visitor->cache->m;
    const sbp_part part = r->equation->identity->part;
    const sbp_space *range = sbp_range_of(m, part);
    sbp_equation *equation = r->equation;
    equation->row = row;
    sbp_row_clear(&r->norm);
    if (equation->weighted) {
        sbp_row_set(&r->norm, range->H.rows + row);
        sbp_row_reserve(&r->norm, row, row + 1);
    } else if (!r->at_end) {
        fmpq_one(sbp_row_slot(&r->norm, row));
    }
    const fmpq *point = sbp_space_point(range, row, r->at_end);
    if (point != r->t.point) {
        const slong centre = sbp_nearest_column(m, part, r->at_end ? row * (range->size - 1) : row);
        powers_clear(&r->t);
        powers_clear(&r->on_range);
        r->t = (powers){sbp_domain_of(m, part), point, centre, centre + 1, 0, NULL};
        r->on_range = (powers){range, point, row, row + 1, 0, NULL};
        cover(sbp_part_joins_grids(part) ? &r->on_range : &r->t, r->norm.start,
              sbp_row_end(&r->norm));
    }
    gather_node_terms(r);
    for (slong degree = 0; degree <= FLINT_MIN(range->highest_power, equation->identity->degree);
         degree++) {
        apply_node_terms(r, degree);
        for (slong a = 0; a <= (equation->identity->by_node ? degree : 0); a++) {
            equation->degree = degree;
            equation->lambda_degree = a;
            set_left_side(r, a, degree - a);
            subtract_right_side(r, a, degree - a);
            raise_to_unit(equation, m);
            sbp_deliver_equation(r->visitor, equation);
        }
    }
    clear_node_terms(r);
}

void sbp_visit_exactness(const sbp_visitor *visitor, sbp_equation *equation)
{
    const sbp_identity *identity = equation->identity;
    const sbp_matrices *m = &visitor->cache->m;
    const bool stated = sbp_operator_states(m->op, identity->part);
    row_test r = {
        .visitor = visitor,
        .equation = equation,
        .at_end = sbp_parts[identity->part].shape != SBP_SHAPE_STENCIL,
        .capacity = FLINT_MAX(identity->degree, 0) + 1,
        .node_terms = sbp_allocate(identity->by_node ? m->size : 1, sizeof(node_term)),
        .t = {.space = sbp_domain_of(m, identity->part), .point = sbp_zero, .end = m->size}};
    equation->weighted = !r.at_end && stated &&
                         (visitor->weighted || m->op->stated_as[identity->part] != SBP_VIEW_PLAIN);
    slong first = 0;
    slong end =
        sbp_operator_ends_may_differ(m->op) || !(stated || visitor->cache->mirrored) ? 2 : 1;
    if (identity->interior_only) {
        end = sbp_range_of(m, identity->part)->size / 2 + 1;
        first = end - sbp_stencil_count(m->op->second, identity->part);
    } else if (!r.at_end) {
        sbp_space_distinct_rows(&first, &end, sbp_range_of(m, identity->part),
                                visitor->cache->mirrored);
    }
    for (slong row = first; row < end && identity->degree >= 0; row++) {
        visit_row(&r, row);
    }
    powers_clear(&r.t);
    powers_clear(&r.on_range);
    sbp_row_clear(&r.norm);
    flint_free(r.node_terms);
}
