/* What each column does in text files that hold one snapshot each. SIZE_MAX stands for none. */
#ifndef IBFSI_IO_FOREIGN_FRAME_PLAN_H
#define IBFSI_IO_FOREIGN_FRAME_PLAN_H

#include "io/foreign/table.h"

enum { FLAGS_MAX = 4 };

typedef struct {
    size_t *state, state_count;
    size_t coordinates[3], dimensions; /* those that vary */
    size_t flags[FLAGS_MAX], flag_count;
    bool flags_mark_invalid;
    size_t doubtful; /* may be flags, of unknown sense */
    size_t time, weights;
    bool zeros_are_gaps;
    bool is_matrix; /* the cells are one field, with no names and no coordinates */
    bool has_grid;
    LayoutGrid grid;
} FramePlan;

/* From the first and the last file, which may be the same. */
Status frame_plan_make(const Table *first, const Table *last, const InputRequest *request,
                       Pool *pool, FramePlan *plan, Error *error);
/* True for a lone table that is one snapshot, and not one to a row. */
bool table_is_frame(const Table *table);

#endif
