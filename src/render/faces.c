#include "render/faces.h"

#include "exact/decimal.h"
#include "render/code.h"
#include "render/text.h"

#include <strings.h>

bool sbp_faces_has(const sbp_mesh_result *result, slong face, sbp_coefficient which)
{
    const bool at_end = face == 0 || face == result->domain.count;
    return which == SBP_TD ? at_end : !at_end || result->ends[SBP_LEFT] == SBP_PERIODIC;
}

void sbp_faces_get(sbp_face *values, const sbp_mesh_result *result, slong face, sbp_sat sat,
                   const fmpq *step)
{
    if (sbp_faces_has(result, face, SBP_T1)) {
        sbp_domain_face(values, &result->domain, face, sat, step);
    }
    if (sbp_faces_has(result, face, SBP_TD)) {
        sbp_domain_end(values->T + SBP_TD, &result->domain, FLINT_MAX(0, face - 1),
                       face == 0 ? SBP_LEFT : SBP_RIGHT);
    }
}

static const fmpq *position(const sbp_mesh_result *result, slong face)
{
    const sbp_domain *domain = &result->domain;
    return face < domain->count ? &domain->cells[face].left : &domain->right;
}

/* Without a real where the face has no such coefficient. */
static penalty_value value_at(const sbp_mesh_result *result, slong face, const sbp_face *values,
                              sbp_coefficient which)
{
    return sbp_coefficient_value(sbp_faces_has(result, face, which) ? values : NULL, which);
}

static json_t *json_face(const sbp_mesh_result *result, slong face, sbp_face *values)
{
    json_t *object = json_pack("{s:o}", "x", sbp_json_fraction(position(result, face)));
    json_t *sats = sbp_faces_has(result, face, SBP_T1) ? json_object() : NULL;
    known_texts known = {0};
    for (const sbp_sat *sat = result->sats; sat < result->sats + result->sat_count; sat++) {
        sbp_faces_get(values + *sat, result, face, *sat, NULL);
        if (sats != NULL) {
            json_object_set_new(
                sats, sbp_sat_name(*sat),
                sbp_json_sat(&known, values + *sat, SBP_T4, *sat, result->domain.properties));
        }
    }
    sbp_json_set_value(object, &known, value_at(result, face, values + *result->sats, SBP_TD));
    if (sats != NULL) {
        json_object_set_new(object, "sats", sats);
    }
    return object;
}

json_t *sbp_faces_json(const sbp_result *base)
{
    const sbp_mesh_result *result = (const sbp_mesh_result *)base;
    json_t *object = sbp_describe_mesh_json(result);
    json_object_update_new(object,
                           json_pack("{s:I, s:s}", "elements", (json_int_t)result->domain.count,
                                     "verdict", sbp_verdict_name(base->verdict)));
    if (base->reason.length > 0) {
        json_object_update_new(object, json_pack("{s:I, s:s}", "element",
                                                 (json_int_t)result->domain.faulty + 1, "reason",
                                                 result->domain.fault.data));
        return object;
    }
    json_t *faces = json_array();
    sbp_face values[SBP_SAT_COUNT];
    for (int sat = 0; sat < SBP_SAT_COUNT; sat++) {
        sbp_face_init(values + sat);
    }
    for (slong face = 0; face <= result->domain.count; face++) {
        json_array_append_new(faces, json_face(result, face, values));
    }
    for (int sat = 0; sat < SBP_SAT_COUNT; sat++) {
        sbp_face_clear(values + sat);
    }
    sbp_json_set_rule(object, &result->rule);
    json_object_set_new(object, "faces", faces);
    return object;
}

static void put_notes(sbp_buffer *out, const sbp_mesh_result *result)
{
    sbp_put_rule_note(out, &result->rule, "");
    sbp_buffer_puts(out,
                    "The values are in the mesh's own units, with λ, and rounded to their safe "
                    "side.\n");
    if (result->ends[SBP_LEFT] == SBP_PERIODIC) {
        sbp_buffer_puts(out, "The first and the last face are one interface, whose k is the last "
                             "element.\n");
    }
}

static void put_scope(sbp_buffer *out, const sbp_mesh_result *result)
{
    sbp_buffer_printf(out, ": %s, as it stands", result->mesh->name);
    sbp_describe_mesh_distance(out, result);
    sbp_buffer_puts(out, "\n");
}

static void add_face(grid *g, const sbp_mesh_result *result, slong face, slong digits)
{
    sbp_face values;
    fmpq_t step;
    sbp_face_init(&values);
    fmpq_init(step);
    sbp_power_of_ten(step, -digits);
    sbp_buffer_printf(sbp_grid_cell(g), "%ld", face);
    sbp_put_decimal(sbp_grid_cell(g), position(result, face), digits, SBP_ROUND_NEAREST);
    for (const sbp_sat *sat = result->sats; sat < result->sats + result->sat_count; sat++) {
        sbp_faces_get(&values, result, face, *sat, step);
        if (sat == result->sats) {
            sbp_put_value(sbp_grid_cell(g), value_at(result, face, &values, SBP_TD), digits);
        }
        sbp_put_value(sbp_grid_cell(g), value_at(result, face, &values, SBP_T1), digits);
        if (*sat == SBP_SAT_WEIGHTED) {
            sbp_put_value(sbp_grid_cell(g), value_at(result, face, &values, SBP_T2K), digits);
        }
    }
    fmpq_clear(step);
    sbp_face_clear(&values);
}

static void put_tables(sbp_buffer *out, const sbp_mesh_result *result, grid_style style)
{
    const slong digits = sbp_count_or(result->base.setup->digits, SBP_PENALTY_DIGITS);
    sbp_buffer text = {0};
    grid g = {.keys = 2};
    sbp_grid_add_columns(&g, "face|x|TD");
    for (const sbp_sat *sat = result->sats; sat < result->sats + result->sat_count; sat++) {
        sbp_buffer_printf(sbp_grid_column(&g), "T1, %s", sbp_sat_title(*sat));
        if (*sat == SBP_SAT_WEIGHTED) {
            sbp_grid_add_columns(&g, "T2k, weighted");
        }
    }
    for (slong face = 0; face <= result->domain.count; face++) {
        add_face(&g, result, face, digits);
    }
    sbp_grid_finish(out, &g, style);
    sbp_buffer_puts(out, "\n");
    sbp_put_sat_table(out, style, result->sats, result->sat_count, NULL,
                      &result->domain.properties);
    sbp_buffer_puts(&text, style != GRID_TEXT ? "\n" : "");
    put_notes(&text, result);
    if (style != GRID_TEXT) {
        sbp_buffer_puts(&text, sbp_verdict_word(result->base.verdict));
        put_scope(&text, result);
    }
    sbp_grid_put_escaped(out, text.data, style);
    sbp_buffer_clear(&text);
}

static void put_text(sbp_buffer *out, const sbp_mesh_result *result)
{
    const sbp_result *base = &result->base;
    sbp_describe_mesh(out, result);
    if (base->reason.length > 0) {
        sbp_buffer_printf(out, "  %s", base->reason.data);
    } else {
        put_tables(out, result, GRID_TEXT);
    }
    sbp_put_verdict(out, base->setup, base->verdict, sbp_verdict_word(base->verdict));
    put_scope(out, result);
}

/* A row for each end, and for each SAT at an interface. */
static void put_csv(sbp_buffer *out, const sbp_mesh_result *result)
{
    enum { POSITION_DIGITS = 17 };
    sbp_face values;
    sbp_face_init(&values);
    sbp_buffer_puts(out, "face,x,standing,rule,sat,T1,T2k,T2v,T3k,T3v,T4,TD,warning\n");
    for (slong face = 0; face <= result->domain.count; face++) {
        const bool interface = sbp_faces_has(result, face, SBP_T1);
        for (int k = 0; k < (interface ? result->sat_count : 1); k++) {
            sbp_faces_get(&values, result, face, result->sats[k], sbp_double_step);
            sbp_buffer_printf(out, "%ld,", face);
            sbp_put_decimal(out, position(result, face), POSITION_DIGITS, SBP_ROUND_NEAREST);
            sbp_buffer_printf(out, ",%s,", sbp_verdict_word(result->base.verdict));
            sbp_put_rule(out, &result->rule);
            sbp_buffer_printf(out, ",%s", interface ? sbp_sat_name(result->sats[k]) : "");
            for (int which = 0; which < SBP_COEFFICIENT_COUNT; which++) {
                sbp_buffer_puts(out, ",");
                sbp_put_double(out, value_at(result, face, &values, (sbp_coefficient)which));
            }
            sbp_buffer_puts(out, ",");
            sbp_put_csv(out, result->rule.tight ? sbp_tight_warning : "");
            sbp_buffer_puts(out, "\n");
        }
    }
    sbp_face_clear(&values);
}

/* An array for each coefficient, with an entry for each face. */
static void put_arrays(sbp_code *code, const sbp_mesh_result *result, sbp_sat sat)
{
    const slong count = result->domain.count + 1;
    sbp_code_array arrays[SBP_TD];
    sbp_face values;
    sbp_buffer prefix = {0};
    sbp_buffer_printf(&prefix, "sbp_mesh_%s_", sbp_sat_name(sat));
    for (int which = 0; which < SBP_TD; which++) {
        sbp_code_array_init(arrays + which, code, prefix.data,
                            sbp_coefficient_name((sbp_coefficient)which), count);
    }
    for (slong face = 0; face < count; face++) {
        sbp_face_init(&values);
        sbp_faces_get(&values, result, face, sat, sbp_double_step);
        for (int which = 0; which < SBP_TD; which++) {
            sbp_code_array_add(arrays + which,
                               sbp_coefficient_value(&values, (sbp_coefficient)which));
        }
        sbp_face_clear(&values);
    }
    for (int which = 0; which < SBP_TD; which++) {
        sbp_code_array_finish(arrays + which);
    }
    sbp_buffer_clear(&prefix);
}

static bool put_code(const sbp_page *page, const sbp_mesh_result *result)
{
    const slong last = result->domain.count;
    sbp_buffer notes = {0};
    sbp_code code;
    sbp_code_array x;
    sbp_face values;
    sbp_face_init(&values);
    sbp_buffer_puts(&notes, sbp_verdict_word(result->base.verdict));
    put_scope(&notes, result);
    put_notes(&notes, result);
    sbp_code_init(&code, page, notes.data, SBP_CODE_OF_MESH);
    sbp_code_integer(&code, "sbp_mesh_", "faces", last + 1);
    for (int side = 0; side < 2; side++) {
        sbp_faces_get(&values, result, side * last, SBP_SAT_BR2, NULL);
        sbp_code_real(&code, "sbp_mesh_",
                      (penalty_value){side == SBP_LEFT ? "TD_left" : "TD_right", values.T + SBP_TD,
                                      SBP_ROUND_UP});
    }
    sbp_code_array_init(&x, &code, "sbp_mesh_", "x", last + 1);
    for (slong face = 0; face <= last; face++) {
        const sbp_real point = {.lower = {*position(result, face)},
                                .upper = {*position(result, face)}};
        sbp_code_array_add(&x, (penalty_value){"x", &point, SBP_ROUND_NEAREST});
    }
    sbp_code_array_finish(&x);
    for (int k = 0; k < result->sat_count; k++) {
        put_arrays(&code, result, result->sats[k]);
    }
    sbp_face_clear(&values);
    sbp_buffer_clear(&notes);
    return sbp_code_finish(&code, result->sats, result->sat_count);
}

bool sbp_render_faces(const sbp_page *page)
{
    const sbp_mesh_result *result = (const sbp_mesh_result *)page->results[0];
    const int style = sbp_find_choice("format", page->format, "text,markdown,latex", NULL);
    if (page->count > 1) {
        return SBP_FAIL(page->error, "the faces of one mesh make a page of their own");
    }
    if (style == GRID_TEXT) {
        put_text(page->out, result);
    } else if (result->base.reason.length > 0) {
        return true;
    } else if (style >= 0) {
        put_tables(page->out, result, (grid_style)style);
    } else if (strcasecmp(page->format, "csv") == 0) {
        put_csv(page->out, result);
    } else {
        return put_code(page, result);
    }
    return true;
}
