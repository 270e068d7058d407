/* The result of `penalties` for an operator. Several make a table, with a row for each. */
#ifndef SBP_RENDER_PENALTIES_H
#define SBP_RENDER_PENALTIES_H

#include "penalty/curvilinear.h"
#include "penalty/user_constant.h"
#include "render/penalty_values.h"
#include "render/result.h"

typedef struct {
    sbp_result base;
    sbp_penalties *penalties;
    sbp_curvilinear curvilinear;
    sbp_rule rule;
    sbp_sat sats[SBP_SAT_COUNT];
    int sat_count;
    slong digits; /* of the decimals that people read */
    sbp_user_constant *user_constants;
    slong user_constant_count;
} sbp_penalties_result;

static inline const sbp_penalties_result *sbp_penalties_row(const sbp_page *page, slong index)
{
    return (const sbp_penalties_result *)page->results[index];
}

static inline bool sbp_row_has_values(const sbp_penalties_result *row)
{
    return row->penalties->reason.length == 0;
}

bool sbp_any_row_has(const sbp_page *page, sbp_constant which);

/* l; 0 if there is no θ. */
slong sbp_row_local_nodes(const sbp_penalties_result *row);

/* The constants that people are shown, with TD after `borrowing`. Those that say nothing have no
 * real: a q0_right that is q0, and on many sizes the bound on qc. */
enum { SBP_SHOWN_COUNT = SBP_CONSTANT_COUNT + 1, SBP_SHOWN_THETA = SBP_CONSTANT_THETA_M + 1 };
penalty_value sbp_row_shown(const sbp_penalties_result *row, int index);

/* A coefficient for CSV and source. */
penalty_value sbp_row_double(const sbp_penalties_result *row, sbp_sat sat, sbp_coefficient which);

/* What follows the verdict: ": mn2004-4 on every size from 8 nodes". */
void sbp_put_row_scope(sbp_buffer *out, const sbp_penalties_result *row, bool in_text);

/* "claim q = 3.9: refuted: on 8 nodes, ...", as a line. */
void sbp_put_user_constant(sbp_buffer *out, const sbp_user_constant *user_constant);

/* The warnings of a row, with spaces between them: that it is tight, or not compatible. */
void sbp_put_row_warnings(sbp_buffer *out, const sbp_penalties_result *row);

/* Lines on the rule, on how the values scale with h, and on what to beware of. */
void sbp_put_penalty_notes(sbp_buffer *out, const sbp_page *page);

/* A row without values gives its reason in these two, and is left out of the other formats. */
void sbp_render_penalties_text(const sbp_page *page);
json_t *sbp_penalties_json(const sbp_result *base);

/* penalty_tables.c: every format but JSON. */
bool sbp_render_penalties(const sbp_page *page);

#endif
