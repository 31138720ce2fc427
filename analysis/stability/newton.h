/* Newton's method for r(y, p) = 0. Its linear systems are solved by GMRES, preconditioned with the
 * LU factors of an earlier Jacobian for as long as that is cheaper than factoring again.
 *
 * Here and in what builds on it, STATUS_FAILED means that another try may succeed, and
 * STATUS_BAD_INPUT that none will. A point is a state y with the parameter p as one more entry. */
#ifndef IBFSI_ANALYSIS_STABILITY_NEWTON_H
#define IBFSI_ANALYSIS_STABILITY_NEWTON_H

#include "analysis/stability/factors.h"
#include "analysis/stability/system.h"
#include "core/gmres.h"

/* How a whole analysis goes about it, what it may use, and what it has used. */
typedef struct {
    double memory;                                   /* bytes, for one set of factors */
    void (*watch)(void *watcher, const char *doing); /* may be null */
    void *watcher;
    bool without_ripple; /* in the search for modes; Newton's own Jacobian is always exact */
    size_t factorisations, solves;
} Effort;

void effort_tell(const Effort *effort, const char *format, ...) PRINTF_LIKE(2);

/* Systems of one size that depend on a parameter, which is scaled so that 1 is a large change. */
typedef struct Family {
    System *system;
    Status (*tune)(struct Family *family, double p, Error *error); /* null if p does nothing */
    void *context;
} Family;

enum { NEWTON_ITERATIONS_MAX = 60 };

typedef struct {
    Pool pool;
    Effort *effort;
    size_t size;
    int *place; /* for the factors; null until the first are made */
    Sparse jacobian, inertia;
    Factors *factors; /* or null */
    Gmres gmres;
    double *residual, *slope, *response, *rhs, *scaled, *step, *last_step, *last_point;

    size_t iterations;                        /* of the last solve */
    double misfit[NEWTON_ITERATIONS_MAX + 1]; /* before each of them, and after the last */
} Newton;

typedef struct {
    const double *normal; /* corrections are orthogonal to this; null keeps p as it is */
    double tolerance;     /* on the weighted length of a correction */
    size_t iterations;    /* at most */
    size_t setbacks;      /* how often a correction that did harm may be halved */
    bool timid;           /* gives up if a correction moves a marker by over a cell */
} NewtonAim;

Status newton_init(Newton *newton, const System *system, Effort *effort, Error *error);
/* Frees the factors, which take most of the memory. */
void newton_forget(Newton *newton);
void newton_release(Newton *newton);

Status family_tune(Family *family, double p, Error *error);
/* The residual, and the Jacobian with its order, at a point. */
Status newton_linearise(Newton *newton, Family *family, const double *point, Error *error);
Status newton_solve(Newton *newton, Family *family, double *point, const NewtonAim *aim,
                    Error *error);
/* To the tolerance of a final answer, at a fixed p, from nearby. */
Status newton_polish(Newton *newton, Family *family, double *point, Error *error);
/* The direction of the branch through a point, scaled so that normal . tangent = 1. */
Status newton_tangent(Newton *newton, Family *family, const double *point, const double *normal,
                      double *tangent, Error *error);

#endif
