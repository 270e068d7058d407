/* An operator as a module of source code: its formulas, put into a language's template. A user's
 * text reaches only comments, and a name of [a-z0-9_]. */
#ifndef SBP_RENDER_MODULE_H
#define SBP_RENDER_MODULE_H

#include "render/result.h"
#include "render/statements.h"

/* Fails unless the option "name", if it is given, can name a module in every language. */
bool sbp_has_module_name(const sbp_setup *setup, sbp_error **error);

/* In one of SBP_LANGUAGES. */
bool sbp_render_module(const sbp_page *page);

#endif
