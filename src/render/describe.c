#include "render/describe.h"

#include "exact/decimal.h"
#include "operator/gauss.h"
#include "penalty/solve.h"
#include "render/text.h"

enum { DISTANCE_DIGITS = 2 };

const char *sbp_describe_stencil(const sbp_operator *op)
{
    return sbp_operator_is_wide(op)            ? "wide"
           : sbp_operator_has(op, SBP_PART_D2) ? "narrow"
                                               : "none";
}

void sbp_describe_operator(sbp_buffer *out, const sbp_operator *op)
{
    const slong degree = op->degrees[SBP_PART_D1];
    sbp_buffer_printf(out, "%s: %s%.0ld%s%s", op->name, degree > 0 ? "degree " : "", degree,
                      degree > 0 ? ", " : "", sbp_space_name(op));
    if (sbp_has_boundary_terms(op, SBP_PART_D2) && !op->no_second_derivative) {
        sbp_buffer_printf(out, ", %s stencil", sbp_describe_stencil(op));
    }
    sbp_buffer_puts(out, sbp_operator_states(op, SBP_PART_D_PLUS) ? ", upwind pair" : "");
    if (op->second != SBP_SECOND_NONE) {
        sbp_buffer_printf(out, ", second grid %s", sbp_second_grid_name(op->second));
    }
    for (sbp_part part = SBP_PART_D2 + 1; part < SBP_PART_COUNT; part++) {
        if (sbp_operator_states(op, part) && sbp_parts[part].shape == SBP_SHAPE_STENCIL) {
            sbp_buffer_printf(out, ", with %s", sbp_parts[part].name);
        }
    }
    sbp_buffer_puts(out, sbp_operator_has_right_tables(op) ? ", ends that differ" : "");
    if (*op->source != '\0') {
        sbp_buffer_printf(out, " (%s)", op->source);
    }
    sbp_buffer_puts(out, "\n");
}

void sbp_describe_space(sbp_buffer *out, const sbp_problem *problem, const char *indent)
{
    if (sbp_operator_has_tables(problem->op)) {
        return;
    }
    if (problem->approximate) {
        sbp_buffer_printf(out, "%sThe numbers are near those of ", indent);
        sbp_put_gauss_name(out, problem->op);
        sbp_buffer_puts(out, ", on their own interval.\n");
    }
    sbp_buffer_printf(out,
                      "%sThe nodes are irrational; each check is proved exactly, on "
                      "polynomials, and none is only bounded.\n",
                      indent);
}

void sbp_describe_element(sbp_buffer *out, const sbp_operator *op)
{
    /* A Gauss operator has no other stencil. */
    const bool wide =
        sbp_operator_is_wide(op) && sbp_has_diffusion(op, NULL) && sbp_operator_has_tables(op);
    sbp_buffer_printf(out, "%s%s", wide ? "wide " : "", op->name);
}

void sbp_describe_scope(sbp_buffer *out, const sbp_problem *problem, bool every_lambda)
{
    sbp_put_sizes(out, problem);
    if (every_lambda && sbp_problem_leaves_lambda_open(problem)) {
        sbp_buffer_puts(out, ", for every positive λ");
    } else if (problem->nodal != NULL) {
        sbp_buffer_puts(out, ", for the given λ");
    } else if (problem->lambda_kind == SBP_LAMBDA_CONSTANT ||
               sbp_operator_is_variable(problem->op)) {
        sbp_buffer_puts(out, ", for λ = ");
        sbp_put_brief(out, problem->lambda);
    }
}

void sbp_put_distance(sbp_buffer *out, const fmpq_t distance)
{
    sbp_put_decimal(out, distance, DISTANCE_DIGITS, SBP_ROUND_UP);
}

void sbp_describe_distance(sbp_buffer *out, const fmpq_t distance, bool approximate)
{
    if (!fmpq_is_zero(distance)) {
        sbp_buffer_printf(out, "; this is about %s at the distance ",
                          approximate ? "an exact operator" : "the fractions");
        sbp_put_distance(out, distance);
        sbp_buffer_puts(out, " from the given numbers");
    }
}

void sbp_json_set_distance(json_t *object, const fmpq_t distance)
{
    json_object_set_new(object, "distance",
                        sbp_json_decimal(distance, DISTANCE_DIGITS, SBP_ROUND_UP));
}

void sbp_describe_nodes(sbp_buffer *out, const sbp_problem *problem)
{
    sbp_buffer_printf(out, "%ld%s", problem->nodes, problem->and_larger ? "+" : "");
}

json_t *sbp_describe_json(const sbp_problem *problem, bool every_lambda)
{
    sbp_buffer nodes = {0};
    sbp_describe_nodes(&nodes, problem);
    const bool every = every_lambda && sbp_problem_leaves_lambda_open(problem);
    json_t *lambda = every                    ? json_string("every")
                     : problem->nodal != NULL ? json_string("nodal")
                                              : sbp_json_fraction(problem->lambda);
    json_t *object = json_pack("{s:s, s:o, s:s, s:o}", "operator", problem->op->name, "nodes",
                               sbp_json_take(&nodes), "stencil", sbp_describe_stencil(problem->op),
                               "lambda", lambda);
    sbp_json_set_distance(object, &problem->distance);
    return object;
}
