#include "folder.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

bool csv_has_fractions(const char *text, const char *format)
{
    return text != NULL && strchr(text, '/') != NULL && strcmp(format, "csv") == 0;
}

void warn_of_fractions(void)
{
    cli_note("warning: this CSV holds fractions, which MATLAB's and Octave's readers silently take "
             "for other numbers; for them, add --digits 17");
}

cli_status folder_write(const sbp_result *result, const char *folder, const char *format)
{
    cli_status status = CLI_HOLDS;
    bool misleads = false;
    for (size_t k = 0; status == CLI_HOLDS && sbp_result_matrix_name(result, k) != NULL; k++) {
        const char *name = sbp_result_matrix_name(result, k);
        sbp_error *error = NULL;
        char *text = sbp_matrix_render(sbp_result_matrix(result, name), format, &error);
        if (text != NULL && mkdir(folder, 0777) != 0 && errno != EEXIST) {
            sbp_string_free(text);
            return cli_fail("cannot make the folder %s: %s", folder, strerror(errno));
        }
        char *path =
            cli_string("%s/%s.%s", folder, name, strcmp(format, "text") == 0 ? "txt" : format);
        misleads = misleads || csv_has_fractions(text, format);
        status = output_deliver(path, text, error);
        free(path);
    }
    if (misleads) {
        warn_of_fractions();
    }
    return status;
}
