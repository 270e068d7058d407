#include "cli.h"
#include "mend/repair.h"
#include "output.h"

static cli_status repair_and_print(const sbp_problem *problem, bool apply_suspects)
{
    sbp_repair repair;
    sbp_repair_init(&repair, problem, apply_suspects);
    cli_note_lines(sbp_buffer_text(&repair.remarks));
    if (repair.op != NULL) {
        output_operator(repair.op);
    } else {
        const bool every_lambda =
            sbp_operator_block_count(problem->op) > 0 && problem->lambda_kind == SBP_LAMBDA_UNSET;
        cli_note("%s is not repaired%s%s", problem->op->name,
                 every_lambda ? "; --lambda 1 repairs it for constant λ alone" : "",
                 apply_suspects ? ""
                                : "; --apply-suspects puts in any suspects that 'check' names");
    }
    const cli_status status = cli_verdict_status(repair.verdict);
    sbp_repair_clear(&repair);
    return status;
}

static cli_status run(const cli_arguments *arguments)
{
    cli_subject subject;
    cli_status status = CLI_BAD_INPUT;
    if (cli_subject_init(&subject, arguments, arguments->operands[0], 1)) {
        status = subject.problem.nodal != NULL
                     ? cli_fail("--lambda: repair takes a constant, or else serves every λ")
                     : repair_and_print(&subject.problem,
                                        cli_value(arguments, "apply-suspects") != NULL);
    }
    cli_subject_clear(&subject);
    return status;
}

const cli_command command_repair = {
    .name = "repair",
    .operands = "OPERATOR",
    .summary = "turn a rounded table into an exact operator",
    .description =
        "Recovers simple fractions, and otherwise makes the least exact correction that keeps\n"
        "the nodes and the sparsity. Prints an operator file that 'check' certifies with no\n"
        "tolerance, or else says why there is none.\n",
    .example = "  sbpcert repair dz2015-hgt-4 --lambda 1 > exact.sbp\n",
    .position = 5,
    .operand_count = 1,
    .options = {{"lambda", "1", "give the constant-coefficient operator alone"},
                {"tolerance", "T", "the miss that rounding explains (default: the file's)"},
                {"apply-suspects", NULL, "first put in the values that 'check' suggests"},
                {"wide", NULL, "repair D1 alone, as the wide stencil D1 Λ D1"}},
    .run = run,
};
