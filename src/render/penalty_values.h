/* Penalties in each format, always rounded to their safe side. */
#ifndef SBP_RENDER_PENALTY_VALUES_H
#define SBP_RENDER_PENALTY_VALUES_H

#include "penalty/penalties.h"
#include "render/grid.h"

#include <jansson.h>

enum { SBP_PENALTY_DIGITS = 15 };

/* The formats of the penalties of operators and of a mesh alike. */
#define SBP_PENALTY_FORMATS "text,csv,markdown,latex,c,fortran,python,julia,matlab"

/* A value with the direction in which it is safe to round. `real` is NULL where there is none, and
 * then nothing is written. */
typedef struct {
    const char *name;
    const sbp_real *real;
    sbp_rounding safe;
} penalty_value;

penalty_value sbp_constant_value(const sbp_penalties *penalties, sbp_constant which);

/* The face may be NULL. */
penalty_value sbp_coefficient_value(const sbp_face *face, sbp_coefficient which);

/* The second reads as a double that is on the safe side too; it returns false if the value is
 * outside the range of doubles. */
void sbp_put_value(sbp_buffer *out, penalty_value value, slong digits);
bool sbp_put_double(sbp_buffer *out, penalty_value value);

/* Exact values run to a megabyte and recur, so each is turned into text once. Start from {0}. */
typedef struct {
    struct known_text {
        penalty_value value;
        json_t *text, *decimal;
    } texts[SBP_SAT_COUNT * SBP_COEFFICIENT_COUNT + SBP_CONSTANT_COUNT + 1];
    int count;
} known_texts;

/* Sets the value in the object, and in the object's `decimals`. */
void sbp_json_set_value(json_t *object, known_texts *known, penalty_value value);

/* The coefficients up to `last`, and the properties. */
json_t *sbp_json_sat(known_texts *known, const sbp_face *face, sbp_coefficient last, sbp_sat sat,
                     sbp_properties properties);

/* Sets `rule`, and `warning` if that is tight. */
void sbp_json_set_rule(json_t *object, const sbp_rule *rule);

/* A row for each SAT, with T2k to T3v, and the properties unless they are NULL. Without the
 * `weighted` face, its coefficients are given in terms of T2k. */
void sbp_put_sat_table(sbp_buffer *out, grid_style style, const sbp_sat *sats, int count,
                       const sbp_face *weighted, const sbp_properties *properties);

/* "tight", or the paper's α; and a line that says so, with `scope` for the paper's. */
void sbp_put_rule(sbp_buffer *out, const sbp_rule *rule);
void sbp_put_rule_note(sbp_buffer *out, const sbp_rule *rule, const char *scope);

/* "proved", or the name of any other verdict. */
const char *sbp_verdict_word(sbp_verdict verdict);

extern const char sbp_tight_warning[];

#endif
