/* A task is stopped by cancelling its thread. That takes effect at sbp_allow_stop. */
#include "operator/operator.h"
#include "problem/options.h"
#include "support/stop.h"

#include <pthread.h>
#include <sbpcert/task.h>
#include <time.h>

struct sbp_task {
    /* One of the two commands, or else the results. */
    sbp_operator_command *on_operator;
    sbp_setup_command *alone;
    sbp_operator *op;
    sbp_setup *setup;
    const sbp_result **results;
    size_t count;
    char *format;

    sbp_result *result;
    char *text;
    sbp_error *error;

    pthread_t thread;
    bool has_thread;
    pthread_mutex_t lock;
    pthread_cond_t changed;
    bool done, stopped; /* whoever sets the second of these frees the task */
};

static void task_free(sbp_task *task)
{
    sbp_result_free(task->result);
    sbp_string_free(task->text);
    sbp_error_free(task->error);
    sbp_operator_free(task->op);
    sbp_setup_free(task->setup);
    flint_free((void *)task->results);
    flint_free(task->format);
    pthread_cond_destroy(&task->changed);
    pthread_mutex_destroy(&task->lock);
    flint_free(task);
}

static void work(sbp_task *task)
{
    if (task->on_operator != NULL) {
        task->result = task->on_operator(task->op, task->setup, &task->error);
    } else if (task->alone != NULL) {
        task->result = task->alone(task->setup, &task->error);
    } else {
        task->text = sbp_results_render(task->results, task->count, task->format, &task->error);
    }
}

static void leave(void *argument)
{
    sbp_task *task = argument;
    sbp_forbid_stop();
    pthread_mutex_lock(&task->lock);
    task->done = true;
    const bool stopped = task->stopped;
    pthread_cond_signal(&task->changed);
    pthread_mutex_unlock(&task->lock);
    if (stopped) {
        task_free(task);
    }
    sbp_thread_cleanup();
}

static void *serve(void *task)
{
    pthread_cleanup_push(leave, task);
    work(task);
    pthread_cleanup_pop(1);
    return NULL;
}

/* Where there are no threads to be had, the work is done at once. */
static sbp_task *start(sbp_task description)
{
    enum { STACK_BYTES = 8 << 20 };
    sbp_task *task = sbp_allocate(1, sizeof *task);
    *task = description;
    pthread_mutex_init(&task->lock, NULL);
    pthread_cond_init(&task->changed, NULL);
    pthread_attr_t attributes;
    pthread_attr_init(&attributes);
    pthread_attr_setstacksize(&attributes, STACK_BYTES);
    task->has_thread = pthread_create(&task->thread, &attributes, serve, task) == 0;
    pthread_attr_destroy(&attributes);
    if (!task->has_thread) {
        work(task);
        task->done = true;
    }
    return task;
}

sbp_task *sbp_task_run_on(sbp_operator_command *command, const sbp_operator *op,
                          const sbp_setup *setup)
{
    sbp_operator *copy = op != NULL ? sbp_operator_copy(op) : NULL;
    if (copy != NULL) {
        copy->provenance = op->provenance;
    }
    return start((sbp_task){.on_operator = command, .op = copy, .setup = sbp_setup_copy(setup)});
}

sbp_task *sbp_task_run(sbp_setup_command *command, const sbp_setup *setup)
{
    return start((sbp_task){.alone = command, .setup = sbp_setup_copy(setup)});
}

sbp_task *sbp_task_render(const sbp_result *const *results, size_t count, const char *format)
{
    const sbp_result **list = sbp_allocate((slong)count, sizeof(sbp_result *));
    for (size_t k = 0; k < count; k++) {
        list[k] = results[k];
    }
    return start((sbp_task){.results = list, .count = count, .format = sbp_copy_string(format)});
}

bool sbp_task_wait(sbp_task *task, long milliseconds)
{
    enum { THOUSAND = 1000, MILLION = 1000000, BILLION = 1000000000 };
    struct timespec end;
    clock_gettime(CLOCK_REALTIME, &end);
    end.tv_nsec += milliseconds % THOUSAND * MILLION;
    end.tv_sec += milliseconds / THOUSAND + end.tv_nsec / BILLION;
    end.tv_nsec %= BILLION;
    pthread_mutex_lock(&task->lock);
    while (!task->done && pthread_cond_timedwait(&task->changed, &task->lock, &end) == 0) {
    }
    const bool done = task->done;
    pthread_mutex_unlock(&task->lock);
    return done;
}

void *sbp_task_finish(sbp_task *task, sbp_error **error)
{
    if (task->has_thread) {
        pthread_join(task->thread, NULL);
    }
    void *value = task->result != NULL ? (void *)task->result : task->text;
    task->result = NULL;
    task->text = NULL;
    if (task->error != NULL) {
        sbp_error_set_code(error, sbp_error_get_code(task->error), "%s",
                           sbp_error_message(task->error));
    }
    task_free(task);
    return value;
}

void sbp_task_stop(sbp_task *task)
{
    pthread_mutex_lock(&task->lock);
    const bool done = task->done;
    task->stopped = !done;
    if (!done) {
        pthread_cancel(task->thread);
        pthread_detach(task->thread);
    }
    pthread_mutex_unlock(&task->lock);
    if (done) {
        sbp_result_free(task->result);
        task->result = NULL;
        sbp_string_free(sbp_task_finish(task, NULL));
    }
}
