/* Joins measured or foreign velocity fields and a tracked beam into an archive. */
#ifndef IBFSI_IO_IMPORT_IMPORT_H
#define IBFSI_IO_IMPORT_IMPORT_H

#include "core/vector.h"
#include "io/input.h"

/* How a row of numbers with no names holds the points. */
typedef enum { ORDER_UNSAID, ORDER_PAIRS, ORDER_BLOCKS } PointOrder;

typedef struct {
    const char *const *paths;
    size_t count;
    InputRequest request;
} ImportInput;

typedef struct {
    ImportInput fluid, body; /* there may be no body */
    const char *output, *command, *body_name;
    bool force;
    PointOrder order;
    double line_mass, line_rigid; /* per unit span, over the fluid's density */
    double length_scale;          /* multiplies all coordinates in the files */
    double spacing;               /* for fields that have no coordinates, or 0 */
    Vec origin;
} ImportPlan;

typedef struct {
    size_t snapshots, nx, ny, points;
    double from, to, body_length;
} ImportSummary;

Status import_archive(const ImportPlan *plan, ImportSummary *summary, Notes *notes, Error *error);

#endif
