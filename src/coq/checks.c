/* A theorem for each required check. The list of claims says which there are, and about what; here
 * each sort of claim has its statement and its lemma of verify/coq/Properties.v. */
#include "certify/shown.h"
#include "coq/export.h"
#include "coq/script.h"

/* What the specification calls each part, and its form. */
static const struct {
    const char *matrix, *form;
} names[SBP_PART_COUNT] = {[SBP_PART_H] = {"H"},
                           [SBP_PART_R] = {"R_ends"},
                           [SBP_PART_D1] = {"D1"},
                           [SBP_PART_D_PLUS] = {"D_plus", "upwind_dissipation"},
                           [SBP_PART_D_MINUS] = {"D_minus"},
                           [SBP_PART_DB] = {"flux"},
                           [SBP_PART_D2] = {"D2", "M"},
                           [SBP_PART_A] = {"A", "A_dissipation"},
                           [SBP_PART_D3] = {"D3", "S3"},
                           [SBP_PART_D4] = {"D4", "N4"},
                           [SBP_PART_DB2] = {"Db2"},
                           [SBP_PART_DB3] = {"Db3"}};

typedef struct {
    sbp_coq_script script;
    const sbp_operator *op;
    const sbp_check_proofs *proofs;
    bool every_lambda;       /* of the identities */
    bool signs_every_lambda; /* of M's sign, and of what rests on it */
    bool has_sign_lemma[SBP_PART_COUNT];
    bool has_m_nullspace;
} exporter;

/* Each writes one theorem. It returns false, with none written, if there is no evidence. */
typedef bool claim_writer(exporter *e, const sbp_finding *finding);

static bool takes_lambda(sbp_part part)
{
    return sbp_parts[part].degree_of == SBP_PART_D2;
}

static const char *lambdas(sbp_part part, bool every_lambda)
{
    return takes_lambda(part) && every_lambda ? "Every" : "Unit";
}

/* The last argument of the part's matrices, under the quantifiers of `state`. */
static const char *lambda_argument(sbp_part part, bool every_lambda)
{
    return !takes_lambda(part) ? "" : every_lambda ? " lambda" : " one";
}

static sbp_buffer *state(exporter *e, const sbp_finding *finding, bool every_lambda)
{
    const sbp_check_info *check = finding->check;
    sbp_buffer *out = sbp_coq_state(&e->script, check->id, check->title);
    sbp_buffer_printf(out, "forall n, %s -> %s", e->script.sizes.data,
                      every_lambda && takes_lambda(check->part)
                          ? "forall lambda, positive_lambda n lambda ->\n  "
                          : "");
    return out;
}

static bool put_norm(exporter *e, const sbp_finding *finding)
{
    (void)finding;
    return sbp_coq_put_norm(&e->script, e->proofs->forms + SBP_PART_H);
}

/* The degree -1 claims nothing. */
static bool put_quadrature(exporter *e, const sbp_finding *finding)
{
    if (finding->claimed >= 0) {
        sbp_buffer_printf(state(e, finding, false), "integrates op n %ld", finding->claimed);
        sbp_coq_prove(&e->script, finding->check->id, "quadrature_ok op %ld these_sizes _",
                      finding->claimed);
    }
    return true;
}

/* A claim on one part: its statement, and its proof. */
typedef void part_writer(sbp_buffer *statement, sbp_buffer *proof, const exporter *e, sbp_part part,
                         const sbp_finding *finding);

/* A claim on D1 is about both members of an upwind pair. */
static void put_for_each_member(exporter *e, const sbp_finding *finding, part_writer *write)
{
    const sbp_part part = sbp_stated_part(e->op, finding->check->part);
    sbp_buffer *statement = state(e, finding, false);
    sbp_buffer proof = {0};
    if (part == SBP_PART_D_PLUS) {
        sbp_buffer_puts(&proof, "both_ok these_sizes _ _ (");
        write(statement, &proof, e, SBP_PART_D_PLUS, finding);
        sbp_buffer_puts(statement, "\n  /\\ ");
        sbp_buffer_puts(&proof, ") (");
        write(statement, &proof, e, SBP_PART_D_MINUS, finding);
        sbp_buffer_puts(&proof, ")");
    } else {
        write(statement, &proof, e, part, finding);
    }
    sbp_coq_prove(&e->script, finding->check->id, "%s", proof.data);
    sbp_buffer_clear(&proof);
}

static void write_accuracy(sbp_buffer *statement, sbp_buffer *proof, const exporter *e,
                           sbp_part part, const sbp_finding *finding)
{
    const sbp_part_info *info = sbp_parts + part;
    const bool at_nodes = info->shape == SBP_SHAPE_STENCIL;
    const char *matrix = names[part].matrix;
    const char *places = at_nodes ? "Nodes" : "Ends";
    const slong degree = finding->claimed;
    sbp_buffer_printf(statement, "at_%s op n (", at_nodes ? "nodes" : "ends");
    if (info->annihilates) {
        sbp_buffer_printf(statement, "annihilates op n %ld (%s op n))", degree, matrix);
        sbp_buffer_printf(proof, "annihilates_ok op (Of.%s op)", matrix);
    } else if (takes_lambda(part) && e->every_lambda) {
        const char *result = at_nodes ? "diffusion" : "flux";
        sbp_buffer_printf(statement, "gives_%s op n %ld (%s op n))", result, degree, matrix);
        sbp_buffer_printf(proof, "gives_ok op (Of.%s op) %s %s_target", matrix, places, result);
    } else {
        sbp_buffer_printf(statement, "gives_derivative op n %d %ld (%s op n%s))", info->derivative,
                          degree, matrix, lambda_argument(part, false));
        sbp_buffer_printf(proof, "derivative_ok op (Of.%s op) %s %d", matrix, places,
                          info->derivative);
    }
    sbp_buffer_printf(proof, " %ld these_sizes _", degree);
}

static bool put_accuracy(exporter *e, const sbp_finding *finding)
{
    put_for_each_member(e, finding, write_accuracy);
    return true;
}

static bool put_symmetry(exporter *e, const sbp_finding *finding)
{
    const sbp_part part = finding->check->part;
    const char *form = names[part].form;
    const bool skew = sbp_parts[part].symmetry < 0;
    sbp_buffer *statement = state(e, finding, e->every_lambda);
    if (part == SBP_PART_D1) {
        sbp_buffer_puts(statement, "sums_by_parts op n");
        sbp_coq_prove(&e->script, finding->check->id, "sums_by_parts_ok op these_sizes _");
        return true;
    }
    sbp_buffer_printf(statement, "%s n (%s op n%s)", skew ? "skew" : "symmetric", form,
                      lambda_argument(part, e->every_lambda));
    sbp_coq_prove(&e->script, finding->check->id,
                  "equal_ok %s (Of.%s op) (%sTranspose (Of.%s op)%s) these_sizes _",
                  lambdas(part, e->every_lambda), form, skew ? "Scale (-1) (" : "", form,
                  skew ? ")" : "");
    return true;
}

static bool put_column_sums(exporter *e, const sbp_finding *finding)
{
    const char *form = names[finding->check->part].form;
    sbp_buffer_printf(state(e, finding, false), "conservative n (%s op n)", form);
    sbp_coq_prove(&e->script, finding->check->id, "conservative_ok (Of.%s op) these_sizes _", form);
    return true;
}

static void write_derivative_nullspace(sbp_buffer *statement, sbp_buffer *proof, const exporter *e,
                                       sbp_part part, const sbp_finding *finding)
{
    (void)e;
    (void)finding;
    const char *matrix = names[part].matrix;
    sbp_buffer_printf(statement, "has_nullspace n (%s op n) (constants n)", matrix);
    sbp_buffer_printf(proof, "derivative_nullspace_ok (Of.%s op) these_sizes %s_evidence _", matrix,
                      matrix);
}

static bool put_derivative_nullspace(exporter *e, const sbp_finding *finding)
{
    sbp_claimed_sign signs[SBP_MAX_SIGNS];
    const int count = sbp_claimed_signs(signs, finding->check, e->op);
    bool found = true;
    for (int k = 0; found && k < count; k++) {
        found = sbp_coq_define_evidence(&e->script, names[signs[k].part].matrix,
                                        e->proofs->squares + signs[k].part);
    }
    if (found) {
        put_for_each_member(e, finding, write_derivative_nullspace);
    }
    return found;
}

static bool define_blocks(exporter *e)
{
    const sbp_block_proof *blocks = &e->proofs->blocks;
    if (blocks->found) {
        sbp_buffer_puts(&e->script.proofs, "\nDefinition blocks_evidence := (");
        sbp_coq_put_block_evidence(&e->script.proofs, blocks);
        sbp_buffer_puts(&e->script.proofs, ").\n");
    } else {
        sbp_coq_omit(&e->script, "the sign and the nullspace of M for a λ that varies",
                     "a block of M is not semidefinite");
    }
    return blocks->found;
}

/* The lemma FORM_sign, on which the sign and the nullspace of a part's form both rest. Returns
 * whether there is one, and it says as much as is wanted. */
static bool need_sign_lemma(exporter *e, sbp_part part, sbp_want want)
{
    const char *name = names[part].form;
    const sbp_sign_proof *proof = e->proofs->forms + part;
    const bool definite = proof->form.sign.want == SBP_WANT_DEFINITE;
    if (!e->has_sign_lemma[part] && sbp_coq_define_evidence(&e->script, name, proof)) {
        const bool by_blocks = takes_lambda(part) && e->every_lambda && define_blocks(e);
        e->signs_every_lambda = e->signs_every_lambda || by_blocks;
        e->has_sign_lemma[part] = true;
        sbp_buffer *out = &e->script.proofs;
        sbp_buffer_printf(out, "\nLemma %s_sign : signed %s (Of.%s op) ", name,
                          lambdas(part, by_blocks), name);
        sbp_buffer_printf(out, definite ? "(Some %ld)" : "None", proof->form.sign.null_dimension);
        sbp_buffer_printf(out,
                          " these_sizes.\nProof. by_computation (%s _ _ _ %s_evidence %s_). Qed.\n",
                          by_blocks ? "every_lambda_ok" : "has_sign_ok", name,
                          by_blocks ? "blocks_evidence " : "");
    }
    return proof->found && (definite || want == SBP_WANT_SEMIDEFINITE);
}

static bool put_semidefinite(exporter *e, const sbp_finding *finding)
{
    const sbp_part part = finding->check->part;
    if (!need_sign_lemma(e, part, SBP_WANT_SEMIDEFINITE)) {
        return false;
    }
    sbp_buffer_printf(state(e, finding, e->signs_every_lambda), "semidefinite n (%s op n%s)",
                      names[part].form, lambda_argument(part, e->signs_every_lambda));
    sbp_coq_prove(&e->script, finding->check->id, "semidefinite_ok _ _ _ _ %s_sign",
                  names[part].form);
    return true;
}

static bool put_form_nullspace(exporter *e, const sbp_finding *finding)
{
    const sbp_part part = finding->check->part;
    if (!need_sign_lemma(e, part, SBP_WANT_DEFINITE)) {
        return false;
    }
    sbp_buffer *statement = state(e, finding, e->signs_every_lambda);
    if (part == SBP_PART_D4) {
        sbp_buffer_puts(statement, "has_nullspace n (N4 op n) (lines op n)");
        sbp_coq_prove(&e->script, finding->check->id, "lines_nullspace_ok op _ _ N4_sign _");
        return true;
    }
    sbp_buffer_printf(statement,
                      "let X := M op n%s in\n"
                      "  has_nullspace n X (constants n) /\\ has_nullspace n (transpose X) "
                      "(constants n)",
                      lambda_argument(part, e->signs_every_lambda));
    sbp_coq_prove(&e->script, finding->check->id, "form_nullspace_ok _ _ _ M_sign _");
    e->has_m_nullspace = true;
    return true;
}

/* For a λ that varies, this check claims what m-nullspace does. */
static bool put_d2_nullspace(exporter *e, const sbp_finding *finding)
{
    if (!e->has_m_nullspace || sbp_operator_claimed_degree(e->op, SBP_PART_D2) < 1) {
        return false;
    }
    sbp_buffer_puts(state(e, finding, false), "has_nullspace n (D2 op n one) (lines op n)");
    sbp_coq_prove(&e->script, finding->check->id,
                  "d2_nullspace_ok op %s these_sizes m_nullspace\n"
                  "  (derivative_ok op (Of.D2 op) Nodes 2 1 these_sizes _)\n"
                  "  (derivative_ok op (Of.flux op) Ends 1 1 these_sizes _)\n"
                  "  (derivative_ok op (Of.R_ends op) Ends 0 0 these_sizes _) _",
                  lambdas(SBP_PART_D2, e->signs_every_lambda));
    return true;
}

static bool put_v_rank(exporter *e, const sbp_finding *finding)
{
    if (!e->has_m_nullspace) {
        return false;
    }
    sbp_buffer_printf(state(e, finding, e->signs_every_lambda),
                      "let X := M op n%s in (* V is congruent to X + X' *)\n"
                      "  has_nullspace n (add X (transpose X)) (constants n)",
                      lambda_argument(SBP_PART_D2, e->signs_every_lambda));
    sbp_coq_prove(&e->script, finding->check->id,
                  "symmetric_part_nullspace_ok _ _ _ M_sign m_nullspace");
    return true;
}

static claim_writer *const writers[SBP_CLAIM_SORT_COUNT] = {
    [SBP_CLAIM_NORM] = put_norm,
    [SBP_CLAIM_QUADRATURE] = put_quadrature,
    [SBP_CLAIM_ACCURACY] = put_accuracy,
    [SBP_CLAIM_SYMMETRY] = put_symmetry,
    [SBP_CLAIM_COLUMN_SUMS] = put_column_sums,
    [SBP_CLAIM_SEMIDEFINITE] = put_semidefinite,
    [SBP_CLAIM_FORM_NULLSPACE] = put_form_nullspace,
    [SBP_CLAIM_NULLSPACE] = put_derivative_nullspace,
    [SBP_CLAIM_D2_NULLSPACE] = put_d2_nullspace,
    [SBP_CLAIM_V_RANK] = put_v_rank};

bool sbp_put_check_theorems(sbp_buffer *out, const sbp_problem *problem, const sbp_report *report,
                            const sbp_check_proofs *proofs, sbp_error **error)
{
    exporter e = {.op = problem->op, .proofs = proofs, .every_lambda = proofs->every_lambda};
    sbp_coq_start(&e.script, problem);
    sbp_buffer reported = {0};
    for (int id = 0; id < SBP_CHECK_COUNT; id++) {
        const sbp_finding *finding = report->findings + id;
        const char *name = finding->check->id;
        claim_writer *write = writers[finding->check->sort];
        if (!sbp_finding_holds(finding) ||
            (!finding->required && !sbp_finding_is_shown(finding, problem))) {
            continue;
        }
        if (!finding->required) {
            sbp_buffer_printf(&reported, "%s%s", reported.length > 0 ? ", " : "", name);
        } else if (proofs->for_given_lambda_only[id]) {
            sbp_coq_omit(&e.script, name, "it holds for this λ, and not for every one");
        } else if (write == NULL || names[finding->check->part].matrix == NULL) {
            sbp_coq_omit(&e.script, name, "the specification does not have it");
        } else if (!write(&e, finding)) {
            sbp_coq_omit(&e.script, name,
                         "its proof is not one that the library can check, such as one that counts "
                         "null vectors by residues");
        }
    }
    if (reported.length > 0) {
        sbp_coq_omit(&e.script, reported.data, "reported, and not required");
    }
    if (problem->lambda_kind == SBP_LAMBDA_CONSTANT && !fmpq_is_one(problem->lambda)) {
        sbp_coq_omit(&e.script, "the given constant λ",
                     "the theorems are for λ = 1, of which its D2 and M are multiples");
    }
    sbp_buffer_clear(&reported);
    return sbp_coq_finish(out, &e.script, error);
}
