/* A dense assembly of a mesh's scheme that follows docs/reference/schemes.md literally. */
#ifndef TESTS_SUPPORT_DENSE_SCHEME_H
#define TESTS_SUPPORT_DENSE_SCHEME_H

#include "support/results.h"

enum { MOST_ELEMENTS = 4 };

/* The rows R and D at the ends of each element, over all the unknowns; and the scheme. */
typedef struct {
    slong count, size;
    fmpq_mat_t R[MOST_ELEMENTS][2], D[MOST_ELEMENTS][2], H, A;
} dense_scheme;

/* Diffusion, with the `faces` of the mesh's penalties. */
void dense_init(dense_scheme *s, const sbp_mesh *mesh, const json_t *faces, const char *sat,
                const char *boundary);
void dense_clear(dense_scheme *s);

/* A += a H D1, and |a| Rᵀ (R u - the value upstream) at each inflow end. */
void dense_add_advection(dense_scheme *s, const sbp_mesh *mesh, slong a, bool periodic);

#endif
