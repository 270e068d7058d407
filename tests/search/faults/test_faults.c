/* Plants faults in published operators, and asks for them back. SWEEP=N plants N of each kind in
 * each form of every operator of the catalogue, and prints the rates. */
#include "identity/equations.h"
#include "io/operator_read.h"
#include "judge/problem.h"
#include "operator/compress.h"
#include "search/faults/diagnosis.h"
#include "support/operators.h"

#include <math.h>
#include <stdlib.h>

typedef struct {
    sbp_operator *op;
    uint64_t *seed;
    slong section;
    sbp_table *table;
    sbp_row *row;
} site;

static slong pick(const site *s, slong count)
{
    return random_between(s->seed, 0, count - 1);
}

static void pick_site(site *s)
{
    do {
        s->section = pick(s, s->op->section_count);
        s->table = s->op->sections + s->section;
    } while (s->table->count == 0);
    s->row = s->table->rows + pick(s, s->table->count);
}

static void scale_table(sbp_table *table, const fmpq_t factor)
{
    for (slong i = 0; i < table->count; i++) {
        sbp_row_scale(table->rows + i, factor);
    }
}

static void one_typo(site *s)
{
    const fmpq change = {pick(s, 2) ? 1 + pick(s, 30) : -1 - pick(s, 30), 37};
    fmpq *entry = sbp_row_slot(s->row, pick(s, sbp_row_end(s->row)));
    if (fmpq_is_zero(entry) || pick(s, 3) > 0) {
        fmpq_add(entry, entry, &change);
    } else {
        fmpq_neg(entry, entry);
    }
}

static void several_typos(site *s)
{
    for (slong k = 2 + pick(s, sbp_row_end(s->row)); k > 0; k--) {
        one_typo(s);
    }
}

static void negate_row(site *s)
{
    sbp_row_scale(s->row, sbp_minus_one);
}

static void negate_table(site *s)
{
    scale_table(s->table, sbp_minus_one);
}

static void scale_part_by(site *s, const fmpq_t factor)
{
    for (slong k = 0; k < s->op->section_count; k++) {
        if (sbp_section_part(k) == sbp_section_part(s->section)) {
            scale_table(s->op->sections + k, factor);
        }
    }
}

static void negate_part(site *s)
{
    scale_part_by(s, sbp_minus_one);
}

static void scale_part(site *s)
{
    scale_part_by(s, pick(s, 2) ? &(const fmpq){1, 20} : &(const fmpq){2, 1});
}

static void scale_row(site *s)
{
    sbp_row_scale(s->row, pick(s, 2) ? &(const fmpq){1, 2} : &(const fmpq){12, 1});
}

static void shift_row(site *s)
{
    const bool stencil = s->section < SBP_SECTION_LAMBDA_INTERIOR && s->section % 2 == 1;
    const slong shift = pick(s, 2) ? 1 : -1;
    const slong length = sbp_row_end(s->row) + (stencil ? 2 : shift);
    sbp_row shifted = {0};
    for (slong j = 0; j < (s->op->size > 0 ? FLINT_MIN(length, s->op->size) : length); j++) {
        fmpq_set(sbp_row_slot(&shifted, j), sbp_row_get(s->row, j - shift - stencil));
    }
    sbp_row_reserve(&shifted, 0, 1);
    sbp_row_set(s->row, &shifted);
    sbp_row_clear(&shifted);
}

static void reverse_row(site *s)
{
    for (slong j = 0; j < s->row->length / 2; j++) {
        fmpq_swap(s->row->entries + j, s->row->entries + s->row->length - 1 - j);
    }
}

static void exchange_rows(site *s)
{
    sbp_row *other = s->table->rows + pick(s, s->table->count);
    const sbp_row row = *s->row;
    *s->row = *other;
    *other = row;
}

static void exchange_blocks(site *s)
{
    if (s->section >= SBP_SECTION_LAMBDA) {
        sbp_table *other = s->op->sections + SBP_SECTION_LAMBDA;
        other += pick(s, sbp_operator_block_count(s->op));
        const sbp_table table = *s->table;
        *s->table = *other;
        *other = table;
    }
}

static void drop_row(site *s)
{
    if (s->op->size == 0 && s->section < SBP_SECTION_LAMBDA_INTERIOR && s->table->count > 1 &&
        sbp_parts[sbp_section_part(s->section)].shape == SBP_SHAPE_STENCIL) {
        sbp_row *last = s->table->rows + --s->table->count;
        sbp_row *row = pick(s, 2) ? last : s->row;
        sbp_row_clear(row);
        memmove(row, row + 1, (size_t)(last - row) * sizeof *row);
    }
}

static void invert_norm(site *s)
{
    for (slong j = 0;
         sbp_section_part(s->section) == SBP_PART_H && s->table->count == 1 && j < s->row->length;
         j++) {
        fmpq_inv(s->row->entries + j, s->row->entries + j);
    }
}

static void weight_rows(site *s)
{
    const sbp_part part = sbp_section_part(s->section);
    const sbp_table *H = sbp_closure(s->op, sbp_norm_part(part));
    const bool fits = H->count == 1 && s->section == sbp_closure_section(part) &&
                      sbp_parts[part].shape == SBP_SHAPE_STENCIL && sbp_parts[part].mirror == part;
    for (slong i = 0; fits && i < FLINT_MIN(s->table->count, H->rows->length); i++) {
        sbp_row_scale(s->table->rows + i, H->rows->entries + i);
    }
}

/* Negated, with its rows in the order of the left closure, or a plain copy of that. */
static void spoil_right_closure(site *s)
{
    const slong n = s->op->size;
    const slong depth = FLINT_MIN(s->table->count / 2, 1 + pick(s, 4));
    const slong width = sbp_table_width(&(const sbp_table){depth, s->table->rows, NULL});
    const slong how = pick(s, 3);
    for (slong i = 0; n > 0 && i < depth; i++) {
        sbp_row *row = s->table->rows + s->table->count - depth + i;
        if (how == 0) {
            sbp_row_scale(row, sbp_minus_one);
            continue;
        }
        sbp_row_clear(row);
        sbp_row_reserve(row, 0, n);
        for (slong j = 0; j < width; j++) {
            fmpq_set(row->entries + (how == 1 ? n - 1 - j : n - width + j),
                     sbp_table_get(s->table, i, j));
        }
    }
}

static void two_faults(site *s)
{
    void (*const simple[])(site *) = {one_typo, one_typo, negate_row, negate_table, shift_row};
    simple[pick(s, SBP_COUNT(simple))](s);
    pick_site(s);
    simple[pick(s, SBP_COUNT(simple))](s);
}

#define KIND(name)                                                                                 \
    {                                                                                              \
#name, name                                                                                \
    }
static const struct {
    const char *name;
    void (*plant)(site *);
} kinds[] = {KIND(one_typo),        KIND(several_typos), KIND(negate_row),
             KIND(negate_table),    KIND(negate_part),   KIND(scale_row),
             KIND(scale_part),      KIND(shift_row),     KIND(reverse_row),
             KIND(exchange_rows),   KIND(drop_row),      KIND(invert_norm),
             KIND(exchange_blocks), KIND(weight_rows),   KIND(spoil_right_closure),
             KIND(two_faults)};

typedef enum { AS_PUBLISHED, WHOLE_MATRICES, EIGHT_DIGITS, PERIODIC, FORM_COUNT } form;

static sbp_operator *whole_matrices(const sbp_operator *op)
{
    sbp_operator *constant = sbp_operator_restate(op, false);
    sbp_operator *whole = sbp_operator_copy(constant);
    sbp_matrices m;
    sbp_band a = {0};
    whole->size = sbp_operator_smallest_size(op) + 5;
    sbp_matrices_init(&m, constant, whole->size);
    fmpq_set(whole->right, m.space.ends + 1);
    for (sbp_part part = 0; part < SBP_PART_COUNT; part++) {
        sbp_table *table = whole->sections + sbp_closure_section(part);
        sbp_table_clear(whole->sections + sbp_stencil_section(part));
        if (table->count > 0 && part == SBP_PART_NODES) {
            sbp_row_set(table->rows, &(const sbp_row){0, m.size, m.space.x});
        } else if (table->count == 1 && part == SBP_PART_H) {
            for (slong i = 0; i < m.size; i++) {
                fmpq_set(sbp_row_slot(table->rows, i), sbp_band_get(&m.space.H, i, i));
            }
        } else if (table->count > 0 &&
                   (part == SBP_PART_H || sbp_parts[part].shape == SBP_SHAPE_STENCIL)) {
            sbp_matrices_get(&a, &m, part, constant->stated_as[part], NULL);
            sbp_table_set_rows(table, a.rows, m.size);
        } else if (table->count > 0) {
            sbp_band_zero(&a, 2);
            sbp_matrices_get_end_row(a.rows, &m, part, SBP_LEFT, NULL);
            sbp_matrices_get_end_row(a.rows + 1, &m, part, SBP_RIGHT, NULL);
            sbp_table_set_rows(table, a.rows, 2);
        }
    }
    sbp_band_clear(&a);
    sbp_matrices_clear(&m);
    sbp_operator_free(constant);
    return whole;
}

static void keep_the_stencils(sbp_operator *op)
{
    sbp_cache cache;
    sbp_cache_init(&cache, op, sbp_operator_separated_size(op), NULL);
    for (sbp_part part = 0; part < SBP_PART_COUNT; part++) {
        if (sbp_stencil(op, part)->count > 0) {
            op->degrees[sbp_parts[part].degree_of] = sbp_interior_degree(&cache, part);
        }
    }
    sbp_cache_clear(&cache);
    for (sbp_part part = 0; part < SBP_PART_COUNT; part++) {
        sbp_table_clear(op->sections + sbp_closure_section(part));
    }
    sbp_operator_drop_blocks(op);
    op->periodic = true;
}

static bool same_table(const sbp_operator *a, const sbp_operator *b, slong s, double error)
{
    const sbp_table *x = a->sections + s;
    const sbp_table *y = b->sections + s;
    const bool stencil = s < SBP_SECTION_LAMBDA_INTERIOR && sbp_section_is_interior(s);
    const slong shift = stencil ? (sbp_table_length(y) - sbp_table_length(x)) / 2 : 0;
    /* Nodes at unit spacing may be left out. */
    const slong width = s == sbp_closure_section(SBP_PART_NODES)
                            ? FLINT_MIN(sbp_table_length(x), sbp_table_length(y))
                            : sbp_table_width(x) + sbp_table_width(y);
    bool same = true;
    for (slong i = 0; i < FLINT_MAX(x->count, y->count); i++) {
        for (slong j = -FLINT_ABS(shift); j < width; j++) {
            const fmpq *p = sbp_table_get(x, i, j);
            const fmpq *q = sbp_table_get(y, i, j + shift);
            const double gap = fabs(fmpq_get_d(p) - fmpq_get_d(q));
            same = same && (fmpq_equal(p, q) || gap < error * (1 + fabs(fmpq_get_d(p))));
        }
    }
    return same;
}

/* Whether each table of `a` is that of `b`, or else that of `c`. */
static bool has_tables_of(const sbp_operator *a, const sbp_operator *b, const sbp_operator *c,
                          double error)
{
    bool same = true;
    for (slong s = 0; s < a->section_count; s++) {
        same = same && (same_table(a, b, s, error) || same_table(a, c, s, 0));
    }
    return same;
}

typedef struct {
    slong planted, undone, wrong;
} tally;

/* NULL if no fault of this kind was found that leaves a valid file and breaks an identity. */
static sbp_operator *plant(const sbp_operator *right, slong kind, form shape, uint64_t *seed)
{
    for (int attempt = 0; attempt < 30; attempt++) {
        site s = {.op = sbp_operator_copy(right)};
        s.seed = seed;
        pick_site(&s);
        kinds[kind].plant(&s);
        const bool changed = !has_tables_of(s.op, right, right, 1e-4);
        if (changed && shape == EIGHT_DIGITS) {
            round_entries(s.op, 8);
        }
        if (changed && sbp_operator_validate(s.op, NULL) &&
            !sbp_stated_identities_hold(s.op, true)) {
            return s.op;
        }
        sbp_operator_free(s.op);
    }
    return NULL;
}

static void try_fault(tally *t, const sbp_problem *scope, slong kind, form shape, uint64_t *seed)
{
    const sbp_operator *right = scope->written;
    sbp_operator *op = plant(right, kind, shape, seed);
    if (op == NULL) {
        return;
    }
    sbp_diagnosis diagnosis;
    sbp_diagnose(&diagnosis, op, scope, true);
    const double error = shape == EIGHT_DIGITS ? 1e-4 : sbp_operator_is_rounded(op) ? 1e-8 : 0;
    const bool undone =
        diagnosis.corrected != NULL && has_tables_of(diagnosis.corrected, right, right, error);
    t->planted++;
    t->undone += undone;
    t->wrong +=
        diagnosis.corrected != NULL && !has_tables_of(diagnosis.corrected, right, op, error);
    if (!undone && (diagnosis.corrected != NULL || getenv("SWEEP") != NULL)) {
        print_message("%s, form %d, %s: %s\n", right->name, shape, kinds[kind].name,
                      diagnosis.corrected != NULL ? diagnosis.cause.data : "not named");
    }
    sbp_diagnosis_clear(&diagnosis);
    sbp_operator_free(op);
}

static void sweep(tally *tallies, const char *name, form shape, slong trials, uint64_t *seed)
{
    sbp_operator *right = load_operator(name);
    sbp_operator_set_string(&right->text, "");
    /* These two forms are built for one grid. */
    if (right->second != SBP_SECOND_NONE && (shape == WHOLE_MATRICES || shape == PERIODIC)) {
        sbp_operator_free(right);
        return;
    }
    if (shape == WHOLE_MATRICES) {
        sbp_operator *whole = whole_matrices(right);
        sbp_operator_free(right);
        right = whole;
    } else if (shape == PERIODIC) {
        keep_the_stencils(right);
    }
    const bool sound =
        sbp_operator_validate(right, NULL) && sbp_stated_identities_hold(right, true);
    sbp_problem scope = {0};
    assert_true(!sound || sbp_problem_init(&scope, right, NULL, 1, NULL));
    for (slong k = 0; sound && k < trials * SBP_COUNT(kinds); k++) {
        try_fault(tallies + k / trials, &scope, k / trials, shape, seed);
    }
    sbp_problem_clear(&scope);
    sbp_operator_free(right);
}

TEST(planted_faults_are_undone_and_never_mended_wrongly)
{
    const char *const quick[] = {"mn2004-2",  "mn2004-4",  "mn2004-6",     "ma2013-4",
                                 "m2012-2",   "m2012-4",   "m2017-3",      "m2017-6",
                                 "m2014-2",   "msn2004-4", "dz2015-hgt-4", "maw2018-minimal-4",
                                 "mnw2026-4", NULL};
    const char *size = getenv("SWEEP");
    const slong trials = size != NULL ? strtol(size, NULL, 10) : 1;
    tally tallies[SBP_COUNT(kinds)] = {{0}};
    tally all = {0};
    uint64_t seed = 9;
    for (size_t k = 0; (size != NULL ? sbp_catalogue_name(k) : quick[k]) != NULL; k++) {
        for (form shape = 0; shape < FORM_COUNT; shape++) {
            sweep(tallies, size != NULL ? sbp_catalogue_name(k) : quick[k], shape, trials, &seed);
        }
    }
    for (slong k = 0; k < SBP_COUNT(kinds); k++) {
        const tally *t = tallies + k;
        if (size != NULL) {
            print_message("%-20s %5ld planted, %5ld undone, %ld mended wrongly\n", kinds[k].name,
                          t->planted, t->undone, t->wrong);
        }
        all = (tally){all.planted + t->planted, all.undone + t->undone, all.wrong + t->wrong};
    }
    assert_true(all.planted >= 400);
    assert_true(100 * all.undone >= 95 * all.planted);
    /* Of the shortest periodic stencils, the identities leave several that are right. */
    assert_true(all.wrong <= (size != NULL ? all.planted / 500 : 0));
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(planted_faults_are_undone_and_never_mended_wrongly)};
    return RUN_TESTS(tests);
}
