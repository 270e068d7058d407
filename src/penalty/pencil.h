/* What the corner values come from: q is the least number with A - (d_lᵀd_l + d_rᵀd_r)/q ⪰ 0. */
#ifndef SBP_PENALTY_PENCIL_H
#define SBP_PENALTY_PENCIL_H

#include "operator/element.h"
#include "penalty/corner_values.h"
#include "problem/problem.h"
#include "sizes/decide.h"

typedef enum {
    SBP_PENCIL_ENERGY, /* A = Ms and d = R Λ Db */
    SBP_PENCIL_NORM,   /* the paper's for a wide stencil: A = (HΛ + ΛH)/2 and d = R Λ */
    SBP_PENCIL_D2,     /* A is the symmetric part of D4's N, and d = Db2 */
    SBP_PENCIL_D3      /* the same with d = Db3 */
} sbp_pencil_kind;

typedef struct {
    sbp_pencil_kind kind;
    sbp_band A;
    sbp_row d[2];
    /* A and d map the polynomials of degree below this to zero, on the nodes x. */
    slong null_dimension;
    sbp_row x;
    bool long_entries; /* as those of a rounded table, with which exact elimination is slow */
    sbp_properties properties;
} sbp_pencil;

/* The pencil from which the paper takes this operator's values. */
sbp_pencil_kind sbp_pencil_kind_of(const sbp_operator *op);

/* What d is called; and the constant λ by which the values of the pencil are to be scaled. */
const char *sbp_pencil_rows_name(sbp_pencil_kind kind);
const fmpq *sbp_pencil_lambda(const sbp_problem *problem, sbp_pencil_kind kind);

/* On `size` nodes, with the problem's nodal λ or else 1. The norm speaks only for an operator that
 * has the SBP identity: any other gets the pencil of its energy. Irrational entries are rounded. */
void sbp_pencil_init(sbp_pencil *pencil, const sbp_problem *problem, sbp_pencil_kind kind,
                     slong size);
void sbp_pencil_init_element(sbp_pencil *pencil, const sbp_element *e, sbp_pencil_kind kind,
                             const sbp_row *lambda);
void sbp_pencil_clear(sbp_pencil *pencil);

/* Sets a new corner's values, or its reason, by elimination at the pencil's own size. */
void sbp_pencil_solve(sbp_corner_values *corner, const sbp_pencil *pencil);

/* The same for the problem's pencil on that many nodes. */
void sbp_corner_values_solve_at(sbp_corner_values *corner, const sbp_problem *problem,
                                sbp_pencil_kind kind, slong nodes);

/* Those of the problem's sizes, from `nodes` on, for which one pencil answers. Where `first` is 0,
 * it is the pencil on `nodes`, for that size alone; else it is that of the separated size. */
sbp_question sbp_pencil_sizes(const sbp_problem *problem, slong nodes);

/* Decides on A - β (d_lᵀd_l + d_rᵀd_r). For a range of sizes, the pencil is that of the separated
 * size. The problem hears of the progress, and may be NULL. */
void sbp_pencil_decide(sbp_decision *decision, const sbp_pencil *pencil, const fmpq_t beta,
                       sbp_question question, const sbp_problem *problem);

/* value = d A⁺ dᵀ. Returns false, with the value 0, unless A is semidefinite with d in its range.
 */
bool sbp_inverse_form(fmpq_t value, const sbp_band *A, const sbp_row *d);

/* A close lower bound on it, in linear time, if A is definite. */
bool sbp_inverse_form_below(fmpq_t value, const sbp_band *A, const sbp_row *d);

/* Makes the corner refuted or undecided, after a decision on A that does not hold. */
void sbp_pencil_explain(sbp_corner_values *corner, const sbp_pencil *pencil,
                        const sbp_decision *decision);

#endif
