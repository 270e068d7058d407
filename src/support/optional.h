/* Optional libraries, by their linker flags in .ci/libraries. With all that they need, they take
 * longer to load than most commands take to run, so a build loads them on demand where it can. */
#ifndef SBP_SUPPORT_OPTIONAL_H
#define SBP_SUPPORT_OPTIONAL_H

#include <stdbool.h>
#include <stddef.h>

typedef void (*sbp_function)(void);

/* NULL if the shared library or its function is not there. A library stays loaded. */
sbp_function sbp_load_function(const char *file, const char *name);

/* SBP_FROM(matio, Mat_Open) is that function, which may be called once SBP_CAN_CALL has found any
 * function of its library. */
#ifdef SBP_ON_DEMAND
#define SBP_FROM(library, name) ((__typeof__(name) *)sbp_load_function(SBP_FILE_##library, #name))
#define SBP_CAN_CALL(library, name) (SBP_FROM(library, name) != NULL)
#else
#define SBP_FROM(library, name) name
#define SBP_CAN_CALL(library, name) true
#endif

#endif
