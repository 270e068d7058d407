#include "render/latex.h"

#include <sbpcert/base.h>
#include <string.h>

/* clang-format off */
static const char *const replacements[][2] = {
    {"\\", "\\textbackslash{}"}, {"^", "\\textasciicircum{}"}, {"~", "\\textasciitilde{}"},
    {"<", "\\textless{}"}, {">", "\\textgreater{}"}, {"|", "\\textbar{}"}, {"`", "\\`{}"},
    {"[", "{[}"}, {"*", "{*}"}, {"#", "\\#"}, {"$", "\\$"}, {"%", "\\%"}, {"&", "\\&"},
    {"_", "\\_"}, {"{", "\\{"}, {"}", "\\}"}, {"\"", "\\texttt{\"}"},
    {"–", "--"}, {"—", "---"}, {"‐", "-"}, {"‘", "{`}"}, {"’", "{'}"}, {"“", "{``}"}, {"”", "{''}"},
    {"…", "\\dots{}"}, {"\xC2\xA0", "~"}, {"§", "$\\S$"}, {"°", "$^\\circ$"},
    {"ᵀ", "$^T$"}, {"ⁿ", "$^n$"}, {"⁺", "$^+$"}, {"⁻", "$^-$"}, {"⁰", "$^0$"}, {"¹", "$^1$"},
    {"²", "$^2$"}, {"³", "$^3$"}, {"⁴", "$^4$"}, {"₊", "$_+$"}, {"₋", "$_-$"}, {"₀", "$_0$"},
    {"₁", "$_1$"}, {"₂", "$_2$"}, {"₃", "$_3$"}, {"₄", "$_4$"}, {"½", "$\\frac12$"},
    {"−", "$-$"}, {"±", "$\\pm$"}, {"∓", "$\\mp$"}, {"×", "$\\times$"}, {"÷", "$\\div$"},
    {"·", "$\\cdot$"}, {"⋅", "$\\cdot$"}, {"≠", "$\\neq$"}, {"≈", "$\\approx$"}, {"≤", "$\\leq$"},
    {"≥", "$\\geq$"}, {"⪯", "$\\preceq$"}, {"⪰", "$\\succeq$"}, {"≻", "$\\succ$"}, {"‖", "$\\|$"},
    {"√", "$\\surd$"}, {"∫", "$\\int$"}, {"∂", "$\\partial$"}, {"∞", "$\\infty$"}, {"→", "$\\to$"},
    {"α", "$\\alpha$"}, {"β", "$\\beta$"}, {"γ", "$\\gamma$"}, {"δ", "$\\delta$"},
    {"ε", "$\\varepsilon$"}, {"ζ", "$\\zeta$"}, {"η", "$\\eta$"}, {"θ", "$\\theta$"},
    {"ι", "$\\iota$"}, {"κ", "$\\kappa$"}, {"λ", "$\\lambda$"}, {"μ", "$\\mu$"}, {"ν", "$\\nu$"},
    {"ξ", "$\\xi$"}, {"ο", "$o$"}, {"π", "$\\pi$"}, {"ρ", "$\\rho$"}, {"ς", "$\\varsigma$"},
    {"σ", "$\\sigma$"}, {"τ", "$\\tau$"}, {"υ", "$\\upsilon$"}, {"φ", "$\\varphi$"},
    {"χ", "$\\chi$"}, {"ψ", "$\\psi$"}, {"ω", "$\\omega$"}, {"Γ", "$\\Gamma$"}, {"Δ", "$\\Delta$"},
    {"Θ", "$\\Theta$"}, {"Λ", "$\\Lambda$"}, {"Ξ", "$\\Xi$"}, {"Π", "$\\Pi$"}, {"Σ", "$\\Sigma$"},
    {"Υ", "$\\Upsilon$"}, {"Φ", "$\\Phi$"}, {"Ψ", "$\\Psi$"}, {"Ω", "$\\Omega$"}};
/* clang-format on */

/* LaTeX builds the Latin letters from À to ž out of accents, all but these. */
static const char unbuilt_letters[] = "ÐÞðþĄąĐđĘęĦħĮįĸĿŀŉŊŋŦŧŲų";

/* Of one character of valid UTF-8. */
static unsigned long code_of(const char *character)
{
    const size_t length = strlen(character);
    unsigned long code = (unsigned char)*character & (length == 1 ? 0x7FU : 0xFFU >> (length + 1));
    for (size_t k = 1; k < length; k++) {
        code = code << 6 | ((unsigned char)character[k] & 0x3FU);
    }
    return code;
}

/* Returns about how wide it is, in digits. */
static int put_character(sbp_buffer *out, const char *character)
{
    enum { FIRST_ACCENTED = 0xC0, LAST_ACCENTED = 0x17E, WIDE = 2, CODE_WIDTH = 13 };
    for (slong k = 0; k < SBP_COUNT(replacements); k++) {
        if (strcmp(character, replacements[k][0]) == 0) {
            sbp_buffer_puts(out, replacements[k][1]);
            return WIDE;
        }
    }
    const unsigned long code = code_of(character);
    const bool accented = code >= FIRST_ACCENTED && code <= LAST_ACCENTED &&
                          strstr(unbuilt_letters, character) == NULL;
    if (code > '~' && !accented) {
        sbp_buffer_printf(out, "\\textless{}U+%04lX\\textgreater{}", code);
        return CODE_WIDTH;
    }
    sbp_buffer_puts(out, character);
    return accented || (code >= 'A' && code <= 'Z') || strchr("mw+=@", *character) != NULL ? WIDE
                                                                                           : 1;
}

void sbp_put_latex(sbp_buffer *out, const char *text)
{
    enum { LONGEST_WORD = 40, LONGEST_CHARACTER = 4 };
    char *clean = sbp_string_printable(text);
    int word = 0;
    for (const char *at = clean; *at != '\0';) {
        char character[LONGEST_CHARACTER + 1] = {*at++};
        for (int k = 1; k < LONGEST_CHARACTER && ((unsigned char)*at & 0xC0) == 0x80; k++) {
            character[k] = *at++;
        }
        if (word >= LONGEST_WORD) {
            sbp_buffer_puts(out, "\\allowbreak%\n{}");
            word = 0;
        }
        const int width = put_character(out, character);
        word = *character == ' ' || *character == '\n' ? 0 : word + width;
        /* Two of these would join into a dash or a quotation mark. */
        sbp_buffer_puts(out, *at == *character && (*at == '-' || *at == '\'') ? "{}" : "");
    }
    sbp_string_free(clean);
}
