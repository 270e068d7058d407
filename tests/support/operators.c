#include "support/operators.h"

#include "exact/decimal.h"
#include "operator/compress.h"

#include <math.h>

const char *const exact_operators[EXACT_COUNT] = {"mn2004-2", "mn2004-4", "mn2004-6", "mn2004-8",
                                                  "ma2013-4", "ma2013-6", "ma2013-8", "mss2008-8",
                                                  "m2012-2",  "m2012-4"};

bool get_entry(table_entry *entry, sbp_operator *op, slong index)
{
    for (slong section = 0; section < op->section_count; section++) {
        for (slong i = 0; i < op->sections[section].count; i++) {
            sbp_row *row = op->sections[section].rows + i;
            if (index < row->length) {
                *entry = (table_entry){section, i, index, row->entries + index};
                return true;
            }
            index -= row->length;
        }
    }
    return false;
}

slong count_entries(sbp_operator *op)
{
    table_entry entry;
    slong count = 0;
    while (get_entry(&entry, op, count)) {
        count++;
    }
    return count;
}

/* M = ΔᵀΔ + Σ c_i (Δ³)_iᵀ (Δ³)_i, whose interior turns indefinite at c = -1/16. */
sbp_operator *random_operator(uint64_t *seed)
{
    enum { SIZE = 21 };
    fmpq first[] = {{-1, 1}, {1, 1}};
    fmpq third[] = {{-1, 1}, {3, 1}, {-3, 1}, {1, 1}};
    fmpq *weights = _fmpq_vec_init(3);
    for (int k = 0; k < 2; k++) {
        fmpq_set_si(weights + k, random_between(seed, -9, 6), 100);
    }
    fmpq_set_si(weights + 2, random_between(seed, -640, -600), 10000);
    sbp_band M = {0};
    sbp_band_zero(&M, SIZE);
    for (slong i = 0; i + 1 < SIZE; i++) {
        sbp_band_add_outer(&M, &(sbp_row){i, 2, first}, &(sbp_row){i, 2, first}, sbp_one);
        if (i + 3 < SIZE) {
            sbp_band_add_outer(&M, &(sbp_row){i, 4, third}, &(sbp_row){i, 4, third},
                               weights + FLINT_MIN(2, FLINT_MIN(i, SIZE - 4 - i)));
        }
    }
    sbp_operator *op = load_operator("mn2004-2");
    op->stated_as[SBP_PART_D2] = SBP_VIEW_FORM;
    sbp_operator_set_matrix(op, SBP_PART_D2, &M);
    sbp_band_clear(&M);
    _fmpq_vec_clear(weights, 3);
    return op;
}

const char *random_lambda_file(uint64_t *seed, slong count)
{
    sbp_buffer text = {0};
    for (slong i = 0; i < count; i++) {
        sbp_buffer_printf(&text, "%ld/16\n", random_between(seed, 1, 200));
    }
    const char *path = scratch_file("lambda.txt", text.data);
    sbp_buffer_clear(&text);
    return path;
}

const char *operator_file(const sbp_operator *op)
{
    char *text = sbp_operator_write(op);
    const char *path = scratch_file("operator.sbp", text);
    sbp_string_free(text);
    return path;
}

const json_t *json_check(const json_t *report, const char *id)
{
    const json_t *checks = json_at(report, "checks");
    for (size_t k = 0; k < json_array_size(checks); k++) {
        if (strcmp(json_text_at(json_array_get(checks, k), "id"), id) == 0) {
            return json_array_get(checks, k);
        }
    }
    fail_msg("there is no check %s", id);
    return NULL;
}

void assert_status(const json_t *report, const char *id, const char *status)
{
    const char *found = json_text_at(json_check(report, id), "status");
    if (strcmp(found, status) != 0) {
        fail_msg("%s of %s is %s, not %s", id, json_text_at(report, "operator"), found, status);
    }
}

void json_get_row(sbp_row *row, const json_t *list)
{
    sbp_row_clear(row);
    for (size_t k = 0; k < json_array_size(list); k++) {
        parse_fmpq(sbp_row_slot(row, (slong)k), json_string_value(json_array_get(list, k)));
    }
}

void round_entries(sbp_operator *op, slong digits)
{
    fmpq_zero(op->tolerance);
    for (slong s = 0; s < op->section_count; s++) {
        sbp_table_set(op->rounding + s, op->sections + s);
        for (slong i = 0; i < op->sections[s].count; i++) {
            for (slong j = 0; j < op->sections[s].rows[i].length; j++) {
                fmpq *entry = op->sections[s].rows[i].entries + j;
                fmpq *rounding = op->rounding[s].rows[i].entries + j;
                sbp_round_decimal(entry, entry, digits, SBP_ROUND_NEAREST);
                if (!fmpq_is_zero(entry)) {
                    sbp_power_of_ten(rounding,
                                     (slong)floor(log10(fabs(fmpq_get_d(entry)))) - digits);
                    fmpq_mul_si(rounding, rounding, 5);
                }
            }
        }
    }
}
