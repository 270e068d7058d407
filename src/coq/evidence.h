/* Evidence as terms of verify/coq/Storage.v and Blocks.v. */
#ifndef SBP_COQ_EVIDENCE_H
#define SBP_COQ_EVIDENCE_H

#include "search/evidence/storage.h"

/* A term of the type `evidence`. */
void sbp_coq_put_sign_evidence(sbp_buffer *out, const sbp_sign_proof *s);

/* The blocks of M, a comma, and their null vectors. */
void sbp_coq_put_block_evidence(sbp_buffer *out, const sbp_block_proof *proof);

#endif
