#include "scheme/domain.h"

#include "exact/enclosure.h"
#include "scheme/floats.h"
#include "support/limits.h"

/* A bound on how far from the diagonal the scheme's matrix reaches. */
static slong reach(const sbp_operator *op)
{
    return op->size > 0 ? 2 * op->size : sbp_operator_separated_size(op) / 2;
}

bool sbp_domain_fits(const sbp_mesh *mesh, const sbp_domain_plan *plan, sbp_error **error)
{
    double unknowns = 0;
    double entries = 0;
    for (slong k = 0; k < mesh->count; k++) {
        const sbp_mesh_type *type = mesh->types + mesh->elements[k].type;
        const double nodes = (double)type->nodes * (double)plan->splits;
        if (type->nodal.length > 0 && plan->splits > 1) {
            return SBP_BAD_OPTION(
                error,
                "`elements` %ld: element %ld has λ only at its nodes, so it cannot be "
                "split; give it a number, or each piece a row of its own",
                plan->splits, k + 1);
        }
        unknowns += nodes;
        entries += nodes * (double)reach(type->problem->op);
    }
    const double mebibytes = 2 * entries * (double)sbp_float_size(plan->precision) / (1 << 20);
    if (unknowns > SBP_MAX_STORED_NODES) {
        return SBP_PAST_LIMIT(error,
                              "%ld elements have %.0f nodes, more than the limit of %d unknowns",
                              mesh->count * plan->splits, unknowns, SBP_MAX_STORED_NODES);
    }
    if (mesh->name != NULL && mesh->count * plan->splits > SBP_MAX_MESH_ELEMENTS) {
        return SBP_PAST_LIMIT(error,
                              "`elements` %ld: that makes %ld, more than the limit of %d elements",
                              plan->splits, mesh->count * plan->splits, SBP_MAX_MESH_ELEMENTS);
    }
    return mebibytes <= SBP_MAX_FACTOR_MEBIBYTES ||
           SBP_PAST_LIMIT(
               error,
               "%.0f unknowns at %ld bits need about %.0f MiB, and the limit is %d; lower "
               "`elements`, `nodes` or `precision`",
               unknowns, plan->precision, mebibytes, SBP_MAX_FACTOR_MEBIBYTES);
}

static void solve_element(sbp_corner_values *corner, const sbp_element *e, sbp_pencil_kind kind,
                          const sbp_problem *problem)
{
    sbp_pencil pencil;
    sbp_pencil_init_element(&pencil, e, kind, problem->nodal);
    pencil.long_entries = true;
    sbp_pencil_solve(corner, &pencil);
    sbp_pencil_clear(&pencil);
}

/* For the type of a cell that has no penalties. */
static void note_fault(sbp_domain *domain, sbp_solved_type *type, const sbp_problem *problem,
                       slong cell)
{
    if (domain->verdict == SBP_VERDICT_CERTIFIED) {
        domain->verdict = type->corner.verdict;
        domain->faulty = cell;
        sbp_buffer_puts(&domain->fault, sbp_buffer_text(&type->corner.reason));
    }
    if (type->element.size > 0) {
        sbp_corner_values_renew(&type->corner);
        solve_element(&type->corner, &type->element, SBP_PENCIL_NORM, problem);
    }
}

/* `cell` is the first of this type. */
static void solve_type(sbp_solved_type *type, const sbp_problem *problem,
                       const sbp_domain_plan *plan, sbp_domain *domain, slong cell)
{
    /* Past this size, the exact values cost more than linear time, and enclosures do not. */
    enum { LARGEST_EXACT = 5000, SPARE_DIGITS = 8 };
    /* Every face repeats the values, so that long fractions would make the output huge. */
    enum { SHORT_BITS = 256, SHORT_DIGITS = 40, ALL_BITS = 1 << 22 };
    const sbp_pencil_kind kind = sbp_rule_pencil(plan->rule, problem->op);
    const bool diffuses = !plan->without_diffusion && sbp_has_diffusion(problem->op, NULL);
    const bool matrices = plan->need != SBP_NEED_CORNERS;
    const slong digits = plan->precision / 3 + SPARE_DIGITS;
    sbp_corner_values_init(&type->corner);
    if (matrices) {
        sbp_matrices m;
        sbp_matrices_init(&m, problem->op, problem->nodes);
        sbp_element_init_for(&type->element, &m,
                             plan->advection | (diffuses ? SBP_WITH(SBP_PART_D2) : 0),
                             problem->nodal, plan->need == SBP_NEED_NODES, digits);
        sbp_matrices_clear(&m);
    }
    domain->approximate = domain->approximate || problem->approximate || type->element.rounded;
    if (!diffuses) {
        return;
    }
    if (type->element.rounded && problem->nodal != NULL) {
        solve_element(&type->corner, &type->element, kind, problem);
        sbp_corner_values_shorten(&type->corner, 0, digits);
    } else if (matrices && problem->nodes > LARGEST_EXACT && !sbp_operator_is_wide(problem->op)) {
        sbp_corner_values_solve_at(&type->corner, problem, kind, problem->nodes);
    }
    if (type->corner.verdict == SBP_VERDICT_UNDECIDED) {
        sbp_corner_values_renew(&type->corner);
        sbp_corner_values_compute(&type->corner, problem, kind);
    }
    if (!matrices) {
        sbp_corner_values_shorten(&type->corner, FLINT_MAX(SHORT_BITS, ALL_BITS / domain->count),
                                  SHORT_DIGITS);
    }
    sbp_properties_include(&domain->properties, type->corner.properties);
    if (!sbp_corner_values_exists(&type->corner)) {
        note_fault(domain, type, problem, cell);
    }
}

/* Gives a cell a type of its own, with the plan's λ at its nodes. */
static void solve_with_lambda(sbp_domain *domain, slong index, sbp_problem problem,
                              const sbp_domain_plan *plan)
{
    sbp_cell *cell = domain->cells + index;
    sbp_solved_type *type = domain->types + domain->mesh->type_count + index;
    sbp_row lambda = {0};
    fmpq_t x;
    fmpq_init(x);
    sbp_row_reserve(&lambda, 0, problem.nodes);
    for (slong i = 0; i < problem.nodes; i++) {
        sbp_domain_position(x, domain, cell, i);
        plan->lambda(lambda.entries + i, x, plan->precision);
    }
    problem.nodal = &lambda;
    fmpq_set(&type->length, &cell->type->length);
    solve_type(type, &problem, plan, domain, index);
    cell->type = type;
    fmpq_clear(x);
    sbp_row_clear(&lambda);
}

static void place_cell(sbp_domain *domain, sbp_cell *cell, const sbp_domain_plan *plan)
{
    const fmpq proportion = {1, plan->splits};
    fmpq_set(&cell->left, &domain->right);
    fmpq_mul(&cell->spacing, &cell->source->width, &proportion);
    fmpq_add(&domain->right, &domain->right, &cell->spacing);
    fmpq_div(&cell->spacing, &cell->spacing, &cell->type->length);
    if (domain->mesh->name == NULL) {
        fmpq_set(&domain->unit, &cell->spacing);
    }
    fmpq_div(&cell->spacing, &cell->spacing, &domain->unit);
    fmpq_div(&cell->stiffness, plan->without_diffusion ? sbp_zero : &cell->source->lambda,
             &cell->spacing);
}

void sbp_domain_init(sbp_domain *domain, const sbp_mesh *mesh, const sbp_domain_plan *plan)
{
    const slong count = mesh->count * plan->splits;
    *domain = (sbp_domain){.mesh = mesh,
                           .rule = plan->rule,
                           .type_count = mesh->type_count + (plan->lambda != NULL ? count : 0),
                           .count = count,
                           .unit = {1, 1},
                           .right = {0, 1},
                           .verdict = SBP_VERDICT_CERTIFIED};
    domain->types = sbp_allocate(domain->type_count, sizeof *domain->types);
    domain->cells = sbp_allocate(count, sizeof *domain->cells);
    for (slong k = 0; k < count; k++) {
        const sbp_mesh_element *source = mesh->elements + k / plan->splits;
        const sbp_problem problem = sbp_mesh_problem(mesh, source->type, plan->setup);
        sbp_solved_type *type = domain->types + source->type;
        sbp_report_progress(plan->setup, "solving the elements", k, count);
        if (fmpq_is_zero(&type->length)) {
            sbp_element_length(&type->length, problem.op, problem.nodes);
            solve_type(type, &problem, plan, domain, k);
        }
        domain->cells[k] = (sbp_cell){type, source, domain->unknowns, {0, 1}, {0, 1}, {0, 1}};
        domain->unknowns += problem.nodes;
        place_cell(domain, domain->cells + k, plan);
        if (plan->lambda != NULL) {
            solve_with_lambda(domain, k, problem, plan);
        }
    }
}

void sbp_domain_clear(sbp_domain *domain)
{
    for (slong k = 0; k < domain->type_count; k++) {
        sbp_element_clear(&domain->types[k].element);
        sbp_corner_values_clear(&domain->types[k].corner);
        fmpq_clear(&domain->types[k].length);
    }
    for (slong k = 0; k < domain->count; k++) {
        fmpq_clear(&domain->cells[k].left);
        fmpq_clear(&domain->cells[k].spacing);
        fmpq_clear(&domain->cells[k].stiffness);
    }
    flint_free(domain->cells);
    flint_free(domain->types);
    fmpq_clear(&domain->unit);
    fmpq_clear(&domain->right);
    sbp_buffer_clear(&domain->fault);
}

void sbp_domain_end(sbp_real *q_end, const sbp_domain *domain, slong cell, int side)
{
    const sbp_cell *c = domain->cells + cell;
    sbp_rule_end(q_end, domain->rule, &c->type->corner, side, &c->stiffness);
}

void sbp_domain_face(sbp_face *face, const sbp_domain *domain, slong cell, sbp_sat sat,
                     const fmpq *step)
{
    sbp_real q_k;
    sbp_real q_v;
    sbp_real_init(&q_k);
    sbp_real_init(&q_v);
    sbp_domain_end(&q_k, domain, (cell + domain->count - 1) % domain->count, SBP_RIGHT);
    sbp_domain_end(&q_v, domain, cell % domain->count, SBP_LEFT);
    sbp_face_set(face, sat, &q_k, &q_v, step);
    sbp_real_clear(&q_v);
    sbp_real_clear(&q_k);
}

void sbp_domain_position(fmpq_t x, const sbp_domain *domain, const sbp_cell *cell, slong node)
{
    fmpq_mul(x, sbp_row_get(&cell->type->element.x, node), &cell->spacing);
    fmpq_mul(x, x, &domain->unit);
    fmpq_add(x, x, &cell->left);
}

bool sbp_domain_diffuses(const sbp_domain *domain)
{
    bool diffuses = false;
    for (slong k = 0; !diffuses && k < domain->count; k++) {
        diffuses = !fmpq_is_zero(&domain->cells[k].stiffness);
    }
    return diffuses;
}

bool sbp_domain_has_norm(const sbp_domain *domain)
{
    bool definite = true;
    for (slong k = 0; definite && k < domain->mesh->type_count; k++) {
        const sbp_band *H = &domain->types[k].element.H;
        definite = sbp_band_is_symmetric(H) && sbp_band_sign(NULL, H) == SBP_SIGN_DEFINITE;
    }
    return definite;
}
