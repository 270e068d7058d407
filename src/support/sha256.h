/* SHA-256, as in FIPS 180-4. It names the input of a report; no proof rests on it. */
#ifndef SBP_SUPPORT_SHA256_H
#define SBP_SUPPORT_SHA256_H

#include <stddef.h>

enum { SBP_SHA256_DIGITS = 64 };

/* In lower case, as sha256sum prints it. {0} is no hash. */
typedef struct {
    char hex[SBP_SHA256_DIGITS + 1];
} sbp_hash;

sbp_hash sbp_sha256(const char *bytes, size_t length);

#endif
