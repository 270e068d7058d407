#include "certify/shown.h"

#include "certify/check.h"

static bool is_in_a_boundary_term(const sbp_operator *op, sbp_part row)
{
    bool found = false;
    for (sbp_part part = 0; part < SBP_PART_COUNT; part++) {
        found = found || (sbp_user_has(op, part) && sbp_is_in_terms_of(row, part));
    }
    return found;
}

/* An operator that only interpolates has an R by default, and no use for it. */
static bool is_unused_default(const sbp_operator *op, sbp_part part)
{
    return sbp_parts[part].shape == SBP_SHAPE_END_ROW && !sbp_operator_states(op, part) &&
           !is_in_a_boundary_term(op, part);
}

/* A wide stencil has no Db but its D1, which is singular, and so it has no V either. */
static bool inverts_a_wide_db(const sbp_finding *finding, const sbp_operator *op)
{
    const sbp_claim_sort sort = finding->check->sort;
    return (sort == SBP_CLAIM_INVERTIBLE || sort == SBP_CLAIM_V_RANK) &&
           sbp_is_wide_part(op, finding->check->part);
}

bool sbp_finding_is_shown(const sbp_finding *finding, const sbp_problem *problem)
{
    const sbp_check_info *check = finding->check;
    const sbp_operator *op = problem->op;
    if (sbp_check_is_asked_for(check, problem->setup) ||
        (finding->required && sbp_fails_or_is_undecided(finding))) {
        return true;
    }
    return sbp_user_has(op, check->part) && sbp_user_has(op, check->also) &&
           !is_unused_default(op, check->part) && !inverts_a_wide_db(finding, op);
}

const sbp_finding *sbp_next_shown(const sbp_finding *last, const sbp_report *report,
                                  const sbp_problem *problem)
{
    for (const sbp_finding *f = last != NULL ? last + 1 : report->findings;
         f < report->findings + SBP_CHECK_COUNT; f++) {
        if (sbp_finding_is_shown(f, problem)) {
            return f;
        }
    }
    return NULL;
}

const char *sbp_shown_title(const sbp_finding *finding, const sbp_operator *op)
{
    static const char *const of_a_pair[SBP_CLAIM_SORT_COUNT] = {
        [SBP_CLAIM_SYMMETRY] = "Q+ + Q-ᵀ = E",
        [SBP_CLAIM_ACCURACY] = "D± are exact on polynomials",
        [SBP_CLAIM_NULLSPACE] = "D± u = 0 only for constant u"};
    const sbp_check_info *check = finding->check;
    const bool of_pair = sbp_stated_part(op, check->part) != check->part;
    return of_pair && of_a_pair[check->sort] != NULL ? of_a_pair[check->sort] : check->title;
}
