#ifndef SBP_LISTING_PARSE_H
#define SBP_LISTING_PARSE_H

#include "listing/statements.h"

/* For statements that are {0} but for their source. They need clearing either way. */
bool sbp_parse_statements(sbp_statements *s, const sbp_parameters *declared, sbp_error **error);
void sbp_statements_clear(sbp_statements *s);

#endif
