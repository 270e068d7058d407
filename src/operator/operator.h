/* An operator as its file states it: closures and stencils, not yet matrices. */
#ifndef SBP_OPERATOR_OPERATOR_H
#define SBP_OPERATOR_OPERATOR_H

#include "exact/row.h"
#include "support/buffer.h"

#include <sbpcert/operator.h>

/* The numbers of one section. Each row starts at column 0 and keeps the zeros that were written.
 * {0} is an absent section. */
typedef struct {
    slong count;
    sbp_row *rows;
    slong *lines; /* of each row in the operator's text, from 1; 0 if it has none */
} sbp_table;

void sbp_table_clear(sbp_table *table);
void sbp_table_set(sbp_table *table, const sbp_table *source);

/* Adds an empty row and returns it. */
sbp_row *sbp_table_append(sbp_table *table, slong line);

/* One past the last column that holds a number other than zero. */
slong sbp_table_width(const sbp_table *table);

typedef enum {
    SBP_SECTION_NODES,
    SBP_SECTION_H,
    SBP_SECTION_R,
    SBP_SECTION_FIRST, /* D1 or Q */
    SBP_SECTION_FIRST_INTERIOR,
    SBP_SECTION_DB,
    SBP_SECTION_SECOND, /* D2 or M */
    SBP_SECTION_SECOND_INTERIOR,
    SBP_SECTION_LAMBDA_INTERIOR,
    SBP_SECTION_LAMBDA /* the block of node k, from 0, is section SBP_SECTION_LAMBDA + k */
} sbp_section;

static inline bool sbp_section_is_interior(slong section)
{
    return section == SBP_SECTION_FIRST_INTERIOR || section == SBP_SECTION_SECOND_INTERIOR ||
           section == SBP_SECTION_LAMBDA_INTERIOR;
}

typedef enum { SBP_FIRST_D1, SBP_FIRST_Q } sbp_first_form;
typedef enum { SBP_SECOND_WIDE, SBP_SECOND_D2, SBP_SECOND_M } sbp_second_form;

/* A Gauss operator has no tables: its family and degree define it (operator/gauss.h). */
typedef enum { SBP_FAMILY_TABULATED, SBP_FAMILY_GAUSS, SBP_FAMILY_LOBATTO } sbp_operator_family;

struct sbp_operator {
    char *name, *source, *note; /* valid UTF-8 without control characters; never NULL */
    char *origin, *text;        /* the file's name and its decoded text; empty if there is none */
    sbp_operator_family family;
    slong degree, d2_degree;
    fmpq_t tolerance;
    slong size; /* 0 unless the operator has one fixed size */
    fmpq_t left, right;
    sbp_first_form first;
    sbp_second_form second;
    slong section_count; /* at least SBP_SECTION_LAMBDA */
    sbp_table *sections;
};

sbp_operator *sbp_operator_new(void);
sbp_operator *sbp_operator_copy(const sbp_operator *op);

/* Replaces one of the operator's strings by a copy of `value`. */
void sbp_operator_set_string(char **field, const char *value);

/* The table of a section, for writing. It adds λ blocks as needed, which moves the other tables. */
sbp_table *sbp_operator_table(sbp_operator *op, slong section);

/* The name between the brackets, such as "M lambda 3". */
void sbp_put_section_name(sbp_buffer *out, const sbp_operator *op, slong section);

static inline slong sbp_operator_block_count(const sbp_operator *op)
{
    return op->section_count - SBP_SECTION_LAMBDA;
}

/* Whether D2 is defined for a λ that varies: by λ blocks, or as a wide stencil. */
bool sbp_operator_is_variable(const sbp_operator *op);
bool sbp_operator_has_diagonal_norm(const sbp_operator *op);

/* The rows of the deepest closure. */
slong sbp_operator_depth(const sbp_operator *op);

/* From this size on, the two ends do not meet: each matrix, and each product of two, is one
 * Toeplitz band and two corners that do not depend on the size, with an interior row between them
 * (docs/every-size.md). For an operator of fixed size, that size. */
slong sbp_operator_separated_size(const sbp_operator *op);

#endif
