#include "cli.h"

const cli_command command_check = {
    .name = "check",
    .operands = "OPERATOR...",
    .summary = "prove an operator right, or show what is wrong",
    .description =
        "Runs every check in exact arithmetic, for every grid size and every positive λ unless\n"
        "told otherwise. A failure comes with its witness, and a typo with the right value.\n"
        "The report cites Worku and Zingg (2022).\n",
    .example = "  sbpcert check mn2004-4\n"
               "  sbpcert check operators/*.sbp --format junit > report.xml\n"
               "  sbpcert check submitted.sbp --format markdown > review.md\n",
    .position = 1,
    .options = {{"nodes", "N|N+", "one size, or every size from N up (default: all)"},
                {"lambda", "VALUE|FILE", "a positive constant, or nodal values"},
                {"tolerance", "T", "let identities miss by this much (default: the file's)"},
                {"require", "ID,...", "let a check that is only reported decide the verdict"},
                {"set", "NAME=V|NAME=LOW:HIGH,...",
                 "give a free parameter a value, or all between two"},
                {"wide", NULL, "check the wide stencil D1 Λ D1"},
                {"certificate", "FILE", "write a proof that sbpcert-recheck verifies"},
                {"coq", "FILE.v", "write the checks as theorems that Coq verifies"},
                {"plot", "FILE.svg",
                 "draw the dispersion and dissipation of the interior stencils"},
                {"jobs", "N", "operators checked at once (default: all cores)"}},
    .formats = {"junit", "markdown", "latex"},
    .on_operator = sbp_run_check,
    .lists_bad_input = true,
    .explains = true,
};
