#include "listing/layout.h"

#include <string.h>

typedef struct {
    const char *word;
    char becomes;
    int arguments; /* that go with it; ALL_ARGUMENTS for those that follow at once */
} markup;

enum { ALL_ARGUMENTS = 9 };

static const markup markups[] = {
    {"\\begin", SBP_CELL_BREAK, ALL_ARGUMENTS},
    {"\\end", SBP_CELL_BREAK, 1},
    {"\\documentclass", ' ', 1},
    {"\\usepackage", ' ', 1},
    {"\\label", ' ', 1},
    {"\\tag", ' ', 1},
    {"\\phantom", ' ', 1},
    {"\\hphantom", ' ', 1},
    {"\\hspace", ' ', 1},
    {"\\vspace", ' ', 1},
    {"\\cline", ' ', 1},
    {"\\\\", SBP_CELL_BREAK, 0},
    {"\\quad", SBP_CELL_BREAK, 0},
    {"\\qquad", SBP_CELL_BREAK, 0},
    {"\\(", SBP_CELL_BREAK, 0},
    {"\\)", SBP_CELL_BREAK, 0},
    {"\\[", SBP_CELL_BREAK, 0},
    {"\\]", SBP_CELL_BREAK, 0},
    {"$", SBP_CELL_BREAK, 0},
    {"|", SBP_CELL_BREAK, 0},
    {"and", SBP_CELL_BREAK, 0},
    {":=", '=', 0},
    {"\\coloneqq", '=', 0},
    {"\\approx", '=', 0},
    {"≈", '=', 0},
    {":", SBP_CELL_BREAK, 0},
    {"//", SBP_DIVIDED_BY, 0},
    {"/", SBP_DIVIDED_BY, 0},
    {"⁄", SBP_DIVIDED_BY, 0},
};

/* These leave nothing behind. */
static const char spacing[] =
    "\\, \\; \\: \\! ~ \" \\left \\right \\big \\Big \\bigl \\bigr \\displaystyle \\textstyle "
    "\\nonumber \\notag \\hline \\toprule \\midrule \\bottomrule \\centering \\noindent \\small "
    "\\footnotesize \\scriptsize \\tiny \\allowdisplaybreaks #define const constexpr static double "
    "float real let var ";

/* These leave their argument, without its braces. */
static const char fonts[] =
    "\\mathrm \\mathit \\mathbf \\mathsf \\mathtt \\mathcal \\text \\textrm "
    "\\textbf \\texttt \\mbox \\operatorname \\num ";

static bool is_part_of_name(char c)
{
    return sbp_is_letter(c) || sbp_is_digit(c) || c == '_';
}

static bool starts_with(const char *at, const char *word, size_t length)
{
    if (strncmp(at, word, length) != 0) {
        return false;
    }
    return !sbp_is_letter(word[length - 1]) ||
           !(*word == '\\' ? sbp_is_letter(at[length]) : is_part_of_name(at[length]));
}

bool sbp_starts_word(const char *at, const char *word)
{
    return starts_with(at, word, strlen(word));
}

/* The length of the word of the list that starts here, or 0. */
static size_t length_among(const char *at, const char *list)
{
    for (size_t length = 0; *list != '\0'; list += length + 1) {
        length = strcspn(list, " ");
        if (*at == *list && starts_with(at, list, length)) {
            return length;
        }
    }
    return 0;
}

/* Past a group in braces or square brackets; or `at`, if no short one closes on this line. */
static char *skip_group(char *at)
{
    enum { LONGEST_GROUP = 1000 };
    const char close = *at == '{' ? '}' : ']';
    int depth = 0;
    for (char *c = at; (*at == '{' || *at == '[') && *c != '\n' && c < at + LONGEST_GROUP; c++) {
        depth += (*c == *at) - (*c == close);
        if (depth == 0) {
            return c + 1;
        }
    }
    return at;
}

/* An argument never holds an equation, which would be lost with it. */
static char *skip_arguments(char *at, int count)
{
    for (char *next = skip_group(at); next > at && (count > 0 || *at == '[');
         next = skip_group(at)) {
        if (memchr(at, '=', (size_t)(next - at)) != NULL && *at == '{') {
            break;
        }
        count -= *at == '{';
        at = next;
    }
    return at;
}

static char *replace(char *begin, char *end, char last)
{
    memset(begin, ' ', (size_t)(end - begin));
    end[-1] = last;
    return end;
}

/* A script keeps its braces, as in h^\mathrm{s}. */
static char *drop_font(char *at, size_t length, bool in_script)
{
    char *open = at + length;
    char *end = *open == '{' ? skip_group(open) : open;
    replace(at, open, ' ');
    if (end > open && !in_script) {
        *open = end[-1] = ' ';
    }
    return open;
}

/* Closes up a number that is set in groups, as 0.354\,166\,7 or 17\,000 are, but not q_{1\,2}. */
static void join_digit_groups(char *at)
{
    char *to = at;
    for (bool decimals = false;; at++) {
        const size_t group = strncmp(at, "\\,", 2) == 0 ? strspn(at + 2, "0123456789") : 0;
        at += group == 3 || (decimals && group > 0) ? 2 : 0;
        if (!sbp_is_digit(*at) && (decimals || *at != '.')) {
            break;
        }
        decimals = decimals || *at == '.';
        *to++ = *at;
    }
    memset(to, ' ', (size_t)(at - to));
}

/* Rewrites what starts here, and returns where the next thing does. */
static char *strip_markup(char *at, bool in_script)
{
    if (sbp_is_digit(*at)) {
        join_digit_groups(at);
    }
    const size_t font = length_among(at, fonts);
    const size_t space =
        strncmp(at, "\\ ", 2) == 0 ? 2 : FLINT_MAX(length_among(at, spacing), sbp_space_length(at));
    if (sbp_starts_word(at, "\\mathit")) {
        /* It holds a name, even one that reads "and". */
        char *end = skip_group(at + font);
        drop_font(at, font, in_script);
        return end;
    }
    if (font > 0) {
        return drop_font(at, font, in_script);
    }
    if (space > 0) {
        return replace(at, at + space, ' ');
    }
    if (sbp_starts_word(at, "\\multicolumn")) {
        char *cell = skip_arguments(at + strlen("\\multicolumn"), 2);
        return drop_font(at, (size_t)(cell - at), false);
    }
    for (const markup *m = markups; m < markups + SBP_COUNT(markups); m++) {
        if (*at == *m->word && sbp_starts_word(at, m->word)) {
            char *end = at + strlen(m->word);
            const bool optional = m->arguments > 0 || strcmp(m->word, "\\\\") == 0;
            return replace(at, optional ? skip_arguments(end, m->arguments) : end, m->becomes);
        }
    }
    char *next = at + (*at == '\\' && at[1] != '\n' ? 2 : 1);
    while (is_part_of_name(next[-1]) && is_part_of_name(*next)) {
        next++;
    }
    return next;
}

typedef struct {
    sbp_plain_text *plain;
    const char *open_comment; /* where a comment of C began that has not ended */
    sbp_error **error;
} stripper;

static void note_key(sbp_plain_text *plain, sbp_span line, const char *comment)
{
    line.begin = plain->text->data + (comment - plain->plain);
    const char *name = line.begin + 1 + strspn(line.begin + 1, " \t");
    const char *key = sbp_skip_word(name, "sbpcert:");
    if (key != NULL) {
        plain->keys = sbp_grow(plain->keys, plain->key_count, sizeof *plain->keys);
        plain->keys[plain->key_count++] = sbp_span_trim((sbp_span){key, line.end, line.line});
    }
}

/* Julia divides with //, and C starts a comment so. */
static bool has_digit_past(const char *at, const char *limit, int step, bool spaces)
{
    while (spaces && at != limit && at[step] == ' ') {
        at += step;
    }
    return at != limit && sbp_is_digit(at[step]);
}

static bool strip_comments(stripper *s, sbp_span line, char *begin, char *end)
{
    for (char *c = begin; c < end; c++) {
        if (s->open_comment != NULL || strncmp(c, "/*", 2) == 0) {
            const bool closes = s->open_comment != NULL && strncmp(c, "*/", 2) == 0;
            s->open_comment = closes ? NULL : s->open_comment != NULL ? s->open_comment : c;
            c = replace(c, c + 1 + closes, ' ') - 1;
            continue;
        }
        const bool slashes = strncmp(c, "//", 2) == 0;
        if (*c == '\\' || (slashes && has_digit_past(c, begin, -1, false) &&
                           has_digit_past(c + 1, end, 1, false))) {
            c++;
        } else if (slashes && has_digit_past(c, begin, -1, true) &&
                   has_digit_past(c + 1, end, 1, true)) {
            return SBP_FAIL_AT(s->error, s->plain->text, sbp_plain_text_place(s->plain, c, c + 2),
                               "is this a division or a comment? Write / for the one, and %% for "
                               "the other");
        } else if (slashes || (strchr("%#!", *c) != NULL && !sbp_starts_word(c, "#define"))) {
            note_key(s->plain, line, c);
            replace(c, end, ' ');
            break;
        }
    }
    return true;
}

static bool is_marked_as_prose(sbp_span line)
{
    const slong length = (slong)strlen(SBP_LISTING_PROSE);
    line = sbp_span_trim(line);
    return line.end - line.begin >= length && !sbp_span_starts_with(line, SBP_LISTING_KEY) &&
           sbp_span_starts_with((sbp_span){line.end - length, line.end, 0}, SBP_LISTING_PROSE);
}

static bool strip_line(stripper *s, sbp_span line)
{
    char *begin = s->plain->plain + (line.begin - s->plain->text->data);
    char *end = begin + (line.end - line.begin);
    const size_t rule = strspn(begin, "-=|:+ \t");
    const bool is_rule = begin + rule == end && strspn(begin + strspn(begin, "|:+ \t"), "-=") > 2;
    const bool is_fence = strncmp(begin, "```", 3) == 0 && sbp_span_find(line, '=') == NULL;
    if (is_rule || is_fence || is_marked_as_prose(line)) {
        replace(begin, end, ' ');
        return true;
    }
    if (!strip_comments(s, line, begin, end)) {
        return false;
    }
    /* Fortran declares a type and attributes before "::". */
    for (char *c = begin; c < end && *c != '='; c++) {
        if (strncmp(c, "::", 2) == 0) {
            replace(begin, c + 2, ' ');
            break;
        }
    }
    for (char *c = begin; c < end;) {
        c = strip_markup(c, c > begin && (c[-1] == '^' || c[-1] == '_'));
    }
    return true;
}

bool sbp_plain_text_init(sbp_plain_text *plain, const sbp_text *text, sbp_error **error)
{
    *plain = (sbp_plain_text){.text = text, .plain = sbp_copy_string(text->data)};
    stripper s = {.plain = plain, .error = error};
    bool ok = true;
    for (sbp_span line = {0}; ok && sbp_text_next_line(&line, text);) {
        ok = strip_line(&s, line);
    }
    return ok && (s.open_comment == NULL ||
                  SBP_FAIL_AT(error, text,
                              sbp_plain_text_place(plain, s.open_comment, s.open_comment + 2),
                              "this comment does not end"));
}

void sbp_plain_text_clear(sbp_plain_text *plain)
{
    flint_free(plain->plain);
    flint_free(plain->keys);
}

sbp_span sbp_plain_text_place(const sbp_plain_text *plain, const char *begin, const char *end)
{
    const char *data = plain->text->data;
    const slong at = begin - plain->plain - (*begin == '\0' && begin > plain->plain);
    sbp_span place = {data + at, data + (end - plain->plain), 1};
    for (const char *c = data; c < place.begin; c++) {
        place.line += *c == '\n';
    }
    return place;
}
