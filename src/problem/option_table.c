/* A new option is a field in request.h and a row here. A test holds the commands of each row
 * against the program's help. */
#include "problem/option_table.h"

#include "problem/choices.h"
#include "support/limits.h"

#include <string.h>

static const struct {
    const char *name;
    int readers;
} all_commands[] = {{"check", SBP_FOR_CHECK},
                    {"penalties", SBP_FOR_PENALTIES},
                    {"stability", SBP_FOR_STABILITY | SBP_FOR_OWN_SCHEME},
                    {"converge", SBP_FOR_CONVERGE},
                    {"repair", SBP_FOR_REPAIR},
                    {"match", SBP_FOR_MATCH},
                    {"show", SBP_FOR_SHOW},
                    {"matrices", SBP_FOR_MATRICES},
                    {"import", SBP_FOR_IMPORT | SBP_FOR_TABLE},
                    {"export", SBP_FOR_EXPORT},
                    {"derive", SBP_FOR_DERIVE},
                    {"range", SBP_FOR_RANGE},
                    {"optimize", SBP_FOR_OPTIMIZE},
                    {"simplex", SBP_FOR_SIMPLEX},
                    {"list", SBP_FOR_LIST}};

enum {
    FOR_SOLVING = SBP_FOR_STABILITY | SBP_FOR_CONVERGE,
    FOR_SCHEMES = SBP_FOR_PENALTIES | FOR_SOLVING,
    FOR_PROVING = SBP_FOR_CHECK | FOR_SCHEMES | SBP_FOR_REPAIR | SBP_FOR_RANGE | SBP_FOR_EXPORT,
    FOR_OPERATORS = FOR_PROVING | SBP_FOR_MATCH | SBP_FOR_SHOW | SBP_FOR_MATRICES,
    FOR_IMPORTS = SBP_FOR_IMPORT | SBP_FOR_TABLE,
    FOR_ALL = ~0
};

/* The type of the field decides how a value is read. */
#define FIELD(field) (((const sbp_setup *)NULL)->field)
#define OPTION(option_name, field, read_by)                                                        \
    .name = (option_name), .offset = offsetof(sbp_setup, field), .size = sizeof FIELD(field),      \
    .type = SBP_TYPE_OF(FIELD(field)), .readers = (read_by)
#define CLAIM(option_name, field, read_by) OPTION(option_name, field, read_by), .is_claim = true
#define BETWEEN(low, high) .syntax.least = (low), .syntax.most = (high)
#define NOT_NEGATIVE .syntax.number = sbp_parse_factor

enum { MOST_DIGITS = 1000 };

static const sbp_option options[] = {
    {OPTION("nodes", nodes, FOR_PROVING | SBP_FOR_MATRICES | SBP_FOR_OPTIMIZE)},
    {OPTION("lambda", lambda, (FOR_PROVING & ~SBP_FOR_CONVERGE) | SBP_FOR_MATRICES)},
    {OPTION("tolerance", tolerance, FOR_PROVING | SBP_FOR_MATCH | SBP_FOR_SIMPLEX),
     .syntax.number = sbp_parse_tolerance},
    {OPTION("wide", wide, FOR_OPERATORS | FOR_IMPORTS)},
    {OPTION("set", set, FOR_OPERATORS | SBP_FOR_OPTIMIZE), .syntax.items = SBP_ITEMS_RANGES},
    {OPTION("digits", digits,
            SBP_FOR_PENALTIES | SBP_FOR_MATRICES | SBP_FOR_RANGE | SBP_FOR_SIMPLEX),
     BETWEEN(1, MOST_DIGITS)},
    {OPTION("colour", colour, FOR_ALL)},
    {OPTION("from", from, SBP_FOR_OWN_SCHEME | SBP_FOR_IMPORT | SBP_FOR_SIMPLEX)},
    {OPTION("interval", interval, SBP_FOR_MATRICES | SBP_FOR_IMPORT)},
    {OPTION("order", order, SBP_FOR_TABLE | SBP_FOR_DERIVE | SBP_FOR_LIST),
     BETWEEN(1, SBP_MAX_DEGREE)},
    {OPTION("name", name, FOR_IMPORTS | SBP_FOR_DERIVE | SBP_FOR_OPTIMIZE | SBP_FOR_EXPORT),
     .syntax.is_name = true},

    {CLAIM("require", check.require,
           SBP_FOR_CHECK | SBP_FOR_RANGE | SBP_FOR_OPTIMIZE | SBP_FOR_EXPORT)},
    {OPTION("apply-suspects", repair.apply_suspects, SBP_FOR_REPAIR)},

    {OPTION("mesh", scheme.mesh, FOR_SCHEMES)},
    {OPTION("sat", scheme.sats, FOR_SCHEMES), .syntax.choices = "br2,ldg,bo,cng,weighted"},
    {OPTION("alpha", scheme.alpha, FOR_SCHEMES)},
    {OPTION("tight", scheme.tight, FOR_SCHEMES)},
    {OPTION("boundary", scheme.boundary, FOR_SCHEMES), .syntax.choices = "dd,dn,nd,nn,periodic"},
    {OPTION("elements", scheme.elements, FOR_SOLVING), .syntax.items = SBP_ITEMS_COUNTS,
     BETWEEN(1, SBP_MAX_STORED_NODES)},
    {CLAIM("penalty-scale", scheme.penalty_scale, FOR_SOLVING), NOT_NEGATIVE},
    {OPTION("precision", scheme.precision, FOR_SOLVING),
     BETWEEN(SBP_MIN_PRECISION, SBP_MAX_PRECISION)},

    {CLAIM("claim", penalties.claims, SBP_FOR_PENALTIES), .syntax.items = SBP_ITEMS_VALUES,
     .syntax.choices = "q,borrowing,theta_M,theta_R,borrowing_d2,borrowing_d3,theta_H"},
    {OPTION("local-nodes", penalties.local_nodes, SBP_FOR_PENALTIES), BETWEEN(1, SBP_MAX_CLOSURE)},

    {OPTION("margin", stability.margin, SBP_FOR_STABILITY)},
    {OPTION("time-step", stability.time_step, SBP_FOR_STABILITY | SBP_FOR_OWN_SCHEME)},
    {OPTION("compare", stability.compare, SBP_FOR_STABILITY)},
    {CLAIM("T1", stability.custom[SBP_T1], SBP_FOR_STABILITY)},
    {CLAIM("T2", stability.T2, SBP_FOR_STABILITY)},
    {CLAIM("T2k", stability.custom[SBP_T2K], SBP_FOR_STABILITY)},
    {CLAIM("T2v", stability.custom[SBP_T2V], SBP_FOR_STABILITY)},
    {CLAIM("T3", stability.T3, SBP_FOR_STABILITY)},
    {CLAIM("T3k", stability.custom[SBP_T3K], SBP_FOR_STABILITY)},
    {CLAIM("T3v", stability.custom[SBP_T3V], SBP_FOR_STABILITY)},
    {CLAIM("T4", stability.custom[SBP_T4], SBP_FOR_STABILITY)},
    {CLAIM("TD", stability.custom[SBP_TD], SBP_FOR_STABILITY)},
    {CLAIM("L", stability.L, SBP_FOR_OWN_SCHEME)},
    {CLAIM("wave", stability.wave, SBP_FOR_STABILITY | SBP_FOR_OWN_SCHEME)},
    {CLAIM("growth", stability.growth, SBP_FOR_STABILITY | SBP_FOR_OWN_SCHEME)},
    {CLAIM("velocity", stability.velocity, SBP_FOR_STABILITY)},

    {OPTION("problem", converge.problem, SBP_FOR_CONVERGE), .syntax.choices = "paper,variable"},
    {OPTION("title", converge.title, SBP_FOR_CONVERGE)},
    {OPTION("label", converge.label, SBP_FOR_CONVERGE)},

    {OPTION("parameter", range.parameter, SBP_FOR_RANGE)},
    {OPTION("closure", derive.closure, SBP_FOR_DERIVE), BETWEEN(1, SBP_MAX_CLOSURE)},
    {OPTION("db-width", derive.db_width, SBP_FOR_DERIVE), BETWEEN(1, SBP_MAX_CLOSURE)},
    {OPTION("no-d2", derive.no_d2, SBP_FOR_DERIVE)},
    {OPTION("boundary-nodes", derive.boundary_nodes, SBP_FOR_DERIVE),
     .syntax.items = SBP_ITEMS_NUMBERS},
    {CLAIM("floor", optimize.floor, SBP_FOR_OPTIMIZE), NOT_NEGATIVE},
    {OPTION("error-weight", optimize.error_weight, SBP_FOR_OPTIMIZE), NOT_NEGATIVE},
    {CLAIM("max-error", optimize.max_error, SBP_FOR_OPTIMIZE), NOT_NEGATIVE},

    {CLAIM("with", match.certificate, SBP_FOR_MATCH)},
    {OPTION("kind", list.kind, SBP_FOR_LIST),
     .syntax.choices =
         "first,second,variable,upwind,dissipation,higher,staggered,interpolation,periodic,gauss"},
    {OPTION("matrix", matrices.only, SBP_FOR_MATRICES)},

    {OPTION("rule", simplex.rule, SBP_FOR_SIMPLEX)},
    {OPTION("Qx", simplex.Q[0], SBP_FOR_SIMPLEX)},
    {OPTION("Qy", simplex.Q[1], SBP_FOR_SIMPLEX)},
    {OPTION("Qz", simplex.Q[2], SBP_FOR_SIMPLEX)},
    {OPTION("xf", simplex.xf, SBP_FOR_SIMPLEX)},
    {OPTION("B", simplex.B, SBP_FOR_SIMPLEX)},
    {OPTION("vertices", simplex.vertices, SBP_FOR_SIMPLEX)},
    {OPTION("family", simplex.family, SBP_FOR_SIMPLEX), .syntax.choices = "diagonal-e,gamma,omega"},
    {OPTION("matrices", simplex.matrices, SBP_FOR_SIMPLEX)},

    {OPTION("D2-lambda", import.d2_by_lambda, SBP_FOR_IMPORT)},
    {OPTION("table", import.table, SBP_FOR_TABLE)},
    {OPTION("xs", import.xs, SBP_FOR_IMPORT)},
    {OPTION("variable", import.variable, SBP_FOR_IMPORT)},
    {OPTION("rounding", import.rounding, FOR_IMPORTS | SBP_FOR_SIMPLEX)},
};

static sbp_option matrix_of_part(sbp_part part)
{
    static const int others[SBP_PART_COUNT] = {[SBP_PART_NODES] =
                                                   SBP_FOR_OWN_SCHEME | SBP_FOR_SIMPLEX,
                                               [SBP_PART_H] = SBP_FOR_OWN_SCHEME | SBP_FOR_SIMPLEX,
                                               [SBP_PART_R] = SBP_FOR_SIMPLEX};
    sbp_option option = {OPTION(sbp_matrix_name(part), parts[0], SBP_FOR_IMPORT | others[part])};
    option.offset += (size_t)part * option.size;
    return option;
}

static sbp_option view_of_part(sbp_part part)
{
    sbp_option option = {OPTION(sbp_parts[part].other_name, import.views[0], SBP_FOR_IMPORT)};
    option.offset += (size_t)part * option.size;
    return option;
}

/* D2's degree is one more than D1's by default. */
static sbp_option degree_of_part(sbp_part part)
{
    const bool first = part == SBP_PART_D1;
    sbp_option option = {
        CLAIM(sbp_parts[part].degree_key, degrees[0], FOR_IMPORTS | (first ? SBP_FOR_SIMPLEX : 0)),
        BETWEEN(0, SBP_MAX_DEGREE - first)};
    option.offset += (size_t)part * option.size;
    return option;
}

/* The rows above, and then three for each part. */
bool sbp_option_at(sbp_option *option, slong index)
{
    static sbp_option (*const of_part[])(sbp_part) = {matrix_of_part, view_of_part, degree_of_part};
    const slong past = index - SBP_COUNT(options);
    if (past >= SBP_COUNT(of_part) * SBP_PART_COUNT) {
        return false;
    }
    *option = past < 0 ? options[index]
                       : of_part[past % SBP_COUNT(of_part)]((sbp_part)(past / SBP_COUNT(of_part)));
    return true;
}

bool sbp_option_is_given(const sbp_option *option, const sbp_setup *setup)
{
    return setup != NULL && sbp_value_is_given(option->type, (const char *)setup + option->offset);
}

const char *sbp_find_stray_option(const sbp_setup *setup, int of, int not_of, bool only_claims)
{
    sbp_option option;
    for (slong k = 0; sbp_option_at(&option, k); k++) {
        if (sbp_option_is_given(&option, setup) && (option.readers & of) != 0 &&
            (option.readers & not_of) == 0 && (option.is_claim || !only_claims)) {
            return option.name;
        }
    }
    return NULL;
}

static int find_commands(const char *names)
{
    int readers = 0;
    for (sbp_buffer name = {0}; sbp_next_item(&name, &names);) {
        for (slong k = 0; k < SBP_COUNT(all_commands); k++) {
            readers |= strcmp(name.data, all_commands[k].name) == 0 ? all_commands[k].readers : 0;
        }
    }
    return readers;
}

static void put_commands(sbp_buffer *out, int readers)
{
    for (slong k = 0; k < SBP_COUNT(all_commands); k++) {
        if ((readers & all_commands[k].readers) != 0) {
            sbp_buffer_printf(out, "%s%s", out->length > 0 ? ", " : "", all_commands[k].name);
        }
    }
}

char *sbp_setup_ignored(const sbp_setup *setup, const char *commands, sbp_error **error)
{
    const char *comma = strrchr(commands, ',');
    const char *last = comma != NULL ? comma + 1 : commands;
    const int readers = find_commands(commands);
    sbp_buffer warnings = {0};
    sbp_option option;
    bool harmless = true;
    for (slong k = 0; harmless && sbp_option_at(&option, k); k++) {
        if (sbp_option_is_given(&option, setup) && (option.readers & readers) == 0) {
            sbp_buffer others = {0};
            put_commands(&others, option.readers);
            sbp_buffer_printf(&warnings, "%s ignores `%s`, which is for %s\n", last, option.name,
                              others.data);
            harmless =
                !option.is_claim ||
                SBP_BAD_OPTION(error, "`%s` states a claim that %s does not test; it is for %s",
                               option.name, last, others.data);
            sbp_buffer_clear(&others);
        }
    }
    if (!harmless) {
        sbp_buffer_clear(&warnings);
        return NULL;
    }
    return sbp_buffer_release(&warnings);
}
