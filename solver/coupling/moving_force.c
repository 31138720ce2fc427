#include "solver/coupling/moving_force.h"

#include <cblas.h>
#include <string.h>

/* The iteration around this one measures the true residual, so a solve need not be the last word.
 */
static const double REDUCTION = 1e-8;
enum { ITERATIONS_MAX = 500 };

Status moving_force_init(MovingForce *matrix, Pool *pool, const Surface *surface, Error *error) {
    /* There is room for every pair; what is never touched costs no memory. */
    const size_t n = surface->structure->markers;
    *matrix = (MovingForce){.surface = surface,
                            .overlaps = POOL_NEW(pool, Overlap, n * (n + 1) / 2),
                            .residual = POOL_NEW(pool, Vec, n),
                            .direction = POOL_NEW(pool, Vec, n),
                            .product = POOL_NEW(pool, Vec, n)};
    return pool_check(pool, error);
}

void moving_force_assemble(MovingForce *matrix) {
    Vec *from_x = matrix->residual, *from_y = matrix->direction;
    matrix->count = 0;
    for (unsigned m = 0; m < matrix->surface->structure->markers; m++) {
        surface_mobility(matrix->surface, m, from_x, from_y);
        for (unsigned k = 0; k <= m; k++)
            if (from_x[k].x != 0 || from_y[k].y != 0)
                matrix->overlaps[matrix->count++] = (Overlap){k, m, {from_x[k].x, from_y[k].y}};
    }
}

static void add_product(Vec *sum, Vec a, Vec b) {
    *sum = vec_add(*sum, (Vec){a.x * b.x, a.y * b.y});
}

void moving_force_multiply(const MovingForce *matrix, const Vec *in, Vec *out) {
    memset(out, 0, matrix->surface->structure->markers * sizeof *out);
    for (const Overlap *at = matrix->overlaps; at < matrix->overlaps + matrix->count; at++) {
        add_product(&out[at->row], at->value, in[at->column]);
        if (at->row != at->column)
            add_product(&out[at->column], at->value, in[at->row]);
    }
}

static double dot(const Vec *a, const Vec *b, size_t n) {
    return cblas_ddot((int)(2 * n), (const double *)a, 1, (const double *)b, 1);
}

void moving_force_solve(MovingForce *matrix, const Vec *slip, Vec *force) {
    const size_t n = matrix->surface->structure->markers;
    Vec *residual = matrix->residual, *direction = matrix->direction, *product = matrix->product;
    memset(force, 0, n * sizeof *force);
    memcpy(residual, slip, n * sizeof *slip);
    memcpy(direction, slip, n * sizeof *slip);
    double square = dot(residual, residual, n);
    const double goal = REDUCTION * REDUCTION * square;
    for (int iteration = 0; iteration < ITERATIONS_MAX && square > goal; iteration++) {
        moving_force_multiply(matrix, direction, product);
        for (size_t m = 0; m < n; m++)
            product[m] = vec_step(product[m], matrix->surface->give[m], direction[m]);
        const double length = square / dot(direction, product, n), before = square;
        for (size_t m = 0; m < n; m++) {
            force[m] = vec_step(force[m], length, direction[m]);
            residual[m] = vec_step(residual[m], -length, product[m]);
        }
        square = dot(residual, residual, n);
        for (size_t m = 0; m < n; m++)
            direction[m] = vec_step(residual[m], square / before, direction[m]);
    }
}
