/* Nullspaces and ranks. N(A) is N(AᵀA), so each is a question of definiteness. */
#include "certify/checks.h"
#include "exact/decimal.h"

/* Fails the finding unless the rows of `a` sum to zero. */
static bool annihilates_constants(sbp_finding *finding, sbp_stage *stage, const sbp_band *a,
                                  const char *name, slong node)
{
    const fmpq two = {2, 1};
    fmpq_t sum;
    fmpq_init(sum);
    const slong row = sbp_stage_find_row_sum(sum, stage, a);
    if (row >= 0) {
        sbp_finding_set(finding, SBP_STATUS_FAILED, "%s", "");
        finding->nodes = stage->first;
        if (node != SBP_WHOLE) {
            sbp_finding_put_lambda(finding, sbp_stage_index(stage, node), &two);
        }
        sbp_buffer_printf(&finding->detail, "%s 1 ≠ 0: row %ld sums to ", name,
                          sbp_stage_index(stage, row) + 1);
        sbp_put_brief(&finding->detail, sum);
    }
    fmpq_clear(sum);
    return row < 0;
}

/* For rows that sum to zero. */
static void check_only_constants(sbp_finding *finding, sbp_stage *stage, const sbp_band *a,
                                 const char *name)
{
    sbp_band settled = {0};
    sbp_decision decision;
    sbp_band_set(&settled, a);
    sbp_stage_settle(stage, &settled);
    sbp_stage_decide_nullspace(&decision, stage, &settled, true);
    if (sbp_stage_record(finding, stage, &decision)) {
        sbp_put_null_vector(finding, name, &decision);
    }
    sbp_decision_clear(&decision);
    sbp_band_clear(&settled);
}

void sbp_check_d1_nullspace(sbp_finding *finding, sbp_stage *stage)
{
    /* Q has the same nullspace, and rows of one scale. */
    if (annihilates_constants(finding, stage, &stage->m.D1, "D1", SBP_WHOLE)) {
        check_only_constants(finding, stage, stage->m.norm_invertible ? &stage->m.Q : &stage->m.D1,
                             "D1");
    }
}

static bool both_annihilate_constants(sbp_finding *finding, sbp_stage *stage, slong node)
{
    const sbp_band *M = &sbp_stage_terms(stage, node)->M;
    sbp_band transposed = {0};
    sbp_band copy = {0};
    sbp_band_transpose(&transposed, M);
    const bool both = annihilates_constants(finding, stage, M, "M", node) &&
                      annihilates_constants(finding, stage, &transposed, "Mᵀ", node);
    if (both) {
        /* A sum that is small but not zero makes all that follows approximate. */
        sbp_band_set(&copy, M);
        sbp_stage_settle(stage, &copy);
        sbp_stage_settle(stage, &transposed);
    }
    sbp_band_clear(&copy);
    sbp_band_clear(&transposed);
    return both;
}

/* Where Ms is not definite but for the constants, on a range of sizes. */
static void conclude_from_energy(sbp_finding *finding, sbp_stage *stage, const char *name,
                                 bool null_vector_counts)
{
    const sbp_decision *energy = sbp_stage_energy(stage);
    if (sbp_stage_record(finding, stage, energy) && energy->sign == SBP_SIGN_SINGULAR &&
        null_vector_counts) {
        sbp_put_null_vector(finding, name, energy);
    } else if (energy->answer == SBP_FAILS) {
        sbp_finding_set(finding, SBP_STATUS_UNDECIDED, "M + Mᵀ is not definite there");
    }
}

/* If each block is semidefinite, then u is a null vector of Ms for one λ only if it is for all. */
static void extend_to_every_lambda(sbp_finding *finding, const sbp_stage *stage)
{
    if (stage->every_lambda && sbp_finding_holds(finding) &&
        (stage->energy.answer != SBP_HOLDS ||
         !sbp_finding_holds(stage->findings + SBP_CHECK_M_SEMIDEFINITE))) {
        finding->nodes = stage->first;
        sbp_finding_set(finding, SBP_STATUS_UNDECIDED,
                        "it holds for constant λ; other λ need a semidefinite M of full rank");
    }
}

void sbp_check_m_nullspace(sbp_finding *finding, sbp_stage *stage)
{
    if (!both_annihilate_constants(finding, stage, SBP_WHOLE)) {
        return;
    }
    if (sbp_stage_energy(stage)->answer == SBP_HOLDS || sbp_stage_is_range(stage)) {
        conclude_from_energy(finding, stage, "M",
                             sbp_finding_holds(stage->findings + SBP_CHECK_M_SYMMETRIC));
    } else {
        check_only_constants(finding, stage, &stage->diffusion.M, "M");
    }
    stage->only_constants_in_nullspace = sbp_finding_holds(finding);
    for (slong node = 0; node < sbp_stage_block_count(stage) && sbp_finding_holds(finding);
         node++) {
        both_annihilate_constants(finding, stage, node);
    }
    if (finding->status == SBP_STATUS_PROVED && stage->rounded) {
        finding->status = SBP_STATUS_APPROXIMATE;
    }
    extend_to_every_lambda(finding, stage);
}

/* Apart from the linear functions, every null vector of D2 has a form that is zero at both ends. */
static void check_d2_directly(sbp_finding *finding, sbp_stage *stage)
{
    sbp_band D2 = {0};
    sbp_band inner = {0};
    sbp_band gram = {0};
    sbp_decision decision;
    sbp_diffusion_get_d2(&D2, &stage->diffusion, &stage->m);
    sbp_band_mul_transposed(&gram, &D2, &D2);
    sbp_band_window(&inner, &gram, 1, gram.size - 1);
    fmpq_t margin;
    fmpq_init(margin);
    sbp_band_height(margin, &D2);
    fmpq_mul(margin, margin, stage->rounded ? stage->problem->tolerance : sbp_zero);
    fmpq_mul(margin, margin, margin);
    fmpq_neg(margin, margin);
    sbp_decide(&decision, &inner,
               &(const sbp_question){.want = SBP_WANT_DEFINITE, .shift = margin});
    decision.nodes = stage->first;
    decision.witness.start++;
    if (sbp_stage_record(finding, stage, &decision)) {
        sbp_put_null_vector(finding, "D2", &decision);
    }
    fmpq_clear(margin);
    sbp_decision_clear(&decision);
    sbp_band_clear(&gram);
    sbp_band_clear(&inner);
    sbp_band_clear(&D2);
}

/* Fails the finding unless D2 maps 1 and x to zero, for λ = 1. */
static bool annihilates_lines(sbp_finding *finding, sbp_stage *stage)
{
    const sbp_matrices *m = &stage->m;
    sbp_band D2 = {0};
    fmpq_t gap;
    fmpq_init(gap);
    sbp_diffusion_get_d2(&D2, &stage->diffusion, m);
    bool annihilates = annihilates_constants(finding, stage, &D2, "D2", SBP_WHOLE);
    for (slong i = 0; annihilates && i < m->size; i++) {
        for (slong j = 0; j < D2.rows[i].length; j++) {
            fmpq_sub(gap, m->x + D2.rows[i].start + j, m->x + i);
            fmpq_mul(D2.rows[i].entries + j, D2.rows[i].entries + j, gap);
        }
    }
    const slong row = annihilates ? sbp_stage_find_row_sum(gap, stage, &D2) : -1;
    if (row >= 0) {
        annihilates = false;
        sbp_finding_set(finding, SBP_STATUS_FAILED, "D2 x ≠ 0: row %ld gives ",
                        sbp_stage_index(stage, row) + 1);
        sbp_put_brief(&finding->detail, gap);
    }
    if (annihilates) {
        sbp_stage_settle(stage, &D2);
    }
    fmpq_clear(gap);
    sbp_band_clear(&D2);
    return annihilates;
}

static void follow_m_nullspace(sbp_finding *finding, const sbp_stage *stage, const char *why)
{
    const sbp_finding *m_nullspace = stage->findings + SBP_CHECK_M_NULLSPACE;
    finding->nodes = m_nullspace->nodes;
    sbp_finding_set(finding, m_nullspace->status, "%s", sbp_finding_holds(m_nullspace) ? "" : why);
}

void sbp_check_d2_nullspace(sbp_finding *finding, sbp_stage *stage)
{
    const char *for_other_lambda = "for a λ that varies, this is the nullspace of M";
    if (stage->lambda != NULL) {
        follow_m_nullspace(finding, stage, for_other_lambda);
        return;
    }
    if (!annihilates_lines(finding, stage)) {
        return;
    }
    /* D2 u = 0 makes M u a multiple of (R_r - R_l)ᵀ, so N(D2) has one dimension more than N(M). */
    if (stage->only_constants_in_nullspace &&
        stage->findings[SBP_CHECK_EXTRAPOLATION].degree >= 0) {
        finding->status = stage->rounded ? SBP_STATUS_APPROXIMATE : SBP_STATUS_PROVED;
    } else if (sbp_stage_is_range(stage)) {
        finding->nodes = FLINT_MAX(stage->first, stage->findings[SBP_CHECK_M_NULLSPACE].nodes);
        sbp_finding_set(finding, SBP_STATUS_UNDECIDED, "it rests on the nullspace of M, and on R");
    } else {
        check_d2_directly(finding, stage);
    }
    if (stage->every_lambda && sbp_finding_holds(finding)) {
        follow_m_nullspace(finding, stage, for_other_lambda);
    }
}

void sbp_check_db_invertible(sbp_finding *finding, sbp_stage *stage)
{
    fmpq_t sum;
    fmpq_init(sum);
    if (sbp_stage_find_row_sum(sum, stage, &stage->m.Db) < 0) {
        sbp_finding_set(finding, SBP_STATUS_FAILED, "Db u = 0 for a constant u");
    } else {
        sbp_decision decision;
        sbp_band Db = {0};
        sbp_band_set(&Db, &stage->m.Db);
        /* On a fixed size's own interval, derivatives and rows of the identity differ in scale. */
        for (slong i = 0; stage->m.op->size > 0 && i < Db.size; i++) {
            sbp_row_magnitude(sum, Db.rows + i);
            fmpq_inv(sum, fmpq_is_zero(sum) ? sbp_one : sum);
            sbp_row_scale(Db.rows + i, sum);
        }
        sbp_stage_decide_nullspace(&decision, stage, &Db, false);
        sbp_band_clear(&Db);
        if (sbp_stage_record(finding, stage, &decision)) {
            sbp_put_null_vector(finding, "Db", &decision);
        }
        sbp_decision_clear(&decision);
    }
    fmpq_clear(sum);
}

/* V = Db⁻ᵀ (M + Mᵀ) Db⁻¹ has the rank of Ms. */
void sbp_check_v_rank(sbp_finding *finding, sbp_stage *stage)
{
    if (stage->findings[SBP_CHECK_DB_INVERTIBLE].status == SBP_STATUS_FAILED) {
        sbp_finding_set(finding, SBP_STATUS_SKIPPED, "V needs an invertible Db");
        return;
    }
    sbp_band Ms = {0};
    sbp_band_symmetric_part(&Ms, &stage->diffusion.M);
    if (sbp_stage_energy(stage)->answer == SBP_HOLDS || sbp_stage_is_range(stage)) {
        conclude_from_energy(finding, stage, "(M + Mᵀ)", true);
    } else if (sbp_stage_settle(stage, &Ms)) {
        check_only_constants(finding, stage, &Ms, "(M + Mᵀ)");
    } else {
        sbp_decision decision;
        sbp_stage_decide_nullspace(&decision, stage, &Ms, false);
        sbp_finding_set(
            finding, decision.answer == SBP_HOLDS ? SBP_STATUS_FAILED : SBP_STATUS_UNDECIDED,
            "(M + Mᵀ) 1 ≠ 0%s", decision.answer == SBP_HOLDS ? ", and the rank is n" : "");
        sbp_decision_clear(&decision);
    }
    extend_to_every_lambda(finding, stage);
    sbp_band_clear(&Ms);
}
