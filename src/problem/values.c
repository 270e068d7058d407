#include "problem/values.h"

#include "io/number.h"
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
        sbp_error_set(error, "`%s`: %s has no parameter '%s'; it has %s%s", option, op->name, name,
                      p->count > 0 ? known.data : "none", p->count > MOST_LISTED ? ", ..." : "");
    }
    sbp_buffer_clear(&known);
    return found;
}

/* It cuts up the text. Returns NULL, or why that is neither a number nor LOW:HIGH. */
static const char *parse_ends(fmpq_t low, fmpq_t high, char *text)
{
    char *colon = strchr(text, ':');
    if (colon != NULL) {
        *colon = '\0';
    }
    const char *cause = sbp_parse_number(low, text);
    cause = cause != NULL ? cause : sbp_parse_number(high, colon != NULL ? colon + 1 : text);
    return cause == NULL && fmpq_cmp(low, high) > 0 ? "in LOW:HIGH, the lower value comes first"
                                                    : cause;
}

static bool take_item(sbp_box *box, bool *given, const sbp_operator *op, char *item,
                      sbp_error **error)
{
    char *name = item + strspn(item, " ");
    char *equals = strchr(name, '=');
    if (equals == NULL) {
        return SBP_FAIL(error, "`set` %s: expected NAME=VALUE, or NAME=LOW:HIGH", item);
    }
    for (char *end = equals; end == equals || (end > name && *end == ' '); end--) {
        *end = '\0';
    }
    const slong k = sbp_find_parameter(op, "set", name, error);
    if (k < 0) {
        return false;
    }
    const char *cause =
        given[k] ? "it is set twice" : parse_ends(box->low + k, box->high + k, equals + 1);
    given[k] = true;
    return cause == NULL || SBP_FAIL(error, "`set` %s: %s", name, cause);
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
    const char *list = sbp_option(setup, "set");
    sbp_buffer item = {0};
    bool ok = true;
    while (ok && sbp_next_item(&item, &list)) {
        ok = take_item(box, given, op, item.data, error);
    }
    sbp_buffer_clear(&item);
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
    if (sbp_option(setup, "set") == NULL) {
        return true;
    }
    sbp_box box;
    bool ok = sbp_box_init(&box, op, setup, error) &&
              (sbp_box_is_point(&box) ||
               SBP_FAIL(error, "`set`: only check takes LOW:HIGH; give one value here"));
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
        sbp_option(setup, "wide") != NULL ? sbp_operator_wide(op) : sbp_operator_copy(op);
    if (subject == NULL) {
        sbp_error_set(error, "`wide`: %s has no wide stencil, as it %s", op->name,
                      sbp_end_count(op) == 0 ? "is periodic" : "has no D1");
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
