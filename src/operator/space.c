#include "operator/space.h"

#include "operator/legendre.h"
#include "support/error.h"

static bool has_nodes(const sbp_space *space)
{
    return sbp_operator_has_tables(space->op);
}

static void place_nodes(sbp_space *space)
{
    const sbp_operator *op = space->op;
    const sbp_table *nodes = sbp_closure(op, SBP_PART_NODES);
    const slong given = sbp_table_length(nodes);
    const slong n = space->size;
    space->node_count = n;
    space->x = _fmpq_vec_init(n);
    for (slong i = 0; i < given; i++) {
        fmpq_set(space->x + i, sbp_row_get(nodes->rows, i));
    }
    if (sbp_operator_is_whole(op)) {
        for (slong i = given; i < n; i++) {
            const fmpq intervals = {n - 1, 1};
            fmpq_sub(space->x + i, op->right, op->left);
            fmpq_mul_si(space->x + i, space->x + i, i);
            fmpq_div(space->x + i, space->x + i, &intervals);
            fmpq_add(space->x + i, space->x + i, op->left);
        }
        return;
    }
    const sbp_table *from_right = op->sections + sbp_end_section(op, SBP_PART_NODES, SBP_RIGHT);
    const slong left = FLINT_MAX(given, 1);
    const slong right = FLINT_MAX(sbp_table_length(from_right), 1);
    fmpq_add(space->ends + SBP_RIGHT, space->x + left - 1, sbp_table_get(from_right, 0, right - 1));
    fmpq_add_si(space->ends + SBP_RIGHT, space->ends + SBP_RIGHT, n + 1 - left - right);
    for (slong i = left; i < n; i++) {
        if (i < n - right) {
            fmpq_add_si(space->x + i, space->x + i - 1, 1);
        } else {
            fmpq_sub(space->x + i, space->ends + SBP_RIGHT,
                     sbp_table_get(from_right, 0, n - 1 - i));
        }
    }
    fmpq_add_si(space->ends + SBP_RIGHT, space->ends + SBP_RIGHT, op->periodic ? 1 : 0);
}

void sbp_space_init(sbp_space *space, const sbp_operator *op, slong size)
{
    *space = (sbp_space){.op = op,
                         .size = size,
                         .period = op->periodic ? size : 0,
                         .highest_power = sbp_has_waves(op) ? 0 : WORD_MAX,
                         .ends = {{0, 1}, {0, 1}}};
    fmpq_set(space->ends + SBP_LEFT, op->left);
    fmpq_set(space->ends + SBP_RIGHT, op->right);
    if (has_nodes(space)) {
        place_nodes(space);
    }
}

void sbp_space_init_second(sbp_space *space, const sbp_space *first)
{
    const sbp_operator *op = first->op;
    const slong size = sbp_grid_size(op->second, SBP_GRID_SECOND, first->size);
    *space = (sbp_space){op,
                         SBP_GRID_SECOND,
                         size,
                         size,
                         _fmpq_vec_init(size),
                         .highest_power = WORD_MAX,
                         .ends = {{0, 1}, {0, 1}}};
    fmpq_set(space->ends + SBP_LEFT, first->ends + SBP_LEFT);
    fmpq_set(space->ends + SBP_RIGHT, first->ends + SBP_RIGHT);
    for (slong j = 0; j < size; j++) {
        slong parents[2];
        sbp_find_parent_nodes(parents, op->second, SBP_GRID_SECOND, first->size, j);
        fmpq_add(space->x + j, first->x + parents[0], first->x + parents[1]);
        fmpq_div_2exp(space->x + j, space->x + j, 1);
    }
}

void sbp_space_clear(sbp_space *space)
{
    sbp_band_clear(&space->H);
    sbp_band_clear(&space->H_inverse);
    for (int side = 0; side < 2; side++) {
        sbp_row_clear(space->R + side);
        fmpq_clear(space->ends + side);
    }
    if (space->x != NULL) {
        _fmpq_vec_clear(space->x, space->size);
    }
}

int sbp_end_count(const sbp_operator *op)
{
    return op->periodic ? 0 : 2;
}

bool sbp_has_waves(const sbp_operator *op)
{
    return op->periodic && op->size > 0;
}

bool sbp_has_rational_tests(const sbp_operator *op, sbp_error **error)
{
    return !sbp_has_waves(op) ||
           SBP_FAIL(
               error,
               "%s is a circulant of one size, and no table of fractions is exact on its waves",
               op->name);
}

const char *sbp_space_kind(const sbp_operator *op)
{
    static const char *const names[] = {"interval", "legendre-gauss", "legendre-gauss-lobatto"};
    return op->periodic ? "periodic" : names[op->family];
}

const char *sbp_space_basis(const sbp_operator *op)
{
    return sbp_operator_has_tables(op) ? "nodal" : "legendre";
}

const char *sbp_space_unknowns(const sbp_operator *op)
{
    return sbp_operator_has_tables(op) ? "" : "the Legendre coefficients ";
}

void sbp_put_absence(sbp_buffer *out, const sbp_operator *op, sbp_part part)
{
    if (op->periodic && sbp_parts[part].shape != SBP_SHAPE_STENCIL) {
        sbp_buffer_puts(out, "there are no ends");
    } else {
        sbp_buffer_printf(out, "there is no %s", sbp_parts[part].name);
    }
}

const char *sbp_space_name(const sbp_operator *op)
{
    return op->periodic                         ? "periodic"
           : sbp_operator_has_diagonal_norm(op) ? "diagonal norm"
                                                : "block norm";
}

slong sbp_first_regular_size(const sbp_operator *op)
{
    return op->periodic ? op->size : sbp_operator_separated_size(op);
}

slong sbp_space_wrap(const sbp_operator *op, slong size, slong index)
{
    return op->periodic ? (index + size) % size : index;
}

const fmpq *sbp_space_point(const sbp_space *space, slong row, bool at_end)
{
    return has_nodes(space) ? (at_end ? space->ends : space->x) + row : sbp_zero;
}

void sbp_space_past_lines(slong *first, slong *end, const sbp_space *space)
{
    *first = has_nodes(space) ? 1 : 2;
    *end = *first + space->size - 2;
}

void sbp_space_distinct_rows(slong *first, slong *end, const sbp_space *space, bool mirrored)
{
    const slong n = space->size;
    *first = space->op->periodic ? n / 2 : 0;
    *end = space->op->periodic ? n / 2 + 1 : mirrored ? (n + 1) / 2 : n;
}

slong sbp_space_index(const sbp_space *space, slong index, slong nodes)
{
    if (space->op->periodic) {
        return index + nodes / 2 - space->size / 2;
    }
    return index > space->size / 2
               ? index + sbp_grid_size(space->op->second, space->grid, nodes) - space->size
               : index;
}

void sbp_space_get_constant(sbp_row *u, const sbp_space *space, slong first, slong end)
{
    sbp_row_clear(u);
    sbp_row_reserve(u, has_nodes(space) ? first : 0, has_nodes(space) ? end : 1);
    for (slong j = 0; j < u->length; j++) {
        fmpq_one(u->entries + j);
    }
}

void sbp_space_multiply_by_x(sbp_row *u, const sbp_space *space, const fmpq_t point)
{
    if (!has_nodes(space)) {
        sbp_legendre_multiply_by_x(u, space->op, point);
        return;
    }
    fmpq_t distance;
    fmpq_init(distance);
    for (slong j = 0; j < u->length; j++) {
        fmpq_sub(distance, space->x + u->start + j, point);
        fmpq_mul(u->entries + j, u->entries + j, distance);
    }
    fmpq_clear(distance);
}

slong sbp_space_polynomials(const sbp_operator *op, slong count)
{
    return op->periodic ? 1 : count;
}

static slong count_null_powers(sbp_row *image, const sbp_band *a, slong columns, const fmpq *x,
                               slong most)
{
    sbp_row power = {0};
    fmpq_t product;
    fmpq_init(product);
    sbp_row_reserve(&power, 0, columns);
    for (slong i = 0; i < columns; i++) {
        fmpq_one(power.entries + i);
    }
    slong count = 0;
    while (count < most && fmpq_is_zero(product)) {
        for (slong i = 0; i < a->size && fmpq_is_zero(product); i++) {
            sbp_row_dot(product, a->rows + i, &power);
            if (image != NULL && !fmpq_is_zero(product)) {
                fmpq_set(sbp_row_slot(image, i), product);
            }
        }
        count += fmpq_is_zero(product);
        for (slong i = 0; i < columns && count < most; i++) {
            const fmpq index = {i, 1};
            fmpq_mul(power.entries + i, power.entries + i, x != NULL ? x + i : &index);
        }
    }
    fmpq_clear(product);
    sbp_row_clear(&power);
    return count;
}

slong sbp_count_null_powers(sbp_row *image, const sbp_band *a, const fmpq *x, slong most)
{
    return count_null_powers(image, a, a->size, x, most);
}

slong sbp_space_null_powers(sbp_row *image, const sbp_space *space, const sbp_band *a, slong most)
{
    if (has_nodes(space)) {
        return count_null_powers(image, a, space->size, space->x, most);
    }
    /* The Legendre polynomials stand for the powers, and their images are the columns. */
    for (slong k = 0; k < most; k++) {
        for (slong i = 0; i < a->size; i++) {
            if (fmpq_is_zero(sbp_band_get(a, i, k))) {
                continue;
            }
            if (image != NULL) {
                fmpq_set(sbp_row_slot(image, i), sbp_band_get(a, i, k));
            }
            return k;
        }
    }
    return most;
}

slong sbp_space_difference_count(const sbp_space *space, slong order)
{
    return space->op->periodic ? space->size : space->size - order;
}

void sbp_space_get_gap(fmpq_t gap, const sbp_space *space, slong node)
{
    node %= space->size;
    fmpq_sub(gap, node + 1 < space->size ? space->x + node + 1 : space->ends + SBP_RIGHT,
             space->x + node);
}
