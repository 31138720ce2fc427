/* Surface stresses as CSV. */
#ifndef IBFSI_IO_EXPORT_STRESS_H
#define IBFSI_IO_EXPORT_STRESS_H

#include "analysis/stress/stress.h"
#include "io/export/export.h"

typedef struct {
    const StressProfile *profiles;
    size_t count;
    bool with_time;           /* as a first column */
    const StressProfile *rms; /* adds NAME_rms columns; or null */
} StressTable;

/* One row for each marker of each profile. */
Status export_stress(const ExportRequest *request, const StressTable *table, Error *error);

#endif
