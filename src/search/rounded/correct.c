#include "search/rounded/correct.h"

#include "search/rounded/weigh.h"

#include <string.h>

/* λ blocks have so many entries that H and the first derivatives go before them. */
typedef enum {
    STEP_R,
    STEP_END_ROWS,
    STEP_STENCILS,
    STEP_NORM,
    STEP_INTERIOR_BLOCK,
    STEP_CLOSURES,
    STEP_NEVER
} step;

typedef struct {
    sbp_operator *op;
    const sbp_goal *goal;
    bool norm_first;
    step current;
    sbp_numbering numbering;
    sbp_sparse *equations; /* in the changes of the entries */
    slong count, exact_count;
    bool violated;
} correction;

static step step_of(const correction *c, slong section)
{
    const sbp_part part = sbp_section_part(section);
    const bool early =
        c->norm_first && (part == SBP_PART_H || sbp_parts[part].degree_of == SBP_PART_D1);
    const step closure = early ? STEP_NORM : STEP_CLOSURES;
    const step interior =
        section == SBP_SECTION_LAMBDA_INTERIOR ? STEP_INTERIOR_BLOCK : STEP_STENCILS;
    const step by_shape[] = {[SBP_SHAPE_NODES] = STEP_NEVER,
                             [SBP_SHAPE_NORM] = closure,
                             [SBP_SHAPE_END_ROW] = part == SBP_PART_R ? STEP_R : STEP_END_ROWS,
                             [SBP_SHAPE_END_ROWS] = STEP_END_ROWS,
                             [SBP_SHAPE_STENCIL] =
                                 sbp_section_is_interior(section) ? interior : closure};
    return by_shape[sbp_parts[part].shape];
}

static step interior_step(const correction *c, sbp_part part)
{
    const bool blocks = part == SBP_PART_D2 && sbp_operator_has_blocks(c->op);
    return step_of(c, blocks ? SBP_SECTION_LAMBDA_INTERIOR : sbp_stencil_section(part));
}

/* An equation belongs to the last step that has an entry in it. */
static void collect_equation(void *context, sbp_equation *equation)
{
    correction *c = context;
    sbp_sparse linear = {0};
    step last = interior_step(c, equation->identity->part);
    for (slong k = 0; k < equation->gradient.count; k++) {
        const sbp_sparse_term *term = equation->gradient.terms + k;
        const sbp_position position = c->numbering.positions[term->index];
        const step own = step_of(c, position.section);
        const bool written = !fmpq_is_zero(sbp_value_at(c->op->sections, position));
        const bool uncertain = !fmpq_is_zero(sbp_value_at(c->op->rounding, position));
        last = own != STEP_NEVER && (written || uncertain) ? FLINT_MAX(last, own) : last;
        if (own == c->current && uncertain) {
            sbp_sparse_add(&linear, term->index, &term->value);
        }
    }
    if (last != c->current) {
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
    const sbp_band *form = sbp_cache_get(d->cache, condition->part, SBP_VIEW_FORM, condition->node);
    fmpq_t weight;
    fmpq_init(weight);
    for (slong j = u->start; j < sbp_row_end(u) && !fmpq_is_zero(factor); j++) {
        fmpq_mul(weight, factor, sbp_row_get(u, j));
        fmpq_addmul(&equation->residual, weight, sbp_band_get(form, row, j));
        sbp_differentiate(d, condition->part, SBP_VIEW_FORM, condition->node, row, j, weight);
    }
    if (condition->of_remainder && !fmpq_is_zero(factor)) {
        const sbp_matrices *m = &d->cache->m;
        sbp_row_dot(weight, m->D1.rows + condition->node, u);
        fmpq_mul(weight, weight, factor);
        fmpq_submul(&equation->residual, weight, sbp_band_get(&m->Q, condition->node, row));
    }
    fmpq_clear(weight);
}

static void visit_condition(const sbp_visitor *visitor, const sbp_form_condition *condition)
{
    const sbp_identity identity = {.kind = SBP_ROW_SUMS, .part = condition->part};
    sbp_equation equation = {.identity = &identity, .residual = {0, 1}};
    const sbp_differential d = {&equation.gradient, visitor->cache, visitor->numbering};
    const sbp_row *left = &condition->left;
    const sbp_row *right = &condition->right;
    fmpq_mul_si(&equation.residual, &condition->value, -2);
    for (slong i = 0; i < visitor->cache->m.size; i++) {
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

/* The unit of an unknown is the power of two at its rounding. */
static void get_unit(fmpq_t unit, const correction *c, slong entry)
{
    const fmpq two = {2, 1};
    mag_t size;
    mag_init(size);
    sbp_get_magnitude(size, sbp_value_at(c->op->rounding, c->numbering.positions[entry]));
    fmpq_pow_si(unit, &two, MAG_EXP(size));
    mag_clear(size);
}

static sbp_solution_status solve_least(fmpq *changes, const correction *c)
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
                get_unit(changes + term->index, c, term->index);
            }
            fmpq_mul(&term->value, &term->value, changes + term->index);
            term->index = unknown[term->index] - 1;
        }
        sbp_sparse_collect(equation);
    }
    fmpq *solution = _fmpq_vec_init(unknowns + 1);
    const sbp_solution_status status =
        sbp_solve_least(solution, unknowns, c->equations, c->exact_count, c->count, c->goal->local);
    for (slong k = 0; k < c->numbering.count; k++) {
        fmpq_mul(changes + k, changes + k, unknown[k] > 0 ? solution + unknown[k] - 1 : sbp_zero);
    }
    _fmpq_vec_clear(solution, unknowns + 1);
    flint_free(unknown);
    return status;
}

static bool changes_now(const correction *c, sbp_part part)
{
    return interior_step(c, part) == c->current ||
           step_of(c, sbp_closure_section(part)) == c->current;
}

static void visit_conditions(correction *c, const sbp_visitor *visitor, bool exact)
{
    for (slong k = 0; k < c->goal->conditions.count; k++) {
        const sbp_form_condition *condition = c->goal->conditions.list + k;
        if (condition->exact == exact && changes_now(c, condition->part)) {
            visit_condition(visitor, condition);
        }
    }
}

/* Symmetry comes first, as it ties the unknowns in pairs. The equations within one λ block come
 * before those that join the blocks, so that they are solved block by block. */
static void collect_equations(correction *c, sbp_cache *cache)
{
    const sbp_identity *identities = c->goal->identities;
    const slong count = c->goal->count;
    const sbp_visitor visitor = {cache, &c->numbering, true, collect_equation, c};
    const sbp_identity_kind order[] = {SBP_SYMMETRY, SBP_ROW_SUMS, SBP_COLUMN_SUMS, SBP_EXACTNESS,
                                       SBP_QUADRATURE};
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

static sbp_solution_status take_step(correction *c)
{
    sbp_cache cache;
    sbp_cache_init(&cache, c->op, sbp_operator_separated_size(c->op), NULL);
    sbp_numbering_init(&c->numbering, c->op);
    const slong entries = c->numbering.count;
    collect_equations(c, &cache);
    fmpq *changes = _fmpq_vec_init(entries + 1);
    const sbp_solution_status status = c->violated ? solve_least(changes, c) : SBP_SOLVED;
    for (slong k = 0; status == SBP_SOLVED && k < entries; k++) {
        fmpq *entry = sbp_slot_at(c->op, c->numbering.positions[k]);
        fmpq_add(entry, entry, changes + k);
    }
    while (c->count > 0) {
        sbp_sparse_clear(c->equations + --c->count);
    }
    flint_free(c->equations);
    _fmpq_vec_clear(changes, entries + 1);
    sbp_numbering_clear(&c->numbering);
    sbp_cache_clear(&cache);
    return status;
}

sbp_solution_status sbp_correct(sbp_operator *op, const sbp_goal *goal)
{
    const bool blocks = sbp_operator_has_blocks(op);
    const bool norm_first = blocks && sbp_operator_has(op, SBP_PART_D1);
    sbp_view stated_as[SBP_PART_COUNT];
    memcpy(stated_as, op->stated_as, sizeof stated_as);
    sbp_solution_status status = sbp_weigh_closures(op) ? SBP_SOLVED : SBP_INCONSISTENT;
    for (step current = STEP_R; current < STEP_NEVER && status == SBP_SOLVED; current++) {
        correction c = {.op = op, .goal = goal, .norm_first = norm_first, .current = current};
        if ((current != STEP_NORM || norm_first) && (current != STEP_INTERIOR_BLOCK || blocks)) {
            status = take_step(&c);
        }
    }
    return status == SBP_SOLVED && !sbp_unweigh_closures(op, stated_as) ? SBP_INCONSISTENT : status;
}
