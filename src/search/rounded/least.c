#include "search/rounded/least.h"

#include "exact/decimal.h"

#include <math.h>

/* Symmetry ties most unknowns in pairs: unknown u is factor[u] · t[column[u]] + offset[u]. The
 * constant term of a row is in the column after the last. */
typedef struct {
    slong *column;
    fmpq *factor;
    double *norm; /* of each column: that of its factors */
    slong columns, rows, exact_rows;
    sbp_sparse *equations;
} reduced_system;

static void tie_pairs(reduced_system *r, fmpq *offset, slong unknowns, const sbp_sparse *equations,
                      slong count)
{
    for (const sbp_sparse *e = equations; e < equations + count; e++) {
        const bool constant = e->count > 0 && e->terms->index == SBP_CONSTANT_TERM;
        if (e->count != 2 + constant) {
            continue;
        }
        const sbp_sparse_term *a = e->terms + constant;
        const sbp_sparse_term *b = a + 1;
        if (!fmpq_is_zero(r->factor + a->index) || !fmpq_is_zero(r->factor + b->index)) {
            continue;
        }
        fmpq_one(r->factor + a->index);
        fmpq_div(r->factor + b->index, &a->value, &b->value);
        fmpq_neg(r->factor + b->index, r->factor + b->index);
        /* The one that moves more easily takes up the constant. */
        const double ratio = sbp_to_double(r->factor + b->index);
        const sbp_sparse_term *loose = fabs(ratio) > 1 ? a : b;
        fmpq_div(offset + loose->index, constant ? &e->terms->value : sbp_zero, &loose->value);
        fmpq_neg(offset + loose->index, offset + loose->index);
        r->column[a->index] = r->column[b->index] = r->columns;
        r->norm[r->columns++] = hypot(1, ratio);
    }
    for (slong u = 0; u < unknowns; u++) {
        if (fmpq_is_zero(r->factor + u)) {
            fmpq_one(r->factor + u);
            r->column[u] = r->columns;
            r->norm[r->columns++] = 1;
        }
    }
}

static void substitute(reduced_system *r, const fmpq *offset, const sbp_sparse *equation)
{
    sbp_sparse *row = r->equations + r->rows;
    fmpq_t weight;
    fmpq_t constant;
    fmpq_init(weight);
    fmpq_init(constant);
    for (slong k = 0; k < equation->count; k++) {
        const slong u = equation->terms[k].index;
        if (u != SBP_CONSTANT_TERM) {
            fmpq_mul(weight, &equation->terms[k].value, r->factor + u);
            sbp_sparse_add(row, r->column[u], weight);
        }
    }
    sbp_sparse_evaluate(constant, equation, offset);
    sbp_sparse_add(row, r->columns, constant);
    sbp_sparse_collect(row);
    if (row->count > 0) {
        r->rows++;
    } else {
        sbp_sparse_clear(row);
    }
    fmpq_clear(constant);
    fmpq_clear(weight);
}

/* Lists the exact rows that do not depend on earlier ones, modulo a prime. Returns their number. */
static slong find_independent_rows(slong *order, const reduced_system *r)
{
    /* Small enough that a sum of products fits a word. */
    const fmpz prime = 67108859;
    nmod_mat_t transposed;
    fmpz_t residue;
    nmod_mat_init(transposed, r->columns, r->exact_rows, (ulong)prime);
    fmpz_init(residue);
    for (slong i = 0; i < r->exact_rows; i++) {
        for (slong k = 0; k < r->equations[i].count && r->equations[i].terms[k].index < r->columns;
             k++) {
            const sbp_sparse_term *term = r->equations[i].terms + k;
            nmod_mat_entry(transposed, term->index, i) =
                fmpq_mod_fmpz(residue, &term->value, &prime) ? fmpz_get_ui(residue) : 0;
        }
    }
    const slong rank = nmod_mat_rref(transposed);
    for (slong k = 0, i = 0; k < rank; i++) {
        order[k] = i;
        k += nmod_mat_entry(transposed, k, i) != 0;
    }
    fmpz_clear(residue);
    nmod_mat_clear(transposed);
    return rank;
}

/* row -= factor · other. */
static void subtract_row(double *row, const double *other, double factor, slong length)
{
    for (slong j = 0; factor != 0 && j < length; j++) {
        row[j] -= factor * other[j];
    }
}

double sbp_dot(const double *a, const double *b, slong length)
{
    double sum = 0;
    for (slong j = 0; j < length; j++) {
        sum += a[j] * b[j];
    }
    return sum;
}

bool sbp_orthonormalize(double *rows, slong last, slong length, slong stride, double independence)
{
    double *row = rows + last * stride;
    const double shortest = independence * sqrt(sbp_dot(row, row, length));
    for (slong k = 0; k < 2 * last; k++) {
        const double *other = rows + (k % last) * stride;
        subtract_row(row, other, sbp_dot(row, other, length), stride);
    }
    const double norm = sqrt(sbp_dot(row, row, length));
    for (slong j = 0; j < stride; j++) {
        row[j] = norm > shortest ? row[j] / norm : 0;
    }
    return norm > shortest;
}

/* From an orthonormal basis q of the rows in `order`, whose constants are divided by `unit`. */
static void estimate_least(double *least, double *q, const reduced_system *r, const slong *order,
                           slong count, const fmpq_t unit)
{
    const double independence = 1e-6;
    const slong n = r->columns;
    fmpq_t constant;
    fmpq_init(constant);
    for (slong i = 0; i < count; i++) {
        const sbp_sparse *equation = r->equations + order[i];
        double *row = q + i * (n + 1);
        for (slong k = 0; k < equation->count; k++) {
            const sbp_sparse_term *term = equation->terms + k;
            if (term->index < n) {
                row[term->index] = sbp_to_double(&term->value) / r->norm[term->index];
            } else {
                fmpq_div(constant, &term->value, unit);
                row[n] = sbp_to_double(constant);
            }
        }
        sbp_orthonormalize(q, i, n, n + 1, order[i] < r->exact_rows ? 0 : independence);
        subtract_row(least, row, row[n], n);
    }
    fmpq_clear(constant);
}

/* Gives each row a column. position[j] is the row of column j, or -1. A pivot is large, and in few
 * of the equations, which keeps the fractions short. */
static void choose_basis(slong *position, double *q, const reduced_system *r, const slong *order,
                         slong rank)
{
    const slong n = r->columns;
    double *uses = sbp_allocate(n + 1, sizeof *uses);
    for (slong i = 0; i < rank; i++) {
        const sbp_sparse *equation = r->equations + order[i];
        for (slong k = 0; k < equation->count; k++) {
            uses[equation->terms[k].index]++;
        }
    }
    for (slong j = 0; j < n; j++) {
        position[j] = -1;
    }
    for (slong i = 0; i < rank; i++) {
        const double *row = q + i * (n + 1);
        slong best = -1;
        double most = -1;
        for (slong j = 0; j < n; j++) {
            const double merit =
                position[j] < 0 && uses[j] > 0 ? fabs(row[j]) / (uses[j] * uses[j]) : -1;
            best = merit > most ? j : best;
            most = fmax(most, merit);
        }
        position[best] = i;
        for (slong k = i + 1; k < rank; k++) {
            subtract_row(q + k * (n + 1), row, q[k * (n + 1) + best] / row[best], n);
        }
    }
    flint_free(uses);
}

static void round_free_unknown(fmpq_t value, double estimate, const fmpq_t unit)
{
    const double resolution = 1e6;
    const fmpq step = {1, (slong)resolution};
    sbp_from_double(value, round(estimate * resolution));
    fmpq_mul(value, value, &step);
    fmpq_mul(value, value, unit);
}

static void solve_basis(fmpq *t, const reduced_system *r, const slong *order, slong rank,
                        const slong *position)
{
    fmpq_mat_t basis;
    fmpq_mat_t targets;
    fmpq_mat_t values;
    fmpq_mat_init(basis, rank, rank);
    fmpq_mat_init(targets, rank, 1);
    fmpq_mat_init(values, rank, 1);
    for (slong i = 0; i < rank; i++) {
        const sbp_sparse *row = r->equations + order[i];
        for (slong k = 0; k < row->count; k++) {
            const slong j = row->terms[k].index;
            if (j < r->columns && position[j] >= 0) {
                fmpq_set(fmpq_mat_entry(basis, i, position[j]), &row->terms[k].value);
            } else {
                fmpq_submul(fmpq_mat_entry(targets, i, 0), &row->terms[k].value,
                            j < r->columns ? t + j : sbp_one);
            }
        }
    }
    const bool solved = fmpq_mat_solve_dixon(values, basis, targets) != 0;
    for (slong j = 0; solved && j < r->columns; j++) {
        if (position[j] >= 0) {
            fmpq_set(t + j, fmpq_mat_entry(values, position[j], 0));
        }
    }
    fmpq_mat_clear(values);
    fmpq_mat_clear(targets);
    fmpq_mat_clear(basis);
}

/* A power of ten of the size of the solution. */
static void find_unit(fmpq_t unit, const reduced_system *r)
{
    fmpq_t ratio;
    fmpq_t largest;
    fmpq_init(ratio);
    fmpq_init(largest);
    for (const sbp_sparse *row = r->equations; row < r->equations + r->rows; row++) {
        const sbp_sparse_term *last = row->terms + row->count - 1;
        fmpq_zero(largest);
        for (const sbp_sparse_term *term = row->terms; term < last; term++) {
            sbp_raise_to(largest, &term->value);
        }
        if (last->index == r->columns && row->count > 1) {
            fmpq_div(ratio, &last->value, largest);
            sbp_raise_to(unit, ratio);
        }
    }
    sbp_round_up_to_power_of_ten(unit, unit);
    fmpq_clear(largest);
    fmpq_clear(ratio);
}

static void solve_reduced(fmpq *t, const reduced_system *r)
{
    const slong n = r->columns;
    slong *order = sbp_allocate(r->rows, sizeof *order);
    const slong rank = r->exact_rows > 0 && n > 0 ? find_independent_rows(order, r) : 0;
    fmpq_t unit;
    fmpq_init(unit);
    find_unit(unit, r);
    if (!fmpq_is_zero(unit)) {
        slong count = rank;
        for (slong i = r->exact_rows; i < r->rows; i++) {
            order[count++] = i;
        }
        double *least = sbp_allocate(n, sizeof *least);
        double *q = sbp_allocate(count * (n + 1), sizeof *q);
        slong *position = sbp_allocate(n, sizeof *position);
        estimate_least(least, q, r, order, count, unit);
        choose_basis(position, q, r, order, rank);
        for (slong j = 0; j < n; j++) {
            round_free_unknown(t + j, least[j] / r->norm[j], unit);
        }
        solve_basis(t, r, order, rank, position);
        flint_free(position);
        flint_free(q);
        flint_free(least);
    }
    fmpq_clear(unit);
    flint_free(order);
}

static bool satisfies(const fmpq *solution, const sbp_sparse *equations, slong count)
{
    fmpq_t sum;
    fmpq_init(sum);
    for (const sbp_sparse *e = equations; fmpq_is_zero(sum) && e < equations + count; e++) {
        sbp_sparse_evaluate(sum, e, solution);
    }
    const bool all = fmpq_is_zero(sum) != 0;
    fmpq_clear(sum);
    return all;
}

/* Elimination keeps the system sparse. It changes the rows. */
static void solve_sparsely(fmpq *t, reduced_system *r)
{
    mag_ptr preference = _mag_vec_init(r->columns + 1);
    for (slong j = 0; j < r->columns; j++) {
        mag_one(preference + j);
    }
    for (sbp_sparse *row = r->equations; row < r->equations + r->exact_rows; row++) {
        slong *last = &row->terms[row->count - 1].index;
        *last = *last == r->columns ? SBP_CONSTANT_TERM : *last;
        sbp_sparse_collect(row);
    }
    sbp_sparse_solve(t, r->equations, r->exact_rows, preference, r->columns);
    _mag_vec_clear(preference, r->columns + 1);
}

sbp_solution_status sbp_solve_least(fmpq *solution, slong unknowns, const sbp_sparse *equations,
                                    slong exact_count, slong count, bool any_will_do)
{
    /* In operations on doubles: some seconds, or a tenth of one. */
    const double most_work = any_will_do ? 1e8 : 1e10;
    reduced_system r = {.column = sbp_allocate(unknowns, sizeof(slong)),
                        .factor = _fmpq_vec_init(unknowns + 1),
                        .norm = sbp_allocate(unknowns, sizeof(double)),
                        .equations = sbp_allocate(count, sizeof(sbp_sparse))};
    tie_pairs(&r, solution, unknowns, equations, exact_count);
    for (slong e = 0; e < count; e++) {
        substitute(&r, solution, equations + e);
        r.exact_rows = e < exact_count ? r.rows : r.exact_rows;
    }
    sbp_solution_status status = SBP_TOO_LARGE;
    const double rank = (double)FLINT_MIN(r.rows, r.columns);
    const bool dense = rank * (double)r.rows * (double)r.columns <= most_work;
    if (dense || any_will_do) {
        fmpq *t = _fmpq_vec_init(r.columns + 1);
        if (dense) {
            solve_reduced(t, &r);
        } else {
            solve_sparsely(t, &r);
        }
        for (slong u = 0; u < unknowns; u++) {
            fmpq_addmul(solution + u, t + r.column[u], r.factor + u);
        }
        status = satisfies(solution, equations, exact_count) ? SBP_SOLVED : SBP_INCONSISTENT;
        _fmpq_vec_clear(t, r.columns + 1);
    }
    for (slong i = 0; i < r.rows; i++) {
        sbp_sparse_clear(r.equations + i);
    }
    flint_free(r.equations);
    flint_free(r.norm);
    _fmpq_vec_clear(r.factor, unknowns + 1);
    flint_free(r.column);
    return status;
}
