/* A Coq file in the making. Its statements come first, so that a reader can stop before the proofs
 * and their evidence. */
#ifndef SBP_COQ_SCRIPT_H
#define SBP_COQ_SCRIPT_H

#include "coq/evidence.h"

typedef struct {
    const sbp_problem *problem;
    sbp_buffer omissions, statements, proofs, names;
    sbp_buffer sizes; /* "8 <= n" */
} sbp_coq_script;

void sbp_coq_start(sbp_coq_script *script, const sbp_problem *problem);

/* Names what the file leaves out, and why. */
void sbp_coq_omit(sbp_coq_script *script, const char *what, const char *why);

/* Starts the theorem `name`, in which '-' stands for '_'. It returns the buffer for the statement.
 * After that, `sbp_coq_prove` takes a term, each of whose holes is a test for Coq to run. */
sbp_buffer *sbp_coq_state(sbp_coq_script *script, const char *name, const char *comment);
void sbp_coq_prove(sbp_coq_script *script, const char *name, const char *format, ...)
    SBP_PRINTF(3, 4);

/* Defines `name`_evidence. False, with nothing written, if the proof was not found. */
bool sbp_coq_define_evidence(sbp_coq_script *script, const char *name, const sbp_sign_proof *proof);

/* The theorem norm_positive, without which H⁻¹ and the energy mean nothing. False if H is no norm.
 */
bool sbp_coq_put_norm(sbp_coq_script *script, const sbp_sign_proof *proof);

/* Writes the file, and clears the script. Fails if there is no theorem. */
bool sbp_coq_finish(sbp_buffer *out, sbp_coq_script *script, sbp_error **error);

#endif
