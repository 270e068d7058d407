/* A matrix tells the spacing h several times, to within its rounding: by its first row and by its
 * middle one, as D1 x = 1, D2 x² = 2 and so on, and by an entry of a standard stencil; H by its sum
 * and by its middle weight. The spacing is the one on which the most of these readings agree, so
 * that one wrong row or matrix does not sway it. */
#include "search/import/sample.h"

#include "exact/decimal.h"
#include "identity/waves.h"
#include "search/rounded/fractions.h"

typedef struct {
    fmpq low, high;
} reading;

enum { MOST_READINGS = 3 * SBP_PART_COUNT };

typedef struct {
    reading list[MOST_READINGS];
    slong count;
} readings;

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
static void add_reading(readings *r, const fmpq_t value, const fmpq_t allowance, slong power)
{
    if (fmpq_cmp(value, allowance) <= 0) {
        return;
    }
    reading *v = r->list + r->count++;
    *v = (reading){{0, 1}, {0, 1}};
    fmpq_sub(power > 0 ? &v->low : &v->high, value, allowance);
    fmpq_add(power > 0 ? &v->high : &v->low, value, allowance);
    fmpq_pow_si(&v->low, &v->low, power > 0 ? 1 : -1);
    fmpq_pow_si(&v->high, &v->high, power > 0 ? 1 : -1);
    bound_root(&v->low, (ulong)FLINT_ABS(power), false);
    bound_root(&v->high, (ulong)FLINT_ABS(power), true);
}

/* The sample's nodes are 0, 1, 2, ..., which is right for the middle row alone unless the grid is
 * even. If the stencil is the standard one, one entry of it tells h more sharply than its sum. */
static void read_part(readings *r, const sbp_sample *s, sbp_part part)
{
    const sbp_part_info *info = sbp_parts + part;
    const slong n = s->size;
    const slong power = FLINT_MAX(info->derivative, 0);
    const sbp_row *middle = s->parts[part].value.rows + n / 2;
    sbp_measured a = {0};
    sbp_row weights = {0};
    fmpq_t value, allowance, term, term_allowance;
    fmpq_init(value);
    fmpq_init(allowance);
    fmpq_init(term);
    fmpq_init(term_allowance);
    sbp_sample_get_end_rows(&a, s, part);
    const fmpq proportion = {1, part == SBP_PART_H ? n - 1 : 1};
    for (slong i = 0; s->even && s->end_count > 0 && i < (part == SBP_PART_H ? n : 1); i++) {
        sbp_sample_apply(term, term_allowance, s, &a, i, sbp_sample_node(s, i), power);
        fmpq_addmul(value, term, &proportion);
        fmpq_addmul(allowance, term_allowance, &proportion);
    }
    add_reading(r, value, allowance, -info->derivative);
    if (s->has_interior || (s->even && power > 0)) {
        sbp_sample_apply(value, allowance, s, &a, n / 2, sbp_sample_node(s, n / 2), power);
        add_reading(r, value, allowance, -info->derivative);
    }
    const slong j = n / 2 + power % 2;
    sbp_standard_weights(&weights, n / 2, middle->start, sbp_row_end(middle), power);
    if (s->has_interior && !fmpq_is_zero(sbp_row_get(&weights, j))) {
        fmpq_div(value, sbp_band_get(&a.value, n / 2, j), sbp_row_get(&weights, j));
        fmpq_div(allowance, sbp_band_get(&a.rounding, n / 2, j), sbp_row_get(&weights, j));
        fmpq_abs(allowance, allowance);
        add_reading(r, value, allowance, -info->derivative);
    }
    sbp_row_clear(&weights);
    sbp_measured_clear(&a);
    fmpq_clear(value);
    fmpq_clear(allowance);
    fmpq_clear(term);
    fmpq_clear(term_allowance);
}

/* A stencil that goes all round is exact on no power of x, but on the longest wave. */
static void read_wave(readings *r, const sbp_sample *s, sbp_part part)
{
    const sbp_measured *a = s->parts + part;
    const slong middle = s->size / 2;
    sbp_row stencil = {0};
    sbp_row rounding = {0};
    arb_t real, imaginary;
    mag_t radius;
    fmpq_t value, allowance;
    arb_init(real);
    arb_init(imaginary);
    mag_init(radius);
    fmpq_init(value);
    fmpq_init(allowance);
    sbp_row_addmul(&stencil, a->value.rows + middle, sbp_one, -middle);
    sbp_row_addmul(&rounding, a->rounding.rows + middle, sbp_one, -middle);
    sbp_get_wave_ratio(real, imaginary, radius, &stencil, &rounding, sbp_parts[part].derivative, 1,
                       s->size);
    arf_get_fmpq(value, arb_midref(real));
    mag_get_fmpq(allowance, radius);
    add_reading(r, value, allowance, -sbp_parts[part].derivative);
    fmpq_clear(allowance);
    fmpq_clear(value);
    mag_clear(radius);
    arb_clear(imaginary);
    arb_clear(real);
    sbp_row_clear(&rounding);
    sbp_row_clear(&stencil);
}

static bool covers(const reading *v, const fmpq_t h)
{
    return fmpq_cmp(&v->low, h) <= 0 && fmpq_cmp(h, &v->high) <= 0;
}

/* Of equals it is the first, unless that says 1: a matrix at unit spacing was never scaled. */
static const reading *most_agreed(const readings *r)
{
    const reading *best = NULL;
    slong most = 0;
    for (const reading *v = r->list; v < r->list + r->count; v++) {
        slong count = 0;
        for (slong k = 0; k < r->count; k++) {
            count += covers(r->list + k, &v->low);
        }
        if (count > most || (count == most && best != NULL && covers(best, sbp_one))) {
            best = v;
            most = count;
        }
    }
    return best;
}

/* Cuts h down to each reading in turn that meets it, and clears them. */
static void narrow(reading *h, readings *r)
{
    for (reading *v = r->list; v < r->list + r->count; v++) {
        if (covers(v, &h->low) || covers(h, &v->low)) {
            sbp_raise_to_signed(&h->low, &v->low);
            fmpq_set(&h->high, fmpq_cmp(&v->high, &h->high) < 0 ? &v->high : &h->high);
        }
        fmpq_clear(&v->low);
        fmpq_clear(&v->high);
    }
}

static bool may_be_stated(const reading *v, const sbp_sample *s, const fmpq_t stated,
                          const fmpq_t stated_rounding)
{
    const fmpq per_cell = {1, sbp_sample_cell_count(s)};
    fmpq_t error, of_end;
    fmpq_init(error);
    fmpq_init(of_end);
    fmpq_set(error, stated_rounding);
    for (int side = 0; side < 2 && !sbp_sample_is_given(s, SBP_PART_NODES); side++) {
        sbp_get_last_place(of_end, s->request->interval + side);
        fmpq_addmul(error, of_end, &per_cell);
    }
    const bool may = covers(v, stated) || sbp_is_within(&v->low, stated, error) ||
                     sbp_is_within(&v->high, stated, error);
    fmpq_clear(error);
    fmpq_clear(of_end);
    return may;
}

void sbp_sample_elect_spacing(sbp_sample *s, const fmpq_t stated, const fmpq_t stated_rounding)
{
    const fmpq cells = {sbp_sample_cell_count(s), 1};
    fmpq *h = &s->spacing;
    fmpq *relative = &s->spacing_rounding;
    readings rows = {0};
    /* The derivatives come first, but only H can fix the spacing of a periodic grid. */
    for (int k = 0; k < SBP_PART_COUNT; k++) {
        const sbp_part part =
            (sbp_part)((k + (s->end_count == 0 ? 0 : SBP_PART_D1)) % SBP_PART_COUNT);
        if (sbp_sample_has(s, part) && part != SBP_PART_NODES && part != SBP_PART_R &&
            !sbp_parts[part].annihilates) {
            if (s->all_round && part != SBP_PART_H) {
                read_wave(&rows, s, part);
            } else {
                read_part(&rows, s, part);
            }
        }
    }
    /* What is stated holds, unless the matrices only give it more digits. */
    readings given = {0};
    add_reading(&given, stated, stated_rounding, 1);
    const reading *best = most_agreed(&rows);
    if (given.count > 0 && (best == NULL || !may_be_stated(best, s, stated, stated_rounding))) {
        best = given.list;
    }
    reading range = {{1, 1}, {1, 1}};
    if (best != NULL) {
        fmpq_set(&range.low, &best->low);
        fmpq_set(&range.high, &best->high);
    }
    narrow(&range, &rows);
    narrow(&range, &given);
    fmpq_add(h, &range.low, &range.high);
    fmpq_div_2exp(h, h, 1);
    fmpq_sub(relative, &range.high, h);
    if (fmpq_is_zero(stated_rounding) && covers(&range, stated)) {
        fmpq_set(h, stated);
        fmpq_zero(relative);
    }
    /* The length of the domain is a simple number more often than h is. */
    sbp_take_fraction(h, relative, fmpq_numref(&cells), sbp_odds_for(h, relative));
    fmpq_div(relative, relative, h);
    sbp_round_decimal(relative, relative, 2, SBP_ROUND_UP);
    fmpq_clear(&range.low);
    fmpq_clear(&range.high);
}
