#include "cli.h"

const cli_command command_import = {
    .name = "import",
    .operands = "",
    .summary = "turn a solver's matrices into an operator file",
    .description =
        "Reads matrices on one grid from text, CSV, Matrix Market, .npy, .npz, .mat or Octave's\n"
        "files; FILE:NAME picks a variable. Finds the spacing, the closure, the stencil, the "
        "degrees\n"
        "and the fractions, and says on standard error what it inferred. A wrong entry stays, for\n"
        "'check' to find.\n",
    .example = "  sbpcert import --H H.csv --D1 D1.csv --D2 D2.csv --Db Db.csv | sbpcert check -\n"
               "  sbpcert import --from operators.mat > mine.sbp\n",
    .position = 6,
    .options = {{"from", "FILE", "take all its variables that are named like these options"},
                {"H", "FILE", "the norm, or its diagonal"},
                {"D1", "FILE", "the first derivative"},
                {"D2", "FILE", "the second derivative, for λ = 1"},
                {"wide", NULL, "take D1 Λ D1 as the second derivative (default: there is none)"},
                {"Db", "FILE", "d/dx at the ends: two rows, or square (default: from H and D2)"},
                {"x", "FILE", "the nodes (default: evenly spaced)"},
                {"R", "FILE", "the two extrapolation rows (default: the end nodes)"},
                {"D+", "FILE", "the forward operator of an upwind pair"},
                {"D-", "FILE", "the backward one (default: the mirror image of D+)"},
                {"A", "FILE", "artificial dissipation, scaled like D1"},
                {"D3", "FILE", "the third derivative; needs Db and Db2"},
                {"D4", "FILE", "the fourth derivative; needs Db, Db2 and Db3"},
                {"Db2", "FILE", "the second derivative at the ends: two rows"},
                {"Db3", "FILE", "the third derivative at the ends: two rows"},
                {"grad", "FILE", "d/dx from the nodes to a second grid; needs div and Hs"},
                {"div", "FILE", "d/dx from the second grid back to the nodes"},
                {"prolong", "FILE", "interpolation to the second grid; needs restrict and Hs"},
                {"restrict", "FILE", "interpolation back"},
                {"Hs", "FILE", "the norm of the second grid, or its diagonal"},
                {"xs", "FILE", "its nodes: the midpoints, perhaps with the ends, or twice as fine"},
                {"Rs", "FILE", "its two extrapolation rows (default: its end nodes)"},
                {"variable", NULL, "D2 depends on λ: say for which λ to save it"},
                {"D2-lambda", "FILE", "D2 for those λ, one under the other"},
                {"interval", "A B", "the ends of the domain (default: from x or D1)"},
                {"rounding", "FORMAT",
                 "exact, single, double, %.4f, %.6g, ... (default: from the digits)"},
                {"degree", "P", "what D1 is claimed to be exact to (default: as measured)"},
                {"d2-degree", "P", "the same for D2 and Db"},
                {"a-degree", "P", "the degree of the polynomials that A annihilates"},
                {"d3-degree", "P", "what D3 is claimed to be exact to"},
                {"d4-degree", "P", "the same for D4"},
                {"grad-degree", "P", "the same for grad"},
                {"div-degree", "P", "the same for div"},
                {"prolong-degree", "P", "the same for prolong"},
                {"restrict-degree", "P", "the same for restrict"},
                {"name", "NAME", "of the operator (default: imported)"}},
    .alone = sbp_run_import,
};
