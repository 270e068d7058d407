/* Numbers as binary files store them, and the matrices that they make up. The functions that
 * return text return NULL, or why they fail. */
#ifndef SBP_IO_ARRAY_H
#define SBP_IO_ARRAY_H

#include "io/matrix_file.h"

typedef enum { SBP_FLOATS, SBP_SIGNED, SBP_UNSIGNED } sbp_array_kind;

typedef struct {
    const unsigned char *bytes;
    slong count;
    sbp_array_kind kind;
    int size; /* of a number in bytes: 4 or 8, and for integers also 1 or 2 */
    bool big_endian;
} sbp_array;

extern const char sbp_damaged[], sbp_complex[], sbp_not_a_matrix[];

/* An integer of the array; -1 where there is none. */
slong sbp_array_index(const sbp_array *array, slong k);

/* Returns false for an infinity or a NaN, and past the end. */
bool sbp_array_get(fmpq_t value, const sbp_array *array, slong k);

/* Adds number k of the array to an entry. */
const char *sbp_array_add(sbp_matrix_file *matrix, slong row, slong column, const sbp_array *array,
                          slong k);

const char *sbp_array_read_dense(sbp_matrix_file *matrix, slong rows, slong columns,
                                 const sbp_array *values, bool by_columns);

/* Compressed rows or columns. For SciPy's BSR, each value is a block of the shape `block`. */
typedef struct {
    sbp_array starts, indices, values;
    bool by_columns;
    slong block[2];
} sbp_compressed;

const char *sbp_array_read_compressed(sbp_matrix_file *matrix, slong rows, slong columns,
                                      const sbp_compressed *sparse);

#endif
