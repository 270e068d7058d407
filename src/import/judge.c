#include "import/judge.h"

#include "identity/equations.h"
#include "support/limits.h"

#include <math.h>

/* Over the allowance, this is the excess of an equation that fails; over the magnitude, its miss.
 */
static double residual_over(const sbp_equation *equation, const mag_t unit)
{
    mag_t ratio;
    mag_init(ratio);
    sbp_get_magnitude(ratio, &equation->residual);
    mag_div(ratio, ratio, unit);
    const double result = mag_get_d(ratio);
    mag_clear(ratio);
    return result;
}

/* A typo must not lower the claim and hide behind it. It shows in one row, and there on constants
 * or lines already, unless it is small. Where accuracy truly ends, several rows fail, or one by
 * far. */
typedef struct {
    sbp_identity identity;
    slong distinct_rows; /* from here on, they repeat the stencil */
    slong rows_needed;
    slong failed_row;
    slong failures[SBP_MAX_DEGREE + 1]; /* the rows that first fail at each degree */
} degree_search;

static void note_failure(void *context, sbp_equation *equation)
{
    const double least_truncation = 1e-5;
    const double beyond_small_typos = 100;
    degree_search *search = context;
    if (equation->row == search->failed_row || equation->row > search->distinct_rows ||
        sbp_equation_holds(equation)) {
        return;
    }
    search->failed_row = equation->row;
    const slong consistent = sbp_parts[search->identity.part].annihilates ? 0 : 1;
    if (equation->degree > consistent &&
        residual_over(equation, equation->magnitude) > least_truncation &&
        (++search->failures[equation->degree] >= search->rows_needed ||
         residual_over(equation, equation->allowance) > beyond_small_typos)) {
        search->identity.degree = equation->degree - 1;
    }
}

static slong measure(sbp_views *views, sbp_part part, slong most)
{
    const sbp_operator *op = views->m.op;
    const bool banded =
        op->size == 0 && !op->periodic && sbp_parts[part].shape == SBP_SHAPE_STENCIL;
    /* Whole matrices have each closure twice, and a periodic one has one row in all. */
    degree_search search = {{SBP_EXACTNESS, part, most, false, false},
                            banded ? sbp_operator_part_depth(op, part) : WORD_MAX,
                            op->periodic ? 1 : (op->size > 0 ? 3 : 2),
                            -1,
                            {0}};
    const sbp_visitor visitor = {.views = views, .visit = note_failure, .context = &search};
    sbp_visit_equations(&visitor, &search.identity);
    return search.identity.degree;
}

/* Few digits cannot tell where accuracy ends, but the width of the stencil limits it. */
static slong highest_degree(sbp_views *views, sbp_part part, bool has_interior)
{
    const sbp_operator *op = views->m.op;
    const slong n = views->m.size;
    const slong most = FLINT_MIN(n - 1, SBP_MAX_DEGREE - 1);
    if (part == SBP_PART_D2 && sbp_operator_has(op, SBP_PART_D1) && !op->periodic) {
        return op->degrees[SBP_PART_D1] + (sbp_operator_is_wide(op) ? 0 : 1);
    }
    if (!has_interior || !sbp_operator_has(op, part)) {
        return most;
    }
    const sbp_part stated = sbp_operator_states(op, part) ? part : SBP_PART_D_PLUS;
    const slong width = sbp_views_get(views, stated, SBP_VIEW_PLAIN, SBP_WHOLE)->rows[n / 2].length;
    if (part > SBP_PART_D2 || op->periodic) {
        return FLINT_MIN(most, width);
    }
    /* A closure has half the order of the stencil with a diagonal norm, and else one less. */
    const slong degree = sbp_operator_has_diagonal_norm(op) ? (width - 1) / 2 : width - 2;
    return FLINT_MIN(most, FLINT_MAX(degree, 1) + (part == SBP_PART_D2));
}

void sbp_measure_degrees(sbp_operator *op, const slong claimed[SBP_PART_COUNT], bool has_interior)
{
    sbp_views views;
    sbp_views_init(&views, op, sbp_operator_separated_size(op), NULL);
    for (sbp_part owner = 0; owner < SBP_PART_COUNT; owner++) {
        if (claimed[owner] >= 0 || sbp_parts[owner].degree_key == NULL) {
            op->degrees[owner] = FLINT_MAX(claimed[owner], 0);
            continue;
        }
        slong degree = highest_degree(&views, owner, has_interior);
        bool used = sbp_operator_has(op, owner);
        for (sbp_part part = SBP_PART_D1; part < SBP_PART_COUNT; part++) {
            if (sbp_parts[part].degree_of == owner && sbp_operator_states(op, part)) {
                degree = measure(&views, part, degree);
                used = true;
            }
        }
        if (owner == SBP_PART_D2 && !op->periodic) {
            degree = FLINT_MAX(degree, op->degrees[SBP_PART_D1]);
        }
        op->degrees[owner] = used ? degree : 0;
    }
    sbp_views_clear(&views);
    if (op->degrees[SBP_PART_D1] == 0 && !op->periodic) {
        op->degrees[SBP_PART_D1] = sbp_operator_default_degree(op, SBP_PART_D1);
    }
}

typedef struct {
    sbp_identity *identity;
    slong failures;
    double excess;
    double least_miss, largest_miss;
    bool rounded;
    sbp_sparse suspects; /* the entries that are in every equation that fails */
} tally;

static void note_miss(void *context, sbp_equation *equation)
{
    tally *t = context;
    if (sbp_equation_holds(equation)) {
        return;
    }
    const double miss = residual_over(equation, equation->magnitude);
    t->excess = fmax(t->excess, residual_over(equation, equation->allowance));
    t->least_miss = fmin(t->least_miss, miss);
    t->largest_miss = fmax(t->largest_miss, miss);
    /* Exact tables have no noise to look for, so one miss is enough. */
    t->identity->degree = t->rounded ? t->identity->degree : -1;
    sbp_sparse shared = {0};
    for (slong k = 0, other = 0; k < equation->gradient.count; k++) {
        const slong index = equation->gradient.terms[k].index;
        while (other < t->suspects.count && t->suspects.terms[other].index < index) {
            other++;
        }
        if (t->failures == 0 ||
            (other < t->suspects.count && t->suspects.terms[other].index == index)) {
            sbp_sparse_add(&shared, index, sbp_one);
        }
    }
    sbp_sparse_clear(&t->suspects);
    t->suspects = shared;
    t->failures++;
}

sbp_judgement sbp_judge_identities(const sbp_operator *op, double barely)
{
    const double largest_noise = 1e-6;
    const double last_digits = 1e-11;
    sbp_identity list[SBP_MAX_IDENTITIES];
    const slong count = sbp_list_identities(list, op, true);
    sbp_views views;
    sbp_views_init(&views, op, sbp_operator_separated_size(op), NULL);
    tally t = {.least_miss = 1, .rounded = sbp_operator_is_rounded(op)};
    const sbp_visitor visitor = {.views = &views, .visit = note_miss, .context = &t};
    for (t.identity = list; t.identity < list + count && (t.rounded || t.failures == 0);
         t.identity++) {
        sbp_visit_equations(&visitor, t.identity);
    }
    const bool noisy =
        t.largest_miss <= largest_noise && (t.suspects.count == 0 || t.excess < barely);
    sbp_sparse_clear(&t.suspects);
    sbp_views_clear(&views);
    if (t.least_miss < last_digits && t.largest_miss > 100 * last_digits) {
        return SBP_FAULTY_AND_NOISY;
    }
    return t.failures == 0 ? SBP_HOLDS : (noisy ? SBP_NOISY : SBP_FAULTY);
}
