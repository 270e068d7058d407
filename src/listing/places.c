#include "listing/places.h"

#include "support/limits.h"

#include <string.h>

/* What all the symbols of one part show together. */
typedef struct {
    const sbp_symbol *first;
    bool has_short_index; /* h_1, beside which h_{12} is the twelfth weight */
    slong base;           /* the index of the first row */
} habits;

static bool needs_two_indices(sbp_part part)
{
    return sbp_parts[part].shape == SBP_SHAPE_STENCIL;
}

/* Strand's x_1 is no node: it is a name with one index on which another matrix depends. */
static bool is_parameter(const sbp_symbol *used, const sbp_symbol *user)
{
    if (!used->is_entry || used->index_count != 1 || sbp_part_is_norm(used->part)) {
        return false;
    }
    return needs_two_indices(used->part) ? used->indices->digits == 1
                                         : user->is_entry && user->part != used->part;
}

static void find_parameters(sbp_statements *s)
{
    enum { MOST = 2000 };
    sbp_parameters found = {0};
    for (const sbp_statement *e = s->list; e < s->list + s->count; e++) {
        const bool shares_value = e > s->list && e[-1].first == e->first;
        for (slong k = e->first; !shares_value && k < e->end && found.count < MOST; k++) {
            const sbp_symbol *used = s->symbols + s->steps[k].symbol;
            if (s->steps[k].kind == SBP_STEP_SYMBOL && is_parameter(used, s->symbols + e->target) &&
                sbp_parameters_find(&found, used->key, strlen(used->key)) < 0) {
                sbp_parameters_add(&found, used->key, strlen(used->key), sbp_zero);
            }
        }
    }
    for (sbp_symbol *symbol = s->symbols; symbol < s->symbols + s->symbol_count; symbol++) {
        symbol->is_entry =
            symbol->is_entry && (symbol->index_count != 1 ||
                                 sbp_parameters_find(&found, symbol->key, strlen(symbol->key)) < 0);
    }
    sbp_parameters_clear(&found);
}

/* Takes q_{12} for q_{1,2}. */
static bool split_digits(sbp_symbol *symbol, const habits *h, const sbp_statements *s,
                         sbp_error **error)
{
    const sbp_index index = symbol->indices[0];
    const bool pair = needs_two_indices(symbol->part) ||
                      (symbol->part != SBP_PART_NODES && !h->has_short_index && index.digits > 1);
    if (symbol->index_count == 2 || !pair) {
        return true;
    }
    if (index.digits < 2) {
        return SBP_FAIL_AT_SYMBOL(error, s, symbol,
                                  "an entry of %s has a row and a column; did you mean s_j, the "
                                  "boundary derivative, or x_j, a node?",
                                  sbp_symbol_matrix_name(symbol));
    }
    if (index.digits > 2) {
        return SBP_FAIL_AT_SYMBOL(error, s, symbol,
                                  "which of these digits are the row, and which the column? Part "
                                  "them, as in q_{1,10} or q1_10");
    }
    symbol->index_count = 2;
    symbol->indices[0] = (sbp_index){0, index.offset / 10, 1};
    symbol->indices[1] = (sbp_index){0, index.offset % 10, 1};
    return true;
}

/* The place in a stencil is the same for every i, and so is found at two. */
static const char *place_in_stencil(sbp_symbol *symbol, sbp_second_grid second, slong base)
{
    enum { SOME_ROW = 1000 };
    const sbp_index *index = symbol->indices;
    const slong count = sbp_stencil_count(second, symbol->part);
    slong offsets[2];
    for (slong k = 0; k < 2; k++) {
        const slong row = index[0].factor * (SOME_ROW + k) + index[0].offset - base;
        const slong column = index[1].factor * (SOME_ROW + k) + index[1].offset - base;
        offsets[k] = 2 * column - sbp_twice_the_centre(second, symbol->part, row);
        symbol->row = FLINT_ABS(row) % count;
    }
    const bool block = symbol->block == SBP_INTERIOR_BLOCK;
    symbol->section = block ? SBP_SECTION_LAMBDA_INTERIOR : sbp_stencil_section(symbol->part);
    symbol->row = block ? index[0].offset : symbol->row;
    symbol->column = block ? index[1].offset : offsets[0];
    if (sbp_part_joins_grids(symbol->part) && second == SBP_SECOND_NONE) {
        return "this needs the second grid, from a line such as '" SBP_LISTING_KEY
               "second-grid = midpoints'";
    }
    if (!needs_two_indices(symbol->part) || offsets[0] != offsets[1] || index->factor != count ||
        symbol->block >= 0 || symbol->side == SBP_RIGHT) {
        return "this is no entry of an interior stencil, which is written as in q_{i,i+1}";
    }
    const slong most = block ? SBP_MAX_STENCIL / 2 : SBP_MAX_FIXED_SIZE;
    return FLINT_MAX(FLINT_ABS(symbol->row), FLINT_ABS(symbol->column)) > most
               ? "this is past the limit on the width of a stencil"
               : NULL;
}

static const char *place_in_closure(sbp_symbol *symbol, const sbp_operator *op, slong base,
                                    slong left_blocks)
{
    const slong most = op->size > 0 ? 2 * op->size : 2 * SBP_MAX_CLOSURE;
    symbol->column = symbol->indices[symbol->index_count - 1].offset - base;
    symbol->row = symbol->index_count == 2         ? symbol->indices->offset - base
                  : sbp_part_is_norm(symbol->part) ? symbol->column
                                                   : 0;
    const bool right = symbol->side == SBP_RIGHT;
    symbol->section = symbol->block >= 0
                          ? SBP_SECTION_LAMBDA + symbol->block - base + (right ? left_blocks : 0)
                      : right ? sbp_right_section(symbol->part)
                              : sbp_closure_section(symbol->part);
    if (symbol->block == SBP_INTERIOR_BLOCK) {
        return "the block of λ_i is centred on node i, so its entries are written as in "
               "m^{\\lambda_i}_{i-1,i}";
    }
    if (symbol->part == SBP_PART_NODES && symbol->index_count == 2) {
        return "a node has one index";
    }
    return FLINT_MAX(symbol->row, symbol->column) >= most
               ? "this index is past the size, or the limit of 256 for a closure"
               : NULL;
}

static bool note_view(habits *all, const sbp_symbol *symbol, const sbp_statements *s,
                      sbp_listing *l)
{
    const sbp_part mirror =
        symbol->part == SBP_PART_NODES ? symbol->part : sbp_parts[symbol->part].mirror;
    const sbp_symbol *other =
        all[symbol->part].first != NULL ? all[symbol->part].first : all[mirror].first;
    all[symbol->part].first = symbol;
    l->op->stated_as[symbol->part] = l->op->stated_as[mirror] = symbol->view;
    return other == NULL || other->view == symbol->view ||
           SBP_FAIL_AT_SYMBOL(l->error, s, symbol,
                              "the table has entries of both %s and %s; keep one of the two",
                              sbp_symbol_matrix_name(other), sbp_symbol_matrix_name(symbol));
}

static bool is_in_stencil(const sbp_symbol *symbol)
{
    return symbol->indices[0].factor != 0 || symbol->indices[1].factor != 0;
}

static bool has_zero_index(const sbp_symbol *symbol)
{
    return symbol->block == 0 ||
           (!is_in_stencil(symbol) && (symbol->indices[0].offset == 0 ||
                                       symbol->indices[symbol->index_count - 1].offset == 0));
}

static void put_bases(sbp_buffer *out, const habits *all)
{
    for (slong base = 1; base >= 0; base--) {
        const char *joint = "the indices of ";
        for (const habits *h = all; h < all + SBP_PART_COUNT; h++) {
            if (h->first != NULL && h->base == base) {
                sbp_buffer_printf(out, "%s%s", joint, sbp_symbol_matrix_name(h->first));
                joint = ", ";
            }
        }
        if (*joint == ',') {
            sbp_buffer_printf(out, " count from %ld\n", base);
        }
    }
}

static bool find_habits(habits *all, sbp_statements *s, sbp_listing *l)
{
    sbp_symbol *const end = s->symbols + s->symbol_count;
    for (const sbp_symbol *symbol = s->symbols; symbol < end; symbol++) {
        if (symbol->is_entry && symbol->index_count == 1 && symbol->indices->digits == 1) {
            all[symbol->part].has_short_index = true;
        }
    }
    for (sbp_symbol *symbol = s->symbols; symbol < end; symbol++) {
        habits *h = all + symbol->part;
        if (symbol->is_entry) {
            h->base = h->first == NULL ? 1 : h->base;
            if ((!is_in_stencil(symbol) && !split_digits(symbol, h, s, l->error)) ||
                !note_view(all, symbol, s, l)) {
                return false;
            }
            h->base = has_zero_index(symbol) ? 0 : h->base;
        }
    }
    return true;
}

bool sbp_find_places(sbp_statements *s, sbp_listing *l)
{
    habits all[SBP_PART_COUNT] = {0};
    find_parameters(s);
    if (!find_habits(all, s, l)) {
        return false;
    }
    slong blocks[2] = {0};
    for (slong k = 0; k < s->symbol_count; k++) {
        const sbp_symbol *symbol = s->symbols + k;
        if (symbol->is_entry && symbol->block >= 0) {
            blocks[symbol->side] =
                FLINT_MAX(blocks[symbol->side], symbol->block + 1 - all[symbol->part].base);
        }
    }
    sbp_operator_table(l->op, SBP_SECTION_LAMBDA + blocks[SBP_LEFT] + blocks[SBP_RIGHT] - 1);
    l->op->right_blocks = blocks[SBP_RIGHT];
    for (sbp_symbol *symbol = s->symbols; symbol < s->symbols + s->symbol_count; symbol++) {
        const slong base = all[symbol->part].base;
        const char *cause = !symbol->is_entry ? NULL
                            : is_in_stencil(symbol)
                                ? place_in_stencil(symbol, l->op->second, base)
                                : place_in_closure(symbol, l->op, base, blocks[SBP_LEFT]);
        if (cause != NULL) {
            return SBP_FAIL_AT_SYMBOL(l->error, s, symbol, "%s", cause);
        }
    }
    put_bases(l->remarks, all);
    return true;
}
