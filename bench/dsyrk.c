/* The yardstick of the modal tools: prints the seconds of one dsyrk of a matrix in memory.
 * Usage: dsyrk ROWS COLUMNS */
#include <stdio.h>
#include <stdlib.h>

#include "core/linalg.h"
#include "core/machine.h"
#include "core/random.h"

static Status time_product(size_t rows, size_t columns, Error *error) {
    SCOPED_POOL(pool);
    Matrix data, gram;
    TRY(matrix_new(rows, columns, false, &pool, &data, error));
    TRY(matrix_new(columns, columns, false, &pool, &gram, error));
    Random random = {1};
    for (size_t k = 0; k < rows * columns; k++)
        data.values[k] = random_uniform(&random);
    /* Starts the threads and touches the result's pages. */
    matrix_add_gram(ADJOINT, matrix_rows(data, 0, size_min(rows, columns)), gram);
    const double start = machine_seconds();
    matrix_add_gram(ADJOINT, data, gram);
    printf("%g\n", machine_seconds() - start);
    return STATUS_OK;
}

int main(int argc, char **argv) {
    Error error = {"usage: dsyrk ROWS COLUMNS"};
    if (argc == 3 &&
        time_product(strtoul(argv[1], NULL, 10), strtoul(argv[2], NULL, 10), &error) == STATUS_OK)
        return 0;
    fprintf(stderr, "%s\n", error.message);
    return 1;
}
