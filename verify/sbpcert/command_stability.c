#include "cli.h"
#include "output.h"
#include "render_stability.h"
#include "support/limits.h"

static const char *const boundaries[] = {"dd", "dn", "nd", NULL};

typedef struct {
    sbp_mesh_options options;
    sbp_scheme scheme;
    int boundary, format;
    fmpq *numbers; /* the coefficients, and then the scale */
} request;

static bool read_coefficients(request *r, const cli_arguments *arguments)
{
    const char *const both_sides[] = {"", "T2", "T2", "T3", "T3", "", ""};
    for (int which = 0; which < SBP_COEFFICIENT_COUNT; which++) {
        const char *name = sbp_coefficient_name((sbp_coefficient)which);
        const bool shared = cli_value(arguments, both_sides[which]) != NULL;
        if (shared && cli_value(arguments, name) != NULL) {
            cli_fail("--%s sets both sides, so it does not go with --%s", both_sides[which], name);
            return false;
        }
        name = shared ? both_sides[which] : name;
        if (!cli_number(r->numbers + which, arguments, name)) {
            return false;
        }
        r->scheme.custom[which] = cli_value(arguments, name) != NULL ? r->numbers + which : NULL;
    }
    r->scheme.scale = r->numbers + SBP_COEFFICIENT_COUNT;
    return cli_penalty_scale(r->numbers + SBP_COEFFICIENT_COUNT, arguments);
}

static bool read_request(request *r, const cli_arguments *arguments)
{
    sbp_sat sats[SBP_SAT_COUNT];
    const int count = cli_sats(sats, arguments, "br2");
    if (count > 1) {
        cli_fail("--sat: stability takes one SAT");
    }
    const bool valid =
        count == 1 && cli_choice(&r->boundary, arguments, "boundary", boundaries) &&
        cli_choice(&r->format, arguments, "format", (const char *const[]){"text", "json", NULL}) &&
        cli_count(&r->options.elements, arguments, "elements", 1, SBP_MAX_STORED_NODES) &&
        cli_count(&r->options.precision, arguments, "precision", SBP_MIN_PRECISION,
                  SBP_MAX_PRECISION) &&
        read_coefficients(r, arguments) && cli_reads_input_once(arguments);
    for (int side = 0; valid && side < 2; side++) {
        r->scheme.sat = sats[0];
        r->scheme.ends[side] = boundaries[r->boundary][side] == 'd' ? SBP_DIRICHLET : SBP_NEUMANN;
    }
    return valid;
}

/* The search takes some thirty proofs, so a large scheme has it only on request. */
static bool wants_margin(const sbp_scheme *scheme, const cli_arguments *arguments)
{
    enum { MOST_UNKNOWNS = 500, MOST_DENSE_NODES = 30 };
    const sbp_mesh *mesh = scheme->mesh;
    const bool small = mesh->count * mesh->nodes <= MOST_UNKNOWNS &&
                       mesh->parts->element.M.rows[mesh->nodes - 1].length <= MOST_DENSE_NODES;
    return small || cli_value(arguments, "margin") != NULL ||
           cli_value(arguments, "plot") != NULL || stability_has_custom_coefficients(scheme);
}

static cli_status judge(const request *r, const cli_arguments *arguments,
                        const sbp_problem *problem)
{
    const cli_status statuses[] = {CLI_HOLDS, CLI_REFUTED, CLI_UNDECIDED};
    const char *plot = cli_value(arguments, "plot");
    stability_result result = {.problem = problem,
                               .scheme = &r->scheme,
                               .boundary = boundaries[r->boundary],
                               .precision = r->options.precision,
                               .threshold = {0, 1}};
    sbp_buffer out = {0};
    if (r->scheme.mesh->fault.length > 0) {
        output_put_abridged(&out, r->scheme.mesh->fault.data);
        cli_note("%s has no penalties (%s), so those of its wide stencil stand in",
                 problem->op->name, out.data);
        sbp_buffer_clear(&out);
    }
    sbp_stability_init(&result.stability, &r->scheme, result.precision, problem->setup);
    if (wants_margin(&r->scheme, arguments)) {
        result.margin = sbp_stability_threshold(&result.threshold, &r->scheme, problem->setup)
                            ? MARGIN_FOUND
                            : MARGIN_NONE;
    }
    (r->format == 0 ? render_stability_text : render_stability_json)(&out, &result);
    output_flush(&out);
    cli_status status = statuses[result.stability.verdict];
    if (plot != NULL && status == CLI_UNDECIDED) {
        cli_note("the scheme is undecided, so %s is not written", plot);
    } else if (plot != NULL && !render_stability_plot(plot, &result)) {
        status = CLI_BAD_INPUT;
    }
    sbp_stability_clear(&result.stability);
    fmpq_clear(&result.threshold);
    return status;
}

static cli_status run_on_subject(request *r, const cli_arguments *arguments, sbp_problem *problem)
{
    sbp_error *error = NULL;
    problem->and_larger = false;
    if (!sbp_mesh_fits(problem, &r->options, &error)) {
        return cli_fail_with(error);
    }
    sbp_mesh mesh;
    sbp_mesh_init(&mesh, problem, &r->options);
    r->scheme.mesh = &mesh;
    const cli_status status = judge(r, arguments, problem);
    r->scheme.mesh = NULL;
    sbp_mesh_clear(&mesh);
    return status;
}

static cli_status run(const cli_arguments *arguments)
{
    request r = {.options = {.elements = 2, .precision = CLI_DEFAULT_PRECISION},
                 .boundary = 1,
                 .numbers = _fmpq_vec_init(SBP_COEFFICIENT_COUNT + 1)};
    cli_status status = CLI_BAD_INPUT;
    sbp_rule rule;
    if (read_request(&r, arguments) && cli_rule_init(&rule, arguments)) {
        cli_subject subject;
        r.scheme.rule = &rule;
        if (cli_subject_init(&subject, arguments, arguments->operands[0], r.options.elements) &&
            cli_one_size(subject.setup)) {
            status = run_on_subject(&r, arguments, &subject.problem);
        }
        cli_subject_clear(&subject);
        sbp_rule_clear(&rule);
    }
    _fmpq_vec_clear(r.numbers, SBP_COEFFICIENT_COUNT + 1);
    return status;
}

const cli_command command_stability = {
    .name = "stability",
    .operands = "OPERATOR",
    .summary = "confirm that an assembled SBP-SAT scheme is energy stable",
    .description =
        "Assembles the scheme on equal elements of [0, 1], proves it stable or shows a growing\n"
        "mode, and computes the least μ with d/dt ‖u‖² ≤ 2μ ‖u‖². Your own constants, in the "
        "units\n"
        "of 'penalties', replace those of the SAT.\n",
    .example = "  sbpcert stability mn2004-4 --elements 3\n"
               "  sbpcert stability mn2004-4 --nodes 20 --boundary dd --T1 2 --TD 4\n",
    .position = 3,
    .operand_count = 1,
    .options = {{"nodes", "N", "in an element (default: the smallest size)"},
                {"elements", "K", "their number (default: 2)"},
                {"lambda", "VALUE|FILE",
                 "a constant (default: 1), or values on one element or all"},
                {"wide", NULL, "use the wide stencil D1 Λ D1"},
                {"sat", "SAT", "br2 (default), ldg, bo or cng"},
                {"boundary", "ENDS", "dd, dn (default) or nd, for Dirichlet and Neumann"},
                {"alpha", "A", "the paper's weight of an element's right end (default: 1/2)"},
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
                {"plot", "FILE.svg", "draw the growth rate against the penalty scale"},
                {"format", "FORMAT", "text (default) or json"}},
    .run = run,
};
