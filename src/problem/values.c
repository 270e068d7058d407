#include "problem/values.h"

#include "io/operator_read.h"
#include "operator/space.h"

#include <string.h>

slong sbp_find_parameter(const sbp_operator *op, const char *option, const char *name,
                         sbp_error **error)
{
    enum { MOST_LISTED = 12 };
    const sbp_parameters *p = &op->parameters;
    const slong found = sbp_parameters_find(p, name, strlen(name));
    sbp_buffer known = {0};
    for (slong k = 0; k < FLINT_MIN(p->count, MOST_LISTED); k++) {
        sbp_buffer_printf(&known, "%s%s", k > 0 ? ", " : "", p->names[k]);
    }
    if (found < 0) {
        sbp_error_set_code(error, SBP_ERROR_OPTION, "`%s`: %s has no parameter '%s'; it has %s%s",
                           option, op->name, name, p->count > 0 ? known.data : "none",
                           p->count > MOST_LISTED ? ", ..." : "");
    }
    sbp_buffer_clear(&known);
    return found;
}

static bool take_item(sbp_box *box, bool *given, const sbp_operator *op, const sbp_item *item,
                      sbp_error **error)
{
    const slong k = sbp_find_parameter(op, "set", item->name, error);
    if (k < 0) {
        return false;
    }
    const bool is_new = !given[k];
    given[k] = true;
    fmpq_set(box->low + k, &item->low);
    fmpq_set(box->high + k, &item->high);
    return is_new || SBP_BAD_OPTION(error, "`set` %s: it is set twice", item->name);
}

bool sbp_box_init(sbp_box *box, const sbp_operator *op, const sbp_setup *setup, sbp_error **error)
{
    const slong count = op->parameters.count;
    *box = (sbp_box){count, _fmpq_vec_init(count + 1), _fmpq_vec_init(count + 1)};
    for (slong k = 0; k < count; k++) {
        fmpq_set(box->low + k, op->parameters.values + k);
        fmpq_set(box->high + k, op->parameters.values + k);
    }
    bool *given = sbp_allocate(count, sizeof *given);
    const sbp_list *set = &sbp_setup_or_default(setup)->set;
    bool ok = true;
    for (slong k = 0; ok && k < set->count; k++) {
        ok = take_item(box, given, op, set->items + k, error);
    }
    flint_free(given);
    return ok;
}

void sbp_box_clear(sbp_box *box)
{
    if (box->low != NULL) {
        _fmpq_vec_clear(box->low, box->count + 1);
        _fmpq_vec_clear(box->high, box->count + 1);
    }
}

bool sbp_box_is_point(const sbp_box *box)
{
    bool point = true;
    for (slong k = 0; point && k < box->count; k++) {
        point = !sbp_box_varies(box, k);
    }
    return point;
}

bool sbp_apply_values(sbp_operator *op, const sbp_setup *setup, sbp_error **error)
{
    if (setup == NULL || !setup->set.given) {
        return true;
    }
    sbp_box box;
    bool ok = sbp_box_init(&box, op, setup, error) &&
              (sbp_box_is_point(&box) ||
               SBP_BAD_OPTION(error, "`set`: only check takes LOW:HIGH; give one value here"));
    if (ok) {
        sbp_parameters_move(&op->parameters, op->sections, box.low);
        ok = sbp_operator_validate(op, error);
    }
    sbp_box_clear(&box);
    return ok;
}

sbp_operator *sbp_subject_of(const sbp_operator *op, const sbp_setup *setup, sbp_error **error)
{
    sbp_operator *subject =
        sbp_setup_or_default(setup)->wide ? sbp_operator_wide(op) : sbp_operator_copy(op);
    if (subject == NULL) {
        sbp_error_set_code(error, SBP_ERROR_OPTION, "`wide`: %s has no wide stencil, as it %s",
                           op->name, sbp_why_not_wide(op));
    }
    return subject;
}

fmpq *sbp_copy_values(const sbp_operator *op)
{
    fmpq *values = _fmpq_vec_init(op->parameters.count + 1);
    for (slong k = 0; k < op->parameters.count; k++) {
        fmpq_set(values + k, op->parameters.values + k);
    }
    return values;
}
