/* An operator as its file states it: closures and stencils, not yet matrices. */
#ifndef SBP_OPERATOR_OPERATOR_H
#define SBP_OPERATOR_OPERATOR_H

#include "operator/grids.h"
#include "operator/parameters.h"
#include "operator/table.h"
#include "support/buffer.h"
#include "support/provenance.h"

#include <sbpcert/operator.h>

typedef enum { SBP_LEFT, SBP_RIGHT } sbp_side;

/* Each part has three sections: its closure, its stencil, and a right closure where that is not the
 * mirror image of a left one. A right table counts its rows and columns from the last. The λ blocks
 * of D2 follow: that of node k, from 0, is section SBP_SECTION_LAMBDA + k, and then come any of the
 * right end. */
enum { SBP_SECTIONS_OF_A_PART = 3 };
enum { SBP_SECTION_LAMBDA_INTERIOR = SBP_SECTIONS_OF_A_PART * SBP_PART_COUNT, SBP_SECTION_LAMBDA };

static inline slong sbp_closure_section(sbp_part part)
{
    return SBP_SECTIONS_OF_A_PART * (slong)part;
}

static inline slong sbp_stencil_section(sbp_part part)
{
    return sbp_closure_section(part) + 1;
}

static inline slong sbp_right_section(sbp_part part)
{
    return sbp_closure_section(part) + 2;
}

static inline sbp_part sbp_section_part(slong section)
{
    return section < SBP_SECTION_LAMBDA_INTERIOR ? (sbp_part)(section / SBP_SECTIONS_OF_A_PART)
                                                 : SBP_PART_D2;
}

static inline bool sbp_section_is_interior(slong section)
{
    return section == SBP_SECTION_LAMBDA_INTERIOR ||
           section == sbp_stencil_section(sbp_section_part(section));
}

/* Of two parts that mirror each other, the first states the stencil of both. */
static inline bool sbp_part_states_stencil(sbp_part part)
{
    return sbp_parts[part].shape == SBP_SHAPE_STENCIL && sbp_parts[part].mirror >= part;
}

/* A Gauss operator has no tables: its family and degree define it (operator/gauss.h). */
typedef enum { SBP_FAMILY_TABULATED, SBP_FAMILY_GAUSS, SBP_FAMILY_LOBATTO } sbp_operator_family;

struct sbp_operator {
    char *name, *source, *note; /* valid UTF-8 without control characters; never NULL */
    char *origin, *text;        /* the file's name and its decoded text; empty if there is none */
    sbp_provenance
        provenance; /* of one that was loaded; a copy is made to be changed, and has none */
    sbp_operator_family family;
    slong degrees[SBP_PART_COUNT];      /* claimed, for the parts that have a key for it */
    sbp_view stated_as[SBP_PART_COUNT]; /* what the tables of each part state */
    bool periodic;
    sbp_second_grid second;
    bool no_second_derivative; /* its user has no use for the wide stencil */
    fmpq_t tolerance;
    fmpq_t spacing_rounding; /* the proportion by which the h that scaled the tables may be off */
    fmpq_t distance;         /* from the matrices that the tables were imported from */
    slong size;              /* 0 unless the operator has one fixed size */
    fmpq_t left, right;
    slong section_count; /* at least SBP_SECTION_LAMBDA */
    slong right_blocks;  /* the last of them, if those of the right end are stated */
    sbp_table *sections;
    sbp_table *rounding;       /* for each section, how far each entry may be from the one meant */
    sbp_parameters parameters; /* the operator of an sbp_problem has none */
};

sbp_operator *sbp_operator_new(void);
sbp_operator *sbp_operator_copy(const sbp_operator *op);

/* A copy without parameters, at these values of them. */
sbp_operator *sbp_operator_member(const sbp_operator *op, const fmpq *values);

/* Replaces one of the operator's strings by a copy of `value`. */
void sbp_operator_set_string(char **field, const char *value);

/* The table of a section, for writing. It adds λ blocks as needed, which moves the other tables. */
sbp_table *sbp_operator_table(sbp_operator *op, slong section);
void sbp_operator_drop_blocks(sbp_operator *op);

/* A wrong h scales the rounded entries of a section by its power, all alike. */
static inline slong sbp_section_derivative(const sbp_operator *op, slong section)
{
    return sbp_view_derivative(sbp_section_part(section), op->stated_as[sbp_section_part(section)]);
}

/* How far one entry may be off: by its own rounding, and by that of the spacing. */
void sbp_get_entry_rounding(fmpq_t rounding, const sbp_operator *op, slong section, slong row,
                            slong column);

/* Makes the tables exact as they stand: no tolerance, and no rounding of any entry. */
void sbp_operator_drop_rounding(sbp_operator *op);
bool sbp_operator_is_rounded(const sbp_operator *op);

/* The name between the brackets, such as "M lambda 3". */
void sbp_put_section_name(sbp_buffer *out, const sbp_operator *op, slong section);

static inline const sbp_table *sbp_closure(const sbp_operator *op, sbp_part part)
{
    return op->sections + sbp_closure_section(part);
}

static inline const sbp_table *sbp_stencil(const sbp_operator *op, sbp_part part)
{
    return op->sections + sbp_stencil_section(part);
}

/* The λ blocks of the left end, or all those of a fixed size. */
static inline slong sbp_operator_block_count(const sbp_operator *op)
{
    return op->section_count - SBP_SECTION_LAMBDA - op->right_blocks;
}

/* Whether the right end of a part, or of any, has tables of its own. */
bool sbp_part_has_right_tables(const sbp_operator *op, sbp_part part);
bool sbp_operator_has_right_tables(const sbp_operator *op);
sbp_side sbp_section_side(const sbp_operator *op, slong section);

/* Whether the closures of the right end may be anything but the mirror image of the left ones. */
bool sbp_operator_ends_may_differ(const sbp_operator *op);

/* The section that gives a part's closure at one end: at the right, its own or one to mirror. */
slong sbp_end_section(const sbp_operator *op, sbp_part part, int side);

/* The node, of so many, whose λ block a section gives. */
slong sbp_block_node(const sbp_operator *op, slong section, slong size);

/* The nodes, or the weights of a diagonal norm. */
static inline bool sbp_section_is_list(const sbp_operator *op, slong section)
{
    return sbp_parts[sbp_section_part(section)].shape <= SBP_SHAPE_NORM &&
           op->sections[section].count == 1;
}

/* The rows and the columns of a part's matrix on n nodes. Rows at the ends count as square. */
static inline slong sbp_row_count(const sbp_operator *op, sbp_part part, slong n)
{
    return sbp_grid_size(op->second, sbp_parts[part].to, n);
}

static inline slong sbp_column_count(const sbp_operator *op, sbp_part part, slong n)
{
    return sbp_grid_size(op->second, sbp_parts[part].from, n);
}

/* The weight of the part's rows away from the ends, at unit spacing of the first grid. */
static inline const fmpq *sbp_interior_weight(const sbp_operator *op, sbp_part part)
{
    return sbp_grid_spacing(op->second, sbp_parts[part].to);
}

bool sbp_operator_has_blocks(const sbp_operator *op);

/* Whether tables give its numbers. Else a family of operator/gauss.h does, on irrational nodes. */
static inline bool sbp_operator_has_tables(const sbp_operator *op)
{
    return op->family == SBP_FAMILY_TABULATED;
}

/* How the tables give the matrices: whole, at one size; or by closures and stencils, at any size.
 * Stencils alone are neither. */
bool sbp_operator_is_whole(const sbp_operator *op);
bool sbp_operator_has_closures(const sbp_operator *op);

/* Whether H X has terms at the ends beside its form (operator/parts.h). */
bool sbp_has_boundary_terms(const sbp_operator *op, sbp_part part);

/* NULL if sbp_operator_wide gives an operator, and else why not, to follow "it". */
const char *sbp_why_not_wide(const sbp_operator *op);

/* Whether the operator's own tables, or its Gauss family, give the part. */
bool sbp_operator_states(const sbp_operator *op, sbp_part part);

/* Whether the part is defined. Unless they are stated, R takes the end nodes, the D1 of an upwind
 * pair is its mean, and a wide stencil has D2 = D1 Λ D1 and Db = D1. */
bool sbp_operator_has(const sbp_operator *op, sbp_part part);
bool sbp_operator_is_wide(const sbp_operator *op);

/* The first derivative that the tables state: D1, or D+ of a pair. Any other part as it is. */
static inline sbp_part sbp_stated_part(const sbp_operator *op, sbp_part part)
{
    return part == SBP_PART_D1 && sbp_operator_states(op, SBP_PART_D_PLUS) ? SBP_PART_D_PLUS : part;
}

/* Whether the part is the D2 or Db of a wide stencil, which have no entries of their own. */
static inline bool sbp_is_wide_part(const sbp_operator *op, sbp_part part)
{
    return sbp_parts[part].degree_of == SBP_PART_D2 && sbp_operator_is_wide(op);
}

/* Whether the part is defined, and is not a wide stencil for which its user has no use. */
static inline bool sbp_user_has(const sbp_operator *op, sbp_part part)
{
    return sbp_operator_has(op, part) && !(op->no_second_derivative && sbp_is_wide_part(op, part));
}

/* Whether D2 is defined for a λ that varies: by λ blocks, or as a wide stencil. */
bool sbp_operator_is_variable(const sbp_operator *op);
bool sbp_operator_has_diagonal_norm(const sbp_operator *op);

/* The degree to which a part is claimed to be exact; and that of a key which the file omits. */
slong sbp_operator_claimed_degree(const sbp_operator *op, sbp_part part);
slong sbp_operator_default_degree(const sbp_operator *op, sbp_part part);

/* The rows of a part's closure at one end; of the deepest closure there within the first grid; and
 * of the deeper of those two. */
slong sbp_operator_part_depth(const sbp_operator *op, sbp_part part, int side);
slong sbp_operator_end_depth(const sbp_operator *op, int side);
slong sbp_operator_depth(const sbp_operator *op);

/* From this size on, the two ends do not meet: each matrix, and each product of two, is one
 * Toeplitz band and two corners that do not depend on the size, with an interior row between them
 * (docs/proofs/every-size.md). For an operator of fixed size, that size. */
slong sbp_operator_separated_size(const sbp_operator *op);

#endif
