#include "solver/coupling/stencil.h"

static void place_taps(Taps *taps, const Delta *delta, double at) {
    taps->first = (int)floor(at - delta->width / 2.0) + 1;
    for (int k = 0; k < delta->width; k++)
        taps->weight[k] = delta->value(taps->first + k - at);
}

void stencil_place(Stencil *stencil, const Delta *delta, Vec at) {
    stencil->at = at;
    stencil->width = delta->width;
    place_taps(&stencil->taps[0][0], delta, at.x);
    place_taps(&stencil->taps[0][1], delta, at.y - 0.5);
    place_taps(&stencil->taps[1][0], delta, at.x - 0.5);
    place_taps(&stencil->taps[1][1], delta, at.y);
}
