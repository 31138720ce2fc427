/* The processes of one command under MPI. Rank 0 leads: it does all that a lone process does, and
 * gives orders for the work that is shared. The others only obey. ranks_mpi.c and ranks_alone.c
 * both implement this, and a build links one of them.
 *
 * Unless it says otherwise, every rank must make each call, and in the same order. With one rank
 * they do nothing. */
#ifndef IBFSI_CORE_RANKS_H
#define IBFSI_CORE_RANKS_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "core/error.h"

/* Joins the other ranks, if a launcher such as mpirun started this process. False if it did, but
 * this build has no MPI, or one that cannot work with that launcher. */
bool ranks_start(void);
/* The leader dismisses the others first. */
void ranks_end(void);
/* Whether the environment is that of a launcher with more than one rank. */
bool ranks_are_launched(void);

/* These five are each rank's own business. */
size_t ranks_count(void);
size_t ranks_own(void);
size_t ranks_on_machine(void);
/* Whether a thread other than the first may call MPI. */
bool ranks_allow_threads(void);
/* Makes a forked child a lone process. */
void ranks_detach(void);

static inline bool ranks_leads(void) {
    return ranks_own() == 0;
}

enum { ORDER_BYTES_MAX = 248 };

/* The leader gives an order, and the others wait for it. They get false once they are dismissed. */
void ranks_order(const void *order, size_t bytes);
bool ranks_await(void *order, size_t bytes);

/* From the leader to all. */
void ranks_share(void *data, size_t bytes);
/* The sum over ranks, for all of them, or for the leader alone. */
void ranks_sum(double *values, size_t count);
void ranks_sum_for_leader(double *values, size_t count);
double ranks_max(double value);
/* Rank r gets the r-th run of `count` values from each rank, in the ranks' order. */
void ranks_deal(const double *out, double *in, size_t count);
/* All return the status and the message of the first rank that has failed, if any has. */
Status ranks_agree(Status status, Error *error);

/* Whether this rank's value is the leader's. */
bool ranks_have_same(uint64_t value);

/* ---- Between pairs of ranks; the others take no part ---- */

/* `lines` runs of `bytes`, which lie `pitch` bytes apart, to or from another rank. */
typedef struct {
    size_t rank;
    void *data;
    size_t bytes, lines, pitch;
} Parcel;

enum { PARCELS_MAX = 8 };

/* Sends and receives at the same time, and returns when all is done. */
void ranks_swap(const Parcel *out, size_t out_count, const Parcel *in, size_t in_count);
void ranks_send(size_t rank, const void *data, size_t bytes);
void ranks_receive(size_t rank, void *data, size_t bytes);
bool ranks_has_mail(size_t rank);

/* What this rank has taken part in so far. */
typedef struct {
    double collectives, collective_bytes; /* the bytes that it gave, or got from the leader */
    double messages, message_bytes;       /* that it sent to one other rank */
} Traffic;

Traffic ranks_traffic(void);

#endif
