/* Case files: reading, checking, and the text of a case as it was run. One table of keys, in
 * keys.c, drives all of it. docs/case-file.md is the reference. */
#ifndef IBFSI_IO_CASE_CASE_H
#define IBFSI_IO_CASE_CASE_H

#include <stdio.h>

#include "solver/simulation.h"

/* A case, and where each of its values was given. It lies in the pool that it was read with. */
typedef struct {
    Case spec;
    struct Sheet *sheet;
} CaseFile;

typedef struct {
    const char *path; /* for messages, and to find the files that the case names */
    const char *text;
    bool stored;                 /* the text is from an archive, and so may name no file */
    const char *const *settings; /* each KEY=VALUE; a later one wins */
    size_t setting_count;
} CaseSource;

/* Reads a case file, or the case in an archive, and applies the settings of --set. */
Status case_read(const char *path, const char *const *settings, size_t setting_count, Pool *pool,
                 CaseFile *file, Notes *notes, Error *error);
Status case_parse(const CaseSource *source, Pool *pool, CaseFile *file, Notes *notes, Error *error);

/* The case of an archive, from ArchiveSummary.case_text. It is already planned, and it holds the
 * numbers of its shape files and motion tables. An archive of imported data has no case. */
Status case_from_text(const char *text, Pool *pool, Case *spec, Error *error);
/* The value in that text of a key such as "flag.mass_ratio". */
Status case_text_value(const char *text, const char *key, Pool *pool, const char **value,
                       Error *error);

/* simulation_plan, with file, line and key in front of a refusal. Also settles output.every. */
Status case_plan(CaseFile *file, Plan *plan, Notes *notes, Error *error);

/* A planned case in whole steps. Snapshots follow step first_snapshot and then each stride. */
typedef struct {
    size_t steps, first_snapshot, stride, snapshots;
} Schedule;

Schedule case_schedule(const Case *spec);

/* The case as run, with defaults and planned values. Parsing it gives the same case, exactly. */
Status case_write(const CaseFile *file, Pool *pool, const char **text, Error *error);
/* Makes a planned case continue `before`: takes over the values that the plan chose then, and
 * refuses any other difference but in keys such as time.end. */
Status case_continue(CaseFile *file, const CaseFile *before, Notes *notes, Error *error);
/* Every key, as the Markdown tables of docs/case-file.md. */
void case_print_keys(FILE *out);

#endif
