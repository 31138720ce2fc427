#include <stdio.h>

#include "cli/info/info.h"
#include "io/archive/archive.h"
#include "io/result.h"

static const Option OPTIONS[] = {
    {"--verify", OPTION_FLAG,
     .help = "read and check all of it, and name the first damaged snapshot"},
    {"--case", OPTION_FLAG, .help = "print only an archive's case, as a case file"},
    {0}};

static Status show(Call *call, json_t *facts, Error *error) {
    const char *path = call->operands[0];
    const bool verify = call_has(call, "--verify");
    if (!verify && !call_has(call, "--case") && !archive_recognise(path) && !result_recognise(path))
        return info_show_foreign(call, path, error);
    if (result_recognise(path) && !call_has(call, "--case"))
        TRY(info_of_result(path, verify, facts, error));
    else
        TRY(info_of_archive(path, verify, facts, &call->notes, error));
    json_object_set_new(facts, "verified", json_boolean(verify));
    if (call->json)
        return report_print(call, json_incref(facts), error);
    if (call_has(call, "--case"))
        fputs(json_string_value(json_object_get(facts, "case")), stdout);
    else
        info_print(facts);
    return STATUS_OK;
}

static Status run(Call *call, Error *error) {
    json_t *facts = json_object();
    const Status status = show(call, facts, error);
    json_decref(facts);
    return status;
}

int main(int argc, char **argv) {
    static const Command command = {
        .name = "ibfsi-info",
        .operands = "FILE",
        .least_operands = 1,
        .most_operands = 1,
        .summary = "Say what an archive, a result or anybody's data file holds.",
        .details = "It works on a run that is still going, and on one that was killed. A damaged "
                   "file gives exit status 2.",
        .example = "ibfsi-info flag.h5 --verify",
        .options = {OPTIONS},
        .run = run};
    return command_main(&command, argc, argv);
}
