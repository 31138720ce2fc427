/* Delay coordinates: point i is (x[i], x[i + delay], ..., x[i + (dimension - 1) delay]).
 * Distances are root mean squares over the coordinates, so they have the signal's units. */
#ifndef IBFSI_ANALYSIS_LYAPUNOV_EMBEDDING_H
#define IBFSI_ANALYSIS_LYAPUNOV_EMBEDDING_H

#include <stdbool.h>
#include <stddef.h>

enum { DIMENSION_MAX = 24 };

typedef struct {
    const double *value;
    size_t samples, dimension, delay;
    size_t exclusion; /* points this near in time are not neighbours */
    bool is_flow;     /* the trajectory is a smooth curve through the points */
} Embedding;

/* A neighbour of a point of the trajectory. */
typedef struct {
    double place; /* on a flow, it may lie between samples */
    double distance;
    double offset[DIMENSION_MAX]; /* from the point to the neighbour */
} Separation;

/* The samples from a point's first coordinate to its last. */
size_t embedding_window(const Embedding *embedding);
/* 0 if the window is longer than the signal. */
size_t embedding_points(const Embedding *embedding);
void embedding_point(const Embedding *embedding, size_t index, double *point);
/* Measures the neighbour at separation->place against a point. On a flow it first slides along its
 * own path, by at most `slide` samples, to where it is nearest: a lag along the path neither grows
 * nor shrinks, and would hide the separation that does. False if it is off the end of the data. */
bool embedding_separate(const Embedding *embedding, size_t index, double slide,
                        Separation *separation);

#endif
