/* The types that an option's value has once it is read. All zeros is an option that is not given.
 */
#ifndef SBP_PROBLEM_OPTION_TYPES_H
#define SBP_PROBLEM_OPTION_TYPES_H

#include "problem/matrix.h"
#include "support/provenance.h"

/* A switch is a bool, and a text a char *. */

/* A whole number, or the place of a word among the option's choices. */
typedef struct {
    bool given;
    slong value;
} sbp_count;

typedef struct {
    bool given;
    fmpq value;
    char *text; /* as the user wrote it, for messages */
} sbp_number;

typedef struct {
    bool given;
    fmpq ends[2];
} sbp_ends;

/* A file, or else a matrix from memory. */
typedef struct {
    bool given;
    char *path;
    sbp_matrix *matrix;
} sbp_input;

/* An item has what its option takes: a word, a whole number, or NAME=VALUE or NAME=LOW:HIGH. */
typedef struct {
    char *name, *text; /* before the =, and after it */
    slong whole;       /* the number, or the place of the name among the choices */
    fmpq low, high;    /* equal for one value */
} sbp_item;

typedef struct {
    bool given;
    slong count;
    sbp_item *items;
    char *text;
} sbp_list;

typedef struct {
    bool given;
    sbp_precision value;
} sbp_stated_rounding;

typedef struct {
    bool given;
    slong count;
    bool and_larger;
} sbp_nodes;

typedef enum { SBP_LAMBDA_UNSET, SBP_LAMBDA_CONSTANT, SBP_LAMBDA_NODAL } sbp_lambda_kind;

typedef struct {
    bool given;
    bool varies;    /* nodal values that are all equal are constant */
    fmpq constant;  /* read it by sbp_lambda_factor */
    sbp_row values; /* empty if there are none */
    char *path;     /* of those, or NULL */
    sbp_provenance provenance;
} sbp_lambda;

static inline slong sbp_count_or(sbp_count count, slong fallback)
{
    return count.given ? count.value : fallback;
}

static inline const fmpq *sbp_number_or(const sbp_number *number, const fmpq *fallback)
{
    return number->given ? &number->value : fallback;
}

static inline sbp_lambda_kind sbp_lambda_kind_of(const sbp_lambda *lambda)
{
    return lambda->varies  ? SBP_LAMBDA_NODAL
           : lambda->given ? SBP_LAMBDA_CONSTANT
                           : SBP_LAMBDA_UNSET;
}

/* The constant, and 1 where there is none. */
static inline const fmpq *sbp_lambda_factor(const sbp_lambda *lambda)
{
    return lambda->given && !lambda->varies ? &lambda->constant : sbp_one;
}

/* Only a scheme with a velocity takes that; no problem does. */
static inline bool sbp_lambda_is_zero(const sbp_lambda *lambda)
{
    return fmpq_is_zero(sbp_lambda_factor(lambda));
}

/* A view in which λ = 1 stands in for λ = 0. */
static inline sbp_lambda sbp_lambda_or_one(const sbp_lambda *lambda)
{
    return sbp_lambda_is_zero(lambda) ? (sbp_lambda){.given = true, .constant = {1, 1}} : *lambda;
}

/* Whether a list has this name, in either letter case. */
bool sbp_list_has(const sbp_list *list, const char *name);
void sbp_list_clear(sbp_list *list);

/* Reads the matrix of the option `name`, if that is given. The file needs clearing either way. */
bool sbp_input_load(sbp_matrix_file *file, const sbp_input *input, const char *name,
                    sbp_storage storage, sbp_error **error);

/* For code that treats all options alike. */
typedef enum {
    SBP_TYPE_SWITCH,
    SBP_TYPE_TEXT,
    SBP_TYPE_COUNT,
    SBP_TYPE_NUMBER,
    SBP_TYPE_ENDS,
    SBP_TYPE_INPUT,
    SBP_TYPE_LIST,
    SBP_TYPE_ROUNDING,
    SBP_TYPE_NODES,
    SBP_TYPE_LAMBDA
} sbp_option_type;

/* clang-format off */
#define SBP_TYPE_OF(value) _Generic((value),                                                       \
    bool: SBP_TYPE_SWITCH, char *: SBP_TYPE_TEXT, sbp_count: SBP_TYPE_COUNT,                       \
    sbp_number: SBP_TYPE_NUMBER, sbp_ends: SBP_TYPE_ENDS, sbp_input: SBP_TYPE_INPUT,               \
    sbp_list: SBP_TYPE_LIST, sbp_stated_rounding: SBP_TYPE_ROUNDING, sbp_nodes: SBP_TYPE_NODES,    \
    sbp_lambda: SBP_TYPE_LAMBDA)
/* clang-format on */

bool sbp_value_is_given(sbp_option_type type, const void *value);

/* Gives a value that was copied by assignment its own memory. */
void sbp_value_unshare(sbp_option_type type, void *value);
void sbp_value_clear(sbp_option_type type, void *value);

#endif
