/* Lists of words with commas between them. */
#ifndef SBP_PROBLEM_CHOICES_H
#define SBP_PROBLEM_CHOICES_H

#include "support/error.h"

/* Moves the next item of a list into `item`. At the end it clears `item`, and returns false. */
bool sbp_next_item(sbp_buffer *item, const char **list);

/* The place of a word, in either case, in a list; or -1, with an error about option `name`. */
int sbp_find_choice(const char *name, const char *word, const char *choices, sbp_error **error);

#endif
