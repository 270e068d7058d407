#include "cli.h"

const cli_command command_simplex = {
    .name = "simplex",
    .operands = "",
    .summary = "certify a rule or an operator on a triangle or a tetrahedron",
    .description =
        "Proves that an exact quadrature rule lies near a table of nodes and weights. Builds the\n"
        "SBP operator on it, or takes yours, proves that too, and gives its penalties for\n"
        "diffusion. The formats from csv on show only the penalties. Facet k is opposite vertex "
        "k.\n",
    .example = "  sbpcert simplex --rule rule.csv --digits 40 --output-dir exact\n"
               "  sbpcert simplex --from operator.mat --degree 4 --format junit\n",
    .position = 8,
    .options = {{"rule", "FILE", "a node to a row, Cartesian or barycentric, with its weight last"},
                {"from", "FILE", "take its variables, or a folder's CSV files, by these names"},
                {"x", "FILE", "the nodes"},
                {"H", "FILE", "their weights"},
                {"Qx", "FILE", "H times the derivative along x"},
                {"Qy", "FILE", "the same along y"},
                {"Qz", "FILE", "the same along z, on a tetrahedron"},
                {"xf", "FILE", "the nodes of the facets, one facet under the other"},
                {"B", "FILE", "their weights, which sum to 1 on each facet, or to its measure"},
                {"R", "FILE", "the extrapolation from x to xf"},
                {"vertices", "FILE", "a vertex to a row (default: the unit or the biunit simplex)"},
                {"degree", "P",
                 "what the operator is claimed to be exact to (default: as measured)"},
                {"family", "NAME", "build diagonal-e, gamma or omega (default: by the nodes)"},
                {"rounding", "FORMAT",
                 "exact, single, double, or such as %.12f (default: as the files show)"},
                {"tolerance", "T", "how far an entry may be off, relative to the largest"},
                {"digits", "D", "print the exact rule, and write the matrices, to so many digits"},
                {"matrices", NULL, "add the matrices to the JSON"},
                {"output-dir", "FOLDER", "write the exact operator there, as x.csv and so on"},
                {"plot", "FILE.svg", "draw the nodes of a triangle, by their weights"}},
    .formats = {"junit", "csv", "markdown", "latex", "c", "fortran", "python", "julia", "matlab"},
    .alone = sbp_run_simplex,
    .explains = true,
};
