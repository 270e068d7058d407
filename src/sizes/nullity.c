#include "sizes/nullity.h"

#include "exact/enclosure.h"

#include <flint/fmpz_poly_mat.h>

bool sbp_bound_nullity_by_pivots(const sbp_toeplitz *form, const slong zero_pivots[2], slong most)
{
    sbp_band block = {0};
    bool bounded = FLINT_MIN(zero_pivots[0], zero_pivots[1]) <= most;
    for (int end = 0; bounded && end < sbp_toeplitz_ends(form); end++) {
        sbp_toeplitz_get_leading(&block, form, end, form->corners->size);
        bounded = zero_pivots[end] == 0 || sbp_band_sign(NULL, &block) == SBP_SIGN_DEFINITE;
    }
    sbp_band_clear(&block);
    return bounded;
}

/* The null vectors of the two ends. At the shift e, those of the right end are multiplied by z^e.
 * The first `tiny_shifts` stand for grids so small that the ends overlap or pass each other. */
typedef struct {
    fmpz_poly_mat_t vectors; /* one row, of which `count` are in use */
    slong count, left_count, most, tiny_shifts;
    const fmpz_poly_struct *factor;
    /* A row for each tiny shift: the right halves of the sums that g divides, and then zeros. */
    fmpz_poly_mat_t matches;
} ends;

enum { NO_MATCHES = -1 };

/* Initializes `basis`, whose first columns span the kernel, and returns their number. */
static slong get_kernel(fmpz_mat_t basis, const fmpq_mat_t a)
{
    fmpz_mat_t integers;
    fmpz_mat_init(integers, fmpq_mat_nrows(a), fmpq_mat_ncols(a));
    fmpz_mat_init(basis, fmpq_mat_ncols(a), fmpq_mat_ncols(a));
    fmpq_mat_get_fmpz_mat_rowwise(integers, NULL, a);
    const slong count = fmpz_mat_nullspace(basis, integers);
    fmpz_mat_clear(integers);
    return count;
}

static void add_null_vectors(ends *e, const sbp_toeplitz *deflated, int end, slong shift)
{
    const slong size = deflated->corners->size;
    sbp_band block = {0};
    fmpq_mat_t dense;
    fmpz_mat_t basis;
    sbp_toeplitz_get_leading(&block, deflated, end, size);
    sbp_band_get_dense(dense, &block);
    for (slong k = get_kernel(basis, dense) - 1; k >= 0; k--) {
        fmpz_poly_struct *vector = fmpz_poly_mat_entry(e->vectors, 0, e->count++);
        for (slong i = 0; i < size; i++) {
            fmpz_poly_set_coeff_fmpz(vector, shift + (end == 0 ? i : size - 1 - i),
                                     fmpz_mat_entry(basis, i, k));
        }
        fmpz_poly_primitive_part(vector, vector);
    }
    fmpz_mat_clear(basis);
    fmpq_mat_clear(dense);
    sbp_band_clear(&block);
}

static void find_matches(ends *e, slong shift)
{
    const slong degree = fmpz_poly_degree(e->factor);
    fmpq_poly_t g;
    fmpq_poly_t residue;
    fmpq_mat_t residues;
    fmpz_mat_t basis;
    fmpq_poly_init(g);
    fmpq_poly_init(residue);
    fmpq_mat_init(residues, degree, e->count);
    fmpq_poly_set_fmpz_poly(g, e->factor);
    for (slong k = 0; k < e->count; k++) {
        fmpq_poly_set_fmpz_poly(residue, fmpz_poly_mat_entry(e->vectors, 0, k));
        fmpq_poly_shift_left(residue, residue, k < e->left_count ? 0 : shift);
        fmpq_poly_rem(residue, residue, g);
        for (slong j = 0; j < degree; j++) {
            fmpq_poly_get_coeff_fmpq(fmpq_mat_entry(residues, j, k), residue, j);
        }
    }
    const slong count = get_kernel(basis, residues);
    for (slong j = 0; count > e->most && j < count; j++) {
        fmpz_poly_struct *half = fmpz_poly_mat_entry(e->matches, shift, j);
        for (slong k = e->left_count; k < e->count; k++) {
            fmpz_poly_scalar_addmul_fmpz(half, fmpz_poly_mat_entry(e->vectors, 0, k),
                                         fmpz_mat_entry(basis, k, j));
        }
        fmpz_poly_shift_left(half, half, shift);
    }
    fmpz_mat_clear(basis);
    fmpq_mat_clear(residues);
    fmpq_poly_clear(residue);
    fmpq_poly_clear(g);
}

/* The powers of z modulo g and a prime: z^period = 1 + prime · drift. */
typedef struct {
    ulong prime;
    slong period;
    nmod_poly_t g, drift; /* modulo the prime's square */
} cycle;

/* Each shift fails by chance about once in `prime` times, so a long period is hopeless. */
static bool cycle_init(cycle *c, const fmpz_poly_t factor, ulong prime)
{
    *c = (cycle){.prime = prime};
    nmod_poly_init(c->g, prime * prime);
    nmod_poly_init(c->drift, prime * prime);
    fmpz_poly_get_nmod_poly(c->g, factor);
    nmod_poly_one(c->drift);
    bool returned = false;
    while (!returned && fmpz_fdiv_ui(fmpz_poly_lead(factor), prime) != 0 &&
           c->period++ < 2 * (slong)prime + 2) {
        nmod_poly_shift_left(c->drift, c->drift, 1);
        nmod_poly_rem(c->drift, c->drift, c->g);
        returned = true;
        for (slong j = 0; returned && j < nmod_poly_degree(c->g); j++) {
            returned = nmod_poly_get_coeff_ui(c->drift, j) % prime == (j == 0 ? 1 : 0);
        }
    }
    for (slong j = 0; j < nmod_poly_degree(c->g); j++) {
        nmod_poly_set_coeff_ui(c->drift, j, nmod_poly_get_coeff_ui(c->drift, j) / prime);
    }
    return returned;
}

/* Whether the rank modulo the prime is high enough, at the shift whose power of z is given. Each
 * match of the tiny shift, times the drift, adds to it. */
static bool has_rank(const ends *e, const cycle *c, const nmod_poly_t power, slong tiny)
{
    const slong count = e->count;
    const slong rows = tiny == NO_MATCHES ? count : 2 * count;
    nmod_poly_t residue;
    nmod_mat_t residues;
    nmod_poly_init(residue, c->prime * c->prime);
    nmod_mat_init(residues, rows, nmod_poly_degree(c->g), c->prime);
    for (slong k = 0; k < rows; k++) {
        fmpz_poly_get_nmod_poly(residue, k < count
                                             ? fmpz_poly_mat_entry(e->vectors, 0, k)
                                             : fmpz_poly_mat_entry(e->matches, tiny, k - count));
        if (k >= e->left_count) {
            nmod_poly_mul(residue, residue, k < count ? power : c->drift);
        }
        nmod_poly_rem(residue, residue, c->g);
        for (slong j = 0; j < nmod_poly_length(residue); j++) {
            nmod_mat_entry(residues, k, j) = nmod_poly_get_coeff_ui(residue, j) % c->prime;
        }
    }
    const bool enough = nmod_mat_rank(residues) >= count - e->most;
    nmod_mat_clear(residues);
    nmod_poly_clear(residue);
    return enough;
}

static bool prime_proves(const ends *e, ulong prime)
{
    cycle c;
    bool proves = cycle_init(&c, e->factor, prime);
    nmod_poly_t power;
    nmod_poly_init(power, prime * prime);
    nmod_poly_one(power);
    for (slong shift = 0; proves && shift < c.period; shift++) {
        proves = has_rank(e, &c, power, NO_MATCHES);
        for (slong tiny = shift; !proves && tiny < e->tiny_shifts; tiny += c.period) {
            proves = has_rank(e, &c, power, tiny);
        }
        nmod_poly_shift_left(power, power, 1);
        nmod_poly_rem(power, power, c.g);
    }
    nmod_poly_clear(power);
    nmod_poly_clear(c.drift);
    nmod_poly_clear(c.g);
    return proves;
}

bool sbp_bound_nullity_by_residues(const sbp_toeplitz *form, const fmpz_poly_t factor, slong most)
{
    enum { LARGEST_PRIME = 1000, MOST_DEGREE = 16, MOST_KERNEL_BITS = 200000 };
    const slong size = form->corners->size;
    const slong degree = fmpz_poly_degree(factor);
    const slong bits = size > 0 ? (slong)fmpq_height_bits(sbp_band_get(form->corners, 0, 0)) : 0;
    if (degree == 0 || degree > MOST_DEGREE || size == 0 ||
        size * size * (bits + FLINT_ABS(fmpz_poly_max_bits(factor))) > MOST_KERNEL_BITS) {
        return false;
    }
    /* On n nodes, the shift is n + degree - size + lead, and n is at least twice the corner's size.
     */
    const slong lead = 2 * (size + degree);
    ends e = {.most = most, .tiny_shifts = lead + size + degree, .factor = factor};
    sbp_toeplitz deflated = {0};
    sbp_toeplitz_set(&deflated, form);
    sbp_toeplitz_deflate(&deflated, NULL, factor);
    fmpz_poly_mat_init(e.vectors, 1, 2 * size);
    add_null_vectors(&e, &deflated, 0, lead);
    e.left_count = e.count;
    add_null_vectors(&e, &deflated, 1, 0);
    fmpz_poly_mat_init(e.matches, e.tiny_shifts, e.count);
    for (slong shift = 0; shift < e.tiny_shifts; shift++) {
        find_matches(&e, shift);
    }
    bool bounded = false;
    for (ulong prime = 3; !bounded && prime < LARGEST_PRIME; prime = n_nextprime(prime, 1)) {
        bounded = prime_proves(&e, prime);
    }
    fmpz_poly_mat_clear(e.matches);
    fmpz_poly_mat_clear(e.vectors);
    sbp_toeplitz_clear(&deflated);
    return bounded;
}
