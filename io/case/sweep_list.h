/* DIR/sweep.json, which lists the archives of a sweep and their values. */
#ifndef IBFSI_IO_CASE_SWEEP_LIST_H
#define IBFSI_IO_CASE_SWEEP_LIST_H

#include <jansson.h>
#include <stdbool.h>

#include "core/notes.h"

/* Makes the folder if need be, and stores `list`: an object of "keys", "continue" and "runs". Runs
 * of an earlier sweep there stay listed, and so are added to it. An earlier sweep of another kind
 * is refused. With `force` it is forgotten instead. Jobs may call this side by side. */
Status sweep_list_write(const char *folder, json_t *list, bool force, Notes *notes, Error *error);

#endif
