/* The search takes the simplest fault that explains everything. Failing that, it undoes the one
 * that explains the most, and starts again (docs/proofs/mathematics.md). */
#include "search/faults/diagnosis.h"

#include "certify/report.h"
#include "io/operator_read.h"
#include "judge/check.h"
#include "rounding/rounding.h"
#include "search/faults/candidates.h"
#include "search/faults/corner.h"
#include "search/faults/padding.h"

enum { MOST_FAULTS = 12, MOST_FAULTS_TOLD = 3, FIRST_STEPS_TRIED = 3 };

typedef struct {
    const sbp_operator *written;
    const sbp_problem *scope;
    bool every_lambda;
    bool symmetric_dissipation; /* not required, but usual, and it tells the rows of A apart */
    slong size;
    double work, cost_of_a_test;
    sbp_fault faults[MOST_FAULTS];
    sbp_buffer causes[MOST_FAULTS];
    slong fault_count;
    sbp_operator *corrected;
    bool ambiguous;
} search;

static bool has_positive_weights(const sbp_operator *op)
{
    bool positive = true;
    for (int k = 0; k < 2 * SBP_GRID_COUNT; k++) {
        const sbp_part norm = k / 2 == SBP_GRID_FIRST ? SBP_PART_H : SBP_PART_HS;
        const sbp_table *H = op->sections + sbp_end_section(op, norm, k % 2);
        for (slong i = 0; i < sbp_operator_part_depth(op, norm, k % 2); i++) {
            positive = positive && fmpq_sgn(sbp_table_get(H, H->count > 1 ? i : 0, i)) > 0;
        }
    }
    return positive;
}

typedef struct {
    sbp_operator *padded, *plain; /* NULL if the fault could not be undone */
    sbp_buffer cause;
    bool checked, refuted;
} attempt;

static bool is_refuted(search *s, attempt *a)
{
    if (!a->checked) {
        sbp_report *report = sbp_check_operator(a->plain, s->scope, false);
        a->refuted = report->verdict == SBP_VERDICT_REFUTED;
        a->checked = true;
        sbp_report_free(report);
        s->work -= s->cost_of_a_test;
    }
    return a->refuted;
}

/* Zeros satisfy every identity of a dissipation, and prove nothing. */
static bool deletes_a_table(const sbp_operator *corrected, const sbp_operator *faulty)
{
    bool deletes = false;
    for (slong s = 0; s < SBP_SECTION_LAMBDA; s++) {
        deletes = deletes || (sbp_table_width(corrected->sections + s) == 0 &&
                              sbp_table_width(faulty->sections + s) > 0);
    }
    return deletes;
}

static void attempt_init(attempt *a, const search *s, const sbp_fault *fault,
                         sbp_linearization *linear)
{
    *a = (attempt){0};
    sbp_factor factor = {{0, 1}, 0};
    a->padded = sbp_fault_undo(&factor, fault, linear);
    if (a->padded != NULL && deletes_a_table(a->padded, linear->op)) {
        sbp_operator_free(a->padded);
        a->padded = NULL;
    }
    if (a->padded != NULL) {
        sbp_put_cause(&a->cause, fault, &factor, linear->op, a->padded);
        a->plain = sbp_unpad(a->padded, s->written);
    }
    fmpq_clear(&factor.value);
}

static void attempt_clear(attempt *a)
{
    sbp_operator_free(a->padded);
    sbp_operator_free(a->plain);
    sbp_buffer_clear(&a->cause);
    *a = (attempt){0};
}

/* Whether two operators differ by more than their rounding, in an entry that an identity sees. */
static bool differ(const sbp_operator *a, const sbp_operator *b, const sbp_linearization *linear)
{
    enum { MARGIN_BITS = 4 };
    for (slong e = 0; e < linear->numbering.count; e++) {
        const sbp_position p = linear->numbering.positions[e];
        if (linear->first_use[e] < linear->first_use[e + 1] &&
            !sbp_entry_could_be(sbp_value_at(b->sections, p), a, p, b, p, MARGIN_BITS)) {
            return true;
        }
    }
    return false;
}

static bool corrects(search *s, const attempt *a)
{
    s->work -= s->cost_of_a_test;
    return sbp_operator_validate(a->plain, NULL) && has_positive_weights(a->plain) &&
           sbp_stated_identities_hold(a->plain, s->every_lambda);
}

static void record(search *s, attempt *a, slong step, bool last)
{
    sbp_buffer_clear(s->causes + step);
    s->causes[step] = a->cause;
    a->cause = (sbp_buffer){0};
    if (last) {
        sbp_operator_free(s->corrected);
        s->corrected = a->plain;
        s->fault_count = step + 1;
        a->plain = NULL;
    }
}

/* Takes the simplest candidate that corrects everything. Where another would do so too, the signs
 * and nullspaces have a say. */
static bool finish(search *s, const sbp_candidates *candidates, sbp_linearization *linear,
                   slong step)
{
    attempt best = {0};
    slong complexity = WORD_MAX;
    for (const sbp_candidate *c = candidates->list;
         c < candidates->list + candidates->count && c->remaining == 0 && !s->ambiguous &&
         s->work >= 0;
         c++) {
        attempt a;
        attempt_init(&a, s, &c->fault, linear);
        bool better = a.padded != NULL &&
                      (best.padded == NULL || differ(a.padded, best.padded, linear)) &&
                      corrects(s, &a);
        if (better && best.padded != NULL) {
            const bool stands = !is_refuted(s, &best);
            better = (!stands || c->complexity == complexity) && !is_refuted(s, &a);
            s->ambiguous = better && stands;
        }
        if (better) {
            attempt_clear(&best);
            best = a;
            complexity = c->complexity;
        } else {
            attempt_clear(&a);
        }
    }
    if (best.plain != NULL && !s->ambiguous) {
        record(s, &best, step, true);
    }
    attempt_clear(&best);
    return s->corrected != NULL || s->ambiguous;
}

/* For one part and its mirror, or with SBP_PART_COUNT for all. */
static slong list_identities(sbp_identity identities[SBP_MAX_IDENTITIES], const search *s,
                             const sbp_operator *op, sbp_part part)
{
    const slong listed = sbp_list_identities(identities, op, s->every_lambda);
    slong count = 0;
    for (const sbp_identity *identity = identities; identity < identities + listed; identity++) {
        if (part == SBP_PART_COUNT || identity->part == part ||
            sbp_adjoint_part(identity->part) == part) {
            identities[count++] = *identity;
        }
    }
    return count;
}

static bool linearize(sbp_linearization *linear, search *s, const sbp_operator *op, sbp_part part)
{
    sbp_identity identities[SBP_MAX_IDENTITIES];
    slong count = list_identities(identities, s, op, part);
    if (s->symmetric_dissipation && (part == SBP_PART_COUNT || part == SBP_PART_A)) {
        identities[count++] = (sbp_identity){.kind = SBP_SYMMETRY, .part = SBP_PART_A};
    }
    /* Counts of broken equations compare only on one size. */
    s->size = FLINT_MAX(s->size, sbp_operator_separated_size(op));
    const double before = s->work;
    const bool done = sbp_linearize(linear, op, s->size, identities, count, &s->work);
    s->cost_of_a_test = FLINT_MAX(s->cost_of_a_test, before - s->work);
    return done;
}

/* A row can be missing only where those above it are still exact. */
static bool find_missing_row(search *s, const sbp_linearization *all, slong step)
{
    bool over = false;
    for (sbp_part part = 0; all->op->size == 0 && part < SBP_PART_COUNT; part++) {
        const slong section = sbp_closure_section(part);
        const slong depth = all->op->sections[section].count;
        if (sbp_parts[part].shape != SBP_SHAPE_STENCIL || depth == 0 || !all->part_broken[part]) {
            continue;
        }
        for (slong row = FLINT_MIN(depth, all->first_inexact_row[part]);
             !over && row >= 0 && s->work >= 0; row--) {
            sbp_operator *deeper = sbp_operator_copy(all->op);
            sbp_insert_row(deeper, section, row);
            sbp_linearization linear;
            sbp_candidates candidates = {0};
            if (linearize(&linear, s, deeper, part)) {
                sbp_consider_fault(&candidates, &linear,
                                   (sbp_fault){SBP_FAULT_MISSING_ROW, section, section + 1, row,
                                               row + 1, .unknown_end = SBP_MAX_DIRECTIONS});
                over = finish(s, &candidates, &linear, step);
            }
            sbp_linearization_clear(&linear);
            sbp_operator_free(deeper);
        }
    }
    return over;
}

/* A row has few equations, and two faults in it could be made to fit them. */
static void drop_rows_that_were_blamed(sbp_candidates *candidates, const search *s, slong step)
{
    slong kept = 0;
    for (const sbp_candidate *c = candidates->list; c < candidates->list + candidates->count; c++) {
        const sbp_fault *f = &c->fault;
        bool blamed = false;
        for (const sbp_fault *g = s->faults; g < s->faults + step; g++) {
            blamed = blamed || (f->section == g->section && f->row == g->row &&
                                f->row_end == f->row + 1 && g->row_end == f->row_end);
        }
        if (!blamed) {
            candidates->list[kept++] = *c;
        }
    }
    candidates->count = kept;
}

/* Returns whether the search is over. The steps so far must have left fewer than `bound` broken. */
// NOLINTNEXTLINE(misc-no-recursion): at most MOST_FAULTS deep
static bool explain(search *s, const sbp_operator *op, slong step, slong bound)
{
    sbp_linearization linear;
    sbp_candidates candidates = {0};
    bool over = false;
    if (linearize(&linear, s, op, SBP_PART_COUNT) && linear.broken > 0 && linear.broken < bound) {
        sbp_find_candidates(&candidates, &linear);
        drop_rows_that_were_blamed(&candidates, s, step);
        over = finish(s, &candidates, &linear, step) || find_missing_row(s, &linear, step);
    }
    const slong tried = FLINT_MIN(candidates.count, step == 0 ? FIRST_STEPS_TRIED : 1);
    for (const sbp_candidate *c = candidates.list; !over && c < candidates.list + tried; c++) {
        const slong gain = linear.broken - c->remaining - c->unknowns;
        const slong steps_left = MOST_FAULTS - 1 - step;
        if (gain > 0 && steps_left > 0 && (gain + 1) * steps_left >= c->remaining) {
            attempt a;
            attempt_init(&a, s, &c->fault, &linear);
            s->faults[step] = c->fault;
            if (a.padded != NULL) {
                /* Where the equations are not linear, more may be corrected than was predicted. */
                const bool complete = corrects(s, &a);
                record(s, &a, step, complete);
                over = complete || explain(s, a.padded, step + 1, linear.broken);
            }
            attempt_clear(&a);
        }
    }
    sbp_linearization_clear(&linear);
    return over;
}

/* No identity sees the sign of a dissipation, nor which of an upwind pair is which. */
static void find_wrong_dissipation(search *s, const sbp_operator *op, sbp_part part)
{
    sbp_fault fault = sbp_fault_of_part(SBP_FAULT_SIGN, op, part);
    if (!sbp_parts[part].annihilates) {
        fault.kind = SBP_FAULT_TABLES_EXCHANGED;
        fault.section_end = sbp_stencil_section(part) + 1;
        fault.amount = sbp_closure_section(sbp_parts[part].mirror);
    }
    sbp_operator *padded = sbp_pad(op);
    sbp_linearization linear;
    attempt a;
    sbp_linearize(&linear, padded, sbp_operator_separated_size(padded), NULL, 0, &s->work);
    attempt_init(&a, s, &fault, &linear);
    if (a.plain != NULL && corrects(s, &a) && !is_refuted(s, &a)) {
        record(s, &a, s->fault_count, true);
    }
    attempt_clear(&a);
    sbp_linearization_clear(&linear);
    sbp_operator_free(padded);
}

/* So few identities bind a dissipation that a change to it is believed only if it then dissipates.
 */
static bool is_dissipative(const search *s)
{
    sbp_report *report = sbp_check_operator(s->corrected, s->scope, false);
    const bool fails = report->findings[SBP_CHECK_A_DISSIPATIVE].status == SBP_STATUS_FAILED;
    sbp_report_free(report);
    return !fails;
}

static bool has_broken_dissipation(const search *s)
{
    sbp_identity identities[SBP_MAX_IDENTITIES];
    const slong count = list_identities(identities, s, s->written, SBP_PART_A);
    return count > 0 && !sbp_identities_hold(s->written, identities, count);
}

/* Returns their number. */
static slong find_faults(sbp_diagnosis *diagnosis, const sbp_operator *op, const sbp_problem *scope,
                         bool identities_fail)
{
    *diagnosis = (sbp_diagnosis){0};
    sbp_report_progress(scope->setup, "looking for the fault", 0, 0);
    const bool constant = scope->lambda_kind == SBP_LAMBDA_CONSTANT && sbp_operator_has_blocks(op);
    search s = {.written = op, .scope = scope, .every_lambda = true, .work = SBP_WORK_OF_A_SEARCH};
    sbp_operator *padded = sbp_pad(op);
    const bool broken_dissipation = identities_fail && has_broken_dissipation(&s);
    s.symmetric_dissipation = broken_dissipation;
    if (identities_fail && !explain(&s, padded, 0, WORD_MAX) &&
        (constant || s.symmetric_dissipation)) {
        /* Once more, with no more than the verdict asks for. */
        s.every_lambda = !constant;
        s.symmetric_dissipation = false;
        explain(&s, padded, 0, WORD_MAX);
    }
    if (broken_dissipation && s.corrected != NULL && !is_dissipative(&s)) {
        sbp_operator_free(s.corrected);
        s.corrected = NULL;
        s.fault_count = 0;
    }
    for (sbp_part part = 0; (s.corrected != NULL || !identities_fail) && part < SBP_PART_COUNT;
         part++) {
        if ((sbp_parts[part].annihilates || sbp_parts[part].mirror > part) &&
            sbp_operator_states(op, part) && s.fault_count < MOST_FAULTS) {
            find_wrong_dissipation(&s, s.corrected != NULL ? s.corrected : op, part);
        }
    }
    diagnosis->corrected = s.corrected;
    for (slong k = 0; k < MOST_FAULTS; k++) {
        if (k < FLINT_MIN(s.fault_count, MOST_FAULTS_TOLD)) {
            sbp_buffer_printf(&diagnosis->cause, "%s%s", k > 0 ? "; and " : "", s.causes[k].data);
        }
        sbp_buffer_clear(s.causes + k);
    }
    if (s.fault_count > MOST_FAULTS_TOLD) {
        sbp_buffer_printf(&diagnosis->cause, "; with %ld faults in all", s.fault_count);
    }
    sbp_operator_free(padded);
    return s.fault_count;
}

/* Decimals that state no rounding get that of their digits, as `repair` gives them. */
static bool has_its_identities(const sbp_operator *op)
{
    sbp_operator *rounded = sbp_operator_copy(op);
    const bool has = sbp_stated_identities_hold(op, true) ||
                     (!sbp_operator_is_rounded(op) && sbp_infer_rounding(rounded) &&
                      sbp_stated_identities_hold(rounded, true));
    sbp_operator_free(rounded);
    return has;
}

/* A convention counts as one fault, however many entries it leaves out. */
void sbp_diagnose(sbp_diagnosis *diagnosis, const sbp_operator *op, const sbp_problem *scope,
                  bool identities_fail)
{
    sbp_buffer convention = {0};
    sbp_operator *completed = identities_fail ? sbp_complete_corners(&convention, op) : NULL;
    const bool valid = completed != NULL && sbp_operator_validate(completed, NULL) &&
                       has_positive_weights(completed);
    if (valid && has_its_identities(completed)) {
        *diagnosis =
            (sbp_diagnosis){.corrected = completed, .cause = convention, .is_convention = true};
        return;
    }
    const slong count = find_faults(diagnosis, op, scope, identities_fail);
    sbp_diagnosis rest = {0};
    const slong more =
        valid && (count == 0 || count > 2) ? find_faults(&rest, completed, scope, true) : 0;
    if (more > 0 && (count == 0 || more + 1 < count)) {
        sbp_diagnosis_clear(diagnosis);
        sbp_buffer_printf(&diagnosis->cause, "%s; and %s", convention.data, rest.cause.data);
        diagnosis->corrected = sbp_operator_copy(rest.corrected);
    }
    sbp_diagnosis_clear(&rest);
    sbp_buffer_clear(&convention);
    sbp_operator_free(completed);
}

void sbp_diagnosis_clear(sbp_diagnosis *diagnosis)
{
    sbp_operator_free(diagnosis->corrected);
    sbp_buffer_clear(&diagnosis->cause);
    sbp_location_clear(&diagnosis->location);
    *diagnosis = (sbp_diagnosis){0};
}
