/* Diffusion on triangles and tetrahedra, assembled in doubles with the penalties that the library
 * gives, and judged by `stability --L`. */
#include "support/results.h"

#include "exact/enclosure.h"

#include <math.h>
#include <stdlib.h>

#define DATA "tests/simplex/"

enum { MOST_ELEMENTS = 5, MOST_UNKNOWNS = 80, MOST_FACET_NODES = 9 };

typedef struct {
    sbp_result *result;
    int dimension;
    long first, nodes, facet_nodes;
} element;

typedef struct {
    element elements[MOST_ELEMENTS];
    int count;
    long unknowns;
    bool scalar;
    double scale;
    double a[MOST_UNKNOWNS][MOST_UNKNOWNS], h[MOST_UNKNOWNS];
} mesh;

static const char *const q_names[] = {"Qx", "Qy", "Qz"};

static double entry(const element *e, const char *matrix, long row, long column)
{
    return sbp_matrix_get_double(sbp_result_matrix(e->result, matrix), row, column);
}

static double of_facet(const element *e, int facet, const char *key)
{
    char path[32];
    snprintf(path, sizeof path, "facets.%d.%s", facet, key);
    char *text = sbp_result_get(e->result, path);
    const double value = strtod(text, NULL);
    sbp_string_free(text);
    return value;
}

static void add_element(mesh *m, sbp_setup *setup)
{
    element *e = m->elements + m->count++;
    *e = (element){.result = sbp_run_simplex(setup, NULL), .first = m->unknowns};
    sbp_setup_free(setup);
    assert_true(sbp_result_verdict(e->result) <= SBP_VERDICT_APPROXIMATE);
    e->dimension = (int)sbp_matrix_columns(sbp_result_matrix(e->result, "x"));
    e->nodes = sbp_matrix_rows(sbp_result_matrix(e->result, "x"));
    e->facet_nodes = sbp_matrix_rows(sbp_result_matrix(e->result, "TD1"));
    m->unknowns += e->nodes;
    for (long i = 0; i < e->nodes; i++) {
        m->h[e->first + i] = entry(e, "H", i, 0);
    }
}

static void free_mesh(mesh *m)
{
    for (int k = 0; k < m->count; k++) {
        sbp_result_free(m->elements[k].result);
    }
    flint_free(m);
}

/* M = Σ Qᵀ H⁻¹ Q. */
static void add_stiffness(mesh *m, const element *e)
{
    for (long k = 0; k < e->dimension * e->nodes; k++) {
        const char *q = q_names[k / e->nodes];
        const long row = k % e->nodes;
        for (long i = 0; i < e->nodes * e->nodes; i++) {
            m->a[e->first + i / e->nodes][e->first + i % e->nodes] +=
                entry(e, q, row, i / e->nodes) * entry(e, q, row, i % e->nodes) /
                m->h[e->first + row];
        }
    }
}

/* Of the unit simplex, or of a triangle that has its vertices. */
static void get_normal(double normal[3], const element *e, int facet)
{
    if (sbp_result_matrix(e->result, "vertices") == NULL) {
        for (int axis = 0; axis < e->dimension; axis++) {
            normal[axis] = facet == 0 ? 1 / sqrt(e->dimension) : -(axis + 1 == facet);
        }
        return;
    }
    double edges[2][2];
    for (int k = 0; k < 4; k++) {
        edges[k / 2][k % 2] = entry(e, "vertices", (facet + 1) % 3, k % 2) -
                              entry(e, "vertices", (facet + 2 * (k / 2)) % 3, k % 2);
    }
    const double side = edges[0][0] * edges[1][1] - edges[0][1] * edges[1][0];
    const double length = copysign(hypot(edges[1][0], edges[1][1]), side);
    normal[0] = edges[1][1] / length;
    normal[1] = -edges[1][0] / length;
}

/* The element that shares a facet, and in `rows` its facet nodes in the same order; or NULL. */
static const element *find_neighbour(long *rows, const mesh *m, const element *e, int facet)
{
    for (const element *v = m->elements; v < m->elements + m->count; v++) {
        for (int other = 0; v != e && other < 3; other++) {
            long matches = 0;
            for (long k = 0; k < e->facet_nodes * e->facet_nodes; k++) {
                const long own = facet * e->facet_nodes + k / e->facet_nodes;
                const long row = other * e->facet_nodes + k % e->facet_nodes;
                if (hypot(entry(e, "xf", own, 0) - entry(v, "xf", row, 0),
                          entry(e, "xf", own, 1) - entry(v, "xf", row, 1)) < 1e-12) {
                    rows[k / e->facet_nodes] = row;
                    matches++;
                }
            }
            if (matches == e->facet_nodes) {
                return v;
            }
        }
    }
    return NULL;
}

static void add_outer(mesh *m, double factor, const double *left, const double *right)
{
    for (long k = 0; k < m->unknowns * m->unknowns; k++) {
        m->a[k / m->unknowns][k % m->unknowns] +=
            factor * left[k / m->unknowns] * right[k % m->unknowns];
    }
}

/* One side's part: s² jumpᵀ TD jump - s (jumpᵀ B flux + fluxᵀ B jump), where s is 1 at a Dirichlet
 * facet, and 1/2 at an interface. */
static void add_side(mesh *m, const element *e, int facet)
{
    static const char *const br2_names[] = {"TD1", "TD2", "TD3", "TD4"};
    double jump[MOST_FACET_NODES][MOST_UNKNOWNS] = {{0}};
    double flux[MOST_FACET_NODES][MOST_UNKNOWNS] = {{0}};
    double normal[3] = {0};
    long rows[MOST_FACET_NODES] = {0};
    const element *v = find_neighbour(rows, m, e, facet);
    const double s = v != NULL ? 0.5 : 1;
    const double measure = of_facet(e, facet, "measure");
    const double scalar = of_facet(e, facet, "scalar");
    get_normal(normal, e, facet);
    for (long i = 0; i < e->facet_nodes; i++) {
        for (long j = 0; j < e->nodes; j++) {
            const double r = entry(e, "R", facet * e->facet_nodes + i, j);
            jump[i][e->first + j] = r;
            if (v != NULL) {
                jump[i][v->first + j] = -entry(v, "R", rows[i], j);
            }
            for (long k = 0; k < e->dimension * e->nodes; k++) {
                flux[i][e->first + k % e->nodes] +=
                    normal[k / e->nodes] * r / m->h[e->first + j] *
                    entry(e, q_names[k / e->nodes], j, k % e->nodes);
            }
        }
    }
    for (long i = 0; i < e->facet_nodes; i++) {
        const double b = measure * entry(e, "B", facet * e->facet_nodes + i, 0);
        add_outer(m, -s * b, jump[i], flux[i]);
        add_outer(m, -s * b, flux[i], jump[i]);
        for (long j = 0; j < e->facet_nodes; j++) {
            const double td = m->scalar ? (i == j) * scalar * b : entry(e, br2_names[facet], i, j);
            add_outer(m, m->scale * s * s * td, jump[i], jump[j]);
        }
    }
}

/* Returns the JSON of `stability`, for L = -H⁻¹A. */
static const json_t *judge(mesh *m, bool scalar, double scale, int status)
{
    m->scalar = scalar;
    m->scale = scale;
    memset(m->a, 0, sizeof m->a);
    for (const element *e = m->elements; e < m->elements + m->count; e++) {
        add_stiffness(m, e);
        for (int facet = 0; facet <= e->dimension; facet++) {
            add_side(m, e, facet);
        }
    }
    sbp_buffer h = {0};
    sbp_buffer l = {0};
    for (long i = 0; i < m->unknowns; i++) {
        sbp_buffer_printf(&h, "%.17g\n", m->h[i]);
        for (long j = 0; j < m->unknowns; j++) {
            sbp_buffer_printf(&l, "%.17g%c", -m->a[i][j] / m->h[i],
                              j + 1 < m->unknowns ? ',' : '\n');
        }
    }
    const json_t *found = run_json(status, "stability --H %s --L %s --time-step",
                                   scratch_file("H.csv", h.data), scratch_file("L.csv", l.data));
    assert_string_equal(json_text_at(found, "verdict"), status == 0 ? "stable" : "unstable");
    sbp_buffer_clear(&l);
    sbp_buffer_clear(&h);
    return found;
}

TEST(one_dirichlet_element_has_the_known_margin_and_radius)
{
    static const struct {
        const char *name;
        double least_scale, radius;
    } table[] = {{"tet-diage-1-exact", 0.2, 1500},
                 {"tet-diage-2", 0.19329440, 44471.45628538},
                 {"tri-diage-1-exact", 0.25783127, 476.704173211},
                 {"tri-diage-2", 0.32118781, 1503.578587421},
                 {"tri-diage-4", 0.33079329, 7913.886032468},
                 {"tri-omega-2", 0.21530913, 868.9827534488}};
    for (slong k = 0; k < SBP_COUNT(table); k++) {
        mesh *m = sbp_allocate(1, sizeof *m);
        add_element(m, setup_from("from=" DATA "%s", table[k].name));
        assert_near(json_real_at(judge(m, false, 1, 0), "spectral_radius"), table[k].radius, 0.01);
        judge(m, false, 1.00001 * table[k].least_scale, 0);
        judge(m, false, 0.99999 * table[k].least_scale, 1);
        free_mesh(m);
    }
}

/* The unit square, cut from a point near a corner; the areas differ by a factor of 40. */
static mesh *make_square(const char *family)
{
    static const double points[][2] = {{0, 0}, {0.25, 0}, {1, 0}, {1, 1}, {0, 1}, {0.125, 0.09375}};
    const char *rule = scratch_path("rule.csv");
    run("awk -F, '{printf \"%%.17g,%%.17g,%%.17g,%%.17g\\n\", -($1 + $2) / 2, ($1 + 1) / 2, "
        "($2 + 1) / 2, $3 / 2}' " DATA "rules/tri-lgl-q5-n15.csv > %s",
        rule);
    mesh *m = sbp_allocate(1, sizeof *m);
    for (int k = 0; k < MOST_ELEMENTS; k++) {
        const int corners[] = {k, (k + 1) % MOST_ELEMENTS, MOST_ELEMENTS};
        double vertices[6];
        for (int i = 0; i < 6; i++) {
            /* Every other element runs clockwise. */
            vertices[i] = points[corners[k % 2 ? 2 - i / 2 : i / 2]][i % 2];
        }
        sbp_setup *setup = setup_from("rule=%s family=%s", rule, family);
        sbp_matrix *matrix = sbp_matrix_from_doubles(3, 2, vertices, NULL);
        assert_true(sbp_setup_matrix(setup, "vertices", matrix, NULL));
        sbp_matrix_free(matrix);
        add_element(m, setup);
    }
    return m;
}

TEST(unequal_triangles_are_stable_with_both_penalties_and_not_without)
{
    static const char *const families[] = {"diagonal-e", "gamma", "omega"};
    for (slong k = 0; k < SBP_COUNT(families); k++) {
        mesh *m = make_square(families[k]);
        const double br2 = json_real_at(judge(m, false, 1, 0), "growth_rate");
        const double scalar = json_real_at(judge(m, true, 1, 0), "growth_rate");
        /* The slowest mode of the square decays at the rate 2π². */
        assert_true(k > 0 ? br2 < 0 : fabs(br2 / (2 * M_PI * M_PI) + 1) < 0.05);
        assert_true(scalar <= br2 * (1 - 1e-9));
        judge(m, false, 0.1, 1);
        judge(m, true, 0.01, 1);
        free_mesh(m);
    }
}

/* TD of a short facet of the unit triangle, from the operator's first 60 digits. */
TEST(the_printed_matrix_is_not_below_the_exact_one)
{
    sbp_setup *setup = setup_from("rule=" DATA "rules/hicken-2.csv family=omega digits=60");
    sbp_result *result = sbp_run_simplex(setup, NULL);
    const sbp_matrix *r = sbp_result_matrix(result, "R");
    const sbp_matrix *td = sbp_result_matrix(result, "TD2");
    const sbp_row *b = sbp_result_matrix(result, "B")->rows + td->count;
    const sbp_row *h = sbp_result_matrix(result, "H")->rows;
    sbp_band gap = {0};
    sbp_row column = {0};
    fmpq_t factor;
    fmpq_init(factor);
    sbp_band_set(&gap, &(const sbp_band){td->count, td->rows});
    for (slong node = 0; node < r->columns; node++) {
        for (slong i = 0; i < td->count; i++) {
            fmpq_mul(sbp_row_slot(&column, i), b[i].entries,
                     sbp_row_get(r->rows + td->count + i, node));
        }
        fmpq_div(factor, &(const fmpq){-3, 1}, h[node].entries);
        sbp_band_add_outer(&gap, &column, &column, factor);
    }
    assert_true(sbp_band_is_symmetric(&gap));
    assert_int_equal(sbp_band_sign(NULL, &gap), SBP_SIGN_DEFINITE);
    sbp_band_largest(factor, &gap);
    assert_true(fmpq_get_d(factor) < 1e-12);
    fmpq_clear(factor);
    sbp_row_clear(&column);
    sbp_band_clear(&gap);
    sbp_result_free(result);
    sbp_setup_free(setup);
}

TEST(tables_and_source_hold_the_same_penalties)
{
#define EXACT SBPCERT " simplex --from " DATA "tri-diage-1-exact --format "
    assert_contains(run(EXACT "csv").out, "\nscalar,2,,,30\nbr2,2,1,1,3.33333333333334\n");
    assert_contains(run(EXACT "markdown").out, "3.33333333333334");
    assert_contains(run(EXACT "latex").out, "3.33333333333334");
    run(EXACT "c > %s", scratch_path("penalties.h"));
    const char *program = scratch_file(
        "main.c",
        "#include \"penalties.h\"\nint main(void) { return !(SIMPLEX_TRACE == 5 && "
        "SIMPLEX_FACET2_NODES == 3 && SIMPLEX_FACET2_SCALAR_TD == 30 && SIMPLEX_FACET2_B[2] "
        "== 2.0 / 3 && SIMPLEX_FACET2_BR2_TD[0] > 10.0 / 3 && SIMPLEX_FACET2_BR2_TD[0] < 3.4); "
        "}\n");
    assert_int_equal(run("${CC:-cc} %s -o %s.out && %s.out", program, program, program).status, 0);
    const outcome refuted = run(EXACT "c --degree 2");
    assert_int_equal(refuted.status, 1);
    assert_string_equal(refuted.out, "");
    assert_contains(refuted.err, "d1-accuracy failed");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(one_dirichlet_element_has_the_known_margin_and_radius),
        cmocka_unit_test(unequal_triangles_are_stable_with_both_penalties_and_not_without),
        cmocka_unit_test(the_printed_matrix_is_not_below_the_exact_one),
        cmocka_unit_test(tables_and_source_hold_the_same_penalties)};
    return RUN_TESTS(tests);
}
