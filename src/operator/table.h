/* The numbers of one section of a file. */
#ifndef SBP_OPERATOR_TABLE_H
#define SBP_OPERATOR_TABLE_H

#include "exact/row.h"

/* Each row starts at column 0 and keeps the zeros that were written. {0} is an absent section. */
typedef struct {
    slong count;
    sbp_row *rows;
    slong *lines; /* of each row in the operator's text, from 1; 0 if it has none */
} sbp_table;

void sbp_table_clear(sbp_table *table);
void sbp_table_set(sbp_table *table, const sbp_table *source);

/* Replaces the table by these rows, each written from column 0. */
void sbp_table_set_rows(sbp_table *table, const sbp_row *rows, slong count);

/* Adds an empty row and returns it. */
sbp_row *sbp_table_append(sbp_table *table, slong line);

/* One past the last column that holds a number other than zero. */
slong sbp_table_width(const sbp_table *table);

/* The largest absolute value of an entry. */
void sbp_table_largest(fmpq_t largest, const sbp_table *table);

/* The numbers written in the first row; 0 for an absent section. */
static inline slong sbp_table_length(const sbp_table *table)
{
    return table->count > 0 ? sbp_row_end(table->rows) : 0;
}

/* Zero outside the table. */
static inline const fmpq *sbp_table_get(const sbp_table *table, slong row, slong column)
{
    return row < table->count ? sbp_row_get(table->rows + row, column) : sbp_zero;
}

#endif
