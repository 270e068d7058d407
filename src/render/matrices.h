/* Matrices as text that `import`, and other programs, read. */
#ifndef SBP_RENDER_MATRICES_H
#define SBP_RENDER_MATRICES_H

#include "render/result.h"

enum { SBP_MAX_MATRICES = 2 * SBP_PART_COUNT };

typedef struct {
    sbp_result base;
    slong count;
    const char *names[SBP_MAX_MATRICES];
    sbp_matrix *matrices[SBP_MAX_MATRICES];
} sbp_matrices_result;

/* As text, CSV or Matrix Market; and as assignments for MATLAB and Octave. */
bool sbp_render_matrices(const sbp_page *page);
void sbp_render_matrices_matlab(sbp_buffer *out, const sbp_result *base);
json_t *sbp_matrices_json(const sbp_result *base);

/* Just the matrices, by their names. */
json_t *sbp_json_of_matrices(const sbp_matrices_result *result);

#endif
