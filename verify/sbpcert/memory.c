#include "memory.h"

#include <sbpcert/base.h>
#include <stdatomic.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

static void (*at_the_end)(void);

/* Room for the last words. */
static void *reserve;

static void *insist(void *memory)
{
    enum { BAD_INPUT = 2 };
    static atomic_flag ending = ATOMIC_FLAG_INIT;
    if (memory != NULL) {
        return memory;
    }
    if (atomic_flag_test_and_set(&ending)) {
        /* Another thread may be writing the message. */
        sleep(1);
    } else {
        free(reserve);
        fputs("sbpcert: error: out of memory; ask for a smaller problem, or allow more memory\n",
              stderr);
        if (at_the_end != NULL) {
            at_the_end();
        }
    }
    _exit(BAD_INPUT);
}

void *cli_allocate(size_t count, size_t size)
{
    return insist(calloc(count + 1, size > 0 ? size : 1));
}

void *cli_reallocate(void *memory, size_t size)
{
    return insist(realloc(memory, size > 0 ? size : 1));
}

static void *allocate(size_t size)
{
    return insist(malloc(size > 0 ? size : 1));
}

static void *allocate_zeros(size_t count, size_t size)
{
    return count > 0 && size > 0 ? insist(calloc(count, size)) : allocate(1);
}

void memory_guard(void (*last_words)(void))
{
    enum { RESERVE_BYTES = 64 << 10 };
    at_the_end = last_words;
    reserve = allocate(RESERVE_BYTES);
    sbp_set_memory_functions(allocate, allocate_zeros, cli_reallocate);
}
