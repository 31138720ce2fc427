/* The JSON that commands print. These builders make valid JSON from any number and any bytes. */
#ifndef IBFSI_CLI_REPORT_H
#define IBFSI_CLI_REPORT_H

#include <jansson.h>

#include "cli/command.h"

/* JSON's null for NaN and infinities. */
json_t *report_number(double value);
json_t *report_numbers(const double *values, size_t count);
/* Bytes that are not UTF-8 are read as Latin-1. JSON's null for a null text. */
json_t *report_text(const char *text);
/* Adds the call's notes to `object`, prints it and frees it. */
Status report_print(const Call *call, json_t *object, Error *error);

#endif
