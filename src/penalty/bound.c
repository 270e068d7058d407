/* Lower bounds come from single sizes and from the half line. A candidate just above them is then
 * proved for all the sizes at once (docs/every-size.md). */
#include "penalty/bound.h"

#include "exact/decimal.h"
#include "exact/enclosure.h"
#include "penalty/transfer.h"

enum { LARGEST_ELIMINATION = 5000, PRECISION = 192 };

void sbp_corner_solve_at(sbp_corner *corner, const sbp_problem *problem, slong nodes)
{
    sbp_pencil pencil;
    if (sbp_pencil_init(&pencil, corner, problem, nodes, problem->nodal)) {
        sbp_pencil_solve(corner, &pencil);
    }
    sbp_pencil_clear(&pencil);
}

/* Raises `lower` to e (T + C)⁻¹ eᵀ on the first `size` unknowns. Returns whether that was a gain
 * that matters. */
static bool raise_by_leading(fmpq_t lower, const sbp_family *K, const sbp_row *e, slong size,
                             bool exactly)
{
    sbp_band leading = {0};
    sbp_real value;
    fmpq *forms = _fmpq_vec_init(3);
    arb_ptr balls = _arb_vec_init(3);
    sbp_real_init(&value);
    sbp_family_get_leading(&leading, K, size);
    if (exactly) {
        sbp_ldl ldl;
        sbp_ldl_init(&ldl, &leading);
        if (sbp_sign_is_semidefinite(ldl.sign) && sbp_ldl_inverse_forms(forms, &ldl, e, e)) {
            sbp_real_set_fmpq(&value, forms);
        }
        sbp_ldl_clear(&ldl);
    } else if (sbp_enclose_inverse_forms(balls, &leading, e, e, PRECISION)) {
        sbp_real_set_arb(&value, balls);
    }
    fmpq_div_2exp(forms, lower, 56);
    fmpq_add(forms, forms, lower);
    const bool gained = fmpq_cmp(value.lower, forms) > 0;
    if (fmpq_cmp(value.lower, lower) > 0) {
        fmpq_set(lower, value.lower);
    }
    sbp_real_clear(&value);
    _arb_vec_clear(balls, 3);
    _fmpq_vec_clear(forms, 3);
    sbp_band_clear(&leading);
    return gained;
}

/* lower[0] is under q0 at every size of the range, and lower[1] under its supremum there. */
static void half_line_bounds(fmpq *lower, const sbp_pencil *pencil, const fmpq_t tolerance,
                             slong first, slong last)
{
    enum { LONGEST = 20000 };
    sbp_family K = {0};
    sbp_row e = {0};
    if (sbp_pencil_get_family(&K, &e, pencil, tolerance)) {
        const slong room = FLINT_MIN(first + K.offset - K.corner.size, LONGEST);
        const slong least = FLINT_MAX(K.corner.size, sbp_row_end(&e));
        bool gaining = least <= room;
        for (slong size = FLINT_MIN(room, least + 8); gaining; size = FLINT_MIN(room, 4 * size)) {
            const bool exactly = !pencil->approximate && size <= least + 8;
            gaining = raise_by_leading(lower, &K, &e, size, exactly) && size < room;
        }
        sbp_family_deflate(&K, &e, tolerance);
        gaining = last == SBP_NO_END;
        for (slong size = least + 16; gaining && size <= LONGEST; size *= 2) {
            gaining = raise_by_leading(lower + 1, &K, &e, size, false);
        }
    }
    sbp_raise_to(lower + 1, lower);
    sbp_row_clear(&e);
    sbp_family_clear(&K);
}

/* Returns false where that size is too large to solve. */
static bool solve_size(sbp_corner *corner, const sbp_pencil *pencil, const sbp_problem *problem,
                       slong nodes, bool definite)
{
    if (definite && sbp_transfer_solve(corner, pencil, nodes)) {
        return true;
    }
    if (nodes <= LARGEST_ELIMINATION) {
        sbp_corner_solve_at(corner, problem, nodes);
    }
    return nodes <= LARGEST_ELIMINATION;
}

static void take_sample(sbp_corner *corner, const sbp_pencil *pencil, const sbp_problem *problem,
                        slong nodes, bool definite)
{
    sbp_corner sample;
    sbp_corner_init(&sample);
    if (nodes <= LARGEST_ELIMINATION && solve_size(&sample, pencil, problem, nodes, definite)) {
        sbp_corner_include(corner, &sample);
    }
    sbp_corner_clear(&sample);
}

/* Looks for a proved q, from the corner's lower bound upwards. */
static bool prove_bound(fmpq_t q, sbp_corner *corner, const sbp_pencil *pencil,
                        const sbp_problem *problem, sbp_question question, bool definite)
{
    enum { DIGITS = 15, TIGHT_ATTEMPTS = 24, ATTEMPTS = 40 };
    fmpq_t slack;
    fmpq_init(slack);
    sbp_answer answer = SBP_FAILS;
    /* First the value itself: it is often attained, on the smallest grid. */
    for (int k = pencil->approximate ? 1 : 0;
         answer == SBP_FAILS && k < ATTEMPTS && sbp_corner_exists(corner); k++) {
        fmpq_set(q, corner->q.lower);
        if (k > 0) {
            sbp_power_of_ten(slack, FLINT_MAX(0, k - TIGHT_ATTEMPTS) + 1 - DIGITS);
            fmpq_addmul(q, corner->q.lower, slack);
            sbp_round_decimal(q, q, DIGITS, SBP_ROUND_UP);
        }
        sbp_decision decision;
        question.hurried = k == 0;
        sbp_pencil_decide(&decision, pencil, q, question, problem);
        answer = k == 0 && decision.answer == SBP_OPEN ? SBP_FAILS : decision.answer;
        if (k > 0 && answer == SBP_FAILS) {
            take_sample(corner, pencil, problem, decision.nodes, definite);
            take_sample(corner, pencil, problem, FLINT_MIN(question.last, 2 * decision.nodes),
                        definite);
        }
        sbp_decision_clear(&decision);
    }
    fmpq_clear(slack);
    return answer == SBP_HOLDS;
}

static void raise_lower_end(sbp_real *real, const fmpq_t lower)
{
    if (fmpq_cmp(lower, real->lower) > 0) {
        fmpq_set(real->lower, lower);
    }
}

static void enclose_worst(sbp_corner *corner, const sbp_pencil *pencil, const sbp_problem *problem,
                          sbp_question question, bool definite)
{
    fmpq *lower = _fmpq_vec_init(3);
    fmpq *q = lower + 2;
    half_line_bounds(lower, pencil, pencil->approximate ? problem->tolerance : sbp_zero,
                     question.first, question.last);
    take_sample(corner, pencil, problem, question.first, definite);
    raise_lower_end(&corner->q, lower + 1);
    question.want = SBP_WANT_SEMIDEFINITE;
    const bool proved = !fmpq_is_zero(corner->q.lower) &&
                        prove_bound(q, corner, pencil, problem, question, definite);
    if (proved) {
        for (int side = 0; side < 2; side++) {
            raise_lower_end(corner->q0 + side, lower + 1);
            fmpq_set(corner->q0[side].upper, q);
        }
        fmpq_set(corner->q.upper, q);
        fmpq_sub(corner->qc.upper, q, lower);
        if (question.last != SBP_NO_END) {
            fmpq_neg(corner->qc.lower, corner->qc.upper);
        }
    } else if (sbp_corner_exists(corner)) {
        corner->verdict = SBP_VERDICT_UNDECIDED;
        sbp_buffer_printf(&corner->reason, "no bound on q was found from %ld nodes on",
                          question.first);
    }
    _fmpq_vec_clear(lower, 3);
}

void sbp_bound_corner(sbp_corner *corner, const sbp_pencil *pencil, const sbp_problem *problem,
                      slong first, slong last)
{
    sbp_question question = {.want = SBP_WANT_DEFINITE, .first = first, .last = last};
    sbp_decision decision;
    sbp_pencil_decide(&decision, pencil, NULL, question, problem);
    const bool definite = decision.answer == SBP_HOLDS;
    if (decision.answer == SBP_FAILS && decision.sign == SBP_SIGN_SINGULAR) {
        sbp_decision_clear(&decision);
        question.want = SBP_WANT_SEMIDEFINITE;
        sbp_pencil_decide(&decision, pencil, NULL, question, problem);
    }
    const bool solved = first == last && decision.answer != SBP_FAILS &&
                        solve_size(corner, pencil, problem, first, definite);
    if (!solved && decision.answer == SBP_HOLDS) {
        enclose_worst(corner, pencil, problem, question, definite);
    } else if (!solved) {
        sbp_pencil_explain(corner, pencil, &decision);
    }
    if (sbp_corner_exists(corner) && pencil->approximate) {
        corner->verdict = SBP_VERDICT_APPROXIMATE;
    }
    sbp_decision_clear(&decision);
}
