/* Only a stored entry can be changed. So the search works on a copy with zeros written out around
 * each row, in which the tables of one part have one shape. */
#ifndef SBP_SEARCH_FAULTS_PADDING_H
#define SBP_SEARCH_FAULTS_PADDING_H

#include "rounding/rounding.h"

enum { SBP_PADDING = 2 };

/* The same matrices. Each stencil gains SBP_PADDING columns on both sides. */
sbp_operator *sbp_pad(const sbp_operator *op);

/* Takes the padding off again. What has not changed is as in `written`. */
sbp_operator *sbp_unpad(const sbp_operator *padded, const sbp_operator *written);

/* Puts a row of zeros into a table of a padded operator. */
void sbp_insert_row(sbp_operator *padded, slong section, slong row);

/* One past the last column of a row that holds a number other than zero. */
static inline slong sbp_row_width(const sbp_table *table, slong row)
{
    return sbp_table_width(&(const sbp_table){1, table->rows + row, NULL});
}

static inline bool sbp_section_is_stencil(slong section)
{
    return section < SBP_SECTION_LAMBDA_INTERIOR && sbp_section_is_interior(section);
}

#endif
