#include "support/buffer.h"

#include <jansson.h>
#include <sbpcert/base.h>
#include <stdlib.h>

const char *sbp_version(void)
{
    return SBP_VERSION;
}

char *sbp_dependency_versions(void)
{
    sbp_buffer text = {0};
    sbp_buffer_printf(&text, "GMP %s, MPFR %s, FLINT %s, jansson %s", gmp_version,
                      mpfr_get_version(), flint_version, jansson_version_str());
    return text.data;
}

void sbp_thread_cleanup(void)
{
    flint_cleanup();
}

static void *reallocate_limbs(void *memory, size_t old_size, size_t size)
{
    (void)old_size;
    return flint_realloc(memory, size);
}

void sbp_set_memory_functions(void *(*allocate)(size_t), void *(*allocate_zeros)(size_t, size_t),
                              void *(*reallocate)(void *, size_t))
{
    __flint_set_memory_functions(allocate, allocate_zeros, reallocate, free);
    mp_set_memory_functions(allocate, reallocate_limbs, NULL);
    json_set_alloc_funcs(allocate, free);
}
