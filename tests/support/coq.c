#include "support/coq.h"

#include <unistd.h>

bool has_coq(void)
{
    return access(COQ_LIBRARY "/Stability.vo", R_OK) == 0;
}

char *export_to_coq(const char *arguments)
{
    const char *path = scratch_path("exported.v");
    const outcome result = run(SBPCERT " %s --coq %s > /dev/null && cat %s", arguments, path, path);
    if (result.status != 0) {
        fail_msg("%s: %s", arguments, result.err);
    }
    return sbp_copy_string(result.out);
}

static void add_until(sbp_buffer *all, const char *file, const char *end, const char *closing)
{
    const size_t label = all->length;
    const char *stop = strstr(file, end);
    assert_non_null(stop);
    sbp_buffer_printf(all, "Module File%zu.\n%.*s%s\nEnd File%zu.\n", label, (int)(stop - file),
                      file, closing, label);
}

void add_module(sbp_buffer *all, const char *file)
{
    add_until(all, file, "Print Assumptions", "");
}

void add_refused_module(sbp_buffer *all, const char *file)
{
    add_until(all, file, "Qed.", "Fail Qed. Abort.");
}

const char *assert_coq_accepts(const char *name, sbp_buffer *all)
{
    sbp_buffer file = {0};
    sbp_buffer_printf(&file, "%s.v", name);
    const char *path = scratch_file(file.data, all->data);
    const outcome result = run("coqc -w -require-in-module -R " COQ_LIBRARY " SBP %s", path);
    if (result.status != 0) {
        fail_msg("%s", result.err);
    }
    sbp_buffer_clear(&file);
    sbp_buffer_clear(all);
    return result.out;
}
