/* archive NODES LEVELS SNAPSHOTS: prints the CPU seconds that it takes to write that many snapshots
 * of u, v and vorticity on square grids to an archive, to write the same bytes to a plain file, to
 * read the archive in blocks of rows as the modal tools do, and for one dsyrk of the matrix. */
#include <cblas.h>
#include <stdio.h>
#include <stdlib.h>
#include <time.h>

#include "core/machine.h"
#include "io/archive/archive.h"

enum { BLOCK_ROWS = 4096 };

static double cpu_seconds(void) {
    return (double)clock() / CLOCKS_PER_SEC;
}

static Status make_layout(size_t nodes, size_t levels, const double *ramp, Pool *pool,
                          Layout *layout, Error *error) {
    static const char *const fields[] = {"u", "v", "vorticity"};
    for (size_t level = 0; level < levels; level++) {
        LayoutGrid grid = {.nx = nodes, .ny = nodes, .x = ramp, .y = ramp};
        snprintf(grid.name, sizeof grid.name, "level%zu", level);
        TRY(layout_add_grid(layout, pool, &grid, error));
        for (size_t k = 0; k < 3; k++)
            TRY(layout_add_quantity(layout, pool, PART_FIELD, level, fields[k], error));
    }
    return STATUS_OK;
}

static Status write_archive(const Layout *layout, size_t count, const double *values,
                            Error *error) {
    const ArchivePlan plan = {.layout = layout, .expected_snapshots = count};
    ArchiveWriter *writer;
    TRY(archive_create("bench.h5", &plan, true, &writer, NULL, error));
    for (size_t t = 0; t < count; t++) {
        for (size_t k = 0; k < layout->part_count; k++)
            TRY(archive_add_part(writer, &layout->parts[k], values, error));
        TRY(archive_end_snapshot(writer, (double)t, error));
    }
    return archive_finish(writer, RUN_COMPLETE, error);
}

static Status write_plain(const Layout *layout, size_t count, const double *values, Error *error) {
    FILE *out = fopen("bench.raw", "w");
    if (!out)
        return FAILURE(error, "cannot create bench.raw");
    setbuf(out, NULL);
    for (size_t k = 0; k < count * layout->part_count; k++)
        fwrite(values, sizeof(float), layout->parts[0].rows, out);
    const bool failed = ferror(out);
    return fclose(out) != 0 || failed ? FAILURE(error, "cannot write bench.raw") : STATUS_OK;
}

static Status read_blocks(Source *source, double *reading, double *multiplying, Error *error) {
    SCOPED_POOL(scratch);
    const size_t times = source->times;
    double *block = POOL_NEW(&scratch, double, BLOCK_ROWS *times);
    double *gram = POOL_NEW(&scratch, double, times *times);
    TRY(pool_check(&scratch, error));
    for (size_t row = 0; row < source->layout.rows; row += BLOCK_ROWS) {
        const size_t left = source->layout.rows - row, rows = left < BLOCK_ROWS ? left : BLOCK_ROWS;
        const double start = cpu_seconds();
        TRY(source->read(source, (Span){row, rows}, (Span){0, times}, block, rows, error));
        const double middle = cpu_seconds();
        cblas_dsyrk(CblasColMajor, CblasUpper, CblasTrans, (int)times, (int)rows, 1, block,
                    (int)rows, 1, gram, (int)times);
        *reading += middle - start;
        *multiplying += cpu_seconds() - middle;
    }
    return STATUS_OK;
}

static Status measure(size_t nodes, size_t levels, size_t count, Error *error) {
    SCOPED_POOL(pool);
    double *ramp = POOL_NEW(&pool, double, nodes *nodes);
    TRY(pool_check(&pool, error));
    for (size_t k = 0; k < nodes * nodes; k++)
        ramp[k] = (double)k / 7;
    Layout layout = {0};
    TRY(make_layout(nodes, levels, ramp, &pool, &layout, error));
    const double start = cpu_seconds();
    TRY(write_archive(&layout, count, ramp, error));
    const double middle = cpu_seconds();
    TRY(write_plain(&layout, count, ramp, error));
    const double end = cpu_seconds();
    remove("bench.raw");
    Archive *archive;
    TRY(archive_open("bench.h5", &archive, error));
    double reading = 0, multiplying = 0;
    const Status status = read_blocks(archive_source(archive), &reading, &multiplying, error);
    archive_close(archive);
    remove("bench.h5");
    printf("%g %g %g %g\n", middle - start, end - middle, reading, multiplying);
    return status;
}

int main(int argc, char **argv) {
    Error error = {"usage: archive NODES LEVELS SNAPSHOTS"};
    machine_set_threads(1);
    if (argc == 4 && measure(strtoul(argv[1], NULL, 10), strtoul(argv[2], NULL, 10),
                             strtoul(argv[3], NULL, 10), &error) == STATUS_OK)
        return 0;
    fprintf(stderr, "%s\n", error.message);
    return 1;
}
