/* Reads every variable of a file of matrices in any format, and imports those that have a role. */
#include "io/matrix_read.h"

#include <sbpcert/sbpcert.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

static void read_variables(const sbp_container *source)
{
    const char *line = sbp_buffer_text(&source->names);
    for (slong k = 0; k < FLINT_MAX(source->count, 1); k++) {
        sbp_buffer name = {0};
        sbp_matrix_file matrix;
        sbp_buffer_append(&name, line, strcspn(line, "\n"));
        if (sbp_container_read(&matrix, source, source->count > 1 ? name.data : NULL, NULL)) {
            sbp_find_precision(matrix.table.rows, matrix.table.count, &matrix.notation);
        }
        line += name.length + 1;
        sbp_matrix_file_clear(&matrix);
        sbp_buffer_clear(&name);
    }
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    char path[64];
    snprintf(path, sizeof path, BUILD_DIR "/input-%ld.mat", (long)getpid());
    FILE *file = fopen(path, "wb");
    if (file == NULL || fwrite(data, 1, size, file) != size || fclose(file) != 0) {
        abort();
    }
    sbp_container source;
    if (sbp_container_open(&source, path, NULL)) {
        read_variables(&source);
        sbp_setup *setup = sbp_setup_new();
        sbp_setup_set(setup, "from", path, NULL);
        sbp_result_free(sbp_run_import(setup, NULL));
        sbp_setup_free(setup);
    }
    sbp_container_close(&source);
    remove(path);
    return 0;
}
