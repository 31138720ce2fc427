/* Missing values: counted, and then refused, dropped or filled. */
#ifndef IBFSI_IO_FOREIGN_GAPS_H
#define IBFSI_IO_FOREIGN_GAPS_H

#include "io/foreign/foreign.h"

/* Drops or fills, and adds what it did to `foreign->about`. Under GAPS_REFUSE it reads nothing:
 * sound data should not pay a pass for it, so the read that meets a gap calls gaps_refuse. */
Status gaps_settle(Foreign *foreign, GapRule rule, Error *error);
/* Bad input, with their count, if there are gaps in the window. */
Status gaps_refuse(Foreign *foreign, Error *error);
/* Fills what is not finite by straight lines in time, which may be null, and holds the ends level.
 * False if nothing is finite. */
bool gaps_fill_line(double *values, size_t stride, size_t count, const double *time);

#endif
