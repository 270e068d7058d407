#include "render/symbol.h"

#include "operator/cache.h"
#include "render/check.h"
#include "render/plot.h"

#include <complex.h>
#include <math.h>
#include <string.h>

/* The entry in column j multiplies u at the offset (j - centre) · spacing. */
typedef struct {
    const sbp_row *row;
    double centre, spacing;
} stencil;

/* Of an upwind pair, D+ stands for both: D- is its mirror image. */
static bool has_stencil(const sbp_operator *op, sbp_part part)
{
    return op->size == 0 && sbp_part_states_stencil(part) && sbp_operator_states(op, part);
}

static stencil get_stencil(sbp_cache *cache, sbp_part part)
{
    /* Of two stencils, that between the nodes is the one that interpolates. */
    const sbp_second_grid second = cache->m.op->second;
    const sbp_band *a = sbp_cache_get(cache, part, SBP_VIEW_PLAIN, SBP_WHOLE);
    const slong row = (a->size / 2) | (sbp_stencil_count(second, part) - 1);
    return (stencil){a->rows + row, (double)sbp_twice_the_centre(second, part, row) / 2,
                     fmpq_get_d(sbp_grid_spacing(second, sbp_parts[part].from))};
}

/* Whether Σ a_j j^power is zero, but for rounding. */
static bool moment_vanishes(const stencil *s, slong power)
{
    const double rounding = 1e-9;
    double sum = 0;
    double magnitude = 0;
    for (slong j = s->row->start; j < sbp_row_end(s->row); j++) {
        const double term = fmpq_get_d(sbp_row_get(s->row, j)) *
                            pow(((double)j - s->centre) * s->spacing, (double)power);
        sum += term;
        magnitude += fabs(term);
    }
    return fabs(sum) <= rounding * magnitude;
}

slong sbp_interior_order(const sbp_operator *op)
{
    sbp_part part = 0;
    while (part < SBP_PART_COUNT && !has_stencil(op, part)) {
        part++;
    }
    if (part == SBP_PART_COUNT) {
        return 0;
    }
    const slong derivative = sbp_parts[part].annihilates ? 0 : sbp_parts[part].derivative;
    sbp_cache cache;
    sbp_cache_init(&cache, op, sbp_operator_separated_size(op), NULL);
    const stencil s = get_stencil(&cache, part);
    slong order = 1;
    while (order <= s.row->length && moment_vanishes(&s, derivative + order)) {
        order++;
    }
    sbp_cache_clear(&cache);
    return order;
}

static double complex symbol(const stencil *s, double theta)
{
    double complex sum = 0;
    for (slong j = s->row->start; j < sbp_row_end(s->row); j++) {
        sum += fmpq_get_d(sbp_row_get(s->row, j)) *
               cexp(I * theta * ((double)j - s->centre) * s->spacing);
    }
    return sum;
}

/* The θ' for which the exact derivative, (iθ')^k, is what the stencil gives. */
static double modified_wavenumber(double complex value, int derivative)
{
    const double power = creal(value / cpow(I, derivative));
    return copysign(pow(fabs(power), 1.0 / derivative), power);
}

/* The rate at which a wave decays, with the sign that makes the part's own equation stable. */
static double decay_rate(double complex value, sbp_part part)
{
    const double noise = 1e-12;
    const double sign = part == SBP_PART_D_PLUS || sbp_parts[part].form_sign < 0 ? -1 : 1;
    return fabs(creal(value)) < noise ? 0 : sign * creal(value);
}

enum { DISPERSION, DISSIPATION, PANELS };

/* A colour and a marker stand for an operator, and dashes for a part; with one operator, all three
 * do for a part. */
typedef struct {
    plot_panel panels[PANELS];
    slong operators;
    bool drawn[PANELS][SBP_PART_COUNT]; /* of any operator */
} figure;

static int count_drawn(const figure *f, int panel, sbp_part end)
{
    int count = 0;
    for (sbp_part part = 0; part < end; part++) {
        count += f->drawn[panel][part];
    }
    return count;
}

static void add_curve(figure *f, int panel, sbp_cache *cache, sbp_part part, int index,
                      const char *name)
{
    enum { STEPS = 48, UNMARKED = 5 };
    const double largest_drawn = 1e100;
    const bool alone = f->operators == 1;
    const int dash = count_drawn(f, panel, part);
    plot_line *line =
        sbp_plot_add_line(f->panels + panel, PLOT_DATA, alone ? dash : index, dash, "");
    line->unmarked = UNMARKED;
    sbp_buffer_printf(&line->label, "%s%s%s", alone ? "" : name, alone ? "" : ": ",
                      sbp_parts[part].name);
    if (sbp_parts[part].mirror != part) {
        sbp_buffer_printf(&line->label, " and %s", sbp_parts[sbp_parts[part].mirror].name);
    }
    const stencil s = get_stencil(cache, part);
    for (int k = 0; k <= STEPS; k++) {
        const double complex value = symbol(&s, M_PI * k / STEPS);
        const double y = panel == DISPERSION
                             ? modified_wavenumber(value, sbp_parts[part].derivative) / M_PI
                             : decay_rate(value, part);
        if (cabs(value) < largest_drawn) {
            sbp_plot_add_point(line, (double)k / STEPS, y);
        }
    }
}

/* Higher derivatives would dwarf the dissipation of first derivatives, so theirs is drawn only
 * where there is no other. */
static void choose_parts(figure *f, const sbp_page *page)
{
    for (slong k = 0; k < page->count; k++) {
        for (sbp_part part = 0; part < SBP_PART_COUNT; part++) {
            const sbp_part_info *info = sbp_parts + part;
            if (has_stencil(page->results[k]->problem.written, part)) {
                f->drawn[DISPERSION][part] = info->derivative > 0 && !info->annihilates;
                f->drawn[DISSIPATION][part] = info->derivative == 1;
            }
        }
    }
    if (count_drawn(f, DISSIPATION, SBP_PART_COUNT) == 0) {
        memcpy(f->drawn[DISSIPATION], f->drawn[DISPERSION], sizeof f->drawn[DISPERSION]);
    }
}

static void draw_operator(figure *f, const sbp_operator *op, int index, const char *name)
{
    sbp_cache cache;
    sbp_cache_init(&cache, op, sbp_operator_separated_size(op), NULL);
    for (int panel = 0; panel < PANELS; panel++) {
        for (sbp_part part = 0; part < SBP_PART_COUNT; part++) {
            if (f->drawn[panel][part] && has_stencil(op, part)) {
                add_curve(f, panel, &cache, part, index, name);
            }
        }
    }
    sbp_cache_clear(&cache);
}

static void draw(const sbp_page *page)
{
    const char *const titles[PANELS] = {"dispersion", "dissipation"};
    const char *const y_axes[PANELS] = {"modified wavenumber × h/π", "decay rate, at unit spacing"};
    figure f = {.operators = page->count};
    sbp_buffer *names = sbp_distinct_names(page);
    for (int k = 0; k < PANELS; k++) {
        f.panels[k] = (plot_panel){.scales = {PLOT_LINEAR, PLOT_LINEAR},
                                   .axes = {"wavenumber × h/π", y_axes[k]}};
        sbp_buffer_printf(&f.panels[k].title, "%s%s%s in the interior",
                          page->count == 1 ? names->data : "", page->count == 1 ? ": " : "",
                          titles[k]);
    }
    choose_parts(&f, page);
    for (int k = 0; k < page->count; k++) {
        draw_operator(&f, page->results[k]->problem.written, k, names[k].data);
    }
    plot_line *exact = sbp_plot_add_line(f.panels + DISPERSION, PLOT_REFERENCE, 0, 0, "exact");
    sbp_plot_add_point(exact, 0, 0);
    sbp_plot_add_point(exact, 1, 1);
    sbp_plot_finish(page->out, f.panels, PANELS);
    sbp_free_names(names, page);
}

bool sbp_render_symbols(const sbp_page *page)
{
    for (slong k = 0; k < page->count; k++) {
        const sbp_operator *op = page->results[k]->subject;
        if (op == NULL || op->size > 0) {
            return SBP_FAIL(page->error, "%s has no interior stencil to draw",
                            op != NULL ? op->name : "bad input");
        }
        bool differentiates = false;
        for (sbp_part part = 0; part < SBP_PART_COUNT; part++) {
            differentiates =
                differentiates || (has_stencil(op, part) && sbp_parts[part].derivative > 0);
        }
        if (!differentiates) {
            return SBP_FAIL(page->error, "%s only interpolates, so it has no dispersion to draw",
                            op->name);
        }
    }
    draw(page);
    return true;
}
