/* A format that keeps trailing zeros shows its precision in every number. One that drops them, such
 * as %g, shows it only in the longest, and a typo among short exact numbers must not pass for it.
 */
#include "io/precision.h"

#include "exact/decimal.h"
#include "exact/fraction.h"

enum {
    FEWEST_PADDED = 3,  /* digits or places, below which even padded numbers are taken as exact */
    FEWEST_DIGITS = 4,  /* the same where trailing zeros are dropped */
    SINGLE_DIGITS = 7,  /* from which a decimal can show that it was a single */
    DOUBLE_DIGITS = 15, /* that survive the way through a double */
    MOST_DOUBLE_DIGITS = 19,
    SAMPLE_SIZE = 4096 /* entries: a closure and many interior rows */
};

static void extend(sbp_extent *extent, slong value)
{
    extent->least = extent->count == 0 ? value : FLINT_MIN(extent->least, value);
    extent->most = extent->count == 0 ? value : FLINT_MAX(extent->most, value);
    extent->count++;
}

void sbp_notation_add(sbp_notation *notation, sbp_spelling spelling)
{
    if (spelling.digits > 0) {
        extend(&notation->digits, spelling.digits);
        extend(spelling.places < 0 ? &notation->scientific_digits : &notation->places,
               spelling.places < 0 ? spelling.digits : spelling.places);
    }
}

/* base^result ≤ |value| < base^(result + 1), for a value other than zero. */
static slong floor_log(const fmpq_t value, int base)
{
    const fmpq radix = {base, 1};
    slong exponent = (slong)fmpz_sizeinbase(fmpq_numref(value), base) -
                     (slong)fmpz_sizeinbase(fmpq_denref(value), base) + 1;
    fmpq_t scaled;
    fmpq_init(scaled);
    fmpq_pow_si(scaled, &radix, -exponent);
    fmpq_mul(scaled, scaled, value);
    for (fmpq_abs(scaled, scaled); fmpq_cmp(scaled, sbp_one) < 0; exponent--) {
        fmpq_mul(scaled, scaled, &radix);
    }
    fmpq_clear(scaled);
    return exponent;
}

static void get_half_unit(fmpq_t half, int base, slong place)
{
    fmpq_pow_si(half, &(const fmpq){base, 1}, place);
    fmpq_div_2exp(half, half, 1);
}

static void round_to_binary(fmpq_t result, const fmpq_t value, slong bits)
{
    arf_t nearest;
    arf_init(nearest);
    arf_set_fmpq(nearest, value, bits, ARF_RND_NEAR);
    arf_get_fmpq(result, nearest);
    arf_clear(nearest);
}

static void get_distance_to_binary(fmpq_t distance, const fmpq_t value, slong bits)
{
    round_to_binary(distance, value, bits);
    fmpq_sub(distance, distance, value);
    fmpq_abs(distance, distance);
}

/* The digits and places of a value other than zero, without trailing zeros; no digits if it is no
 * decimal. */
static sbp_spelling shortest_spelling(const fmpq_t value)
{
    const fmpz two = 2, five = 5, ten = 10;
    fmpz_t rest;
    fmpz_init(rest);
    const slong twos = fmpz_remove(rest, fmpq_denref(value), &two);
    const slong fives = fmpz_remove(rest, rest, &five);
    const bool decimal = fmpz_is_one(rest) != 0;
    const slong places =
        twos + fives > 0 ? FLINT_MAX(twos, fives) : -fmpz_remove(rest, fmpq_numref(value), &ten);
    fmpz_clear(rest);
    return (sbp_spelling){decimal ? floor_log(value, 10) + 1 + places : 0, places};
}

/* The absolute values of the first entries that are decimals other than zero. */
typedef struct {
    slong count;
    fmpq *values;
    sbp_spelling *spellings;
} sample;

static void sample_init(sample *s, const sbp_row *rows, slong count)
{
    *s = (sample){0, _fmpq_vec_init(SAMPLE_SIZE), sbp_allocate(SAMPLE_SIZE, sizeof *s->spellings)};
    for (const sbp_row *row = rows; row < rows + count; row++) {
        for (slong j = 0; j < row->length && s->count < SAMPLE_SIZE; j++) {
            if (!fmpq_is_zero(row->entries + j)) {
                fmpq_abs(s->values + s->count, row->entries + j);
                s->spellings[s->count] = shortest_spelling(row->entries + j);
                s->count += s->spellings[s->count].digits > 0;
            }
        }
    }
}

/* Whether the long entries name binary numbers, but for a mirrored pair of typos. One value alone
 * does that by chance, as the typo 1.00000010 does, so it must agree in its trailing zeros too. */
static bool were_binary(const sample *s, slong bits, const sbp_precision *format)
{
    slong fits = 0;
    slong misfits = 0;
    const fmpq *previous = NULL;
    bool beyond_chance = false;
    fmpq_t distance, half;
    fmpq_init(distance);
    fmpq_init(half);
    for (slong k = 0; k < s->count; k++) {
        if (s->spellings[k].digits >= SINGLE_DIGITS) {
            get_distance_to_binary(distance, s->values + k, bits);
            get_half_unit(half, 10, -s->spellings[k].places);
            ++*(fmpq_cmp(distance, half) <= 0 ? &fits : &misfits);
            sbp_precision_get_rounding(half, format, s->values + k);
            beyond_chance = beyond_chance || fmpq_cmp(distance, half) <= 0 ||
                            (previous != NULL && !fmpq_equal(previous, s->values + k));
            previous = s->values + k;
        }
    }
    fmpq_clear(distance);
    fmpq_clear(half);
    return beyond_chance && misfits <= 2 && fits > 4 * misfits;
}

/* Takes 0.35420000000000001 back to 0.3542. Returns false if an entry is no such short decimal. */
static bool shorten_doubles(sample *s)
{
    fmpq_t shorter, distance;
    fmpq_init(shorter);
    fmpq_init(distance);
    bool all = true;
    for (slong k = 0; all && k < s->count; k++) {
        sbp_round_decimal(shorter, s->values + k, DOUBLE_DIGITS - 2, SBP_ROUND_NEAREST);
        fmpq_sub(distance, shorter, s->values + k);
        fmpq_abs(distance, distance);
        fmpq_mul_2exp(distance, distance, SBP_DOUBLE_BITS - 1);
        all = fmpq_cmp(distance, shorter) <= 0;
        s->spellings[k] = shortest_spelling(shorter);
    }
    fmpq_clear(shorter);
    fmpq_clear(distance);
    return all;
}

static bool find_simpler(fmpq_t simpler, const fmpq_t value, const fmpq_t error)
{
    enum { ODDS = 20 };
    fmpq_set(simpler, value);
    return sbp_recover_fraction_over(simpler, error, fmpq_numref(sbp_one), ODDS) &&
           !fmpq_equal(simpler, value);
}

/* As 6.66667 is: a far simpler fraction, cut off. Through single precision, the last digit is off
 * too, as in 0.33333334. Next to a short decimal that may be a typo, as 1.0000001 is, unless it is
 * that decimal's own single, as 0.050000001 is. */
static bool is_cut_fraction(const fmpq_t value, const sbp_spelling *spelling)
{
    enum { RELIABLE_BITS = SBP_SINGLE_BITS - 2 };
    fmpq_t half, noise, simpler, single;
    fmpq_init(half);
    fmpq_init(noise);
    fmpq_init(simpler);
    fmpq_init(single);
    get_half_unit(half, 10, -spelling->places);
    fmpq_div_2exp(noise, value, RELIABLE_BITS);
    bool cut = find_simpler(simpler, value, half);
    if (!cut && spelling->digits >= SINGLE_DIGITS && find_simpler(simpler, value, noise)) {
        round_to_binary(single, simpler, SBP_SINGLE_BITS);
        cut = shortest_spelling(simpler).digits == 0 || sbp_is_within(single, value, half);
    }
    fmpq_clear(half);
    fmpq_clear(noise);
    fmpq_clear(simpler);
    fmpq_clear(single);
    return cut;
}

/* Whether the entries that fill the format are too many, or too regular, to be typos. */
static bool has_long_numbers(const sample *s, const sbp_precision *format)
{
    enum { MANY_DIFFERENT = 3 };
    const fmpq *different[MANY_DIFFERENT];
    slong kinds = 0;
    slong count = 0;
    slong fairly_long = 0; /* as 0.1309 is, which may have been 0.130900 */
    for (slong k = 0; k < s->count && kinds < MANY_DIFFERENT; k++) {
        const sbp_spelling *spelling = s->spellings + k;
        fairly_long += spelling->digits >= FEWEST_DIGITS && spelling->places > 0;
        if (spelling->digits >= FLINT_MAX(format->digits - 1, FEWEST_DIGITS - 1) ||
            (spelling->digits >= FEWEST_DIGITS - 1 && spelling->places == format->places)) {
            if (is_cut_fraction(s->values + k, spelling)) {
                return true;
            }
            bool seen = false;
            for (slong kind = 0; kind < kinds; kind++) {
                seen = seen || fmpq_equal(different[kind], s->values + k);
            }
            different[kinds] = s->values + k;
            kinds += !seen;
            count++;
        }
    }
    return kinds >= MANY_DIFFERENT - (format->digits > SINGLE_DIGITS + 1) ||
           2 * FLINT_MAX(kinds * count, fairly_long) > s->count;
}

/* For a format that drops trailing zeros. It limits the digits (%g) or the places (NumPy's print),
 * whichever more entries reach. */
static sbp_precision find_longest(const sample *s, slong most_digits)
{
    sbp_precision format = {0};
    for (slong k = 0; k < s->count; k++) {
        format.digits = FLINT_MAX(format.digits, FLINT_MIN(s->spellings[k].digits, most_digits));
        format.places = FLINT_MAX(format.places, s->spellings[k].places);
    }
    if (format.digits < FEWEST_DIGITS || !has_long_numbers(s, &format)) {
        return (sbp_precision){0};
    }
    slong lead_of_digits = 0;
    for (slong k = 0; k < s->count; k++) {
        lead_of_digits += s->spellings[k].digits >= format.digits;
        lead_of_digits -= s->spellings[k].places == format.places;
    }
    format.fixed = lead_of_digits <= 0;
    format.digits = lead_of_digits >= 0 ? format.digits : 0;
    return format;
}

static bool is_uniform(const sbp_extent *extent, slong least)
{
    return extent->least == extent->most && extent->most >= least;
}

/* For a format that keeps trailing zeros; {0} for any other. */
static sbp_precision find_padding(const sbp_notation *notation, slong entries)
{
    const sbp_extent *scientific = &notation->scientific_digits;
    sbp_precision format = {0};
    if (2 * notation->digits.count <= entries) {
        return format;
    }
    if (is_uniform(&notation->places, FEWEST_PADDED)) {
        format.fixed = true;
        format.places = notation->places.most - notation->scale;
        format.digits = is_uniform(scientific, FEWEST_PADDED) ? scientific->most : 0;
    }
    if (is_uniform(&notation->digits, scientific->count > 0 ? FEWEST_PADDED : FEWEST_DIGITS)) {
        format.digits = notation->digits.most;
    }
    return format;
}

sbp_precision sbp_find_precision(const sbp_row *rows, slong count, const sbp_notation *notation)
{
    const slong written = notation->digits.most;
    if (written == 0 && notation->bits == 0) {
        return (sbp_precision){0};
    }
    sample s;
    sample_init(&s, rows, count);
    sbp_precision precision = find_padding(notation, s.count);
    if (written > 0 && !precision.fixed && precision.digits == 0) {
        precision = find_longest(&s, written);
    }
    if (written >= DOUBLE_DIGITS && !precision.fixed && precision.digits == 0) {
        precision.digits = written;
    }
    const bool in_full = written >= DOUBLE_DIGITS || notation->bits > 0;
    if (in_full || precision.fixed || precision.digits > 0) {
        const bool doubles =
            written <= MOST_DOUBLE_DIGITS || were_binary(&s, SBP_DOUBLE_BITS, &precision);
        const bool singles =
            notation->bits == SBP_SINGLE_BITS || were_binary(&s, SBP_SINGLE_BITS, &precision);
        precision.bits = singles ? SBP_SINGLE_BITS : (doubles ? SBP_DOUBLE_BITS : 0);
    }
    if (in_full && precision.bits == SBP_DOUBLE_BITS && shorten_doubles(&s)) {
        const sbp_precision earlier = find_longest(&s, DOUBLE_DIGITS);
        precision = earlier.fixed || earlier.digits > 0 ? earlier : precision;
        precision.bits = SBP_DOUBLE_BITS;
    }
    _fmpq_vec_clear(s.values, SAMPLE_SIZE);
    flint_free(s.spellings);
    return precision;
}

void sbp_precision_get_rounding(fmpq_t rounding, const sbp_precision *precision, const fmpq_t entry)
{
    fmpq_t half;
    fmpq_init(half);
    fmpq_zero(rounding);
    if (precision->fixed) {
        get_half_unit(rounding, 10, -precision->places);
    }
    if (precision->digits > 0 && !fmpq_is_zero(entry)) {
        get_half_unit(half, 10, floor_log(entry, 10) + 1 - precision->digits);
        sbp_raise_to(rounding, half);
    }
    if (precision->bits > 0 && !fmpq_is_zero(entry)) {
        /* The shortest decimal that names a binary number is up to half a unit from it. */
        get_distance_to_binary(half, entry, precision->bits);
        sbp_raise_to(rounding, half);
        get_half_unit(half, 2, floor_log(entry, 2) + 1 - precision->bits);
        fmpq_add(rounding, rounding, half);
    }
    fmpq_clear(half);
}

void sbp_put_precision(sbp_buffer *out, const sbp_precision *precision)
{
    const bool single = precision->bits == SBP_SINGLE_BITS;
    const slong enough = single ? SINGLE_DIGITS : (precision->bits > 0 ? DOUBLE_DIGITS : WORD_MAX);
    if (precision->digits > 0 && precision->digits <= enough) {
        sbp_buffer_printf(out, "%ld digits", precision->digits);
    } else if (precision->digits == 0 && precision->fixed) {
        sbp_buffer_printf(out, "%ld places", precision->places);
    } else if (precision->bits > 0) {
        sbp_buffer_puts(out, single ? "single precision" : "double precision");
    } else {
        sbp_buffer_puts(out, "exact");
    }
}
