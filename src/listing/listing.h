/* A listing: the entries of an operator one by one, as a paper's table or a program gives them
 * (docs/reference/paper-tables.md). */
#ifndef SBP_LISTING_LISTING_H
#define SBP_LISTING_LISTING_H

#include "io/operator_keys.h"
#include "io/precision.h"
#include "listing/amount.h"

/* The key of a listing that is to be taken as it stands, with zeros where it lists nothing. */
#define SBP_LISTING_COMPLETE "complete = yes"

typedef struct {
    slong section, row, column; /* as in an sbp_symbol */
    sbp_amount amount;
    slong line; /* 0 if it was not listed */
} sbp_listed;

typedef struct {
    const sbp_text *text;
    sbp_operator *op; /* its keys, views and parameters, but no numbers */
    sbp_keys keys;
    bool complete;
    sbp_listed *entries;
    slong count, sorted; /* those that are sorted can be found */
    sbp_buffer *remarks;
    sbp_error **error;
} sbp_listing;

/* listing.c. A listing starts as {text, op, remarks, error}, and owns the operator. */
void sbp_listing_clear(sbp_listing *l);

/* Adds an entry of zero, which moves the others. */
sbp_listed *sbp_listing_add(sbp_listing *l, slong section, slong row, slong column);
void sbp_listing_sort(sbp_listing *l);

/* Keeps only so many rows of a section. All entries must be sorted. */
void sbp_listing_keep_rows(sbp_listing *l, slong section, slong rows);

/* NULL if there is none. */
sbp_listed *sbp_listing_find(const sbp_listing *l, slong section, slong row, slong column);

/* The sorted entries of a section are numbered from *first to the result. */
slong sbp_listing_range(slong *first, const sbp_listing *l, slong section);

/* Writes the sorted entries into the operator's tables. */
bool sbp_listing_fill_tables(sbp_listing *l);

#endif
