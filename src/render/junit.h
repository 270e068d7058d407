#ifndef SBP_RENDER_JUNIT_H
#define SBP_RENDER_JUNIT_H

#include "render/result.h"

/* For results that make one claim each: a suite, with a case for each that holds its text. */
bool sbp_render_verdicts_as_junit(const sbp_page *page, const char *suite_name, const char *claim);

#endif
