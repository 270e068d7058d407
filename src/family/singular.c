#include "family/singular.h"

#if __FLINT_RELEASE >= 30000
#include <flint/arb_fmpz_poly.h>
#else
#include <arb_fmpz_poly.h>
#endif

slong sbp_moving_derivatives(sbp_derivative list[SBP_MAX_FIRST_DERIVATIVES], const sbp_operator *op,
                             const sbp_dependence *d, const sbp_report *report)
{
    const sbp_part stated = sbp_stated_part(op, SBP_PART_D1);
    const bool pair = stated == SBP_PART_D_PLUS;
    slong count = 0;
    if (d->tables[stated] == 0 || !report->findings[SBP_CHECK_D1_NULLSPACE].required) {
        return 0;
    }
    list[count++] = (sbp_derivative){op, stated, SBP_CHECK_D1_NULLSPACE};
    if (pair && op->size > 0) {
        list[count++] = (sbp_derivative){op, SBP_PART_D_MINUS, SBP_CHECK_D1_NULLSPACE};
    }
    if (pair && sbp_operator_is_wide(op) && report->findings[SBP_CHECK_M_NULLSPACE].required) {
        list[count++] = (sbp_derivative){op, SBP_PART_D1, SBP_CHECK_M_NULLSPACE};
    }
    return count;
}

void sbp_derivative_get(sbp_band *a, const sbp_derivative *derivative, const fmpq *values,
                        slong size)
{
    sbp_operator *member = sbp_operator_member(derivative->op, values);
    sbp_matrices m;
    sbp_matrices_init(&m, member, size);
    sbp_matrices_get(a, &m, derivative->part,
                     member->stated_as[sbp_stated_part(member, SBP_PART_D1)], NULL);
    sbp_matrices_clear(&m);
    sbp_operator_free(member);
}

void sbp_line_init(sbp_line *line, const sbp_derivative *derivative, const fmpq *from,
                   const fmpq *to, slong size)
{
    *line = (sbp_line){{0}, {0}};
    sbp_derivative_get(&line->start, derivative, from, size);
    sbp_derivative_get(&line->slope, derivative, to, size);
    sbp_band_addmul(&line->slope, &line->start, sbp_minus_one);
    sbp_band_trim(&line->slope);
}

void sbp_line_clear(sbp_line *line)
{
    sbp_band_clear(&line->start);
    sbp_band_clear(&line->slope);
}

slong sbp_test_alignment(const sbp_context *sizes, const sbp_band *A, const sbp_band *B)
{
    const sbp_question question =
        sbp_context_question(sizes, (sbp_question){SBP_WANT_DEFINITE, .null_dimension = 1});
    sbp_band product = {0};
    sbp_band symmetric = {0};
    sbp_band_mul_transposed(&product, A, B);
    sbp_band_symmetric_part(&symmetric, &product);
    const slong failing = sbp_unproved_size(&symmetric, &question);
    sbp_band_clear(&symmetric);
    sbp_band_clear(&product);
    return failing;
}

void sbp_root_init(sbp_root *root)
{
    sbp_real_init(&root->value);
    fmpz_poly_init(root->polynomial);
}

void sbp_root_clear(sbp_root *root)
{
    sbp_real_clear(&root->value);
    fmpz_poly_clear(root->polynomial);
}

/* The line in integers, without its last column: a constant can make a null vector zero there. */
static void get_integer_line(fmpz_mat_t start, fmpz_mat_t slope, const sbp_line *line)
{
    const slong n = line->start.size;
    fmpq_mat_t rational_start;
    fmpq_mat_t rational_slope;
    fmpq_mat_init(rational_start, n, n - 1);
    fmpq_mat_init(rational_slope, n, n - 1);
    for (slong i = 0; i < n; i++) {
        for (slong j = 0; j + 1 < n; j++) {
            fmpq_set(fmpq_mat_entry(rational_start, i, j), sbp_band_get(&line->start, i, j));
            fmpq_set(fmpq_mat_entry(rational_slope, i, j), sbp_band_get(&line->slope, i, j));
        }
    }
    fmpq_mat_get_fmpz_mat_rowwise_2(start, slope, NULL, rational_start, rational_slope);
    fmpq_mat_clear(rational_slope);
    fmpq_mat_clear(rational_start);
}

/* The determinant of the Gram matrix is the sum of the squared minors, and each of those has at
 * most the rank of the slope as its degree. */
static void get_gram_determinant(fmpz_poly_t determinant, const sbp_line *line)
{
    const slong n = line->start.size;
    fmpz_mat_t member;
    fmpz_mat_t slope;
    fmpz_mat_t transposed;
    fmpz_mat_t gram;
    fmpz_mat_init(member, n, n - 1);
    fmpz_mat_init(slope, n, n - 1);
    fmpz_mat_init(transposed, n - 1, n);
    fmpz_mat_init(gram, n - 1, n - 1);
    get_integer_line(member, slope, line);
    const slong count = 2 * fmpz_mat_rank(slope) + 1;
    fmpz *points = _fmpz_vec_init(count);
    fmpz *values = _fmpz_vec_init(count);
    for (slong k = 0; k < count; k++) {
        fmpz_mat_transpose(transposed, member);
        fmpz_mat_mul(gram, transposed, member);
        fmpz_set_si(points + k, k);
        fmpz_mat_det(values + k, gram);
        fmpz_mat_add(member, member, slope);
    }
    fmpz_poly_interpolate_fmpz_vec(determinant, points, values, count);
    _fmpz_vec_clear(values, count);
    _fmpz_vec_clear(points, count);
    fmpz_mat_clear(gram);
    fmpz_mat_clear(transposed);
    fmpz_mat_clear(slope);
    fmpz_mat_clear(member);
}

/* Arb isolates the roots, and gives the real ones first, in ascending order. */
static bool find_first_root(sbp_root *root, const fmpz_poly_t factor)
{
    enum { PRECISION = 512 };
    const slong degree = fmpz_poly_degree(factor);
    fmpz_poly_set(root->polynomial, factor);
    if (degree == 1) {
        fmpq_set_fmpz_frac(root->value.lower, factor->coeffs, factor->coeffs + 1);
        fmpq_neg(root->value.lower, root->value.lower);
        fmpq_set(root->value.upper, root->value.lower);
        return fmpq_sgn(root->value.lower) >= 0;
    }
    acb_ptr roots = _acb_vec_init(degree);
    arb_fmpz_poly_complex_roots(roots, factor, 0, PRECISION);
    bool found = false;
    for (slong k = 0; !found && k < degree && acb_is_real(roots + k); k++) {
        found = !arb_is_negative(acb_realref(roots + k));
        sbp_real_set_arb(&root->value, acb_realref(roots + k));
    }
    _acb_vec_clear(roots, degree);
    return found;
}

bool sbp_first_singular(sbp_root *root, const sbp_line *line)
{
    fmpz_poly_t determinant;
    fmpz_poly_factor_t factors;
    sbp_root candidate;
    fmpz_poly_init(determinant);
    fmpz_poly_factor_init(factors);
    sbp_root_init(&candidate);
    get_gram_determinant(determinant, line);
    if (fmpz_poly_is_zero(determinant)) {
        fmpz_poly_set_coeff_si(determinant, 1, 1);
    }
    fmpz_poly_factor(factors, determinant);
    bool found = false;
    for (slong k = 0; k < factors->num; k++) {
        if (find_first_root(&candidate, factors->p + k) &&
            (!found || fmpq_cmp(candidate.value.lower, root->value.lower) < 0)) {
            const sbp_root later = *root;
            *root = candidate;
            candidate = later;
            found = true;
        }
    }
    sbp_root_clear(&candidate);
    fmpz_poly_factor_clear(factors);
    fmpz_poly_clear(determinant);
    return found;
}
