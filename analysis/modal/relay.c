/* A piece is its span of rows, its modes and its mean. An empty span ends a rank's pieces. */
#include "analysis/modal/relay.h"

#include "analysis/modal/team.h"

enum { PIECE_ROWS = 2048 };

static Status send_pieces(ModeSink *sink, Span rows, size_t first_mode, Matrix modes, Matrix mean,
                          Error *error) {
    (void)sink, (void)first_mode, (void)error;
    for (size_t done = 0; done < rows.count; done += PIECE_ROWS) {
        const Span piece = {rows.first + done, size_min(PIECE_ROWS, rows.count - done)};
        ranks_send(0, &piece, sizeof piece);
        team_send(matrix_rows(modes, done, piece.count));
        team_send(matrix_rows(mean, done, piece.count));
    }
    return STATUS_OK;
}

/* After a failure the pieces are still taken, since their senders wait for that. */
static void take_piece(Relay *relay, size_t rank) {
    Span piece;
    ranks_receive(rank, &piece, sizeof piece);
    relay->senders -= piece.count == 0;
    if (piece.count == 0)
        return;
    const Matrix modes = matrix_rows(relay->modes, 0, piece.count);
    const Matrix mean = matrix_rows(relay->mean, 0, piece.count);
    team_receive(rank, modes);
    team_receive(rank, mean);
    if (relay->status == STATUS_OK)
        relay->status =
            relay->target->put(relay->target, piece, relay->first_mode, modes, mean, &relay->error);
}

static void take_mail(Relay *relay) {
    for (size_t rank = 1; rank < ranks_count(); rank++)
        while (ranks_has_mail(rank))
            take_piece(relay, rank);
}

static Status put_own(ModeSink *sink, Span rows, size_t first_mode, Matrix modes, Matrix mean,
                      Error *error) {
    Relay *relay = (Relay *)sink;
    take_mail(relay);
    return relay->target->put(relay->target, rows, first_mode, modes, mean, error);
}

Status relay_begin(Relay *relay, const Snapshots *data, Matrix finish, size_t first_mode,
                   ModeSink *target, Pool *pool, Error *error) {
    *relay = (Relay){.sink = {.put = ranks_leads() ? put_own : send_pieces},
                     .target = target,
                     .first_mode = first_mode,
                     .senders = ranks_count() - 1};
    if (!ranks_leads() || relay->senders == 0)
        return STATUS_OK;
    TRY(matrix_new(PIECE_ROWS, finish.columns, finish.is_complex, pool, &relay->modes, error));
    return matrix_new(PIECE_ROWS, 1, data->source->is_complex, pool, &relay->mean, error);
}

Status relay_end(Relay *relay, Status status, Error *error) {
    if (!ranks_leads())
        ranks_send(0, &(Span){0, 0}, sizeof(Span));
    while (ranks_leads() && relay->senders > 0)
        take_mail(relay);
    if (status == STATUS_OK && relay->status != STATUS_OK) {
        *error = relay->error;
        status = relay->status;
    }
    return ranks_agree(status, error);
}
