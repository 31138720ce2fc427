#include "cli/input_options.h"

#include <math.h>

#define TIME_COLUMN_OPTION                                                                         \
    {                                                                                              \
        "--time-column", OPTION_TEXT, "C",                                                         \
            "the times: a name, a number from 1, 'filename' or 'none'", false                      \
    }
#define DT_OPTION                                                                                  \
    { "--dt", OPTION_POSITIVE, "DT", "the time between samples, for data with no times", false }
#define TIME_AXIS_OPTION                                                                           \
    { "--time-axis", OPTION_CHOICE, "first|last", "which axis of an array is time", false }
#define GAPS_OPTION                                                                                \
    { "--gaps", OPTION_CHOICE, "drop|fill", "what to do about missing points", false }

const Option SNAPSHOT_INPUT_OPTIONS[] = {
    {"--variable", OPTION_TEXT, "NAME", "an array, or a column by name or number; may repeat",
     true},
    TIME_AXIS_OPTION,
    TIME_COLUMN_OPTION,
    DT_OPTION,
    {"--valid-column", OPTION_TEXT, "C", "flags; a point is valid where its flag is positive",
     false},
    {"--invalid-column", OPTION_TEXT, "C", "flags; a point is valid where its flag is 0", false},
    GAPS_OPTION,
    {"--weights", OPTION_TEXT, "NAME", "a variable of cell areas, or the word 'coordinates'",
     false},
    {0}};

const Option SERIES_INPUT_OPTIONS[] = {{"--variable", OPTION_TEXT, "NAME",
                                        "the signal's array; --signal then numbers its column",
                                        false},
                                       TIME_COLUMN_OPTION,
                                       DT_OPTION,
                                       TIME_AXIS_OPTION,
                                       GAPS_OPTION,
                                       {0}};

InputRequest input_options_request(const Call *call) {
    InputRequest request = {.time_column = call_text(call, "--time-column", NULL),
                            .valid_column = call_text(call, "--valid-column", NULL),
                            .invalid_column = call_text(call, "--invalid-column", NULL),
                            .has_window = call_has(call, "--from") || call_has(call, "--to"),
                            .from = call_number(call, "--from", -INFINITY),
                            .to = call_number(call, "--to", INFINITY),
                            .weights = call_text(call, "--weights", NULL),
                            .dt = call_number(call, "--dt", 0)};
    request.variables = call_texts(call, "--variable", &request.variable_count);
    if (call_has(call, "--time-axis"))
        request.time_axis = (TimeAxis)(TIME_AXIS_FIRST + call_whole(call, "--time-axis", 0));
    if (call_has(call, "--gaps"))
        request.gaps = (GapRule)(GAPS_DROP + call_whole(call, "--gaps", 0));
    return request;
}
