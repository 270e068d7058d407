/* With F the part as it is stated, G its adjoint and B its boundary term, F = symmetry · Gᵀ + B.
 * Past the rows of the closure G is its stencil, and so the columns of F past the corner are too.
 */
#include "search/import/table_corner.h"

#include "exact/fraction.h"
#include "support/limits.h"

typedef struct {
    sbp_listing *l;
    sbp_part part;
    sbp_side side;
    slong own, adjoint; /* sections */
    slong depth;
} corner;

/* Entries that a remark names. */
typedef struct {
    slong count;
    sbp_buffer places;
} tally;

enum { MOST_NAMED = 6 };

static void note(tally *t, slong row, slong column)
{
    if (t->count++ < MOST_NAMED) {
        sbp_buffer_printf(&t->places, "%s(%ld,%ld)", t->count > 1 ? ", " : "", row + 1, column + 1);
    }
}

static void put_name(const corner *c)
{
    sbp_put_section_name(c->l->remarks, c->l->op, c->own);
}

static void put_tally(const corner *c, tally *t, const char *what)
{
    if (t->count > 0) {
        put_name(c);
        sbp_buffer_printf(c->l->remarks, " %s at %s", what, t->places.data);
        if (t->count > MOST_NAMED) {
            sbp_buffer_printf(c->l->remarks, " and %ld more", t->count - MOST_NAMED);
        }
        sbp_buffer_puts(c->l->remarks, "\n");
    }
    sbp_buffer_clear(&t->places);
}

static slong section_of(sbp_part part, sbp_side side)
{
    return side == SBP_LEFT ? sbp_closure_section(part) : sbp_right_section(part);
}

/* The section of another part for this end: its own, or the left one, which is mirrored. */
static slong section_beside(const corner *c, sbp_part part)
{
    slong first = 0;
    const slong end = sbp_listing_range(&first, c->l, section_of(part, c->side));
    return section_of(part, end > first ? c->side : SBP_LEFT);
}

static void add_listed(sbp_amount *sum, const sbp_listed *entry, slong sign)
{
    if (entry != NULL) {
        sbp_amount_addmul(sum, &entry->amount, &(const fmpq){sign, 1});
    }
}

static void add_stencil(sbp_amount *sum, const corner *c, slong row, slong column)
{
    const sbp_part_info *info = sbp_parts + c->part;
    const bool mirrored = !sbp_part_states_stencil(c->part);
    const slong offset = (mirrored != (c->side == SBP_RIGHT) ? -2 : 2) * (column - row);
    add_listed(
        sum,
        sbp_listing_find(c->l, sbp_stencil_section(mirrored ? info->mirror : c->part), 0, offset),
        mirrored ? info->mirror_sign : 1);
}

static slong reach_of_stencil(const corner *c)
{
    slong reach = 0;
    slong k = 0;
    const slong section = sbp_stencil_section(FLINT_MIN(c->part, sbp_parts[c->part].mirror));
    for (const slong end = sbp_listing_range(&k, c->l, section); k < end; k++) {
        const sbp_listed *entry = c->l->entries + k;
        reach = FLINT_MAX(reach,
                          sbp_row_is_zero(&entry->amount.form) ? 0 : FLINT_ABS(entry->column) / 2);
    }
    return reach;
}

static bool has_boundary_term(const corner *c)
{
    return c->l->op->stated_as[c->part] == SBP_VIEW_WEIGHTED;
}

/* sum += factor · B, where B = ∓R Rᵀ for a Q, and 0 for M. */
static bool add_boundary_term(sbp_amount *sum, const corner *c, slong row, slong column,
                              fmpq factor)
{
    const slong section = section_beside(c, SBP_PART_R);
    const sbp_listed *a = sbp_listing_find(c->l, section, 0, row);
    const sbp_listed *b = sbp_listing_find(c->l, section, 0, column);
    slong first = 0;
    const bool at_node = sbp_listing_range(&first, c->l, section) == first;
    sbp_amount product = SBP_AMOUNT_ZERO;
    const char *cause = NULL;
    if (has_boundary_term(c) && at_node && row + column == 0) {
        sbp_amount_add_number(&product, sbp_one);
    } else if (has_boundary_term(c) && a != NULL && b != NULL) {
        cause = sbp_amount_add_product(&product, &a->amount, &b->amount);
    }
    fmpq_mul_si(&factor, &factor, c->side == SBP_LEFT ? -1 : 1);
    sbp_amount_addmul(sum, &product, &factor);
    sbp_amount_clear(&product);
    return cause == NULL || sbp_check_line(c->l->error, c->l->text, a->line, cause);
}

/* Where one triangle stands for both, even beside some entries of the other, the last rows show
 * only in their columns: the corner reaches as far as an entry differs from the stencil. */
static slong find_depth(const corner *c, bool by_symmetry)
{
    bool below = false;
    slong square = 0;
    slong k = 0;
    const slong end = sbp_listing_range(&k, c->l, c->own);
    const slong rows = k < end ? c->l->entries[end - 1].row + 1 : 0;
    for (; k < end; k++) {
        const sbp_listed *e = c->l->entries + k;
        sbp_amount stencil = SBP_AMOUNT_ZERO;
        add_stencil(&stencil, c, e->row, e->column);
        const bool usual = sbp_amounts_agree(&stencil, &e->amount);
        sbp_amount_clear(&stencil);
        square = FLINT_MAX(
            square, 1 + (usual ? FLINT_MIN(e->row, e->column) : FLINT_MAX(e->row, e->column)));
        below = below || e->row > e->column;
    }
    const bool whole_rows =
        below && sbp_listing_find(c->l, c->own, rows - 1, rows - 1 + reach_of_stencil(c)) != NULL;
    return by_symmetry && c->own == c->adjoint && !whole_rows ? square : rows;
}

/* Q has zeros on its diagonal only without its boundary term. The first row of an upwind Q then
 * sums to ±1/2, and else to 0. */
static bool lacks_boundary_term(const corner *c)
{
    const sbp_listed *first = sbp_listing_find(c->l, c->own, 0, 0);
    if (first == NULL || !has_boundary_term(c) || c->own == c->adjoint) {
        return first != NULL && has_boundary_term(c) && sbp_row_is_zero(&first->amount.form);
    }
    sbp_amount sum = SBP_AMOUNT_ZERO;
    for (slong j = 0; j < c->depth + reach_of_stencil(c); j++) {
        const sbp_listed *entry = sbp_listing_find(c->l, c->own, 0, j);
        add_listed(&sum, entry, 1);
        if (entry == NULL && j >= c->depth) {
            add_stencil(&sum, c, 0, j);
        }
    }
    const bool lacks =
        sbp_is_within(sbp_row_get(&sum.form, 0), &(const fmpq){c->side == SBP_LEFT ? 1 : -1, 2},
                      &(const fmpq){1, 4});
    sbp_amount_clear(&sum);
    return lacks;
}

static bool restore_boundary_term(const corner *c)
{
    if (!lacks_boundary_term(c)) {
        return true;
    }
    put_name(c);
    sbp_buffer_printf(c->l->remarks,
                      " is listed %s, without the %s1/2 of its boundary term, which is added\n",
                      c->own == c->adjoint ? "as its skew corner" : "as its corner",
                      c->side == SBP_LEFT ? "-" : "+");
    bool ok = true;
    slong k = 0;
    for (const slong end = sbp_listing_range(&k, c->l, c->own); ok && k < end; k++) {
        sbp_listed *e = c->l->entries + k;
        ok = add_boundary_term(&e->amount, c, e->row, e->column, (fmpq){1, 2});
    }
    return ok;
}

enum { MIRRORED, DIAGONAL, OVERLAP, ZERO, CONTRARY, OUTCOME_COUNT };

static bool complete_entry(const corner *c, tally *outcomes, slong i, slong j)
{
    const int symmetry = sbp_parts[c->part].symmetry;
    const sbp_listed *listed = sbp_listing_find(c->l, c->own, i, j);
    const sbp_listed *partner = sbp_listing_find(c->l, c->adjoint, j, i);
    const bool own_partner = i == j && c->own == c->adjoint;
    sbp_amount value = SBP_AMOUNT_ZERO;
    bool ok = true;
    int outcome = ZERO;
    if (own_partner && symmetry < 0) {
        ok = add_boundary_term(&value, c, i, j, (fmpq){1, 2});
        outcome = DIAGONAL;
    } else if (partner != NULL) {
        add_listed(&value, partner, symmetry);
        ok = add_boundary_term(&value, c, i, j, (fmpq){1, 1});
        outcome = MIRRORED;
    } else if (j >= c->depth) {
        add_stencil(&value, c, i, j);
        outcome = OVERLAP;
    }
    const bool zero = sbp_row_is_zero(&value.form);
    if (listed != NULL) {
        if (outcome != ZERO && i <= j && !sbp_amounts_agree(&listed->amount, &value)) {
            note(outcomes + CONTRARY, i, j);
        }
    } else if (outcome == ZERO ? i <= j || c->own != c->adjoint : !zero) {
        note(outcomes + outcome, i, j);
    }
    if (listed == NULL && (j < c->depth || !zero)) {
        sbp_amount_addmul(&sbp_listing_add(c->l, c->own, i, j)->amount, &value, sbp_one);
    }
    sbp_amount_clear(&value);
    return ok;
}

static bool complete_by_symmetry(const corner *c)
{
    const char *const what[OUTCOME_COUNT] = {
        "is completed by symmetry", "gets its boundary term", "gets the stencil's overlap",
        "is not listed, and is taken as 0,",
        "contradicts its symmetry or its stencil, and is kept for a check to locate,"};
    tally outcomes[OUTCOME_COUNT] = {0};
    const slong width = c->depth + reach_of_stencil(c);
    bool ok = true;
    for (slong i = 0; i < c->depth; i++) {
        for (slong j = 0; ok && j < width; j++) {
            ok = complete_entry(c, outcomes, i, j);
        }
    }
    for (int k = 0; k < OUTCOME_COUNT; k++) {
        put_tally(c, outcomes + k, what[k]);
    }
    return ok;
}

/* Under a diagonal norm, the overlap of a derivative is that of its Q or M over the weights. */
static bool stops_at_corner(const corner *c, slong norm)
{
    bool stops = sbp_parts[c->part].symmetry != 0;
    slong k = 0;
    for (const slong end = sbp_listing_range(&k, c->l, c->own); k < end; k++) {
        stops = stops && c->l->entries[k].column < c->depth;
    }
    for (const slong end = sbp_listing_range(&k, c->l, norm); k < end; k++) {
        stops = stops && c->l->entries[k].row == c->l->entries[k].column;
    }
    return stops;
}

static bool complete_rows(const corner *c)
{
    const slong norm = section_beside(c, SBP_PART_H);
    const slong width = c->depth + (stops_at_corner(c, norm) ? reach_of_stencil(c) : 0);
    tally overlap = {0};
    tally zeros = {0};
    bool ok = true;
    for (slong i = 0; i < c->depth; i++) {
        for (slong j = 0; ok && j < width; j++) {
            sbp_amount stencil = SBP_AMOUNT_ZERO;
            add_stencil(&stencil, c, i, j);
            if (j < c->depth && sbp_listing_find(c->l, c->own, i, j) == NULL) {
                note(&zeros, i, j);
            } else if (j >= c->depth && !sbp_row_is_zero(&stencil.form)) {
                note(&overlap, i, j);
                sbp_amount *value = &sbp_listing_add(c->l, c->own, i, j)->amount;
                const sbp_listed *weight = sbp_listing_find(c->l, norm, i, i);
                if (weight == NULL) {
                    sbp_amount_addmul(value, &stencil, sbp_one);
                } else {
                    ok = sbp_check_line(c->l->error, c->l->text, weight->line,
                                        sbp_amount_add_quotient(value, &stencil, &weight->amount));
                }
            }
            sbp_amount_clear(&stencil);
        }
    }
    put_tally(c, &overlap, "gets the stencil's overlap, over the weights,");
    put_tally(c, &zeros, "is not listed, and is taken as 0,");
    return ok;
}

bool sbp_complete_corner(sbp_listing *l, sbp_part part, sbp_side side)
{
    const sbp_part other = sbp_parts[part].mirror;
    const bool by_symmetry = l->op->stated_as[part] != SBP_VIEW_PLAIN;
    const int count = other != part ? 2 : 1;
    corner pair[2] = {{l, part, side, section_of(part, side), section_of(other, side), 0},
                      {l, other, side, section_of(other, side), section_of(part, side), 0}};
    for (int k = 0; k < 2; k++) {
        pair[k].depth = find_depth(pair + k, by_symmetry);
    }
    const slong depth = FLINT_MAX(pair[0].depth, pair[1].depth);
    bool ok = true;
    for (corner *c = pair; ok && by_symmetry && depth > 0 && c < pair + count; c++) {
        c->depth = FLINT_MAX(depth, reach_of_stencil(c));
        /* Entries below the corner only repeat the stencil, and would leave rows unfinished. */
        sbp_listing_keep_rows(l, c->own, c->depth);
        ok = restore_boundary_term(c);
    }
    for (const corner *c = pair; ok && c < pair + count; c++) {
        if (c->depth > 0) {
            put_name(c);
            sbp_buffer_printf(l->remarks, " has a closure of %ld row%s\n", c->depth,
                              c->depth > 1 ? "s" : "");
            ok = by_symmetry ? complete_by_symmetry(c) : complete_rows(c);
        }
    }
    sbp_listing_sort(l);
    return ok;
}
