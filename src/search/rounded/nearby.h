/* The search for an exact operator near a rounded one (docs/reference/rounding.md). It is never
 * believed: the provers judge what it finds, and every result states the distance. */
#ifndef SBP_SEARCH_ROUNDED_NEARBY_H
#define SBP_SEARCH_ROUNDED_NEARBY_H

#include "operator/operator.h"

typedef struct {
    bool constant_lambda; /* the λ blocks need be right only in their sum */
    slong nodes;          /* it must be defined on so many; 0 if its smallest size may grow */
    void (*progress)(void *context, const char *task, long done, long total); /* may be NULL */
    void *progress_context;
} sbp_nearby_request;

typedef enum {
    SBP_NEARBY_WHOLE, /* it should have every identity that is claimed */
    /* None such was found. It has just the sums and symmetries on which signs and penalties rest.
     */
    SBP_NEARBY_FORMS,
    SBP_NEARBY_BROKEN /* the same, because an identity misses by more than the rounding */
} sbp_nearby_kind;

typedef struct {
    sbp_operator *op; /* the caller's to free; it has no rounding */
    sbp_nearby_kind kind;
    fmpq distance;   /* from the tables, as sbp_distance; the caller's to clear */
    slong fractions; /* that were recovered */
    slong freedom;   /* that the correction needed, as in freedom.h */
} sbp_nearby;

sbp_nearby sbp_find_nearby(const sbp_operator *op, const sbp_nearby_request *request);

/* Just the quick part of that: the operator of simple fractions within the rounding, or NULL. */
sbp_operator *sbp_find_fractions(const sbp_operator *op);

/* Whether the identities, with the quadrature, hold within the rounding. */
bool sbp_rounding_explains(const sbp_operator *op, bool every_lambda);

#endif
