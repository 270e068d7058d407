/* The equations against a literal evaluation, and their gradients against differences. */
#include "identity/equations.h"
#include "support/operators.h"

static const char *const kinds[] = {"mn2004-4",     "ma2013-4", "m2012-2",
                                    "dz2015-hgt-4", "m2017-3",  "mnw2026-3",
                                    "msn2004-4",    "m2014-2",  (CASES "lopsided.sbp")};

static sbp_operator *disturbed_operator(const char *name, uint64_t *seed)
{
    sbp_operator *op = load_operator(name);
    table_entry entry;
    for (slong index = 0; get_entry(&entry, op, index); index++) {
        const fmpq noise = {random_between(seed, 1, 96), 9973};
        fmpq_addmul(entry.value, entry.value, &noise);
    }
    return op;
}

/* The value of t^a, t^b and the derivative at the nodes, all about the row's own node. */
static void assert_literal_residual(void *context, sbp_equation *equation)
{
    const sbp_matrices *m = context;
    const sbp_part_info *info = sbp_parts + equation->identity->part;
    const slong a = equation->lambda_degree;
    const slong b = equation->degree - a;
    sbp_row lambda = {0};
    sbp_row u = {0};
    sbp_row derivative = {0};
    sbp_band X = {0};
    fmpq_t t;
    fmpq_t expected;
    fmpq_init(t);
    fmpq_init(expected);
    for (slong j = 0; j < m->size; j++) {
        fmpq_sub(t, m->space.x + j, m->space.x + equation->row);
        fmpq_pow_si(sbp_row_slot(&lambda, j), t, a);
        fmpq_pow_si(sbp_row_slot(&u, j), t, b);
        fmpq *exact = sbp_row_slot(&derivative, j);
        if (a + b >= info->derivative && !info->annihilates) {
            fmpq_pow_si(exact, t, a + b - info->derivative);
        }
        for (slong k = 0; k < info->derivative; k++) {
            fmpq_mul_si(exact, exact, k == 0 ? b : a + b - k);
        }
    }
    sbp_matrices_get(&X, m, equation->identity->part, SBP_VIEW_WEIGHTED,
                     equation->identity->by_node ? &lambda : NULL);
    sbp_row_dot(expected, X.rows + equation->row, &u);
    sbp_row_dot(t, m->space.H.rows + equation->row, &derivative);
    fmpq_sub(expected, expected, t);
    assert_true(fmpq_equal(expected, &equation->residual));
    fmpq_clear(expected);
    fmpq_clear(t);
    sbp_band_clear(&X);
    sbp_row_clear(&derivative);
    sbp_row_clear(&u);
    sbp_row_clear(&lambda);
}

TEST(residuals_are_those_of_the_literal_matrices)
{
    uint64_t seed = 1;
    for (slong k = 0; k < SBP_COUNT(kinds); k++) {
        sbp_operator *op = disturbed_operator(kinds[k], &seed);
        sbp_identity list[SBP_MAX_IDENTITIES];
        sbp_cache cache;
        const slong count = sbp_list_identities(list, op, true);
        sbp_cache_init(&cache, op, sbp_operator_smallest_size(op) + (op->size > 0 ? 0 : 2), NULL);
        const sbp_visitor visitor = {&cache, NULL, true, assert_literal_residual, &cache.m};
        for (const sbp_identity *identity = list; identity < list + count; identity++) {
            if (identity->kind == SBP_EXACTNESS &&
                sbp_parts[identity->part].shape == SBP_SHAPE_STENCIL) {
                assert_int_equal(sbp_identity_fulfilment(&cache, identity), SBP_VIOLATED);
                sbp_visit_equations(&visitor, identity);
            }
        }
        sbp_cache_clear(&cache);
        sbp_operator_free(op);
    }
}

/* A fixed, arbitrary combination of all the residuals, and of their slopes in one entry. */
typedef struct {
    slong entry;
    fmpq residual, slope;
} combination;

static void combine(void *context, sbp_equation *equation)
{
    combination *c = context;
    const sbp_identity *identity = equation->identity;
    const slong column = identity->kind == SBP_SYMMETRY ? equation->column : 0;
    const fmpq weight = {1 + (equation->row * 31 + column * 17 + (equation->node + 1) * 7 +
                              equation->degree * 3 + equation->lambda_degree + identity->part * 5 +
                              identity->kind) %
                                 23,
                         1};
    fmpq_addmul(&c->residual, &equation->residual, &weight);
    for (slong k = 0; k < equation->gradient.count; k++) {
        if (equation->gradient.terms[k].index == c->entry) {
            fmpq_addmul(&c->slope, &equation->gradient.terms[k].value, &weight);
        }
    }
}

static combination evaluate(const sbp_operator *op, slong entry, bool weighted)
{
    combination c = {entry, {0, 1}, {0, 1}};
    sbp_identity list[SBP_MAX_IDENTITIES];
    sbp_numbering numbering;
    sbp_cache cache;
    const slong count = sbp_list_identities(list, op, true);
    sbp_numbering_init(&numbering, op);
    sbp_cache_init(&cache, op, sbp_operator_smallest_size(op) + (op->size > 0 ? 0 : 3), NULL);
    const sbp_visitor visitor = {&cache, &numbering, weighted, combine, &c};
    for (slong k = 0; k < count; k++) {
        sbp_visit_equations(&visitor, list + k);
    }
    sbp_cache_clear(&cache);
    sbp_numbering_clear(&numbering);
    return c;
}

TEST(gradients_are_those_of_the_residuals)
{
    enum { TRIALS = 12 };
    const fmpq step = {1, 1000000000000000000};
    uint64_t seed = 2;
    for (slong k = 0; k < TRIALS * SBP_COUNT(kinds); k++) {
        sbp_operator *op = disturbed_operator(kinds[k / TRIALS], &seed);
        /* The slope in a node leaves out terms of the size of the residuals, so they have a test of
         * their own. */
        const slong index =
            random_between(&seed, sbp_table_length(op->sections), count_entries(op) - 1);
        table_entry entry;
        get_entry(&entry, op, index);
        combination before = evaluate(op, index, k % 2 == 0);
        fmpq_add(entry.value, entry.value, &step);
        combination after = evaluate(op, index, k % 2 == 0);
        fmpq_sub(&after.residual, &after.residual, &before.residual);
        fmpq_div(&after.residual, &after.residual, &step);
        assert_near(fmpq_get_d(&after.residual) + 0.5, fmpq_get_d(&before.slope) + 0.5, 1e-12);
        fmpq *const values[] = {&before.residual, &before.slope, &after.residual, &after.slope};
        for (slong j = 0; j < SBP_COUNT(values); j++) {
            fmpq_clear(values[j]);
        }
        sbp_operator_free(op);
    }
}

TEST(the_rounding_of_a_node_explains_its_error_and_no_more)
{
    for (slong node = 0; node < 2; node++) {
        for (slong error = 9; error <= 12; error += 3) {
            sbp_operator *op = load_operator("dz2015-hgt-4");
            const fmpq change = {error, 10000019};
            fmpq_set_si(sbp_row_slot(sbp_table_append(op->rounding, 0), node), 1, 1000000);
            fmpq_add(op->sections->rows->entries + node, op->sections->rows->entries + node,
                     &change);
            assert_int_equal(sbp_stated_identities_hold(op, true), error < 10);
            sbp_operator_free(op);
        }
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(residuals_are_those_of_the_literal_matrices),
        cmocka_unit_test(gradients_are_those_of_the_residuals),
        cmocka_unit_test(the_rounding_of_a_node_explains_its_error_and_no_more)};
    return RUN_TESTS(tests);
}
