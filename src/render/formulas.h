/* An operator as formulas that hold on every size: what each exported function computes at the two
 * ends, and in a loop between them. They are read off the exact matrices of one large size, and
 * know no language.
 *
 * They hold on the smallest sizes too. There, each row of a table and each λ block still belongs to
 * one end or to the interior, and the blocks of H do not overlap. Only a sum over λ blocks, or a
 * product such as D1 Λ D1, mixes the two ends; so those are left as a sum and a product. */
#ifndef SBP_RENDER_FORMULAS_H
#define SBP_RENDER_FORMULAS_H

#include "operator/matrices.h"
#include "problem/problem.h"

typedef enum {
    SBP_GIVES_NODES,
    SBP_GIVES_WEIGHTS,
    SBP_GIVES_PRODUCT,          /* X u */
    SBP_GIVES_WEIGHTED_PRODUCT, /* H X u, as a step on the way to X u */
    SBP_GIVES_INVERSE_PRODUCT,  /* X⁻¹ u, for a norm */
    SBP_GIVES_ENDS              /* the left and the right value */
} sbp_formula_kind;

typedef enum { SBP_WITHOUT_LAMBDA, SBP_TIMES_LAMBDA, SBP_SUM_OVER_LAMBDA } sbp_lambda_use;

/* One entry of the result: the product of `terms` with u. For nodes and weights, the value is the
 * first term. Indices are those of the size that was read. */
typedef struct {
    slong row;
    sbp_row terms;
} sbp_sum;

/* The sum of one row; or all that λ at one node multiplies. */
typedef struct {
    slong count;
    sbp_sum *sums;
    bool is_loop;        /* it stands for each i from `first` up to n - `margin`, less one */
    bool is_in_loop;     /* another step stands for it */
    slong first, margin; /* of a loop */
} sbp_formula_step;

typedef struct sbp_formula {
    sbp_part part;
    sbp_formula_kind kind;
    sbp_lambda_use lambda;
    slong step_count; /* one for each row, or for each node of λ */
    sbp_formula_step *steps;
    /* In place of steps: `outer` after `inner`, with Λ between them unless `inner` takes λ. */
    const struct sbp_formula *inner, *outer;
    slong reach; /* no entry is further from the diagonal, counted around a circle */
} sbp_formula;

enum { SBP_MAX_FORMULAS = 2 * SBP_PART_COUNT };

typedef struct {
    sbp_second_grid second;
    slong size;  /* that was read; a loop's step is that of i = size / 2 */
    bool whole;  /* there is no other size, and so no loop */
    slong least; /* size on which the formulas hold, and were proved */
    fmpq length; /* of the interval on `size` nodes, for h = 1 */
    slong count;
    sbp_formula list[SBP_MAX_FORMULAS]; /* each after those that it calls */
} sbp_formulas;

/* For the parts that are exported of a problem's operator, whose norm must be invertible. */
void sbp_formulas_init(sbp_formulas *all, const sbp_problem *problem);
void sbp_formulas_clear(sbp_formulas *all);

/* An index from 0, on any size n: `offset`, or `factor` times i or n plus that. */
typedef enum { SBP_FROM_START, SBP_FROM_I, SBP_FROM_N } sbp_anchor;
typedef struct {
    sbp_anchor anchor;
    slong factor, offset;
} sbp_formula_index;

/* What an index of a grid, as a step has it, is on any size; and the nodes of a grid. */
sbp_formula_index sbp_general_index(const sbp_formulas *all, const sbp_formula_step *step,
                                    sbp_grid grid, slong index);
sbp_formula_index sbp_general_size(const sbp_formulas *all, sbp_grid grid);

#endif
