#include "io/sparse_display.h"

#include "io/number.h"
#include "support/limits.h"

#include <stdlib.h>
#include <string.h>

/* Moves past the next `mark` on the line, and reads the number there. Without one, it returns -1
 * and leaves the cursor. */
static slong number_after(const char **cursor, const char *mark, sbp_span content)
{
    for (const char *c = *cursor; c < content.end; c++) {
        if (strncmp(c, mark, strlen(mark)) == 0) {
            *cursor = c + strlen(mark);
            return strtol(*cursor, NULL, 10);
        }
    }
    return -1;
}

void sbp_sparse_heading_read(sbp_sparse_heading *heading, sbp_span content)
{
    const char *c = content.begin;
    sbp_sparse_heading found = {.line = content.line, .shape = {-1, -1}};
    if (sbp_span_starts_with(content, "Compressed Column Sparse")) {
        /* Octave: "(rows = 3, cols = 3, nnz = 5". */
        found.shape[0] = number_after(&c, "=", content);
        found.shape[1] = number_after(&c, "=", content);
        found.count = number_after(&c, "=", content);
    } else if (sbp_span_starts_with(content, "with ")) {
        /* SciPy: "with 5 stored elements and shape (3, 3)>". By diagonals, it counts zeros too. */
        found.from_zero = true;
        found.count = number_after(&c, "with ", content);
        found.count = number_after(&c, "diagonals)", content) < 0 ? found.count : -1;
        found.shape[0] = number_after(&c, "shape (", content);
        found.shape[1] = number_after(&c, ",", content);
    }
    if (found.shape[0] >= 0 && found.shape[1] >= 0) {
        *heading = found;
    }
}

/* "3" or "np.int32(3)", and then `closing`. Returns what follows, or NULL. */
static const char *scan_index(slong *index, const char *c, char closing)
{
    c += strspn(c, " ");
    const size_t type = sbp_numpy_type_length(c);
    const char *end = c + type + strspn(c + type, "0123456789");
    if (end == c + type || (type > 0 && *end++ != ')')) {
        return NULL;
    }
    const slong value = strtol(c + type, NULL, 10);
    *index = FLINT_MIN(value, SBP_MAX_FILE_BYTES);
    end += strspn(end, " ");
    return *end == closing ? end + 1 : NULL;
}

const char *sbp_scan_sparse_place(slong place[2], sbp_span content)
{
    const char *c = *content.begin == '(' ? scan_index(place, content.begin + 1, ',') : NULL;
    c = c != NULL ? scan_index(place + 1, c, ')') : NULL;
    if (c == NULL || (*c != ' ' && *c != '\t')) {
        return NULL;
    }
    const char *value = c + strspn(c, " \t");
    return value >= content.end ? NULL : value + (strncmp(value, "->", 2) == 0 ? 2 : 0);
}
