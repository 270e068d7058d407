#include "search/faults/location.h"

#include "rounding/rounding.h"
#include "search/faults/padding.h"
#include "search/faults/suspects.h"

#include <math.h>

typedef struct {
    sbp_location *location;
    const sbp_operator *op;
    slong size; /* of the matrices whose rows are marked */
    bool found;
} marker;

static void mark(marker *m, sbp_part part, slong row)
{
    const sbp_operator *op = m->op;
    const sbp_part mirror = sbp_parts[part].mirror;
    const slong last = sbp_row_count(op, part, m->size) - 1;
    if (row > last) {
        return;
    }
    if (sbp_operator_is_whole(op) || row < sbp_operator_part_depth(op, part, SBP_LEFT)) {
        fmpq_one(sbp_row_slot(m->location->rows[SBP_LEFT] + part, row));
    } else if (last - row < sbp_operator_part_depth(op, part, SBP_RIGHT)) {
        const bool own = sbp_part_has_right_tables(op, part);
        fmpq_one(sbp_row_slot(m->location->rows[own] + (own ? part : mirror), last - row));
    } else if (sbp_parts[part].shape == SBP_SHAPE_STENCIL) {
        m->location->stencils[FLINT_MIN(part, mirror)] = true;
    } else {
        return;
    }
    m->found = true;
}

/* A copy of the other end also changes entries within their rounding. */
static void mark_suspect(void *context, const sbp_suspect_row *row)
{
    marker *m = context;
    const sbp_operator *op = m->op;
    const sbp_part part = sbp_section_part(row->section);
    const slong i = sbp_part_is_end_rows(op, part)
                        ? row->row * (sbp_row_count(op, part, op->size) - 1)
                        : row->row;
    for (slong j = 0; j < FLINT_MAX(sbp_row_end(row->found), sbp_row_end(row->expected)); j++) {
        const sbp_position entry = {row->section, row->row, j};
        if (sbp_entry_could_be(sbp_row_get(row->expected, j), op, entry, op, entry, 0)) {
            continue;
        }
        m->found = true;
        if (sbp_section_is_interior(row->section)) {
            m->location->stencils[part] = true;
        } else {
            fmpq_one(sbp_row_slot(m->location->rows[sbp_section_side(op, row->section)] + part,
                                  sbp_section_is_list(op, row->section) ? j : i));
        }
    }
}

static void mark_broken(void *context, sbp_equation *equation)
{
    marker *m = context;
    const sbp_part part = equation->identity->part;
    const bool at_end = sbp_parts[part].shape != SBP_SHAPE_STENCIL && !sbp_part_is_norm(part);
    if (!sbp_equation_holds(equation)) {
        mark(m, part,
             at_end ? equation->row * (sbp_row_count(m->op, part, m->size) - 1) : equation->row);
        if (equation->identity->kind == SBP_SYMMETRY) {
            mark(m, sbp_adjoint_part(part), equation->column);
        }
    }
}

/* A row that is not exact is wrong itself. A broken symmetry may be the work of either row, or of
 * H, so it counts only if nothing else was found. */
static void mark_identities(marker *m, const sbp_problem *problem, bool norm_misses_length)
{
    sbp_identity list[SBP_MAX_IDENTITIES];
    const slong count = sbp_list_identities(list, m->op, problem->lambda_kind == SBP_LAMBDA_UNSET);
    sbp_cache cache;
    m->size = problem->nodal != NULL ? problem->nodes : sbp_operator_separated_size(m->op);
    sbp_cache_init(&cache, m->op, m->size, problem->nodal);
    const sbp_visitor visitor = {.cache = &cache, .visit = mark_broken, .context = m};
    for (sbp_identity *identity = list; identity < list + count; identity++) {
        const sbp_part_info *info = sbp_parts + identity->part;
        /* D = H⁻¹Q inherits such a fault of H, but not on the powers that it maps to zero. */
        if (norm_misses_length && info->shape == SBP_SHAPE_STENCIL) {
            identity->degree = FLINT_MIN(identity->degree, info->derivative - 1);
        }
        if (identity->kind == SBP_EXACTNESS || sbp_part_is_norm(identity->part)) {
            sbp_visit_equations(&visitor, identity);
        }
    }
    for (slong k = 0; !m->found && k < count; k++) {
        if (list[k].kind != SBP_EXACTNESS) {
            sbp_visit_equations(&visitor, list + k);
        }
    }
    sbp_cache_clear(&cache);
}

static sbp_position entry_of(const sbp_operator *op, sbp_part part, slong i, slong j)
{
    const slong section = sbp_closure_section(part);
    return (sbp_position){section, sbp_section_is_list(op, section) ? i != j : i, j};
}

/* Whether row i of a whole matrix is, to its rounding, row k moved along; or else the mirror image
 * of the row at the other end. */
static bool is_copy(const sbp_operator *op, sbp_part part, slong i, slong k, bool mirrored)
{
    const sbp_part_info *info = sbp_parts + part;
    fmpq_t value;
    fmpq_init(value);
    bool same = true;
    for (slong j = 0; same && j < op->size; j++) {
        const sbp_position source = mirrored ? entry_of(op, info->mirror, k, op->size - 1 - j)
                                             : entry_of(op, part, k, j - i + k);
        fmpq_mul_si(value, sbp_value_at(op->sections, source), mirrored ? info->mirror_sign : 1);
        same = sbp_entry_could_be(value, op, entry_of(op, part, i, j), op, source, 0);
    }
    fmpq_clear(value);
    return same;
}

/* The rows of a whole matrix that are neither its stencil nor the mirror image of the other end,
 * in the half where the witness is larger on them. Returns whether there are any. */
static bool mark_departures(marker *m, sbp_part part, const sbp_row *witness)
{
    const slong n = m->op->size;
    if (n < 3 || sbp_part_uses_second_grid(part) ||
        sbp_closure(m->op, part)->count < (part == SBP_PART_H ? 1 : n) ||
        !is_copy(m->op, part, n / 2 - 1, n / 2, false)) {
        return false;
    }
    bool *departs = sbp_allocate(n, sizeof *departs);
    double weights[2] = {0};
    for (slong i = 0; i < n; i++) {
        departs[i] =
            !is_copy(m->op, part, i, n - 1 - i, true) && !is_copy(m->op, part, i, n / 2, false);
        weights[2 * i >= n] += departs[i] ? fabs(sbp_to_double(sbp_row_get(witness, i))) : 0;
    }
    const bool seen = witness->length == 0 || weights[0] + weights[1] > 0;
    bool any = false;
    for (slong i = 0; seen && i < n; i++) {
        if (departs[i] && weights[2 * i >= n] >= weights[2 * i < n]) {
            mark(m, part, i);
            any = true;
        }
    }
    flint_free(departs);
    return any;
}

/* The rows that the witness spans, or all rows if it is no vector. */
static void mark_finding(marker *m, const sbp_finding *finding)
{
    const sbp_operator *op = m->op;
    const sbp_part checked = finding->check->part;
    const sbp_part part =
        sbp_stated_part(op, sbp_is_wide_part(op, checked) ? SBP_PART_D1 : checked);
    const sbp_part mirror = sbp_parts[part].mirror;
    sbp_row witness = {0};
    sbp_row_set(&witness, &finding->vector);
    sbp_row_trim(&witness);
    m->size = witness.length > 0 ? finding->nodes : sbp_operator_separated_size(op);
    const slong end = witness.length > 0 ? sbp_row_end(&witness) : m->size;
    const bool departs = mark_departures(m, part, &witness);
    if (!(mirror != part && mark_departures(m, mirror, &witness)) && !departs) {
        for (slong i = witness.start; i < end; i++) {
            mark(m, part, i);
            mark(m, mirror, i);
        }
    }
    sbp_row_clear(&witness);
}

void sbp_locate(sbp_location *location, const sbp_problem *problem, const sbp_report *report,
                const sbp_operator *corrected)
{
    const sbp_finding *norm = report->findings + SBP_CHECK_NORM_POSITIVE;
    const sbp_finding *quadrature = report->findings + SBP_CHECK_QUADRATURE;
    const bool misses = quadrature->status == SBP_STATUS_FAILED;
    marker m = {.location = location, .op = problem->written};
    *location = (sbp_location){0};
    sbp_visit_suspects(m.op, corrected, mark_suspect, &m);
    if (m.found) {
        return;
    }
    if (norm->vector.length > 0 || misses) {
        mark_finding(&m, norm->vector.length > 0 ? norm : quadrature);
    }
    if (sbp_report_breaks_an_identity(report)) {
        mark_identities(&m, problem, misses && quadrature->degree < 0);
    }
    if (!m.found) {
        mark_finding(&m, sbp_report_first_failure(report));
    }
}

void sbp_location_clear(sbp_location *location)
{
    for (sbp_part part = 0; part < SBP_PART_COUNT; part++) {
        sbp_row_clear(location->rows[SBP_LEFT] + part);
        sbp_row_clear(location->rows[SBP_RIGHT] + part);
    }
}

bool sbp_next_place(sbp_place *place, const sbp_location *location)
{
    /* A stencil is the last place of its part, and the nodes have none. */
    const bool done = place->first == place->end && place->part != SBP_PART_NODES;
    slong row = done ? 0 : place->end;
    const int first = done ? 2 * ((int)place->part + 1) : 2 * (int)place->part + place->side;
    for (int k = first; k < 2 * SBP_PART_COUNT; k++, row = 0) {
        const sbp_part part = (sbp_part)(k / 2);
        const int side = k % 2;
        const sbp_row *marks = location->rows[side] + part;
        while (row < sbp_row_end(marks) && fmpq_is_zero(sbp_row_get(marks, row))) {
            row++;
        }
        *place = (sbp_place){part, row, row, side};
        while (!fmpq_is_zero(sbp_row_get(marks, place->end))) {
            place->end++;
        }
        if (place->end > row || (side == SBP_RIGHT && location->stencils[part])) {
            return true;
        }
    }
    return false;
}

const char *sbp_stated_name(const sbp_operator *op, sbp_part part)
{
    return sbp_view_name(part, op->stated_as[part]);
}

void sbp_put_location(sbp_buffer *out, const sbp_location *location, const sbp_operator *op)
{
    enum { MOST_PLACES = 12 };
    slong count = 0;
    for (sbp_place p = {0}; sbp_next_place(&p, location) && count <= MOST_PLACES; count++) {
        sbp_buffer_puts(out, count > 0 ? "; " : "");
        const char *closure = op->size > 0          ? ""
                              : p.side == SBP_RIGHT ? "right closure "
                                                    : "closure ";
        const char *name = sbp_stated_name(op, p.part);
        if (count == MOST_PLACES) {
            sbp_buffer_puts(out, "and more");
        } else if (p.end == p.first) {
            sbp_buffer_printf(out, "the stencil of %s", name);
        } else if (p.end == p.first + 1) {
            sbp_buffer_printf(out, "%srow %ld of %s", closure, p.end, name);
        } else {
            sbp_buffer_printf(out, "%srows %ld to %ld of %s", closure, p.first + 1, p.end, name);
        }
    }
}
