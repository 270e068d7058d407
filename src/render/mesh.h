/* What the results about a mesh share. Equal elements of an operator are a mesh too. */
#ifndef SBP_RENDER_MESH_H
#define SBP_RENDER_MESH_H

#include "render/result.h"
#include "scheme/scheme.h"

typedef struct {
    sbp_result base; /* it has a subject just where the elements are equal */
    const sbp_mesh *mesh;
    sbp_mesh *own_mesh; /* unless the caller keeps it */
    sbp_rule rule;
    fmpq scale; /* of T1 and TD */
    sbp_sat sats[SBP_SAT_COUNT];
    int sat_count;
    const char *boundary; /* as the option names these ends */
    sbp_condition ends[2];
    slong precision;
    sbp_domain domain; /* all zeros in a study, which has one for each run */
} sbp_mesh_result;

/* The name of the mesh or the operator. */
const char *sbp_mesh_result_name(const sbp_mesh_result *result);

/* As sbp_describe_operator; for a mesh, "layers.csv: 3 elements of mn2004-2 and mn2004-6". */
void sbp_describe_mesh(sbp_buffer *out, const sbp_mesh_result *result);

/* As sbp_describe_json; for a mesh, with the key `mesh`. */
json_t *sbp_describe_mesh_json(const sbp_mesh_result *result);

/* sbp_describe_distance, for the element that is farthest from its numbers. */
void sbp_describe_mesh_distance(sbp_buffer *out, const sbp_mesh_result *result);

/* "element 2, mn2004-4," or "mn2004-4", which has no penalties. */
void sbp_describe_faulty(sbp_buffer *out, const sbp_domain *domain);

#endif
