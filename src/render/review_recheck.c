#include "render/review_recheck.h"

#include "certify/shown.h"
#include "exact/decimal.h"

#include <string.h>

enum { NAME_SIZE = 32 };

/* The names of the files that the reader makes have the start of the hash, so that those of several
 * operators differ. */
typedef struct {
    const sbp_check_result *result;
    sbp_hash hash;
    char saved[NAME_SIZE], certificate[NAME_SIZE];
} inputs;

static inputs inputs_of(const sbp_check_result *result)
{
    inputs in = {.result = result, .hash = result->provenance.hash};
    if (result->given != NULL) {
        char *text = sbp_operator_write(result->given);
        in.hash = sbp_sha256(text, strlen(text));
        sbp_string_free(text);
    }
    snprintf(in.saved, sizeof in.saved, "operator-%.8s.sbp", in.hash.hex);
    snprintf(in.certificate, sizeof in.certificate, "certificate-%.8s.txt", in.hash.hex);
    return in;
}

void sbp_review_input(sbp_document *d, const sbp_check_result *result)
{
    const char *origin = result->base.subject->origin;
    switch (result->provenance.kind) {
    case SBP_FROM_FILE:
        sbp_buffer_printf(&d->text, "the file %s", origin);
        break;
    case SBP_FROM_STREAM:
        sbp_buffer_puts(&d->text, "an operator file, from standard input or a pipe");
        break;
    case SBP_FROM_CATALOGUE:
        sbp_buffer_printf(
            &d->text, "%s of the catalogue; the hash is that of the file that sbpcert show prints",
            origin);
        break;
    case SBP_FROM_MEMORY:
        sbp_buffer_puts(&d->text, "an operator in memory; the hash is that of its operator file, "
                                  "as sbp_operator_write gives it (in Python, Operator.text)");
        break;
    }
    sbp_document_item(d, "Input");
    const inputs in = inputs_of(result);
    sbp_document_code_item(d, "SHA-256", in.hash.hex);
}

/* A path that starts with a dash would be read as an option. */
static void put_path(sbp_document *d, const char *path)
{
    sbp_buffer safe = {0};
    sbp_buffer_printf(&safe, "%s%s", *path == '-' ? "./" : "", path);
    sbp_document_argument(d, safe.data);
    sbp_buffer_clear(&safe);
}

static bool must_be_saved(const sbp_provenance *provenance)
{
    return provenance->kind == SBP_FROM_MEMORY || provenance->kind == SBP_FROM_STREAM;
}

static void put_operand(sbp_document *d, const inputs *in)
{
    put_path(d,
             must_be_saved(&in->result->provenance) ? in->saved : in->result->base.subject->origin);
}

/* The value is the document's pending text. */
static void put_option(sbp_document *d, const char *option)
{
    sbp_document_shell(d, option);
    sbp_document_argument(d, d->text.data);
    sbp_buffer_clear(&d->text);
}

/* The options that say which operator is meant, which `match` takes too. */
static void put_operator_options(sbp_document *d, const sbp_check_result *result)
{
    const sbp_setup *setup = result->base.setup;
    const sbp_box *box = &result->box;
    if (setup->set.given || !sbp_box_is_point(box)) {
        for (slong k = 0; k < box->count; k++) {
            sbp_buffer_printf(&d->text, "%s%s=", k > 0 ? "," : "",
                              result->base.subject->parameters.names[k]);
            sbp_put_exact(&d->text, box->low + k);
            if (sbp_box_varies(box, k)) {
                sbp_buffer_puts(&d->text, ":");
                sbp_put_exact(&d->text, box->high + k);
            }
        }
    }
    if (d->text.length > 0) {
        put_option(d, "--set");
    }
    if (setup->wide) {
        sbp_document_shell(d, "--wide");
    }
    if (setup->tolerance.given) {
        sbp_put_exact(&d->text, &setup->tolerance.value);
        put_option(d, "--tolerance");
    }
}

static bool lambda_must_be_saved(const sbp_lambda *lambda)
{
    return lambda->values.length > 0 && must_be_saved(&lambda->provenance);
}

static void put_check_command(sbp_document *d, const inputs *in)
{
    const sbp_setup *setup = in->result->base.setup;
    const sbp_lambda *lambda = &setup->lambda;
    sbp_document_command(d, "sbpcert check");
    put_operand(d, in);
    put_operator_options(d, in->result);
    if (setup->nodes.given) {
        sbp_buffer_printf(&d->text, "%ld%s", setup->nodes.count,
                          setup->nodes.and_larger ? "+" : "");
        put_option(d, "--nodes");
    }
    if (lambda->values.length > 0) {
        sbp_document_shell(d, "--lambda");
        put_path(d, lambda_must_be_saved(lambda) ? "lambda.txt" : lambda->path);
    } else if (lambda->given) {
        sbp_put_exact(&d->text, &lambda->constant);
        put_option(d, "--lambda");
    }
    for (slong k = 0; k < setup->check.require.count; k++) {
        sbp_buffer_puts(&d->text, setup->check.require.items[k].name);
        put_option(d, "--require");
    }
}

static void put_hash_commands(sbp_document *d, const inputs *in)
{
    const sbp_lambda *lambda = &in->result->base.setup->lambda;
    const bool from_catalogue = in->result->provenance.kind == SBP_FROM_CATALOGUE;
    sbp_document_command(d, from_catalogue ? "sbpcert show" : "sha256sum");
    put_operand(d, in);
    if (from_catalogue) {
        sbp_document_shell(d, "| sha256sum");
    }
    if (*lambda->provenance.hash.hex != '\0') {
        sbp_document_command(d, "sha256sum");
        put_path(d, lambda->path);
    }
}

static void put_repetition(sbp_document *d, const inputs *in)
{
    const int statuses[] = {[SBP_VERDICT_CERTIFIED] = 0,
                            [SBP_VERDICT_APPROXIMATE] = 0,
                            [SBP_VERDICT_REFUTED] = 1,
                            [SBP_VERDICT_UNDECIDED] = 3};
    const sbp_result *base = &in->result->base;
    if (must_be_saved(&in->result->provenance)) {
        sbp_buffer_printf(&d->text, "Save the operator file as %s. ", in->saved);
    }
    if (lambda_must_be_saved(&base->setup->lambda)) {
        sbp_buffer_puts(&d->text, "Save the values of λ as lambda.txt, one to a line. ");
    }
    sbp_buffer_printf(&d->text,
                      "Compare the hash with the one above, and repeat the check, which exits with "
                      "the status %d:",
                      statuses[base->verdict]);
    sbp_document_paragraph(d);
    put_hash_commands(d, in);
    put_check_command(d, in);
}

static void put_certificate_commands(sbp_document *d, const inputs *in)
{
    const sbp_check_result *result = in->result;
    const sbp_problem *problem = &result->base.problem;
    sbp_buffer_puts(&d->text,
                    "To rely on less, write a certificate. sbpcert-recheck, which shares no code "
                    "with sbpcert, verifies its proof, and the last command confirms that it is "
                    "about this operator.");
    for (const sbp_finding *f = NULL; (f = sbp_next_shown(f, result->report, problem)) != NULL;) {
        if (f->required && !sbp_claim_is_needed(f->check, problem->op)) {
            sbp_buffer_printf(&d->text, " The certificate leaves out %s.", f->check->id);
        }
    }
    sbp_document_paragraph(d);
    put_check_command(d, in);
    sbp_document_shell(d, "--certificate");
    sbp_document_argument(d, in->certificate);
    sbp_document_command(d, "sbpcert-recheck");
    sbp_document_argument(d, in->certificate);
    sbp_document_command(d, "sbpcert match");
    put_operand(d, in);
    put_operator_options(d, result);
    sbp_document_shell(d, "--with");
    sbp_document_argument(d, in->certificate);
}

void sbp_review_recheck(sbp_document *d, const sbp_check_result *result,
                        const sbp_error *no_certificate)
{
    const inputs in = inputs_of(result);
    put_repetition(d, &in);
    if (no_certificate == NULL) {
        put_certificate_commands(d, &in);
    } else if (result->base.verdict == SBP_VERDICT_CERTIFIED ||
               result->base.verdict == SBP_VERDICT_APPROXIMATE) {
        sbp_buffer_printf(&d->text, "There is no certificate: %s.",
                          sbp_error_message(no_certificate));
        sbp_document_paragraph(d);
    }
}
