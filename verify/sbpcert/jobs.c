#include "jobs.h"

#include "support/buffer.h"

#include <pthread.h>
#include <unistd.h>

typedef struct {
    job_function *work;
    void *context;
    slong count, next;
    bool *done;
    pthread_mutex_t lock;
    pthread_cond_t finished;
} queue;

static void *serve(void *argument)
{
    queue *q = argument;
    pthread_mutex_lock(&q->lock);
    while (q->next < q->count) {
        const slong index = q->next++;
        pthread_mutex_unlock(&q->lock);
        q->work(q->context, index);
        pthread_mutex_lock(&q->lock);
        q->done[index] = true;
        pthread_cond_signal(&q->finished);
    }
    pthread_mutex_unlock(&q->lock);
    flint_cleanup();
    return NULL;
}

void jobs_run(job_function *work, job_function *deliver, void *context, slong count, slong threads)
{
    queue q = {work,
               context,
               count,
               0,
               sbp_allocate(count, sizeof(bool)),
               PTHREAD_MUTEX_INITIALIZER,
               PTHREAD_COND_INITIALIZER};
    const slong wanted = FLINT_MIN(threads, count);
    pthread_t *workers = sbp_allocate(wanted, sizeof(pthread_t));
    slong started = 0;
    while (wanted > 1 && started < wanted &&
           pthread_create(workers + started, NULL, serve, &q) == 0) {
        started++;
    }
    for (slong index = 0; index < count; index++) {
        if (started == 0) {
            work(context, index);
        }
        pthread_mutex_lock(&q.lock);
        while (started > 0 && !q.done[index]) {
            pthread_cond_wait(&q.finished, &q.lock);
        }
        pthread_mutex_unlock(&q.lock);
        deliver(context, index);
    }
    while (started > 0) {
        pthread_join(workers[--started], NULL);
    }
    flint_free(workers);
    flint_free(q.done);
}

slong jobs_default(void)
{
    return FLINT_MAX(1, sysconf(_SC_NPROCESSORS_ONLN));
}
