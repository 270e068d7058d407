/* The nodes of a triangle as discs, with areas in proportion to their weights. The triangle is
 * drawn equilateral, so that a symmetry looks like one. */
#include "render/simplex.h"
#include "render/text.h"

#include <math.h>

enum { WIDTH = 640, HEIGHT = 640, MARGIN = 60, SIDE = WIDTH - 2 * MARGIN, BASE = HEIGHT - 100 };

typedef struct {
    double x, y;
} point;

/* A node that is far outside is drawn at the border. */
static point place(double second, double third)
{
    const double x = MARGIN + SIDE * (second + third / 2);
    const double y = BASE - SIDE * third * sqrt(3) / 2;
    return (point){fmax(0, fmin(x, WIDTH)), fmax(0, fmin(y, HEIGHT))};
}

static void put_nodes(sbp_buffer *out, const sbp_cubature *rule)
{
    double total = 0;
    for (slong i = 0; i < rule->nodes; i++) {
        total += fabs(sbp_middle(sbp_cubature_weight(rule, i)));
    }
    for (slong i = 0; i < rule->nodes; i++) {
        arb_srcptr row = sbp_cubature_row(rule, i);
        const point at = place(sbp_middle(row + 1), sbp_middle(row + 2));
        const double weight = sbp_middle(sbp_cubature_weight(rule, i));
        /* Together the discs have a fifth of the triangle's area. */
        const double radius = fmax(0.5, SIDE / 6.0 * sqrt(fabs(weight) / total));
        sbp_buffer_printf(out,
                          "<circle cx=\"%.2f\" cy=\"%.2f\" r=\"%.2f\" %s><title>node %ld, weight "
                          "%.3g of the area</title></circle>\n",
                          at.x, at.y, radius,
                          weight > 0 ? "fill=\"#0072b2\" fill-opacity=\"0.7\" stroke=\"#003b5c\""
                                     : "fill=\"none\" stroke=\"#d55e00\" stroke-width=\"2\"",
                          i + 1, weight);
    }
}

bool sbp_render_simplex_plot(const sbp_page *page)
{
    const sbp_simplex_result *result = (const sbp_simplex_result *)page->results[0];
    const sbp_cubature *rule = &result->report.input.op.rule;
    if (page->count > 1 || rule->dimension != 2) {
        return SBP_FAIL(page->error, "a plot shows the nodes of one triangle%s",
                        rule->dimension != 2 ? ", and this is a tetrahedron" : "");
    }
    const point vertices[] = {place(0, 0), place(1, 0), place(0, 1)};
    sbp_buffer *out = page->out;
    sbp_buffer_printf(
        out,
        "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"%d\" height=\"%d\" "
        "viewBox=\"0 0 %d %d\" font-family=\"Helvetica, Arial, sans-serif\" "
        "font-size=\"13\" text-anchor=\"middle\">\n"
        "<rect width=\"100%%\" height=\"100%%\" fill=\"#fff\"/>\n"
        "<path d=\"M%.1f %.1fL%.1f %.1fL%.1f %.1fZ\" fill=\"none\" stroke=\"#000\"/>\n",
        WIDTH, HEIGHT, WIDTH, HEIGHT, vertices[0].x, vertices[0].y, vertices[1].x, vertices[1].y,
        vertices[2].x, vertices[2].y);
    put_nodes(out, rule);
    for (int k = 0; k < 3; k++) {
        sbp_buffer_printf(out, "<text x=\"%.1f\" y=\"%.1f\">vertex %d</text>\n", vertices[k].x,
                          vertices[k].y + (k < 2 ? 45 : -35), k + 1);
    }
    sbp_buffer_printf(out, "<text x=\"%d\" y=\"22\">", WIDTH / 2);
    sbp_put_xml(out, result->name);
    sbp_buffer_printf(out,
                      ": %ld nodes, degree %ld</text>\n<text x=\"%d\" y=\"%d\">The area of a disc "
                      "shows its weight. A ring's weight is not positive.</text>\n</svg>\n",
                      rule->nodes, result->report.degrees.quadrature, WIDTH / 2, HEIGHT - 16);
    return true;
}
