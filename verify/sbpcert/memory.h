/* Memory that is always there: if it runs out, the program ends with a message and the status 2. */
#ifndef SBPCERT_MEMORY_H
#define SBPCERT_MEMORY_H

#include <stddef.h>

/* Makes the libraries allocate in that way too. FLINT would print on standard output, and abort.
 * `last_words` is called once, before the end. */
void memory_guard(void (*last_words)(void));

/* Zeroed memory, with room for one item more; and realloc. Release both with free. */
void *cli_allocate(size_t count, size_t size);
void *cli_reallocate(void *memory, size_t size);

#endif
