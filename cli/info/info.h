/* What ibfsi-info says. Each kind of file is described once, as JSON, and the table shows that. */
#ifndef IBFSI_CLI_INFO_INFO_H
#define IBFSI_CLI_INFO_INFO_H

#include "cli/report.h"

/* Both add keys to `facts`, after reading and checking all of the file if `verify`. */
Status info_of_archive(const char *path, bool verify, json_t *facts, Notes *notes, Error *error);
Status info_of_result(const char *path, bool verify, json_t *facts, Error *error);
void info_print(const json_t *facts);
/* Prints the variables or columns of any other file, as a table or as JSON. */
Status info_show_foreign(Call *call, const char *path, Error *error);

#endif
