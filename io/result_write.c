#include <string.h>
#include <sys/stat.h>

#include "io/archive/checksum.h"
#include "io/archive/stack.h"
#include "io/result.h"

/* The modes or the base. */
typedef struct {
    const Place *place;
    hid_t type, *datasets;
    size_t count;
} Sheaf;

struct ResultWriter {
    Pool pool;
    Claim claim;
    hid_t file, complex_type;
    Layout layout; /* its parts only */
    Sheaf modes, base;
};

static size_t sheaf_bytes(const Layout *layout, size_t count, size_t item) {
    return count *
               (layout->rows * item + (checksum_blocks_in_layout(layout) + 1) * sizeof(uint64_t)) +
           layout->rows * sizeof(int) + (layout->part_count + 4) * FORMAT_PAGE +
           format_layout_bytes(layout);
}

static Status create_sheaf(ResultWriter *writer, Sheaf *sheaf, const Layout *layout, Error *error) {
    SCOPED_POOL(scratch);
    const Place *place = sheaf->place;
    const hid_t file = writer->file;
    int *numbers = POOL_NEW(&scratch, int, sheaf->count);
    sheaf->datasets = POOL_NEW(&writer->pool, hid_t, layout->part_count);
    TRY(pool_check(&scratch, error));
    TRY(pool_check(&writer->pool, error));
    TRY(format_reserve(&writer->claim, file,
                       sheaf_bytes(layout, sheaf->count, H5Tget_size(sheaf->type)), error));
    for (size_t k = 0; k < sheaf->count; k++)
        numbers[k] = (int)k + 1;
    SCOPED_HDF(axis) = hdf_create_dataset(file, place_axis(place, &scratch), H5T_NATIVE_INT,
                                          &(HdfShape){1, {sheaf->count}}, numbers);
    for (size_t k = 0; k < layout->part_count; k++) {
        const char *path = place_part(place, layout, &layout->parts[k], &scratch);
        const HdfShape shape = place_shape(&layout->parts[k], sheaf->count);
        sheaf->datasets[k] = hdf_create_dataset(file, path, sheaf->type, &shape, NULL);
        if (sheaf->datasets[k] < 0)
            return BAD_INPUT(error, "a result cannot hold %s twice. Rename one", path);
    }
    const HdfShape shape = {2, {sheaf->count, checksum_blocks_in_layout(layout)}};
    SCOPED_HDF(sums) = hdf_create_dataset(file, place->sums, H5T_NATIVE_UINT64, &shape, NULL);
    if (axis < 0 || sums < 0 || !format_write_layout(file, place, layout) ||
        !stack_seal_geometry(file, place, layout))
        return UNWRITTEN(error, writer->claim.name, place->fields);
    return STATUS_OK;
}

static bool is_an_input(const char *path, const ResultPlan *plan) {
    for (size_t k = 0; k < plan->input_count; k++)
        if (is_same_file(path, plan->inputs[k]))
            return true;
    return false;
}

static Status start(ResultWriter *writer, const char *path, const ResultPlan *plan, bool force,
                    Error *error) {
    if (!force && is_an_input(path, plan))
        return BAD_INPUT(
            error, "%s is an input. Choose another name with -o, or replace it with --force", path);
    struct stat status;
    const bool is_empty = stat(path, &status) == 0 && status.st_size == 0;
    TRY(claim_new(path, force || is_empty || result_recognise(path), &writer->pool, &writer->claim,
                  NULL, error));
    size_t longest = 0;
    for (size_t k = 0; k < plan->input_count; k++)
        longest = strlen(plan->inputs[k]) > longest ? strlen(plan->inputs[k]) : longest;
    TRY(format_create(&writer->claim, RESULT_FORMAT, plan->command, longest * plan->input_count,
                      &writer->file, error));
    if (!hdf_put_text(writer->file, ".", "kind", plan->kind) ||
        !hdf_put_texts(writer->file, ".", "inputs", plan->inputs, plan->input_count))
        return UNWRITTEN(error, path, "the root attributes");
    writer->complex_type = hdf_complex_type();
    const Layout *layout = plan->layout;
    if (!layout)
        return STATUS_OK;
    writer->layout = (Layout){
        .part_count = layout->part_count,
        .rows = layout->rows,
        .parts = pool_copy(&writer->pool, layout->parts, layout->part_count, sizeof(Part))};
    const hid_t type = plan->is_complex ? writer->complex_type : H5T_NATIVE_DOUBLE;
    writer->modes = (Sheaf){&MODE_PLACE, type, NULL, plan->modes};
    writer->base = (Sheaf){&BASE_PLACE, H5T_NATIVE_DOUBLE, NULL, plan->has_base};
    if (plan->modes > 0)
        TRY(create_sheaf(writer, &writer->modes, layout, error));
    return plan->has_base ? create_sheaf(writer, &writer->base, layout, error) : STATUS_OK;
}

Status result_create(const char *path, const ResultPlan *plan, bool force, ResultWriter **writer,
                     Error *error) {
    Pool pool = {0};
    *writer = POOL_NEW(&pool, ResultWriter, 1);
    if (!*writer)
        return FAILURE(error, "out of memory");
    (*writer)->pool = pool;
    const Status status = start(*writer, path, plan, force, error);
    if (status != STATUS_OK) {
        result_discard(*writer);
        *writer = NULL;
    }
    return status;
}

static Status put_block(ResultWriter *writer, const Sheaf *sheaf, Span rows, Span columns,
                        const double *values, size_t stride, Error *error) {
    const size_t end = rows.first + rows.count;
    if (columns.count == 0)
        return STATUS_OK;
    if (end > writer->layout.rows || columns.first + columns.count > sheaf->count)
        return FAILURE(error, "a block lies outside the plan of %s", writer->claim.name);
    const size_t width = H5Tget_size(sheaf->type) / sizeof(double);
    for (size_t k = 0; k < writer->layout.part_count; k++) {
        const Part *part = &writer->layout.parts[k];
        const size_t first = rows.first > part->first ? rows.first : part->first;
        const size_t last = end < part->first + part->rows ? end : part->first + part->rows;
        if (first < last && !hdf_write_block(sheaf->datasets[k], sheaf->type,
                                             (Span){first - part->first, last - first}, columns,
                                             values + (first - rows.first) * width, stride))
            return UNWRITTEN(error, writer->claim.name, part->name);
    }
    return STATUS_OK;
}

Status result_put_modes(ResultWriter *writer, Span rows, Span modes, const double *values,
                        size_t stride, Error *error) {
    return put_block(writer, &writer->modes, rows, modes, values, stride, error);
}

Status result_put_base(ResultWriter *writer, Span rows, const double *values, Error *error) {
    return put_block(writer, &writer->base, rows, (Span){0, 1}, values, rows.count, error);
}

Status result_put_array(ResultWriter *writer, const char *name, size_t rank, const size_t *shape,
                        bool is_complex, const double *values, Error *error) {
    if (rank > PART_RANK_MAX)
        return FAILURE(error, "the array %s has more than %d axes", name, PART_RANK_MAX);
    HdfShape sizes = {.rank = rank};
    for (size_t k = 0; k < rank; k++)
        sizes.size[k] = shape[k];
    const hid_t type = is_complex ? writer->complex_type : H5T_NATIVE_DOUBLE;
    const size_t bytes = hdf_count(&sizes) * H5Tget_size(type);
    TRY(format_reserve(&writer->claim, writer->file, bytes, error));
    SCOPED_HDF(dataset) = hdf_create_dataset(writer->file, name, type, &sizes, values);
    const uint64_t sum = checksum_of(values, bytes);
    if (!hdf_put_values(dataset, ".", "checksum", H5T_NATIVE_UINT64, 1, &sum))
        return UNWRITTEN(error, writer->claim.name, name);
    return STATUS_OK;
}

Status result_put_text(ResultWriter *writer, const char *name, const char *text, Error *error) {
    TRY(format_reserve(&writer->claim, writer->file, strlen(text), error));
    return hdf_put_text(writer->file, ".", name, text) ? STATUS_OK
                                                       : UNWRITTEN(error, writer->claim.name, name);
}

/* Blocks were put in any order, so the checksums come from reading the sheaf back. */
static Status seal(ResultWriter *writer, const Sheaf *sheaf, Error *error) {
    enum { PIECE_BLOCKS = 64 };
    if (sheaf->count == 0)
        return STATUS_OK;
    SCOPED_HDF(dataset) = H5Dopen2(writer->file, sheaf->place->sums, H5P_DEFAULT);
    const size_t item = H5Tget_size(sheaf->type);
    for (size_t k = 0, column = 0; k < writer->layout.part_count; k++) {
        const Part *part = &writer->layout.parts[k];
        const size_t block = checksum_block_rows(part), piece = PIECE_BLOCKS * block;
        SCOPED_POOL(scratch);
        void *values = pool_allocate(&scratch, piece, item);
        TRY(pool_check(&scratch, error));
        for (size_t row = 0; row < part->rows; row += piece) {
            const Span rows = {row, part->rows - row < piece ? part->rows - row : piece};
            const Span blocks = {column, (rows.count + block - 1) / block};
            for (Span mode = {0, 1}; mode.first < sheaf->count; mode.first++) {
                uint64_t sums[PIECE_BLOCKS];
                const bool read =
                    hdf_read_block(sheaf->datasets[k], sheaf->type, rows, mode, values, 0);
                checksum_blocks(values, rows.count * item, block * item, sums);
                if (!read || !hdf_write_block(dataset, H5T_NATIVE_UINT64, blocks, mode, sums, 0))
                    return UNWRITTEN(error, writer->claim.name, sheaf->place->sums);
            }
            column += blocks.count;
        }
    }
    return STATUS_OK;
}

static Status close_file(ResultWriter *writer, Error *error) {
    for (size_t k = 0; k < writer->layout.part_count; k++) {
        if (writer->modes.datasets)
            hdf_close(&writer->modes.datasets[k]);
        if (writer->base.datasets)
            hdf_close(&writer->base.datasets[k]);
    }
    hdf_close(&writer->complex_type);
    return format_close(&writer->file, writer->claim.name, error);
}

static Status publish(ResultWriter *writer, Error *error) {
    TRY(seal(writer, &writer->modes, error));
    TRY(seal(writer, &writer->base, error));
    TRY(close_file(writer, error));
    return claim_publish(&writer->claim, error);
}

Status result_finish(ResultWriter *writer, Error *error) {
    const Status status = publish(writer, error);
    result_discard(writer);
    return status;
}

void result_discard(ResultWriter *writer) {
    if (!writer)
        return;
    Error ignored;
    close_file(writer, &ignored);
    claim_release(&writer->claim);
    pool_release(&writer->pool);
}
