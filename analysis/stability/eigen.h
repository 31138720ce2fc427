/* The least stable modes of a steady state. */
#ifndef IBFSI_ANALYSIS_STABILITY_EIGEN_H
#define IBFSI_ANALYSIS_STABILITY_EIGEN_H

#include "analysis/stability/arnoldi.h"
#include "analysis/stability/steady.h"

/* Converged modes, least stable first. Of a conjugate pair it holds the one of positive frequency;
 * a real mode has an imaginary part of exactly 0. All zeros is empty. */
typedef struct {
    Pool pool;
    size_t count;
    Eigenpair modes[EIGEN_MAX];
    double highest;  /* the frequency up to which a scan looked */
    size_t doubtful; /* Ritz values that might be unstable, but did not converge */
} EigenSet;

void eigen_release(EigenSet *set);
/* Eigenvalues that grow, with a pair as two. */
size_t eigen_unstable(const EigenSet *set);

/* Each of these three replaces the set. A frequency of NaN asks for a scan of all that matter. */
Status eigen_search(Newton *newton, Family *family, const double *point, double frequency,
                    EigenSet *set, Error *error);
/* The same, but on a large grid the scan is made on the next coarser one. */
Status eigen_of_steady(Steady *steady, double frequency, EigenSet *set, Error *error);
/* Only the modes near a guess. */
Status eigen_near(Newton *newton, Family *family, const double *point, Complex guess, EigenSet *set,
                  Error *error);

/* What a mode's eigenvalue becomes without the ripple; NaN if no mode near it looks like it. */
Status eigen_without_ripple(Steady *steady, const Eigenpair *mode, Complex *value, Error *error);

/* The least stable of the modes that look like `shape`, or null. */
const Eigenpair *eigen_partner(const System *system, const EigenSet *set, const Complex *shape);

#endif
