#include "assembled/factor.h"

/* Multiplications: those that take as long as loading CHOLMOD, and some seconds' worth. */
static const double small_work = 2e7, most_plain_work = 5e9;

sbp_factor *sbp_factor_new(const sbp_balls *pattern, sbp_error **error)
{
    sbp_factor *factor = sbp_factor_new_plain(pattern, small_work);
    if (factor != NULL || sbp_has_cholmod()) {
        return factor != NULL ? factor : sbp_factor_new_cholmod(pattern, error);
    }
    factor = sbp_factor_new_plain(pattern, most_plain_work);
    if (factor == NULL) {
        sbp_error_set_code(
            error, SBP_ERROR_UNAVAILABLE,
            "a factor of these %ld unknowns needs CHOLMOD, which this build does not "
            "have or cannot load; install it and build again, or try a smaller grid",
            pattern->size);
    }
    return factor;
}

void sbp_factor_free(sbp_factor *factor)
{
    if (factor != NULL) {
        factor->free(factor);
    }
}
