#include "render/matrices.h"

#include "exact/decimal.h"
#include "render/describe.h"
#include "render/text.h"
#include "support/limits.h"

#include <string.h>

typedef enum { TEXT, CSV, MARKET } matrix_format;

static void put_entry(sbp_buffer *out, const fmpq_t value, slong digits)
{
    if (digits > 0) {
        sbp_put_decimal(out, value, digits, SBP_ROUND_NEAREST);
    } else {
        sbp_put_fraction(out, value);
    }
}

/* A line "row column decimal", counted from 1, for each nonzero entry. Returns their number. */
static slong put_coordinates(sbp_buffer *out, const sbp_matrix *matrix)
{
    const slong digits = matrix->digits > 0 ? matrix->digits : SBP_DOUBLE_DIGITS;
    slong entries = 0;
    for (slong i = 0; i < matrix->count; i++) {
        for (slong j = matrix->rows[i].start; j < sbp_row_end(matrix->rows + i); j++) {
            if (!fmpq_is_zero(sbp_row_get(matrix->rows + i, j))) {
                sbp_buffer_printf(out, "%ld %ld ", i + 1, j + 1);
                put_entry(out, sbp_row_get(matrix->rows + i, j), digits);
                sbp_buffer_puts(out, "\n");
                entries++;
            }
        }
    }
    return entries;
}

static void put_market(sbp_buffer *out, const sbp_matrix *matrix)
{
    sbp_buffer body = {0};
    const slong entries = put_coordinates(&body, matrix);
    sbp_buffer_printf(out, "%%%%MatrixMarket matrix coordinate real general\n%ld %ld %ld\n%s",
                      matrix->count, matrix->columns, entries, sbp_buffer_text(&body));
    sbp_buffer_clear(&body);
}

static bool put_matrix(sbp_buffer *out, const sbp_matrix *matrix, const char *name,
                       sbp_error **error)
{
    const int format = sbp_find_choice("format", name, "text,csv,mtx", error);
    if (format == MARKET) {
        put_market(out, matrix);
    }
    if (format == MARKET || format < 0) {
        return format == MARKET;
    }
    if (matrix->columns > SBP_MAX_DENSE_SHOWN) {
        return SBP_PAST_LIMIT(
            error, "`nodes` %ld: text and CSV take up to %d nodes, and `format` mtx up to %d",
            matrix->columns, SBP_MAX_DENSE_SHOWN, SBP_MAX_SHOWN);
    }
    for (slong i = 0; i < matrix->count; i++) {
        for (slong j = 0; j < matrix->columns; j++) {
            sbp_buffer_puts(out, j == 0 ? "" : format == CSV ? "," : " ");
            put_entry(out, sbp_row_get(matrix->rows + i, j), matrix->digits);
        }
        sbp_buffer_puts(out, "\n");
    }
    return true;
}

char *sbp_matrix_render(const sbp_matrix *matrix, const char *format, sbp_error **error)
{
    sbp_buffer out = {0};
    return put_matrix(&out, matrix, format, error) ? sbp_buffer_release(&out) : NULL;
}

bool sbp_render_matrices(const sbp_page *page)
{
    bool rendered = true;
    for (slong index = 0; index < page->count; index++) {
        const sbp_matrices_result *result = (const sbp_matrices_result *)page->results[index];
        for (slong k = 0; rendered && k < result->count; k++) {
            if (result->count > 1 || page->count > 1) {
                sbp_buffer_printf(page->out, "%s# %s\n", k + index > 0 ? "\n" : "",
                                  result->names[k]);
            }
            rendered = put_matrix(page->out, result->matrices[k], page->format, page->error);
        }
    }
    return rendered;
}

/* Sparse matrices of doubles. A sign in a name becomes p or m. */
void sbp_render_matrices_matlab(sbp_buffer *out, const sbp_result *base)
{
    const sbp_matrices_result *result = (const sbp_matrices_result *)base;
    for (slong k = 0; k < result->count; k++) {
        const sbp_matrix *matrix = result->matrices[k];
        const char *name = result->names[k];
        const int length = (int)strcspn(name, "+-");
        sbp_buffer_printf(out, "%.*s%s = spconvert([\n", length, name,
                          name[length] == '+'   ? "p"
                          : name[length] == '-' ? "m"
                                                : "");
        put_coordinates(out, matrix);
        sbp_buffer_printf(out, "%ld %ld 0]);\n", matrix->count, matrix->columns);
    }
}

static json_t *json_matrix(const sbp_matrix *matrix)
{
    json_t *entries = json_array();
    sbp_buffer text = {0};
    for (slong i = 0; i < matrix->count; i++) {
        for (slong j = matrix->rows[i].start; j < sbp_row_end(matrix->rows + i); j++) {
            if (!fmpq_is_zero(sbp_row_get(matrix->rows + i, j))) {
                put_entry(&text, sbp_row_get(matrix->rows + i, j), matrix->digits);
                json_array_append_new(entries, json_pack("[I, I, o]", (json_int_t)i + 1,
                                                         (json_int_t)j + 1, sbp_json_take(&text)));
            }
        }
    }
    return json_pack("{s:I, s:I, s:o}", "rows", (json_int_t)matrix->count, "columns",
                     (json_int_t)matrix->columns, "entries", entries);
}

json_t *sbp_json_of_matrices(const sbp_matrices_result *result)
{
    json_t *matrices = json_object();
    for (slong k = 0; k < result->count; k++) {
        json_object_set_new(matrices, result->names[k], json_matrix(result->matrices[k]));
    }
    return matrices;
}

json_t *sbp_matrices_json(const sbp_result *base)
{
    json_t *object = sbp_describe_json(&base->problem, false);
    json_object_set_new(object, "matrices",
                        sbp_json_of_matrices((const sbp_matrices_result *)base));
    return object;
}
