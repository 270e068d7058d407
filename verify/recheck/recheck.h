/* sbpcert-recheck verifies a certificate (docs/certificates.md) with dense rational matrices.
 * Every test that fails ends the run through `stop`, so only the end of `recheck` can accept.
 *
 *   matrix.c    arithmetic, and the one test of definiteness
 *   read.c      the file
 *   operator.c  the matrices of the operator on n nodes
 *   sizes.c     definiteness on every size, from a floor
 *   claims.c    what each claim needs */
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

typedef enum { TABLES, GAUSS, LOBATTO } family;
typedef enum { CLAIM_CHECKS, CLAIM_Q } claim;
typedef enum { EVERY_LAMBDA, CONSTANT_LAMBDA, NODAL_LAMBDA } lambda_kind;

typedef struct {
    matrix corner;
    long steps;
} floor_evidence;

typedef struct {
    char name[80];
    family family;
    long degree, d2_degree, size; /* size is 0 unless it is fixed */
    matrix interval, nodes, H, R, first, first_interior, Db, second, second_interior;
    matrix block_interior, blocks[MOST_ROWS];
    long block_count;
    bool first_is_q, second_is_m;
    claim claim;
    matrix q;
    long first_size;
    bool and_larger;
    lambda_kind lambda_kind;
    matrix lambda;
    floor_evidence floors[2]; /* Q and M; or q alone */
} certificate;

/* The operator on n nodes. `ends` and `R` hold the left end, and then the right. */
typedef struct {
    const certificate *c;
    long n;
    matrix x, ends, R, H, Q, D1;
} grid;

/* For one λ: H D2, M, and the rows R Λ Db. */
typedef struct {
    matrix HD2, M, flux;
} diffusion;

/* Verifies a file, with a bound on the arithmetic, and prints the claim or the fault. */
outcome recheck(FILE *claim_out, FILE *fault_out, FILE *file, const char *path, double work);
_Noreturn void stop(outcome result, const char *format, ...) __attribute__((format(printf, 2, 3)));
void require(bool holds, const char *what, long nodes);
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
matrix product(matrix a, matrix b);
matrix combine(matrix a, matrix factor, matrix b); /* a + factor · b */
matrix symmetric_part(matrix a);
matrix leading(matrix a, long size); /* cut, or padded with zeros */
matrix diagonal(matrix row);
matrix powers(matrix row, long exponent);
matrix solve(matrix a, matrix b);
bool equal(matrix a, matrix b);
bool rows_sum_to_zero(matrix a);
bool has_sign(matrix a, sign wanted); /* false unless a is symmetric */

void read_certificate(certificate *c, FILE *file, const char *path);

bool is_wide(const certificate *c);
long separated_size(const certificate *c);
grid make_grid(const certificate *c, long n);
diffusion make_diffusion(const grid *g, matrix lambda);
matrix boundary_product(matrix left, matrix right); /* of the right rows, less that of the left */
matrix gauss_moments(const certificate *c);

/* `a` is a form on the separated size. Proves its sign on all sizes from `first`, which is no
 * smaller; `modulo_constants` leaves out the constant vectors. */
void prove_every_size(matrix a, long first, sign wanted, bool modulo_constants,
                      floor_evidence floor);

void prove_claim(const certificate *c);
void print_claim(FILE *out, const certificate *c);

#endif
