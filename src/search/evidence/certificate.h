/* The step between a result and its certificate. It takes the evidence that the result has kept,
 * and proves what else the format needs (docs/reference/certificates.md). */
#ifndef SBP_SEARCH_EVIDENCE_CERTIFICATE_H
#define SBP_SEARCH_EVIDENCE_CERTIFICATE_H

#include "certify/report.h"
#include "penalty/penalties.h"

typedef struct {
    const char *name;
    sbp_evidence evidence;
} sbp_named_floor;

typedef struct {
    sbp_constant which;
    fmpq value;
} sbp_certified_bound;

/* All that a certificate says. It borrows from the problem. */
typedef struct {
    sbp_problem problem;
    int version;
    bool without_wide; /* the claim leaves the wide stencil out */
    bool every_lambda;
    sbp_certified_bound bounds[SBP_CONSTANT_COUNT]; /* with none, the claim is the checks */
    int bound_count;
    bool by_floors; /* and else the rechecker eliminates on the one size */
    sbp_named_floor floors[SBP_MAX_SIGNS * SBP_CHECK_COUNT];
    int floor_count;
} sbp_certificate;

/* Both are for a claim that holds. They fail where no exact operator is proved, or where the proof
 * is past the format's limits. The certificate needs clearing in any case. */
bool sbp_prove_check_certificate(sbp_certificate *c, const sbp_problem *problem,
                                 const sbp_report *report, sbp_error **error);
bool sbp_prove_bound_certificate(sbp_certificate *c, const sbp_problem *problem,
                                 const sbp_penalties *penalties, sbp_error **error);
void sbp_certificate_clear(sbp_certificate *c);

#endif
