/* A certificate is words between white space, in one fixed order. */
#include "recheck.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

enum { LONGEST_WORD = 1 << 16, MOST_BYTES = 256 << 20, MOST_NODES = 1000000000 };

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

/* 0 for the first keyword, 1 for the second and 2 for the third, which may be NULL. */
static int read_choice(const char *first, const char *second, const char *third)
{
    if (accept(first)) {
        return 0;
    }
    if (third != NULL && accept(third)) {
        return 2;
    }
    if (!accept(second)) {
        expected(first);
    }
    return 1;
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

static void read_tables(certificate *c)
{
    bool pending = accept("table");
    c->nodes = read_table(&pending, "nodes", "", 1);
    c->H = read_table(&pending, "H", "", MOST_ROWS);
    c->R = read_table(&pending, "R", "", c->size > 0 ? 2 : 1);
    c->first_is_q = *word == 'Q';
    const char *first = c->first_is_q ? "Q" : "D1";
    c->first = read_table(&pending, first, "", MOST_ROWS);
    c->first_interior = read_table(&pending, first, "-interior", 1);
    c->Db = read_table(&pending, "Db", "", MOST_ROWS);
    c->second_is_m = *word == 'M';
    const char *second = c->second_is_m ? "M" : "D2";
    c->second = read_table(&pending, second, "", MOST_ROWS);
    c->second_interior = read_table(&pending, second, "-interior", 1);
    c->block_interior = read_table(&pending, second, "-lambda-interior", MOST_ROWS);
    for (bool more = true; more && c->block_count < MOST_ROWS; c->block_count += more) {
        char suffix[32];
        snprintf(suffix, sizeof suffix, "-lambda-%ld", c->block_count + 1);
        c->blocks[c->block_count] = read_table(&pending, second, suffix, MOST_ROWS);
        more = c->blocks[c->block_count].rows > 0;
    }
    const bool repeats = c->size == 0;
    const bool narrow = c->second.rows > 0;
    const bool blocks = c->block_count > 0;
    const bool complete = c->H.rows > 0 && c->first.rows > 0 && !(narrow && blocks) &&
                          (c->Db.rows > 0) == (narrow || blocks) &&
                          c->first_interior.columns % 2 == repeats &&
                          (c->second_interior.rows > 0) == (repeats && narrow) &&
                          (c->block_interior.rows > 0) == (repeats && blocks) &&
                          (repeats || c->first_interior.rows == 0);
    if (pending || !complete) {
        expected("the tables of one operator, in their order");
    }
}

static void read_operator(certificate *c)
{
    expect("name");
    snprintf(c->name, sizeof c->name, "%.64s", word);
    advance();
    expect("family");
    c->family = (family)read_choice("tables", "legendre-gauss", "legendre-gauss-lobatto");
    expect("degrees");
    c->degree = read_count(c->family == TABLES ? 0 : 1, MOST_DEGREE);
    c->d2_degree =
        c->family == TABLES ? read_count(0, MOST_DEGREE + 1) : read_count(c->degree, c->degree);
    if (c->family != TABLES) {
        c->size = c->degree + 1;
        return;
    }
    if (accept("size")) {
        c->size = read_count(2, MOST_ROWS);
        c->interval = read_numbers(1, 2, false);
    }
    read_tables(c);
}

static floor_evidence read_floor(const char *name)
{
    floor_evidence floor;
    expect(name);
    floor.steps = read_count(0, MOST_STEPS);
    const long size = read_count(1, MOST_ROWS);
    floor.corner = read_numbers(size, size, false);
    return floor;
}

static void read_claim(certificate *c)
{
    expect("claim");
    c->claim = (claim)read_choice("checks", "q", NULL);
    c->q = read_numbers(1, c->claim == CLAIM_Q ? 1 : 0, true);
    expect("nodes");
    c->first_size = c->size > 0 ? read_count(c->size, c->size) : read_count(2, MOST_NODES);
    c->and_larger = c->size == 0 && accept("and-larger");
    if (!c->and_larger) {
        expect("only");
    }
    expect("lambda");
    const bool variable = c->second.rows == 0;
    if (variable && c->claim == CLAIM_CHECKS && accept("every")) {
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
    if (c->size == 0 && c->lambda_kind != NODAL_LAMBDA && accept("floor")) {
        c->floors[0] = read_floor(c->claim == CLAIM_Q ? "q" : "Q");
        if (c->claim == CLAIM_CHECKS) {
            expect("floor");
            c->floors[1] = read_floor("M");
        }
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
    if (!accept("1")) {
        expected("the format version 1");
    }
    read_operator(c);
    read_claim(c);
    expect("end");
    if (*word != '\0') {
        expected("nothing more");
    }
}
