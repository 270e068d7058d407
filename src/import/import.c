/* Several readings of the numbers are tried. Each stays within the rounding of the input, so a
 * wrong entry is wrong in all of them. */
#include "import/import.h"

#include "import/fractions.h"
#include "import/judge.h"
#include "import/sample.h"
#include "io/operator_read.h"
#include "operator/compress.h"

/* The noise of a solver's own arithmetic, in half units of the last bit: that of a few operations,
 * up to that of coefficients that were published with 13 digits. */
enum { LEAST_NOISE = 4, NOISE_STEP = 8, MOST_SINGLE_NOISE = 32, MOST_DOUBLE_NOISE = 1 << 14 };

/* In doubles, even a miss in one place is noise up to so many times the least noise. */
enum { MOST_HIDDEN_NOISE = 256 };

typedef struct {
    sbp_operator *op;
    sbp_buffer remarks;
    sbp_judgement judgement;
    bool ragged;     /* noise, more likely than a typo, breaks the mirror symmetry */
    bool has_single; /* some matrix is in single precision */
} reading;

static void reading_clear(reading *r)
{
    sbp_operator_free(r->op);
    sbp_buffer_clear(&r->remarks);
}

/* Whether every matrix has all the digits of a double, so that no last place marks off a typo. */
static bool has_all_digits(const sbp_sample *s)
{
    enum { DOUBLE_DIGITS = 16 };
    bool all = true;
    for (const sbp_precision *p = s->precisions; p < s->precisions + SBP_INPUT_COUNT; p++) {
        all = all && p->bits != SBP_SINGLE_BITS && (!p->fixed || p->places >= DOUBLE_DIGITS - 2) &&
              (p->digits == 0 || p->digits >= DOUBLE_DIGITS);
    }
    return all;
}

/* The ends of a whole operator have no rounding of their own, so they move with the nodes and R
 * when those become fractions. */
static void move_end(fmpq_t end, const sbp_operator *op, int side)
{
    const sbp_row *nodes = sbp_closure(op, SBP_PART_NODES)->rows;
    if (!sbp_operator_states(op, SBP_PART_R)) {
        fmpq_set(end, sbp_row_get(nodes, side * (op->size - 1)));
        return;
    }
    const sbp_row *R = sbp_closure(op, SBP_PART_R)->rows + side;
    const fmpq slightly = {1, 1000000};
    fmpq_t shift, sum, most;
    fmpq_init(shift);
    fmpq_init(sum);
    fmpq_init(most);
    sbp_row_dot(shift, R, nodes);
    sbp_row_sum(sum, R);
    fmpq_submul(shift, sum, end);
    fmpq_sub(most, op->right, op->left);
    fmpq_mul(most, most, &slightly);
    if (sbp_is_within(shift, sbp_zero, most)) {
        fmpq_add(end, end, shift);
    }
    fmpq_clear(shift);
    fmpq_clear(sum);
    fmpq_clear(most);
}

static sbp_judgement judge(sbp_operator *op, const sbp_sample *s)
{
    if (op->size > 0) {
        move_end(op->left, op, SBP_LEFT);
        move_end(op->right, op, SBP_RIGHT);
    }
    sbp_measure_degrees(op, s->request->degrees, s->has_interior);
    return sbp_judge_identities(op, has_all_digits(s) ? MOST_HIDDEN_NOISE : 2);
}

/* The operator with exact fractions that satisfies the identities, if the digits give one. */
static sbp_operator *find_exact(const sbp_operator *op, const sbp_sample *s)
{
    /* With a block norm, the simple fractions are in Q and M. */
    const bool dense = !sbp_operator_has_diagonal_norm(op);
    for (int k = 0; k < 2; k++) {
        sbp_operator *exact = sbp_guess_exact_operator(op, dense == (k == 0));
        if (exact != NULL && sbp_operator_validate(exact, NULL) && judge(exact, s) == SBP_HOLDS) {
            if (!dense || sbp_operator_has_blocks(exact)) {
                return exact;
            }
            sbp_operator *weighted = sbp_operator_restate(exact, true, sbp_zero);
            sbp_operator_free(exact);
            return weighted;
        }
        sbp_operator_free(exact);
    }
    return NULL;
}

static void describe(reading *r, const sbp_sample *s, const sbp_buffer *why_whole, slong noise)
{
    const sbp_operator *op = r->op;
    sbp_buffer *out = &r->remarks;
    if (op->size > 0) {
        sbp_buffer_printf(out, "the matrices are kept whole, at this one size: %s\n",
                          why_whole->data);
    } else if (op->periodic) {
        sbp_buffer_puts(out, "the matrices are periodic\n");
    } else {
        sbp_buffer_printf(out, "a closure of %ld rows, mirrored, and a stencil\n",
                          sbp_operator_depth(op));
    }
    sbp_buffer_printf(out, "a %s norm", sbp_operator_has_diagonal_norm(op) ? "diagonal" : "block");
    for (sbp_part part = 0; part < SBP_PART_COUNT; part++) {
        const bool stated =
            part == SBP_PART_D1 ? sbp_operator_has(op, part) : sbp_operator_states(op, part);
        if (sbp_parts[part].degree_key != NULL && stated) {
            sbp_buffer_printf(out, "; %s %ld%s", sbp_parts[part].degree_key, op->degrees[part],
                              s->request->degrees[part] < 0 ? ", as measured" : "");
        }
    }
    sbp_buffer_puts(out, sbp_operator_is_rounded(op)
                             ? "\nthe digits do not give every fraction, so the file states the "
                               "rounding of each entry\n"
                             : "\nevery entry is an exact fraction, as far as the digits tell\n");
    const char *separator = "precision of ";
    for (int k = 0; k < SBP_INPUT_COUNT; k++) {
        if (s->request->files[k].origin != NULL) {
            sbp_buffer_printf(out, "%s%s: ", separator, sbp_input_name(k));
            sbp_put_precision(out, s->precisions + k);
            separator = ", ";
        }
    }
    sbp_buffer_puts(out, "\n");
    if (noise > LEAST_NOISE) {
        sbp_buffer_printf(out,
                          "small misses are taken for noise of up to %ld units in the last bit\n",
                          noise / 2);
    }
}

static reading read_with_noise(const sbp_import_request *request, slong noise, sbp_error **error)
{
    enum { MOST_TYPOS = 2 };
    reading r = {0};
    sbp_sample s = {.request = request, .remarks = &r.remarks, .error = error};
    sbp_buffer why_whole = {0};
    slong misfits = 0;
    if (sbp_sample_take(&s, noise) && sbp_sample_find_grid(&s) && sbp_sample_complete(&s) &&
        sbp_sample_find_faults(&s) && sbp_sample_check_d2_by_lambda(&s)) {
        r.op = sbp_sample_get_operator(&why_whole, &misfits, &s);
    }
    sbp_operator *exact = r.op != NULL ? find_exact(r.op, &s) : NULL;
    if (exact != NULL) {
        sbp_operator_free(r.op);
        r.op = exact;
    } else if (r.op != NULL) {
        sbp_tidy_rounded_operator(r.op);
        r.judgement = judge(r.op, &s);
    }
    if (r.op != NULL) {
        describe(&r, &s, &why_whole, noise);
    }
    r.ragged = misfits > (has_all_digits(&s) ? 0 : MOST_TYPOS);
    for (int k = 0; k < SBP_INPUT_COUNT; k++) {
        r.has_single = r.has_single || s.precisions[k].bits == SBP_SINGLE_BITS;
    }
    sbp_buffer_clear(&why_whole);
    sbp_sample_clear(&s);
    return r;
}

/* Whether more noise explains what the best reading so far could not. */
static bool is_better(const reading *next, const reading *best)
{
    if (next->op == NULL || best->judgement == SBP_FAULTY_AND_NOISY) {
        return next->op != NULL && next->judgement != SBP_FAULTY_AND_NOISY;
    }
    return next->judgement == SBP_HOLDS && (best->judgement != SBP_HOLDS || next->op->size == 0);
}

static bool may_need_more_noise(const reading *r)
{
    return r->op != NULL && r->judgement != SBP_FAULTY && (r->judgement != SBP_HOLDS || r->ragged);
}

sbp_operator *sbp_import(sbp_buffer *remarks, const sbp_import_request *request, sbp_error **error)
{
    reading best = read_with_noise(request, LEAST_NOISE, error);
    const slong most = best.has_single ? MOST_SINGLE_NOISE : MOST_DOUBLE_NOISE;
    for (slong noise = LEAST_NOISE * NOISE_STEP; may_need_more_noise(&best) && noise <= most;
         noise *= NOISE_STEP) {
        reading next = read_with_noise(request, noise, NULL);
        if (is_better(&next, &best)) {
            reading_clear(&best);
            best = next;
        } else {
            reading_clear(&next);
        }
    }
    sbp_buffer_puts(remarks, sbp_buffer_text(&best.remarks));
    sbp_buffer_clear(&best.remarks);
    return best.op;
}
