#include "render/junit.h"

#include "certify/shown.h"
#include "render/check.h"
#include "render/suspects.h"
#include "render/text.h"

#include <string.h>

/* Some readers need a time. A measured one would make the same report differ from run to run. */
#define NO_TIME "time=\"0\""

typedef enum { CASE_PASSED, CASE_FAILURE, CASE_ERROR, CASE_SKIPPED, CASE_KINDS } case_kind;

typedef struct {
    const char *name;
    sbp_buffer cases;
    int counts[CASE_KINDS];
} suite;

/* A check that is not required never fails a build. */
static case_kind kind_of(const sbp_finding *finding)
{
    if (sbp_finding_holds(finding)) {
        return CASE_PASSED;
    }
    if (!finding->required || finding->status == SBP_STATUS_SKIPPED) {
        return CASE_SKIPPED;
    }
    return finding->status == SBP_STATUS_FAILED ? CASE_FAILURE : CASE_ERROR;
}

static void add_case(suite *s, const char *name, case_kind kind, const char *message,
                     const char *body)
{
    const char *const tags[] = {"system-out", "failure", "error", "skipped"};
    sbp_buffer *out = &s->cases;
    s->counts[kind]++;
    sbp_buffer_puts(out, "    <testcase classname=\"");
    sbp_put_xml(out, s->name);
    sbp_buffer_printf(out, "\" " NO_TIME " name=\"%s\"><%s", name, tags[kind]);
    if (kind != CASE_PASSED) {
        sbp_buffer_puts(out, " message=\"");
        sbp_put_xml(out, message);
        sbp_buffer_puts(out, "\"");
    }
    sbp_buffer_puts(out, ">");
    sbp_put_xml(out, kind == CASE_SKIPPED ? "" : body);
    sbp_buffer_printf(out, "</%s></testcase>\n", tags[kind]);
}

/* Some CI services show only the body of a failure, so it repeats the message. */
static void add_finding(suite *s, const sbp_check_result *result, const sbp_finding *finding)
{
    sbp_buffer message = {0};
    sbp_buffer body = {0};
    sbp_buffer_printf(&message, "%s: %s, on ", sbp_shown_title(finding, result->base.problem.op),
                      sbp_status_name(finding->status));
    sbp_put_check_scope(&message, result, finding);
    sbp_buffer_printf(&message, "%s%s", finding->detail.length > 0 ? ": " : "",
                      sbp_finding_detail(finding));
    sbp_buffer_puts(&body, message.data);
    if (kind_of(finding) == CASE_FAILURE) {
        sbp_buffer_puts(&body, "\n");
        sbp_put_cause_line(&body, &result->diagnosis);
        sbp_put_suspects(&body, result->base.problem.written, &result->diagnosis);
    }
    add_case(s, sbp_finding_id(finding), kind_of(finding), message.data, body.data);
    sbp_buffer_clear(&body);
    sbp_buffer_clear(&message);
}

static void finish_suite(sbp_buffer *out, suite *s)
{
    sbp_buffer_puts(out, "  <testsuite name=\"");
    sbp_put_xml(out, s->name);
    sbp_buffer_printf(out,
                      "\" tests=\"%d\" failures=\"%d\" errors=\"%d\" skipped=\"%d\" " NO_TIME
                      ">\n%s  </testsuite>\n",
                      s->counts[CASE_PASSED] + s->counts[CASE_FAILURE] + s->counts[CASE_ERROR] +
                          s->counts[CASE_SKIPPED],
                      s->counts[CASE_FAILURE], s->counts[CASE_ERROR], s->counts[CASE_SKIPPED],
                      s->cases.data);
    sbp_buffer_clear(&s->cases);
}

static void put_suite(sbp_buffer *out, const sbp_check_result *result, const char *name)
{
    suite s = {.name = name};
    if (result->report == NULL) {
        add_case(&s, "input", CASE_ERROR, "bad input", result->base.reason.data);
    }
    for (const sbp_finding *f = NULL;
         result->report != NULL &&
         (f = sbp_next_shown(f, result->report, &result->base.problem)) != NULL;) {
        add_finding(&s, result, f);
    }
    finish_suite(out, &s);
}

void sbp_begin_junit(sbp_buffer *out)
{
    sbp_buffer_puts(out, "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<testsuites " NO_TIME ">\n");
}

void sbp_end_junit(sbp_buffer *out)
{
    sbp_buffer_puts(out, "</testsuites>\n");
}

void sbp_put_junit_suite(sbp_buffer *out, const char *name, const sbp_junit_case *cases, int count)
{
    suite s = {.name = name};
    for (const sbp_junit_case *c = cases; c < cases + count; c++) {
        sbp_buffer message = {0};
        sbp_buffer_append(&message, c->text, strcspn(c->text, "\n"));
        add_case(&s, c->id, kind_of(&(sbp_finding){.status = c->status, .required = true}),
                 sbp_buffer_text(&message), c->text);
        sbp_buffer_clear(&message);
    }
    finish_suite(out, &s);
}

/* CI services merge suites of one name. */
bool sbp_render_junit(const sbp_page *page)
{
    sbp_buffer *names = sbp_distinct_names(page);
    sbp_begin_junit(page->out);
    for (slong k = 0; k < page->count; k++) {
        put_suite(page->out, (const sbp_check_result *)page->results[k], names[k].data);
    }
    sbp_end_junit(page->out);
    sbp_free_names(names, page);
    return true;
}

bool sbp_render_verdicts_as_junit(const sbp_page *page, const char *suite_name, const char *claim)
{
    const case_kind kinds[] = {[SBP_VERDICT_CERTIFIED] = CASE_PASSED,
                               [SBP_VERDICT_APPROXIMATE] = CASE_PASSED,
                               [SBP_VERDICT_REFUTED] = CASE_FAILURE,
                               [SBP_VERDICT_UNDECIDED] = CASE_ERROR};
    suite s = {.name = suite_name};
    for (slong k = 0; k < page->count; k++) {
        const sbp_result *result = page->results[k];
        char *text = sbp_result_render(result, "text", NULL);
        sbp_buffer name = {0};
        sbp_buffer_printf(&name, page->count > 1 ? "%s #%ld" : "%s", claim, k + 1);
        add_case(&s, name.data, kinds[result->verdict], sbp_result_reason(result), text);
        sbp_buffer_clear(&name);
        sbp_string_free(text);
    }
    sbp_begin_junit(page->out);
    finish_suite(page->out, &s);
    sbp_end_junit(page->out);
    return true;
}
