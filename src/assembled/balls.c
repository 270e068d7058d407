#include "assembled/balls.h"

#include "support/buffer.h"
#include "support/limits.h"
#include "support/stop.h"

#include <math.h>
#include <string.h>

double sbp_round_bound_up(double computed)
{
    return computed * (1 + 0x1p-20) + 0x1p-980;
}

/* sum += a b. The radius still needs sbp_round_bound_up. */
static void add_product(sbp_ball *sum, sbp_ball a, sbp_ball b)
{
    const double term = a.value * b.value;
    sum->value += term;
    sum->radius += a.radius * (fabs(b.value) + b.radius) + fabs(a.value) * b.radius +
                   SBP_ROUNDOFF * (fabs(term) + fabs(sum->value));
}

static sbp_ball entry(const sbp_balls *a, slong k)
{
    return (sbp_ball){a->values[k], a->radii[k]};
}

void sbp_balls_clear(sbp_balls *a)
{
    flint_free(a->starts);
    flint_free(a->columns);
    flint_free(a->values);
    flint_free(a->radii);
    *a = (sbp_balls){0};
}

static void reserve(sbp_balls *a, slong count)
{
    a->columns = sbp_reallocate(a->columns, count, sizeof *a->columns);
    a->values = sbp_reallocate(a->values, count, sizeof *a->values);
    a->radii = sbp_reallocate(a->radii, count, sizeof *a->radii);
}

/* Builds a matrix row by row, from terms in any order. */
typedef struct {
    sbp_balls *a;
    slong row, count, capacity;
    slong *places; /* for each column, 1 + the place of its latest entry */
} builder;

static builder begin(sbp_balls *a, slong size, slong expected)
{
    *a = (sbp_balls){.size = size, .starts = sbp_allocate(size + 1, sizeof(slong))};
    reserve(a, expected);
    return (builder){.a = a, .capacity = expected, .places = sbp_allocate(size, sizeof(slong))};
}

static void add_term(builder *b, slong column, sbp_ball left, sbp_ball right)
{
    sbp_balls *a = b->a;
    const bool fresh = b->places[column] <= a->starts[b->row];
    if (fresh && b->count == b->capacity) {
        b->capacity += b->capacity / 2 + 1;
        reserve(a, b->capacity);
    }
    b->places[column] = fresh ? ++b->count : b->places[column];
    const slong k = b->places[column] - 1;
    sbp_ball sum = fresh ? (sbp_ball){0, 0} : entry(a, k);
    add_product(&sum, left, right);
    a->columns[k] = column;
    a->values[k] = sum.value;
    a->radii[k] = sum.radius;
}

static void add_row(builder *b, sbp_ball factor, const sbp_balls *source, slong row)
{
    for (slong k = source->starts[row]; k < source->starts[row + 1]; k++) {
        add_term(b, source->columns[k], factor, entry(source, k));
    }
}

static void end_row(builder *b)
{
    for (slong k = b->a->starts[b->row]; k < b->count; k++) {
        b->a->radii[k] = sbp_round_bound_up(b->a->radii[k]);
    }
    b->a->starts[++b->row] = b->count;
}

static void end(builder *b)
{
    reserve(b->a, b->count);
    flint_free(b->places);
}

/* A term is allowed one rounding, which covers that of a decimal to its double. */
void sbp_balls_init_entries(sbp_balls *a, slong size, const sbp_entries *list)
{
    slong *ends = sbp_allocate(size + 1, sizeof *ends);
    slong *order = sbp_allocate(list->count, sizeof *order);
    for (slong k = 0; k < list->count; k++) {
        ends[list->items[k].row + 1]++;
    }
    for (slong i = 0; i < size; i++) {
        ends[i + 1] += ends[i];
    }
    for (slong k = 0; k < list->count; k++) {
        order[ends[list->items[k].row]++] = k;
    }
    builder b = begin(a, size, list->count);
    for (slong i = 0, k = 0; i < size; i++) {
        for (; k < ends[i]; k++) {
            const sbp_entry *item = list->items + order[k];
            add_term(&b, item->column, (sbp_ball){1, 0}, (sbp_ball){item->value, 0});
        }
        end_row(&b);
    }
    end(&b);
    flint_free(order);
    flint_free(ends);
}

void sbp_balls_init_identity(sbp_balls *a, slong size)
{
    builder b = begin(a, size, size);
    for (slong i = 0; i < size; i++) {
        add_term(&b, i, (sbp_ball){1, 0}, (sbp_ball){1, 0});
        end_row(&b);
    }
    end(&b);
}

void sbp_balls_init_transpose(sbp_balls *a, const sbp_balls *source)
{
    const slong size = source->size;
    /* Entry j + 1 of the starts first counts up to the start of row j, and then to its end. */
    *a = (sbp_balls){.size = size, .starts = sbp_allocate(size + 2, sizeof(slong))};
    reserve(a, source->starts[size]);
    for (slong k = 0; k < source->starts[size]; k++) {
        a->starts[source->columns[k] + 2]++;
    }
    for (slong j = 2; j <= size; j++) {
        a->starts[j] += a->starts[j - 1];
    }
    for (slong i = 0; i < size; i++) {
        for (slong k = source->starts[i]; k < source->starts[i + 1]; k++) {
            const slong place = a->starts[source->columns[k] + 1]++;
            a->columns[place] = i;
            a->values[place] = source->values[k];
            a->radii[place] = source->radii[k];
        }
    }
}

void sbp_balls_init_sum(sbp_balls *a, double p, const sbp_balls *left, double q,
                        const sbp_balls *right)
{
    const slong size = left->size;
    builder b = begin(a, size, FLINT_MAX(left->starts[size], right->starts[size]));
    for (slong i = 0; i < size; i++) {
        add_row(&b, (sbp_ball){p, 0}, left, i);
        add_row(&b, (sbp_ball){q, 0}, right, i);
        end_row(&b);
    }
    end(&b);
}

bool sbp_balls_init_product(sbp_balls *a, const sbp_balls *left, const sbp_balls *right)
{
    builder b = begin(a, left->size, right->starts[right->size]);
    for (slong i = 0; i < left->size && b.count <= SBP_MAX_ENTRIES; i++) {
        sbp_allow_stop();
        for (slong k = left->starts[i]; k < left->starts[i + 1]; k++) {
            add_row(&b, entry(left, k), right, left->columns[k]);
        }
        end_row(&b);
    }
    end(&b);
    if (b.count > SBP_MAX_ENTRIES) {
        sbp_balls_clear(a);
    }
    return a->size > 0;
}

void sbp_balls_scale(sbp_balls *a, const int *by_row, const int *by_column)
{
    for (slong i = 0; i < a->size; i++) {
        for (slong k = a->starts[i]; k < a->starts[i + 1]; k++) {
            const int exponent = by_row[i] + by_column[a->columns[k]];
            a->values[k] = ldexp(a->values[k], exponent);
            a->radii[k] = sbp_round_bound_up(ldexp(a->radii[k], exponent));
        }
    }
}

sbp_ball sbp_balls_get(const sbp_balls *a, slong row, slong column)
{
    for (slong k = a->starts[row]; k < a->starts[row + 1]; k++) {
        if (a->columns[k] == column) {
            return entry(a, k);
        }
    }
    return (sbp_ball){0, 0};
}

sbp_ball sbp_balls_form(const sbp_balls *a, const double *u)
{
    sbp_ball form = {0, 0};
    for (slong i = 0; i < a->size; i++) {
        sbp_ball row = {0, 0};
        for (slong k = a->starts[i]; k < a->starts[i + 1]; k++) {
            add_product(&row, entry(a, k), (sbp_ball){u[a->columns[k]], 0});
        }
        row.radius = sbp_round_bound_up(row.radius);
        add_product(&form, row, (sbp_ball){u[i], 0});
    }
    form.radius = sbp_round_bound_up(form.radius);
    return form;
}

double sbp_balls_row_bound(const sbp_balls *a)
{
    double most = 0;
    for (slong i = 0; i < a->size; i++) {
        double sum = 0;
        for (slong k = a->starts[i]; k < a->starts[i + 1]; k++) {
            sum += fabs(a->values[k]) + a->radii[k];
        }
        most = isfinite(sum) ? fmax(most, sum) : INFINITY;
    }
    return sbp_round_bound_up(most);
}

void sbp_balls_apply(double *y, const sbp_balls *a, const double *x)
{
    for (slong i = 0; i < a->size; i++) {
        double sum = 0;
        for (slong k = a->starts[i]; k < a->starts[i + 1]; k++) {
            sum += a->values[k] * x[a->columns[k]];
        }
        y[i] = sum;
    }
}

void sbp_balls_apply_transposed(double *y, const sbp_balls *a, const double *x)
{
    memset(y, 0, (size_t)a->size * sizeof *y);
    for (slong i = 0; i < a->size; i++) {
        for (slong k = a->starts[i]; k < a->starts[i + 1]; k++) {
            y[a->columns[k]] += a->values[k] * x[i];
        }
    }
}
