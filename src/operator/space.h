/* Where the unknowns of an operator live: an interval with nodes, a circle, or the Legendre
 * coefficients of a Gauss operator. Other code asks a space for what it needs, and not for which of
 * those it is. */
#ifndef SBP_OPERATOR_SPACE_H
#define SBP_OPERATOR_SPACE_H

#include "exact/band.h"
#include "operator/operator.h"

/* On one size: at unit spacing, or on a fixed-size operator's own interval. */
typedef struct {
    const sbp_operator *op;
    sbp_grid grid;
    slong size;
    slong node_count; /* the unknowns that are values at nodes: all, or none */
    fmpq *x;
    slong period;        /* indices that differ by this are one; 0 if none are */
    slong highest_power; /* of x, among the test functions */
    fmpq ends[2];
    sbp_row R[2]; /* the traces, which give the value at each end */
    sbp_band H;
    /* If H is singular, this is zero, and so is a part that is derived through it. */
    sbp_band H_inverse;
    bool norm_invertible;
} sbp_space;

/* Places the nodes and the ends. The norm and the traces come with the matrices. */
void sbp_space_init(sbp_space *space, const sbp_operator *op, slong size);
void sbp_space_init_second(sbp_space *space, const sbp_space *first);
void sbp_space_clear(sbp_space *space);

/* Its ends: 2, or 0 on a circle. Closures, traces and boundary terms come one to an end. This is
 * for loops over them; .ci/check-dependencies lists the files that may compare it. */
int sbp_end_count(const sbp_operator *op);

/* Whether it is a circle of one size. Its stencils go all round, and its test functions are waves.
 */
bool sbp_has_waves(const sbp_operator *op);

/* Fails unless a table of fractions can be exact on the test functions. */
bool sbp_has_rational_tests(const sbp_operator *op, sbp_error **error);

/* "interval", "periodic", or the Gauss family. */
const char *sbp_space_kind(const sbp_operator *op);

/* "periodic", "diagonal norm" or "block norm". */
const char *sbp_space_name(const sbp_operator *op);

/* What the unknowns are: "nodal" values, or "legendre" coefficients; and the words for them that a
 * witness needs before "u = ". */
const char *sbp_space_basis(const sbp_operator *op);
const char *sbp_space_unknowns(const sbp_operator *op);

/* Why the operator does not have a part, such as "there is no D2". */
void sbp_put_absence(sbp_buffer *out, const sbp_operator *op, sbp_part part);

/* The index in the space of `size` unknowns that one past either end stands for, if any does. */
slong sbp_space_wrap(const sbp_operator *op, slong size, slong index);

/* The matrices of the separated size stand for those of all sizes from this one on. */
slong sbp_first_regular_size(const sbp_operator *op);

/* The point about which a row, or the trace at an end, is tested. Where rows have no point of their
 * own, it is sbp_zero for all. */
const fmpq *sbp_space_point(const sbp_space *space, slong row, bool at_end);

/* Each vector is a linear function plus one that is zero outside [*first, *end). */
void sbp_space_past_lines(slong *first, slong *end, const sbp_space *space);

/* The rows that stand for all, [*first, *end), in a matrix that is its own mirror image or not. */
void sbp_space_distinct_rows(slong *first, slong *end, const sbp_space *space, bool mirrored);

/* Where an index of the separated size stands where the first grid has `nodes` nodes. */
slong sbp_space_index(const sbp_space *space, slong index, slong nodes);

/* The test functions are the polynomials. These give the unknowns of u = 1, from `first` up to
 * `end` if they have nodes; and u ← (x - point) u. */
void sbp_space_get_constant(sbp_row *u, const sbp_space *space, slong first, slong end);
void sbp_space_multiply_by_x(sbp_row *u, const sbp_space *space, const fmpq_t point);

/* How many of the first `count` powers lie in the space. On a circle, only the constants do. */
slong sbp_space_polynomials(const sbp_operator *op, slong count);

/* The number of the powers 1, x, x², ... in a row that `a` maps to zero, up to `most`. `image` is
 * NULL or the zero row; it gets the first nonzero entry of A u, for the power u that ends the
 * count.
 */
slong sbp_space_null_powers(sbp_row *image, const sbp_space *space, const sbp_band *a, slong most);

/* The same on the nodes `x`, where NULL stands for even spacing. */
slong sbp_count_null_powers(sbp_row *image, const sbp_band *a, const fmpq *x, slong most);

/* The number of differences of this order between neighbours, and the gap that follows a node. */
slong sbp_space_difference_count(const sbp_space *space, slong order);
void sbp_space_get_gap(fmpq_t gap, const sbp_space *space, slong node);

#endif
