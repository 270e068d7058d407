/* Whether the sections of an operator fit together. */
#include "io/operator_read.h"
#include "support/limits.h"

static bool SBP_PRINTF(5, 6) fault(sbp_error **error, const sbp_operator *op, slong section,
                                   slong row, const char *format, ...)
{
    sbp_buffer message = {0};
    sbp_buffer_puts(&message, "[");
    sbp_put_section_name(&message, op, section);
    sbp_buffer_puts(&message, "] ");
    va_list arguments;
    va_start(arguments, format);
    sbp_buffer_vprintf(&message, format, arguments);
    va_end(arguments);
    const bool present = section < op->section_count && row < op->sections[section].count;
    const slong line = present ? op->sections[section].lines[row] : WORD_MAX;
    if (*op->text == '\0') {
        sbp_error_set(error, "%s", message.data);
    } else if (present) {
        const sbp_text text = {op->origin, op->text};
        sbp_text_error(error, &text, sbp_text_line(op->text, line), "%s", message.data);
    } else {
        sbp_error_set(error, "%s:%ld: %s", op->origin, sbp_text_line(op->text, line).line,
                      message.data);
    }
    sbp_buffer_clear(&message);
    return false;
}

static bool is_needed(const sbp_operator *op, slong section)
{
    const bool blocks =
        sbp_operator_block_count(op) > 0 || op->sections[SBP_SECTION_LAMBDA_INTERIOR].count > 0;
    if (sbp_section_is_interior(section) && op->size > 0) {
        return false;
    }
    if (section == SBP_SECTION_DB) {
        return op->second != SBP_SECOND_WIDE;
    }
    if (section == SBP_SECTION_SECOND || section == SBP_SECTION_SECOND_INTERIOR) {
        return op->second != SBP_SECOND_WIDE && !blocks;
    }
    return section < SBP_SECTION_DB || blocks;
}

static bool check_presence(const sbp_operator *op, sbp_error **error)
{
    const slong blocks = op->size > 0 ? op->size : 1;
    for (slong s = SBP_SECTION_H; s < FLINT_MAX(op->section_count, SBP_SECTION_LAMBDA + blocks);
         s++) {
        const bool present = s < op->section_count && op->sections[s].count > 0;
        if (s == SBP_SECTION_R || present == is_needed(op, s)) {
            continue;
        }
        if (!present) {
            return fault(error, op, s, 0, "is missing");
        }
        if (s == SBP_SECTION_DB) {
            return fault(error, op, s, 0, "needs a [D2] or an [M]: a wide stencil has Db = D1");
        }
        return fault(error, op, s, 0,
                     sbp_section_is_interior(s) && op->size > 0
                         ? "does not go with 'size', where matrices are given whole"
                         : "does not go with λ blocks, which already define it");
    }
    return true;
}

static bool check_extent(const sbp_operator *op, slong section, slong rows, slong columns,
                         sbp_error **error)
{
    const sbp_table *table = op->sections + section;
    if (table->count > rows) {
        return fault(error, op, section, rows, "can have at most %ld row%s", rows,
                     rows > 1 ? "s" : "");
    }
    for (slong i = 0; i < table->count; i++) {
        const slong width = sbp_table_width(&(const sbp_table){1, table->rows + i, NULL});
        if (width > columns || table->rows[i].length > SBP_MAX_FIXED_SIZE) {
            return fault(error, op, section, i, "can have at most %ld columns", columns);
        }
    }
    return true;
}

/* How far the entries that are not zero stand from the centre. */
static slong radius_of(const sbp_table *table, slong centre, bool square)
{
    slong radius = 0;
    for (slong i = 0; i < table->count; i++) {
        for (slong j = 0; j < table->rows[i].length; j++) {
            if (!fmpq_is_zero(table->rows[i].entries + j)) {
                radius = FLINT_MAX(radius, FLINT_ABS(j - centre));
                radius = FLINT_MAX(radius, square ? FLINT_ABS(i - centre) : 0);
            }
        }
    }
    return radius;
}

static bool check_stencil(const sbp_operator *op, slong section, sbp_error **error)
{
    const sbp_table *table = op->sections + section;
    const bool square = section == SBP_SECTION_LAMBDA_INTERIOR;
    const slong width = square ? table->count : table->rows->length;
    if (width > SBP_MAX_STENCIL) {
        return fault(error, op, section, 0, "is wider than the limit of %d", SBP_MAX_STENCIL);
    }
    if (!check_extent(op, section, square ? width : 1, width, error)) {
        return false;
    }
    if (width % 2 == 0) {
        return fault(error, op, section, 0, "is centred, so it has an odd number of %s, not %ld",
                     square ? "rows" : "entries", width);
    }
    const slong radius = radius_of(table, width / 2, square);
    const slong depth = square ? sbp_operator_block_count(op) : op->sections[section - 1].count;
    return radius <= depth ||
           fault(error, op, section, 0,
                 "reaches %ld nodes to each side, so the closure needs %ld %s, not %ld", radius,
                 radius, square ? "blocks" : "rows", depth);
}

static bool check_closure(const sbp_operator *op, slong section, sbp_error **error)
{
    const sbp_table *table = op->sections + section;
    if (sbp_section_is_interior(section)) {
        return check_stencil(op, section, error);
    }
    if (section - SBP_SECTION_LAMBDA >= SBP_MAX_CLOSURE ||
        (section <= SBP_SECTION_H && table->rows->length > SBP_MAX_CLOSURE)) {
        return fault(error, op, section, 0, "is past the limit of %d closure nodes",
                     SBP_MAX_CLOSURE);
    }
    const bool vector = section == SBP_SECTION_NODES || section == SBP_SECTION_R;
    const bool dense_norm = section == SBP_SECTION_H && table->count > 1;
    return check_extent(op, section, vector ? 1 : SBP_MAX_CLOSURE,
                        dense_norm ? table->count : 2 * SBP_MAX_CLOSURE, error);
}

static bool check_whole(const sbp_operator *op, slong section, sbp_error **error)
{
    const sbp_table *table = op->sections + section;
    const slong n = op->size;
    if (section - SBP_SECTION_LAMBDA >= n) {
        return fault(error, op, section, 0, "names a node past the size %ld", n);
    }
    if (!check_extent(op, section, section == SBP_SECTION_NODES ? 1 : n, n, error)) {
        return false;
    }
    if (section <= SBP_SECTION_H && table->count == 1) {
        return table->rows->length == n ||
               fault(error, op, section, 0, "has %ld numbers, but the size is %ld",
                     table->rows->length, n);
    }
    if (section == SBP_SECTION_R) {
        return table->count == 2 || fault(error, op, section, 0, "needs a left and a right row");
    }
    return table->count == n || section >= SBP_SECTION_LAMBDA ||
           (section == SBP_SECTION_DB && table->count == 2) ||
           fault(error, op, section, table->count - 1, "has %ld rows, but the size is %ld",
                 table->count, n);
}

static bool check_nodes(const sbp_operator *op, sbp_error **error)
{
    const sbp_table *table = op->sections + SBP_SECTION_NODES;
    if (table->count == 0) {
        return true;
    }
    const sbp_row *x = table->rows;
    for (slong i = 1; i < x->length; i++) {
        if (fmpq_cmp(x->entries + i - 1, x->entries + i) >= 0) {
            return fault(error, op, SBP_SECTION_NODES, 0, "must increase, but node %ld does not",
                         i + 1);
        }
    }
    return op->size > 0 || fmpq_sgn(x->entries + x->length - 1) >= 0 ||
           fault(error, op, SBP_SECTION_NODES, 0, "must end inside the domain, which starts at 0");
}

bool sbp_operator_validate(const sbp_operator *op, sbp_error **error)
{
    if (op->family != SBP_FAMILY_TABULATED) {
        return true;
    }
    bool ok = check_presence(op, error);
    for (slong s = 0; ok && s < op->section_count; s++) {
        if (op->sections[s].count > 0) {
            ok = op->size > 0 ? check_whole(op, s, error) : check_closure(op, s, error);
        }
    }
    return ok && check_nodes(op, error);
}
