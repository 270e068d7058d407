#include "render/statements.h"

#include "exact/real.h"
#include "render/template.h"
#include "render/text.h"

#include <float.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

/* `lambda` and the loops are templates. */
typedef struct sbp_syntax {
    const char *name;
    slong base;               /* the first index */
    const char *open, *close; /* around an index */
    const char *suffix;       /* of a real number */
    const char *times;        /* between λ and a sum */
    const char *wrap, *stop;  /* end a line within a statement, and the statement */
    bool adds_in_place;       /* it has += */
    const char *lambda;
    const char *loop, *indent, *loop_end;
    const char *array_loop; /* for a loop on lists and slices on arrays, in place of `loop` */
} syntax;

static const syntax syntaxes[] = {
    {"c", 0, "[", "]", "", "*", "", ";", true, "${module}_at(lam, lam_count, ${node})",
     "for (int i = ${first}; i < ${last}; i++) {\n", "    ", "}\n", NULL},
    {"fortran", 1, "(", ")", "_dp", "*", " &", "", false, "at(lam, ${node})",
     "do i = ${first}, ${last}\n", "  ", "end do\n", NULL},
    {"python", 0, "[", "]", "", "*", "", "", true, "lam[${node}]",
     "for i in range(${first}, ${last}):\n", "    ", "",
     "a, b = ${first}, ${last}\nif isinstance(out, list):\n    for i in range(a, b):\n"},
    {"julia", 1, "[", "]", "", "*", "", "", true, "at(lam, ${node})", "for i in ${first}:${last}\n",
     "    ", "end\n", NULL},
    {"matlab", 1, "(", ", :)", "", ".*", " ...", ";", false, "lam(${node}, :)",
     "i = ${first}:${last};\n", "", "", NULL}};

/* A statement has few enough terms for Fortran's continuation lines, and for Python's parser. */
enum { WIDTH = 92, MOST_TERMS = 24 };

/* Where the statements of one step go. */
typedef struct {
    sbp_buffer *out;
    sbp_statement_writer *writer;
    const sbp_formulas *all;
    const sbp_formula *formula;
    const sbp_formula_step *step;
    const char *indent;
    bool slices; /* a loop is written as slices from a to b */
} place;

const char *sbp_statement_writer_init(sbp_statement_writer *writer, const char *language,
                                      const char *module)
{
    *writer = (sbp_statement_writer){syntaxes, module, true};
    while (strcasecmp(writer->syntax->name, language) != 0) {
        writer->syntax++;
    }
    return writer->syntax->name;
}

/* The double nearest to |value|, with the fewest digits that read back as it. */
static void put_magnitude(sbp_buffer *out, sbp_statement_writer *writer, const fmpq_t value)
{
    const sbp_real point = {.lower = {*value}, .upper = {*value}};
    const double nearest = fabs(sbp_real_get_double(&point, SBP_ROUND_NEAREST));
    writer->fits = writer->fits && (isnormal(nearest) || fmpq_is_zero(value));
    char text[2 * DBL_DECIMAL_DIG];
    for (int digits = DBL_DIG; digits <= DBL_DECIMAL_DIG; digits++) {
        snprintf(text, sizeof text, "%.*g", digits, nearest);
        if (strtod(text, NULL) == nearest) {
            break;
        }
    }
    sbp_buffer_printf(out, "%s%s%s", text, strpbrk(text, ".e") == NULL ? ".0" : "",
                      writer->syntax->suffix);
}

void sbp_put_offset(sbp_buffer *out, sbp_statement_writer *writer, const char *variable,
                    const fmpq_t value)
{
    const bool negative = fmpq_sgn(value) < 0;
    if (variable == NULL) {
        sbp_buffer_puts(out, negative ? "-" : "");
    } else if (fmpq_is_zero(value)) {
        sbp_buffer_puts(out, variable);
        return;
    } else {
        sbp_buffer_printf(out, "%s %c ", variable, negative ? '-' : '+');
    }
    put_magnitude(out, writer, value);
}

void sbp_put_index(sbp_buffer *out, sbp_formula_index index, const char *variable)
{
    if (index.anchor == SBP_FROM_START) {
        sbp_buffer_printf(out, "%ld", index.offset);
        return;
    }
    if (index.factor != 1) {
        sbp_buffer_printf(out, "%ld * ", index.factor);
    }
    sbp_buffer_puts(out, variable);
    if (index.offset != 0) {
        sbp_buffer_printf(out, " %c %ld", index.offset < 0 ? '-' : '+', FLINT_ABS(index.offset));
    }
}

/* In the language's own counting, which is also that of i. */
static void put_subscript(sbp_buffer *out, const place *p, sbp_grid grid, slong at)
{
    sbp_formula_index index = sbp_general_index(p->all, p->step, grid, at);
    const bool in_loop = index.anchor == SBP_FROM_I;
    index.offset += p->writer->syntax->base * (in_loop ? 1 - index.factor : 1);
    sbp_put_index(out, index, p->slices ? "a" : in_loop ? "i" : "n");
    if (p->slices) {
        sbp_buffer_puts(out, ":");
        sbp_put_index(out, index, "b");
    }
    if (p->slices && index.factor != 1) {
        sbp_buffer_printf(out, ":%ld", index.factor);
    }
}

static void put_element(sbp_buffer *out, const place *p, const char *array, sbp_grid grid, slong at)
{
    sbp_buffer_printf(out, "%s%s", array, p->writer->syntax->open);
    put_subscript(out, p, grid, at);
    sbp_buffer_puts(out, p->writer->syntax->close);
}

/* Up to the right-hand side: "out[i] = " or "out[i] += ". */
static void put_target(const place *p, slong row, bool adds)
{
    const bool in_place = p->writer->syntax->adds_in_place;
    sbp_buffer target = {0};
    put_element(&target, p, "out", sbp_parts[p->formula->part].to, row);
    sbp_buffer_printf(p->out, "%s%s %s ", p->indent, target.data, adds && in_place ? "+=" : "=");
    if (adds && !in_place) {
        sbp_buffer_printf(p->out, "%s + ", target.data);
    }
    sbp_buffer_clear(&target);
}

/* A node past the left closure is i or n, and an offset. */
static void put_value(const place *p, const sbp_sum *sum)
{
    const sbp_grid grid = sbp_parts[p->formula->part].to;
    const sbp_anchor anchor = p->formula->kind == SBP_GIVES_NODES
                                  ? sbp_general_index(p->all, p->step, grid, sum->row).anchor
                                  : SBP_FROM_START;
    const char *const variables[] = {NULL, "i", "n"};
    const slong read_at[] = {0, p->all->size / 2 + p->writer->syntax->base, p->all->size};
    fmpq_t offset;
    fmpq_init(offset);
    fmpq_sub_si(offset, sbp_row_get(&sum->terms, 0), read_at[anchor]);
    const bool bare = fmpq_is_zero(offset) || (anchor == SBP_FROM_START && fmpq_sgn(offset) > 0);
    put_target(p, sum->row, false);
    sbp_buffer_printf(p->out, "s * %s", bare ? "" : "(");
    sbp_put_offset(p->out, p->writer, variables[anchor], offset);
    sbp_buffer_printf(p->out, "%s%s\n", bare ? "" : ")", p->writer->syntax->stop);
    fmpq_clear(offset);
}

static void put_term(sbp_buffer *out, const place *p, const fmpq_t value, slong column, bool first)
{
    const bool negative = fmpq_sgn(value) < 0;
    sbp_buffer_puts(out, first ? (negative ? "-" : "") : (negative ? " - " : " + "));
    if (!fmpq_is_pm1(value)) {
        put_magnitude(out, p->writer, value);
        sbp_buffer_puts(out, " * ");
    }
    put_element(out, p, "u", sbp_parts[p->formula->part].from, column);
}

/* One statement, with the terms from `column` on. Returns the column of the first that is left. */
static slong put_terms(const place *p, const sbp_sum *sum, slong column)
{
    const syntax *x = p->writer->syntax;
    const sbp_row *terms = &sum->terms;
    const bool by_node = p->formula->lambda == SBP_SUM_OVER_LAMBDA;
    const bool bare = terms->length == 0 || (terms->length == 1 && fmpq_sgn(terms->entries) > 0);
    size_t line = p->out->length;
    put_target(p, sum->row, by_node || column > terms->start);
    const bool with_lambda = p->formula->lambda != SBP_WITHOUT_LAMBDA;
    sbp_buffer_printf(p->out, "%s %s %s", with_lambda ? "c" : "s", with_lambda ? x->times : "*",
                      bare ? "" : "(");
    if (terms->length == 0) {
        put_magnitude(p->out, p->writer, sbp_zero);
    }
    for (slong count = 0; column < sbp_row_end(terms) && count < MOST_TERMS; column++) {
        if (fmpq_is_zero(sbp_row_get(terms, column))) {
            continue;
        }
        sbp_buffer term = {0};
        put_term(&term, p, sbp_row_get(terms, column), column, count == 0);
        if (count++ > 0 && p->out->length - line + term.length > WIDTH) {
            sbp_buffer_printf(p->out, "%s\n", x->wrap);
            line = p->out->length;
            sbp_buffer_printf(p->out, "%s       ", p->indent);
        }
        sbp_buffer_puts(p->out, term.data);
        sbp_buffer_clear(&term);
    }
    sbp_buffer_printf(p->out, "%s%s\n", bare ? "" : ")", x->stop);
    return column;
}

static void put_lambda(const place *p, slong node)
{
    sbp_buffer subscript = {0};
    put_subscript(&subscript, p, SBP_GRID_FIRST, node);
    json_t *values =
        json_pack("{s:s, s:o}", "module", p->writer->module, "node", sbp_json_take(&subscript));
    sbp_buffer_printf(p->out, "%sc = s * ", p->indent);
    sbp_fill_template(p->out, p->writer->syntax->lambda, values);
    sbp_buffer_printf(p->out, "%s\n", p->writer->syntax->stop);
    json_decref(values);
}

static void put_step(const place *p)
{
    if (p->formula->lambda == SBP_SUM_OVER_LAMBDA) {
        put_lambda(p, p->step - p->formula->steps);
    }
    for (const sbp_sum *sum = p->step->sums; sum < p->step->sums + p->step->count; sum++) {
        if (p->formula->kind <= SBP_GIVES_WEIGHTS) {
            put_value(p, sum);
            continue;
        }
        slong column = sum->terms.start;
        do {
            column = put_terms(p, sum, column);
        } while (column < sbp_row_end(&sum->terms));
    }
}

static void put_loop(place p)
{
    const syntax *x = p.writer->syntax;
    const bool twice = x->array_loop != NULL && p.formula->kind > SBP_GIVES_WEIGHTS;
    sbp_buffer last = {0};
    sbp_put_index(&last, (sbp_formula_index){SBP_FROM_N, 1, -p.step->margin}, "n");
    json_t *bounds = json_pack("{s:I, s:o}", "first", (json_int_t)p.step->first + x->base, "last",
                               sbp_json_take(&last));
    sbp_fill_template(p.out, twice ? x->array_loop : x->loop, bounds);
    json_decref(bounds);
    p.indent = twice ? "        " : x->indent;
    put_step(&p);
    sbp_buffer_puts(p.out, x->loop_end);
    if (twice) {
        sbp_buffer_puts(p.out, "else:\n");
        p.indent = x->indent;
        p.slices = true;
        put_step(&p);
    }
}

void sbp_put_statements(sbp_buffer *out, sbp_statement_writer *writer, const sbp_formulas *all,
                        const sbp_formula *formula)
{
    place p = {out, writer, all, formula, formula->steps, "", false};
    if (formula->lambda == SBP_TIMES_LAMBDA) {
        put_lambda(&p, 0);
    }
    for (; p.step < formula->steps + formula->step_count; p.step++) {
        if (p.step->is_in_loop || p.step->count == 0) {
            continue;
        }
        if (p.step->is_loop) {
            put_loop(p);
        } else {
            put_step(&p);
        }
    }
}
