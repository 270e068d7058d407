#include "render/matrices.h"

#include "operator/gauss.h"
#include "problem/values.h"
#include "support/limits.h"

#include <string.h>
#include <strings.h>

static void clear(sbp_result *base)
{
    const sbp_matrices_result *result = (const sbp_matrices_result *)base;
    for (slong k = 0; k < result->count; k++) {
        sbp_matrix_free(result->matrices[k]);
    }
}

static const sbp_result_kind kind = {.size = sizeof(sbp_matrices_result),
                                     .has_matrices = true,
                                     .clear = clear,
                                     .as_written = true,
                                     .json = sbp_matrices_json,
                                     .formats = {{"text,csv,mtx", .all = sbp_render_matrices},
                                                 {"matlab", .each = sbp_render_matrices_matlab}}};

typedef struct {
    sbp_matrices_result *result;
    slong digits;
    fmpq_t spacing;
    sbp_buffer names; /* of all that were offered, with commas */
} collection;

/* Keeps the rows, times the spacing to a power, unless another matrix was asked for. */
static void offer(collection *c, const char *name, const sbp_row *rows, slong count, slong columns,
                  slong power)
{
    sbp_matrices_result *result = c->result;
    const char *wanted = result->base.setup->matrices.only;
    sbp_buffer_printf(&c->names, "%s%s", c->names.length > 0 ? "," : "", name);
    if (wanted != NULL && strcasecmp(wanted, name) != 0) {
        return;
    }
    sbp_matrix *matrix = sbp_matrix_of_rows(rows, count, columns, c->digits);
    fmpq_t factor;
    fmpq_init(factor);
    fmpq_pow_si(factor, c->spacing, power);
    for (slong i = 0; i < count; i++) {
        sbp_row_scale(matrix->rows + i, factor);
    }
    fmpq_clear(factor);
    result->names[result->count] = name;
    result->matrices[result->count++] = matrix;
}

/* Moves the nodes onto the option "interval", and finds the spacing that does so. */
static void place_nodes(fmpq_t spacing, sbp_matrices *m, const sbp_setup *setup)
{
    const fmpq *ends = setup->interval.ends;
    fmpq_t width;
    fmpq_init(width);
    fmpq_one(spacing);
    if (setup->interval.given) {
        fmpq_sub(width, m->space.ends + SBP_RIGHT, m->space.ends + SBP_LEFT);
        fmpq_sub(spacing, ends + SBP_RIGHT, ends + SBP_LEFT);
        fmpq_div(spacing, spacing, width);
        for (fmpq *x = m->space.x; x < m->space.x + m->size; x++) {
            fmpq_sub(x, x, m->space.ends + SBP_LEFT);
            fmpq_mul(x, x, spacing);
            fmpq_add(x, x, ends + SBP_LEFT);
        }
    }
    fmpq_clear(width);
}

/* The whole matrix of a part, in one view. */
static void offer_view(collection *c, const sbp_matrices *m, sbp_part part, sbp_view view)
{
    const sbp_problem *problem = &c->result->base.problem;
    const sbp_part_info *info = sbp_parts + part;
    const bool plain = view == SBP_VIEW_PLAIN;
    sbp_band a = {0};
    sbp_matrices_get(&a, m, part, view, problem->nodal);
    sbp_band_scale(&a, part == SBP_PART_D2 ? problem->lambda : sbp_one);
    const sbp_row ends[] = {a.rows[0], a.rows[a.size - 1]};
    const bool two_rows = sbp_part_is_end_rows(m->op, part);
    offer(c, plain ? info->name : info->other_name, two_rows ? ends : a.rows, two_rows ? 2 : a.size,
          sbp_domain_of(m, part)->size, (plain ? 0 : 1) - info->derivative);
    sbp_band_clear(&a);
}

static void offer_part(collection *c, const sbp_matrices *m, sbp_part part)
{
    const sbp_part_info *info = sbp_parts + part;
    if (info->shape == SBP_SHAPE_END_ROW) {
        sbp_row ends[2] = {{0}};
        for (int side = 0; side < 2; side++) {
            sbp_matrices_get_end_row(ends + side, m, part, side, NULL);
        }
        offer(c, info->name, ends, 2, sbp_domain_of(m, part)->size, -info->derivative);
        sbp_row_clear(ends + SBP_LEFT);
        sbp_row_clear(ends + SBP_RIGHT);
    } else {
        offer_view(c, m, part, SBP_VIEW_PLAIN);
    }
}

/* The grid and the operators, then the derivatives at the ends, and last Q, M and their like. */
static void offer_all(collection *c, const sbp_matrices *m)
{
    enum { OPERATORS, END_DERIVATIVES, OTHER_VIEWS };
    offer(c, sbp_matrix_name(SBP_PART_NODES), &(const sbp_row){0, m->size, m->space.x}, 1, m->size,
          0);
    if (m->second.size > 0) {
        sbp_space second;
        sbp_space_init_second(&second, &m->space);
        offer(c, "xs", &(const sbp_row){0, second.size, second.x}, 1, second.size, 0);
        sbp_space_clear(&second);
    }
    for (int pass = OPERATORS; pass <= OTHER_VIEWS; pass++) {
        for (sbp_part part = SBP_PART_H; part < SBP_PART_COUNT; part++) {
            const sbp_part_info *info = sbp_parts + part;
            const bool at_ends = info->shape != SBP_SHAPE_STENCIL && info->derivative > 0;
            if (part != SBP_PART_H && !sbp_operator_has(m->op, part)) {
                continue;
            }
            if (pass == (at_ends ? END_DERIVATIVES : OPERATORS)) {
                offer_part(c, m, part);
            } else if (pass == OTHER_VIEWS && info->other_name != NULL) {
                offer_view(c, m, part, info->other_view);
            }
        }
    }
}

static bool collect(sbp_matrices_result *result, sbp_error **error)
{
    enum { IRRATIONAL_DIGITS = 40 };
    const sbp_result *base = &result->base;
    const sbp_operator *op = base->problem.written;
    if (base->problem.nodes > SBP_MAX_SHOWN) {
        return SBP_PAST_LIMIT(error,
                              "`nodes` %ld: matrices are given on up to %d nodes, and "
                              "as text or CSV on up to %d",
                              base->problem.nodes, SBP_MAX_SHOWN, SBP_MAX_DENSE_SHOWN);
    }
    sbp_operator *table = sbp_gauss_tabulate(
        op, sbp_count_or(base->setup->digits, IRRATIONAL_DIGITS) + IRRATIONAL_DIGITS);
    const slong digits = table != NULL                 ? IRRATIONAL_DIGITS
                         : sbp_operator_is_rounded(op) ? SBP_DOUBLE_DIGITS
                                                       : 0;
    collection c = {result, sbp_count_or(base->setup->digits, digits), {{0, 1}}, {0}};
    sbp_matrices m;
    sbp_matrices_init(&m, table != NULL ? table : op, base->problem.nodes);
    place_nodes(c.spacing, &m, base->setup);
    offer_all(&c, &m);
    const bool collected =
        (m.space.norm_invertible ||
         SBP_FAIL(error, "%s has a singular H, so its matrices are not all defined", op->name)) &&
        (result->count > 0 ||
         sbp_find_choice("matrix", base->setup->matrices.only, c.names.data, error) >= 0);
    sbp_buffer_clear(&c.names);
    fmpq_clear(c.spacing);
    sbp_matrices_clear(&m);
    sbp_operator_free(table);
    return collected;
}

sbp_result *sbp_run_matrices(const sbp_operator *op, const sbp_setup *setup, sbp_error **error)
{
    sbp_matrices_result *result = sbp_result_new(&kind, op, setup, error);
    if (result == NULL) {
        return NULL;
    }
    sbp_result *base = &result->base;
    sbp_result_claim_nothing(base);
    const bool done =
        sbp_result_one_size(base, sbp_operator_separated_size(base->problem.written), error) &&
        collect(result, error);
    return done ? base : sbp_result_abandon(base);
}

sbp_result *sbp_run_show(const sbp_operator *op, const sbp_setup *setup, sbp_error **error)
{
    sbp_result *result = sbp_result_new(&sbp_operator_result, op, setup, error);
    if (result != NULL) {
        sbp_result_claim_nothing(result);
        result->made = sbp_operator_copy(result->subject);
        sbp_apply_values(result->made, setup, NULL);
    }
    return result;
}

const char *sbp_result_matrix_name(const sbp_result *result, size_t index)
{
    const sbp_matrices_result *all = (const sbp_matrices_result *)result;
    return result->kind->has_matrices && index < (size_t)all->count ? all->names[index] : NULL;
}

const sbp_matrix *sbp_result_matrix(const sbp_result *result, const char *name)
{
    for (size_t k = 0; sbp_result_matrix_name(result, k) != NULL; k++) {
        if (strcmp(sbp_result_matrix_name(result, k), name) == 0) {
            return ((const sbp_matrices_result *)result)->matrices[k];
        }
    }
    return NULL;
}
