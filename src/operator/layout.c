#include "operator/layout.h"

#include "operator/space.h"

bool sbp_part_is_end_rows(const sbp_operator *op, sbp_part part)
{
    const sbp_shape shape = sbp_parts[part].shape;
    return op->size > 0 && sbp_row_count(op, part, op->size) > 2 &&
           sbp_closure(op, part)->count == 2 &&
           (shape == SBP_SHAPE_END_ROW || shape == SBP_SHAPE_END_ROWS);
}

static bool find_in_block(sbp_row_origin *origin, const sbp_operator *op, slong size, slong node,
                          slong row)
{
    const slong count = sbp_operator_block_count(op);
    if (node < count) {
        *origin = (sbp_row_origin){SBP_SECTION_LAMBDA + node, row, .sign = 1};
    } else if (node >= size - sbp_operator_part_depth(op, SBP_PART_D2, SBP_RIGHT)) {
        const slong first = SBP_SECTION_LAMBDA + (op->right_blocks > 0 ? count : 0);
        *origin =
            (sbp_row_origin){first + size - 1 - node, size - 1 - row, .reversed = true, .sign = 1};
    } else {
        const slong shift = node - op->sections[SBP_SECTION_LAMBDA_INTERIOR].count / 2;
        const slong inside = sbp_space_wrap(op, size, row - shift);
        *origin = (sbp_row_origin){SBP_SECTION_LAMBDA_INTERIOR, inside, shift, .sign = 1};
    }
    return origin->row >= 0 && origin->row < op->sections[origin->section].count;
}

bool sbp_find_row_origin(sbp_row_origin *origin, const sbp_operator *op, sbp_part part, slong size,
                         slong node, slong row)
{
    const sbp_part_info *info = sbp_parts + part;
    if (node != SBP_WHOLE) {
        return find_in_block(origin, op, size, node, row);
    }
    size = sbp_row_count(op, part, size);
    if (sbp_part_is_end_rows(op, part)) {
        *origin = (sbp_row_origin){sbp_closure_section(part), row > 0, .sign = 1};
        return row == 0 || row == size - 1;
    }
    const slong from_right = size - 1 - row;
    const bool left = row < sbp_operator_part_depth(op, part, SBP_LEFT);
    const bool right =
        !left && op->size == 0 && from_right < sbp_operator_part_depth(op, part, SBP_RIGHT);
    const bool reversed = right || (!left && !sbp_part_states_stencil(part));
    const sbp_part owner = reversed ? info->mirror : part;
    const slong own_row = reversed ? from_right : row;
    const bool mirrored = reversed && !(right && sbp_part_has_right_tables(op, part));
    *origin = (sbp_row_origin){.reversed = reversed, .sign = mirrored ? info->mirror_sign : 1};
    if (left || right) {
        origin->section = sbp_end_section(op, part, right);
        origin->diagonal =
            info->shape == SBP_SHAPE_NORM && op->sections[origin->section].count == 1;
        origin->row = origin->diagonal ? 0 : own_row;
    } else {
        origin->section = sbp_stencil_section(owner);
        const sbp_table *stencil = sbp_stencil(op, owner);
        if (stencil->count > 0) {
            origin->row = own_row % stencil->count;
            origin->shift = sbp_stencil_start(op->second, owner, own_row,
                                              sbp_row_end(stencil->rows + origin->row));
        }
    }
    return op->sections[origin->section].count > 0;
}
