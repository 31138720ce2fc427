#include "io/import/track.h"

#include <stdio.h>

enum { STENCIL = 5 };

/* The samples around the one that is nearest to `time`. */
static Span stencil_at(const Track *track, double time) {
    size_t low = 0, high = track->times - 1;
    while (high - low > 1)
        *(track->time[(low + high) / 2] <= time ? &low : &high) = (low + high) / 2;
    const size_t nearest = time - track->time[low] <= track->time[high] - time ? low : high;
    const size_t count = track->times < STENCIL ? track->times : STENCIL;
    const size_t first = nearest > count / 2 ? nearest - count / 2 : 0;
    return (Span){first + count > track->times ? track->times - count : first, count};
}

void track_sample(const Track *track, double time, Vec *position, Vec *velocity) {
    const Span stencil = stencil_at(track, time);
    const double *node = track->time + stencil.first;
    for (size_t p = 0; p < track->points; p++)
        position[p] = velocity[p] = (Vec){0, 0};
    for (size_t j = 0; j < stencil.count; j++) {
        /* Lagrange's basis polynomial and its slope, by the product rule. */
        double value = 1, slope = 0;
        for (size_t m = 0; m < stencil.count; m++)
            if (m != j) {
                slope = (slope * (time - node[m]) + value) / (node[j] - node[m]);
                value *= (time - node[m]) / (node[j] - node[m]);
            }
        const size_t row = (stencil.first + j) * track->points;
        for (size_t p = 0; p < track->points; p++) {
            position[p] = vec_step(position[p], value, track->position[row + p]);
            velocity[p] = track->velocity ? vec_step(velocity[p], value, track->velocity[row + p])
                                          : vec_step(velocity[p], slope, track->position[row + p]);
        }
    }
}

static Vec mean_position(const Track *track, size_t point) {
    Vec sum = {0, 0};
    for (size_t t = 0; t < track->times; t++)
        sum = vec_add(sum, track->position[t * track->points + point]);
    return vec_scale(1 / (double)track->times, sum);
}

static double mean_segment(const Track *track, size_t point) {
    double sum = 0;
    for (size_t t = 0; t < track->times; t++) {
        const Vec *at = track->position + t * track->points + point;
        sum += vec_distance(at[0], at[1]);
    }
    return sum / (double)track->times;
}

Status track_body(const Track *track, const ImportPlan *plan, Pool *pool, LayoutBody *body,
                  Error *error) {
    const size_t points = track->points;
    Vec *rest = POOL_NEW(pool, Vec, points);
    double *length = POOL_NEW(pool, double, points), *mass = POOL_NEW(pool, double, points);
    double *rigid = POOL_NEW(pool, double, points);
    TRY(pool_check(pool, error));
    rest[0] = mean_position(track, 0);
    const Vec start = vec_sub(mean_position(track, 1), rest[0]);
    const Vec along = vec_length(start) > 0 ? vec_scale(1 / vec_length(start), start) : (Vec){1, 0};
    for (size_t p = 0; p + 1 < points; p++) {
        const double segment = mean_segment(track, p);
        if (!(segment > 0))
            return BAD_INPUT(error,
                             "points %zu and %zu of the body are always at one place. Leave "
                             "one out",
                             p + 1, p + 2);
        rest[p + 1] = vec_step(rest[p], segment, along);
        length[p] += segment / 2;
        length[p + 1] += segment / 2;
    }
    for (size_t p = 0; p < points; p++) {
        mass[p] = plan->line_mass;
        rigid[p] = plan->line_rigid;
    }
    *body = (LayoutBody){.type = BODY_BEAM,
                         .points = points,
                         .rest = (const double *)rest,
                         .length = length,
                         .line_mass = mass,
                         .line_rigid = rigid};
    snprintf(body->name, sizeof body->name, "%s", plan->body_name);
    return STATUS_OK;
}
