/* What ibfsi-pod, ibfsi-dmd and ibfsi-spod share: options, input, result file and report. */
#ifndef IBFSI_CLI_MODAL_JOB_H
#define IBFSI_CLI_MODAL_JOB_H

#include "analysis/modal/modes.h"
#include "analysis/modal/rank.h"
#include "cli/report.h"
#include "io/result.h"

extern const Option STATE_OPTIONS[];     /* the norm, the stride, the memory, --plot-modes */
extern const Option REDUCTION_OPTIONS[]; /* the rank, the algorithm, the mean, reconstruction */

typedef struct {
    ModeSink sink; /* into the result */
    Call *call;
    const char *kind, *path;
    Source *source;
    Snapshots data;
    NormRequest norm;
    ResultWriter *writer;
    double *complex_mean; /* a result's base is real, so this mean goes in an array */
    Result *stored;       /* modes that are being read back */
    json_t *report;
} Job;

#define SCOPED_JOB(name) __attribute__((cleanup(job_release))) Job name = {0}

/* Opens the input and chooses the window. */
Status job_open_input(Job *job, Call *call, size_t least_snapshots, Error *error);
/* The same, and checks every output before the long work. */
Status job_start(Job *job, Call *call, const char *kind, size_t least_snapshots, Error *error);
/* The norm of the options, on the input. */
Status job_set_norm(Job *job, Error *error);
/* Has the other ranks open the same snapshots, with the same norm. */
Status job_share(Job *job, Error *error);
/* Opens the result for arrays alone. The sink opens it for modes. */
Status job_open_result(Job *job, Error *error);
Status job_put_numbers(Job *job, const char *name, const double *values, size_t count,
                       Error *error);
/* Stored in C order as [columns, rows]. */
Status job_put_matrix(Job *job, const char *name, Matrix matrix, Error *error);
/* Stores the splits, if the norm is the energy. */
Status job_put_splits(Job *job, const EnergySplit *splits, size_t count, Error *error);
/* Adds the times and the norm, closes the result, and draws --plot-modes. */
Status job_close_result(Job *job, Error *error);
/* Prints the JSON, or else the table's last lines. */
Status job_conclude(Job *job, Error *error);
void job_release(Job *job);

/* ---- options.c ---- */

Status job_rank_rule(const Call *call, RankRule *rule, Error *error);
Algorithm job_algorithm(const Call *call);
bool job_keeps_mean(const Call *call, bool usually);

/* ---- words.c: pieces of the report and of the table ---- */

enum { TABLE_ROWS = 12 };

/* Takes the value. */
void job_report(Job *job, const char *key, json_t *value);
json_t *job_report_count(size_t count);
/* JSON's null unless the norm is the energy. */
json_t *job_report_split(const Job *job, const EnergySplit *split);
void job_print_heading(const Job *job, const char *title);
/* A table's columns for the split. A null split prints their titles. */
void job_print_split(const Job *job, const EnergySplit *split);
void job_print_rest(size_t count);

#endif
