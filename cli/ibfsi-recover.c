#include <stdio.h>

#include "cli/report.h"
#include "io/archive/archive.h"

static Status report(const Call *call, const ArchiveSummary *summary, bool changed, Error *error) {
    const char *path = call->operands[0], *state = run_state_name(summary->state);
    if (call->json)
        return report_print(
            call,
            json_pack("{so sb ss sI sI so}", "file", report_text(path), "recovered", changed,
                      "state", state, "snapshots", (json_int_t)summary->snapshots, "steps",
                      (json_int_t)summary->steps, "time", report_number(summary->time)),
            error);
    if (!call->quiet)
        printf("%s %s: %s at t = %.10g, with %zu snapshots and %zu steps.\n", path,
               changed ? "is recovered" : "needs no recovery", state, summary->time,
               summary->snapshots, summary->steps);
    return STATUS_OK;
}

static Status run(Call *call, Error *error) {
    bool changed;
    TRY(archive_recover(call->operands[0], &changed, &call->notes, error));
    Archive *archive;
    TRY(archive_open(call->operands[0], &archive, error));
    const Status status = report(call, archive_summary(archive), changed, error);
    archive_close(archive);
    return status;
}

int main(int argc, char **argv) {
    static const Command command = {
        .name = "ibfsi-recover",
        .operands = "ARCHIVE",
        .least_operands = 1,
        .most_operands = 1,
        .summary = "Make a killed run's archive open in any HDF5 reader.",
        .details =
            "It cuts every dataset to the last commit and closes the file, which can still "
            "be resumed. A closed archive is left as it is, and one that is being written is "
            "refused. The ibfsi commands read a killed archive without this.",
        .example = "ibfsi-recover flag.h5",
        .run = run};
    return command_main(&command, argc, argv);
}
