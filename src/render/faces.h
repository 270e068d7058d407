/* The result of `penalties` for a mesh, and its formats. */
#ifndef SBP_RENDER_FACES_H
#define SBP_RENDER_FACES_H

#include "render/mesh.h"

/* Whether a face has that coefficient; and all that it has. `step` is as for sbp_face_set. */
bool sbp_faces_has(const sbp_mesh_result *result, slong face, sbp_coefficient which);
void sbp_faces_get(sbp_face *values, const sbp_mesh_result *result, slong face, sbp_sat sat,
                   const fmpq *step);

json_t *sbp_faces_json(const sbp_result *base);

/* Every other format. */
bool sbp_render_faces(const sbp_page *page);

#endif
