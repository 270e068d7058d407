#include "mend/blocks.h"

#include "exact/decimal.h"
#include "mend/fraction.h"

/* Gauss-Jordan elimination that takes the largest diagonal entry as its pivot, while there is one
 * above the threshold. */
static void eliminate(fmpq_mat_t a, bool *is_pivot, const fmpq_t threshold)
{
    const slong n = fmpq_mat_nrows(a);
    fmpq_t factor;
    fmpq_init(factor);
    for (slong best = 0; best >= 0;) {
        best = -1;
        for (slong i = 0; i < n; i++) {
            const fmpq *bar = best < 0 ? threshold : fmpq_mat_entry(a, best, best);
            best = !is_pivot[i] && fmpq_cmp(fmpq_mat_entry(a, i, i), bar) > 0 ? i : best;
        }
        for (slong i = 0; best >= 0 && i < n; i++) {
            fmpq_div(factor, fmpq_mat_entry(a, i, best), fmpq_mat_entry(a, best, best));
            for (slong j = 0; i != best && !fmpq_is_zero(factor) && j < n; j++) {
                fmpq_submul(fmpq_mat_entry(a, i, j), factor, fmpq_mat_entry(a, best, j));
            }
            is_pivot[best] = true;
        }
    }
    fmpq_clear(factor);
}

static void read_null_vector(sbp_row *vector, const fmpq_mat_t reduced, const bool *is_pivot,
                             slong column, const fmpq_t threshold)
{
    enum { DIGITS = 24 };
    for (slong i = 0; i < fmpq_mat_nrows(reduced); i++) {
        fmpq *entry = sbp_row_slot(vector, i);
        if (is_pivot[i]) {
            fmpq_div(entry, fmpq_mat_entry(reduced, i, column), fmpq_mat_entry(reduced, i, i));
            fmpq_neg(entry, entry);
            if (!sbp_recover_fraction(entry, threshold)) {
                sbp_round_decimal(entry, entry, DIGITS, SBP_ROUND_NEAREST);
            }
        }
    }
    fmpq_one(sbp_row_slot(vector, column));
    sbp_row_trim(vector);
}

static void add_block(sbp_null_vector **vectors, slong *count, const sbp_matrices *m, slong node,
                      const fmpq_t tolerance)
{
    sbp_diffusion d;
    sbp_band block = {0};
    fmpq_mat_t dense;
    fmpq_t threshold;
    fmpq_init(threshold);
    sbp_diffusion_init_node(&d, m, node);
    sbp_band_symmetric_part(&block, &d.M);
    sbp_band_height(threshold, &block);
    fmpq_mul(threshold, threshold, tolerance);
    sbp_band_get_dense(dense, &block);
    bool *is_pivot = sbp_allocate(m->size, sizeof *is_pivot);
    eliminate(dense, is_pivot, threshold);
    /* The vectors sum to the constant one, so the first is left out. */
    for (slong j = 0, found = 0; j < m->size; j++) {
        if (!is_pivot[j] && !sbp_row_is_zero(block.rows + j) && found++ > 0) {
            *vectors = sbp_reallocate(*vectors, *count + 1, sizeof **vectors);
            (*vectors)[*count] = (sbp_null_vector){.node = node};
            read_null_vector(&(*vectors)[(*count)++].vector, dense, is_pivot, j, threshold);
        }
    }
    flint_free(is_pivot);
    fmpq_mat_clear(dense);
    fmpq_clear(threshold);
    sbp_band_clear(&block);
    sbp_diffusion_clear(&d);
}

slong sbp_find_null_vectors(sbp_null_vector **vectors, const sbp_operator *op,
                            const fmpq_t tolerance)
{
    slong count = 0;
    sbp_matrices m;
    sbp_matrices_init(&m, op, sbp_operator_separated_size(op));
    for (slong node = 0; node < sbp_operator_block_count(op); node++) {
        add_block(vectors, &count, &m, node, tolerance);
    }
    sbp_matrices_clear(&m);
    return count;
}

void sbp_null_vectors_free(sbp_null_vector *vectors, slong count)
{
    for (slong k = 0; k < count; k++) {
        sbp_row_clear(&vectors[k].vector);
    }
    flint_free(vectors);
}
