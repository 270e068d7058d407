/* The parser of one value, such as \frac{1}{2} - 3a. */
#ifndef SBP_LISTING_FORMULA_H
#define SBP_LISTING_FORMULA_H

#include "listing/statements.h"

#include <string.h>

typedef struct {
    sbp_statements *s;
    const sbp_parameters *declared;
    const char *at;
    int depth;
    slong bytes;
    const char *fault, *fault_at;
} sbp_parser;

static inline bool sbp_parser_fail(sbp_parser *p, const char *at, const char *cause)
{
    p->fault = cause;
    p->fault_at = at;
    return false;
}

/* Also past the ends of cells and lines. */
static inline const char *sbp_skip_gap(const char *at)
{
    return at + strspn(at, " &\n");
}

static inline bool sbp_starts_number(const char *at)
{
    return sbp_is_digit(*at) || (*at == '.' && sbp_is_digit(at[1]));
}

bool sbp_starts_fraction(const char *at);

/* Each appends its steps, and moves past what it has read. */
bool sbp_parse_formula(sbp_parser *p);
bool sbp_parse_symbol(sbp_parser *p, const sbp_symbol *symbol);

/* Whether the steps are one of this kind, with or without a minus. */
bool sbp_steps_are_single(const sbp_statements *s, slong first, slong end, sbp_step_kind kind);
void sbp_drop_steps(sbp_statements *s, slong first);

#endif
