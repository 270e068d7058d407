#include "simplex/degree.h"

#include "exact/decimal.h"
#include "simplex/polynomial.h"

#include <math.h>

/* Initializes `misses`, a row, with the rule's sums less the means. Returns the place of the
 * largest, among those that are proved not to be 0 if there are any. */
static slong get_misses(arb_mat_t misses, const sbp_basis *basis, const sbp_cubature *rule)
{
    const sbp_run rows = sbp_facet_rows(rule, basis->facet);
    arb_mat_t values;
    fmpq_t mean;
    fmpq_init(mean);
    sbp_basis_evaluate(values, basis, rule, rows, SBP_NO_DERIVATIVE);
    arb_mat_init(misses, 1, basis->count);
    slong worst = 0;
    for (slong m = 0; m < basis->count; m++) {
        arb_ptr miss = arb_mat_entry(misses, 0, m);
        arb_srcptr rival = arb_mat_entry(misses, 0, worst);
        sbp_basis_mean(mean, basis, m);
        arb_set_fmpq(miss, mean, rule->precision);
        arb_neg(miss, miss);
        for (slong i = rows.first; i < rows.end; i++) {
            arb_addmul(miss, sbp_cubature_weight(rule, i), arb_mat_entry(values, i - rows.first, m),
                       rule->precision);
        }
        const int lead = arb_is_nonzero(miss) - arb_is_nonzero(rival);
        if (lead > 0 || (lead == 0 && arf_cmpabs(arb_midref(miss), arb_midref(rival)) > 0)) {
            worst = m;
        }
    }
    arb_mat_clear(values);
    fmpq_clear(mean);
    return worst;
}

static bool misses_degree(double *size, const sbp_cubature *rule, int facet, sbp_factor_kind kind,
                          slong degree)
{
    sbp_basis basis;
    arb_mat_t misses;
    sbp_basis_init(&basis, kind, rule->dimension, facet, degree, degree);
    const slong worst = get_misses(misses, &basis, rule);
    const bool missed = arb_is_nonzero(arb_mat_entry(misses, 0, worst)) != 0;
    *size = fabs(sbp_middle(arb_mat_entry(misses, 0, worst)));
    arb_mat_clear(misses);
    sbp_basis_clear(&basis);
    return missed;
}

slong sbp_rule_degree(const sbp_cubature *rule, int facet)
{
    /* Some polynomial of the degree k + 1 is 0 at all nodes, and no rule integrates its square. */
    const sbp_run rows = sbp_facet_rows(rule, facet);
    const slong k =
        sbp_degree_within(rule->dimension - (facet != SBP_NO_FACET), rows.end - rows.first);
    slong degree = -1;
    double size = 0;
    while (degree < FLINT_MIN(2 * k + 1, SBP_MAX_RULE_DEGREE) &&
           !misses_degree(&size, rule, facet, SBP_CHEBYSHEV, degree + 1)) {
        degree++;
    }
    return degree;
}

slong sbp_least_degree(const sbp_cubature *rule, sbp_run rows)
{
    slong least = rows.first == 0 ? sbp_rule_degree(rule, SBP_NO_FACET) : SBP_MAX_RULE_DEGREE;
    for (int facet = 0; rows.end > rule->nodes && facet <= rule->dimension; facet++) {
        const slong degree = sbp_rule_degree(rule, facet);
        least = FLINT_MIN(least, degree);
    }
    return rows.first < rows.end ? least : -1;
}

void sbp_put_middle(sbp_buffer *out, const arb_t ball, slong digits)
{
    fmpq_t middle;
    fmpq_init(middle);
    arf_get_fmpq(middle, arb_midref(ball));
    sbp_put_decimal(out, middle, digits, SBP_ROUND_NEAREST);
    fmpq_clear(middle);
}

double sbp_put_miss(sbp_buffer *out, const sbp_cubature *rule, int facet, slong degree,
                    const sbp_cell *cell)
{
    double size = 0;
    const bool plain = misses_degree(&size, rule, facet, SBP_POWERS, degree);
    sbp_basis basis;
    arb_mat_t misses;
    fmpq_t mean;
    fmpq_init(mean);
    sbp_basis_init(&basis, plain ? SBP_POWERS : SBP_CHEBYSHEV, rule->dimension, facet, degree,
                   degree);
    const slong worst = get_misses(misses, &basis, rule);
    sbp_basis_mean(mean, &basis, worst);
    if (degree == 0) {
        sbp_buffer_puts(out, "the sum of the weights is off by a relative ");
    } else {
        sbp_buffer_puts(out, "the mean of ");
        sbp_put_polynomial(out, &basis, worst, cell);
        sbp_buffer_puts(out, " is ");
        sbp_put_brief(out, mean);
        sbp_buffer_puts(out, ", and the rule is off by ");
    }
    sbp_put_middle(out, arb_mat_entry(misses, 0, worst), 3);
    fmpq_clear(mean);
    arb_mat_clear(misses);
    sbp_basis_clear(&basis);
    misses_degree(&size, rule, facet, SBP_CHEBYSHEV, degree);
    return size;
}
