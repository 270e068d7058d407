#include "cli.h"

const cli_command command_range = {
    .name = "range",
    .operands = "OPERATOR",
    .summary = "find the values of a parameter that are certified",
    .description =
        "Proves the interval around the parameter's present value in which 'check' certifies the\n"
        "operator, rounded inward, and says which check ends it on which size.\n",
    .example = "  sbpcert derive --order 6 | sbpcert range - --parameter m6_6\n",
    .position = 11,
    .options = {{"parameter", "NAME", "the one that varies (default: the only one)"},
                {"set", "NAME=VALUE,...", "give a free parameter this value"},
                {"nodes", "N|N+", "one size, or every size from N up (default: all)"},
                {"lambda", "VALUE|FILE", "a positive constant, or nodal values"},
                {"require", "ID,...", "let a reported check end the interval too"},
                {"wide", NULL, "use the wide stencil D1 Λ D1"},
                {"digits", "D", "significant digits of the ends (default: 15)"}},
    .on_operator = sbp_run_range,
};
