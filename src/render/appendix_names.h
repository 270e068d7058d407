/* What an appendix calls the tables of an operator and their entries, in LaTeX. */
#ifndef SBP_RENDER_APPENDIX_NAMES_H
#define SBP_RENDER_APPENDIX_NAMES_H

#include "identity/numbering.h"

/* "The norm $H$, at the left end". */
void sbp_put_section_title(sbp_buffer *out, const sbp_operator *op, slong section);

/* "q_{1,2}", or in a stencil "q_{i,i+1}". */
void sbp_put_entry_name(sbp_buffer *out, const sbp_operator *op, sbp_position place);

#endif
