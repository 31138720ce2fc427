/* Spreading and interpolation. The part of a stencil that reaches past a side is folded back, as
 * in a mirror, or wrapped round; both ways alike, so that one is the other's transpose. */
#include "solver/fluid/walled/walled.h"

typedef struct {
    Index index[DELTA_WIDTH_MAX + 1];
    double weight[DELTA_WIDTH_MAX + 1];
} FoldedTaps;

/* Returns the region that the taps touch. */
static Region fold_taps(const Sites *sites, const Taps taps[AXES], int width,
                        FoldedTaps folded[AXES]) {
    Region touched;
    for (int d = 0; d < AXES; d++) {
        touched.low[d] = sites->line[d].last;
        touched.high[d] = 0;
        for (int k = 0; k < width; k++) {
            const Folded tap = line_fold(&sites->line[d], taps[d].first + k);
            folded[d].index[k] = tap.index * sites->step[d];
            folded[d].weight[k] = tap.sign * taps[d].weight[k];
            touched.low[d] = tap.index < touched.low[d] ? tap.index : touched.low[d];
            touched.high[d] = tap.index >= touched.high[d] ? tap.index + 1 : touched.high[d];
        }
    }
    return touched;
}

void walled_push(Fluid *fluid, const Stencil *stencils, const Vec *force, size_t count,
                 double factor) {
    WalledFluid *walled = (WalledFluid *)fluid;
    const double gain = factor * walled->dt / (fluid->grid.spacing * fluid->grid.spacing);
    for (int c = 0; c < AXES; c++) {
        Component *component = &walled->component[c];
        for (size_t m = 0; m < count; m++) {
            const int width = stencils[m].width;
            const double size = gain * vec_along(force[m], c);
            FoldedTaps taps[AXES];
            const Region touched =
                fold_taps(&component->corrector.sites, stencils[m].taps[c], width, taps);
            component->pushed = region_union(component->pushed, touched);
            for (int j = 0; j < width; j++)
                for (int i = 0; i < width; i++)
                    component->pending[taps[1].index[j] + taps[0].index[i]] +=
                        size * taps[0].weight[i] * taps[1].weight[j];
        }
    }
}

void walled_velocity(const Fluid *fluid, const Stencil *stencils, size_t count, Vec *velocity) {
    const WalledFluid *walled = (const WalledFluid *)fluid;
    const double *phi = walled->potential;
    for (int c = 0; c < AXES; c++) {
        const Component *component = &walled->component[c];
        const Index behind = component->corrector.sites.step[c];
        for (size_t m = 0; m < count; m++) {
            const int width = stencils[m].width;
            FoldedTaps taps[AXES];
            fold_taps(&component->corrector.sites, stencils[m].taps[c], width, taps);
            double sum = 0;
            for (int j = 0; j < width; j++)
                for (int i = 0; i < width; i++) {
                    const Index k = taps[1].index[j] + taps[0].index[i];
                    const double gradient = walled->unprojected ? phi[k] - phi[k - behind] : 0;
                    sum +=
                        taps[0].weight[i] * taps[1].weight[j] * (component->velocity[k] - gradient);
                }
            *vec_part(&velocity[m], c) = sum;
        }
    }
}
