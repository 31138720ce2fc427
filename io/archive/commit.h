/* What a kill cannot spoil: the record of the last commit, the state to restart from and the case.
 * Each is overwritten in place, so each has two copies with checksums. */
#ifndef IBFSI_IO_ARCHIVE_COMMIT_H
#define IBFSI_IO_ARCHIVE_COMMIT_H

#include <stdint.h>

#include "core/state.h"
#include "io/archive/format.h"

enum { SLOTS = 2, NO_SLOT = SLOTS };

/* How far an archive has come. */
typedef struct {
    uint64_t snapshots, steps;
    double time;
} Mark;

/* The words of the record, as stored. */
typedef struct {
    uint64_t state; /* a RunState */
    Mark mark;
    uint64_t slot; /* of the newest restart state */
    uint64_t case_sum;
    /* Of the committed rows of snapshots/time, history/time and each signal; then the record's. */
    uint64_t sums[];
} Commit;

enum { SNAPSHOT_TIME_SUM, STEP_TIME_SUM, FIRST_SIGNAL_SUM };

#define COMMIT_PATH "integrity/commit"
#define CASE_PATH "case"
#define SPARE_CASE_PATH "integrity/case"

Commit *commit_new(Pool *pool, size_t signals);
bool commit_create(hid_t file, size_t signals);
bool commit_write(hid_t file, Commit *commit, size_t signals);
/* The first sound copy. */
bool commit_read(hid_t file, Commit *commit, size_t signals);

uint64_t case_text_sum(const char *text);
/* Both copies, with room for a text that is somewhat longer. */
bool case_text_create(hid_t file, const char *text);
size_t case_text_room(hid_t file);
bool case_text_write(hid_t file, const char *path, const char *text);

size_t restart_bytes(const StateArray *state, size_t count);
bool restart_create(hid_t file, const StateArray *state, size_t count);
bool restart_write(hid_t file, size_t slot, const StateArray *state, size_t count, Mark mark);
/* The arrays that the file has, in its order, without values. */
Status restart_list(hid_t file, const char *path, Pool *pool, StateArray **state, size_t *count,
                    Error *error);
/* Fills the arrays, found by name. */
Status restart_read(hid_t file, const char *path, size_t slot, const StateArray *state,
                    size_t count, Mark *mark, Error *error);

#endif
