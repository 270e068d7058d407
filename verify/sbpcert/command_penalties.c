#include "cli.h"

const cli_command command_penalties = {
    .name = "penalties",
    .operands = "OPERATOR...",
    .summary = "compute safe SAT penalties, exactly",
    .description =
        "Gives the corner values q0, qc and q, the borrowing constant 1/q, and the coefficients\n"
        "of each SAT. By default they are proved safe for every grid size. Several operators or\n"
        "sizes make a table. This says nothing of accuracy: 'check' does.\n",
    .example = "  sbpcert penalties mn2004-4\n"
               "  sbpcert penalties mn2004-4 mn2004-6 --sat br2 --format c > penalties.h\n"
               "  sbpcert penalties mn2004-2 --claim borrowing=0.4\n"
               "  sbpcert penalties --mesh layers.csv --sat weighted\n",
    .position = 2,
    .instead = "mesh",
    .options = {{"mesh", "FILE", "a table of operator,nodes,width,lambda, in place of OPERATOR"},
                {"nodes", "N|N+,...", "one size, or every size from N up (default: all)"},
                {"lambda", "VALUE|FILE", "a positive constant (default: 1), or nodal values"},
                {"set", "NAME=VALUE,...", "give a free parameter this value"},
                {"wide", NULL, "use the wide stencil D1 Λ D1"},
                {"sat", "SAT,...",
                 "br2, ldg, bo, cng or weighted (default: the first four; all for a mesh)"},
                {"alpha", "A", "the weight of an element's right end in T1 (default: 1/2)"},
                {"tight", NULL, "the sharp penalties, about half the default ones"},
                {"tolerance", "T", "the rounding of the table (default: the file's)"},
                {"local-nodes", "L", "the nodes for theta_M and theta_R (default: as needed)"},
                {"claim", "NAME=VALUE,...",
                 "test your q, borrowing, theta_H, _M or _R, borrowing_d2 or _d3"},
                {"boundary", "ENDS", "periodic makes the ends of a mesh an interface too"},
                {"digits", "D", "of decimals in text, Markdown and LaTeX (default: 15)"},
                {"certificate", "FILE", "write a proof of q that sbpcert-recheck verifies"},
                {"coq", "FILE.v",
                 "write the stability of each SAT as a theorem that Coq verifies"}},
    .formats = {"csv", "markdown", "latex", "c", "fortran", "python", "julia", "matlab"},
    .on_operator = sbp_run_penalties,
    .split = "nodes",
    .tabulates = true,
    .explains = true,
};
