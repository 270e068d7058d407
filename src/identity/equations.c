#include "identity/equations.h"

#include "exact/decimal.h"

#include <math.h>

slong sbp_list_identities(sbp_identity list[SBP_MAX_IDENTITIES], const sbp_operator *op,
                          bool every_lambda)
{
    slong count = 0;
    for (sbp_part part = SBP_PART_H; part < SBP_PART_COUNT; part++) {
        const sbp_part_info *info = sbp_parts + part;
        if (!sbp_operator_states(op, part) && (part != SBP_PART_R || !sbp_operator_has(op, part))) {
            continue;
        }
        const bool by_node =
            every_lambda && sbp_operator_has_blocks(op) && info->degree_of == SBP_PART_D2;
        const bool symmetric = info->symmetry != 0 && sbp_adjoint_part(part) >= part &&
                               (part != SBP_PART_D2 || sbp_operator_has_diagonal_norm(op));
        /* Polynomial λ tell only a few blocks apart, so each block is asked for its sums. */
        const bool wanted[] = {[SBP_EXACTNESS] = !sbp_part_is_norm(part),
                               [SBP_SYMMETRY] = symmetric,
                               [SBP_ROW_SUMS] = by_node,
                               [SBP_COLUMN_SUMS] =
                                   info->annihilates || (part == SBP_PART_D2 && !symmetric)};
        for (sbp_identity_kind kind = 0; kind <= SBP_COLUMN_SUMS; kind++) {
            if (wanted[kind]) {
                const slong degree =
                    kind == SBP_EXACTNESS ? sbp_operator_claimed_degree(op, part) : 0;
                list[count++] = (sbp_identity){kind, part, degree, by_node, false};
            }
        }
    }
    return count;
}

slong sbp_quadrature_degree(const sbp_operator *op, slong p)
{
    return (sbp_operator_has_diagonal_norm(op) ? 2 * p : p) - 1;
}

/* The two closures cancel each other's last defect, if its degree is odd. */
sbp_identity sbp_quadrature_identity(const sbp_operator *op)
{
    const slong degree =
        sbp_operator_has(op, SBP_PART_R) ? sbp_quadrature_degree(op, op->degrees[SBP_PART_D1]) : -1;
    const bool cancels = op->size == 0 && degree % 2 == 1;
    return (sbp_identity){.kind = SBP_QUADRATURE, .part = SBP_PART_H, .degree = degree - cancels};
}

void sbp_equation_get_miss(mag_t miss, const sbp_equation *equation)
{
    sbp_get_magnitude(miss, &equation->residual);
    if (!mag_is_zero(equation->magnitude)) {
        mag_div(miss, miss, equation->magnitude);
    }
}

bool sbp_equation_holds(const sbp_equation *equation)
{
    mag_t residual;
    mag_init(residual);
    sbp_get_magnitude(residual, &equation->residual);
    const bool holds = mag_cmp(residual, equation->allowance) <= 0;
    mag_clear(residual);
    return holds;
}

/* The slope of the residual in log h, where h scaled every entry that is rounded. */
static void get_spacing_slope(mag_t slope, const sbp_equation *equation, const sbp_visitor *visitor)
{
    const sbp_operator *op = visitor->cache->m.op;
    fmpq_t sum, weight;
    fmpq_init(sum);
    fmpq_init(weight);
    for (slong k = 0; !fmpq_is_zero(op->spacing_rounding) && k < equation->gradient.count; k++) {
        const sbp_sparse_term *term = equation->gradient.terms + k;
        const sbp_position p = visitor->numbering->positions[term->index];
        if (!fmpq_is_zero(sbp_value_at(op->rounding, p))) {
            fmpq_mul_si(weight, &term->value, sbp_section_derivative(op, p.section));
            fmpq_addmul(sum, weight, sbp_value_at(op->sections, p));
        }
    }
    sbp_get_magnitude(slope, sum);
    fmpq_clear(sum);
    fmpq_clear(weight);
}

/* Every product of entries has a weight, an entry of R or a power of the nodes in it. This is the
 * proportion by which the rounding of one of those can change its factor; 0 for other entries. */
static double get_coarseness(const sbp_operator *op, sbp_position p, slong degree)
{
    const sbp_part part = sbp_section_part(p.section);
    const double rounding = sbp_to_double(sbp_value_at(op->rounding, p));
    const double value = sbp_to_double(sbp_value_at(op->sections, p));
    if (part == SBP_PART_NODES && sbp_table_length(op->sections + p.section) > 1) {
        const sbp_position beside = {p.section, 0, p.column > 0 ? p.column - 1 : 1};
        const double gap = fabs(value - sbp_to_double(sbp_value_at(op->sections, beside)));
        return gap > 0 ? 2 * (double)degree * rounding / gap : 0;
    }
    if (sbp_part_is_norm(part) && (p.row == p.column || sbp_section_is_list(op, p.section))) {
        return value != 0 ? rounding / fabs(value) : 0;
    }
    return sbp_parts[part].shape == SBP_SHAPE_END_ROW && sbp_parts[part].derivative == 0 ? rounding
                                                                                         : 0;
}

/* The gradient leaves out the products of two roundings. */
static void allow_for_products(sbp_equation *equation, const sbp_visitor *visitor)
{
    double coarsest = 0;
    for (slong k = 0; k < equation->gradient.count; k++) {
        const sbp_position p = visitor->numbering->positions[equation->gradient.terms[k].index];
        coarsest = fmax(coarsest, get_coarseness(visitor->cache->m.op, p, equation->degree));
    }
    mag_t growth;
    mag_init(growth);
    mag_set_d(growth, 1 + coarsest);
    mag_mul(equation->allowance, equation->allowance, growth);
    mag_clear(growth);
}

static void set_allowance(sbp_equation *equation, const sbp_visitor *visitor)
{
    /* Magnitudes are rounded, and the small entries of a block norm have products too. */
    enum { SPARE_BITS = 6 };
    const sbp_operator *op = visitor->cache->m.op;
    mag_t slope;
    mag_t rounding;
    mag_init(slope);
    mag_init(rounding);
    get_spacing_slope(slope, equation, visitor);
    sbp_get_magnitude(rounding, op->spacing_rounding);
    mag_mul(equation->allowance, slope, rounding);
    for (slong k = 0; k < equation->gradient.count; k++) {
        const sbp_sparse_term *term = equation->gradient.terms + k;
        sbp_get_magnitude(slope, &term->value);
        sbp_get_magnitude(rounding,
                          sbp_value_at(op->rounding, visitor->numbering->positions[term->index]));
        mag_addmul(equation->allowance, slope, rounding);
    }
    mag_mul_2exp_si(rounding, equation->allowance, -SPARE_BITS);
    mag_add(equation->allowance, equation->allowance, rounding);
    sbp_get_magnitude(rounding, op->tolerance);
    mag_addmul(equation->allowance, equation->magnitude, rounding);
    if (!sbp_equation_holds(equation)) {
        allow_for_products(equation, visitor);
    }
    mag_clear(rounding);
    mag_clear(slope);
}

void sbp_deliver_equation(const sbp_visitor *visitor, sbp_equation *equation)
{
    sbp_sparse_collect(&equation->gradient);
    if (equation->gradient.count > 0 || !fmpq_is_zero(&equation->residual) ||
        equation->identity->kind == SBP_QUADRATURE) {
        set_allowance(equation, visitor);
        visitor->visit(visitor->context, equation);
    }
    sbp_sparse_clear(&equation->gradient);
    fmpq_zero(&equation->residual);
    mag_zero(equation->magnitude);
}

void sbp_equation_columns(slong *first, slong *end, const sbp_visitor *visitor, sbp_part part,
                          const sbp_row *row, slong index)
{
    enum { LARGEST_WHOLE = 200, MARGIN = 16 };
    const slong n = sbp_domain_of(&visitor->cache->m, part)->size;
    const slong centre = sbp_nearest_column(&visitor->cache->m, part, index);
    *first = row->length > 0 ? FLINT_MIN(row->start, centre) : centre;
    *end = FLINT_MAX(row->length > 0 ? sbp_row_end(row) : 0, centre + 1);
    if (visitor->numbering != NULL) {
        const slong margin = n <= LARGEST_WHOLE ? n : MARGIN;
        *first = FLINT_MAX(0, *first - margin);
        *end = FLINT_MIN(n, *end + margin);
    }
}

/* Adds sign · F(row, column), or that entry of the row at the end `row`. */
static void add_entry(sbp_equation *equation, const sbp_visitor *visitor, sbp_part part, slong row,
                      slong column, int sign)
{
    const bool at_end = sbp_parts[part].shape == SBP_SHAPE_END_ROWS;
    const slong node = equation->node;
    const fmpq factor = {sign, 1};
    const fmpq *value =
        at_end
            ? sbp_row_get(sbp_cache_end_row(visitor->cache, part, (int)row, node), column)
            : sbp_band_get(sbp_cache_get(visitor->cache, part, SBP_VIEW_FORM, node), row, column);
    if (!fmpq_is_zero(value)) {
        mag_t size;
        mag_init(size);
        sbp_get_magnitude(size, value);
        mag_add(equation->magnitude, equation->magnitude, size);
        sbp_add_product(&equation->residual, value, &factor);
        mag_clear(size);
    }
    const sbp_differential d = {&equation->gradient, visitor->cache, visitor->numbering};
    if (d.numbering != NULL && at_end) {
        sbp_differentiate_end_row(&d, part, node, (int)row, column, &factor);
    } else if (d.numbering != NULL) {
        sbp_differentiate(&d, part, SBP_VIEW_FORM, node, row, column, &factor);
    }
}

/* The unit keeps noise from counting where all the terms are small. */
static void deliver_with_unit(const sbp_visitor *visitor, sbp_equation *equation, const mag_t unit)
{
    mag_max(equation->magnitude, equation->magnitude, unit);
    sbp_deliver_equation(visitor, equation);
}

/* The equations of row and column i, from the diagonal on for symmetry. */
static void visit_line(const sbp_visitor *visitor, sbp_equation *equation, const sbp_row *reach,
                       slong i, const mag_t unit)
{
    const sbp_identity *identity = equation->identity;
    const sbp_part part = identity->part;
    const sbp_part_info *info = sbp_parts + part;
    slong first = 0;
    slong end = 0;
    sbp_equation_columns(&first, &end, visitor, part, reach, i);
    equation->row = i;
    if (identity->kind != SBP_SYMMETRY) {
        const bool of_row = identity->kind == SBP_ROW_SUMS;
        for (slong j = first; j < end; j++) {
            add_entry(equation, visitor, part, of_row ? i : j, of_row ? j : i, 1);
        }
        deliver_with_unit(visitor, equation, unit);
        return;
    }
    /* Half a period from the diagonal, an entry stands at the left alone. */
    const slong period = sbp_range_of(&visitor->cache->m, part)->period;
    for (slong j = first; j < end && identity->degree >= 0; j++) {
        if (sbp_adjoint_part(part) == part && j < i && 2 * (i - j) != period) {
            continue;
        }
        equation->column = j;
        add_entry(equation, visitor, part, i, j, 1);
        add_entry(equation, visitor, sbp_adjoint_part(part), j, i, info->symmetry < 0 ? 1 : -1);
        deliver_with_unit(visitor, equation, unit);
    }
}

static void visit_form(const sbp_visitor *visitor, sbp_equation *equation)
{
    sbp_cache *cache = visitor->cache;
    const sbp_part part = equation->identity->part;
    const bool at_ends = sbp_parts[part].shape == SBP_SHAPE_END_ROWS;
    sbp_band reach = {0}; /* its rows span those of the form and of its transpose */
    fmpq_t largest;
    mag_t unit;
    fmpq_init(largest);
    mag_init(unit);
    slong first = 0;
    slong end = 2;
    if (at_ends) {
        sbp_band_zero(&reach, 2);
    } else {
        const sbp_band *form = sbp_cache_get(cache, part, SBP_VIEW_FORM, equation->node);
        sbp_band_transpose_to(
            &reach, sbp_cache_get(cache, sbp_adjoint_part(part), SBP_VIEW_FORM, equation->node),
            form->size);
        sbp_band_unit(largest, form);
        sbp_get_magnitude(unit, largest);
        /* The mirror image of a pair's equation (i, j) is (n+1-j, n+1-i), which may be on the right
         * too. */
        sbp_space_distinct_rows(&first, &end, sbp_range_of(&cache->m, part),
                                cache->mirrored && sbp_parts[part].mirror == part);
    }
    const bool all_rows = equation->node != SBP_WHOLE;
    for (slong i = all_rows ? 0 : first;
         i < (all_rows ? reach.size : end) && equation->identity->degree >= 0; i++) {
        const sbp_row *row =
            at_ends ? sbp_cache_end_row(cache, part, (int)i, equation->node)
                    : sbp_cache_get(cache, part, SBP_VIEW_FORM, equation->node)->rows + i;
        sbp_row_reserve(reach.rows + i, row->start, sbp_row_end(row));
        sbp_row_origin stored;
        if (reach.rows[i].length > 0 || !all_rows ||
            (visitor->numbering != NULL && sbp_find_row_origin(&stored, cache->m.op, SBP_PART_D2,
                                                               cache->m.size, equation->node, i))) {
            visit_line(visitor, equation, reach.rows + i, i, unit);
        }
    }
    mag_clear(unit);
    fmpq_clear(largest);
    sbp_band_clear(&reach);
}

static bool has_rounded_entries(const sbp_operator *op)
{
    bool rounded = false;
    for (slong s = 0; s < op->section_count; s++) {
        rounded = rounded || op->rounding[s].count > 0;
    }
    return rounded;
}

void sbp_visit_equations(const sbp_visitor *visitor, const sbp_identity *identity)
{
    const sbp_operator *op = visitor->cache->m.op;
    sbp_equation equation = {.identity = identity, .node = SBP_WHOLE, .residual = {0, 1}};
    sbp_visitor own = *visitor;
    sbp_numbering numbering;
    /* The allowance needs the gradient. */
    const bool stated = sbp_operator_states(op, identity->part) || identity->part == SBP_PART_R;
    if (own.numbering == NULL && stated && has_rounded_entries(op)) {
        sbp_numbering_init(&numbering, op);
        own.numbering = &numbering;
    }
    slong first = SBP_WHOLE;
    slong end = 0;
    if (identity->kind == SBP_EXACTNESS || identity->kind == SBP_QUADRATURE) {
        (identity->kind == SBP_EXACTNESS ? sbp_visit_exactness : sbp_visit_quadrature)(&own,
                                                                                       &equation);
        first = end;
    } else if (identity->by_node) {
        sbp_cache_distinct_rows(&first, &end, own.cache);
    }
    for (equation.node = first; equation.node < end && identity->degree >= 0; equation.node++) {
        visit_form(&own, &equation);
    }
    if (own.numbering != visitor->numbering) {
        sbp_numbering_clear(&numbering);
    }
    fmpq_clear(&equation.residual);
    mag_clear(equation.magnitude);
    mag_clear(equation.allowance);
}

typedef struct {
    sbp_identity identity;
    bool exact;
} measurement;

static void lower_degree(void *context, sbp_equation *equation)
{
    measurement *found = context;
    found->exact = found->exact && fmpq_is_zero(&equation->residual);
    if (!sbp_equation_holds(equation)) {
        found->identity.degree = FLINT_MIN(found->identity.degree, equation->degree - 1);
    }
}

static measurement measure(sbp_cache *cache, const sbp_identity *identity)
{
    measurement found = {*identity, true};
    const sbp_visitor visitor = {.cache = cache, .visit = lower_degree, .context = &found};
    sbp_visit_equations(&visitor, &found.identity);
    return found;
}

sbp_fulfilment sbp_identity_fulfilment(sbp_cache *cache, const sbp_identity *identity)
{
    const measurement found = measure(cache, identity);
    return found.identity.degree < identity->degree ? SBP_VIOLATED
           : found.exact                            ? SBP_EXACT
                                                    : SBP_WITHIN_ROUNDING;
}

bool sbp_identities_hold(const sbp_operator *op, const sbp_identity *list, slong count)
{
    sbp_cache cache;
    sbp_cache_init(&cache, op, sbp_operator_separated_size(op), NULL);
    bool hold = true;
    for (slong k = 0; hold && k < count; k++) {
        hold = sbp_identity_fulfilment(&cache, list + k) != SBP_VIOLATED;
    }
    sbp_cache_clear(&cache);
    return hold;
}

bool sbp_stated_identities_hold(const sbp_operator *op, bool every_lambda)
{
    sbp_identity list[SBP_MAX_IDENTITIES];
    return sbp_identities_hold(op, list, sbp_list_identities(list, op, every_lambda));
}

slong sbp_measure_degree(sbp_cache *cache, const sbp_identity *identity)
{
    return measure(cache, identity).identity.degree;
}

slong sbp_interior_degree(sbp_cache *cache, sbp_part part)
{
    /* No stencil is exact past its width and its derivative, whatever coarse digits suggest. */
    const sbp_operator *op = cache->m.op;
    const sbp_band *a = sbp_cache_get(cache, part, op->stated_as[part], SBP_WHOLE);
    slong width = 0;
    for (slong k = 0; k < sbp_stencil_count(op->second, part); k++) {
        width = FLINT_MAX(width, a->rows[a->size / 2 - k].length);
    }
    const sbp_part_info *info = sbp_parts + part;
    const slong lost = sbp_part_joins_grids(part) ? 1 - info->derivative : info->derivative % 2;
    const slong most = info->annihilates ? width - 2 : width - lost;
    return sbp_measure_degree(cache, &(const sbp_identity){SBP_EXACTNESS, part, most, false, true});
}
