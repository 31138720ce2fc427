/* Text files as people save them, decoded in one place: UTF-8, UTF-16 or Windows-1252 (which
 * covers Latin-1), with or without a byte-order mark, and with any kind of line end. */
#ifndef IBFSI_IO_TEXT_H
#define IBFSI_IO_TEXT_H

#include "core/pool.h"

/* Valid UTF-8 with \n line ends and no byte-order mark. Its only NUL is the one at `length`.
 * It lies in a pool, and the caller may cut it up in place. */
typedef struct {
    char *bytes;
    size_t length;
} Text;

/* Refuses a file of more than `limit` bytes, and one that is not text. Reads pipes too. Messages
 * name the path. Text that is already UTF-8 takes no more memory than its size. */
Status text_read(const char *path, size_t limit, Pool *pool, Text *text, Error *error);
/* The same for bytes in memory, which are copied. Messages name no file. */
Status text_decode(const void *data, size_t size, Pool *pool, Text *text, Error *error);

/* Replaces what word processors put for a space or a minus sign by the ASCII character. */
void text_simplify(Text *text);
/* Cuts off the line at *cursor, without its \n, and moves the cursor on. Null after the last. */
char *text_next_line(char **cursor);
/* Cuts the spaces and tabs from both ends. */
char *text_trim(char *line);

#endif
