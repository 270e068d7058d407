#include "cli.h"
#include "matrix_text.h"
#include "operator/gauss.h"
#include "output.h"
#include "support/limits.h"

#include <errno.h>
#include <string.h>
#include <sys/stat.h>

typedef enum { SHOW_X, SHOW_H, SHOW_R, SHOW_D1, SHOW_D2, SHOW_DB, SHOW_Q, SHOW_M, SHOW_ALL } shown;

static const char *const names[] = {"x", "H", "R", "D1", "D2", "Db", "Q", "M", NULL};
static const char *const formats[] = {"text", "csv", "mtx", NULL};

typedef struct {
    int which, format;
    slong digits;
    const char *folder;
    fmpq *interval; /* the ends are equal if it is not given */
} request;

typedef struct {
    sbp_matrices m;
    sbp_diffusion d;
    sbp_band D2;
} matrices;

static void map_to_interval(matrices *all, const fmpq *interval)
{
    sbp_matrices *m = &all->m;
    fmpq *h = _fmpq_vec_init(2);
    fmpq_sub(h, interval + 1, interval);
    fmpq_sub(h + 1, m->ends + 1, m->ends);
    fmpq_div(h, h, h + 1);
    fmpq_inv(h + 1, h);
    for (slong i = 0; i < m->size; i++) {
        fmpq_sub(m->x + i, m->x + i, m->ends);
        fmpq_mul(m->x + i, m->x + i, h);
        fmpq_add(m->x + i, m->x + i, interval);
    }
    sbp_band *const inverse_lengths[] = {&m->D1, &m->Db, &all->d.M, &all->D2, &all->D2};
    for (slong k = 0; k < SBP_COUNT(inverse_lengths); k++) {
        sbp_band_scale(inverse_lengths[k], h + 1);
    }
    sbp_band_scale(&m->H, h);
    _fmpq_vec_clear(h, 2);
}

static void put_matrix(sbp_buffer *out, const matrices *all, shown which, const request *r)
{
    const sbp_matrices *m = &all->m;
    const slong n = m->size;
    const sbp_row x = {0, n, m->x};
    const sbp_row db_ends[] = {m->Db.rows[0], m->Db.rows[n - 1]};
    const bool two_rows = sbp_db_is_end_rows(m->op);
    const matrix_view views[] = {
        {&x, 1, n},           {m->H.rows, n, n},
        {m->R, 2, n},         {m->D1.rows, n, n},
        {all->D2.rows, n, n}, {two_rows ? db_ends : m->Db.rows, two_rows ? 2 : n, n},
        {m->Q.rows, n, n},    {all->d.M.rows, n, n}};
    matrix_put(out, views[which], (matrix_format)r->format, r->digits);
}

static bool write_matrices(const matrices *all, const request *r)
{
    const char *const extensions[] = {"txt", "csv", "mtx"};
    bool written = r->folder == NULL || mkdir(r->folder, 0777) == 0 || errno == EEXIST;
    if (!written) {
        cli_fail("cannot make the folder %s: %s", r->folder, strerror(errno));
    }
    for (int k = 0; written && k < SHOW_ALL; k++) {
        sbp_buffer out = {0};
        sbp_buffer path = {0};
        if (r->which != k && r->which != SHOW_ALL) {
            continue;
        }
        if (r->folder == NULL && r->which == SHOW_ALL) {
            sbp_buffer_printf(&out, "%s# %s\n", k > 0 ? "\n" : "", names[k]);
        }
        put_matrix(&out, all, (shown)k, r);
        if (r->folder == NULL) {
            output_flush(&out);
        } else {
            sbp_buffer_printf(&path, "%s/%s.%s", r->folder, names[k], extensions[r->format]);
            written = output_write_file(path.data, out.data);
        }
        sbp_buffer_clear(&path);
        sbp_buffer_clear(&out);
    }
    return written;
}

static cli_status show_matrices(const sbp_operator *table, const sbp_problem *problem,
                                const request *r)
{
    enum { LARGEST_DENSE = 4096 };
    const slong most = r->format == MATRIX_MARKET ? SBP_MAX_STORED_NODES / 10 : LARGEST_DENSE;
    if (problem->nodes > most) {
        return cli_fail("--nodes %ld: show takes up to %d nodes, and %d with --format mtx",
                        problem->nodes, LARGEST_DENSE, SBP_MAX_STORED_NODES / 10);
    }
    matrices all = {0};
    sbp_matrices_init(&all.m, table, problem->nodes);
    sbp_diffusion_init(&all.d, &all.m, problem->nodal);
    sbp_diffusion_get_d2(&all.D2, &all.d, &all.m);
    sbp_band_scale(&all.D2, problem->lambda);
    sbp_band_scale(&all.d.M, problem->lambda);
    if (!fmpq_equal(r->interval, r->interval + 1)) {
        map_to_interval(&all, r->interval);
    }
    cli_status status = CLI_BAD_INPUT;
    if (!all.m.norm_invertible) {
        cli_fail("%s has a singular H, so its matrices are not all defined", table->name);
    } else if (write_matrices(&all, r)) {
        status = CLI_HOLDS;
    }
    sbp_band_clear(&all.D2);
    sbp_diffusion_clear(&all.d);
    sbp_matrices_clear(&all.m);
    return status;
}

static cli_status show(request *r, const cli_arguments *arguments, cli_subject *subject)
{
    enum { DOUBLE_DIGITS = 17, GAUSS_DIGITS = 40 };
    const char *const matrix_options[] = {"matrix", "nodes",  "interval",  "lambda",
                                          "digits", "format", "output-dir"};
    const sbp_operator *op = subject->op;
    bool wants_matrices = false;
    for (slong k = 0; k < SBP_COUNT(matrix_options); k++) {
        wants_matrices = wants_matrices || cli_value(arguments, matrix_options[k]) != NULL;
    }
    if (!wants_matrices) {
        output_operator(op);
        return CLI_HOLDS;
    }
    if (subject->problem.and_larger) {
        subject->problem.nodes = sbp_operator_separated_size(op);
    }
    if (r->digits == 0 && (r->format == MATRIX_MARKET || !fmpq_is_zero(op->tolerance))) {
        r->digits = DOUBLE_DIGITS;
    }
    if (op->family == SBP_FAMILY_TABULATED) {
        return show_matrices(op, &subject->problem, r);
    }
    r->digits = r->digits > 0 ? r->digits : GAUSS_DIGITS;
    sbp_operator *table = sbp_gauss_tabulate(op, r->digits + GAUSS_DIGITS);
    const cli_status status = show_matrices(table, &subject->problem, r);
    sbp_operator_free(table);
    return status;
}

static cli_status run(const cli_arguments *arguments)
{
    enum { MOST_DIGITS = 1000 };
    request r = {SHOW_ALL, MATRIX_TEXT, 0, cli_value(arguments, "output-dir"), _fmpq_vec_init(2)};
    cli_subject subject = {0};
    const bool ready = cli_choice(&r.which, arguments, "matrix", names) &&
                       cli_choice(&r.format, arguments, "format", formats) &&
                       cli_count(&r.digits, arguments, "digits", 1, MOST_DIGITS) &&
                       cli_interval(r.interval, arguments) && cli_reads_input_once(arguments) &&
                       cli_subject_init(&subject, arguments, arguments->operands[0], 1) &&
                       cli_one_size(subject.setup);
    const cli_status status = ready ? show(&r, arguments, &subject) : CLI_BAD_INPUT;
    cli_subject_clear(&subject);
    _fmpq_vec_clear(r.interval, 2);
    return status;
}

const cli_command command_show = {
    .name = "show",
    .operands = "OPERATOR",
    .summary = "print an operator, or its matrices on a grid",
    .description =
        "Prints the operator file. With any option but --wide, prints the matrices x, H,\n"
        "R, D1, D2, Db, Q and M instead, in forms that 'import' reads.\n",
    .example = "  sbpcert show mn2004-4\n"
               "  sbpcert show mn2004-4 --nodes 20 --interval 0 1 --matrix D2 --digits 17\n",
    .position = 7,
    .operand_count = 1,
    .options = {{"matrix", "NAME", "just this one"},
                {"nodes", "N", "the size (default: enough to show the interior)"},
                {"interval", "A B", "the domain (default: unit spacing, or the operator's own)"},
                {"lambda", "VALUE|FILE", "a positive constant (default: 1), or nodal values"},
                {"wide", NULL, "use the wide stencil D1 Λ D1"},
                {"digits", "D", "decimals, not fractions (mtx, rounded tables: 17; Gauss: 40)"},
                {"format", "FORMAT", "text (default), csv or mtx, for Matrix Market"},
                {"output-dir", "FOLDER", "write each matrix to a file there, such as D1.csv"}},
    .run = run,
};
