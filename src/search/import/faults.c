/* What the search of src/search/faults finds in a user's matrices. A fault of a whole matrix ends
 * the import, since that matrix is not what its option asks for. A fault in some rows is left for
 * `check`. */
#include "search/import/sample.h"

#include "exact/decimal.h"
#include "judge/check.h"
#include "search/faults/candidates.h"
#include "search/faults/diagnosis.h"
#include "search/faults/padding.h"
#include "search/import/degrees.h"

const fmpq sbp_gross_fault[1] = {{1, 1000000}};

static bool blame_factor(const sbp_sample *s, const sbp_fault *fault, const sbp_factor *factor)
{
    const sbp_part part = sbp_section_part(fault->section);
    const char *name = sbp_sample_name(s, part);
    const char *term = fault->kind == SBP_FAULT_BOUNDARY_FACTOR ? "the boundary term of "
                       : fault->kind == SBP_FAULT_FORM_FACTOR   ? "the term of "
                                                                : "";
    const char *holds = fault->kind == SBP_FAULT_FORM_FACTOR ? " that holds M" : "";
    const char *end = fault->row_end == WORD_MAX ? ""
                      : fault->row == 0          ? " at the left end"
                                                 : " at the right end";
    const slong right = -sbp_view_derivative(part, s->stated_as[part]);
    const double h = sbp_to_double(&s->spacing);
    if (fmpq_is_zero(&factor->value)) {
        return sbp_sample_fail(s, (int)part, "%s lacks its boundary term%s", name, end);
    }
    if (fmpq_equal(&factor->value, sbp_minus_one)) {
        return sbp_sample_fail(s, (int)part, "%s%s%s has the wrong sign%s", term, name, holds, end);
    }
    if (factor->power != 0) {
        return sbp_sample_fail(
            s, (int)part,
            "%s%s%s carries the wrong power of h%s%s: with h = %.6g it scales as "
            "h^%ld, and should as h^%ld",
            term, name, holds, fmpq_sgn(&factor->value) < 0 ? ", and the wrong sign" : "", end, h,
            right + factor->power, right);
    }
    return sbp_sample_fail(
        s, (int)part,
        "%s%s%s does not fit the grid%s: with h = %.6g, it is %.6g times what it "
        "should be; see to its factor, and to `interval` or `x`",
        term, name, holds, end, h, sbp_to_double(&factor->value));
}

/* A row that was negated, but not reversed, is also -1 on lines. */
static bool has_normal_rows(const sbp_sample *s, sbp_part part)
{
    sbp_measured mirrored = {0};
    sbp_measured_mirror(&mirrored, s->parts + part, 1);
    const bool normal = sbp_row_differences(s->parts + part, 0, &mirrored, 0, 0) == 0;
    sbp_measured_clear(&mirrored);
    return normal;
}

/* In the words of someone who has matrices, and no tables. */
static bool blame(const sbp_sample *s, const sbp_fault *fault, const sbp_factor *factor)
{
    const sbp_part part = sbp_section_part(fault->section);
    const sbp_part_info *info = sbp_parts + part;
    if (fault->kind == SBP_FAULT_VIEW && fault->amount == SBP_VIEW_PLAIN) {
        return sbp_sample_fail(s, (int)part, "this is %s itself, and not %s", info->name,
                               info->other_name);
    }
    if (fault->kind == SBP_FAULT_VIEW && fault->amount == SBP_VIEW_FORM &&
        s->stated_as[part] == SBP_VIEW_WEIGHTED) {
        return sbp_sample_fail(s, (int)part,
                               "%s lacks its boundary term E/2: with nodes at the ends, add -1/2 "
                               "to its first entry and 1/2 to its last",
                               info->other_name);
    }
    if (fault->kind == SBP_FAULT_VIEW) {
        const bool named = fault->amount == info->other_view;
        return sbp_sample_fail(s, (int)part, "this is %s%sH %s, and not %s itself",
                               named ? info->other_name : "",
                               named                            ? ", which comes from "
                               : fault->amount == SBP_VIEW_FORM ? "a term of "
                                                                : "",
                               info->name, sbp_sample_name(s, part));
    }
    if (fault->kind == SBP_FAULT_INVERSE || fault->kind == SBP_FAULT_TRANSPOSED) {
        return sbp_sample_fail(s, (int)part, "%s is %s", sbp_sample_name(s, part),
                               part == SBP_PART_H ? "the inverse of the norm" : "transposed");
    }
    if (info->shape != SBP_SHAPE_STENCIL && fault->row_end < WORD_MAX) {
        return !has_normal_rows(s, part) ||
               sbp_sample_fail(s, (int)part,
                               "%s is the %s normal derivative, where d/dx is expected; change "
                               "the sign of its %s row",
                               info->name, fault->row == 0 ? "outward" : "inward",
                               fault->row == 0 ? "left" : "right");
    }
    return blame_factor(s, fault, factor);
}

/* Fails if a fault of the whole of this matrix is all that breaks the identity. */
static bool check_demand(const sbp_sample *s, const sbp_operator *op, sbp_part part,
                         sbp_identity demand)
{
    if (!sbp_operator_states(op, demand.part) || sbp_identities_hold(op, &demand, 1)) {
        return true;
    }
    double work = SBP_WORK_OF_A_SEARCH;
    sbp_operator *padded = sbp_pad(op);
    sbp_linearization linear;
    sbp_candidates found = {0};
    if (sbp_linearize(&linear, padded, sbp_operator_separated_size(padded), &demand, 1, &work)) {
        fmpq_set(&linear.spacing, fmpq_is_zero(&s->spacing) ? sbp_one : &s->spacing);
        sbp_find_whole_candidates(&found, &linear, part);
    }
    bool fits = true;
    for (const sbp_candidate *c = found.list;
         fits && c < found.list + found.count && c->remaining == 0; c++) {
        sbp_factor factor = {{-1, 1}, 0}; /* that of a wrong sign, unless one is found */
        sbp_operator *corrected = sbp_fault_undo(&factor, &c->fault, &linear);
        fits = corrected == NULL || blame(s, &c->fault, &factor);
        sbp_operator_free(corrected);
        fmpq_clear(&factor.value);
    }
    sbp_linearization_clear(&linear);
    sbp_operator_free(padded);
    return fits;
}

static void count_misses(void *context, sbp_equation *equation)
{
    slong *misses = context;
    misses[equation->degree] += !sbp_equation_holds(equation);
}

/* A first derivative that sums by parts and maps constants to zero is exact on the lines of some
 * nodes. One row at each end may be of degree 0. */
static bool check_even_nodes(const sbp_sample *s, const sbp_operator *op)
{
    const sbp_part part = sbp_stated_part(op, SBP_PART_D1);
    if (sbp_sample_is_given(s, SBP_PART_NODES) || !sbp_operator_states(op, part)) {
        return true;
    }
    slong misses[2] = {0};
    sbp_cache cache;
    sbp_cache_init(&cache, op, op->size, NULL);
    cache.mirrored = false;
    const sbp_visitor visitor = {.cache = &cache, .visit = count_misses, .context = misses};
    sbp_visit_equations(&visitor,
                        &(const sbp_identity){.kind = SBP_EXACTNESS, .part = part, .degree = 1});
    const sbp_identity by_parts = {.kind = SBP_SYMMETRY, .part = part};
    /* An element that lacks its nodes may lack its R too. */
    const bool uneven =
        misses[0] == 0 && misses[1] > 2 &&
        (!s->has_interior || sbp_identity_fulfilment(&cache, &by_parts) != SBP_VIOLATED);
    sbp_cache_clear(&cache);
    return !uneven ||
           sbp_sample_fail(s, (int)(sbp_sample_is_given(s, part) ? part : sbp_parts[part].mirror),
                           "%s does not fit evenly spaced nodes; give its nodes with `x`",
                           sbp_parts[part].name);
}

/* Whatever its degree, a derivative is exact on its own power. The closure of D3 or D4 need not
 * be, so there the stencil decides. */
bool sbp_sample_check_derivatives(const sbp_sample *s, const sbp_operator *op, sbp_part first,
                                  sbp_part end)
{
    bool fits = true;
    for (sbp_part part = first; fits && part < end; part++) {
        const sbp_part_info *info = sbp_parts + part;
        const bool interior_only = info->shape == SBP_SHAPE_STENCIL && info->derivative > 2;
        /* The rows of Db are seen only through R. */
        const bool seen =
            sbp_sample_is_given(s, part) &&
            (info->shape != SBP_SHAPE_END_ROWS ||
             sbp_identities_hold(
                 op, &(const sbp_identity){.kind = SBP_EXACTNESS, .part = SBP_PART_R}, 1));
        if (seen && !info->annihilates && s->size > info->derivative &&
            (s->has_interior || !interior_only)) {
            fits = check_demand(
                s, op, part,
                (sbp_identity){SBP_EXACTNESS, part, info->derivative, false, interior_only});
        }
    }
    return fits;
}

static const sbp_identity length = {.kind = SBP_QUADRATURE, .part = SBP_PART_H};

/* The derivative that H goes with. */
static sbp_part user_of_norm(const sbp_operator *op)
{
    return sbp_stated_part(op, sbp_operator_has(op, SBP_PART_D1) ? SBP_PART_D1 : SBP_PART_D2);
}

/* A derivative that comes from Q or M has every fault of H too. The sum of H tells whose it is. */
static bool check_norm_of_view(const sbp_sample *s, const sbp_operator *op)
{
    const sbp_part user = user_of_norm(op);
    const sbp_identity exact = {SBP_EXACTNESS, user, sbp_parts[user].derivative, false, false};
    return op->stated_as[user] == SBP_VIEW_PLAIN || sbp_identities_hold(op, &length, 1) ||
           check_demand(s, op, SBP_PART_H, exact);
}

/* A norm makes a derivative sum by parts, and its weights sum to the length. */
static bool check_norm(const sbp_sample *s, const sbp_operator *op)
{
    const sbp_part user = user_of_norm(op);
    const bool symmetric = user != SBP_PART_D2 || sbp_operator_has_diagonal_norm(op);
    const sbp_identity by_parts = {.kind = symmetric ? SBP_SYMMETRY : SBP_COLUMN_SUMS,
                                   .part = user};
    return check_demand(s, op, SBP_PART_H, by_parts) && check_demand(s, op, SBP_PART_H, length);
}

bool sbp_sample_find_faults(const sbp_sample *s)
{
    slong *kept = NULL;
    sbp_operator *op = sbp_sample_shorten(&kept, s, sbp_gross_fault);
    /* Each step needs those before it to have found nothing. */
    const bool fits =
        op == NULL ||
        (check_norm_of_view(s, op) &&
         sbp_sample_check_derivatives(s, op, SBP_PART_D1, SBP_PART_DB) && check_even_nodes(s, op) &&
         sbp_sample_check_derivatives(s, op, SBP_PART_DB, SBP_PART_COUNT) && check_norm(s, op));
    sbp_operator_free(op);
    flint_free(kept);
    return fits;
}

/* Leaves `out` as it is if no matrix of the user's is at fault. */
static void put_rows_at_fault(sbp_buffer *out, const sbp_sample *s, const sbp_problem *problem,
                              const sbp_report *report, const slong *kept)
{
    sbp_diagnosis diagnosis;
    sbp_location whole = {0};
    sbp_diagnose(&diagnosis, problem->written, problem, sbp_report_breaks_an_identity(report));
    sbp_locate(&diagnosis.location, problem, report, diagnosis.corrected);
    for (sbp_place p = {0}; sbp_next_place(&p, &diagnosis.location);) {
        for (slong i = kept[p.first]; sbp_sample_is_given(s, p.part) && i <= kept[p.end - 1]; i++) {
            fmpq_one(sbp_row_slot(whole.rows[SBP_LEFT] + p.part, i));
        }
    }
    if (sbp_next_place(&(sbp_place){0}, &whole)) {
        sbp_buffer_clear(out);
        sbp_buffer_puts(out, "there is a fault in ");
        sbp_put_location(out, &whole, problem->written);
    }
    sbp_location_clear(&whole);
    sbp_diagnosis_clear(&diagnosis);
}

bool sbp_sample_refutes(const sbp_sample *s, sbp_operator *op)
{
    sbp_measure_degrees(op, s->request->degrees, s->has_interior);
    if (!sbp_stated_identities_hold(op, true)) {
        return true;
    }
    sbp_problem problem;
    sbp_problem_init(&problem, op, NULL, 1, NULL);
    problem.nodes = FLINT_MAX(problem.nodes, s->size);
    problem.and_larger = false;
    problem.verdict_only = true;
    sbp_report *report = sbp_check_problem(&problem);
    const bool refuted = report->verdict == SBP_VERDICT_REFUTED;
    sbp_report_free(report);
    sbp_problem_clear(&problem);
    return refuted;
}

void sbp_sample_locate_fault(sbp_buffer *why, const sbp_sample *s)
{
    slong *kept = NULL;
    sbp_operator *op = s->has_interior ? sbp_sample_shorten(&kept, s, sbp_zero) : NULL;
    sbp_problem problem = {0};
    if (op != NULL) {
        sbp_measure_degrees(op, s->request->degrees, s->has_interior);
    }
    if (op != NULL && sbp_problem_init(&problem, op, NULL, 1, NULL)) {
        problem.verdict_only = true;
        sbp_report *report = sbp_check_problem(&problem);
        if (report->verdict == SBP_VERDICT_REFUTED) {
            put_rows_at_fault(why, s, &problem, report, kept);
        }
        sbp_report_free(report);
    }
    sbp_problem_clear(&problem);
    sbp_operator_free(op);
    flint_free(kept);
}
