/* A made-up run with every kind of part, written to a.h5 in the current folder. */
#ifndef IBFSI_TESTS_ARCHIVE_RIG_H
#define IBFSI_TESTS_ARCHIVE_RIG_H

#include "io/archive/archive.h"
#include "tests/unit/check.h"

enum { STATE_VALUES = 3000 };

typedef struct {
    Pool pool;
    Layout layout;
    double memory[STATE_VALUES], *snapshot;
    StateArray state[2];
    ArchivePlan plan;
} Rig;

/* Exact in single precision, and different for each row and time. */
double rig_value(size_t row, size_t time);
int rig_set_up(void **state);
int rig_tear_down(void **state);
/* Step k of a run: a row of history, a snapshot, and the state after it. */
Status rig_advance(Rig *rig, ArchiveWriter *writer, size_t k, Error *error);
/* Starts or resumes a.h5, and writes and commits until step `end`. */
Status rig_run_to(Rig *rig, size_t end, Error *error);
void assert_same_array(const double *a, const double *b, size_t count);
void assert_same_layout(const Layout *a, const Layout *b);
/* The whole of a source, and then blocks at random. Imaginary parts are the real ones negated. */
void assert_values(Source *source, size_t blocks);
/* Checks all of a.h5 and returns its summary's numbers. */
ArchiveSummary assert_sound(const Rig *rig, size_t blocks);

#endif
