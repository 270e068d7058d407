/* From the text of an option to its value. What depends on the operator or on the command is left
 * to that command. */
#ifndef SBP_PROBLEM_OPTION_PARSE_H
#define SBP_PROBLEM_OPTION_PARSE_H

#include "io/number.h"
#include "problem/option_types.h"

typedef enum {
    SBP_ITEMS_WORDS,
    SBP_ITEMS_COUNTS,  /* the command says what it expects of one that is none, and so is 0 */
    SBP_ITEMS_NUMBERS, /* spaces may part these too */
    SBP_ITEMS_VALUES,  /* NAME=VALUE */
    SBP_ITEMS_RANGES   /* that, or NAME=LOW:HIGH */
} sbp_item_syntax;

/* What an option takes, beyond what its type says. */
typedef struct {
    slong least, most;                                     /* of a whole number */
    const char *choices;                                   /* of a word, with commas */
    const char *(*number)(fmpq_t value, const char *text); /* NULL for sbp_parse_number */
    sbp_item_syntax items;
    bool is_name; /* a text that goes into an operator file */
} sbp_option_syntax;

/* As sbp_parse_number, for one that is not negative. */
const char *sbp_parse_factor(fmpq_t value, const char *text);

/* Each of these takes a value of all zeros, which needs clearing whatever the result. */
bool sbp_parse_value(void *value, sbp_option_type type, const char *name,
                     const sbp_option_syntax *syntax, const char *text, sbp_error **error);
bool sbp_parse_nodes(sbp_nodes *nodes, const char *text, sbp_error **error);
bool sbp_parse_lambda(sbp_lambda *lambda, const char *text, sbp_error **error);
bool sbp_lambda_from_matrix(sbp_lambda *lambda, const sbp_matrix *matrix, sbp_error **error);

#endif
