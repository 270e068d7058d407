#include "support/provenance.h"

#include <stdbool.h>
#include <string.h>
#include <sys/stat.h>

sbp_provenance_kind sbp_provenance_of_path(const char *path)
{
    struct stat status;
    const bool is_stream = strcmp(path, "-") == 0 || strcmp(path, "/dev/stdin") == 0 ||
                           (stat(path, &status) == 0 && !S_ISREG(status.st_mode));
    return is_stream ? SBP_FROM_STREAM : SBP_FROM_FILE;
}
