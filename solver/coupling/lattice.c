#include "solver/coupling/lattice.h"

#include "core/machine.h"
#include "solver/fluid/elliptic.h"

/* The lattice Green's function of -L, less a constant, to O(r^-6) (Martinsson and Rodin 2002). */
static double far_green(double x, double y) {
    const double r2 = x * x + y * y, angle = atan2(y, x);
    return -log(r2) / (4 * M_PI) + cos(4 * angle) / (24 * M_PI * r2) +
           (18 * cos(4 * angle) + 25 * cos(8 * angle)) / (480 * M_PI * r2 * r2);
}

/* The Green's function of -L (1 - a L), which is that of -L less that of 1/a - L, about the
 * centre of a square mesh. The first is known on the border; the second has died out there. */
static Status find_green(const Mesh *mesh, const Sine *sine, double a, Pool *pool, double *green,
                         Error *error) {
    Elliptic poisson, screened;
    double *source = mesh_array(mesh, pool), *work = mesh_array(mesh, pool);
    double *near = mesh_array(mesh, pool);
    TRY(elliptic_init(&poisson, pool, mesh, sine, 0, error));
    TRY(elliptic_init(&screened, pool, mesh, sine, 1 / a, error));
    const size_t n = mesh->nx, stride = mesh->stride;
    for (size_t k = 0; k <= n; k++)
        green[k] = green[n * stride + k] = green[k * stride] = green[k * stride + n] =
            far_green((double)k - (double)n / 2, (double)n / 2);
    source[n / 2 * (stride + 1)] = 1;
    elliptic_solve(&poisson, source, 1, green, work);
    elliptic_solve(&screened, source, 1, near, work);
    for (size_t k = 0; k < mesh_size(mesh); k++)
        green[k] -= near[k];
    return STATUS_OK;
}

static void tabulate(Lattice *lattice, const Mesh *mesh, const double *green, double *tables) {
    const int half = lattice->half, side = lattice->stride, up = (int)mesh->stride;
    double *xx = tables + half * (side + 1), *xy = xx + side * side, *yy = xy + side * side;
    for (int n = -half; n <= half; n++)
        for (int m = -half; m <= half; m++) {
            const double *g = green + mesh->nx / 2 * (mesh->stride + 1) + (n * up + m);
            xx[n * side + m] = lattice->scale * (2 * g[0] - g[up] - g[-up]);
            yy[n * side + m] = lattice->scale * (2 * g[0] - g[1] - g[-1]);
            xy[n * side + m] = lattice->scale * (g[up] - g[up - 1] - g[0] + g[-1]);
        }
    lattice->xx = xx;
    lattice->xy = xy;
    lattice->yy = yy;
}

Status lattice_init(Lattice *lattice, Pool *pool, double viscosity, double dt, double spacing,
                    int width, Error *error) {
    SCOPED_POOL(scratch);
    const double scale = dt / (spacing * spacing), a = viscosity * scale / 2;
    /* The viscous part decays over sqrt(a) cells. */
    const double reach = ceil(fmin(fmax(16 + width, 14 * sqrt(a)), 256));
    const int half = (int)reach + width + 2, side = 2 * half + 1;
    *lattice = (Lattice){.scale = scale, .reach = reach, .half = half, .stride = side};
    const size_t n = sine_fast_size(3 * (size_t)half);
    const Mesh mesh = mesh_make(n, n, 1);
    double *tables = POOL_NEW(pool, double, 3 * (size_t)side * (size_t)side);
    double *green = mesh_array(&mesh, &scratch);
    TRY(pool_check(pool, error));
    Sine *sine;
    TRY(sine_create(n, 1, &sine, error));
    const Status status = find_green(&mesh, sine, a, &scratch, green, error);
    sine_destroy(sine);
    if (status == STATUS_OK)
        tabulate(lattice, &mesh, green, tables);
    return status;
}

#define INLINE static inline __attribute__((always_inline))

/* How much weight the two sets of taps have at each difference of their indexes. */
INLINE void correlate(const Taps *to, const Taps *from, int width, double *weight) {
    for (int k = 0; k < 2 * width - 1; k++)
        weight[k] = 0;
    for (int i = 0; i < width; i++) {
        for (int j = 0; j < width; j++)
            weight[i - j + width - 1] += to->weight[i] * from->weight[j];
    }
}

INLINE double window(const double *table, int stride, const Taps to[2], const Taps from[2],
                     int width) {
    double x[2 * DELTA_WIDTH_MAX + 1], y[2 * DELTA_WIDTH_MAX + 1], sum = 0;
    correlate(&to[0], &from[0], width, x);
    correlate(&to[1], &from[1], width, y);
    table += (to[1].first - from[1].first - width + 1) * stride +
             (to[0].first - from[0].first - width + 1);
    double column[2 * DELTA_WIDTH_MAX + 1];
    for (int m = 0; m < 2 * width - 1; m++)
        column[m] = y[0] * table[m];
    for (int n = 1; n < 2 * width - 1; n++)
        for (int m = 0; m < 2 * width - 1; m++)
            column[m] += y[n] * table[n * stride + m];
    for (int m = 0; m < 2 * width - 1; m++)
        sum += x[m] * column[m];
    return sum;
}

INLINE void near_block(const Lattice *lattice, const Stencil *to, const Stencil *from, int width,
                       Vec *from_x, Vec *from_y) {
    from_x->x = window(lattice->xx, lattice->stride, to->taps[0], from->taps[0], width);
    from_x->y = window(lattice->xy, lattice->stride, from->taps[0], to->taps[1], width);
    from_y->x = window(lattice->xy, lattice->stride, to->taps[0], from->taps[1], width);
    from_y->y = window(lattice->yy, lattice->stride, to->taps[1], from->taps[1], width);
}

/* The differences of far_green, to O(r^-4): a dipole, and the lattice's correction to it. The
 * field is harmonic, so a stencil's width has no effect at that order. */
INLINE void far_block(const Lattice *lattice, Vec r, Vec *from_x, Vec *from_y) {
    const double inverse = 1 / vec_dot(r, r), size = lattice->scale / (2 * M_PI) * inverse;
    const double c2 = (r.x * r.x - r.y * r.y) * inverse, s2 = 2 * r.x * r.y * inverse;
    const double c4 = c2 * c2 - s2 * s2, s4 = 2 * c2 * s2;
    const double c6 = c4 * c2 - s4 * s2, s6 = s4 * c2 + c4 * s2;
    const double along = size * (c2 + inverse * c6);
    const double across = size * (s2 + inverse * s6);
    *from_x = (Vec){along, across};
    *from_y = (Vec){across, -along};
}

VECTORISED static void fill(const Lattice *lattice, const Stencil *source, const Stencil *markers,
                            size_t count, Vec *from_x, Vec *from_y) {
    for (size_t k = 0; k < count; k++) {
        const Vec r = vec_sub(markers[k].at, source->at);
        if (vec_dot(r, r) > lattice->reach * lattice->reach)
            far_block(lattice, r, &from_x[k], &from_y[k]);
        else if (source->width == 3) /* constant widths unroll */
            near_block(lattice, &markers[k], source, 3, &from_x[k], &from_y[k]);
        else if (source->width == 4)
            near_block(lattice, &markers[k], source, 4, &from_x[k], &from_y[k]);
        else
            near_block(lattice, &markers[k], source, source->width, &from_x[k], &from_y[k]);
    }
}

void lattice_mobility(const Lattice *lattice, const Stencil *source, const Stencil *markers,
                      size_t count, Vec *from_x, Vec *from_y) {
    fill(lattice, source, markers, count, from_x, from_y);
}
