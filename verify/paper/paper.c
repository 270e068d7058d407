/* The eight figures of the paper's section 5: four sets of schemes, each with its solution errors
 * and its functional errors, in a panel for each p. */
#include "../sbpcert/files.h"
#include "../sbpcert/jobs.h"
#include "../sbpcert/output.h"

#include <sbpcert/sbpcert.h>
#include <stdio.h>
#include <stdlib.h>

#define COUNT(array) ((int)(sizeof(array) / sizeof((array)[0])))

enum { DEGREES = 4, SETS = 4, SATS = 4, MOST_CURVES = 256 };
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
    int count;
    int sats;
} sets[SETS] = {{"narrow", "narrow stencils", narrow, COUNT(narrow), ALL_SATS},
                {"wide-inconsistent", "wide stencils", wide, COUNT(wide), ALL_SATS & ~CONSISTENT},
                {"wide-consistent", "wide stencils", wide, COUNT(wide), CONSISTENT},
                {"block-norm", "block norms", block, COUNT(block), ALL_SATS}};

typedef struct {
    int set, p, sat;
    const series *series;
} curve;

/* In the order of the sets, and within each of p. */
typedef struct {
    size_t count;
    curve curves[MOST_CURVES];
    sbp_result *results[MOST_CURVES];
} experiment;

/* Rounding would hide the high rates, so the operator is repaired first, on the paper's nodes. */
static sbp_result *converge(const sbp_operator *op, sbp_setup *setup, int p)
{
    const long smallest = sbp_operator_smallest_size(op);
    char *nodes = cli_string("%ld", smallest > 5L * (p + 1) ? smallest : 5L * (p + 1));
    sbp_setup *constant = sbp_setup_copy(setup);
    sbp_setup_nodes(constant, nodes, NULL);
    sbp_setup_lambda(constant, "1", NULL);
    sbp_result *repair = sbp_run_repair(op, constant, NULL);
    const sbp_operator *exact = repair != NULL ? sbp_result_operator(repair) : NULL;
    sbp_result *result = sbp_run_converge(exact != NULL ? exact : op, setup, NULL);
    sbp_result_free(repair);
    sbp_setup_free(constant);
    free(nodes);
    return result;
}

static void solve_curve(void *context, size_t index)
{
    const char *const sats[SATS] = {"br2", "ldg", "bo", "cng"};
    experiment *e = context;
    const curve *c = e->curves + index;
    char *name = cli_string("%s-%d", c->series->stem, c->series->factor * c->p);
    char *title = cli_string("%s, p = %d", sets[c->set].title, c->p);
    const bool gauss = c->series->factor == 1;
    const char *const options[][2] = {
        {"elements", gauss ? "5,10,20,40,80,160,320,640,1280" : "1,2,4,8,16,32,64,128,256"},
        {"precision", "192"},
        {"sat", sats[c->sat]},
        {"wide", c->series->wide ? "yes" : "no"},
        {"label", c->series->label},
        {"title", title}};
    sbp_setup *setup = sbp_setup_new();
    for (int k = 0; k < COUNT(options); k++) {
        sbp_setup_set(setup, options[k][0], options[k][1], NULL);
    }
    sbp_operator *op = sbp_operator_load(name, NULL);
    e->results[index] = gauss ? sbp_run_converge(op, setup, NULL) : converge(op, setup, c->p);
    sbp_operator_free(op);
    sbp_setup_free(setup);
    free(title);
    free(name);
}

static void report_failure(void *context, size_t index)
{
    cli_note_lines(sbp_result_reason(((const experiment *)context)->results[index]));
}

static void add_curves(experiment *e, int set)
{
    for (int p = 1; p <= DEGREES; p++) {
        for (const series *s = sets[set].series; s < sets[set].series + sets[set].count; s++) {
            for (int sat = 0; sat < SATS && p >= s->lowest && p <= s->highest; sat++) {
                if ((sets[set].sats >> sat & 1) != 0) {
                    e->curves[e->count++] = (curve){set, p, sat, s};
                }
            }
        }
    }
}

/* It frees the path. */
static bool write_page(char *path, sbp_result *const *results, size_t count, const char *format)
{
    sbp_error *error = NULL;
    char *text = sbp_results_render((const sbp_result *const *)results, count, format, &error);
    const bool written = output_deliver(path, text, error) == CLI_HOLDS;
    free(path);
    return written;
}

int main(int argc, char **argv)
{
    if (argc != 2) {
        fputs("Usage: sbpcert-paper FOLDER\n", stderr);
        return 2;
    }
    experiment e = {0};
    size_t starts[SETS + 1] = {0};
    for (int set = 0; set < SETS; set++) {
        add_curves(&e, set);
        starts[set + 1] = e.count;
    }
    jobs_run(solve_curve, report_failure, &e, e.count, jobs_default());
    bool written = write_page(cli_string("%s/rates.md", argv[1]), e.results, e.count, "markdown");
    for (int k = 0; written && k < 2 * SETS; k++) {
        const int set = k % SETS;
        char *path = cli_string("%s/%d-%s-%s.svg", argv[1], k + 1,
                                k < SETS ? "solution" : "functional", sets[set].file);
        written = write_page(path, e.results + starts[set], starts[set + 1] - starts[set],
                             k < SETS ? "svg-solution" : "svg-functional");
    }
    written = written && files_commit() == CLI_HOLDS;
    files_clear();
    for (size_t k = 0; k < e.count; k++) {
        sbp_result_free(e.results[k]);
    }
    return written ? 0 : 2;
}
