#include "simplex/shapes.h"

#include "exact/fraction.h"

#include <math.h>

const fmpq *sbp_block_get(const sbp_block *block, slong row, slong column)
{
    row += block->first_row;
    column = block->lie == SBP_ON_DIAGONAL ? row : column + block->first_column;
    return block->lie == SBP_TRANSPOSED ? sbp_table_get(&block->file->table, column, row)
                                        : sbp_table_get(&block->file->table, row, column);
}

static void transpose(sbp_block *block)
{
    *block =
        (sbp_block){block->file, SBP_TRANSPOSED, .rows = block->columns, .columns = block->rows};
}

static bool has_the_right_files(const sbp_block *blocks, sbp_error **error)
{
    const char *given = NULL;
    const char *missing = NULL;
    bool has_operator = false;
    for (int k = SBP_FILE_B; k >= 0; k--) {
        const bool there = blocks[k].file != NULL;
        has_operator = has_operator || (there && k != SBP_FILE_X && k != SBP_FILE_H);
        given = there ? sbp_simplex_file_name(k) : given;
        missing = !there && k != SBP_FILE_QZ ? sbp_simplex_file_name(k) : missing;
    }
    if (blocks[SBP_FILE_RULE].file != NULL) {
        return given == NULL ||
               SBP_BAD_OPTION(error, "`rule` and `%s`: give a rule or an operator, not both",
                              given);
    }
    if (has_operator) {
        return missing == NULL ||
               SBP_BAD_OPTION(error,
                              "`%s` is missing: an operator has x, H, Qx, Qy, xf, B and R, and on "
                              "a tetrahedron Qz",
                              missing);
    }
    return (blocks[SBP_FILE_X].file != NULL && blocks[SBP_FILE_H].file != NULL) ||
           SBP_FAIL(error, "give nodes and weights: `rule`, or `x` and `H`, or `from`");
}

/* A column, a row, or a diagonal matrix. */
static bool shape_weights(sbp_block *block, const char *name, sbp_error **error)
{
    if (block->rows == 1) {
        transpose(block);
    }
    if (block->columns == 1) {
        return true;
    }
    if (block->rows != block->columns) {
        return SBP_FAIL(error, "%s: %s is %ld by %ld, and should be a vector or a diagonal matrix",
                        block->file->origin, name, block->rows, block->columns);
    }
    for (slong i = 0; i < block->rows; i++) {
        const sbp_row *row = block->file->table.rows + i;
        for (slong j = row->start; j < sbp_row_end(row); j++) {
            if (j != i && !fmpq_is_zero(sbp_row_get(row, j))) {
                return SBP_FAIL(error,
                                "%s: %s must be diagonal, but has an entry in row %ld, column %ld",
                                block->file->origin, name, i + 1, j + 1);
            }
        }
    }
    *block = (sbp_block){block->file, SBP_ON_DIAGONAL, .rows = block->rows, .columns = 1};
    return true;
}

/* One node for each weight, and from 2 to 4 coordinates. */
static bool shape_nodes(sbp_block *nodes, const sbp_block *weights, sbp_error **error)
{
    if (nodes->rows != weights->rows && nodes->columns == weights->rows) {
        transpose(nodes);
    }
    if (nodes->rows != weights->rows) {
        return SBP_FAIL(error, "%s has %ld nodes, but %s has %ld weights", nodes->file->origin,
                        nodes->rows, weights->file->origin, weights->rows);
    }
    return (nodes->columns >= 2 && nodes->columns <= SBP_MAX_VERTICES) ||
           SBP_FAIL(error, "%s: a node has 2 or 3 coordinates, or 3 or 4 barycentric ones, not %ld",
                    nodes->file->origin, nodes->columns);
}

/* pandas heads the columns with 0, 1, 2, which on the unit or the biunit simplex is no node. */
static void skip_column_numbers(sbp_block *rule)
{
    bool counts = rule->rows > 1;
    for (slong j = 0; counts && j < rule->columns; j++) {
        counts = fmpq_equal(sbp_block_get(rule, 0, j), &(const fmpq){j, 1}) != 0;
    }
    rule->first_row = counts;
    rule->rows -= counts;
}

static bool split_rule(sbp_block *blocks, sbp_error **error)
{
    sbp_block *rule = blocks + SBP_FILE_RULE;
    if (rule->columns > SBP_MAX_VERTICES + 1 && rule->rows > 2 &&
        rule->rows <= SBP_MAX_VERTICES + 1) {
        transpose(rule);
    }
    if (blocks[SBP_FILE_VERTICES].file == NULL) {
        skip_column_numbers(rule);
    }
    blocks[SBP_FILE_X] = blocks[SBP_FILE_H] = *rule;
    blocks[SBP_FILE_X].columns = blocks[SBP_FILE_H].first_column = rule->columns - 1;
    blocks[SBP_FILE_H].columns = 1;
    return (rule->columns > 2 && rule->columns <= SBP_MAX_VERTICES + 1) ||
           SBP_FAIL(
               error,
               "%s: a row holds a node's coordinates and its weight, so 3 to 5 numbers, not %ld",
               rule->file->origin, rule->columns);
}

/* Three columns are barycentric if most rows sum to 1, but for the vertices of a tetrahedron. */
static int dimension_of_nodes(const sbp_block *nodes)
{
    if (nodes->columns != 3) {
        return nodes->columns == 2 ? 2 : 3;
    }
    slong fits = 0;
    for (slong i = 0; i < nodes->rows; i++) {
        double sum = 0;
        for (slong j = 0; j < nodes->columns; j++) {
            sum += sbp_to_double(sbp_block_get(nodes, i, j));
        }
        fits += fabs(sum - 1) < 0.01;
    }
    return 3 * fits >= 2 * nodes->rows && (nodes->rows != 4 || fits == 4) ? 2 : 3;
}

static bool find_dimension(sbp_shapes *shapes, sbp_error **error)
{
    sbp_block *vertices = shapes->blocks + SBP_FILE_VERTICES;
    const sbp_block *nodes = shapes->blocks + SBP_FILE_X;
    int d = dimension_of_nodes(nodes);
    if (vertices->file != NULL) {
        if (vertices->columns == vertices->rows + 1) {
            transpose(vertices);
        }
        if (vertices->rows != vertices->columns + 1 || vertices->rows < 3 || vertices->rows > 4) {
            return SBP_FAIL(error, "%s: the vertices are 3 by 2 or 4 by 3, not %ld by %ld",
                            vertices->file->origin, vertices->file->table.count,
                            vertices->file->columns);
        }
        d = (int)vertices->columns;
    } else if (shapes->blocks[SBP_FILE_QZ].file != NULL) {
        d = 3;
    }
    shapes->dimension = d;
    shapes->barycentric = nodes->columns > d;
    if (nodes->columns != d && nodes->columns != d + 1) {
        return SBP_FAIL(error, "%s: nodes of %ld coordinates do not fit a %s", nodes->file->origin,
                        nodes->columns, d == 2 ? "triangle" : "tetrahedron");
    }
    const bool has_qz = shapes->blocks[SBP_FILE_QZ].file != NULL;
    return shapes->blocks[0].file == NULL || has_qz == (d == 3) ||
           SBP_FAIL(error, has_qz ? "`Qz`: a triangle has none"
                                  : "`Qz` is missing: the nodes are those of a tetrahedron");
}

static bool shape_operator(sbp_shapes *shapes, sbp_error **error)
{
    sbp_block *blocks = shapes->blocks;
    sbp_block *xf = blocks + SBP_FILE_XF;
    const slong n = blocks[SBP_FILE_X].rows;
    const int facets = shapes->dimension + 1;
    if (!shape_weights(blocks + SBP_FILE_B, "B", error) ||
        !shape_nodes(xf, blocks + SBP_FILE_B, error)) {
        return false;
    }
    if (xf->columns != blocks[SBP_FILE_X].columns) {
        return SBP_FAIL(error, "%s: the nodes of xf have %ld coordinates, but those of x have %ld",
                        xf->file->origin, xf->columns, blocks[SBP_FILE_X].columns);
    }
    if (xf->rows % facets != 0) {
        return SBP_FAIL(error, "%s: %ld nodes cannot be shared equally among %d facets",
                        xf->file->origin, xf->rows, facets);
    }
    if (xf->rows > SBP_MAX_SIMPLEX_NODES) {
        return SBP_PAST_LIMIT(error, "%s: the facets have %ld nodes, and the limit is %d",
                              xf->file->origin, xf->rows, SBP_MAX_SIMPLEX_NODES);
    }
    for (int k = 0; k < SBP_SIMPLEX_MATRICES; k++) {
        const slong rows = k == SBP_R ? xf->rows : n;
        if (blocks[k].file != NULL && (blocks[k].rows != rows || blocks[k].columns != n)) {
            return SBP_FAIL(error, "%s: %s is %ld by %ld, but the nodes ask for %ld by %ld",
                            blocks[k].file->origin, sbp_simplex_file_name(k), blocks[k].rows,
                            blocks[k].columns, rows, n);
        }
    }
    return true;
}

bool sbp_find_shapes(sbp_shapes *shapes, const sbp_simplex_request *request, sbp_error **error)
{
    *shapes = (sbp_shapes){0};
    sbp_block *blocks = shapes->blocks;
    for (int k = 0; k < SBP_SIMPLEX_FILES; k++) {
        const sbp_matrix_file *file = request->files + k;
        if (file->origin != NULL) {
            blocks[k] = (sbp_block){file, SBP_AS_WRITTEN, .rows = file->table.count,
                                    .columns = file->columns};
        }
    }
    const sbp_block *nodes = blocks + SBP_FILE_X;
    return has_the_right_files(blocks, error) &&
           (blocks[SBP_FILE_RULE].file != NULL
                ? split_rule(blocks, error)
                : shape_weights(blocks + SBP_FILE_H, "H", error) &&
                      shape_nodes(blocks + SBP_FILE_X, blocks + SBP_FILE_H, error)) &&
           (nodes->rows <= SBP_MAX_SIMPLEX_NODES ||
            SBP_PAST_LIMIT(error, "%s: there are %ld nodes, and the limit is %d",
                           nodes->file->origin, nodes->rows, SBP_MAX_SIMPLEX_NODES)) &&
           find_dimension(shapes, error) &&
           (blocks[0].file == NULL || shape_operator(shapes, error));
}
