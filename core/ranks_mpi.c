/* The ranks, by MPI. A failure of MPI itself ends the whole job, as is its default. */
#include <mpi.h>
#include <stdint.h>
#include <string.h>

#include "core/ranks.h"
#include "core/span.h"

/* MPI counts with an int, and takes a buffer as large as a sum's data. */
enum { PIECE = 1 << 20 };

/* There is one MPI in a process, so this is the one global of it. */
static struct {
    bool started, dismissed, allows_threads;
    int own, count, on_machine;
    Traffic traffic;
} world = {.count = 1, .on_machine = 1};

typedef struct {
    uint64_t dismisses;
    char order[ORDER_BYTES_MAX];
} Letter;

bool ranks_start(void) {
    if (!ranks_are_launched())
        return true;
    int provided;
    MPI_Comm machine;
    MPI_Init_thread(NULL, NULL, MPI_THREAD_SERIALIZED, &provided);
    MPI_Comm_rank(MPI_COMM_WORLD, &world.own);
    MPI_Comm_size(MPI_COMM_WORLD, &world.count);
    MPI_Comm_split_type(MPI_COMM_WORLD, MPI_COMM_TYPE_SHARED, 0, MPI_INFO_NULL, &machine);
    MPI_Comm_size(machine, &world.on_machine);
    MPI_Comm_free(&machine);
    world.started = true;
    world.allows_threads = provided >= MPI_THREAD_SERIALIZED;
    return world.count > 1;
}

void ranks_end(void) {
    if (!world.started)
        return;
    if (ranks_leads())
        ranks_share(&(Letter){.dismisses = true}, sizeof(Letter));
    else
        while (ranks_await(NULL, 0))
            continue;
    MPI_Finalize();
}

size_t ranks_count(void) {
    return (size_t)world.count;
}

size_t ranks_own(void) {
    return (size_t)world.own;
}

size_t ranks_on_machine(void) {
    return (size_t)world.on_machine;
}

bool ranks_allow_threads(void) {
    return world.count == 1 || world.allows_threads;
}

void ranks_detach(void) {
    world.started = false;
    world.own = 0;
    world.count = world.on_machine = 1;
}

/* False if there is no one else. */
static bool count_collective(size_t bytes) {
    if (world.count == 1)
        return false;
    world.traffic.collectives++;
    world.traffic.collective_bytes += (double)bytes;
    return true;
}

void ranks_order(const void *order, size_t bytes) {
    Letter letter = {0};
    memcpy(letter.order, order, bytes);
    ranks_share(&letter, sizeof letter);
}

bool ranks_await(void *order, size_t bytes) {
    Letter letter = {.dismisses = true};
    if (!world.dismissed)
        ranks_share(&letter, sizeof letter);
    world.dismissed = letter.dismisses;
    if (order)
        memcpy(order, letter.order, bytes);
    return !world.dismissed;
}

void ranks_share(void *data, size_t bytes) {
    if (!count_collective(bytes))
        return;
    for (size_t done = 0; done < bytes; done += PIECE)
        MPI_Bcast((char *)data + done, (int)size_min(PIECE, bytes - done), MPI_BYTE, 0,
                  MPI_COMM_WORLD);
}

void ranks_sum(double *values, size_t count) {
    if (!count_collective(count * sizeof *values))
        return;
    for (size_t done = 0; done < count; done += PIECE)
        MPI_Allreduce(MPI_IN_PLACE, values + done, (int)size_min(PIECE, count - done), MPI_DOUBLE,
                      MPI_SUM, MPI_COMM_WORLD);
}

void ranks_sum_for_leader(double *values, size_t count) {
    if (!count_collective(count * sizeof *values))
        return;
    for (size_t done = 0; done < count; done += PIECE)
        MPI_Reduce(ranks_leads() ? MPI_IN_PLACE : values + done, values + done,
                   (int)size_min(PIECE, count - done), MPI_DOUBLE, MPI_SUM, 0, MPI_COMM_WORLD);
}

double ranks_max(double value) {
    if (count_collective(sizeof value))
        MPI_Allreduce(MPI_IN_PLACE, &value, 1, MPI_DOUBLE, MPI_MAX, MPI_COMM_WORLD);
    return value;
}

void ranks_deal(const double *out, double *in, size_t count) {
    if (count_collective(ranks_count() * count * sizeof *out))
        MPI_Alltoall(out, (int)count, MPI_DOUBLE, in, (int)count, MPI_DOUBLE, MPI_COMM_WORLD);
    else
        memcpy(in, out, count * sizeof *in);
}

Status ranks_agree(Status status, Error *error) {
    const int first = (int)-ranks_max(status == STATUS_OK ? -world.count : -world.own);
    if (first == world.count || world.count == 1)
        return status;
    if (world.own == first && first > 0)
        error_prefix(error, "on rank %d, ", first);
    int code = (int)status;
    MPI_Bcast(&code, 1, MPI_INT, first, MPI_COMM_WORLD);
    MPI_Bcast(error, sizeof *error, MPI_BYTE, first, MPI_COMM_WORLD);
    return (Status)code;
}

/* A type may be freed while a request still uses it. */
static void post(const Parcel *parcel, bool is_out, MPI_Request *request) {
    MPI_Datatype type = MPI_BYTE;
    int count = (int)parcel->bytes;
    if (parcel->lines != 1) {
        MPI_Type_create_hvector((int)parcel->lines, count, (MPI_Aint)parcel->pitch, MPI_BYTE,
                                &type);
        MPI_Type_commit(&type);
        count = 1;
    }
    if (is_out)
        MPI_Isend(parcel->data, count, type, (int)parcel->rank, 0, MPI_COMM_WORLD, request);
    else
        MPI_Irecv(parcel->data, count, type, (int)parcel->rank, 0, MPI_COMM_WORLD, request);
    if (parcel->lines != 1)
        MPI_Type_free(&type);
}

void ranks_swap(const Parcel *out, size_t out_count, const Parcel *in, size_t in_count) {
    if (world.count == 1)
        return;
    MPI_Request requests[2 * PARCELS_MAX];
    for (size_t k = 0; k < in_count; k++)
        post(&in[k], false, &requests[k]);
    for (size_t k = 0; k < out_count; k++) {
        post(&out[k], true, &requests[in_count + k]);
        world.traffic.messages++;
        world.traffic.message_bytes += (double)(out[k].bytes * out[k].lines);
    }
    /* NOLINTNEXTLINE(clang-analyzer-optin.mpi.MPI-Checker): it ignores the count */
    MPI_Waitall((int)(in_count + out_count), requests, MPI_STATUSES_IGNORE);
}

bool ranks_has_mail(size_t rank) {
    int has = 0;
    MPI_Iprobe((int)rank, 0, MPI_COMM_WORLD, &has, MPI_STATUS_IGNORE);
    return has;
}

Traffic ranks_traffic(void) {
    return world.traffic;
}
