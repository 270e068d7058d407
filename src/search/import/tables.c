#include "search/import/lambda.h"

#include "io/operator_read.h"
#include "operator/compress.h"
#include "support/limits.h"

/* With a fixed number of places, small entries are printed as zeros. A row of a closure may have
 * lost such entries as far as its column reaches, and under a block norm as far as any row does. */
void sbp_sample_add_printed_zeros(sbp_operator *op, const sbp_sample *s, sbp_part part)
{
    const slong section = sbp_closure_section(part);
    const bool full = !sbp_band_is_diagonal(&s->parts[SBP_PART_H].value);
    sbp_band columns = {0};
    fmpq_t of_zero, factor;
    fmpq_init(of_zero);
    fmpq_init(factor);
    sbp_precision_get_rounding(of_zero, s->precisions + sbp_sample_source(s, part), sbp_zero);
    fmpq_pow_si(factor, &s->spacing, sbp_view_derivative(part, s->stated_as[part]));
    fmpq_mul(of_zero, of_zero, factor);
    sbp_band_transpose_to(&columns, &s->parts[sbp_adjoint_part(part)].value,
                          s->parts[part].value.size);
    for (slong i = 0; !fmpq_is_zero(of_zero) && i < op->sections[section].count; i++) {
        const slong reach =
            full ? sbp_table_width(op->sections + section) : sbp_row_end(columns.rows + i);
        const slong width = FLINT_MIN(reach, sbp_table_width(op->sections + section));
        sbp_row_reserve(op->sections[section].rows + i, 0, width);
        for (slong j = 0; j < width; j++) {
            sbp_raise_to(sbp_row_slot(op->rounding[section].rows + i, j), of_zero);
        }
    }
    fmpq_clear(factor);
    fmpq_clear(of_zero);
    sbp_band_clear(&columns);
}

sbp_operator *sbp_sample_new_operator(const sbp_sample *s)
{
    sbp_operator *op = sbp_operator_new();
    fmpq_set(op->spacing_rounding, &s->spacing_rounding);
    for (sbp_part part = 0; part < SBP_PART_COUNT; part++) {
        op->stated_as[part] = s->stated_as[part];
    }
    return op;
}

static void set_norm(sbp_operator *op, const sbp_sample *s, slong depth)
{
    const sbp_measured *H = s->parts + SBP_PART_H;
    if (sbp_band_is_diagonal(&H->value)) {
        sbp_append_vector(op, SBP_PART_H, H, depth);
        return;
    }
    sbp_append_rows(op, sbp_closure_section(SBP_PART_H), H, depth);
    if (op->size == 0) {
        sbp_sample_add_printed_zeros(op, s, SBP_PART_H);
    }
}

static bool has_nodes_at_the_ends(const sbp_sample *s)
{
    const sbp_row *left = s->parts[SBP_PART_R].value.rows;
    const sbp_row *right = left + s->size - 1;
    return left->length == 1 && fmpq_is_one(sbp_row_get(left, 0)) && right->length == 1 &&
           fmpq_is_one(sbp_row_get(right, s->size - 1));
}

static bool is_stated(const sbp_sample *s, sbp_part part)
{
    return sbp_sample_has(s, part) && !(part == SBP_PART_R && has_nodes_at_the_ends(s)) &&
           !(part == SBP_PART_D2 && s->lambda_count > 0);
}

static void set_block(sbp_operator *op, const sbp_measured *block, slong node)
{
    slong rows = block->value.size;
    while (rows > 1 && block->value.rows[rows - 1].length == 0) {
        rows--;
    }
    sbp_append_rows(op, SBP_SECTION_LAMBDA + node, block, rows);
}

static void state_whole(sbp_operator *op, const sbp_sample *s)
{
    const slong n = s->size;
    op->size = n;
    fmpq_set(op->left, s->ends);
    fmpq_set(op->right, s->ends + 1);
    sbp_append_vector(op, SBP_PART_NODES, s->parts + SBP_PART_NODES, n);
    set_norm(op, s, n);
    for (sbp_part part = SBP_PART_R; part < SBP_PART_COUNT; part++) {
        const bool ends_only = sbp_parts[part].shape == SBP_SHAPE_END_ROW ||
                               (part == SBP_PART_DB && s->db_is_end_rows);
        for (slong i = 0; is_stated(s, part) && i < n; i += ends_only ? n - 1 : 1) {
            sbp_append_row(op, sbp_closure_section(part), s->parts + part, i, 0, 1);
        }
    }
    const sbp_probes probes = sbp_sample_probes(s);
    sbp_measured block = {0};
    for (slong node = 0; s->lambda_count > 0 && node < n; node++) {
        sbp_get_probed_block(&block, &probes, node);
        set_block(op, &block, node);
    }
    sbp_measured_clear(&block);
}

static bool follows_evenly(const sbp_sample *s, slong node)
{
    const sbp_row *rounding = s->parts[SBP_PART_NODES].rounding.rows;
    fmpq_t gap, allowance;
    fmpq_init(gap);
    fmpq_init(allowance);
    fmpq_sub(gap, sbp_sample_node(s, node), sbp_sample_node(s, node - 1));
    fmpq_add(allowance, sbp_row_get(rounding, node), sbp_row_get(rounding, node - 1));
    const bool even = sbp_is_within(gap, sbp_one, allowance);
    fmpq_clear(gap);
    fmpq_clear(allowance);
    return even;
}

/* The nodes up to the last that is not at unit spacing from the one before it. */
static slong count_uneven_nodes(const sbp_sample *s)
{
    slong count = s->size / 2;
    while (count > 1 && follows_evenly(s, count - 1)) {
        count--;
    }
    return count;
}

/* The entries in which a block differs from that of the middle node, moved along. */
static slong block_differences(const sbp_measured *block, slong node, const sbp_measured *interior)
{
    const slong n = block->value.size;
    const slong shift = node - n / 2;
    const sbp_measured zero = {{1, &(sbp_row){0}}, {1, &(sbp_row){0}}};
    slong count = 0;
    for (slong i = 0; i < n; i++) {
        const bool inside = i - shift >= 0 && i - shift < n;
        count +=
            sbp_row_differences(block, i, inside ? interior : &zero, inside ? i - shift : 0, shift);
    }
    return count;
}

static void set_right_blocks(sbp_operator *op, const sbp_sample *s)
{
    const slong count = sbp_operator_block_count(op);
    const sbp_probes probes = sbp_sample_probes(s);
    sbp_measured block = {0};
    sbp_measured reversed = {0};
    for (slong k = 0; k < count; k++) {
        sbp_get_probed_block(&block, &probes, s->size - 1 - k);
        sbp_measured_mirror(&reversed, &block, 1);
        set_block(op, &reversed, count + k);
    }
    op->right_blocks = count;
    sbp_measured_clear(&block);
    sbp_measured_clear(&reversed);
}

/* Returns the entries of all blocks that the tables do not give back. */
static slong set_blocks(sbp_operator *op, const sbp_sample *s)
{
    const slong middle = s->size / 2;
    const sbp_probes probes = sbp_sample_probes(s);
    sbp_measured interior = {0};
    sbp_measured block = {0};
    sbp_measured mirrored = {0};
    sbp_get_probed_block(&interior, &probes, middle);
    const slong radius = sbp_state_interior_block(op, &interior);
    slong count = FLINT_MAX(radius, 1);
    for (slong node = 0; node < s->size; node++) {
        sbp_get_probed_block(&block, &probes, node);
        if (block_differences(&block, node, &interior) > 0) {
            count = FLINT_MAX(count, FLINT_MIN(node + 1, s->size - node));
        }
    }
    slong misfits = 0;
    for (slong node = 0; node < count; node++) {
        sbp_get_probed_block(&block, &probes, s->size - 1 - node);
        sbp_measured_mirror(&mirrored, &block, 1);
        sbp_get_probed_block(&block, &probes, node);
        set_block(op, &block, node);
        misfits += sbp_measured_differences(&block, &mirrored);
    }
    sbp_measured_clear(&interior);
    sbp_measured_clear(&block);
    sbp_measured_clear(&mirrored);
    return misfits;
}

static bool is_coarse(const sbp_sample *s, sbp_part part)
{
    enum { FEW = 8 };
    const sbp_precision *p = s->precisions + part;
    return (p->fixed && p->places < FEW) || (p->digits > 0 && p->digits < FEW);
}

static void state_closures(sbp_operator *op, const sbp_sample *s)
{
    const slong middle = s->size / 2;
    slong first_derivative_depth = 1;
    for (sbp_part part = SBP_PART_R; part < SBP_PART_COUNT; part++) {
        const sbp_part_info *info = sbp_parts + part;
        const sbp_measured *a = s->parts + part;
        const slong section = sbp_closure_section(part);
        if (!is_stated(s, part)) {
            continue;
        }
        if (sbp_part_states_stencil(part)) {
            sbp_append_stencil(op, part, a);
        }
        if (info->shape != SBP_SHAPE_STENCIL) {
            /* Only the rows of Db that R reaches have a part in the operator. */
            const slong reached = FLINT_MAX(1, sbp_row_end(s->parts[SBP_PART_R].value.rows));
            for (slong i = 0; i < (part == SBP_PART_DB ? reached : 1); i++) {
                sbp_append_row(op, section, a, s->db_is_end_rows ? 0 : i, 0, 1);
            }
        } else {
            const slong depth =
                FLINT_MAX(sbp_closure_depth(a), middle - a->value.rows[middle].start);
            sbp_append_rows(op, section, a, depth);
            sbp_sample_add_printed_zeros(op, s, part);
            first_derivative_depth =
                info->degree_of == SBP_PART_D1 ? depth : first_derivative_depth;
        }
    }
    /* A weight or a gap that is 1 within its few digits may still belong to the closure. */
    const slong weights = sbp_closure_depth(s->parts + SBP_PART_H);
    set_norm(op, s,
             is_coarse(s, SBP_PART_H) ? FLINT_MAX(weights, first_derivative_depth) : weights);
    if (!s->even) {
        const slong nodes = count_uneven_nodes(s);
        sbp_append_vector(op, SBP_PART_NODES, s->parts + SBP_PART_NODES,
                          nodes + (is_coarse(s, SBP_PART_NODES) && nodes < first_derivative_depth));
    }
}

/* The right closures are the left ones of the reversed matrices. */
static void state_right_closures(sbp_operator *op, const sbp_sample *s)
{
    const bool all =
        !sbp_sample_is_mirrored(s, SBP_PART_H) || !sbp_sample_is_mirrored(s, SBP_PART_R);
    sbp_sample reversed;
    sbp_operator *other = sbp_operator_new();
    sbp_sample_reverse(&reversed, s);
    state_closures(other, &reversed);
    for (sbp_part part = 0; part < SBP_PART_COUNT; part++) {
        const slong section = sbp_closure_section(part);
        if (other->sections[section].count > 0 && (all || !sbp_sample_is_mirrored(s, part))) {
            sbp_table_set(op->sections + sbp_right_section(part), other->sections + section);
            sbp_table_set(op->rounding + sbp_right_section(part), other->rounding + section);
        }
        sbp_measured_clear(reversed.parts + part);
    }
    sbp_operator_free(other);
}

static void try_closures(sbp_operator *op, sbp_buffer *why, const sbp_sample *s, bool ends_differ)
{
    state_closures(op, s);
    if (ends_differ) {
        state_right_closures(op, s);
    }
    const slong misfits = s->lambda_count > 0 ? set_blocks(op, s) : 0;
    if (ends_differ && (misfits > 0 || sbp_part_has_right_tables(op, SBP_PART_H))) {
        set_right_blocks(op, s);
    }
    sbp_buffer_puts(why,
                    misfits > 0 && !ends_differ ? "the λ blocks break the mirror symmetry" : "");
    sbp_sample_state_second_grid(op, why, s);
    const bool even_middle =
        !ends_differ || (follows_evenly(s, s->size / 2) && follows_evenly(s, (s->size + 1) / 2));
    if (!even_middle || !sbp_operator_validate(op, NULL) ||
        sbp_operator_smallest_size(op) > s->size || 2 * sbp_operator_depth(op) + 2 > s->size) {
        sbp_buffer_clear(why);
        sbp_buffer_puts(why, "the middle rows do not repeat one stencil");
    }
    for (sbp_part part = s->even ? SBP_PART_H : 0; part < SBP_PART_COUNT; part++) {
        if (is_stated(s, part)) {
            sbp_sample_find_misfit(why, op, s, part, 0, s->size);
        }
    }
}

/* NULL unless the right end is sound as it stands. One that is merely wrong is best found in the
 * whole matrices, where it can be compared with the left. */
static sbp_operator *try_different_ends(const sbp_sample *s)
{
    sbp_operator *op = sbp_sample_new_operator(s);
    sbp_buffer why = {0};
    try_closures(op, &why, s, true);
    op->no_second_derivative = !s->wide && sbp_operator_is_wide(op);
    if (why.length > 0 || sbp_sample_refutes(s, op)) {
        sbp_operator_free(op);
        op = NULL;
    }
    sbp_buffer_clear(&why);
    return op;
}

sbp_operator *sbp_sample_get_operator(sbp_buffer *why, const sbp_sample *s)
{
    sbp_operator *op = sbp_sample_new_operator(s);
    if (s->has_interior) {
        try_closures(op, why, s, false);
    }
    sbp_buffer_puts(why, s->has_interior ? "" : "no two rows share a stencil");
    if (why->length > 0) {
        sbp_operator_free(op);
        op = s->has_interior && s->second == SBP_SECOND_NONE ? try_different_ends(s) : NULL;
        if (op != NULL) {
            sbp_buffer_clear(why);
            return op;
        }
        if (s->size > SBP_MAX_FIXED_SIZE) {
            sbp_sample_locate_fault(why, s);
            sbp_error_set(s->error,
                          "%s, and only matrices of up to 1024 rows can be kept whole; save "
                          "them on a smaller grid",
                          why->data);
            return NULL;
        }
        op = sbp_sample_new_operator(s);
        state_whole(op, s);
        sbp_sample_state_second_grid(op, why, s);
    }
    op->no_second_derivative = !s->wide && sbp_operator_is_wide(op);
    if (!sbp_operator_validate(op, s->error)) {
        sbp_operator_free(op);
        return NULL;
    }
    return op;
}
