/* Random series that share a signal's spectrum and values (Schreiber and Schmitz, 1996). */
#ifndef IBFSI_ANALYSIS_LYAPUNOV_SURROGATE_H
#define IBFSI_ANALYSIS_LYAPUNOV_SURROGATE_H

#include "core/error.h"
#include "core/random.h"

/* Trims a signal by up to a quarter, so that its end runs smoothly into its start. A jump there
 * would spread over a surrogate as noise that the signal does not have. */
void surrogate_match_ends(const double **values, size_t *count);
Status surrogate_make(const double *values, size_t count, Random *random, double *surrogate,
                      Error *error);

#endif
