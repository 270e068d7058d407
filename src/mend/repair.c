#include "mend/repair.h"

#include "certify/report.h"
#include "exact/decimal.h"
#include "identity/digits.h"
#include "identity/equations.h"
#include "identity/nearest.h"
#include "mend/diagnosis.h"
#include "mend/exact.h"
#include "mend/suspects.h"
#include "operator/compress.h"
#include "support/limits.h"

static void replace(sbp_operator **op, sbp_operator *other)
{
    sbp_operator_free(*op);
    *op = other;
}

static bool is_exact(const sbp_operator *op, bool every_lambda)
{
    sbp_operator *bare = sbp_operator_copy(op);
    sbp_operator_drop_rounding(bare);
    const bool exact = sbp_stated_identities_hold(bare, every_lambda);
    sbp_operator_free(bare);
    return exact;
}

/* The verdict of `check`. Unless the operator passes, `why` gets a line that starts with `lead`. */
static sbp_verdict judge(sbp_buffer *why, const char *lead, const sbp_operator *op,
                         const sbp_problem *problem)
{
    sbp_report *report = sbp_check_operator(op, problem, false);
    const sbp_verdict verdict = report->verdict;
    const sbp_finding *failure = sbp_report_first_failure(report);
    if (failure != NULL) {
        sbp_buffer_printf(why, "%s: %s fails: %s\n", lead, sbp_finding_id(failure),
                          sbp_finding_detail(failure));
    } else if (verdict == SBP_VERDICT_UNDECIDED) {
        sbp_buffer_printf(why, "%s: undecided from %ld nodes on\n", lead, report->open_nodes);
    }
    sbp_report_free(report);
    return verdict;
}

/* For a file that states no rounding: what its longest decimal can explain, or else each entry's
 * last place. */
static void infer_rounding(sbp_repair *repair)
{
    sbp_operator *op = repair->op;
    const fmpq growth = {1000, 1};
    const fmpq coarsest = {1, 10000};
    sbp_numbering numbering;
    sbp_numbering_init(&numbering, op);
    slong digits = 0;
    for (slong e = 0; e < numbering.count; e++) {
        digits = FLINT_MAX(digits,
                           sbp_rounded_digits(sbp_value_at(op->sections, numbering.positions[e])));
    }
    sbp_numbering_clear(&numbering);
    if (digits > 0) {
        sbp_relative_error_of_digits(op->tolerance, digits);
        fmpq_mul(op->tolerance, op->tolerance, &growth);
        fmpq_set(op->tolerance, fmpq_cmp(op->tolerance, &coarsest) < 0 ? op->tolerance : &coarsest);
    }
    sbp_operator *by_entry = sbp_operator_copy(op);
    fmpq_zero(by_entry->tolerance);
    if (sbp_infer_rounding(by_entry) && !sbp_stated_identities_hold(op, false) &&
        (digits == 0 || sbp_stated_identities_hold(by_entry, false))) {
        replace(&repair->op, by_entry);
    } else {
        sbp_operator_free(by_entry);
    }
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
    const bool found = diagnosis.mended != NULL;
    if (found) {
        sbp_visit_suspects(repair->op, diagnosis.mended, put_replacements,
                           &(replacements){&list, repair->op});
        sbp_buffer_printf(&repair->remarks, "undone: %s\n%s", diagnosis.cause.data,
                          list.length <= LONGEST_LIST ? sbp_buffer_text(&list) : "");
        replace(&repair->op, sbp_operator_copy(diagnosis.mended));
    }
    sbp_buffer_clear(&list);
    sbp_diagnosis_clear(&diagnosis);
    return found;
}

/* Reports the largest change, and refuses one that is far above the rounding or too long. */
static bool accept_changes(sbp_buffer *out, const sbp_operator *after, const sbp_operator *before)
{
    enum { MAGNIFICATION = 1000, OF_ENTRY_ROUNDING = 100 };
    fmpq_t largest;
    fmpq_t change;
    fmpq_t magnified;
    fmpq_t allowed;
    fmpq_init(largest);
    fmpq_init(change);
    fmpq_init(magnified);
    fmpq_init(allowed);
    sbp_relative_rounding(magnified, before);
    fmpq_mul_si(magnified, magnified,
                fmpq_is_zero(before->tolerance) ? OF_ENTRY_ROUNDING : MAGNIFICATION);
    sbp_numbering numbering;
    sbp_numbering_init(&numbering, after);
    const sbp_position *where = NULL;
    size_t digits = 0;
    bool explained = true;
    for (const sbp_position *p = numbering.positions; p < numbering.positions + numbering.count;
         p++) {
        const sbp_table *table = before->sections + p->section;
        const fmpq *value = sbp_value_at(after->sections, *p);
        if (p->row == 0 && p->column == 0) {
            sbp_band_largest(allowed, &(const sbp_band){table->count, table->rows});
            sbp_raise_to(allowed, before->size > 0 ? sbp_zero : sbp_one);
            fmpq_mul(allowed, allowed, magnified);
        }
        fmpq_sub(change, sbp_value_at(before->sections, *p), value);
        fmpq_abs(change, change);
        explained = explained && fmpq_cmp(change, allowed) <= 0;
        where = fmpq_cmp(change, largest) > 0 ? p : where;
        sbp_raise_to(largest, change);
        digits = FLINT_MAX(digits, fmpz_sizeinbase(fmpq_denref(value), 10));
        digits = FLINT_MAX(digits, fmpz_sizeinbase(fmpq_numref(value), 10));
    }
    if (where != NULL) {
        sbp_buffer_puts(out, "the largest change is ");
        sbp_put_decimal(out, largest, 2, SBP_ROUND_UP);
        sbp_buffer_puts(out, ", in ");
        put_position(out, after, *where);
        sbp_buffer_puts(out, "\n");
    }
    if (!explained) {
        sbp_buffer_puts(out, "rounding cannot explain a change of that size\n");
    } else if (digits > SBP_MAX_DIGITS) {
        sbp_buffer_printf(out, "the exact entries have more than %d digits\n", SBP_MAX_DIGITS);
    }
    sbp_numbering_clear(&numbering);
    fmpq_clear(allowed);
    fmpq_clear(magnified);
    fmpq_clear(change);
    fmpq_clear(largest);
    return explained && digits <= SBP_MAX_DIGITS;
}

static void put_obstacle(sbp_buffer *out, const sbp_operator *op, sbp_solution_status status)
{
    if (status == SBP_TOO_LARGE) {
        sbp_buffer_puts(out, "the operator has too many entries to correct\n");
        return;
    }
    sbp_buffer_puts(out, "found no exact operator with these nodes and this sparsity");
    sbp_buffer_puts(out, sbp_operator_states(op, SBP_PART_NODES)
                             ? "; the nodes that were meant may be irrational\n"
                             : "\n");
}

static void put_freedom(sbp_buffer *out, const sbp_operator *op, const sbp_operator *rounded,
                        slong freedom)
{
    if (freedom == SBP_FREE_ZEROS) {
        sbp_buffer_puts(out, "no correction was found that keeps the zeros of the closure\n");
    } else if (freedom > SBP_FREE_ZEROS) {
        sbp_buffer_printf(out,
                          "no correction was found in a closure of this depth, so it has %ld more "
                          "row%s; the smallest size is %ld, and was %ld\n",
                          freedom - SBP_FREE_ZEROS, freedom > SBP_FREE_ZEROS + 1 ? "s" : "",
                          sbp_operator_smallest_size(op), sbp_operator_smallest_size(rounded));
    }
}

/* Frees more and more entries until the corrected operator is certified. NULL if it never is. */
static sbp_operator *correct(sbp_buffer *remarks, const sbp_operator *rounded,
                             const sbp_problem *problem)
{
    sbp_operator *recovered = sbp_operator_copy(rounded);
    const slong fractions = sbp_recover_fractions(recovered);
    if (fractions > 0) {
        sbp_buffer_printf(remarks, "recovered %ld simple fraction%s\n", fractions,
                          fractions > 1 ? "s" : "");
    }
    sbp_operator *exact = NULL;
    sbp_buffer outcome = {0};
    sbp_solution_status status = SBP_SOLVED;
    for (slong freedom = SBP_FREE_ROUNDED;
         exact == NULL && status != SBP_TOO_LARGE && freedom <= sbp_most_freedom(rounded);
         freedom++) {
        sbp_report_progress(problem->setup, "correcting the entries", 0, 0);
        sbp_operator *before = sbp_make_room(rounded, freedom);
        exact = sbp_make_room(recovered, freedom);
        if (freedom == SBP_FREE_ROUNDED && is_exact(exact, true)) {
            sbp_operator_drop_rounding(exact);
        } else {
            status = sbp_make_exact(exact, freedom);
        }
        sbp_buffer_clear(&outcome);
        if (status != SBP_SOLVED) {
            put_obstacle(&outcome, rounded, status);
        }
        if (status == SBP_SOLVED && accept_changes(&outcome, exact, before) &&
            judge(&outcome, "the corrected operator is not certified", exact, problem) ==
                SBP_VERDICT_CERTIFIED) {
            put_freedom(&outcome, exact, rounded, freedom);
        } else {
            replace(&exact, NULL);
        }
        sbp_operator_free(before);
    }
    sbp_buffer_puts(remarks, sbp_buffer_text(&outcome));
    sbp_buffer_clear(&outcome);
    sbp_operator_free(recovered);
    return exact;
}

/* The sum of the λ blocks where λ is constant; and Q and M under a block norm, whose inverse would
 * spread each change over the closure. */
static sbp_operator *restate(const sbp_operator *op, const sbp_problem *problem)
{
    const bool dense = !sbp_operator_has_diagonal_norm(op);
    if (sbp_operator_has_blocks(op) ? problem->lambda_kind != SBP_LAMBDA_CONSTANT : !dense) {
        return sbp_operator_copy(op);
    }
    fmpq_t rounding;
    fmpq_init(rounding);
    sbp_relative_rounding(rounding, op);
    sbp_operator *restated = sbp_operator_restate(op, dense, rounding);
    sbp_operator_drop_rounding(restated);
    /* A new entry is a sum of several. */
    fmpq_mul_si(restated->tolerance, rounding,
                fmpq_is_zero(op->tolerance) ? sbp_operator_depth(op) : 1);
    fmpq_clear(rounding);
    return restated;
}

static void take_out_rounding(sbp_repair *repair, const sbp_problem *problem, bool undone)
{
    repair->verdict = judge(&repair->remarks, "rounding cannot explain this", repair->op, problem);
    if (repair->verdict == SBP_VERDICT_REFUTED || repair->verdict == SBP_VERDICT_UNDECIDED) {
        return;
    }
    sbp_operator *rounded = restate(repair->op, problem);
    sbp_operator *exact = correct(&repair->remarks, rounded, problem);
    sbp_operator_free(rounded);
    if (exact != NULL) {
        replace(&repair->op, exact);
        repair->verdict = SBP_VERDICT_CERTIFIED;
    } else if (undone) {
        sbp_buffer_puts(&repair->remarks, "so the table is without its fault, but still rounded\n");
    } else {
        repair->verdict = SBP_VERDICT_UNDECIDED;
    }
}

void sbp_repair_init(sbp_repair *repair, const sbp_problem *problem, bool apply_suspects)
{
    const bool every_lambda = problem->lambda_kind != SBP_LAMBDA_CONSTANT;
    *repair = (sbp_repair){.op = sbp_operator_copy(problem->written)};
    bool undone = apply_suspects && undo_faults(repair, problem);
    bool exact = is_exact(repair->op, every_lambda);
    if (!exact && !sbp_operator_is_rounded(repair->op)) {
        infer_rounding(repair);
        undone = undone || (apply_suspects && sbp_operator_is_rounded(repair->op) &&
                            undo_faults(repair, problem));
        exact = is_exact(repair->op, every_lambda);
    }
    if (exact) {
        sbp_operator_drop_rounding(repair->op);
        /* A table that is exact for λ = 1 alone stands for that operator. */
        if (!every_lambda && !is_exact(repair->op, true)) {
            replace(&repair->op, sbp_operator_restate(repair->op, false, sbp_zero));
        }
        repair->verdict =
            judge(&repair->remarks, "the identities are exact, so rounding is not the fault",
                  repair->op, problem);
    } else {
        take_out_rounding(repair, problem, undone);
    }
    if (repair->verdict == SBP_VERDICT_REFUTED || repair->verdict == SBP_VERDICT_UNDECIDED) {
        replace(&repair->op, NULL);
    } else if (exact && !undone) {
        sbp_buffer_puts(&repair->remarks, "the operator is exact already\n");
    } else {
        sbp_operator_set_string(&repair->op->note, "");
    }
}

void sbp_repair_clear(sbp_repair *repair)
{
    sbp_operator_free(repair->op);
    sbp_buffer_clear(&repair->remarks);
}
