/* The result of an analysis: modes in the layout of their input, and small arrays beside them.
 * It is written under a temporary name and renamed when whole. */
#ifndef IBFSI_IO_RESULT_H
#define IBFSI_IO_RESULT_H

#include "analysis/source.h"

/* ---- Writing ---- */

typedef struct ResultWriter ResultWriter;

typedef struct {
    const char *kind;    /* "pod", "dmd", "spod", "stability" ... */
    const char *command; /* the command line that made it */
    const char *const *inputs;
    size_t input_count;
    const Layout *layout; /* null if there are no modes */
    size_t modes;
    bool is_complex;
    bool has_base; /* one real snapshot that the modes are added to: a mean or an equilibrium */
} ResultPlan;

/* May replace an older result. An archive, an input or any other file is replaced only by force. */
Status result_create(const char *path, const ResultPlan *plan, bool force, ResultWriter **writer,
                     Error *error);
/* Blocks are arranged as Source.read gives them, with modes in place of times. */
Status result_put_modes(ResultWriter *writer, Span rows, Span modes, const double *values,
                        size_t stride, Error *error);
Status result_put_base(ResultWriter *writer, Span rows, const double *values, Error *error);
/* Figures label mode k from the arrays "frequency", "growth_rate" and "energy_fraction", where
 * a result has them with one entry for each mode. */
Status result_put_array(ResultWriter *writer, const char *name, size_t rank, const size_t *shape,
                        bool is_complex, const double *values, Error *error);
Status result_put_text(ResultWriter *writer, const char *name, const char *text, Error *error);
/* Both free the writer; result_discard accepts null. */
Status result_finish(ResultWriter *writer, Error *error);
void result_discard(ResultWriter *writer);

/* ---- Reading ---- */

typedef struct Result Result;

typedef struct {
    size_t rank, shape[PART_RANK_MAX], count;
    bool is_complex;
    double *values;
} ResultArray;

bool result_recognise(const char *path);
Status result_open(const char *path, Result **result, Error *error);
/* "kind", "command", "program_version", or a name given to result_put_text. Null if absent. */
const char *result_text(Result *result, const char *name);
bool result_has_array(Result *result, const char *name);
Status result_read_array(Result *result, const char *name, Pool *pool, ResultArray *array,
                         Error *error);
/* The modes as a source whose times are the modes, and the base as a source of one snapshot.
 * Null if absent. They belong to the result. */
Source *result_modes(Result *result);
Source *result_base(Result *result);
/* The version of its format, the files that it was made from, and the names of its arrays. */
int result_version(const Result *result);
const char *const *result_inputs(const Result *result, size_t *count);
const char *const *result_array_names(const Result *result, size_t *count);
/* Reads and checks everything. */
Status result_verify(Result *result, Error *error);
void result_close(Result *result);

#endif
