#include "render/result.h"

#include "io/encoding.h"
#include "io/number.h"
#include "judge/problem.h"
#include "problem/values.h"
#include "render/text.h"

#include <locale.h>
#include <string.h>
#include <strings.h>
#ifdef __APPLE__
#include <xlocale.h>
#endif

bool sbp_result_set_subject(sbp_result *result, const sbp_operator *op, slong elements,
                            sbp_error **error)
{
    result->subject = sbp_subject_of(op, result->setup, error);
    if (result->subject == NULL) {
        return false;
    }
    for (sbp_part part = 0; part < SBP_PART_COUNT; part++) {
        if (sbp_parts[part].shape == SBP_SHAPE_STENCIL && sbp_operator_has(op, part) &&
            !sbp_operator_has(result->subject, part)) {
            sbp_buffer_printf(&result->remarks,
                              "%s is left out, as the wide stencil replaces its Db\n",
                              sbp_parts[part].name);
        }
    }
    return (result->kind->as_written ? sbp_problem_init_as_written : sbp_problem_init)(
        &result->problem, result->subject, result->setup, elements, error);
}

void *sbp_result_new(const sbp_result_kind *kind, const sbp_operator *op, const sbp_setup *setup,
                     sbp_error **error)
{
    sbp_result *result = sbp_allocate(1, kind->size);
    result->kind = kind;
    result->verdict = SBP_VERDICT_UNDECIDED;
    result->setup = sbp_setup_copy(setup);
    const bool fits = op == NULL || sbp_result_set_subject(result, op, 1, error);
    return fits ? result : sbp_result_abandon(result);
}

void sbp_result_free(sbp_result *result)
{
    if (result == NULL) {
        return;
    }
    if (result->kind->clear != NULL) {
        result->kind->clear(result);
    }
    sbp_buffer_clear(&result->reason);
    sbp_buffer_clear(&result->remarks);
    sbp_problem_clear(&result->problem);
    sbp_operator_free(result->made);
    sbp_operator_free(result->subject);
    sbp_setup_free(result->setup);
    flint_free(result);
}

sbp_result *sbp_result_abandon(sbp_result *result)
{
    sbp_result_free(result);
    return NULL;
}

bool sbp_result_one_size(sbp_result *result, slong nodes, sbp_error **error)
{
    if (result->problem.and_larger) {
        result->problem.nodes = result->setup->nodes.given ? result->setup->nodes.count : nodes;
        result->problem.and_larger = false;
    }
    return !result->setup->nodes.and_larger ||
           SBP_BAD_OPTION(error, "`nodes` %ld+: this works on one size",
                          result->setup->nodes.count);
}

sbp_verdict sbp_result_verdict(const sbp_result *result)
{
    return result->verdict;
}

void sbp_result_claim_nothing(sbp_result *result)
{
    result->verdict = SBP_VERDICT_CERTIFIED;
    result->makes_no_claim = true;
}

bool sbp_result_makes_claim(const sbp_result *result)
{
    return !result->makes_no_claim;
}

const char *sbp_result_reason(const sbp_result *result)
{
    return sbp_buffer_text(&result->reason);
}

const char *sbp_result_remarks(const sbp_result *result)
{
    return sbp_buffer_text(&result->remarks);
}

const sbp_operator *sbp_result_operator(const sbp_result *result)
{
    return result->made;
}

void sbp_name_operator(sbp_operator *op, const sbp_setup *setup, const char *format, ...)
{
    const char *given = sbp_setup_or_default(setup)->name;
    sbp_buffer name = {0};
    va_list arguments;
    va_start(arguments, format);
    if (given != NULL) {
        sbp_put_printable(&name, given, strlen(given));
    } else {
        sbp_buffer_vprintf(&name, format, arguments);
    }
    va_end(arguments);
    sbp_operator_set_string(&op->name, name.data);
    sbp_buffer_clear(&name);
}

void sbp_render_made_operator(sbp_buffer *out, const sbp_result *result)
{
    if (result->made != NULL) {
        char *text = sbp_operator_write(result->made);
        sbp_buffer_puts(out, text);
        sbp_string_free(text);
    }
}

json_t *sbp_made_operator_json(const sbp_result *result)
{
    sbp_buffer file = {0};
    sbp_render_made_operator(&file, result);
    return json_pack("{s:o, s:s}", "file", sbp_json_take(&file), "remarks",
                     sbp_result_remarks(result));
}

const sbp_result_kind sbp_operator_result = {
    .size = sizeof(sbp_result),
    .json = sbp_made_operator_json,
    .as_written = true,
    .formats = {{"text", .each = sbp_render_made_operator}}};

static int append_json(const char *bytes, size_t length, void *out)
{
    sbp_buffer_append(out, bytes, length);
    return 0;
}

/* On one line. */
static void put_json(sbp_buffer *out, const json_t *value)
{
    json_dump_callback(value, append_json, out, JSON_PRESERVE_ORDER | JSON_ENCODE_ANY);
}

static void render_json(sbp_buffer *out, const sbp_result *result)
{
    json_t *value = result->kind->json(result);
    const bool several = json_is_array(value);
    for (size_t k = 0; k < (several ? json_array_size(value) : 1); k++) {
        put_json(out, several ? json_array_get(value, k) : value);
        sbp_buffer_puts(out, "\n");
    }
    json_decref(value);
}

static const sbp_format *find_format(const sbp_page *page)
{
    static const sbp_format json = {"json", .each = render_json};
    const sbp_format *formats = page->results[0]->kind->formats;
    const sbp_format *found = &json;
    sbp_buffer names = {0};
    sbp_buffer_puts(&names, json.names);
    for (const sbp_format *f = formats; f < formats + SBP_MAX_FORMATS && f->names != NULL; f++) {
        sbp_buffer_printf(&names, ",%s", f->names);
        found = sbp_find_choice("format", page->format, f->names, NULL) >= 0 ? f : found;
    }
    const bool exists = sbp_find_choice("format", page->format, names.data, page->error) >= 0;
    sbp_buffer_clear(&names);
    return exists ? found : NULL;
}

static bool page_is_possible(const sbp_page *page)
{
    for (slong k = 1; k < page->count; k++) {
        if (page->results[k]->kind != page->results[0]->kind) {
            return SBP_FAIL(page->error, "results that are rendered together must be of one kind");
        }
    }
    const sbp_verdict verdict = page->results[0]->verdict;
    const bool is_coq = strcasecmp(page->format, "coq") == 0;
    if (!is_coq && strcasecmp(page->format, "certificate") != 0) {
        return true;
    }
    if (page->count > 1) {
        return SBP_FAIL(page->error, "a %s is for one result", is_coq ? "Coq file" : "certificate");
    }
    return (verdict != SBP_VERDICT_REFUTED && verdict != SBP_VERDICT_UNDECIDED) ||
           SBP_FAIL(page->error, "the claim is not proved");
}

static bool render_page(const sbp_page *page)
{
    const sbp_format *format = find_format(page);
    if (format == NULL || !page_is_possible(page)) {
        return false;
    }
    for (slong k = 0; format->each != NULL && k < page->count; k++) {
        sbp_buffer_puts(page->out, k > 0 && strcasecmp(page->format, "text") == 0 ? "\n" : "");
        format->each(page->out, page->results[k]);
    }
    return format->all == NULL || format->all(page);
}

char *sbp_results_render(const sbp_result *const *results, size_t count, const char *format,
                         sbp_error **error)
{
    if (count == 0) {
        sbp_error_set(error, "there is no result to render");
        return NULL;
    }
    sbp_buffer out = {0};
    /* The caller's locale could put commas in the decimals of JSON and SVG. */
    const locale_t plain = newlocale(LC_ALL_MASK, "C", (locale_t)0);
    const locale_t callers = uselocale(plain);
    const bool rendered = render_page(&(sbp_page){&out, results, (slong)count, format, error});
    uselocale(callers);
    freelocale(plain);
    if (!rendered) {
        sbp_buffer_clear(&out);
        return NULL;
    }
    return sbp_buffer_release(&out);
}

char *sbp_result_render(const sbp_result *result, const char *format, sbp_error **error)
{
    return sbp_results_render(&result, 1, format, error);
}

char *sbp_result_get(const sbp_result *result, const char *path)
{
    json_t *root = result->kind->json(result);
    const json_t *value = root;
    sbp_buffer text = {0};
    while (value != NULL && *path != '\0') {
        const size_t length = strcspn(path, ".");
        slong index = 0;
        sbp_buffer_append(&text, path, length);
        value = json_is_array(value) && sbp_parse_count(&index, text.data, 0, WORD_MAX)
                    ? json_array_get(value, (size_t)index)
                    : json_object_get(value, text.data);
        sbp_buffer_clear(&text);
        path += length + (path[length] == '.' ? 1 : 0);
    }
    if (json_is_string(value)) {
        sbp_buffer_puts(&text, json_string_value(value));
    } else if (value != NULL && !json_is_null(value)) {
        put_json(&text, value);
    }
    json_decref(root);
    return text.data;
}
