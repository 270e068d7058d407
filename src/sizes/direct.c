#include "sizes/direct.h"

#include "exact/enclosure.h"
#include "exact/witness.h"

void sbp_decide_matrix(sbp_decision *decision, const sbp_band *a, sbp_want want, slong support)
{
    sbp_band part = {0};
    sbp_band_window(&part, a, 0, FLINT_MAX(0, support));
    decision->sign = sbp_band_sign(&decision->witness, &part);
    decision->answer = sbp_sign_answers(decision->sign, want);
    if (decision->answer == SBP_FAILS) {
        if (decision->sign == SBP_SIGN_INDEFINITE) {
            sbp_simplify_witness(&decision->witness, a);
        }
        sbp_row_make_primitive(&decision->witness);
        sbp_band_quadratic_form(&decision->value, a, &decision->witness);
    }
    sbp_band_clear(&part);
}

void sbp_refute_near_ends(sbp_decision *decision, const sbp_toeplitz *form, slong nodes)
{
    enum { FIRST_SUPPORT = 512 };
    sbp_band leading = {0};
    decision->answer = SBP_OPEN;
    for (slong support = FIRST_SUPPORT + form->corners->size;
         decision->answer != SBP_FAILS && 2 * support < FLINT_MIN(nodes, SBP_LARGEST_DIRECT);
         support *= 4) {
        for (int end = 0; decision->answer != SBP_FAILS && end < sbp_toeplitz_ends(form); end++) {
            sbp_toeplitz_get_leading(&leading, form, end, support);
            sbp_decide_matrix(decision, &leading, SBP_WANT_SEMIDEFINITE, support);
            if (decision->answer != SBP_FAILS) {
                decision->answer = SBP_OPEN;
            } else if (end == 1) {
                sbp_row reversed = decision->witness;
                decision->witness = (sbp_row){0};
                sbp_row_mirror(&decision->witness, &reversed, nodes, 1);
                sbp_row_clear(&reversed);
            }
        }
    }
    sbp_band_clear(&leading);
}
