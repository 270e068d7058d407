/* What a user gives to `simplex`. */
#ifndef SBP_SIMPLEX_REQUEST_H
#define SBP_SIMPLEX_REQUEST_H

#include "io/matrix_file.h"
#include "simplex/operator.h"
#include "support/error.h"

/* The files begin with the matrices of an operator, in their order. */
typedef enum {
    SBP_FILE_QZ = SBP_R - 1,
    SBP_FILE_X = SBP_SIMPLEX_MATRICES,
    SBP_FILE_H,
    SBP_FILE_XF,
    SBP_FILE_B,
    SBP_FILE_RULE,
    SBP_FILE_VERTICES,
    SBP_SIMPLEX_FILES
} sbp_simplex_file;

/* The option that gives a file. */
static inline const char *sbp_simplex_file_name(int file)
{
    static const char *const names[] = {"Qx", "Qy", "Qz", "R",    "x",
                                        "H",  "xf", "B",  "rule", "vertices"};
    return names[file];
}

enum { SBP_MAX_SIMPLEX_DEGREE = SBP_MAX_RULE_DEGREE / 2 };

typedef struct {
    sbp_matrix_file files[SBP_SIMPLEX_FILES];
    const sbp_precision *rounding; /* or NULL, for what each file shows */
    const fmpq *tolerance;         /* in the place of that, or NULL */
    slong degree;                  /* claimed, or 0 */
    sbp_family family;             /* to build, or SBP_NO_FAMILY */
    slong digits;                  /* that the exact operator is wanted to */
} sbp_simplex_request;

#endif
