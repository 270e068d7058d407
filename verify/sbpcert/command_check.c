#include "certificate/certificate.h"
#include "cli.h"
#include "jobs.h"
#include "output.h"
#include "render_check.h"

typedef enum { TEXT, JSON, JUNIT } format;

typedef struct {
    sbp_buffer out, certificate;
    sbp_error *error;
    cli_status status;
} job;

typedef struct {
    const cli_arguments *arguments;
    const sbp_setup *setup;
    format format;
    const char *certificate;
    job *jobs;
    cli_status status;
} batch;

static bool breaks_an_identity(const sbp_report *report)
{
    bool broken = false;
    for (int id = 0; id < SBP_IDENTITY_COUNT; id++) {
        broken = broken || (report->findings[id].required &&
                            report->findings[id].status == SBP_STATUS_FAILED);
    }
    return broken;
}

static void check_operator(job *j, const batch *b, const sbp_operator *op)
{
    sbp_problem problem;
    if (!sbp_problem_init(&problem, op, b->setup, 1, &j->error)) {
        return;
    }
    sbp_report *report = sbp_check(op, b->setup, NULL);
    sbp_suspects suspects = {0};
    if (breaks_an_identity(report)) {
        sbp_suspects_init(&suspects, &problem);
    }
    const check_result result = {&problem, report, &suspects};
    (b->format == TEXT   ? render_check_text
     : b->format == JSON ? render_check_json
                         : render_check_junit)(&j->out, &result);
    j->status = cli_verdict_status(report->verdict);
    if (b->certificate != NULL && j->status == CLI_HOLDS) {
        sbp_put_check_certificate(&j->certificate, &problem, report, &j->error);
    }
    sbp_suspects_clear(&suspects);
    sbp_report_free(report);
}

static void work(void *context, slong index)
{
    const batch *b = context;
    job *j = b->jobs + index;
    sbp_operator *op = cli_load(b->arguments, b->arguments->operands[index], &j->error);
    if (op != NULL) {
        check_operator(j, b, op);
    }
    sbp_operator_free(op);
}

static void deliver(void *context, slong index)
{
    batch *b = context;
    job *j = b->jobs + index;
    sbp_buffer out = {0};
    sbp_buffer_puts(&out, b->format == TEXT && index > 0 && j->out.length > 0 ? "\n" : "");
    sbp_buffer_puts(&out, sbp_buffer_text(&j->out));
    if (b->format == JUNIT && j->out.length == 0) {
        render_error_junit(&out, b->arguments->operands[index], sbp_error_message(j->error));
    }
    output_flush(&out);
    if (j->error != NULL) {
        j->status = cli_fail_with(j->error);
    } else if (b->certificate != NULL) {
        j->status = cli_write_certificate(b->certificate, &j->certificate, j->status);
    }
    b->status = cli_worse(b->status, j->status);
    sbp_buffer_clear(&j->certificate);
    sbp_buffer_clear(&j->out);
}

static cli_status run(const cli_arguments *arguments)
{
    enum { MOST_JOBS = 1024 };
    int choice = TEXT;
    slong threads = jobs_default();
    batch b = {.arguments = arguments, .certificate = cli_value(arguments, "certificate")};
    if (!cli_choice(&choice, arguments, "format",
                    (const char *const[]){"text", "json", "junit", NULL}) ||
        !cli_count(&threads, arguments, "jobs", 1, MOST_JOBS) || !cli_reads_input_once(arguments)) {
        return CLI_BAD_INPUT;
    }
    if (b.certificate != NULL && arguments->operand_count > 1) {
        return cli_fail("--certificate: a certificate is for one operator");
    }
    sbp_setup *setup = cli_setup(arguments, NULL);
    if (setup == NULL) {
        return CLI_BAD_INPUT;
    }
    sbp_buffer frame = {0};
    b.setup = setup;
    b.format = (format)choice;
    b.jobs = sbp_allocate(arguments->operand_count, sizeof *b.jobs);
    if (b.format == JUNIT) {
        sbp_buffer_puts(&frame, "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<testsuites>\n");
        output_flush(&frame);
    }
    jobs_run(work, deliver, &b, arguments->operand_count, threads);
    sbp_buffer_puts(&frame, b.format == JUNIT ? "</testsuites>\n" : "");
    output_flush(&frame);
    flint_free(b.jobs);
    sbp_setup_free(setup);
    return b.status;
}

const cli_command command_check = {
    .name = "check",
    .operands = "OPERATOR...",
    .summary = "prove an operator right, or show what is wrong",
    .description =
        "Runs every check in exact arithmetic, for every grid size and every positive λ unless\n"
        "told otherwise. A failure comes with its witness, and a typo with the right value.\n"
        "The report cites Worku and Zingg (2022).\n",
    .example = "  sbpcert check mn2004-4\n"
               "  sbpcert check operators/*.sbp --format junit > report.xml\n",
    .position = 1,
    .operand_count = CLI_ANY_NUMBER,
    .options = {{"nodes", "N|N+", "one size, or every size from N up (default: all)"},
                {"lambda", "VALUE|FILE", "a positive constant, or nodal values"},
                {"tolerance", "T", "let identities miss by this much (default: the file's)"},
                {"wide", NULL, "check the wide stencil D1 Λ D1"},
                {"certificate", "FILE", "write a proof that sbpcert-recheck verifies"},
                {"format", "FORMAT", "text (default), json or junit"},
                {"jobs", "N", "operators checked at once (default: all cores)"}},
    .run = run,
};
