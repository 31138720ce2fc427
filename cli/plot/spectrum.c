#include "cli/plot/kinds.h"
#include "io/archive/archive.h"
#include "plots/values.h"

Status plot_spectrum(Request *request, Error *error) {
    const char *path = request->inputs[0];
    if (archive_recognise(path))
        return BAD_INPUT(error,
                         "%s is an archive, not a result. For the power spectrum of a "
                         "signal, use ibfsi-spectrum with --plot",
                         path);
    Result *result;
    TRY(result_open(path, &result, error));
    const Status status = call_has(request->call, "--singular-values")
                              ? values_draw_singular(&request->sheet, result, error)
                              : values_draw(&request->sheet, result, error);
    result_close(result);
    return status;
}
