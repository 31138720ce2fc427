/* A case with two of its keys as parameters, one of which is the family's p at any time. */
#ifndef IBFSI_ANALYSIS_STABILITY_PARAMETERS_H
#define IBFSI_ANALYSIS_STABILITY_PARAMETERS_H

#include "analysis/stability/newton.h"

typedef struct {
    /* Gives the planned case for these values, in the pool. */
    Status (*make)(void *context, const double value[2], Pool *pool, Case *spec, Error *error);
    void *context;
    const char *key[2];
} CaseMaker;

typedef struct {
    Family family;
    const CaseMaker *maker;
    double value[2];
    size_t active;
    double unit; /* p is the active value over this power of two */
    Pool pool;   /* of the present case */
} Parameters;

/* The struct must stay where it is. parameters_release follows, even on failure. */
Status parameters_init(Parameters *parameters, const CaseMaker *maker, const double value[2],
                       Error *error);
void parameters_release(Parameters *parameters);
Status parameters_set(Parameters *parameters, const double value[2], Error *error);
/* Makes one of them p, for values of about this size, and puts its p into the point. */
void parameters_activate(Parameters *parameters, size_t which, double size, double *point);

#endif
