#include "cli/run/meter.h"

#include <math.h>
#include <stdarg.h>
#include <stdio.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include "core/machine.h"

Meter meter_start(Call *call) {
    const bool on_terminal = isatty(STDERR_FILENO);
    const double now = machine_seconds();
    return (Meter){call, on_terminal, false, now, now + (on_terminal ? 0.25 : 1)};
}

void meter_clear(Meter *meter) {
    if (meter->drawn)
        fputs("\r\033[K", stderr);
    meter->drawn = false;
}

bool meter_due(Meter *meter) {
    if (meter->call->notes_shown < meter->call->notes.count) {
        meter_clear(meter);
        call_show_notes(meter->call);
    }
    return !meter->call->quiet && machine_seconds() >= meter->next;
}

void meter_show(Meter *meter, double done, double left, const char *format, ...) {
    char what[160], line[256];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(what, sizeof what, format, arguments);
    va_end(arguments);
    const double now = machine_seconds(), spent = now - meter->start;
    if (done > 0)
        snprintf(line, sizeof line, "%s, %s left", what, phrase_duration(spent * left / done).text);
    else
        snprintf(line, sizeof line, "%s", what);
    if (meter->on_terminal) {
        struct winsize window = {0}; /* a line that wraps could not be redrawn */
        ioctl(STDERR_FILENO, TIOCGWINSZ, &window);
        fprintf(stderr, "\r%.*s\033[K", window.ws_col > 0 ? window.ws_col - 1 : 79, line);
    } else {
        fprintf(stderr, "%s\n", line);
    }
    meter->drawn = meter->on_terminal;
    meter->next = now + (meter->on_terminal ? 0.25 : fmin(2 * spent, 60));
}

Phrase phrase_duration(double seconds) {
    Phrase phrase;
    const double whole = round(seconds), minutes = round(seconds / 60);
    if (whole < 60)
        snprintf(phrase.text, sizeof phrase.text, seconds < 10 ? "%.1f s" : "%.0f s", seconds);
    else if (whole < 3600)
        snprintf(phrase.text, sizeof phrase.text, "%g min %g s", floor(whole / 60),
                 fmod(whole, 60));
    else if (minutes < 48 * 60)
        snprintf(phrase.text, sizeof phrase.text, "%g h %g min", floor(minutes / 60),
                 fmod(minutes, 60));
    else
        snprintf(phrase.text, sizeof phrase.text, "%.3g days", seconds / 86400);
    return phrase;
}

Phrase phrase_bytes(double bytes) {
    const char *unit = "kMGTP";
    for (bytes /= 1000; bytes >= 999.5 && unit[1]; unit++)
        bytes /= 1000;
    Phrase phrase;
    snprintf(phrase.text, sizeof phrase.text, "%.3g %cB", bytes, *unit);
    return phrase;
}
