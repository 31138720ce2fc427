/* The stress that the fluid inside a closed body puts on it. The kernel smears the fields near the
 * surface, so they are read clear of it and continued to the surface along their gradient. */
#ifndef IBFSI_ANALYSIS_STRESS_INNER_SIDE_H
#define IBFSI_ANALYSIS_STRESS_INNER_SIDE_H

#include "analysis/stress/frame.h"
#include "core/notes.h"
#include "solver/body/body.h"

typedef struct {
    const Frame *frame;
    const Body *body;
    bool has_pressure, has_shear;
    Vec *arm; /* from each marker to where the fields are read for it, at rest; or null */
} InnerSide;

typedef struct {
    double pressure, shear; /* the shear is on the body, along the tangent */
} InnerStress;

Status inner_side_init(InnerSide *side, Pool *pool, const Frame *frame, const Body *body,
                       Notes *notes, Error *error);
/* At marker k of the body, which has turned by `angle` and turns at `spin`. */
InnerStress inner_side_at(const InnerSide *side, const Vec *position, double angle, double spin,
                          size_t k);

#endif
