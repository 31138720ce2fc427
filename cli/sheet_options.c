#include "cli/sheet_options.h"

const Option SHEET_OPTIONS[] = {
    {"--title", OPTION_TEXT, "TEXT", "a title above the figure", false},
    {"--x-label", OPTION_TEXT, "TEXT", "in place of the usual label of each x axis", false},
    {"--y-label", OPTION_TEXT, "TEXT", "the same for each y axis", false},
    {"--width", OPTION_POSITIVE, "INCHES", "the figure's greatest width; by default 6.5", false},
    {0}};

Status sheet_options_read(const Call *call, Sheet *sheet, Error *error) {
    sheet->title = call_text(call, "--title", NULL);
    sheet->x_label = call_text(call, "--x-label", NULL);
    sheet->y_label = call_text(call, "--y-label", NULL);
    sheet->width = call_number(call, "--width", 0);
    if (call_has(call, "--width") && (sheet->width < 2.5 || sheet->width > 20))
        return BAD_INPUT(error, "--width is in inches, from 2.5 to 20");
    return STATUS_OK;
}
