/* The pass over the snapshots that every modal tool shares. It goes through the rows block by
 * block, and whatever is gathered on the way is a sum over the blocks:
 *
 *     for (pass_rewind(&pass); pass_next(&pass);) {
 *         TRY(pass_read_centred(&pass, &block, error));
 *         matrix_add_gram(ADJOINT, block, gram);
 *     }
 */
#ifndef IBFSI_ANALYSIS_MODAL_PASS_H
#define IBFSI_ANALYSIS_MODAL_PASS_H

#include "analysis/modal/snapshots.h"

typedef enum { ROWS_IN_NORM, ALL_ROWS } PassRows;

typedef struct {
    const Snapshots *data;
    PassRows which;
    /* The present block. It lies in one part. */
    size_t part;
    Span rows;
    size_t weighed; /* the rows that the norm makes of it */

    bool is_split; /* it takes only this rank's rows of each part; set it before the loop */
    size_t share, shares, dealt; /* it takes its share of the blocks, dealt like cards */
    double *root;
    Matrix buffer;
    Matrix origin; /* two columns, which pass_read_shifted fills */
} Pass;

/* Blocks have room for `columns` snapshots, and leave memory for `extra` more values a row. */
Status pass_create(const Snapshots *data, PassRows which, size_t columns, size_t extra, Pool *pool,
                   Pass *pass, Error *error);
void pass_rewind(Pass *pass);
bool pass_next(Pass *pass);

/* The same loop with the blocks of this rank's rows dealt out to threads, so that one can read
 * while the others compute. The work keeps one sum for each pass->share, and the caller adds them
 * in order. */
enum { MOST_SHARES = 8 };

typedef struct {
    PassRows which;
    size_t columns, extra, shares;
} PassPlan;

typedef Status (*BlockWork)(void *context, const Pass *pass, Error *error);

/* One for each thread if memory allows; else one in all, and then BLAS has the threads. */
size_t pass_shares(const Snapshots *data, size_t bytes_each);
Status pass_run(const Snapshots *data, const PassPlan *plan, BlockWork work, void *context,
                Error *error);

/* Some snapshots as they are. */
Status pass_read(const Pass *pass, Span times, Matrix *block, Error *error);
/* How many snapshots are best read at a time. */
size_t pass_chunk(const Snapshots *data);
/* Fills `chunk` with the snapshots from `first` on, less the very first: a large mean then costs no
 * digits, and a constant row is exactly zero. Chunks must come in order. After the last one,
 * pass->origin holds the mean, and the mean less the first snapshot. */
Status pass_read_shifted(const Pass *pass, size_t first, Matrix chunk, Error *error);
/* W times: all snapshots less their mean, and then the mean as one more column. */
Status pass_read_centred(const Pass *pass, Matrix *block, Error *error);
/* Applies the norm, in place, to any columns that have the present rows. */
Matrix pass_weigh(const Pass *pass, Matrix block);

#endif
