#include "operator/table.h"

#include "exact/band.h"
#include "support/buffer.h"

void sbp_table_clear(sbp_table *table)
{
    for (slong i = 0; i < table->count; i++) {
        sbp_row_clear(table->rows + i);
    }
    flint_free(table->rows);
    flint_free(table->lines);
    *table = (sbp_table){0};
}

void sbp_table_set(sbp_table *table, const sbp_table *source)
{
    sbp_table_clear(table);
    for (slong i = 0; i < source->count; i++) {
        sbp_row_set(sbp_table_append(table, source->lines[i]), source->rows + i);
    }
}

sbp_row *sbp_table_append(sbp_table *table, slong line)
{
    const slong index = table->count++;
    table->rows = sbp_grow(table->rows, index, sizeof *table->rows);
    table->lines = sbp_grow(table->lines, index, sizeof *table->lines);
    table->rows[index] = (sbp_row){0};
    table->lines[index] = line;
    return table->rows + index;
}

slong sbp_table_width(const sbp_table *table)
{
    slong width = 0;
    for (slong i = 0; i < table->count; i++) {
        for (slong j = width; j < sbp_row_end(table->rows + i); j++) {
            width = fmpq_is_zero(sbp_row_get(table->rows + i, j)) ? width : j + 1;
        }
    }
    return width;
}

void sbp_table_largest(fmpq_t largest, const sbp_table *table)
{
    sbp_band_largest(largest, &(const sbp_band){table->count, table->rows});
}

void sbp_table_set_rows(sbp_table *table, const sbp_row *rows, slong count)
{
    sbp_table_clear(table);
    for (slong i = 0; i < count; i++) {
        sbp_row *row = sbp_table_append(table, 0);
        sbp_row_set(row, rows + i);
        sbp_row_trim(row);
        sbp_row_reserve(row, 0, FLINT_MAX(1, sbp_row_end(row)));
    }
}
