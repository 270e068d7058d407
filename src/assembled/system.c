#include "assembled/system.h"

#include "assembled/search_lanczos.h"

#include <limits.h>
#include <math.h>

/* `rounding` is relative to each row, and `allowance` is not. */
static void split(sbp_balls *symmetric, sbp_asymmetry *asymmetry, const sbp_balls *a,
                  double rounding, double allowance)
{
    sbp_balls transpose;
    sbp_balls skew;
    sbp_balls_init_transpose(&transpose, a);
    sbp_balls_init_sum(symmetric, 0.5, a, 0.5, &transpose);
    sbp_balls_init_sum(&skew, 0.5, a, -0.5, &transpose);
    sbp_balls_clear(&transpose);
    *asymmetry = (sbp_asymmetry){.bound = sbp_balls_row_bound(&skew),
                                 .rows = sbp_allocate(a->size, sizeof(double))};
    double worst = 0;
    for (slong i = 0; i < a->size; i++) {
        double excess = -allowance;
        slong largest = skew.starts[i];
        for (slong k = skew.starts[i]; k < skew.starts[i + 1]; k++) {
            const double certain = fmax(fabs(skew.values[k]) - skew.radii[k], 0);
            asymmetry->rows[i] += certain;
            excess += certain - rounding * fabs(symmetric->values[k]);
            largest = certain > fabs(skew.values[largest]) - skew.radii[largest] ? k : largest;
        }
        if (excess > worst) {
            worst = excess;
            asymmetry->place[0] = i;
            asymmetry->place[1] = skew.columns[largest];
        }
    }
    asymmetry->beyond_rounding = worst > 0;
    sbp_balls_clear(&skew);
}

static bool find_powers(int *powers, const sbp_balls *H, const char *name, sbp_error **error)
{
    for (slong i = 0; i < H->size; i++) {
        const sbp_ball weight = sbp_balls_get(H, i, i);
        if (!(weight.value > 2 * weight.radius)) {
            return SBP_FAIL(error, "%s: H is not positive definite: its diagonal is %s in row %ld",
                            name, weight.value < 0 ? "negative" : "0, or all but 0,", i + 1);
        }
        powers[i] = -(int)floor(ilogb(weight.value) / 2.0);
    }
    return true;
}

static void fill(double *vector, slong size, double value)
{
    for (slong i = 0; i < size; i++) {
        vector[i] = value;
    }
}

/* A negative bound on the largest eigenvalue of -G is a positive one on the least of G. */
static bool prove_definite(sbp_metric *metric, const sbp_system_request *request, sbp_error **error)
{
    sbp_metric identity = {.least = metric->least};
    fill(identity.least, request->size, 1);
    sbp_balls_init_identity(&identity.G, request->size);
    sbp_bracket b = {.A = &metric->G,
                     .sign = -1,
                     .metric = &identity,
                     .setup = request->setup,
                     .task = "the norm",
                     .error = error};
    sbp_bracket_start(&b);
    if (sbp_bracket_try(&b, 0)) {
        sbp_bracket_estimate(&b);
        sbp_bracket_close(&b, -INFINITY, 0.5);
    }
    const bool definite = !b.refused && b.bound < 0 && sbp_bracket_try(&b, 0);
    if (!definite && !b.refused) {
        sbp_error_set(error, "%s: H is not positive definite, or not by more than the rounding",
                      request->H_name);
    }
    fill(metric->least, request->size, -b.bound);
    metric->factor = b.factor;
    b.factor = NULL;
    sbp_bracket_clear(&b);
    sbp_balls_clear(&identity.G);
    return definite;
}

static bool take_norm(sbp_system *system, const sbp_system_request *request, sbp_error **error)
{
    sbp_metric *metric = &system->metric;
    sbp_balls H;
    sbp_asymmetry asymmetry = {0};
    sbp_balls_init_entries(&H, request->size, request->H);
    bool ok = find_powers(system->powers, &H, request->H_name, error);
    if (ok) {
        sbp_balls_scale(&H, system->powers, system->powers);
        split(&metric->G, &asymmetry, &H, request->rounding,
              request->rounding > 0 ? SBP_ROUNDED_PROPORTION : 0);
        const slong *place = asymmetry.place;
        ok = !asymmetry.beyond_rounding ||
             SBP_FAIL(error, "%s: H is not symmetric: its entries (%ld, %ld) and (%ld, %ld) differ",
                      request->H_name, place[0] + 1, place[1] + 1, place[1] + 1, place[0] + 1);
    }
    flint_free(asymmetry.rows);
    sbp_balls_clear(&H);
    if (ok && metric->G.starts[request->size] == request->size) {
        for (slong i = 0; i < request->size; i++) {
            metric->least[i] = nextafter(metric->G.values[i] - metric->G.radii[i], 0);
        }
        return true;
    }
    return ok && prove_definite(metric, request, error);
}

static bool take_matrix(sbp_system *system, const sbp_system_request *request, sbp_error **error)
{
    sbp_balls *L = &system->L;
    sbp_balls_init_entries(L, request->size, request->L);
    if (!isfinite(sbp_balls_row_bound(L))) {
        return SBP_FAIL(error, "the entries of a row of L add up to more than a double can hold");
    }
    int exponent = INT_MIN;
    for (slong i = 0; i < L->size; i++) {
        for (slong k = L->starts[i]; k < L->starts[i + 1]; k++) {
            const int own = ilogb(fabs(L->values[k]) + L->radii[k]);
            exponent = FLINT_MAX(exponent, own - system->powers[i] + system->powers[L->columns[k]]);
        }
    }
    system->exponent = exponent == INT_MIN ? 0 : exponent;
    int *by_row = sbp_allocate(L->size, sizeof *by_row);
    for (slong i = 0; i < L->size; i++) {
        by_row[i] = -system->powers[i] - system->exponent;
    }
    sbp_balls_scale(L, by_row, system->powers);
    flint_free(by_row);
    return true;
}

typedef struct {
    const sbp_system *system;
    double *work;
} square_map;

/* G⁻¹ Lᵀ G L. A solve that lacks memory can only spoil an estimate. */
static void apply_square(void *context, double *y, const double *x)
{
    const square_map *map = context;
    sbp_balls_apply(y, &map->system->L, x);
    sbp_balls_apply(map->work, &map->system->metric.G, y);
    sbp_balls_apply_transposed(y, &map->system->L, map->work);
    sbp_metric_solve(&map->system->metric, y);
}

static double estimate_norm(const sbp_system *system)
{
    enum { STEPS = 16 };
    square_map map = {system, sbp_allocate(system->L.size, sizeof(double))};
    const sbp_lanczos lanczos = {&system->metric.G, apply_square, NULL, &map, STEPS};
    const bool zero = system->L.starts[system->L.size] == 0;
    const double square = zero ? 0 : sbp_lanczos_run(NULL, &lanczos).value;
    flint_free(map.work);
    return sqrt(fmax(square, 0));
}

static bool multiply(sbp_balls *product, const sbp_balls *left, const sbp_balls *right,
                     const char *name, sbp_error **error)
{
    return sbp_balls_init_product(product, left, right) ||
           SBP_PAST_LIMIT(
               error, "%s has more than the limit of 64 million entries; try a smaller grid", name);
}

bool sbp_system_init(sbp_system *system, const sbp_system_request *request, sbp_error **error)
{
    sbp_balls product = {0};
    *system = (sbp_system){.powers = sbp_allocate(request->size, sizeof(int)),
                           .metric.least = sbp_allocate(request->size, sizeof(double))};
    sbp_report_progress(request->setup, "forming H L", 0, 0);
    if (!take_norm(system, request, error) || !take_matrix(system, request, error) ||
        !multiply(&product, &system->metric.G, &system->L, "H L", error)) {
        return false;
    }
    system->norm = estimate_norm(system);
    split(&system->A, &system->asymmetry, &product, request->rounding,
          request->rounding > 0 ? SBP_ROUNDED_PROPORTION * system->norm : 0);
    sbp_balls_clear(&product);
    return true;
}

void sbp_system_clear(sbp_system *system)
{
    flint_free(system->powers);
    flint_free(system->asymmetry.rows);
    flint_free(system->metric.least);
    sbp_factor_free(system->metric.factor);
    sbp_balls_clear(&system->metric.G);
    sbp_balls_clear(&system->L);
    sbp_balls_clear(&system->A);
}

bool sbp_system_get_square(sbp_balls *square, const sbp_system *system, sbp_error **error)
{
    sbp_balls product;
    sbp_balls transpose;
    *square = (sbp_balls){0};
    sbp_balls_init_transpose(&transpose, &system->L);
    const bool ok = multiply(&product, &system->metric.G, &system->L, "H L", error) &&
                    multiply(square, &transpose, &product, "`time-step`: LᵀH L", error);
    sbp_balls_clear(&product);
    sbp_balls_clear(&transpose);
    return ok;
}
