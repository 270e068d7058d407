/* Users' text, and numbers, made safe for each format. */
#ifndef SBP_RENDER_TEXT_H
#define SBP_RENDER_TEXT_H

#include "exact/real.h"

#include <jansson.h>
#include <sbpcert/check.h>

/* The buffer's text as a string, or null if nothing was written. It empties the buffer. */
json_t *sbp_json_take(sbp_buffer *text);

/* Numbers as strings. */
json_t *sbp_json_fraction(const fmpq_t value);
json_t *sbp_json_decimal(const fmpq_t value, slong digits, sbp_rounding rounding);

/* The entries [0, size), as a list of fractions. */
json_t *sbp_json_vector(const sbp_row *vector, slong size);

typedef enum { SBP_GREEN, SBP_YELLOW, SBP_RED, SBP_FAINT } sbp_colour;

/* In colour if the option "colour" is on; the second takes that of a verdict. */
void sbp_put_coloured(sbp_buffer *out, const sbp_setup *setup, sbp_colour colour, const char *text);
void sbp_put_verdict(sbp_buffer *out, const sbp_setup *setup, sbp_verdict verdict,
                     const char *word);

/* Text that ends in a vector, which is cut short if it is long. Returns whether it was. */
bool sbp_put_shortened(sbp_buffer *out, const char *text);

/* For a screen: the text, with a long witness cut short, and then `after`. */
void sbp_put_abridged(sbp_buffer *out, const char *text, const char *after);

/* Text for an XML element or attribute. */
void sbp_put_xml(sbp_buffer *out, const char *text);

/* A CSV field that a spreadsheet will not take for a formula. */
void sbp_put_csv(sbp_buffer *out, const char *text);

/* Text and then spaces, up to `width` characters on the screen. */
void sbp_put_padded(sbp_buffer *out, const char *text, size_t width);
size_t sbp_text_width(const char *text);

#endif
