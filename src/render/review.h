/* The findings of `check` as a page to attach to a review, in Markdown or LaTeX. */
#ifndef SBP_RENDER_REVIEW_H
#define SBP_RENDER_REVIEW_H

#include "render/result.h"

/* For each result, `no_certificate` has the reason why none can be written, or NULL. */
void sbp_render_review(const sbp_page *page, sbp_error *const *no_certificate);

#endif
