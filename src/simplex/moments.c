#include "simplex/moments.h"

/* Whether a symmetry takes the equation to one that comes earlier, by its facet and exponents. */
static bool has_earlier_image(const sbp_moment *equation, const sbp_orbits *orbits, int dimension)
{
    for (int g = 0; g < orbits->order; g++) {
        const int *image = orbits->group[g];
        sbp_exponents moved = {{0}};
        for (int c = 0; c <= dimension; c++) {
            moved.of[image[c]] = equation->exponents.of[c];
        }
        int lead = equation->facet == SBP_NO_FACET ? 0 : equation->facet - image[equation->facet];
        for (int c = 0; lead == 0 && c <= dimension; c++) {
            lead = equation->exponents.of[c] - moved.of[c];
        }
        if (lead > 0) {
            return true;
        }
    }
    return false;
}

static void add_equations(sbp_moments *moments, int facet, slong degree)
{
    sbp_basis basis;
    sbp_basis_init(&basis, SBP_POWERS, moments->rule.dimension, facet, 0, degree);
    for (slong m = 0; m < basis.count; m++) {
        basis.exponents[m].of[basis.spare] = (int)degree - sbp_basis_degree(&basis, m);
        sbp_moment equation = {facet, basis.exponents[m], {0, 1}};
        if (!has_earlier_image(&equation, &moments->orbits, basis.dimension)) {
            sbp_basis_mean(&equation.mean, &basis, m);
            moments->equations = sbp_grow(moments->equations, moments->count, sizeof equation);
            moments->equations[moments->count++] = equation;
        }
    }
    sbp_basis_clear(&basis);
}

bool sbp_moments_init(sbp_moments *moments, const sbp_cubature *rule, sbp_run rows,
                      sbp_freedom freedom, sbp_rule_degrees degrees)
{
    *moments = (sbp_moments){.degrees = {rows.first == 0 ? degrees.element : -1,
                                         rows.end > rule->nodes ? degrees.facets : -1}};
    sbp_cubature_set(&moments->rule, rule);
    const bool valid = sbp_orbits_init(&moments->orbits, rule, rows, freedom);
    add_equations(moments, SBP_NO_FACET, moments->degrees.element);
    for (int facet = 0; facet <= rule->dimension; facet++) {
        add_equations(moments, facet, moments->degrees.facets);
    }
    return valid;
}

void sbp_moments_clear(sbp_moments *moments)
{
    for (slong e = 0; e < moments->count; e++) {
        fmpq_clear(&moments->equations[e].mean);
    }
    flint_free(moments->equations);
    sbp_orbits_clear(&moments->orbits);
    sbp_cubature_clear(&moments->rule);
}

static slong highest_degree(const sbp_moments *moments)
{
    return FLINT_MAX(moments->degrees.element, moments->degrees.facets);
}

slong sbp_moments_jacobian_precision(const sbp_moments *moments)
{
    return 128 + 8 * highest_degree(moments);
}

/* One node, with the powers of its coordinates. */
typedef struct {
    int dimension;
    slong precision;
    const slong *unknown;
    arb_srcptr weight;
    arb_ptr powers[SBP_MAX_VERTICES];
} node;

/* The product, or its derivative by one coordinate. */
static void get_product(arb_t product, const node *n, const sbp_exponents *exponents, int by)
{
    arb_set_si(product, by == SBP_NO_DERIVATIVE ? 1 : exponents->of[by]);
    for (int c = 0; c <= n->dimension; c++) {
        const int exponent = exponents->of[c] - (c == by);
        if (exponent > 0) {
            arb_mul(product, product, n->powers[c] + exponent, n->precision);
        }
    }
}

/* A coordinate that grows takes as much from those that make up the rest, in equal shares. */
static void add_slopes(arb_ptr slopes, const node *n, const sbp_exponents *exponents)
{
    arb_t slope, of_rest;
    arb_init(slope);
    arb_init(of_rest);
    slong rest_count = 0;
    for (int c = 0; c <= n->dimension; c++) {
        if (n->unknown[c] == SBP_ENTRY_REST) {
            get_product(slope, n, exponents, c);
            arb_add(of_rest, of_rest, slope, n->precision);
            rest_count++;
        }
    }
    arb_div_si(of_rest, of_rest, rest_count, n->precision);
    for (int c = 0; c <= n->dimension; c++) {
        if (n->unknown[c] >= 0) {
            get_product(slope, n, exponents, c);
            arb_sub(slope, slope, of_rest, n->precision);
            arb_addmul(slopes + n->unknown[c], slope, n->weight, n->precision);
        }
    }
    arb_clear(of_rest);
    arb_clear(slope);
}

static void add_node(arb_mat_t sums, arb_mat_t jacobian, const sbp_moments *moments, slong row)
{
    const sbp_cubature *rule = &moments->rule;
    const slong length = highest_degree(moments) + 1;
    node n = {.dimension = rule->dimension,
              .precision = rule->precision,
              .unknown = moments->orbits.unknown + row * sbp_cubature_width(rule),
              .weight = sbp_cubature_weight(rule, row)};
    arb_t product;
    arb_init(product);
    for (int c = 0; c <= n.dimension; c++) {
        n.powers[c] = _arb_vec_init(length);
        _arb_vec_set_powers(n.powers[c], sbp_cubature_row(rule, row) + c, length, n.precision);
    }
    for (slong e = 0; e < moments->count; e++) {
        if (moments->equations[e].facet != rule->places[row].facet) {
            continue;
        }
        get_product(product, &n, &moments->equations[e].exponents, SBP_NO_DERIVATIVE);
        arb_addmul(arb_mat_entry(sums, e, 0), product, n.weight, n.precision);
        if (jacobian != NULL) {
            arb_ptr by_weight = arb_mat_entry(jacobian, e, n.unknown[n.dimension + 1]);
            arb_add(by_weight, by_weight, product, n.precision);
            add_slopes(arb_mat_entry(jacobian, e, 0), &n, &moments->equations[e].exponents);
        }
    }
    for (int c = 0; c <= n.dimension; c++) {
        _arb_vec_clear(n.powers[c], length);
    }
    arb_clear(product);
}

void sbp_moments_evaluate(arb_mat_t residuals, arb_mat_t jacobian, sbp_moments *moments,
                          const arb_mat_t z)
{
    const sbp_orbits *orbits = &moments->orbits;
    const slong precision = moments->rule.precision;
    sbp_orbits_put(&moments->rule, orbits, z);
    arb_mat_init(residuals, moments->count, 1);
    if (jacobian != NULL) {
        arb_mat_init(jacobian, moments->count, orbits->unknowns);
    }
    for (slong i = orbits->rows.first; i < orbits->rows.end; i++) {
        add_node(residuals, jacobian, moments, i);
    }
    arb_t scale;
    arb_init(scale);
    for (slong e = 0; e < moments->count; e++) {
        arb_ptr residual = arb_mat_entry(residuals, e, 0);
        arb_set_fmpq(scale, &moments->equations[e].mean, precision);
        arb_inv(scale, scale, precision);
        arb_mul(residual, residual, scale, precision);
        arb_sub_ui(residual, residual, 1, precision);
        if (jacobian != NULL) {
            arb_ptr slopes = arb_mat_entry(jacobian, e, 0);
            _arb_vec_scalar_mul(slopes, slopes, orbits->unknowns, scale, precision);
        }
    }
    arb_clear(scale);
}
