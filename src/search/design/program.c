#include "search/design/program.h"

#include "exact/enclosure.h"
#include "identity/sparse.h"
#include "operator/forms.h"
#include "search/design/dirichlet.h"
#include "search/design/sdp.h"

/* The variables that follow the parameters. */
enum { RADIUS, LEFT_PENALTY, RIGHT_PENALTY, ERROR, OWN_VARIABLES };

typedef enum {
    BOUNDS_RADIUS,      /* t H - A */
    BOUNDS_LEFT_CORNER, /* TD ≥ 2 q0, by a Schur complement */
    BOUNDS_RIGHT_CORNER,
    KEEPS_COERCIVE,
    BOUNDS_ERROR, /* likewise */
    KEEPS_MAX_ERROR,
    GUARDS_SIZE, /* the coercivity on another size */
    KEEPS_COMPATIBLE
} block_kind;

/* The search keeps this far from its bounds, which leaves room for rounding. */
static const fmpq margin = {1, 2000};

/* Appends a row and a column, with `corner` where they meet. It takes as much of `row` as fits. */
static void add_border(sbp_band *a, const sbp_row *row, const fmpq_t corner)
{
    const slong last = a->size++;
    a->rows = sbp_reallocate(a->rows, a->size, sizeof *a->rows);
    a->rows[last] = (sbp_row){0};
    for (slong i = 0; i < last; i++) {
        fmpq_set(sbp_band_slot(a, last, i), sbp_row_get(row, i));
        fmpq_set(sbp_band_slot(a, i, last), sbp_row_get(row, i));
    }
    fmpq_set(sbp_band_slot(a, last, last), corner);
}

/* A block, for the element of one member and these values of the program's own variables. */
static void get_block(sbp_band *block, const sbp_program *p, block_kind kind,
                      const sbp_dirichlet *e, const sbp_dirichlet *base,
                      const fmpq own[OWN_VARIABLES])
{
    const sbp_element *element = &e->element;
    fmpq_t bound;
    fmpq_init(bound);
    if (kind == BOUNDS_RADIUS) {
        fmpq_add(bound, &p->radius, own + RADIUS);
        sbp_band_set(block, &element->H);
        sbp_band_scale(block, bound);
        sbp_band_addmul(block, &e->A, sbp_minus_one);
        for (int side = 0; side < 2; side++) {
            fmpq_neg(bound, own + LEFT_PENALTY + side);
            sbp_band_add_outer(block, element->traces[SBP_PART_R] + side,
                               element->traces[SBP_PART_R] + side, bound);
        }
    } else if (kind == KEEPS_COERCIVE || kind == GUARDS_SIZE) {
        fmpq_div_2exp(bound, &p->goal->coercivity, kind == GUARDS_SIZE ? 2 : 0);
        fmpq_add(bound, bound, &margin);
        sbp_dirichlet_get_excess(block, e, p->op, bound);
    } else if (kind == KEEPS_COMPATIBLE) {
        sbp_dirichlet_get_compatibility(block, e, base, p->op, &margin);
    } else if (kind == BOUNDS_ERROR) {
        sbp_band_set(block, &element->H);
        sbp_band_scale(block, own + ERROR);
        add_border(block, &e->residual, own + ERROR);
    } else if (kind == KEEPS_MAX_ERROR) {
        sbp_band_zero(block, 1);
        fmpq_sub(bound, sbp_one, &margin);
        fmpq_mul(bound, bound, &p->goal->max_error);
        fmpq_sub(sbp_band_slot(block, 0, 0), bound, own + ERROR);
    } else {
        const int side = kind == BOUNDS_LEFT_CORNER ? SBP_LEFT : SBP_RIGHT;
        fmpq_div_2exp(bound, own + LEFT_PENALTY + side, 1);
        sbp_dirichlet_get_excess(block, e, p->op, sbp_zero);
        add_border(block, element->traces[SBP_PART_DB] + side, bound);
    }
    fmpq_clear(bound);
}

/* A block is affine in each variable, so its slope is what raising that by 1 adds. The elements are
 * those at the values, and with each parameter so raised. */
static void add_block(sbp_sdp *sdp, const sbp_program *p, block_kind kind,
                      const sbp_dirichlet *elements)
{
    sbp_band *matrices = sbp_allocate(sdp->variables + 1, sizeof *matrices);
    for (slong k = 0; k <= sdp->variables; k++) {
        fmpq own[OWN_VARIABLES];
        for (slong j = 0; j < OWN_VARIABLES; j++) {
            own[j] = k == 1 + p->count + j ? *sbp_one : *sbp_zero;
        }
        get_block(matrices + k, p, kind, elements + (k <= p->count ? k : 0), elements, own);
        if (k > 0) {
            sbp_band_addmul(matrices + k, matrices, sbp_minus_one);
        }
    }
    sbp_sdp_add_block(sdp, matrices);
    for (slong k = 0; k <= sdp->variables; k++) {
        sbp_band_clear(matrices + k);
    }
    flint_free(matrices);
}

static void add_blocks(sbp_sdp *sdp, const sbp_program *p, fmpq *values, slong nodes,
                       block_kind first, block_kind last)
{
    sbp_dirichlet *elements = sbp_allocate(p->count + 1, sizeof *elements);
    for (slong k = 0; k <= p->count; k++) {
        fmpq *raised = values + p->parameters[FLINT_MAX(0, k - 1)];
        fmpq_add_si(raised, raised, k > 0);
        sbp_operator *member = sbp_operator_member(p->op, values);
        fmpq_sub_si(raised, raised, k > 0);
        sbp_dirichlet_init(elements + k, member, nodes);
        sbp_operator_free(member);
    }
    for (block_kind kind = first; kind <= last; kind++) {
        add_block(sdp, p, kind, elements);
    }
    if (p->goal->compatible) {
        add_block(sdp, p, KEEPS_COMPATIBLE, elements);
    }
    for (slong k = 0; k <= p->count; k++) {
        sbp_dirichlet_clear(elements + k);
    }
    flint_free(elements);
}

static void add_double(fmpq_t value, double step)
{
    fmpq_t exact;
    fmpq_init(exact);
    sbp_from_double(exact, step);
    fmpq_add(value, value, exact);
    fmpq_clear(exact);
}

bool sbp_program_solve(double *objective, fmpq *values, sbp_program *program)
{
    const sbp_goal *goal = program->goal;
    const block_kind last = fmpq_sgn(&goal->max_error) >= 0     ? KEEPS_MAX_ERROR
                            : fmpq_sgn(&goal->error_weight) > 0 ? BOUNDS_ERROR
                                                                : KEEPS_COERCIVE;
    sbp_sdp sdp;
    sbp_sdp_init(&sdp, program->count + OWN_VARIABLES);
    add_blocks(&sdp, program, values, goal->nodes, BOUNDS_RADIUS, last);
    for (slong k = 0; k < program->guarded_count; k++) {
        add_blocks(&sdp, program, values, program->guarded[k], GUARDS_SIZE, GUARDS_SIZE);
    }
    const double weight = fmpq_get_d(&goal->error_weight);
    sdp.costs[program->count + RADIUS] = 1 / (1 + weight);
    sdp.costs[program->count + ERROR] = weight / (1 + weight);
    double *y = sbp_allocate(sdp.variables, sizeof *y);
    const bool solved = sbp_sdp_solve(y, &sdp);
    if (solved) {
        for (slong k = 0; k < program->count; k++) {
            add_double(values + program->parameters[k], y[k]);
        }
        add_double(&program->radius, y[program->count + RADIUS]);
        *objective = fmpq_get_d(&program->radius) + weight * y[program->count + ERROR];
    }
    flint_free(y);
    sbp_sdp_clear(&sdp);
    return solved;
}

bool sbp_program_is_compatible(const sbp_program *program, const fmpq *values)
{
    sbp_operator *member = sbp_operator_member(program->op, values);
    sbp_band remainder = {0};
    bool compatible = true;
    for (slong k = -1; compatible && k < program->guarded_count; k++) {
        sbp_cache cache;
        sbp_cache_init(&cache, member, k < 0 ? program->goal->nodes : program->guarded[k], NULL);
        sbp_get_remainder(&remainder, &cache, SBP_PART_D2, SBP_WHOLE);
        compatible = sbp_sign_is_semidefinite(sbp_band_sign(NULL, &remainder));
        sbp_cache_clear(&cache);
    }
    sbp_band_clear(&remainder);
    sbp_operator_free(member);
    return compatible;
}
