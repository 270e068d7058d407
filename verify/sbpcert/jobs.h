#ifndef SBPCERT_JOBS_H
#define SBPCERT_JOBS_H

#include "support/flint.h"

typedef void job_function(void *context, slong index);

/* Calls `work` for each index from 0, on up to `threads` threads, and `deliver` for each in order,
 * on the calling thread, as soon as it is done. */
void jobs_run(job_function *work, job_function *deliver, void *context, slong count, slong threads);

/* The number of cores. */
slong jobs_default(void);

#endif
