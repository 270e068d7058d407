#include "cli.h"

#include <stddef.h>

static cli_status run(const cli_arguments *arguments, sbp_setup *setup)
{
    const char *const of_matrices[] = {"H", "from", "x"};
    const bool assembles = arguments->operand_count > 0 || cli_value(arguments, "mesh") != NULL;
    for (size_t k = 0; assembles && k < sizeof of_matrices / sizeof *of_matrices; k++) {
        if (cli_value(arguments, of_matrices[k]) != NULL) {
            return cli_fail("--%s is for a solver's own matrices; it does not go with an operator "
                            "or a mesh",
                            of_matrices[k]);
        }
    }
    /* The figure marks the least stable scale. */
    if (assembles && cli_value(arguments, "plot") != NULL) {
        sbp_setup_set(setup, "margin", "yes", NULL);
    }
    return cli_run(arguments, setup);
}

const cli_command command_stability = {
    .name = "stability",
    .operands = "OPERATOR",
    .summary = "confirm that an assembled SBP-SAT scheme is energy stable",
    .description =
        "Assembles the scheme on equal elements of [0, 1] or on a mesh, proves it stable or shows\n"
        "a growing mode, and computes the least μ with d/dt ‖u‖² ≤ 2μ ‖u‖². Your own constants,\n"
        "in the units of 'penalties', replace those of the SAT. The equation is u_t = (λ u_x)_x;\n"
        "--velocity adds advection to it, and --wave makes it a wave.\n"
        "\n"
        "With --H and --L, or --from, it judges du/dt = L u in the norm H, for the matrices that "
        "a\n"
        "solver has assembled: in any dimension, for any linear equation, in any format of "
        "'import'.\n",
    .example = "  sbpcert stability mn2004-4 --elements 3\n"
               "  sbpcert stability mn2004-4 --nodes 20 --boundary dd --T1 2 --TD 4\n"
               "  sbpcert stability --mesh layers.csv --boundary dd --compare\n"
               "  sbpcert stability mn2004-4 --wave --time-step\n"
               "  sbpcert stability m2017-5 --velocity 1 --lambda 0 --time-step\n"
               "  sbpcert stability --H H.npy --L L.npz --x x.npy --time-step\n",
    .position = 3,
    .instead = "mesh,H,L,from",
    .options =
        {{"mesh", "FILE", "a table of operator,nodes,width,lambda, in place of OPERATOR"},
         {"H", "FILE", "a solver's norm, or its diagonal, in place of OPERATOR"},
         {"L", "FILE", "the matrix that the solver has assembled"},
         {"x", "FILE", "the coordinates of its unknowns, a row to each, to say where a mode sits"},
         {"from", "FILE", "take H, L and x from the variables of one file"},
         {"wave", NULL, "the equation is u_tt = (λ u_x)_x, or u_tt = L u"},
         {"velocity", "A",
          "u_t + A u_x = (λ u_x)_x, with upwind pairs and dissipation; λ may be 0"},
         {"growth", "MU", "the rate allowed (default: 0, or 1e-10 of the norm of a rounded L)"},
         {"nodes", "N", "in an element (default: the smallest size)"},
         {"elements", "K", "their number (default: 2), or the splits of each element of a mesh"},
         {"lambda", "VALUE|FILE", "a constant (default: 1), or values on one element or all"},
         {"set", "NAME=VALUE,...", "give a free parameter this value"},
         {"wide", NULL, "use the wide stencil D1 Λ D1"},
         {"sat", "SAT,...", "br2 (default), ldg, bo, cng or weighted; several are compared"},
         {"compare", NULL, "compare all the SATs, by penalty and time step"},
         {"time-step", NULL, "bound the spectral radius, and give the time steps that this proves"},
         {"boundary", "ENDS", "dd, dn (default), nd or nn, for Dirichlet and Neumann; or periodic"},
         {"alpha", "A", "the weight of an element's right end in T1 (default: 1/2)"},
         {"tight", NULL, "the sharp penalties"},
         {"penalty-scale", "S", "multiplies T1 and TD (default: 1)"},
         {"T1", "T", "your penalty on the jump of u"},
         {"T2", "T", "your T2k and T2v"},
         {"T2k", "T", "your T2 on the left of an interface"},
         {"T2v", "T", "your T2 on the right"},
         {"T3", "T", "your T3k and T3v"},
         {"T3k", "T", "your T3 on the left"},
         {"T3v", "T", "your T3 on the right"},
         {"T4", "T", "your penalty on the jump of the flux"},
         {"TD", "T", "your Dirichlet penalty"},
         {"margin", NULL, "find the least stable penalty scale, even for a large scheme"},
         {"tolerance", "T", "the rounding of the table (default: the file's)"},
         {"precision", "BITS", "of the growth rate (default: 256)"},
         {"plot", "FILE.svg", "draw the growth rate against the penalty scale, or the mode of L"}},
    .formats = {"junit"},
    .on_operator = sbp_run_stability,
    .explains = true,
    .run = run,
};
