/* The options that penalties, stability and convergence share. */
#ifndef SBP_API_SCHEMES_H
#define SBP_API_SCHEMES_H

#include "render/mesh.h"

/* The SATs of the setup, each once, or else the first `usual` of all. Returns their number. */
int sbp_choose_sats(sbp_sat sats[SBP_SAT_COUNT], const sbp_setup *setup, int usual);

/* As sbp_result_new, for a kind whose struct starts with an sbp_mesh_result. It is about `op`, or
 * `mesh`, or else the option "mesh"; `usual_sats` is as above, and `elements` as for
 * sbp_problem_init. For an operator, the caller goes on with sbp_mesh_result_divide. */
void *sbp_mesh_result_open(const sbp_result_kind *kind, const sbp_operator *op,
                           const sbp_mesh *mesh, int usual_sats, slong elements,
                           const sbp_setup *setup, sbp_error **error);

/* Fails unless every element has what these terms need. λ = 0 needs a velocity. */
bool sbp_mesh_result_takes(const sbp_mesh_result *result, bool diffuses, bool advects,
                           sbp_error **error);

/* Both, for diffusion alone and the λ of one element. */
void *sbp_mesh_result_new(const sbp_result_kind *kind, const sbp_operator *op, const sbp_mesh *mesh,
                          int usual_sats, const sbp_setup *setup, sbp_error **error);
void sbp_mesh_result_clear(sbp_result *base);

/* Gives a result that has no mesh yet its equal elements, of `nodes` unless the setup has a size.
 */
bool sbp_mesh_result_divide(sbp_mesh_result *result, slong nodes, slong count, sbp_error **error);

/* Says which parts of the mesh's operators have no term in a scheme of D2 and `used`. */
void sbp_remark_on_unused_parts(sbp_mesh_result *result, sbp_part_set used);

/* faces.c: the penalties of the caller's mesh, or else of that of the option. */
sbp_result *sbp_run_faces(const sbp_operator *op, const sbp_mesh *mesh, const sbp_setup *setup,
                          sbp_error **error);

#endif
