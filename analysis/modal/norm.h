/* Which values of a snapshot count, and how much. The energy norm is the mechanical energy of
 * Goza (2018), eq. 5.1: |y|^2 = E. It is applied as an operator W with |y| = |W y|, one block of
 * rows at a time, and is never inverted. docs/modal.md defines it. */
#ifndef IBFSI_ANALYSIS_MODAL_NORM_H
#define IBFSI_ANALYSIS_MODAL_NORM_H

#include "analysis/modal/area.h"
#include "analysis/source.h"
#include "core/linalg.h"
#include "core/notes.h"

/* The user's words, as in the options of the same names. Null asks for the default. */
typedef struct {
    const char *norm, *state, *levels, *fields, *region;
} NormRequest;

typedef enum { NORM_PLAIN, NORM_WEIGHTED, NORM_ENERGY } NormKind;
typedef enum { ENERGY_FLUID, ENERGY_STRAIN, ENERGY_KINETIC, ENERGY_KINDS } EnergyKind;

typedef enum {
    WEIGH_NOT,
    WEIGH_AS_GIVEN, /* by 1, or by the weights that came with the data */
    WEIGH_AREA,
    WEIGH_BENDING,
    WEIGH_MASS,
    WEIGH_SPRING,
    WEIGH_INERTIA
} Weighing;

typedef struct {
    const Source *source;
    NormKind kind;
    const char *description; /* for people */
    Weighing *weighing;      /* [parts] */
    Cover *covers;           /* [grids] */
    size_t rows;             /* of W */
    /* What bending adds to the squared size of a snapshot when rounding errors are reckoned: it
     * takes differences of positions, but sums of their errors. */
    double roughness;
} Norm;

/* Uses the source's layout, weights and gaps, and reads nothing. */
Status norm_create(const Source *source, const NormRequest *request, Pool *pool, Norm *norm,
                   Error *error);
/* Says where the norm is not what a user of that archive would take it for. */
void norm_add_notes(const Norm *norm, const NormRequest *request, Notes *notes);
const char *norm_name(NormKind kind);
EnergyKind norm_energy_kind(const Norm *norm, size_t part);

/* The diagonal of W for some rows of a part; returns how many rows W makes of them. A part that is
 * weighed by bending must come whole. */
size_t norm_roots(const Norm *norm, size_t part, Span rows, double *root);
/* Replaces a column of those rows by W times it, packed at its start. `all_kept` says that no
 * root is zero. */
void norm_apply(const Norm *norm, size_t part, const double *root, bool all_kept, Matrix column);

/* Norm.roughness of one beam, from its roots. */
double norm_bending_roughness(const LayoutBody *body, const double *root);

#endif
