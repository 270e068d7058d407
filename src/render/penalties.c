#include "render/penalties.h"

#include "render/describe.h"
#include "render/text.h"
#include "support/limits.h"

#include <string.h>

bool sbp_any_row_has(const sbp_page *page, sbp_constant which)
{
    bool found = false;
    for (slong k = 0; k < page->count; k++) {
        found = found || sbp_penalties_constant(sbp_penalties_row(page, k)->penalties, which);
    }
    return found;
}

slong sbp_row_local_nodes(const sbp_penalties_result *row)
{
    const bool exists = sbp_penalties_constant(row->penalties, SBP_CONSTANT_THETA_M) != NULL;
    return exists ? row->penalties->local.nodes : 0;
}

static const sbp_face *face_of(const sbp_penalties_result *row, sbp_sat sat)
{
    return sbp_penalties_corner(row->penalties) != NULL ? row->penalties->faces + sat : NULL;
}

static penalty_value constant_or_dirichlet(const sbp_penalties_result *row, int index)
{
    return index == SBP_SHOWN_THETA - 1
               ? sbp_coefficient_value(face_of(row, SBP_SAT_BR2), SBP_TD)
               : sbp_constant_value(row->penalties,
                                    (sbp_constant)(index - (index >= SBP_SHOWN_THETA)));
}

penalty_value sbp_row_shown(const sbp_penalties_result *row, int index)
{
    const sbp_problem *problem = &row->base.problem;
    const sbp_real *q0 = row->penalties->paper.q0;
    const bool lopsided =
        !fmpq_equal(q0[SBP_LEFT].upper, q0[SBP_RIGHT].upper) &&
        (problem->nodal != NULL || problem->op->size > 0 || sbp_real_is_exact(q0));
    penalty_value value = constant_or_dirichlet(row, index);
    if ((index == SBP_CONSTANT_Q0_RIGHT && !lopsided) ||
        (index == SBP_CONSTANT_QC && problem->and_larger)) {
        value.real = NULL;
    }
    return value;
}

penalty_value sbp_row_double(const sbp_penalties_result *row, sbp_sat sat, sbp_coefficient which)
{
    const sbp_face *face = face_of(row, sat);
    return sbp_coefficient_value(
        face != NULL && sat == SBP_SAT_WEIGHTED ? &row->penalties->weighted_in_doubles : face,
        which);
}

void sbp_put_row_scope(sbp_buffer *out, const sbp_penalties_result *row, bool in_text)
{
    const sbp_problem *problem = &row->base.problem;
    const bool wide = sbp_operator_is_wide(problem->op) && sbp_has_diffusion(problem->op, NULL);
    sbp_buffer_printf(out, ": %s%s on ", problem->op->name, wide ? ", wide," : "");
    sbp_describe_scope(out, problem, false);
    /* A table that a CI job compares must not change with the last bit of a double. */
    if (problem->approximate || in_text) {
        sbp_describe_distance(out, &problem->distance, problem->approximate);
    }
    sbp_buffer_puts(out, "\n");
}

void sbp_put_user_constant(sbp_buffer *out, const sbp_user_constant *user_constant)
{
    const char *const words[] = {[SBP_VERDICT_CERTIFIED] = "is safe",
                                 [SBP_VERDICT_APPROXIMATE] =
                                     "is safe for the exact operator nearby",
                                 [SBP_VERDICT_REFUTED] = "is not safe: ",
                                 [SBP_VERDICT_UNDECIDED] = "is undecided: "};
    sbp_buffer_printf(out, "%s = %s %s", sbp_constant_name(user_constant->which),
                      user_constant->text, words[user_constant->verdict]);
    sbp_put_abridged(out, sbp_buffer_text(&user_constant->reason), "\n");
}

static const char cross_terms[] =
    "with cross terms, as on a curvilinear block, no penalty may be enough.";

/* NULL where there is nothing to warn of. Of rounded tables, only `check` can say that they fail.
 */
static const char *incompatibility(const sbp_penalties_result *row)
{
    const sbp_status status = row->curvilinear.compatible;
    if (status != SBP_STATUS_FAILED && status != SBP_STATUS_UNDECIDED) {
        return NULL;
    }
    return status == SBP_STATUS_FAILED && !row->base.problem.approximate ? "not compatible"
                                                                         : "not proved compatible";
}

void sbp_put_row_warnings(sbp_buffer *out, const sbp_penalties_result *row)
{
    sbp_buffer_puts(out, row->rule.tight ? sbp_tight_warning : "");
    if (incompatibility(row) != NULL) {
        sbp_buffer_printf(out, "%sThe operator is %s: %s", row->rule.tight ? " " : "",
                          incompatibility(row), cross_terms);
    }
}

static void put_incompatible_rows(sbp_buffer *out, const sbp_page *page)
{
    bool any = false;
    for (slong k = 0; k < page->count; k++) {
        const sbp_penalties_result *row = sbp_penalties_row(page, k);
        if (incompatibility(row) != NULL) {
            sbp_buffer_printf(out, "%s%s on ",
                              any ? ", " : "Warning: ", row->base.problem.op->name);
            sbp_describe_nodes(out, &row->base.problem);
            sbp_buffer_printf(out, " nodes is %s", incompatibility(row));
            any = true;
        }
    }
    if (any) {
        sbp_buffer_printf(out, ".\nThese values are safe in 1D, but %s\n", cross_terms);
    }
}

void sbp_put_penalty_notes(sbp_buffer *out, const sbp_page *page)
{
    const bool sats = sbp_any_row_has(page, SBP_CONSTANT_Q);
    const bool d4 = sbp_any_row_has(page, SBP_CONSTANT_BORROWING_D2);
    bool fixed = false;
    bool sharp = false;
    bool local = false;
    bool overlap = false;
    for (slong k = 0; k < page->count; k++) {
        const sbp_penalties_result *row = sbp_penalties_row(page, k);
        fixed = fixed || row->base.problem.op->size > 0;
        sharp = sharp || sbp_corner_values_exists(&row->penalties->sharp);
        local = local || sbp_row_local_nodes(row) > 0;
        overlap = overlap || row->base.problem.nodes < 2 * sbp_row_local_nodes(row);
    }
    if (sats) {
        sbp_put_rule_note(out, &sbp_penalties_row(page, 0)->rule, ", for equal elements");
    }
    sbp_buffer_printf(out, "Decimals are rounded to their safe side.%s\n",
                      sats ? " Borrowing scales as the spacing h, and q, T1 and TD as 1/h." : "");
    const struct {
        bool applies;
        const char *line;
    } notes[] = {
        {sharp, "The q of a wide stencil is the sharp one; its q0 and qc are Worku and Zingg's."},
        {d4, "borrowing_d2 scales as the spacing h, and borrowing_d3 as h^3. Each alone takes all "
             "of N."},
        {sbp_any_row_has(page, SBP_CONSTANT_GRAD_NORM2),
         "grad_norm2 scales as 1/h^2. Steps under these times h/c are stable for H u_tt = -c^2 "
         "gradᵀ Hs grad u."},
        {sbp_any_row_has(page, SBP_CONSTANT_PROLONG_NORM2),
         "prolong is a contraction if prolong_norm2 is at most 1."},
        {fixed,
         "For a fixed size, h is the element's width over that of the operator's own interval."},
        {local,
         "theta_M and theta_R hold at each end, where λ is 1 on its l nodes and 0 elsewhere."},
        {overlap,
         "On fewer than 2l nodes the ends share nodes: to borrow at both at once, halve them."}};
    for (slong k = 0; k < SBP_COUNT(notes); k++) {
        if (notes[k].applies) {
            sbp_buffer_printf(out, "%s\n", notes[k].line);
        }
    }
    put_incompatible_rows(out, page);
}

static void put_short_integer(sbp_buffer *out, const fmpz_t integer, size_t longest)
{
    enum { KEPT = 6, LAST_THREE = 1000 };
    /* Only the leading digits are converted, since there may be millions. */
    const size_t estimate = fmpz_sizeinbase(integer, 10);
    const size_t dropped = estimate > 2 * longest ? estimate - 2 * longest : 0;
    fmpz_t head;
    fmpz_init_set_ui(head, 10);
    fmpz_pow_ui(head, head, dropped);
    fmpz_tdiv_q(head, integer, head);
    char *text = fmpz_get_str(NULL, 10, head);
    const size_t length = strlen(text) + dropped;
    if (length <= longest) {
        sbp_buffer_puts(out, text);
    } else {
        sbp_buffer_printf(out, "%.*s…%03lu (%zu digits)", KEPT, text,
                          fmpz_tdiv_ui(integer, LAST_THREE), length - (*text == '-' ? 1 : 0));
    }
    flint_free(text);
    fmpz_clear(head);
}

/* The decimal, and then the fraction or what stands in its place. */
static void add_value(grid *g, slong digits, penalty_value value)
{
    enum { LONGEST = 24 };
    sbp_put_value(sbp_grid_cell(g), value, digits);
    sbp_buffer *cell = sbp_grid_cell(g);
    if (!sbp_real_is_exact(value.real)) {
        sbp_buffer_puts(cell, value.real->approximate ? "approximate" : "a proved bound");
        return;
    }
    put_short_integer(cell, fmpq_numref(value.real->lower), LONGEST);
    if (!fmpz_is_one(fmpq_denref(value.real->lower))) {
        sbp_buffer_puts(cell, "/");
        put_short_integer(cell, fmpq_denref(value.real->lower), LONGEST);
    }
}

static void put_values(sbp_buffer *out, const sbp_penalties_result *row)
{
    const sbp_corner_values *corner = sbp_penalties_corner(row->penalties);
    grid g = {.columns = 3};
    for (int index = 0; index < SBP_SHOWN_COUNT; index++) {
        const penalty_value value = sbp_row_shown(row, index);
        if (value.real == NULL) {
            continue;
        }
        sbp_buffer *name = sbp_grid_cell(&g);
        sbp_buffer_puts(name, value.name);
        if (index >= SBP_SHOWN_THETA && index < SBP_SHOWN_THETA + SBP_THETA_COUNT) {
            sbp_buffer_printf(name, ", l = %ld", sbp_row_local_nodes(row));
        }
        add_value(&g, row->digits, value);
    }
    for (int k = 0; corner != NULL && k < row->sat_count; k++) {
        sbp_buffer_printf(sbp_grid_cell(&g), "T1, %s", sbp_sat_title(row->sats[k]));
        add_value(&g, row->digits, sbp_coefficient_value(face_of(row, row->sats[k]), SBP_T1));
    }
    sbp_grid_finish(out, &g, GRID_TEXT);
    if (corner != NULL) {
        sbp_put_sat_table(out, GRID_TEXT, row->sats, row->sat_count, face_of(row, SBP_SAT_WEIGHTED),
                          &corner->properties);
    }
}

void sbp_render_penalties_text(const sbp_page *page)
{
    const sbp_penalties_result *row = sbp_penalties_row(page, 0);
    sbp_buffer *out = page->out;
    sbp_describe_operator(out, row->base.problem.op);
    if (sbp_row_has_values(row)) {
        put_values(out, row);
        sbp_put_penalty_notes(out, page);
    } else {
        sbp_buffer_puts(out, "  no penalties: ");
        sbp_put_abridged(out, sbp_penalties_reason(row->penalties), "\n");
    }
    for (slong k = 0; k < row->user_constant_count; k++) {
        sbp_buffer_puts(out, "The claim ");
        sbp_put_user_constant(out, row->user_constants + k);
    }
    sbp_put_verdict(out, row->base.setup, row->base.verdict, sbp_verdict_word(row->base.verdict));
    sbp_put_row_scope(out, row, true);
}

static void set_user_constants(json_t *object, const sbp_penalties_result *row)
{
    json_t *user_constants = json_array();
    slong least = WORD_MAX;
    for (const sbp_user_constant *user_constant = row->user_constants;
         user_constant < row->user_constants + row->user_constant_count; user_constant++) {
        json_t *item = json_pack(
            "{s:s, s:o, s:s, s:s*}", "name", sbp_constant_name(user_constant->which), "value",
            sbp_json_fraction(&user_constant->value), "verdict",
            sbp_verdict_name(user_constant->verdict), "reason", user_constant->reason.data);
        if (user_constant->verdict == SBP_VERDICT_REFUTED) {
            /* On a huge grid, the reason has the witness, with its zeros folded. */
            const bool huge = user_constant->nodes > SBP_MAX_STORED_NODES;
            least = FLINT_MIN(least, user_constant->nodes);
            json_object_set_new(item, "failing_nodes", json_integer(user_constant->nodes));
            json_object_set_new(
                item, "witness",
                huge ? json_null()
                     : sbp_json_vector(&user_constant->witness, user_constant->nodes));
        }
        json_array_append_new(user_constants, item);
    }
    json_object_set_new(object, "claims", user_constants);
    if (least < WORD_MAX) {
        json_object_set_new(object, "failing_nodes", json_integer(least));
    }
}

json_t *sbp_penalties_json(const sbp_result *base)
{
    const sbp_penalties_result *row = (const sbp_penalties_result *)base;
    const sbp_corner_values *corner = sbp_penalties_corner(row->penalties);
    json_t *object = sbp_describe_json(&base->problem, false);
    known_texts known = {0};
    json_object_set_new(object, "verdict", json_string(sbp_verdict_name(base->verdict)));
    if (row->user_constant_count > 0) {
        set_user_constants(object, row);
    }
    if (!sbp_row_has_values(row)) {
        json_object_set_new(object, "reason", json_string(sbp_penalties_reason(row->penalties)));
        return object;
    }
    sbp_json_set_rule(object, &row->rule);
    if (incompatibility(row) != NULL) {
        sbp_buffer warnings = {0};
        sbp_put_row_warnings(&warnings, row);
        json_object_set_new(object, "warning", sbp_json_take(&warnings));
    }
    json_object_set_new(object, "curvilinear", json_boolean(row->curvilinear.proved));
    for (int index = 0; index < SBP_SHOWN_COUNT; index++) {
        sbp_json_set_value(object, &known, constant_or_dirichlet(row, index));
    }
    json_t *leapfrog = json_object_get(object, sbp_constant_name(SBP_CONSTANT_LEAPFROG_STEP));
    if (leapfrog != NULL) {
        json_object_set_new(
            object, "time_step",
            json_pack("{s:O, s:O}", "leapfrog", leapfrog, "rk4",
                      json_object_get(object, sbp_constant_name(SBP_CONSTANT_RK4_STEP))));
    }
    if (sbp_row_local_nodes(row) > 0) {
        json_object_set_new(object, "theta_nodes", json_integer(sbp_row_local_nodes(row)));
        json_object_set_new(object, "theta_ends_overlap",
                            json_boolean(base->problem.nodes < 2 * sbp_row_local_nodes(row)));
    }
    if (corner != NULL) {
        json_t *sats = json_object();
        for (const sbp_sat *sat = row->sats; sat < row->sats + row->sat_count; sat++) {
            json_object_set_new(
                sats, sbp_sat_name(*sat),
                sbp_json_sat(&known, face_of(row, *sat), SBP_TD, *sat, corner->properties));
        }
        json_object_set_new(object, "sats", sats);
    }
    return object;
}
