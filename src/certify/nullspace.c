/* Nullspaces and ranks. N(A) is N(AᵀA), so each is a question of definiteness. */
#include "certify/check_functions.h"
#include "exact/decimal.h"

static void put_null_vector(sbp_finding *finding, const char *name, const sbp_decision *decision)
{
    sbp_buffer_printf(&finding->detail, "%s u = 0 for ", name);
    sbp_finding_put_vector(finding, &decision->witness);
}

/* Fails the finding unless `a` annihilates the polynomials of degree below `dimension`. */
static bool annihilates(sbp_finding *finding, sbp_context *context, const sbp_band *a,
                        const char *name, slong dimension, slong node)
{
    const fmpq two = {2, 1};
    sbp_row image = {0};
    const slong degree = sbp_space_null_powers(&image, &context->cache.m.space, a, dimension);
    if (degree == dimension) {
        return true;
    }
    const slong row =
        a->size != context->cache.m.size
            ? sbp_space_index(&context->cache.m.second, image.start, context->first)
            : (image.start > a->size / 2 ? sbp_context_index(context, image.start) : image.start) %
                  context->first;
    sbp_finding_set(finding, SBP_STATUS_FAILED, "%s", "");
    finding->nodes = context->first;
    if (node != SBP_WHOLE) {
        sbp_finding_put_lambda(finding, sbp_context_index(context, node), &two);
    }
    sbp_buffer_printf(&finding->detail, "%s %s ≠ 0: row %ld %s ", name, degree == 0 ? "1" : "x",
                      row + 1, degree == 0 ? "sums to" : "gives");
    sbp_put_brief(&finding->detail, image.entries);
    sbp_row_clear(&image);
    return false;
}

/* For a matrix that annihilates those polynomials: whether it has other null vectors. */
static void check_no_other(sbp_finding *finding, sbp_context *context, const sbp_band *a,
                           const char *name, slong dimension)
{
    const sbp_question question = {.want = SBP_WANT_DEFINITE, .null_dimension = dimension};
    sbp_band gram = {0};
    sbp_decision decision;
    sbp_band_mul_transposed(&gram, a, a);
    sbp_context_decide(&decision, context, &gram, question);
    if (sbp_finding_record(finding, &decision)) {
        put_null_vector(finding, name, &decision);
    }
    sbp_decision_clear(&decision);
    sbp_band_clear(&gram);
}

void sbp_check_d1_nullspace(sbp_finding *finding, sbp_context *context)
{
    sbp_claimed_sign signs[SBP_MAX_SIGNS];
    const int members = sbp_claimed_signs(signs, finding->check, context->problem->op);
    /* Where the ends mirror each other, so do D+ and D-. */
    const int count = context->cache.m.mirrored ? 1 : members;
    for (int k = 0; k < count && (k == 0 || sbp_finding_holds(finding)); k++) {
        const char *name = sbp_parts[signs[k].part].name;
        const sbp_band *D =
            sbp_cache_get(&context->cache, signs[k].part, SBP_VIEW_PLAIN, SBP_WHOLE);
        if (!annihilates(finding, context, D, name, signs[k].null_dimension, SBP_WHOLE)) {
            return;
        }
        sbp_decision decision;
        sbp_context_decide_sign(&decision, context, signs + k);
        if (sbp_finding_record(finding, &decision)) {
            put_null_vector(finding, name, &decision);
        }
        sbp_evidence_set(finding->evidence + k, &decision.evidence);
        sbp_decision_clear(&decision);
    }
}

static bool both_sides_annihilate(sbp_finding *finding, sbp_context *context, slong node)
{
    const sbp_check_info *check = finding->check;
    const slong dimension = sbp_definite_form(context->problem->op, check->part).null_dimension;
    const sbp_band *form = sbp_cache_get(&context->cache, check->part, SBP_VIEW_FORM, node);
    sbp_band transposed = {0};
    sbp_buffer name = {0};
    sbp_band_transpose(&transposed, form);
    sbp_buffer_printf(&name, "%sᵀ", check->subject);
    const bool both = annihilates(finding, context, form, check->subject, dimension, node) &&
                      annihilates(finding, context, &transposed, name.data, dimension, node);
    sbp_buffer_clear(&name);
    sbp_band_clear(&transposed);
    return both;
}

/* A form whose symmetric part is definite but for the polynomials has no other null vector. Where
 * that part is not, only one size at a time can be decided. */
static void check_through_definiteness(sbp_finding *finding, sbp_context *context,
                                       const sbp_band *form)
{
    const sbp_check_info *check = finding->check;
    const sbp_decision *definite = sbp_context_definiteness(context, check->part);
    const sbp_question sizes = sbp_context_question(context, (sbp_question){0});
    if (definite->answer != SBP_HOLDS && sbp_decides_any_product(&sizes)) {
        check_no_other(finding, context, form, check->subject,
                       sbp_definite_form(context->problem->op, check->part).null_dimension);
        return;
    }
    if (!sbp_finding_record(finding, definite)) {
        sbp_evidence_set(finding->evidence, &definite->evidence);
        return;
    }
    if (definite->sign == SBP_SIGN_SINGULAR && sbp_band_is_symmetric(form)) {
        put_null_vector(finding, check->subject, definite);
    } else {
        sbp_finding_set(finding, SBP_STATUS_UNDECIDED, "the symmetric part is not definite there");
    }
}

/* If each block is semidefinite, then u is a null vector of Ms for one λ only if it is for all. */
static void extend_to_every_lambda(sbp_finding *finding, sbp_context *context)
{
    if (context->every_lambda && sbp_finding_holds(finding) &&
        (sbp_context_definiteness(context, SBP_PART_D2)->answer != SBP_HOLDS ||
         !sbp_finding_holds(context->findings + SBP_CHECK_M_SEMIDEFINITE))) {
        finding->nodes = context->first;
        sbp_finding_set(finding, SBP_STATUS_UNDECIDED,
                        "it holds for constant λ; other λ need a semidefinite M of full rank");
    }
}

void sbp_check_form_nullspace(sbp_finding *finding, sbp_context *context)
{
    const sbp_part part = finding->check->part;
    if (!both_sides_annihilate(finding, context, SBP_WHOLE)) {
        return;
    }
    check_through_definiteness(finding, context,
                               sbp_cache_get(&context->cache, part, SBP_VIEW_FORM, SBP_WHOLE));
    if (part != SBP_PART_D2) {
        return;
    }
    context->only_constants_in_nullspace = sbp_finding_holds(finding);
    slong node = 0;
    slong end = 0;
    if (sbp_context_has_blocks(context)) {
        sbp_cache_distinct_rows(&node, &end, &context->cache);
    }
    for (; node < end && sbp_finding_holds(finding); node++) {
        both_sides_annihilate(finding, context, node);
    }
    extend_to_every_lambda(finding, context);
}

static void check_d2_directly(sbp_finding *finding, sbp_context *context)
{
    const sbp_band *D2 = sbp_cache_get(&context->cache, SBP_PART_D2, SBP_VIEW_PLAIN, SBP_WHOLE);
    sbp_band gram = {0};
    sbp_decision decision;
    sbp_band_mul_transposed(&gram, D2, D2);
    slong first = 0;
    slong end = 0;
    sbp_space_past_lines(&first, &end, &context->cache.m.space);
    sbp_decide_window(&decision, &gram, first, end, SBP_WANT_DEFINITE);
    if (sbp_finding_record(finding, &decision)) {
        put_null_vector(finding, "D2", &decision);
    }
    sbp_decision_clear(&decision);
    sbp_band_clear(&gram);
}

static void follow_m_nullspace(sbp_finding *finding, const sbp_context *context, const char *when)
{
    const sbp_finding *m_nullspace = context->findings + SBP_CHECK_M_NULLSPACE;
    finding->nodes = m_nullspace->nodes;
    sbp_finding_set(finding, m_nullspace->status, "%s", "");
    if (!sbp_finding_holds(m_nullspace)) {
        sbp_buffer_printf(&finding->detail, "%s, this is the nullspace of M", when);
    }
}

void sbp_check_d2_nullspace(sbp_finding *finding, sbp_context *context)
{
    const char *varies = "for a λ that varies";
    if (context->cache.lambda != NULL ||
        !sbp_has_boundary_terms(context->problem->op, SBP_PART_D2)) {
        follow_m_nullspace(finding, context,
                           context->cache.lambda != NULL ? varies : "without ends");
        return;
    }
    if (!sbp_d2_annihilates_lines(finding, context)) {
        return;
    }
    /* D2 u = 0 makes M u a multiple of (R_r - R_l)ᵀ, so N(D2) has one dimension more than N(M). */
    if (context->only_constants_in_nullspace &&
        context->findings[SBP_CHECK_EXTRAPOLATION].degree >= 0) {
        finding->status = SBP_STATUS_PROVED;
    } else if (sbp_context_is_range(context)) {
        finding->nodes = FLINT_MAX(context->first, context->findings[SBP_CHECK_M_NULLSPACE].nodes);
        sbp_finding_set(finding, SBP_STATUS_UNDECIDED, "it rests on the nullspace of M, and on R");
    } else {
        check_d2_directly(finding, context);
    }
    if (context->every_lambda && sbp_finding_holds(finding)) {
        follow_m_nullspace(finding, context, varies);
    }
}

void sbp_check_db_invertible(sbp_finding *finding, sbp_context *context)
{
    const sbp_matrices *m = &context->cache.m;
    if (sbp_space_null_powers(NULL, &context->cache.m.space, &m->Db, 1) == 1) {
        sbp_finding_set(finding, SBP_STATUS_FAILED, "Db u = 0 for a constant u");
        return;
    }
    sbp_band Db = {0};
    fmpq_t scale;
    fmpq_init(scale);
    sbp_band_set(&Db, &m->Db);
    /* On a fixed size's own interval, derivatives and rows of the identity differ in scale. */
    for (slong i = 0; m->op->size > 0 && i < Db.size; i++) {
        sbp_row_magnitude(scale, Db.rows + i);
        fmpq_inv(scale, fmpq_is_zero(scale) ? sbp_one : scale);
        sbp_row_scale(Db.rows + i, scale);
    }
    check_no_other(finding, context, &Db, "Db", 0);
    sbp_band_clear(&Db);
    fmpq_clear(scale);
}

/* V = Db⁻ᵀ (M + Mᵀ) Db⁻¹ has the rank of Ms. */
void sbp_check_v_rank(sbp_finding *finding, sbp_context *context)
{
    if (context->findings[SBP_CHECK_DB_INVERTIBLE].status == SBP_STATUS_FAILED) {
        sbp_finding_set(finding, SBP_STATUS_SKIPPED, "V needs an invertible Db");
        return;
    }
    sbp_band Ms = {0};
    sbp_get_symmetric_form(&Ms, &context->cache, SBP_PART_D2, SBP_WHOLE);
    if (sbp_context_is_range(context) ||
        sbp_space_null_powers(NULL, &context->cache.m.space, &Ms, 1) == 1) {
        check_through_definiteness(finding, context, &Ms);
    } else {
        check_no_other(finding, context, &Ms, "", 0);
        const bool regular = sbp_finding_holds(finding);
        sbp_row_clear(&finding->vector);
        sbp_finding_set(finding, regular ? SBP_STATUS_FAILED : SBP_STATUS_UNDECIDED,
                        "(M + Mᵀ) 1 ≠ 0%s", regular ? ", and the rank is n" : "");
    }
    extend_to_every_lambda(finding, context);
    sbp_band_clear(&Ms);
}

static slong exact_nullity(const sbp_band *a)
{
    fmpq_mat_t dense;
    sbp_band_get_dense(dense, a);
    const slong rank = fmpq_mat_rref(dense, dense);
    fmpq_mat_clear(dense);
    return a->size - rank;
}

/* The nullspace holds the polynomials that the part annihilates. The check is that it is no more.
 */
void sbp_check_rank(sbp_finding *finding, sbp_context *context)
{
    enum { LARGEST_DENSE = 200 };
    const sbp_band *a = sbp_get_well_scaled(&context->cache, finding->check->part);
    const slong most =
        sbp_space_polynomials(context->problem->op, FLINT_MIN(a->size, context->first) - 1);
    const slong dimension = sbp_space_null_powers(NULL, &context->cache.m.space, a, most);
    check_no_other(finding, context, a, finding->check->subject, dimension);
    if (sbp_finding_holds(finding)) {
        finding->nullity = dimension;
    } else if (!sbp_context_is_range(context) && a->size <= LARGEST_DENSE) {
        finding->nullity = exact_nullity(a);
    }
}
