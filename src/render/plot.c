#include "render/plot.h"

#include "render/text.h"
#include "scheme/study.h"

#include <math.h>

enum {
    WIDTH = 480,
    LEAST_LEFT = 68,
    RIGHT = 22,
    TOP = 34,
    HEIGHT = 290,
    BELOW = 56,
    LEGEND_ROW = 17
};

typedef struct {
    double least[2], most[2], step[2];
    int left; /* the margin for the labels of the y axis */
} frame;

plot_line *sbp_plot_add_line(plot_panel *panel, plot_role role, int marker, int dash,
                             const char *label)
{
    panel->lines = sbp_reallocate(panel->lines, panel->count + 1, sizeof *panel->lines);
    panel->lines[panel->count] = (plot_line){.role = role, .marker = marker, .dash = dash};
    sbp_buffer_puts(&panel->lines[panel->count].label, label);
    return panel->lines + panel->count++;
}

void sbp_plot_add_point(plot_line *line, double x, double y)
{
    line->points = sbp_reallocate(line->points, line->count + 1, sizeof *line->points);
    line->points[line->count][X] = x;
    line->points[line->count++][Y] = y;
}

void sbp_plot_add_shaded_point(plot_line *line, double x, double y, double shade)
{
    line->shades = sbp_grow(line->shades, line->count, sizeof *line->shades);
    line->shades[line->count] = shade;
    sbp_plot_add_point(line, x, y);
}

double sbp_plot_signed_log(const fmpq_t value)
{
    fmpq_t shifted;
    fmpq_init(shifted);
    fmpq_abs(shifted, value);
    fmpq_add_si(shifted, shifted, 1);
    const double result = fmpq_sgn(value) * sbp_log10(shifted);
    fmpq_clear(shifted);
    return result;
}

/* 1, 2 or 5 times a power of ten. */
static double round_step(double rough)
{
    const double unit = pow(10, floor(log10(rough)));
    return unit * (rough <= unit ? 1 : rough <= 2 * unit ? 2 : rough <= 5 * unit ? 5 : 10);
}

static void fit_axis(frame *f, const plot_panel *panel, int axis)
{
    enum { TICKS = 9 };
    const plot_scale scale = panel->scales[axis];
    double least = scale == PLOT_SIGNED_LOG ? -1 : INFINITY;
    double most = -least;
    for (slong index = 0; index < panel->count; index++) {
        const plot_line *line = panel->lines + index;
        for (slong k = 0; k < line->count && (axis == X || line->role != PLOT_VERTICAL); k++) {
            least = fmin(least, line->points[k][axis]);
            most = fmax(most, line->points[k][axis]);
        }
    }
    least = isfinite(least) ? least : 0;
    most = most > least ? most : least + fmax(1, fabs(least));
    /* Markers and labels stay clear of the frame. A guide's label is at its right. */
    const double room = (most - least) / (scale == PLOT_LINEAR ? 30 : 20);
    f->least[axis] = least - room;
    f->most[axis] = most + (axis == X && scale != PLOT_LINEAR ? 2 : 1) * room;
    f->step[axis] = round_step(fmax((most - least) / TICKS, scale == PLOT_LINEAR ? 0 : 1));
    if (scale != PLOT_LINEAR && most - least < 2) {
        f->least[axis] = floor(f->least[axis]);
        f->most[axis] = ceil(f->most[axis]);
    }
}

static long first_tick(const frame *f, int axis)
{
    return lround(ceil(f->least[axis] / f->step[axis]));
}

/* A range that overflows has none. */
static bool is_tick(const frame *f, int axis, long k)
{
    const double step = f->step[axis];
    const double end = f->most[axis] + step / 1000;
    return step > 0 && isfinite(end - f->least[axis]) && (double)k * step <= end;
}

/* Long numbers push the frame aside, away from the title of their axis. */
static int left_margin(const frame *f, plot_scale scale)
{
    enum { BESIDE_NUMBERS = 32, DIGIT = 7 };
    int margin = LEAST_LEFT;
    for (long k = first_tick(f, Y); scale == PLOT_LINEAR && is_tick(f, Y, k); k++) {
        const int length = snprintf(NULL, 0, "%g", (double)k * f->step[Y]);
        margin = FLINT_MAX(margin, BESIDE_NUMBERS + DIGIT * length);
    }
    return margin;
}

static double place(const frame *f, int axis, double value)
{
    const double proportion = (value - f->least[axis]) / (f->most[axis] - f->least[axis]);
    return axis == X ? f->left + proportion * (WIDTH - f->left - RIGHT)
                     : TOP + (1 - proportion) * HEIGHT;
}

static void put_text(sbp_buffer *out, double x, double y, const char *attributes, const char *text)
{
    sbp_buffer_printf(out, "<text x=\"%.1f\" y=\"%.1f\" %s>", x, y, attributes);
    sbp_put_xml(out, text);
    sbp_buffer_puts(out, "</text>\n");
}

/* A long name is set smaller, so that it stays within `room`. */
static void put_fitted(sbp_buffer *out, const double at[2], const char *anchor, double size,
                       double room, const char *text)
{
    const double character_width = 0.58;
    sbp_buffer attributes = {0};
    sbp_buffer_printf(&attributes, "%sfont-size=\"%.3g\"", anchor,
                      fmin(size, room / (character_width * (double)(sbp_text_width(text) + 1))));
    put_text(out, at[X], at[Y], attributes.data, text);
    sbp_buffer_clear(&attributes);
}

static void put_tick(sbp_buffer *out, const frame *f, int axis, plot_scale scale, double value)
{
    const bool signed_log = scale == PLOT_SIGNED_LOG;
    const double power = fabs(value);
    const double at = place(
        f, axis,
        signed_log && value != 0 ? copysign(power + log10(1 + pow(10, -power)), value) : value);
    const char *stroke = signed_log && value == 0 ? "#555" : "#ddd";
    if (axis == X) {
        sbp_buffer_printf(out, "<path d=\"M%.1f %dv%d\" stroke=\"%s\"/>", at, TOP, HEIGHT, stroke);
        sbp_buffer_printf(out, "<text x=\"%.1f\" y=\"%d\" text-anchor=\"middle\">", at,
                          TOP + HEIGHT + 18);
    } else {
        sbp_buffer_printf(out, "<path d=\"M%d %.1fH%d\" stroke=\"%s\"/>", f->left, at,
                          WIDTH - RIGHT, stroke);
        sbp_buffer_printf(out, "<text x=\"%d\" y=\"%.1f\" text-anchor=\"end\">", f->left - 6,
                          at + 4);
    }
    if (scale == PLOT_LINEAR || (signed_log && value == 0)) {
        sbp_buffer_printf(out, "%g</text>\n", value);
    } else {
        sbp_buffer_printf(out, "%s10<tspan dy=\"-5\" font-size=\"9\">%s%.0f</tspan></text>\n",
                          signed_log && value < 0 ? "−" : "", !signed_log && value < 0 ? "−" : "",
                          power);
    }
}

static void put_axes(sbp_buffer *out, const frame *f, const plot_panel *panel)
{
    const double middle = (f->left + WIDTH - RIGHT) / 2.0;
    for (int axis = X; axis <= Y; axis++) {
        for (long k = first_tick(f, axis); is_tick(f, axis, k); k++) {
            put_tick(out, f, axis, panel->scales[axis], (double)k * f->step[axis]);
        }
    }
    sbp_buffer_printf(
        out, "<rect x=\"%d\" y=\"%d\" width=\"%d\" height=\"%d\" fill=\"none\" stroke=\"#000\"/>\n",
        f->left, TOP, WIDTH - f->left - RIGHT, HEIGHT);
    put_fitted(out, (double[]){middle, TOP - 12}, "text-anchor=\"middle\" ", 13,
               2 * (WIDTH - middle), sbp_buffer_text(&panel->title));
    put_text(out, middle, TOP + HEIGHT + 36, "text-anchor=\"middle\"", panel->axes[X]);
    put_text(out, -TOP - HEIGHT / 2.0, 18, "text-anchor=\"middle\" transform=\"rotate(-90)\"",
             panel->axes[Y]);
}

static void put_line(sbp_buffer *out, const plot_line *line, double (*points)[2], slong count)
{
    static const char *const colours[] = {"#000000", "#0072b2", "#d55e00",
                                          "#009e73", "#aa4499", "#886600"};
    static const char *const dashes[] = {"none", "7 3",         "2 3", "9 3 2 3",
                                         "14 4", "8 2 2 2 2 2", "1 6", "4 6"};
    static const char *const markers[] = {"m-3.2 0a3.2 3.2 0 1 0 6.4 0a3.2 3.2 0 1 0-6.4 0",
                                          "m-3.4-3.4h6.8v6.8h-6.8z",
                                          "m0-4.5l4 7h-8z",
                                          "m0-4.8l4 4.8l-4 4.8l-4-4.8z",
                                          "m0 4.5l4-7h-8z",
                                          "m-3.5-3.5l7 7m0-7l-7 7"};
    const int marker = line->marker % (int)SBP_COUNT(markers);
    const bool data = line->role == PLOT_DATA;
    const bool grey = line->role == PLOT_GUIDE || line->role == PLOT_REFERENCE;
    /* Once the markers repeat, each has another colour. */
    const int round = line->marker / (int)SBP_COUNT(markers);
    const char *colour = grey ? "#777777" : colours[(marker + round) % SBP_COUNT(colours)];
    sbp_buffer_puts(out, "<path d=\"");
    for (slong k = 0; k < count; k++) {
        sbp_buffer_printf(out, "%c%.1f %.1f", k == 0 ? 'M' : 'L', points[k][X], points[k][Y]);
    }
    sbp_buffer_printf(
        out, "\" fill=\"none\" stroke=\"%s\" stroke-width=\"%s\" stroke-dasharray=\"%s\"/>\n",
        colour, grey ? "1" : "1.4", dashes[line->dash % SBP_COUNT(dashes)]);
    /* Lines that coincide have their markers at different points. */
    const slong stride = line->unmarked + 1;
    for (slong k = line->marker % stride; data && k < count; k += stride) {
        sbp_buffer_printf(out, "<path d=\"M%.1f %.1f%s\" fill=\"%s\" stroke=\"%s\"/>\n",
                          points[k][X], points[k][Y], markers[marker],
                          marker == 0 ? colour : "none", colour);
    }
}

/* The discs are as large as the points would be apart if they filled the frame. */
static void put_discs(sbp_buffer *out, const plot_line *line)
{
    const double radius = fmin(8, 0.6 * HEIGHT / sqrt((double)line->count));
    for (slong k = 0; k < line->count; k++) {
        const double light = 1 - fmin(line->shades[k], 1);
        sbp_buffer_printf(
            out, "<circle cx=\"%.1f\" cy=\"%.1f\" r=\"%.1f\" fill=\"#%02lx%02lx%02lx\"/>\n",
            line->points[k][X], line->points[k][Y], radius, (ulong)lround(128 + 112 * light),
            (ulong)lround(232 * light), (ulong)lround(216 * light * light));
    }
}

static slong legend_columns(const plot_panel *panel)
{
    enum { LONGEST_BESIDE_ANOTHER = 28 };
    size_t longest = 0;
    for (slong k = 0; k < panel->count; k++) {
        longest = FLINT_MAX(longest, sbp_text_width(panel->lines[k].label.data));
    }
    return longest <= LONGEST_BESIDE_ANOTHER ? 2 : 1;
}

/* Returns the panel's height. It leaves the points in screen coordinates. */
static slong put_panel(sbp_buffer *out, plot_panel *panel)
{
    const slong columns = legend_columns(panel);
    frame f;
    fit_axis(&f, panel, X);
    fit_axis(&f, panel, Y);
    f.left = left_margin(&f, panel->scales[Y]);
    put_axes(out, &f, panel);
    slong entries = 0;
    for (slong index = 0; index < panel->count; index++) {
        plot_line *line = panel->lines + index;
        if (line->role == PLOT_VERTICAL) {
            line->points[0][Y] = f.least[Y];
            sbp_plot_add_point(line, line->points[0][X], f.most[Y]);
        }
        for (slong k = 0; k < line->count; k++) {
            line->points[k][X] = place(&f, X, line->points[k][X]);
            line->points[k][Y] = place(&f, Y, line->points[k][Y]);
        }
        if (line->role == PLOT_SHADED) {
            put_discs(out, line);
            put_text(out, WIDTH - RIGHT, TOP + HEIGHT + BELOW + 4,
                     "text-anchor=\"end\" font-size=\"11\"", line->label.data);
            continue;
        }
        put_line(out, line, line->points, line->count);
        if (line->role == PLOT_GUIDE) {
            const double *end = line->points[line->count - 1];
            put_text(out, end[X] + 4, end[Y] + 4, "fill=\"#555\" font-size=\"11\"",
                     line->label.data);
            continue;
        }
        const slong row = entries / columns;
        const double x = 16 + (double)(entries++ % columns) * (WIDTH / 2.0 - 6);
        const double y = TOP + HEIGHT + BELOW + (double)row * LEGEND_ROW;
        double sample[2][2] = {{x, y}, {x + 32, y}};
        plot_line marked = *line;
        marked.unmarked = 0;
        put_line(out, &marked, sample, 2);
        put_fitted(out, (double[]){x + 42, y + 4}, "", 11, (double)WIDTH / (double)columns - 50,
                   line->label.data);
    }
    return TOP + HEIGHT + BELOW + (entries + columns - 1) / columns * LEGEND_ROW;
}

static void panel_clear(plot_panel *panel)
{
    for (slong k = 0; k < panel->count; k++) {
        sbp_buffer_clear(&panel->lines[k].label);
        flint_free(panel->lines[k].points);
        flint_free(panel->lines[k].shades);
    }
    flint_free(panel->lines);
    sbp_buffer_clear(&panel->title);
}

void sbp_plot_finish(sbp_buffer *out, plot_panel *panels, slong count)
{
    sbp_buffer body = {0};
    slong bottom = 0;
    for (slong k = 0, top = 0; k < count; k++) {
        top = k % 2 == 0 ? bottom : top;
        sbp_buffer_printf(&body, "<g transform=\"translate(%ld %ld)\">\n", k % 2 * WIDTH, top);
        const slong height = put_panel(&body, panels + k);
        bottom = FLINT_MAX(bottom, top + height);
        sbp_buffer_puts(&body, "</g>\n");
        panel_clear(panels + k);
    }
    const slong width = FLINT_MIN(count, 2) * WIDTH;
    sbp_buffer_printf(out,
                      "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"%ld\" height=\"%ld\" "
                      "viewBox=\"0 0 %ld %ld\" font-family=\"Helvetica, Arial, sans-serif\" "
                      "font-size=\"12\">\n<rect width=\"100%%\" height=\"100%%\" fill=\"#fff\"/>\n"
                      "%s</svg>\n",
                      width, bottom, width, bottom, sbp_buffer_text(&body));
    sbp_buffer_clear(&body);
}
