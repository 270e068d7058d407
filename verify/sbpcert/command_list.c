#include "cli.h"
#include "exact/decimal.h"
#include "output.h"
#include "support/limits.h"

#include <string.h>

static const char *norm_of(const sbp_operator *op)
{
    return sbp_operator_has_diagonal_norm(op) ? "diagonal" : "block";
}

static const char *stencil_of(const sbp_operator *op)
{
    if (op->second == SBP_SECOND_WIDE) {
        return "wide";
    }
    return sbp_operator_is_variable(op) ? "variable" : "constant";
}

static void put_text(sbp_buffer *out, const sbp_operator *op)
{
    sbp_buffer_printf(out, "%-14s %6ld  %-8s %8ld  %-8s  %-7s  %s\n", op->name, op->degree,
                      norm_of(op), sbp_operator_smallest_size(op), stencil_of(op),
                      fmpq_is_zero(op->tolerance) ? "exact" : "rounded", op->source);
    if (*op->note != '\0') {
        sbp_buffer_printf(out, "%16s note: %s\n", "", op->note);
    }
}

static void put_json(sbp_buffer *out, const sbp_operator *op)
{
    output_put_json(out,
                    json_pack("{s:s, s:I, s:s, s:I, s:s, s:o, s:s, s:s}", "name", op->name,
                              "degree", (json_int_t)op->degree, "norm", norm_of(op),
                              "smallest_size", (json_int_t)sbp_operator_smallest_size(op), "d2",
                              stencil_of(op), "tolerance", output_json_fraction(op->tolerance),
                              "source", op->source, "note", op->note));
}

static cli_status run(const cli_arguments *arguments)
{
    enum { TEXT, JSON };
    int format = TEXT;
    if (!cli_choice(&format, arguments, "format", (const char *const[]){"text", "json", NULL})) {
        return CLI_BAD_INPUT;
    }
    sbp_buffer out = {0};
    if (format == TEXT) {
        sbp_buffer_puts(&out,
                        "name           degree  norm     smallest  D2        table    source\n");
    }
    for (size_t k = 0; sbp_catalogue_name(k) != NULL; k++) {
        sbp_operator *op = sbp_operator_load(sbp_catalogue_name(k), NULL);
        (format == TEXT ? put_text : put_json)(&out, op);
        sbp_operator_free(op);
    }
    for (int lobatto = 0; format == TEXT && lobatto < 2; lobatto++) {
        sbp_buffer_printf(&out,
                          "%-19s P  diagonal    P + 1  wide      exact    Legendre-Gauss%s, "
                          "P from 1 to %d\n",
                          lobatto ? "lgl-P" : "lg-P", lobatto ? "-Lobatto" : "", SBP_MAX_DEGREE);
    }
    output_flush(&out);
    return CLI_HOLDS;
}

const cli_command command_list = {
    .name = "list",
    .operands = "",
    .summary = "show the catalogue of published operators",
    .description =
        "Shows each catalogue operator with its degree, norm, smallest size, source and\n"
        "known faults.\n",
    .example = "  sbpcert list\n",
    .options = {{"format", "FORMAT", "text (default) or json"}},
    .run = run,
};
