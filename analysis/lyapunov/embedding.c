#include "analysis/lyapunov/embedding.h"

#include <math.h>

enum { SLIDES_MAX = 5 };

size_t embedding_window(const Embedding *embedding) {
    return (embedding->dimension - 1) * embedding->delay;
}

size_t embedding_points(const Embedding *embedding) {
    const size_t window = embedding_window(embedding);
    return window < embedding->samples ? embedding->samples - window : 0;
}

void embedding_point(const Embedding *embedding, size_t index, double *point) {
    for (size_t k = 0; k < embedding->dimension; k++)
        point[k] = embedding->value[index + k * embedding->delay];
}

/* Fills in the offset from cubics through four samples. Returns the step along the path that
 * would make the offset perpendicular to it. */
static double offset_on_flow(const Embedding *embedding, size_t index, Separation *separation) {
    const size_t whole = (size_t)separation->place;
    const double s = separation->place - (double)whole;
    double along = 0, speed = 0;
    for (size_t k = 0, shift = 0; k < embedding->dimension; k++, shift += embedding->delay) {
        const double *x = embedding->value + whole + shift;
        const double c2 = (x[-1] + x[1]) / 2 - x[0];
        const double c3 = (x[2] - x[-1]) / 6 + (x[0] - x[1]) / 2;
        const double c1 = x[1] - x[0] - c2 - c3, rate = c1 + s * (2 * c2 + 3 * s * c3);
        separation->offset[k] =
            x[0] - embedding->value[index + shift] + s * (c1 + s * (c2 + s * c3));
        along += separation->offset[k] * rate;
        speed += rate * rate;
    }
    return speed > 0 ? -along / speed : 0;
}

static bool slide_to_nearest(const Embedding *embedding, size_t index, double slide,
                             Separation *separation) {
    const double low = separation->place - slide, high = separation->place + slide;
    const double last = (double)embedding_points(embedding) - 3;
    for (int pass = 1;; pass++) {
        if (separation->place < 1 || separation->place > last)
            return false;
        const double step = offset_on_flow(embedding, index, separation);
        const double place = fmin(high, fmax(low, separation->place + step));
        if (pass == SLIDES_MAX || fabs(place - separation->place) < 1e-4)
            return true;
        separation->place = place;
    }
}

bool embedding_separate(const Embedding *embedding, size_t index, double slide,
                        Separation *separation) {
    if (embedding->is_flow) {
        if (!slide_to_nearest(embedding, index, slide, separation))
            return false;
    } else {
        if (separation->place >= (double)embedding_points(embedding))
            return false;
        embedding_point(embedding, (size_t)separation->place, separation->offset);
        for (size_t k = 0; k < embedding->dimension; k++)
            separation->offset[k] -= embedding->value[index + k * embedding->delay];
    }
    double squares = 0;
    for (size_t k = 0; k < embedding->dimension; k++)
        squares += separation->offset[k] * separation->offset[k];
    separation->distance = sqrt(squares / (double)embedding->dimension);
    return true;
}
