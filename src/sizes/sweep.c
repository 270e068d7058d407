#include "sizes/sweep.h"

#include "sizes/nullity.h"
#include "sizes/symbol.h"

void sbp_sweep_init(sbp_sweep *sweep, const sbp_toeplitz *form, const fmpz_poly_t factor,
                    const sbp_question *question, bool seek_floor)
{
    enum { ENTRY_UPDATES = 200000, FEW_ENTRY_UPDATES = 4000, OVERHEAD = 4, LEAST_STEPS = 100 };
    *sweep = (sbp_sweep){.original = form, .question = question};
    sweep->work_left = (question->low_effort ? 0.25 : 1) * SBP_MOST_EXACT_WORK;
    fmpz_poly_init(sweep->factor);
    fmpz_poly_set(sweep->factor, factor);
    sbp_toeplitz_set(&sweep->rest, form);
    sbp_toeplitz_deflate(&sweep->rest, NULL, factor);
    if (seek_floor && !sbp_find_floor(&sweep->floor, &sweep->rest.symbol, question->want)) {
        sbp_band_clear(&sweep->floor);
    }
    const slong width = sbp_symbol_width(&sweep->rest.symbol);
    sweep->most_steps =
        (question->low_effort ? FEW_ENTRY_UPDATES : ENTRY_UPDATES) / (width * width + OVERHEAD) +
        LEAST_STEPS + form->corners->size;
}

void sbp_sweep_clear(sbp_sweep *sweep)
{
    fmpz_poly_clear(sweep->factor);
    sbp_toeplitz_clear(&sweep->rest);
    sbp_band_clear(&sweep->floor);
}

static slong binary_exponent(const fmpq_t value)
{
    return (slong)fmpz_bits(fmpq_numref(value)) - (slong)fmpz_bits(fmpq_denref(value));
}

/* value ← the greatest multiple of 2^exponent that is not above it, less `extra` such units. */
static void round_down(fmpq_t value, slong exponent, slong extra)
{
    (exponent < 0 ? fmpq_mul_2exp : fmpq_div_2exp)(value, value, (ulong)FLINT_ABS(exponent));
    fmpz_fdiv_q(fmpq_numref(value), fmpq_numref(value), fmpq_denref(value));
    fmpz_sub_si(fmpq_numref(value), fmpq_numref(value), extra);
    fmpz_one(fmpq_denref(value));
    (exponent < 0 ? fmpq_div_2exp : fmpq_mul_2exp)(value, value, (ulong)FLINT_ABS(exponent));
}

/* Replaces long fractions by short ones that make the corner smaller, which is safe. In the first
 * row it is the sum with the symbol that becomes short, as the next step multiplies by that. */
static void shorten(sbp_band *corner, const sbp_row *symbol, slong kept_bits)
{
    const slong exponent = binary_exponent(sbp_row_get(symbol, 0)) - kept_bits;
    for (slong i = 0; i < corner->size; i++) {
        for (slong j = i; j < corner->size; j++) {
            fmpq *entry = sbp_band_slot(corner, i, j);
            const fmpq *interior = i == 0 ? sbp_row_get(symbol, j) : sbp_zero;
            fmpq_add(entry, entry, interior);
            round_down(entry, exponent, i == j ? corner->size : 0);
            fmpq_sub(entry, entry, interior);
            if (j > i) {
                fmpq_set(sbp_band_slot(corner, j, i), entry);
            }
        }
    }
}

/* A corner can be as close to singular as its entries are long. But a large one is costly. */
static slong bits_to_keep(const sbp_band *original)
{
    enum { LEAST_BITS = 192, MOST_BITS = 1024, BITS_IN_A_ROW = 16384 };
    const slong affordable = FLINT_MIN(MOST_BITS, BITS_IN_A_ROW / (original->size + 1));
    return FLINT_MAX(LEAST_BITS,
                     FLINT_MIN(LEAST_BITS + sbp_band_diagonal_bits(original), affordable));
}

/* Null vectors at the ends, which rounding would destroy, lie within the corners. So those stay
 * exact, unless that is too costly; and then still until the null polynomials are past. */
static void keep_fractions_short(sbp_sweep *sweep, int end)
{
    const double most_exact_work = 5e7;
    sbp_band *corner = sweep->rest.corners + end;
    const sbp_band *original = sweep->original->corners + end;
    const slong bits = sbp_band_diagonal_bits(corner);
    const slong kept_bits = bits_to_keep(original);
    const bool costly =
        sbp_elimination_work(corner->size, bits) * (double)corner->size > most_exact_work;
    sweep->rounded = sweep->rounded || sweep->steps >= original->size ||
                     (costly && sweep->steps >= fmpz_poly_degree(sweep->factor));
    const bool shortens =
        sweep->rounded && bits > 4 * kept_bits && fmpq_sgn(sbp_row_get(&sweep->rest.symbol, 0)) > 0;
    if (shortens) {
        shorten(corner, &sweep->rest.symbol, kept_bits);
    }
    sweep->work_left -= sbp_elimination_work(corner->size, shortens ? 2 * kept_bits : bits);
}

static void take_step(sbp_sweep *sweep)
{
    sbp_toeplitz *rest = &sweep->rest;
    for (int end = 0; end < sbp_toeplitz_ends(rest); end++) {
        keep_fractions_short(sweep, end);
    }
    sbp_sign pivots[2];
    sbp_toeplitz_step(pivots, rest);
    sweep->stopped = ++sweep->steps > sweep->most_steps || sweep->work_left < 0;
    for (int end = 0; end < 2; end++) {
        if (!sbp_sign_meets(pivots[end],
                            sweep->rounded ? sweep->question->want : SBP_WANT_SEMIDEFINITE)) {
            sweep->stopped = true;
        } else if (pivots[end] == SBP_SIGN_SINGULAR) {
            sweep->zero_pivots[end]++;
            sweep->nullity = SBP_NULLITY_UNTESTED;
        }
    }
}

/* Given that what is left has the wanted sign: whether the zero pivots do no harm. */
static bool allows_zero_pivots(sbp_sweep *sweep)
{
    if (sweep->question->want == SBP_WANT_DEFINITE && sweep->nullity == SBP_NULLITY_UNTESTED) {
        const slong most = sweep->question->null_dimension;
        sweep->nullity = sbp_bound_nullity_by_pivots(sweep->original, sweep->zero_pivots, most)
                             ? SBP_NULLITY_BY_PIVOTS
                         : sbp_bound_nullity_by_residues(sweep->original, sweep->factor, most)
                             ? SBP_NULLITY_BY_RESIDUES
                             : SBP_NULLITY_UNBOUNDED;
        sweep->stopped = sweep->nullity == SBP_NULLITY_UNBOUNDED;
    }
    return !sweep->stopped;
}

static bool is_above_floor(const sbp_sweep *sweep)
{
    bool above = sweep->floor.size > 0;
    for (int end = 0; above && end < sbp_toeplitz_ends(&sweep->rest); end++) {
        above = sbp_is_above_floor(sweep->rest.corners + end, &sweep->floor);
    }
    return above;
}

sbp_sweep_result sbp_sweep_prove(sbp_sweep *sweep, slong nodes)
{
    const sbp_toeplitz *rest = &sweep->rest;
    const slong width = sbp_symbol_width(&rest->symbol);
    while (!sweep->stopped && nodes + rest->offset >= FLINT_MAX(width, rest->corners->size)) {
        const slong size = nodes + rest->offset;
        if (is_above_floor(sweep)) {
            return allows_zero_pivots(sweep) ? SBP_SWEEP_ALL_LARGER : SBP_SWEEP_UNPROVED;
        }
        if (size < FLINT_MAX(width + 2, rest->corners->size + 1)) {
            return sbp_toeplitz_meets(rest, size, sweep->question->want) &&
                           allows_zero_pivots(sweep)
                       ? SBP_SWEEP_THIS_SIZE
                       : SBP_SWEEP_UNPROVED;
        }
        take_step(sweep);
    }
    return SBP_SWEEP_UNPROVED;
}

void sbp_sweep_get_evidence(sbp_evidence *evidence, sbp_sweep *sweep)
{
    sbp_band_move(&evidence->floor, &sweep->floor);
    sbp_factor_get_inner_part(&evidence->factor, sweep->factor);
    evidence->steps = sweep->steps;
    evidence->deflated_roots = fmpz_poly_degree(sweep->factor);
    evidence->mirrored = sweep->rest.mirrored;
    evidence->by_residues = sweep->nullity == SBP_NULLITY_BY_RESIDUES;
}
