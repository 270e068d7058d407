/* A result is data, and its kind says how each format renders it. */
#ifndef SBP_RENDER_RESULT_H
#define SBP_RENDER_RESULT_H

#include "problem/problem.h"

#include <jansson.h>
#include <sbpcert/result.h>

/* One document in the making, of one or more results of one kind. */
typedef struct {
    sbp_buffer *out;
    const sbp_result *const *results;
    slong count;
    const char *format; /* in either letter case */
    sbp_error **error;
} sbp_page;

/* Formats have one of the two functions: results follow each other, or share the page. */
typedef struct {
    const char *names; /* with commas */
    void (*each)(sbp_buffer *out, const sbp_result *result);
    bool (*all)(const sbp_page *page);
} sbp_format;

enum { SBP_MAX_FORMATS = 6 };

typedef struct {
    size_t size;                       /* of the kind's struct, which starts with an sbp_result */
    bool has_matrices;                 /* that starts with an sbp_matrices_result */
    void (*clear)(sbp_result *result); /* what the kind adds, which may still be all zeros */
    json_t *(*json)(const sbp_result *result);
    sbp_format formats[SBP_MAX_FORMATS];
    bool as_written; /* its problem needs no exact operator near a rounded one */
} sbp_result_kind;

struct sbp_result {
    const sbp_result_kind *kind;
    sbp_verdict verdict;
    bool makes_no_claim;
    sbp_buffer reason, remarks; /* lines that end in "\n" */
    sbp_setup *setup;
    sbp_operator *subject; /* NULL if the result is about no operator, and so has no problem */
    sbp_problem problem;
    sbp_operator *made; /* as sbp_result_operator */
};

/* An undecided result, otherwise all zeros, about `op` or its wide stencil; or NULL where the setup
 * does not fit. `op` may be NULL. */
void *sbp_result_new(const sbp_result_kind *kind, const sbp_operator *op, const sbp_setup *setup,
                     sbp_error **error);

/* Gives the operator to a result that was made without. `elements` is as for sbp_problem_init. */
bool sbp_result_set_subject(sbp_result *result, const sbp_operator *op, slong elements,
                            sbp_error **error);

/* Frees a result that could not be finished, and returns NULL. */
sbp_result *sbp_result_abandon(sbp_result *result);

/* For a result that only states something. Its released verdict is certified. */
void sbp_result_claim_nothing(sbp_result *result);

/* Makes the problem one of a single size, `nodes` unless the setup has one. Fails for "N+". */
bool sbp_result_one_size(sbp_result *result, slong nodes, sbp_error **error);

/* Gives the operator the option "name", or else this one. */
void sbp_name_operator(sbp_operator *op, const sbp_setup *setup, const char *format, ...)
    SBP_PRINTF(3, 4);

/* For a result whose point is the operator that it made. */
extern const sbp_result_kind sbp_operator_result;
void sbp_render_made_operator(sbp_buffer *out, const sbp_result *result);
json_t *sbp_made_operator_json(const sbp_result *result);

#endif
