/* A mesh as its user describes it. Elements that differ only in width and in a constant factor of λ
 * are of one type, which is solved once (scheme/domain.h). */
#ifndef SBP_SCHEME_MESH_H
#define SBP_SCHEME_MESH_H

#include "problem/problem.h"

#include <sbpcert/mesh.h>

typedef struct {
    const sbp_problem *problem; /* gives the exact operator */
    slong nodes;
    sbp_row nodal; /* empty where λ is constant */
} sbp_mesh_type;

typedef struct {
    slong type;
    fmpq width, lambda; /* `lambda` is 1 where the type has nodal values */
} sbp_mesh_element;

/* An operator is made exact once, however many types it serves. */
typedef struct {
    const sbp_operator *given; /* NULL unless the problem is valid */
    sbp_operator *own;
    sbp_setup *setup; /* NULL if the entry only keeps `own` alive, and has no problem */
    sbp_problem problem;
} sbp_mesh_operator;

struct sbp_mesh {
    char *name; /* of its file; NULL for equal elements of [0, 1], which count at unit spacing */
    sbp_mesh_element *elements;
    sbp_mesh_type *types;
    slong count, type_count;
    sbp_mesh_operator **operators;
    slong operator_count;
    slong *sorted; /* the numbers of the types, in the order in which they are searched */
};

/* `count` equal elements of [0, 1], for a problem of one size that outlives the mesh. */
sbp_mesh *sbp_mesh_of_equal_elements(const sbp_problem *problem, slong count);

/* A new last entry of `operators`. The mesh frees `own`, which may be NULL, with itself. */
sbp_mesh_operator *sbp_mesh_add_operator(sbp_mesh *mesh, sbp_operator *own);

/* The problem of a type, which borrows from the mesh and must not be cleared. */
sbp_problem sbp_mesh_problem(const sbp_mesh *mesh, slong type, const sbp_setup *setup);

#endif
