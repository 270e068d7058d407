#include "io/operator_keys.h"

#include "io/expression.h"
#include "io/number.h"
#include "operator/gauss.h"
#include "support/limits.h"

#include <string.h>
#include <strings.h>

/* NULL for a part that has no key for its degree. */
static const char *key_name(int key)
{
    static const char *const names[SBP_KEY_DEGREE] = {
        "name",        "source",    "note",
        "family",      "tolerance", "size",
        "interval",    "periodic",  "second-derivative",
        "second-grid", "distance",  "spacing-rounding",
        "parameters"};
    return key < SBP_KEY_DEGREE ? names[key] : sbp_parts[key - SBP_KEY_DEGREE].degree_key;
}

void sbp_put_normal_name(sbp_buffer *out, sbp_span name, const char *joint)
{
    bool between = false;
    sbp_buffer_puts(out, "");
    for (const char *c = name.begin; c < name.end;) {
        if (sbp_space_length(c) > 0 || *c == '-' || *c == '_') {
            between = out->length > 0;
            c += FLINT_MAX(1, sbp_space_length(c));
        } else {
            const char lower = sbp_next_folded(&c);
            sbp_buffer_puts(out, between ? joint : "");
            sbp_buffer_append(out, &lower, 1);
            between = false;
        }
    }
}

bool sbp_line_names_key(sbp_span content)
{
    for (int k = 0; k < SBP_KEY_COUNT; k++) {
        /* These also start titles. */
        const char *name = k >= SBP_KEY_PERIODIC && k <= SBP_KEY_PARAMETERS ? NULL : key_name(k);
        if (name != NULL && sbp_skip_word(content.begin, name) != NULL) {
            return true;
        }
    }
    return false;
}

static const char *read_string(char **field, const char *value)
{
    sbp_buffer clean = {0};
    sbp_put_printable(&clean, value, strlen(value));
    sbp_operator_set_string(field, sbp_buffer_text(&clean));
    sbp_buffer_clear(&clean);
    return NULL;
}

static const char *read_interval(sbp_operator *op, const char *value)
{
    static const char expected[] = "expected two numbers, the left end and then the right";
    value += strspn(value, "[ \t");
    const char *cause = sbp_scan_number(op->left, NULL, &value, '.');
    const size_t between = strspn(value, ",; \t");
    value += between;
    cause = cause != NULL ? cause : sbp_scan_number(op->right, NULL, &value, '.');
    if (cause != NULL) {
        return *value == '\0' ? expected : cause;
    }
    const bool whole = between > 0 && value[strspn(value, "] \t")] == '\0';
    return whole && fmpq_cmp(op->left, op->right) < 0 ? NULL : expected;
}

static const char *read_family(sbp_operator *op, const char *value)
{
    if (strcasecmp(value, "legendre-gauss") == 0) {
        op->family = SBP_FAMILY_GAUSS;
    } else if (strcasecmp(value, "legendre-gauss-lobatto") == 0) {
        op->family = SBP_FAMILY_LOBATTO;
    } else {
        return "expected legendre-gauss or legendre-gauss-lobatto";
    }
    return NULL;
}

static const char *read_second_grid(sbp_operator *op, const char *value)
{
    for (sbp_second_grid second = SBP_SECOND_MIDPOINTS; second < SBP_SECOND_COUNT; second++) {
        op->second = strcasecmp(value, sbp_second_grid_name(second)) == 0 ? second : op->second;
    }
    return op->second != SBP_SECOND_NONE
               ? NULL
               : "expected midpoints, midpoints-and-ends or twice-as-fine";
}

static const char *read_degree(sbp_operator *op, sbp_part part, const char *value)
{
    if (part == SBP_PART_D1) {
        return sbp_parse_count(op->degrees + part, value, 0, SBP_MAX_DEGREE)
                   ? NULL
                   : "the degree is a whole number from 0 to the limit of 128";
    }
    return sbp_parse_count(op->degrees + part, value, 0, SBP_MAX_DEGREE + 1)
               ? NULL
               : "this degree is a whole number from 0 to the limit of 129";
}

static const char *read_value(sbp_operator *op, int key, const char *value)
{
    switch (key) {
    case SBP_KEY_NAME:
        return read_string(&op->name, value);
    case SBP_KEY_SOURCE:
        return read_string(&op->source, value);
    case SBP_KEY_NOTE:
        return read_string(&op->note, value);
    case SBP_KEY_FAMILY:
        return read_family(op, value);
    case SBP_KEY_SIZE:
        return sbp_parse_count(&op->size, value, 2, SBP_MAX_FIXED_SIZE)
                   ? NULL
                   : "the size is a whole number from 2 to the limit of 1024";
    case SBP_KEY_TOLERANCE:
        return sbp_parse_tolerance(op->tolerance, value);
    case SBP_KEY_DISTANCE:
        return sbp_parse_tolerance(op->distance, value);
    case SBP_KEY_SPACING_ROUNDING:
        return sbp_parse_tolerance(op->spacing_rounding, value);
    case SBP_KEY_INTERVAL:
        return read_interval(op, value);
    case SBP_KEY_PERIODIC:
        op->periodic = strcasecmp(value, "yes") == 0;
        return op->periodic || strcasecmp(value, "no") == 0 ? NULL : "expected yes or no";
    case SBP_KEY_SECOND_GRID:
        return read_second_grid(op, value);
    case SBP_KEY_SECOND_DERIVATIVE:
        op->no_second_derivative = true;
        return strcasecmp(value, "none") == 0 ? NULL : "expected none; else leave the key out";
    default:
        return read_degree(op, (sbp_part)(key - SBP_KEY_DEGREE), value);
    }
}

static int find_key(const sbp_text *text, sbp_span name, sbp_error **error)
{
    sbp_buffer normal = {0};
    sbp_buffer known = {0};
    sbp_put_normal_name(&normal, name, "-");
    sbp_suggestion nearest = {.word = normal.data};
    int found = SBP_KEY_COUNT;
    for (int key = 0; key < SBP_KEY_COUNT; key++) {
        if (key_name(key) != NULL) {
            found = strcmp(normal.data, key_name(key)) == 0 ? key : found;
            sbp_suggestion_offer(&nearest, key_name(key));
            sbp_buffer_printf(&known, "%s%s", key > 0 ? ", " : "", key_name(key));
        }
    }
    if (found == SBP_KEY_COUNT && nearest.best != NULL) {
        sbp_text_error(error, text, name, "unknown key; did you mean '%s'?", nearest.best);
    } else if (found == SBP_KEY_COUNT) {
        sbp_text_error(error, text, name, "unknown key; the keys are %s", known.data);
    }
    sbp_buffer_clear(&known);
    sbp_buffer_clear(&normal);
    return found;
}

static sbp_span unquote(sbp_span span)
{
    if (span.end - span.begin >= 2 && *span.begin == '"' && span.end[-1] == '"' &&
        memchr(span.begin + 1, '"', (size_t)(span.end - span.begin - 2)) == NULL) {
        span.begin++;
        span.end--;
    }
    return span;
}

bool sbp_read_key(sbp_operator *op, sbp_keys *keys, const sbp_text *text, sbp_span content,
                  sbp_error **error)
{
    content = unquote(content);
    const char *equals = sbp_span_find(content, '=');
    if (equals == NULL) {
        return SBP_FAIL_AT(error, text, content, "expected 'key = value' or a [section]");
    }
    const sbp_span name = sbp_span_trim((sbp_span){content.begin, equals, content.line});
    sbp_span value = unquote(sbp_span_trim((sbp_span){equals + 1, content.end, content.line}));
    const int key = find_key(text, name, error);
    if (key == SBP_KEY_COUNT) {
        return false;
    }
    if (keys->places[key].line > 0) {
        return SBP_FAIL_AT(error, text, name, "'%s' is already given on line %ld", key_name(key),
                           keys->places[key].line);
    }
    keys->places[key] = name;
    sbp_buffer string = {0};
    sbp_buffer_append(&string, value.begin, (size_t)(value.end - value.begin));
    const char *cursor = string.data;
    const char *cause = key == SBP_KEY_PARAMETERS ? sbp_scan_parameters(&op->parameters, &cursor)
                                                  : read_value(op, key, cursor);
    value.begin += cursor - string.data;
    sbp_buffer_clear(&string);
    return cause == NULL || SBP_FAIL_AT(error, text, value, "%s", cause);
}

static bool finish_family(sbp_operator *op, const sbp_keys *keys, const sbp_text *text,
                          sbp_error **error)
{
    bool alone = true;
    for (slong s = 0; s < op->section_count; s++) {
        alone = alone && op->sections[s].count + op->rounding[s].count == 0;
    }
    for (int key = SBP_KEY_FAMILY + 1; key < SBP_KEY_COUNT; key++) {
        alone = alone && (keys->places[key].line == 0 || key == SBP_KEY_DEGREE + SBP_PART_D1);
    }
    if (op->degrees[SBP_PART_D1] == 0) {
        return SBP_FAIL_AT(error, text, keys->places[SBP_KEY_FAMILY],
                           "a family needs a degree of at least 1");
    }
    sbp_gauss_define(op, op->family, op->degrees[SBP_PART_D1]);
    return alone || SBP_FAIL_AT(error, text, keys->places[SBP_KEY_FAMILY],
                                "a family and a degree define the operator, so the file can have "
                                "no sections, and no keys but name, source and note");
}

static bool default_interval(sbp_operator *op, const sbp_keys *keys, const sbp_text *text,
                             sbp_error **error)
{
    const sbp_table *nodes = sbp_closure(op, SBP_PART_NODES);
    fmpq_set_si(op->right, op->size - 1, 1);
    if (nodes->count > 0) {
        fmpq_set(op->left, sbp_row_get(nodes->rows, 0));
        fmpq_set(op->right, sbp_row_get(nodes->rows, op->size - 1));
    }
    return !sbp_operator_states(op, SBP_PART_R) ||
           SBP_FAIL_AT(error, text, keys->places[SBP_KEY_SIZE],
                       "an operator of fixed size with an [R] needs an 'interval'");
}

static bool finish_degrees(sbp_operator *op, const sbp_keys *keys, const sbp_text *text,
                           sbp_error **error)
{
    const sbp_span *places = keys->places + SBP_KEY_DEGREE;
    const bool needs_degree = sbp_operator_has(op, SBP_PART_D1) ||
                              (sbp_operator_has(op, SBP_PART_D2) && places[SBP_PART_D2].line == 0);
    if (needs_degree && places[SBP_PART_D1].line == 0) {
        return SBP_FAIL_AT(error, text, sbp_text_line(text, 1),
                           "the file has no 'degree = p', the degree that D1 is exact for");
    }
    for (sbp_part part = 0; part < SBP_PART_COUNT; part++) {
        if (places[part].line == 0 && sbp_parts[part].degree_key != NULL) {
            op->degrees[part] = sbp_operator_default_degree(op, part);
        } else if (places[part].line > 0 && part > SBP_PART_D2 && !sbp_operator_has(op, part)) {
            return SBP_FAIL_AT(error, text, places[part], "the file has no [%s] for this degree",
                               sbp_parts[part].name);
        }
    }
    return true;
}

static bool goes_all_round(const sbp_operator *op)
{
    slong widest = 0;
    for (sbp_part part = 0; part < SBP_PART_COUNT; part++) {
        widest = FLINT_MAX(widest, sbp_table_length(sbp_stencil(op, part)));
    }
    return widest >= op->size - 1;
}

bool sbp_finish_keys(sbp_operator *op, const sbp_keys *keys, const sbp_text *text,
                     sbp_error **error)
{
    if (*op->name == '\0') {
        const char *slash = strrchr(op->origin, '/');
        read_string(&op->name, slash != NULL ? slash + 1 : op->origin);
        op->name[strcspn(op->name, "#")] = '\0';
    }
    if (!finish_degrees(op, keys, text, error)) {
        return false;
    }
    if (op->family != SBP_FAMILY_TABULATED) {
        return finish_family(op, keys, text, error);
    }
    if (op->periodic && op->size > 0 && !goes_all_round(op)) {
        return SBP_FAIL_AT(error, text, keys->places[SBP_KEY_SIZE],
                           "a periodic stencil serves every size, so it has no 'size', unless it "
                           "goes all round the circle");
    }
    if (op->second != SBP_SECOND_NONE && !sbp_operator_states(op, SBP_PART_GRAD) &&
        !sbp_operator_states(op, SBP_PART_PROLONG)) {
        return SBP_FAIL_AT(error, text, keys->places[SBP_KEY_SECOND_GRID],
                           "a second grid needs [grad] and [div], or [prolong] and [restrict]");
    }
    if (op->no_second_derivative && sbp_operator_states(op, SBP_PART_D2)) {
        return SBP_FAIL_AT(error, text, keys->places[SBP_KEY_SECOND_DERIVATIVE],
                           "the file does give a second derivative; remove this key, or that");
    }
    /* The wide stencil of a pair's mean is no operator that its user has. */
    if (sbp_operator_states(op, SBP_PART_D_PLUS) && sbp_operator_is_wide(op)) {
        op->no_second_derivative = true;
    }
    const sbp_span interval = keys->places[SBP_KEY_INTERVAL];
    if (op->size == 0 || op->periodic) {
        return interval.line == 0 ||
               SBP_FAIL_AT(error, text, interval,
                           "'interval' belongs to an operator with a 'size'%s",
                           op->periodic ? " and ends" : "");
    }
    return interval.line > 0 || default_interval(op, keys, text, error);
}
