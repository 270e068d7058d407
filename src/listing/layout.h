/* A paper's table without its LaTeX layout, its comments and the declarations of a program. */
#ifndef SBP_LISTING_LAYOUT_H
#define SBP_LISTING_LAYOUT_H

#include "io/text.h"

#include <string.h>

/* What stands between two cells or formulas, and for a division. The scanner of numbers stops at
 * the second, and so cannot take a/2/3 for a/(2/3). */
enum { SBP_CELL_BREAK = '&', SBP_DIVIDED_BY = ':' };

/* The comment that gives a key of the operator file, and the one that ends a line of prose. */
#define SBP_LISTING_KEY "% sbpcert: "
#define SBP_LISTING_PROSE SBP_LISTING_KEY "text"

typedef struct {
    const sbp_text *text;
    char *plain;    /* each byte stands where it does in the text */
    sbp_span *keys; /* of the text */
    slong key_count;
} sbp_plain_text;

/* It needs clearing either way. */
bool sbp_plain_text_init(sbp_plain_text *plain, const sbp_text *text, sbp_error **error);
void sbp_plain_text_clear(sbp_plain_text *plain);

/* The stretch of the text that became these bytes of `plain`. It takes time, and is for errors. */
sbp_span sbp_plain_text_place(const sbp_plain_text *plain, const char *begin, const char *end);

static inline const char *sbp_skip_blanks(const char *at)
{
    return at + strspn(at, " ");
}

/* Whether a word or a macro such as "\\frac" starts here, and does not go on. */
bool sbp_starts_word(const char *at, const char *word);

#endif
