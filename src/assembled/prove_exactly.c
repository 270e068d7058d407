#include "assembled/prove_exactly.h"

#include "exact/enclosure.h"
#include "support/buffer.h"

/* Entries of a band, and products of two of them: each is some seconds' worth. */
static const double most_stored = 4e6, most_products = 3e7;

/* A band stores each row from its first entry to its last, and is made as wide as its transpose. */
static bool make_band(sbp_band *a, slong *widest, slong size, const sbp_entries *list)
{
    slong(*reach)[2] = sbp_allocate(size, sizeof *reach);
    for (const sbp_entry *item = list->items; item < list->items + list->count; item++) {
        const slong low = FLINT_MIN(item->row, item->column);
        const slong high = FLINT_MAX(item->row, item->column);
        reach[high][0] = FLINT_MAX(reach[high][0], high - low);
        reach[low][1] = FLINT_MAX(reach[low][1], high - low);
    }
    double stored = 0;
    *widest = 0;
    for (slong i = 0; i < size; i++) {
        stored += (double)(reach[i][0] + reach[i][1] + 1);
        *widest = FLINT_MAX(*widest, reach[i][0] + reach[i][1] + 1);
    }
    flint_free(reach);
    if (stored > most_stored || !sbp_entries_are_known(list)) {
        return false;
    }
    fmpq_t value;
    fmpq_init(value);
    sbp_band_zero(a, size);
    for (slong k = 0; k < list->count; k++) {
        fmpq *slot = sbp_band_slot(a, list->items[k].row, list->items[k].column);
        sbp_entries_get_exact(value, list, k);
        fmpq_add(slot, slot, value);
    }
    fmpq_clear(value);
    return true;
}

bool sbp_exact_system_init(sbp_exact_system *system, slong size, const sbp_entries *H,
                           const sbp_entries *L)
{
    sbp_band norm = {0};
    sbp_band matrix = {0};
    slong widths[] = {0, 0};
    *system = (sbp_exact_system){0};
    const bool small = make_band(&matrix, widths, size, L) &&
                       make_band(&norm, widths + 1, size, H) &&
                       (widths[1] == 1 || (double)H->count * (double)widths[0] <= most_stored);
    if (small) {
        sbp_band_symmetric_part(&system->H, &norm);
        sbp_band_mul(&system->product, &system->H, &matrix);
    }
    sbp_band_clear(&matrix);
    sbp_band_clear(&norm);
    return small;
}

void sbp_exact_system_clear(sbp_exact_system *system)
{
    sbp_band_clear(&system->H);
    sbp_band_clear(&system->product);
}

static sbp_sign find_sign(sbp_row *witness, const sbp_band *B)
{
    double products = 0;
    for (slong i = 0; i < B->size; i++) {
        const double width = B->rows[i].length > 0 ? (double)(i - B->rows[i].start) : 0;
        products += width > 0 ? width * width : 0;
    }
    if (products <= most_products) {
        return sbp_band_sign(witness, B);
    }
    sbp_ldl ldl;
    sbp_ldl_init(&ldl, B);
    const sbp_sign sign = ldl.sign;
    if (sign == SBP_SIGN_SINGULAR || sign == SBP_SIGN_INDEFINITE) {
        sbp_ldl_witness(witness, &ldl);
    }
    sbp_ldl_clear(&ldl);
    return sign;
}

static bool annihilates_constants(const sbp_band *B)
{
    fmpq_t sum;
    fmpq_init(sum);
    for (slong i = 0; i < B->size && fmpq_is_zero(sum); i++) {
        sbp_row_sum(sum, B->rows + i);
    }
    const bool null = fmpq_is_zero(sum);
    fmpq_clear(sum);
    return null;
}

/* If adding a constant to u leaves uᵀBu as it is, the last unknown may be taken as 0. What is left
 * is then mostly definite, which is far easier to prove. */
static sbp_sign find_sign_beside_constants(sbp_row *witness, const sbp_band *B)
{
    sbp_band rest = {0};
    sbp_band_window(&rest, B, 0, B->size - 1);
    const sbp_sign sign = find_sign(witness, &rest);
    sbp_band_clear(&rest);
    if (sign != SBP_SIGN_DEFINITE) {
        return sign;
    }
    sbp_row_reserve(witness, 0, B->size);
    for (slong i = 0; i < B->size; i++) {
        fmpq_one(witness->entries + i);
    }
    return SBP_SIGN_SINGULAR;
}

sbp_sign sbp_exact_system_sign(sbp_row *mode, fmpq_t rate, const sbp_exact_system *system,
                               const fmpq_t growth)
{
    sbp_band B = {0};
    sbp_band_symmetric_part(&B, &system->product);
    sbp_band_scale(&B, sbp_minus_one);
    sbp_band_addmul(&B, &system->H, growth);
    sbp_band_trim(&B);
    const sbp_sign sign = B.size > 1 && annihilates_constants(&B)
                              ? find_sign_beside_constants(mode, &B)
                              : find_sign(mode, &B);
    if (sign == SBP_SIGN_SINGULAR || sign == SBP_SIGN_INDEFINITE) {
        fmpq_t energy;
        fmpq_init(energy);
        sbp_band_quadratic_form(rate, &system->product, mode);
        sbp_band_quadratic_form(energy, &system->H, mode);
        fmpq_div(rate, rate, energy);
        fmpq_clear(energy);
    }
    sbp_band_clear(&B);
    return sign;
}

bool sbp_exact_system_is_lopsided(slong place[2], const sbp_exact_system *system)
{
    const sbp_band *a = &system->product;
    for (slong i = 0; i < a->size; i++) {
        for (slong j = a->rows[i].start; j < sbp_row_end(a->rows + i); j++) {
            if (!fmpq_equal(sbp_band_get(a, i, j), sbp_band_get(a, j, i))) {
                place[0] = i;
                place[1] = j;
                return true;
            }
        }
    }
    return false;
}
