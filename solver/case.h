/* A case as plain data. Angles are degrees, as in the file. docs/case-file.md explains the keys. */
#ifndef IBFSI_SOLVER_CASE_H
#define IBFSI_SOLVER_CASE_H

#include "core/layout.h"
#include "core/vector.h"

enum { LEVELS_MAX = 16, BODIES_MAX = 1000, MARKERS_MAX = 20000, CELLS_ACROSS_MAX = 65536 };
#define CELLS_MAX 2e9

typedef struct {
    double low, high;
} Range;

typedef struct {
    double viscosity;
    Vec velocity, gravity;
} FlowSpec;

typedef enum {
    DELTA_ROMA,
    DELTA_HAT,
    DELTA_COSINE,
    DELTA_GAUSSIAN,
    DELTA_ROMA_SMOOTH,
    DELTA_KINDS
} DeltaKind;

typedef struct {
    double spacing;
    Range x, y;
    int levels;
    DeltaKind delta;
    double marker_spacing;
    const char *follow; /* the name of the body that the grid moves with, or null */
} GridSpec;

typedef enum {
    SIDE_NONE, /* the case has no walls */
    SIDE_NO_SLIP,
    SIDE_FREE_SLIP,
    SIDE_INFLOW,
    SIDE_OUTFLOW,
    SIDE_PERIODIC
} SideKind;

typedef struct {
    SideKind kind;
    /* Expressions in x, y and t. Where null, a wall is still and an inflow has flow.velocity. */
    const char *velocity[AXES];
} SideSpec;

typedef struct {
    SideSpec side[AXES][2];    /* left, right; bottom, top */
    const char *initial[AXES]; /* expressions in x and y; null for flow.velocity */
    Vec pressure_gradient;
    double contact_range; /* in cells */
} WallSpec;

typedef struct {
    double step; /* 0 lets simulation_plan choose */
    double end;
} TimeSpec;

typedef struct {
    double strength, until;
} PerturbationSpec;

typedef enum {
    COUPLING_LATTICE,
    COUPLING_REFERENCE,
    COUPLING_SUBDOMAIN,
    COUPLING_MOVING_FORCE
} CouplingKind;

typedef struct {
    CouplingKind coupling;
    double tolerance;      /* on the slip, relative to the speed of the flow; default 1e-5 */
    int max_iterations;    /* in one step; default 40 */
    double drop_tolerance; /* for COUPLING_SUBDOMAIN; default 0.007 */
} SolverSpec;

enum { FIELD_U = 1, FIELD_V = 2, FIELD_VORTICITY = 4, FIELD_PRESSURE = 8 };

/* Gives the signals NAME/u, NAME/v and NAME/vorticity. */
typedef struct {
    char name[NAME_SIZE];
    Vec at;
} ProbeSpec;

typedef struct {
    double every, from;
    bool double_precision;
    int compression;
    unsigned fields; /* FIELD_ bits; by default u, v and vorticity */
    int levels;      /* how many, from the finest; 0 for all */
    const ProbeSpec *probes;
    size_t probe_count;
} OutputSpec;

typedef enum { SHAPE_CIRCLE, SHAPE_ELLIPSE, SHAPE_PLATE, SHAPE_NACA, SHAPE_FILE } ShapeKind;

typedef struct {
    ShapeKind kind;
    Vec center;         /* circle, ellipse */
    double diameter;    /* circle */
    Vec axes;           /* ellipse */
    double angle;       /* ellipse */
    Vec from, to;       /* plate, beam */
    const char *digits; /* naca: four of them */
    /* naca, file: the points are scaled by chord, turned about (0, 0), and moved */
    double chord, angle_of_attack;
    Vec leading_edge;
    const Vec *points; /* file: in order along the outline, either way round, none repeated */
    size_t point_count;
    bool closed; /* file */
} ShapeSpec;

/* One coordinate of a prescribed motion. At most one of the three forms is set. */
typedef struct {
    const char *position;            /* move_x, move_y, turn: an expression in t */
    const char *velocity;            /* velocity_x, velocity_y, turn_rate: likewise */
    const double *times, *positions; /* motion_table: displacements at rising times */
    size_t count;
} MotionSpec;

typedef enum { SUPPORT_FREE, SUPPORT_PINNED, SUPPORT_CLAMPED } Support;

typedef struct {
    char name[NAME_SIZE];
    BodyType type;
    ShapeSpec shape;    /* a beam's is a plate from `from` to `to` */
    const char *parent; /* hinged, beam: a body's name, or null for the ground */

    /* moving */
    MotionSpec motion[3]; /* x, y, turn */
    Vec pivot;
    bool has_pivot; /* else the centroid */

    /* hinged */
    Vec hinge, center_of_mass;
    bool has_center_of_mass; /* else the centroid */
    double inertia, damping, stiffness, mass;

    /* free; the arrays are for x, y and turn. Springs on the turn are per radian */
    double density_ratio;
    bool locked[3];
    double spring[3], damper[3];

    /* beam. Profiles are expressions in s, from 0 at `from` to 1 at `to`, or null */
    Support support, tip_support;
    double mass_ratio, bending_stiffness;
    double axial_stiffness;                       /* 0 lets simulation_plan choose */
    const char *mass_profile, *stiffness_profile; /* factors on the two values */
    const char *camber; /* the rest shape's offset to the left of from -> to, as a length */
} BodySpec;

typedef struct {
    FlowSpec flow;
    GridSpec grid;
    WallSpec walls;
    TimeSpec time;
    PerturbationSpec perturbation;
    SolverSpec solver;
    OutputSpec output;
    BodySpec *bodies;
    size_t body_count;
} Case;

static inline bool case_has_walls(const Case *spec) {
    return spec->walls.side[0][0].kind != SIDE_NONE;
}

static inline bool side_is_solid(SideKind kind) {
    return kind == SIDE_NO_SLIP || kind == SIDE_FREE_SLIP;
}

/* The shortest offset that is the same as this one between periodic sides. */
static inline Vec case_nearest_copy(const Case *spec, Vec offset) {
    if (spec->walls.side[0][0].kind == SIDE_PERIODIC)
        offset.x = remainder(offset.x, spec->grid.x.high - spec->grid.x.low);
    if (spec->walls.side[1][0].kind == SIDE_PERIODIC)
        offset.y = remainder(offset.y, spec->grid.y.high - spec->grid.y.low);
    return offset;
}

#endif
