/* Cholesky factors F Fᵀ in doubles, of symmetric matrices that share one pattern. Only the entries
 * on and below the diagonal are read. What a factor proves is for prove.h to say. */
#ifndef SBP_ASSEMBLED_FACTOR_H
#define SBP_ASSEMBLED_FACTOR_H

#include "assembled/balls.h"
#include "support/error.h"

typedef enum { SBP_FACTOR_DONE, SBP_FACTOR_BROKE_DOWN, SBP_FACTOR_OUT_OF_MEMORY } sbp_factor_status;

/* From the diagonal down, in the factor's own order of the unknowns. */
typedef struct {
    slong count;
    const slong *rows;
    const double *values;
} sbp_factor_column;

/* Each method puts this first in a struct of its own. `solve` and `column` need a factor that is
 * done. */
typedef struct sbp_factor sbp_factor;
struct sbp_factor {
    void (*free)(sbp_factor *factor);
    sbp_factor_status (*compute)(sbp_factor *factor, const sbp_balls *a);
    bool (*solve)(sbp_factor *factor, double *x); /* in place; false if memory runs out */
    sbp_factor_column (*column)(const sbp_factor *factor, slong j);
    const slong *order; /* the unknown of each row; NULL for the given order */
};

/* factor_plain.c: in the given order of the unknowns. NULL if that takes more multiplications than
 * `most_work`. */
sbp_factor *sbp_factor_new_plain(const sbp_balls *pattern, double most_work);

/* factor_cholmod.c: NULL past the limit on memory. */
bool sbp_has_cholmod(void);
sbp_factor *sbp_factor_new_cholmod(const sbp_balls *pattern, sbp_error **error);

/* By whichever method suits the size, and is there. */
sbp_factor *sbp_factor_new(const sbp_balls *pattern, sbp_error **error);
void sbp_factor_free(sbp_factor *factor);

#endif
