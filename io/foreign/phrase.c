#include "io/foreign/phrase.h"

#include <math.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>

__attribute__((format(printf, 2, 0))) static void append(Phrase *phrase, const char *format,
                                                         va_list arguments) {
    char *end = phrase->text + phrase->length;
    vsnprintf(end, PHRASE_SIZE - phrase->length, format, arguments);
    phrase->length += strlen(end);
}

void phrase_add(Phrase *phrase, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    append(phrase, format, arguments);
    va_end(arguments);
}

bool phrase_item(Phrase *phrase, size_t most, const char *format, ...) {
    const size_t place = phrase->items++;
    if (place > 0 && place <= most)
        phrase_add(phrase, place < most ? ", " : ", ...");
    if (place >= most)
        return false;
    va_list arguments;
    va_start(arguments, format);
    append(phrase, format, arguments);
    va_end(arguments);
    return true;
}

void phrase_shape(Phrase *phrase, size_t rank, const size_t *shape) {
    if (rank == 0)
        phrase_add(phrase, "scalar");
    for (size_t k = 0; k < rank; k++)
        phrase_add(phrase, "%s%zu", k > 0 ? " x " : "", shape[k]);
}

void phrase_times(Phrase *phrase, const double *time, size_t count) {
    if (!time) {
        phrase_add(phrase, "no times, so rates are per sample (--dt sets the step)");
        return;
    }
    if (count < 2) {
        phrase_add(phrase, "time %.9g", count > 0 ? time[0] : 0);
        return;
    }
    double least = INFINITY, most = 0;
    for (size_t k = 1; k < count; k++) {
        least = fmin(least, time[k] - time[k - 1]);
        most = fmax(most, time[k] - time[k - 1]);
    }
    const double span = time[count - 1] - time[0];
    phrase_add(phrase, "time %.9g to %.9g, ", time[0], time[count - 1]);
    if (most - least <= 1e-4 * most)
        phrase_add(phrase, "step %.6g", span / (double)(count - 1));
    else
        phrase_add(phrase, "uneven steps of %.6g to %.6g", least, most);
}
