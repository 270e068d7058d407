/* The findings of `check`, in each format. */
#ifndef SBP_RENDER_CHECK_H
#define SBP_RENDER_CHECK_H

#include "certify/report.h"
#include "problem/values.h"
#include "render/result.h"
#include "search/faults/diagnosis.h"

typedef struct {
    sbp_result base;
    sbp_report *report; /* NULL if the input was bad; the reason then says why */
    char *input;        /* the name of that bad input */
    sbp_diagnosis diagnosis;
    sbp_box box; /* unless it is a point, the subject has the values of a member that was tried */
    sbp_provenance provenance;
    sbp_operator *given; /* as it was before any option, if there are no bytes to hash */
} sbp_check_result;

void sbp_render_check_text(sbp_buffer *out, const sbp_result *base);
json_t *sbp_check_json(const sbp_result *base);

/* Lines on what fails or is undecided: the verdict, and then the evidence. */
void sbp_put_check_reason(sbp_buffer *out, const sbp_check_result *result);

/* junit.c: a suite for each result, and a case for each check. */
bool sbp_render_junit(const sbp_page *page);

/* The sizes and λ of which a finding speaks; or, for NULL, the whole report. */
void sbp_put_check_scope(sbp_buffer *out, const sbp_check_result *result,
                         const sbp_finding *finding);

/* Whether one finding, or for NULL any that is shown, may depend on λ. Where the user has no D2,
 * only a check of the wide stencil does. */
bool sbp_check_speaks_of_lambda(const sbp_check_result *result, const sbp_finding *only);

/* "refuted: NAME on ...; ID fails", without the distance. */
void sbp_put_check_claim(sbp_buffer *out, const sbp_check_result *result);
void sbp_put_rounding_hint(sbp_buffer *out, const sbp_report *report);

/* For each result of a page, its operator's name. Those that share one, as imported operators do,
 * get their file's name too, and then a number. */
sbp_buffer *sbp_distinct_names(const sbp_page *page);
void sbp_free_names(sbp_buffer *names, const sbp_page *page);

#endif
