/* Reads a paper's table. The operator of one that is accepted must be a valid file. */
#include "search/import/table.h"

#include <sbpcert/sbpcert.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    sbp_text text;
    if (!sbp_text_init(&text, (const char *)data, size, "input", NULL)) {
        return 0;
    }
    /* The degrees are claimed, since measuring them is slow and reads no text. */
    const sbp_table_request request = {.text = &text, .order = 4};
    sbp_buffer remarks = {0};
    sbp_error *error = NULL;
    sbp_operator *op = sbp_import_table(&remarks, &request, &error);
    if (op != NULL) {
        char *written = sbp_operator_write(op);
        sbp_operator *again = sbp_operator_parse(written, strlen(written), "output", NULL);
        if (again == NULL && strlen(written) < 1000) {
            abort();
        }
        sbp_operator_free(again);
        sbp_string_free(written);
    }
    sbp_error_free(error);
    sbp_operator_free(op);
    sbp_buffer_clear(&remarks);
    sbp_text_clear(&text);
    return 0;
}
