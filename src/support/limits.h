/* Limits on input, far above real use. docs/reference/limits.md lists them. */
#ifndef SBP_SUPPORT_LIMITS_H
#define SBP_SUPPORT_LIMITS_H

enum {
    SBP_MAX_FILE_BYTES = 64 << 20,
    /* What the numbers of one file may take in memory: "1e9999" is short, but its value is not. */
    SBP_MAX_NUMBER_BYTES = 256 << 20,
    /* A matrix that is read as doubles: its file, and its entries other than zero. */
    SBP_MAX_LARGE_FILE_BYTES = 1 << 30,
    SBP_MAX_ENTRIES = 64000000,
    SBP_MAX_DIGITS = 10000,
    SBP_MAX_EXPONENT = 10000,
    SBP_MAX_DEGREE = 128,
    SBP_MAX_STENCIL = 65,
    SBP_MAX_CLOSURE = 128,
    SBP_MAX_FIXED_SIZE = 1024,
    SBP_MAX_NODES = 1000000000,
    /* Nodes for which a whole matrix is built: nodal λ, the unknowns of a scheme. */
    SBP_MAX_STORED_NODES = 2000000,
    SBP_MAX_MESH_ELEMENTS = 100000,
    /* Nodes for which matrices are written out: by their entries, and with all their zeros. */
    SBP_MAX_SHOWN = 200000,
    SBP_MAX_DENSE_SHOWN = 4096,
    /* What the floating-point factors of a scheme may take, in MiB. */
    SBP_MAX_FACTOR_MEBIBYTES = 8192,
    SBP_MIN_PRECISION = 53,
    SBP_DEFAULT_PRECISION = 256,
    SBP_MAX_PRECISION = 16384
};

#endif
