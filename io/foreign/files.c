#include "io/foreign/files.h"

#include <ctype.h>
#include <dirent.h>
#include <errno.h>
#include <math.h>
#include <stdbool.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

#include "io/foreign/names.h"

static const char DIGITS[] = "0123456789";

/* Reads the digits at *text, with their fraction and signed exponent if `decimal`. */
static double take_number(const char **text, bool decimal) {
    const char *start = *text, *end = start + strspn(start, DIGITS);
    if (decimal && *end == '.' && isdigit((unsigned char)end[1]))
        end += 1 + strspn(end + 1, DIGITS);
    if (decimal && *end == 'e' && (end[1] == '-' || end[1] == '+') &&
        isdigit((unsigned char)end[2]))
        end += 2 + strspn(end + 2, DIGITS);
    char copy[NAME_SIZE] = {0};
    memcpy(copy, start, end - start < NAME_SIZE ? (size_t)(end - start) : NAME_SIZE - 1);
    *text = end;
    return strtod(copy, NULL);
}

static int compare_names(const char *a, const char *b, bool decimal) {
    while (*a || *b) {
        if (isdigit((unsigned char)*a) && isdigit((unsigned char)*b)) {
            const double x = take_number(&a, decimal), y = take_number(&b, decimal);
            if (x != y)
                return x < y ? -1 : 1;
        } else if (*a++ != *b++) {
            return (unsigned char)a[-1] - (unsigned char)b[-1];
        }
    }
    return 0;
}

static int compare_paths(const void *a, const void *b, void *decimal) {
    return compare_names(*(const char *const *)a, *(const char *const *)b, *(const bool *)decimal);
}

/* In p0.2, p0.25, p0.3 the point is a decimal point. In ParaView's p0.9, p0.10, p0.11 it is not,
 * and that shows: a decimal is padded with zeros only to the width of the others. */
static bool has_decimals(const char *const *paths, size_t count) {
    size_t narrowest = SIZE_MAX, widest_padded = 0;
    for (size_t k = 0; k < count; k++) {
        const char *fraction = NULL;
        for (const char *at = paths[k]; *at; at++)
            if (isdigit((unsigned char)*at) && at[1] == '.' && isdigit((unsigned char)at[2]))
                fraction = at + 2;
        const size_t width = fraction ? strspn(fraction, DIGITS) : SIZE_MAX;
        narrowest = width < narrowest ? width : narrowest;
        if (fraction && fraction[width - 1] == '0' && width > widest_padded)
            widest_padded = width;
    }
    return widest_padded <= narrowest;
}

static bool is_of_kind(const char *path, mode_t kind) {
    struct stat about;
    return stat(path, &about) == 0 && (about.st_mode & S_IFMT) == kind;
}

static const char *extension(const char *path) {
    const char *dot = strrchr(name_leaf(path), '.');
    return dot && isalpha((unsigned char)dot[1]) ? dot : "";
}

static Status list_folder(const char *folder, Pool *pool, Files *files, Error *error) {
    struct dirent **entries;
    const int found = scandir(folder, &entries, NULL, alphasort);
    if (found < 0)
        return BAD_INPUT(error, "cannot list %s: %s", folder, strerror(errno));
    *files = (Files){.paths = POOL_NEW(pool, const char *, (size_t)found)};
    const char *slash = folder[strlen(folder) - 1] == '/' ? "" : "/";
    for (int k = 0; k < found; k++) {
        const char *path = pool_format(pool, "%s%s%s", folder, slash, entries[k]->d_name);
        if (files->paths && path && entries[k]->d_name[0] != '.' && is_of_kind(path, S_IFREG))
            files->paths[files->count++] = path;
        free(entries[k]);
    }
    free((void *)entries);
    TRY(pool_check(pool, error));
    if (files->count == 0)
        return BAD_INPUT(error, "the folder %s has no files. Name the files of snapshots", folder);
    for (size_t k = 1; k < files->count; k++)
        if (strcasecmp(extension(files->paths[k]), extension(files->paths[0])) != 0)
            return BAD_INPUT(error,
                             "%s has files of several kinds, such as %s and %s. Name those "
                             "that you want, as in %s%s*%s",
                             folder, name_leaf(files->paths[0]), name_leaf(files->paths[k]), folder,
                             slash, extension(files->paths[k]));
    return STATUS_OK;
}

Status files_gather(const char *const *paths, size_t count, Pool *pool, Files *files,
                    Error *error) {
    if (count == 1 && is_of_kind(paths[0], S_IFDIR)) {
        TRY(list_folder(paths[0], pool, files, error));
    } else {
        *files = (Files){.paths = POOL_NEW(pool, const char *, count), .count = count};
        for (size_t k = 0; files->paths && k < count; k++)
            files->paths[k] = pool_format(pool, "%s", paths[k]);
        TRY(pool_check(pool, error));
    }
    const char **sorted = files->paths;
    bool decimal = has_decimals(sorted, files->count);
    qsort_r((void *)sorted, files->count, sizeof *sorted, compare_paths, &decimal);
    for (size_t k = 1; k < files->count; k++)
        if (compare_names(sorted[k - 1], sorted[k], decimal) == 0)
            return BAD_INPUT(error,
                             "%s and %s have the same number, so their order is unknown. "
                             "Leave one out",
                             sorted[k - 1], sorted[k]);
    const char *first = sorted[0], *last = sorted[files->count - 1];
    const bool is_beside = strncmp(first, last, (size_t)(name_leaf(last) - last)) == 0;
    files->name = files->count == 1
                      ? first
                      : pool_format(pool, "%s to %s", first, is_beside ? name_leaf(last) : last);
    return pool_check(pool, error);
}

/* The `wanted`-th number in a name, or NaN. */
static double number_in(const char *name, size_t wanted, bool decimal) {
    for (size_t k = 0; *(name += strcspn(name, DIGITS)); k++) {
        const double number = take_number(&name, decimal);
        if (k == wanted)
            return number;
    }
    return NAN;
}

double *files_numbers(const char *const *paths, size_t count, Pool *pool) {
    const bool decimal = has_decimals(paths, count);
    size_t varying = 0, place = 0;
    for (size_t k = 0; !isnan(number_in(paths[0], k, decimal)); k++)
        if (number_in(paths[0], k, decimal) != number_in(paths[count - 1], k, decimal)) {
            varying++;
            place = k;
        }
    double *numbers = varying == 1 ? POOL_NEW(pool, double, count) : NULL;
    for (size_t k = 0; numbers && k < count; k++) {
        numbers[k] = number_in(paths[k], place, decimal);
        if (!isfinite(numbers[k]) || (k > 0 && numbers[k] <= numbers[k - 1]))
            return NULL;
    }
    return numbers;
}
