/* What one snapshot holds. A snapshot is a column of values; the layout cuts it into named parts
 * and says where each lies in space. The solver, the archive, foreign readers, the energy norm,
 * results and figures all speak in these terms. */
#ifndef IBFSI_CORE_LAYOUT_H
#define IBFSI_CORE_LAYOUT_H

#include <stdbool.h>
#include <stddef.h>

#include "core/pool.h"
#include "core/span.h"

enum { NAME_SIZE = 64, PART_RANK_MAX = 8 };

/* A rectilinear grid of nodes. Where grids overlap, the earlier one is the finer. */
typedef struct {
    char name[NAME_SIZE]; /* "level0" */
    size_t nx, ny;
    const double *x, *y;
} LayoutGrid;

typedef enum { BODY_FIXED, BODY_MOVING, BODY_HINGED, BODY_FREE, BODY_BEAM, BODY_TYPES } BodyType;

typedef struct {
    char name[NAME_SIZE];
    BodyType type;
    size_t points;
    bool closed;              /* a closed outline runs counter-clockwise */
    const double *rest;       /* [points, 2]: the unloaded shape */
    const double *length;     /* [points]: the arc length that each point stands for */
    const double *line_mass;  /* [points]: mass per length; beams only, else null */
    const double *line_rigid; /* [points]: EI; beams only, else null */
    /* Hinged and free bodies have the energy (inertia[k] rate[k]^2 + spring[k] pose[k]^2) / 2. */
    double inertia[3], spring[3];
} LayoutBody;

typedef enum {
    PART_FIELD, /* on grid `owner`, [ny, nx]: u, v, vorticity, pressure, or a foreign name */
    PART_BODY,  /* of body `owner`. position, velocity, stress: [points, 2]. Rigid bodies that move
                   also have pose [3] (the centre of mass's shift in x and y, and the turn against
                   the parent in radians) and rate [3] (that centre's velocity, and the spin) */
    PART_PLAIN  /* anything else: a foreign array; "offset" [2], the shift of a grid that follows */
} PartKind;

typedef struct {
    PartKind kind;
    size_t owner;
    char quantity[NAME_SIZE]; /* "u" */
    char name[2 * NAME_SIZE]; /* "level0/u", "flag/position"; the quantity alone if plain */
    size_t rank, shape[PART_RANK_MAX]; /* C order */
    size_t first, rows;                /* its place in the snapshot */
} Part;

/* All zeros is an empty layout. Its arrays belong to the pool that they were added with. */
typedef struct {
    size_t grid_count, body_count, part_count, rows;
    LayoutGrid *grids;
    LayoutBody *bodies;
    Part *parts;
} Layout;

/* These copy what they are given, arrays included. */
Status layout_add_grid(Layout *layout, Pool *pool, const LayoutGrid *grid, Error *error);
Status layout_add_body(Layout *layout, Pool *pool, const LayoutBody *body, Error *error);
/* Takes kind, owner and quantity, and for a plain part rank and shape; fills in the rest. */
Status layout_add_part(Layout *layout, Pool *pool, const Part *part, Error *error);
/* Adds a field or a body part. */
Status layout_add_quantity(Layout *layout, Pool *pool, PartKind kind, size_t owner,
                           const char *quantity, Error *error);

/* Null if there is no such part. */
const Part *layout_find(const Layout *layout, PartKind kind, size_t owner, const char *quantity);
/* The word for it in case files and archives. */
const char *body_type_name(BodyType type);

#endif
