/* The names in a paper's table: q_{1,2}, Q(1,2), q12, d^{(2)}_{i,i+1}, \alpha. */
#ifndef SBP_LISTING_SYMBOL_H
#define SBP_LISTING_SYMBOL_H

#include "operator/operator.h"

/* factor · i + offset, where i is any row of the interior. */
typedef struct {
    slong factor, offset;
    slong digits; /* as written */
} sbp_index;

enum { SBP_LONGEST_NAME = 63, SBP_NO_BLOCK = -1, SBP_INTERIOR_BLOCK = -2 };

typedef struct {
    const char *begin, *end;        /* in the plain text */
    char key[SBP_LONGEST_NAME + 1]; /* as a free parameter is named: x_{1} is x1 */
    const char *fault;              /* why its indices are not understood, or NULL */
    int index_count;
    sbp_index indices[2];
    char letter; /* that stands for the row in them, or 0 */

    /* An entry of a matrix, and not a free parameter. */
    bool is_entry;
    sbp_part part;
    sbp_view view;
    sbp_side side;
    slong block; /* the node, as written, whose λ multiplies it */

    /* Once the indices are settled. In a stencil, `column` is twice the distance from the centre;
     * in the interior λ block, both count from the centre. */
    slong section, row, column;
} sbp_symbol;

/* Returns false if no name starts here. One that is spelled as in `declared` is no entry. */
bool sbp_scan_symbol(sbp_symbol *symbol, const char *at, const sbp_parameters *declared);

/* Of an entry: "x", "H", "Q" and so on. */
static inline const char *sbp_symbol_matrix_name(const sbp_symbol *symbol)
{
    return sbp_view_name(symbol->part, symbol->view);
}

/* The bytes of a plus or minus sign, in any of its spellings; or 0. */
size_t sbp_sign_length(const char *at);

/* The macro, such as "\\alpha", of the Greek letter that starts here; or NULL. */
const char *sbp_greek_macro(const char *at);

#endif
