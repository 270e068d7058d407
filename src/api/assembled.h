/* `stability` on the matrices that a solver has assembled. */
#ifndef SBP_API_ASSEMBLED_H
#define SBP_API_ASSEMBLED_H

#include "render/result.h"

/* Whether a setup without an operator asks for this, and not for a mesh. */
bool sbp_asks_for_assembled(const sbp_setup *setup);
sbp_result *sbp_run_assembled(const sbp_setup *setup, sbp_error **error);

/* Fails if the setup has an option that only such matrices take. */
bool sbp_refuse_assembled_options(const sbp_setup *setup, sbp_error **error);

#endif
