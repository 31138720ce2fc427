/* Whole files: figures, scripts and pages. */
#ifndef IBFSI_PLOTS_FILES_H
#define IBFSI_PLOTS_FILES_H

#include "plots/sheet.h"

/* Refuses a path that is a folder, or whose folder is missing or closed to us. */
Status files_check_target(const char *path, Error *error);
/* With its dot; empty if there is none. */
const char *files_extension(const char *path);
/* Into bytes->pool. */
Status files_read(const char *path, Bytes *bytes, Error *error);
/* Under a temporary name, renamed when whole. */
Status files_write(const char *path, const void *data, size_t size, Error *error);
/* These two are for a folder that holds files alone. `to` is made if need be. */
Status files_copy_folder(const char *from, const char *to, Error *error);
void files_remove_folder(const char *folder);

#endif
