/* sbpcert-recheck verifies a certificate (docs/reference/certificates.md) with dense rational
 * matrices. Every test that fails ends the run through `stop`, so only the end of `recheck` can
 * accept.
 *
 *   matrix.c    arithmetic, and the one test of definiteness
 *   read.c      the file
 *   operator.c  the matrices of the operator on n nodes
 *   grids.c     those of a second grid
 *   sizes.c     definiteness on every size, from a floor
 *   claims.c    what each claim needs
 *   report.c    what was verified, and what was not */
#ifndef RECHECK_H
#define RECHECK_H

#include <stdbool.h>
#include <stdio.h>

#include <gmp.h>

typedef enum { VERIFIED, NOT_PROVED, BAD_INPUT, TOO_LARGE } outcome;
typedef enum { SEMIDEFINITE, DEFINITE } sign;

enum { MOST_ROWS = 1024, MOST_DEGREE = 128, MOST_STEPS = 2000 };

/* A number is a 1 by 1 matrix, and a vector a row. {0} is an absent table. */
typedef struct {
    long rows, columns;
    mpq_ptr entries;
} matrix;

/* In the order of their tables in the file. */
typedef enum {
    NODES,
    NORM,
    VALUE,
    D1,
    D_PLUS,
    D_MINUS,
    DB,
    D2,
    A,
    D3,
    D4,
    DB2,
    DB3,
    HS,
    RS,
    GRAD,
    DIV,
    PROLONG,
    RESTRICT,
    PARTS
} part;

/* The right closure is `mirror_sign` times the left closure of `mirror`, reversed. */
typedef struct {
    const char *name, *other_name; /* the other is H times the part, or the M of D2 */
    long derivative;
    part mirror;
    int mirror_sign;
    bool has_stencil;
} part_info;

extern const part_info parts[PARTS];

typedef struct {
    matrix closure, stencil;
    matrix odd_stencil; /* of every other row, on a grid that is twice as fine */
    bool under_other_name;
    long degree;
} tables;

typedef enum { TABLES, GAUSS, LOBATTO } family;
typedef enum { EVERY_LAMBDA, CONSTANT_LAMBDA, NODAL_LAMBDA } lambda_kind;
typedef enum { BOUND_Q, BOUND_D2, BOUND_D3, BOUND_GRAD, BOUND_PROLONG, BOUND_COUNT } bound;

extern const char *const bound_names[BOUND_COUNT], *const degree_keys[PARTS];

typedef struct {
    char form[16];
    long steps;
    matrix corner, factor;
} floor_evidence;

typedef struct {
    long version;
    char name[80];
    family family;
    long size; /* 0 unless it is fixed */
    bool periodic, no_second_derivative, in_blocks;
    /* Node j of the second grid is offset + step · j half spacings along. Without one, step is 0.
     */
    long offset, step;
    matrix interval;
    tables of[PARTS];
    matrix block_interior, blocks[MOST_ROWS];
    long block_count;
    bool claims_checks;
    matrix bounds[BOUND_COUNT];
    long first_size;
    bool and_larger;
    lambda_kind lambda_kind;
    matrix lambda;
    floor_evidence floors[PARTS];
    long floor_count;
} certificate;

/* The operator on n nodes. `ends` and `R` hold the left end, and then the right. */
typedef struct {
    const certificate *c;
    long n;
    matrix x, ones, lambda, ends, R, H, Q, D1; /* a constant λ is divided out */
    matrix xs, Rs, Hs;                         /* of the second grid */
    /* Unless `from` is 0, n is the separated size, and signs are proved from `from` on. */
    long from, floors_used;
} grid;

/* A part X as H X, and as its form: what is left of H X without the boundary terms. The sign of a
 * form is that in which it should be semidefinite. */
typedef struct {
    matrix weighted, form;
} views;

/* Verifies a file, with a bound on the arithmetic, and prints the claim or the fault. */
outcome recheck(FILE *claim_out, FILE *fault_out, FILE *file, const char *path, double work);
_Noreturn void stop(outcome result, const char *format, ...) __attribute__((format(printf, 2, 3)));
void require(bool holds, const char *what, long nodes);
void check(bool holds, const char *ids, long nodes); /* as `require`, and lists the ids */
void spend(double work);

/* Matrices start as zero, and live until the pool goes back to an earlier mark. */
matrix new_matrix(long rows, long columns);
long pool_mark(void);
void pool_release(long mark);

static inline long larger(long a, long b)
{
    return a > b ? a : b;
}

static inline mpq_ptr at(matrix a, long row, long column)
{
    return a.entries + row * a.columns + column;
}

matrix number(long numerator, long denominator);
void add_product(mpq_t sum, const mpq_t a, const mpq_t b);
matrix transpose(matrix a);
matrix reversed(matrix a); /* in rows and columns */
matrix product(matrix a, matrix b);
matrix combine(matrix a, matrix factor, matrix b); /* a + factor · b */
matrix symmetric_part(matrix a);
matrix difference(matrix a, matrix b);
matrix block(matrix a, long row, long column, long rows, long columns); /* padded with zeros */
matrix leading(matrix a, long size);
matrix diagonal(matrix row);
matrix powers(matrix row, long exponent);
matrix solve(matrix a, matrix b);
bool equal(matrix a, matrix b);
bool is_zero(matrix a);
bool has_sign(matrix a, sign wanted); /* false unless a is symmetric */

void read_certificate(certificate *c, FILE *file, const char *path);

bool states(const certificate *c, part p);
bool is_wide(const certificate *c);
bool is_claimed(const certificate *c, part p);
long separated_size(const certificate *c);
grid make_grid(const certificate *c, long n);
views make_views(const grid *g, part p, matrix lambda); /* only D2 and Db depend on λ */
matrix end_rows(const grid *g, part p, matrix lambda);  /* those of Db are the fluxes R Λ Db */
matrix boundary_product(matrix left, matrix right); /* of the right rows, less that of the left */
matrix gauss_moments(const certificate *c);

/* Adds weight · table with its first entry at (row, column), or the mirror image of that. */
void place(const grid *g, matrix a, matrix table, long row, long column, mpq_srcptr weight,
           bool mirrored);

bool starts_on_second(part p);
bool ends_on_second(part p);
long spacings(const certificate *c, bool second, long count); /* that so many of that grid span */
bool has_one_second_grid(const certificate *c);
void place_second_grid(grid *g);
matrix expand_map(const grid *g, part p); /* also Hs */

/* `a` is a form on the separated size, whose null vectors include the polynomials of degree below
 * `null_dimension`. Proves its sign apart from those, on all sizes from `first`, which is no
 * smaller; or, if it is periodic, on all sizes. */
void prove_every_size(matrix a, bool periodic, long first, sign wanted, long null_dimension,
                      floor_evidence floor);

void prove_claim(const certificate *c);
void print_report(FILE *out, const certificate *c, const char *ids);

#endif
