#include "identity/digits.h"

#include "exact/band.h"
#include "exact/decimal.h"

/* The significant digits of a decimal that has places; 0 for any other number. */
static slong count_digits(slong *places, const fmpq_t value)
{
    enum { MOST_SPARE_TWOS = 5 };
    const fmpz two = 2;
    const fmpz five = 5;
    fmpq_t scaled;
    fmpq_init(scaled);
    fmpz *rest = fmpq_numref(scaled);
    const slong twos = fmpz_remove(rest, fmpq_denref(value), &two);
    const slong fives = fmpz_remove(rest, rest, &five);
    *places = FLINT_MAX(twos, fives);
    slong digits = 0;
    /* 661/1024 has ten digits, but is shorter as a fraction. */
    if (fmpz_is_one(rest) && *places > 0 && twos <= 2 * fives + MOST_SPARE_TWOS) {
        sbp_power_of_ten(scaled, *places);
        fmpq_mul(scaled, scaled, value);
        fmpz_abs(rest, rest);
        digits = fmpz_flog_ui(rest, 10) + 1;
    }
    fmpq_clear(scaled);
    return digits;
}

slong sbp_rounded_digits(const fmpq_t value)
{
    enum { FEWEST_DIGITS = 6 };
    slong places = 0;
    const slong digits = count_digits(&places, value);
    return digits >= FEWEST_DIGITS ? digits : 0;
}

void sbp_relative_error_of_digits(fmpq_t error, slong digits)
{
    enum { DOUBLE_DIGITS = 16, DOUBLE_IN_FULL = 19 };
    sbp_power_of_ten(error,
                     1 - (digits <= DOUBLE_IN_FULL ? FLINT_MIN(digits, DOUBLE_DIGITS) : digits));
}

bool sbp_infer_rounding(sbp_operator *op)
{
    enum { FEWEST_DIGITS = 4 };
    const fmpq of_doubles = {1, 200000000000000};
    bool any = false;
    fmpq_t noise;
    fmpq_init(noise);
    for (slong s = 0; s < op->section_count; s++) {
        const sbp_table *table = op->sections + s;
        sbp_table_clear(op->rounding + s);
        for (slong i = 0; i < table->count; i++) {
            sbp_row *rounding = sbp_table_append(op->rounding + s, 0);
            sbp_band_largest(noise, &(const sbp_band){1, table->rows + i});
            fmpq_mul(noise, noise, &of_doubles);
            for (slong j = 0; j < sbp_row_end(table->rows + i); j++) {
                const fmpq *value = sbp_table_get(table, i, j);
                slong places = 0;
                if (fmpz_divisible_si(fmpq_denref(value), 5) &&
                    count_digits(&places, value) >= FEWEST_DIGITS) {
                    sbp_power_of_ten(sbp_row_slot(rounding, j), -places);
                    sbp_raise_to(sbp_row_slot(rounding, j), noise);
                    any = true;
                }
            }
        }
    }
    fmpq_clear(noise);
    return any;
}
