/* What the kinds of ibfsi-plot share: the options that have been read, and the inputs. */
#ifndef IBFSI_CLI_PLOT_REQUEST_H
#define IBFSI_CLI_PLOT_REQUEST_H

#include "cli/command.h"
#include "plots/scene.h"

typedef struct {
    Call *call;
    const char *const *inputs;
    size_t input_count;
    Sheet sheet;
    View view;
    size_t frames;    /* set by a kind that writes numbered files */
    Source **sources; /* those opened so far; closed when the command ends */
    size_t source_count;
} Request;

Status request_read(Request *request, Error *error);
void request_release(Request *request);

/* An option's two numbers, "A,B"; `pair` stays as it is if the option was not given. */
Status request_pair(const Request *request, const char *option, Range *pair, Error *error);
/* The --label for file `index`, or else the file's name. */
const char *request_label(const Request *request, size_t index, const char *path);
Status request_check_labels(const Request *request, size_t files, Error *error);
/* Opens each archive as a source of its own, or else all of the inputs as one. */
Status request_open_sources(Request *request, Error *error);
/* The entries of a rising time[count] between --from and --to. A null `time` counts from 0. */
Status request_window(const Request *request, const char *path, const double *time, size_t count,
                      Span *span, Error *error);

#endif
