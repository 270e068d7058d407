/* An operator as the appendix of a paper, which `import --table` reads back. */
#ifndef SBP_RENDER_APPENDIX_H
#define SBP_RENDER_APPENDIX_H

#include "render/result.h"

/* A whole LaTeX document. `notes` are lines of plain text for its head. */
void sbp_put_appendix(sbp_buffer *out, const sbp_operator *op, const char *notes);

bool sbp_render_appendix(const sbp_page *page);

#endif
