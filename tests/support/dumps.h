/* An operator's matrices as a solver holds and saves them, for tests of import. */
#ifndef TESTS_SUPPORT_DUMPS_H
#define TESTS_SUPPORT_DUMPS_H

#include "support/testing.h"

typedef struct {
    char name[16]; /* of its option */
    long rows, columns;
    double *values;
    const char *format; /* of printf; or "single", or "print" for NumPy's eight places */
} dumped_matrix;

typedef struct {
    dumped_matrix matrices[16];
    int count;
} solver_dump;

/* The matrices in `names`, between spaces, in "%.17g". `nodes` and `interval` may be NULL. */
solver_dump dump_operator(const char *name, const char *names, const char *nodes,
                          const char *interval);
void dump_clear(solver_dump *dump);
dumped_matrix *dump_matrix(solver_dump *dump, const char *name);
void dump_set_format(solver_dump *dump, const char *format);

/* Indices count from 1, and from the end if they are negative. */
double *dump_entry(dumped_matrix *matrix, long row, long column);
void dump_scale(dumped_matrix *matrix, double factor);

/* Saves and imports the matrices, with one more option unless that is NULL. */
sbp_result *import_dump(const solver_dump *dump, const char *option, const char *value,
                        sbp_error **error);

/* The same, which must succeed. It clears the dump, and returns the path of the operator's file. */
const char *imported_file(solver_dump *dump, const char *option, const char *value);

/* The report on the file that import writes, which must succeed. */
sbp_result *check_dump(const solver_dump *dump);

#endif
