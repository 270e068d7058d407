#include "support/optional.h"

#include <dlfcn.h>

sbp_function sbp_load_function(const char *file, const char *name)
{
    /* The loader holds the only handle. HDF5 has work to do at exit, so nothing is unloaded. */
    void *library = dlopen(file, RTLD_LAZY | RTLD_LOCAL | RTLD_NODELETE);
    if (library == NULL) {
        return NULL;
    }
    const union {
        void *address;
        sbp_function function;
    } symbol = {dlsym(library, name)};
    dlclose(library);
    return symbol.function;
}
