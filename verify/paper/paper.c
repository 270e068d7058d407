/* The eight figures of the paper's section 5: four sets of schemes, each with its solution errors
 * and its functional errors, in a panel for each p. */
#include "../sbpcert/describe.h"
#include "../sbpcert/grid.h"
#include "../sbpcert/jobs.h"
#include "../sbpcert/output.h"
#include "../sbpcert/render_study.h"
#include "mend/repair.h"

enum { DEGREES = 4, SETS = 4, MESHES = 9, PRECISION = 192, MOST_CURVES = 256 };
enum { ALL_SATS = 15, CONSISTENT = 1 << SBP_SAT_BR2 | 1 << SBP_SAT_LDG };

/* The catalogue name is the stem and then `factor` times p. */
typedef struct {
    const char *label, *stem;
    int factor, lowest, highest;
    bool wide;
} series;

static const series narrow[] = {{"CSBP", "mn2004", 2, 1, 4, false},
                                {"HGTL", "dz2015-hgtl", 2, 2, 3, false},
                                {"HGT", "dz2015-hgt", 2, 2, 4, false}};
static const series wide[] = {{"CSBP", "mn2004", 2, 1, 4, true},
                              {"HGTL", "dz2015-hgtl", 2, 2, 3, true},
                              {"HGT", "dz2015-hgt", 2, 2, 4, true},
                              {"LG", "lg", 1, 1, 4, true},
                              {"LGL", "lgl", 1, 1, 4, true}};
static const series block[] = {{"CSBP2 N", "ma2013", 2, 2, 4, false},
                               {"CSBP2 W", "ma2013", 2, 2, 4, true}};

static const struct {
    const char *file, *title;
    const series *series;
    slong count;
    int sats;
} sets[SETS] = {
    {"narrow", "narrow stencils", narrow, SBP_COUNT(narrow), ALL_SATS},
    {"wide-inconsistent", "wide stencils", wide, SBP_COUNT(wide), ALL_SATS & ~CONSISTENT},
    {"wide-consistent", "wide stencils", wide, SBP_COUNT(wide), CONSISTENT},
    {"block-norm", "block norms", block, SBP_COUNT(block), ALL_SATS}};

typedef struct {
    int set, p, index;
    sbp_sat sat;
    sbp_operator *op;
    sbp_problem problem;
    slong elements[MESHES];
    sbp_study study;
} curve;

static const sbp_rule paper_rule = {false, {{1, 2}}};

/* Rounding would hide the high rates, so a rounded table is repaired first. */
static void load_curve(curve *c)
{
    const series *s = sets[c->set].series + c->index;
    char name[32];
    snprintf(name, sizeof name, "%s-%d", s->stem, s->factor * c->p);
    sbp_operator *op = sbp_operator_load(name, NULL);
    c->op = s->wide ? sbp_operator_wide(op) : sbp_operator_copy(op);
    sbp_operator_free(op);
    if (!fmpq_is_zero(c->op->tolerance)) {
        sbp_problem problem;
        sbp_repair repair;
        sbp_problem_init(&problem, c->op, NULL, 1, NULL);
        problem.lambda_kind = SBP_LAMBDA_CONSTANT;
        problem.and_larger = false;
        problem.nodes = sbp_study_default_nodes(c->op);
        sbp_repair_init(&repair, &problem, false);
        if (repair.op != NULL) {
            sbp_operator_free(c->op);
            c->op = sbp_operator_copy(repair.op);
        }
        sbp_repair_clear(&repair);
    }
}

static void solve_curve(void *context, slong index)
{
    curve *c = (curve *)context + index;
    load_curve(c);
    sbp_problem_init(&c->problem, c->op, NULL, 1, NULL);
    c->problem.nodes = sbp_study_default_nodes(c->op);
    c->problem.and_larger = false;
    for (int k = 0; k < MESHES; k++) {
        c->elements[k] = (c->op->size > 0 ? 5L : 1L) << k;
    }
    sbp_study_init(&c->study,
                   &(const sbp_study_plan){&c->problem, SBP_POISSON_CONSTANT, c->sat, &paper_rule,
                                           sbp_one, c->elements, MESHES, PRECISION});
}

static void report_failure(void *context, slong index)
{
    const curve *c = (curve *)context + index;
    if (c->study.reason.length > 0) {
        fprintf(stderr, "%s with %s: %s\n", c->op->name, sbp_sat_title(c->sat),
                c->study.reason.data);
    }
}

static slong list_curves(curve *curves)
{
    slong count = 0;
    for (int set = 0; set < SETS; set++) {
        for (int k = 0; k < DEGREES * sets[set].count * SBP_SAT_COUNT; k++) {
            const int sat = k % SBP_SAT_COUNT;
            const int index = k / SBP_SAT_COUNT % (int)sets[set].count;
            const int p = k / SBP_SAT_COUNT / (int)sets[set].count + 1;
            const series *s = sets[set].series + index;
            if (p >= s->lowest && p <= s->highest && (sets[set].sats >> sat & 1) != 0) {
                curves[count++] = (curve){.set = set, .p = p, .index = index, .sat = (sbp_sat)sat};
            }
        }
    }
    return count;
}

static bool draw(const char *folder, const curve *curves, slong count, int set, sbp_error_kind kind)
{
    plot_panel panels[DEGREES];
    sbp_buffer text = {0};
    slong used = 0;
    for (int p = 1; p <= DEGREES; p++) {
        plot_panel *panel = panels + used;
        *panel = render_study_panel(kind);
        for (int pass = 0; pass < 2; pass++) {
            for (const curve *c = curves; c < curves + count; c++) {
                if (c->set == set && c->p == p && pass == 0) {
                    sbp_buffer_printf(&text, "%s, %s", sets[set].series[c->index].label,
                                      sbp_sat_title(c->sat));
                    render_study_line(panel, &c->study, kind, text.data, c->index, (int)c->sat);
                    sbp_buffer_clear(&text);
                } else if (c->set == set && c->p == p) {
                    const slong *expected = c->study.expected;
                    const bool alone = (sets[set].sats & CONSISTENT) == 0;
                    render_study_slope(panel, expected[alone ? SBP_ERROR_SOLUTION : kind]);
                }
            }
        }
        if (panel->count > 0) {
            sbp_buffer_printf(&panels[used++].title, "%s, p = %d", sets[set].title, p);
        }
    }
    sbp_buffer_printf(&text, "%s/%d-%s-%s.svg", folder, (int)kind * SETS + set + 1,
                      kind == SBP_ERROR_SOLUTION ? "solution" : "functional", sets[set].file);
    const bool written = plot_write(text.data, panels, used);
    sbp_buffer_clear(&text);
    return written;
}

static bool tabulate(const char *folder, const curve *curves, slong count)
{
    grid g = {.columns = 8};
    sbp_buffer out = {0};
    sbp_buffer path = {0};
    grid_add_several(&g, "operator|stencil|p|SAT|solution rate|theory|functional rate|theory");
    for (const curve *c = curves; c < curves + count; c++) {
        grid_add(&g, c->op->name);
        grid_add(&g, describe_stencil(c->op));
        sbp_buffer_printf(grid_cell(&g), "%d", c->p);
        grid_add(&g, sbp_sat_title(c->sat));
        for (int kind = 0; kind < SBP_ERROR_GAP; kind++) {
            sbp_buffer_printf(grid_cell(&g), "%.2f",
                              render_study_last_rate(&c->study, (sbp_error_kind)kind));
            sbp_buffer_printf(grid_cell(&g), "%.0ld", c->study.expected[kind]);
        }
    }
    sbp_buffer_puts(&out,
                    "Each rate is from the two finest meshes that rounding does not limit.\n\n");
    grid_finish(&out, &g, GRID_MARKDOWN);
    sbp_buffer_printf(&path, "%s/rates.md", folder);
    const bool written = output_write_file(path.data, out.data);
    sbp_buffer_clear(&path);
    sbp_buffer_clear(&out);
    return written;
}

int main(int argc, char **argv)
{
    if (argc != 2) {
        fputs("Usage: sbpcert-paper FOLDER\n", stderr);
        return 2;
    }
    curve *curves = sbp_allocate(MOST_CURVES, sizeof *curves);
    const slong count = list_curves(curves);
    jobs_run(solve_curve, report_failure, curves, count, jobs_default());
    bool written = tabulate(argv[1], curves, count);
    for (int k = 0; written && k < 2 * SETS; k++) {
        written = draw(argv[1], curves, count, k % SETS, (sbp_error_kind)(k / SETS));
    }
    for (curve *c = curves; c < curves + count; c++) {
        sbp_study_clear(&c->study);
        sbp_operator_free(c->op);
    }
    flint_free(curves);
    return written ? 0 : 2;
}
