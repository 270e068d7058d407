#include "search/design/ansatz.h"

#include "exact/weights.h"

void sbp_ansatz_node(fmpq_t x, const sbp_ansatz *ansatz, slong node)
{
    const slong given = FLINT_MIN(node, ansatz->nodes.length - 1);
    fmpq_add_si(x, ansatz->nodes.entries + given, node - given);
}

/* The nodes from which R extrapolates, unless the first lies on the boundary. The identities of M
 * apply R to polynomials of one degree more than those of Q. */
static slong extrapolation_width(const sbp_ansatz *ansatz)
{
    return fmpq_is_zero(ansatz->nodes.entries) ? 1
                                               : ansatz->degree + (ansatz->db_width > 0 ? 2 : 1);
}

slong sbp_ansatz_shortest_closure(const sbp_ansatz *ansatz)
{
    const fmpq *x = ansatz->nodes.entries;
    slong even_from = ansatz->nodes.length - 1;
    fmpq_t next;
    fmpq_init(next);
    for (; even_from > 0; even_from--) {
        fmpq_add_si(next, x + even_from - 1, 1);
        if (!fmpq_equal(next, x + even_from)) {
            break;
        }
    }
    fmpq_clear(next);
    return FLINT_MAX(even_from + ansatz->degree, extrapolation_width(ansatz));
}

/* The weights that give a derivative, at a point, of the polynomial through the first nodes. */
static void get_weights(sbp_row *weights, const sbp_ansatz *ansatz, slong count, const fmpq_t point,
                        slong derivative)
{
    sbp_row nodes = {0};
    for (slong j = 0; j < count; j++) {
        sbp_ansatz_node(sbp_row_slot(&nodes, j), ansatz, j);
    }
    sbp_difference_weights(weights, &nodes, point, derivative);
    sbp_row_clear(&nodes);
}

void sbp_ansatz_stencil(sbp_row *stencil, const sbp_ansatz *ansatz, slong derivative)
{
    fmpq first = {-ansatz->degree, 1};
    const sbp_ansatz centred = {.nodes = {0, 1, &first}};
    get_weights(stencil, &centred, 2 * ansatz->degree + 1, sbp_zero, derivative);
}

static sbp_row *add_row(sbp_operator *op, slong section, slong length)
{
    sbp_row *row = sbp_table_append(op->sections + section, 0);
    sbp_row_reserve(row, 0, length);
    return row;
}

static void add_derivative(sbp_operator *op, const sbp_ansatz *ansatz, sbp_part part)
{
    const sbp_part_info *info = sbp_parts + part;
    const fmpq sign = {info->form_sign, 1};
    op->stated_as[part] = info->other_view;
    op->degrees[part] = ansatz->degree + info->derivative - 1;
    for (slong i = 0; i < ansatz->closure; i++) {
        add_row(op, sbp_closure_section(part), FLINT_MAX(ansatz->closure, i + ansatz->degree + 1));
    }
    sbp_row *stencil = add_row(op, sbp_stencil_section(part), 0);
    sbp_ansatz_stencil(stencil, ansatz, info->derivative);
    sbp_row_scale(stencil, &sign);
}

/* Only R Db counts, so the first row holds all the freedom that there is. */
static void add_boundary_derivative(sbp_operator *op, const sbp_ansatz *ansatz)
{
    const slong section = sbp_closure_section(SBP_PART_DB);
    fmpq_t x;
    fmpq_init(x);
    add_row(op, section, ansatz->db_width);
    for (slong i = 1; i < extrapolation_width(ansatz); i++) {
        sbp_ansatz_node(x, ansatz, i);
        get_weights(add_row(op, section, 0), ansatz, ansatz->degree + 2, x, 1);
    }
    fmpq_clear(x);
}

sbp_operator *sbp_ansatz_operator(const sbp_ansatz *ansatz)
{
    sbp_operator *op = sbp_operator_new();
    const bool extrapolates = extrapolation_width(ansatz) > 1;
    if (extrapolates || ansatz->nodes.length > 1) {
        sbp_row_set(add_row(op, sbp_closure_section(SBP_PART_NODES), 0), &ansatz->nodes);
    }
    if (extrapolates) {
        get_weights(add_row(op, sbp_closure_section(SBP_PART_R), 0), ansatz,
                    extrapolation_width(ansatz), sbp_zero, 0);
    }
    add_row(op, sbp_closure_section(SBP_PART_H), ansatz->closure);
    add_derivative(op, ansatz, SBP_PART_D1);
    if (ansatz->db_width > 0) {
        add_derivative(op, ansatz, SBP_PART_D2);
        add_boundary_derivative(op, ansatz);
    } else {
        op->no_second_derivative = true;
        op->degrees[SBP_PART_D2] = ansatz->degree;
    }
    return op;
}

bool sbp_ansatz_seeks(slong section, slong row)
{
    const sbp_part part = sbp_section_part(section);
    return !sbp_section_is_interior(section) && part != SBP_PART_NODES && part != SBP_PART_R &&
           (part != SBP_PART_DB || row == 0);
}
