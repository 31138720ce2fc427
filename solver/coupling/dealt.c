#include "solver/coupling/dealt.h"

#include <string.h>

#include "core/machine.h"
#include "core/ranks.h"
#include "solver/fluid/mesh.h"

enum { LANE_VALUES = 1 << 18, LANES_MAX = 32, MOVING_FOR_THREADS = 32 };

static Status allocate(Dealt *dealt, Pool *pool, const DealtPlan *plan, Error *error) {
    const size_t rank = ranks_own(), pitch = triangle_pitch(plan->markers);
    TRY(triangle_init(&dealt->half, pool, plan->markers, rank, dealt->ranks, error));
    TRY(triangle_init(&dealt->inverse, pool, plan->still, rank, dealt->ranks, error));
    const size_t border = 2 * dealt->inverse.own * triangle_pitch(dealt->moving);
    dealt->lanes = size_min(1 + dealt->half.own * pitch / LANE_VALUES, LANES_MAX);
    pool_reserve(pool, border * sizeof(double));
    dealt->border = POOL_NEW(pool, double, border);
    dealt->stencils = POOL_NEW(pool, Stencil, plan->markers);
    dealt->halfway = POOL_NEW(pool, Vec, dealt->inverse.own);
    dealt->in = POOL_NEW(pool, double, pitch);
    dealt->sums = POOL_NEW(pool, double, dealt->lanes *pitch);
    dealt->block_size = 4 * dealt->markers * size_min(DEALT_BATCH, dealt->moving);
    dealt->block = POOL_NEW(pool, double, dealt->block_size);
    if (!plan->has_subdomain || dealt->subdomain)
        return pool_check(pool, error);
    Subdomain *own = POOL_NEW(pool, Subdomain, 1);
    TRY(pool_check(pool, error));
    dealt->subdomain = own;
    return subdomain_init(own, pool, dealt->fluid, dealt->delta, plan->drop_tolerance, error);
}

Status dealt_init(Dealt *dealt, Pool *pool, const Fluid *fluid, const DealtPlan *plan,
                  const Subdomain *subdomain, Error *error) {
    *dealt = (Dealt){.fluid = fluid,
                     .delta = delta_get(plan->delta),
                     .subdomain = subdomain,
                     .markers = plan->markers,
                     .still = plan->still,
                     .moving = plan->markers - plan->still,
                     .ranks = plan->is_shared ? ranks_count() : 1};
    const Status status = allocate(dealt, pool, plan, error);
    return dealt->ranks > 1 ? ranks_agree(status, error) : status;
}

void dealt_share(const Dealt *dealt, double *values, size_t count) {
    if (dealt->ranks > 1)
        ranks_share(values, count * sizeof *values);
}

void dealt_collect(const Dealt *dealt, double *values, size_t count) {
    if (dealt->ranks > 1)
        ranks_sum_for_leader(values, count);
}

/* The fluid's team, since OpenMP restarts threads whenever a team's size changes. */
static int team_of(const Dealt *dealt) {
    const Fluid *fluid = dealt->fluid;
    const Mesh mesh = mesh_split(fluid->grid.nx, fluid->grid.ny, fluid->threads);
    return mesh_threads(&mesh, mesh.own.count);
}

void dealt_mobility(const Dealt *dealt, size_t m, size_t count, double *from_x, double *from_y) {
    const Stencil *all = dealt->stencils;
    if (dealt->subdomain)
        subdomain_mobility(dealt->subdomain, all + m, all, count, (Vec *)from_x, (Vec *)from_y);
    else
        dealt->fluid->ops->mobility(dealt->fluid, all + m, all, count, (Vec *)from_x,
                                    (Vec *)from_y);
}

static void assemble_own(const Dealt *dealt, size_t first, size_t end) {
#pragma omp for schedule(static, 4) nowait
    for (size_t k = first; k < end; k++) {
        const size_t m = triangle_marker(&dealt->half, k);
        const ColumnPair columns = triangle_columns(&dealt->half, k);
        dealt_mobility(dealt, m, m + 1, columns.x, columns.y);
        columns.x[2 * m] /= 2;
        columns.x[2 * m + 1] = 0;
        columns.y[2 * m + 1] /= 2;
    }
}

void dealt_assemble(Dealt *dealt, Span markers, const Stencil *stencils) {
    Vec *at = (Vec *)dealt->in;
    for (size_t k = 0; stencils && k < markers.count; k++)
        at[k] = stencils[markers.first + k].at;
    dealt_share(dealt, dealt->in, 2 * markers.count);
    for (size_t k = 0, m = markers.first; k < markers.count; k++, m++)
        if (dealt->subdomain && m >= dealt->still)
            subdomain_place(dealt->subdomain, &dealt->stencils[m], at[k]);
        else
            stencil_place(&dealt->stencils[m], dealt->delta, at[k]);
    ON_THREADS(markers.count > MOVING_FOR_THREADS ? team_of(dealt) : 1,
               assemble_own(dealt, triangle_own_before(&dealt->half, markers.first),
                            triangle_own_before(&dealt->half, span_end(markers))));
}

/* A product, as the sum of what each marker of a triangle adds to it. Its sizes count markers. */
typedef struct {
    void (*add)(const Dealt *dealt, size_t k, double *sum);
    const Triangle *triangle;
    size_t in, out;
} Product;

static void run_lanes(const Dealt *dealt, Product product) {
    const size_t pitch = triangle_pitch(product.out);
#pragma omp for schedule(static) nowait
    for (size_t lane = 0; lane < dealt->lanes; lane++) {
        double *sum = dealt->sums + lane * pitch;
        memset(sum, 0, pitch * sizeof *sum);
        for (size_t k = lane; k < product.triangle->own; k += dealt->lanes)
            product.add(dealt, k, sum);
    }
}

static const double *find_product(Dealt *dealt, Product product, const double *in) {
    const size_t count = 2 * product.in, pitch = triangle_pitch(product.out);
    memset(dealt->in + count, 0, (triangle_pitch(product.in) - count) * sizeof *in);
    if (in)
        memcpy(dealt->in, in, count * sizeof *in);
    dealt_share(dealt, dealt->in, count);
    ON_THREADS(dealt->lanes > 1 ? team_of(dealt) : 1, run_lanes(dealt, product));
    for (size_t lane = 1; lane < dealt->lanes; lane++) {
#pragma omp simd
        for (size_t i = 0; i < pitch; i++)
            dealt->sums[i] += dealt->sums[lane * pitch + i];
    }
    dealt_collect(dealt, dealt->sums, 2 * product.out);
    return dealt->sums;
}

static void add_mobility(const Dealt *dealt, size_t k, double *sum) {
    const size_t i = 2 * triangle_marker(&dealt->half, k);
    const Vec force = {dealt->in[i], dealt->in[i + 1]};
    const Vec flow = columns_dot_and_add(triangle_columns(&dealt->half, k), dealt->in, force, sum);
    sum[i] += flow.x;
    sum[i + 1] += flow.y;
}

const double *dealt_multiply(Dealt *dealt, const double *in) {
    return find_product(dealt,
                        (Product){add_mobility, &dealt->half, dealt->markers, dealt->markers}, in);
}

ColumnPair dealt_border_rows(const Dealt *dealt, size_t k) {
    const size_t pitch = triangle_pitch(dealt->moving);
    double *x = dealt->border + 2 * k * pitch;
    return (ColumnPair){x, x + pitch, pitch};
}

static void add_forward(const Dealt *dealt, size_t k, double *sum) {
    dealt->halfway[k] = columns_dot(triangle_columns(&dealt->inverse, k), dealt->in);
    columns_add(dealt_border_rows(dealt, k), dealt->halfway[k], sum);
}

const double *dealt_forward(Dealt *dealt, const double *r) {
    return find_product(dealt, (Product){add_forward, &dealt->inverse, dealt->still, dealt->moving},
                        r);
}

static void add_backward(const Dealt *dealt, size_t k, double *sum) {
    const Vec rest =
        vec_sub(dealt->halfway[k], columns_dot(dealt_border_rows(dealt, k), dealt->in));
    columns_add(triangle_columns(&dealt->inverse, k), rest, sum);
}

const double *dealt_backward(Dealt *dealt, const double *z) {
    return find_product(dealt,
                        (Product){add_backward, &dealt->inverse, dealt->moving, dealt->still}, z);
}
