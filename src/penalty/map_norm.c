#include "penalty/map_norm.h"

#include "exact/decimal.h"
#include "exact/fraction.h"
#include "operator/forms.h"
#include "penalty/search_map_norm.h"
#include "support/limits.h"

#include <math.h>

enum { DIGITS = 12 };

/* The two forms on one size. */
typedef struct {
    sbp_band H, A;
} forms;

/* The sizes from `first` on, each by itself; with `open_ended`, the last stands for all larger. */
typedef struct {
    forms *list;
    slong first, count;
    bool open_ended;

} sizes;

void sbp_map_norm_init(sbp_map_norm *norm)
{
    *norm = (sbp_map_norm){0};
    sbp_real_init(&norm->square);
}

void sbp_map_norm_clear(sbp_map_norm *norm)
{
    sbp_real_clear(&norm->square);
    sbp_evidence_clear(&norm->evidence);
}

static void forms_init(forms *f, const sbp_operator *op, sbp_part part, slong size)
{
    sbp_cache cache;
    sbp_band energy = {0};
    *f = (forms){0};
    sbp_cache_init(&cache, op, size, NULL);
    sbp_band_symmetric_part(&f->H, &cache.m.space.H);
    sbp_get_image_energy(&energy, &cache, part, SBP_WHOLE);
    sbp_band_symmetric_part(&f->A, &energy);
    sbp_band_clear(&energy);
    sbp_cache_clear(&cache);
}

static void forms_clear(forms *f)
{
    sbp_band_clear(&f->H);
    sbp_band_clear(&f->A);
}

/* The name of a norm that is not positive definite, or NULL. */
static const char *find_faulty_norm(const sbp_operator *op)
{
    const char *name = NULL;
    sbp_matrices m;
    sbp_band H = {0};
    sbp_matrices_init(&m, op, sbp_operator_smallest_size(op));
    for (sbp_part part = 0; name == NULL && part < SBP_PART_COUNT; part++) {
        if (sbp_part_is_norm(part)) {
            sbp_band_symmetric_part(&H, &sbp_range_of(&m, part)->H);
            name = sbp_unproved_size(&H, &(const sbp_question){.want = SBP_WANT_DEFINITE}) > 0
                       ? sbp_parts[part].name
                       : NULL;
        }
    }
    sbp_band_clear(&H);
    sbp_matrices_clear(&m);
    return name;
}

static void decide(sbp_decision *decision, const forms *f, const fmpq_t t, slong first_open)
{
    const sbp_question question = {
        .want = SBP_WANT_SEMIDEFINITE, .first = first_open, .last = SBP_NO_END, .low_effort = true};
    sbp_band rest = {0};
    sbp_band_set(&rest, &f->A);
    sbp_band_scale(&rest, sbp_minus_one);
    sbp_band_addmul(&rest, &f->H, t);
    sbp_band_trim(&rest);
    sbp_decide(decision, &rest, &question);
    sbp_band_clear(&rest);
}

static bool proves_upper_end(sbp_map_norm *norm, const sizes *s)
{
    bool holds = true;
    for (slong k = s->count - 1; holds && k >= 0; k--) {
        const bool open = s->open_ended && k == s->count - 1;
        sbp_decision decision;
        decide(&decision, s->list + k, norm->square.upper, open ? s->first + k : 0);
        holds = decision.answer == SBP_HOLDS;
        if (open) {
            sbp_evidence_set(&norm->evidence, &decision.evidence);
        }
        sbp_decision_clear(&decision);
    }
    return holds;
}

/* The larger of the symbol's values on the constants and on the sawtooth. Where no corner rises
 * above it, that is the supremum, which no size need attain. */
static void get_symbol_at_ends(fmpq_t value, const sbp_band *A)
{
    const slong middle = A->size / 2;
    const sbp_row *row = A->rows + middle;
    fmpq_t sawtooth;
    fmpq_init(sawtooth);
    sbp_row_sum(value, row);
    for (slong j = row->start; j < sbp_row_end(row); j++) {
        ((j + middle) % 2 == 0 ? fmpq_add : fmpq_sub)(sawtooth, sawtooth, sbp_row_get(row, j));
    }
    sbp_raise_to_signed(value, sawtooth);
    fmpq_clear(sawtooth);
}

static double guess(const sizes *s, const sbp_operator *op, sbp_part part)
{
    /* A mode that clings to one end has all but died away on so many more nodes. */
    enum { FAR = 200 };
    double t = 0;
    for (const forms *f = s->list; f < s->list + s->count; f++) {
        t = fmax(t, sbp_guess_largest_ratio(&f->A, &f->H));
    }
    if (s->open_ended) {
        forms large;
        forms_init(&large, op, part, s->first + s->count + FAR);
        t = fmax(t, fmax(sbp_guess_largest_ratio(&large.A, &large.H),
                         sbp_guess_symbol_maximum(&large.A)));
        forms_clear(&large);
    }
    return t;
}

static bool find_upper_end(sbp_map_norm *norm, const sizes *s, double t, bool has_stencil)
{
    const double slacks[] = {1e-12, 1e-10, 1e-7, 1e-4, 1e-2, 1};
    fmpq *upper = norm->square.upper;
    get_symbol_at_ends(upper, &s->list[s->count - 1].A);
    bool proved =
        has_stencil && fabs(sbp_to_double(upper) - t) <= slacks[0] * t && proves_upper_end(norm, s);
    for (slong k = 0; !proved && isfinite(2 * t) && k < SBP_COUNT(slacks); k++) {
        sbp_from_double(upper, t * (1 + slacks[k]));
        sbp_round_decimal(upper, upper, DIGITS, SBP_ROUND_UP);
        proved = proves_upper_end(norm, s);
    }
    return proved;
}

/* A value just under the guess is a lower bound once it is refuted. */
static void raise_lower_end(fmpq_t lower, const forms *f, double t)
{
    const double slack = 1e-10;
    fmpq_t ratio;
    fmpq_init(ratio);
    sbp_decision decision;
    sbp_from_double(ratio, t * (1 - slack));
    decide(&decision, f, ratio, 0);
    sbp_raise_to_signed(lower, decision.answer == SBP_FAILS ? ratio : sbp_zero);
    sbp_decision_clear(&decision);
    fmpq_clear(ratio);
}

sbp_verdict sbp_map_norm_compute(sbp_map_norm *norm, sbp_buffer *reason, const sbp_problem *problem,
                                 sbp_part part)
{
    const sbp_operator *op = problem->op;
    const char *faulty = find_faulty_norm(op);
    if (faulty != NULL) {
        sbp_buffer_printf(reason, "%s is not positive definite", faulty);
        return SBP_VERDICT_REFUTED;
    }
    /* Past the limit, one size gets the bound of all. */
    const slong separated = sbp_operator_separated_size(op);
    const bool open_ended = problem->and_larger || problem->nodes > SBP_MAX_SHOWN;
    const slong last = open_ended ? separated : problem->nodes;
    sizes s = {.first = FLINT_MIN(problem->nodes, last), .open_ended = open_ended};
    s.count = last - s.first + 1;
    s.list = sbp_allocate(s.count, sizeof *s.list);
    for (slong k = 0; k < s.count; k++) {
        forms_init(s.list + k, op, part, s.first + k);
    }
    const double t = guess(&s, op, part);
    const bool proved = find_upper_end(norm, &s, t, op->size == 0);
    if (proved) {
        /* The ratio on one node bounds the norm from below. The middle row of the separated size is
         * one of every larger size too. */
        const forms *f = s.list;
        fmpq_div(norm->square.lower, sbp_band_get(&f->A, f->A.size / 2, f->A.size / 2),
                 sbp_band_get(&f->H, f->H.size / 2, f->H.size / 2));
    }
    if (proved && !open_ended) {
        raise_lower_end(norm->square.lower, s.list, t);
    }
    norm->square.digits = DIGITS;
    norm->square.approximate = problem->approximate;
    for (slong k = 0; k < s.count; k++) {
        forms_clear(s.list + k);
    }
    flint_free(s.list);
    if (!proved) {
        sbp_buffer_printf(reason, "no bound on the norm of %s could be proved",
                          sbp_parts[part].name);
    }
    return !proved                ? SBP_VERDICT_UNDECIDED
           : problem->approximate ? SBP_VERDICT_APPROXIMATE
                                  : SBP_VERDICT_CERTIFIED;
}

void sbp_wave_time_step(sbp_real *step, const sbp_real *square, slong reach_squared)
{
    enum { BITS = 128 };
    sbp_real_invert(step, square);
    fmpq_mul_si(step->lower, step->lower, reach_squared);
    fmpq_mul_si(step->upper, step->upper, reach_squared);
    sbp_bound_square_root(step->lower, BITS, SBP_ROUND_DOWN);
    sbp_bound_square_root(step->upper, BITS, SBP_ROUND_UP);
}
