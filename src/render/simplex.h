/* The result of `simplex`, in each format. */
#ifndef SBP_RENDER_SIMPLEX_H
#define SBP_RENDER_SIMPLEX_H

#include "render/matrices.h"
#include "simplex/report.h"

typedef struct {
    sbp_matrices_result all;
    sbp_simplex_report report;
    char *name;             /* of the file with the nodes */
    const sbp_matrix *rule; /* the exact one, among the matrices; or NULL */
} sbp_simplex_result;

void sbp_render_simplex_text(sbp_buffer *out, const sbp_result *base);
json_t *sbp_simplex_json(const sbp_result *base);
bool sbp_render_simplex_junit(const sbp_page *page);

/* The penalties alone, in the formats of SBP_PENALTY_FORMATS but text. */
bool sbp_render_simplex_penalties(const sbp_page *page);

/* simplex_plot.c */
bool sbp_render_simplex_plot(const sbp_page *page);

/* The first line of the text, on what was judged; and the last, without its verdict. */
void sbp_put_simplex_subject(sbp_buffer *out, const sbp_simplex_result *result);
void sbp_put_simplex_claim(sbp_buffer *out, const sbp_simplex_report *report);

/* Lines on what fails or is undecided. */
void sbp_put_simplex_reason(sbp_buffer *out, const sbp_simplex_result *result);

#endif
