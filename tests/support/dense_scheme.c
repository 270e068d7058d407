#include "support/dense_scheme.h"

#include "support/operators.h"

#include <math.h>
#include <stdlib.h>

static void get_entry_of(fmpq_t value, const sbp_result *matrices, const char *name, slong i,
                         slong j)
{
    mpq_t exact;
    mpq_init(exact);
    sbp_matrix_get_mpq(exact, sbp_result_matrix(matrices, name), i, j);
    fmpq_set_mpq(value, exact);
    mpq_clear(exact);
}

/* Places H, -H D2, R and D of an element. Its λ must be whole numbers. */
static slong place_element(dense_scheme *s, const sbp_mesh *mesh, slong k, slong start)
{
    sbp_result *matrices = sbp_run_mesh_matrices(mesh, k, NULL);
    const slong n = sbp_matrix_rows(sbp_result_matrix(matrices, "H"));
    fmpq_t a, b;
    fmpq_init(a);
    fmpq_init(b);
    for (slong index = 0; index < n * n; index++) {
        const slong i = index / n;
        const slong j = index % n;
        get_entry_of(fmpq_mat_entry(s->H, start + i, start + j), matrices, "H", i, j);
        for (slong l = 0; l < n; l++) {
            get_entry_of(a, matrices, "H", i, l);
            get_entry_of(b, matrices, "D2", l, j);
            fmpq_submul(fmpq_mat_entry(s->A, start + i, start + j), a, b);
        }
        for (int side = 0; side < 2; side++) {
            get_entry_of(fmpq_mat_entry(s->R[k][side], 0, start + i), matrices, "R", side, i);
            get_entry_of(b, matrices, "Db", i, j);
            fmpq_mul_si(b, b, (2 * side - 1) * lround(sbp_mesh_lambda(mesh, k, i)));
            fmpq_addmul(fmpq_mat_entry(s->D[k][side], 0, start + j),
                        fmpq_mat_entry(s->R[k][side], 0, start + i), b);
        }
    }
    fmpq_clear(b);
    fmpq_clear(a);
    sbp_result_free(matrices);
    return start + n;
}

/* A += sign · T · leftᵀ right, where T is a fraction as text. */
static void add_term(dense_scheme *s, int sign, const char *T, const fmpq_mat_t left,
                     const fmpq_mat_t right)
{
    fmpq_t factor, term;
    fmpq_init(factor);
    fmpq_init(term);
    parse_fmpq(factor, T);
    fmpq_mul_si(factor, factor, sign);
    for (slong i = 0; i < s->size; i++) {
        fmpq_mul(term, factor, fmpq_mat_entry(left, 0, i));
        for (slong j = 0; j < s->size; j++) {
            fmpq_addmul(fmpq_mat_entry(s->A, i, j), term, fmpq_mat_entry(right, 0, j));
        }
    }
    fmpq_clear(term);
    fmpq_clear(factor);
}

static void add_interface(dense_scheme *s, slong k, slong v, const json_t *T)
{
    fmpq_mat_t jump, sum;
    fmpq_mat_init(jump, 1, s->size);
    fmpq_mat_init(sum, 1, s->size);
    fmpq_mat_sub(jump, s->R[k][1], s->R[v][0]);
    fmpq_mat_add(sum, s->D[k][1], s->D[v][0]);
    add_term(s, 1, json_text_at(T, "T1"), s->R[k][1], jump);
    add_term(s, 1, json_text_at(T, "T3k"), s->R[k][1], sum);
    add_term(s, 1, json_text_at(T, "T2k"), s->D[k][1], jump);
    add_term(s, -1, json_text_at(T, "T1"), s->R[v][0], jump);
    add_term(s, 1, json_text_at(T, "T3v"), s->R[v][0], sum);
    add_term(s, -1, json_text_at(T, "T2v"), s->D[v][0], jump);
    assert_string_equal(json_text_at(T, "T4"), "0");
    fmpq_mat_clear(sum);
    fmpq_mat_clear(jump);
}

void dense_init(dense_scheme *s, const sbp_mesh *mesh, const json_t *faces, const char *sat,
                const char *boundary)
{
    *s = (dense_scheme){.count = sbp_mesh_elements(mesh)};
    for (slong k = 0; k < s->count; k++) {
        for (slong i = 0; !isnan(sbp_mesh_lambda(mesh, k, i)); i++) {
            s->size++;
        }
    }
    fmpq_mat_init(s->H, s->size, s->size);
    fmpq_mat_init(s->A, s->size, s->size);
    for (slong k = 0, start = 0; k < s->count; k++) {
        for (int side = 0; side < 2; side++) {
            fmpq_mat_init(s->R[k][side], 1, s->size);
            fmpq_mat_init(s->D[k][side], 1, s->size);
        }
        start = place_element(s, mesh, k, start);
    }
    const bool periodic = *boundary == 'p';
    for (slong v = periodic ? 0 : 1; v < s->count; v++) {
        add_interface(s, (v + s->count - 1) % s->count, v,
                      json_at(json_at(json_array_get(faces, (size_t)v), "sats"), sat));
    }
    for (int side = 0; side < 2 && !periodic; side++) {
        const slong k = side * (s->count - 1);
        const json_t *face = json_array_get(faces, (size_t)(side * s->count));
        if (boundary[side] == 'd') {
            add_term(s, 1, json_text_at(face, "TD"), s->R[k][side], s->R[k][side]);
            add_term(s, -1, "1", s->D[k][side], s->R[k][side]);
        } else {
            add_term(s, 1, "1", s->R[k][side], s->D[k][side]);
        }
    }
}

void dense_add_advection(dense_scheme *s, const sbp_mesh *mesh, slong a, bool periodic)
{
    const int inflow = a > 0 ? 0 : 1;
    char speed[32];
    fmpq_t entry;
    fmpq_init(entry);
    snprintf(speed, sizeof speed, "%ld", labs(a));
    for (slong k = 0, start = 0; k < s->count; k++) {
        sbp_result *matrices = sbp_run_mesh_matrices(mesh, k, NULL);
        const slong n = sbp_matrix_rows(sbp_result_matrix(matrices, "H"));
        for (slong index = 0; index < n * n; index++) {
            get_entry_of(entry, matrices, "D1", index / n, index % n);
            fmpq_mul_si(entry, entry, a);
            for (slong i = start; i < start + n; i++) {
                fmpq_addmul(fmpq_mat_entry(s->A, i, start + index % n),
                            fmpq_mat_entry(s->H, i, start + index / n), entry);
            }
        }
        const slong upstream = a > 0 ? k - 1 : k + 1;
        add_term(s, 1, speed, s->R[k][inflow], s->R[k][inflow]);
        if (periodic || (upstream >= 0 && upstream < s->count)) {
            add_term(s, -1, speed, s->R[k][inflow],
                     s->R[(upstream + s->count) % s->count][1 - inflow]);
        }
        start += n;
        sbp_result_free(matrices);
    }
    fmpq_clear(entry);
}

void dense_clear(dense_scheme *s)
{
    for (slong k = 0; k < 2 * s->count; k++) {
        fmpq_mat_clear(s->R[k / 2][k % 2]);
        fmpq_mat_clear(s->D[k / 2][k % 2]);
    }
    fmpq_mat_clear(s->A);
    fmpq_mat_clear(s->H);
}
