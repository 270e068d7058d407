#include "io/entries.h"

#include "exact/fraction.h"
#include "support/buffer.h"
#include "support/limits.h"

#include <math.h>

/* Exact elimination could not use more. */
enum { MOST_FRACTION_BYTES = 2 << 20 };

void sbp_entries_clear(sbp_entries *list)
{
    flint_free(list->items);
    sbp_row_clear(&(sbp_row){0, list->fraction_count, list->fractions});
    *list = (sbp_entries){0};
}

bool sbp_entries_want_fractions(const sbp_entries *list)
{
    return list->fraction_count == list->count && list->fraction_bytes < MOST_FRACTION_BYTES;
}

const char *sbp_entries_add_double(sbp_entries *list, slong row, slong column, double value,
                                   bool rounded)
{
    if (!isfinite(value)) {
        return rounded ? "the number is too large for a double" : "an entry is NaN or infinite";
    }
    if (value == 0 && !rounded) {
        return NULL;
    }
    if (list->count == SBP_MAX_ENTRIES) {
        return "the matrix has more than the limit of 64 million entries";
    }
    list->items = sbp_grow(list->items, list->count, sizeof *list->items);
    list->items[list->count++] = (sbp_entry){(int)row, (int)column, value};
    list->rounded = list->rounded || rounded;
    return NULL;
}

const char *sbp_entries_add_fraction(sbp_entries *list, slong row, slong column, const fmpq_t value)
{
    if (fmpq_is_zero(value)) {
        return NULL;
    }
    const bool kept = sbp_entries_want_fractions(list);
    arf_t nearest;
    arf_init(nearest);
    const bool inexact = arf_set_fmpq(nearest, value, 53, ARF_RND_NEAR) != 0;
    const double number = arf_get_d(nearest, ARF_RND_NEAR);
    arf_clear(nearest);
    const char *cause =
        sbp_entries_add_double(list, row, column, number, inexact || !isnormal(number));
    if (cause == NULL && kept) {
        list->fractions = sbp_grow(list->fractions, list->fraction_count, sizeof(fmpq));
        fmpq_init(list->fractions + list->fraction_count);
        fmpq_set(list->fractions + list->fraction_count++, value);
        list->fraction_bytes += (slong)(sizeof(fmpq) + fmpq_height_bits(value) / 8);
    }
    return cause;
}

bool sbp_entries_are_known(const sbp_entries *list)
{
    return !list->rounded || list->fraction_count == list->count;
}

void sbp_entries_get_exact(fmpq_t value, const sbp_entries *list, slong k)
{
    if (k < list->fraction_count) {
        fmpq_set(value, list->fractions + k);
    } else {
        sbp_from_double(value, list->items[k].value);
    }
}
