#include "plots/raster.h"

#include <stdlib.h>
#include <string.h>

enum { SAMPLES_MAX = 50000 };

static Range span_of(const double *nodes, size_t count) {
    return (Range){fmin(nodes[0], nodes[count - 1]), fmax(nodes[0], nodes[count - 1])};
}

static Window extent(const Layer *layer) {
    return (Window){span_of(layer->x, layer->nx), span_of(layer->y, layer->ny)};
}

/* From the middle of the layer to where the field differs from its value at the corners. */
static Vec wake_direction(const Layer *layer) {
    const size_t nx = layer->nx, last = nx * layer->ny - 1;
    const double *values = layer->values;
    const double calm = (values[0] + values[nx - 1] + values[last - nx + 1] + values[last]) / 4;
    Vec moment = {0, 0};
    double total = 0;
    for (size_t j = 0; j < layer->ny; j++)
        for (size_t i = 0; i < nx; i++) {
            const double weight = fabs(values[j * nx + i] - calm);
            total += weight;
            moment = vec_step(moment, weight, (Vec){layer->x[i], layer->y[j]});
        }
    const Window whole = extent(layer);
    const Vec centre = vec_scale(1 / total, moment);
    return (Vec){(centre.x - whole.x.low) / (whole.x.high - whole.x.low) - 0.5,
                 (centre.y - whole.y.low) / (whole.y.high - whole.y.low) - 0.5};
}

static Range toward(double direction, Range fine, Range middle, Range coarse) {
    if (direction > 0)
        return (Range){(fine.low + middle.low) / 2, coarse.high};
    return (Range){coarse.low, (fine.high + middle.high) / 2};
}

Window raster_usual_window(const LayeredField *field) {
    const size_t last = field->layer_count - 1;
    const Layer *outer = &field->layers[last < 2 ? last : 2];
    const Window fine = extent(field->layers), coarse = extent(outer);
    Window window = extent(&field->layers[last < 1 ? last : 1]);
    if (last < 2)
        return window;
    const Vec wake = wake_direction(outer);
    if (fabs(wake.x) > 0.02 && fabs(wake.x) > 0.5 * fabs(wake.y))
        window.x = toward(wake.x, fine.x, window.x, coarse.x);
    else if (fabs(wake.y) > 0.02)
        window.y = toward(wake.y, fine.y, window.y, coarse.y);
    return window;
}

/* A pixel lies between a node and the next. */
typedef struct {
    bool inside;
    size_t node;
    double share; /* of the next */
} Between;

static Between locate(const double *nodes, size_t count, double at) {
    size_t low = 0, high = count - 1;
    const bool rising = nodes[high] > nodes[low];
    while (high - low > 1) {
        const size_t middle = (low + high) / 2;
        *((at >= nodes[middle]) == rising ? &low : &high) = middle;
    }
    const double share = (at - nodes[low]) / (nodes[high] - nodes[low]);
    return (Between){share >= 0 && share <= 1, low, share};
}

static double pixel_centre(Range range, size_t pixel, size_t pixels) {
    return range.low + (range.high - range.low) * ((double)pixel + 0.5) / (double)pixels;
}

/* A gap covers the pixels nearest to it, and does not spread further. */
static double interpolate(const Layer *layer, Between x, Between y) {
    double sum = 0, total = 0;
    for (size_t j = 0; j < 2; j++)
        for (size_t i = 0; i < 2; i++) {
            const double value = layer->values[(y.node + j) * layer->nx + x.node + i];
            const double across = i ? x.share : 1 - x.share, up = j ? y.share : 1 - y.share;
            if (!isnan(value)) {
                sum += across * up * value;
                total += across * up;
            } else if (across >= 0.5 && up >= 0.5) {
                return NAN;
            }
        }
    return sum / total;
}

Status raster_paint(const LayeredField *field, Window window, size_t nx, size_t ny, Pool *pool,
                    Image *image, Error *error) {
    float *pixels = POOL_NEW(pool, float, nx *ny);
    Between *columns = POOL_NEW(pool, Between, nx);
    TRY(pool_check(pool, error));
    for (size_t k = 0; k < nx * ny; k++)
        pixels[k] = NAN;
    for (size_t level = field->layer_count; level-- > 0;) {
        const Layer *layer = &field->layers[level];
        for (size_t i = 0; i < nx; i++)
            columns[i] = locate(layer->x, layer->nx, pixel_centre(window.x, i, nx));
        for (size_t j = 0; j < ny; j++) {
            const Between row = locate(layer->y, layer->ny, pixel_centre(window.y, j, ny));
            for (size_t i = 0; row.inside && i < nx; i++)
                if (columns[i].inside)
                    pixels[j * nx + i] = (float)interpolate(layer, columns[i], row);
        }
    }
    *image = (Image){nx, ny, pixels};
    return STATUS_OK;
}

static int compare(const void *a, const void *b) {
    const float first = *(const float *)a, second = *(const float *)b;
    return (first > second) - (first < second);
}

/* Fills sizes[] with a sorted sample of |pixel|, and returns its length. */
static size_t sample(const Image *images, size_t count, float *sizes, Range *extremes) {
    size_t pixels = 0, seen = 0, taken = 0;
    for (size_t m = 0; m < count; m++)
        pixels += images[m].nx * images[m].ny;
    const size_t stride = pixels / SAMPLES_MAX + 1;
    *extremes = (Range){INFINITY, -INFINITY};
    for (size_t m = 0; m < count; m++)
        for (size_t k = 0; k < images[m].nx * images[m].ny; k++) {
            const float value = images[m].values[k];
            if (!isfinite(value))
                continue;
            *extremes = (Range){fmin(extremes->low, value), fmax(extremes->high, value)};
            if (seen++ % stride == 0)
                sizes[taken++] = fabsf(value);
        }
    qsort(sizes, taken, sizeof *sizes, compare);
    return taken;
}

/* The size that a share of the pixels in which something happens go beyond. Counting calm fluid
 * too would make it depend on the window. */
static double robust_size(const float *sizes, size_t count, double share) {
    const float calm = 0.02F * sizes[count - 1 - count / 500];
    size_t first = 0;
    while (first + 1 < count && sizes[first] <= calm)
        first++;
    return sizes[count - 1 - (size_t)(share * (double)(count - first))];
}

/* The next of 1, 1.5, 2, 3, 4, 5, 6 and 8 times a power of ten. */
static double rounded_up(double size) {
    const double power = pow(10, floor(log10(size))), lead = size / power * (1 - 1e-6);
    return power * (lead <= 2 ? ceil(2 * lead) / 2 : lead <= 6 ? ceil(lead) : 2 * ceil(lead / 2));
}

static bool has_sign(const char *name) {
    return !strcasecmp(name, "vorticity") || !strcasecmp(name, "u") || !strcasecmp(name, "v") ||
           !strcasecmp(name, "pressure");
}

Status raster_choose_colours(const char *name, Range range, const Image *images, size_t count,
                             ColourBar *bar, Error *error) {
    if (range.low != range.high) {
        *bar = (ColourBar){range.low < 0 && range.high > 0 ? COLOURS_DIVERGING : COLOURS_RISING,
                           name, range.low, range.high, false};
        return STATUS_OK;
    }
    SCOPED_POOL(scratch);
    float *sizes = POOL_NEW(&scratch, float, SAMPLES_MAX);
    TRY(pool_check(&scratch, error));
    const size_t taken = sample(images, count, sizes, &range);
    const double largest = taken > 0 ? fmax(-range.low, range.high) : 0;
    if (!has_sign(name) && (range.low >= 0 || range.high <= 0) &&
        range.high - range.low > 1e-6 * largest) {
        *bar = (ColourBar){COLOURS_RISING, name, range.low, range.high, false};
        return STATUS_OK;
    }
    /* The vorticity of boundary layers would wash out the wake. */
    const double share = strcasecmp(name, "vorticity") == 0 ? 0.08 : 0.01;
    const double size = taken > 0 ? robust_size(sizes, taken, share) : 0;
    const double end = largest > 0 ? rounded_up(size > 0 ? size : largest) : 1;
    *bar = (ColourBar){COLOURS_DIVERGING, name, -end, end, false};
    return STATUS_OK;
}
