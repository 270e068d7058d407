#include "render/module.h"

#include "render/code.h"
#include "render/export.h"
#include "render/template.h"
#include "render/text.h"

#include <string.h>

#define SMALL "abcdefghijklmnopqrstuvwxyz"
#define CAPITAL "ABCDEFGHIJKLMNOPQRSTUVWXYZ"
#define DIGITS "0123456789"

/* With a function's name after it, a name stays within the 63 characters of C and Fortran. */
enum { LONGEST_NAME = 40, COMMENT_WIDTH = 92 };

static const char *const meanings[SBP_PART_COUNT] = {
    [SBP_PART_H] = "H u, for the norm H",
    [SBP_PART_R] = "R u, the value of u",
    [SBP_PART_D1] = "D1 u, the first derivative",
    [SBP_PART_D_PLUS] = "D+ u, a first derivative of the upwind pair",
    [SBP_PART_D_MINUS] = "D- u, a first derivative of the upwind pair",
    [SBP_PART_DB] = "The flux lam du/dx, towards larger x",
    [SBP_PART_D2] = "D2 u, the second derivative d/dx (lam du/dx)",
    [SBP_PART_A] = "A u, the artificial dissipation, to be added to du/dt",
    [SBP_PART_D3] = "D3 u, the third derivative",
    [SBP_PART_D4] = "D4 u, the fourth derivative",
    [SBP_PART_DB2] = "Db2 u, the second derivative",
    [SBP_PART_DB3] = "Db3 u, the third derivative",
    [SBP_PART_HS] = "Hs u, for the norm Hs of the second grid",
    [SBP_PART_RS] = "Rs u, the value of a u on the second grid",
    [SBP_PART_GRAD] = "The derivative on the second grid of a u on the first",
    [SBP_PART_DIV] = "The derivative on the first grid of a u on the second",
    [SBP_PART_PROLONG] = "The interpolation of u from the first grid to the second",
    [SBP_PART_RESTRICT] = "The interpolation of u from the second grid to the first"};

/* The keywords of Julia and MATLAB, and the names that the templates define or call. Fortran
 * ignores case. */
static const char reserved[] =
    " all any arrayfun as_columns at baremodule base begin break case catch check check_arrays "
    "check_lambda check_size checked classdef const continue core diff do double dp else elseif "
    "end error export false finally first_size fix floor for function global grid_spacing if "
    "import ismatrix iso_fortran_env isscalar let local lower macro matrix max maxval min minval "
    "mod module nargin nargout ndgrid nodal nodes otherwise parfor persistent present probe quote "
    "repmat require result return second_nodes second_size second_weights size smallest_size "
    "spacing sparse sparse_matrix sparsearrays spmd struct switch true try until using weights "
    "while zeros ";

/* Whatever the locale. `from` and `to` are the two alphabets. */
static char change_case(char c, const char *from, const char *to)
{
    const char *letter = strchr(from, c);
    if (letter != NULL) {
        return to[letter - from];
    }
    return c;
}

static bool is_reserved(const char *name)
{
    sbp_buffer word = {0};
    sbp_buffer_puts(&word, " ");
    for (const char *c = name; *c != '\0'; c++) {
        sbp_buffer_printf(&word, "%c", change_case(*c, CAPITAL, SMALL));
    }
    sbp_buffer_puts(&word, " ");
    const bool found = strstr(reserved, word.data) != NULL ||
                       strstr(word.data, " apply_") != NULL ||
                       strstr(word.data, " h_times_") != NULL;
    sbp_buffer_clear(&word);
    return found;
}

bool sbp_has_module_name(const sbp_setup *setup, sbp_error **error)
{
    const char *name = setup->name;
    if (name != NULL && is_reserved(name)) {
        return SBP_BAD_OPTION(error,
                              "`name`: %s has a meaning in the exported code of some language; "
                              "take another, such as sbp4",
                              name);
    }
    return name == NULL ||
           (strspn(name, SMALL CAPITAL) > 0 && strlen(name) <= LONGEST_NAME &&
            name[strspn(name, SMALL CAPITAL DIGITS "_")] == '\0') ||
           SBP_BAD_OPTION(error,
                          "`name`: that of a module starts with a letter, and has at most %d "
                          "letters, digits and underscores",
                          LONGEST_NAME);
}

static void put_module_name(sbp_buffer *out, const sbp_result *result)
{
    if (result->setup->name != NULL) {
        sbp_buffer_puts(out, result->setup->name);
        return;
    }
    const char *ending = result->setup->wide ? "_wide" : "";
    bool apart = true;
    sbp_buffer_puts(out, "sbp");
    for (const char *c = result->subject->name;
         *c != '\0' && out->length + 1 + strlen(ending) < LONGEST_NAME; c++) {
        const bool kept = strchr(SMALL CAPITAL DIGITS, *c) != NULL;
        if (kept) {
            sbp_buffer_printf(out, "%s%c", apart ? "_" : "", change_case(*c, CAPITAL, SMALL));
        }
        apart = !kept;
    }
    sbp_buffer_puts(out, ending);
}

/* Breaks lines at spaces, or else between two characters. */
static void put_wrapped(sbp_buffer *out, const char *text)
{
    while (*text != '\0') {
        size_t length = strcspn(text, "\n");
        if (length > COMMENT_WIDTH) {
            for (length = COMMENT_WIDTH; length > 0 && text[length] != ' '; length--) {
            }
            for (length = length > 0 ? length : COMMENT_WIDTH; (text[length] & 0xC0) == 0x80;) {
                length--;
            }
        }
        sbp_buffer_printf(out, "%.*s\n", (int)length, text);
        text += length + (text[length] == ' ' || text[length] == '\n');
    }
}

static json_t *json_notes(const sbp_check_result *result, const sbp_formulas *all)
{
    sbp_buffer notes = {0};
    sbp_buffer harmless = {0};
    sbp_put_export_notes(&notes, result);
    if (all->least > result->base.problem.nodes) {
        sbp_buffer_printf(&notes,
                          "On fewer than %ld nodes the boundary terms overlap, and each size needs "
                          "an export of its own.\n",
                          all->least);
    }
    sbp_buffer_puts(&notes, "The numbers below are the doubles nearest to the exact ones.\n");
    sbp_put_comment_text(&harmless, notes.data);
    sbp_buffer_clear(&notes);
    put_wrapped(&notes, harmless.data);
    sbp_buffer_clear(&harmless);
    return sbp_json_take(&notes);
}

/* As "d1", "dp" and "h_inverse". */
static void put_matrix_name(sbp_buffer *out, const sbp_formula *f)
{
    for (const char *c = sbp_parts[f->part].name; *c != '\0'; c++) {
        sbp_buffer_printf(out, "%c", change_case(*c, CAPITAL "+-", SMALL "pm"));
    }
    sbp_buffer_puts(out, f->kind == SBP_GIVES_INVERSE_PRODUCT ? "_inverse" : "");
}

static json_t *json_function_name(const sbp_formula *f)
{
    sbp_buffer name = {0};
    if (f != NULL && f->kind <= SBP_GIVES_WEIGHTS) {
        sbp_buffer_printf(&name, "%s%s", sbp_part_uses_second_grid(f->part) ? "second_" : "",
                          f->kind == SBP_GIVES_NODES ? "nodes" : "weights");
    } else if (f != NULL) {
        sbp_buffer_puts(&name, f->kind == SBP_GIVES_WEIGHTED_PRODUCT ? "h_times_" : "apply_");
        put_matrix_name(&name, f);
    }
    return sbp_json_take(&name);
}

static json_t *json_meaning(const sbp_formula *f, const sbp_operator *op)
{
    const char *name = sbp_parts[f->part].name;
    const char *which = sbp_part_uses_second_grid(f->part) ? " of the second grid" : "";
    switch (f->kind) {
    case SBP_GIVES_NODES:
        return json_sprintf("The nodes%s.", which);
    case SBP_GIVES_WEIGHTS:
        return json_sprintf(sbp_operator_has_diagonal_norm(op) && *which == '\0'
                                ? "The quadrature weights%s: the diagonal of %s."
                                : "The quadrature weights%s: the row sums of %s.",
                            which, name);
    case SBP_GIVES_WEIGHTED_PRODUCT:
        return json_sprintf("H %s u, as a sum over the nodes of lam times a block.", name);
    case SBP_GIVES_INVERSE_PRODUCT:
        return json_sprintf("The inverse of %s times u.", name);
    case SBP_GIVES_ENDS:
        return json_sprintf("%s, at the left and the right end.", meanings[f->part]);
    case SBP_GIVES_PRODUCT:
        break;
    }
    return json_sprintf("%s.", meanings[f->part]);
}

/* The power of h by which a formula scales. */
static json_t *json_scale(const sbp_formula *f)
{
    static const char *const powers[] = {
        "h", "1", "1 / h", "1 / (h * h)", "1 / (h * h * h)", "1 / (h * h * h * h)"};
    const int derivative = sbp_parts[f->part].derivative;
    const int power = f->kind == SBP_GIVES_INVERSE_PRODUCT    ? -derivative
                      : f->kind == SBP_GIVES_WEIGHTED_PRODUCT ? derivative - 1
                                                              : derivative;
    return json_string(powers[power + 1]);
}

static json_t *json_index(sbp_formula_index index, const char *variable)
{
    sbp_buffer text = {0};
    sbp_put_index(&text, index, variable);
    return sbp_json_take(&text);
}

static void set(json_t *values, const char *name, json_t *value)
{
    json_object_set_new(values, name, value);
}

static json_t *json_function(sbp_statement_writer *writer, const sbp_formulas *all,
                             const sbp_formula *f, const sbp_operator *op)
{
    const sbp_part_info *info = sbp_parts + f->part;
    const bool of_grid = f->kind <= SBP_GIVES_WEIGHTS;
    const bool ends = f->kind == SBP_GIVES_ENDS;
    const bool is_public = f->kind != SBP_GIVES_WEIGHTED_PRODUCT;
    bool loops = false;
    for (slong k = 0; k < f->step_count; k++) {
        loops = loops || (f->steps[k].is_loop && f->steps[k].count > 0);
    }
    sbp_buffer text = {0};
    json_t *values = json_object();
    set(values, "name", json_function_name(f));
    set(values, "meaning", json_meaning(f, op));
    set(values, "public", json_boolean(is_public));
    set(values, "overloaded", json_boolean(is_public && f->lambda != SBP_WITHOUT_LAMBDA));
    set(values, "of_grid", json_boolean(of_grid));
    set(values, "ends", json_boolean(ends));
    set(values, "from_second", json_boolean(info->from == SBP_GRID_SECOND));
    set(values, "rows", ends ? json_string("2") : json_index(sbp_general_size(all, info->to), "n"));
    set(values, "columns", json_index(sbp_general_size(all, info->from), "n"));
    set(values, "reach", json_integer(f->reach));
    set(values, "scale", json_scale(f));
    set(values, "scales", json_boolean(info->derivative != 0));
    set(values, "lam", json_boolean(f->lambda != SBP_WITHOUT_LAMBDA));
    set(values, "adds", json_boolean(f->lambda == SBP_SUM_OVER_LAMBDA));
    set(values, "loops", json_boolean(loops));
    set(values, "inner", json_function_name(f->inner));
    set(values, "outer", json_function_name(f->outer));
    set(values, "inner_lam",
        json_boolean(f->inner != NULL && f->inner->lambda != SBP_WITHOUT_LAMBDA));
    if (!of_grid && is_public) {
        put_matrix_name(&text, f);
    }
    set(values, "matrix", sbp_json_take(&text));
    if (f->inner == NULL) {
        sbp_put_statements(&text, writer, all, f);
    }
    set(values, "statements", sbp_json_take(&text));
    return values;
}

/* The sizes that are allowed, and the length of the interval. */
static void set_grid(json_t *values, sbp_statement_writer *writer, const sbp_formulas *all,
                     const sbp_problem *problem)
{
    const sbp_formula_index second = sbp_general_size(all, SBP_GRID_SECOND);
    sbp_buffer length = {0};
    fmpq_t offset;
    fmpq_init(offset);
    fmpq_sub_si(offset, &all->length, all->whole ? 0 : all->size);
    sbp_put_offset(&length, writer, all->whole ? NULL : "n", offset);
    fmpq_clear(offset);
    set(values, "length", sbp_json_take(&length));
    set(values, "least", json_integer(all->least));
    set(values, "one_size", json_boolean(!problem->and_larger));
    set(values, "second", all->second != SBP_SECOND_NONE ? json_index(second, "n") : json_null());
    set(values, "halves", json_boolean(second.factor == 2));
    set(values, "first", json_index((sbp_formula_index){SBP_FROM_N, 1, -second.offset}, "m"));
}

bool sbp_render_module(const sbp_page *page)
{
    const sbp_check_result *result = sbp_result_to_export(page);
    if (result == NULL) {
        return false;
    }
    const sbp_problem *problem = &result->base.problem;
    const sbp_operator *op = problem->op;
    sbp_buffer name = {0};
    sbp_buffer capitals = {0};
    put_module_name(&name, &result->base);
    for (const char *c = name.data; *c != '\0'; c++) {
        sbp_buffer_printf(&capitals, "%c", change_case(*c, SMALL, CAPITAL));
    }
    sbp_statement_writer writer;
    const char *language = sbp_statement_writer_init(&writer, page->format, name.data);
    sbp_formulas all;
    sbp_formulas_init(&all, problem);
    json_t *functions = json_array();
    json_t *values =
        json_pack("{s:s, s:o, s:o, s:o}", "module", name.data, "MODULE", sbp_json_take(&capitals),
                  "notes", json_notes(result, &all), "functions", functions);
    bool takes_lambda = false;
    for (const sbp_formula *f = all.list; f < all.list + all.count; f++) {
        json_array_append_new(functions, json_function(&writer, &all, f, op));
        takes_lambda = takes_lambda || f->lambda != SBP_WITHOUT_LAMBDA;
    }
    set(values, "takes_lam", json_boolean(takes_lambda));
    set(values, "varies", json_boolean(sbp_problem_leaves_lambda_open(problem)));
    set(values, "own_interval", json_boolean(sbp_operator_is_whole(op)));
    set_grid(values, &writer, &all, problem);
    sbp_fill_template_file(page->out, language, values);
    json_decref(values);
    sbp_formulas_clear(&all);
    sbp_buffer_clear(&name);
    return writer.fits ||
           SBP_FAIL(page->error, "an entry of %s is outside the range of double precision",
                    op->name);
}
