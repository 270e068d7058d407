#include "judge/box.h"

#include "exact/decimal.h"
#include "family/singular.h"
#include "problem/values.h"

/* docs/reference/limits.md lists the first. The others bound the work on the nullspace. */
enum { MOST_POINTS = 1024, MOST_ALIGNMENTS = 20000, ALIGNMENTS_PER_ROOT = 8, DEEPEST = 200 };

void sbp_put_values(sbp_buffer *out, const sbp_operator *op, const sbp_box *box, const fmpq *values)
{
    const char *joint = "";
    for (slong k = 0; k < box->count; k++) {
        if (sbp_box_varies(box, k)) {
            sbp_buffer_printf(out, "%s%s = ", joint, op->parameters.names[k]);
            sbp_put_exact(out, values + k);
            joint = ", ";
        }
    }
}

/* Point number `index` of a grid with so many intervals along each edge. An edge with none has its
 * middle. */
static void get_point(fmpq *values, const sbp_box *box, const slong *intervals, slong index)
{
    for (slong k = 0; k < box->count; k++) {
        const fmpq count = {intervals[k] > 0 ? intervals[k] : 2, 1};
        fmpq_sub(values + k, box->high + k, box->low + k);
        fmpq_mul_si(values + k, values + k, intervals[k] > 0 ? index % (intervals[k] + 1) : 1);
        fmpq_div(values + k, values + k, &count);
        fmpq_add(values + k, values + k, box->low + k);
        index /= intervals[k] + 1;
    }
}

/* It stops counting past the limit. */
static slong count_points(const sbp_box *box, const slong *intervals)
{
    slong count = 1;
    for (slong k = 0; k < box->count && count <= MOST_POINTS; k++) {
        count *= intervals[k] + 1;
    }
    return count;
}

/* Starts the detail of what does not hold with the member's values. */
static void name_member(sbp_report *member, const sbp_operator *op, const sbp_box *box,
                        const fmpq *values)
{
    for (sbp_finding *f = member->findings; f < member->findings + SBP_CHECK_COUNT; f++) {
        if (f->status == SBP_STATUS_FAILED || f->status == SBP_STATUS_UNDECIDED) {
            sbp_buffer detail = {0};
            sbp_buffer_puts(&detail, "at ");
            sbp_put_values(&detail, op, box, values);
            sbp_buffer_printf(&detail, ": %s", sbp_finding_detail(f));
            sbp_buffer_clear(&f->detail);
            f->detail = detail;
        }
    }
}

/* Keeps the weaker of each two findings, and frees the member's report. */
static sbp_report *join(sbp_report *total, sbp_report *member)
{
    for (int id = 0; id < SBP_CHECK_COUNT; id++) {
        sbp_finding *kept = total->findings + id;
        sbp_finding *next = member->findings + id;
        if (sbp_status_is_worse(next->status, kept->status) ||
            (next->status == kept->status && next->degree < kept->degree)) {
            sbp_finding_swap(kept, next);
        }
    }
    total->energy_is_definite = total->energy_is_definite && member->energy_is_definite;
    sbp_report_free(member);
    return total;
}

static void leave_open(sbp_finding *finding, slong nodes, const char *why)
{
    if (sbp_finding_holds(finding)) {
        sbp_finding_set(finding, SBP_STATUS_UNDECIDED, "it holds at the values tried, but %s", why);
        finding->nodes = nodes;
    }
}

static void extend_to_box(sbp_report *report, const sbp_dependence *d, const sbp_problem *scope)
{
    for (sbp_check_id id = 0; id < SBP_CHECK_COUNT; id++) {
        sbp_finding *finding = report->findings + id;
        if (finding->status == SBP_STATUS_APPROXIMATE) {
            leave_open(finding, scope->nodes, "only an exact table is proved between them");
        } else if (!sbp_follows_from_grid(d, scope, report, id)) {
            leave_open(finding, scope->nodes, "convexity does not carry it between them");
        }
    }
    const bool open = sbp_find_required(report->findings, SBP_STATUS_UNDECIDED) != NULL;
    report->open_nodes = open ? scope->nodes : 0;
    report->verdict = open ? SBP_VERDICT_UNDECIDED : SBP_VERDICT_CERTIFIED;
}

sbp_report *sbp_check_grid(fmpq *witness, sbp_dependence *d, const sbp_members *members,
                           const sbp_box *box, sbp_error **error)
{
    slong *intervals = sbp_allocate(box->count, sizeof *intervals);
    *d = (sbp_dependence){0};
    for (slong k = 0; k < box->count; k++) {
        if (sbp_box_varies(box, k)) {
            sbp_dependence own = {0};
            sbp_dependence_add(&own, members->op, k);
            sbp_dependence_add(d, members->op, k);
            intervals[k] = own.identities;
        }
    }
    const slong count = count_points(box, intervals);
    if (count > MOST_POINTS) {
        flint_free(intervals);
        sbp_error_set_code(error, SBP_ERROR_LIMIT,
                           "`set`: this box takes more than the limit of %d members to check; let "
                           "fewer parameters vary",
                           MOST_POINTS);
        return NULL;
    }
    sbp_report *total = NULL;
    for (slong index = 0; index < count; index++) {
        sbp_report_progress(members->listener, "checking members", index, count);
        get_point(witness, box, intervals, index);
        sbp_report *member = sbp_members_check(members, witness, error);
        if (member == NULL || member->verdict == SBP_VERDICT_REFUTED) {
            sbp_report_free(total);
            flint_free(intervals);
            return member;
        }
        name_member(member, members->op, box, witness);
        total = total != NULL ? join(total, member) : member;
    }
    extend_to_box(total, d, &members->scope);
    flint_free(intervals);
    return total;
}

/* The proof for one first derivative on some of the sizes. */
typedef struct {
    const sbp_members *members;
    const sbp_derivative *derivative;
    sbp_context sizes;
    slong *intervals; /* 1 for the parameters that vary and move it, else 0 */
    slong work;
    slong open_nodes;
    /* A root on the line from the centre of a box to its vertex, if `singular_nodes` is not 0. */
    fmpq *centre, *vertex;
    sbp_root root;
    slong singular_nodes;
} subdivision;

static void seek_root(subdivision *s, slong nodes)
{
    if (nodes <= SBP_LARGEST_FOR_ROOTS) {
        sbp_line line;
        sbp_line_init(&line, s->derivative, s->centre, s->vertex, nodes);
        const bool found =
            sbp_first_singular(&s->root, &line) && fmpq_cmp(s->root.value.upper, sbp_one) <= 0;
        s->singular_nodes = found ? nodes : 0;
        sbp_line_clear(&line);
    }
    s->work += ALIGNMENTS_PER_ROOT;
}

/* Returns 0 if each vertex is aligned with the centre, and else the size on which one is not. */
static slong test_corners(subdivision *s, const sbp_box *box)
{
    const slong size = s->sizes.cache.m.size;
    slong *none = sbp_allocate(box->count, sizeof *none);
    sbp_band centre = {0};
    sbp_band vertex = {0};
    get_point(s->centre, box, none, 0);
    sbp_derivative_get(&centre, s->derivative, s->centre, size);
    slong failing = 0;
    for (slong index = count_points(box, s->intervals) - 1; failing == 0 && index >= 0; index--) {
        sbp_report_progress(s->members->listener, "subdividing for the nullspace", s->work++, 0);
        get_point(s->vertex, box, s->intervals, index);
        sbp_derivative_get(&vertex, s->derivative, s->vertex, size);
        failing = sbp_test_alignment(&s->sizes, &centre, &vertex);
    }
    sbp_band_clear(&vertex);
    sbp_band_clear(&centre);
    flint_free(none);
    return failing;
}

/* The edge along which an entry changes most. */
static slong longest_edge(const subdivision *s, const sbp_box *box)
{
    const sbp_parameters *p = &s->members->op->parameters;
    slong longest = 0;
    fmpq_t change;
    fmpq_t most;
    fmpq_init(change);
    fmpq_init(most);
    for (const sbp_term *term = p->terms; term < p->terms + p->term_count; term++) {
        fmpq_sub(change, box->high + term->parameter, box->low + term->parameter);
        fmpq_mul(change, change, &term->slope);
        fmpq_abs(change, change);
        if (s->intervals[term->parameter] > 0 && fmpq_cmp(change, most) > 0) {
            fmpq_swap(most, change);
            longest = term->parameter;
        }
    }
    fmpq_clear(most);
    fmpq_clear(change);
    return longest;
}

/* It halves the box in place, and restores it. NOLINTNEXTLINE(misc-no-recursion) */
static bool subdivide(subdivision *s, const sbp_box *box, slong depth)
{
    const slong failing = test_corners(s, box);
    if (failing == 0) {
        return true;
    }
    s->open_nodes = failing;
    seek_root(s, failing);
    bool proved = s->singular_nodes == 0 && s->work < MOST_ALIGNMENTS && depth < DEEPEST;
    const slong k = longest_edge(s, box);
    fmpq_t middle;
    fmpq_init(middle);
    fmpq_set(middle, s->centre + k);
    for (int half = 0; proved && half < 2; half++) {
        fmpq *end = (half == 0 ? box->high : box->low) + k;
        fmpq_swap(end, middle);
        proved = subdivide(s, box, depth + 1);
        fmpq_swap(end, middle);
    }
    fmpq_clear(middle);
    return proved;
}

static void describe_root(sbp_finding *finding, const subdivision *s, const sbp_box *box)
{
    char *polynomial = fmpz_poly_get_str_pretty(s->root.polynomial, "s");
    sbp_finding_set(finding, SBP_STATUS_FAILED, "%s has a second null vector at the share s = ",
                    sbp_parts[s->derivative->part].name);
    finding->nodes = s->singular_nodes;
    sbp_put_brief(&finding->detail, s->root.value.lower);
    sbp_buffer_puts(&finding->detail, " of the way from ");
    sbp_put_values(&finding->detail, s->members->op, box, s->centre);
    sbp_buffer_puts(&finding->detail, " to ");
    sbp_put_values(&finding->detail, s->members->op, box, s->vertex);
    sbp_buffer_printf(&finding->detail, ", where s is a root of %s", polynomial);
    flint_free(polynomial);
}

/* The member at a rational root has its own witness. One at another root has only its polynomial.
 */
static sbp_report *refute_at_root(fmpq *witness, const subdivision *s, const sbp_box *box)
{
    enum { DIGITS = 17 };
    const bool rational = fmpz_poly_degree(s->root.polynomial) == 1;
    for (slong k = 0; k < box->count; k++) {
        fmpq_sub(witness + k, s->vertex + k, s->centre + k);
        fmpq_mul(witness + k, witness + k, s->root.value.lower);
        fmpq_add(witness + k, witness + k, s->centre + k);
        if (!rational && s->intervals[k] > 0) {
            sbp_round_decimal(witness + k, witness + k, DIGITS, SBP_ROUND_NEAREST);
        }
    }
    sbp_report *report = sbp_members_check(s->members, witness, NULL);
    if (report != NULL && !rational) {
        describe_root(report->findings + s->derivative->check, s, box);
        report->verdict = SBP_VERDICT_REFUTED;
        report->failing_nodes = s->singular_nodes;
        report->fails_nearby = true;
        /* No smaller size was tried at that root. */
        report->open_nodes = s->members->scope.nodes;
    }
    return report;
}

static bool keeps_nullspace(subdivision *s, const sbp_box *box)
{
    const sbp_operator *op = s->members->op;
    for (slong k = 0; k < box->count; k++) {
        sbp_dependence own = {0};
        sbp_dependence_add(&own, op, k);
        s->intervals[k] = sbp_box_varies(box, k) ? own.tables[sbp_stated_part(op, SBP_PART_D1)] : 0;
    }
    bool proved = true;
    while (sbp_members_next_sizes(&s->sizes, s->members)) {
        proved = proved && subdivide(s, box, 0);
    }
    return proved;
}

sbp_report *sbp_check_box(fmpq *witness, const sbp_members *members, const sbp_box *box,
                          sbp_error **error)
{
    sbp_dependence d;
    sbp_report *report = sbp_check_grid(witness, &d, members, box, error);
    if (report == NULL || report->verdict == SBP_VERDICT_REFUTED ||
        !sbp_finding_holds(report->findings + SBP_CHECK_D1_NULLSPACE)) {
        return report;
    }
    subdivision s = {.members = members,
                     .intervals = sbp_allocate(box->count, sizeof(slong)),
                     .centre = sbp_copy_values(members->op),
                     .vertex = sbp_copy_values(members->op)};
    sbp_derivative derivatives[SBP_MAX_FIRST_DERIVATIVES];
    const slong count = sbp_moving_derivatives(derivatives, members->op, &d, report);
    sbp_root_init(&s.root);
    bool proved = true;
    for (slong k = 0; proved && k < count; k++) {
        s.derivative = derivatives + k;
        proved = keeps_nullspace(&s, box);
    }
    sbp_report *member = s.singular_nodes > 0 ? refute_at_root(witness, &s, box) : NULL;
    const bool refuted = member != NULL && member->verdict == SBP_VERDICT_REFUTED;
    if (!proved) {
        leave_open(report->findings + SBP_CHECK_D1_NULLSPACE, s.open_nodes,
                   "subdividing the box did not prove it between them");
        extend_to_box(report, &d, &members->scope);
    }
    sbp_report_free(refuted ? report : member);
    sbp_root_clear(&s.root);
    _fmpq_vec_clear(s.vertex, box->count + 1);
    _fmpq_vec_clear(s.centre, box->count + 1);
    flint_free(s.intervals);
    return refuted ? member : report;
}
