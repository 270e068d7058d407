/* The matrices that a user gave, on their way to an operator. */
#ifndef SBP_SEARCH_IMPORT_SAMPLE_H
#define SBP_SEARCH_IMPORT_SAMPLE_H

#include "exact/measured.h"
#include "search/import/request.h"

typedef struct sbp_sample {
    const sbp_import_request *request;
    sbp_buffer *remarks;
    sbp_error **error;
    int *blamed; /* gets the input that an error is about */
    slong size;
    /* The nodes are row 0 of their matrix, and the rows at the ends are the first and the last.
     * On a circle, only the middle row is kept. */
    sbp_measured parts[SBP_PART_COUNT];
    sbp_measured views[SBP_PART_COUNT]; /* Q, M and their like */
    sbp_view stated_as[SBP_PART_COUNT]; /* of `parts`: plain until the sample is complete */
    sbp_band given[SBP_INPUT_COUNT];    /* the parts and the views, as the user has them */
    sbp_measured *d2_by_lambda;         /* D2 for each λ that lambda.c asks for */
    slong lambda_count;
    sbp_precision precisions[SBP_INPUT_COUNT];
    fmpq ends[2];
    fmpq spacing_rounding; /* the proportion by which the spacing may be off */
    fmpq spacing;          /* on the user's grid */
    int end_count;         /* 2, or 0 on a circle */
    bool all_round;        /* the stencils fill the circle, and so belong to this one size */
    sbp_second_grid second;
    bool has_interior;   /* a stencil repeats, and all is at unit spacing once the grid is found */
    bool even;           /* the nodes are exactly evenly spaced */
    bool db_is_end_rows; /* and not the whole matrix, which R takes to the ends */
    bool wide;
    /* The rest of the way on the sample's space, once the grid is found. NULL if it fails. */
    sbp_operator *(*get_operator)(struct sbp_sample *s);
} sbp_sample;

/* Within the first grid. The other parts are left to second_grid.c. */
static inline bool sbp_sample_has(const sbp_sample *s, sbp_part part)
{
    return s->parts[part].value.size > 0 && !sbp_part_uses_second_grid(part);
}

/* The matrix of a part that has a stencil, in whichever view it came; or NULL. */
static inline const sbp_measured *sbp_sample_stencil_matrix(const sbp_sample *s, sbp_part part)
{
    const sbp_measured *a = (sbp_sample_has(s, part) ? s->parts : s->views) + part;
    return sbp_parts[part].shape == SBP_SHAPE_STENCIL && a->value.size > 0 ? a : NULL;
}

static inline bool sbp_sample_is_variable(const sbp_sample *s)
{
    return s->request->variable || s->lambda_count > 0;
}

/* The input that a part comes from: its own, or else its other view. */
static inline int sbp_sample_source(const sbp_sample *s, sbp_part part)
{
    const sbp_matrix_file *files = s->request->files;
    const int view = sbp_view_input(part);
    return files[part].origin == NULL && files[view].origin != NULL ? view : (int)part;
}

static inline const char *sbp_sample_name(const sbp_sample *s, sbp_part part)
{
    return sbp_input_name(sbp_sample_source(s, part));
}

/* Whether the user gave the part, so that it can be blamed. */
static inline bool sbp_sample_is_given(const sbp_sample *s, sbp_part part)
{
    return s->request->files[sbp_sample_source(s, part)].origin != NULL;
}

static inline const fmpq *sbp_sample_node(const sbp_sample *s, slong i)
{
    return sbp_band_get(&s->parts[SBP_PART_NODES].value, 0, i);
}

/* The gaps between the nodes. */
static inline slong sbp_sample_cell_count(const sbp_sample *s)
{
    return s->size - s->end_count / 2;
}

/* The spacing of the sample's own nodes, once the grid is found. */
static inline const fmpq *sbp_sample_own_spacing(const sbp_sample *s)
{
    return s->has_interior ? sbp_one : &s->spacing;
}

/* sample.c. The sample starts as {request, remarks, error, blamed}, and needs clearing in any case.
 */
bool sbp_sample_take(sbp_sample *s);
void sbp_sample_clear(sbp_sample *s);

/* Gives each entry its rounding. Sums leave their noise also in entries that should be zero. */
void sbp_add_rounding(sbp_measured *a, const sbp_precision *precision, bool summed);

/* An error that starts with the file of a part. It returns false. */
bool sbp_sample_fail(const sbp_sample *s, int input, const char *format, ...) SBP_PRINTF(3, 4);

/* The rows of a part at the two ends: R Db for a whole Db. */
void sbp_sample_get_end_rows(sbp_measured *rows, const sbp_sample *s, sbp_part part);

/* A row applied to (x - origin)^power / power!, and how much of that the rounding can explain. */
void sbp_sample_apply(fmpq_t result, fmpq_t allowance, const sbp_sample *s, const sbp_measured *a,
                      slong row, const fmpq_t origin, slong power);

/* Whether a row gives a derivative at `origin` of the powers up to `degree`, but for its rounding
 * and for `noise` at unit spacing. It steers the way to an operator, whose identities then decide.
 */
bool sbp_sample_is_exact(const sbp_sample *s, const sbp_measured *a, slong row, const fmpq_t origin,
                         slong derivative, slong degree, const fmpq_t noise);

/* structure.c: sets `has_interior`, `end_count` and `get_operator`. */
bool sbp_sample_find_structure(sbp_sample *s);

/* views.c: derives each part that is given only in its other view, and fails where a part and its
 * view disagree. Once the sample is complete, the second puts the user's views in their place. */
bool sbp_sample_resolve_views(sbp_sample *s);
void sbp_sample_state_views(sbp_sample *s);

/* spacing.c: sets the spacing and its rounding. `stated` is that of the nodes
 * or the interval, or 0. It wins unless the matrices only give it more digits. */
void sbp_sample_elect_spacing(sbp_sample *s, const fmpq_t stated, const fmpq_t stated_rounding);

/* grid.c: finds the nodes, the ends and the spacing, and goes to unit spacing where there is an
 * interior. */
bool sbp_sample_find_grid(sbp_sample *s);

/* faults.c: fails, with the cause, where a matrix is not what its option asks for. */
bool sbp_sample_find_faults(const sbp_sample *s);

/* The same for the derivatives among the parts [first, end) of `op`, whose entries have this
 * proportion as more rounding: coefficients with a few digits must not hide so gross a fault. */
extern const fmpq sbp_gross_fault[1];
bool sbp_sample_check_derivatives(const sbp_sample *s, const sbp_operator *op, sbp_part first,
                                  sbp_part end);

/* Whether `check` would refute an operator on the sample's size. It sets its degrees. */
bool sbp_sample_refutes(const sbp_sample *s, sbp_operator *op);

/* Of matrices that are too large to keep whole: replaces `why` by the rows that `check` would name,
 * if it would refute them. */
void sbp_sample_locate_fault(sbp_buffer *why, const sbp_sample *s);

/* shorten.c: the matrices as one operator of fixed size on the user's scale, without most of the
 * nodes at which all of them only repeat their stencils. `kept` gets the others, and needs freeing.
 * NULL if they are too many. Each entry gets a `proportion`
 * of its size as more rounding. */
sbp_operator *sbp_sample_shorten(slong **kept, const sbp_sample *s, const fmpq_t proportion);

/* complete.c: derives the parts that are missing, and drops those that say nothing new. */
bool sbp_sample_complete(sbp_sample *s);
#define SBP_WIDE_NEEDS "`wide` needs `D1`, on a grid with ends"

/* Its steps for an upwind pair. The first returns the member that it adds, or SBP_PART_COUNT. The
 * second fails if a D1 is not the pair's mean. */
sbp_part sbp_sample_mirror_pair(sbp_sample *s);
bool sbp_sample_drop_mean(sbp_sample *s);

/* The weights, on the nodes [start, end) at unit spacing, of the most accurate formula for a
 * derivative at the node `centre`. None if the nodes are too few or too many. */
void sbp_standard_weights(sbp_row *weights, slong centre, slong start, slong end, slong derivative);

/* derive_db.c: from H and D2. */
void sbp_sample_derive_db(sbp_sample *s);

/* mirror.c: an empty `why` gets the first row in [first, end) of a part that the closures of `op`
 * and its stencils do not give back. */
void sbp_sample_find_misfit(sbp_buffer *why, const sbp_operator *op, const sbp_sample *s,
                            sbp_part part, slong first, slong end);

bool sbp_sample_is_mirrored(const sbp_sample *s, sbp_part part);

/* The sample as it is seen from the right end. It owns only its parts. */
void sbp_sample_reverse(sbp_sample *reversed, const sbp_sample *s);

/* tables.c: closures and stencils if they give back every entry, and else whole matrices, in which
 * case `why` says what stood in the way. */
sbp_operator *sbp_sample_get_operator(sbp_buffer *why, const sbp_sample *s);

/* An operator without tables, in the sample's views. */
sbp_operator *sbp_sample_new_operator(const sbp_sample *s);

/* Gives a rounding to the entries of a closure that may have been printed as zeros. */
void sbp_sample_add_printed_zeros(sbp_operator *op, const sbp_sample *s, sbp_part part);

/* second_grid.c: sets `second` from the shapes of the maps, and `size` if it is still 0. */
bool sbp_sample_find_second_grid(sbp_sample *s);

/* Whether `xs`, if it is given, is that grid; and whether a map repeats its stencils. */
bool sbp_sample_check_second_nodes(sbp_sample *s);
bool sbp_sample_maps_repeat(const sbp_sample *s);

/* Adds the tables of the second grid to `op`: whole if that has a fixed size. An empty `why` gets
 * the first row that closures and stencils do not give back. */
void sbp_sample_state_second_grid(sbp_operator *op, sbp_buffer *why, const sbp_sample *s);

/* distance.c: the largest change from a given entry to that of the operator, relative to the
 * largest entry of its matrix, rounded up. */
void sbp_sample_get_distance(fmpq_t distance, const sbp_sample *s, const sbp_operator *op);

#endif
