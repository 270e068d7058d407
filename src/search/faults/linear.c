#include "search/faults/linear.h"

#include "rounding/rounding.h"

typedef struct {
    sbp_linearization *linear;
    sbp_identity identity;
} collector;

static void collect(void *context, sbp_equation *equation)
{
    enum { COST_OF_A_TERM = 400 };
    collector *c = context;
    sbp_linearization *linear = c->linear;
    const slong index = linear->count++;
    linear->equations = sbp_grow(linear->equations, index, sizeof *linear->equations);
    sbp_linear_row *row = linear->equations + index;
    *row = (sbp_linear_row){.exact_residual = {0, 1},
                            .gradient = equation->gradient,
                            .residual = sbp_to_double(&equation->residual),
                            .allowance = mag_get_d(equation->allowance),
                            .broken = !sbp_equation_holds(equation),
                            .part = c->identity.part,
                            .degree = equation->degree};
    equation->gradient = (sbp_sparse){0};
    fmpq_set(&row->exact_residual, &equation->residual);
    linear->broken += row->broken;
    linear->part_broken[c->identity.part] |= row->broken;
    linear->part_broken[sbp_adjoint_part(c->identity.part)] |= row->broken;
    if (row->broken && c->identity.kind == SBP_EXACTNESS) {
        slong *first = linear->first_inexact_row + c->identity.part;
        *first = FLINT_MIN(*first, equation->row);
    }
    for (slong k = 0; k < row->gradient.count; k++) {
        const sbp_sparse_term *term = row->gradient.terms + k;
        linear->first_use[term->index + 2]++;
        linear->implicated[term->index] |= row->broken;
        *linear->work -= COST_OF_A_TERM * (1 + (double)fmpz_size(fmpq_denref(&term->value)));
    }
    c->identity.degree = *linear->work < 0 ? -1 : c->identity.degree;
}

/* Powers of the nodes, and boundary terms that multiply a row by itself. The flux holds R. */
static bool is_nonlinear(const sbp_linear_row *equation, sbp_part part)
{
    const sbp_part_info *info = sbp_parts + equation->part;
    bool squared = (part == SBP_PART_NODES && equation->degree > 1) ||
                   (part == SBP_PART_R && info->term_count > 0);
    for (const sbp_boundary_term *t = info->terms; t < info->terms + info->term_count; t++) {
        squared = squared || (t->left == part && t->right == part);
    }
    return squared;
}

static void index_uses(sbp_linearization *linear)
{
    const slong entries = linear->numbering.count;
    for (slong e = 0; e < entries; e++) {
        linear->first_use[e + 2] += linear->first_use[e + 1];
    }
    linear->uses = sbp_allocate(linear->first_use[entries + 1], sizeof *linear->uses);
    for (slong q = 0; q < linear->count; q++) {
        const sbp_sparse *gradient = &linear->equations[q].gradient;
        for (slong k = 0; k < gradient->count; k++) {
            const sbp_sparse_term *term = gradient->terms + k;
            const slong section = linear->numbering.positions[term->index].section;
            linear->uses[linear->first_use[term->index + 1]++] =
                (sbp_use){q, sbp_to_double(&term->value),
                          is_nonlinear(linear->equations + q, sbp_section_part(section))};
        }
    }
}

bool sbp_linearize(sbp_linearization *linear, const sbp_operator *op, slong size,
                   const sbp_identity *identities, slong count, double *work)
{
    /* Low degrees place a fault as well as high ones, and cost less. */
    enum { HIGHEST_DEGREE = 12, HIGHEST_IN_BLOCKS = 2 };
    *linear = (sbp_linearization){.op = op, .spacing = {1, 1}};
    if (op->size > 1) {
        fmpq_sub(&linear->spacing, op->right, op->left);
        fmpq_div(&linear->spacing, &linear->spacing, &(const fmpq){op->size - 1, 1});
    }
    linear->work = work;
    sbp_cache_init(&linear->cache, op, size, NULL);
    sbp_numbering_init(&linear->numbering, op);
    const slong entries = linear->numbering.count;
    linear->first_use = sbp_allocate(entries + 2, sizeof(slong));
    linear->implicated = sbp_allocate(entries, sizeof(bool));
    linear->values = sbp_allocate(entries, sizeof(double));
    linear->roundings = sbp_allocate(entries, sizeof(double));
    for (slong e = 0; e < entries; e++) {
        const sbp_position position = linear->numbering.positions[e];
        linear->values[e] = sbp_to_double(sbp_value_at(op->sections, position));
        linear->roundings[e] = sbp_to_double(sbp_value_at(op->rounding, position));
    }
    for (sbp_part part = 0; part < SBP_PART_COUNT; part++) {
        linear->first_inexact_row[part] = WORD_MAX;
    }
    fmpq_t rounding;
    fmpq_init(rounding);
    sbp_relative_rounding(rounding, op);
    linear->rounding = sbp_to_double(rounding);
    fmpq_clear(rounding);
    collector c = {.linear = linear};
    const sbp_visitor visitor = {&linear->cache, &linear->numbering, false, collect, &c};
    for (slong k = 0; k < count && *work >= 0; k++) {
        c.identity = identities[k];
        const bool in_blocks = c.identity.by_node && c.identity.part == SBP_PART_D2;
        c.identity.degree =
            FLINT_MIN(c.identity.degree, in_blocks ? HIGHEST_IN_BLOCKS : HIGHEST_DEGREE);
        sbp_visit_equations(&visitor, &c.identity);
    }
    if (*work >= 0) {
        index_uses(linear);
    }
    linear->local_index = sbp_allocate(linear->count, sizeof(slong));
    return *work >= 0;
}

void sbp_linearization_clear(sbp_linearization *linear)
{
    for (slong q = 0; q < linear->count; q++) {
        fmpq_clear(&linear->equations[q].exact_residual);
        sbp_sparse_clear(&linear->equations[q].gradient);
    }
    fmpq_clear(&linear->spacing);
    flint_free(linear->equations);
    flint_free(linear->local_index);
    flint_free(linear->implicated);
    flint_free(linear->uses);
    flint_free(linear->first_use);
    flint_free(linear->roundings);
    flint_free(linear->values);
    sbp_numbering_clear(&linear->numbering);
    sbp_cache_clear(&linear->cache);
}
