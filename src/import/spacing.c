/* Each row tells the spacing h, to within its rounding: H 1 sums to the length, D1 x = 1, D2 x² = 2
 * and so on. The rows vote, so that neither a wrong entry nor a wrong matrix sways the result. */
#include "import/sample.h"

#include "import/fractions.h"

typedef struct {
    fmpq low, high;
    double weight;
} vote;

typedef struct {
    vote *votes;
    slong count;
} ballot;

/* A bound on the root of a positive number, good to far more digits than any input. */
static void bound_root(fmpq_t root, ulong order, bool above)
{
    enum { BITS = 512 };
    if (order > 1) {
        fmpz_t power;
        fmpz_init(power);
        fmpz_pow_ui(power, fmpq_denref(root), order - 1);
        fmpz_mul(power, power, fmpq_numref(root));
        fmpz_mul_2exp(power, power, BITS * order);
        fmpz_root(power, power, (slong)order);
        fmpz_add_ui(fmpq_numref(root), power, above ? 1 : 0);
        fmpq_canonicalise(root);
        fmpq_div_2exp(root, root, BITS);
        fmpz_clear(power);
    }
}

/* h^power is the value, to within the allowance. */
static void cast(ballot *b, const fmpq_t value, const fmpq_t allowance, slong power, double weight)
{
    if (fmpq_cmp(value, allowance) <= 0) {
        return;
    }
    b->votes = sbp_reallocate(b->votes, b->count + 1, sizeof *b->votes);
    vote *v = b->votes + b->count++;
    *v = (vote){{0, 1}, {0, 1}, weight};
    fmpq_sub(power > 0 ? &v->low : &v->high, value, allowance);
    fmpq_add(power > 0 ? &v->high : &v->low, value, allowance);
    fmpq_pow_si(&v->low, &v->low, power > 0 ? 1 : -1);
    fmpq_pow_si(&v->high, &v->high, power > 0 ? 1 : -1);
    bound_root(&v->low, (ulong)FLINT_ABS(power), false);
    bound_root(&v->high, (ulong)FLINT_ABS(power), true);
    /* Between equals, the matrix at unit spacing is the one that was never scaled. */
    const bool unit = fmpq_cmp(&v->low, sbp_one) <= 0 && fmpq_cmp(sbp_one, &v->high) <= 0;
    v->weight *= unit ? 0.98 : 1;
}

/* If the stencil is the standard one, each of its entries tells h more sharply than a sum of them
 * does. So they narrow the result where they agree with it, and have no say otherwise. */
static void let_stencil_vote(ballot *b, const sbp_measured *a, slong derivative)
{
    const double hardly = 1e-6;
    const slong middle = a->value.size / 2;
    const sbp_row *row = a->value.rows + middle;
    sbp_row weights = {0};
    fmpq_t value, allowance;
    fmpq_init(value);
    fmpq_init(allowance);
    sbp_standard_weights(&weights, middle, row->start, sbp_row_end(row), derivative);
    for (slong j = middle - 1; j <= middle + 1; j++) {
        if (!fmpq_is_zero(sbp_row_get(&weights, j))) {
            fmpq_div(value, sbp_row_get(row, j), sbp_row_get(&weights, j));
            fmpq_div(allowance, sbp_band_get(&a->rounding, middle, j), sbp_row_get(&weights, j));
            fmpq_abs(allowance, allowance);
            cast(b, value, allowance, -derivative, hardly);
        }
    }
    fmpq_clear(value);
    fmpq_clear(allowance);
    sbp_row_clear(&weights);
}

/* The sample's nodes are 0, 1, 2, ..., which is right for the middle row alone unless the grid is
 * even. */
static void let_part_vote(ballot *b, const sbp_sample *s, sbp_part part)
{
    const sbp_part_info *info = sbp_parts + part;
    const slong n = s->size;
    const slong power = FLINT_MAX(info->derivative, 0);
    const fmpq share = {1, n - 1};
    sbp_measured a = {0};
    fmpq_t value, allowance, total, total_allowance;
    fmpq_init(value);
    fmpq_init(allowance);
    fmpq_init(total);
    fmpq_init(total_allowance);
    sbp_sample_get_end_rows(&a, s, part);
    const slong first = b->count;
    slong voters = 0;
    for (slong i = 0; i < n; i++) {
        const bool middle = i == n / 2 && s->has_interior && a.value.rows[i].length > 0;
        const bool votes = middle || (s->even && power > 0 && sbp_sample_is_distinct_row(s, &a, i));
        if (votes || part == SBP_PART_H) {
            sbp_sample_apply(value, allowance, s, &a, i, sbp_sample_node(s, i), power);
            fmpq_addmul(total, value, &share);
            fmpq_addmul(total_allowance, allowance, &share);
        }
        if (votes) {
            cast(b, value, allowance, -info->derivative, 1);
            voters++;
        }
    }
    if (part == SBP_PART_H && s->even && !s->periodic) {
        cast(b, total, total_allowance, 1, 1);
        voters++;
    }
    /* Each matrix has one vote in all, and a first derivative breaks a tie. */
    const double weight = info->derivative == (s->periodic ? -1 : 1) ? 1.01 : 1;
    for (slong k = first; k < b->count; k++) {
        b->votes[k].weight *= weight / (double)voters;
    }
    if (s->has_interior && info->shape == SBP_SHAPE_STENCIL) {
        let_stencil_vote(b, &a, info->derivative);
    }
    sbp_measured_clear(&a);
    fmpq_clear(value);
    fmpq_clear(allowance);
    fmpq_clear(total);
    fmpq_clear(total_allowance);
}

static bool covers(const vote *v, const fmpq_t h)
{
    return fmpq_cmp(&v->low, h) <= 0 && fmpq_cmp(h, &v->high) <= 0;
}

/* What the votes with the most weight have in common. It empties the ballot. */
static void count_votes(fmpq_t low, fmpq_t high, ballot *b)
{
    double best = 0;
    fmpq_one(low);
    fmpq_one(high);
    for (slong k = 0; k < b->count; k++) {
        const vote *v = b->votes + k;
        double weight = 0;
        const fmpq *least = &v->high;
        for (const vote *other = b->votes; other < b->votes + b->count; other++) {
            if (covers(other, &v->low)) {
                weight += other->weight;
                least = fmpq_cmp(&other->high, least) < 0 ? &other->high : least;
            }
        }
        if (weight > best) {
            best = weight;
            fmpq_set(low, &v->low);
            fmpq_set(high, least);
        }
    }
    for (slong k = 0; k < b->count; k++) {
        fmpq_clear(&b->votes[k].low);
        fmpq_clear(&b->votes[k].high);
    }
    flint_free(b->votes);
}

void sbp_sample_elect_spacing(fmpq_t relative, sbp_sample *s, const fmpq_t stated,
                              const fmpq_t stated_rounding)
{
    const fmpq loosely = {1, 1000};
    enum { ODDS = 100 };
    const fmpq cells = {s->size - (s->periodic ? 0 : 1), 1};
    fmpq *h = &s->spacing;
    ballot b = {0};
    fmpq_t low, high;
    fmpq_init(low);
    fmpq_init(high);
    cast(&b, stated, stated_rounding, 1, 0.5);
    fmpq_set(high, stated_rounding);
    fmpq_addmul(high, stated, &loosely);
    cast(&b, stated, high, 1, 2 * SBP_PART_COUNT);
    for (sbp_part part = SBP_PART_H; part < SBP_PART_COUNT; part++) {
        if (sbp_sample_has(s, part) && part != SBP_PART_R && !sbp_parts[part].annihilates) {
            let_part_vote(&b, s, part);
        }
    }
    count_votes(low, high, &b);
    fmpq_add(h, low, high);
    fmpq_div_2exp(h, h, 1);
    fmpq_sub(relative, high, h);
    if (fmpq_is_zero(stated_rounding) && fmpq_sgn(stated) > 0 &&
        sbp_is_within(stated, h, relative)) {
        fmpq_set(h, stated);
        fmpq_zero(relative);
    }
    /* The length of the domain is a simple number more often than h is. */
    sbp_take_fraction(h, relative, fmpq_numref(&cells), ODDS);
    fmpq_div(relative, relative, h);
    fmpq_clear(low);
    fmpq_clear(high);
}
