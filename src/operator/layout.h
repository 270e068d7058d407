/* Where the entries of the tables stand in the matrices on n nodes. */
#ifndef SBP_OPERATOR_LAYOUT_H
#define SBP_OPERATOR_LAYOUT_H

#include "operator/operator.h"

/* In place of a node: the whole matrix, and not the term that λ at one node multiplies. */
enum { SBP_WHOLE = -1 };

/* A row of a matrix is a row of a table, moved right by `shift`, then perhaps reversed, times
 * `sign`. A row of weights gives only the diagonal entry. */
typedef struct {
    slong section, row, shift;
    bool reversed, diagonal;
    int sign;
} sbp_row_origin;

/* For the view that the tables state. `node` picks a λ block, and is SBP_WHOLE for a part that has
 * none. Returns false where no table has a share in the row. */
bool sbp_find_row_origin(sbp_row_origin *origin, const sbp_operator *op, sbp_part part, slong size,
                         slong node, slong row);

/* Whether the part's table has just a left and a right row, for the first and the last of its
 * matrix. A fixed-size file may give Db so. */
bool sbp_part_is_end_rows(const sbp_operator *op, sbp_part part);

#endif
