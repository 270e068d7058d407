/* A setup, as the library reads it. */
#ifndef SBP_PROBLEM_OPTIONS_H
#define SBP_PROBLEM_OPTIONS_H

#include "problem/choices.h"
#include "problem/request.h"

/* The setup, or for NULL one without options. */
const sbp_setup *sbp_setup_or_default(const sbp_setup *setup);

/* The next two take a NULL setup too. */
void sbp_report_progress(const sbp_setup *setup, const char *task, slong done, slong total);

/* A reader calls this for each file that it finds named in another file. */
void sbp_report_input(const sbp_setup *setup, const char *path);

#endif
