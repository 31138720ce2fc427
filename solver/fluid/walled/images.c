#include "solver/fluid/walled/images.h"

#include <fftw3.h>
#include <stdlib.h>

/* The Green's function of -L (1 - a L) on the periodic lattice, at offsets from 0 to `cells`. */
typedef struct {
    const Line *line;
    double *values;
    double mean; /* a uniform force, which no pressure resists, and which it leaves out */
} Green;

/* With unlike ends, the images change sign with each period. */
static bool alternates(const Line *line) {
    return line->parity[0] != line->parity[1];
}

static Index period_of(const Line *line) {
    return line_wraps(line) ? line->cells : 2 * line->cells;
}

/* The eigenvalue of wave m over twice the line's length; its weight in the sum over waves. */
static double wave(const Line *line, Index m, double *weight) {
    const double half_waves = (double)m + (alternates(line) ? 0.5 : 0);
    const bool absent = line_wraps(line) ? m % 2 : alternates(line) && m == line->cells;
    *weight = absent ? 0 : 1 / (double)period_of(line);
    const double root = 2 * sin(M_PI_2 * half_waves / (double)line->cells);
    return root * root;
}

static Status find_green(Green *green, Pool *pool, double a, Error *error) {
    const Line *x = &green->line[0], *y = &green->line[1];
    const Index up = x->cells + 1;
    double *values = green->values = POOL_NEW(pool, double, (size_t)(up * (y->cells + 1)));
    Vec *across = POOL_NEW(pool, Vec, (size_t)up);
    TRY(pool_check(pool, error));
    const fftw_iodim64 shape[AXES] = {{y->cells + !alternates(y), up, up},
                                      {x->cells + !alternates(x), 1, 1}};
    const fftw_r2r_kind kinds[AXES] = {alternates(y) ? FFTW_REDFT10 : FFTW_REDFT00,
                                       alternates(x) ? FFTW_REDFT10 : FFTW_REDFT00};
    fftw_plan plan =
        fftw_plan_guru64_r2r(AXES, shape, 0, NULL, values, values, kinds, FFTW_ESTIMATE);
    if (!plan)
        return FAILURE(error, "FFTW cannot plan a transform of %td x %td", x->cells, y->cells);
    for (Index i = 0; i < up; i++)
        across[i].x = wave(x, i, &across[i].y);
    for (Index j = 0; j <= y->cells; j++) {
        double weight;
        const double along = wave(y, j, &weight);
        for (Index i = 0; i < up; i++) {
            const double lambda = along + across[i].x;
            if (lambda > 0)
                values[j * up + i] = weight * across[i].y / (lambda * (1 + a * lambda));
            else
                green->mean = weight * across[i].y;
        }
    }
    fftw_execute(plan);
    fftw_destroy_plan(plan);
    return STATUS_OK;
}

static double green_at(const Green *green, Index i, Index j) {
    Index at[AXES] = {labs(i), labs(j)};
    double sign = 1;
    for (int d = 0; d < AXES; d++)
        while (at[d] > green->line[d].cells) {
            at[d] = labs(at[d] - 2 * green->line[d].cells);
            sign *= alternates(&green->line[d]) ? -1 : 1;
        }
    return sign * green->values[at[1] * (green->line[0].cells + 1) + at[0]];
}

/* The velocity along an axis that a force along it gives. */
static double straight_kernel(const Green *green, int axis, Index i, Index j) {
    const Index di = axis == 1, dj = axis == 0;
    return green->mean + 2 * green_at(green, i, j) - green_at(green, i + di, j + dj) -
           green_at(green, i - di, j - dj);
}

/* The mixed difference over the square of this side whose lower left corner is (i, j). */
static double cross_kernel(const Green *green, Index i, Index j, Index side) {
    return (green_at(green, i + side, j + side) - green_at(green, i, j + side) -
            green_at(green, i + side, j) + green_at(green, i, j)) /
           (double)(side * side);
}

static void tabulate(Images *images, const Green *green, double *const near[3]) {
    const Index half = images->near.half, side = images->near.stride;
    const Index up = images->line[0].cells + 2;
    const double scale = images->near.scale;
    for (Index j = -half; j <= half; j++)
        for (Index i = -half; i <= half; i++) {
            near[0][j * side + i] = scale * straight_kernel(green, 0, i, j);
            near[1][j * side + i] = scale * cross_kernel(green, i - 1, j, 1);
            near[2][j * side + i] = scale * straight_kernel(green, 1, i, j);
        }
    for (Index j = 0; j < images->line[1].cells + 2; j++)
        for (Index i = 0; i < up; i++)
            images->far[j * up + i] = (FarKernel){(float)straight_kernel(green, 0, i, j),
                                                  (float)cross_kernel(green, i - 1, j - 1, 2),
                                                  (float)straight_kernel(green, 1, i, j)};
}

Status images_init(Images *images, Pool *pool, const Sites *pressure, double scale, double a,
                   int width, bool projected, Error *error) {
    SCOPED_POOL(scratch);
    const Line *line = pressure->line;
    /* The viscous part decays over sqrt(a) cells. */
    const double reach =
        ceil(projected ? fmin(fmax(13 + 2 * width, 12 * sqrt(a)), 128) : M_SQRT2 * width);
    const int half = (int)reach + width + 2, side = 2 * half + 1;
    const size_t offsets = (size_t)((line[0].cells + 2) * (line[1].cells + 2));
    double *tables = POOL_NEW(pool, double, 3 * (size_t)side * (size_t)side);
    FarKernel *far = projected ? POOL_NEW(pool, FarKernel, offsets) : NULL;
    TRY(pool_check(pool, error));
    double *centre = tables + half * (side + 1);
    double *const near[3] = {centre, centre + side * side, centre + 2 * side * side};
    *images = (Images){.line = {line[0], line[1]},
                       .near = {.scale = scale,
                                .reach = 2 * reach,
                                .half = half,
                                .stride = side,
                                .xx = near[0],
                                .xy = near[1],
                                .yy = near[2]},
                       .reach = reach,
                       .far = far};
    if (!far) {
        near[0][0] = near[2][0] = scale;
        return STATUS_OK;
    }
    Green green = {.line = line};
    TRY(find_green(&green, &scratch, a, error));
    tabulate(images, &green, near);
    return STATUS_OK;
}

/* Reflects a stencil in the low side of an axis. */
static void reflect(Stencil *stencil, int axis) {
    const int width = stencil->width;
    *vec_part(&stencil->at, axis) *= -1;
    for (int c = 0; c < AXES; c++) {
        Taps *taps = &stencil->taps[c][axis];
        taps->first = (c == axis) - width - taps->first;
        for (int k = 0; k < width / 2; k++) {
            const double weight = taps->weight[k];
            taps->weight[k] = taps->weight[width - 1 - k];
            taps->weight[width - 1 - k] = weight;
        }
    }
}

/* Moves an image by whole periods to its copy nearest `target`, and changes its sign to suit. */
static void bring_near(const Images *images, Stencil *image, Vec target, Vec *sign) {
    for (int d = 0; d < AXES; d++) {
        const double period = (double)period_of(&images->line[d]);
        const double away = vec_along(target, d) - vec_along(image->at, d);
        if (2 * fabs(away) <= period)
            continue;
        const int periods = (int)lround(away / period);
        *vec_part(&image->at, d) += periods * period;
        for (int c = 0; c < AXES; c++)
            image->taps[c][d].first += periods * (int)period;
        if (alternates(&images->line[d]) && periods % 2)
            *sign = vec_scale(-1, *sign);
    }
}

/* Bilinear. The far field is harmonic, so the stencils' width has no effect at leading order. */
static void far_block(const Images *images, Vec r, Vec *from_x, Vec *from_y) {
    const Index up = images->line[0].cells + 2, i = (Index)fabs(r.x), j = (Index)fabs(r.y);
    const double east = fabs(r.x) - (double)i, north = fabs(r.y) - (double)j;
    const FarKernel *corner = images->far + j * up + i;
    double xx = 0, xy = 0, yy = 0;
#pragma GCC unroll 4
    for (int k = 0; k < 4; k++) {
        const FarKernel kernel = corner[k / 2 * up + k % 2];
        const double weight =
            images->near.scale * (k % 2 ? east : 1 - east) * (k / 2 ? north : 1 - north);
        xx += weight * kernel.xx;
        xy += weight * kernel.xy;
        yy += weight * kernel.yy;
    }
    xy = r.x * r.y < 0 ? -xy : xy;
    *from_x = (Vec){xx, xy};
    *from_y = (Vec){xy, yy};
}

/* `sign` holds the factors on the image's two components of force. */
static void add_image(const Images *images, Stencil *image, Vec sign, const Stencil *markers,
                      size_t count, Vec *from_x, Vec *from_y) {
    for (size_t k = 0; k < count; k++) {
        bring_near(images, image, markers[k].at, &sign);
        const Vec r = vec_sub(markers[k].at, image->at);
        Vec x, y;
        if (vec_dot(r, r) <= images->reach * images->reach)
            lattice_mobility(&images->near, image, &markers[k], 1, &x, &y);
        else if (images->far)
            far_block(images, r, &x, &y);
        else
            continue;
        from_x[k] = vec_step(from_x[k], sign.x, x);
        from_y[k] = vec_step(from_y[k], sign.y, y);
    }
}

void images_mobility(const Images *images, const Stencil *source, const Stencil *markers,
                     size_t count, Vec *from_x, Vec *from_y) {
    for (size_t k = 0; k < count; k++)
        from_x[k] = from_y[k] = (Vec){0, 0};
    for (int mirrors = 0; mirrors < 1 << AXES; mirrors++) {
        Stencil image = *source;
        Vec sign = {1, 1};
        for (int d = 0; d < AXES; d++)
            if (mirrors >> d & 1) {
                reflect(&image, d);
                sign = vec_scale(images->line[d].parity[0], sign); /* 0 if the axis wraps */
                *vec_part(&sign, d) *= -1;
            }
        if (sign.x != 0)
            add_image(images, &image, sign, markers, count, from_x, from_y);
    }
}
