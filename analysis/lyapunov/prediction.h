/* How well the futures of a point's neighbours foretell its own. That picks the dimension, measures
 * the noise, and tells determinism from noise. */
#ifndef IBFSI_ANALYSIS_LYAPUNOV_PREDICTION_H
#define IBFSI_ANALYSIS_LYAPUNOV_PREDICTION_H

#include "analysis/lyapunov/embedding.h"
#include "core/error.h"

/* The mean error of a forecast `horizon` samples past a point's last coordinate. */
Status prediction_error(const Embedding *embedding, size_t horizon, double *mean, Error *error);
/* That error over the least one of some surrogates: random series with the same spectrum and the
 * same values. It is near 1 for linear noise, also when seen through a nonlinear gauge. */
Status prediction_against_noise(const Embedding *embedding, size_t horizon, double *ratio,
                                Error *error);
/* The standard deviation of the noise, from what local linear fits leave unexplained. */
Status prediction_noise(const Embedding *embedding, double *noise, Error *error);

#endif
