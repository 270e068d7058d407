#include "simplex/input.h"

#include "exact/fraction.h"
#include "simplex/shapes.h"

#include <math.h>

static double block_sum(const sbp_block *block, slong first, slong end)
{
    double sum = 0;
    for (slong i = first; i < end; i++) {
        for (slong j = 0; j < block->columns; j++) {
            sum += sbp_to_double(sbp_block_get(block, i, j));
        }
    }
    return sum;
}

/* By the centre of the nodes; where those are barycentric, by the sum of the weights. */
static sbp_cell_kind find_kind(const sbp_shapes *shapes)
{
    const sbp_block *x = shapes->blocks + SBP_FILE_X;
    if (shapes->blocks[SBP_FILE_VERTICES].file != NULL) {
        return SBP_CELL_GIVEN;
    }
    if (shapes->barycentric) {
        const double sum = block_sum(shapes->blocks + SBP_FILE_H, 0, x->rows);
        const double biunit = shapes->dimension == 2 ? 2 : 4.0 / 3;
        return fabs(sum - biunit) < fabs(sum - 1) ? SBP_CELL_BIUNIT : SBP_CELL_UNIT;
    }
    return block_sum(x, 0, x->rows) < 0 ? SBP_CELL_BIUNIT : SBP_CELL_UNIT;
}

/* Whether a vertex is within the noise of the opposite facet, against the element's extent. */
static bool is_flat(const sbp_cell *cell)
{
    fmpq_t extent, steepest, edge;
    fmpq_init(extent);
    fmpq_init(steepest);
    fmpq_init(edge);
    for (int k = 0; k <= cell->dimension; k++) {
        for (int i = 0; i < cell->dimension; i++) {
            fmpq_sub(edge, fmpq_mat_entry(cell->vertex_rows, k, i),
                     fmpq_mat_entry(cell->vertex_rows, 0, i));
            sbp_raise_to(extent, edge);
            sbp_raise_to(steepest, fmpq_mat_entry(cell->inverse, i, k));
        }
    }
    fmpq_mul(extent, extent, steepest);
    fmpq_inv(edge, sbp_noise);
    const bool flat = fmpq_cmp(extent, edge) >= 0;
    fmpq_clear(edge);
    fmpq_clear(steepest);
    fmpq_clear(extent);
    return flat;
}

static bool make_cell(sbp_cell *cell, const sbp_shapes *shapes, sbp_error **error)
{
    const sbp_block *block = shapes->blocks + SBP_FILE_VERTICES;
    fmpq_mat_t vertices;
    fmpq_mat_init(vertices, block->rows, block->columns);
    for (slong k = 0; k < block->rows; k++) {
        for (slong i = 0; i < block->columns; i++) {
            fmpq_set(fmpq_mat_entry(vertices, k, i), sbp_block_get(block, k, i));
        }
    }
    const bool spans = sbp_cell_init(cell, shapes->dimension, find_kind(shapes), vertices);
    fmpq_mat_clear(vertices);
    return (spans && !is_flat(cell)) ||
           SBP_FAIL(error, "%s: the element is degenerate: its vertices lie %s",
                    block->file->origin, shapes->dimension == 2 ? "on a line" : "in a plane");
}

/* Enough to tell the longest fraction from all others. */
static slong find_precision(const sbp_shapes *shapes)
{
    enum { LEAST = 256, SPARE = 128, MOST = 4096 };
    slong bits = 0;
    for (const sbp_block *b = shapes->blocks; b < shapes->blocks + SBP_SIMPLEX_FILES; b++) {
        for (slong k = 0; k < b->rows * b->columns; k++) {
            const fmpq *entry = sbp_block_get(b, k / b->columns, k % b->columns);
            bits = FLINT_MAX(bits, (slong)fmpq_height_bits(entry));
        }
    }
    return FLINT_MAX(LEAST, FLINT_MIN(SPARE + 2 * bits, MOST));
}

typedef struct {
    sbp_simplex_input *input;
    const sbp_simplex_request *request;
    slong precision;
} reader;

/* An optimiser leaves its noise in all nodes alike, so it is that of the table's largest entry. */
static void get_uncertainty(fmpq_t radius, const reader *r, const sbp_precision *rounding,
                            const fmpq_t entry, const fmpq_t largest)
{
    if (r->request->tolerance != NULL) {
        fmpq_mul(radius, r->request->tolerance, largest);
        return;
    }
    fmpq_t noise;
    fmpq_init(noise);
    sbp_precision_get_rounding(radius, rounding, entry);
    sbp_precision_get_noise(noise, rounding, largest, largest);
    fmpq_add(radius, radius, noise);
    fmpq_clear(noise);
}

/* Copies a block to a place in a matrix, as written and as balls. */
static void read_block(const reader *r, fmpq_mat_t written, arb_mat_t balls, slong row,
                       slong column, const sbp_block *block)
{
    const sbp_matrix_file *file = block->file;
    const sbp_precision rounding =
        r->request->rounding != NULL
            ? *r->request->rounding
            : sbp_find_precision(file->table.rows, file->table.count, &file->notation);
    fmpq_t largest, radius, widest;
    arb_t error;
    fmpq_init(largest);
    fmpq_init(radius);
    fmpq_init(widest);
    arb_init(error);
    for (slong k = 0; k < block->rows * block->columns; k++) {
        sbp_raise_to(largest, sbp_block_get(block, k / block->columns, k % block->columns));
    }
    for (slong i = 0; i < block->rows; i++) {
        for (slong j = 0; j < block->columns; j++) {
            const fmpq *entry = sbp_block_get(block, i, j);
            arb_ptr ball = arb_mat_entry(balls, row + i, column + j);
            fmpq_set(fmpq_mat_entry(written, row + i, column + j), entry);
            get_uncertainty(radius, r, &rounding, entry, largest);
            sbp_raise_to(widest, radius);
            arb_set_fmpq(ball, entry, r->precision);
            arb_set_fmpq(error, radius, MAG_BITS);
            arb_add_error(ball, error);
        }
    }
    if (!fmpq_is_zero(largest)) {
        fmpq_div(widest, widest, largest);
        arb_set_fmpq(error, widest, MAG_BITS);
        mag_t relative;
        mag_init(relative);
        arb_get_mag(relative, error);
        mag_max(r->input->uncertainty, r->input->uncertainty, relative);
        mag_clear(relative);
    }
    arb_clear(error);
    fmpq_clear(widest);
    fmpq_clear(radius);
    fmpq_clear(largest);
}

/* Facet k should be block k. If the blocks lie on the facets in another order, that is taken. */
static void find_blocks(sbp_simplex_input *input, const arb_mat_t table, slong nodes,
                        slong precision)
{
    const int facets = input->cell.dimension + 1;
    const slong each = (arb_mat_nrows(table) - nodes) / facets;
    arb_ptr point = _arb_vec_init(facets + 1);
    unsigned found = 0;
    for (int block = 0; block < facets; block++) {
        slong on[SBP_MAX_VERTICES] = {0};
        for (slong i = 0; i < each; i++) {
            sbp_cell_normalize(point, arb_mat_entry(table, nodes + block * each + i, 0),
                               &input->cell, input->units, block, precision);
            for (int facet = 0; facet < facets; facet++) {
                on[facet] += arb_contains_zero(point + facet);
            }
        }
        int best = block;
        for (int facet = 0; facet < facets; facet++) {
            best = on[facet] > on[best] ? facet : best;
        }
        input->blocks[best] = block;
        found |= 1U << best;
    }
    for (int facet = 0; found + 1 != 1U << facets && facet < facets; facet++) {
        input->blocks[facet] = facet;
    }
    _arb_vec_clear(point, facets + 1);
}

/* Whether the sums of the weights are nearer to 1 than to the measures. */
static bool sums_to_one(const sbp_simplex_input *input, const sbp_block *weights, int first,
                        int end)
{
    const slong each = weights->rows / (end - first);
    arb_t measure;
    arb_init(measure);
    double lead = 0;
    for (int facet = first; facet < end; facet++) {
        const slong start = facet == SBP_NO_FACET ? 0 : input->blocks[facet] * each;
        const double sum = block_sum(weights, start, start + each);
        sbp_cell_measure(measure, &input->cell, facet, SBP_DOUBLE_BITS);
        lead += fabs(sum / sbp_middle(measure) - 1) - fabs(sum - 1);
    }
    arb_clear(measure);
    return lead > 0;
}

slong sbp_simplex_file_row(const sbp_simplex_input *input, slong row)
{
    const slong nodes = input->op.rule.nodes;
    const slong each = (fmpq_mat_nrows(input->written.table) - nodes) / (input->cell.dimension + 1);
    return row < nodes ? row : input->blocks[(row - nodes) / each] * each + (row - nodes) % each;
}

static void read_rule(const reader *r, const sbp_shapes *shapes)
{
    sbp_simplex_input *input = r->input;
    sbp_cubature *rule = &input->op.rule;
    const sbp_block *blocks = shapes->blocks;
    const slong n = blocks[SBP_FILE_X].rows;
    const slong m = blocks[SBP_FILE_XF].rows;
    const slong last = blocks[SBP_FILE_X].columns;
    const int facets = shapes->dimension + 1;
    arb_mat_t table;
    arb_mat_init(table, n + m, last + 1);
    fmpq_mat_init(input->written.table, n + m, last + 1);
    read_block(r, input->written.table, table, 0, 0, blocks + SBP_FILE_X);
    read_block(r, input->written.table, table, 0, last, blocks + SBP_FILE_H);
    input->units.b_sums_to_one = true;
    if (input->has_operator) {
        read_block(r, input->written.table, table, n, 0, blocks + SBP_FILE_XF);
        read_block(r, input->written.table, table, n, last, blocks + SBP_FILE_B);
        find_blocks(input, table, n, r->precision);
        input->units.b_sums_to_one = sums_to_one(input, blocks + SBP_FILE_B, 0, facets);
    } else {
        input->units.h_sums_to_one = sums_to_one(input, blocks + SBP_FILE_H, SBP_NO_FACET, 0);
    }
    *rule = (sbp_cubature){.dimension = shapes->dimension, .precision = r->precision};
    for (slong i = 0; i < n + m; i++) {
        const int facet = i < n ? SBP_NO_FACET : (int)((i - n) * facets / m);
        arb_ptr row = sbp_cubature_append(rule, (sbp_place){facet, SBP_NO_NODE});
        const slong from = i < n ? i : n + sbp_simplex_file_row(input, i);
        sbp_cell_normalize(row, arb_mat_entry(table, from, 0), &input->cell, input->units, facet,
                           r->precision);
    }
    arb_mat_clear(table);
}

static void read_matrices(const reader *r, const sbp_shapes *shapes)
{
    sbp_simplex *op = &r->input->op;
    const slong n = op->rule.nodes;
    sbp_simplex_zero_matrices(op);
    for (int k = 0; k < SBP_SIMPLEX_MATRICES; k++) {
        const slong rows = arb_mat_nrows(op->matrices[k]);
        arb_mat_t balls;
        arb_mat_init(balls, rows, n);
        fmpq_mat_init(r->input->written.matrices[k], rows, n);
        if (rows > 0) {
            read_block(r, r->input->written.matrices[k], balls, 0, 0, shapes->blocks + k);
        }
        for (slong i = 0; i < rows; i++) {
            const slong from = k == SBP_R ? sbp_simplex_file_row(r->input, n + i) : i;
            _arb_vec_set(arb_mat_entry(op->matrices[k], i, 0), arb_mat_entry(balls, from, 0), n);
        }
        arb_mat_clear(balls);
    }
}

/* The node that a row of R picks, if it is at the facet's node and no earlier row has picked it. */
static slong find_picked_node(const sbp_simplex *op, slong row)
{
    const sbp_cubature *rule = &op->rule;
    slong node = SBP_NO_NODE;
    slong used = 0;
    for (slong j = 0; j < rule->nodes; j++) {
        if (arb_is_nonzero(arb_mat_entry(op->matrices[SBP_R], row - rule->nodes, j))) {
            node = j;
            used++;
        }
    }
    bool same = used == 1 && sbp_rows_coincide(rule, row, node);
    for (slong i = row - 1; rule->places[i].facet == rule->places[row].facet; i--) {
        same = same && rule->places[i].node != node;
    }
    return same ? node : SBP_NO_NODE;
}

static sbp_family find_family(sbp_simplex *op)
{
    sbp_cubature *rule = &op->rule;
    bool picks = true;
    bool stays_on_facets = true;
    for (slong i = rule->nodes; i < rule->count; i++) {
        rule->places[i].node = find_picked_node(op, i);
        picks = picks && rule->places[i].node != SBP_NO_NODE;
        for (slong j = 0; stays_on_facets && j < rule->nodes; j++) {
            stays_on_facets =
                arb_contains_zero(arb_mat_entry(op->matrices[SBP_R], i - rule->nodes, j)) ||
                arb_contains_zero(sbp_cubature_row(rule, j) + rule->places[i].facet);
        }
    }
    for (slong i = rule->nodes; !picks && i < rule->count; i++) {
        rule->places[i].node = SBP_NO_NODE;
    }
    return picks ? SBP_DIAGONAL_E : (stays_on_facets ? SBP_GAMMA : SBP_OMEGA);
}

bool sbp_simplex_input_init(sbp_simplex_input *input, const sbp_simplex_request *request,
                            sbp_error **error)
{
    sbp_shapes shapes;
    *input = (sbp_simplex_input){.family = SBP_NO_FAMILY};
    if (!sbp_find_shapes(&shapes, request, error) || !make_cell(&input->cell, &shapes, error)) {
        return false;
    }
    input->units.barycentric = shapes.barycentric;
    input->one_table = shapes.blocks[SBP_FILE_RULE].file != NULL;
    input->has_operator = shapes.blocks[SBP_R].file != NULL;
    if (input->has_operator && request->family != SBP_NO_FAMILY) {
        return SBP_BAD_OPTION(error,
                              "`family` says what to build on a rule, but this is an operator");
    }
    const reader r = {input, request, find_precision(&shapes)};
    read_rule(&r, &shapes);
    if (input->has_operator) {
        read_matrices(&r, &shapes);
        input->family = find_family(&input->op);
    }
    return true;
}

void sbp_simplex_input_clear(sbp_simplex_input *input)
{
    sbp_cell_clear(&input->cell);
    sbp_simplex_fractions_clear(&input->written);
    sbp_simplex_clear(&input->op);
    mag_clear(input->uncertainty);
}
