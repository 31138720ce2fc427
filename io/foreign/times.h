/* The times of samples, from whatever the file and the user say about them. */
#ifndef IBFSI_IO_FOREIGN_TIMES_H
#define IBFSI_IO_FOREIGN_TIMES_H

#include "core/notes.h"
#include "core/pool.h"

/* The median of the steps, from a sample of them. 0 if there is none. */
double times_usual_step(const double *time, size_t stride, size_t count);
/* Settles *time, which comes rising or null. Times that are even but for their rounding, in print
 * or to the relative precision `rounding`, become even. A `dt` above 0 replaces them, unless it
 * is their own step and they show that samples are missing. */
Status times_settle(double **time, size_t count, double rounding, double dt, Pool *pool,
                    Notes *notes, Error *error);

#endif
