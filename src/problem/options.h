/* The options that a caller has set. options.c has their table. */
#ifndef SBP_PROBLEM_OPTIONS_H
#define SBP_PROBLEM_OPTIONS_H

#include "problem/matrix.h"
#include "support/error.h"

#include <sbpcert/setup.h>

typedef enum { SBP_LAMBDA_UNSET, SBP_LAMBDA_CONSTANT, SBP_LAMBDA_NODAL } sbp_lambda_kind;

typedef struct {
    char *name, *text;
    sbp_matrix *matrix; /* if it came from memory; the text is then its name */
} sbp_setting;

struct sbp_setup {
    sbp_setting *settings;
    slong count;
    /* The options "nodes" and "lambda", as numbers. */
    slong nodes; /* 0 if not given */
    bool and_larger;
    sbp_lambda_kind lambda_kind; /* nodal values that are all equal are constant */
    fmpq_t lambda;               /* 1 unless it is constant */
    sbp_row lambda_values;       /* empty if there are none */
    sbp_progress progress;
    sbp_input_listener input_listener;
    void *progress_context, *input_context;
};

/* Stores a copy of a value, unchecked. A NULL text takes the option back. */
void sbp_setup_store(sbp_setup *setup, const char *name, const char *text,
                     const sbp_matrix *matrix);

/* All that follow take a NULL setup too. */

/* An option's text, or its matrix; NULL if it has none. A switch that is off has no text. */
const char *sbp_option(const sbp_setup *setup, const char *name);
const sbp_matrix *sbp_option_matrix(const sbp_setup *setup, const char *name);

/* A whole number; and the place of a word among the option's choices. */
slong sbp_option_count(const sbp_setup *setup, const char *name, slong fallback);
int sbp_option_choice(const sbp_setup *setup, const char *name, int fallback);

/* These leave their output as it is, and return false, if the option is not set. */
bool sbp_option_number(fmpq_t value, const sbp_setup *setup, const char *name);
bool sbp_option_interval(fmpq ends[2], const sbp_setup *setup, const char *name);

/* Moves the next item of a list with commas into `item`. At the end it clears `item`, and returns
 * false. */
bool sbp_next_item(sbp_buffer *item, const char **list);

/* The place of a word, in either case, in such a list; or -1, with an error about option `name`. */
int sbp_find_choice(const char *name, const char *word, const char *choices, sbp_error **error);

void sbp_report_progress(const sbp_setup *setup, const char *task, slong done, slong total);

/* A reader calls this for each file that it finds named in another file. */
void sbp_report_input(const sbp_setup *setup, const char *path);

#endif
