/* The multi-domain grid of Colonius and Taira (2008): concentric levels of equal cell count, each
 * twice as wide as the one before, and the Poisson problem on all of them. On a split mesh, all
 * ranks must make the calls that take a Field, which leave its halos up to date. */
#ifndef IBFSI_SOLVER_FLUID_NEST_H
#define IBFSI_SOLVER_FLUID_NEST_H

#include "solver/case.h"
#include "solver/fluid/elliptic.h"

/* One array for each level, from the finest. */
typedef struct {
    double *level[LEVELS_MAX];
} Field;

typedef struct {
    Mesh mesh; /* nx and ny are multiples of 4 */
    size_t levels;
    Vec centre;
    double spacing; /* of the finest level */
    Sine *sine;
    Elliptic poisson;
    Field transformed; /* the source of the Poisson problem */
    double *work[2];   /* scratch with zero borders */
    double *columns;   /* what gives columns nx/4 and 3nx/4 from a transformed row */
    double *frame;     /* scratch for a border */
} Nest;

/* Takes mesh, levels, centre and spacing as set. nest_release undoes it, even after a failure. */
Status nest_init(Nest *nest, Pool *pool, Error *error);
void nest_release(Nest *nest);
Status nest_field(const Nest *nest, Pool *pool, Field *field, Error *error);

double nest_spacing(const Nest *nest, size_t level);
Vec nest_node(const Nest *nest, size_t level, size_t i, size_t j);

/* Gives a level's border the values of the next coarser one. */
void nest_take_border(const Nest *nest, Field *field, size_t level);
/* Takes `source` as the source, where it has changed in `box` of the finest level or, if `all`,
 * everywhere. The covered nodes of its coarser levels are set by full weighting. */
void nest_set_source(Nest *nest, Field *source, Box box, bool all);
/* Solves -Laplacian x = source, from coarse to fine, with x given on the outermost border. */
void nest_solve(Nest *nest, Field *x);
/* The same, but x is right only in the rows of `box` on the finest level. */
void nest_solve_rows(Nest *nest, Field *x, Box box);

#endif
