/* The findings of `check`, in each format. */
#ifndef SBPCERT_RENDER_CHECK_H
#define SBPCERT_RENDER_CHECK_H

#include "certify/report.h"
#include "mend/suspects.h"

typedef struct {
    const sbp_problem *problem;
    const sbp_report *report;
    const sbp_suspects *suspects;
} check_result;

void render_check_text(sbp_buffer *out, const check_result *result);
void render_check_json(sbp_buffer *out, const check_result *result);

/* One <testsuite>; and one for an operator that could not be read. */
void render_check_junit(sbp_buffer *out, const check_result *result);
void render_error_junit(sbp_buffer *out, const char *name, const char *message);

#endif
