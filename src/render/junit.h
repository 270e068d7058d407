#ifndef SBP_RENDER_JUNIT_H
#define SBP_RENDER_JUNIT_H

#include "render/result.h"

/* For results that make one claim each: a suite, with a case for each that holds its text. */
bool sbp_render_verdicts_as_junit(const sbp_page *page, const char *suite_name, const char *claim);

/* A required check. The first line of its text is the message. */
typedef struct {
    const char *id;
    sbp_status status;
    const char *text;
} sbp_junit_case;

/* A report is its beginning, suites, and its end. */
void sbp_begin_junit(sbp_buffer *out);
void sbp_put_junit_suite(sbp_buffer *out, const char *name, const sbp_junit_case *cases, int count);
void sbp_end_junit(sbp_buffer *out);

#endif
