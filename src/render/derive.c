#include "exact/decimal.h"
#include "render/design.h"
#include "render/text.h"

static const struct {
    sbp_part part;
    const char *name;
} free_parts[] = {{SBP_PART_H, "H"}, {SBP_PART_D1, "Q"}, {SBP_PART_D2, "M"}, {SBP_PART_DB, "Db"}};

void sbp_put_derivation(sbp_buffer *out, const sbp_derivation *d)
{
    const slong count = d->op->parameters.count;
    sbp_buffer_printf(out, "a closure of %ld row%s%s has %ld parameter%s", d->ansatz.closure,
                      d->ansatz.closure == 1 ? "" : "s",
                      d->witness.nodes.length > 0 ? ", the least with a positive H," : "", count,
                      count == 1 ? "" : "s");
    const char *joint = ": ";
    for (slong k = 0; k < SBP_COUNT(free_parts); k++) {
        if (d->freedom[free_parts[k].part] > 0) {
            sbp_buffer_printf(out, "%s%ld in %s", joint, d->freedom[free_parts[k].part],
                              free_parts[k].name);
            joint = ", ";
        }
    }
    const sbp_finding *failure = sbp_report_first_failure(d->report);
    if (d->report->verdict == SBP_VERDICT_CERTIFIED) {
        sbp_buffer_printf(out, "\nthe %s certified on every size\n",
                          count > 0 ? "default values are" : "operator is");
    } else {
        sbp_buffer_printf(out,
                          "\nno certified member was found: at the default values, the identities "
                          "hold and H is positive, but %s %s; a longer `closure` has more room\n",
                          failure != NULL ? failure->check->id : "a check",
                          failure != NULL ? "fails" : "is undecided");
    }
}

static void put_row(sbp_buffer *out, const char *before, const sbp_row *row)
{
    sbp_buffer_puts(out, before);
    sbp_put_vector(out, row, row->length);
}

void sbp_put_no_derivation(sbp_buffer *out, const sbp_derivation *d, sbp_verdict verdict)
{
    const sbp_weights *w = &d->witness;
    const slong shortest = sbp_ansatz_shortest_closure(&d->ansatz);
    sbp_buffer_printf(out, "%s: no operator of the order %ld with a closure of up to %ld rows ",
                      sbp_verdict_name(verdict), 2 * d->ansatz.degree, d->ansatz.closure);
    if (d->ansatz.closure < shortest) {
        sbp_buffer_printf(
            out,
            "exists: it takes %ld until the stencil meets only nodes at unit spacing, "
            "and none that R uses\n",
            shortest);
        return;
    }
    if (w->nodes.length < d->ansatz.closure) {
        sbp_buffer_puts(out, "was found: the identities have no solution of this shape\n");
        return;
    }
    put_row(out, "has a positive H\non the nodes x = ", &w->nodes);
    put_row(out, ", the identities fix the moments Σ h_i x_i^k, from k = 0, at ", &w->moments);
    put_row(out, "\nthe polynomial P with the coefficients ", &w->polynomial);
    put_row(out, " has no negative value there: P(x) = ", &w->values);
    sbp_buffer_puts(out, "\nbut the moments give Σ h_i P(x_i) = ");
    sbp_put_exact(out, &w->optimum);
    sbp_buffer_puts(out, "\n");
}

static json_t *json_row(const sbp_row *row)
{
    return sbp_json_vector(row, row->length);
}

json_t *sbp_derive_json(const sbp_result *base)
{
    const sbp_derivation *d = &((const sbp_derive_result *)base)->derivation;
    const sbp_weights *w = &d->witness;
    json_t *object = sbp_made_operator_json(base);
    json_object_set_new(object, "verdict", json_string(sbp_verdict_name(base->verdict)));
    json_object_set_new(object, "closure", json_integer(d->ansatz.closure));
    json_object_set_new(object, "parameters",
                        d->op != NULL ? json_integer(d->op->parameters.count) : json_null());
    if (d->op != NULL) {
        json_t *freedom = json_object();
        for (slong k = 0; k < SBP_COUNT(free_parts); k++) {
            json_object_set_new(freedom, free_parts[k].name,
                                json_integer(d->freedom[free_parts[k].part]));
        }
        json_object_set_new(object, "freedom", freedom);
        json_object_set_new(object, "default_verdict",
                            json_string(sbp_verdict_name(d->report->verdict)));
    }
    if (w->nodes.length > 0) {
        json_object_set_new(object, "witness",
                            json_pack("{s:o, s:o, s:o, s:o, s:o}", "nodes", json_row(&w->nodes),
                                      "moments", json_row(&w->moments), "polynomial",
                                      json_row(&w->polynomial), "values", json_row(&w->values),
                                      "sum", sbp_json_fraction(&w->optimum)));
    }
    return object;
}
