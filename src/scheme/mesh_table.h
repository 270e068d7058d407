/* The cells of a mesh file: a table with a header, as spreadsheets, data frames and people write
 * it. The header shows the delimiter and the order of the columns. */
#ifndef SBP_SCHEME_MESH_TABLE_H
#define SBP_SCHEME_MESH_TABLE_H

#include "io/text.h"

typedef enum {
    SBP_COLUMN_OPERATOR,
    SBP_COLUMN_NODES,
    SBP_COLUMN_WIDTH,
    SBP_COLUMN_LAMBDA,
    SBP_COLUMN_COUNT
} sbp_mesh_column;

typedef struct {
    const sbp_text *text;
    sbp_span line;
    char delimiter;                 /* a space stands for any run of white space */
    slong places[SBP_COLUMN_COUNT]; /* of each column in a row; -1 if it is absent */
    slong width;                    /* the cells of the header */
    char decimal_mark;              /* 0 until a number shows it */
    /* The present row. A cell has no quotes or outer spaces, and is empty if it is absent. */
    sbp_span cells[SBP_COLUMN_COUNT];
} sbp_mesh_table;

/* Reads up to the header. There is nothing to clear. */
bool sbp_mesh_table_init(sbp_mesh_table *table, const sbp_text *text, sbp_error **error);

/* Moves to the next row, and returns false if there is none; and cuts that row into its cells. */
bool sbp_mesh_table_next(sbp_mesh_table *table);
bool sbp_mesh_table_split(sbp_mesh_table *table, sbp_error **error);

/* The text of a cell, in which a number has become a fraction. Fails where the decimal mark of a
 * number is ambiguous. */
bool sbp_mesh_table_get(sbp_buffer *value, bool *is_number, sbp_mesh_table *table,
                        sbp_mesh_column column, sbp_error **error);

#endif
