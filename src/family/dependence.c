#include "family/dependence.h"

static slong boundary_degree(const slong *tables, sbp_part part)
{
    const sbp_part_info *info = sbp_parts + part;
    slong degree = 0;
    for (const sbp_boundary_term *t = info->terms; t < info->terms + info->term_count; t++) {
        /* The row of Db at an end is R Db. */
        const slong through_R = (t->left == SBP_PART_DB) + (t->right == SBP_PART_DB);
        degree =
            FLINT_MAX(degree, tables[t->left] + tables[t->right] + through_R * tables[SBP_PART_R]);
    }
    return degree;
}

static void raise_degree(slong *bound, slong degree)
{
    *bound = FLINT_MAX(*bound, degree);
}

void sbp_dependence_add(sbp_dependence *d, const sbp_operator *op, slong parameter)
{
    const sbp_parameters *p = &op->parameters;
    slong tables[SBP_PART_COUNT] = {0};
    for (slong k = 0; k < p->term_count; k++) {
        const sbp_term *term = p->terms + k;
        const sbp_part part = sbp_section_part(term->section);
        if (term->parameter == parameter) {
            tables[part] = tables[part == SBP_PART_NODES ? part : sbp_parts[part].mirror] = 1;
            d->moves_stencil = d->moves_stencil || sbp_section_is_interior(term->section);
            d->leaves_diagonal =
                d->leaves_diagonal || (part == SBP_PART_H && term->row != term->column &&
                                       op->sections[term->section].count > 1);
        }
    }
    slong in_entries = 0;
    slong in_nodes = 0;
    for (sbp_part part = 0; part < SBP_PART_COUNT; part++) {
        raise_degree(d->tables + part, tables[part]);
        raise_degree(&in_entries, tables[part]);
        raise_degree(&in_nodes, 2 * op->degrees[part] + 4);
        if (sbp_parts[part].shape == SBP_SHAPE_STENCIL && sbp_operator_states(op, part)) {
            const sbp_view view = op->stated_as[part];
            const slong boundary = boundary_degree(tables, part);
            const slong stated =
                tables[part] + (view == SBP_VIEW_PLAIN ? tables[sbp_norm_part(part)] : 0);
            const slong other = FLINT_MAX(stated, boundary);
            raise_degree(d->weighted + part, view == SBP_VIEW_FORM ? other : stated);
            raise_degree(d->forms + part, view == SBP_VIEW_FORM ? stated : other);
            raise_degree(&in_entries, other);
        }
    }
    raise_degree(&d->identities, in_entries + tables[SBP_PART_NODES] * in_nodes);
}

static bool has_diagonal_norm(const sbp_dependence *d, const sbp_problem *scope)
{
    return sbp_operator_has_diagonal_norm(scope->op) && !d->leaves_diagonal;
}

bool sbp_moves_first_derivative(const sbp_dependence *d)
{
    return d->tables[SBP_PART_H] + d->tables[SBP_PART_D1] + d->tables[SBP_PART_D_PLUS] > 0;
}

/* M = D1ᵀ H Λ D1 is then semidefinite with the nullspace of D1, and D2 is as exact as D1. */
static bool wide_stencil_follows(const sbp_dependence *d, const sbp_problem *scope)
{
    const sbp_operator *op = scope->op;
    const bool moves =
        sbp_moves_first_derivative(d) || d->tables[SBP_PART_NODES] + d->tables[SBP_PART_R] > 0;
    return !moves || (op->degrees[SBP_PART_D2] <= op->degrees[SBP_PART_D1] &&
                      (has_diagonal_norm(d, scope) || scope->lambda_kind == SBP_LAMBDA_CONSTANT));
}

bool sbp_follows_from_grid(const sbp_dependence *d, const sbp_problem *scope,
                           const sbp_report *report, sbp_check_id id)
{
    const sbp_check_info *check = report->findings[id].check;
    const sbp_part part = check->part;
    if (sbp_is_wide_part(scope->op, part)) {
        /* The mean of a pair is proved to keep its nullspace only where M must. */
        const bool on_nullspace =
            id == SBP_CHECK_M_NULLSPACE || id == SBP_CHECK_D2_NULLSPACE || id == SBP_CHECK_V_RANK;
        const bool has_nullspace =
            sbp_finding_holds(report->findings + SBP_CHECK_D1_NULLSPACE) &&
            (d->tables[SBP_PART_D_PLUS] == 0 || report->findings[SBP_CHECK_M_NULLSPACE].required);
        return wide_stencil_follows(d, scope) && (!on_nullspace || has_nullspace);
    }
    if (id == SBP_CHECK_D1_NULLSPACE) {
        return report->findings[id].required ||
               d->tables[SBP_PART_D1] + d->tables[SBP_PART_D_PLUS] == 0;
    }
    if (id == SBP_CHECK_QUADRATURE && d->leaves_diagonal) {
        /* A member whose H happens to be diagonal is asked for more. */
        const sbp_finding *symmetric = report->findings + SBP_CHECK_M_SYMMETRIC;
        return sbp_operator_has(scope->op, SBP_PART_D1) &&
               (symmetric->status != SBP_STATUS_FAILED || scope->op->no_second_derivative);
    }
    if (sbp_claims_identity(check)) {
        return true;
    }
    if (id == SBP_CHECK_GRAD_NULLSPACE) {
        return d->tables[part] == 0;
    }
    if (id == SBP_CHECK_DB_INVERTIBLE || id == SBP_CHECK_A_RANK) {
        return d->tables[part] + d->tables[SBP_PART_NODES] == 0;
    }
    if (id == SBP_CHECK_COMPATIBLE) {
        /* Each (Q u)_k² / h_k is convex. */
        const slong degree = FLINT_MAX(d->weighted[SBP_PART_D1], d->weighted[SBP_PART_D_PLUS]);
        return d->forms[part] <= 1 &&
               (!sbp_moves_first_derivative(d) || (degree <= 1 && has_diagonal_norm(d, scope)));
    }
    if (id == SBP_CHECK_M_NULLSPACE || id == SBP_CHECK_D2_NULLSPACE || id == SBP_CHECK_V_RANK) {
        return d->forms[part] <= 1 &&
               (report->energy_is_definite || d->forms[part] + d->tables[SBP_PART_DB] == 0);
    }
    if (id == SBP_CHECK_N_NULLSPACE) {
        return d->forms[part] <= 1 && d->tables[SBP_PART_NODES] == 0;
    }
    /* Any other sort of claim stays undecided until it has an argument here. */
    return check->sort == SBP_CLAIM_SEMIDEFINITE && d->forms[part] <= 1;
}
