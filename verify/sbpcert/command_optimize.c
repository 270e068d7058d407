#include "cli.h"

const cli_command command_optimize = {
    .name = "optimize",
    .operands = "OPERATOR",
    .summary = "find the member of a family that allows the longest time step",
    .description =
        "Seeks the values of the free parameters with the least spectral radius on one element\n"
        "with Dirichlet ends. Rounds them, and prints the operator file if 'check' certifies it\n"
        "on every size. Says on standard error what the radius and the truncation error become.\n",
    .example = "  sbpcert derive --order 8 --db-width 8 | sbpcert optimize - > best.sbp\n",
    .position = 12,
    .options = {{"nodes", "N", "of the element (default: 48)"},
                {"floor", "F", "keep M - F ΔᵀΔ semidefinite (default: 1/2)"},
                {"error-weight", "W", "minimize the radius plus W times the truncation error"},
                {"max-error", "E", "keep the truncation error below this"},
                {"require", "ID,...", "keep a reported check too, such as compatible"},
                {"set", "NAME=VALUE,...", "start from this value of a free parameter"},
                {"name", "NAME", "of the operator (default: the family's, with -optimized)"}},
    .on_operator = sbp_run_optimize,
};
