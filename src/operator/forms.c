#include "operator/forms.h"

void sbp_get_symmetric_form(sbp_band *form, sbp_cache *cache, sbp_part part, slong node)
{
    const sbp_view view = part == SBP_PART_H ? SBP_VIEW_PLAIN : SBP_VIEW_FORM;
    sbp_band_symmetric_part(form, sbp_cache_get(cache, sbp_parts[part].mirror, view, node));
    if (sbp_parts[part].mirror != part) {
        sbp_band own = {0};
        sbp_band_symmetric_part(&own, sbp_cache_get(cache, part, view, node));
        sbp_band_addmul(form, &own, sbp_minus_one);
        sbp_band_trim(form);
        sbp_band_clear(&own);
    }
}

void sbp_get_image_energy(sbp_band *form, sbp_cache *cache, sbp_part part, slong node)
{
    fmpq one = {1, 1};
    const sbp_row unit = {node, 1, &one};
    if (sbp_part_joins_grids(part)) {
        sbp_band_mul_transposed_to(form, sbp_cache_get(cache, part, SBP_VIEW_PLAIN, node),
                                   sbp_cache_get(cache, part, SBP_VIEW_WEIGHTED, node),
                                   cache->m.size);
    } else {
        sbp_matrices_get_wide_energy(form, &cache->m, node == SBP_WHOLE ? cache->lambda : &unit);
    }
}

void sbp_get_remainder(sbp_band *form, sbp_cache *cache, sbp_part part, slong node)
{
    sbp_band rest = {0};
    sbp_get_image_energy(&rest, cache, part, node);
    sbp_band_scale(&rest, sbp_minus_one);
    sbp_band_addmul(&rest, sbp_cache_get(cache, sbp_minuend_of(part), SBP_VIEW_FORM, node),
                    sbp_one);
    sbp_band_symmetric_part(form, &rest);
    sbp_band_trim(form);
    sbp_band_clear(&rest);
}

slong sbp_crop_form(sbp_band *block, const sbp_band *form)
{
    slong start = 0;
    slong end = form->size;
    while (end > 0 && sbp_row_is_zero(form->rows + end - 1)) {
        end--;
    }
    while (start < end && sbp_row_is_zero(form->rows + start)) {
        start++;
    }
    sbp_band_window(block, form, start, end);
    return start;
}
