/* The table of options. A value is checked when it is set, so that reading it cannot fail. */
#include "problem/options.h"
#include "io/matrix_read.h"
#include "io/number.h"
#include "support/limits.h"

#include <string.h>
#include <unistd.h>

typedef enum {
    SWITCH,
    COUNT,     /* a whole number from `least` to `most` */
    CHOICE,    /* one of `choices` */
    NUMBER,    /* any number */
    FACTOR,    /* a number that is not negative */
    TOLERANCE, /* one that is also less than 1 */
    INTERVAL,  /* "A B", with A < B */
    MATRIX,    /* a path, or a matrix from memory */
    TEXT       /* checked by `take`, or else by the function that reads it */
} option_kind;

typedef struct {
    const char *name;
    option_kind kind;
    slong least, most;
    const char *choices;
    bool (*take)(sbp_setup *setup, const char *value, sbp_error **error);
} option;

static bool take_nodes(sbp_setup *setup, const char *nodes, sbp_error **error)
{
    const size_t length = strlen(nodes);
    const bool and_larger = length > 0 && nodes[length - 1] == '+';
    sbp_buffer digits = {0};
    sbp_buffer_append(&digits, nodes, length - (and_larger ? 1 : 0));
    slong count = 0;
    const bool valid = sbp_parse_count(&count, digits.data, 1, SBP_MAX_NODES);
    sbp_buffer_clear(&digits);
    if (!valid) {
        return SBP_FAIL(error, "`nodes` %s: expected N or N+, with N a whole number from 1 to %d",
                        nodes, SBP_MAX_NODES);
    }
    setup->nodes = count;
    setup->and_larger = and_larger;
    return true;
}

static void set_nodal_lambda(sbp_setup *setup, const sbp_row *values)
{
    bool constant = true;
    for (slong i = 1; constant && i < values->length; i++) {
        constant = fmpq_equal(values->entries + i, values->entries) != 0;
    }
    setup->lambda_kind = constant ? SBP_LAMBDA_CONSTANT : SBP_LAMBDA_NODAL;
    fmpq_set(setup->lambda, constant ? values->entries : sbp_one);
    sbp_row_set(&setup->lambda_values, values);
}

static bool take_lambda(sbp_setup *setup, const char *lambda, sbp_error **error)
{
    fmpq_t value;
    fmpq_init(value);
    sbp_row values = {0};
    const char *cause = sbp_parse_number(value, lambda);
    bool ok = true;
    if (cause != NULL && strcmp(lambda, "-") != 0 && strchr(lambda, ':') == NULL &&
        access(lambda, F_OK) != 0) {
        ok = SBP_FAIL(error, "`lambda` %s: no such file, and not a number (%s)", lambda, cause);
    } else if (cause != NULL) {
        ok = sbp_read_lambda(&values, lambda, error);
        if (ok) {
            set_nodal_lambda(setup, &values);
        }
    } else if (fmpq_sgn(value) <= 0) {
        ok = SBP_FAIL(error, "`lambda` %s: λ must be positive", lambda);
    } else {
        setup->lambda_kind = SBP_LAMBDA_CONSTANT;
        fmpq_set(setup->lambda, value);
        sbp_row_clear(&setup->lambda_values);
    }
    sbp_row_clear(&values);
    fmpq_clear(value);
    return ok;
}

static bool take_lambda_matrix(sbp_setup *setup, const sbp_matrix *matrix, sbp_error **error)
{
    sbp_row values = {0};
    bool ok = matrix->count == 1 || matrix->columns == 1 ||
              SBP_FAIL(error, "`lambda`: expected one row or one column, not %ld by %ld",
                       matrix->count, matrix->columns);
    sbp_row_reserve(&values, 0, ok ? matrix->count * matrix->columns : 0);
    for (slong k = 0; ok && k < values.length; k++) {
        fmpq_set(values.entries + k,
                 sbp_row_get(matrix->rows + k / matrix->columns, k % matrix->columns));
        ok = fmpq_sgn(values.entries + k) > 0 ||
             SBP_FAIL(error, "`lambda`: value %ld is not positive, as λ must be", k + 1);
    }
    if (ok) {
        set_nodal_lambda(setup, &values);
    }
    sbp_row_clear(&values);
    return ok;
}

static bool take_name(sbp_setup *setup, const char *name, sbp_error **error)
{
    (void)setup;
    return (strchr(name, '#') == NULL && name[strspn(name, " \t")] != '\0') ||
           SBP_FAIL(error, "`name`: a name is not blank, and has no #, which starts a comment");
}

enum { MOST_DIGITS = 1000 };

static const option options[] = {
    {"nodes", TEXT, .take = take_nodes},
    {"lambda", MATRIX, .take = take_lambda},
    {"tolerance", .kind = TOLERANCE},
    {"wide", .kind = SWITCH},
    {"set", .kind = TEXT},
    {"digits", COUNT, .least = 1, .most = MOST_DIGITS},
    {"colour", .kind = SWITCH},
    /* check and repair */
    {"require", .kind = TEXT},
    {"apply-suspects", .kind = SWITCH},
    /* penalties */
    {"mesh", .kind = TEXT},
    {"claim", .kind = TEXT},
    {"sat", .kind = TEXT},
    {"alpha", .kind = NUMBER},
    {"tight", .kind = SWITCH},
    {"local-nodes", COUNT, .least = 1, .most = SBP_MAX_CLOSURE},
    /* stability */
    {"elements", .kind = TEXT},
    {"boundary", CHOICE, .choices = "dd,dn,nd,nn,periodic"},
    {"penalty-scale", .kind = FACTOR},
    {"precision", COUNT, .least = SBP_MIN_PRECISION, .most = SBP_MAX_PRECISION},
    {"margin", .kind = SWITCH},
    {"time-step", .kind = SWITCH},
    {"compare", .kind = SWITCH},
    {"T1", .kind = NUMBER},
    {"T2", .kind = NUMBER},
    {"T2k", .kind = NUMBER},
    {"T2v", .kind = NUMBER},
    {"T3", .kind = NUMBER},
    {"T3k", .kind = NUMBER},
    {"T3v", .kind = NUMBER},
    {"T4", .kind = NUMBER},
    {"TD", .kind = NUMBER},
    {"L", .kind = MATRIX},
    {"wave", .kind = SWITCH},
    {"growth", .kind = NUMBER},
    /* converge */
    {"problem", CHOICE, .choices = "paper,variable"},
    {"title", .kind = TEXT},
    {"label", .kind = TEXT},
    /* range, derive and optimize */
    {"parameter", .kind = TEXT},
    {"closure", COUNT, .least = 1, .most = SBP_MAX_CLOSURE},
    {"db-width", COUNT, .least = 1, .most = SBP_MAX_CLOSURE},
    {"no-d2", .kind = SWITCH},
    {"boundary-nodes", .kind = TEXT},
    {"floor", .kind = FACTOR},
    {"error-weight", .kind = FACTOR},
    {"max-error", .kind = FACTOR},
    /* match */
    {"with", .kind = TEXT},
    /* list */
    {"kind", CHOICE, .choices = "first,second,variable,upwind,dissipation,higher,periodic,gauss"},
    {"order", COUNT, .least = 1, .most = SBP_MAX_DEGREE},
    /* matrices */
    {"matrix", .kind = TEXT},
    {"interval", .kind = INTERVAL},
    /* simplex */
    {"rule", .kind = MATRIX},
    {"Qx", .kind = MATRIX},
    {"Qy", .kind = MATRIX},
    {"Qz", .kind = MATRIX},
    {"xf", .kind = MATRIX},
    {"B", .kind = MATRIX},
    {"vertices", .kind = MATRIX},
    {"family", CHOICE, .choices = "diagonal-e,gamma,omega"},
    {"matrices", .kind = SWITCH},
    /* import, which also takes each part and each key of a degree */
    {"D2-lambda", .kind = MATRIX},
    {"variable", .kind = SWITCH},
    {"rounding", .kind = TEXT},
    {"from", .kind = TEXT},
    {"name", TEXT, .take = take_name},
};

/* The rows above, and then two for each part. One without a name is none. */
static option option_at(slong k)
{
    if (k < SBP_COUNT(options)) {
        return options[k];
    }
    const sbp_part part = (sbp_part)((k - SBP_COUNT(options)) / 2);
    if ((k - SBP_COUNT(options)) % 2 == 0) {
        return (option){sbp_matrix_name(part), .kind = MATRIX};
    }
    /* D2's degree is one more than D1's by default. */
    return (option){sbp_parts[part].degree_key, COUNT, .least = 0,
                    .most = SBP_MAX_DEGREE - (part == SBP_PART_D1)};
}

static bool find_option(option *o, const char *name, sbp_error **error)
{
    sbp_suggestion nearest = {.word = name};
    for (slong k = 0; k < SBP_COUNT(options) + 2L * SBP_PART_COUNT; k++) {
        *o = option_at(k);
        if (o->name != NULL && strcmp(o->name, name) == 0) {
            return true;
        }
        sbp_suggestion_offer(&nearest, o->name);
    }
    return nearest.best != NULL
               ? SBP_FAIL(error, "there is no option '%s'; did you mean `%s`?", name, nearest.best)
               : SBP_FAIL(error, "there is no option '%s'", name);
}

int sbp_find_choice(const char *name, const char *word, const char *choices, sbp_error **error)
{
    sbp_buffer item = {0};
    sbp_buffer expected = {0};
    int found = -1;
    for (int k = 0; sbp_next_item(&item, &choices); k++) {
        const char *joint = choices == NULL ? " or " : ", ";
        found = sbp_is_word(word, item.data) ? k : found;
        sbp_buffer_printf(&expected, "%s%s", k == 0 ? "" : joint, item.data);
    }
    if (found < 0) {
        sbp_error_set(error, "`%s` %s: expected %s", name, word, expected.data);
    }
    sbp_buffer_clear(&expected);
    return found;
}

/* Returns NULL, or why the text is not an interval. */
static const char *parse_interval(fmpq ends[2], const char *text)
{
    const size_t length = strcspn(text, " ");
    sbp_buffer first = {0};
    sbp_buffer_append(&first, text, length);
    const char *cause = text[length] == ' ' ? sbp_parse_number(ends, first.data)
                                            : "expected two numbers, with a space between them";
    cause = cause != NULL ? cause : sbp_parse_number(ends + 1, text + length + 1);
    sbp_buffer_clear(&first);
    return cause == NULL && fmpq_cmp(ends, ends + 1) >= 0
               ? "the left end must be below the right end"
               : cause;
}

static bool check_numbers(const option *o, const char *value, sbp_error **error)
{
    fmpq *numbers = _fmpq_vec_init(2);
    const char *cause = o->kind == INTERVAL    ? parse_interval(numbers, value)
                        : o->kind == TOLERANCE ? sbp_parse_tolerance(numbers, value)
                                               : sbp_parse_number(numbers, value);
    if (cause == NULL && o->kind == FACTOR && fmpq_sgn(numbers) < 0) {
        cause = "it cannot be negative";
    }
    _fmpq_vec_clear(numbers, 2);
    return cause == NULL || SBP_FAIL(error, "`%s` %s: %s", o->name, value, cause);
}

static bool take_value(sbp_setup *setup, const option *o, const char *value, sbp_error **error)
{
    slong count = 0;
    switch (o->kind) {
    case SWITCH:
    case CHOICE:
        return sbp_find_choice(o->name, value, o->kind == SWITCH ? "yes,no" : o->choices, error) >=
               0;
    case COUNT:
        return sbp_parse_count(&count, value, o->least, o->most) ||
               SBP_FAIL(error, "`%s` %s: expected a whole number from %ld to %ld", o->name, value,
                        o->least, o->most);
    case NUMBER:
    case FACTOR:
    case TOLERANCE:
    case INTERVAL:
        return check_numbers(o, value, error);
    case MATRIX:
    case TEXT:
        break;
    }
    return o->take == NULL || o->take(setup, value, error);
}

bool sbp_setup_set(sbp_setup *setup, const char *name, const char *value, sbp_error **error)
{
    option o;
    if (!find_option(&o, name, error) || !take_value(setup, &o, value, error)) {
        return false;
    }
    sbp_setup_store(setup, name, o.kind == SWITCH && sbp_is_word(value, "no") ? NULL : value, NULL);
    return true;
}

bool sbp_setup_matrix(sbp_setup *setup, const char *name, const sbp_matrix *matrix,
                      sbp_error **error)
{
    option o;
    const bool taken = find_option(&o, name, error) &&
                       (o.kind == MATRIX || SBP_FAIL(error, "`%s` takes no matrix", name)) &&
                       (o.take != take_lambda || take_lambda_matrix(setup, matrix, error));
    if (taken) {
        sbp_setup_store(setup, name, name, matrix);
    }
    return taken;
}

bool sbp_setup_nodes(sbp_setup *setup, const char *nodes, sbp_error **error)
{
    return sbp_setup_set(setup, "nodes", nodes, error);
}

bool sbp_setup_lambda(sbp_setup *setup, const char *lambda, sbp_error **error)
{
    return sbp_setup_set(setup, "lambda", lambda, error);
}

bool sbp_setup_tolerance(sbp_setup *setup, const char *tolerance, sbp_error **error)
{
    return sbp_setup_set(setup, "tolerance", tolerance, error);
}

slong sbp_option_count(const sbp_setup *setup, const char *name, slong fallback)
{
    const char *text = sbp_option(setup, name);
    slong count = 0;
    return text != NULL && sbp_parse_count(&count, text, 0, SBP_MAX_NODES) ? count : fallback;
}

int sbp_option_choice(const sbp_setup *setup, const char *name, int fallback)
{
    const char *text = sbp_option(setup, name);
    option o;
    return text != NULL && find_option(&o, name, NULL)
               ? sbp_find_choice(name, text, o.choices, NULL)
               : fallback;
}

bool sbp_option_number(fmpq_t value, const sbp_setup *setup, const char *name)
{
    const char *text = sbp_option(setup, name);
    return text != NULL && sbp_parse_number(value, text) == NULL;
}

bool sbp_option_interval(fmpq ends[2], const sbp_setup *setup, const char *name)
{
    const char *text = sbp_option(setup, name);
    return text != NULL && parse_interval(ends, text) == NULL;
}
