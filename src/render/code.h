/* Penalties as source code: named doubles, comments on how to use them, and a function for each SAT
 * between unequal sides. A user's text reaches only comments, and names of [a-z0-9_]. */
#ifndef SBP_RENDER_CODE_H
#define SBP_RENDER_CODE_H

#include "penalty/curvilinear.h"
#include "render/penalty_values.h"
#include "render/result.h"

typedef enum { SBP_CODE_OF_OPERATORS, SBP_CODE_OF_MESH, SBP_CODE_WITHOUT_SATS } sbp_code_use;

typedef struct {
    const sbp_page *page;
    const struct sbp_language *language;
    sbp_code_use use;
    bool fits;              /* every value so far is in the range of doubles */
    sbp_buffer curvilinear; /* functions, which Fortran wants after all constants */
} sbp_code;

/* Starts a file in the page's format, with these lines in its first comment. */
void sbp_code_init(sbp_code *code, const sbp_page *page, const char *notes, sbp_code_use use);

/* Ends it with the functions of these SATs and the weighted one. Fails if a value did not fit. */
bool sbp_code_finish(sbp_code *code, const sbp_sat *sats, int count);

/* The text without what could end a comment, continue it, or turn the text around. */
void sbp_put_comment_text(sbp_buffer *out, const char *text);

void sbp_code_comment(const sbp_code *code, const char *lines);
void sbp_code_real(sbp_code *code, const char *prefix, penalty_value value);
void sbp_code_integer(const sbp_code *code, const char *prefix, const char *name, slong value);

/* The function for the TD of a curvilinear block, which must be proved. */
void sbp_code_curvilinear(sbp_code *code, const char *prefix, const sbp_curvilinear *c);

/* Several arrays may grow at once. Each is written when it is finished. */
typedef struct {
    sbp_code *code;
    sbp_buffer name, text;
    slong count;
} sbp_code_array;

void sbp_code_array_init(sbp_code_array *array, sbp_code *code, const char *prefix,
                         const char *name, slong length);
void sbp_code_array_add(sbp_code_array *array, penalty_value value);
void sbp_code_array_finish(sbp_code_array *array);

#endif
