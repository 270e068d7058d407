/* Each matrix tells its own unit of length: H 1 sums to the length, D1 x = 1, D2 x² = 2, Db x = 1.
 * Medians over the rows keep a wrong entry from swaying that. */
#include "import/sample.h"

#include "exact/decimal.h"
#include "mend/fraction.h"
#include "operator/compress.h"

#include <stdlib.h>

/* The power of h that each input carries. */
static const slong dimensions[SBP_INPUT_COUNT] = {1, -1, -2, -1, 1, 0};

static const fmpq *node(const sbp_sample *s, slong i)
{
    return sbp_band_get(&s->inputs[SBP_INPUT_X].a, 0, i);
}

/* Whether |a - b| ≤ |b| / parts. */
static bool is_near(const fmpq_t a, const fmpq_t b, slong parts)
{
    fmpq *t = _fmpq_vec_init(2);
    fmpq_sub(t, a, b);
    fmpq_mul_si(t, t, parts);
    fmpq_abs(t, t);
    fmpq_abs(t + 1, b);
    const bool near = fmpq_cmp(t, t + 1) <= 0;
    _fmpq_vec_clear(t, 2);
    return near;
}

static int compare(const void *a, const void *b)
{
    return fmpq_cmp(a, b);
}

/* What a matrix is too large by, on the sample's nodes: 1 if it fits them. */
static void measure(fmpq_t factor, const sbp_sample *s, sbp_input input)
{
    const sbp_band *a = &s->inputs[input].a;
    const slong n = s->size;
    fmpq *values = _fmpq_vec_init(n + 1);
    fmpq_zero(factor);
    for (slong i = 0; i < n; i++) {
        const slong power = input == SBP_INPUT_H ? 0 : -dimensions[input];
        sbp_sample_moment(values + i, s, a->rows + i, node(s, i), power);
        fmpq_div_2exp(values + i, values + i, input == SBP_INPUT_D2 ? 1 : 0);
        fmpq_add(factor, factor, values + i);
    }
    qsort(values, (size_t)n, sizeof *values, compare);
    fmpq_sub(values + n, s->ends + 1, s->ends);
    if (input == SBP_INPUT_H && s->has_interior) {
        fmpq_set(factor, values + n / 2);
        fmpq_sub(values + n, node(s, n / 2), node(s, n / 2 - 1));
    }
    if (input == SBP_INPUT_H) {
        fmpq_div(factor, factor, values + n);
    } else {
        fmpq_set(factor, values + n / 2);
    }
    _fmpq_vec_clear(values, n + 1);
}

static bool repeats_a_stencil(const sbp_measured *D1)
{
    const fmpq loosely = {1, 1000};
    bool repeats = false;
    for (slong i = 2; !repeats && i + 1 < D1->a.size; i++) {
        repeats = sbp_rows_agree(D1->a.rows + i, D1->a.rows + i - 1, 1, &loosely);
    }
    return repeats;
}

static void space_evenly(sbp_sample *s, const fmpq_t h)
{
    sbp_band *x = &s->inputs[SBP_INPUT_X].a;
    sbp_band_zero(x, s->size);
    sbp_row_reserve(x->rows, 0, s->size);
    for (slong i = 0; i < s->size; i++) {
        fmpq_mul_si(x->rows->entries + i, h, i);
        fmpq_add(x->rows->entries + i, x->rows->entries + i, s->ends);
    }
    fmpq_set(s->ends + 1, node(s, s->size - 1));
}

/* Sets h to a simple fraction if its rounding allows that. */
static void recover_spacing(fmpq_t h, const sbp_measured *source, const fmpq_t size)
{
    fmpq_t error;
    fmpq_init(error);
    fmpq_div(error, &source->absolute, size);
    fmpq_add(error, error, &source->relative);
    fmpq_mul(error, error, h);
    fmpq_mul_si(error, error, 4);
    if (!fmpq_is_zero(error) && !sbp_recover_fraction(h, error)) {
        sbp_round_decimal(h, h, source->digits + 2, SBP_ROUND_NEAREST);
    }
    fmpq_clear(error);
}

/* D1 gives h, unless H and D2 agree against it, or it was left at unit spacing and H was not. */
static bool infer_spacing(fmpq_t h, sbp_sample *s, const char *origin, sbp_error **error)
{
    fmpq *factors = _fmpq_vec_init(4);
    fmpq *product = factors + 3;
    space_evenly(s, sbp_one);
    for (int k = SBP_INPUT_H; k <= SBP_INPUT_D2 && sbp_sample_has(s, (sbp_input)k); k++) {
        measure(factors + k, s, (sbp_input)k);
    }
    fmpq_mul(product, factors + SBP_INPUT_H, factors + SBP_INPUT_H);
    fmpq_mul(product, product, factors + SBP_INPUT_D2);
    const bool others_agree = sbp_sample_has(s, SBP_INPUT_D2)
                                  ? is_near(product, sbp_one, 100)
                                  : is_near(factors + SBP_INPUT_D1, sbp_one, 100);
    fmpq_mul(product, factors + SBP_INPUT_H, factors + SBP_INPUT_D1);
    const bool found = fmpq_sgn(factors + SBP_INPUT_D1) > 0;
    if (found && others_agree && fmpq_sgn(product) > 0 && !is_near(product, sbp_one, 4) &&
        !is_near(factors + SBP_INPUT_H, sbp_one, 100)) {
        fmpq_set(h, factors + SBP_INPUT_H);
    } else if (found) {
        fmpq_inv(h, factors + SBP_INPUT_D1);
        recover_spacing(h, s->inputs + SBP_INPUT_D1, factors + SBP_INPUT_D1);
    }
    _fmpq_vec_clear(factors, 4);
    return found || SBP_FAIL(error,
                             "%s: D1 x is not positive on rising nodes, so this is not d/dx; is "
                             "it transposed, or of the wrong sign?",
                             origin);
}

static bool use_given_nodes(fmpq_t h, sbp_sample *s, const sbp_import_request *request,
                            sbp_error **error)
{
    const sbp_matrix_file *file = request->files + SBP_INPUT_X;
    const slong n = s->size;
    for (slong i = 1; i < n; i++) {
        if (fmpq_cmp(node(s, i - 1), node(s, i)) >= 0) {
            return SBP_FAIL(error, "%s:%ld: the nodes must increase, but node %ld does not",
                            file->origin, file->table.lines[i / file->columns], i + 1);
        }
    }
    fmpq *t = _fmpq_vec_init(2);
    bool agree = true;
    for (int side = 0; side < 2; side++) {
        const fmpq *nearest = node(s, side * (n - 1));
        sbp_sample_moment(t, s, s->inputs[SBP_INPUT_R].a.rows + side, nearest, 1);
        fmpq_add(s->ends + side, nearest, t);
    }
    fmpq_sub(h, node(s, n / 2), node(s, n / 2 - 1));
    for (int side = 0; request->interval != NULL && side < 2; side++) {
        fmpq_sub(t, s->ends + side, request->interval + side);
        fmpq_add(t, t, h);
        agree = agree && (request->files[SBP_INPUT_R].origin != NULL || is_near(t, h, 1000));
        fmpq_set(s->ends + side, request->interval + side);
    }
    if (s->has_interior) {
        /* A difference of nodes has lost digits that H keeps. */
        measure(t, s, SBP_INPUT_H);
        if (is_near(t, sbp_one, 1000) && s->inputs[SBP_INPUT_X].digits > 0) {
            fmpq_mul(h, h, t);
            recover_spacing(h, s->inputs + SBP_INPUT_H, h);
        }
    }
    _fmpq_vec_clear(t, 2);
    if (fmpq_cmp(s->ends, s->ends + 1) >= 0) {
        return SBP_FAIL(error, "--R: R x gives a left end that is not below the right end");
    }
    return agree || SBP_FAIL(error,
                             "%s: the nodes do not start and end with --interval; if there is no "
                             "node on the boundary, give the extrapolation rows with --R",
                             file->origin);
}

static bool complain_of_factor(const fmpq_t factor, const fmpq_t h, const char *origin,
                               sbp_input input, sbp_error **error)
{
    const char *name = sbp_input_name(input);
    sbp_buffer text = {0};
    fmpq_t power;
    fmpq_init(power);
    slong excess = 0;
    for (slong k = -3; k <= 3 && !is_near(h, sbp_one, 10); k++) {
        fmpq_pow_si(power, h, k);
        excess = is_near(factor, power, 50) ? k : excess;
    }
    sbp_put_brief(&text, h);
    if (excess != 0) {
        sbp_error_set(error,
                      "%s: %s carries the wrong power of h: with h = %s it scales as h^%ld, and "
                      "should as h^%ld",
                      origin, name, text.data, dimensions[input] + excess, dimensions[input]);
    } else if (input == SBP_INPUT_D1 || input == SBP_INPUT_D2) {
        sbp_buffer_puts(&text, ", it is ");
        sbp_put_decimal(&text, factor, 6, SBP_ROUND_NEAREST);
        sbp_error_set(error,
                      "%s: %s does not fit the grid: with h = %s times what it should be; see to "
                      "its sign, and to --interval or --x",
                      origin, name, text.data);
    }
    fmpq_clear(power);
    sbp_buffer_clear(&text);
    return excess != 0 || input == SBP_INPUT_D1 || input == SBP_INPUT_D2;
}

/* Rows that do not even sum to zero hold a wrong entry, which is for `check` to name. */
static bool db_fits(const sbp_sample *s, const fmpq_t h, const char *origin, sbp_error **error)
{
    fmpq *slopes = _fmpq_vec_init(3);
    fmpq *sums = _fmpq_vec_init(2);
    sbp_row flux = {0};
    bool derivatives = true;
    for (int side = 0; side < 2; side++) {
        sbp_sample_get_flux(&flux, s, side);
        sbp_sample_moment(slopes + side, s, &flux, s->ends + side, 1);
        sbp_sample_moment(sums, s, &flux, s->ends + side, 0);
        fmpq_add(sums, sums, sums + 1);
        derivatives = derivatives && is_near(sums, sums + 1, 1000) && !fmpq_is_zero(slopes + side);
    }
    fmpq_neg(sums, slopes);
    bool fits = true;
    if (derivatives && is_near(sums, slopes + 1, 50)) {
        fits = SBP_FAIL(error,
                        "%s: Db is the %s normal derivative, where d/dx is expected; change the "
                        "sign of its %s row",
                        origin, fmpq_sgn(slopes) < 0 ? "outward" : "inward",
                        fmpq_sgn(slopes) < 0 ? "left" : "right");
    } else if (derivatives && is_near(slopes, slopes + 1, 50) && !is_near(slopes, sbp_one, 20)) {
        fits = !complain_of_factor(slopes, h, origin, SBP_INPUT_DB, error);
    }
    sbp_row_clear(&flux);
    _fmpq_vec_clear(sums, 2);
    _fmpq_vec_clear(slopes, 3);
    return fits;
}

static bool all_fit(const sbp_sample *s, const fmpq_t h, const sbp_matrix_file *files,
                    sbp_error **error)
{
    fmpq_t factor;
    fmpq_init(factor);
    bool fit = true;
    /* On two nodes, D2 x² is 0. */
    const int last = sbp_sample_has(s, SBP_INPUT_D2) && s->size > 2 ? SBP_INPUT_D2 : SBP_INPUT_D1;
    for (int k = SBP_INPUT_H; fit && k <= last; k++) {
        measure(factor, s, (sbp_input)k);
        fit = is_near(factor, sbp_one, 50) ||
              !complain_of_factor(factor, h, files[k].origin, (sbp_input)k, error);
    }
    fmpq_clear(factor);
    return fit &&
           (!sbp_sample_has(s, SBP_INPUT_DB) || db_fits(s, h, files[SBP_INPUT_DB].origin, error));
}

static void scale_to_unit_spacing(sbp_sample *s, const fmpq_t h)
{
    sbp_measured *x = s->inputs + SBP_INPUT_X;
    fmpq_t factor;
    fmpq_init(factor);
    sbp_measured_error(factor, x, 0);
    fmpq_mul_2exp(&x->absolute, factor, 1);
    sbp_row_reserve(x->a.rows, 0, s->size);
    for (slong i = 0; i < s->size; i++) {
        fmpq_sub(x->a.rows->entries + i, x->a.rows->entries + i, s->ends);
    }
    fmpq_sub(s->ends + 1, s->ends + 1, s->ends);
    fmpq_div(s->ends + 1, s->ends + 1, h);
    fmpq_zero(s->ends);
    for (int k = 0; k < SBP_INPUT_COUNT; k++) {
        fmpq_pow_si(factor, h, -dimensions[k]);
        sbp_band_scale(&s->inputs[k].a, factor);
        fmpq_mul(&s->inputs[k].absolute, &s->inputs[k].absolute, factor);
    }
    fmpq_clear(factor);
}

bool sbp_sample_find_grid(sbp_sample *s, sbp_buffer *remarks, const sbp_import_request *request,
                          sbp_error **error)
{
    const bool given = sbp_sample_has(s, SBP_INPUT_X);
    const fmpq intervals = {s->size - 1, 1};
    fmpq_t h;
    fmpq_init(h);
    s->has_interior = repeats_a_stencil(s->inputs + SBP_INPUT_D1);
    if (!sbp_sample_has(s, SBP_INPUT_R)) {
        sbp_band *R = &s->inputs[SBP_INPUT_R].a;
        sbp_band_zero(R, s->size);
        fmpq_one(sbp_band_slot(R, 0, 0));
        fmpq_one(sbp_band_slot(R, 1, s->size - 1));
    }
    bool found = true;
    if (given) {
        found = use_given_nodes(h, s, request, error);
    } else if (request->interval != NULL) {
        fmpq_set(s->ends, request->interval);
        fmpq_sub(h, request->interval + 1, request->interval);
        fmpq_div(h, h, &intervals);
    } else {
        found = infer_spacing(h, s, request->files[SBP_INPUT_D1].origin, error);
    }
    if (found && !given) {
        space_evenly(s, h);
    }
    found = found && all_fit(s, h, request->files, error);
    if (found && (s->has_interior || !given)) {
        sbp_buffer_printf(remarks, "%ld nodes, %s the spacing h = ", s->size,
                          given ? "with" : "taken as evenly spaced (else give --x), with");
        sbp_put_brief(remarks, h);
        sbp_buffer_puts(remarks, s->has_interior ? "; the file is at unit spacing\n" : "\n");
    }
    if (found && s->has_interior) {
        scale_to_unit_spacing(s, h);
    }
    fmpq_clear(h);
    return found;
}
