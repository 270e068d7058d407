/* A certificate is words between white space, in one fixed order. */
#include "recheck.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

enum { LONGEST_WORD = 1 << 16, MOST_BYTES = 256 << 20, MOST_NODES = 1000000000 };

const char *const bound_names[BOUND_COUNT] = {"q", "borrowing_d2", "borrowing_d3", "grad_norm2",
                                              "prolong_norm2"};
const char *const degree_keys[PARTS] = {
    [D2] = "d2-degree",     "a-degree",   "d3-degree",      "d4-degree",
    [GRAD] = "grad-degree", "div-degree", "prolong-degree", "restrict-degree"};

static FILE *input;
static const char *origin;
static char word[LONGEST_WORD + 1]; /* the next one; empty at the end of the file */
static long line, word_line, bytes;

_Noreturn static void expected(const char *what)
{
    stop(BAD_INPUT, "%s:%ld: expected %s, and found %s%.40s%s", origin, word_line, what,
         *word != '\0' ? "'" : "the end of the file", word, *word != '\0' ? "'" : "");
}

static int next_byte(void)
{
    const int byte = getc(input);
    line += byte == '\n';
    if (++bytes > MOST_BYTES || ferror(input) ||
        (byte != EOF && !isspace(byte) && !isgraph(byte))) {
        stop(BAD_INPUT, "%s:%ld: a certificate is readable ASCII text of at most 256 MiB", origin,
             line);
    }
    return byte;
}

static void advance(void)
{
    int byte = next_byte();
    while (isspace(byte)) {
        byte = next_byte();
    }
    size_t length = 0;
    for (word_line = line; isgraph(byte) && length < LONGEST_WORD; byte = next_byte()) {
        word[length++] = (char)byte;
    }
    word[length] = '\0';
    if (isgraph(byte)) {
        expected("a shorter word");
    }
}

static bool accept(const char *keyword)
{
    const bool found = strcmp(word, keyword) == 0;
    if (found) {
        advance();
    }
    return found;
}

static void expect(const char *keyword)
{
    if (!accept(keyword)) {
        expected(keyword);
    }
}

static long read_count(long least, long most)
{
    const size_t digits = strspn(word, "0123456789");
    const long count =
        digits > 0 && digits <= 10 && word[digits] == '\0' ? strtol(word, NULL, 10) : -1;
    if (count < least || count > most) {
        char range[80];
        snprintf(range, sizeof range, "a whole number from %ld to %ld", least, most);
        expected(range);
    }
    advance();
    return count;
}

static matrix read_numbers(long rows, long columns, bool positive)
{
    const matrix a = new_matrix(rows, columns);
    for (mpq_ptr entry = a.entries; entry < a.entries + rows * columns; entry++, advance()) {
        const char *digits = word + (*word == '-' && !positive ? 1 : 0);
        if (digits[strspn(digits, "0123456789/")] != '\0' || mpq_set_str(entry, word, 10) != 0 ||
            mpz_sgn(mpq_denref(entry)) <= 0 || (positive && mpq_sgn(entry) <= 0)) {
            expected(positive ? "a positive fraction" : "a fraction");
        }
        mpq_canonicalize(entry);
    }
    return a;
}

/* With "table" already read: the table if it has this name, and then the next "table". */
static matrix read_table(bool *pending, const char *stem, const char *suffix, long most_rows)
{
    char name[40];
    snprintf(name, sizeof name, "%s%s", stem, suffix);
    if (!*pending || !accept(name)) {
        return (matrix){0};
    }
    const long rows = read_count(1, most_rows);
    const matrix table = read_numbers(rows, read_count(1, MOST_ROWS), false);
    *pending = accept("table");
    return table;
}

/* The name under which the next table states a part, if it does. */
static const char *read_name(tables *t, part p)
{
    const char *other = parts[p].other_name;
    t->under_other_name |=
        other != NULL && strncmp(word, other, strlen(other)) == 0 &&
        (word[strlen(other)] == '\0' || isalpha((unsigned char)word[strlen(other) + 1]));
    return t->under_other_name ? other : parts[p].name;
}

static void read_blocks(certificate *c, bool *pending)
{
    const char *name = read_name(c->of + D2, D2);
    c->block_interior = read_table(pending, name, "-lambda-interior", MOST_ROWS);
    for (bool more = true; more && c->block_count < MOST_ROWS; c->block_count += more) {
        char suffix[32];
        snprintf(suffix, sizeof suffix, "-lambda-%ld", c->block_count + 1);
        c->blocks[c->block_count] = read_table(pending, name, suffix, MOST_ROWS);
        more = c->blocks[c->block_count].rows > 0;
    }
    c->in_blocks = c->block_count + c->block_interior.rows > 0;
}

/* No table may be missing, and none may go unused. */
static bool is_one_operator(const certificate *c)
{
    const bool repeats = c->size == 0;
    const bool needs_db = !c->periodic && (states(c, D2) || states(c, D3) || states(c, D4));
    const matrix H = c->of[NORM].closure;
    const matrix inner = c->block_interior;
    bool fits = states(c, NORM) != c->periodic && H.rows == H.columns &&
                states(c, DB) == needs_db && !(states(c, D1) && states(c, D_PLUS)) &&
                inner.rows == inner.columns &&
                (c->in_blocks && repeats ? inner.rows % 2 == 1 : inner.rows == 0) &&
                (c->block_count > 0) == (c->in_blocks && !c->periodic);
    for (part p = 0; p < HS; p++) {
        const bool whole =
            (states(c, p) || states(c, parts[p].mirror)) && !(p == D2 && c->in_blocks);
        const long width = c->of[p].stencil.columns;
        fits = fits && (c->of[p].closure.rows > 0) == (whole && !c->periodic) &&
               (whole && repeats && parts[p].has_stencil ? width % 2 == 1 : width == 0) &&
               (p < A || p > D4 || whole == (c->of[p].degree >= 0));
    }
    return fits;
}

static void read_tables(certificate *c)
{
    bool pending = accept("table");
    for (part p = 0; p < PARTS; p++) {
        const char *name = read_name(c->of + p, p);
        c->of[p].closure = read_table(&pending, name, "", p == NODES ? 1 : MOST_ROWS);
        c->of[p].stencil = p == D_MINUS ? product(number(-1, 1), reversed(c->of[D_PLUS].stencil))
                                        : read_table(&pending, name, "-interior", 1);
        if (p >= GRAD) {
            c->of[p].odd_stencil = read_table(&pending, name, "-interior", 1);
        }
    }
    for (int k = 0; k < 2; k++) {
        matrix *H = &c->of[k == 0 ? NORM : HS].closure;
        *H = H->rows == 1 ? diagonal(*H) : *H;
    }
    read_blocks(c, &pending);
    if (pending || !is_one_operator(c) || !has_one_second_grid(c)) {
        expected("the tables of one operator, in their order");
    }
}

static void read_operator(certificate *c)
{
    expect("name");
    snprintf(c->name, sizeof c->name, "%.64s", word);
    advance();
    expect("family");
    c->family = accept("legendre-gauss")           ? GAUSS
                : accept("legendre-gauss-lobatto") ? LOBATTO
                                                   : TABLES;
    if (c->family == TABLES) {
        expect("tables");
    }
    expect("degrees");
    const long p = read_count(c->family == TABLES ? 0 : 1, MOST_DEGREE);
    const long second = c->family == TABLES ? read_count(0, MOST_DEGREE + 1) : read_count(p, p);
    for (part k = 0; k < PARTS; k++) {
        c->of[k].degree = k < DB ? p : k <= D2 ? second : parts[k].derivative;
    }
    if (c->family != TABLES) {
        c->size = p + 1;
        return;
    }
    for (part k = A; k < PARTS; k++) {
        if (degree_keys[k] != NULL) {
            c->of[k].degree = accept(degree_keys[k]) ? read_count(0, MOST_DEGREE) : -1;
        }
    }
    c->no_second_derivative = accept("no-second-derivative");
    if (accept("second-grid")) {
        c->offset = accept("midpoints") ? 1 : accept("midpoints-and-ends") ? -1 : 0;
        c->step = c->offset != 0 ? 2 : 1;
        if (c->offset == 0) {
            expect("twice-as-fine");
        }
    }
    c->periodic = accept("periodic");
    if (!c->periodic && accept("size")) {
        c->size = read_count(2, MOST_ROWS);
        c->interval = read_numbers(1, 2, false);
    }
    read_tables(c);
}

static void read_claim(certificate *c)
{
    expect("claim");
    c->claims_checks = accept("checks");
    bool pending = !c->claims_checks;
    for (bound k = 0; pending && k < BOUND_COUNT; k++) {
        if (accept(bound_names[k])) {
            c->bounds[k] = read_numbers(1, 1, true);
            pending = accept("claim");
        }
    }
    if (pending) {
        expected("checks, or bounds in their order");
    }
    expect("nodes");
    c->first_size = c->size > 0 ? read_count(c->size, c->size) : read_count(2, MOST_NODES);
    c->and_larger = c->size == 0 && accept("and-larger");
    if (!c->and_larger) {
        expect("only");
    }
    expect("lambda");
    const bool variable = is_wide(c) || c->in_blocks;
    if (variable && c->claims_checks && accept("every")) {
        c->lambda_kind = EVERY_LAMBDA;
    } else if (variable && c->family == TABLES && !c->and_larger && c->first_size <= MOST_ROWS &&
               accept("nodal")) {
        c->lambda_kind = NODAL_LAMBDA;
        c->lambda = read_numbers(1, c->first_size, true);
    } else {
        expect("constant");
        c->lambda_kind = CONSTANT_LAMBDA;
        c->lambda = read_numbers(1, 1, true);
    }
    while (c->size == 0 && c->lambda_kind != NODAL_LAMBDA && c->floor_count < PARTS &&
           accept("floor")) {
        floor_evidence *floor = c->floors + c->floor_count++;
        snprintf(floor->form, sizeof floor->form, "%.15s", word);
        advance();
        floor->steps = read_count(0, MOST_STEPS);
        const long size = read_count(1, MOST_ROWS);
        floor->corner = read_numbers(size, size, false);
        floor->factor = read_numbers(1, accept("factor") ? read_count(2, MOST_ROWS) : 0, false);
    }
}

void read_certificate(certificate *c, FILE *file, const char *path)
{
    input = file;
    origin = path;
    line = 1;
    bytes = 0;
    /* An editor may have added a byte-order mark. */
    int byte = getc(file);
    for (const char *mark = "\xEF\xBB\xBF"; *mark != '\0' && byte == (unsigned char)*mark; mark++) {
        byte = getc(file);
    }
    ungetc(byte, file);
    advance();
    expect("sbpcert-certificate");
    c->version = accept("1") ? 1 : accept("2") ? 2 : accept("3") ? 3 : 0;
    if (c->version == 0) {
        expected("the format version 1, 2 or 3");
    }
    read_operator(c);
    read_claim(c);
    expect("end");
    if (*word != '\0') {
        expected("nothing more");
    }
}
