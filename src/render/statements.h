/* A formula as the statements of a language. They set `out` from `u`, `lam`, the size `n` and the
 * power `s` of the spacing, with the help of `c` and `i`. The language's template has the rest. */
#ifndef SBP_RENDER_STATEMENTS_H
#define SBP_RENDER_STATEMENTS_H

#include "render/formulas.h"

typedef struct {
    const struct sbp_syntax *syntax;
    const char *module; /* its name, which C puts before every other */
    bool fits;          /* every number so far is in the range of doubles */
} sbp_statement_writer;

/* The language is one of these, in either letter case. Returns its name as it is here. */
#define SBP_LANGUAGES "c,fortran,python,julia,matlab"
const char *sbp_statement_writer_init(sbp_statement_writer *writer, const char *language,
                                      const char *module);

void sbp_put_statements(sbp_buffer *out, sbp_statement_writer *writer, const sbp_formulas *all,
                        const sbp_formula *formula);

/* Such as "2 * n - 1", for this variable. */
void sbp_put_index(sbp_buffer *out, sbp_formula_index index, const char *variable);

/* Such as "n - 0.5", with the double that is nearest to the value. The variable may be NULL. */
void sbp_put_offset(sbp_buffer *out, sbp_statement_writer *writer, const char *variable,
                    const fmpq_t value);

#endif
