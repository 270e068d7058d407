#include "listing/symbol.h"

#include "io/number.h"
#include "listing/layout.h"
#include "support/limits.h"

#include <string.h>

static const char *const greek[][2] = {
    {"α", "\\alpha"},      {"β", "\\beta"},  {"γ", "\\gamma"},   {"δ", "\\delta"},
    {"ε", "\\varepsilon"}, {"ζ", "\\zeta"},  {"η", "\\eta"},     {"θ", "\\theta"},
    {"ι", "\\iota"},       {"κ", "\\kappa"}, {"λ", "\\lambda"},  {"μ", "\\mu"},
    {"ν", "\\nu"},         {"ξ", "\\xi"},    {"π", "\\pi"},      {"ρ", "\\rho"},
    {"σ", "\\sigma"},      {"τ", "\\tau"},   {"υ", "\\upsilon"}, {"φ", "\\varphi"},
    {"χ", "\\chi"},        {"ψ", "\\psi"},   {"ω", "\\omega"},   {"ϵ", "\\epsilon"},
    {"ϕ", "\\phi"},        {"Γ", "\\Gamma"}, {"Δ", "\\Delta"},   {"Θ", "\\Theta"},
    {"Λ", "\\Lambda"},     {"Ξ", "\\Xi"},    {"Π", "\\Pi"},      {"Σ", "\\Sigma"},
    {"Φ", "\\Phi"},        {"Ψ", "\\Psi"},   {"Ω", "\\Omega"}};

/* What papers and codes call a part, beside its own names. */
static const char *const aliases[][2] = {{"x", "nodes"}, {"p", "H"},   {"w", "H"},   {"θ", "Q"},
                                         {"theta", "Q"}, {"d", "D1"},  {"s", "Db"},  {"s2", "Db2"},
                                         {"s3", "Db3"},  {"qp", "Q+"}, {"qm", "Q-"}, {"dp", "D+"},
                                         {"dm", "D-"}};

static const char digits[] = "0123456789";

const char *sbp_greek_macro(const char *at)
{
    for (slong k = 0; k < SBP_COUNT(greek); k++) {
        if (strncmp(at, greek[k][0], 2) == 0) {
            return greek[k][1];
        }
    }
    return NULL;
}

size_t sbp_sign_length(const char *at)
{
    static const char *const signs[] = {"+", "-", "−", "–", "‐"};
    for (slong k = 0; k < SBP_COUNT(signs); k++) {
        if (strncmp(at, signs[k], strlen(signs[k])) == 0) {
            return strlen(signs[k]);
        }
    }
    return 0;
}

static bool take_letter(sbp_buffer *out, const char **cursor)
{
    const unsigned char first = (unsigned char)**cursor;
    const size_t length = first == 0xCE || first == 0xCF ? 2 : sbp_is_letter(**cursor);
    sbp_buffer_append(out, *cursor, length);
    *cursor += length;
    for (slong k = 0; length == 0 && first == '\\' && k < SBP_COUNT(greek); k++) {
        if (sbp_starts_word(*cursor, greek[k][1])) {
            sbp_buffer_puts(out, greek[k][0]);
            *cursor += strlen(greek[k][1]);
            *cursor += strncmp(*cursor, "{}", 2) == 0 ? 2 : 0;
            return true;
        }
    }
    return length > 0;
}

/* Letters, digits and underscores. An underscore before a brace opens a subscript. */
static void take_identifier(sbp_buffer *out, const char **cursor)
{
    for (;;) {
        const char *c = *cursor + (strncmp(*cursor, "\\_", 2) == 0);
        if ((*c == '_' && *sbp_skip_blanks(c + 1) != '{') ||
            (sbp_is_digit(*c) && out->length > 0)) {
            sbp_buffer_append(out, c, 1);
            *cursor = c + 1;
        } else if (!take_letter(out, cursor)) {
            return;
        }
    }
}

/* Text that is copied from a PDF has q1,2 = for q_{1,2} =. */
static void take_flat_column(sbp_buffer *name, const char **cursor)
{
    const size_t length = **cursor == ',' ? strspn(*cursor + 1, digits) : 0;
    if (length > 0 && sbp_is_digit((*cursor)[-1]) &&
        *sbp_skip_blanks(*cursor + 1 + length) == '=') {
        sbp_buffer_puts(name, "_");
        sbp_buffer_append(name, *cursor + 1, length);
        *cursor += 1 + length;
    }
}

/* The letters, digits and signs up to `close`, as in (D_1) or ^{(2),right}. */
static bool take_label(sbp_buffer *out, const char **cursor, char close)
{
    int depth = 0;
    const char *c = *cursor + 1;
    while ((*c != close || depth > 0) && c < *cursor + 2 * SBP_LONGEST_NAME) {
        const size_t sign = sbp_sign_length(c);
        if (sign > 0 || sbp_is_digit(*c)) {
            sbp_buffer_append(out, sign > 1 ? "-" : c, 1);
            c += FLINT_MAX(sign, 1);
        } else if (*c != '\0' && strchr("{}()_^, ", *c) != NULL) {
            depth += (*c == '{' || *c == '(') - (*c == '}' || *c == ')');
            c++;
        } else if (!take_letter(out, &c)) {
            return false;
        }
    }
    *cursor = *c == close ? c + 1 : *cursor;
    return *c == close;
}

static slong take_count(const char **cursor)
{
    slong count = 0;
    for (; sbp_is_digit(**cursor); ++*cursor) {
        count = FLINT_MIN(10 * count + (**cursor - '0'), SBP_MAX_NODES);
    }
    return count;
}

/* 12, i, i-1 or 2i+1. */
static bool take_index(sbp_symbol *symbol, const char **cursor)
{
    sbp_index index = {.digits = (slong)strspn(*cursor, digits)};
    index.offset = take_count(cursor);
    if (**cursor != '\0' && strchr("ijk", **cursor) != NULL && !sbp_is_letter((*cursor)[1])) {
        if (symbol->letter != 0 && symbol->letter != **cursor) {
            return false;
        }
        symbol->letter = **cursor;
        index = (sbp_index){.factor = index.digits > 0 ? index.offset : 1};
        *cursor = sbp_skip_blanks(*cursor + 1);
        const char *sign = *cursor;
        const char *number = sbp_skip_blanks(sign + sbp_sign_length(sign));
        if (number > sign && sbp_is_digit(*number)) {
            *cursor = number;
            index.offset = (*sign == '+' ? 1 : -1) * take_count(cursor);
        }
    }
    if (symbol->index_count == 2 || index.digits + index.factor == 0) {
        return false;
    }
    symbol->indices[symbol->index_count++] = index;
    return true;
}

static bool take_indices(sbp_symbol *symbol, const char **cursor)
{
    const char *close = **cursor == '{' ? "}" : **cursor == '(' ? ")" : "]";
    const char *c = sbp_skip_blanks(*cursor + 1);
    bool ok = true;
    do {
        ok = take_index(symbol, &c);
        c = sbp_skip_blanks(c);
        c = sbp_skip_blanks(c + (*c == ','));
    } while (ok && *c != *close);
    while (*c != *close && *c != '=' && *c != '\n' && c < *cursor + SBP_LONGEST_NAME) {
        c++;
    }
    *cursor = c + (*c == *close);
    return ok;
}

/* In q1_2 or D2_1_3, the last numbers are the indices. They leave the name. */
static void split_indices(sbp_symbol *symbol, sbp_buffer *name)
{
    size_t start = name->length;
    for (int count = 0; count < 2 && start > 0 && sbp_is_digit(name->data[start - 1]); count++) {
        while (start > 0 && sbp_is_digit(name->data[start - 1])) {
            start--;
        }
        start -= start > 0 && name->data[start - 1] == '_';
    }
    for (const char *c = name->data + start; *c != '\0';) {
        c += *c == '_';
        take_index(symbol, &c);
    }
    name->data[name->length = start] = '\0';
}

static bool cut_suffix(char *name, const char *suffix)
{
    char *tail = name + strlen(name) - FLINT_MIN(strlen(name), strlen(suffix));
    const bool found = strcmp(tail, suffix) == 0;
    if (found) {
        *tail = '\0';
    }
    return found;
}

/* From a name in lower case, such as "d2", "hright" or "mλ3". */
static bool find_matrix(sbp_symbol *symbol, char *name)
{
    symbol->side = cut_suffix(name, "right") ? SBP_RIGHT : SBP_LEFT;
    const char *mark = strstr(name, "λ") != NULL ? "λ" : "lambda";
    char *block = strstr(name, mark);
    if (block != NULL) {
        const char *node = block + strlen(mark);
        symbol->block = SBP_INTERIOR_BLOCK;
        if (!(strlen(node) == 1 && strchr("ijk", *node) != NULL) &&
            !sbp_parse_count(&symbol->block, node, 0, SBP_MAX_FIXED_SIZE)) {
            return false;
        }
        *block = '\0';
    }
    const char *own = name;
    for (slong k = 0; k < SBP_COUNT(aliases); k++) {
        own = strcmp(name, aliases[k][0]) == 0 ? aliases[k][1] : own;
    }
    return sbp_find_part(&symbol->part, &symbol->view, own) &&
           (block == NULL || symbol->part == SBP_PART_D2);
}

static void classify(sbp_symbol *symbol, const sbp_buffer *name, const sbp_buffer *label)
{
    sbp_buffer key = {0};
    sbp_buffer lower = {0};
    sbp_buffer_printf(&key, "%s%s", name->data, sbp_buffer_text(label));
    sbp_buffer_puts(&lower, "");
    for (const char *c = sbp_buffer_text(&key); *c != '\0';) {
        const char letter = sbp_next_folded(&c);
        sbp_buffer_append(&lower, &letter, letter != '_');
    }
    const bool has_indices = symbol->index_count > 0 || symbol->fault != NULL;
    symbol->is_entry = has_indices && find_matrix(symbol, lower.data);
    for (int k = 0; k < symbol->index_count; k++) {
        sbp_buffer_printf(&key, "%s%0*ld", k > 0 ? "_" : "", (int)symbol->indices[k].digits,
                          symbol->indices[k].offset);
    }
    const bool varies = symbol->indices[0].factor != 0 || symbol->indices[1].factor != 0;
    if (!symbol->is_entry && (symbol->fault != NULL || label->length > 0 || varies)) {
        symbol->fault = "this names no matrix; a free parameter has a plain name, and no powers or "
                        "functions";
    } else if (key.length > SBP_LONGEST_NAME) {
        symbol->fault = "this name is longer than the limit of 63 bytes";
    }
    snprintf(symbol->key, sizeof symbol->key, "%s", sbp_buffer_text(&key));
    sbp_buffer_clear(&key);
    sbp_buffer_clear(&lower);
}

/* Subscripts, brackets and a superscript, in any order. Returns whether there were indices. */
static bool take_scripts(sbp_symbol *symbol, sbp_buffer *label, const char **cursor)
{
    bool indexed = false;
    for (bool ok = true; ok;) {
        const char *mark = sbp_skip_blanks(*cursor);
        const char *c = *mark == '^' || *mark == '_' ? sbp_skip_blanks(mark + 1) : *cursor;
        if (*mark == '^' && *c == '{') {
            ok = take_label(label, &c, '}');
        } else if (*mark == '^') {
            ok = sbp_is_digit(*c) || sbp_is_letter(*c) || *c == '+' || *c == '-';
            sbp_buffer_append(label, c, ok);
            c += ok;
        } else if (*mark == '_' ? *c == '{' : *c == '(' || *c == '[') {
            indexed = true;
            ok = take_indices(symbol, &c);
        } else if (*mark == '_' && sbp_is_digit(*c)) {
            indexed = true;
            ok = take_index(symbol, &c);
        } else {
            break;
        }
        *cursor = c;
        symbol->fault =
            ok ? NULL
               : "an entry has one or two indices, which are numbers, or i-1 and the "
                 "like in a stencil; leave out the right end, which is the mirror image";
    }
    return indexed;
}

bool sbp_scan_symbol(sbp_symbol *symbol, const char *at, const sbp_parameters *declared)
{
    *symbol = (sbp_symbol){.begin = at, .block = SBP_NO_BLOCK};
    sbp_buffer name = {0};
    sbp_buffer label = {0};
    bool found = false;
    if (*at == '(') {
        found = take_label(&name, &at, ')') && *at == '_' && name.length > 0;
    } else {
        take_identifier(&name, &at);
        found = name.length > 0;
        if (found) {
            take_flat_column(&name, &at);
        }
    }
    const char *after = sbp_skip_blanks(at);
    if (found && *after != '_' && *after != '^' && name.length <= SBP_LONGEST_NAME &&
        sbp_parameters_find(declared, name.data, name.length) >= 0) {
        memcpy(symbol->key, name.data, name.length);
    } else if (found) {
        if (!take_scripts(symbol, &label, &at)) {
            split_indices(symbol, &name);
        }
        classify(symbol, &name, &label);
    }
    symbol->end = at;
    sbp_buffer_clear(&name);
    sbp_buffer_clear(&label);
    return found;
}
