#include "io/export/stress.h"

#include "io/export/output.h"

/* The header if `header`, and else row k. */
static void print_line(FILE *out, const StressTable *table, const StressProfile *profile, size_t k,
                       bool header) {
    if (table->with_time && header)
        fputs("time", out);
    else if (table->with_time)
        export_number(out, profile->time);
    for (int spread = 0; spread <= (table->rms != NULL); spread++)
        for (int c = spread ? STRESS_X : STRESS_S; c < STRESS_COLUMNS; c++) {
            if (!profile->column[c])
                continue;
            fputs(c > STRESS_S || table->with_time ? "," : "", out);
            if (header)
                fprintf(out, "%s%s", STRESS_COLUMN_NAMES[c], spread ? "_rms" : "");
            else
                export_number(out, (spread ? table->rms : profile)->column[c][k]);
        }
    fputc('\n', out);
}

static void print_table(FILE *out, const void *content) {
    const StressTable *table = content;
    print_line(out, table, table->profiles, 0, true);
    for (size_t n = 0; n < table->count; n++)
        for (size_t k = 0; k < table->profiles->points; k++)
            print_line(out, table, &table->profiles[n], k, false);
}

Status export_stress(const ExportRequest *request, const StressTable *table, Error *error) {
    return export_text(request, print_table, table, error);
}
