/* The specification in Coq has the matrices of `show`, and the scheme of `stability`. */
#include "coq/syntax.h"
#include "scheme/scheme.h"
#include "support/coq.h"
#include "support/operators.h"

/* Its nodes are the centres of cells, so that R extrapolates and the flux takes two rows of Db. */
static const char centred[] = "degree = 1\n[nodes]\n1/2\n[H]\n1\n[R]\n3/2 -1/2\n"
                              "[D2]\n1 -2 1\n[D2 interior]\n1 -2 1\n[Db]\n-2 3 -1\n-2 3 -1\n";

/* Each matrix that `show` prints: in the specification, and as an expression. */
static const struct {
    const char *shown, *specified, *expression;
} matrices[] = {{"H", "H op n", "Of.H op"},
                {"R", "R_ends op n", "Of.R_ends op"},
                {"D1", "D1 op n", "Of.D1 op"},
                {"D+", "D_plus op n", "Of.D_plus op"},
                {"D-", "D_minus op n", "Of.D_minus op"},
                {"Q", "product n (H op n) (D1 op n)", "Product (Of.H op) (Of.D1 op)"},
                {"Q+", "product n (H op n) (D_plus op n)", "Product (Of.H op) (Of.D_plus op)"},
                {"Q-", "product n (H op n) (D_minus op n)", "Product (Of.H op) (Of.D_minus op)"},
                {"Db", "Db op n", "Of.Db op"},
                {"D2", "D2 op n (nodal lambda)", "Of.D2 op"},
                {"M", "M op n (nodal lambda)", "Of.M op"},
                {"A", "A op n", "Of.A op"},
                {"D3", "D3 op n", "Of.D3 op"},
                {"D4", "D4 op n", "Of.D4 op"},
                {"Db2", "Db2 op n", "Of.Db2 op"},
                {"Db3", "Db3 op n", "Of.Db3 op"}};

/* Of two rows, the second is that of the last node. */
static void put_shown(sbp_buffer *out, const json_t *matrix, slong n)
{
    const json_t *entries = json_at(matrix, "entries");
    const bool end_rows = json_integer_value(json_at(matrix, "rows")) == 2;
    sbp_band a = {0};
    sbp_band_zero(&a, n);
    for (size_t k = 0; k < json_array_size(entries); k++) {
        const json_t *entry = json_array_get(entries, k);
        const slong row = json_integer_value(json_at(entry, "0")) - 1;
        const slong column = json_integer_value(json_at(entry, "1")) - 1;
        parse_fmpq(sbp_band_slot(&a, end_rows ? row * (n - 1) : row, column),
                   json_text_at(entry, "2"));
    }
    sbp_buffer_puts(out, "(listed ");
    sbp_coq_put_rows(out, a.rows, n, 0);
    sbp_buffer_puts(out, "%Q");
    sbp_band_clear(&a);
}

static void add_matrices(sbp_buffer *all, const char *name, slong extra_nodes)
{
    sbp_operator *op = load_operator(name);
    const slong n = sbp_operator_smallest_size(op) + extra_nodes;
    const size_t label = all->length;
    sbp_buffer lambda = {0};
    sbp_buffer_printf(all, "Module Operator%zu.\n", label);
    sbp_coq_put_operator(all, op);
    sbp_buffer_printf(all, "Definition n := %ld.\nDefinition lambda := [", n);
    for (slong k = 0; k < n; k++) {
        const slong value = sbp_operator_is_variable(op) ? 2 + k * k % 7 + k : 1;
        sbp_buffer_printf(&lambda, "%ld\n", value);
        sbp_buffer_printf(all, "%ld%s", value, k + 1 < n ? "; " : "]%Q.\n");
    }
    const json_t *shown = json_at(run_json(0, "show %s --nodes %ld --lambda %s", name, n,
                                           scratch_file("lambda.txt", lambda.data)),
                                  "matrices");
    sbp_buffer_puts(all, "Goal forall j, j < n -> x op n j = ");
    put_shown(all, json_at(shown, "x"), n);
    sbp_buffer_puts(all, " 0 j).\nProof. by_computation (nodes_ok op n _ _). Qed.\n");
    size_t compared = 1;
    for (slong k = 0; k < SBP_COUNT(matrices); k++) {
        const json_t *matrix = json_object_get(shown, matrices[k].shown);
        if (matrix != NULL) {
            sbp_buffer_printf(all, "Goal equal n (%s) ", matrices[k].specified);
            put_shown(all, matrix, n);
            sbp_buffer_printf(all,
                              ").\nProof. by_computation (entries_ok (%s) n lambda _ _). Qed.\n",
                              matrices[k].expression);
            compared++;
        }
    }
    assert_int_equal(compared, json_object_size(shown));
    sbp_buffer_printf(all, "End Operator%zu.\n", label);
    sbp_buffer_clear(&lambda);
    sbp_operator_free(op);
}

static void start(sbp_buffer *all)
{
    if (!has_coq()) {
        skip();
    }
    sbp_buffer_printf(all, "%s\nOpen Scope nat_scope.\n", run("cat tests/coq/Entries.v").out);
}

TEST(the_matrices_are_those_of_show)
{
    const char *const names[] = {
        "ma2013-4",
        "m2012-2",
        "m2014-2",
        "m2017-3",
        "msn2004-2",
        "tests/cases/unequal-corners.sbp",
        "tests/cases/uneven-d2-alone.sbp",
        scratch_file("centred.sbp", centred),
        scratch_file("pair.sbp", "degree = 1\n[H]\n1/2 1/8\n1/8 1\n[Q+]\n-1/2 1/2\n0 -1 1\n"
                                 "[Q-]\n-1/2 0\n-1/2 1\n[Q+ interior]\n0 -1 1\n"),
        scratch_file("blocks.sbp", "degree = 1\n[nodes]\n1/4 1\n[H]\n1/2 3/4\n[R]\n4/3 -1/3\n"
                                   "[Db]\n-1 1\n-2 0 2\n[D2 lambda 1]\n1 -2 1\n3 -3\n"
                                   "[D2 lambda interior]\n-1 1 0\n2 -5 3\n0 4 -4\n")};
    sbp_buffer all = {0};
    start(&all);
    for (slong k = 0; k < SBP_COUNT(names); k++) {
        add_matrices(&all, names[k], 0);
        add_matrices(&all, names[k], 5);
    }
    assert_coq_accepts("Matrices", &all);
}

static void put_real(sbp_buffer *out, const char *field, const fmpq_t value)
{
    sbp_buffer_printf(out, "%s Q2R", field);
    sbp_coq_put_argument(out, value);
}

static void put_end(sbp_buffer *out, const sbp_scheme *scheme, int side)
{
    fmpq_t TD;
    fmpq_init(TD);
    sbp_scheme_get_dirichlet(TD, scheme, side);
    if (scheme->ends[side] == SBP_DIRICHLET) {
        put_real(out, "Dirichlet (", TD);
    }
    sbp_buffer_puts(out, scheme->ends[side] == SBP_DIRICHLET ? ")" : "Neumann");
    fmpq_clear(TD);
}

static void put_scheme(sbp_buffer *out, const sbp_scheme *scheme)
{
    const sbp_domain *domain = scheme->domain;
    fmpq *T = _fmpq_vec_init(SBP_TD);
    sbp_buffer_printf(out, "{| last_element := %ld; elements := fun k => match k with",
                      domain->count - 1);
    for (slong k = 0; k < domain->count; k++) {
        const sbp_cell *cell = domain->cells + k;
        sbp_buffer_printf(out, k + 1 < domain->count ? "\n| %ld" : "\n| _", k);
        sbp_buffer_printf(out, " => {| nodes := %ld", cell->type->element.forms[SBP_PART_D2].size);
        put_real(out, "; spacing :=", &cell->spacing);
        fmpq_mul(T, &cell->spacing, &cell->stiffness);
        put_real(out, "; diffusivity :=", T);
        sbp_buffer_puts(out, " |}");
    }
    sbp_buffer_puts(out, " end; faces := fun k => match k with");
    for (slong k = 1; k < domain->count; k++) {
        sbp_scheme_get_interface(T, scheme, k);
        sbp_buffer_printf(out, k + 1 < domain->count ? "\n| %ld" : "\n| _", k - 1);
        for (int which = SBP_T1; which <= SBP_T3V; which++) {
            sbp_buffer_printf(out, "%s %s", which == SBP_T1 ? " => {|" : ";",
                              sbp_coefficient_name((sbp_coefficient)which));
            put_real(out, " :=", T + which);
        }
        sbp_buffer_puts(out, " |}");
    }
    sbp_buffer_puts(out, " end; left_end := ");
    put_end(out, scheme, SBP_LEFT);
    sbp_buffer_puts(out, "; right_end := ");
    put_end(out, scheme, SBP_RIGHT);
    sbp_buffer_puts(out, " |}");
    _fmpq_vec_clear(T, SBP_TD);
}

static void put_unknown(sbp_buffer *out, const sbp_domain *domain, slong unknown)
{
    slong k = domain->count - 1;
    while (domain->cells[k].start > unknown) {
        k--;
    }
    sbp_buffer_printf(out, " %ld%%nat %ld%%nat", k, unknown - domain->cells[k].start);
}

/* H du/dt = -A u, row by row and for every u. */
static void add_scheme(sbp_buffer *all, const sbp_scheme *scheme)
{
    const size_t label = all->length;
    sbp_band A = {0};
    sbp_scheme_get_matrix(&A, scheme);
    sbp_buffer_printf(all, "Definition scheme%zu := ", label);
    put_scheme(all, scheme);
    sbp_buffer_puts(all, ".\n");
    for (slong i = 0; i < A.size; i++) {
        sbp_buffer_printf(all, "Goal forall u, (rate op scheme%zu u", label);
        put_unknown(all, scheme->domain, i);
        for (slong j = 0; j < A.size; j++) {
            put_real(all, " +", sbp_band_get(&A, i, j));
            sbp_buffer_puts(all, " * u");
            put_unknown(all, scheme->domain, j);
        }
        sbp_buffer_puts(all, " = 0)%R.\nProof. intro; unfolded. Qed.\n");
    }
    sbp_band_clear(&A);
}

TEST(the_scheme_is_that_of_stability)
{
    sbp_buffer all = {0};
    start(&all);
    sbp_operator *op = load_operator(scratch_file("centred.sbp", centred));
    sbp_mesh *mesh = sbp_mesh_load(scratch_file("mesh.csv", "operator,nodes,width,lambda\n"
                                                            "centred.sbp,4,1/2,3\n"
                                                            "centred.sbp,5,2,1/7\n"
                                                            "centred.sbp,4,3,5\n"),
                                   NULL, NULL);
    sbp_rule rule;
    sbp_domain domain;
    assert_non_null(mesh);
    assert_true(sbp_rule_init(&rule, "1/3", NULL));
    sbp_domain_init(&domain, mesh,
                    &(const sbp_domain_plan){
                        .need = SBP_NEED_MATRICES, .rule = &rule, .splits = 1, .precision = 64});
    assert_int_equal(domain.verdict, SBP_VERDICT_CERTIFIED);
    sbp_coq_put_operator(&all, op);
    /* The weighted SAT has four different coefficients, and BO is not symmetric. */
    add_scheme(&all,
               &(const sbp_scheme){
                   &domain, {SBP_DIRICHLET, SBP_NEUMANN}, SBP_SAT_WEIGHTED, .scale = sbp_one});
    add_scheme(&all, &(const sbp_scheme){
                         &domain, {SBP_NEUMANN, SBP_DIRICHLET}, SBP_SAT_BO, .scale = sbp_one});
    assert_coq_accepts("Scheme", &all);
    sbp_domain_clear(&domain);
    sbp_rule_clear(&rule);
    sbp_mesh_free(mesh);
    sbp_operator_free(op);
}

int main(void)
{
    const struct CMUnitTest tests[] = {cmocka_unit_test(the_matrices_are_those_of_show),
                                       cmocka_unit_test(the_scheme_is_that_of_stability)};
    return RUN_TESTS(tests);
}
