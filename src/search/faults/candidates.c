#include "search/faults/candidates.h"

#include "search/faults/padding.h"

#include <math.h>

enum { LONGEST_SHIFT = 3, DEEPEST_CLOSURE = 16, FARTHEST_EXCHANGE = 32 };

/* One wrong entry is the simplest fault, and any fault with a name is simpler than two. */
static slong complexity_of(const sbp_fault *fault, slong unknowns)
{
    enum { ENTRY = 10 };
    static const slong of_kind[] = {[SBP_FAULT_SIGN] = 11,
                                    [SBP_FAULT_ROWS_EXCHANGED] = 12,
                                    [SBP_FAULT_TABLES_EXCHANGED] = 12,
                                    [SBP_FAULT_INVERSE] = 12,
                                    [SBP_FAULT_SHIFT] = 13,
                                    [SBP_FAULT_VIEW] = 13,
                                    [SBP_FAULT_STENCIL_SIGN] = 14,
                                    [SBP_FAULT_REVERSED] = 14,
                                    [SBP_FAULT_DIAGONAL_SHIFT] = 15,
                                    [SBP_FAULT_TRANSPOSED] = 15,
                                    [SBP_FAULT_FACTOR] = 16,
                                    [SBP_FAULT_BOUNDARY_FACTOR] = 17,
                                    [SBP_FAULT_FORM_FACTOR] = 18,
                                    [SBP_FAULT_NOT_MIRROR] = 35,
                                    [SBP_FAULT_ENTRIES] = 0,
                                    [SBP_FAULT_MISSING_ROW] = 0};
    return of_kind[fault->kind] + (fault->unknown < fault->unknown_end ? ENTRY * unknowns : 0);
}

static bool precedes(const sbp_candidate *a, const sbp_candidate *b)
{
    const slong first = a->remaining > 0 ? a->remaining + a->unknowns : 0;
    const slong second = b->remaining > 0 ? b->remaining + b->unknowns : 0;
    return first != second ? first < second : a->complexity < b->complexity;
}

/* With hardly more equations than unknowns, anything could seem to fit. But a row at an end is
 * often the only one of its width that is exact. */
static bool is_tested(const sbp_fault *fault, const sbp_fit *fit)
{
    /* Each equation of an upwind stencil comes again for its mirror image. */
    const sbp_part part = sbp_section_part(fault->section);
    const bool twice = sbp_section_is_stencil(fault->section) && sbp_parts[part].mirror != part;
    return fit->equations / (twice ? 2 : 1) >= fit->count + FLINT_MIN(fit->count, 2) ||
           (fault->kind == SBP_FAULT_ENTRIES && !sbp_section_is_stencil(fault->section));
}

/* Where an identity only just fails, a change within the rounding may tip it back. That is no
 * cause. */
static bool is_within_rounding(const sbp_trial *trial, const sbp_fit *fit,
                               const sbp_linearization *linear)
{
    const double tolerance = sbp_to_double(linear->op->tolerance);
    bool small = trial->change_count == 0;
    for (slong k = 0; small && k < fit->count; k++) {
        const sbp_sparse *direction = trial->directions + fit->terms[k].direction;
        const slong entry = direction->terms->index;
        const bool one_entry = direction->count == 1 && fmpq_is_one(&direction->terms->value);
        small = fabs(fit->terms[k].multiple) <=
                (one_entry ? tolerance * fabs(linear->values[entry]) : 2 * linear->rounding);
    }
    return small;
}

void sbp_consider_fault(sbp_candidates *candidates, sbp_linearization *linear, sbp_fault fault)
{
    enum { COST_OF_A_TRIAL = 1000 };
    if (*linear->work < 0) {
        return;
    }
    *linear->work -= COST_OF_A_TRIAL;
    sbp_trial trial;
    sbp_fit fit;
    fit.remaining = WORD_MAX;
    if (sbp_trial_init(&trial, &fault, linear)) {
        sbp_fit_trial(&fit, linear, &trial);
    }
    const bool helps = fit.remaining < linear->broken &&
                       (trial.direction_count == 0 || fit.count > 0) && is_tested(&fault, &fit) &&
                       !is_within_rounding(&trial, &fit, linear);
    sbp_trial_clear(&trial);
    if (!helps) {
        return;
    }
    const sbp_candidate found = {fault, fit.remaining, fit.count, complexity_of(&fault, fit.count)};
    slong place = candidates->count;
    candidates->count = FLINT_MIN(place + 1, SBP_SHORTLIST);
    for (; place > 0 && precedes(&found, candidates->list + place - 1); place--) {
        candidates->list[place] = candidates->list[place - 1];
    }
    candidates->list[place] = found;
}

typedef struct {
    sbp_candidates *candidates;
    sbp_linearization *linear;
    const sbp_operator *op;
} survey;

static void try_fault(const survey *s, sbp_fault place, sbp_fault_kind kind, slong amount)
{
    place.kind = kind;
    place.amount = amount;
    sbp_consider_fault(s->candidates, s->linear, place);
}

static sbp_fault rows_of(slong section, slong row, slong row_end)
{
    return (sbp_fault){
        .section = section, .section_end = section + 1, .row = row, .row_end = row_end};
}

static sbp_fault tables_of(slong section, slong section_end)
{
    return (sbp_fault){.section = section, .section_end = section_end, .row_end = WORD_MAX};
}

static sbp_fault with_unknowns(sbp_fault place, slong first, slong end)
{
    place.unknown = FLINT_MAX(first, 0);
    place.unknown_end = end;
    return place;
}

static bool is_implicated(const survey *s, sbp_fault place)
{
    for (slong section = place.section; section < place.section_end; section++) {
        const sbp_table *table = s->op->sections + section;
        for (slong i = place.row; i < FLINT_MIN(place.row_end, table->count); i++) {
            const bool *row = s->linear->implicated + s->linear->numbering.first[section][i];
            for (slong j = 0; j < sbp_row_end(table->rows + i); j++) {
                if (row[j]) {
                    return true;
                }
            }
        }
    }
    return false;
}

/* What can befall a row as well as a table. */
static void try_anywhere(const survey *s, sbp_fault place)
{
    try_fault(s, place, SBP_FAULT_SIGN, 0);
    try_fault(s, place, SBP_FAULT_FACTOR, 0);
    for (slong k = 1; place.section + 1 == place.section_end && k <= LONGEST_SHIFT; k++) {
        try_fault(s, place, SBP_FAULT_SHIFT, k);
        try_fault(s, place, SBP_FAULT_SHIFT, -k);
    }
}

static void try_entries(const survey *s, sbp_fault place, slong first, slong end)
{
    const sbp_table *table = s->op->sections + place.section;
    const slong length = sbp_row_end(table->rows + place.row);
    const bool *implicated =
        s->linear->implicated + s->linear->numbering.first[place.section][place.row];
    for (slong j = 0; j < length; j++) {
        if (implicated[j]) {
            try_fault(s, with_unknowns(place, j, j + 1), SBP_FAULT_ENTRIES, 0);
        }
    }
    /* The identities may determine the whole row, or only the entries that it has, or two. */
    const slong centre =
        table->count == 2
            ? place.row * (length - 1)
            : sbp_twice_the_centre(s->op->second, sbp_section_part(place.section), place.row) / 2;
    const slong start = FLINT_MIN(centre - SBP_MAX_DIRECTIONS / 2, length - SBP_MAX_DIRECTIONS);
    const slong margin = sbp_section_is_stencil(place.section) ? SBP_PADDING : 0;
    try_fault(s, with_unknowns(place, FLINT_MAX(start, margin), length - margin), SBP_FAULT_ENTRIES,
              0);
    const sbp_part part = sbp_section_part(place.section);
    if (sbp_parts[part].shape == SBP_SHAPE_STENCIL &&
        sbp_operator_part_depth(s->op, part, SBP_LEFT) > 0) {
        return;
    }
    try_fault(s, with_unknowns(place, first, end), SBP_FAULT_ENTRIES, 0);
    for (slong j = first; end - first <= DEEPEST_CLOSURE && j < end; j++) {
        for (slong other = j + 1; other < end; other++) {
            try_fault(s, with_unknowns(place, j, other + 1), SBP_FAULT_ENTRIES, other - j);
        }
    }
}

static void try_row(const survey *s, slong section, slong row)
{
    const sbp_table *table = s->op->sections + section;
    const sbp_fault place = rows_of(section, row, row + 1);
    const slong length = sbp_row_end(table->rows + row);
    slong first = 0; /* the columns that hold all but zeros */
    slong end = sbp_row_width(table, row);
    while (first < end && fmpq_is_zero(sbp_table_get(table, row, first))) {
        first++;
    }
    try_entries(s, place, first, end);
    if (first == end) {
        return;
    }
    try_anywhere(s, place);
    /* A shift may have pushed entries out of the row. Some must be left to show it. */
    for (slong k = 1; k <= FLINT_MIN(LONGEST_SHIFT, end - first - 1); k++) {
        try_fault(s, with_unknowns(place, end - k, end), SBP_FAULT_SHIFT, k);
        try_fault(s, with_unknowns(place, first, first + k), SBP_FAULT_SHIFT, -k);
    }
    /* Zeros at either end may have been reversed with the rest. */
    const bool padded_list = sbp_part_is_norm(sbp_section_part(section)) && s->op->size == 0;
    for (slong sum = end - 1 - padded_list; sum < FLINT_MIN(first + length, end + DEEPEST_CLOSURE);
         sum++) {
        try_fault(s, place, SBP_FAULT_REVERSED, sum);
    }
    if (first >= DEEPEST_CLOSURE) {
        try_fault(s, place, SBP_FAULT_REVERSED, first + end - 1);
    }
    if (length > end + DEEPEST_CLOSURE || first >= DEEPEST_CLOSURE) {
        try_fault(s, place, SBP_FAULT_REVERSED, length - 1);
    }
    for (slong other = row + 1; other < FLINT_MIN(table->count, row + FARTHEST_EXCHANGE); other++) {
        if (is_implicated(s, rows_of(section, other, other + 1))) {
            try_fault(s, place, SBP_FAULT_ROWS_EXCHANGED, other);
        }
    }
}

/* The closures and the interior of a matrix that is given whole. */
static void try_ends(const survey *s, slong section)
{
    const slong n = s->op->sections[section].count;
    const bool even = sbp_section_part(section) != SBP_PART_NODES;
    for (slong depth = 1; even && depth <= FLINT_MIN(n / 2, DEEPEST_CLOSURE); depth++) {
        const sbp_fault closures[] = {rows_of(section, n - depth, n), rows_of(section, 0, depth)};
        for (int k = 0; k < 2; k++) {
            if (depth > 1) {
                try_anywhere(s, closures[k]);
            }
            try_fault(s, closures[k], SBP_FAULT_NOT_MIRROR, 0);
        }
        if (2 * depth < n) {
            try_anywhere(s, rows_of(section, depth, n - depth));
        }
    }
}

static void try_table(const survey *s, slong section)
{
    const sbp_table *table = s->op->sections + section;
    const sbp_fault place = tables_of(section, section + 1);
    const sbp_part part = sbp_section_part(section);
    for (slong i = 0; i < table->count && *s->linear->work >= 0; i++) {
        if (is_implicated(s, rows_of(section, i, i + 1))) {
            try_row(s, section, i);
        }
    }
    if (table->count > 1) {
        try_anywhere(s, place);
        try_fault(s, place, SBP_FAULT_TRANSPOSED, 0);
    }
    if (section >= SBP_SECTION_LAMBDA) {
        try_fault(s, place, SBP_FAULT_DIAGONAL_SHIFT, 1);
        try_fault(s, place, SBP_FAULT_DIAGONAL_SHIFT, -1);
        for (slong other = section + 1; other < s->op->section_count; other++) {
            try_fault(s, place, SBP_FAULT_TABLES_EXCHANGED, other);
        }
    } else if (sbp_section_is_stencil(section)) {
        try_fault(s, place, SBP_FAULT_NOT_MIRROR, 0);
    } else if (sbp_parts[part].mirror > part && section == sbp_closure_section(part)) {
        try_fault(s, place, SBP_FAULT_TABLES_EXCHANGED,
                  sbp_closure_section(sbp_parts[part].mirror));
    }
    if (s->op->size > 0 && section < SBP_SECTION_LAMBDA) {
        try_ends(s, section);
    }
    if (sbp_part_is_norm(part) && sbp_range_of(&s->linear->cache.m, part)->norm_invertible) {
        try_fault(s, place, SBP_FAULT_INVERSE, 0);
    }
}

sbp_fault sbp_fault_of_part(sbp_fault_kind kind, const sbp_operator *op, sbp_part part)
{
    sbp_fault fault =
        part == SBP_PART_D2 && sbp_operator_has_blocks(op)
            ? tables_of(SBP_SECTION_LAMBDA_INTERIOR, op->section_count)
            : tables_of(sbp_closure_section(part), sbp_right_section(sbp_parts[part].mirror) + 1);
    fault.kind = kind;
    return fault;
}

static void try_part(const survey *s, sbp_part part, sbp_fault whole)
{
    const sbp_operator *op = s->op;
    if (!is_implicated(s, whole)) {
        return;
    }
    try_anywhere(s, whole);
    /* Each half of a pair, or the blocks of the closure. */
    const bool blocks = whole.section == SBP_SECTION_LAMBDA_INTERIOR;
    if (blocks || sbp_parts[part].mirror != part) {
        try_anywhere(s, blocks ? tables_of(SBP_SECTION_LAMBDA, op->section_count)
                               : tables_of(whole.section, whole.section + SBP_SECTIONS_OF_A_PART));
    }
    if (blocks && op->size > 0) {
        const slong middle = SBP_SECTION_LAMBDA + op->size / 2;
        try_fault(s, tables_of(middle, op->section_count), SBP_FAULT_NOT_MIRROR, 0);
        try_fault(s, tables_of(SBP_SECTION_LAMBDA, middle), SBP_FAULT_NOT_MIRROR, 0);
    }
    for (sbp_view view = 0; s->linear->cache.m.space.norm_invertible && view < SBP_VIEW_COUNT;
         view++) {
        if (view != op->stated_as[part]) {
            try_fault(s, whole, SBP_FAULT_VIEW, view);
        }
    }
    if (!blocks && sbp_has_boundary_terms(op, part) && sbp_parts[part].mirror == part) {
        try_fault(s, whole, SBP_FAULT_BOUNDARY_FACTOR, 0);
        try_fault(s, whole, SBP_FAULT_FORM_FACTOR, 0);
        for (slong side = 0; op->size > 0 && side < 2; side++) {
            try_fault(s, rows_of(whole.section, side * op->size / 2, (side + 1) * op->size / 2),
                      SBP_FAULT_BOUNDARY_FACTOR, 0);
        }
    }
}

/* A solver fills Q or M with the stencil, and then writes the corners over it. */
static void try_stencil_sign(const survey *s, sbp_part part)
{
    const sbp_fault whole = sbp_fault_of_part(SBP_FAULT_STENCIL_SIGN, s->op, part);
    const slong depth = sbp_closure(s->op, part)->count / (s->op->size > 0 ? 2 : 1);
    for (slong corner = 1; corner <= FLINT_MIN(depth, DEEPEST_CLOSURE); corner++) {
        try_fault(s, whole, SBP_FAULT_STENCIL_SIGN, corner);
    }
}

void sbp_find_candidates(sbp_candidates *candidates, sbp_linearization *linear)
{
    const sbp_operator *op = linear->op;
    const survey s = {candidates, linear, op};
    candidates->count = 0;
    for (slong section = 0; section < op->section_count; section++) {
        if (is_implicated(&s, tables_of(section, section + 1))) {
            try_table(&s, section);
        }
    }
    for (sbp_part part = 0; part < SBP_PART_COUNT; part++) {
        if (sbp_part_states_stencil(part)) {
            try_part(&s, part, sbp_fault_of_part(SBP_FAULT_SIGN, op, part));
            try_stencil_sign(&s, part);
        }
    }
}

void sbp_find_whole_candidates(sbp_candidates *candidates, sbp_linearization *linear, sbp_part part)
{
    const survey s = {candidates, linear, linear->op};
    const slong section = sbp_closure_section(part);
    const slong count = s.op->sections[section].count;
    candidates->count = 0;
    if (sbp_parts[part].shape == SBP_SHAPE_STENCIL) {
        try_part(&s, part, tables_of(section, sbp_stencil_section(part) + 1));
        try_fault(&s, tables_of(section, section + 1), SBP_FAULT_TRANSPOSED, 0);
        return;
    }
    try_fault(&s, tables_of(section, section + 1), SBP_FAULT_SIGN, 0);
    try_fault(&s, tables_of(section, section + 1), SBP_FAULT_FACTOR, 0);
    if (part == SBP_PART_H && linear->cache.m.space.norm_invertible) {
        try_fault(&s, tables_of(section, section + 1), SBP_FAULT_INVERSE, 0);
    } else if (sbp_parts[part].mirror_sign < 0) {
        try_fault(&s, rows_of(section, 0, count / 2), SBP_FAULT_SIGN, 0);
        try_fault(&s, rows_of(section, count / 2, count), SBP_FAULT_SIGN, 0);
    }
}
