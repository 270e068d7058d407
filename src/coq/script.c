#include "coq/script.h"

#include "coq/syntax.h"
#include "exact/decimal.h"
#include "operator/space.h"
#include "support/error.h"

void sbp_coq_start(sbp_coq_script *script, const sbp_problem *problem)
{
    *script = (sbp_coq_script){.problem = problem};
    sbp_buffer_printf(&script->sizes, problem->and_larger ? "%ld <= n" : "n = %ld", problem->nodes);
}

void sbp_coq_omit(sbp_coq_script *script, const char *what, const char *why)
{
    sbp_buffer_printf(&script->omissions, "(* Not exported: %s: %s. *)\n", what, why);
}

static void put_name(sbp_buffer *out, const char *name)
{
    for (const char *c = name; *c != '\0'; c++) {
        sbp_buffer_append(out, *c == '-' ? "_" : c, 1);
    }
}

sbp_buffer *sbp_coq_state(sbp_coq_script *script, const char *name, const char *comment)
{
    sbp_buffer *out = &script->statements;
    sbp_buffer_printf(out, "\n(* %s *)\nDefinition ", comment);
    put_name(out, name);
    sbp_buffer_puts(out, "_statement :=\n  ");
    return out;
}

void sbp_coq_prove(sbp_coq_script *script, const char *name, const char *format, ...)
{
    sbp_buffer *out = &script->proofs;
    sbp_buffer_puts(&script->statements, ".\n");
    sbp_buffer_puts(&script->names, script->names.length > 0 ? ",\n  " : "");
    put_name(&script->names, name);
    sbp_buffer_puts(out, "\nTheorem ");
    put_name(out, name);
    sbp_buffer_puts(out, " : ");
    put_name(out, name);
    sbp_buffer_puts(out, "_statement.\nProof. by_computation (");
    va_list arguments;
    va_start(arguments, format);
    sbp_buffer_vprintf(out, format, arguments);
    va_end(arguments);
    sbp_buffer_puts(out, "). Qed.\n");
}

bool sbp_coq_define_evidence(sbp_coq_script *script, const char *name, const sbp_sign_proof *proof)
{
    if (proof->found) {
        sbp_buffer_printf(&script->proofs, "\nDefinition %s_evidence := ", name);
        sbp_coq_put_sign_evidence(&script->proofs, proof);
        sbp_buffer_puts(&script->proofs, ".\n");
    }
    return proof->found;
}

bool sbp_coq_put_norm(sbp_coq_script *script, const sbp_sign_proof *proof)
{
    if (!sbp_coq_define_evidence(script, "H", proof)) {
        return false;
    }
    sbp_buffer_printf(sbp_coq_state(script, "norm-positive", "H is positive definite"),
                      "forall n, %s -> is_norm op n", script->sizes.data);
    sbp_coq_prove(script, "norm-positive", "is_norm_ok op these_sizes H_evidence _");
    return true;
}

static void put_heading(sbp_buffer *out, const sbp_problem *problem)
{
    sbp_buffer_puts(out, "(* Theorems on ");
    sbp_coq_put_comment_text(out, problem->op->name);
    sbp_buffer_puts(out, ", for ");
    sbp_put_sizes(out, problem);
    sbp_buffer_puts(out,
                    ", at unit spacing. Written by sbpcert " SBP_VERSION ".\n"
                    "   To check them: make coq, and then coqc -R build/coq SBP with this file.\n"
                    "   The words of the statements are defined in Spec.v. *)\n");
    if (!fmpq_is_zero(&problem->distance)) {
        enum { DIGITS = 2 };
        sbp_buffer_puts(out,
                        "(* The given numbers are rounded. The tables below, and so the theorems, "
                        "are those of an\n   exact operator nearby, at the distance ");
        sbp_put_decimal(out, &problem->distance, DIGITS, SBP_ROUND_UP);
        sbp_buffer_puts(out, ". *)\n");
    }
}

static void put_file(sbp_buffer *out, const sbp_coq_script *script)
{
    const sbp_problem *problem = script->problem;
    put_heading(out, problem);
    sbp_buffer_puts(out, sbp_buffer_text(&script->omissions));
    sbp_buffer_puts(out, "\nFrom SBP Require Import Spec.\nOpen Scope nat_scope.\n\n");
    sbp_coq_put_operator(out, problem->op);
    sbp_buffer_puts(out, script->statements.data);
    sbp_buffer_printf(
        out,
        "\n(* The proofs. Coq checks all that follows, so none of it need be read. *)\n\n"
        "From SBP Require Import Stability.\nOpen Scope nat_scope.\n\n"
        "Definition these_sizes := %s %ld.\n",
        problem->and_larger ? "From" : "Only", problem->nodes);
    sbp_buffer_puts(out, script->proofs.data);
    sbp_buffer_printf(out, "\nDefinition theorems := (\n  %s).\nPrint Assumptions theorems.\n",
                      script->names.data);
}

bool sbp_coq_finish(sbp_buffer *out, sbp_coq_script *script, sbp_error **error)
{
    const bool any = script->names.length > 0;
    if (any) {
        put_file(out, script);
    } else {
        sbp_error_set(error, "no theorem on %s can be exported to Coq", script->problem->op->name);
    }
    sbp_buffer *const buffers[] = {&script->omissions, &script->statements, &script->proofs,
                                   &script->names, &script->sizes};
    for (slong k = 0; k < SBP_COUNT(buffers); k++) {
        sbp_buffer_clear(buffers[k]);
    }
    return any;
}
