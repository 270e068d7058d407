#include "render/formulas.h"

#include "operator/gauss.h"
#include "render/export.h"

static void add_sum(sbp_formula_step *step, slong row, const sbp_row *terms)
{
    step->sums = sbp_reallocate(step->sums, step->count + 1, sizeof *step->sums);
    sbp_sum *sum = step->sums + step->count++;
    *sum = (sbp_sum){.row = row};
    sbp_row_set(&sum->terms, terms);
    sbp_row_trim(&sum->terms);
}

static void get_rows(sbp_band *a, const sbp_matrices *m, const sbp_formula *f,
                     const sbp_row *lambda)
{
    const sbp_space *space = sbp_range_of(m, f->part);
    switch (f->kind) {
    case SBP_GIVES_NODES:
    case SBP_GIVES_WEIGHTS:
        sbp_band_zero(a, space->size);
        for (slong i = 0; i < a->size; i++) {
            if (f->kind == SBP_GIVES_NODES) {
                fmpq_set(sbp_band_slot(a, i, 0), space->x + i);
            } else {
                sbp_row_sum(sbp_band_slot(a, i, 0), space->H.rows + i);
            }
        }
        break;
    case SBP_GIVES_PRODUCT:
        sbp_matrices_get(a, m, f->part, SBP_VIEW_PLAIN, lambda);
        break;
    case SBP_GIVES_WEIGHTED_PRODUCT:
        sbp_matrices_get(a, m, f->part, SBP_VIEW_WEIGHTED, lambda);
        break;
    case SBP_GIVES_INVERSE_PRODUCT:
        sbp_band_set(a, &space->H_inverse);
        break;
    case SBP_GIVES_ENDS:
        sbp_band_zero(a, 2);
        for (int side = 0; side < 2; side++) {
            sbp_matrices_get_end_row(a->rows + side, m, f->part, side, lambda);
        }
        break;
    }
}

static void read_rows(sbp_formula *f, const sbp_matrices *m)
{
    sbp_band a = {0};
    get_rows(&a, m, f, NULL);
    f->step_count = a.size;
    f->steps = sbp_allocate(a.size, sizeof *f->steps);
    for (slong i = 0; i < a.size; i++) {
        add_sum(f->steps + i, i, a.rows + i);
    }
    sbp_band_clear(&a);
}

/* The matrix is linear in λ, so a λ that is 1 at one node and 0 elsewhere shows that node's share.
 */
static void read_shares(sbp_formula *f, const sbp_matrices *m)
{
    fmpq one = {1, 1};
    sbp_band a = {0};
    f->step_count = m->size;
    f->steps = sbp_allocate(m->size, sizeof *f->steps);
    for (slong node = 0; node < m->size; node++) {
        get_rows(&a, m, f, &(const sbp_row){node, 1, &one});
        for (slong i = 0; i < a.size; i++) {
            if (!sbp_row_is_zero(a.rows + i)) {
                add_sum(f->steps + node, i, a.rows + i);
            }
        }
    }
    sbp_band_clear(&a);
}

/* Whether a step is the model, moved by so many spacings of the first grid. */
static bool is_moved(const sbp_formulas *all, const sbp_formula *f, const sbp_formula_step *step,
                     const sbp_formula_step *model, slong by)
{
    const slong down = by * sbp_grid_density(all->second, sbp_parts[f->part].to);
    const slong across = by * sbp_grid_density(all->second, sbp_parts[f->part].from);
    bool same = step->count == model->count;
    for (slong k = 0; same && k < step->count; k++) {
        sbp_row moved = {0};
        sbp_row_addmul(&moved, &model->sums[k].terms, sbp_one,
                       f->kind > SBP_GIVES_WEIGHTS ? across : 0);
        if (f->kind == SBP_GIVES_NODES) {
            fmpq *x = sbp_row_slot(&moved, 0);
            fmpq_add_si(x, x, by);
        }
        same = step->sums[k].row == model->sums[k].row + down &&
               sbp_row_equal(&step->sums[k].terms, &moved);
        sbp_row_clear(&moved);
    }
    return same;
}

/* A grid that is twice as fine has two loops: one for its even rows, and one for the odd. */
static void find_loops(const sbp_formulas *all, sbp_formula *f)
{
    const slong density = sbp_grid_density(all->second, sbp_parts[f->part].to);
    const slong middle = all->size / 2;
    for (slong centre = density * middle; centre < density * (middle + 1); centre++) {
        sbp_formula_step *loop = f->steps + centre;
        slong outside[2];
        for (int side = 0; side < 2; side++) {
            const slong direction = side == SBP_LEFT ? -1 : 1;
            slong by = direction;
            for (slong k = centre + density * by;
                 k >= 0 && k < f->step_count && is_moved(all, f, f->steps + k, loop, by);
                 k += density * direction, by += direction) {
                f->steps[k].is_in_loop = true;
            }
            outside[side] = middle + by;
        }
        loop->is_loop = true;
        loop->first = outside[SBP_LEFT] + 1;
        loop->margin = all->size - outside[SBP_RIGHT];
    }
}

/* The diagonal runs from corner to corner. Between two grids, it moves a little with the size. */
static slong find_reach(const sbp_formula *f, const sbp_matrices *m)
{
    const slong rows = f->kind == SBP_GIVES_ENDS ? 2 : sbp_range_of(m, f->part)->size;
    const slong columns = sbp_domain_of(m, f->part)->size;
    slong reach = 0;
    for (const sbp_formula_step *step = f->steps; step < f->steps + f->step_count; step++) {
        for (const sbp_sum *sum = step->sums; sum < step->sums + step->count; sum++) {
            const slong diagonal = sum->row * (columns - 1) / FLINT_MAX(rows - 1, 1);
            for (slong j = sum->terms.start; j < sbp_row_end(&sum->terms); j++) {
                const slong apart = FLINT_ABS(j - diagonal);
                if (!fmpq_is_zero(sbp_row_get(&sum->terms, j))) {
                    reach = FLINT_MAX(reach, FLINT_MIN(apart, columns - apart));
                }
            }
        }
    }
    return reach + (sbp_part_joins_grids(f->part) ? 2 : 0);
}

static const sbp_formula *add_formula(sbp_formulas *all, const sbp_matrices *m, sbp_part part,
                                      sbp_formula_kind kind)
{
    sbp_formula *f = all->list + all->count++;
    *f = (sbp_formula){.part = part, .kind = kind};
    if (sbp_parts[part].degree_of == SBP_PART_D2) {
        f->lambda = sbp_operator_is_variable(m->op) ? SBP_SUM_OVER_LAMBDA : SBP_TIMES_LAMBDA;
    }
    (f->lambda == SBP_SUM_OVER_LAMBDA ? read_shares : read_rows)(f, m);
    if (!all->whole && kind != SBP_GIVES_ENDS) {
        find_loops(all, f);
    }
    f->reach = find_reach(f, m);
    return f;
}

static const sbp_formula *find_formula(const sbp_formulas *all, sbp_part part,
                                       sbp_formula_kind kind)
{
    const sbp_formula *f = all->list;
    while (f->part != part || f->kind != kind) {
        f++;
    }
    return f;
}

static void add_composition(sbp_formulas *all, sbp_part part, const sbp_formula *outer,
                            const sbp_formula *inner)
{
    all->list[all->count++] =
        (sbp_formula){.part = part,
                      .kind = outer->kind == SBP_GIVES_ENDS ? SBP_GIVES_ENDS : SBP_GIVES_PRODUCT,
                      .lambda = SBP_SUM_OVER_LAMBDA,
                      .inner = inner,
                      .outer = outer,
                      .reach = inner->reach + outer->reach};
}

/* The rows of a product depend on the size where the closures meet, so its factors stay apart. */
static void add_part(sbp_formulas *all, const sbp_matrices *m, sbp_part part)
{
    const sbp_operator *op = m->op;
    const bool at_ends = sbp_parts[part].shape != SBP_SHAPE_STENCIL;
    if (sbp_part_is_norm(part)) {
        add_formula(all, m, part, SBP_GIVES_NODES);
        add_formula(all, m, part, SBP_GIVES_WEIGHTS);
        add_formula(all, m, part, SBP_GIVES_PRODUCT);
        add_formula(all, m, part, SBP_GIVES_INVERSE_PRODUCT);
    } else if (sbp_is_wide_part(op, part) && (!at_ends || all->whole)) {
        const sbp_formula *d1 = find_formula(all, SBP_PART_D1, SBP_GIVES_PRODUCT);
        add_composition(all, part, at_ends ? find_formula(all, SBP_PART_R, SBP_GIVES_ENDS) : d1,
                        d1);
    } else if (part == SBP_PART_D2 && sbp_operator_has_blocks(op) && !all->whole &&
               op->stated_as[part] != SBP_VIEW_PLAIN) {
        const sbp_formula *weighted = add_formula(all, m, part, SBP_GIVES_WEIGHTED_PRODUCT);
        add_composition(all, part, find_formula(all, SBP_PART_H, SBP_GIVES_INVERSE_PRODUCT),
                        weighted);
    } else {
        add_formula(all, m, part, at_ends ? SBP_GIVES_ENDS : SBP_GIVES_PRODUCT);
    }
}

/* The boundary terms of D2 fill as many rows as R is wide, which may be past every closure. */
static slong size_for_boundary_terms(const sbp_operator *op)
{
    slong size = 0;
    for (int side = 0; sbp_user_has(op, SBP_PART_DB) && side < 2; side++) {
        const sbp_table *R = op->sections + sbp_end_section(op, SBP_PART_R, side);
        size += FLINT_MAX(sbp_operator_end_depth(op, side), sbp_table_width(R));
    }
    return size;
}

void sbp_formulas_init(sbp_formulas *all, const sbp_problem *problem)
{
    enum { GAUSS_DIGITS = 60 };
    const sbp_operator *op = problem->op;
    const slong apart = op->size > 0 ? 0 : size_for_boundary_terms(op);
    const bool whole = op->size > 0 || (!problem->and_larger && problem->nodes < apart);
    *all = (sbp_formulas){.second = op->second,
                          .size = whole ? problem->nodes : 2 * sbp_operator_separated_size(op),
                          .whole = whole,
                          .least = whole ? problem->nodes : FLINT_MAX(problem->nodes, apart),
                          .length = {0, 1}};
    sbp_operator *table = sbp_gauss_tabulate(op, GAUSS_DIGITS);
    sbp_matrices m;
    sbp_matrices_init(&m, table != NULL ? table : op, all->size);
    fmpq_sub(&all->length, m.space.ends + SBP_RIGHT, m.space.ends + SBP_LEFT);
    for (sbp_part part = SBP_PART_H; part < SBP_PART_COUNT; part++) {
        if (sbp_user_has(op, part)) {
            add_part(all, &m, part);
        }
    }
    sbp_matrices_clear(&m);
    sbp_operator_free(table);
}

void sbp_formulas_clear(sbp_formulas *all)
{
    for (sbp_formula *f = all->list; f < all->list + all->count; f++) {
        for (slong s = 0; s < f->step_count; s++) {
            for (slong k = 0; k < f->steps[s].count; k++) {
                sbp_row_clear(&f->steps[s].sums[k].terms);
            }
            flint_free(f->steps[s].sums);
        }
        flint_free(f->steps);
    }
    fmpq_clear(&all->length);
}

sbp_formula_index sbp_general_index(const sbp_formulas *all, const sbp_formula_step *step,
                                    sbp_grid grid, slong index)
{
    const slong density = sbp_grid_density(all->second, grid);
    if (step->is_loop) {
        return (sbp_formula_index){SBP_FROM_I, density, index - density * (all->size / 2)};
    }
    if (all->whole || 2 * index < density * all->size) {
        return (sbp_formula_index){SBP_FROM_START, 0, index};
    }
    return (sbp_formula_index){SBP_FROM_N, density, index - density * all->size};
}

sbp_formula_index sbp_general_size(const sbp_formulas *all, sbp_grid grid)
{
    return (sbp_formula_index){SBP_FROM_N, sbp_grid_density(all->second, grid),
                               sbp_grid_size(all->second, grid, 0)};
}
