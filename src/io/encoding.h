/* From bytes as editors and spreadsheets save them to UTF-8. */
#ifndef SBP_IO_ENCODING_H
#define SBP_IO_ENCODING_H

#include "support/buffer.h"

/* Decodes UTF-8, UTF-16 and UTF-32, with or without a byte-order mark, and takes stray bytes in
 * UTF-8 for Windows-1252. Every line ends in "\n". Returns false, with the text so far, at a
 * character that no text file holds. */
bool sbp_decode(sbp_buffer *out, const char *bytes, size_t length);

/* Appends any bytes as valid UTF-8, with "?" for control characters and for bytes that are not. */
void sbp_put_printable(sbp_buffer *out, const char *bytes, size_t length);

#endif
