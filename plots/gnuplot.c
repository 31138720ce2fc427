#include "plots/gnuplot.h"

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <math.h>
#include <spawn.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

#include "plots/files.h"
#include "plots/lettering.h"

#define LOG "gnuplot.log"

/* Each terminal has units of its own; the scales make type and lines the same size in all. */
typedef struct Format {
    const char *extension, *terminal;
    double units;      /* of the terminal's size, to the point */
    double resolution; /* of images, in pixels to the point */
    double font_scale, line_scale, point_scale;
    const char *ending; /* the last bytes of a whole file */
} Format;

static const Format FORMATS[] = {
    {".png", "pngcairo", 3, 3, 2.25, 3, 3, "IEND"},
    {".svg", "svg", 4.0 / 3, 3, 4.0 / 3, 4.0 / 3, 4.0 / 3, "</svg>"},
    {".pdf", "pdfcairo", 1.0 / 72, 4, 0.75, 2, 1, "%%EOF"},
    {".gif", "gif", 5.0 / 3, 5.0 / 3, 1.25, 5.0 / 3, 5.0 / 3, ";"},
};

static const Format *find_format(const char *path) {
    for (size_t k = 0; k < sizeof FORMATS / sizeof *FORMATS; k++)
        if (strcasecmp(files_extension(path), FORMATS[k].extension) == 0)
            return &FORMATS[k];
    return NULL;
}

bool gnuplot_is_animated(const char *path) {
    return strcasecmp(files_extension(path), ".gif") == 0;
}

double gnuplot_resolution(const char *path) {
    const Format *format = find_format(path);
    return format ? format->resolution : 1;
}

/* Gives an absolute path, because gnuplot starts in another folder. */
static Status find_program(char program[PATH_MAX], Error *error) {
    const char *folders = getenv("PATH");
    for (folders = folders ? folders : "/usr/bin:/bin"; *folders;) {
        const size_t length = strcspn(folders, ":");
        char folder[PATH_MAX];
        snprintf(folder, sizeof folder, "%.*s", (int)length, folders);
        if (realpath(folder, program) && strlen(program) + sizeof "/gnuplot" <= PATH_MAX) {
            memcpy(program + strlen(program), "/gnuplot", sizeof "/gnuplot");
            if (access(program, X_OK) == 0)
                return STATUS_OK;
        }
        folders += length + (folders[length] == ':');
    }
    return FAILURE(error, "figures need gnuplot, which is not on the PATH. Install it; on Debian "
                          "and Ubuntu the package is gnuplot-nox");
}

Status gnuplot_check_program(Error *error) {
    char program[PATH_MAX];
    return find_program(program, error);
}

Status gnuplot_check(const char *path, Error *error) {
    if (!find_format(path))
        return BAD_INPUT(error,
                         "cannot tell the format of the figure %s. End its name with .png, "
                         ".svg or .pdf",
                         path);
    TRY(files_check_target(path, error));
    return gnuplot_check_program(error);
}

static Status cannot_write(const char *folder, Error *error) {
    return FAILURE(error,
                   "cannot write gnuplot's files in %s: %s. Make room there, or set TMPDIR "
                   "to another folder",
                   folder, strerror(errno));
}

static const char *inside(Gnuplot *gnuplot, const char *name, const char *extension) {
    const char *path = pool_format(&gnuplot->pool, "%s/%s%s", gnuplot->folder, name, extension);
    return path ? path : "";
}

Status gnuplot_begin(Gnuplot *gnuplot, const Sheet *sheet, Error *error) {
    if (!sheet->memory)
        TRY(gnuplot_check(sheet->path, error));
    gnuplot->sheet = *sheet;
    gnuplot->format = find_format(sheet->path);
    const char *base = getenv("TMPDIR");
    base = base && *base ? base : "/tmp";
    char *folder = pool_format(&gnuplot->pool, "%s/ibfsi-figure-XXXXXX", base);
    TRY(pool_check(&gnuplot->pool, error));
    if (!mkdtemp(folder))
        return cannot_write(base, error);
    gnuplot->folder = folder;
    gnuplot->script = fopen(inside(gnuplot, GNUPLOT_SCRIPT, ""), "we");
    if (!gnuplot->script)
        return cannot_write(base, error);
    fputs("# To draw the figure, run this in the script's folder: gnuplot " GNUPLOT_SCRIPT "\n"
          "set encoding utf8\n",
          gnuplot->script);
    return STATUS_OK;
}

void gnuplot_set_size(Gnuplot *gnuplot, double width, double height) {
    const Format *format = gnuplot->format;
    FILE *script = gnuplot->script;
    fprintf(script, "set terminal %s", format->terminal);
    if (gnuplot_is_animated(format->extension)) {
        const double rate = gnuplot->sheet.frame_rate > 0 ? gnuplot->sheet.frame_rate : 20;
        /* Browsers slow down a delay of under two hundredths of a second. */
        fprintf(script, " animate delay %.0f loop 0", fmin(fmax(2, 100 / rate), 60000));
    }
    if (format->units < 1)
        fprintf(script, " size %.3fin,%.3fin", width * format->units, height * format->units);
    else /* Video encoders want even sizes. */
        fprintf(script, " size %.0f,%.0f", 2 * round(width * format->units / 2),
                2 * round(height * format->units / 2));
    fprintf(script,
            " enhanced font \"DejaVu Sans,%d\" fontscale %.4g linewidth %.4g rounded"
            " background \"#ffffff\"\nset output \"figure%s\"\npoint = %.4g\n",
            FONT_POINTS, format->font_scale, format->line_scale, format->extension,
            format->point_scale);
}

const char *gnuplot_text(Gnuplot *gnuplot, const char *text) {
    text = lettering_clean(&gnuplot->pool, text ? text : "");
    char *quoted = POOL_NEW(&gnuplot->pool, char, 5 * strlen(text) + sizeof "\"\" noenhanced");
    if (!quoted)
        return "\"\"";
    char *end = stpcpy(quoted, "\"");
    for (; *text; text++) {
        if (*text == '\n')
            *end++ = ' ';
        else if (strchr("\"\\`'@$#;", *text)) /* after \0, gnuplot reads three more digits */
            end += sprintf(end, "\\0%03o", (unsigned)*text);
        else
            *end++ = *text;
        /* The SVG terminal leaves "&#x" and "]]>" as markup, unless a word joiner parts them. */
        if (strncmp(text, "&#", 2) == 0 || strncmp(text, "]>", 2) == 0)
            end = stpcpy(end, "\u2060");
    }
    stpcpy(end, "\" noenhanced");
    return quoted;
}

Status gnuplot_open_data(Gnuplot *gnuplot, const char *extension, FILE **file, const char **name,
                         Error *error) {
    *name = pool_format(&gnuplot->pool, "data%zu%s", ++gnuplot->data_files, extension);
    TRY(pool_check(&gnuplot->pool, error));
    *file = fopen(inside(gnuplot, *name, ""), "wbe");
    return *file ? STATUS_OK : cannot_write(gnuplot->folder, error);
}

Status gnuplot_close_data(const Gnuplot *gnuplot, FILE *file, Error *error) {
    const bool failed = ferror(file);
    return fclose(file) != 0 || failed ? cannot_write(gnuplot->folder, error) : STATUS_OK;
}

/* Returns 0 or an errno. */
static int spawn(const char *program, const char *folder, pid_t *child) {
    posix_spawn_file_actions_t actions;
    int cause = posix_spawn_file_actions_init(&actions);
    if (cause)
        return cause;
    /* -d leaves out the user's own start-up file. */
    char *const arguments[] = {"gnuplot", "-d", GNUPLOT_SCRIPT, NULL};
    const bool unready =
        posix_spawn_file_actions_addchdir_np(&actions, folder) ||
        posix_spawn_file_actions_addopen(&actions, STDIN_FILENO, "/dev/null", O_RDONLY, 0) ||
        posix_spawn_file_actions_addopen(&actions, STDOUT_FILENO, LOG, O_WRONLY | O_CREAT, 0600) ||
        posix_spawn_file_actions_adddup2(&actions, STDOUT_FILENO, STDERR_FILENO);
    cause = unready ? ENOMEM : posix_spawn(child, program, &actions, NULL, arguments, environ);
    posix_spawn_file_actions_destroy(&actions);
    return cause;
}

/* The last line that gnuplot printed, which is where it names a fault. */
static const char *last_words(Gnuplot *gnuplot) {
    Bytes log = {.pool = &gnuplot->pool};
    Error ignored;
    if (files_read(inside(gnuplot, LOG, ""), &log, &ignored) != STATUS_OK)
        log.size = 0;
    while (log.size > 0 && strchr(" \r\n", log.data[log.size - 1]))
        log.data[--log.size] = '\0';
    if (log.size == 0)
        return "it gave no reason";
    const char *line = strrchr(log.data, '\n');
    line = line ? line + 1 : log.data;
    return lettering_clean(&gnuplot->pool, line + strspn(line, " \t"));
}

static Status run(Gnuplot *gnuplot, Error *error) {
    char program[PATH_MAX];
    TRY(find_program(program, error));
    pid_t child = 0;
    const int cause = spawn(program, gnuplot->folder, &child);
    if (cause)
        return FAILURE(error, "cannot start %s: %s", program, strerror(cause));
    int outcome = 0;
    while (waitpid(child, &outcome, 0) < 0 && errno == EINTR)
        continue;
    if (WIFSIGNALED(outcome))
        return FAILURE(error, "gnuplot was stopped while it drew %s: %s", gnuplot->sheet.path,
                       strsignal(WTERMSIG(outcome)));
    if (WEXITSTATUS(outcome) != 0)
        return FAILURE(error,
                       "gnuplot failed to draw %s: %.400s. Figures need gnuplot 5.4 or "
                       "later, with its %s terminal",
                       gnuplot->sheet.path, last_words(gnuplot), gnuplot->format->terminal);
    return STATUS_OK;
}

/* gnuplot exits with 0 after a write that failed, so look at how its file ends. */
static Status collect(Gnuplot *gnuplot, Bytes *figure, Error *error) {
    const Format *format = gnuplot->format;
    const size_t length = strlen(format->ending), tail = length > 1 ? length + 4 : 1;
    if (files_read(inside(gnuplot, "figure", format->extension), figure, error) == STATUS_OK &&
        figure->size > tail &&
        memmem(figure->data + figure->size - tail, tail, format->ending, length))
        return STATUS_OK;
    return FAILURE(error,
                   "gnuplot left %s unfinished: %.400s. See that TMPDIR, or else /tmp, has "
                   "room",
                   gnuplot->sheet.path, last_words(gnuplot));
}

Status gnuplot_finish(Gnuplot *gnuplot, Error *error) {
    const Sheet *sheet = &gnuplot->sheet;
    FILE *script = gnuplot->script;
    gnuplot->script = NULL;
    fputs("unset output\n", script);
    TRY(gnuplot_close_data(gnuplot, script, error));
    TRY(pool_check(&gnuplot->pool, error));
    if (sheet->script_folder)
        TRY(files_copy_folder(gnuplot->folder, sheet->script_folder, error));
    TRY(run(gnuplot, error));
    if (sheet->memory)
        return collect(gnuplot, sheet->memory, error);
    Bytes figure = {.pool = &gnuplot->pool};
    TRY(collect(gnuplot, &figure, error));
    return files_write(sheet->path, figure.data, figure.size, error);
}

void gnuplot_release(Gnuplot *gnuplot) {
    if (gnuplot->script)
        fclose(gnuplot->script);
    if (gnuplot->folder)
        files_remove_folder(gnuplot->folder);
    pool_release(&gnuplot->pool);
    *gnuplot = (Gnuplot){0};
}
