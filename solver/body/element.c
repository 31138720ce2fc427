#include "solver/body/element.h"

/* An end's turn against the chord, within half a turn however often the element has gone round. */
static double local_angle(double angle) {
    return fabs(angle) > M_PI ? remainder(angle, 2 * M_PI) : angle;
}

double element_respond(const Element *element, Node node[2], double tangent[6][6]) {
    const Vec rest = vec_sub(node[1].rest, node[0].rest), chord = vec_sub(node[1].at, node[0].at);
    const double l0 = vec_length(rest), l = vec_length(chord), stretch = (l - l0) / l0;
    const double turn = atan2(vec_cross(rest, chord), vec_dot(rest, chord));
    const double a0 = local_angle(node[0].angle - turn), a1 = local_angle(node[1].angle - turn);
    const double axial = element->axial * (1 + element->easing) / l0,
                 bending = element->bending / l0;
    const double tension =
        element->axial * (stretch + element->easing * (stretch - element->before));
    const double m0 = bending * (4 * a0 + 2 * a1), m1 = bending * (2 * a0 + 4 * a1);
    const Vec t = vec_scale(1 / l, chord), n = vec_left(t);
    const Vec force = vec_step(vec_scale(tension, t), -(m0 + m1) / l, n);
    node[0].elastic = twist_step(node[0].elastic, 1, (Twist){vec_scale(-1, force), m0});
    node[1].elastic = twist_step(node[1].elastic, 1, (Twist){force, m1});
    if (!tangent)
        return stretch;

    /* r, z, b0 and b1 are the derivatives of l, of the chord's turn, and of a0 and a1. */
    const double r[6] = {-t.x, -t.y, 0, t.x, t.y, 0};
    const double z[6] = {-n.x / l, -n.y / l, 0, n.x / l, n.y / l, 0};
    const double b0[6] = {-z[0], -z[1], 1, -z[3], -z[4], 0};
    const double b1[6] = {-z[0], -z[1], 0, -z[3], -z[4], 1};
    for (int i = 0; i < 6; i++) {
        const double by_r = axial * r[i] + (m0 + m1) / l * z[i];
        const double by_z = tension * l * z[i] + (m0 + m1) / l * r[i];
        const double by_b0 = bending * (4 * b0[i] + 2 * b1[i]);
        const double by_b1 = bending * (2 * b0[i] + 4 * b1[i]);
        for (int j = 0; j < 6; j++)
            tangent[i][j] = by_r * r[j] + by_z * z[j] + by_b0 * b0[j] + by_b1 * b1[j];
    }
    return stretch;
}
