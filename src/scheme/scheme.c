/* The equations, as sums of the terms of scheme/terms.h (docs/reference/schemes.md). */
#include "scheme/scheme.h"

#include "banded/radius.h"
#include "scheme/terms.h"
#include "support/limits.h"

bool sbp_has_custom_coefficients(const sbp_scheme *scheme)
{
    bool custom = false;
    for (int which = 0; which < SBP_COEFFICIENT_COUNT; which++) {
        custom = custom || scheme->custom[which] != NULL;
    }
    return custom;
}

static void as_used(fmpq_t value, const sbp_scheme *scheme, int which, const sbp_real *own)
{
    fmpq_mul(value, scheme->custom[which] != NULL ? scheme->custom[which] : own->upper,
             which == SBP_T1 || which == SBP_TD ? scheme->scale : sbp_one);
}

void sbp_scheme_get_interface(fmpq T[SBP_TD], const sbp_scheme *scheme, slong cell)
{
    sbp_face face;
    sbp_face_init(&face);
    sbp_domain_face(&face, scheme->domain, cell, scheme->sat, NULL);
    for (int which = 0; which < SBP_TD; which++) {
        as_used(T + which, scheme, which, face.T + which);
    }
    sbp_face_clear(&face);
}

static slong end_cell(const sbp_scheme *scheme, int side)
{
    return side == SBP_LEFT ? 0 : scheme->domain->count - 1;
}

void sbp_scheme_get_dirichlet(fmpq_t TD, const sbp_scheme *scheme, int side)
{
    sbp_real own;
    sbp_real_init(&own);
    sbp_domain_end(&own, scheme->domain, end_cell(scheme, side), side);
    as_used(TD, scheme, SBP_TD, &own);
    sbp_real_clear(&own);
}

static void add_interface(sbp_band *A, const sbp_traces *traces, const fmpq *T)
{
    const sbp_face_term terms[] = {{1, T + SBP_T1, SBP_VALUE_JUMP, SBP_VALUE_JUMP},
                                   {1, T + SBP_T2K, SBP_FLUX_K, SBP_VALUE_JUMP},
                                   {-1, T + SBP_T2V, SBP_FLUX_V, SBP_VALUE_JUMP},
                                   {1, T + SBP_T3K, SBP_VALUE_K, SBP_FLUX_SUM},
                                   {1, T + SBP_T3V, SBP_VALUE_V, SBP_FLUX_SUM},
                                   {1, T + SBP_T4, SBP_FLUX_SUM, SBP_FLUX_SUM}};
    sbp_add_face_terms(A, traces, terms, SBP_COUNT(terms));
}

static void add_end(sbp_band *A, const sbp_traces *traces, const sbp_scheme *scheme, int side)
{
    fmpq_t TD;
    fmpq_init(TD);
    const sbp_face_term dirichlet[] = {{1, TD, SBP_VALUE_SUM, SBP_VALUE_SUM},
                                       {-1, sbp_one, SBP_FLUX_SUM, SBP_VALUE_SUM}};
    const sbp_face_term neumann = {1, sbp_one, SBP_VALUE_SUM, SBP_FLUX_SUM};
    if (scheme->ends[side] == SBP_DIRICHLET) {
        sbp_scheme_get_dirichlet(TD, scheme, side);
        sbp_add_face_terms(A, traces, dirichlet, SBP_COUNT(dirichlet));
    } else {
        sbp_add_face_terms(A, traces, &neumann, 1);
    }
    fmpq_clear(TD);
}

sbp_part_set sbp_advection_parts(const fmpq *velocity)
{
    if (velocity == NULL || fmpq_is_zero(velocity)) {
        return 0;
    }
    return SBP_WITH(SBP_PART_D1) | SBP_WITH(SBP_PART_A) |
           SBP_WITH(fmpq_sgn(velocity) > 0 ? SBP_PART_D_MINUS : SBP_PART_D_PLUS);
}

sbp_part sbp_advecting_part(const sbp_element *e)
{
    return sbp_element_holds(e, SBP_PART_D_MINUS)  ? SBP_PART_D_MINUS
           : sbp_element_holds(e, SBP_PART_D_PLUS) ? SBP_PART_D_PLUS
                                                   : SBP_PART_D1;
}

/* -(λ/h) H D2 + a H D1 - |a| H times the dissipation. */
static void add_cell(sbp_band *A, const sbp_cell *cell, const fmpq_t a)
{
    fmpq_t factor;
    fmpq_init(factor);
    fmpq_neg(factor, &cell->stiffness);
    sbp_add_cell_term(A, cell, SBP_PART_D2, factor);
    sbp_add_cell_term(A, cell, sbp_advecting_part(&cell->type->element), a);
    fmpq_mul_si(factor, a, -fmpq_sgn(a));
    sbp_add_cell_term(A, cell, SBP_PART_A, factor);
    fmpq_clear(factor);
}

/* |a| Rᵀ (R u - the value upstream), for the cell downstream of the face. */
static void add_inflow(sbp_band *A, const sbp_traces *traces, const fmpq_t a)
{
    const sbp_face_term term = {-1, a, fmpq_sgn(a) > 0 ? SBP_VALUE_V : SBP_VALUE_K, SBP_VALUE_JUMP};
    sbp_add_face_terms(A, traces, &term, 1);
}

static bool are_alike(const sbp_cell *a, const sbp_cell *b)
{
    return a->type == b->type && fmpq_equal(&a->stiffness, &b->stiffness);
}

/* Face i is at the left end of cell i. */
static void add_faces(sbp_band *A, const sbp_scheme *scheme, const fmpq_t a)
{
    const sbp_cell *cells = scheme->domain->cells;
    const slong count = scheme->domain->count;
    const bool ring = scheme->ends[SBP_LEFT] == SBP_PERIODIC;
    fmpq *T = _fmpq_vec_init(SBP_TD);
    for (slong i = 0; i < count + (ring ? 0 : 1); i++) {
        const sbp_cell *k = i > 0 || ring ? cells + (i + count - 1) % count : NULL;
        const sbp_cell *v = i < count ? cells + i : NULL;
        sbp_traces traces;
        sbp_traces_init(&traces, k, v);
        if (k == NULL || v == NULL) {
            add_end(A, &traces, scheme, k == NULL ? SBP_LEFT : SBP_RIGHT);
        } else {
            if (i < 2 || !are_alike(k - 1, k) || !are_alike(k, v)) {
                sbp_scheme_get_interface(T, scheme, i);
            }
            add_interface(A, &traces, T);
        }
        add_inflow(A, &traces, a);
        sbp_traces_clear(&traces);
    }
    _fmpq_vec_clear(T, SBP_TD);
}

void sbp_scheme_get_matrix(sbp_band *A, const sbp_scheme *scheme)
{
    const sbp_domain *domain = scheme->domain;
    fmpq_t a;
    fmpq_init(a);
    fmpq_mul(a, scheme->velocity != NULL ? scheme->velocity : sbp_zero, &domain->unit);
    sbp_band_zero(A, domain->unknowns);
    for (const sbp_cell *cell = domain->cells; cell < domain->cells + domain->count; cell++) {
        add_cell(A, cell, a);
    }
    add_faces(A, scheme, a);
    sbp_band_trim(A);
    fmpq_clear(a);
}

void sbp_scheme_get_norm(sbp_band *H, const sbp_scheme *scheme)
{
    const sbp_domain *domain = scheme->domain;
    sbp_band_zero(H, domain->unknowns);
    for (const sbp_cell *cell = domain->cells; cell < domain->cells + domain->count; cell++) {
        sbp_add_cell_term(H, cell, SBP_PART_H, &cell->spacing);
    }
}

void sbp_scheme_assemble(sbp_band_system *system, const sbp_scheme *scheme)
{
    const sbp_domain *domain = scheme->domain;
    *system = (sbp_band_system){.scale = {0, 1},
                                .wave = scheme->wave,
                                .ring = scheme->ends[SBP_LEFT] == SBP_PERIODIC,
                                .blocks = sbp_allocate(domain->count, sizeof(sbp_block)),
                                .block_count = domain->count};
    sbp_scheme_get_norm(&system->H, scheme);
    sbp_scheme_get_matrix(&system->A, scheme);
    fmpq_pow_si(&system->scale, &domain->unit, -2);
    for (slong k = 0; k < domain->count; k++) {
        const sbp_cell *cell = domain->cells + k;
        sbp_block *block = system->blocks + k;
        sbp_row_addmul(&block->state, &cell->type->element.constant, sbp_one, cell->start);
        fmpq_set(&block->weight, fmpq_is_zero(&cell->stiffness) ? sbp_one : &cell->stiffness);
    }
}

bool sbp_element_radius(fmpq_t bound, const sbp_problem *problem)
{
    const sbp_rule paper = {.alpha = {{1, 2}}};
    const sbp_domain_plan plan = {
        .need = SBP_NEED_MATRICES, .rule = &paper, .splits = 1, .precision = SBP_DEFAULT_PRECISION};
    sbp_mesh *mesh = sbp_mesh_of_equal_elements(problem, 1);
    sbp_domain domain;
    sbp_element_length(&mesh->elements->width, problem->op, problem->nodes);
    sbp_domain_init(&domain, mesh, &plan);
    const sbp_scheme scheme = {.domain = &domain, .scale = sbp_one};
    bool proved = false;
    if (domain.fault.length == 0) {
        sbp_band_system system;
        sbp_scheme_assemble(&system, &scheme);
        proved = sbp_prove_radius(bound, &system);
        sbp_band_system_clear(&system);
    }
    sbp_domain_clear(&domain);
    sbp_mesh_free(mesh);
    return proved;
}
