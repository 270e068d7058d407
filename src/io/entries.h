/* A matrix of any size as a list of doubles, in the order in which they were read. */
#ifndef SBP_IO_ENTRIES_H
#define SBP_IO_ENTRIES_H

#include "exact/row.h"

/* Indices count from 0. Entries in one place add up. */
typedef struct {
    int row, column;
    double value;
} sbp_entry;

/* {0} is an empty list. */
typedef struct {
    sbp_entry *items;
    slong count;
    bool rounded; /* some value is only the double nearest to the number that was given */
    /* The numbers as they were given, for the first items only. */
    fmpq *fractions;
    slong fraction_count, fraction_bytes;
} sbp_entries;

void sbp_entries_clear(sbp_entries *list);

/* Whether another fraction would be kept. Once it is not, a reader need not make any. */
bool sbp_entries_want_fractions(const sbp_entries *list);

/* These return NULL, or why they cannot. `rounded` says that the double stands for a decimal. */
const char *sbp_entries_add_fraction(sbp_entries *list, slong row, slong column,
                                     const fmpq_t value);
const char *sbp_entries_add_double(sbp_entries *list, slong row, slong column, double value,
                                   bool rounded);

/* Whether the numbers that were given are known exactly; and if so, that of item k. */
bool sbp_entries_are_known(const sbp_entries *list);
void sbp_entries_get_exact(fmpq_t value, const sbp_entries *list, slong k);

#endif
