/* Where results go, and users' text made safe for each format. */
#ifndef SBPCERT_OUTPUT_H
#define SBPCERT_OUTPUT_H

#include "exact/real.h"

#include <jansson.h>
#include <sbpcert/operator.h>

/* Writes the buffer to standard output and empties it. main reports a failed write. */
void output_flush(sbp_buffer *out);

/* Writes an operator file to standard output. */
void output_operator(const sbp_operator *op);

/* Replaces the file whole, or leaves it as it was, prints why and returns false. */
bool output_write_file(const char *path, const char *text);

/* Appends a JSON value on one line, and releases it. */
void output_put_json(sbp_buffer *out, json_t *value);

/* "p/q" where the value is exact, else a decimal. */
json_t *output_json_real(const sbp_real *real, sbp_rounding rounding);
json_t *output_json_fraction(const fmpq_t value);

/* For a screen: the text, with a long witness cut short. */
void output_put_abridged(sbp_buffer *out, const char *text);

/* Text for an XML element or attribute; the second keeps its line breaks. */
void output_put_xml(sbp_buffer *out, const char *text);
void output_put_xml_lines(sbp_buffer *out, const char *text);

/* A CSV field that a spreadsheet will not take for a formula. */
void output_put_csv(sbp_buffer *out, const char *text);

/* Text and then spaces, up to `width` characters on the screen. */
void output_put_padded(sbp_buffer *out, const char *text, size_t width);
size_t output_width(const char *text);

#endif
