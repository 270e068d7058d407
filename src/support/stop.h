/* Where the thread of a task that is stopped (sbpcert/task.h) may end. */
#ifndef SBP_SUPPORT_STOP_H
#define SBP_SUPPORT_STOP_H

#include <pthread.h>

/* sbp_allocate and sbp_reallocate do this; a long loop that calls neither should. */
static inline void sbp_allow_stop(void)
{
    pthread_testcancel();
}

/* These go around a lock, or a library that keeps state of its own. */
static inline int sbp_forbid_stop(void)
{
    int before = 0;
    pthread_setcancelstate(PTHREAD_CANCEL_DISABLE, &before);
    return before;
}

static inline void sbp_restore_stop(int before)
{
    pthread_setcancelstate(before, &before);
}

#endif
