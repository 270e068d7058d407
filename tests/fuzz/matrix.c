/* Reads matrix files, which "@" separates, and imports them as H, D1, D2, Db, x and R. */
#include "import/import.h"

#include <stdint.h>
#include <string.h>

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    sbp_import_request request = {.degree = -1, .d2_degree = -1};
    const char *part = (const char *)data;
    const char *end = part + size;
    bool read = true;
    for (int k = 0; read && k < SBP_INPUT_COUNT && part < end; k++) {
        const char *mark = memchr(part, '@', (size_t)(end - part));
        const size_t length = (size_t)((mark != NULL ? mark : end) - part);
        sbp_error *error = NULL;
        sbp_text text;
        if (length > 0 && sbp_text_init(&text, part, length, "input", &error)) {
            read = sbp_matrix_read(request.files + k, &text, &error);
            sbp_text_clear(&text);
        }
        sbp_error_free(error);
        part += length + (mark != NULL);
    }
    if (read && request.files[SBP_INPUT_H].origin != NULL &&
        request.files[SBP_INPUT_D1].origin != NULL && request.files[SBP_INPUT_D1].columns < 16) {
        sbp_buffer remarks = {0};
        sbp_operator_free(sbp_import(&remarks, &request, NULL));
        sbp_buffer_clear(&remarks);
    }
    for (int k = 0; k < SBP_INPUT_COUNT; k++) {
        sbp_matrix_file_clear(request.files + k);
    }
    return 0;
}
