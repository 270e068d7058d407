#include "exact/decimal.h"
#include "operator/operator.h"

static void put_string_key(sbp_buffer *out, const char *key, const char *value)
{
    if (*value != '\0') {
        sbp_buffer_printf(out, "%s = %s\n", key, value);
    }
}

static void put_keys(sbp_buffer *out, const sbp_operator *op)
{
    put_string_key(out, "name", op->name);
    put_string_key(out, "source", op->source);
    put_string_key(out, "note", op->note);
    sbp_buffer_printf(out, "degree = %ld\n", op->degree);
    if (op->family != SBP_FAMILY_TABULATED) {
        put_string_key(out, "family",
                       op->family == SBP_FAMILY_GAUSS ? "legendre-gauss"
                                                      : "legendre-gauss-lobatto");
        return;
    }
    if (op->d2_degree != op->degree + (op->second == SBP_SECOND_WIDE ? 0 : 1)) {
        sbp_buffer_printf(out, "d2-degree = %ld\n", op->d2_degree);
    }
    if (!fmpq_is_zero(op->tolerance)) {
        sbp_buffer_puts(out, "tolerance = ");
        sbp_put_exact(out, op->tolerance);
        sbp_buffer_puts(out, "\n");
    }
    if (op->size > 0) {
        sbp_buffer_printf(out, "size = %ld\ninterval = ", op->size);
        sbp_put_exact(out, op->left);
        sbp_buffer_puts(out, " ");
        sbp_put_exact(out, op->right);
        sbp_buffer_puts(out, "\n");
    }
}

char *sbp_operator_write(const sbp_operator *op)
{
    sbp_buffer out = {0};
    put_keys(&out, op);
    for (slong k = 0; k < op->section_count; k++) {
        /* The interior λ block reads best after the numbered ones. */
        slong section = k < SBP_SECTION_LAMBDA_INTERIOR ? k : k + 1;
        section = section == op->section_count ? SBP_SECTION_LAMBDA_INTERIOR : section;
        const sbp_table *table = op->sections + section;
        if (table->count > 0) {
            sbp_buffer_puts(&out, "\n[");
            sbp_put_section_name(&out, op, section);
            sbp_buffer_puts(&out, "]\n");
        }
        for (slong i = 0; i < table->count; i++) {
            for (slong j = 0; j < FLINT_MAX(1, sbp_row_end(table->rows + i)); j++) {
                sbp_buffer_puts(&out, j > 0 ? " " : "");
                sbp_put_exact(&out, sbp_row_get(table->rows + i, j));
            }
            sbp_buffer_puts(&out, "\n");
        }
    }
    return sbp_buffer_release(&out);
}
