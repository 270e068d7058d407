/* Certificates, in the format of docs/reference/certificates.md. */
#ifndef SBP_CERTIFICATE_CERTIFICATE_H
#define SBP_CERTIFICATE_CERTIFICATE_H

#include "search/evidence/certificate.h"

void sbp_put_certificate(sbp_buffer *out, const sbp_certificate *c);

#endif
