#include "banded/prove.h"

#include "exact/enclosure.h"

bool sbp_prove_norm(const sbp_band_system *system)
{
    const sbp_band *H = &system->H;
    return sbp_band_is_symmetric(H) && sbp_band_sign(NULL, H) == SBP_SIGN_DEFINITE;
}

void sbp_get_energy_form(sbp_band *S, const sbp_band_system *system)
{
    sbp_band_symmetric_part(S, &system->A);
    sbp_band_trim(S);
}

/* Whether S maps the sum of the states of the blocks [first, end) to zero. */
static bool frees_state(const sbp_band *S, const sbp_block *first, const sbp_block *end)
{
    sbp_row state = {0};
    sbp_row image = {0};
    sbp_row_reserve(&state, first->state.start, sbp_row_end(&end[-1].state));
    for (const sbp_block *block = first; block < end; block++) {
        sbp_row_addmul(&state, &block->state, sbp_one, 0);
    }
    sbp_band_combine_rows(&image, &state, S);
    const bool zero = sbp_row_is_zero(&image);
    sbp_row_clear(&image);
    sbp_row_clear(&state);
    return zero;
}

/* Where S maps the state of one block or of all to zero, adding to the first diagonal entry of a
 * block turns that eigenvalue positive, and leaves the signs of the others. Returns whether it did.
 */
static bool pin_free_states(sbp_band *pinned, const sbp_band *S, const sbp_band_system *system)
{
    const sbp_block *blocks = system->blocks;
    bool all_free = system->block_count > 0 && frees_state(S, blocks, blocks + system->block_count);
    bool any = false;
    sbp_band_set(pinned, S);
    for (slong k = 0; k < system->block_count; k++) {
        const bool free_alone = frees_state(S, blocks + k, blocks + k + 1);
        if (free_alone || all_free) {
            fmpq *entry = sbp_band_slot(pinned, blocks[k].state.start, blocks[k].state.start);
            fmpq_add(entry, entry, &blocks[k].weight);
            all_free = all_free && free_alone;
            any = true;
        }
    }
    return any;
}

/* A witness for the pinned matrix is one for S too, since pinning only adds to uᵀSu. */
sbp_sign sbp_prove_sign(sbp_row *witness, const sbp_band *S, const sbp_band_system *system)
{
    sbp_band pinned = {0};
    const bool singular = pin_free_states(&pinned, S, system);
    sbp_band_system_fold(&pinned, system);
    const sbp_sign sign = sbp_band_sign(witness, &pinned);
    sbp_band_clear(&pinned);
    return singular && sign == SBP_SIGN_DEFINITE ? SBP_SIGN_SINGULAR : sign;
}

void sbp_allow_rate(sbp_band *S, const fmpq_t rate, const sbp_band_system *system)
{
    fmpq_t t;
    fmpq_init(t);
    fmpq_div(t, rate, &system->scale);
    sbp_band_addmul(S, &system->H, t);
    fmpq_clear(t);
}

bool sbp_prove_stable(const sbp_band_system *system, const fmpq_t rate)
{
    if (system->wave && !sbp_band_is_symmetric(&system->A)) {
        return false;
    }
    sbp_band S = {0};
    sbp_get_energy_form(&S, system);
    sbp_allow_rate(&S, rate, system);
    const bool stable = sbp_sign_is_semidefinite(sbp_prove_sign(NULL, &S, system));
    sbp_band_clear(&S);
    return stable;
}

bool sbp_prove_lift(const fmpq_t t, const sbp_band *S, const sbp_band *H)
{
    sbp_band lifted = {0};
    sbp_band_set(&lifted, S);
    sbp_band_addmul(&lifted, H, t);
    const bool proved = sbp_sign_is_semidefinite(sbp_band_sign(NULL, &lifted));
    sbp_band_clear(&lifted);
    return proved;
}
