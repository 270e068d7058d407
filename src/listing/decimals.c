#include "listing/decimals.h"

#include "exact/decimal.h"

typedef struct {
    sbp_step **steps;
    slong count;
    sbp_precision precision;
    fmpq largest;
    const char *name; /* of their matrix */
} decimals;

/* Those of one part, or with SBP_PART_COUNT of all. */
static void decimals_init(decimals *d, const sbp_statements *s, sbp_part part)
{
    *d = (decimals){.largest = {0, 1}};
    sbp_notation notation = {0};
    slong next = 0;
    for (const sbp_statement *e = s->list; e < s->list + s->count; e++) {
        const sbp_symbol *target = s->symbols + e->target;
        if (!target->is_entry || (part != SBP_PART_COUNT && target->part != part)) {
            continue;
        }
        d->name = sbp_symbol_matrix_name(target);
        for (next = FLINT_MAX(next, e->first); next < e->end; next++) {
            sbp_step *step = s->steps + next;
            if (step->spelling.digits > 0 || step->spelling.places > 0) {
                d->steps = sbp_grow(d->steps, d->count, sizeof(sbp_step *));
                d->steps[d->count++] = step;
                sbp_notation_add(&notation, step->spelling);
                sbp_raise_to(&d->largest, sbp_row_get(&step->number.form, 0));
            }
        }
    }
    sbp_row *borrowed = sbp_allocate(d->count, sizeof *borrowed);
    for (slong k = 0; k < d->count; k++) {
        borrowed[k] = d->steps[k]->number.form;
    }
    d->precision = sbp_find_precision(borrowed, d->count, &notation);
    flint_free(borrowed);
}

static void raise_roundings(const decimals *d)
{
    fmpq_t rounding, noise;
    fmpq_init(rounding);
    fmpq_init(noise);
    for (slong k = 0; k < d->count; k++) {
        sbp_amount *number = &d->steps[k]->number;
        const fmpq *value = sbp_row_get(&number->form, 0);
        sbp_precision_get_rounding(rounding, &d->precision, value);
        sbp_precision_get_noise(noise, &d->precision, value, &d->largest);
        fmpq_add(rounding, rounding, fmpq_is_zero(value) ? sbp_zero : noise);
        sbp_shorten_rounding(rounding);
        sbp_raise_to(&number->rounding, rounding);
    }
    fmpq_clear(noise);
    fmpq_clear(rounding);
}

/* One matrix may have fewer digits than the others, or too few numbers to show its format. So the
 * rule is applied to each, and then to the whole table, and the larger rounding holds. */
void sbp_round_decimals(sbp_statements *s, const sbp_precision *stated, sbp_buffer *remarks)
{
    const char *joint = "precision of the decimals of ";
    for (sbp_part part = 0; part <= SBP_PART_COUNT; part++) {
        decimals d;
        decimals_init(&d, s, part);
        d.precision = stated != NULL ? *stated : d.precision;
        raise_roundings(&d);
        if (d.count > 0) {
            sbp_buffer_printf(remarks, "%s%s: ", joint,
                              part == SBP_PART_COUNT ? "the whole table" : d.name);
            sbp_put_precision(remarks, &d.precision);
            sbp_buffer_puts(remarks, part == SBP_PART_COUNT ? "\n" : "");
            joint = ", of ";
        }
        flint_free(d.steps);
        fmpq_clear(&d.largest);
    }
}
