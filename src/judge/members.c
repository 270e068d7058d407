#include "judge/members.h"

#include "io/operator_read.h"
#include "judge/check.h"

/* An entry that is zero at some values must not shrink the sizes. */
static bool find_sizes(sbp_members *members, sbp_error **error)
{
    const sbp_parameters *p = &members->op->parameters;
    sbp_problem *scope = &members->scope;
    sbp_operator *full = sbp_operator_copy(members->op);
    for (slong k = 0; k < p->term_count; k++) {
        const sbp_term *term = p->terms + k;
        fmpq_one(sbp_row_slot(full->sections[term->section].rows + term->row, term->column));
    }
    const slong smallest = sbp_operator_smallest_size(full);
    const bool free_to_grow = scope->and_larger && !members->setup->nodes.given;
    members->separated = sbp_operator_separated_size(full);
    scope->nodes = free_to_grow ? smallest : scope->nodes;
    sbp_operator_free(full);
    return scope->nodes >= smallest ||
           SBP_BAD_OPTION(error, "`nodes` %ld: at other values, the smallest size of %s is %ld",
                          scope->nodes, members->op->name, smallest);
}

bool sbp_members_init(sbp_members *members, const sbp_operator *op, const sbp_setup *setup,
                      sbp_error **error)
{
    *members = (sbp_members){
        .op = sbp_operator_copy(op), .setup = sbp_setup_copy(setup), .listener = setup};
    sbp_list_clear(&members->setup->set);
    sbp_setup_progress(members->setup, NULL, NULL);
    sbp_apply_tolerance(members->op, setup);
    return sbp_problem_init(&members->scope, members->op, members->setup, 1, error) &&
           sbp_requires_only_checks(setup, error) && find_sizes(members, error);
}

void sbp_members_clear(sbp_members *members)
{
    sbp_problem_clear(&members->scope);
    sbp_setup_free(members->setup);
    sbp_operator_free(members->op);
}

sbp_report *sbp_members_check(const sbp_members *members, const fmpq *values, sbp_error **error)
{
    sbp_operator *member = sbp_operator_member(members->op, values);
    sbp_report *report = sbp_operator_validate(member, error)
                             ? sbp_check_operator(member, &members->scope, false)
                             : NULL;
    sbp_operator_free(member);
    return report;
}

bool sbp_members_next_sizes(sbp_context *sizes, const sbp_members *members)
{
    const sbp_problem *scope = &members->scope;
    const slong end = scope->and_larger ? SBP_NO_END : scope->nodes;
    const bool started = sizes->problem != NULL;
    const bool finished = started && sizes->last == end;
    const slong first = started ? sizes->first + 1 : scope->nodes;
    if (started) {
        sbp_context_clear(sizes);
        sizes->problem = NULL;
    }
    if (!finished) {
        const bool singly = first < members->separated && sbp_first_regular_size(members->op) > 0;
        sbp_context_init(sizes, scope, singly ? first : members->separated, first,
                         singly ? first : end, NULL);
    }
    return !finished;
}
