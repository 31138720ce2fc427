/* A line of progress on standard error, with the time that is left. A terminal's line is redrawn;
 * a log gets a new one now and then. */
#ifndef IBFSI_CLI_RUN_METER_H
#define IBFSI_CLI_RUN_METER_H

#include "cli/command.h"

typedef struct {
    Call *call;
    bool on_terminal, drawn;
    double start, next;
} Meter;

typedef struct {
    char text[32];
} Phrase;

Meter meter_start(Call *call);
/* Shows the call's new notes, and says whether it is time for meter_show. */
bool meter_due(Meter *meter);
/* `done` is the work since the start, and `left` what remains, in any one unit. */
void meter_show(Meter *meter, double done, double left, const char *format, ...) PRINTF_LIKE(4);
/* Takes the line off a terminal, before something else is printed. */
void meter_clear(Meter *meter);

Phrase phrase_duration(double seconds); /* "3 min 20 s" */
Phrase phrase_bytes(double bytes);      /* "1.2 GB" */

#endif
