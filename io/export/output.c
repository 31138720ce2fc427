#include "io/export/output.h"

#include <errno.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "io/archive/archive.h"
#include "io/archive/claim.h"

static Status fill(Claim *claim, void (*print)(FILE *out, const void *content), const void *content,
                   Error *error) {
    FILE *out = fopen(claim->path, "we");
    if (out)
        print(out, content);
    const bool printed = out && !ferror(out);
    if ((out && fclose(out) != 0) || !printed)
        return FAILURE(error, "cannot write %s: %s", claim->name, strerror(errno));
    return claim_publish(claim, error);
}

Status export_text(const ExportRequest *request, void (*print)(FILE *out, const void *content),
                   const void *content, Error *error) {
    const bool is_precious =
        is_same_file(request->input, request->output) || archive_recognise(request->output);
    SCOPED_POOL(scratch);
    Claim claim;
    Status status =
        claim_new(request->output, request->force || !is_precious, &scratch, &claim, NULL, error);
    if (status == STATUS_OK)
        status = fill(&claim, print, content, error);
    claim_release(&claim);
    return status;
}

void export_number(FILE *out, double value) {
    char text[32];
    snprintf(text, sizeof text, "%.15g", value);
    if (strtod(text, NULL) != value)
        snprintf(text, sizeof text, "%.17g", value);
    fputs(isnan(value) ? "nan" : text, out);
}

Status export_window(const ExportRequest *request, const double *time, size_t count,
                     const char *subject, Span *window, Error *error) {
    if (count == 0)
        return BAD_INPUT(error, "%s has no %s to export", request->input, subject);
    /* A time such as 3 x 0.1 lies a rounding away from the 0.3 that the user types. */
    const double slack = 1e-14 * fmax(fabs(time[0]), fabs(time[count - 1]));
    size_t first = 0, end = count;
    while (first < end && time[first] < request->from - slack)
        first++;
    while (end > first && time[end - 1] > request->to + slack)
        end--;
    *window = (Span){first, end - first};
    if (first == end)
        return BAD_INPUT(error,
                         "%s has %s from t = %.10g to %.10g, and none between --from and --to",
                         request->input, subject, time[0], time[count - 1]);
    return STATUS_OK;
}
