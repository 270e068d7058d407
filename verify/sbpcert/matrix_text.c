#include "matrix_text.h"

#include "exact/decimal.h"

static void put_entry(sbp_buffer *out, const fmpq_t value, slong digits)
{
    if (digits > 0) {
        sbp_put_decimal(out, value, digits, SBP_ROUND_NEAREST);
    } else {
        sbp_put_fraction(out, value);
    }
}

static void put_market(sbp_buffer *out, matrix_view matrix, slong digits)
{
    sbp_buffer body = {0};
    slong entries = 0;
    for (slong i = 0; i < matrix.count; i++) {
        for (slong j = matrix.rows[i].start; j < sbp_row_end(matrix.rows + i); j++) {
            if (!fmpq_is_zero(sbp_row_get(matrix.rows + i, j))) {
                sbp_buffer_printf(&body, "%ld %ld ", i + 1, j + 1);
                put_entry(&body, sbp_row_get(matrix.rows + i, j), digits);
                sbp_buffer_puts(&body, "\n");
                entries++;
            }
        }
    }
    sbp_buffer_printf(out, "%%%%MatrixMarket matrix coordinate real general\n%ld %ld %ld\n%s",
                      matrix.count, matrix.columns, entries, sbp_buffer_text(&body));
    sbp_buffer_clear(&body);
}

void matrix_put(sbp_buffer *out, matrix_view matrix, matrix_format format, slong digits)
{
    if (format == MATRIX_MARKET) {
        put_market(out, matrix, digits);
        return;
    }
    for (slong i = 0; i < matrix.count; i++) {
        for (slong j = 0; j < matrix.columns; j++) {
            sbp_buffer_puts(out, j == 0 ? "" : format == MATRIX_CSV ? "," : " ");
            put_entry(out, sbp_row_get(matrix.rows + i, j), digits);
        }
        sbp_buffer_puts(out, "\n");
    }
}
