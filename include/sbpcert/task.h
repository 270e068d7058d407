/* Long work on a thread of its own, for a host that must be able to give it up, as on Ctrl-C.
 * A task ends with one call of sbp_task_finish or sbp_task_stop, which frees it. */
#ifndef SBPCERT_TASK_H
#define SBPCERT_TASK_H

#include <sbpcert/result.h>

typedef struct sbp_task sbp_task;

typedef sbp_result *sbp_operator_command(const sbp_operator *, const sbp_setup *, sbp_error **);
typedef sbp_result *sbp_setup_command(const sbp_setup *, sbp_error **);

/* These start a function such as sbp_run_check or sbp_run_import, on copies of its arguments. */
SBP_API sbp_task *sbp_task_run_on(sbp_operator_command *command, const sbp_operator *op,
                                  const sbp_setup *setup);
SBP_API sbp_task *sbp_task_run(sbp_setup_command *command, const sbp_setup *setup);

/* Starts sbp_results_render. The results are not copied: after a stop, they must never be freed. */
SBP_API sbp_task *sbp_task_render(const sbp_result *const *results, size_t count,
                                  const char *format);

/* Whether the work is done, after waiting for it up to that long. */
SBP_API bool sbp_task_wait(sbp_task *task, long milliseconds);

/* Waits for the work, and returns what its function returned. */
SBP_API void *sbp_task_finish(sbp_task *task, sbp_error **error);

/* Returns at once. The work ends at its next step, and the memory that it holds is lost. */
SBP_API void sbp_task_stop(sbp_task *task);

#endif
