/* A table as snapshots, one to a row. */
#ifndef IBFSI_IO_FOREIGN_TABLE_ROWS_H
#define IBFSI_IO_FOREIGN_TABLE_ROWS_H

#include "io/foreign/foreign.h"
#include "io/foreign/table.h"

Status foreign_from_rows(Foreign *foreign, const Table *table, const InputRequest *request,
                         Notes *notes, Error *error);
/* The columns that --variable names, in `columns`, which has room for the table's width. */
Status table_find_variables(const Table *table, const InputRequest *request, size_t *columns,
                            Error *error);
/* Adds "U, V" or "columns 2, 3" to a phrase. */
void table_list(const Table *table, const size_t *columns, size_t count, Phrase *phrase);

#endif
