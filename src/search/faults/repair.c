#include "search/faults/repair.h"

#include "certify/report.h"
#include "exact/decimal.h"
#include "io/operator_write.h"
#include "judge/check.h"
#include "operator/compress.h"
#include "rounding/rounding.h"
#include "search/faults/diagnosis.h"
#include "search/faults/suspects.h"
#include "search/rounded/freedom.h"

static void replace(sbp_operator **op, sbp_operator *other)
{
    sbp_operator_free(*op);
    *op = other;
}

typedef struct {
    sbp_buffer *out;
    const sbp_operator *op;
} replacements;

static void put_position(sbp_buffer *out, const sbp_operator *op, sbp_position position)
{
    sbp_buffer_puts(out, "[");
    sbp_put_section_name(out, op, position.section);
    sbp_buffer_printf(out, "] row %ld, column %ld", position.row + 1, position.column + 1);
}

static void put_replacements(void *context, const sbp_suspect_row *row)
{
    const replacements *r = context;
    for (slong j = 0; j < FLINT_MAX(sbp_row_end(row->found), sbp_row_end(row->expected)); j++) {
        if (!fmpq_equal(sbp_row_get(row->found, j), sbp_row_get(row->expected, j))) {
            put_position(r->out, r->op, (sbp_position){row->section, row->row, j});
            sbp_buffer_puts(r->out, ": replaced ");
            sbp_put_brief(r->out, sbp_row_get(row->found, j));
            sbp_buffer_puts(r->out, " by ");
            sbp_put_brief(r->out, sbp_row_get(row->expected, j));
            sbp_buffer_puts(r->out, "\n");
        }
    }
}

static bool undo_faults(sbp_repair *repair, const sbp_problem *problem)
{
    enum { LONGEST_LIST = 1500 };
    sbp_diagnosis diagnosis = {0};
    sbp_buffer list = {0};
    sbp_report *report = sbp_check_operator(repair->op, problem, false);
    if (report->verdict == SBP_VERDICT_REFUTED) {
        sbp_diagnose(&diagnosis, repair->op, problem, sbp_report_breaks_an_identity(report));
    }
    sbp_report_free(report);
    const bool found = diagnosis.corrected != NULL;
    if (found) {
        sbp_visit_suspects(repair->op, diagnosis.corrected, put_replacements,
                           &(replacements){&list, repair->op});
        sbp_buffer_printf(&repair->remarks, "undone: %s\n%s", diagnosis.cause.data,
                          list.length <= LONGEST_LIST ? sbp_buffer_text(&list) : "");
        replace(&repair->op, sbp_operator_copy(diagnosis.corrected));
    }
    sbp_buffer_clear(&list);
    sbp_diagnosis_clear(&diagnosis);
    return found;
}

static void put_search(sbp_buffer *out, const sbp_problem *problem)
{
    static const struct sbp_search_notes none;
    const struct sbp_search_notes *nearby = problem->search != NULL ? problem->search : &none;
    const slong new_rows = nearby->freedom - SBP_FREE_ZEROS;
    if (nearby->fractions > 0) {
        sbp_buffer_printf(out, "recovered %ld simple fraction%s\n", nearby->fractions,
                          nearby->fractions > 1 ? "s" : "");
    }
    sbp_buffer_puts(out, "the largest change is ");
    sbp_put_decimal(out, &problem->distance, 2, SBP_ROUND_UP);
    sbp_buffer_puts(out, " of the largest entry of its table\n");
    if (new_rows == 0) {
        sbp_buffer_puts(out, "no correction was found that keeps the zeros of the closure\n");
    } else if (new_rows > 0) {
        sbp_buffer_printf(out,
                          "no correction was found in a closure of this depth, so it has %ld more "
                          "row%s; the smallest size is %ld, and was %ld\n",
                          new_rows, new_rows > 1 ? "s" : "",
                          sbp_operator_smallest_size(problem->op),
                          sbp_operator_smallest_size(problem->written));
    }
}

static void put_obstacle(sbp_buffer *out, const sbp_report *report, const sbp_problem *problem)
{
    const sbp_finding *failure = sbp_report_first_failure(report);
    if (failure != NULL) {
        sbp_buffer_printf(out, "%s: %s fails: %s\n",
                          problem->approximate || sbp_report_breaks_an_identity(report)
                              ? "rounding cannot explain this"
                              : "the identities are exact, so rounding is not the fault",
                          sbp_finding_id(failure), sbp_finding_detail(failure));
    } else if (report->verdict == SBP_VERDICT_UNDECIDED) {
        sbp_buffer_printf(out, "the exact operator is undecided from %ld nodes on\n",
                          report->open_nodes);
    } else if (sbp_can_be_written(out, problem->op)) {
        sbp_buffer_printf(out, "found no exact operator with these nodes and this sparsity%s\n",
                          sbp_operator_states(problem->op, SBP_PART_NODES)
                              ? "; the nodes that were meant may be irrational"
                              : "");
    }
}

/* The sum of the λ blocks where λ is constant; and Q and M under a block norm, which have the
 * shorter fractions. */
static sbp_operator *restate(const sbp_problem *problem)
{
    const sbp_operator *op = problem->op;
    const bool dense = problem->approximate && !sbp_operator_has_diagonal_norm(op);
    const bool summed = problem->lambda_kind == SBP_LAMBDA_CONSTANT &&
                        (problem->approximate || !sbp_stated_identities_hold(op, true));
    sbp_operator *restated = (sbp_operator_has_blocks(op) ? summed : dense)
                                 ? sbp_operator_restate(op, dense)
                                 : sbp_operator_copy(op);
    fmpq_zero(restated->distance);
    return restated;
}

static void take_out_rounding(sbp_repair *repair, const sbp_problem *problem, bool undone)
{
    sbp_report *report = sbp_check_problem(problem);
    const bool passes =
        report->verdict == SBP_VERDICT_CERTIFIED || report->verdict == SBP_VERDICT_APPROXIMATE;
    if (passes && !report->residuals_only && sbp_can_be_written(NULL, problem->op)) {
        repair->verdict = SBP_VERDICT_CERTIFIED;
        repair->op = restate(problem);
        if (problem->approximate) {
            put_search(&repair->remarks, problem);
        } else if (!undone) {
            sbp_buffer_puts(&repair->remarks, "the operator is exact already\n");
        }
    } else {
        put_obstacle(&repair->remarks, report, problem);
        repair->verdict = passes && !undone ? SBP_VERDICT_UNDECIDED : report->verdict;
        if (passes && undone) {
            repair->op = sbp_operator_copy(problem->written);
            sbp_buffer_puts(&repair->remarks,
                            "so the table is without its fault, but still rounded\n");
        }
    }
    if (repair->op != NULL && (undone || problem->approximate)) {
        sbp_operator_set_string(&repair->op->note, "");
    }
    sbp_report_free(report);
}

void sbp_repair_init(sbp_repair *repair, const sbp_problem *scope, bool apply_suspects)
{
    const bool every_lambda = scope->lambda_kind != SBP_LAMBDA_CONSTANT;
    *repair = (sbp_repair){.op = sbp_operator_copy(scope->written)};
    bool undone = apply_suspects && undo_faults(repair, scope);
    if (!sbp_operator_is_rounded(repair->op) && !sbp_rounding_explains(repair->op, every_lambda) &&
        sbp_infer_rounding(repair->op)) {
        undone = undone || (apply_suspects && undo_faults(repair, scope));
    }
    sbp_operator *written = repair->op;
    sbp_problem problem;
    repair->op = NULL;
    sbp_problem_init_like(&problem, written, scope);
    problem.verdict_only = true;
    take_out_rounding(repair, &problem, undone);
    sbp_problem_clear(&problem);
    sbp_operator_free(written);
}

void sbp_repair_clear(sbp_repair *repair)
{
    sbp_operator_free(repair->op);
    sbp_buffer_clear(&repair->remarks);
}
