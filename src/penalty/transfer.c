/* Between the corners, a solution of K y = e ± J e follows a recurrence of order 2b, so that its
 * values at the middle are those near the left end times z^t modulo the symbol. Symmetry about the
 * middle then closes a system whose size does not grow with the grid. */
#include "penalty/transfer.h"

#include "sizes/symbol.h"

bool sbp_deflate_at_ends(sbp_toeplitz *K, sbp_row *e, slong at_one, slong at_minus_one)
{
    fmpz_poly_t factor;
    fmpz_poly_t part;
    fmpz_poly_init(factor);
    fmpz_poly_init(part);
    sbp_symbol_split_square(factor, NULL, &K->symbol);
    sbp_factor_at_ends(part, factor, at_one, at_minus_one);
    sbp_toeplitz_deflate(K, e, part);
    const bool deflated = fmpz_poly_degree(part) > 0;
    fmpz_poly_clear(part);
    fmpz_poly_clear(factor);
    return deflated;
}

/* After a deflation by 1 - z, the first and the last unknown are u_1 and -u_n, and have no part. */
static bool take_differences(sbp_toeplitz *K, sbp_row *e)
{
    sbp_sign pivots[2] = {SBP_SIGN_UNKNOWN, SBP_SIGN_UNKNOWN};
    if (sbp_deflate_at_ends(K, e, 1, 0)) {
        sbp_toeplitz_step(pivots, K);
        sbp_row_trim(e);
        e->start--;
    }
    return pivots[SBP_LEFT] == SBP_SIGN_SINGULAR && e->start >= 0;
}

bool sbp_pencil_get_toeplitz(sbp_toeplitz *K, sbp_row *e, const sbp_pencil *pencil)
{
    /* Each difference turns the sign. That of d3 stays odd, which turns only its unused qc. */
    const int sign = pencil->null_dimension == 1 || pencil->kind == SBP_PENCIL_D3 ? -1 : 1;
    sbp_row mirrored = {0};
    sbp_row_mirror(&mirrored, pencil->d + SBP_LEFT, pencil->A.size, sign);
    sbp_row_set(e, pencil->d + SBP_LEFT);
    bool regular = sbp_row_equal(&mirrored, pencil->d + SBP_RIGHT) &&
                   sbp_toeplitz_extract(K, &pencil->A) && K->mirrored;
    for (slong k = 0; regular && k < pencil->null_dimension; k++) {
        regular = take_differences(K, e);
    }
    sbp_row_clear(&mirrored);
    return regular;
}

/* powers[k] = z^(exponent + k) modulo z^b times the symbol, for k from 0 to 2b. */
static void get_powers(fmpq_poly_struct *powers, const sbp_row *symbol, slong b, ulong exponent)
{
    fmpq_poly_t modulus;
    fmpq_poly_init(modulus);
    for (slong k = 0; k <= 2 * b; k++) {
        fmpq_poly_set_coeff_fmpq(modulus, k, sbp_row_get(symbol, FLINT_ABS(k - b)));
    }
    fmpq_poly_one(powers);
    for (slong bit = (slong)FLINT_BIT_COUNT(exponent) - 1; bit >= 0; bit--) {
        fmpq_poly_mul(powers, powers, powers);
        fmpq_poly_shift_left(powers, powers, (slong)((exponent >> bit) & 1));
        fmpq_poly_rem(powers, powers, modulus);
    }
    for (slong k = 1; k <= 2 * b; k++) {
        fmpq_poly_shift_left(powers + k, powers + k - 1, 1);
        fmpq_poly_rem(powers + k, powers + k, modulus);
    }
    fmpq_poly_clear(modulus);
}

/* The b conditions y_i = parity · y_(size - 1 - i) nearest the middle, in the last b rows. */
static void add_symmetry(fmpz_mat_t system, const fmpq_poly_struct *powers, slong b, slong size,
                         int parity)
{
    const slong unknowns = fmpz_mat_nrows(system);
    fmpq_poly_t condition;
    fmpq_poly_init(condition);
    for (slong j = 0; j < b; j++) {
        const slong distance = size % 2 == 1 && parity > 0 ? j + 1 : j;
        const fmpq_poly_struct *right = powers + b + distance + (1 - size % 2);
        (parity > 0 ? fmpq_poly_sub : fmpq_poly_add)(condition, right, powers + b - distance);
        for (slong r = 0; r < 2 * b; r++) {
            fmpz *entry = fmpz_mat_entry(system, unknowns - b + j, unknowns - 2 * b + r);
            fmpz_zero(entry);
            if (r < fmpq_poly_length(condition)) {
                fmpz_set(entry, fmpq_poly_numref(condition) + r);
            }
        }
    }
    fmpq_poly_clear(condition);
}

/* The rows of K y = e that the corner or e touch, in integers. */
static void add_corner(fmpz_mat_t system, fmpz_mat_t right_side, const sbp_toeplitz *K,
                       const sbp_row *e, slong rows)
{
    const slong unknowns = fmpz_mat_nrows(system);
    sbp_band leading = {0};
    sbp_toeplitz_get_leading(&leading, K, SBP_LEFT, unknowns);
    for (slong i = 0; i < rows; i++) {
        sbp_row *row = leading.rows + i;
        fmpq_set(sbp_row_slot(row, unknowns), sbp_row_get(e, i));
        sbp_row_make_primitive(row);
        for (slong j = 0; j <= unknowns; j++) {
            fmpz_set(j < unknowns ? fmpz_mat_entry(system, i, j) : fmpz_mat_entry(right_side, i, 0),
                     fmpq_numref(sbp_row_get(row, j)));
        }
    }
    sbp_band_clear(&leading);
}

/* e · y. */
static bool solve_for(fmpq_t value, const fmpz_mat_t system, const fmpz_mat_t right_side,
                      const sbp_row *e)
{
    fmpz_mat_t y;
    fmpz_t denominator;
    fmpq_t term;
    fmpz_mat_init(y, fmpz_mat_nrows(system), 1);
    fmpz_init(denominator);
    fmpq_init(term);
    const bool solved = fmpz_mat_solve_fflu(y, denominator, system, right_side) != 0;
    for (slong j = e->start; solved && j < sbp_row_end(e); j++) {
        fmpq_mul_fmpz(term, sbp_row_get(e, j), fmpz_mat_entry(y, j, 0));
        fmpq_add(value, value, term);
    }
    if (solved) {
        fmpq_div_fmpz(value, value, denominator);
    }
    fmpq_clear(term);
    fmpz_clear(denominator);
    fmpz_mat_clear(y);
    return solved;
}

/* even = q0 + qc, and odd = q0 - qc. */
static bool solve_both_parities(fmpq_t even, fmpq_t odd, const sbp_toeplitz *K, const sbp_row *e,
                                slong b, slong rows, slong size)
{
    fmpq_poly_struct *powers = sbp_allocate(2 * b + 1, sizeof *powers);
    fmpz_mat_t system;
    fmpz_mat_t right_side;
    fmpz_mat_init(system, rows + b, rows + b);
    fmpz_mat_init(right_side, rows + b, 1);
    for (slong k = 0; k <= 2 * b; k++) {
        fmpq_poly_init(powers + k);
    }
    if (b > 0) {
        get_powers(powers, &K->symbol, b, (ulong)((size - 1) / 2 - rows));
    }
    add_corner(system, right_side, K, e, rows);
    add_symmetry(system, powers, b, size, 1);
    bool solved = solve_for(even, system, right_side, e);
    add_symmetry(system, powers, b, size, -1);
    solved = solved && solve_for(odd, system, right_side, e);
    for (slong k = 0; k <= 2 * b; k++) {
        fmpq_poly_clear(powers + k);
    }
    fmpz_mat_clear(right_side);
    fmpz_mat_clear(system);
    flint_free(powers);
    return solved;
}

/* Roughly the length of the results: each node adds that of the symbol in coprime integers. */
static double expected_bits(const sbp_row *symbol, slong nodes)
{
    sbp_row primitive = {0};
    sbp_row_set(&primitive, symbol);
    sbp_row_make_primitive(&primitive);
    const double bits =
        primitive.length > 1 ? (double)fmpq_height_bits(primitive.entries) * (double)nodes : 0;
    sbp_row_clear(&primitive);
    return bits;
}

bool sbp_transfer_solve(sbp_corner_values *corner, const sbp_pencil *pencil, slong nodes)
{
    const double most_bits = 3e6;
    sbp_toeplitz K = {0};
    sbp_row e = {0};
    fmpq_t even;
    fmpq_t odd;
    fmpq_t q0;
    fmpq_init(even);
    fmpq_init(odd);
    fmpq_init(q0);
    bool solved = !pencil->long_entries && sbp_pencil_get_toeplitz(&K, &e, pencil);
    const slong b = sbp_row_end(&K.symbol) - 1;
    const slong rows = FLINT_MAX(FLINT_MAX(b, K.corners->size), sbp_row_end(&e));
    const slong size = nodes + K.offset;
    solved = solved && b >= 0 && size > 2 * (rows + b) &&
             expected_bits(&K.symbol, nodes) <= most_bits &&
             solve_both_parities(even, odd, &K, &e, b, rows, size);
    if (solved) {
        sbp_real_set_fmpq(&corner->q, fmpq_cmp(even, odd) < 0 ? odd : even);
        fmpq_add(q0, even, odd);
        fmpq_div_2exp(q0, q0, 1);
        sbp_real_set_fmpq(corner->q0 + SBP_LEFT, q0);
        sbp_real_set_fmpq(corner->q0 + SBP_RIGHT, q0);
        fmpq_sub(corner->qc.lower, q0, odd);
        fmpq_set(corner->qc.upper, corner->qc.lower);
        corner->verdict = SBP_VERDICT_CERTIFIED;
    }
    fmpq_clear(q0);
    fmpq_clear(odd);
    fmpq_clear(even);
    sbp_row_clear(&e);
    sbp_toeplitz_clear(&K);
    return solved;
}
