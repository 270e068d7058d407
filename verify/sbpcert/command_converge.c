#include "cli.h"
#include "describe.h"
#include "io/number.h"
#include "jobs.h"
#include "output.h"
#include "render_study.h"
#include "support/limits.h"

enum { MOST_MESHES = 64 };

typedef struct {
    sbp_study_plan plan;
    slong elements[MOST_MESHES];
    sbp_sat sats[SBP_SAT_COUNT];
    sbp_study studies[SBP_SAT_COUNT];
    int sat_count;
    bool json;
    cli_status status;
} request;

/* The paper gives an element of fixed size a fifth of the nodes, and so five times the elements. */
static bool read_elements(request *r, const cli_arguments *arguments, const sbp_operator *op)
{
    enum { MESHES = 7 };
    const char *const given = cli_value(arguments, "elements");
    slong *count = &r->plan.count;
    for (; given == NULL && *count < MESHES; ++*count) {
        r->elements[*count] = (op->size > 0 && op->size < 10 ? 5L : 1L) << *count;
    }
    bool valid = true;
    char *item = NULL;
    for (const char *list = given; valid && cli_next_item(&item, &list); ++*count) {
        valid = *count < MOST_MESHES &&
                sbp_parse_count(r->elements + *count, item,
                                *count > 0 ? r->elements[*count - 1] + 1 : 1, SBP_MAX_STORED_NODES);
        flint_free(item);
    }
    if (!valid) {
        cli_fail(
            "--elements %s: expected up to %d rising whole numbers from 1 to %d, such as 1,2,4",
            given, MOST_MESHES, SBP_MAX_STORED_NODES);
    }
    return valid;
}

static void work(void *context, slong index)
{
    request *r = context;
    sbp_study_plan plan = r->plan;
    plan.sat = r->sats[index];
    sbp_study_init(r->studies + index, &plan);
}

static void deliver(void *context, slong index)
{
    request *r = context;
    const sbp_study *study = r->studies + index;
    sbp_buffer out = {0};
    if (r->json) {
        render_study_json(&out, study);
    } else if (study->count > 0) {
        sbp_buffer_puts(&out, index > 0 ? "\n" : "");
        render_study_text(&out, study);
    }
    output_flush(&out);
    if (study->reason.length > 0) {
        output_put_abridged(&out, study->reason.data);
        cli_note("%s with %s: %s", r->plan.problem->op->name, sbp_sat_title(study->plan.sat),
                 out.data);
        sbp_buffer_clear(&out);
    }
    r->status = cli_worse(r->status, cli_verdict_status(study->verdict));
}

static bool write_plot(const char *path, const request *r)
{
    const sbp_operator *op = r->plan.problem->op;
    plot_panel panels[SBP_ERROR_GAP];
    for (int k = 0; k < SBP_ERROR_GAP; k++) {
        panels[k] = render_study_panel((sbp_error_kind)k);
        sbp_buffer_printf(&panels[k].title, "%s, %s stencil%s", op->name, describe_stencil(op),
                          r->plan.kind == SBP_POISSON_VARIABLE ? ", λ = 2 + sin 3x" : "");
        for (int s = 0; s < r->sat_count; s++) {
            render_study_line(panels + k, r->studies + s, (sbp_error_kind)k,
                              sbp_sat_title(r->sats[s]), (int)r->sats[s], (int)r->sats[s]);
        }
        for (int s = 0; s < r->sat_count; s++) {
            const slong *expected = r->studies[s].expected;
            render_study_slope(panels + k, expected[expected[k] > 0 ? k : SBP_ERROR_SOLUTION]);
        }
    }
    return plot_write(path, panels, SBP_ERROR_GAP);
}

static cli_status run_studies(request *r, const cli_arguments *arguments, cli_subject *subject)
{
    const char *plot = cli_value(arguments, "plot");
    sbp_error *error = NULL;
    if (subject->setup->nodes == 0) {
        subject->problem.nodes = sbp_study_default_nodes(subject->op);
    }
    subject->problem.and_larger = false;
    r->plan.problem = &subject->problem;
    r->plan.elements = r->elements;
    if (!sbp_study_plan_fits(&r->plan, &error)) {
        return cli_fail_with(error);
    }
    jobs_run(work, deliver, r, r->sat_count, jobs_default());
    if (plot != NULL && r->status != CLI_HOLDS) {
        cli_note("the study is not complete, so %s is not written", plot);
    } else if (plot != NULL && !write_plot(plot, r)) {
        r->status = CLI_BAD_INPUT;
    }
    for (int k = 0; k < r->sat_count; k++) {
        sbp_study_clear(r->studies + k);
    }
    return r->status;
}

static cli_status run(const cli_arguments *arguments)
{
    request r = {.plan.precision = CLI_DEFAULT_PRECISION};
    int format = 0;
    int kind = SBP_POISSON_CONSTANT;
    sbp_rule rule;
    r.sat_count = cli_sats(r.sats, arguments, "br2");
    if (r.sat_count == 0 ||
        !cli_choice(&format, arguments, "format", (const char *const[]){"text", "json", NULL}) ||
        !cli_choice(&kind, arguments, "problem",
                    (const char *const[]){"paper", "variable", NULL}) ||
        !cli_count(&r.plan.precision, arguments, "precision", SBP_MIN_PRECISION,
                   SBP_MAX_PRECISION) ||
        !cli_rule_init(&rule, arguments)) {
        return CLI_BAD_INPUT;
    }
    cli_subject subject;
    fmpq_t scale;
    fmpq_init(scale);
    r.json = format == 1;
    r.plan.kind = (sbp_poisson_kind)kind;
    r.plan.rule = &rule;
    r.plan.scale = scale;
    const bool ready = cli_subject_init(&subject, arguments, arguments->operands[0], 1) &&
                       cli_one_size(subject.setup) && cli_penalty_scale(scale, arguments) &&
                       read_elements(&r, arguments, subject.op);
    const cli_status status = ready ? run_studies(&r, arguments, &subject) : CLI_BAD_INPUT;
    fmpq_clear(scale);
    cli_subject_clear(&subject);
    sbp_rule_clear(&rule);
    return status;
}

const cli_command command_converge = {
    .name = "converge",
    .operands = "OPERATOR",
    .summary = "measure convergence rates on a Poisson problem",
    .description =
        "Solves the Poisson problem of Worku and Zingg (2022) in MPFR on a series of meshes, and\n"
        "prints the errors of the solution and of a functional, with their rates.\n",
    .example = "  sbpcert converge mn2004-8 --sat br2,bo --plot errors.svg\n",
    .position = 4,
    .operand_count = 1,
    .options = {{"nodes", "N", "in an element (default: the paper's, 5p + 5)"},
                {"elements", "K,...", "the meshes (default: 1,2,4 to 64; Gauss: 5,10 to 320)"},
                {"wide", NULL, "use the wide stencil D1 Λ D1"},
                {"sat", "SAT,...", "br2 (default), ldg, bo or cng"},
                {"problem", "NAME", "paper (default), or variable for λ = 2 + sin 3x"},
                {"alpha", "A", "the paper's weight of an element's right end (default: 1/2)"},
                {"tight", NULL, "the sharp penalties"},
                {"penalty-scale", "S", "multiplies T1 and TD (default: 1)"},
                {"tolerance", "T", "the rounding of the table (default: the file's)"},
                {"precision", "BITS", "of the arithmetic (default: 256)"},
                {"plot", "FILE.svg", "draw the errors"},
                {"format", "FORMAT", "text (default) or json"}},
    .run = run,
};
