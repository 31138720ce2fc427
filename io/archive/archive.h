/* The archive of a run: snapshots, a history of signals, and the state to restart from.
 * docs/archive.md specifies the file. */
#ifndef IBFSI_IO_ARCHIVE_ARCHIVE_H
#define IBFSI_IO_ARCHIVE_ARCHIVE_H

#include "analysis/series.h"
#include "analysis/source.h"
#include "core/notes.h"
#include "core/state.h"

typedef enum { RUN_RUNNING, RUN_COMPLETE, RUN_STOPPED, RUN_FAILED } RunState;

const char *run_state_name(RunState state);

/* ---- Writing ---- */

typedef struct ArchiveWriter ArchiveWriter;

typedef struct {
    const char *case_text; /* the case as run; for derived data, comment lines on their origin */
    const char *command;   /* the command line that made it */
    const Layout *layout;
    const char *const *signals; /* paths under /history, without "time" */
    size_t signal_count;
    const StateArray *state; /* saved at each commit; may be empty. Must outlive the writer */
    size_t state_count;
    bool double_precision;
    int compression;                           /* 0 for none, else deflate's 1 to 9 */
    size_t expected_snapshots, expected_steps; /* guide the choice of chunks; no limit */
} ArchivePlan;

/* Refuses a file that has a live writer, and any existing file unless `force`. */
Status archive_create(const char *path, const ArchivePlan *plan, bool force, ArchiveWriter **writer,
                      Notes *notes, Error *error);
/* Recovers the file if need be, goes back to its last commit, loads that commit's state into
 * plan->state and stores the plan's case text. The plan must fit the file. An archive without a
 * state (see has_state) goes back to no rows at all, and plan->state is left as it is. */
Status archive_resume(const char *path, const ArchivePlan *plan, ArchiveWriter **writer,
                      Notes *notes, Error *error);
/* One row of the history. These three refuse values that are not finite as stored. */
Status archive_add_step(ArchiveWriter *writer, double time, const double *signals, Error *error);
/* A snapshot is every part of the layout, in order, and then its time. */
Status archive_add_part(ArchiveWriter *writer, const Part *part, const double *values,
                        Error *error);
/* A part may also come in pieces, in order, each of archive_piece_rows but the last. Those of a
 * field are whole lines. */
size_t archive_piece_rows(const ArchiveWriter *writer, size_t part);
Status archive_add_piece(ArchiveWriter *writer, const Part *part, Span rows, const double *values,
                         Error *error);
Status archive_end_snapshot(ArchiveWriter *writer, double time, Error *error);
/* Makes all rows so far, and the state as it is now, survive a kill. */
Status archive_commit(ArchiveWriter *writer, Error *error);
/* Records how the run ended and frees the writer; accepts null. RUN_FAILED keeps every whole row
 * but leaves the last commit's state in place; the other endings commit first. */
Status archive_finish(ArchiveWriter *writer, RunState state, Error *error);
/* Closes the archive of a killed run at its last commit. `changed` is false if it was closed. */
Status archive_recover(const char *path, bool *changed, Notes *notes, Error *error);

/* ---- Reading; works while the archive is being written ---- */

typedef struct Archive Archive;

typedef struct {
    int format_version;
    RunState state;
    const char *case_text, *command, *program_version;
    size_t snapshots, steps;
    double time; /* the last one committed */
    const char *const *signals;
    size_t signal_count;
    bool has_state; /* a run can restart from it */
    bool has_checksums;
    bool killed;         /* its writer died without closing it; the state is then RUN_STOPPED */
    bool writer_unknown; /* RUN_RUNNING, but without locks a dead writer cannot be told */
} ArchiveSummary;

/* True for a file that claims to be an archive, sound or not. */
bool archive_recognise(const char *path);
Status archive_open(const char *path, Archive **archive, Error *error);
const ArchiveSummary *archive_summary(const Archive *archive);
/* Adds a note if its writer is alive, dead or cannot be told. */
void archive_note_writer(const Archive *archive, Notes *notes);
/* All parts of all committed snapshots. Destroying this source is the same as archive_close. */
Source *archive_source(Archive *archive);
/* An unknown name is bad input, and the message lists the signals. */
Status archive_read_signal(Archive *archive, const char *name, Pool *pool, Series *series,
                           Error *error);
/* Fills the arrays, found by name, from the last commit. */
Status archive_read_state(Archive *archive, const StateArray *state, size_t count, Error *error);
/* Reads and checks everything. The message names the first damaged snapshot. */
Status archive_verify(Archive *archive, Notes *notes, Error *error);
void archive_close(Archive *archive);

#endif
