/* Clock times. Only a date that starts with its year is read, since 01/02/2024 has two meanings;
 * under any other, midnight shows as the clock's going back. */
#include <math.h>
#include <string.h>

#include "io/foreign/cell.h"

enum { MINUTE = 60, HOUR = 3600, DAY = 86400 };

/* Takes up to `most` digits and returns their count. */
static int take_digits(Slice *rest, int most, long *value) {
    int count = 0;
    for (*value = 0; count < most && rest->start < rest->end && is_digit(*rest->start); count++)
        *value = 10 * *value + (*rest->start++ - '0');
    return count;
}

static bool take_one_of(Slice *rest, const char *letters) {
    const bool found = rest->start < rest->end && *rest->start && strchr(letters, *rest->start);
    rest->start += found;
    return found;
}

/* Days from a fixed date, by the Gregorian calendar with the year starting in March. */
static long day_number(long year, long month, long day) {
    year -= month <= 2;
    return 365 * year + year / 4 - year / 100 + year / 400 + (153 * ((month + 9) % 12) + 2) / 5 +
           day;
}

static void take_date(Slice *cell, Reading *reading) {
    Slice rest = *cell;
    long first, month, last;
    const int width = take_digits(&rest, 4, &first);
    if (!width || !take_one_of(&rest, "-/.") || !take_digits(&rest, 2, &month) ||
        !take_one_of(&rest, "-/.") || !take_digits(&rest, 4, &last) || !take_one_of(&rest, "T _"))
        return;
    *cell = slice_trim(rest);
    if (width == 4) {
        reading->day = day_number(first, month, last);
        reading->cycle = 0;
    }
}

/* "5 Mar 2024 ", "March 5, 2024 " or "05-Mar-2024 " */
static void skip_worded_date(Slice *cell) {
    static const char *const months[] = {"jan", "feb", "mar", "apr", "may", "jun",
                                         "jul", "aug", "sep", "oct", "nov", "dec"};
    Slice rest = *cell;
    long number;
    take_digits(&rest, 2, &number);
    take_one_of(&rest, " -");
    bool is_month = false;
    for (size_t k = 0; k < sizeof months / sizeof *months; k++)
        is_month |= slice_starts_with(rest, months[k]);
    const char *clock = is_month ? memchr(rest.start, ':', slice_length(rest)) : NULL;
    while (clock && is_digit(clock[-1]))
        clock--;
    if (clock && clock[-1] == ' ' && is_digit(clock[-2]))
        cell->start = clock;
}

static double take_fraction(Slice *rest) {
    double fraction = 0, scale = 1;
    for (long digit; take_digits(rest, 1, &digit);)
        if (scale < 1e15) {
            fraction = 10 * fraction + (double)digit;
            scale *= 10;
        }
    return fraction / scale;
}

/* AM or PM, and a zone. */
static bool take_ending(Slice rest, long hours, Reading *reading) {
    rest = slice_trim(rest);
    const bool is_late = slice_starts_with(rest, "PM");
    if (is_late || slice_starts_with(rest, "AM")) {
        reading->value += (double)((hours % 12 + (is_late ? 12 : 0) - hours) * HOUR);
        rest.start += 2;
    }
    const bool is_west = slice_starts_with(rest, "-");
    long zone_hours, zone_minutes;
    if (!take_one_of(&rest, "Z") && take_one_of(&rest, "+-")) {
        if (take_digits(&rest, 2, &zone_hours) != 2)
            return false;
        take_one_of(&rest, ":");
        take_digits(&rest, 2, &zone_minutes);
        reading->value +=
            (double)((is_west ? 1 : -1) * (zone_hours * HOUR + zone_minutes * MINUTE));
    }
    return rest.start == rest.end;
}

bool clock_read(Slice cell, Reading *reading) {
    Reading clock = {.kind = CELL_CLOCK, .cycle = DAY};
    if (!slice_has(cell, ':'))
        return false;
    take_date(&cell, &clock);
    skip_worded_date(&cell);
    long first, second, third = 0;
    if (!take_digits(&cell, 4, &first) || !take_one_of(&cell, ":") ||
        take_digits(&cell, 2, &second) != 2 || second >= MINUTE)
        return false;
    const bool has_three = take_one_of(&cell, ":");
    if (has_three && (take_digits(&cell, 2, &third) != 2 || third > MINUTE))
        return false;
    clock.value = (double)(first * HOUR + second * MINUTE + third);
    if (cell.end - cell.start > 1 && is_digit(cell.start[1]) && take_one_of(&cell, ".,")) {
        /* Spreadsheets show a time with a fraction as minutes and seconds. */
        if (!has_three)
            clock = (Reading){CELL_CLOCK, (double)(first * MINUTE + second), .cycle = HOUR};
        clock.value += take_fraction(&cell);
    }
    if (!take_ending(cell, first, &clock))
        return false;
    *reading = clock;
    return true;
}
