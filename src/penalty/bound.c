/* Lower bounds come from single sizes and from the half line. A candidate just above them is then
 * proved for all the sizes at once (docs/proofs/every-size.md). */
#include "penalty/bound.h"

#include "exact/decimal.h"
#include "penalty/transfer.h"

enum { LARGEST_ELIMINATION = 5000, LONGEST_HALF_LINE = 20000 };

typedef struct {
    const sbp_problem *problem;
    sbp_pencil pencil; /* of the separated size */
    sbp_question sizes;
    bool definite; /* on all of them */
} search;

/* Raises `lower` to e (T + C)⁻¹ eᵀ on the first `size` unknowns. Returns whether that was a gain
 * that matters. */
static bool raise_by_leading(fmpq_t lower, const sbp_toeplitz *K, int end, const sbp_row *e,
                             slong size, bool exactly)
{
    enum { BITS_THAT_MATTER = 56 };
    sbp_band leading = {0};
    fmpq_t value;
    fmpq_t gain;
    fmpq_init(value);
    fmpq_init(gain);
    sbp_toeplitz_get_leading(&leading, K, end, size);
    (exactly ? sbp_inverse_form : sbp_inverse_form_below)(value, &leading, e);
    fmpq_sub(gain, value, lower);
    fmpq_mul_2exp(gain, gain, BITS_THAT_MATTER);
    const bool gained = fmpq_cmp(gain, lower) > 0;
    sbp_raise_to_signed(lower, value);
    fmpq_clear(gain);
    fmpq_clear(value);
    sbp_band_clear(&leading);
    return gained;
}

/* By the vectors near one end that fit on every size of the search. */
static void raise_on_each_size(fmpq_t lower, const sbp_toeplitz *K, int end, const sbp_row *e,
                               const search *s)
{
    enum { EXACT_PAST_CORNER = 8, GROWTH = 4 };
    const slong room = FLINT_MIN(s->sizes.first + K->offset - K->corners->size, LONGEST_HALF_LINE);
    const slong least = FLINT_MAX(K->corners->size, sbp_row_end(e));
    bool gaining = least <= room;
    for (slong size = FLINT_MIN(room, least + EXACT_PAST_CORNER); gaining;
         size = FLINT_MIN(room, GROWTH * size)) {
        const bool exactly = !s->pencil.long_entries && size <= least + EXACT_PAST_CORNER;
        gaining = raise_by_leading(lower, K, end, e, size, exactly) && size < room;
    }
}

/* Where the ends mirror each other: raises one number to a bound under q0 at every size, and one to
 * a bound under its supremum. Returns whether they do. */
static bool half_line_bounds(fmpq_t under_each, fmpq_t under_supremum, const search *s)
{
    enum { FIRST_PAST_CORNER = 16 };
    sbp_toeplitz K = {0};
    sbp_row e = {0};
    const bool mirrored = sbp_pencil_get_toeplitz(&K, &e, &s->pencil);
    if (mirrored) {
        const slong least = FLINT_MAX(K.corners->size, sbp_row_end(&e));
        raise_on_each_size(under_each, &K, SBP_LEFT, &e, s);
        /* A zero of the symbol at ±1 would make the leading parts converge slowly. */
        sbp_deflate_at_ends(&K, &e, WORD_MAX, WORD_MAX);
        bool gaining = s->sizes.last == SBP_NO_END;
        for (slong size = least + FIRST_PAST_CORNER; gaining && size <= LONGEST_HALF_LINE;
             size *= 2) {
            gaining = raise_by_leading(under_supremum, &K, SBP_LEFT, &e, size, false);
        }
    }
    sbp_raise_to_signed(under_supremum, under_each);
    sbp_row_clear(&e);
    sbp_toeplitz_clear(&K);
    return mirrored;
}

/* Otherwise each end gives a bound under its own q0, from the pencil as it is. */
static void bound_each_end(sbp_corner_values *corner, const search *s)
{
    const sbp_pencil *pencil = &s->pencil;
    sbp_toeplitz A = {0};
    sbp_row d = {0};
    const bool regular = sbp_toeplitz_extract(&A, &pencil->A);
    sbp_row_set(&d, pencil->d + SBP_LEFT);
    for (int side = 0; regular && side < 2; side++) {
        raise_on_each_size(corner->q0[side].lower, &A, side, &d, s);
        sbp_raise_to_signed(corner->q.lower, corner->q0[side].lower);
        sbp_row_mirror(&d, pencil->d + SBP_RIGHT, pencil->A.size, 1);
    }
    sbp_row_clear(&d);
    sbp_toeplitz_clear(&A);
}

/* Returns false where that size is too large to solve. */
static bool solve_size(sbp_corner_values *corner, const search *s, slong nodes)
{
    if (s->definite && sbp_transfer_solve(corner, &s->pencil, nodes)) {
        return true;
    }
    if (nodes <= LARGEST_ELIMINATION) {
        sbp_corner_values_solve_at(corner, s->problem, s->pencil.kind, nodes);
    }
    return nodes <= LARGEST_ELIMINATION;
}

static void include_size(sbp_corner_values *worst, const search *s, slong nodes)
{
    sbp_corner_values corner;
    sbp_corner_values_init(&corner);
    if (nodes <= LARGEST_ELIMINATION && solve_size(&corner, s, nodes)) {
        sbp_corner_values_include(worst, &corner);
    }
    sbp_corner_values_clear(&corner);
}

/* Looks for a proved q, from the corner's lower bound upwards. */
static bool prove_bound(fmpq_t q, sbp_corner_values *corner, const search *s)
{
    enum { DIGITS = 15, TIGHT_ATTEMPTS = 24, ATTEMPTS = 40 };
    sbp_question question = s->sizes;
    fmpq_t step;
    fmpq_t beta;
    fmpq_init(step);
    fmpq_init(beta);
    question.want = SBP_WANT_SEMIDEFINITE;
    sbp_answer answer = SBP_FAILS;
    /* First the value itself: it is often attained, on the smallest grid. */
    for (int k = s->pencil.long_entries ? 1 : 0;
         answer == SBP_FAILS && k < ATTEMPTS && corner->reason.length == 0; k++) {
        fmpq_set(q, corner->q.lower);
        if (k > 0) {
            sbp_power_of_ten(step, FLINT_MAX(0, k - TIGHT_ATTEMPTS) + 1 - DIGITS);
            fmpq_addmul(q, corner->q.lower, step);
            sbp_round_decimal(q, q, DIGITS, SBP_ROUND_UP);
        }
        sbp_decision decision;
        question.low_effort = k == 0;
        fmpq_inv(beta, q);
        sbp_pencil_decide(&decision, &s->pencil, beta, question, s->problem);
        answer = k == 0 && decision.answer == SBP_OPEN ? SBP_FAILS : decision.answer;
        if (k > 0 && answer == SBP_FAILS) {
            include_size(corner, s, decision.nodes);
            include_size(corner, s, FLINT_MIN(question.last, 2 * decision.nodes));
        }
        sbp_decision_clear(&decision);
    }
    fmpq_clear(beta);
    fmpq_clear(step);
    return answer == SBP_HOLDS;
}

static void enclose_worst(sbp_corner_values *corner, const search *s)
{
    fmpq_t under_each;
    fmpq_t under_supremum;
    fmpq_t q;
    fmpq_init(under_each);
    fmpq_init(under_supremum);
    fmpq_init(q);
    if (!half_line_bounds(under_each, under_supremum, s)) {
        bound_each_end(corner, s);
    }
    include_size(corner, s, s->sizes.first);
    sbp_raise_to_signed(corner->q.lower, under_supremum);
    if (!fmpq_is_zero(corner->q.lower) && prove_bound(q, corner, s)) {
        corner->verdict = SBP_VERDICT_CERTIFIED;
        for (int side = 0; side < 2; side++) {
            sbp_raise_to_signed(corner->q0[side].lower, under_supremum);
            fmpq_set(corner->q0[side].upper, q);
        }
        fmpq_set(corner->q.upper, q);
        fmpq_sub(corner->qc.upper, q, under_each);
        if (s->sizes.last != SBP_NO_END) {
            fmpq_neg(corner->qc.lower, corner->qc.upper);
        }
    } else if (corner->reason.length == 0) {
        sbp_buffer_printf(&corner->reason, "no bound on q was found from %ld nodes on",
                          s->sizes.first);
    }
    fmpq_clear(q);
    fmpq_clear(under_supremum);
    fmpq_clear(under_each);
}

void sbp_bound_corner(sbp_corner_values *corner, const sbp_problem *problem, sbp_pencil_kind kind,
                      slong first, slong last)
{
    search s = {.problem = problem,
                .sizes = {.want = SBP_WANT_DEFINITE, .first = first, .last = last}};
    sbp_decision decision;
    sbp_pencil_init(&s.pencil, problem, kind, sbp_operator_separated_size(problem->op));
    corner->properties = s.pencil.properties;
    sbp_pencil_decide(&decision, &s.pencil, sbp_zero, s.sizes, problem);
    s.definite = decision.answer == SBP_HOLDS;
    if (decision.answer == SBP_FAILS && decision.sign == SBP_SIGN_SINGULAR) {
        sbp_decision_clear(&decision);
        s.sizes.want = SBP_WANT_SEMIDEFINITE;
        sbp_pencil_decide(&decision, &s.pencil, sbp_zero, s.sizes, problem);
    }
    const bool solved =
        first == last && decision.answer != SBP_FAILS && solve_size(corner, &s, first);
    if (!solved && decision.answer == SBP_HOLDS) {
        enclose_worst(corner, &s);
    } else if (!solved) {
        sbp_pencil_explain(corner, &s.pencil, &decision);
    }
    sbp_decision_clear(&decision);
    sbp_pencil_clear(&s.pencil);
}
