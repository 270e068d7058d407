/* What a user gives to import. */
#ifndef SBP_SEARCH_IMPORT_REQUEST_H
#define SBP_SEARCH_IMPORT_REQUEST_H

#include "io/matrix_file.h"
#include "support/error.h"

/* The inputs are the parts; the matrices D2(λ), one under the other; the second grid; and the other
 * view of each part that has one, such as Q for D1. */
enum {
    SBP_INPUT_D2_LAMBDA = SBP_PART_COUNT,
    SBP_INPUT_XS,
    SBP_INPUT_VIEWS,
    SBP_INPUT_COUNT = SBP_INPUT_VIEWS + SBP_PART_COUNT
};

static inline int sbp_view_input(sbp_part part)
{
    return SBP_INPUT_VIEWS + (int)part;
}

/* The part that a matrix gives, in whichever view. */
static inline sbp_part sbp_input_part(int input)
{
    return (sbp_part)(input >= SBP_INPUT_VIEWS ? input - SBP_INPUT_VIEWS : input);
}

typedef struct {
    sbp_matrix_file files[SBP_INPUT_COUNT];
    bool by_chance[SBP_INPUT_COUNT]; /* it may only share its name with the option */
    const fmpq *interval;            /* both ends, or NULL */
    slong degrees[SBP_PART_COUNT];   /* claimed, or -1 to measure them */
    const sbp_precision *precision;  /* of all files, or NULL to take each one's own */
    bool wide;                       /* without a D2, the user's is D1 Λ D1 */
    bool variable;                   /* D2 depends on λ */
} sbp_import_request;

/* The option that gives an input: "x", "H", "D1" and so on. NULL for a view that is none. */
static inline const char *sbp_input_name(int input)
{
    return input >= SBP_INPUT_VIEWS       ? sbp_parts[sbp_input_part(input)].other_name
           : input == SBP_INPUT_D2_LAMBDA ? "D2-lambda"
           : input == SBP_INPUT_XS        ? "xs"
                                          : sbp_matrix_name((sbp_part)input);
}

#endif
