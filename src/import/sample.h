/* The matrices that a user gave, on their way to an operator. */
#ifndef SBP_IMPORT_SAMPLE_H
#define SBP_IMPORT_SAMPLE_H

#include "exact/band.h"
#include "import/import.h"

/* x is row 0 of its matrix, and R is rows 0 and 1. An entry may be off by `relative` times the
 * largest of its row, plus `absolute`. */
typedef struct {
    sbp_band a; /* empty if it is absent */
    fmpq relative, absolute;
    slong digits;
} sbp_measured;

/* Whether its rounding is far above the noise of the arithmetic that made it. */
static inline bool sbp_measured_is_coarse(const sbp_measured *m)
{
    return m->digits < 14;
}

typedef struct {
    slong size;
    sbp_measured inputs[SBP_INPUT_COUNT];
    fmpq ends[2];
    bool db_is_end_rows; /* its first and last row are the derivatives at the ends */
    bool has_interior;   /* D1 repeats a stencil, and all is at unit spacing */
    bool weighted;       /* Q and M stand in the places of D1 and D2 */
} sbp_sample;

static inline bool sbp_sample_has(const sbp_sample *s, sbp_input input)
{
    return s->inputs[input].a.size > 0;
}

/* sample.c. The sample needs clearing whatever the result. */
bool sbp_sample_init(sbp_sample *s, const sbp_import_request *request, sbp_error **error);
void sbp_sample_init_copy(sbp_sample *s, const sbp_sample *source);
void sbp_sample_clear(sbp_sample *s);

/* How far an entry of this row may be off. */
void sbp_measured_error(fmpq_t error, const sbp_measured *m, slong row);

/* The rows R Db. */
void sbp_sample_get_flux(sbp_row *flux, const sbp_sample *s, int side);

/* Σ row_j (x_j - point)^power, and the sum of the magnitudes of the terms. */
void sbp_sample_moment(fmpq sums[2], const sbp_sample *s, const sbp_row *row, const fmpq_t point,
                       slong power);

/* spacing.c: fills in x, R and the ends, and scales to unit spacing where there is an interior.
 * Fails where the matrices do not belong to one grid. */
bool sbp_sample_find_grid(sbp_sample *s, sbp_buffer *remarks, const sbp_import_request *request,
                          sbp_error **error);

/* recover.c: supplies a missing Db, or drops a D2 that is D1 D1. */
void sbp_sample_complete(sbp_sample *s, sbp_buffer *remarks);

/* Puts simple fractions in place of rounded numbers, taking errors `slack` times as large, and
 * turns to Q and M if `weighted`. Returns how many entries are still rounded. */
slong sbp_sample_recover(sbp_sample *s, bool weighted, slong slack);

/* tables.c: closures and stencils if they give back the sample, and else a fixed size, in which
 * case `why` says what stood in the way. NULL if the sample is too large for that. */
sbp_operator *sbp_sample_get_operator(sbp_buffer *why, const sbp_sample *s);

/* degree.c, for a sample that is not weighted. */
slong sbp_sample_degree(const sbp_sample *s, const fmpq_t tolerance);
slong sbp_sample_d2_degree(const sbp_sample *s, slong degree, const fmpq_t tolerance);

#endif
