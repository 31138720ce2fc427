/* Writes the snapshots of a modal model as an ordinary archive. */
#ifndef IBFSI_IO_MODEL_ARCHIVE_H
#define IBFSI_IO_MODEL_ARCHIVE_H

#include "analysis/modal/model.h"
#include "core/notes.h"

/* The archive has the layout and the precision of `data`; each part of complex data becomes two.
 * Its history holds the tips of beams, at the snapshots' times. */
Status model_archive_write(const char *path, const Model *model, const Snapshots *data,
                           const char *command, bool force, Notes *notes, Error *error);

#endif
