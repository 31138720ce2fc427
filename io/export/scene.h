/* What an XDMF file shows: snapshots that lie in an HDF5 file as they do in an archive. */
#ifndef IBFSI_IO_EXPORT_SCENE_H
#define IBFSI_IO_EXPORT_SCENE_H

#include "io/export/output.h"
#include "io/result.h"

typedef struct {
    const char *data; /* the HDF5 file, as seen from the XDMF file */
    Layout layout;
    size_t stored; /* snapshots in that file */
    Span shown;
    const double *time;   /* [stored] */
    const double *offset; /* [stored, 2]: the shift of every grid; or null */
    int precision;        /* bytes of a value */
} Scene;

/* `content` is a Scene. */
void scene_print_xdmf(FILE *out, const void *content);
/* XDMF has no complex numbers and cannot put a mode on its body, so this writes the modes to `path`
 * as real snapshots whose times are their numbers, after the base state at time 0. */
Status scene_of_modes(const ExportRequest *request, Result *result, const char *path, Pool *pool,
                      Scene *scene, Error *error);

#endif
