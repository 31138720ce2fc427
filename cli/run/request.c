/* The options that say how to run, and the signals that say when to stop. */
#include <signal.h>
#include <string.h>

#include "cli/run/run.h"
#include "core/machine.h"
#include "core/words.h"

const Option RUN_OPTIONS[] = {
    {"--set", OPTION_TEXT, "KEY=VALUE",
     "change a key of the case, such as flag.mass_ratio=2; the value default removes the key",
     true},
    {"--wall-time", OPTION_TEXT, "TIME",
     "stop cleanly after this long: seconds, or as in 90m, 12h, 2d or 11:50:00", false},
    {"--commit-every", OPTION_POSITIVE, "SECONDS",
     "how often the archive is made safe against a kill; by default each second, or up to 30 s "
     "apart where that would slow the run",
     false},
    {0}};

/* A signal handler can reach nothing but a global. */
static volatile sig_atomic_t signalled;

static void on_signal(int number) {
    (void)number;
    signalled = 1;
}

static void catch_signals(void) {
    const struct sigaction stop = {.sa_handler = on_signal, .sa_flags = SA_RESTART};
    sigaction(SIGINT, &stop, NULL);
    sigaction(SIGTERM, &stop, NULL);
    sigaction(SIGXCPU, &stop, NULL);
    if (signal(SIGHUP, SIG_IGN) != SIG_IGN) /* nohup keeps its meaning */
        sigaction(SIGHUP, &stop, NULL);
    /* A closed pipe or a size limit then fails a write, and does not end the process. */
    signal(SIGPIPE, SIG_IGN);
    signal(SIGXFSZ, SIG_IGN);
}

bool run_must_stop(const RunRequest *request) {
    return signalled || machine_seconds() >= request->deadline;
}

/* Schedulers disagree on what 10:30 means, so the clock form needs all three fields. */
static bool read_duration(const char *text, double *seconds) {
    static const struct {
        const char *suffix;
        double seconds;
    } units[] = {{"", 1}, {"s", 1}, {"m", 60}, {"min", 60}, {"h", 3600}, {"d", 86400}};
    *seconds = 0;
    for (int field = 0; field < 3; field++) {
        char digits[32];
        double value;
        snprintf(digits, sizeof digits, "%.*s", (int)strspn(text, "0123456789."), text);
        if (!words_number(digits, &value))
            return false;
        *seconds = 60 * *seconds + value;
        text += strlen(digits);
        for (size_t k = 0; field == 0 && k < sizeof units / sizeof *units; k++) {
            if (strcasecmp(text + strspn(text, " "), units[k].suffix) == 0) {
                *seconds *= units[k].seconds;
                return true;
            }
        }
        if (*text++ != (field < 2 ? ':' : '\0'))
            return false;
    }
    return true;
}

Status run_request_from_options(Call *call, RunRequest *request, Error *error) {
    const char *limit = call_text(call, "--wall-time", NULL);
    double seconds = INFINITY;
    if (limit && !(read_duration(limit, &seconds) && seconds > 0))
        return BAD_INPUT(error,
                         "--wall-time needs a time such as 600, 90m, 12h, 2d or 11:50:00, "
                         "not '%s'",
                         limit);
    *request = (RunRequest){.command = call->line,
                            .force = call_has(call, "--force"),
                            .deadline = machine_seconds() + seconds,
                            .commit_every = call_number(call, "--commit-every", 0)};
    catch_signals();
    return STATUS_OK;
}
