#include "tests/unit/check.h"

void check_between(double value, double low, double high, const char *text, const char *file,
                   int line) {
    if (!(value >= low && value <= high)) {
        print_error("%s is %.12g, outside [%.12g, %.12g]\n", text, value, low, high);
        _fail(file, line);
    }
}

void check_ok(Status status, const Error *error, const char *file, int line) {
    if (status != STATUS_OK) {
        print_error("%s\n", error->message);
        _fail(file, line);
    }
}
