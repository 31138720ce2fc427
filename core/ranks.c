/* What both builds have of the ranks. */
#include "core/ranks.h"

#include <stdlib.h>

/* The sizes that Open MPI, MPICH's launcher and Slurm's srun give. */
bool ranks_are_launched(void) {
    static const char *const names[] = {"OMPI_COMM_WORLD_SIZE", "PMI_SIZE", "SLURM_STEP_NUM_TASKS"};
    for (size_t k = 0; k < sizeof names / sizeof *names; k++) {
        const char *size = getenv(names[k]);
        if (size)
            return strtol(size, NULL, 10) > 1;
    }
    return false;
}

void ranks_send(size_t rank, const void *data, size_t bytes) {
    ranks_swap(&(Parcel){rank, (void *)data, bytes, 1, bytes}, 1, NULL, 0);
}

void ranks_receive(size_t rank, void *data, size_t bytes) {
    ranks_swap(NULL, 0, &(Parcel){rank, data, bytes, 1, bytes}, 1);
}

bool ranks_have_same(uint64_t value) {
    uint64_t leaders = value;
    ranks_share(&leaders, sizeof leaders);
    return value == leaders;
}
