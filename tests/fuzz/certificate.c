/* Verifies a certificate, with a small bound on the arithmetic. */
#include "../../verify/recheck/recheck.h"

#include <stdint.h>

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    FILE *sink = fopen("/dev/null", "w");
    FILE *file = fmemopen((void *)data, size, "r");
    if (file != NULL) {
        recheck(sink, sink, file, "input", 5e6);
        fclose(file);
    }
    fclose(sink);
    return 0;
}
