#include "certificate/certificate.h"
#include "cli.h"
#include "jobs.h"
#include "output.h"
#include "render_penalties.h"
#include "support/limits.h"

typedef struct {
    penalty_table table;
    sbp_operator **operators;
    sbp_setup **setups;
    slong operator_count, setup_count, local_nodes;
    penalties_format format;
    cli_status status;
} request;

static bool read_setups(request *r, const cli_arguments *arguments)
{
    const char *list = cli_value(arguments, "nodes");
    bool valid = true;
    char *nodes = NULL;
    cli_next_item(&nodes, &list);
    do {
        r->setups = sbp_reallocate((void *)r->setups, r->setup_count + 1, sizeof(sbp_setup *));
        r->setups[r->setup_count] = cli_setup(arguments, nodes);
        valid = r->setups[r->setup_count++] != NULL;
        flint_free(nodes);
    } while (valid && cli_next_item(&nodes, &list));
    return valid;
}

static bool read_rows(request *r, const cli_arguments *arguments)
{
    penalty_table *table = &r->table;
    r->operators = sbp_allocate(arguments->operand_count, sizeof(sbp_operator *));
    table->rows = sbp_allocate(arguments->operand_count * r->setup_count, sizeof *table->rows);
    while (r->operator_count < arguments->operand_count) {
        sbp_operator *op = cli_operator(arguments, arguments->operands[r->operator_count]);
        r->operators[r->operator_count++] = op;
        for (slong k = 0; op != NULL && k < r->setup_count; k++) {
            sbp_error *error = NULL;
            if (!sbp_problem_init(&table->rows[table->count++].problem, op, r->setups[k], 1,
                                  &error)) {
                cli_fail_with(error);
                return false;
            }
        }
        if (op == NULL) {
            return false;
        }
    }
    return true;
}

static void request_clear(request *r)
{
    for (slong index = 0; index < r->table.count; index++) {
        penalty_row *row = r->table.rows + index;
        if (row->penalties != NULL) {
            sbp_penalties_free(row->penalties);
            sbp_local_constants_clear(&row->local);
        }
    }
    for (slong k = 0; k < r->operator_count; k++) {
        sbp_operator_free(r->operators[k]);
    }
    for (slong k = 0; k < r->setup_count; k++) {
        sbp_setup_free(r->setups[k]);
    }
    flint_free(r->table.rows);
    flint_free((void *)r->operators);
    flint_free((void *)r->setups);
    sbp_rule_clear(&r->table.rule);
}

static void work(void *context, slong index)
{
    const request *r = context;
    penalty_row *row = r->table.rows + index;
    row->penalties = sbp_penalties_for(&row->problem, &r->table.rule);
    sbp_local_constants_init(&row->local, &row->problem, r->local_nodes);
}

static bool shows_rows_in_full(const request *r)
{
    return r->format == PENALTIES_JSON || (r->format == PENALTIES_TEXT && r->table.count == 1);
}

static void deliver(void *context, slong index)
{
    request *r = context;
    const penalty_row *row = r->table.rows + index;
    sbp_buffer out = {0};
    r->status = cli_worse(r->status, cli_verdict_status(row->penalties->corner.verdict));
    if (shows_rows_in_full(r)) {
        (r->format == PENALTIES_JSON ? render_penalties_json
                                     : render_penalties_text)(&out, &r->table, row);
        output_flush(&out);
    } else if (!penalty_row_exists(row)) {
        output_put_abridged(&out, sbp_penalties_reason(row->penalties));
        cli_note("%s has no penalties: %s", row->problem.op->name, sbp_buffer_text(&out));
        sbp_buffer_clear(&out);
    }
}

static cli_status print_table(const request *r)
{
    sbp_buffer out = {0};
    bool any = false;
    for (slong k = 0; k < r->table.count; k++) {
        any = any || penalty_row_exists(r->table.rows + k);
    }
    if (!any || shows_rows_in_full(r)) {
        return r->status;
    }
    if (r->format == PENALTIES_CSV) {
        render_penalties_csv(&out, &r->table);
    } else if (r->format < PENALTIES_C) {
        render_penalties_table(&out, &r->table, r->format);
    } else if (!render_penalties_source(&out, &r->table, r->format)) {
        sbp_buffer_clear(&out);
        return cli_fail("a constant is outside the range of double precision");
    }
    output_flush(&out);
    return r->status;
}

static cli_status write_certificate(const char *path, const penalty_row *row, cli_status status)
{
    sbp_buffer text = {0};
    sbp_error *error = NULL;
    if (status == CLI_HOLDS &&
        !sbp_put_bound_certificate(&text, &row->problem, &row->penalties->corner, &error)) {
        status = cli_fail_with(error);
    } else {
        status = cli_write_certificate(path, &text, status);
    }
    sbp_buffer_clear(&text);
    return status;
}

static cli_status run(const cli_arguments *arguments)
{
    enum { DIGITS = 15, MOST_DIGITS = 1000 };
    const char *const formats[] = {"text",    "json",   "csv",   "markdown", "latex", "c",
                                   "fortran", "python", "julia", "matlab",   NULL};
    const char *certificate = cli_value(arguments, "certificate");
    request r = {.table.digits = DIGITS};
    int format = PENALTIES_TEXT;
    r.table.sat_count = cli_sats(r.table.sats, arguments, "br2,ldg,bo,cng");
    if (r.table.sat_count == 0 || !cli_choice(&format, arguments, "format", formats) ||
        !cli_count(&r.table.digits, arguments, "digits", 1, MOST_DIGITS) ||
        !cli_count(&r.local_nodes, arguments, "local-nodes", 1, SBP_MAX_CLOSURE) ||
        !cli_reads_input_once(arguments) || !cli_rule_init(&r.table.rule, arguments)) {
        return CLI_BAD_INPUT;
    }
    r.format = (penalties_format)format;
    cli_status status = CLI_BAD_INPUT;
    if (read_setups(&r, arguments) && read_rows(&r, arguments)) {
        if (certificate != NULL && r.table.count > 1) {
            cli_fail("--certificate: a certificate is for one operator and one --nodes");
        } else {
            jobs_run(work, deliver, &r, r.table.count, jobs_default());
            status = print_table(&r);
        }
    }
    if (certificate != NULL && status != CLI_BAD_INPUT) {
        status = write_certificate(certificate, r.table.rows, status);
    }
    request_clear(&r);
    return status;
}

const cli_command command_penalties = {
    .name = "penalties",
    .operands = "OPERATOR...",
    .summary = "compute safe SAT penalties, exactly",
    .description =
        "Gives the corner values q0, qc and q, the borrowing constant 1/q, and the coefficients\n"
        "of each SAT. By default they are proved safe for every grid size. Several operators or\n"
        "sizes make a table. This says nothing of accuracy: 'check' does.\n",
    .example = "  sbpcert penalties mn2004-4\n"
               "  sbpcert penalties mn2004-4 mn2004-6 --sat br2 --format c > penalties.h\n",
    .position = 2,
    .operand_count = CLI_ANY_NUMBER,
    .options =
        {{"nodes", "N|N+,...", "one size, or every size from N up (default: all)"},
         {"lambda", "VALUE|FILE", "a positive constant (default: 1), or nodal values"},
         {"wide", NULL, "use the wide stencil D1 Λ D1"},
         {"sat", "SAT,...", "br2, ldg, bo or cng (default: all)"},
         {"alpha", "A", "the paper's weight of an element's right end (default: 1/2)"},
         {"tight", NULL, "the sharp penalties, about half the paper's"},
         {"tolerance", "T", "the rounding of the table (default: the file's)"},
         {"local-nodes", "L", "the nodes for theta_M and theta_R (default: as needed)"},
         {"digits", "D", "of decimals in text, Markdown and LaTeX (default: 15)"},
         {"certificate", "FILE", "write a proof of q that sbpcert-recheck verifies"},
         {"format", "FORMAT",
          "text (default), json, csv, markdown, latex, c, fortran, python, julia or matlab"}},
    .run = run,
};
