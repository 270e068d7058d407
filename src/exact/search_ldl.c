#include "exact/search_ldl.h"

#include "support/buffer.h"
#include "support/stop.h"

static arf_struct *entry_at(const sbp_float_ldl *f, slong i, slong j)
{
    return arb_midref(sbp_float_ldl_row(f, i, j));
}

static slong first_in_row(const sbp_band *a, slong i)
{
    slong first = a != NULL && a->rows[i].length > 0 ? FLINT_MIN(i, a->rows[i].start) : i;
    while (first < i && fmpq_is_zero(sbp_band_get(a, i, first))) {
        first++;
    }
    return first;
}

void sbp_float_ldl_init(sbp_float_ldl *f, const sbp_band *a, const sbp_band *b, slong precision)
{
    *f = (sbp_float_ldl){.a = a, .b = b, .size = a->size, .precision = precision, .widest = 1};
    f->offset = sbp_allocate(a->size + 1, sizeof *f->offset);
    for (slong i = 0; i < a->size; i++) {
        const slong width = i + 1 - FLINT_MIN(first_in_row(a, i), first_in_row(b, i));
        f->offset[i + 1] = f->offset[i] + width;
        f->widest = FLINT_MAX(f->widest, width);
    }
    f->entries = _arb_vec_init(f->offset[a->size] + 1);
    f->inverses = _arb_vec_init(a->size + 1);
}

void sbp_float_ldl_clear(sbp_float_ldl *f)
{
    _arb_vec_clear(f->entries, f->offset[f->size] + 1);
    _arb_vec_clear(f->inverses, f->size + 1);
    flint_free(f->offset);
}

static void get_shifted(arf_t entry, const sbp_float_ldl *f, slong i, slong j, const arf_t shift,
                        arf_t scratch)
{
    const fmpq *a = sbp_band_get(f->a, i, j);
    const fmpq *b = f->b != NULL ? sbp_band_get(f->b, i, j) : i == j ? a : sbp_zero;
    arf_set_fmpq(entry, a, f->precision, ARF_RND_DOWN);
    if (!fmpq_is_zero(b)) {
        arf_set_fmpq(scratch, b, f->precision, ARF_RND_DOWN);
        arf_addmul(entry, scratch, shift, f->precision, ARF_RND_DOWN);
    }
}

slong sbp_float_ldl_factor(sbp_float_ldl *f, const arf_t shift)
{
    /* The row of L D, from its first column. */
    arb_ptr scaled = _arb_vec_init(f->widest);
    arb_t given;
    arf_t scratch;
    arb_init(given);
    arf_init(scratch);
    slong i = 0;
    for (; i < f->size; i++) {
        sbp_allow_stop();
        const slong first = sbp_float_ldl_first_column(f, i);
        for (slong j = first; j <= i; j++) {
            const slong start = FLINT_MAX(first, sbp_float_ldl_first_column(f, j));
            get_shifted(arb_midref(given), f, i, j, shift, scratch);
            arb_approx_dot(scaled + (j - first), given, 1, scaled + (start - first), 1,
                           sbp_float_ldl_row(f, j, start), 1, j - start, f->precision);
            if (j < i) {
                arf_mul(entry_at(f, i, j), arb_midref(scaled + (j - first)),
                        arb_midref(f->inverses + j), f->precision, ARF_RND_DOWN);
            }
        }
        arf_swap(entry_at(f, i, i), arb_midref(scaled + (i - first)));
        if (arf_sgn(entry_at(f, i, i)) <= 0) {
            break;
        }
        arf_ui_div(arb_midref(f->inverses + i), 1, entry_at(f, i, i), f->precision, ARF_RND_DOWN);
    }
    arf_clear(scratch);
    arb_clear(given);
    _arb_vec_clear(scaled, f->widest);
    return i;
}

void sbp_float_ldl_substitute_back(arb_ptr y, const sbp_float_ldl *f, slong end)
{
    for (slong i = end - 1; i >= 0; i--) {
        for (slong j = sbp_float_ldl_first_column(f, i); j < i; j++) {
            arf_submul(arb_midref(y + j), entry_at(f, i, j), arb_midref(y + i), f->precision,
                       ARF_RND_DOWN);
        }
    }
}

void sbp_float_ldl_solve(arb_ptr y, const sbp_float_ldl *f)
{
    for (slong i = 0; i < f->size; i++) {
        const slong first = sbp_float_ldl_first_column(f, i);
        arb_approx_dot(y + i, y + i, 1, sbp_float_ldl_row(f, i, first), 1, y + first, 1, i - first,
                       f->precision);
    }
    for (slong i = 0; i < f->size; i++) {
        arf_mul(arb_midref(y + i), arb_midref(y + i), arb_midref(f->inverses + i), f->precision,
                ARF_RND_DOWN);
    }
    sbp_float_ldl_substitute_back(y, f, f->size);
}

void sbp_largest_midpoint(arf_t largest, arb_srcptr y, slong size)
{
    arf_zero(largest);
    for (slong i = 0; i < size; i++) {
        if (arf_cmpabs(arb_midref(y + i), largest) > 0) {
            arf_set(largest, arb_midref(y + i));
        }
    }
}
