/* A user may give a part X in its other view: Q = H D1, or the M of H D2 = -M + E Db. The search
 * for the grid needs X itself, but the tables keep the numbers that were given. */
#include "search/import/sample.h"

#include "exact/decimal.h"

/* A zero may be a small entry that was printed as one, or dropped as noise. `a` gets a rounding for
 * that wherever `pattern` has entries. */
static void widen(sbp_measured *a, const sbp_sample *s, int input, const sbp_band *pattern)
{
    const sbp_precision *precision = s->precisions + input;
    fmpq_t largest, of_zero, noise;
    fmpq_init(largest);
    fmpq_init(of_zero);
    fmpq_init(noise);
    sbp_precision_get_rounding(of_zero, precision, sbp_zero);
    for (slong i = 0; i < a->value.size; i++) {
        sbp_band_largest(largest, &(const sbp_band){1, a->value.rows + i});
        sbp_precision_get_noise(noise, &(const sbp_precision){.bits = precision->bits}, largest,
                                largest);
        fmpq_add(noise, noise, of_zero);
        const sbp_row *row = pattern->rows + i;
        for (slong j = row->start; !fmpq_is_zero(largest) && j < sbp_row_end(row); j++) {
            if (fmpq_is_zero(sbp_band_get(&a->value, i, j))) {
                fmpq_set(sbp_band_slot(&a->rounding, i, j), noise);
            }
        }
    }
    fmpq_clear(largest);
    fmpq_clear(of_zero);
    fmpq_clear(noise);
}

static void get_widened(sbp_measured *a, const sbp_sample *s, sbp_part part,
                        const sbp_band *pattern)
{
    sbp_sample_get_end_rows(a, s, part);
    widen(a, s, (int)part, pattern);
}

/* a += factor · the boundary terms that the part's other view leaves out. */
static void add_boundary_terms(sbp_measured *a, const sbp_sample *s, sbp_part part,
                               const fmpq_t factor)
{
    const sbp_part_info *info = sbp_parts + part;
    const int count = info->other_view == SBP_VIEW_FORM && s->end_count > 0 ? info->term_count : 0;
    for (const sbp_boundary_term *t = info->terms; t < info->terms + count; t++) {
        sbp_measured left = {0};
        sbp_measured right = {0};
        sbp_measured term = {0};
        sbp_sample_get_end_rows(&term, s, t->left);
        sbp_row_scale(term.value.rows, sbp_minus_one);
        sbp_band_transpose(&left.value, &term.value);
        sbp_band_transpose(&left.rounding, &term.rounding);
        get_widened(&right, s, t->right, &s->views[part].value);
        sbp_measured_mul(&term, &left, &right);
        sbp_measured_scale(&term, &t->factor, sbp_zero);
        sbp_measured_addmul(a, &term, factor);
        sbp_measured_clear(&left);
        sbp_measured_clear(&right);
        sbp_measured_clear(&term);
    }
}

static fmpq sign_of_view(sbp_part part)
{
    return (fmpq){sbp_parts[part].other_view == SBP_VIEW_FORM ? sbp_parts[part].form_sign : 1, 1};
}

static bool fail_at_entry(const sbp_sample *s, sbp_part part, const sbp_band *expected, slong i,
                          slong j, fmpq_t gap)
{
    enum { DIGITS = 15 };
    const sbp_part_info *info = sbp_parts + part;
    const bool of_form = info->other_view == SBP_VIEW_FORM && s->end_count > 0;
    sbp_buffer cause = {0};
    sbp_buffer_printf(&cause, "%s and %s disagree: %s(%ld,%ld) is ", info->other_name, info->name,
                      info->other_name, i + 1, j + 1);
    sbp_put_decimal(&cause, sbp_band_get(&s->views[part].value, i, j), DIGITS, SBP_ROUND_NEAREST);
    sbp_buffer_printf(&cause, ", but H%s and %s give ", of_form ? ", Db" : "", info->name);
    sbp_put_decimal(&cause, sbp_band_get(expected, i, j), DIGITS, SBP_ROUND_NEAREST);
    sbp_buffer_puts(&cause, "; they differ by ");
    fmpq_abs(gap, gap);
    sbp_put_decimal(&cause, gap, 2, SBP_ROUND_NEAREST);
    sbp_buffer_puts(&cause, of_form ? ". Give the matrices for λ = 1" : "");
    sbp_sample_fail(s, sbp_view_input(part), "%s", cause.data);
    sbp_buffer_clear(&cause);
    return false;
}

static bool check_agreement(const sbp_sample *s, sbp_part part)
{
    const sbp_measured *H = s->parts + SBP_PART_H;
    const fmpq sign = sign_of_view(part);
    sbp_measured norm = {0};
    sbp_measured plain = {0};
    sbp_measured expected = {0};
    sbp_measured gap = {0};
    get_widened(&plain, s, part, &s->views[part].value);
    get_widened(&norm, s, SBP_PART_H, sbp_band_is_diagonal(&H->value) ? &H->value : &plain.value);
    sbp_measured_mul(&expected, &norm, &plain);
    add_boundary_terms(&expected, s, part, sbp_minus_one);
    sbp_measured_scale(&expected, &sign, sbp_zero);
    sbp_measured_zero(&gap, s->size);
    sbp_measured_addmul(&gap, s->views + part, sbp_minus_one);
    widen(&gap, s, sbp_view_input(part), &expected.value);
    sbp_measured_addmul(&gap, &expected, sbp_one);
    sbp_measured_drop_noise(&gap);
    bool agree = true;
    for (slong i = 0; agree && i < s->size; i++) {
        const sbp_row *row = gap.value.rows + i;
        agree = row->length == 0 ||
                fail_at_entry(s, part, &expected.value, i, row->start, row->entries);
    }
    sbp_measured_clear(&norm);
    sbp_measured_clear(&plain);
    sbp_measured_clear(&expected);
    sbp_measured_clear(&gap);
    return agree;
}

/* H⁻¹, whose rounding is |H⁻¹| δH |H⁻¹| to first order. A circle has kept one weight for all. */
static bool invert_norm(sbp_measured *inverse, const sbp_sample *s)
{
    sbp_measured H = {0};
    sbp_measured exact = {0};
    sbp_measured product = {0};
    sbp_sample_get_end_rows(&H, s, SBP_PART_H);
    for (slong i = 0; s->end_count == 0 && i < s->size; i++) {
        if (i != s->size / 2) {
            fmpq_one(sbp_band_slot(&H.value, i, i));
        }
    }
    sbp_measured_zero(&exact, s->size);
    const bool invertible = sbp_band_invert_blocks(&exact.value, &H.value);
    sbp_measured_mul(&product, &H, &exact);
    sbp_measured_mul(inverse, &exact, &product);
    sbp_measured_clear(&H);
    sbp_measured_clear(&exact);
    sbp_measured_clear(&product);
    return invertible;
}

/* Those of every view of a derivative sum to zero, and a fault spoils only some. */
static bool most_rows_cancel(const sbp_band *a)
{
    const fmpq half = {1, 2};
    slong lead = 0;
    fmpq_t sum, size;
    fmpq_init(sum);
    fmpq_init(size);
    for (const sbp_row *row = a->rows; row < a->rows + a->size; row++) {
        fmpq_zero(sum);
        for (slong j = 0; j < row->length; j++) {
            fmpq_add(sum, sum, row->entries + j);
        }
        sbp_row_magnitude(size, row);
        fmpq_mul(size, size, &half);
        lead += row->length == 0 ? 0 : (sbp_is_within(sum, sbp_zero, size) ? 1 : -1);
    }
    fmpq_clear(sum);
    fmpq_clear(size);
    return lead >= 0;
}

static bool derive_part(sbp_sample *s, sbp_part part)
{
    const fmpq sign = sign_of_view(part);
    sbp_measured inverse = {0};
    sbp_measured weighted = {0};
    const bool invertible = invert_norm(&inverse, s);
    sbp_measured_zero(&weighted, s->size);
    sbp_measured_addmul(&weighted, s->views + part, &sign);
    add_boundary_terms(&weighted, s, part, sbp_one);
    sbp_measured_mul(s->parts + part, &inverse, &weighted);
    sbp_measured_drop_noise(s->parts + part);
    sbp_measured_clear(&inverse);
    sbp_measured_clear(&weighted);
    return invertible || sbp_sample_fail(s, SBP_PART_H, "H is singular, so %s gives no %s",
                                         sbp_parts[part].other_name, sbp_parts[part].name);
}

static bool resolve_view(sbp_sample *s, sbp_part part)
{
    const sbp_part_info *info = sbp_parts + part;
    const int input = sbp_view_input(part);
    if (!most_rows_cancel(&s->views[part].value)) {
        return sbp_sample_fail(s, input,
                               "the rows of %s do not sum to zero, so it does not come from %s. A "
                               "mass matrix goes to `H`",
                               info->other_name, info->name);
    }
    if (!sbp_sample_has(s, SBP_PART_H)) {
        return sbp_sample_fail(s, input, "%s needs `H` to give %s", info->other_name, info->name);
    }
    if (s->end_count > 0 && sbp_part_goes_with_db(part) && !sbp_sample_has(s, SBP_PART_DB)) {
        return sbp_sample_fail(s, input,
                               "%s needs `Db`, the derivative at the ends, to give %s. In a wide "
                               "stencil, Db is D1",
                               info->other_name, info->name);
    }
    return sbp_sample_has(s, part) ? check_agreement(s, part) : derive_part(s, part);
}

bool sbp_sample_resolve_views(sbp_sample *s)
{
    bool resolved = true;
    for (sbp_part part = 0; resolved && part < SBP_PART_COUNT; part++) {
        resolved = s->views[part].value.size == 0 || resolve_view(s, part);
    }
    return resolved;
}

void sbp_sample_state_views(sbp_sample *s)
{
    for (sbp_part part = 0; part < SBP_PART_COUNT; part++) {
        /* A pair is stated in one view, and so is D2 with its λ blocks. */
        const bool plain = s->given[part].size > 0 || s->given[sbp_parts[part].mirror].size > 0 ||
                           (part == SBP_PART_D2 && sbp_sample_is_variable(s));
        if (!plain && sbp_sample_has(s, part) && s->views[part].value.size > 0) {
            sbp_band_move(&s->parts[part].value, &s->views[part].value);
            sbp_band_move(&s->parts[part].rounding, &s->views[part].rounding);
            s->stated_as[part] = sbp_parts[part].other_view;
        }
    }
}
