/* The ranks of a build without MPI: there is one, and it has no one to talk to. */
#include <string.h>

#include "core/ranks.h"

bool ranks_start(void) {
    return !ranks_are_launched();
}

void ranks_end(void) {}

size_t ranks_count(void) {
    return 1;
}

size_t ranks_own(void) {
    return 0;
}

size_t ranks_on_machine(void) {
    return 1;
}

bool ranks_allow_threads(void) {
    return true;
}

void ranks_detach(void) {}

void ranks_order(const void *order, size_t bytes) {
    (void)order, (void)bytes;
}

bool ranks_await(void *order, size_t bytes) {
    (void)order, (void)bytes;
    return false;
}

void ranks_share(void *data, size_t bytes) {
    (void)data, (void)bytes;
}

void ranks_sum(double *values, size_t count) {
    (void)values, (void)count;
}

void ranks_sum_for_leader(double *values, size_t count) {
    (void)values, (void)count;
}

double ranks_max(double value) {
    return value;
}

void ranks_deal(const double *out, double *in, size_t count) {
    memcpy(in, out, count * sizeof *in);
}

Status ranks_agree(Status status, Error *error) {
    (void)error;
    return status;
}

void ranks_swap(const Parcel *out, size_t out_count, const Parcel *in, size_t in_count) {
    (void)out, (void)out_count, (void)in, (void)in_count;
}

bool ranks_has_mail(size_t rank) {
    (void)rank;
    return false;
}

Traffic ranks_traffic(void) {
    return (Traffic){0};
}
