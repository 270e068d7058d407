/* Many Coq files as the modules of one, since coqc takes a second to start. */
#ifndef TESTS_SUPPORT_COQ_H
#define TESTS_SUPPORT_COQ_H

#include "support/testing.h"

#define COQ_LIBRARY BUILD_DIR "/coq"

/* Whether `make coq` has been run. Without it, a test ends where it would need Coq. */
bool has_coq(void);

/* The file that sbpcert writes with these arguments and --coq. Free it with flint_free. */
char *export_to_coq(const char *arguments);

/* Adds an exported file, up to the place where it prints its axioms. */
void add_module(sbp_buffer *all, const char *file);

/* Adds it up to its first proof, of which Coq must accept the term and refuse the test. */
void add_refused_module(sbp_buffer *all, const char *file);

/* Asserts that coqc accepts the text as NAME.v in the scratch folder, clears the text, and returns
 * what coqc prints. */
const char *assert_coq_accepts(const char *name, sbp_buffer *all);

#endif
