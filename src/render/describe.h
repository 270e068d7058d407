/* What a result is about, in the words that every command uses. */
#ifndef SBP_RENDER_DESCRIBE_H
#define SBP_RENDER_DESCRIBE_H

#include "problem/problem.h"

#include <jansson.h>

/* A line: "mn2004-4: degree 2, diagonal norm, narrow stencil (source)". */
void sbp_describe_operator(sbp_buffer *out, const sbp_operator *op);

/* "narrow" or "wide". */
const char *sbp_describe_stencil(const sbp_operator *op);

/* The sizes and λ. `every_lambda` says whether no --lambda means every λ, and not λ = 1. */
void sbp_describe_scope(sbp_buffer *out, const sbp_problem *problem, bool every_lambda);

/* The number, rounded up. */
void sbp_put_distance(sbp_buffer *out, const fmpq_t distance);

/* The end of a result's last line, unless the distance is 0; and its key. */
void sbp_describe_distance(sbp_buffer *out, const fmpq_t distance, bool approximate);
void sbp_json_set_distance(json_t *object, const fmpq_t distance);

/* "12" or "8+", as --nodes takes it. */
void sbp_describe_nodes(sbp_buffer *out, const sbp_problem *problem);

/* A new object with the keys `operator`, `nodes`, `stencil` and `lambda`. */
json_t *sbp_describe_json(const sbp_problem *problem, bool every_lambda);

/* Lines on what a check means for a Gauss operator; none for tables. */
void sbp_describe_space(sbp_buffer *out, const sbp_problem *problem, const char *indent);

/* Its name in the list of a mesh's elements. */
void sbp_describe_element(sbp_buffer *out, const sbp_operator *op);

#endif
