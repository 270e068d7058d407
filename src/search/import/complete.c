#include "search/import/sample.h"

#include "exact/weights.h"
#include "support/limits.h"

void sbp_standard_weights(sbp_row *weights, slong centre, slong start, slong end, slong derivative)
{
    sbp_row_clear(weights);
    if (end - start > SBP_MAX_STENCIL || end - start <= derivative) {
        return;
    }
    fmpq nodes[SBP_MAX_STENCIL];
    for (slong j = start; j < end; j++) {
        nodes[j - start] = (fmpq){j - centre, 1};
    }
    sbp_difference_weights(weights, &(const sbp_row){start, end - start, nodes}, sbp_zero,
                           derivative);
}

/* Where the user gave a Db, it must be that of the wide stencil. With a block norm, a D2 that comes
 * with its Db is judged as it stands, as D1 Λ D1 can fail for a λ that its user never has. */
static bool db_allows_wide(const sbp_sample *s)
{
    if (!sbp_sample_has(s, SBP_PART_DB) || s->wide) {
        return true;
    }
    if (!sbp_sample_has(s, SBP_PART_D1) || !sbp_band_is_diagonal(&s->parts[SBP_PART_H].value)) {
        return false;
    }
    sbp_measured given = {0};
    sbp_measured of_d1 = {0};
    sbp_sample_get_end_rows(&given, s, SBP_PART_DB);
    sbp_measured_mul(&of_d1, s->parts + SBP_PART_R, s->parts + SBP_PART_D1);
    const bool same = sbp_measured_differences(&given, &of_d1) == 0;
    sbp_measured_clear(&given);
    sbp_measured_clear(&of_d1);
    return same;
}

static bool is_square_of_d1(const sbp_sample *s)
{
    if (!sbp_sample_has(s, SBP_PART_D1)) {
        return false;
    }
    sbp_measured square = {0};
    sbp_measured_mul(&square, s->parts + SBP_PART_D1, s->parts + SBP_PART_D1);
    const bool same = sbp_measured_differences(&square, s->parts + SBP_PART_D2) == 0;
    sbp_measured_clear(&square);
    return same;
}

sbp_part sbp_sample_mirror_pair(sbp_sample *s)
{
    const sbp_part given = sbp_sample_has(s, SBP_PART_D_PLUS) ? SBP_PART_D_PLUS : SBP_PART_D_MINUS;
    const sbp_part other = sbp_parts[given].mirror;
    if (sbp_sample_has(s, given) == sbp_sample_has(s, other)) {
        return SBP_PART_COUNT;
    }
    sbp_measured_mirror(s->parts + other, s->parts + given, sbp_parts[given].mirror_sign);
    sbp_measured_mirror(s->views + other, s->views + given, sbp_parts[given].mirror_sign);
    sbp_buffer_printf(s->remarks, "%s is taken to be the mirror image of %s\n",
                      sbp_parts[other].name, sbp_parts[given].name);
    return other;
}

bool sbp_sample_drop_mean(sbp_sample *s)
{
    if (!sbp_sample_has(s, SBP_PART_D_PLUS)) {
        return true;
    }
    const fmpq half = {1, 2};
    sbp_measured mean = {0};
    sbp_measured_zero(&mean, s->size);
    sbp_measured_addmul(&mean, s->parts + SBP_PART_D_PLUS, &half);
    sbp_measured_addmul(&mean, s->parts + SBP_PART_D_MINUS, &half);
    const bool agree = !sbp_sample_has(s, SBP_PART_D1) ||
                       sbp_measured_differences(s->parts + SBP_PART_D1, &mean) == 0;
    sbp_measured_clear(&mean);
    sbp_measured_clear(s->parts + SBP_PART_D1);
    return agree ||
           sbp_sample_fail(s, SBP_PART_D1, "D1 is not the mean of D+ and D-; import it on its own");
}

/* The rows at the ends are needed by the parts that have them in their boundary terms, and only. */
static bool check_end_rows_are_used(const sbp_sample *s)
{
    for (sbp_part part = SBP_PART_DB; part < SBP_PART_COUNT; part++) {
        const char *user = NULL;
        for (sbp_part other = 0; other < SBP_PART_COUNT; other++) {
            if (sbp_sample_has(s, other) && sbp_is_in_terms_of(part, other)) {
                user = sbp_parts[other].name;
            }
        }
        if (user != NULL && !sbp_sample_has(s, part)) {
            return SBP_BAD_OPTION(s->error, "`%s` needs `%s`, which is in its boundary terms", user,
                                  sbp_parts[part].name);
        }
        if (user == NULL && part == SBP_PART_DB && sbp_sample_has(s, part)) {
            return SBP_BAD_OPTION(s->error, "`Db` needs `D2`: in a wide stencil, Db is D1");
        }
    }
    return true;
}

bool sbp_sample_complete(sbp_sample *s)
{
    const bool upwind = sbp_sample_has(s, SBP_PART_D_PLUS) || sbp_sample_has(s, SBP_PART_D_MINUS);
    const bool narrow = sbp_sample_has(s, SBP_PART_D2);
    s->wide = s->request->wide;
    if (s->wide && !upwind && !sbp_sample_has(s, SBP_PART_D1)) {
        return SBP_BAD_OPTION(s->error, SBP_WIDE_NEEDS);
    }
    if (narrow && db_allows_wide(s)) {
        const bool higher = sbp_sample_has(s, SBP_PART_D3) || sbp_sample_has(s, SBP_PART_D4);
        s->wide = !higher && s->lambda_count == 0 && is_square_of_d1(s);
        if (s->wide) {
            sbp_measured_clear(s->parts + SBP_PART_D2);
            sbp_measured_clear(s->parts + SBP_PART_DB);
            sbp_buffer_puts(s->remarks, "D2 is D1 D1, so the stencil is wide, with Db = D1\n");
        } else if (s->request->wide) {
            return sbp_sample_fail(s, SBP_PART_D2,
                                   "D2 is not D1 D1, so it does not go with `wide`");
        } else if (!sbp_sample_has(s, SBP_PART_DB)) {
            sbp_sample_derive_db(s);
        }
    } else if (!narrow && (s->second == SBP_SECOND_NONE || sbp_sample_has(s, SBP_PART_D1)) &&
               !sbp_sample_has(s, SBP_PART_DB)) {
        sbp_buffer_puts(s->remarks,
                        s->wide
                            ? "the stencil is wide: D2 = D1 Λ D1\n"
                            : "there is no D2, so none is judged (`wide` takes D1 Λ D1 for it)\n");
    }
    sbp_sample_mirror_pair(s);
    const bool complete = sbp_sample_drop_mean(s) && check_end_rows_are_used(s);
    sbp_sample_state_views(s);
    return complete;
}
