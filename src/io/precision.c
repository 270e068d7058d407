#include "io/precision.h"

#include "exact/decimal.h"
#include "exact/fraction.h"

#include <stdlib.h>
#include <string.h>

enum {
    LONG_PLACES = 3,    /* from which a number may have been rounded */
    LONG_DIGITS = 4,    /* the same */
    USUAL_DIGITS = 6,   /* of %g */
    SINGLE_DIGITS = 7,  /* from which a decimal can show that it was a single */
    DOUBLE_DIGITS = 15, /* that survive the way through a double */
    SAMPLE_SIZE = 4096  /* entries: a closure and many interior rows */
};

const fmpq sbp_noise[1] = {{1, 1000000000000}};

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

static void get_distance_to_binary(fmpq_t distance, const fmpq_t value, slong bits)
{
    arf_t nearest;
    arf_init(nearest);
    arf_set_fmpq(nearest, value, bits, ARF_RND_NEAR);
    arf_get_fmpq(distance, nearest);
    arf_clear(nearest);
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

/* Whether the long entries are binary numbers, to the digits that the format gives them, but for a
 * mirrored pair of typos. */
static bool were_binary(const sample *s, slong bits, const sbp_precision *padding)
{
    slong fits = 0;
    slong misfits = 0;
    fmpq_t distance, half;
    fmpq_init(distance);
    fmpq_init(half);
    for (slong k = 0; k < s->count; k++) {
        if (s->spellings[k].digits >= SINGLE_DIGITS) {
            get_distance_to_binary(distance, s->values + k, bits);
            sbp_precision_get_rounding(half, padding, s->values + k);
            if (fmpq_is_zero(half)) {
                get_half_unit(half, 10, -s->spellings[k].places);
            }
            ++*(fmpq_cmp(distance, half) <= 0 ? &fits : &misfits);
        }
    }
    fmpq_clear(distance);
    fmpq_clear(half);
    return misfits <= 2 && fits > misfits;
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

/* For a format that drops trailing zeros: the most digits and the most places of any number. One
 * number alone may be a typo, so the result is {0} unless two different ones come near those. */
static sbp_precision find_longest(const sample *s)
{
    sbp_precision format = {.fixed = true};
    for (slong k = 0; k < s->count; k++) {
        format.digits = FLINT_MAX(format.digits, s->spellings[k].digits);
        format.places = FLINT_MAX(format.places, s->spellings[k].places);
    }
    const fmpq *first = NULL;
    for (slong k = 0; k < s->count; k++) {
        const sbp_spelling own = s->spellings[k];
        const bool is_long =
            own.places >= FLINT_MAX(LONG_PLACES, format.places - 1) ||
            (own.places > 0 && own.digits >= FLINT_MAX(LONG_DIGITS, format.digits - 1));
        if (is_long && first != NULL && !fmpq_equal(first, s->values + k)) {
            return format;
        }
        first = is_long ? s->values + k : first;
    }
    return (sbp_precision){0};
}

static bool is_format(const sbp_precision *precision)
{
    return precision->fixed || precision->digits > 0;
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
    if (is_uniform(&notation->places, LONG_PLACES)) {
        format.fixed = true;
        format.places = notation->places.most - notation->scale;
        format.digits = is_uniform(scientific, LONG_PLACES) ? scientific->most : 0;
    }
    if (is_uniform(&notation->digits, scientific->count > 0 ? LONG_PLACES : LONG_DIGITS)) {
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
    const bool singles =
        notation->bits == SBP_SINGLE_BITS || were_binary(&s, SBP_SINGLE_BITS, &precision);
    if (written > 0 && !is_format(&precision)) {
        precision = find_longest(&s);
        precision.digits =
            is_format(&precision) ? precision.digits : FLINT_MAX(written, USUAL_DIGITS);
    }
    const bool in_full = written == 0 || written >= DOUBLE_DIGITS;
    if (in_full && !singles && shorten_doubles(&s)) {
        const sbp_precision earlier = find_longest(&s);
        precision = is_format(&earlier) ? earlier : precision;
    }
    const slong widest =
        written <= SBP_DOUBLE_IN_FULL || were_binary(&s, SBP_DOUBLE_BITS, &precision)
            ? SBP_DOUBLE_BITS
            : 0;
    precision.bits = singles ? SBP_SINGLE_BITS : widest;
    _fmpq_vec_clear(s.values, SAMPLE_SIZE);
    flint_free(s.spellings);
    return precision;
}

bool sbp_parse_precision(sbp_precision *precision, const char *text)
{
    enum { MOST_DIGITS = 99 };
    const bool single = strcmp(text, "single") == 0;
    *precision = (sbp_precision){.bits = single ? SBP_SINGLE_BITS : SBP_DOUBLE_BITS};
    if (strncmp(text, "%.", 2) != 0 || strspn(text + 2, "0123456789") == 0) {
        precision->bits = strcmp(text, "exact") == 0 ? 0 : precision->bits;
        return single || precision->bits == 0 || strcmp(text, "double") == 0;
    }
    char *kind = NULL;
    const long written = strtol(text + 2, &kind, 10);
    const long count = FLINT_MIN(written, MOST_DIGITS + 1);
    precision->fixed = strcmp(kind, "f") == 0;
    precision->places = precision->fixed ? count : 0;
    precision->digits = strcmp(kind, "e") == 0 ? count + 1 : (strcmp(kind, "g") == 0 ? count : 0);
    precision->bits = count < SBP_DOUBLE_IN_FULL ? SBP_DOUBLE_BITS : 0;
    return count <= MOST_DIGITS && is_format(precision);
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

void sbp_precision_get_noise(fmpq_t noise, const sbp_precision *precision, const fmpq_t entry,
                             const fmpq_t largest_of_row)
{
    if (precision->bits == SBP_SINGLE_BITS) {
        fmpq_abs(noise, entry);
        fmpq_div_2exp(noise, noise, SBP_SINGLE_BITS - 1);
        return;
    }
    fmpq_mul(noise, largest_of_row, precision->bits > 0 ? sbp_noise : sbp_zero);
    /* Where the format has fewer digits than a double, its last place marks off a typo. */
    fmpq_t most, in_full;
    fmpq_init(most);
    fmpq_init(in_full);
    sbp_precision_get_rounding(most, precision, largest_of_row);
    sbp_precision_get_rounding(
        in_full, &(const sbp_precision){.bits = SBP_DOUBLE_BITS, .digits = DOUBLE_DIGITS},
        largest_of_row);
    if (fmpq_cmp(most, in_full) > 0) {
        sbp_precision_get_rounding(most, precision, entry);
        fmpq_mul_2exp(most, most, 1);
        fmpq_set(noise, fmpq_cmp(most, noise) < 0 ? most : noise);
    }
    fmpq_clear(in_full);
    fmpq_clear(most);
}

void sbp_get_last_place(fmpq_t unit, const fmpq_t typed)
{
    enum { LEAST_DIGITS = 3 };
    const sbp_spelling own = fmpq_is_zero(typed) ? (sbp_spelling){0} : shortest_spelling(typed);
    fmpq_zero(unit);
    if (own.digits >= LEAST_DIGITS && own.places > 0) {
        sbp_power_of_ten(unit, -own.places);
    }
}

void sbp_shorten_rounding(fmpq_t rounding)
{
    enum { DIGITS = 2 };
    /* The last bit of a double does not make half a unit in the fourth place 5.1e-5. */
    sbp_round_decimal(rounding, rounding, 2 * DIGITS, SBP_ROUND_NEAREST);
    sbp_round_decimal(rounding, rounding, DIGITS, SBP_ROUND_UP);
}

void sbp_put_precision(sbp_buffer *out, const sbp_precision *precision)
{
    const bool single = precision->bits == SBP_SINGLE_BITS;
    const slong enough = single ? SINGLE_DIGITS : (precision->bits > 0 ? DOUBLE_DIGITS : WORD_MAX);
    if (precision->digits > 0 && precision->digits <= enough) {
        sbp_buffer_printf(out, "%ld digits", precision->digits);
        if (precision->fixed) {
            sbp_buffer_printf(out, " or %ld place%s", precision->places,
                              precision->places == 1 ? "" : "s");
        }
    } else if (precision->digits == 0 && precision->fixed) {
        sbp_buffer_printf(out, "%ld place%s", precision->places, precision->places == 1 ? "" : "s");
    } else if (precision->bits > 0) {
        sbp_buffer_puts(out, single ? "single precision" : "double precision");
    } else {
        sbp_buffer_puts(out, "exact");
    }
}
