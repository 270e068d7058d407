#include "operator/grids.h"

/* Node j of a grid stands `offset + step · j` half spacings past the first node of the first grid.
 * An end counts as one more midpoint. */
typedef struct {
    const char *name;
    slong offset, step;
} placement;

static const placement placements[SBP_SECOND_COUNT] = {
    {"none", 0, 2}, {"midpoints", 1, 2}, {"midpoints-and-ends", -1, 2}, {"twice-as-fine", 0, 1}};

static const placement *place(sbp_second_grid second, sbp_grid grid)
{
    return placements + (grid == SBP_GRID_FIRST ? SBP_SECOND_NONE : second);
}

const char *sbp_second_grid_name(sbp_second_grid second)
{
    return placements[second].name;
}

slong sbp_grid_size(sbp_second_grid second, sbp_grid grid, slong n)
{
    const placement *p = place(second, grid);
    return (n - 1 - p->offset) * sbp_grid_density(second, grid) + 1;
}

slong sbp_least_size_for(sbp_second_grid second, sbp_grid grid, slong count)
{
    const placement *p = place(second, grid);
    return count == 0 ? 0 : ((count - 1) * p->step + 1) / 2 + p->offset + 1;
}

slong sbp_grid_density(sbp_second_grid second, sbp_grid grid)
{
    return place(second, grid)->step == 1 ? 2 : 1;
}

const fmpq *sbp_grid_spacing(sbp_second_grid second, sbp_grid grid)
{
    static const fmpq spacings[] = {{1, 2}, {1, 1}};
    return spacings + place(second, grid)->step - 1;
}

void sbp_find_parent_nodes(slong parents[2], sbp_second_grid second, sbp_grid grid, slong n,
                           slong node)
{
    const placement *p = place(second, grid);
    const slong position = FLINT_MAX(0, FLINT_MIN(2 * n - 2, p->offset + p->step * node));
    parents[0] = position / 2;
    parents[1] = (position + 1) / 2;
}

slong sbp_stencil_count(sbp_second_grid second, sbp_part part)
{
    return sbp_part_joins_grids(part) ? sbp_grid_density(second, sbp_parts[part].to) : 1;
}

slong sbp_twice_the_centre(sbp_second_grid second, sbp_part part, slong row)
{
    const placement *to = place(second, sbp_parts[part].to);
    const placement *from = place(second, sbp_parts[part].from);
    return (to->offset + to->step * row - from->offset) *
           sbp_grid_density(second, sbp_parts[part].from);
}

slong sbp_stencil_start(sbp_second_grid second, sbp_part part, slong row, slong length)
{
    return (sbp_twice_the_centre(second, part, row) - length + 1) / 2;
}
