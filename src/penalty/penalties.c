#include "penalty/penalties.h"

bool sbp_has_constants(const sbp_operator *op, sbp_error **error)
{
    return op->second != SBP_SECOND_NONE || sbp_has_boundary_terms(op, SBP_PART_D4) ||
           sbp_has_diffusion(op, error);
}

const char *sbp_constant_name(sbp_constant which)
{
    static const char *const names[SBP_CONSTANT_COUNT] = {"q0",
                                                          "q0_right",
                                                          "qc",
                                                          "q",
                                                          "borrowing",
                                                          "theta_M",
                                                          "theta_R",
                                                          "borrowing_d2",
                                                          "borrowing_d3",
                                                          "theta_H",
                                                          "grad_norm2",
                                                          "prolong_norm2",
                                                          "leapfrog_step",
                                                          "rk4_step"};
    return names[which];
}

sbp_verdict sbp_worse_verdict(sbp_verdict a, sbp_verdict b)
{
    const int gravity[] = {[SBP_VERDICT_CERTIFIED] = 0,
                           [SBP_VERDICT_APPROXIMATE] = 1,
                           [SBP_VERDICT_UNDECIDED] = 2,
                           [SBP_VERDICT_REFUTED] = 3};
    return gravity[a] >= gravity[b] ? a : b;
}

/* Computes a new corner, unless an earlier one has no values. Returns whether it has. */
static bool solve(sbp_penalties *penalties, sbp_corner_values *corner, const sbp_problem *problem,
                  sbp_pencil_kind kind)
{
    if (penalties->reason.length == 0) {
        sbp_corner_values_compute(corner, problem, kind);
        penalties->verdict = corner->verdict;
        sbp_buffer_puts(&penalties->reason, sbp_buffer_text(&corner->reason));
    }
    return sbp_corner_values_exists(corner);
}

static void set_face(sbp_face *face, sbp_sat sat, const sbp_real q_end[2], const fmpq *step)
{
    sbp_face_set(face, sat, q_end + SBP_RIGHT, q_end + SBP_LEFT, step);
    sbp_real_set(face->T + SBP_TD, q_end + SBP_LEFT);
    sbp_real_raise_to(face->T + SBP_TD, q_end + SBP_RIGHT);
}

static void set_faces(sbp_penalties *penalties, const sbp_corner_values *corner,
                      const sbp_rule *rule)
{
    sbp_real q_end[2];
    for (int side = 0; side < 2; side++) {
        sbp_real_init(q_end + side);
        sbp_rule_end(q_end + side, rule, corner, side, sbp_one);
    }
    for (int sat = 0; sat < SBP_SAT_COUNT; sat++) {
        set_face(penalties->faces + sat, (sbp_sat)sat, q_end, NULL);
    }
    set_face(&penalties->weighted_in_doubles, SBP_SAT_WEIGHTED, q_end, sbp_double_step);
    sbp_real_clear(q_end + SBP_LEFT);
    sbp_real_clear(q_end + SBP_RIGHT);
}

static void solve_second_derivative(sbp_penalties *penalties, const sbp_problem *problem,
                                    const sbp_rule *rule)
{
    const sbp_pencil_kind papers = sbp_pencil_kind_of(problem->op);
    const sbp_pencil_kind rules = sbp_rule_pencil(rule, problem->op);
    sbp_corner_values *corner = rules != papers ? &penalties->sharp : &penalties->paper;
    if (!solve(penalties, &penalties->paper, problem, papers) ||
        (rules != papers && !solve(penalties, corner, problem, rules))) {
        return;
    }
    const sbp_real **constants = penalties->constants;
    const sbp_local_constants *local = &penalties->local;
    sbp_real_invert(&penalties->borrowing, &corner->q);
    constants[SBP_CONSTANT_Q0] = penalties->paper.q0 + SBP_LEFT;
    constants[SBP_CONSTANT_Q0_RIGHT] = penalties->paper.q0 + SBP_RIGHT;
    constants[SBP_CONSTANT_QC] = &penalties->paper.qc;
    constants[SBP_CONSTANT_Q] = &corner->q;
    constants[SBP_CONSTANT_BORROWING] = &penalties->borrowing;
    for (int k = 0; k < SBP_THETA_COUNT; k++) {
        constants[SBP_CONSTANT_THETA_M + k] = local->exists[k] ? local->theta + k : NULL;
    }
    set_faces(penalties, corner, rule);
}

static void solve_fourth_derivative(sbp_penalties *penalties, const sbp_problem *problem)
{
    for (int k = 0; k < 2; k++) {
        sbp_corner_values corner;
        sbp_corner_values_init(&corner);
        if (solve(penalties, &corner, problem, k == 0 ? SBP_PENCIL_D2 : SBP_PENCIL_D3)) {
            sbp_real_invert(penalties->borrowing_d4 + k, &corner.q);
            penalties->constants[SBP_CONSTANT_BORROWING_D2 + k] = penalties->borrowing_d4 + k;
        }
        sbp_corner_values_clear(&corner);
    }
}

static void solve_maps(sbp_penalties *penalties, const sbp_problem *problem)
{
    const sbp_part parts[SBP_MAP_COUNT] = {SBP_PART_GRAD, SBP_PART_PROLONG};
    for (int k = 0; k < SBP_MAP_COUNT && penalties->reason.length == 0; k++) {
        if (sbp_operator_has(problem->op, parts[k])) {
            penalties->verdict = sbp_map_norm_compute(penalties->map_norms + k, &penalties->reason,
                                                      problem, parts[k]);
            penalties->constants[SBP_CONSTANT_GRAD_NORM2 + k] = &penalties->map_norms[k].square;
        }
    }
    /* Leapfrog is stable up to 2 on the imaginary axis, and RK4 up to √8. */
    const sbp_real *of_grad = penalties->constants[SBP_CONSTANT_GRAD_NORM2];
    for (int k = 0; of_grad != NULL && fmpq_sgn(of_grad->lower) > 0 && k < 2; k++) {
        sbp_wave_time_step(penalties->wave_steps + k, of_grad, k == 0 ? 4 : 8);
        penalties->constants[SBP_CONSTANT_LEAPFROG_STEP + k] = penalties->wave_steps + k;
    }
}

/* Initializes or clears all the numbers. */
static void for_each(sbp_penalties *penalties, void (*on_real)(sbp_real *),
                     void (*on_corner)(sbp_corner_values *), void (*on_face)(sbp_face *))
{
    on_corner(&penalties->paper);
    on_corner(&penalties->sharp);
    on_real(&penalties->borrowing);
    on_real(penalties->borrowing_d4);
    on_real(penalties->borrowing_d4 + 1);
    on_real(penalties->wave_steps);
    on_real(penalties->wave_steps + 1);
    on_face(&penalties->weighted_in_doubles);
    for (int sat = 0; sat < SBP_SAT_COUNT; sat++) {
        on_face(penalties->faces + sat);
    }
}

sbp_penalties *sbp_penalties_for(const sbp_problem *problem, const sbp_rule *rule,
                                 slong local_nodes)
{
    sbp_penalties *penalties = sbp_allocate(1, sizeof *penalties);
    penalties->verdict = SBP_VERDICT_UNDECIDED;
    for_each(penalties, sbp_real_init, sbp_corner_values_init, sbp_face_init);
    sbp_local_constants_init(&penalties->local, problem, local_nodes);
    sbp_end_weight_init(&penalties->end_weight, problem);
    if (penalties->end_weight.exists &&
        (sbp_has_diffusion(problem->op, NULL) || sbp_operator_has(problem->op, SBP_PART_D4))) {
        penalties->constants[SBP_CONSTANT_THETA_H] = &penalties->end_weight.theta;
    }
    if (sbp_has_diffusion(problem->op, NULL)) {
        solve_second_derivative(penalties, problem, rule);
    }
    if (sbp_operator_has(problem->op, SBP_PART_D4)) {
        solve_fourth_derivative(penalties, problem);
    }
    for (int k = 0; k < SBP_MAP_COUNT; k++) {
        sbp_map_norm_init(penalties->map_norms + k);
    }
    solve_maps(penalties, problem);
    return penalties;
}

void sbp_penalties_free(sbp_penalties *penalties)
{
    if (penalties != NULL) {
        for_each(penalties, sbp_real_clear, sbp_corner_values_clear, sbp_face_clear);
        sbp_local_constants_clear(&penalties->local);
        sbp_end_weight_clear(&penalties->end_weight);
        for (int k = 0; k < SBP_MAP_COUNT; k++) {
            sbp_map_norm_clear(penalties->map_norms + k);
        }
        sbp_buffer_clear(&penalties->reason);
        flint_free(penalties);
    }
}

sbp_verdict sbp_penalties_verdict(const sbp_penalties *penalties)
{
    return penalties->verdict;
}

const char *sbp_penalties_reason(const sbp_penalties *penalties)
{
    return sbp_buffer_text(&penalties->reason);
}

const sbp_real *sbp_penalties_constant(const sbp_penalties *penalties, sbp_constant which)
{
    return penalties->reason.length == 0 && (size_t)which < SBP_CONSTANT_COUNT
               ? penalties->constants[which]
               : NULL;
}

const sbp_corner_values *sbp_penalties_corner(const sbp_penalties *penalties)
{
    if (sbp_penalties_constant(penalties, SBP_CONSTANT_Q) == NULL) {
        return NULL;
    }
    return sbp_corner_values_exists(&penalties->sharp) ? &penalties->sharp : &penalties->paper;
}

const sbp_real *sbp_penalties_coefficient(const sbp_penalties *penalties, sbp_sat sat,
                                          sbp_coefficient which)
{
    const bool known = (size_t)sat < SBP_SAT_COUNT && (size_t)which < SBP_COEFFICIENT_COUNT;
    return known && sbp_penalties_corner(penalties) != NULL ? penalties->faces[sat].T + which
                                                            : NULL;
}
