#include "search/design/derive.h"

#include "render/design.h"

#include <sbpcert/design.h>

static void clear(sbp_result *base)
{
    sbp_derivation_clear(&((sbp_derive_result *)base)->derivation);
}

static const sbp_result_kind kind = {.size = sizeof(sbp_derive_result),
                                     .clear = clear,
                                     .json = sbp_derive_json,
                                     .formats = {{"text", .each = sbp_render_made_operator}}};

static bool read_nodes(sbp_row *nodes, const sbp_list *list, sbp_error **error)
{
    enum { MOST_BITS = 128 };
    const char *cause = NULL;
    fmpq_zero(sbp_row_slot(nodes, 0));
    for (slong k = 0; cause == NULL && k < list->count; k++) {
        fmpq *x = sbp_row_slot(nodes, k);
        fmpq_set(x, &list->items[k].low);
        if (k == 0 ? fmpq_sgn(x) < 0 : fmpq_cmp(x - 1, x) >= 0) {
            cause = "the nodes increase, from the boundary at 0 or from inside it";
        } else if (k == SBP_MAX_DERIVED_CLOSURE || fmpq_height_bits(x) > MOST_BITS) {
            cause = "past the limit of 40 nodes, with 38 digits each";
        }
    }
    return cause == NULL || SBP_BAD_OPTION(error, "`boundary-nodes` %s: %s", list->text, cause);
}

static bool read_ansatz(sbp_ansatz *ansatz, const sbp_setup *setup, sbp_error **error)
{
    const slong order = setup->order.value;
    const bool has_d2 = !setup->derive.no_d2;
    ansatz->degree = order / 2;
    ansatz->closure = setup->derive.closure.value;
    ansatz->db_width = sbp_count_or(setup->derive.db_width, has_d2 ? ansatz->degree + 2 : 0);
    if (order == 0 || order % 2 != 0 || order > SBP_MAX_DERIVED_ORDER) {
        return SBP_BAD_OPTION(error,
                              "derive needs `order`, an even number from 2 to the limit of %d",
                              SBP_MAX_DERIVED_ORDER);
    }
    if (!has_d2 && ansatz->db_width > 0) {
        return SBP_BAD_OPTION(error, "`db-width` does not go with `no-d2`, which leaves Db out");
    }
    if (has_d2 && ansatz->db_width < ansatz->degree + 2) {
        return SBP_BAD_OPTION(error,
                              "`db-width` %ld: to be exact to the degree %ld, Db needs %ld nodes",
                              ansatz->db_width, ansatz->degree + 1, ansatz->degree + 2);
    }
    if (!read_nodes(&ansatz->nodes, &setup->derive.boundary_nodes, error)) {
        return false;
    }
    const slong rows = FLINT_MAX(ansatz->closure, sbp_ansatz_shortest_closure(ansatz));
    return FLINT_MAX(rows, ansatz->db_width) <= SBP_MAX_DERIVED_CLOSURE ||
           SBP_PAST_LIMIT(error, "a closure or a Db of %ld nodes is past the limit of %d",
                          FLINT_MAX(rows, ansatz->db_width), SBP_MAX_DERIVED_CLOSURE);
}

sbp_result *sbp_run_derive(const sbp_setup *setup, sbp_error **error)
{
    sbp_derive_result *result = sbp_result_new(&kind, NULL, setup, error);
    sbp_result *base = &result->base;
    sbp_derivation *d = &result->derivation;
    fmpq_init(&d->witness.optimum);
    if (!read_ansatz(&d->ansatz, base->setup, error)) {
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
