#include "recheck.h"

static void print_scope(FILE *out, const certificate *c)
{
    const char *const families[] = {"the operator in this certificate",
                                    "the Legendre-Gauss operator",
                                    "the Legendre-Gauss-Lobatto operator"};
    const bool second = is_claimed(c, D2);
    const char *stencil = is_wide(c) ? " wide stencil," : " narrow stencil,";
    fprintf(out, "verified: for %s (labelled %s),%s%s\n", families[c->family], c->name,
            c->periodic ? " periodic," : "", second ? stencil : "");
    fprintf(out, "  on %s%ld nodes, %s,", c->and_larger ? "every size from " : "", c->first_size,
            c->size > 0 ? "on its own interval" : "at unit spacing");
    if (second && c->lambda_kind == CONSTANT_LAMBDA) {
        gmp_fprintf(out, " for λ = %Qd,", c->lambda.entries);
    } else if (second) {
        fprintf(out, " for %s,",
                c->lambda_kind == EVERY_LAMBDA ? "every positive λ" : "the certificate's nodal λ");
    }
}

void print_report(FILE *out, const certificate *c, const char *ids)
{
    const char *const forms[BOUND_COUNT] = {
        "(M + Mᵀ)/2 - (d_lᵀd_l + d_rᵀd_r)/q", "(N + Nᵀ)/2 - borrowing_d2 (d2_lᵀd2_l + d2_rᵀd2_r)",
        "(N + Nᵀ)/2 - borrowing_d3 (d3_lᵀd3_l + d3_rᵀd3_r)", "grad_norm2 H - gradᵀ Hs grad",
        "prolong_norm2 H - prolongᵀ Hs prolong"};
    print_scope(out, c);
    for (bound k = 0; k < BOUND_COUNT; k++) {
        if (c->bounds[k].rows > 0) {
            gmp_fprintf(out, "\n  %s is semidefinite for %s = %Qd", forms[k], bound_names[k],
                        c->bounds[k].entries);
        }
    }
    if (c->claims_checks) {
        fprintf(out, "\n  every required check holds, with degree %ld", c->of[D1].degree);
        for (part p = D2; p < PARTS; p++) {
            if (degree_keys[p] != NULL && is_claimed(c, p)) {
                fprintf(out, " and %s %ld", degree_keys[p], c->of[p].degree);
            }
        }
        fprintf(out, ":\n %s", ids);
    }
    fprintf(out,
            "\nnot checked:\n  that this is the operator that the label names; "
            "'sbpcert match OPERATOR --with FILE' does that\n  %s\n",
            c->claims_checks
                ? "any check that is not listed, even if --require made it decide\n  q, penalties, "
                  "and the stability of a scheme"
                : "that the operator is accurate and sums by parts, which a certificate of 'check' "
                  "shows\n  that a bound is sharp; the thetas; the penalties, and the "
                  "stability of a scheme");
}
