#include "identity/waves.h"

#include "identity/sparse.h"

enum { PRECISION = 256 };

void sbp_get_wave_ratio(arb_t real, arb_t imaginary, mag_t allowance, const sbp_row *stencil,
                        const sbp_row *rounding, slong derivative, slong k, slong n)
{
    arb_t sine, cosine, entry;
    fmpq_t angle;
    mag_t size;
    arb_init(sine);
    arb_init(cosine);
    arb_init(entry);
    fmpq_init(angle);
    mag_init(size);
    arb_zero(real);
    arb_zero(imaginary);
    mag_zero(allowance);
    for (slong j = stencil->start; j < sbp_row_end(stencil); j++) {
        /* Dividing by i^m turns each term back by m right angles. */
        fmpq_set_si(angle, 4 * k * j - derivative * n, 2 * (ulong)n);
        arb_sin_cos_pi_fmpq(sine, cosine, angle, PRECISION);
        arb_set_fmpq(entry, sbp_row_get(stencil, j), PRECISION);
        arb_addmul(real, entry, cosine, PRECISION);
        arb_addmul(imaginary, entry, sine, PRECISION);
        sbp_get_magnitude(size, sbp_row_get(rounding, j));
        mag_add(allowance, allowance, size);
    }
    arb_const_pi(entry, PRECISION);
    arb_mul_si(entry, entry, 2 * k, PRECISION);
    arb_div_si(entry, entry, n, PRECISION);
    arb_pow_ui(entry, entry, (ulong)derivative, PRECISION);
    arb_div(real, real, entry, PRECISION);
    arb_div(imaginary, imaginary, entry, PRECISION);
    arb_get_mag_lower(size, entry);
    mag_div(allowance, allowance, size);
    mag_clear(size);
    fmpq_clear(angle);
    arb_clear(entry);
    arb_clear(cosine);
    arb_clear(sine);
}

/* The stencil of the part itself, about the column 0, and how far each entry may be off. */
static void get_stencil(sbp_row *stencil, sbp_row *rounding, const sbp_operator *op, sbp_part part)
{
    const slong section = sbp_stencil_section(part);
    const sbp_row *row = op->sections[section].rows;
    const fmpq sign = {op->stated_as[part] == SBP_VIEW_FORM ? sbp_parts[part].form_sign : 1, 1};
    const slong radius = row->length / 2;
    sbp_row_addmul(stencil, row, &sign, -radius);
    for (slong j = 0; j < row->length; j++) {
        fmpq *entry = sbp_row_slot(rounding, j - radius);
        sbp_get_entry_rounding(entry, op, section, 0, j);
        (fmpq_sgn(row->entries + j) > 0 ? fmpq_addmul : fmpq_submul)(entry, row->entries + j,
                                                                     op->tolerance);
    }
}

bool sbp_is_exact_on_wave(fmpq_t miss, const sbp_operator *op, sbp_part part, slong k)
{
    sbp_row stencil = {0};
    sbp_row rounding = {0};
    arb_t real, imaginary;
    mag_t allowance, error;
    arb_init(real);
    arb_init(imaginary);
    mag_init(allowance);
    mag_init(error);
    get_stencil(&stencil, &rounding, op, part);
    sbp_get_wave_ratio(real, imaginary, allowance, &stencil, &rounding, sbp_parts[part].derivative,
                       k, op->size);
    arb_sub_si(real, real, sbp_parts[part].annihilates ? 0 : 1, PRECISION);
    arb_hypot(real, real, imaginary, PRECISION);
    arb_get_mag(error, real);
    mag_get_fmpq(miss, error);
    arb_get_mag_lower(error, real);
    const bool exact = mag_cmp(error, allowance) <= 0;
    mag_clear(error);
    mag_clear(allowance);
    arb_clear(imaginary);
    arb_clear(real);
    sbp_row_clear(&rounding);
    sbp_row_clear(&stencil);
    return exact;
}

slong sbp_count_exact_waves(const sbp_operator *op, sbp_part part)
{
    fmpq_t miss;
    fmpq_init(miss);
    slong count = 0;
    while (count < op->size / 2 && sbp_is_exact_on_wave(miss, op, part, count + 1)) {
        count++;
    }
    fmpq_clear(miss);
    return count;
}
