/* The storage function X of a form is the floor that the prover of every size found, in the
 * unknowns v = g * u, plus the flux that turns a row of the form into a row of the deflated symbol.
 */
#include "search/evidence/storage.h"

#include "operator/matrices.h"
#include "search/evidence/null_vectors.h"
#include "sizes/decide.h"
#include "sizes/symbol.h"

/* A form on one size. */
typedef struct {
    const sbp_split_form *form;
    sbp_band matrix;
    sbp_row ends[2];
} placed_form;

static void place(placed_form *placed, const sbp_matrices *m, const sbp_split_form *form)
{
    *placed = (placed_form){.form = form};
    if (form->sign.part == SBP_PART_D_PLUS && !form->sign.squared) {
        sbp_band plus = {0};
        sbp_matrices_get(&plus, m, SBP_PART_D_PLUS, SBP_VIEW_WEIGHTED, NULL);
        sbp_matrices_get(&placed->matrix, m, SBP_PART_D_MINUS, SBP_VIEW_WEIGHTED, NULL);
        sbp_band_addmul(&placed->matrix, &plus, sbp_minus_one);
        sbp_band_clear(&plus);
    } else {
        sbp_matrices_get(&placed->matrix, m, form->sign.part,
                         form->sign.squared ? SBP_VIEW_PLAIN : SBP_VIEW_FORM, NULL);
    }
    for (int side = 0; form->borrows && side < 2; side++) {
        sbp_matrices_get_end_row(placed->ends + side, m, form->end_rows, side, NULL);
    }
}

static void unplace(placed_form *placed)
{
    sbp_band_clear(&placed->matrix);
    sbp_row_clear(placed->ends + SBP_LEFT);
    sbp_row_clear(placed->ends + SBP_RIGHT);
}

/* a = the rows [from, to) of the form on `size` nodes. It is not made symmetric. */
static void sum_rows(sbp_band *a, const sbp_operator *op, const sbp_split_form *form, slong size,
                     slong from, slong to)
{
    sbp_matrices m;
    placed_form placed;
    fmpq_t weight;
    fmpq_init(weight);
    sbp_matrices_init(&m, op, size);
    place(&placed, &m, form);
    sbp_band_zero(a, size);
    for (slong i = from; i < to; i++) {
        const sbp_row *row = placed.matrix.rows + i;
        if (form->sign.squared) {
            sbp_band_add_outer(a, row, row, sbp_one);
        } else {
            sbp_row_addmul(a->rows + i, row, sbp_one, 0);
        }
        if (form->borrows && (i == 0 || i == size - 1)) {
            const int side = i == 0 ? SBP_LEFT : SBP_RIGHT;
            fmpq_neg(weight, form->borrowed + side);
            sbp_band_add_outer(a, placed.ends + side, placed.ends + side, weight);
        }
    }
    unplace(&placed);
    sbp_matrices_clear(&m);
    fmpq_clear(weight);
}

/* The floor's own g: all of the square factor at ±1, and the rest that the prover reports. */
static void get_deflation(fmpz_poly_t g, const sbp_row *symbol, const sbp_evidence *evidence)
{
    fmpz_poly_t square;
    fmpz_poly_t inner;
    fmpz_poly_init(square);
    fmpz_poly_init(inner);
    sbp_symbol_split_square(square, NULL, symbol);
    sbp_factor_at_ends(g, square, fmpz_poly_degree(square), fmpz_poly_degree(square));
    if (evidence->factor.length > 1) {
        sbp_row whole = {0};
        sbp_row_set(&whole, &evidence->factor);
        sbp_row_make_primitive(&whole);
        for (slong k = 0; k < whole.length; k++) {
            fmpz_poly_set_coeff_fmpz(inner, k, fmpq_numref(whole.entries + k));
        }
        fmpz_poly_mul(g, g, inner);
        sbp_row_clear(&whole);
    }
    fmpz_poly_clear(inner);
    fmpz_poly_clear(square);
}

/* a += weight · v_i v_j, where v_i is the row g moved to column i. */
static void add_deflated(sbp_band *a, const sbp_row *g, slong i, slong j, const fmpq_t weight)
{
    sbp_band_add_outer(a, &(const sbp_row){i, g->length, g->entries},
                       &(const sbp_row){j, g->length, g->entries}, weight);
}

/* Adds each entry of `a` to the upper triangle: at its own place, or at all those before it. */
static void add_to_triangle(sbp_band *triangle, const sbp_band *a, bool as_flux)
{
    for (slong i = 0; i < a->size; i++) {
        for (slong j = a->rows[i].start; j < sbp_row_end(a->rows + i); j++) {
            const slong first = FLINT_MIN(i, j);
            for (slong k = as_flux ? 0 : first; k < (as_flux ? first : first + 1); k++) {
                fmpq *entry = sbp_band_slot(triangle, k, k + FLINT_ABS(i - j));
                fmpq_add(entry, entry, sbp_band_get(a, i, j));
            }
        }
    }
}

static void set_store(sbp_sign_proof *s, const sbp_band *whole, const sbp_evidence *evidence)
{
    const sbp_row *middle = whole->rows + s->depth;
    const sbp_band *floor = &evidence->floor;
    sbp_row symbol = {0};
    sbp_row g = {0};
    sbp_band terms = {0};
    fmpz_poly_t factor;
    fmpz_poly_init(factor);
    for (slong j = s->depth; j < sbp_row_end(middle); j++) {
        fmpq_set(sbp_row_slot(&symbol, j - s->depth), sbp_row_get(middle, j));
    }
    sbp_row_trim(&symbol);
    get_deflation(factor, &symbol, evidence);
    sbp_symbol_divide(&symbol, factor);
    sbp_factor_get_row(&g, factor);
    const slong first = FLINT_MAX(0, s->depth - (g.length + floor->size) / 2);
    sbp_row_scale(&symbol, sbp_minus_one);
    sbp_band_zero(&s->store, whole->size + 1);
    sum_rows(&terms, s->op, &s->form, whole->size + 1, s->depth, s->depth + 1);
    for (slong k = 1 - sbp_row_end(&symbol); k < sbp_row_end(&symbol); k++) {
        add_deflated(&terms, &g, first, first + FLINT_ABS(k), sbp_row_get(&symbol, FLINT_ABS(k)));
    }
    add_to_triangle(&s->store, &terms, true);
    sbp_band_zero(&terms, whole->size + 1);
    for (slong k = 0; k < floor->size * floor->size; k++) {
        const slong i = k / floor->size;
        const slong j = k % floor->size;
        add_deflated(&terms, &g, first + i, first + j, sbp_band_get(floor, i, j));
    }
    add_to_triangle(&s->store, &terms, false);
    sbp_band_trim(&s->store);
    fmpz_poly_clear(factor);
    sbp_band_clear(&terms);
    sbp_row_clear(&g);
    sbp_row_clear(&symbol);
}

static bool find_store(sbp_sign_proof *s, slong least_size)
{
    const slong separated = 2 * s->depth + 1;
    sbp_matrices m;
    sbp_band rows = {0};
    sbp_band whole = {0};
    sbp_decision decision;
    sbp_matrices_init(&m, s->op, separated);
    sum_rows(&rows, s->op, &s->form, separated, 0, separated);
    sbp_band_symmetric_part(&whole, &rows);
    const sbp_question question = {.want = s->form.sign.want,
                                   .null_dimension = s->form.sign.null_dimension,
                                   .x = m.space.x,
                                   .first = FLINT_MAX(least_size, separated),
                                   .last = SBP_NO_END};
    sbp_decide(&decision, &whole, &question);
    const bool found = decision.answer == SBP_HOLDS && decision.evidence.floor.size > 0 &&
                       !decision.evidence.by_residues;
    if (found) {
        set_store(s, &whole, &decision.evidence);
    }
    sbp_decision_clear(&decision);
    sbp_band_clear(&whole);
    sbp_band_clear(&rows);
    sbp_matrices_clear(&m);
    return found;
}

/* a += sign · X, for a cut after so many rows. False if X does not fit. */
static bool add_store(sbp_band *a, const sbp_sign_proof *s, slong cut, const fmpq_t sign)
{
    const slong shift = cut - s->depth;
    for (slong i = 0; i < s->store.size; i++) {
        const sbp_row *row = s->store.rows + i;
        if (row->length > 0 && sbp_row_end(row) + shift > a->size) {
            return false;
        }
        if (row->length > 0) {
            sbp_row_addmul(a->rows + i + shift, row, sign, shift);
        }
    }
    return true;
}

static bool gap_holds(sbp_sign_proof *s, int gap)
{
    const slong size = s->cut + s->rest;
    const slong bounds[] = {0, s->cut, s->cut + 1, size};
    sbp_band a = {0};
    sum_rows(&a, s->op, &s->form, size, bounds[gap != SBP_LEFT_GAP], bounds[gap + 1]);
    const bool holds = add_store(&a, s, s->cut, gap == SBP_LEFT_GAP ? sbp_minus_one : sbp_one) &&
                       (gap != SBP_STEP_GAP || add_store(&a, s, s->cut + 1, sbp_minus_one)) &&
                       sbp_is_nonnegative(s->null_vectors + gap, &a);
    sbp_band_clear(&a);
    return holds;
}

/* Zeros on the first nodes must spread over the window, one node on, and to the right end. */
static bool find_window(sbp_sign_proof *s)
{
    const slong size = s->cut + s->rest;
    const sbp_band *null = s->null_vectors;
    for (s->window = 0; s->window < size; s->window++) {
        if (sbp_none_starts_in(null + SBP_LEFT_GAP, s->form.sign.null_dimension, s->window) &&
            sbp_none_starts_in(null + SBP_STEP_GAP, s->window, s->window + 1) &&
            sbp_none_starts_in(null + SBP_RIGHT_GAP, s->window, size)) {
            return true;
        }
    }
    return false;
}

static bool is_definite(const sbp_sign_proof *s)
{
    return s->form.sign.want == SBP_WANT_DEFINITE;
}

/* Each end needs as many rows as the sweep takes steps to rise above the floor. */
static bool find_cut(sbp_sign_proof *s)
{
    s->cut = s->depth;
    s->rest = s->depth + 2;
    while (s->cut + s->rest <= SBP_COQ_LARGEST_SIZE) {
        if (!gap_holds(s, SBP_LEFT_GAP)) {
            s->cut++;
        } else if (!gap_holds(s, SBP_RIGHT_GAP)) {
            s->rest++;
        } else {
            return gap_holds(s, SBP_STEP_GAP) && (!is_definite(s) || find_window(s));
        }
    }
    return false;
}

static bool prove_small_sizes(sbp_sign_proof *s, slong first, slong end)
{
    sbp_band a = {0};
    bool found = true;
    s->small_sizes = sbp_allocate(FLINT_MAX(0, end - first), sizeof *s->small_sizes);
    for (slong n = first; found && n < end; n++) {
        sbp_band *basis = s->small_sizes + s->small_count++;
        sum_rows(&a, s->op, &s->form, n, 0, n);
        found = sbp_is_nonnegative(basis, &a) &&
                (!is_definite(s) || sbp_none_starts_in(basis, s->form.sign.null_dimension, n));
    }
    sbp_band_clear(&a);
    return found;
}

bool sbp_find_sign_proof(sbp_sign_proof *s, const sbp_problem *problem, const sbp_split_form *form)
{
    sbp_sign_proof_clear(s);
    *s = (sbp_sign_proof){.op = problem->op,
                          .form = {form->sign, form->borrows, form->end_rows, {{0, 1}, {0, 1}}},
                          .has_store = problem->and_larger,
                          .depth = sbp_operator_separated_size(problem->op) / 2};
    for (int side = 0; form->borrows && side < 2; side++) {
        fmpq_set(s->form.borrowed + side, form->borrowed + side);
    }
    s->found =
        (!s->has_store || (find_store(s, problem->nodes) && find_cut(s))) &&
        prove_small_sizes(s, problem->nodes, s->has_store ? s->cut + s->rest : problem->nodes + 1);
    return s->found;
}

static void free_bands(sbp_band *bands, slong count)
{
    for (slong k = 0; k < count; k++) {
        sbp_band_clear(bands + k);
    }
    flint_free(bands);
}

void sbp_sign_proof_clear(sbp_sign_proof *s)
{
    free_bands(s->small_sizes, s->small_count);
    sbp_band_clear(&s->store);
    for (int gap = 0; gap < SBP_GAP_COUNT; gap++) {
        sbp_band_clear(s->null_vectors + gap);
    }
    fmpq_clear(s->form.borrowed + SBP_LEFT);
    fmpq_clear(s->form.borrowed + SBP_RIGHT);
}

/* The term of M that λ at a node multiplies, cut to its least square: from the first node for a
 * block of the end, and centred on its own for that of the interior. */
static void get_block(sbp_band *block, const sbp_matrices *m, slong node, bool centred)
{
    fmpq one = {1, 1};
    sbp_band node_term = {0};
    sbp_matrices_get(&node_term, m, SBP_PART_D2, SBP_VIEW_FORM, &(const sbp_row){node, 1, &one});
    sbp_band_trim(&node_term);
    const slong origin = centred ? node : 0;
    slong reach = 0;
    for (slong i = 0; i < node_term.size; i++) {
        const sbp_row *row = node_term.rows + i;
        if (row->length > 0) {
            reach = FLINT_MAX(reach, origin - FLINT_MIN(i, row->start));
            reach = FLINT_MAX(reach, FLINT_MAX(i, sbp_row_end(row) - 1) - origin);
        }
    }
    sbp_band_window(block, &node_term, centred ? node - reach : 0, origin + reach + 1);
    sbp_band_clear(&node_term);
}

void sbp_find_block_proof(sbp_block_proof *proof, const sbp_operator *op)
{
    const slong count =
        1 + (sbp_operator_has_blocks(op) ? sbp_operator_block_count(op) : sbp_operator_depth(op));
    *proof = (sbp_block_proof){true, count, sbp_allocate(count, sizeof(sbp_band)),
                               sbp_allocate(count, sizeof(sbp_band))};
    sbp_matrices m;
    sbp_matrices_init(&m, op, sbp_operator_separated_size(op));
    for (slong k = 0; proof->found && k < count; k++) {
        get_block(proof->blocks + k, &m, k == 0 ? m.size / 2 : k - 1, k == 0);
        proof->found = sbp_is_nonnegative(proof->bases + k, proof->blocks + k);
    }
    sbp_matrices_clear(&m);
}

void sbp_block_proof_clear(sbp_block_proof *proof)
{
    free_bands(proof->blocks, proof->count);
    free_bands(proof->bases, proof->count);
}
