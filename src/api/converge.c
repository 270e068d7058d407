#include "api/schemes.h"
#include "render/study.h"
#include "render/text.h"
#include "support/limits.h"

static void clear(sbp_result *base)
{
    sbp_study_clear(&((sbp_study_result *)base)->study);
    sbp_mesh_result_clear(base);
}

static const sbp_result_kind kind = {
    .size = sizeof(sbp_study_result),
    .clear = clear,
    .json = sbp_study_json,
    .formats = {{"text", .each = sbp_render_study_text},
                {"markdown", .all = sbp_render_study_rates},
                {"svg,svg-solution,svg-functional", .all = sbp_render_study_plot}}};

/* The paper gives an element of fixed size a fifth of the nodes, and so five times the elements. */
static bool read_elements(slong *elements, slong *count, const sbp_result *base, sbp_error **error)
{
    enum { MESHES = 7, FEW_NODES = 10 };
    const sbp_list *list = &base->setup->scheme.elements;
    const slong size = base->subject != NULL ? base->subject->size : 0;
    for (; !list->given && *count < MESHES; ++*count) {
        elements[*count] = (size > 0 && size < FEW_NODES ? 5L : 1L) << *count;
    }
    bool valid = list->count <= SBP_MAX_MESHES;
    for (; valid && *count < list->count; ++*count) {
        elements[*count] = list->items[*count].whole;
        valid = elements[*count] > (*count > 0 ? elements[*count - 1] : 0);
    }
    return valid ||
           SBP_BAD_OPTION(
               error,
               "`elements` %s: expected up to %d rising whole numbers from 1 to %d, such as 1,2,4",
               list->text, SBP_MAX_MESHES, SBP_MAX_STORED_NODES);
}

static bool suits_the_problem(const sbp_setup *setup, sbp_error **error)
{
    if (setup->lambda.given) {
        return SBP_BAD_OPTION(error, "`lambda`: a convergence study takes its λ from `problem`");
    }
    return sbp_count_or(setup->scheme.boundary, SBP_BOUNDARY_DN) == SBP_BOUNDARY_DN ||
           SBP_BAD_OPTION(error,
                          "`boundary`: the study has a Dirichlet left and a Neumann right end; "
                          "with nn or periodic ends, its solution would not be unique");
}

static sbp_result *run(const sbp_operator *op, const sbp_mesh *mesh, const sbp_setup *setup,
                       sbp_error **error)
{
    sbp_study_result *result = suits_the_problem(sbp_setup_or_default(setup), error)
                                   ? sbp_mesh_result_new(&kind, op, mesh, 1, setup, error)
                                   : NULL;
    if (result == NULL) {
        return NULL;
    }
    sbp_mesh_result *about = &result->about;
    sbp_result *base = &about->base;
    const slong nodes = op != NULL ? sbp_study_default_nodes(base->subject) : 0;
    const bool one_sat =
        about->sat_count == 1 || SBP_BAD_OPTION(error, "`sat`: a study takes one SAT");
    if (!one_sat || !sbp_mesh_result_divide(about, nodes, 1, error)) {
        return sbp_result_abandon(base);
    }
    sbp_study_plan plan = {
        .mesh = about->mesh,
        .setup = base->setup,
        .kind = (sbp_poisson_kind)sbp_count_or(base->setup->converge.problem, SBP_POISSON_CONSTANT),
        .sat = about->sats[0],
        .rule = &about->rule,
        .scale = &about->scale,
        .splits = result->splits,
        .precision = about->precision};
    if (!read_elements(result->splits, &plan.count, base, error) ||
        !sbp_study_plan_fits(&plan, error)) {
        return sbp_result_abandon(base);
    }
    sbp_remark_on_unused_parts(about, 0);
    sbp_study_init(&result->study, &plan);
    base->verdict = result->study.verdict;
    if (result->study.reason.length > 0) {
        sbp_buffer_printf(&base->reason, "%s with %s: ", sbp_mesh_result_name(about),
                          sbp_sat_title(plan.sat));
        sbp_put_abridged(&base->reason, result->study.reason.data, "\n");
    }
    return base;
}

sbp_result *sbp_run_converge(const sbp_operator *op, const sbp_setup *setup, sbp_error **error)
{
    return run(op, NULL, setup, error);
}

sbp_result *sbp_run_mesh_converge(const sbp_mesh *mesh, const sbp_setup *setup, sbp_error **error)
{
    return run(NULL, mesh, setup, error);
}
