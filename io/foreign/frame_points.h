/* Matches the rows of each file to the points of the first, by their coordinates. */
#ifndef IBFSI_IO_FOREIGN_FRAME_POINTS_H
#define IBFSI_IO_FOREIGN_FRAME_POINTS_H

#include "io/foreign/frame_plan.h"

/* Row r of `table` is point places[r]: a node of the grid, or else a row of `first`. Points that
 * have moved are matched by their order if `may_move`, and else refused. */
Status frame_place_rows(const FramePlan *plan, const Table *first, const Table *table,
                        bool may_move, size_t *places, Notes *notes, Error *error);
/* The weight of each point, from a column or by the trapezoidal rule. `places` are the first's. */
Status frame_weigh_points(const FramePlan *plan, const Table *first, const size_t *places,
                          double *weights, Error *error);

#endif
