/* Which stretches of a table are equations, and which are text. */
#include "listing/parse.h"

#include "listing/formula.h"

enum { LONGEST_CHAIN = 100 };

static void add_statement(sbp_parser *p, sbp_statement statement)
{
    sbp_statements *s = p->s;
    s->list = sbp_grow(s->list, s->count, sizeof *s->list);
    s->list[s->count++] = statement;
}

/* As in 0,61 or $59$/$96$. In a sentence, the rest would pass for text. */
static bool goes_on(const char *end)
{
    static const char *const operators[] = {"\\times", "\\cdot", "×", "·", "^"};
    const char *next = end + strspn(end, " &");
    bool found = *next == SBP_DIVIDED_BY || (*end == ',' && sbp_is_digit(end[1]));
    for (slong k = 0; k < SBP_COUNT(operators); k++) {
        found = found || sbp_starts_word(next, operators[k]);
    }
    return found;
}

/* A full stop may end an equation, but 0.61... and 0.61 46 are no numbers. */
static bool check_end(sbp_parser *p)
{
    const char *next = sbp_skip_blanks(p->at);
    if (goes_on(p->at)) {
        return sbp_parser_fail(p, p->at,
                               "does the value go on here? Write it as one formula, and with no "
                               "comma in a number");
    }
    sbp_symbol symbol;
    const bool ends = strchr(",;&\n)}", *next) != NULL ||
                      (*next == '.' && next[1] != '.' && !sbp_is_digit(next[1])) ||
                      (next > p->at && sbp_scan_symbol(&symbol, next, p->declared));
    return ends || sbp_parser_fail(p, next,
                                   "expected the end of the value, which may have + - * / and "
                                   "brackets, but no powers or functions");
}

/* NAME = NAME = VALUE, or NAME & VALUE. */
static bool parse_equation(sbp_parser *p, const sbp_symbol *name, sbp_statement statement)
{
    sbp_statements *s = p->s;
    const slong count = s->count;
    slong first = s->step_count;
    bool ok = sbp_parse_symbol(p, name);
    const char *equals = sbp_skip_gap(p->at);
    p->at = *equals == '=' ? equals + 1 : p->at + strspn(p->at, " &,;");
    for (bool more = ok; more;) {
        statement.target = s->steps[first].symbol;
        add_statement(p, statement);
        sbp_drop_steps(s, first);
        const bool same_cell = sbp_skip_gap(p->at) == sbp_skip_blanks(p->at);
        ok = sbp_parse_formula(p);
        more = ok && *sbp_skip_gap(p->at) == '=';
        if (more && !same_cell) {
            return sbp_parser_fail(p, equals, "this has no value");
        }
        equals = sbp_skip_gap(p->at);
        if (more && !sbp_steps_are_single(s, first, s->step_count, SBP_STEP_SYMBOL)) {
            return sbp_parser_fail(p, equals,
                                   "in a chain of equalities, all but the last are single names");
        }
        if (more && s->count - count >= LONGEST_CHAIN) {
            return sbp_parser_fail(p, equals, "this chain is past the limit of 100 equalities");
        }
        statement.negated = s->step_count > first + 1;
        p->at = more ? equals + 1 : p->at;
    }
    for (slong k = count; k < s->count; k++) {
        s->list[k].first = first;
        s->list[k].end = s->step_count;
    }
    return ok && check_end(p);
}

/* The factor in "H = h diag(", which is 1 at unit spacing. */
static const char *skip_spacing(const char *at)
{
    static const char *const spacings[] = {"h", "dx", "\\Delta x", "Δx"};
    for (slong k = 0; k < SBP_COUNT(spacings); k++) {
        if (sbp_starts_word(at, spacings[k])) {
            const char *next = sbp_skip_blanks(at + strlen(spacings[k]));
            return sbp_skip_blanks(next + (*next == '*'));
        }
    }
    return at;
}

/* The first number after "H = diag(" or "H = ["; or NULL. */
static const char *find_weights(const sbp_symbol *name)
{
    const char *equals = sbp_skip_gap(name->end);
    if (*equals != '=' || strlen(name->key) != 1 || strchr("HhPp", *name->key) == NULL) {
        return NULL;
    }
    const char *open = skip_spacing(sbp_skip_gap(equals + 1));
    const char *word = sbp_skip_word(open + (*open == '\\'), "diag");
    open = word != NULL ? sbp_skip_blanks(word) : open;
    if (*open != '[' && (word == NULL || *open != '(')) {
        return NULL;
    }
    const char *first = sbp_skip_gap(open + 1 + (open[1] == '['));
    return sbp_starts_number(first) || sbp_starts_fraction(first) ? first : NULL;
}

static const char *skip_dots(const char *at)
{
    static const char *const dots[] = {"\\dots", "\\ldots", "\\cdots", "...", "…"};
    for (slong k = 0; k < SBP_COUNT(dots); k++) {
        if (sbp_starts_word(at, dots[k])) {
            return sbp_skip_gap(at + strlen(dots[k]));
        }
    }
    return at;
}

/* H = diag(17/48, 59/48, 1, ...) gives h_1, h_2 and so on. */
static bool parse_weights(sbp_parser *p, const sbp_symbol *name, sbp_statement statement)
{
    sbp_statements *s = p->s;
    sbp_symbol weight = *name;
    weight.is_entry = true;
    weight.part = SBP_PART_H;
    weight.index_count = 2;
    const char *next = find_weights(name);
    for (slong k = 1; *next != ')' && *next != ']' && skip_dots(next) == next; k++) {
        weight.indices[0] = weight.indices[1] = (sbp_index){.offset = k, .digits = 1};
        sbp_parse_symbol(p, &weight);
        statement.target = s->symbol_count - 1;
        statement.first = s->step_count;
        p->at = next;
        if (!sbp_parse_formula(p)) {
            return false;
        }
        statement.end = s->step_count;
        add_statement(p, statement);
        next = sbp_skip_blanks(p->at);
        if (strchr(";&\n", *next) != NULL && strchr(",)]", *sbp_skip_gap(next)) == NULL) {
            return sbp_parser_fail(p, next,
                                   "are these weights, or the rows of a block norm? Put commas "
                                   "between weights, and list a block as h_{1,2} = ...");
        }
        next = sbp_skip_gap(next);
        next = sbp_skip_gap(next + (*next == ','));
    }
    next = skip_dots(next);
    p->at = next + strspn(next, ")]");
    return p->at > next
               ? check_end(p)
               : sbp_parser_fail(
                     p, next,
                     "end the weights here; the right end is the mirror image of the left one");
}

/* In a sentence, a formula about no entry may be anything. */
static bool try_equation(sbp_parser *p, const sbp_symbol *name, sbp_statement statement)
{
    if (find_weights(name) != NULL) {
        return parse_weights(p, name, statement);
    }
    sbp_statements *s = p->s;
    const sbp_statements before = *s;
    const bool ok = parse_equation(p, name, statement);
    if (ok || name->is_entry || !statement.in_sentence) {
        return ok;
    }
    sbp_drop_steps(s, before.step_count);
    s->count = before.count;
    s->symbol_count = before.symbol_count;
    p->at = name->end;
    p->depth = 0;
    return true;
}

/* Whether the rest of the line has a word: two letters or more, with no index and no value. A macro
 * such as \section will do, but not the \hat of an equation. */
static bool has_word(const char *at)
{
    static const char *const headings[] = {"\\section", "\\subsection", "\\subsubsection",
                                           "\\paragraph", "\\caption"};
    for (slong k = 0; k < SBP_COUNT(headings); k++) {
        if (sbp_starts_word(at, headings[k])) {
            return true;
        }
    }
    if (*at == '\\' && at[strcspn(at, "=\n")] != '=' && !sbp_starts_word(at, "\\pm")) {
        return true;
    }
    for (const char *c = at; *c != '\n'; c++) {
        const char *end = c;
        while (sbp_is_letter(*end)) {
            end++;
        }
        const bool apart = c == at || (c[-1] != '\\' && !sbp_is_digit(c[-1]));
        if (end - c > 1 && apart && strchr("([0123456789", *end) == NULL &&
            strchr("_^=", end[strspn(end, " &")]) == NULL) {
            return true;
        }
        c = FLINT_MAX(c, end - 1);
    }
    return false;
}

/* A count, a year or "Table 2.1" may be text. A fraction or a long decimal is a coefficient. */
static bool starts_coefficient(const char *at)
{
    const char *end = at + strspn(at, "0123456789");
    return sbp_starts_fraction(at) ||
           (end > at && *end == SBP_DIVIDED_BY && sbp_is_digit(end[1])) ||
           (*end == '.' && strspn(end + 1, "0123456789") > 2);
}

/* As D_1 is. */
static bool is_whole_matrix(const sbp_symbol *name)
{
    return sbp_parts[name->part].shape == SBP_SHAPE_STENCIL && name->index_count == 1 &&
           name->indices->digits == 1;
}

static bool starts_equation(const sbp_symbol *name, bool in_sentence)
{
    const char *value = name->end + strspn(name->end, in_sentence ? " &" : " &,;");
    value += sbp_sign_length(value);
    value += strspn(value, " &");
    return (*sbp_skip_gap(name->end) == '=' && !(in_sentence && name->fault != NULL)) ||
           (name->is_entry && !in_sentence &&
            (sbp_starts_number(value) || sbp_starts_fraction(value)));
}

static bool pass_over_text(sbp_parser *p, const sbp_symbol *name, sbp_statement *context)
{
    sbp_statements *s = p->s;
    if (!context->in_sentence && name != NULL && (name->is_entry || name->index_count > 0)) {
        return sbp_parser_fail(
            p, p->at, name->fault != NULL ? name->fault : "expected = and a value after this name");
    }
    if (starts_coefficient(p->at) || (!context->in_sentence && !has_word(p->at))) {
        return sbp_parser_fail(p, p->at,
                               "this belongs to no name; expected an equation such as q_{1,2} = "
                               "59/96, or % before a comment");
    }
    if (!context->in_sentence) {
        s->text_lines = sbp_grow(s->text_lines, s->text_line_count, sizeof *s->text_lines);
        s->text_lines[s->text_line_count++] = context->line;
    }
    context->in_sentence = true;
    /* A word ends before a bracket, which may hold an equation. */
    const char *end = p->at + 1;
    while (name != NULL && end < name->end && strchr("([", *end) == NULL) {
        end++;
    }
    while (name == NULL &&
           (*p->at == '\\' ? sbp_is_letter(*end) : sbp_is_digit(*p->at) && sbp_is_digit(*end))) {
        end++;
    }
    p->at = end;
    return true;
}

/* Whether this text, unlike a word, would change the meaning of a name that follows it. */
static bool is_mathematics(const char *at, const sbp_symbol *name)
{
    return name != NULL
               ? name->is_entry || name->index_count > 0 || name->end == at + 1 || *at == '\\'
               : sbp_sign_length(at) > 0 || sbp_is_digit(*at) || strchr("*\\", *at) != NULL ||
                     *at == SBP_DIVIDED_BY;
}

bool sbp_parse_statements(sbp_statements *s, const sbp_parameters *declared, sbp_error **error)
{
    sbp_parser p = {.s = s, .declared = declared, .at = s->source.plain};
    s->symbols = sbp_allocate(1, sizeof *s->symbols);
    s->list = sbp_allocate(1, sizeof *s->list);
    sbp_statement context = {.line = 1};
    bool in_formula = false;
    bool ok = true;
    while (ok && *p.at != '\0') {
        const char *at = p.at;
        sbp_symbol name;
        if (strchr(" &,;\n{})", *at) != NULL || (*at == '.' && !sbp_starts_number(at))) {
            in_formula = in_formula && (*at == ' ' || *at == '}');
            p.at++;
        } else if (!sbp_scan_symbol(&name, at, declared)) {
            /* The later bytes of a Unicode minus say nothing new. */
            in_formula = (*at & 0xC0) == 0x80 ? in_formula : is_mathematics(at, NULL);
            ok = pass_over_text(&p, NULL, &context);
        } else {
            name.is_entry = name.is_entry && !(context.in_sentence && is_whole_matrix(&name));
            if (!starts_equation(&name, context.in_sentence)) {
                in_formula = is_mathematics(at, &name);
                ok = pass_over_text(&p, &name, &context);
            } else if (in_formula && name.is_entry) {
                ok = sbp_parser_fail(&p, at,
                                     "this is only a part of the left side; give the entry alone, "
                                     "or put % before the sentence");
            } else {
                in_formula = false;
                ok = try_equation(&p, &name, context);
            }
        }
        for (; at < p.at; at++) {
            context = *at == '\n' ? (sbp_statement){.line = context.line + 1} : context;
        }
    }
    return ok || SBP_FAIL_AT_PLAIN(error, s, p.fault_at, p.fault_at, "%s", p.fault);
}

void sbp_statements_clear(sbp_statements *s)
{
    sbp_drop_steps(s, 0);
    flint_free(s->steps);
    flint_free(s->symbols);
    flint_free(s->list);
    flint_free(s->text_lines);
    sbp_plain_text_clear(&s->source);
}
