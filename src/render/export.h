/* What `export` says of an operator, in every format. Its result is that of `check`: the operator
 * to write is `base.problem.op`, which is exact, and `report` has what was proved of it. */
#ifndef SBP_RENDER_EXPORT_H
#define SBP_RENDER_EXPORT_H

#include "render/check.h"

static inline bool sbp_is_proved(sbp_verdict verdict)
{
    return verdict == SBP_VERDICT_CERTIFIED || verdict == SBP_VERDICT_APPROXIMATE;
}

/* The page's one result; or NULL, with an error, unless its operator is proved. Each format that
 * writes the operator starts with this. */
const sbp_check_result *sbp_result_to_export(const sbp_page *page);

/* Lines of plain text for the head of a file: the version, the operator with its source, and what
 * was proved. They hold the user's text as it is, and may be long. */
void sbp_put_export_notes(sbp_buffer *out, const sbp_check_result *result);

void sbp_render_export_text(sbp_buffer *out, const sbp_result *base);

#endif
