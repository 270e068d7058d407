#include "cli.h"

const cli_command command_repair = {
    .name = "repair",
    .operands = "OPERATOR",
    .summary = "make a rounded table exact, or undo a fault",
    .description =
        "Recovers simple fractions, and otherwise makes the least exact correction, which keeps\n"
        "the zeros and the depth of the closure where it can. Prints an operator file that\n"
        "'check' certifies with no tolerance, or else says why there is none.\n",
    .example = "  sbpcert repair dz2015-hgt-4 --lambda 1 > exact.sbp\n",
    .position = 5,
    .options = {{"lambda", "1", "give the constant-coefficient operator alone"},
                {"tolerance", "T", "the miss that rounding explains (default: the file's)"},
                {"apply-suspects", NULL, "first undo the fault that 'check' names"},
                {"set", "NAME=VALUE,...", "give a free parameter this value"},
                {"wide", NULL, "repair D1 alone, as the wide stencil D1 Λ D1"}},
    .on_operator = sbp_run_repair,
};
