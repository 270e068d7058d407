#include "certify/finding.h"

#include "exact/decimal.h"
#include "sizes/decide.h"

void sbp_finding_init(sbp_finding *finding, const sbp_check_info *check, slong nodes)
{
    *finding = (sbp_finding){.check = check,
                             .status = SBP_STATUS_UNDECIDED,
                             .nodes = nodes,
                             .degree = SBP_NO_DEGREE,
                             .claimed = SBP_NO_DEGREE,
                             .miss = {0, 1},
                             .nullity = -1,
                             .lambda = {0, 1}};
}

void sbp_finding_clear(sbp_finding *finding)
{
    fmpq_clear(&finding->miss);
    fmpq_clear(&finding->lambda);
    sbp_buffer_clear(&finding->detail);
    sbp_row_clear(&finding->vector);
    for (int k = 0; k < SBP_MAX_SIGNS; k++) {
        sbp_evidence_clear(finding->evidence + k);
    }
}

void sbp_finding_set(sbp_finding *finding, sbp_status status, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    finding->status = status;
    sbp_buffer_clear(&finding->detail);
    sbp_buffer_vprintf(&finding->detail, format, arguments);
    va_end(arguments);
}

void sbp_finding_note_miss(sbp_finding *finding, const sbp_equation *equation)
{
    mag_t miss;
    fmpq_t value;
    mag_init(miss);
    fmpq_init(value);
    sbp_equation_get_miss(miss, equation);
    mag_get_fmpq(value, miss);
    sbp_raise_to(&finding->miss, value);
    fmpq_clear(value);
    mag_clear(miss);
}

void sbp_finding_conclude(sbp_finding *finding)
{
    /* The misses are upper bounds, good to about so many digits. */
    enum { DIGITS = 6 };
    sbp_round_decimal(&finding->miss, &finding->miss, DIGITS, SBP_ROUND_NEAREST);
    if (finding->status == SBP_STATUS_UNDECIDED) {
        finding->status = fmpq_is_zero(&finding->miss) ? SBP_STATUS_PROVED : SBP_STATUS_APPROXIMATE;
    }
}

void sbp_finding_put_vector(sbp_finding *finding, const sbp_row *vector)
{
    sbp_row_set(&finding->vector, vector);
    sbp_buffer_puts(&finding->detail, "u = ");
    sbp_put_vector(&finding->detail, vector, sbp_witness_length(finding));
}

void sbp_finding_put_lambda(sbp_finding *finding, slong node, const fmpq_t value)
{
    finding->lambda_node = node + 1;
    fmpq_set(&finding->lambda, value);
    sbp_buffer_puts(&finding->detail, "with λ = ");
    sbp_put_exact(&finding->detail, value);
    sbp_buffer_printf(&finding->detail, " at node %ld and 1 elsewhere, ", node + 1);
}

bool sbp_status_is_worse(sbp_status status, sbp_status other)
{
    static const int severity[] = {[SBP_STATUS_SKIPPED] = 0,
                                   [SBP_STATUS_PROVED] = 1,
                                   [SBP_STATUS_APPROXIMATE] = 2,
                                   [SBP_STATUS_UNDECIDED] = 3,
                                   [SBP_STATUS_FAILED] = 4};
    return severity[status] > severity[other];
}

void sbp_finding_swap(sbp_finding *a, sbp_finding *b)
{
    const sbp_finding kept = *a;
    *a = *b;
    *b = kept;
}

void sbp_finding_merge(sbp_finding *total, sbp_finding *next)
{
    for (int k = 0; k < SBP_MAX_SIGNS; k++) {
        /* It is the last sizes that have a proof for all larger ones. */
        sbp_evidence_set(total->evidence + k, next->evidence + k);
    }
    if (sbp_status_is_worse(next->status, total->status)) {
        sbp_finding_swap(total, next);
    }
    sbp_raise_to(&total->miss, &next->miss);
    if (next->degree != SBP_NO_DEGREE) {
        total->degree = FLINT_MIN(total->degree, next->degree);
    }
    total->nullity = total->nullity == next->nullity ? total->nullity : -1;
    sbp_finding_clear(next);
}

const sbp_finding *sbp_find_required(const sbp_finding *findings, sbp_status status)
{
    const sbp_finding *first = NULL;
    for (const sbp_finding *f = findings; f < findings + SBP_CHECK_COUNT; f++) {
        if (f->required && f->status == status && (first == NULL || f->nodes < first->nodes)) {
            first = f;
        }
    }
    return first;
}

const char *sbp_finding_id(const sbp_finding *finding)
{
    return finding->check->id;
}

sbp_status sbp_finding_status(const sbp_finding *finding)
{
    return finding->status;
}

bool sbp_finding_is_required(const sbp_finding *finding)
{
    return finding->required;
}

const char *sbp_finding_detail(const sbp_finding *finding)
{
    return sbp_buffer_text(&finding->detail);
}

const char *sbp_status_name(sbp_status status)
{
    static const char *const names[] = {"proved", "approximate", "failed", "undecided", "skipped"};
    return names[status];
}

const char *sbp_verdict_name(sbp_verdict verdict)
{
    static const char *const names[] = {"certified", "approximate", "refuted", "undecided"};
    return names[verdict];
}
