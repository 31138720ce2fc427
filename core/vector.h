/* Points and vectors in the plane. An array of them is also an array of doubles, [count, 2]. */
#ifndef IBFSI_CORE_VECTOR_H
#define IBFSI_CORE_VECTOR_H

#include <math.h>

#define DEGREE (M_PI / 180)

typedef struct {
    double x, y;
} Vec;

enum { AXES = 2 };

static inline double vec_along(Vec a, int axis) {
    return axis == 0 ? a.x : a.y;
}

static inline double *vec_part(Vec *a, int axis) {
    return axis == 0 ? &a->x : &a->y;
}

static inline Vec vec_add(Vec a, Vec b) {
    return (Vec){a.x + b.x, a.y + b.y};
}

static inline Vec vec_sub(Vec a, Vec b) {
    return (Vec){a.x - b.x, a.y - b.y};
}

static inline Vec vec_scale(double factor, Vec a) {
    return (Vec){factor * a.x, factor * a.y};
}

/* a + factor b */
static inline Vec vec_step(Vec a, double factor, Vec b) {
    return (Vec){a.x + factor * b.x, a.y + factor * b.y};
}

static inline double vec_dot(Vec a, Vec b) {
    return a.x * b.x + a.y * b.y;
}

static inline double vec_cross(Vec a, Vec b) {
    return a.x * b.y - a.y * b.x;
}

static inline double vec_length(Vec a) {
    return sqrt(vec_dot(a, a));
}

static inline double vec_distance(Vec a, Vec b) {
    return vec_length(vec_sub(a, b));
}

/* A quarter turn counter-clockwise. */
static inline Vec vec_left(Vec a) {
    return (Vec){-a.y, a.x};
}

static inline Vec vec_turn(Vec a, double radians) {
    return vec_step(vec_scale(cos(radians), a), sin(radians), vec_left(a));
}

#endif
