#include "search/evidence/null_vectors.h"

#include "exact/enclosure.h"

/* With the columns reversed, each free column of the reduced matrix gives such a vector. */
static void find_null_vectors(sbp_band *basis, const sbp_band *a)
{
    const slong n = a->size;
    fmpq_mat_t reversed;
    fmpz_mat_t whole;
    fmpz_mat_t reduced;
    fmpz_t denominator;
    fmpq_mat_init(reversed, n, n);
    fmpz_mat_init(whole, n, n);
    fmpz_mat_init(reduced, n, n);
    fmpz_init(denominator);
    for (slong k = 0; k < n * n; k++) {
        fmpq_set(fmpq_mat_entry(reversed, k / n, k % n),
                 sbp_band_get(a, n - 1 - k / n, n - 1 - k % n));
    }
    fmpq_mat_get_fmpz_mat_rowwise(whole, NULL, reversed);
    const slong rank = fmpz_mat_is_zero(whole) ? 0 : fmpz_mat_rref_mul(reduced, denominator, whole);
    slong *pivots = sbp_allocate(n, sizeof *pivots);
    slong found = 0;
    sbp_band_zero(basis, n);
    for (slong column = 0; column < n; column++) {
        if (found < rank && !fmpz_is_zero(fmpz_mat_entry(reduced, found, column))) {
            pivots[found++] = column;
            continue;
        }
        sbp_row *vector = basis->rows + n - 1 - column;
        fmpq_set_si(sbp_row_slot(vector, n - 1 - column), -1, 1);
        for (slong k = 0; k < found; k++) {
            fmpq_set_fmpz_frac(sbp_row_slot(vector, n - 1 - pivots[k]),
                               fmpz_mat_entry(reduced, k, column), denominator);
        }
        sbp_row_trim(vector);
        sbp_row_make_primitive(vector);
    }
    flint_free(pivots);
    fmpz_clear(denominator);
    fmpz_mat_clear(reduced);
    fmpz_mat_clear(whole);
    fmpq_mat_clear(reversed);
}

bool sbp_is_nonnegative(sbp_band *basis, const sbp_band *a)
{
    sbp_band symmetric = {0};
    sbp_band_symmetric_part(&symmetric, a);
    find_null_vectors(basis, &symmetric);
    for (slong j = 0; j < a->size; j++) {
        fmpq *diagonal = sbp_band_slot(&symmetric, j, j);
        fmpq_add_si(diagonal, diagonal, basis->rows[j].length > 0);
    }
    const bool nonnegative = sbp_band_sign(NULL, &symmetric) == SBP_SIGN_DEFINITE;
    sbp_band_clear(&symmetric);
    return nonnegative;
}

bool sbp_none_starts_in(const sbp_band *basis, slong from, slong to)
{
    bool none = true;
    for (slong j = from; j < to; j++) {
        none = none && basis->rows[j].length == 0;
    }
    return none;
}
