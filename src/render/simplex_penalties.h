/* The penalties of an operator on a simplex, as JSON, tables and source. */
#ifndef SBP_RENDER_SIMPLEX_PENALTIES_H
#define SBP_RENDER_SIMPLEX_PENALTIES_H

#include "render/grid.h"
#include "render/result.h"
#include "simplex/report.h"

/* A fraction where it is exact, and else a decimal that is rounded up. */
void sbp_put_trace(sbp_buffer *out, const sbp_simplex_report *report);

/* A row for each facet. */
void sbp_put_facet_table(sbp_buffer *out, const sbp_simplex_report *report, grid_style style);
json_t *sbp_facets_json(const sbp_simplex_report *report);

void sbp_put_simplex_csv(sbp_buffer *out, const sbp_simplex_report *report);

/* `notes` are lines on whose penalties these are. */
void sbp_put_simplex_tables(sbp_buffer *out, const sbp_simplex_report *report, const char *notes,
                            grid_style style);
bool sbp_put_simplex_code(const sbp_page *page, const sbp_simplex_report *report,
                          const char *notes);

#endif
