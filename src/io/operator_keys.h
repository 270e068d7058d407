/* The `key = value` lines of an operator file. */
#ifndef SBP_IO_OPERATOR_KEYS_H
#define SBP_IO_OPERATOR_KEYS_H

#include "io/text.h"
#include "operator/operator.h"

typedef enum {
    SBP_KEY_NAME,
    SBP_KEY_SOURCE,
    SBP_KEY_NOTE,
    SBP_KEY_FAMILY,
    SBP_KEY_TOLERANCE,
    SBP_KEY_SIZE,
    SBP_KEY_INTERVAL,
    SBP_KEY_PERIODIC,
    SBP_KEY_SECOND_DERIVATIVE,
    SBP_KEY_SECOND_GRID,
    SBP_KEY_DISTANCE,
    SBP_KEY_SPACING_ROUNDING,
    SBP_KEY_PARAMETERS,
    SBP_KEY_DEGREE, /* that of a part is SBP_KEY_DEGREE + the part */
    SBP_KEY_COUNT = SBP_KEY_DEGREE + SBP_PART_COUNT
} sbp_key;

/* Where each key stands; line 0 if it is absent. */
typedef struct {
    sbp_span places[SBP_KEY_COUNT];
} sbp_keys;

/* Whether the line starts with the name of a key, or nearly so, and so is no title. */
bool sbp_line_names_key(sbp_span content);

bool sbp_read_key(sbp_operator *op, sbp_keys *keys, const sbp_text *text, sbp_span content,
                  sbp_error **error);

/* Fills in the defaults, once the sections are read. */
bool sbp_finish_keys(sbp_operator *op, const sbp_keys *keys, const sbp_text *text,
                     sbp_error **error);

/* In lower case, with each run of spaces, hyphens and underscores as one `joint`. */
void sbp_put_normal_name(sbp_buffer *out, sbp_span name, const char *joint);

#endif
