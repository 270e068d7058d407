#include "certify/claims.h"

#include "operator/forms.h"

#define CLAIM(its_sort, name, of)                                                                  \
    .sort = SBP_CLAIM_##its_sort, .subject = (name), .part = SBP_PART_##of

/* clang-format off */
const sbp_check_info sbp_checks[SBP_CHECK_COUNT] = {
    {"norm-positive", "H is positive definite", "Def. 2.1", CLAIM(NORM, "H", H)},
    {"quadrature", "H integrates polynomials", "Sec. 2", CLAIM(QUADRATURE, "H", H),
     .also = SBP_PART_R},
    {"extrapolation", "R extrapolates polynomials", "Def. 2.1", CLAIM(ACCURACY, "R", R)},
    {"sbp-identity", "Q + Qᵀ = E", "Def. 2.1", CLAIM(SYMMETRY, "Q + Qᵀ - E", D1)},
    {"d1-accuracy", "D1 is exact on polynomials", "Def. 2.1", CLAIM(ACCURACY, "D1", D1)},
    {"d2-accuracy", "D2 is exact on polynomials", "Def. 2.2", CLAIM(ACCURACY, "D2", D2)},
    {"db-accuracy", "Db is exact on polynomials", "Def. 2.2", CLAIM(ACCURACY, "Db", DB)},
    {"m-symmetric", "M is symmetric", "Def. 2.2", CLAIM(SYMMETRY, "M", D2),
     .need = SBP_REQUIRED_IF_DIAGONAL},
    {"d1-nullspace", "D1 u = 0 only for constant u", "Assumption 3",
     CLAIM(NULLSPACE, "D1", D1), .floor = "",
     .need = SBP_REQUIRED_WITH_TRACES},
    {"m-semidefinite", "M + Mᵀ is semidefinite", "Remark 2.1", CLAIM(SEMIDEFINITE, "M", D2)},
    {"m-nullspace", "M u = 0 only for constant u", "Lemma 4.1",
     CLAIM(FORM_NULLSPACE, "M", D2), .floor = "M"},
    {"d2-nullspace", "D2 u = 0 only for linear u", "Assumption 3", CLAIM(D2_NULLSPACE, "D2", D2)},
    {"db-invertible", "Db is invertible", "Assumption 2", CLAIM(INVERTIBLE, "Db", DB),
     .need = SBP_REPORTED},
    {"v-rank", "V has the rank n - 1", "Thm. 4.3", CLAIM(V_RANK, "(M + Mᵀ)", D2),
     .also = SBP_PART_DB},
    {"compatible", "M - D1ᵀHΛD1 is semidefinite", "Mattsson 2012",
     CLAIM(REMAINDER, "(M - D1ᵀHΛD1)", D2), .also = SBP_PART_D1, .need = SBP_REPORTED},
    {"upwind-dissipative", "Q- - Q+ is semidefinite", "Mattsson 2017",
     CLAIM(SEMIDEFINITE, "(Q- - Q+)", D_PLUS), .floor = "upwind"},
    {"a-accuracy", "A annihilates polynomials", "Mattsson 2004", CLAIM(ACCURACY, "A", A)},
    {"a-conservative", "1ᵀH A = 0", "Mattsson 2004", CLAIM(COLUMN_SUMS, "-H A", A)},
    {"a-dissipative", "-H A is semidefinite", "Mattsson 2004",
     CLAIM(SEMIDEFINITE, "(-H A)", A), .floor = "A"},
    {"a-rank", "A u = 0 only for those", "Mattsson 2004",
     CLAIM(RANK, "A", A), .need = SBP_REPORTED},
    {"db2-accuracy", "Db2 is exact on polynomials", "Mattsson 2014", CLAIM(ACCURACY, "Db2", DB2)},
    {"db3-accuracy", "Db3 is exact on polynomials", "Mattsson 2014", CLAIM(ACCURACY, "Db3", DB3)},
    {"d3-identity", "H D3 is skew but at the ends", "Mattsson 2014", CLAIM(SYMMETRY, "S + Sᵀ", D3)},
    {"d3-accuracy", "D3 is exact on polynomials", "Mattsson 2014", CLAIM(ACCURACY, "D3", D3)},
    {"d4-accuracy", "D4 is exact on polynomials", "Mattsson 2014", CLAIM(ACCURACY, "D4", D4)},
    {"n-symmetric", "N is symmetric", "Mattsson 2014", CLAIM(SYMMETRY, "N", D4)},
    {"n-semidefinite", "N is semidefinite", "Mattsson 2014", CLAIM(SEMIDEFINITE, "N", D4)},
    {"n-nullspace", "N u = 0 only for linear u", "Mattsson 2014",
     CLAIM(FORM_NULLSPACE, "N", D4), .floor = "N"},
    {"rs-accuracy", "Rs extrapolates constants", "O'Reilly 2017", CLAIM(ACCURACY, "Rs", RS)},
    {"staggered-identity", "H div + (Hs grad)ᵀ = E", "O'Reilly 2017",
     CLAIM(SYMMETRY, "Hs grad + (H div - E)ᵀ", GRAD)},
    {"grad-accuracy", "grad is exact on polynomials", "O'Reilly 2017", CLAIM(ACCURACY, "grad", GRAD)},
    {"div-accuracy", "div is exact on polynomials", "O'Reilly 2017", CLAIM(ACCURACY, "div", DIV)},
    {"grad-nullspace", "only constants have grad 0", "O'Reilly 2017",
     CLAIM(NULLSPACE, "grad", GRAD), .floor = "grad"},
    {"adjoint", "Hs prolong = (H restrict)ᵀ", "Mattsson 2010",
     CLAIM(SYMMETRY, "Hs prolong - (H restrict)ᵀ", PROLONG)},
    {"prolong-accuracy", "prolong keeps polynomials", "Mattsson 2010",
     CLAIM(ACCURACY, "prolong", PROLONG)},
    {"restrict-accuracy", "restrict keeps polynomials", "Mattsson 2010",
     CLAIM(ACCURACY, "restrict", RESTRICT)},
    {"contraction", "prolong adds no energy", "Mattsson 2010",
     CLAIM(REMAINDER, "(H - prolongᵀ Hs prolong)", PROLONG), .need = SBP_REPORTED},
};

const sbp_check_info sbp_second_norm_check =
    {"norm-positive", "Hs is positive definite", "Def. 2.1", CLAIM(NORM, "Hs", HS)};
/* clang-format on */

bool sbp_claim_is_needed(const sbp_check_info *check, const sbp_operator *op)
{
    const bool unwanted = op->no_second_derivative && sbp_is_wide_part(op, check->part);
    const bool needed[] = {[SBP_REQUIRED] = true,
                           [SBP_REQUIRED_IF_DIAGONAL] = sbp_operator_has_diagonal_norm(op),
                           [SBP_REQUIRED_WITH_TRACES] = sbp_operator_has(op, SBP_PART_R),
                           [SBP_REPORTED] = false};
    return needed[check->need] && !unwanted;
}

sbp_claimed_sign sbp_definite_form(const sbp_operator *op, sbp_part part)
{
    const slong dimension = sbp_space_polynomials(op, FLINT_MAX(1, sbp_parts[part].derivative / 2));
    return (sbp_claimed_sign){part, .want = SBP_WANT_DEFINITE, .null_dimension = dimension};
}

int sbp_claimed_signs(sbp_claimed_sign signs[SBP_MAX_SIGNS], const sbp_check_info *check,
                      const sbp_operator *op)
{
    const sbp_part part = sbp_stated_part(op, check->part);
    if (check->sort == SBP_CLAIM_NULLSPACE) {
        signs[0] = (sbp_claimed_sign){part, true, SBP_WANT_DEFINITE, 1};
        signs[1] = (sbp_claimed_sign){sbp_parts[part].mirror, true, SBP_WANT_DEFINITE, 1};
        return signs[1].part == part ? 1 : 2;
    }
    if (check->sort == SBP_CLAIM_NORM) {
        signs[0] = (sbp_claimed_sign){part, .want = SBP_WANT_DEFINITE};
    } else if (check->sort == SBP_CLAIM_SEMIDEFINITE) {
        signs[0] = (sbp_claimed_sign){part, .want = SBP_WANT_SEMIDEFINITE};
    } else if (check->sort == SBP_CLAIM_FORM_NULLSPACE) {
        signs[0] = sbp_definite_form(op, part);
    } else {
        return 0;
    }
    return 1;
}

const sbp_band *sbp_get_well_scaled(sbp_cache *cache, sbp_part part)
{
    const sbp_view view =
        sbp_range_of(&cache->m, part)->norm_invertible ? SBP_VIEW_WEIGHTED : SBP_VIEW_PLAIN;
    return sbp_cache_get(cache, part, view, SBP_WHOLE);
}

void sbp_get_claimed_form(sbp_band *form, sbp_cache *cache, const sbp_claimed_sign *sign)
{
    if (sign->squared) {
        const sbp_band *a = sbp_get_well_scaled(cache, sign->part);
        sbp_band_mul_transposed_to(form, a, a, cache->m.size);
    } else {
        sbp_get_symmetric_form(form, cache, sign->part, SBP_WHOLE);
    }
}
