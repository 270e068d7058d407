#include "scheme/terms.h"

static void add_side(sbp_traces *traces, const sbp_cell *cell, int end)
{
    const sbp_element *e = &cell->type->element;
    const fmpq *outward = end == SBP_RIGHT ? sbp_one : sbp_minus_one;
    sbp_row *value = traces->rows + (end == SBP_RIGHT ? SBP_VALUE_K : SBP_VALUE_V);
    sbp_row *flux = traces->rows + (end == SBP_RIGHT ? SBP_FLUX_K : SBP_FLUX_V);
    sbp_row_addmul(value, e->traces[SBP_PART_R] + end, sbp_one, cell->start);
    sbp_row_addmul(flux, e->traces[SBP_PART_DB] + end, &cell->stiffness, cell->start);
    sbp_row_scale(flux, outward);
    sbp_row_addmul(traces->rows + SBP_VALUE_JUMP, value, outward, 0);
    sbp_row_addmul(traces->rows + SBP_VALUE_SUM, value, sbp_one, 0);
    sbp_row_addmul(traces->rows + SBP_FLUX_SUM, flux, sbp_one, 0);
}

void sbp_traces_init(sbp_traces *traces, const sbp_cell *k, const sbp_cell *v)
{
    *traces = (sbp_traces){0};
    if (k != NULL) {
        add_side(traces, k, SBP_RIGHT);
    }
    if (v != NULL) {
        add_side(traces, v, SBP_LEFT);
    }
}

void sbp_traces_clear(sbp_traces *traces)
{
    for (int k = 0; k < SBP_TRACE_COUNT; k++) {
        sbp_row_clear(traces->rows + k);
    }
}

void sbp_add_face_terms(sbp_band *A, const sbp_traces *traces, const sbp_face_term *terms,
                        slong count)
{
    fmpq_t factor;
    fmpq_init(factor);
    for (const sbp_face_term *t = terms; t < terms + count; t++) {
        fmpq_mul_si(factor, t->coefficient, t->sign);
        sbp_band_add_outer(A, traces->rows + t->test, traces->rows + t->trial, factor);
    }
    fmpq_clear(factor);
}

static void add_product(sbp_band *A, const sbp_row *test, const sbp_row *trial, const fmpq_t factor,
                        slong start)
{
    const sbp_row left = {test->start + start, test->length, test->entries};
    const sbp_row right = {trial->start + start, trial->length, trial->entries};
    sbp_band_add_outer(A, &left, &right, factor);
}

void sbp_add_cell_term(sbp_band *A, const sbp_cell *cell, sbp_part part, const fmpq_t factor)
{
    const sbp_element *e = &cell->type->element;
    const sbp_part_info *info = sbp_parts + part;
    const sbp_band *form = part == SBP_PART_H ? &e->H : e->forms + part;
    if (form->size == 0) {
        return;
    }
    fmpq_t weight;
    fmpq_init(weight);
    fmpq_mul_si(weight, factor, part == SBP_PART_H ? 1 : info->form_sign);
    for (slong i = 0; i < form->size; i++) {
        sbp_row_addmul(A->rows + cell->start + i, form->rows + i, weight, cell->start);
    }
    for (const sbp_boundary_term *t = info->terms; t < info->terms + info->term_count; t++) {
        fmpq_mul(weight, factor, &t->factor);
        for (int side = 0; side < 2; side++) {
            fmpq_neg(weight, weight);
            add_product(A, e->traces[t->left] + side, e->traces[t->right] + side, weight,
                        cell->start);
        }
    }
    fmpq_clear(weight);
}
