#include "cli.h"

const cli_command command_match = {
    .name = "match",
    .operands = "OPERATOR",
    .summary = "confirm that a certificate is about an operator",
    .description =
        "Compares the matrices that a certificate's tables define with the operator's, on every\n"
        "size, and names the first difference. sbpcert-recheck verifies the proof itself.\n",
    .example = "  sbpcert match mn2004-4 --with proof.txt && sbpcert-recheck proof.txt\n",
    .position = 12,
    .options = {{"with", "FILE", "the certificate"},
                {"set", "NAME=VALUE,...", "give a free parameter this value"},
                {"tolerance", "T", "the one that check was given (default: the file's)"},
                {"wide", NULL, "take the operator's wide stencil D1 Λ D1"}},
    .on_operator = sbp_run_match,
};
