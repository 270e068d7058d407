/* One wrong entry would lower the measured degree, and so hide itself. But it shows on constants or
 * lines already. So a row that fails on those is left out, for `check` to report, and the degree is
 * the least of all other rows. */
#include "search/import/degrees.h"

#include "identity/equations.h"
#include "identity/waves.h"
#include "rounding/rounding.h"
#include "search/rounded/gauss.h"
#include "search/rounded/nearby.h"
#include "support/limits.h"

typedef struct {
    sbp_identity identity;
    slong least; /* a row that fails up to this degree is faulty */
    slong faulty_row;
    bool any_sound;
} measurement;

static void note_equation(void *context, sbp_equation *equation)
{
    measurement *found = context;
    if (equation->row == found->faulty_row) {
        return;
    }
    const bool holds = sbp_equation_holds(equation);
    if (!holds && equation->degree <= found->least) {
        found->faulty_row = equation->row;
        return;
    }
    found->any_sound = found->any_sound || equation->degree > found->least;
    if (!holds) {
        found->identity.degree = FLINT_MIN(found->identity.degree, equation->degree - 1);
    }
}

static slong measure(sbp_cache *cache, sbp_part part, slong least, slong most)
{
    /* One degree more, so that each sound row has an equation to show it by. */
    measurement found = {{SBP_EXACTNESS, part, most + 1, false, false}, least, -1, false};
    const sbp_visitor visitor = {.cache = cache, .visit = note_equation, .context = &found};
    sbp_visit_equations(&visitor, &found.identity);
    const bool all_faulty = found.faulty_row >= 0 && !found.any_sound;
    const bool decides = sbp_parts[part].shape == SBP_SHAPE_STENCIL;
    return FLINT_MIN(most, all_faulty && decides ? least : found.identity.degree);
}

/* Few digits cannot tell where accuracy ends, but the stencil limits it: by its order, or by its
 * width if it is faulty. */
static slong highest_degree(sbp_cache *cache, sbp_part part, bool has_interior)
{
    const sbp_operator *op = cache->m.op;
    const slong n = cache->m.size;
    const slong most = FLINT_MIN(n - 1, SBP_MAX_DEGREE - 1);
    if (part == SBP_PART_D2 && sbp_has_boundary_terms(op, SBP_PART_D1)) {
        return op->degrees[SBP_PART_D1] + (sbp_operator_is_wide(op) ? 0 : 1);
    }
    if (!has_interior) {
        return most;
    }
    if (sbp_part_joins_grids(part)) {
        return FLINT_MAX(sbp_interior_degree(cache, part), sbp_parts[part].derivative);
    }
    const sbp_part stated = sbp_stated_part(op, part);
    const slong width = sbp_cache_get(cache, stated, SBP_VIEW_PLAIN, SBP_WHOLE)->rows[n / 2].length;
    if (part > SBP_PART_D2 || sbp_operator_part_depth(op, stated, SBP_LEFT) == 0) {
        return FLINT_MIN(most, width);
    }
    /* A closure has half the order of the stencil with a diagonal norm, and else one less. */
    const slong measured = sbp_interior_degree(cache, stated);
    const slong order = measured > 1 ? measured - (part == SBP_PART_D2) : width - 1;
    const slong degree = sbp_operator_has_diagonal_norm(op) ? order / 2 : order - 1;
    return FLINT_MIN(most, FLINT_MAX(degree, 1) + (part == SBP_PART_D2));
}

/* A dissipation may end at the constants, and so may the closure of a first-order pair. */
static slong least_degree(sbp_cache *cache, sbp_part owner)
{
    const sbp_operator *op = cache->m.op;
    if (owner == SBP_PART_D1 && sbp_operator_states(op, SBP_PART_D_PLUS) &&
        sbp_has_boundary_terms(op, owner)) {
        const sbp_identity by_parts = {.kind = SBP_SYMMETRY, .part = SBP_PART_D_PLUS};
        return sbp_interior_degree(cache, SBP_PART_D_PLUS) != 1 ||
               sbp_identity_fulfilment(cache, &by_parts) == SBP_VIOLATED;
    }
    return sbp_parts[owner].annihilates || sbp_parts[owner].derivative == 0 ? 0 : 1;
}

/* The degree of D1 is also that of the quadrature, which few digits may tell more sharply. A wrong
 * weight breaks the symmetry of the derivative, and is left out like a faulty row. */
static slong limit_by_quadrature(sbp_cache *cache, slong degree, slong least)
{
    const sbp_operator *op = cache->m.op;
    const bool has_d1 = sbp_operator_has(op, SBP_PART_D1);
    const sbp_identity symmetry = {.kind = SBP_SYMMETRY,
                                   .part = has_d1 ? sbp_stated_part(op, SBP_PART_D1) : SBP_PART_D2};
    const sbp_identity quadrature = {
        .kind = SBP_QUADRATURE, .part = SBP_PART_H, .degree = sbp_quadrature_degree(op, degree)};
    slong reached = sbp_measure_degree(cache, &quadrature);
    reached += op->size == 0 && reached % 2 == 0;
    if (reached >= quadrature.degree || sbp_identity_fulfilment(cache, &symmetry) == SBP_VIOLATED) {
        return degree;
    }
    while (degree > least && sbp_quadrature_degree(op, degree) > reached) {
        degree--;
    }
    return degree;
}

/* A compact scheme is exact on no wave. But a matrix that misses the longest by more than the
 * one-sided difference does, by θ/2, is no derivative, and `check` is to say so. */
static slong measure_waves(const sbp_operator *op, sbp_part part)
{
    const double half_angle = 3.15 / (double)op->size;
    fmpq_t miss;
    fmpq_init(miss);
    sbp_is_exact_on_wave(miss, op, part, 1);
    const slong least = !sbp_parts[part].annihilates && sbp_to_double(miss) > half_angle;
    const slong count = sbp_count_exact_waves(op, part);
    fmpq_clear(miss);
    return FLINT_MIN(FLINT_MAX(count, least), SBP_MAX_DEGREE);
}

static slong measure_owner(sbp_cache *cache, sbp_part owner, bool has_interior)
{
    const sbp_operator *op = cache->m.op;
    if (sbp_has_waves(op)) {
        return measure_waves(op, sbp_stated_part(op, owner));
    }
    const slong least = least_degree(cache, owner);
    slong degree = highest_degree(cache, owner, has_interior);
    for (sbp_part part = SBP_PART_R; part < SBP_PART_COUNT; part++) {
        if (sbp_parts[part].degree_of == owner && sbp_operator_states(op, part)) {
            degree = measure(cache, part, least, degree);
        }
    }
    return owner == SBP_PART_D1 && sbp_has_boundary_terms(op, owner)
               ? limit_by_quadrature(cache, degree, least)
               : degree;
}

static bool is_gauss(const sbp_operator *op)
{
    sbp_operator *gauss = sbp_find_gauss_operator(op);
    const bool found = gauss != NULL;
    sbp_operator_free(gauss);
    return found;
}

/* Whether an exact operator of the claimed degrees lies within a few times the rounding. */
static bool is_within_reach(const sbp_operator *op, const fmpq_t rounding)
{
    enum { TIMES = 10 };
    sbp_nearby nearby =
        sbp_find_nearby(op, &(const sbp_nearby_request){.nodes = sbp_operator_smallest_size(op)});
    fmpq_div(&nearby.distance, &nearby.distance, rounding);
    const bool within =
        nearby.kind == SBP_NEARBY_WHOLE && fmpq_cmp_si(&nearby.distance, TIMES) <= 0;
    fmpq_clear(&nearby.distance);
    sbp_operator_free(nearby.op);
    return within;
}

/* With few digits, each row on its own may pass for a degree that the rows together cannot have. On
 * even nodes the identities are linear, so that the distance of the nearest operator tells. */
static void confirm_degrees(sbp_operator *op, const slong claimed[SBP_PART_COUNT])
{
    const fmpq few_digits = {1, 10000000};
    fmpq_t rounding;
    fmpq_init(rounding);
    sbp_relative_rounding(rounding, op);
    slong *degree = op->degrees + SBP_PART_D1;
    slong *d2_degree = op->degrees + SBP_PART_D2;
    const slong measured[] = {*degree, *d2_degree};
    if (fmpq_cmp(rounding, &few_digits) > 0 && claimed[SBP_PART_D1] < 0 &&
        claimed[SBP_PART_D2] < 0 && *degree > 1 && op->size == 0 &&
        !sbp_operator_states(op, SBP_PART_NODES) && !sbp_operator_has_blocks(op) &&
        sbp_rounding_explains(op, true) && !is_within_reach(op, rounding)) {
        --*degree;
        *d2_degree = FLINT_MIN(*d2_degree, sbp_operator_default_degree(op, SBP_PART_D2));
        if (!is_within_reach(op, rounding)) {
            *degree = measured[0];
            *d2_degree = measured[1];
        }
    }
    fmpq_clear(rounding);
}

void sbp_measure_degrees(sbp_operator *op, const slong claimed[SBP_PART_COUNT], bool has_interior)
{
    const bool gauss = is_gauss(op);
    sbp_cache cache;
    sbp_cache_init(&cache, op, sbp_operator_separated_size(op), NULL);
    for (sbp_part owner = 0; owner < SBP_PART_COUNT; owner++) {
        if (claimed[owner] >= 0 || sbp_parts[owner].degree_key == NULL ||
            !sbp_operator_has(op, owner)) {
            op->degrees[owner] = FLINT_MAX(claimed[owner], 0);
        } else {
            op->degrees[owner] = gauss && owner == SBP_PART_D1
                                     ? op->size - 1
                                     : measure_owner(&cache, owner, has_interior);
        }
    }
    /* Beside a D3 or D4 alone, Db has the degree of a D2 that is not there. */
    if (claimed[SBP_PART_D2] < 0 && !sbp_operator_has(op, SBP_PART_D2) &&
        sbp_operator_states(op, SBP_PART_DB)) {
        op->degrees[SBP_PART_D2] =
            measure(&cache, SBP_PART_DB, 1, sbp_table_width(sbp_closure(op, SBP_PART_DB)) - 1);
    }
    if (claimed[SBP_PART_D1] < 0 && !sbp_operator_has(op, SBP_PART_D1) &&
        sbp_has_boundary_terms(op, SBP_PART_D2)) {
        op->degrees[SBP_PART_D1] =
            limit_by_quadrature(&cache, sbp_operator_default_degree(op, SBP_PART_D1), 0);
    }
    sbp_cache_clear(&cache);
    confirm_degrees(op, claimed);
}
