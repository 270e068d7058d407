#include "render/describe.h"

#include "exact/decimal.h"
#include "render/text.h"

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
                      degree > 0 ? ", " : "",
                      op->periodic                         ? "periodic"
                      : sbp_operator_has_diagonal_norm(op) ? "diagonal norm"
                                                           : "block norm");
    if (sbp_operator_has(op, SBP_PART_D2) && !op->no_second_derivative && !op->periodic) {
        sbp_buffer_printf(out, ", %s stencil", sbp_describe_stencil(op));
    }
    sbp_buffer_puts(out, sbp_operator_states(op, SBP_PART_D_PLUS) ? ", upwind pair" : "");
    for (sbp_part part = SBP_PART_D2 + 1; part < SBP_PART_COUNT; part++) {
        if (sbp_operator_states(op, part) && sbp_parts[part].shape == SBP_SHAPE_STENCIL) {
            sbp_buffer_printf(out, ", with %s", sbp_parts[part].name);
        }
    }
    if (*op->source != '\0') {
        sbp_buffer_printf(out, " (%s)", op->source);
    }
    sbp_buffer_puts(out, "\n");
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

void sbp_describe_rounding(sbp_buffer *out, const sbp_problem *problem)
{
    if (fmpq_is_zero(problem->written->tolerance)) {
        sbp_buffer_puts(out, ", to the rounding of its entries");
    } else {
        sbp_buffer_puts(out, ", to the tolerance ");
        sbp_put_decimal(out, problem->written->tolerance, 3, SBP_ROUND_UP);
    }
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
    return json_pack("{s:s, s:o, s:s, s:o}", "operator", problem->op->name, "nodes",
                     sbp_json_take(&nodes), "stencil", sbp_describe_stencil(problem->op), "lambda",
                     lambda);
}
