/* What the program's commands do, each as one function. docs/reference/api.md lists their options,
 * and the formats of their results. */
#ifndef SBPCERT_RESULT_H
#define SBPCERT_RESULT_H

#include <sbpcert/check.h>

/* It keeps its own copies of the operator and the setup. */
typedef struct sbp_result sbp_result;

/* These fail only on bad input: a wrong operator gives a result that says so. Without an
 * operator, sbp_run_stability judges the setup's "H" and "L", a solver's own matrices. */
SBP_API sbp_result *sbp_run_check(const sbp_operator *op, const sbp_setup *setup,
                                  sbp_error **error);
SBP_API sbp_result *sbp_run_penalties(const sbp_operator *op, const sbp_setup *setup,
                                      sbp_error **error);
SBP_API sbp_result *sbp_run_stability(const sbp_operator *op, const sbp_setup *setup,
                                      sbp_error **error);
SBP_API sbp_result *sbp_run_converge(const sbp_operator *op, const sbp_setup *setup,
                                     sbp_error **error);
SBP_API sbp_result *sbp_run_repair(const sbp_operator *op, const sbp_setup *setup,
                                   sbp_error **error);
SBP_API sbp_result *sbp_run_match(const sbp_operator *op, const sbp_setup *setup,
                                  sbp_error **error);
SBP_API sbp_result *sbp_run_show(const sbp_operator *op, const sbp_setup *setup, sbp_error **error);
SBP_API sbp_result *sbp_run_matrices(const sbp_operator *op, const sbp_setup *setup,
                                     sbp_error **error);
SBP_API sbp_result *sbp_run_export(const sbp_operator *op, const sbp_setup *setup,
                                   sbp_error **error);
SBP_API sbp_result *sbp_run_import(const sbp_setup *setup, sbp_error **error);
SBP_API sbp_result *sbp_run_list(const sbp_setup *setup, sbp_error **error);

/* An undecided check that stands, in a report on several operators, for one that gave an error. */
SBP_API sbp_result *sbp_result_from_error(const char *name, const sbp_error *error);

SBP_API void sbp_result_free(sbp_result *result);

/* A stable scheme is certified or approximate, and an unstable one refuted. A result that makes no
 * claim, such as a list, is certified. */
SBP_API sbp_verdict sbp_result_verdict(const sbp_result *result);

/* False for import, show, list and matrices, whose verdict says nothing about an operator. */
SBP_API bool sbp_result_makes_claim(const sbp_result *result);

/* Lines for people, each ending in "\n": why the claim does not hold, and what was inferred or
 * changed on the way. Either may be empty. */
SBP_API const char *sbp_result_reason(const sbp_result *result);
SBP_API const char *sbp_result_remarks(const sbp_result *result);

/* The operator that was imported, repaired or shown, or NULL. */
SBP_API const sbp_operator *sbp_result_operator(const sbp_result *result);

/* Of sbp_run_matrices and sbp_run_simplex: the matrix of that name, and the name of number `index`;
 * or NULL. */
SBP_API const sbp_matrix *sbp_result_matrix(const sbp_result *result, const char *name);
SBP_API const char *sbp_result_matrix_name(const sbp_result *result, size_t index);

/* Every result renders as "text" and "json"; some as "certificate", "svg" and others. The second
 * makes one table, report or figure of results of one kind. Free with sbp_string_free. */
SBP_API char *sbp_result_render(const sbp_result *result, const char *format, sbp_error **error);
SBP_API char *sbp_results_render(const sbp_result *const *results, size_t count, const char *format,
                                 sbp_error **error);

/* The value at a path in the result's JSON, such as "sats.br2.T1" or "suspects.0.expected": a
 * string as it is, all else as JSON, and NULL if there is none. Free with sbp_string_free. */
SBP_API char *sbp_result_get(const sbp_result *result, const char *path);

#endif
