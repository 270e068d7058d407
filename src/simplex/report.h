/* What is found out about a rule or an operator on a simplex. */
#ifndef SBP_SIMPLEX_REPORT_H
#define SBP_SIMPLEX_REPORT_H

#include "simplex/diffusion.h"
#include "simplex/input.h"

#include <sbpcert/check.h>

typedef enum {
    SBP_SIMPLEX_NORM_POSITIVE,
    SBP_SIMPLEX_QUADRATURE,
    SBP_SIMPLEX_FACET_QUADRATURE,
    SBP_SIMPLEX_EXTRAPOLATION,
    SBP_SIMPLEX_IDENTITY,
    SBP_SIMPLEX_ACCURACY,
    SBP_SIMPLEX_NULLSPACE,
    SBP_SIMPLEX_CHECKS
} sbp_simplex_check;

/* It starts undecided. */
typedef struct {
    sbp_status status;
    bool optional; /* it does not decide the verdict */
    sbp_buffer detail;
} sbp_simplex_finding;

/* An entry of a file, counted from 0, and a value that would correct the first check that fails. */
typedef struct {
    int file;
    slong row, column;
    fmpq found, expected;
    bool is_fraction; /* the expected value is a simple one, and not an estimate */
} sbp_simplex_suspect;

/* How the rule that is judged is known. */
typedef enum {
    SBP_RULE_FAULTY,
    SBP_RULE_RESIDUALS, /* no exact rule was found, so it is the given one */
    SBP_RULE_ENCLOSED,
    SBP_RULE_RATIONAL
} sbp_rule_proof;

enum { SBP_NOT_MEASURED = -2 };

typedef struct {
    sbp_simplex_input input;
    sbp_verdict verdict;
    sbp_simplex_finding findings[SBP_SIMPLEX_CHECKS];
    struct {
        slong quadrature, facet, d1;
    } degrees;    /* as measured */
    slong degree; /* p, as claimed or chosen; 0 if there is no operator */
    int symmetries;
    sbp_family family;

    sbp_rule_proof proof;
    sbp_simplex op;                  /* the one that is judged */
    bool has_operator;               /* and not just its rule */
    sbp_simplex_fractions fractions; /* of that, as far as they are proved */
    bool has_distance;
    fmpq distance;

    fmpq neumann_second;
    bool has_penalties;
    sbp_simplex_penalties penalties;

    sbp_simplex_suspect *suspects;
    slong suspect_count;
    sbp_buffer notes; /* lines that end in "\n" */
} sbp_simplex_report;

/* It also takes a report of all zeros. */
void sbp_simplex_report_clear(sbp_simplex_report *report);

/* Sets a status, and returns the detail, which starts anew. */
sbp_buffer *sbp_simplex_find(sbp_simplex_report *report, sbp_simplex_check check,
                             sbp_status status);

/* Whether a check before `end` has failed. */
bool sbp_simplex_has_failed(const sbp_simplex_report *report, sbp_simplex_check end);

/* Blames a file's entry; and the entry of the table in a row of the rule. */
void sbp_simplex_suspect_entry(sbp_simplex_report *report, int matrix, slong row, slong column,
                               const arb_t expected);
void sbp_simplex_suspect_node(sbp_simplex_report *report, slong row, slong column,
                              const arb_t expected);

/* "node 3", or "row 8 (facet 2)". */
void sbp_put_node(sbp_buffer *out, const sbp_simplex_input *input, slong row);

#endif
