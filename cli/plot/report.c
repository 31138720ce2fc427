#include "cli/plot/kinds.h"
#include "cli/series/common.h"
#include "plots/overview.h"

Status plot_report(Request *request, Error *error) {
    const char *path = request->inputs[0], *title = request->sheet.title;
    Overview overview = {.title = title ? title : request_label(request, 0, path),
                         .window = series_window(request->call),
                         .view = request->view};
    overview.signals = call_texts(request->call, "--signal", &overview.signal_count);
    TRY(archive_open(path, &overview.archive, error));
    archive_note_writer(overview.archive, &request->call->notes);
    const Status status = overview_write(request->sheet.path, &overview, error);
    archive_close(overview.archive);
    return status;
}
