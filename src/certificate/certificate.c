#include "certificate/certificate.h"

#include "certificate/tables.h"
#include "exact/decimal.h"

static void put_floor(sbp_buffer *out, const char *name, const sbp_evidence *evidence)
{
    const sbp_band *floor = &evidence->floor;
    sbp_buffer_printf(out, "floor %s %ld %ld\n", name, evidence->steps, floor->size);
    for (slong i = 0; i < floor->size; i++) {
        sbp_put_fractions(out, floor->rows + i, floor->size);
    }
    if (evidence->factor.length > 1) {
        sbp_buffer_printf(out, "factor %ld ", evidence->factor.length);
        sbp_put_fractions(out, &evidence->factor, evidence->factor.length);
    }
}

static void put_scope(sbp_buffer *out, const sbp_problem *problem, bool every_lambda)
{
    sbp_buffer_printf(out, "nodes %ld %s\nlambda ", problem->nodes,
                      problem->and_larger ? "and-larger" : "only");
    if (every_lambda) {
        sbp_buffer_puts(out, "every\n");
    } else if (problem->nodal != NULL) {
        sbp_buffer_puts(out, "nodal ");
        sbp_put_fractions(out, problem->nodal, problem->nodes);
    } else {
        sbp_buffer_puts(out, "constant ");
        sbp_put_fraction(out, problem->lambda);
        sbp_buffer_puts(out, "\n");
    }
}

void sbp_put_certificate(sbp_buffer *out, const sbp_certificate *c)
{
    sbp_buffer_printf(out, "sbpcert-certificate %d\n", c->version);
    sbp_put_certified_operator(out, c->problem.op, c->without_wide);
    sbp_buffer_puts(out, c->bound_count == 0 ? "claim checks\n" : "");
    for (int k = 0; k < c->bound_count; k++) {
        sbp_buffer_printf(out, "claim %s ", sbp_constant_name(c->bounds[k].which));
        sbp_put_fraction(out, &c->bounds[k].value);
        sbp_buffer_puts(out, "\n");
    }
    put_scope(out, &c->problem, c->every_lambda);
    for (int k = 0; c->by_floors && k < c->floor_count; k++) {
        put_floor(out, c->floors[k].name, &c->floors[k].evidence);
    }
    sbp_buffer_puts(out, "end\n");
}
