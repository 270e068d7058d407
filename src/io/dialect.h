/* What is noise on a line of numbers, and what a comma means in a file. */
#ifndef SBP_IO_DIALECT_H
#define SBP_IO_DIALECT_H

#include "io/text.h"

typedef enum {
    SBP_COMMA_SEPARATES,
    SBP_COMMA_DECIMAL,
    SBP_COMMA_AMBIGUOUS /* nothing in the file tells whether 1,5 is one number or two */
} sbp_comma;

/* The line without its comment and its outer white space. */
sbp_span sbp_line_content(sbp_span line);

/* Without what a language puts before the numbers, as in `D1 = np.array([`. Empty for a line of
 * LaTeX or Markdown that only draws the table. */
sbp_span sbp_line_numbers(sbp_span content);

/* Whether a line that is not empty starts with a word, and not with something like a number. */
bool sbp_line_is_title(sbp_span content);

sbp_comma sbp_find_comma_meaning(const sbp_text *text);

#endif
