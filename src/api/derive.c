#include "search/design/derive.h"

#include "io/number.h"
#include "render/design.h"

#include <sbpcert/design.h>
#include <string.h>

static void clear(sbp_result *base)
{
    sbp_derivation_clear(&((sbp_derive_result *)base)->derivation);
}

static const sbp_result_kind kind = {.size = sizeof(sbp_derive_result),
                                     .clear = clear,
                                     .json = sbp_derive_json,
                                     .formats = {{"text", .each = sbp_render_made_operator}}};

static bool read_nodes(sbp_row *nodes, const char *text, sbp_error **error)
{
    enum { MOST_BITS = 128 };
    const char *cause = NULL;
    const char *cursor = text;
    sbp_spelling unused;
    do {
        cursor += strspn(cursor, ", ");
        const slong k = nodes->length;
        fmpq *x = sbp_row_slot(nodes, k);
        cause = sbp_scan_number(x, &unused, &cursor, '.');
        if (cause == NULL && strchr(", ", *cursor) == NULL) {
            cause = "expected numbers with commas between them";
        } else if (cause == NULL && (k == 0 ? fmpq_sgn(x) < 0 : fmpq_cmp(x - 1, x) >= 0)) {
            cause = "the nodes increase, from the boundary at 0 or from inside it";
        } else if (k == SBP_MAX_DERIVED_CLOSURE || fmpq_height_bits(x) > MOST_BITS) {
            cause = "past the limit of 40 nodes, with 38 digits each";
        }
    } while (cause == NULL && cursor[strspn(cursor, ", ")] != '\0');
    return cause == NULL || SBP_FAIL(error, "`boundary-nodes` %s: %s", text, cause);
}

static bool read_ansatz(sbp_ansatz *ansatz, const sbp_setup *setup, sbp_error **error)
{
    const slong order = sbp_option_count(setup, "order", 0);
    const char *nodes = sbp_option(setup, "boundary-nodes");
    const bool has_d2 = sbp_option(setup, "no-d2") == NULL;
    ansatz->degree = order / 2;
    ansatz->closure = sbp_option_count(setup, "closure", 0);
    ansatz->db_width = sbp_option_count(setup, "db-width", has_d2 ? ansatz->degree + 2 : 0);
    if (order == 0 || order % 2 != 0 || order > SBP_MAX_DERIVED_ORDER) {
        return SBP_FAIL(error, "derive needs `order`, an even number from 2 to the limit of %d",
                        SBP_MAX_DERIVED_ORDER);
    }
    if (!has_d2 && ansatz->db_width > 0) {
        return SBP_FAIL(error, "`db-width` does not go with `no-d2`, which leaves Db out");
    }
    if (has_d2 && ansatz->db_width < ansatz->degree + 2) {
        return SBP_FAIL(error, "`db-width` %ld: to be exact to the degree %ld, Db needs %ld nodes",
                        ansatz->db_width, ansatz->degree + 1, ansatz->degree + 2);
    }
    if (!read_nodes(&ansatz->nodes, nodes != NULL ? nodes : "0", error)) {
        return false;
    }
    const slong rows = FLINT_MAX(ansatz->closure, sbp_ansatz_shortest_closure(ansatz));
    return FLINT_MAX(rows, ansatz->db_width) <= SBP_MAX_DERIVED_CLOSURE ||
           SBP_FAIL(error, "a closure or a Db of %ld nodes is past the limit of %d",
                    FLINT_MAX(rows, ansatz->db_width), SBP_MAX_DERIVED_CLOSURE);
}

sbp_result *sbp_run_derive(const sbp_setup *setup, sbp_error **error)
{
    sbp_derive_result *result = sbp_result_new(&kind, NULL, setup, error);
    sbp_result *base = &result->base;
    sbp_derivation *d = &result->derivation;
    fmpq_init(&d->witness.optimum);
    if (!read_ansatz(&d->ansatz, setup, error)) {
        return sbp_result_abandon(base);
    }
    const bool closure_is_given = d->ansatz.closure > 0;
    const bool too_short =
        closure_is_given && d->ansatz.closure < sbp_ansatz_shortest_closure(&d->ansatz);
    sbp_derive(d, base->setup);
    if (d->op != NULL) {
        base->verdict = SBP_VERDICT_CERTIFIED;
        base->made = sbp_operator_copy(d->op);
        sbp_name_operator(base->made, setup, "derived-%ld", 2 * d->ansatz.degree);
        sbp_put_derivation(&base->remarks, d);
    } else {
        base->verdict = too_short || (closure_is_given && d->witness.nodes.length > 0)
                            ? SBP_VERDICT_REFUTED
                            : SBP_VERDICT_UNDECIDED;
        sbp_put_no_derivation(&base->reason, d, base->verdict);
    }
    return base;
}
