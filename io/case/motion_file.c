/* Prescribed motion from a table, whose heading names its columns. */
#include <string.h>

#include "io/case/rows.h"
#include "io/case/sheet.h"

enum { COORDINATES = 3, TIME = 3, ROLES = 4 };

/* The first name of each role is the one that is written. */
static const char *const NAMES[ROLES] = {"x|move_x", "y|move_y", "turn|angle", "t|time"};

/* Finds each role's column, or -1, if every word of the heading is the name of a role. Units in
 * brackets are passed over. */
static bool read_heading(const char *heading, size_t columns, int column_of[ROLES]) {
    static const char parting[] = " \t,;|\"'#%!";
    for (int role = 0; role < ROLES; role++)
        column_of[role] = -1;
    int column = 0;
    while (heading && *(heading += strspn(heading, parting))) {
        if (*heading == '(' || *heading == '[') {
            heading += strcspn(heading, ")]");
            heading += *heading != '\0';
            continue;
        }
        char word[16];
        const size_t length = strcspn(heading, " \t,;|\"'([");
        snprintf(word, sizeof word, "%.*s", (int)length, heading);
        heading += length;
        int role = 0;
        while (role < ROLES && words_place(NAMES[role], word) < 0)
            role++;
        if (role == ROLES || column_of[role] >= 0)
            return false;
        column_of[role] = column++;
    }
    return column_of[TIME] >= 0 && column > 1 && (size_t)column == columns;
}

static Status find_columns(const Rows *table, int column_of[ROLES], Error *error) {
    const size_t columns = table->rows->count;
    for (int k = 0; k < 2 && table->headings[k]; k++) {
        const char *heading = table->headings[k];
        if (strcasestr(heading, "(rad") || strcasestr(heading, "[rad"))
            return BAD_INPUT(error, "%s: turns are in degrees. Convert the column in radians",
                             table->name);
        if (read_heading(heading, columns, column_of))
            return STATUS_OK;
    }
    if (!table->headings[0] && read_heading("t x y turn", columns, column_of))
        return STATUS_OK;
    return BAD_INPUT(error,
                     "%s: cannot tell what its %zu columns are. Put their names on the line above "
                     "them: t, and any of x, y and turn",
                     table->name, columns);
}

static const double *take_column(const Rows *table, int column, Pool *pool) {
    double *values = POOL_NEW(pool, double, table->count);
    for (size_t k = 0; values && k < table->count; k++)
        values[k] = table->rows[k].values[column];
    return values;
}

static Status read_motion(const Reading *reading, char *text, void *field, Error *error) {
    MotionSpec *motion = field;
    SCOPED_POOL(scratch);
    Rows table;
    int column_of[ROLES];
    TRY(rows_read(reading, text, MOTION_ROWS_MAX, &scratch, &table, error));
    TRY(rows_check_columns(&table, error));
    TRY(find_columns(&table, column_of, error));
    const double *times = take_column(&table, column_of[TIME], reading->pool);
    TRY(pool_check(reading->pool, error));
    for (size_t k = 1; k < table.count; k++)
        if (times[k] <= times[k - 1])
            return BAD_INPUT(error, "%s: on line %zu the time %g follows %g. Make the times rise",
                             table.name, table.rows[k].line, times[k], times[k - 1]);
    for (int k = 0; k < COORDINATES; k++) {
        if (column_of[k] < 0)
            continue;
        if (motion[k].position || motion[k].velocity)
            return BAD_INPUT(error, "%s: its column %.*s is also given as an expression. Keep one",
                             table.name, (int)strcspn(NAMES[k], "|"), NAMES[k]);
        motion[k] = (MotionSpec){.times = times,
                                 .positions = take_column(&table, column_of[k], reading->pool),
                                 .count = table.count};
    }
    return pool_check(reading->pool, error);
}

static void write_motion(FILE *out, const Key *key, const void *field) {
    (void)key;
    const MotionSpec *motion = field, *columns[COORDINATES];
    size_t count = 0;
    fputc('t', out);
    for (int k = 0; k < COORDINATES; k++) {
        if (motion[k].count > 0) {
            fprintf(out, " %.*s", (int)strcspn(NAMES[k], "|"), NAMES[k]);
            columns[count++] = &motion[k];
        }
    }
    for (size_t row = 0; count > 0 && row < columns[0]->count; row++) {
        double values[ROLES] = {columns[0]->times[row]};
        for (size_t k = 0; k < count; k++)
            values[k + 1] = columns[k]->positions[row];
        fputs("\n    ", out);
        numbers_print(out, values, count + 1);
    }
}

const Kind KIND_MOTION_PATH = {read_motion, write_motion, "a file", .is_path = true};
const Kind KIND_MOTION_ROWS = {read_motion, write_motion, "rows of numbers", .is_table = true};
