#include "search/faults/suspects.h"

#include "search/faults/padding.h"

void sbp_visit_suspects(const sbp_operator *op, const sbp_operator *corrected,
                        void (*visit)(void *context, const sbp_suspect_row *row), void *context)
{
    const sbp_row absent = {0};
    sbp_row centred = {0};
    for (slong s = 0; corrected != NULL && s < op->section_count; s++) {
        const sbp_table *found = op->sections + s;
        const sbp_table *expected = corrected->sections + s;

        for (slong i = 0; i < FLINT_MAX(found->count, expected->count); i++) {
            const slong narrower =
                i < FLINT_MIN(found->count, expected->count)
                    ? sbp_row_end(found->rows + i) - sbp_row_end(expected->rows + i)
                    : 0;
            sbp_row_clear(&centred);
            if (i < expected->count) {
                sbp_row_addmul(&centred, expected->rows + i, sbp_one,
                               sbp_section_is_stencil(s) && narrower > 0 ? narrower / 2 : 0);
            }
            const sbp_suspect_row row = {s, i, i < found->count ? found->rows + i : &absent,
                                         &centred};
            if (!sbp_row_equal(row.found, row.expected)) {
                visit(context, &row);
            }
        }
    }
    sbp_row_clear(&centred);
}
