#include "cli.h"

const cli_command command_converge = {
    .name = "converge",
    .operands = "OPERATOR",
    .summary = "measure convergence rates on a Poisson problem",
    .description =
        "Solves the Poisson problem of Worku and Zingg (2022) in MPFR on a series of meshes, and\n"
        "prints the errors of the solution and of a functional, with their rates.\n",
    .example = "  sbpcert converge mn2004-8 --sat br2,bo --plot errors.svg\n",
    .position = 4,
    .instead = "mesh",
    .options =
        {{"mesh", "FILE", "a table of operator,nodes,width,lambda, in place of OPERATOR"},
         {"nodes", "N", "in an element (default: 5p + 5)"},
         {"elements", "K,...",
          "of [0, 1], or of each element of a mesh (default: 1,2,4 to 64; Gauss: 5,10 to 320)"},
         {"set", "NAME=VALUE,...", "give a free parameter this value"},
         {"wide", NULL, "use the wide stencil D1 Λ D1"},
         {"sat", "SAT,...", "br2 (default), ldg, bo, cng or weighted"},
         {"boundary", "ENDS", "only dn: the study has a Dirichlet and a Neumann end"},
         {"problem", "NAME", "paper (default), or variable for λ = 2 + sin 3x"},
         {"alpha", "A", "the weight of an element's right end in T1 (default: 1/2)"},
         {"tight", NULL, "the sharp penalties"},
         {"penalty-scale", "S", "multiplies T1 and TD (default: 1)"},
         {"tolerance", "T", "the rounding of the table (default: the file's)"},
         {"precision", "BITS", "of the arithmetic (default: 256)"},
         {"plot", "FILE.svg", "draw the errors"}},
    .on_operator = sbp_run_converge,
    .split = "sat",
};
