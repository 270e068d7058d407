#ifndef SBP_API_IMPORT_TABLE_H
#define SBP_API_IMPORT_TABLE_H

#include "render/result.h"

/* Whether the setup has an option that only the import of a paper's table reads. */
bool sbp_asks_for_table(const sbp_setup *setup);

sbp_result *sbp_run_import_table(const sbp_setup *setup, sbp_error **error);

#endif
