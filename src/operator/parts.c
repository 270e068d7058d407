#include "operator/parts.h"

#include <strings.h>

#define MIRROR(part, sign) .mirror = SBP_PART_##part, .mirror_sign = (sign)
#define TERM(top, bottom, left, right)                                                             \
    {                                                                                              \
        {top, bottom}, SBP_PART_##left, SBP_PART_##right                                           \
    }
/* H D = F + E/2. */
#define FIRST_DERIVATIVE(weighted_name)                                                            \
    .derivative = 1, .degree_of = SBP_PART_D1, .other_name = (weighted_name),                      \
    .other_view = SBP_VIEW_WEIGHTED, .form_sign = 1, .symmetry = -1, .term_count = 1,              \
    .terms = {TERM(1, 2, R, R)}

#define ON_SECOND_GRID .from = SBP_GRID_SECOND, .to = SBP_GRID_SECOND
#define MAP(part, source, target, other)                                                           \
    .from = SBP_GRID_##source, .to = SBP_GRID_##target, .back = SBP_PART_##other,                  \
    .degree_of = SBP_PART_##part, .form_sign = 1

const sbp_part_info sbp_parts[SBP_PART_COUNT] = {
    [SBP_PART_NODES] = {"nodes", SBP_SHAPE_NODES, .derivative = -1},
    [SBP_PART_H] = {"H", SBP_SHAPE_NORM, .derivative = -1, MIRROR(H, 1), .symmetry = 1},
    [SBP_PART_R] = {"R", SBP_SHAPE_END_ROW, MIRROR(R, 1), .degree_of = SBP_PART_D1},
    [SBP_PART_D1] = {"D1", SBP_SHAPE_STENCIL, MIRROR(D1, -1), FIRST_DERIVATIVE("Q"),
                     .degree_key = "degree"},
    [SBP_PART_D_PLUS] = {"D+", SBP_SHAPE_STENCIL, MIRROR(D_MINUS, -1), FIRST_DERIVATIVE("Q+")},
    [SBP_PART_D_MINUS] = {"D-", SBP_SHAPE_STENCIL, MIRROR(D_PLUS, -1), FIRST_DERIVATIVE("Q-")},
    [SBP_PART_DB] = {"Db", SBP_SHAPE_END_ROWS, .derivative = 1, MIRROR(DB, -1),
                     .degree_of = SBP_PART_D2},
    [SBP_PART_D2] = {"D2", SBP_SHAPE_STENCIL, .derivative = 2, MIRROR(D2, 1),
                     .degree_of = SBP_PART_D2, .degree_key = "d2-degree", .other_name = "M",
                     .other_view = SBP_VIEW_FORM, .form_sign = -1, .symmetry = 1, .term_count = 1,
                     .terms = {TERM(1, 1, R, DB)}},
    [SBP_PART_A] = {"A", SBP_SHAPE_STENCIL, .derivative = 1, .annihilates = true, MIRROR(A, 1),
                    .degree_of = SBP_PART_A, .degree_key = "a-degree", .form_sign = -1},
    [SBP_PART_D3] = {"D3", SBP_SHAPE_STENCIL, .derivative = 3, MIRROR(D3, -1),
                     .degree_of = SBP_PART_D3, .degree_key = "d3-degree", .form_sign = 1,
                     .symmetry = -1, .term_count = 2,
                     .terms = {TERM(1, 1, R, DB2), TERM(-1, 2, DB, DB)}},
    [SBP_PART_D4] = {"D4", SBP_SHAPE_STENCIL, .derivative = 4, MIRROR(D4, 1),
                     .degree_of = SBP_PART_D4, .degree_key = "d4-degree", .form_sign = 1,
                     .symmetry = 1, .term_count = 2,
                     .terms = {TERM(1, 1, R, DB3), TERM(-1, 1, DB, DB2)}},
    [SBP_PART_DB2] = {"Db2", SBP_SHAPE_END_ROW, .derivative = 2, MIRROR(DB2, 1),
                      .degree_of = SBP_PART_DB2},
    [SBP_PART_DB3] = {"Db3", SBP_SHAPE_END_ROW, .derivative = 3, MIRROR(DB3, -1),
                      .degree_of = SBP_PART_DB3},
    [SBP_PART_HS] = {"Hs", SBP_SHAPE_NORM, .derivative = -1, ON_SECOND_GRID, MIRROR(HS, 1),
                     .symmetry = 1},
    [SBP_PART_RS] = {"Rs", SBP_SHAPE_END_ROW, ON_SECOND_GRID, MIRROR(RS, 1),
                     .degree_of = SBP_PART_RS},
    [SBP_PART_GRAD] = {"grad", SBP_SHAPE_STENCIL, .derivative = 1, MAP(GRAD, FIRST, SECOND, DIV),
                       MIRROR(GRAD, -1), .degree_key = "grad-degree", .symmetry = -1,
                       .term_count = 1, .terms = {TERM(1, 2, RS, R)}},
    [SBP_PART_DIV] = {"div", SBP_SHAPE_STENCIL, .derivative = 1, MAP(DIV, SECOND, FIRST, GRAD),
                      MIRROR(DIV, -1), .degree_key = "div-degree", .symmetry = -1, .term_count = 1,
                      .terms = {TERM(1, 2, R, RS)}},
    [SBP_PART_PROLONG] = {"prolong", SBP_SHAPE_STENCIL, MAP(PROLONG, FIRST, SECOND, RESTRICT),
                          MIRROR(PROLONG, 1), .degree_key = "prolong-degree", .symmetry = 1},
    [SBP_PART_RESTRICT] = {"restrict", SBP_SHAPE_STENCIL, MAP(RESTRICT, SECOND, FIRST, PROLONG),
                           MIRROR(RESTRICT, 1), .degree_key = "restrict-degree", .symmetry = 1},
};

bool sbp_part_goes_with_db(sbp_part part)
{
    const sbp_part_info *info = sbp_parts + part;
    bool goes = info->shape != SBP_SHAPE_STENCIL && info->derivative > 0;
    for (int k = 0; k < info->term_count; k++) {
        goes = goes || sbp_parts[info->terms[k].right].derivative > 0;
    }
    return goes;
}

bool sbp_find_part(sbp_part *part, sbp_view *view, const char *name)
{
    for (sbp_part k = 0; k < SBP_PART_COUNT; k++) {
        const sbp_part_info *info = sbp_parts + k;
        const bool other = info->other_name != NULL && strcasecmp(name, info->other_name) == 0;
        if (other || strcasecmp(name, info->name) == 0) {
            *part = k;
            *view = other ? info->other_view : SBP_VIEW_PLAIN;
            return true;
        }
    }
    return false;
}
