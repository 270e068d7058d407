#include "sizes/decide.h"

#include "sizes/direct.h"
#include "sizes/periodic.h"
#include "sizes/sweep.h"
#include "sizes/symbol.h"
#include "support/limits.h"

void sbp_decision_init(sbp_decision *decision, slong nodes)
{
    *decision = (sbp_decision){
        .answer = SBP_OPEN, .nodes = nodes, .sign = SBP_SIGN_UNKNOWN, .value = {0, 1}};
}

void sbp_decision_clear(sbp_decision *decision)
{
    sbp_row_clear(&decision->witness);
    sbp_evidence_clear(&decision->evidence);
    fmpq_clear(&decision->value);
}

void sbp_evidence_set(sbp_evidence *evidence, const sbp_evidence *source)
{
    sbp_evidence copy = *source;
    copy.floor = (sbp_band){0};
    copy.factor = (sbp_row){0};
    if (source->floor.size > 0) {
        sbp_band_set(&copy.floor, &source->floor);
    }
    sbp_row_set(&copy.factor, &source->factor);
    sbp_evidence_clear(evidence);
    *evidence = copy;
}

void sbp_evidence_clear(sbp_evidence *evidence)
{
    sbp_band_clear(&evidence->floor);
    sbp_row_clear(&evidence->factor);
}

/* A null polynomial can make any vector zero on as many nodes as there are such polynomials. */
static void decide_size(sbp_decision *decision, const sbp_toeplitz *form,
                        const sbp_question *question, slong nodes)
{
    sbp_refute_near_ends(decision, form, nodes);
    if (decision->answer != SBP_FAILS && nodes <= SBP_LARGEST_DIRECT) {
        sbp_band a = {0};
        sbp_toeplitz_get(&a, form, nodes);
        sbp_decide_matrix(decision, &a, question->want, nodes - question->null_dimension);
        sbp_band_clear(&a);
    }
}

/* What is divided out of the symbol, in the order in which it is tried. */
typedef enum {
    ZEROS_ON_CIRCLE,  /* the least that leaves room for a floor */
    WHOLE_SQUARE,     /* for a sum of squares that is singular on the half line */
    NULL_POLYNOMIALS, /* loses nothing, and so reaches the first size that fails */
    DEFLATION_COUNT
} deflation;

/* The sweeps of one form, each started when it is first needed. */
typedef struct {
    const sbp_toeplitz *form;
    const sbp_question *question;
    fmpz_poly_t square;
    sbp_sweep sweeps[DEFLATION_COUNT];
    int count, kinds_tried;
} sweep_list;

static bool start_another_sweep(sweep_list *list)
{
    const sbp_question *question = list->question;
    fmpz_poly_t factor;
    fmpz_poly_init(factor);
    bool is_new = false;
    while (!is_new && list->kinds_tried < DEFLATION_COUNT) {
        const deflation kind = (deflation)list->kinds_tried++;
        if (kind == ZEROS_ON_CIRCLE) {
            sbp_factor_on_circle(factor, list->square);
        } else if (kind == WHOLE_SQUARE) {
            fmpz_poly_set(factor, list->square);
        } else {
            sbp_factor_at_ends(factor, list->square, question->null_dimension, 0);
        }
        fmpz_poly_primitive_part(factor, factor);
        is_new = true;
        for (int k = 0; k < list->count; k++) {
            is_new = is_new && !fmpz_poly_equal(factor, list->sweeps[k].factor);
        }
    }
    if (is_new) {
        sbp_sweep_init(list->sweeps + list->count++, list->form, factor, question,
                       list->kinds_tried <= NULL_POLYNOMIALS);
    }
    fmpz_poly_clear(factor);
    return is_new;
}

static sbp_sweep_result ask_sweeps(sbp_decision *decision, sweep_list *list, slong nodes)
{
    /* A sweep that is slow to reach its floor may never do so. */
    enum { STEPS_BEFORE_NEXT_KIND = 48 };
    const bool slow = list->kinds_tried == WHOLE_SQUARE &&
                      list->sweeps->steps > list->form->corners->size + STEPS_BEFORE_NEXT_KIND;
    const int asked_anyway = slow && start_another_sweep(list) ? list->count : 0;
    sbp_sweep_result result = SBP_SWEEP_UNPROVED;
    for (int k = 0; (result == SBP_SWEEP_UNPROVED || k < asked_anyway) &&
                    (k < list->count || start_another_sweep(list));
         k++) {
        const sbp_sweep_result own = sbp_sweep_prove(list->sweeps + k, nodes);
        if (own == SBP_SWEEP_ALL_LARGER) {
            sbp_sweep_get_evidence(&decision->evidence, list->sweeps + k);
            return own;
        }
        result = own == SBP_SWEEP_THIS_SIZE ? own : result;
    }
    return result;
}

static void decide_range(sbp_decision *decision, const sbp_toeplitz *form,
                         const sbp_question *question)
{
    enum { DIRECT_ENTRY_UPDATES = 2000000, FEW_DIRECT_ENTRY_UPDATES = 20000, OVERHEAD = 4 };
    const slong width = sbp_symbol_width(&form->symbol);
    slong direct_rows_left =
        (question->low_effort ? FEW_DIRECT_ENTRY_UPDATES : DIRECT_ENTRY_UPDATES) /
        (width * width + OVERHEAD);
    sweep_list list = {.form = form, .question = question};
    fmpz_poly_init(list.square);
    sbp_symbol_split_square(list.square, NULL, &form->symbol);
    sbp_sweep_result result = SBP_SWEEP_THIS_SIZE;
    decision->answer = SBP_HOLDS;
    for (slong nodes = question->first;
         decision->answer == SBP_HOLDS && nodes <= question->last && result != SBP_SWEEP_ALL_LARGER;
         nodes++) {
        if (question->progress != NULL) {
            question->progress(question->progress_context, "proving every size", nodes, 0);
        }
        decision->nodes = nodes;
        result = ask_sweeps(decision, &list, nodes);
        if (result == SBP_SWEEP_UNPROVED) {
            decision->answer = SBP_OPEN;
            if (direct_rows_left > 0) {
                decide_size(decision, form, question, nodes);
            }
            direct_rows_left -= nodes;
        }
    }
    for (int k = 0; k < list.count; k++) {
        sbp_sweep_clear(list.sweeps + k);
    }
    fmpz_poly_clear(list.square);
}

/* Tests the null polynomials. Where more of them are null and that is no fault, they are left out
 * too, as enclosures can prove only what is definite. */
static bool confirm_null_dimension(sbp_question *question, const sbp_band *a)
{
    const slong claimed = FLINT_MIN(question->null_dimension, question->circulant ? 1 : a->size);
    const bool may_grow = question->want == SBP_WANT_SEMIDEFINITE && !question->circulant;
    question->null_dimension = sbp_count_null_powers(
        NULL, a, question->x,
        may_grow ? FLINT_MAX(claimed, FLINT_MIN(a->size / 2, SBP_MAX_STENCIL)) : claimed);
    return question->null_dimension >= claimed;
}

void sbp_decide(sbp_decision *decision, const sbp_band *a, const sbp_question *question)
{
    sbp_question asked = *question;
    sbp_decision_init(decision, question->first > 0 ? question->first : a->size);
    if (!confirm_null_dimension(&asked, a)) {
        return;
    }
    sbp_toeplitz form = {0};
    if (asked.circulant) {
        asked.last = asked.first > 0 ? asked.last : a->size;
        asked.first = decision->nodes;
        sbp_decide_periodic(decision, a, &asked);
    } else if (asked.first == 0) {
        sbp_decide_matrix(decision, a, asked.want, a->size - asked.null_dimension);
    } else if (sbp_toeplitz_extract(&form, a)) {
        decide_range(decision, &form, &asked);
    }
    sbp_toeplitz_clear(&form);
}

void sbp_decide_window(sbp_decision *decision, const sbp_band *a, slong start, slong end,
                       sbp_want want)
{
    sbp_band window = {0};
    sbp_band_window(&window, a, start, end);
    sbp_decide(decision, &window, &(const sbp_question){.want = want});
    decision->witness.start += start;
    decision->nodes = a->size;
    sbp_band_clear(&window);
}

slong sbp_unproved_size(const sbp_band *a, const sbp_question *question)
{
    sbp_decision decision;
    sbp_decide(&decision, a, question);
    const slong nodes = decision.answer == SBP_HOLDS ? 0 : decision.nodes;
    sbp_decision_clear(&decision);
    return nodes;
}

sbp_question sbp_question_on(const sbp_space *space, sbp_question question, slong first, slong last)
{
    question.x = space->x;
    question.circulant = space->period > 0;
    if (first != space->size || last != first || question.circulant) {
        question.first = first;
        question.last = last;
    }
    return question;
}

bool sbp_decides_any_product(const sbp_question *question)
{
    return question->first == 0 || question->circulant;
}

void sbp_decide_on(sbp_decision *decision, const sbp_space *space, const sbp_band *a,
                   const sbp_question *question)
{
    if (sbp_operator_has_tables(space->op)) {
        sbp_decide(decision, a, question);
    } else if (sbp_space_null_powers(NULL, space, a, question->null_dimension) <
               question->null_dimension) {
        sbp_decision_init(decision, a->size);
    } else {
        /* Among Legendre coefficients, the polynomials of low degree are the first unknowns. */
        sbp_decide_window(decision, a, FLINT_MIN(question->null_dimension, a->size), a->size,
                          question->want);
    }
}
