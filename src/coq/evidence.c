#include "coq/evidence.h"

#include "coq/syntax.h"

static void put_null_vectors(sbp_buffer *out, const sbp_band *basis)
{
    const char *separator = "";
    sbp_buffer_puts(out, "[");
    for (slong j = 0; j < basis->size; j++) {
        const sbp_row *vector = basis->rows + j;
        if (vector->length > 0) {
            sbp_buffer_printf(out, "%sNull %ld ", separator, j);
            sbp_coq_put_list(out, vector, j, sbp_row_end(vector));
            sbp_buffer_puts(out, "%Z");
            separator = "; ";
        }
    }
    sbp_buffer_puts(out, "]");
}

static void put_storage(sbp_buffer *out, const sbp_sign_proof *s)
{
    static const char *const names[SBP_GAP_COUNT] = {"left_null", "step_null", "right_null"};
    slong first = 0;
    slong end = s->store.size;
    while (first < end && s->store.rows[first].length == 0) {
        first++;
    }
    while (end > first && s->store.rows[end - 1].length == 0) {
        end--;
    }
    sbp_buffer_printf(out,
                      "Some {| cut := %ld; rest := %ld; offset := %ld; window := %ld;\n"
                      "    store := ",
                      s->cut, s->rest, first + s->cut - s->depth, s->window);
    sbp_coq_put_rows(out, s->store.rows + first, end - first, first);
    sbp_buffer_puts(out, "%Q");
    for (int gap = 0; gap < SBP_GAP_COUNT; gap++) {
        sbp_buffer_printf(out, ";\n    %s := ", names[gap]);
        put_null_vectors(out, s->null_vectors + gap);
    }
    sbp_buffer_puts(out, " |}");
}

void sbp_coq_put_sign_evidence(sbp_buffer *out, const sbp_sign_proof *s)
{
    sbp_buffer_puts(out, "{|\n  small_sizes := [");
    for (slong k = 0; k < s->small_count; k++) {
        sbp_buffer_puts(out, k > 0 ? ";\n    " : "\n    ");
        put_null_vectors(out, s->small_sizes + k);
    }
    sbp_buffer_puts(out, "];\n  large_sizes := ");
    if (s->has_store) {
        put_storage(out, s);
    } else {
        sbp_buffer_puts(out, "None");
    }
    sbp_buffer_puts(out, " |}");
}

void sbp_coq_put_block_evidence(sbp_buffer *out, const sbp_block_proof *proof)
{
    for (slong k = 0; k < proof->count; k++) {
        sbp_buffer_puts(out, k == 0 ? "{| interior_block := " : k > 1 ? "; " : "");
        sbp_coq_put_rows(out, proof->blocks[k].rows, proof->blocks[k].size, 0);
        sbp_buffer_puts(out, k == 0 ? ";\n  end_blocks := [" : "");
    }
    sbp_buffer_puts(out, "] |}%Q,\n  [");
    for (slong k = 0; k < proof->count; k++) {
        sbp_buffer_puts(out, k == 0 ? "" : ";\n   ");
        put_null_vectors(out, proof->bases + k);
    }
    sbp_buffer_puts(out, "]");
}
