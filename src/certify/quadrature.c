/* The quadrature errors, one degree after another. A closure has the defects
 * e_k = Σ w_i x_i^k - B_(k+1)(y) / (k + 1), with B the Bernoulli polynomials and y the first
 * interior node. For a fixed size, e_k is the whole error, about the centre. */
#include "certify/checks.h"
#include "exact/decimal.h"
#include "identity/sparse.h"

#include <flint/arith.h>

typedef struct {
    fmpq value;
    mag_t miss;
    bool explained; /* by the rounding */
} defect;

typedef struct {
    const sbp_matrices *m;
    fmpq_t centre;
    sbp_row weights, power; /* 1ᵀH on the closure, and x^k there */
    defect *defects;
    slong count;
    fmpq_t bernoulli;               /* B_k(y), which is the slope of the expected sum in y */
    mag_t weight_error, node_error; /* the largest of an entry */
    mag_t last_magnitude;           /* Σ |w_i| |x_i|^(k-1) */
} quadrature;

static void get_largest(mag_t largest, const sbp_table *table)
{
    fmpq_t value;
    fmpq_init(value);
    sbp_band_largest(value, &(const sbp_band){table->count, table->rows});
    sbp_get_magnitude(largest, value);
    mag_mul_ui(largest, largest, (ulong)table->count);
    fmpq_clear(value);
}

static void quadrature_init(quadrature *q, const sbp_matrices *m)
{
    const sbp_operator *op = m->op;
    *q = (quadrature){.m = m, .centre = {{0, 1}}, .bernoulli = {{1, 1}}};
    sbp_matrices_get_constant(&q->power, m);
    if (op->size > 0) {
        fmpq_add(q->centre, m->ends, m->ends + 1);
        fmpq_div_2exp(q->centre, q->centre, 1);
    }
    for (slong j = sbp_operator_depth(op); op->size == 0 && j < m->size; j++) {
        fmpq_zero(q->power.entries + j);
    }
    sbp_row_trim(&q->power);
    sbp_band_combine_rows(&q->weights, &q->power, &m->H);
    get_largest(q->weight_error, op->rounding + sbp_closure_section(SBP_PART_H));
    get_largest(q->node_error, op->rounding + sbp_closure_section(SBP_PART_NODES));
}

static void quadrature_clear(quadrature *q)
{
    fmpq_clear(q->centre);
    sbp_row_clear(&q->weights);
    sbp_row_clear(&q->power);
    for (slong k = 0; k < q->count; k++) {
        fmpq_clear(&q->defects[k].value);
        mag_clear(q->defects[k].miss);
    }
    flint_free(q->defects);
    fmpq_clear(q->bernoulli);
    mag_clear(q->weight_error);
    mag_clear(q->node_error);
    mag_clear(q->last_magnitude);
}

/* (k + 1) times what the sum of degree k should be. */
static void expected_sum(fmpq_t sum, const quadrature *q, slong k)
{
    const sbp_matrices *m = q->m;
    if (m->op->size > 0) {
        fmpq_sub(sum, m->ends + 1, q->centre);
        fmpq_pow_si(sum, sum, k + 1);
        fmpq_mul_si(sum, sum, k % 2 == 0 ? 2 : 0);
        return;
    }
    fmpq_poly_t bernoulli;
    fmpq_t y;
    fmpq_poly_init(bernoulli);
    fmpq_init(y);
    arith_bernoulli_polynomial(bernoulli, (ulong)k + 1);
    fmpq_add_si(y, m->x + sbp_operator_depth(m->op) - 1, 1);
    fmpq_poly_evaluate_fmpq(sum, bernoulli, y);
    fmpq_clear(y);
    fmpq_poly_clear(bernoulli);
}

/* Sets the miss of e_k, and whether the rounding explains it. Past the claim, an allowance that
 * could hide a true error explains nothing. */
static void judge_defect(defect *e, quadrature *q, slong k, bool claimed)
{
    enum { LARGEST_UNCLAIMED_EXPONENT = -10 };
    const sbp_operator *op = q->m->op;
    mag_t magnitude;
    mag_t allowance;
    mag_t power;
    mag_t factor;
    mag_init(magnitude);
    mag_init(allowance);
    mag_init(power);
    mag_init(factor);
    for (slong j = q->power.start; j < sbp_row_end(&q->power); j++) {
        sbp_get_magnitude(power, sbp_row_get(&q->power, j));
        sbp_get_magnitude(factor, sbp_row_get(&q->weights, j));
        mag_addmul(magnitude, power, factor);
        mag_addmul(allowance, power, q->weight_error);
    }
    /* The slope of e_k in the nodes is at most k Σ |w_i| |x_i|^(k-1) + |B_k(y)|. */
    mag_mul_ui(power, q->last_magnitude, (ulong)k);
    sbp_get_magnitude(factor, q->bernoulli);
    mag_add(factor, power, factor);
    mag_addmul(allowance, factor, q->node_error);
    mag_set(q->last_magnitude, magnitude);
    mag_set_ui(factor, op->size == 0 || mag_is_zero(magnitude) ? 1 : 0);
    mag_max(magnitude, magnitude, factor);
    if (!claimed && mag_cmp_2exp_si(allowance, LARGEST_UNCLAIMED_EXPONENT) > 0) {
        mag_zero(allowance);
    }
    sbp_get_magnitude(factor, op->tolerance);
    mag_addmul(allowance, magnitude, factor);
    sbp_get_magnitude(e->miss, &e->value);
    e->explained = mag_cmp(e->miss, allowance) <= 0;
    mag_div(e->miss, e->miss, magnitude);
    mag_clear(factor);
    mag_clear(power);
    mag_clear(allowance);
    mag_clear(magnitude);
}

static void add_degree(quadrature *q, bool claimed)
{
    const slong k = q->count++;
    const fmpq weight = {-1, k + 1};
    q->defects = sbp_reallocate(q->defects, q->count, sizeof *q->defects);
    defect *e = q->defects + k;
    *e = (defect){.value = {0, 1}};
    fmpq_t expected;
    fmpq_init(expected);
    sbp_row_dot(&e->value, &q->weights, &q->power);
    expected_sum(expected, q, k);
    fmpq_addmul(&e->value, expected, &weight);
    judge_defect(e, q, k, claimed);
    fmpq_set(q->bernoulli, q->m->op->size == 0 ? expected : sbp_zero);
    sbp_matrices_multiply_by_x(&q->power, q->m, q->centre);
    fmpq_clear(expected);
}

/* The error for x^k: e_k + Σ_j (k choose j) L^(k-j) (-1)^j e_j on an interval of length L. */
static void get_error(fmpq_t error, const quadrature *q, slong k, slong nodes)
{
    fmpq_t term;
    fmpz_t binomial;
    fmpq_init(term);
    fmpz_init(binomial);
    fmpq_set(error, &q->defects[k].value);
    for (slong j = 0; q->m->op->size == 0 && j <= k; j++) {
        fmpq_add_si(term, q->m->ends + 1, nodes - q->m->size);
        fmpq_pow_si(term, term, k - j);
        fmpz_bin_uiui(binomial, (ulong)k, (ulong)j);
        fmpq_mul_fmpz(term, term, binomial);
        fmpq_mul_si(term, term, j % 2 == 0 ? 1 : -1);
        fmpq_addmul(error, term, &q->defects[j].value);
    }
    fmpz_clear(binomial);
    fmpq_clear(term);
}

/* Whether the rounding explains each defect that the error for x^k holds. */
static bool is_explained(sbp_finding *finding, const quadrature *q, slong k)
{
    const bool whole = q->m->op->size > 0;
    bool explained = true;
    for (slong j = whole ? k : 0; j <= (whole ? k : k - k % 2); j++) {
        explained = explained && q->defects[j].explained;
        if (k <= finding->claimed) {
            sbp_finding_note_miss(finding, q->defects[j].miss);
        }
    }
    return explained;
}

void sbp_check_quadrature(sbp_finding *finding, sbp_context *context)
{
    const sbp_matrices *m = &context->written->m;
    const slong p = m->op->degrees[SBP_PART_D1];
    if (p == 0) {
        sbp_finding_set(finding, SBP_STATUS_SKIPPED, "no degree is claimed");
        return;
    }
    finding->claimed = (sbp_operator_has_diagonal_norm(m->op) ? 2 * p : p) - 1;
    finding->degree = FLINT_MAX(finding->claimed, 2 * m->size);
    quadrature q;
    fmpq_t error;
    fmpq_init(error);
    quadrature_init(&q, m);
    for (slong k = 0; k <= FLINT_MAX(finding->claimed, finding->degree); k++) {
        add_degree(&q, k <= finding->claimed);
        /* The error is a polynomial of degree k in the size. */
        slong nodes = context->first;
        get_error(error, &q, k, nodes);
        while (fmpq_is_zero(error) && nodes < FLINT_MIN(context->last, context->first + k)) {
            get_error(error, &q, k, ++nodes);
        }
        if (fmpq_is_zero(error) || is_explained(finding, &q, k)) {
            continue;
        }
        finding->degree = FLINT_MIN(finding->degree, k - 1);
        if (k <= finding->claimed &&
            (finding->status != SBP_STATUS_FAILED || nodes < finding->nodes)) {
            finding->nodes = nodes;
            sbp_finding_set(finding, SBP_STATUS_FAILED,
                            "degree %ld: for u = %s^%ld, 1ᵀHu exceeds the integral by ", k,
                            m->op->size > 0 ? "(x - centre)" : "x", k);
            sbp_put_brief(&finding->detail, error);
        }
    }
    sbp_finding_conclude(finding);
    quadrature_clear(&q);
    fmpq_clear(error);
}
