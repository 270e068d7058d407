/* Faults of a whole matrix, which no operator file could hold for `check` to name: another matrix
 * in its place, a wrong sign, a wrong power of h. A fault in some rows only is left in them. */
#include "import/sample.h"

#include "identity/sparse.h"

#include <math.h>
#include <stdlib.h>

/* Floating point does here: it only chooses the words for an error. */
typedef struct {
    double value, allowance;
} estimate;

/* Within the rounding, and a share that covers small typos. */
static bool is_near(estimate e, double target)
{
    return fabs(e.value - target) <= e.allowance + 0.02 * fabs(target);
}

static estimate apply(const sbp_sample *s, const sbp_measured *a, slong row, const fmpq_t origin,
                      slong power)
{
    fmpq_t value, allowance;
    fmpq_init(value);
    fmpq_init(allowance);
    sbp_sample_apply(value, allowance, s, a, row, origin, power);
    const estimate e = {fmpq_get_d(value), fmpq_get_d(allowance)};
    fmpq_clear(value);
    fmpq_clear(allowance);
    return e;
}

static estimate apply_at_node(const sbp_sample *s, const sbp_measured *a, slong row, slong power)
{
    return apply(s, a, row, sbp_sample_node(s, row), power);
}

/* Whether a row maps the powers below a derivative to zero, so that at most its factor is wrong. */
static bool is_a_derivative(const sbp_sample *s, const sbp_measured *a, slong row, slong derivative)
{
    const fmpq share = {1, 1000000};
    const estimate factor = apply_at_node(s, a, row, derivative);
    fmpq_t noise;
    fmpq_init(noise);
    sbp_from_double(noise, fabs(factor.value));
    fmpq_mul(noise, noise, &share);
    const bool vanishes =
        !is_near(factor, 0) &&
        sbp_sample_is_exact(s, a, row, sbp_sample_node(s, row), derivative, derivative - 1, noise);
    fmpq_clear(noise);
    return vanishes;
}

/* The power of h, or of the length L of the domain, that a factor is; or 0. */
static int find_power(estimate factor, double base)
{
    enum { HIGHEST = 5 };
    int found = 0;
    for (int k = -HIGHEST; k <= HIGHEST && fabs(base - 1) > 0.1; k++) {
        found = is_near(factor, pow(base, k)) ? k : found;
    }
    return found;
}

/* `subject` is a part's name, or that of a term in it. */
static bool blame_factor(const sbp_sample *s, sbp_part part, const char *subject, estimate factor)
{
    const char *name = sbp_parts[part].name;
    const int right = -sbp_parts[part].derivative;
    const double h = fmpq_get_d(&s->spacing);
    const int excess = find_power((estimate){fabs(factor.value), factor.allowance}, h);
    if (is_near(factor, -1)) {
        return sbp_sample_fail(s, (int)part, "%s has the wrong sign: it is -1 times what %s needs",
                               subject, name == subject ? "the grid" : "the rest of it");
    }
    if (excess != 0) {
        return sbp_sample_fail(s, (int)part,
                               "%s carries the wrong power of h%s: with h = %.6g it scales as "
                               "h^%d, and should as h^%d",
                               subject, factor.value < 0 ? ", and the wrong sign" : "", h,
                               right + excess, right);
    }
    return sbp_sample_fail(s, (int)part,
                           "%s does not fit the grid: with h = %.6g, it is %.6g times what it "
                           "should be; see to its factor, and to `interval` or `x`",
                           subject, h, factor.value);
}

static double sum_of_entries(const sbp_band *a)
{
    double sum = 0;
    for (slong i = 0; i < a->size; i++) {
        const sbp_row *row = a->rows + i;
        for (slong j = 0; j < row->length; j++) {
            sum += fmpq_get_d(row->entries + j);
        }
    }
    return sum;
}

static bool check_norm(const sbp_sample *s)
{
    enum { LARGEST_INVERTED = 200 };
    const sbp_measured *H = s->parts + SBP_PART_H;
    const double length = s->periodic ? 1 : fmpq_get_d(s->ends + 1) - fmpq_get_d(s->ends);
    const double h = s->has_interior ? fmpq_get_d(&s->spacing) : 1;
    const double own_spacing = fmpq_get_d(sbp_sample_own_spacing(s));
    const estimate total = {sum_of_entries(&H->value) / length, 0};
    const estimate middle = s->has_interior ? apply_at_node(s, H, s->size / 2, 0) : total;
    sbp_band inverse = {0};
    const bool inverted = !s->periodic && fabs(total.value - 1) * length > 0.01 * own_spacing &&
                          H->value.rows->length <= LARGEST_INVERTED &&
                          sbp_band_invert_blocks(&inverse, &H->value);
    /* H was divided by h, so its inverse was multiplied by it. */
    const double inverse_sum = sum_of_entries(&inverse) / h;
    sbp_band_clear(&inverse);
    if (inverted &&
        fabs(inverse_sum / h - length) < 0.1 * fmin(fabs(total.value - 1) * length, own_spacing)) {
        return sbp_sample_fail(s, SBP_PART_H,
                               "H is the inverse of the norm. Its entries sum to %.6g and those of "
                               "its inverse to %.6g, the length of the domain",
                               total.value * length * h, inverse_sum);
    }
    return is_near(middle, 1) || is_near(total, 1) || !is_near(middle, total.value) ||
           (!s->has_interior && fabs(total.value - 1) < 0.25) ||
           blame_factor(s, SBP_PART_H, sbp_parts[SBP_PART_H].name, middle);
}

static int compare(const void *a, const void *b)
{
    const double left = ((const estimate *)a)->value;
    const double right = ((const estimate *)b)->value;
    return (left > right) - (left < right);
}

/* What the distinct rows of a derivative give for the power that should yield 1. */
typedef struct {
    estimate median, middle;
    slong count, fitting, not_derivatives;
    bool scattered; /* some give different factors, none of them 1 or -1 */
    bool weighted;  /* each gives its weight in H, times one factor */
} survey;

static survey take_survey(const sbp_sample *s, const sbp_measured *a, slong derivative)
{
    const sbp_measured *H = s->parts + SBP_PART_H;
    const slong middle = s->size / 2;
    estimate *factors = sbp_allocate(s->size, sizeof *factors);
    double stray = 0;
    survey found = {.middle = apply_at_node(s, a, middle, derivative), .weighted = !s->periodic};
    for (slong i = 0; i < s->size; i++) {
        if (!sbp_sample_is_distinct_row(s, a, i)) {
            continue;
        }
        const estimate factor = apply_at_node(s, a, i, derivative);
        factors[found.count++] = factor;
        found.fitting += is_near(factor, 1);
        if (!is_near(factor, 1) && !is_near(factor, -1)) {
            found.scattered = found.scattered || (stray != 0 && !is_near(factor, stray));
            stray = factor.value;
        }
        found.not_derivatives += !is_a_derivative(s, a, i, derivative);
        if (found.weighted) {
            const estimate weight = apply_at_node(s, H, i, 0);
            const double unit = found.middle.value / apply_at_node(s, H, middle, 0).value;
            found.weighted =
                is_near((estimate){factor.value, factor.allowance + fabs(unit) * weight.allowance},
                        unit * weight.value);
        }
    }
    qsort(factors, (size_t)found.count, sizeof *factors, compare);
    found.median = factors[found.count / 2];
    found.weighted =
        found.weighted && found.count > 0 && !is_near(factors[0], factors[found.count - 1].value);
    flint_free(factors);
    return found;
}

/* Whether the stencil is the standard one of its width but for an entry, or a mirrored pair. */
static bool has_typo_in_stencil(const sbp_sample *s, sbp_part part)
{
    const sbp_measured *a = s->parts + part;
    sbp_row standard = {0};
    const slong wrong = sbp_compare_standard(&standard, a, sbp_parts[part].derivative);
    const bool typo = s->has_interior && (wrong == 1 || wrong == 2) && standard.length > 2 * wrong;
    sbp_row_clear(&standard);
    return typo;
}

static bool check_derivative(const sbp_sample *s, sbp_part part)
{
    const sbp_part_info *info = sbp_parts + part;
    const sbp_measured *a = s->parts + part;
    const survey found = take_survey(s, a, info->derivative);
    if (found.fitting == found.count || has_typo_in_stencil(s, part)) {
        return true;
    }
    if (found.weighted && info->derivative <= 2) {
        const bool form = found.middle.value < 0 && info->other_view == SBP_VIEW_FORM;
        const bool named = form || info->other_view == SBP_VIEW_WEIGHTED;
        return sbp_sample_fail(s, (int)part,
                               "this is %s%sH %s, and not %s itself. On %s, its rows give the "
                               "weights of H%s, where each should give 1",
                               named ? info->other_name : "", named ? ", which comes from " : "",
                               info->name, info->name, info->derivative == 1 ? "x" : "x²/2",
                               form ? " negated" : "");
    }
    sbp_measured transposed = {0};
    sbp_measured_transpose(&transposed, a);
    const survey other = take_survey(s, &transposed, info->derivative);
    sbp_measured_clear(&transposed);
    if (!s->periodic && found.not_derivatives > 1 && other.not_derivatives == 0 &&
        other.count > 0 && other.fitting == other.count) {
        return sbp_sample_fail(
            s, (int)part, "%s is transposed. Its columns are derivatives, and its rows are not",
            info->name);
    }
    const bool stencil = s->has_interior && is_a_derivative(s, a, s->size / 2, info->derivative);
    if (info->derivative == 1 && s->even && !sbp_sample_is_given(s, SBP_PART_NODES) &&
        found.count - found.fitting > 2 && found.not_derivatives == 0 &&
        (found.scattered || !s->has_interior)) {
        return sbp_sample_fail(s, (int)part,
                               "%s does not fit evenly spaced nodes; give its nodes with `x`",
                               info->name);
    }
    /* The closure of D3 or D4 need not be accurate, so there the stencil decides. */
    const bool one_factor =
        info->derivative > 2 ? stencil : is_near(found.middle, found.median.value);
    return is_near(found.middle, 1) || is_near(found.median, 1) || !one_factor ||
           blame_factor(s, part, info->name, found.middle);
}

static bool check_end_rows(const sbp_sample *s, sbp_part part)
{
    const sbp_part_info *info = sbp_parts + part;
    const slong last = s->size - 1;
    sbp_measured rows = {0};
    sbp_measured opposite = {0};
    sbp_sample_get_end_rows(&rows, s, part);
    sbp_measured_mirror(&opposite, &rows, -info->mirror_sign);
    const estimate left = apply(s, &rows, 0, s->ends, info->derivative);
    const estimate right = apply(s, &rows, last, s->ends + 1, info->derivative);
    const bool derivatives = is_a_derivative(s, &rows, 0, info->derivative) &&
                             is_a_derivative(s, &rows, last, info->derivative);
    const bool normal = sbp_row_differences(&rows, 0, &opposite, 0, 0) == 0;
    sbp_measured_clear(&rows);
    sbp_measured_clear(&opposite);
    if (derivatives && normal && info->mirror_sign < 0) {
        return sbp_sample_fail(s, (int)part,
                               "%s is the %s normal derivative, where d/dx is expected; change "
                               "the sign of its %s row",
                               info->name, left.value < 0 ? "outward" : "inward",
                               left.value < 0 ? "left" : "right");
    }
    return !derivatives || is_near(left, 1) || !is_near(left, right.value) ||
           blame_factor(s, part, info->name, left);
}

/* With H D2 = -g M + f E Db, the vector H D2 x is (f - g)(R_r - R_l): at the ends, it shows a
 * factor f of the boundary term that is not the factor g of the rest. */
static bool check_boundary_term(const sbp_sample *s)
{
    const sbp_measured *R = s->parts + SBP_PART_R;
    const slong last = s->size - 1;
    const estimate rest = apply_at_node(s, s->parts + SBP_PART_D2, s->size / 2, 2);
    sbp_measured weighted = {0};
    estimate terms[2];
    sbp_measured_mul(&weighted, s->parts + SBP_PART_H, s->parts + SBP_PART_D2);
    bool plain = last > 2 && s->has_interior;
    for (int side = 0; side < 2; side++) {
        const slong i = side * last;
        const double end = fmpq_get_d(sbp_band_get(&R->value, i, i)) * (2 * side - 1);
        const estimate sum = apply_at_node(s, &weighted, i, 0);
        const estimate slope = apply_at_node(s, &weighted, i, 1);
        terms[side] = (estimate){rest.value + slope.value / end,
                                 rest.allowance + fabs(slope.allowance / end)};
        terms[side].allowance += 1e-9 * fabs(rest.value);
        plain = plain && fabs(sum.value) <= sum.allowance + 1e-9 * fabs(slope.value);
    }
    sbp_measured_clear(&weighted);
    const double h = fmpq_get_d(&s->spacing);
    const bool left_fits = is_near(terms[0], 1);
    const bool alike = is_near(terms[0], terms[1].value);
    if (!plain || (alike && is_near(terms[0], rest.value))) {
        return true;
    }
    if (is_near(rest, 1) && is_near(terms[left_fits], -1) && is_near(terms[!left_fits], 1)) {
        return sbp_sample_fail(s, SBP_PART_D2,
                               "the boundary term of D2 has the wrong sign at the %s end, as if Db "
                               "were the normal derivative: H D2 x is not 0 there, but %d",
                               left_fits ? "right" : "left", left_fits ? -2 : 2);
    }
    if (alike && is_near(rest, 1) && is_near(terms[0], 0)) {
        return sbp_sample_fail(s, SBP_PART_D2, "D2 lacks its boundary term: H D2 is just -M");
    }
    if (alike && is_near(rest, 1) && (is_near(terms[0], -1) || find_power(terms[0], h) != 0)) {
        return blame_factor(s, SBP_PART_D2, "the boundary term of D2", terms[0]);
    }
    return !alike || !left_fits || !(is_near(rest, -1) || find_power(rest, h) != 0) ||
           blame_factor(s, SBP_PART_D2, "the term of D2 that holds M", rest);
}

bool sbp_sample_find_faults(const sbp_sample *s)
{
    bool fits = !sbp_sample_has(s, SBP_PART_H) || check_norm(s);
    for (sbp_part part = SBP_PART_D1; fits && part < SBP_PART_COUNT; part++) {
        const sbp_part_info *info = sbp_parts + part;
        /* On too few nodes, a derivative is zero. */
        if (!sbp_sample_has(s, part) || info->annihilates || s->size <= info->derivative) {
            continue;
        }
        fits = info->shape != SBP_SHAPE_STENCIL
                   ? check_end_rows(s, part)
                   : (part != SBP_PART_D2 || s->periodic || check_boundary_term(s)) &&
                         check_derivative(s, part);
    }
    return fits;
}
