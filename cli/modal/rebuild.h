/* --reconstruct: snapshots from chosen modes, as an ordinary archive. */
#ifndef IBFSI_CLI_MODAL_REBUILD_H
#define IBFSI_CLI_MODAL_REBUILD_H

#include "analysis/modal/model.h"
#include "cli/modal/job.h"

/* Refuses options that need --reconstruct without it, and a file that is in the way. */
Status rebuild_check(const Job *job, Error *error);
/* Opens a result as job->stored. */
Status rebuild_open_basis(Job *job, const char *path, Basis *basis, Error *error);
/* `coefficients` has a row for each mode and a column for each of the times. These start with the
 * window's; the next `checked` are those of the snapshots that follow it. Writes the archive from
 * the modes of --modes, and reports its error. */
Status rebuild_run(Job *job, const Basis *basis, Matrix coefficients, bool add_mean,
                   const double *time, size_t checked, Error *error);

#endif
