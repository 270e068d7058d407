#include "render/appendix.h"

#include "exact/decimal.h"
#include "listing/layout.h"
#include "listing/listing.h"
#include "listing/symbol.h"
#include "render/appendix_names.h"
#include "render/export.h"
#include "render/latex.h"

#include <string.h>

/* Widths are counted in digits. */
enum { PAGE_WIDTH = 84, MOST_COLUMNS = 4, MOST_ROWS = 40 };

/* Each line is marked, so that no word of it can be read back as a coefficient. */
static void put_prose(sbp_buffer *out, const char *latex)
{
    for (size_t length = 0; *latex != '\0'; latex += length + (latex[length] == '\n')) {
        length = strcspn(latex, "\n");
        sbp_buffer_append(out, latex, length);
        sbp_buffer_puts(out, length > 0 ? " " SBP_LISTING_PROSE "\n" : "\n");
    }
}

static void put_notes(sbp_buffer *out, const char *notes)
{
    for (size_t length = 0; *notes != '\0'; notes += length + (notes[length] == '\n')) {
        sbp_buffer line = {0};
        sbp_buffer latex = {0};
        length = strcspn(notes, "\n");
        sbp_buffer_append(&line, notes, length);
        sbp_put_latex(&latex, sbp_buffer_text(&line));
        put_prose(out, sbp_buffer_text(&latex));
        sbp_buffer_puts(out, length > 0 ? "\n" : "");
        sbp_buffer_clear(&latex);
        sbp_buffer_clear(&line);
    }
}

/* The keys of the operator's file, which end at its first empty line. */
static void put_keys(sbp_buffer *out, const sbp_operator *op)
{
    char *file = sbp_operator_write(op);
    for (const char *key = file; *key != '\0' && *key != '\n'; key += strcspn(key, "\n") + 1) {
        sbp_buffer_printf(out, "%s%.*s\n", SBP_LISTING_KEY, (int)strcspn(key, "\n"), key);
    }
    sbp_buffer_puts(out, SBP_LISTING_KEY SBP_LISTING_COMPLETE "\n");
    sbp_string_free(file);
}

static void put_conventions(sbp_buffer *out, const sbp_operator *op)
{
    if (!sbp_operator_has_tables(op)) {
        put_prose(out, "The nodes are irrational. The family and the degree define the operator, "
                       "so it has no table.\n");
        return;
    }
    if (op->size > 0) {
        sbp_buffer_printf(out, "The operator has %ld nodes", op->size);
        sbp_buffer_puts(out, op->periodic ? "" : ", on the interval from $");
        for (int side = 0; !op->periodic && side < 2; side++) {
            sbp_put_fraction(out, side == 0 ? op->left : op->right);
            sbp_buffer_puts(out, side == 0 ? "$ to $" : "$");
        }
        put_prose(out, ".\n");
    }
    put_prose(out, "Rows and columns count from 1, and an entry that is not listed is 0.\n");
    put_prose(out,
              op->periodic ? "The grid is periodic with unit spacing, and $H$ is the identity.\n"
              : op->size > 0
                  ? "Of a matrix with two rows, the first is for the left end and the second for "
                    "the right.\n"
                  : "The tables are for unit spacing, with the left boundary at 0.\n"
                    "For the spacing $\\Delta x$, multiply a norm by $\\Delta x$, and divide a "
                    "derivative of order $k$ by $\\Delta x^k$.\n"
                    "Past its closure, a norm is diagonal, and its weights are the spacing of its "
                    "grid.\n"
                    "A right closure that is not listed is the mirror image of the left one, with "
                    "the sign changed for an odd derivative.\n");
    if (sbp_operator_states(op, SBP_PART_D_PLUS)) {
        put_prose(out, "$D_-$ is the mirror image of $D_+$, with the sign changed.\n");
    }
    if (op->stated_as[SBP_PART_D2] == SBP_VIEW_FORM) {
        put_prose(out, "$\\Lambda$ has the coefficient $\\lambda$ on its diagonal, and $E$ is "
                       "$H D_1$ plus its transpose.\n");
    }
    if (sbp_operator_is_rounded(op)) {
        put_prose(out, "The decimals are rounded; \\texttt{sbpcert repair} prints the exact "
                       "operator that was proved.\n");
    }
}

typedef struct {
    sbp_buffer name, value;
} equation;

/* The equations of one heading. */
typedef struct {
    equation *list;
    slong count, widest;
    slong width; /* of the last */
} display;

static equation *add_equation(display *d)
{
    enum { NAME_WIDTH = 12 };
    d->list = sbp_grow(d->list, d->count, sizeof *d->list);
    d->list[d->count] = (equation){0};
    d->width = NAME_WIDTH;
    return d->list + d->count++;
}

static void put_display(sbp_buffer *out, display *d)
{
    const slong columns =
        FLINT_MAX(1, FLINT_MIN(MOST_COLUMNS, PAGE_WIDTH / FLINT_MAX(d->widest, 1)));
    for (slong k = 0; k < d->count; k++) {
        const bool ends_page = k + 1 == d->count || (k + 1) % (columns * MOST_ROWS) == 0;
        sbp_buffer_printf(out, "%s%s &= %s%s",
                          k % (columns * MOST_ROWS) == 0 ? "\\begin{align*}\n" : "",
                          d->list[k].name.data, d->list[k].value.data,
                          ends_page                ? "\n\\end{align*}\n"
                          : (k + 1) % columns == 0 ? " \\\\\n"
                                                   : " & ");
        sbp_buffer_clear(&d->list[k].name);
        sbp_buffer_clear(&d->list[k].value);
    }
    flint_free(d->list);
}

/* As a decimal only where the table says how it was rounded. */
static void put_number(display *d, const fmpq_t value, bool rounded)
{
    sbp_buffer *out = &d->list[d->count - 1].value;
    sbp_buffer text = {0};
    const slong digits = (slong)fmpq_height_bits(value) + 1;
    fmpq_t decimal;
    fmpq_init(decimal);
    sbp_round_decimal(decimal, value, digits, SBP_ROUND_NEAREST);
    if (rounded && fmpq_equal(decimal, value)) {
        sbp_put_decimal(&text, value, digits, SBP_ROUND_NEAREST);
    } else {
        sbp_put_fraction(&text, value);
    }
    const char *first = text.data + (*text.data == '-');
    const int length = (int)strcspn(first, "/e");
    const char *second = first + length + (first[length] != '\0');
    sbp_buffer_puts(out, first > text.data ? "-" : "");
    if (first[length] == '/') {
        sbp_buffer_printf(out, "\\frac{%.*s}{%s}", length, first, second);
        d->width += 2 + FLINT_MAX(length, (slong)strlen(second));
    } else {
        sbp_buffer_printf(out, "%.*s%s%s%s", length, first, *second != '\0' ? " \\times 10^{" : "",
                          second, *second != '\0' ? "}" : "");
        d->width += 2 + length + (*second != '\0' ? 8 : 0);
    }
    d->widest = FLINT_MAX(d->widest, d->width);
    fmpq_clear(decimal);
    sbp_buffer_clear(&text);
}

static void put_parameter(sbp_buffer *out, const char *name)
{
    sbp_buffer_puts(out, "\\mathit{");
    for (const char *c = name; *c != '\0'; c++) {
        const char *macro = sbp_greek_macro(c);
        if (macro != NULL) {
            sbp_buffer_printf(out, "%s{}", macro);
            c++;
        } else {
            sbp_buffer_printf(out, "%s%c", *c == '_' ? "\\" : "", *c);
        }
    }
    sbp_buffer_puts(out, "}");
}

/* The entry's terms are [first, end). */
static void put_value(display *d, const sbp_operator *op, sbp_position place, slong first,
                      slong end)
{
    const sbp_parameters *p = &op->parameters;
    const fmpq *rounding = sbp_value_at(op->rounding, place);
    const bool rounded = !fmpq_is_zero(op->tolerance) || !fmpq_is_zero(rounding);
    sbp_buffer *out = &d->list[d->count - 1].value;
    fmpq_t number;
    fmpq_init(number);
    fmpq_set(number, sbp_value_at(op->sections, place));
    for (slong k = first; k < end; k++) {
        fmpq_submul(number, &p->terms[k].slope, p->values + p->terms[k].parameter);
    }
    if (first == end || !fmpq_is_zero(number)) {
        put_number(d, number, rounded);
    }
    for (slong k = first; k < end; k++) {
        const sbp_term *term = p->terms + k;
        const char *name = p->names[term->parameter];
        sbp_buffer_puts(out, fmpq_sgn(&term->slope) < 0 ? " - " : out->length > 0 ? " + " : "");
        fmpq_abs(number, &term->slope);
        if (!fmpq_is_one(number)) {
            put_number(d, number, false);
            sbp_buffer_puts(out, " \\cdot ");
        }
        put_parameter(out, name);
        d->widest = FLINT_MAX(d->widest, d->width += 3 + (slong)strlen(name));
    }
    if (!fmpq_is_zero(rounding)) {
        sbp_buffer_puts(out, " \\pm ");
        put_number(d, rounding, true);
    }
    fmpq_clear(number);
}

/* Zeros are left out, but for those that give a row or a table its extent. */
static bool is_listed(const sbp_operator *op, sbp_position p)
{
    const sbp_table *table = op->sections + p.section;
    const bool ends_row = p.column + 1 == sbp_row_end(table->rows + p.row);
    return !fmpq_is_zero(sbp_value_at(op->sections, p)) ||
           !fmpq_is_zero(sbp_value_at(op->rounding, p)) || sbp_section_is_list(op, p.section) ||
           (ends_row && (p.column > 0 || p.row + 1 == table->count));
}

static void put_section(sbp_buffer *out, const sbp_operator *op, slong section)
{
    const sbp_table *table = op->sections + section;
    const sbp_parameters *p = &op->parameters;
    display d = {0};
    slong end = 0;
    while (end < p->term_count && p->terms[end].section < section) {
        end++;
    }
    for (slong i = 0; i < table->count; i++) {
        const slong rounded =
            i < op->rounding[section].count ? sbp_row_end(op->rounding[section].rows + i) : 0;
        for (slong j = 0; j < FLINT_MAX(sbp_row_end(table->rows + i), rounded); j++) {
            const sbp_position place = {section, i, j};
            const slong first = end;
            while (end < p->term_count && p->terms[end].section == section &&
                   p->terms[end].row == i && p->terms[end].column == j) {
                end++;
            }
            if (first < end || is_listed(op, place)) {
                sbp_put_entry_name(&add_equation(&d)->name, op, place);
                put_value(&d, op, place, first, end);
            }
        }
    }
    if (table->count > 0) {
        sbp_buffer_puts(out, "\n\\medskip\\noindent ");
        sbp_put_section_title(out, op, section);
        put_prose(out, ":\n");
    }
    put_display(out, &d);
}

static void put_parameters(sbp_buffer *out, const sbp_parameters *p)
{
    display d = {0};
    put_prose(out,
              p->count > 0
                  ? "\n\\medskip\\noindent The free parameters, at the values that were proved:\n"
                  : "");
    for (slong k = 0; k < p->count; k++) {
        put_parameter(&add_equation(&d)->name, p->names[k]);
        put_number(&d, p->values + k, false);
    }
    put_display(out, &d);
}

void sbp_put_appendix(sbp_buffer *out, const sbp_operator *op, const char *notes)
{
    sbp_buffer title = {0};
    put_keys(out, op);
    sbp_buffer_puts(out, "\\documentclass{article}\n\\usepackage{amsmath}\n\\allowdisplaybreaks\n");
    put_prose(out, "\\setlength{\\textwidth}{17cm}\\setlength{\\oddsidemargin}{-5mm}\\sloppy\n");
    sbp_buffer_puts(out, "\\begin{document}\n");
    sbp_buffer_puts(&title, "\\section*{The operator ");
    sbp_put_latex(&title, op->name);
    sbp_buffer_puts(&title, "}\n");
    put_prose(out, title.data);
    put_notes(out, notes);
    put_conventions(out, op);
    put_parameters(out, &op->parameters);
    for (slong k = 0; k < op->section_count; k++) {
        /* The interior λ block reads best after the numbered ones. */
        const slong section = k < SBP_SECTION_LAMBDA_INTERIOR ? k : k + 1;
        put_section(out, op, section == op->section_count ? SBP_SECTION_LAMBDA_INTERIOR : section);
    }
    sbp_buffer_puts(out, "\\end{document}\n");
    sbp_buffer_clear(&title);
}

/* A paper prints a rounded table, and not the long fractions of the exact operator near it. */
bool sbp_render_appendix(const sbp_page *page)
{
    const sbp_check_result *result = sbp_result_to_export(page);
    if (result == NULL) {
        return false;
    }
    const sbp_operator *written = result->base.problem.written;
    sbp_operator *op = sbp_operator_copy(written);
    sbp_buffer notes = {0};
    sbp_parameters_set(&op->parameters, &result->base.subject->parameters);
    for (slong k = 0; k < op->parameters.count; k++) {
        fmpq_set(op->parameters.values + k, result->box.low + k);
    }
    sbp_name_operator(op, result->base.setup, "%s", written->name);
    sbp_put_export_notes(&notes, result);
    sbp_put_appendix(page->out, op, notes.data);
    sbp_buffer_clear(&notes);
    sbp_operator_free(op);
    return true;
}
