#include "cli.h"

const cli_command command_derive = {
    .name = "derive",
    .operands = "",
    .summary = "find all diagonal-norm operators of an order",
    .description =
        "Solves the identities exactly, and prints one operator file with free parameters. Their\n"
        "default values are a certified member, where one is found. If no operator of the shape\n"
        "has a positive H, it shows a witness.\n",
    .example = "  sbpcert derive --order 8 --db-width 8 > family.sbp\n",
    .position = 10,
    .options = {{"order", "2S", "of the interior stencils"},
                {"closure", "R", "rows at each end (default: the least with a positive H)"},
                {"db-width", "W", "nodes of the boundary derivative (default: S + 2)"},
                {"no-d2", NULL, "H and Q alone"},
                {"boundary-nodes", "X,...", "the first nodes, with the boundary at 0 (default: 0)"},
                {"name", "NAME", "of the operator (default: derived-2S)"}},
    .alone = sbp_run_derive,
};
