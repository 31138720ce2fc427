/* Tables of numbers, in a case or in a file that it names. */
#ifndef IBFSI_IO_CASE_ROWS_H
#define IBFSI_IO_CASE_ROWS_H

#include "io/case/keys.h"
#include "io/case/numbers.h"

typedef struct {
    const char *name; /* of the file, for notes */
    Row *rows;
    size_t count;
    const char
        *headings[2]; /* the last two lines of text before the rows, the nearer first; or null */
} Rows;

/* The table that is a key's value, or that lies in the file which the value names. Lines of text
 * may come before and after the rows. */
Status rows_read(const Reading *reading, char *value, size_t most_rows, Pool *pool, Rows *table,
                 Error *error);
/* Refuses a table whose rows are not all of one length. */
Status rows_check_columns(const Rows *table, Error *error);

#endif
