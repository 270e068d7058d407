/* The templates of data/templates, which the build compiles in. A template is copied, but for:
 *
 *   ${name}                        the value. One of several lines repeats the line's opening
 *   ${name?text}, ${name!text}     the text, if the name is set; if it is not
 *   @if name, @else, @end          lines of their own, which may nest
 *   @each name, @next              the lines between them, for each object of a list
 *
 * A name is set if its value is a string or true. Values are never read as templates. */
#ifndef SBP_RENDER_TEMPLATE_H
#define SBP_RENDER_TEMPLATE_H

#include "operator/catalogue.h"
#include "support/buffer.h"

#include <jansson.h>

extern const sbp_catalogue_file sbp_template_files[];
extern const size_t sbp_template_file_count;

void sbp_fill_template(sbp_buffer *out, const char *text, const json_t *values);

/* The same for the file of this name, which must be there. */
void sbp_fill_template_file(sbp_buffer *out, const char *name, const json_t *values);

#endif
