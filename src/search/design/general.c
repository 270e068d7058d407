/* With Q and M stated, every equation is linear, and its gradient at zero is its coefficients. */
#include "search/design/general.h"

#include "identity/equations.h"

#include <ctype.h>

typedef struct {
    sbp_operator *op;
    sbp_numbering numbering;
    /* Elimination solves for the first unknowns, so the last ones become the parameters. */
    slong *unknown_of_entry; /* -1 for an entry that is given */
    slong unknowns;
    sbp_sparse *equations;
    slong count;
} linear_system;

/* First what symmetry gives, then the upper triangles, and last the weights. */
static void order_unknowns(linear_system *s)
{
    enum { BELOW_DIAGONAL, OTHER_ENTRIES, WEIGHTS };
    s->unknown_of_entry = sbp_allocate(s->numbering.count, sizeof *s->unknown_of_entry);
    for (int pass = BELOW_DIAGONAL; pass <= WEIGHTS; pass++) {
        for (slong k = 0; k < s->numbering.count; k++) {
            const sbp_position at = s->numbering.positions[k];
            const int own = sbp_section_part(at.section) == SBP_PART_H ? WEIGHTS
                            : at.column < at.row                       ? BELOW_DIAGONAL
                                                                       : OTHER_ENTRIES;
            if (own == pass) {
                s->unknown_of_entry[k] = sbp_ansatz_seeks(at.section, at.row) ? s->unknowns++ : -1;
            }
        }
    }
}

static void take_equation(void *context, sbp_equation *equation)
{
    linear_system *s = context;
    sbp_sparse terms = {0};
    sbp_sparse_add(&terms, SBP_CONSTANT_TERM, &equation->residual);
    for (slong k = 0; k < equation->gradient.count; k++) {
        const sbp_sparse_term *term = equation->gradient.terms + k;
        if (s->unknown_of_entry[term->index] >= 0) {
            sbp_sparse_add(&terms, s->unknown_of_entry[term->index], &term->value);
        }
    }
    sbp_sparse_collect(&terms);
    s->equations = sbp_reallocate(s->equations, s->count + 1, sizeof *s->equations);
    s->equations[s->count++] = terms;
}

/* Elimination fills in least if it takes symmetry first, and then the rows from the last one. */
static void gather_equations(linear_system *s, slong size)
{
    sbp_identity identities[SBP_MAX_IDENTITIES];
    const slong count = sbp_list_identities(identities, s->op, false);
    sbp_cache cache;
    sbp_cache_init(&cache, s->op, size, NULL);
    const sbp_visitor visitor = {&cache, &s->numbering, true, take_equation, s};
    for (int exactness = 1; exactness >= 0; exactness--) {
        for (slong k = 0; k < count; k++) {
            if ((identities[k].kind == SBP_EXACTNESS) == exactness) {
                sbp_visit_equations(&visitor, identities + k);
            }
        }
    }
    for (slong first = 0, last = s->count - 1; first < last; first++, last--) {
        const sbp_sparse kept = s->equations[first];
        s->equations[first] = s->equations[last];
        s->equations[last] = kept;
    }
    sbp_cache_clear(&cache);
}

static bool eliminate(linear_system *s)
{
    /* So steep a preference outweighs any coefficient. */
    enum { BITS_BETWEEN_UNKNOWNS = 1 << 24 };
    fmpq *solution = _fmpq_vec_init(s->unknowns);
    mag_ptr preference = _mag_vec_init(s->unknowns);
    for (slong k = 0; k < s->unknowns; k++) {
        mag_set_ui_2exp_si(preference + k, 1, -k * BITS_BETWEEN_UNKNOWNS);
    }
    const bool solved = sbp_sparse_solve(solution, s->equations, s->count, preference, s->unknowns);
    _mag_vec_clear(preference, s->unknowns);
    _fmpq_vec_clear(solution, s->unknowns);
    return solved;
}

/* The unknown for which an eliminated equation is solved, or -1. */
static slong pivot_of(const sbp_sparse *equation)
{
    const slong first = equation->count > 0 && equation->terms->index == SBP_CONSTANT_TERM;
    return first < equation->count ? equation->terms[first].index : -1;
}

static void add_parameter(sbp_operator *op, sbp_position at)
{
    sbp_buffer name = {0};
    sbp_put_section_name(&name, op, at.section);
    name.data[0] = (char)tolower(name.data[0]);
    if (sbp_parts[sbp_section_part(at.section)].shape == SBP_SHAPE_STENCIL) {
        sbp_buffer_printf(&name, "%ld_", at.row + 1);
    }
    sbp_buffer_printf(&name, "%ld", at.column + 1);
    sbp_parameters_add(&op->parameters, name.data, name.length, sbp_zero);
    sbp_buffer_clear(&name);
}

/* Each unknown as a row: its constant, and then its slope in each parameter. */
static void express_unknowns(sbp_row *expressions, slong *freedom, const linear_system *s)
{
    bool *solved = sbp_allocate(s->unknowns, sizeof *solved);
    for (slong e = 0; e < s->count; e++) {
        if (pivot_of(s->equations + e) >= 0) {
            solved[pivot_of(s->equations + e)] = true;
        }
    }
    for (slong k = 0; k < s->numbering.count; k++) {
        const slong unknown = s->unknown_of_entry[k];
        if (unknown >= 0 && !solved[unknown]) {
            add_parameter(s->op, s->numbering.positions[k]);
            freedom[sbp_section_part(s->numbering.positions[k].section)]++;
            fmpq_one(sbp_row_slot(expressions + unknown, s->op->parameters.count));
        }
    }
    fmpq one = {1, 1};
    const sbp_row constant = {0, 1, &one};
    for (slong e = s->count - 1; e >= 0; e--) {
        const slong pivot = pivot_of(s->equations + e);
        for (slong k = 0; pivot >= 0 && k < s->equations[e].count; k++) {
            const sbp_sparse_term *term = s->equations[e].terms + k;
            if (term->index != pivot) {
                sbp_row_addmul(expressions + pivot,
                               term->index >= 0 ? expressions + term->index : &constant,
                               &term->value, 0);
            }
        }
    }
    flint_free(solved);
}

static void fill_tables(slong *freedom, const linear_system *s)
{
    sbp_row *expressions = sbp_allocate(s->unknowns, sizeof *expressions);
    express_unknowns(expressions, freedom, s);
    for (slong k = 0; k < s->numbering.count; k++) {
        if (s->unknown_of_entry[k] < 0) {
            continue;
        }
        const sbp_position at = s->numbering.positions[k];
        sbp_row *expression = expressions + s->unknown_of_entry[k];
        fmpq_set(sbp_slot_at(s->op, at), sbp_row_get(expression, 0));
        for (slong j = FLINT_MAX(1, expression->start); j < sbp_row_end(expression); j++) {
            const sbp_term term = {at.section, at.row, at.column, j - 1,
                                   *sbp_row_get(expression, j)};
            sbp_parameters_add_term(&s->op->parameters, &term);
        }
        sbp_row_clear(expression);
    }
    sbp_parameters_collect(&s->op->parameters);
    flint_free(expressions);
}

sbp_operator *sbp_general_operator(slong freedom[SBP_PART_COUNT], const sbp_ansatz *ansatz,
                                   const sbp_setup *setup)
{
    linear_system s = {.op = sbp_ansatz_operator(ansatz)};
    const slong extent = FLINT_MAX(ansatz->closure + ansatz->degree, ansatz->db_width);
    sbp_numbering_init(&s.numbering, s.op);
    order_unknowns(&s);
    sbp_report_progress(setup, "stating the identities", 0, 0);
    gather_equations(&s, 2 * (FLINT_MAX(extent, ansatz->nodes.length) + ansatz->degree) + 1);
    sbp_report_progress(setup, "solving the identities", 0, 0);
    const bool solved = eliminate(&s);
    if (solved) {
        fill_tables(freedom, &s);
    }
    for (slong e = 0; e < s.count; e++) {
        sbp_sparse_clear(s.equations + e);
    }
    flint_free(s.equations);
    flint_free(s.unknown_of_entry);
    sbp_numbering_clear(&s.numbering);
    if (!solved) {
        sbp_operator_free(s.op);
    }
    return solved ? s.op : NULL;
}
