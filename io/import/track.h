/* The tracked points of a beam, from its supported end to its tip. */
#ifndef IBFSI_IO_IMPORT_TRACK_H
#define IBFSI_IO_IMPORT_TRACK_H

#include "io/import/import.h"

typedef struct {
    size_t times, points;
    const double *time; /* or null */
    Vec *position;      /* [times, points] */
    Vec *velocity;      /* the same, or null if the files have none */
} Track;

Status track_read(const ImportPlan *plan, Pool *pool, Track *track, Notes *notes, Error *error);
/* Positions and velocities [points] at any time, from the polynomial through the five nearest
 * samples. The track must have times. */
void track_sample(const Track *track, double time, Vec *position, Vec *velocity);
/* The beam: straight when unloaded, with the mean distances between its points. */
Status track_body(const Track *track, const ImportPlan *plan, Pool *pool, LayoutBody *body,
                  Error *error);

#endif
