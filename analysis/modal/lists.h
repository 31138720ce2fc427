/* Lists as people type them, with commas or spaces between the items. */
#ifndef IBFSI_ANALYSIS_MODAL_LISTS_H
#define IBFSI_ANALYSIS_MODAL_LISTS_H

#include "core/layout.h"

enum { ITEM_SIZE = 2 * NAME_SIZE };

/* Copies the next item and moves the cursor past it. False at the end. */
bool list_next(const char **cursor, char item[ITEM_SIZE]);
/* Reads numbers and ranges, such as "1,2,5-8", out of `count` that start at `first`, and marks them
 * in chosen[count]. A null list chooses all. Messages name `option`. */
Status list_choose(const char *list, const char *option, size_t first, size_t count, bool *chosen,
                   Error *error);

#endif
