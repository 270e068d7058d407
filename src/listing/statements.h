/* The equations of a paper's table, parsed but not yet worked out. */
#ifndef SBP_LISTING_STATEMENTS_H
#define SBP_LISTING_STATEMENTS_H

#include "io/number.h"
#include "listing/amount.h"
#include "listing/layout.h"
#include "listing/symbol.h"

/* A value is a program for a stack. */
typedef enum {
    SBP_STEP_NUMBER,
    SBP_STEP_SYMBOL,
    SBP_STEP_NEGATE,
    SBP_STEP_ADD,
    SBP_STEP_MULTIPLY,
    SBP_STEP_DIVIDE,
    SBP_STEP_PLUS_MINUS /* the second operand is the rounding of the first */
} sbp_step_kind;

enum { SBP_DEEPEST_BRACKET = 20 };

typedef struct {
    sbp_step_kind kind;
    const char *at;
    slong symbol;
    sbp_amount number;
    sbp_spelling spelling; /* {0} for a number that is exact as it stands */
} sbp_step;

typedef struct {
    slong target;     /* a symbol */
    bool negated;     /* as in -q_{2,1} = 59/96 */
    bool in_sentence; /* where a name that nothing uses is only text */
    slong first, end; /* the steps of its value */
    slong line;
} sbp_statement;

typedef struct {
    sbp_plain_text source;
    sbp_symbol *symbols;
    sbp_step *steps;
    sbp_statement *list;
    slong symbol_count, step_count, count;
    slong *text_lines; /* on which words were passed over */
    slong text_line_count;
} sbp_statements;

/* An error at a symbol, or at a step. It is false. */
#define SBP_FAIL_AT_PLAIN(error, s, begin, end, ...)                                               \
    SBP_FAIL_AT(error, (s)->source.text, sbp_plain_text_place(&(s)->source, begin, end),           \
                __VA_ARGS__)
#define SBP_FAIL_AT_SYMBOL(error, s, symbol, ...)                                                  \
    SBP_FAIL_AT_PLAIN(error, s, (symbol)->begin, (symbol)->end, __VA_ARGS__)

#endif
