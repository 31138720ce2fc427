/* Seeded random numbers (SplitMix64), the same on every machine. */
#ifndef IBFSI_CORE_RANDOM_H
#define IBFSI_CORE_RANDOM_H

#include <stddef.h>
#include <stdint.h>

/* Start with `Random random = {seed};`. */
typedef struct {
    uint64_t state;
} Random;

double random_uniform(Random *random); /* in [0, 1) */
double random_normal(Random *random);
size_t random_below(Random *random, size_t count);

#endif
