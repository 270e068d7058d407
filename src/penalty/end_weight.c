#include "penalty/end_weight.h"

#include "penalty/pencil.h"

enum { MOST_DIGITS = 15 };

/* The sizes end once each R stays in its own half, since more nodes then change nothing. */
static slong first_size(const sbp_problem *problem)
{
    return FLINT_MIN(problem->nodes, sbp_operator_separated_size(problem->op));
}

static bool is_last_size(const sbp_problem *problem, const sbp_space *space)
{
    const slong reach =
        FLINT_MAX(sbp_row_end(space->R + SBP_LEFT), space->size - space->R[SBP_RIGHT].start);
    return !problem->and_larger || 2 * reach <= space->size ||
           space->size >= sbp_operator_separated_size(problem->op);
}

static bool picks_node(const sbp_row *R, slong node)
{
    bool picks = fmpq_is_one(sbp_row_get(R, node));
    for (slong j = R->start; picks && j < sbp_row_end(R); j++) {
        picks = j == node || fmpq_is_zero(sbp_row_get(R, j));
    }
    return picks;
}

static bool has_flux_of_d1(const sbp_matrices *m, int side)
{
    sbp_row flux = {0};
    sbp_row slope = {0};
    sbp_band_combine_rows(&flux, m->space.R + side, &m->Db);
    sbp_band_combine_rows(&slope, m->space.R + side, &m->D1);
    sbp_row_addmul(&flux, &slope, sbp_minus_one, 0);
    const bool same = sbp_row_is_zero(&flux);
    sbp_row_clear(&slope);
    sbp_row_clear(&flux);
    return same;
}

/* Raises `worst` to R H⁻¹ Rᵀ, which is 1/θ. */
static void include_ends(sbp_end_weight *weight, sbp_real *worst, const sbp_matrices *m)
{
    const sbp_space *space = &m->space;
    sbp_band H = {0};
    sbp_real value;
    sbp_real_init(&value);
    sbp_band_symmetric_part(&H, &space->H);
    for (int side = 0; side < 2; side++) {
        weight->exists = weight->exists && sbp_inverse_form(value.lower, &H, space->R + side);
        fmpq_set(value.upper, value.lower);
        sbp_real_raise_to(worst, &value);
        weight->is_nodal = weight->is_nodal && sbp_band_is_diagonal(&space->H) &&
                           picks_node(space->R + side, side == SBP_LEFT ? 0 : m->size - 1);
        weight->flux_of_d1 = weight->flux_of_d1 && has_flux_of_d1(m, side);
    }
    sbp_real_clear(&value);
    sbp_band_clear(&H);
}

void sbp_end_weight_init(sbp_end_weight *weight, const sbp_problem *problem)
{
    *weight = (sbp_end_weight){.exists = true, .is_nodal = true, .flux_of_d1 = true};
    sbp_real worst;
    sbp_real_init(&worst);
    sbp_real_init(&weight->theta);
    bool done = false;
    for (slong n = first_size(problem); !done; n++) {
        sbp_matrices m;
        sbp_matrices_init(&m, problem->op, n);
        include_ends(weight, &worst, &m);
        done = is_last_size(problem, &m.space);
        sbp_matrices_clear(&m);
    }
    weight->exists = weight->exists && !fmpq_is_zero(worst.lower);
    if (weight->exists) {
        worst.approximate = problem->approximate;
        worst.digits = worst.approximate ? MOST_DIGITS : worst.digits;
        sbp_real_invert(&weight->theta, &worst);
    }
    sbp_real_clear(&worst);
}

void sbp_end_weight_clear(sbp_end_weight *weight)
{
    sbp_real_clear(&weight->theta);
}

sbp_side sbp_end_weight_decide(sbp_decision *decision, const sbp_problem *problem,
                               const fmpq_t theta)
{
    sbp_side side = SBP_LEFT;
    sbp_band form = {0};
    fmpq_t factor;
    fmpq_init(factor);
    fmpq_neg(factor, theta);
    *decision = (sbp_decision){.answer = SBP_HOLDS, .value = {0, 1}};
    bool done = false;
    for (slong n = first_size(problem); !done; n++) {
        sbp_matrices m;
        sbp_matrices_init(&m, problem->op, n);
        for (int end = 0; end < 2 && decision->answer == SBP_HOLDS; end++) {
            side = (sbp_side)end;
            sbp_band_symmetric_part(&form, &m.space.H);
            sbp_band_add_outer(&form, m.space.R + side, m.space.R + side, factor);
            sbp_decision_clear(decision);
            sbp_decide(decision, &form, &(const sbp_question){.want = SBP_WANT_SEMIDEFINITE});
        }
        decision->nodes = FLINT_MAX(n, problem->nodes);
        sbp_row_trim(&decision->witness);
        decision->witness.start =
            sbp_space_index(&m.space, decision->witness.start, decision->nodes);
        done = decision->answer != SBP_HOLDS || is_last_size(problem, &m.space);
        sbp_matrices_clear(&m);
    }
    fmpq_clear(factor);
    sbp_band_clear(&form);
    return side;
}
