/* SBP operators, from the catalogue or from files in the format of docs/reference/format.md. */
#ifndef SBPCERT_OPERATOR_H
#define SBPCERT_OPERATOR_H

#include <sbpcert/base.h>

typedef struct sbp_operator sbp_operator;

/* Loads a catalogue name, a path, or "-" for standard input. A catalogue name wins over a file of
 * the same name; "./name" reads the file. Success says that the file is well formed, and nothing
 * about the operator. */
SBP_API sbp_operator *sbp_operator_load(const char *name, sbp_error **error);

/* Reads the bytes of an operator file. `origin` names them in messages. */
SBP_API sbp_operator *sbp_operator_parse(const char *bytes, size_t length, const char *origin,
                                         sbp_error **error);

/* Whether `path` is a regular file that is meant as an operator file, even one with mistakes. */
SBP_API bool sbp_is_operator_file(const char *path);

/* The wide-stencil operator D1 Λ D1 with the H, R and D1 of `op`; NULL if `op` has no D1 or is
 * periodic. */
SBP_API sbp_operator *sbp_operator_wide(const sbp_operator *op);

SBP_API void sbp_operator_free(sbp_operator *op);

SBP_API const char *sbp_operator_name(const sbp_operator *op);

/* The fewest nodes on which the operator is defined; for a fixed size, that size. */
SBP_API long sbp_operator_smallest_size(const sbp_operator *op);

/* The operator as a file that reads back to the same numbers. Free with sbp_string_free. */
SBP_API char *sbp_operator_write(const sbp_operator *op);

/* The name of the tabulated catalogue operator number `index`, or NULL past the last. */
SBP_API const char *sbp_catalogue_name(size_t index);

#endif
