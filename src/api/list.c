/* The catalogue, in groups. The text is set from the JSON. */
#include "operator/space.h"
#include "render/symbol.h"
#include "render/text.h"
#include "support/limits.h"

#include <string.h>

typedef enum {
    FIRST,
    SECOND,
    VARIABLE,
    UPWIND,
    DISSIPATION,
    HIGHER,
    STAGGERED,
    INTERPOLATION,
    PERIODIC,
    GAUSS,
    KINDS
} group;

/* In the order of the choices of the option "kind". */
static const struct {
    const char *name, *title;
} groups[KINDS] = {{"first", "first derivatives, whose second derivative is the wide stencil"},
                   {"second", "first and narrow second derivatives"},
                   {"variable", "the same, with a variable coefficient"},
                   {"upwind", "upwind pairs"},
                   {"dissipation", "artificial dissipation"},
                   {"higher", "third and fourth derivatives"},
                   {"staggered", "staggered pairs"},
                   {"interpolation", "interpolation between two grids"},
                   {"periodic", "periodic stencils"},
                   {"gauss", "spectral elements"}};

static group group_of(const sbp_operator *op)
{
    const bool fits[KINDS] = {[SECOND] = sbp_operator_states(op, SBP_PART_D2),
                              [VARIABLE] = sbp_operator_has_blocks(op),
                              [UPWIND] = sbp_operator_states(op, SBP_PART_D_PLUS),
                              [DISSIPATION] = sbp_operator_states(op, SBP_PART_A),
                              [HIGHER] = sbp_operator_states(op, SBP_PART_D3) ||
                                         sbp_operator_states(op, SBP_PART_D4),
                              [STAGGERED] = sbp_operator_states(op, SBP_PART_GRAD),
                              [INTERPOLATION] = sbp_operator_states(op, SBP_PART_PROLONG),
                              [PERIODIC] = strcmp(sbp_space_kind(op), groups[PERIODIC].name) == 0};
    group last = PERIODIC;
    while (last > FIRST && !fits[last]) {
        last--;
    }
    return last;
}

/* That of D1; or without one, the least of the maps between two grids. */
static slong degree_of(const sbp_operator *op)
{
    slong degree = WORD_MAX;
    for (sbp_part part = 0; !sbp_operator_has(op, SBP_PART_D1) && part < SBP_PART_COUNT; part++) {
        if (sbp_part_joins_grids(part) && sbp_operator_states(op, part)) {
            degree = FLINT_MIN(degree, op->degrees[part]);
        }
    }
    return degree < WORD_MAX ? degree : op->degrees[SBP_PART_D1];
}

static const char *second_derivative_of(const sbp_operator *op)
{
    if (!sbp_operator_states(op, SBP_PART_D2)) {
        return sbp_operator_is_wide(op) ? "wide" : "none";
    }
    return sbp_operator_is_variable(op) ? "variable" : "constant";
}

static json_t *list_json(const sbp_result *result)
{
    json_t *list = json_array();
    for (size_t k = 0; sbp_catalogue_name(k) != NULL; k++) {
        sbp_operator *op = sbp_operator_load(sbp_catalogue_name(k), NULL);
        const int kind = (int)group_of(op);
        const slong order = sbp_interior_order(op);
        if (sbp_count_or(result->setup->list.kind, kind) == kind &&
            sbp_count_or(result->setup->order, order) == order) {
            json_array_append_new(
                list, json_pack("{s:s, s:s, s:I, s:I, s:s, s:I, s:s, s:b, s:o, s:s, s:s}", "name",
                                op->name, "kind", groups[kind].name, "order", (json_int_t)order,
                                "degree", (json_int_t)degree_of(op), "norm",
                                sbp_operator_has_diagonal_norm(op) ? "diagonal" : "block",
                                "smallest_size", (json_int_t)sbp_operator_smallest_size(op), "d2",
                                second_derivative_of(op), "rounded", sbp_operator_is_rounded(op),
                                "tolerance", sbp_json_fraction(op->tolerance), "source", op->source,
                                "note", op->note));
        }
        sbp_operator_free(op);
    }
    return list;
}

static const char *text_at(const json_t *entry, const char *key)
{
    return json_string_value(json_object_get(entry, key));
}

static long number_at(const json_t *entry, const char *key)
{
    return (long)json_integer_value(json_object_get(entry, key));
}

static void put_entry(sbp_buffer *out, const json_t *entry)
{
    sbp_buffer_printf(out, "%-19s %5ld %7ld  %-8s %8ld  %-7s  %s\n", text_at(entry, "name"),
                      number_at(entry, "order"), number_at(entry, "degree"), text_at(entry, "norm"),
                      number_at(entry, "smallest_size"),
                      json_is_true(json_object_get(entry, "rounded")) ? "rounded" : "exact",
                      text_at(entry, "source"));
    if (*text_at(entry, "note") != '\0') {
        sbp_buffer_printf(out, "%23s note: %s\n", "", text_at(entry, "note"));
    }
}

static void put_gauss(sbp_buffer *out)
{
    for (int lobatto = 0; lobatto < 2; lobatto++) {
        sbp_buffer_printf(out,
                          "%-32s P  diagonal    P + 1  exact    Legendre-Gauss%s, P from 1 to %d\n",
                          lobatto ? "lgl-P" : "lg-P", lobatto ? "-Lobatto" : "", SBP_MAX_DEGREE);
    }
}

static void render_text(sbp_buffer *out, const sbp_result *result)
{
    json_t *list = list_json(result);
    sbp_buffer_puts(out, "name                order  degree  norm     smallest  table    source\n");
    for (int kind = 0; kind < KINDS; kind++) {
        sbp_buffer rows = {0};
        for (size_t k = 0; k < json_array_size(list); k++) {
            if (strcmp(text_at(json_array_get(list, k), "kind"), groups[kind].name) == 0) {
                put_entry(&rows, json_array_get(list, k));
            }
        }
        if (kind == GAUSS && sbp_count_or(result->setup->list.kind, kind) == kind &&
            !result->setup->order.given) {
            put_gauss(&rows);
        }
        if (rows.length > 0) {
            sbp_buffer_printf(out, "\n[%s] %s\n%s", groups[kind].name, groups[kind].title,
                              rows.data);
        }
        sbp_buffer_clear(&rows);
    }
    json_decref(list);
}

sbp_result *sbp_run_list(const sbp_setup *setup, sbp_error **error)
{
    static const sbp_result_kind kind = {
        .size = sizeof(sbp_result), .json = list_json, .formats = {{"text", .each = render_text}}};
    sbp_result *result = sbp_result_new(&kind, NULL, setup, error);
    sbp_result_claim_nothing(result);
    return result;
}
