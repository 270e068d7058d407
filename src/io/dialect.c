#include "io/dialect.h"

#include "io/number.h"

#include <string.h>

static bool starts_with_any(const char *text, const char *const *words, slong count)
{
    bool found = false;
    for (slong k = 0; k < count; k++) {
        const char *end = sbp_skip_word(text, words[k]);
        found = found || (end != NULL && !sbp_is_letter(*end));
    }
    return found;
}

/* What a spreadsheet or a data frame writes in place of a number. */
static bool is_missing_value(const char *text)
{
    static const char *const words[] = {"#N/A",  "#DIV/0!",  "#VALUE!", "#REF!", "#NAME?",
                                        "#NUM!", "#NULL!",   "n/a",     "na",    "nan",
                                        "inf",   "infinity", "null",    "none",  "missing"};
    return starts_with_any(text, words, SBP_COUNT(words));
}

sbp_span sbp_line_content(sbp_span line)
{
    /* MATLAB and LaTeX start a comment with %, but 5% must not pass for 5. */
    for (const char *c = line.begin; c < line.end; c++) {
        if ((*c == '#' && !is_missing_value(c)) ||
            (*c == '%' && (c == line.begin || strchr(" \t;]\\", c[-1]) != NULL))) {
            const bool percentage = *c == '%' && c > line.begin && c + 1 == line.end;
            line.end = percentage ? line.end : c;
        }
    }
    line = sbp_span_trim(line);
    /* A spreadsheet quotes a comment that holds a comma. */
    return line.end - line.begin == 1 && *line.begin == '"'
               ? (sbp_span){line.end, line.end, line.line}
               : line;
}

static bool only_draws(sbp_span content)
{
    static const char *const commands[] = {"\\begin{",  "\\end{",       "\\hline", "\\toprule",
                                           "\\midrule", "\\bottomrule", "```"};
    if (sbp_span_starts_with(content, "|") &&
        content.begin + strspn(content.begin, "|:- ") >= content.end) {
        return true;
    }
    for (slong k = 0; k < SBP_COUNT(commands); k++) {
        if (sbp_span_starts_with(content, commands[k])) {
            return sbp_span_find(content, '&') == NULL;
        }
    }
    return false;
}

static bool starts_word(const char *c)
{
    return sbp_is_letter(*c) && sbp_numpy_type_length(c) == 0;
}

/* Whether a list starts at this bracket, after `D1 = ` or Julia's `Float32`; H[1] has an index. */
static bool opens_list(const char *bracket, sbp_span content)
{
    static const char *const types[] = {"Float", "BigFloat", "Int", "BigInt", "Real", "Any"};
    const char *word = bracket;
    while (word > content.begin && (sbp_is_letter(word[-1]) || sbp_is_digit(word[-1]))) {
        word--;
    }
    const bool typed = *word < 'a' && starts_with_any(word, types, SBP_COUNT(types));
    return *bracket == '[' && sbp_is_letter(*content.begin) && !starts_word(bracket + 1) &&
           (typed || strchr("=(} ", bracket[-1]) != NULL);
}

sbp_span sbp_line_numbers(sbp_span content)
{
    if (only_draws(content)) {
        content.begin = content.end;
    }
    const char *c = content.begin;
    const char *equals = sbp_span_find(content, '=');
    /* Fortran's `real(wp), parameter :: h(4) = (/`. */
    if (equals != NULL && sbp_is_letter(*c) && memchr(c, '(', (size_t)(equals - c)) != NULL) {
        const char *value = equals + 1 + strspn(equals + 1, " ");
        if (value < content.end && (*value == '[' || strncmp(value, "(/", 2) == 0)) {
            return (sbp_span){value, content.end, content.line};
        }
    }
    while (c < content.end && (sbp_is_letter(*c) || strchr("_.=({} ", *c) != NULL ||
                               (c > content.begin && sbp_is_digit(*c)))) {
        c++;
    }
    if (c > content.begin && c < content.end && c[-1] == '(' && *c == '/') {
        content.begin = c - 1;
    } else if (c < content.end && opens_list(c, content)) {
        content.begin = c;
    }
    return content;
}

/* "about 1.5" is a damaged row, where "order 4" and "h = 0.5" are titles. */
static bool is_word_before_decimals(const char *c, const char *end)
{
    static const char *const hedges[] = {"about", "approx", "ca", "circa"};
    const bool hedged = starts_with_any(c, hedges, SBP_COUNT(hedges));
    while (c < end && sbp_is_letter(*c)) {
        c++;
    }
    c += c < end && *c == '.';
    const char *point = memchr(c, '.', (size_t)(end - c));
    return ((hedged && c < end) || (point != NULL && sbp_is_digit(point[1]))) &&
           c + strspn(c, "0123456789.,;+-eE\" \t") >= end;
}

bool sbp_line_is_title(sbp_span content)
{
    const char *c = content.begin + strspn(content.begin, "\"'|,; \t");
    if (c >= content.end || is_missing_value(c) || is_word_before_decimals(c, content.end)) {
        return false;
    }
    if ((unsigned char)*c >= 0xC3 && (unsigned char)*c < 0xE2) {
        return true;
    }
    /* l.5 and O.25 are mistyped numbers. */
    return starts_word(c) && !(strchr("lIOo", *c) != NULL && (c[1] == '.' || sbp_is_digit(c[1])));
}

typedef struct {
    bool separates, decimal;
    bool could_be_decimal;
    bool rules_out_thousands;
} evidence;

/* Weighs one cell, which ends at white space or at a separator other than a comma. */
static void weigh_cell(evidence *e, const char *begin, const char *end, bool delimited)
{
    while (end > begin && end[-1] == ',') {
        end--;
    }
    const size_t length = (size_t)(end - begin);
    const char *comma = memchr(begin, ',', length);
    e->separates = e->separates || memchr(begin, '.', length) != NULL;
    if (comma == NULL) {
        return;
    }
    fmpq_t value;
    sbp_spelling spelling;
    const char *cursor = begin;
    fmpq_init(value);
    if (sbp_scan_number(value, &spelling, &cursor, ',') != NULL || cursor != end ||
        memchr(begin, '/', length) != NULL) {
        e->separates = true;
    } else {
        e->could_be_decimal = true;
        e->decimal = e->decimal || delimited;
        e->rules_out_thousands = e->rules_out_thousands || spelling.places != 3 ||
                                 spelling.digits <= 3 || spelling.digits > 6;
    }
    fmpq_clear(value);
}

static void weigh_line(evidence *e, sbp_span line)
{
    static const char ends[] = " \t;&|\"[]$\n";
    /* No language that has brackets has decimal commas. */
    if (sbp_span_find(line, '[') != NULL || sbp_span_find(line, ']') != NULL) {
        e->separates = e->separates || sbp_span_find(line, ',') != NULL;
        return;
    }
    line = sbp_span_unpad(line);
    for (const char *c = line.begin; c < line.end; c++) {
        const char *end = FLINT_MIN(c + strcspn(c, ends), line.end);
        const bool after_quote = c > line.begin && c[-1] == '"' && *c == ',';
        if (end > c && !after_quote) {
            const bool before_space = end < line.end && end[-1] == ',' && *end != '"';
            e->separates = e->separates || before_space;
            weigh_cell(e, c, end, (c > line.begin || end < line.end) && end[-1] != ',');
        }
        c = end;
    }
}

sbp_comma sbp_find_comma_meaning(const sbp_text *text)
{
    evidence e = {0};
    if (strchr(text->data, ',') == NULL) {
        return SBP_COMMA_SEPARATES;
    }
    for (sbp_span line = {0}; !e.separates && sbp_text_next_line(&line, text);) {
        const sbp_span content = sbp_line_numbers(sbp_line_content(line));
        if (!sbp_line_is_title(content) &&
            !(*content.begin == '[' && starts_word(content.begin + 1))) {
            weigh_line(&e, content);
        }
    }
    if (e.separates || !e.could_be_decimal) {
        return SBP_COMMA_SEPARATES;
    }
    if (e.decimal && e.rules_out_thousands) {
        return SBP_COMMA_DECIMAL;
    }
    return text->has_columns && !e.decimal ? SBP_COMMA_SEPARATES : SBP_COMMA_AMBIGUOUS;
}
