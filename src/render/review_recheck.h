/* The parts of a review that let its reader repeat it: what the input was, and the commands. */
#ifndef SBP_RENDER_REVIEW_RECHECK_H
#define SBP_RENDER_REVIEW_RECHECK_H

#include "render/check.h"
#include "render/document.h"

/* Items: where the operator came from, and its hash. */
void sbp_review_input(sbp_document *d, const sbp_check_result *result);

/* `no_certificate` is the reason why none can be written, or NULL. */
void sbp_review_recheck(sbp_document *d, const sbp_check_result *result,
                        const sbp_error *no_certificate);

#endif
