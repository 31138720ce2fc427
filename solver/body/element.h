/* The two-node corotational Euler-Bernoulli element. A frame turns with the chord; in it strains
 * are small, and the element is the linear one. */
#ifndef IBFSI_SOLVER_BODY_ELEMENT_H
#define IBFSI_SOLVER_BODY_ELEMENT_H

#include "solver/body/node.h"

typedef struct {
    double axial, bending; /* EA and EI */
    double easing, before; /* the tension is EA (stretch + easing (stretch - before)) */
} Element;

/* Adds the element's force to `elastic` of node[0] and node[1], and returns its stretch. Unless
 * `tangent` is null, it gets the force's derivative, as nodes_add_stiffness takes it. */
double element_respond(const Element *element, Node node[2], double tangent[6][6]);

#endif
