/* The table of options: where each goes in a setup, what it takes, and who reads it. */
#ifndef SBP_PROBLEM_OPTION_TABLE_H
#define SBP_PROBLEM_OPTION_TABLE_H

#include "problem/option_parse.h"
#include "problem/request.h"

/* A set of the commands that read an option. */
enum {
    SBP_FOR_CHECK = 1 << 0,
    SBP_FOR_PENALTIES = 1 << 1,
    SBP_FOR_STABILITY = 1 << 2,  /* of an operator or a mesh */
    SBP_FOR_OWN_SCHEME = 1 << 3, /* stability of a solver's H and L */
    SBP_FOR_CONVERGE = 1 << 4,
    SBP_FOR_REPAIR = 1 << 5,
    SBP_FOR_MATCH = 1 << 6,
    SBP_FOR_SHOW = 1 << 7,
    SBP_FOR_MATRICES = 1 << 8,
    SBP_FOR_IMPORT = 1 << 9,
    SBP_FOR_DERIVE = 1 << 10,
    SBP_FOR_RANGE = 1 << 11,
    SBP_FOR_OPTIMIZE = 1 << 12,
    SBP_FOR_SIMPLEX = 1 << 13,
    SBP_FOR_LIST = 1 << 14,
    SBP_FOR_EXPORT = 1 << 15,
    SBP_FOR_TABLE = 1 << 16 /* import of a paper's table */
};

typedef struct {
    const char *name; /* NULL for a row that is no option */
    size_t offset, size;
    sbp_option_type type;
    int readers;
    bool is_claim; /* whoever gives it takes a pass to mean that it was tested */
    sbp_option_syntax syntax;
} sbp_option;

/* Returns false past the last row. */
bool sbp_option_at(sbp_option *option, slong index);
bool sbp_option_is_given(const sbp_option *option, const sbp_setup *setup);

/* The name of the first option, or the first claim, that is given for one of the commands `of` but
 * for none of `not_of`; or NULL. */
const char *sbp_find_stray_option(const sbp_setup *setup, int of, int not_of, bool only_claims);

#endif
