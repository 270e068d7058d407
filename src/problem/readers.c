/* Which command reads which option. A test holds this against the program's help. */
#include "problem/options.h"

#include <string.h>

#define SCHEME "mesh,nodes,elements,set,wide,sat,boundary,alpha,tight,penalty-scale,tolerance,"
#define CONSTANTS "T1,T2,T2k,T2v,T3,T3k,T3v,T4,TD"
#define DEGREES "degree,d2-degree,a-degree,d3-degree,d4-degree"

static const struct {
    const char *command, *options;
} readers[] = {
    {"check", "nodes,lambda,tolerance,require,set,wide"},
    {"penalties", "mesh,nodes,lambda,set,wide,sat,alpha,tight,tolerance,local-nodes,claim,boundary,"
                  "digits"},
    {"stability",
     SCHEME "precision,lambda,compare,time-step,margin,H,L,x,from,wave,growth," CONSTANTS},
    {"converge", SCHEME "precision,problem,title,label"},
    {"repair", "nodes,lambda,tolerance,apply-suspects,set,wide"},
    {"match", "with,set,wide"},
    {"show", "set,wide"},
    {"matrices", "matrix,nodes,interval,lambda,set,wide,digits"},
    {"import", "from,H,D1,D2,wide,Db,x,R,D+,D-,A,D3,D4,Db2,Db3,variable,D2-lambda,interval,"
               "name,rounding," DEGREES},
    {"derive", "order,closure,db-width,no-d2,boundary-nodes,name"},
    {"range", "parameter,set,nodes,lambda,tolerance,require,wide,digits"},
    {"optimize", "nodes,floor,error-weight,max-error,set,name"},
    {"simplex", "rule,from,x,H,Qx,Qy,Qz,xf,B,R,vertices,degree,family,tolerance,digits,matrices"},
    {"list", "kind,order"},
};

static const char read_by_all[] = "colour";

/* Whoever gives one of these takes a pass to mean that it was tested. */
static const char claims[] =
    "L,wave,growth,claim,require,with,penalty-scale,floor,max-error," CONSTANTS "," DEGREES;

/* In this letter case: `h` need not be `H`. */
static bool is_listed(const char *word, const char *list)
{
    bool listed = false;
    for (sbp_buffer item = {0}; sbp_next_item(&item, &list);) {
        listed = listed || strcmp(item.data, word) == 0;
    }
    return listed;
}

/* Also names in `others` the commands that do read it. */
static bool is_read(sbp_buffer *others, const char *option, const char *commands)
{
    bool read = is_listed(option, read_by_all);
    for (slong k = 0; k < SBP_COUNT(readers); k++) {
        if (is_listed(option, readers[k].options)) {
            read = read || is_listed(readers[k].command, commands);
            sbp_buffer_printf(others, "%s%s", others->length > 0 ? ", " : "", readers[k].command);
        }
    }
    /* Nothing is known against an option that has no row. */
    return read || others->length == 0;
}

char *sbp_setup_ignored(const sbp_setup *setup, const char *commands, sbp_error **error)
{
    const char *comma = strrchr(commands, ',');
    const char *last = comma != NULL ? comma + 1 : commands;
    sbp_buffer warnings = {0};
    bool harmless = true;
    for (slong k = 0; harmless && setup != NULL && k < setup->count; k++) {
        const char *name = setup->settings[k].name;
        sbp_buffer others = {0};
        if (setup->settings[k].text != NULL && !is_read(&others, name, commands)) {
            sbp_buffer_printf(&warnings, "%s ignores `%s`, which is for %s\n", last, name,
                              others.data);
            harmless = !is_listed(name, claims) ||
                       SBP_FAIL(error, "`%s` states a claim that %s does not test; it is for %s",
                                name, last, others.data);
        }
        sbp_buffer_clear(&others);
    }
    if (!harmless) {
        sbp_buffer_clear(&warnings);
        return NULL;
    }
    return sbp_buffer_release(&warnings);
}
