#include "render/code.h"

#include <ctype.h>
#include <string.h>
#include <strings.h>

/* In the patterns, $N is the name, $V the value or values, and $I an integer, such as an index
 * from 1. */
typedef struct sbp_language {
    const char *name;
    bool upper_case;    /* of constants */
    const char *suffix; /* of a real number */
    const char *comment, *opening, *real, *integer;
    const char *array_opening, *array_item, *array_closing;
    const char *functions, *function, *joint, *closing;
    const char *curvilinear;
    const char *wrap; /* goes on in the next line, inside parentheses */
    const char *each; /* makes * and / act on each entry of an array */
} language;

static const language languages[] = {
    {.name = "c",
     .wrap = "\n        ",
     .curvilinear = "\n#ifndef $N\n#define $N $N\n"
                    "static inline double $N(double a_nn, double a_min, double h, int m)\n{\n"
                    "    return $V;\n}\n#endif\n",
     .upper_case = true,
     .suffix = "",
     .comment = "/* $V */\n",
     .real = "#define $N ($V)\n",
     .integer = "#define $N ($I)\n",
     .array_opening = "#ifndef $N\n#define $N $N\nstatic const double $N[$I] = {\n",
     .array_item = "    $V,\n",
     .array_closing = "};\n#endif\n",
     .function = "\n#ifndef $N\n#define $N $N\n"
                 "static inline void $N(double q_k, double q_v, double T[6])\n{\n"
                 "    const double values[6] = {\n        $V};\n"
                 "    for (int i = 0; i < 6; i++) {\n        T[i] = values[i];\n    }\n}\n#endif\n",
     .joint = ",\n        "},
    {.name = "fortran",
     .wrap = " &\n    ",
     .curvilinear = "\nelemental function $N(a_nn, a_min, h, m) result(td)\n"
                    "  real(real64), intent(in) :: a_nn, a_min, h\n  integer, intent(in) :: m\n  "
                    "real(real64) :: td\n"
                    "  td = $V\nend function $N\n",
     .suffix = "_real64",
     .comment = "! $V\n",
     .opening = "module sbp_penalties\n"
                "use, intrinsic :: iso_fortran_env, only: real64\nimplicit none\n",
     .real = "real(real64), parameter :: $N = $V\n",
     .integer = "integer, parameter :: $N = $I\n",
     .array_opening = "real(real64), protected :: $N($I)\n",
     .array_item = "data $N($I) /$V/\n",
     .functions = "contains\n",
     .function = "\npure function $N(q_k, q_v) result(t)\n"
                 "  real(real64), intent(in) :: q_k, q_v\n  real(real64) :: t(6)\n"
                 "  t = [$V]\nend function $N\n",
     .joint = ", &\n       ",
     .closing = "\nend module sbp_penalties\n"},
    {.name = "python",
     .wrap = "\n        ",
     .curvilinear = "\n\ndef $N(a_nn, a_min, h, m):\n    return $V\n",
     .upper_case = true,
     .suffix = "",
     .comment = "# $V\n",
     .real = "$N = $V\n",
     .integer = "$N = $I\n",
     .array_opening = "$N = (\n",
     .array_item = "    $V,\n",
     .array_closing = ")\n",
     .function = "\n\ndef $N(q_k, q_v):\n    return ($V)\n",
     .joint = ",\n            "},
    {.name = "julia",
     .wrap = "\n        ",
     .curvilinear = "\n$N(a_nn, a_min, h, m) =\n    $V\n",
     .upper_case = true,
     .suffix = "",
     .comment = "# $V\n",
     .real = "const $N = $V\n",
     .integer = "const $N = $I\n",
     .array_opening = "const $N = [\n",
     .array_item = "    $V,\n",
     .array_closing = "]\n",
     .function = "\n$N(q_k, q_v) = (\n    $V)\n",
     .joint = ",\n    "},
    {.name = "matlab",
     .wrap = " ...\n    ",
     .curvilinear = "\n$N = @(a_nn, a_min, h, m) ...\n    $V;\n",
     .each = ".",
     .suffix = "",
     .comment = "% $V\n",
     .real = "$N = $V;\n",
     .integer = "$N = $I;\n",
     .array_opening = "$N = [\n",
     .array_item = "    $V\n",
     .array_closing = "];\n",
     .function = "\n$N = @(q_k, q_v) [ ...\n    $V];\n",
     .joint = ", ...\n    "},
};

static const char sats_in_use[] =
    "The scheme for u_t = (lambda u_x)_x. At an end of an element, the row R extrapolates u,\n"
    "and D is the outward flux: -R Lambda Db at a left end, and R Lambda Db at a right end.\n"
    "With H, D2 and Db on the element's grid (times h, 1/h^2 and 1/h), and ' the transpose,\n"
    "    H du/dt = H D2 u - SAT(left end) - SAT(right end).\n"
    "Dirichlet end, u = g:           SAT = (TD R' - D') (R u - g)\n"
    "Neumann end, outward flux = g:  SAT = R' (D u - g)\n"
    "Interface of a left element k and a right element v,\n"
    "with j = R_k u_k - R_v u_v and s = D_k u_k + D_v u_v:\n"
    "    SAT_k = R_k' ( T1 j + T3k s) + D_k' ( T2k j + T4 s)\n"
    "    SAT_v = R_v' (-T1 j + T3v s) + D_v' (-T2v j + T4 s)\n";

static const char *const scaling[] = {
    [SBP_CODE_OF_OPERATORS] =
        "For the spacing h, and c times the lambda that a block names, multiply T1 and TD by c/h.\n"
        "T2, T3 and T4 stay. The T1 of a block is for equal neighbours only: where they differ\n"
        "in operator, h or lambda, call a function at the end of this file.\n",
    [SBP_CODE_OF_MESH] =
        "Each array has an entry for each face, from the left end to the right end; an end that\n"
        "is no interface has 0. Use the values as they are: h and lambda are in them. If all\n"
        "widths are multiplied by w and all lambda by c, multiply T1 and TD by c/w.\n"};

static const char functions_in_use[] =
    "Each function gives T1, T2k, T2v, T3k, T3v and T4 between two sides that may differ.\n"
    "q_k and q_v are the TD that the left and the right element would have at this face, each\n"
    "on its own grid: TD c/h. T1 is raised by a little more than its rounding.\n";

static const char curvilinear_in_use[] =
    "A curvilinear_td gives TD at a node of a face of a block, for the sum of d_i(a_ij d_j u) in\n"
    "any dimension, with D2(a_ii) for i = j and D1 a_ij D1 otherwise. Across the face, h is the\n"
    "spacing, a_nn the coefficient at the node, and a_min its least value on the theta_nodes\n"
    "nodes from there inwards; give a_nn again where there is no theta_nodes. m is the number of\n"
    "Dirichlet faces and interfaces of the block that meet at the node: 2 in a corner in 2D.\n"
    "The flux is a_nn Db u plus a_nj D1 u for each other j. At an interface, give the values of\n"
    "its two sides to a function above.\n";

static void fill(sbp_buffer *out, const char *pattern, const char *name, const char *value,
                 slong number)
{
    for (const char *c = pattern; c != NULL && *c != '\0'; c++) {
        if (*c != '$') {
            sbp_buffer_append(out, c, 1);
        } else if (*++c == 'I') {
            sbp_buffer_printf(out, "%ld", number);
        } else {
            sbp_buffer_puts(out, *c == 'N' ? name : value);
        }
    }
}

void sbp_put_comment_text(sbp_buffer *out, const char *text)
{
    for (const char *c = text; *c != '\0'; c++) {
        if ((unsigned char)*c == 0xE2) {
            sbp_buffer_puts(out, "_");
            c += 2;
        } else {
            sbp_buffer_append(out, strchr("*\\?", *c) != NULL ? "_" : c, 1);
        }
    }
}

void sbp_code_comment(const sbp_code *code, const char *lines)
{
    sbp_buffer text = {0};
    sbp_put_comment_text(&text, lines);
    sbp_buffer_puts(code->page->out, code->page->out->length > 0 ? "\n" : "");
    char *line = text.data;
    for (char *end = NULL; line != NULL && (end = strchr(line, '\n')) != NULL; line = end + 1) {
        *end = '\0';
        fill(code->page->out, code->language->comment, "", line, 0);
    }
    sbp_buffer_clear(&text);
}

void sbp_code_init(sbp_code *code, const sbp_page *page, const char *notes, sbp_code_use use)
{
    const language *l = languages;
    while (strcasecmp(l->name, page->format) != 0) {
        l++;
    }
    *code = (sbp_code){.page = page, .language = l, .use = use, .fits = true};
    sbp_buffer text = {0};
    sbp_buffer_printf(&text, "SAT penalties in double precision, from sbpcert %s.\n%s", SBP_VERSION,
                      notes);
    sbp_code_comment(code, text.data);
    if (use != SBP_CODE_WITHOUT_SATS) {
        sbp_code_comment(code, sats_in_use);
        sbp_code_comment(code, scaling[use]);
    }
    fill(page->out, l->opening, "", "", 0);
    sbp_buffer_clear(&text);
}

static void set_name(sbp_buffer *out, const language *l, const char *prefix, const char *name)
{
    sbp_buffer_printf(out, "%s%s", prefix, name);
    for (char *c = out->data; *c != '\0'; c++) {
        *c = (char)(l->upper_case ? toupper((unsigned char)*c) : tolower((unsigned char)*c));
    }
}

static bool put_literal(sbp_buffer *out, const language *l, penalty_value value)
{
    const size_t start = out->length;
    const bool fits = sbp_put_double(out, value);
    sbp_buffer_printf(out, "%s%s", strpbrk(out->data + start, ".e") == NULL ? ".0" : "", l->suffix);
    return fits;
}

void sbp_code_real(sbp_code *code, const char *prefix, penalty_value value)
{
    sbp_buffer name = {0};
    sbp_buffer literal = {0};
    if (value.real != NULL) {
        set_name(&name, code->language, prefix, value.name);
        code->fits = put_literal(&literal, code->language, value) && code->fits;
        fill(code->page->out, code->language->real, name.data, literal.data, 0);
    }
    sbp_buffer_clear(&literal);
    sbp_buffer_clear(&name);
}

void sbp_code_integer(const sbp_code *code, const char *prefix, const char *name, slong value)
{
    sbp_buffer whole = {0};
    set_name(&whole, code->language, prefix, name);
    fill(code->page->out, code->language->integer, whole.data, "", value);
    sbp_buffer_clear(&whole);
}

void sbp_code_array_init(sbp_code_array *array, sbp_code *code, const char *prefix,
                         const char *name, slong length)
{
    *array = (sbp_code_array){.code = code};
    set_name(&array->name, code->language, prefix, name);
    fill(&array->text, code->language->array_opening, array->name.data, "", length);
}

void sbp_code_array_add(sbp_code_array *array, penalty_value value)
{
    sbp_code *code = array->code;
    sbp_buffer literal = {0};
    code->fits = put_literal(&literal, code->language, value) && code->fits;
    fill(&array->text, code->language->array_item, array->name.data, literal.data, ++array->count);
    sbp_buffer_clear(&literal);
}

void sbp_code_array_finish(sbp_code_array *array)
{
    fill(&array->text, array->code->language->array_closing, "", "", 0);
    sbp_buffer_printf(array->code->page->out, "\n%s", array->text.data);
    sbp_buffer_clear(&array->text);
    sbp_buffer_clear(&array->name);
}

/* The T1 of a SAT with fixed weights is linear in q_k and q_v, so a unit on each side shows it. */
static void put_fixed_values(sbp_buffer *out, const language *l, sbp_sat sat)
{
    const sbp_real one = {.lower = {{1, 1}}, .upper = {{1, 1}}};
    const sbp_real zero = {.lower = {{0, 1}}, .upper = {{0, 1}}};
    sbp_face face;
    sbp_face_init(&face);
    for (int side = 0; side < 2; side++) {
        sbp_face_set(&face, sat, side == 0 ? &one : &zero, side == 0 ? &zero : &one, NULL);
        sbp_buffer_puts(out, side == 0 ? "(" : " + ");
        put_literal(out, l, sbp_coefficient_value(&face, SBP_T1));
        sbp_buffer_puts(out, side == 0 ? " * q_k" : " * q_v)");
    }
    for (int which = SBP_T2K; which <= SBP_T4; which++) {
        sbp_buffer_puts(out, l->joint);
        put_literal(out, l, sbp_coefficient_value(&face, (sbp_coefficient)which));
    }
    sbp_face_clear(&face);
}

static void put_function(sbp_buffer *out, const language *l, sbp_sat sat)
{
    sbp_buffer name = {0};
    sbp_buffer values = {0};
    sbp_buffer_printf(&name, "sbp_%s_face", sbp_sat_name(sat));
    sbp_buffer_printf(&values, "1.000000000000001%s * ", l->suffix);
    if (sat == SBP_SAT_WEIGHTED) {
        fill(&values,
             "q_k * (q_v / (q_k + q_v))$V-q_v / (q_k + q_v)$V-q_k / (q_k + q_v)$V"
             "q_k / (q_k + q_v)$Vq_v / (q_k + q_v)$V0.0$N",
             l->suffix, l->joint, 0);
    } else {
        put_fixed_values(&values, l, sat);
    }
    fill(out, l->function, name.data, values.data, 0);
    sbp_buffer_clear(&values);
    sbp_buffer_clear(&name);
}

/* 1.000000000000001 covers ten roundings, and no path through the formula has more than six.
 */
void sbp_code_curvilinear(sbp_code *code, const char *prefix, const sbp_curvilinear *c)
{
    const language *l = code->language;
    const char *each = l->each != NULL ? l->each : "";
    sbp_buffer name = {0};
    sbp_buffer value = {0};
    sbp_buffer_printf(&name, "%scurvilinear_td", prefix);
    sbp_buffer_printf(&value, "1.000000000000001%s * a_nn %s/ h %s* (%sm / ", l->suffix, each, each,
                      l->wrap);
    put_literal(&value, l, (penalty_value){"", c->theta_H, SBP_ROUND_DOWN});
    if (c->theta_R != NULL) {
        sbp_buffer_printf(&value, " + %sa_nn %s/ a_min / ", c->ends_overlap ? "2 * " : "", each);
        put_literal(&value, l, (penalty_value){"", c->theta_R, SBP_ROUND_DOWN});
    } else {
        sbp_buffer_puts(&value, " + 0 * a_min");
    }
    sbp_buffer_puts(&value, ")");
    fill(&code->curvilinear, l->curvilinear, name.data, value.data, 0);
    sbp_buffer_clear(&value);
    sbp_buffer_clear(&name);
}

bool sbp_code_finish(sbp_code *code, const sbp_sat *sats, int count)
{
    const language *l = code->language;
    sbp_buffer *out = code->page->out;
    if (code->use != SBP_CODE_WITHOUT_SATS) {
        sbp_code_comment(code, functions_in_use);
        fill(out, l->functions, "", "", 0);
        for (int k = 0; k < count; k++) {
            if (sats[k] != SBP_SAT_WEIGHTED) {
                put_function(out, l, sats[k]);
            }
        }
        put_function(out, l, SBP_SAT_WEIGHTED);
    }
    if (code->curvilinear.length > 0) {
        sbp_code_comment(code, curvilinear_in_use);
        sbp_buffer_puts(out, code->curvilinear.data);
        sbp_buffer_clear(&code->curvilinear);
    }
    fill(out, l->closing, "", "", 0);
    return code->fits ||
           SBP_FAIL(code->page->error, "a constant is outside the range of double precision");
}
