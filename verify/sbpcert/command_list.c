#include "cli.h"

const cli_command command_list = {
    .name = "list",
    .operands = "",
    .summary = "show the catalogue of published operators",
    .description =
        "Shows the catalogue by kind, each operator with its interior order, degree, norm,\n"
        "smallest size, source and known faults.\n",
    .example = "  sbpcert list\n"
               "  sbpcert list --kind upwind --order 4\n",
    .options = {{"kind", "KIND",
                 "first, second, variable, upwind, dissipation, higher, "
                 "staggered, interpolation, periodic or gauss"},
                {"order", "N", "of the interior stencil"}},
    .alone = sbp_run_list,
};
