#include "api/import_table.h"

#include "problem/option_table.h"
#include "search/import/table.h"

bool sbp_asks_for_table(const sbp_setup *setup)
{
    return sbp_find_stray_option(setup, SBP_FOR_TABLE, SBP_FOR_IMPORT, false) != NULL;
}

static bool has_only_table(const sbp_setup *setup, sbp_error **error)
{
    const char *stray = sbp_find_stray_option(setup, SBP_FOR_IMPORT, SBP_FOR_TABLE, false);
    if (setup->import.table == NULL) {
        return SBP_BAD_OPTION(error, "`order` goes with `table`; matrices show their own stencils");
    }
    return stray == NULL ||
           SBP_BAD_OPTION(error, "`%s` is for a solver's matrices; it does not go with `table`",
                          stray);
}

sbp_result *sbp_run_import_table(const sbp_setup *setup, sbp_error **error)
{
    sbp_text text;
    if (!has_only_table(setup, error) || !sbp_text_init_file(&text, setup->import.table, error)) {
        return NULL;
    }
    sbp_table_request request = {
        .text = &text,
        .order = sbp_count_or(setup->order, 0),
        .precision = setup->import.rounding.given ? &setup->import.rounding.value : NULL,
        .wide = setup->wide};
    for (sbp_part part = 0; part < SBP_PART_COUNT; part++) {
        request.degrees[part] = sbp_count_or(setup->degrees[part], -1);
    }
    sbp_result *result = sbp_result_new(&sbp_operator_result, NULL, NULL, error);
    result->made = sbp_import_table(&result->remarks, &request, error);
    sbp_text_clear(&text);
    if (result->made == NULL) {
        return sbp_result_abandon(result);
    }
    const char *own = result->made->name;
    sbp_name_operator(result->made, setup, "%s", *own != '\0' ? own : "imported");
    sbp_result_claim_nothing(result);
    return result;
}
