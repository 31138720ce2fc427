/* Which variables of a file are the snapshots, and which of their axes is time. */
#ifndef IBFSI_IO_FOREIGN_ARRAY_CHOICE_H
#define IBFSI_IO_FOREIGN_ARRAY_CHOICE_H

#include "io/foreign/view.h"
#include "io/input.h"

typedef struct {
    Variable **variables; /* loaded */
    size_t count;         /* 0 if the file has nothing but vectors */
    bool time_is_first;
    Variable *clock; /* holds the times; may be null */
} Choice;

Status choice_make(Store *store, const InputRequest *request, Choice *choice, Error *error);
/* The variable as snapshots. */
View choice_view(Variable *variable, bool time_is_first, const InputRequest *request);

#endif
