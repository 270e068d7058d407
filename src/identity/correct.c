#include "identity/correct.h"

#include <math.h>

typedef enum { STEP_R, STEP_END_ROWS, STEP_STENCILS, STEP_NORM, STEP_CLOSURES, STEP_NEVER } step;

typedef struct {
    sbp_operator *op;
    sbp_correction_method method;
    step current;
    sbp_numbering numbering;
    mag_ptr uncertainties;
    sbp_sparse *equations; /* in the changes of the entries */
    slong count, exact_count;
    bool violated;
    const sbp_form_condition *conditions;
    slong condition_count;
} correction;

static void get_uncertainty(mag_t uncertainty, const sbp_operator *op, sbp_position position)
{
    mag_t other;
    mag_init(other);
    sbp_get_magnitude(uncertainty, sbp_value_at(op->sections, position));
    sbp_get_magnitude(other, op->tolerance);
    mag_mul(uncertainty, uncertainty, other);
    sbp_get_magnitude(other, sbp_value_at(op->rounding, position));
    mag_add(uncertainty, uncertainty, other);
    mag_clear(other);
}

bool sbp_entry_could_be(const fmpq_t value, const sbp_operator *op, sbp_position entry,
                        const sbp_operator *other_op, sbp_position other, slong spare_bits)
{
    fmpq_t gap;
    mag_t allowed;
    mag_t size;
    fmpq_init(gap);
    mag_init(allowed);
    mag_init(size);
    get_uncertainty(allowed, op, entry);
    get_uncertainty(size, other_op, other);
    mag_add(allowed, allowed, size);
    mag_mul_2exp_si(allowed, allowed, spare_bits);
    fmpq_sub(gap, sbp_value_at(op->sections, entry), value);
    sbp_get_magnitude(size, gap);
    const bool could = mag_cmp(size, allowed) <= 0;
    mag_clear(size);
    mag_clear(allowed);
    fmpq_clear(gap);
    return could;
}

static step step_of(const correction *c, slong section)
{
    const sbp_part part = sbp_section_part(section);
    const bool early = c->method == SBP_CORRECT_NORM_FIRST &&
                       (part == SBP_PART_H || sbp_parts[part].degree_of == SBP_PART_D1);
    const step closures = early ? STEP_NORM : STEP_CLOSURES;
    const step by_shape[] = {[SBP_SHAPE_NODES] = STEP_NEVER,
                             [SBP_SHAPE_NORM] = c->method == SBP_CORRECT_FEWEST ? STEP_R : closures,
                             [SBP_SHAPE_END_ROW] = part == SBP_PART_R ? STEP_R : STEP_END_ROWS,
                             [SBP_SHAPE_END_ROWS] = STEP_END_ROWS,
                             [SBP_SHAPE_STENCIL] =
                                 sbp_section_is_interior(section) ? STEP_STENCILS : closures};
    return by_shape[sbp_parts[part].shape];
}

/* Earlier steps have moved the residual, but not by this much. Where the rows sum to zero, column
 * sums move an eigenvalue only by their square. */
static bool is_far_off(sbp_equation *equation)
{
    enum { SPARE_BITS = 4 };
    mag_mul_2exp_si(equation->allowance, equation->allowance, SPARE_BITS);
    if (equation->identity->kind == SBP_COLUMN_SUMS) {
        mag_mul(equation->allowance, equation->allowance, equation->magnitude);
        mag_sqrt(equation->allowance, equation->allowance);
    }
    return !sbp_equation_holds(equation);
}

/* An equation belongs to the last step that has an entry in it. */
static void collect_equation(void *context, sbp_equation *equation)
{
    correction *c = context;
    sbp_sparse linear = {0};
    step last = step_of(c, sbp_stencil_section(equation->identity->part));
    for (slong k = 0; k < equation->gradient.count; k++) {
        const sbp_sparse_term *term = equation->gradient.terms + k;
        const sbp_position position = c->numbering.positions[term->index];
        const step own = step_of(c, position.section);
        const bool written = !fmpq_is_zero(sbp_value_at(c->op->sections, position));
        const bool uncertain = !mag_is_zero(c->uncertainties + term->index);
        last = own != STEP_NEVER && (written || uncertain) ? FLINT_MAX(last, own) : last;
        if (own == c->current && (uncertain || (written && c->method == SBP_CORRECT_FEWEST))) {
            sbp_sparse_add(&linear, term->index, &term->value);
        }
    }
    if (last != c->current || (c->method == SBP_CORRECT_FEWEST && is_far_off(equation))) {
        sbp_sparse_clear(&linear);
        return;
    }
    c->violated = c->violated || !fmpq_is_zero(&equation->residual);
    sbp_sparse_add(&linear, SBP_CONSTANT_TERM, &equation->residual);
    sbp_sparse_collect(&linear);
    c->equations = sbp_grow(c->equations, c->count, sizeof linear);
    c->equations[c->count++] = linear;
}

/* Adds factor · F(row, ·) u to the equation. */
static void add_product(sbp_equation *equation, const sbp_differential *d,
                        const sbp_form_condition *condition, slong row, const sbp_row *u,
                        const fmpq_t factor)
{
    const sbp_band *form = sbp_views_get(d->views, condition->part, SBP_VIEW_FORM, condition->node);
    fmpq_t weight;
    fmpq_init(weight);
    for (slong j = u->start; j < sbp_row_end(u) && !fmpq_is_zero(factor); j++) {
        fmpq_mul(weight, factor, sbp_row_get(u, j));
        fmpq_addmul(&equation->residual, weight, sbp_band_get(form, row, j));
        sbp_differentiate(d, condition->part, SBP_VIEW_FORM, condition->node, row, j, weight);
    }
    fmpq_clear(weight);
}

static void visit_condition(const sbp_visitor *visitor, const sbp_form_condition *condition)
{
    const sbp_identity identity = {.kind = SBP_ROW_SUMS, .part = condition->part};
    sbp_equation equation = {.identity = &identity, .residual = {0, 1}};
    const sbp_differential d = {&equation.gradient, visitor->views, visitor->numbering};
    const sbp_row *left = &condition->left;
    const sbp_row *right = &condition->right;
    fmpq_mul_si(&equation.residual, &condition->value, -2);
    for (slong i = 0; i < visitor->views->m.size; i++) {
        if (left->length > 0) {
            add_product(&equation, &d, condition, i, right, sbp_row_get(left, i));
            add_product(&equation, &d, condition, i, left, sbp_row_get(right, i));
        } else {
            add_product(&equation, &d, condition, i, right, sbp_one);
            sbp_deliver_equation(visitor, &equation);
        }
    }
    sbp_deliver_equation(visitor, &equation);
    fmpq_clear(&equation.residual);
    mag_clear(equation.magnitude);
    mag_clear(equation.allowance);
}

static bool is_unweighted_closure(const correction *c, slong section)
{
    const sbp_part part = sbp_section_part(section);
    const step own = step_of(c, section);
    return (own == STEP_NORM || own == STEP_CLOSURES) && part != SBP_PART_H &&
           c->op->views[part] == SBP_VIEW_PLAIN;
}

/* The unit of an unknown is the power of two at its uncertainty, over the weight of its row. So the
 * unknowns are those of H X, and the digits of H stay out of the system. */
static void get_unit(fmpq_t unit, const correction *c, slong entry, const sbp_band *H)
{
    const fmpq two = {2, 1};
    const sbp_position position = c->numbering.positions[entry];
    const fmpq *weight = is_unweighted_closure(c, position.section)
                             ? sbp_band_get(H, position.row, position.row)
                             : sbp_one;
    fmpq_pow_si(unit, &two, MAG_EXP(c->uncertainties + entry));
    if (!fmpq_is_zero(weight)) {
        int exponent = 0;
        frexp(sbp_to_double(weight), &exponent);
        fmpq_pow_si(unit, &two, MAG_EXP(c->uncertainties + entry) + exponent);
        fmpq_div(unit, unit, weight);
    }
}

static sbp_solution_status solve_least(fmpq *changes, const correction *c, const sbp_band *H)
{
    slong *unknown = sbp_allocate(c->numbering.count, sizeof *unknown); /* counted from 1 */
    slong unknowns = 0;
    for (sbp_sparse *equation = c->equations; equation < c->equations + c->count; equation++) {
        for (slong k = 0; k < equation->count; k++) {
            sbp_sparse_term *term = equation->terms + k;
            if (term->index == SBP_CONSTANT_TERM) {
                continue;
            }
            if (unknown[term->index] == 0) {
                unknown[term->index] = ++unknowns;
                get_unit(changes + term->index, c, term->index, H);
            }
            fmpq_mul(&term->value, &term->value, changes + term->index);
            term->index = unknown[term->index] - 1;
        }
        sbp_sparse_collect(equation);
    }
    fmpq *solution = _fmpq_vec_init(unknowns + 1);
    const sbp_solution_status status =
        sbp_solve_least(solution, unknowns, c->equations, c->exact_count, c->count);
    for (slong k = 0; k < c->numbering.count; k++) {
        fmpq_mul(changes + k, changes + k, unknown[k] > 0 ? solution + unknown[k] - 1 : sbp_zero);
    }
    _fmpq_vec_clear(solution, unknowns + 1);
    flint_free(unknown);
    return status;
}

/* The equations are linear in H X, which is to change by H dX + dH X. So once H has changed, X
 * changes by (H + dH)⁻¹ H dX. */
static void apply(const correction *c, const fmpq *changes, const sbp_matrices *before)
{
    sbp_band transfer = {0};
    fmpq_t change;
    fmpq_init(change);
    for (slong k = 0; k < c->numbering.count; k++) {
        const sbp_position position = c->numbering.positions[k];
        if (fmpq_is_zero(changes + k)) {
            continue;
        }
        if (!is_unweighted_closure(c, position.section)) {
            fmpq_add(sbp_slot_at(c->op, position), sbp_slot_at(c->op, position), changes + k);
            continue;
        }
        if (transfer.size == 0) {
            sbp_matrices after;
            sbp_matrices_init(&after, c->op, before->size);
            sbp_band_mul(&transfer, &after.H_inverse, &before->H);
            sbp_matrices_clear(&after);
        }
        for (slong i = 0; i < c->op->sections[position.section].count; i++) {
            fmpq_mul(change, sbp_band_get(&transfer, i, position.row), changes + k);
            if (!fmpq_is_zero(change)) {
                fmpq *entry =
                    sbp_slot_at(c->op, (sbp_position){position.section, i, position.column});
                fmpq_add(entry, entry, change);
            }
        }
    }
    fmpq_clear(change);
    sbp_band_clear(&transfer);
}

static bool changes_now(const correction *c, sbp_part part)
{
    return step_of(c, sbp_stencil_section(part)) == c->current ||
           step_of(c, sbp_closure_section(part)) == c->current;
}

static void visit_conditions(correction *c, const sbp_visitor *visitor, bool exact)
{
    for (slong k = 0; k < c->condition_count; k++) {
        const sbp_form_condition *condition = c->conditions + k;
        if ((condition->left.length == 0) == exact && changes_now(c, condition->part)) {
            visit_condition(visitor, condition);
        }
    }
}

/* Symmetry comes first, as it ties the unknowns in pairs. The equations within one λ block come
 * before those that join the blocks, so that they are solved block by block. */
static void collect_equations(correction *c, sbp_views *views, const sbp_identity *identities,
                              slong count)
{
    const sbp_visitor visitor = {views, &c->numbering, true, collect_equation, c};
    const sbp_identity_kind order[] = {SBP_SYMMETRY, SBP_ROW_SUMS, SBP_COLUMN_SUMS, SBP_EXACTNESS};
    for (slong pass = 0; pass < SBP_COUNT(order); pass++) {
        if (order[pass] == SBP_EXACTNESS) {
            visit_conditions(c, &visitor, true);
        }
        for (const sbp_identity *identity = identities; identity < identities + count; identity++) {
            if (identity->kind == order[pass] && changes_now(c, identity->part)) {
                sbp_visit_equations(&visitor, identity);
            }
        }
    }
    c->exact_count = c->count;
    visit_conditions(c, &visitor, false);
}

static sbp_solution_status take_step(correction *c, const sbp_identity *identities, slong count)
{
    sbp_views views;
    sbp_views_init(&views, c->op, sbp_operator_separated_size(c->op), NULL);
    sbp_numbering_init(&c->numbering, c->op);
    const slong entries = c->numbering.count;
    c->uncertainties = _mag_vec_init(entries + 1);
    for (slong k = 0; k < entries; k++) {
        get_uncertainty(c->uncertainties + k, c->op, c->numbering.positions[k]);
    }
    collect_equations(c, &views, identities, count);
    fmpq *changes = _fmpq_vec_init(entries + 1);
    sbp_solution_status status = SBP_SOLVED;
    if (c->violated && c->method != SBP_CORRECT_FEWEST) {
        status = solve_least(changes, c, &views.m.H);
    } else if (c->violated) {
        sbp_sparse_solve(changes, c->equations, c->count, c->uncertainties, entries);
    }
    if (status == SBP_SOLVED) {
        apply(c, changes, &views.m);
    }
    while (c->count > 0) {
        sbp_sparse_clear(c->equations + --c->count);
    }
    flint_free(c->equations);
    _fmpq_vec_clear(changes, entries + 1);
    _mag_vec_clear(c->uncertainties, entries + 1);
    sbp_numbering_clear(&c->numbering);
    sbp_views_clear(&views);
    return status;
}

sbp_solution_status sbp_correct(sbp_operator *op, const sbp_identity *identities, slong count,
                                sbp_correction_method method, const sbp_form_condition *conditions,
                                slong condition_count)
{
    sbp_solution_status status = SBP_SOLVED;
    for (step current = STEP_R; current < STEP_NEVER && status == SBP_SOLVED; current++) {
        correction c = {op, method, current, .conditions = conditions,
                        .condition_count = condition_count};
        if (current != STEP_NORM || method == SBP_CORRECT_NORM_FIRST) {
            status = take_step(&c, identities, count);
        }
    }
    return status;
}
