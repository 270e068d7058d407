#include "rounding/rounding.h"

#include "exact/decimal.h"
#include "identity/sparse.h"
#include "io/precision.h"

const fmpq sbp_certified_distance[1] = {{1, 100000000000000}};

fmpq *sbp_rounding_slot(sbp_operator *op, sbp_position position)
{
    sbp_table *table = op->rounding + position.section;
    while (table->count < op->sections[position.section].count) {
        sbp_row_reserve(sbp_table_append(table, 0), 0, 1);
    }
    return sbp_row_slot(table->rows + position.row, position.column);
}

void sbp_relative_rounding(fmpq_t rounding, const sbp_operator *op)
{
    fmpq_t largest, relative;
    fmpq_init(largest);
    fmpq_init(relative);
    fmpq_zero(rounding);
    for (slong s = 0; s < op->section_count; s++) {
        sbp_table_largest(relative, op->rounding + s);
        if (!fmpq_is_zero(relative)) {
            sbp_table_largest(largest, op->sections + s);
            fmpq_div(relative, relative, fmpq_is_zero(largest) ? sbp_one : largest);
            fmpq_addmul(relative, op->spacing_rounding,
                        &(const fmpq){FLINT_ABS(sbp_section_derivative(op, s)), 1});
            sbp_raise_to(rounding, relative);
        }
    }
    sbp_round_up_to_power_of_ten(rounding, rounding);
    sbp_raise_to(rounding, op->tolerance);
    fmpq_clear(relative);
    fmpq_clear(largest);
}

static void get_uncertainty(mag_t uncertainty, const sbp_operator *op, sbp_position position)
{
    mag_t other;
    fmpq_t rounding;
    mag_init(other);
    fmpq_init(rounding);
    sbp_get_entry_rounding(rounding, op, position.section, position.row, position.column);
    sbp_get_magnitude(uncertainty, sbp_value_at(op->sections, position));
    sbp_get_magnitude(other, op->tolerance);
    mag_mul(uncertainty, uncertainty, other);
    sbp_get_magnitude(other, rounding);
    mag_add(uncertainty, uncertainty, other);
    fmpq_clear(rounding);
    mag_clear(other);
}

bool sbp_entry_could_be(const fmpq_t value, const sbp_operator *op, sbp_position entry,
                        const sbp_operator *other_op, sbp_position other, slong spare_bits)
{
    fmpq_t gap;
    mag_t allowed;
    mag_t size;
    fmpq_init(gap);
    mag_init(allowed);
    mag_init(size);
    get_uncertainty(allowed, op, entry);
    get_uncertainty(size, other_op, other);
    mag_add(allowed, allowed, size);
    mag_mul_2exp_si(allowed, allowed, spare_bits);
    fmpq_sub(gap, sbp_value_at(op->sections, entry), value);
    sbp_get_magnitude(size, gap);
    const bool could = mag_cmp(size, allowed) <= 0;
    mag_clear(size);
    mag_clear(allowed);
    fmpq_clear(gap);
    return could;
}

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

/* A unit in the last place, or the noise of a double if that is more; 0 for a short number. */
static void get_digit_rounding(fmpq_t rounding, const fmpq_t value, const fmpq_t largest_of_row)
{
    enum { FEWEST_DIGITS = 4 };
    slong places = 0;
    const slong digits =
        fmpz_divisible_si(fmpq_denref(value), 5) ? count_digits(&places, value) : 0;
    fmpq_zero(rounding);
    if (digits >= FEWEST_DIGITS) {
        fmpq_t unit;
        fmpq_init(unit);
        fmpq_mul(rounding, largest_of_row, digits <= SBP_DOUBLE_IN_FULL ? sbp_noise : sbp_zero);
        sbp_power_of_ten(unit, -places);
        sbp_raise_to(rounding, unit);
        fmpq_clear(unit);
    }
}

/* With a tolerance of 0, the digits alone decide. */
static void add_rounding(sbp_operator *op, const fmpq_t tolerance, sbp_rounding_kind kind)
{
    sbp_numbering entries;
    fmpq_t largest, most, rounding;
    sbp_numbering_init(&entries, op);
    fmpq_init(largest);
    fmpq_init(most);
    fmpq_init(rounding);
    for (const sbp_position *p = entries.positions; p < entries.positions + entries.count; p++) {
        if (p->column == 0) {
            sbp_table_largest(largest,
                              &(const sbp_table){1, op->sections[p->section].rows + p->row, NULL});
        }
        if (p->row == 0 && p->column == 0) {
            sbp_table_largest(most, op->sections + p->section);
            fmpq_mul(most, most, tolerance);
        }
        get_digit_rounding(rounding, sbp_value_at(op->sections, *p), largest);
        if (kind == SBP_ROUNDING_AT_MOST || (!fmpq_is_zero(most) && fmpq_cmp(rounding, most) > 0)) {
            fmpq_set(rounding, most);
        }
        if (!fmpq_is_zero(rounding)) {
            sbp_round_decimal(rounding, rounding, 2, SBP_ROUND_UP);
            sbp_raise_to(sbp_rounding_slot(op, *p), rounding);
        }
    }
    fmpq_clear(rounding);
    fmpq_clear(most);
    fmpq_clear(largest);
    sbp_numbering_clear(&entries);
}

bool sbp_infer_rounding(sbp_operator *op)
{
    sbp_operator_drop_rounding(op);
    add_rounding(op, sbp_zero, SBP_ROUNDING_LIKELY);
    return sbp_operator_is_rounded(op);
}

sbp_operator *sbp_with_entry_rounding(const sbp_operator *op, sbp_rounding_kind kind)
{
    sbp_operator *copy = sbp_operator_copy(op);
    for (slong s = 0; s < op->section_count; s++) {
        for (slong i = 0; i < op->rounding[s].count; i++) {
            sbp_row *row = copy->rounding[s].rows + i;
            for (slong j = 0; j < row->length; j++) {
                sbp_get_entry_rounding(row->entries + j, op, s, i, row->start + j);
            }
        }
    }
    fmpq_zero(copy->spacing_rounding);
    if (!fmpq_is_zero(op->tolerance)) {
        add_rounding(copy, op->tolerance, kind);
        fmpq_zero(copy->tolerance);
    }
    return copy;
}
