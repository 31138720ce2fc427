/* Every section and key of a case file. To add one, add a row here and a field in solver/case.h;
 * then put the output of `ibfsi-run --list-keys` in docs/case-file.md. */
#include "io/case/keys.h"

#define CASE(field) .offset = offsetof(Case, field)
#define BODY(field) .offset = offsetof(BodySpec, field)

static const Key FLOW_KEYS[] = {
    {"reynolds", &KIND_INVERSE, CASE(flow.viscosity), .flags = KEY_REQUIRED, .rival = "viscosity",
     .help = "sets the viscosity to 1/Re, and nothing else"},
    {"viscosity", &KIND_POSITIVE, CASE(flow.viscosity), .flags = KEY_REQUIRED, .rival = "reynolds",
     .help = "kinematic viscosity"},
    {"velocity", &KIND_VECTOR, CASE(flow.velocity), "1 0", .help = "the free stream"},
    {"gravity", &KIND_VECTOR, CASE(flow.gravity), "0 0", .help = "acceleration of gravity"},
    {0}};

static const Key GRID_KEYS[] = {
    {"spacing", &KIND_POSITIVE, CASE(grid.spacing), .flags = KEY_REQUIRED,
     .help = "cell size of the finest level"},
    {"x", &KIND_RANGE, CASE(grid.x), .flags = KEY_REQUIRED,
     .help = "extent of the finest level, which may grow a little to a size that transforms fast; "
             "with `[walls]`, the box, kept exactly"},
    {"y", &KIND_RANGE, CASE(grid.y), .flags = KEY_REQUIRED,
     .help = "extent of the finest level in y"},
    {"levels", &KIND_WHOLE, CASE(grid.levels), "5", .least = 1, .most = LEVELS_MAX,
     .help = "nested grids, each twice as wide and as coarse as the one before; 1 with `[walls]`"},
    {"delta", &KIND_CHOICE, CASE(grid.delta), "roma",
     .words = "roma|hat|cosine|gaussian|roma-smooth",
     .help = "the kernel that ties markers to the grid"},
    {"marker_spacing", &KIND_POSITIVE, CASE(grid.marker_spacing), "2",
     .help = "distance between a body's markers, in cells"},
    {"follow", &KIND_BODY, CASE(grid.follow), "none", .help = "the body that the grid moves with"},
    {0}};

#define SIDE_VALUE(name, kind, field, text)                                                        \
    { name, &KIND_EXPRESSION, CASE(walls.field), .when = (kind), .help = (text) }
#define SIDE(name, at, along, tangent)                                                             \
    {name,                                                                                         \
     &KIND_CHOICE,                                                                                 \
     CASE(walls.side at.kind),                                                                     \
     "no-slip",                                                                                    \
     .words = "|no-slip|free-slip|inflow|outflow|periodic",                                        \
     .help = "the " name " side"},                                                                 \
        SIDE_VALUE(name "_velocity", name "=no-slip", side at.velocity[tangent],                   \
                   "if no-slip, its speed along +" along ", in `x`, `y` and `t`"),                 \
        SIDE_VALUE(name "_u", name "=inflow", side at.velocity[0],                                 \
                   "if an inflow, u in `x`, `y` and `t`; else that of `flow.velocity`"),           \
        SIDE_VALUE(name "_v", name "=inflow", side at.velocity[1], "if an inflow, v, likewise")

static const Key WALL_KEYS[] = {
    SIDE("left", [0][0], "y", 1),
    SIDE("right", [0][1], "y", 1),
    SIDE("bottom", [1][0], "x", 0),
    SIDE("top", [1][1], "x", 0),
    {"initial_u", &KIND_EXPRESSION, CASE(walls.initial[0]),
     .help = "u at time 0, in `x` and `y`; else that of `flow.velocity`"},
    {"initial_v", &KIND_EXPRESSION, CASE(walls.initial[1]), .help = "v at time 0, likewise"},
    {"pressure_gradient", &KIND_VECTOR, CASE(walls.pressure_gradient), "0 0",
     .help = "mean gradient along periodic axes; a negative one drives the flow forward"},
    {"contact_range", &KIND_NOT_NEGATIVE, CASE(walls.contact_range), "2",
     .help = "gap in cells within which free bodies are pushed off walls and bodies; 0 for never"},
    {0}};

static const Key TIME_KEYS[] = {
    {"step", &KIND_POSITIVE, CASE(time.step), .flags = KEY_PLANNED, .help = "the time step"},
    {"end", &KIND_POSITIVE, CASE(time.end), .flags = KEY_REQUIRED | KEY_MAY_CHANGE,
     .help = "the run ends with the first step that reaches this time"},
    {0}};

static const Key PERTURBATION_KEYS[] = {
    {"strength", &KIND_NUMBER, CASE(perturbation.strength), .flags = KEY_REQUIRED,
     .help = "on beams, a load per length in +y; else a push on the fluid near the body"},
    {"until", &KIND_NOT_NEGATIVE, CASE(perturbation.until), "1", .help = "when the push ends"},
    {0}};

static const Key SOLVER_KEYS[] = {
    {"coupling", &KIND_CHOICE, CASE(solver.coupling), "lattice",
     .words = "lattice|reference|subdomain|moving-force",
     .help = "how the surface stress is solved for"},
    {"tolerance", &KIND_POSITIVE, CASE(solver.tolerance), "1e-5",
     .help = "slip at the markers that ends a step's iteration, relative to the flow's speed"},
    {"max_iterations", &KIND_WHOLE, CASE(solver.max_iterations), "40", KEY_MAY_CHANGE, .least = 1,
     .most = 10000, .help = "a step that needs more fails"},
    {"drop_tolerance", &KIND_NOT_NEGATIVE, CASE(solver.drop_tolerance), "0.007",
     .help = "for the subdomain coupling: smaller entries of its matrix are dropped"},
    {0}};

static const Key OUTPUT_KEYS[] = {
    {"every", &KIND_POSITIVE, CASE(output.every), .flags = KEY_PLANNED,
     .help = "time between snapshots, rounded to whole steps; auto gives 100 to 250 in a run"},
    {"from", &KIND_NOT_NEGATIVE, CASE(output.from), "0", .help = "time of the first snapshot"},
    {"precision", &KIND_SWITCH, CASE(output.double_precision), "single", .words = "single|double",
     .help = "of the stored snapshots; the solver always works in double"},
    {"fields", &KIND_BITS, CASE(output.fields), "u v vorticity", .words = "u|v|vorticity|pressure",
     .help = "the fields in a snapshot"},
    {"levels", &KIND_WHOLE, CASE(output.levels), "all", .words = "all", .least = 1,
     .most = LEVELS_MAX, .help = "how many levels a snapshot holds, from the finest"},
    {"compression", &KIND_WHOLE, CASE(output.compression), "none", .words = "none", .most = 9,
     .help = "deflate level of the snapshots"},
    {"probes", &KIND_PROBES, CASE(output), "none",
     .help = "points whose u, v and vorticity go into the history: `wake 2 0, edge 1 0.5`"},
    {0}};

#define MOTION(name, field, other, text)                                                           \
    { name, &KIND_EXPRESSION, BODY(field), .when = "type=moving", .rival = (other), .help = (text) }

static const Key BODY_KEYS[] = {
    {"type", &KIND_CHOICE, BODY(type), .flags = KEY_REQUIRED,
     .words = "fixed|moving|hinged|free|beam", .help = "what moves the body"},
    {"shape", &KIND_CHOICE, BODY(shape.kind), .flags = KEY_REQUIRED,
     .when = "type=fixed|moving|hinged|free", .words = "circle|ellipse|plate|naca|file",
     .help = "the outline, drawn at rest"},

    {"center", &KIND_VECTOR, BODY(shape.center), "0 0", .when = "shape=circle|ellipse",
     .help = "the centre"},
    {"diameter", &KIND_POSITIVE, BODY(shape.diameter), .flags = KEY_REQUIRED,
     .when = "shape=circle", .help = "the diameter"},
    {"axes", &KIND_LENGTHS, BODY(shape.axes), .flags = KEY_REQUIRED, .when = "shape=ellipse",
     .help = "full lengths along x and y, before the turn by `angle`"},
    {"angle", &KIND_NUMBER, BODY(shape.angle), "0", .when = "shape=ellipse",
     .help = "turn about the centre"},
    {"from", &KIND_VECTOR, BODY(shape.from), .flags = KEY_REQUIRED, .when = "shape=plate type=beam",
     .help = "one end; of a beam, the supported one"},
    {"to", &KIND_VECTOR, BODY(shape.to), .flags = KEY_REQUIRED, .when = "shape=plate type=beam",
     .help = "the other end; of a beam, the tip"},
    {"digits", &KIND_DIGITS, BODY(shape.digits), .flags = KEY_REQUIRED, .when = "shape=naca",
     .help = "the NACA section, such as 0012"},
    {"path", &KIND_SHAPE_PATH, BODY(shape), .flags = KEY_REQUIRED, .when = "shape=file",
     .rival = "points", .help = "a Selig or Lednicer airfoil, or a list of points"},
    {"points", &KIND_SHAPE_POINTS, BODY(shape), .flags = KEY_REQUIRED, .when = "shape=file",
     .rival = "path", .help = "the points themselves, as x and y on each following line"},
    {"closed", &KIND_SWITCH, BODY(shape.closed), .flags = KEY_IMPLIED, .when = "shape=file",
     .words = "no|yes", .help = "whether the last point joins the first"},
    {"chord", &KIND_POSITIVE, BODY(shape.chord), "1", .when = "shape=naca|file",
     .help = "the chord; for a file, the factor on its coordinates"},
    {"leading_edge", &KIND_VECTOR, BODY(shape.leading_edge), "0 0", .when = "shape=naca|file",
     .help = "where the nose goes; for a file, its point (0, 0)"},
    {"angle_of_attack", &KIND_NUMBER, BODY(shape.angle_of_attack), "0", .when = "shape=naca|file",
     .help = "nose up, so clockwise, about the leading edge"},

    MOTION("move_x", motion[0].position, "velocity_x", "displacement in x, as a function of `t`"),
    MOTION("move_y", motion[1].position, "velocity_y", "displacement in y, as a function of `t`"),
    MOTION("turn", motion[2].position, "turn_rate", "turn about the pivot, as a function of `t`"),
    MOTION("velocity_x", motion[0].velocity, "move_x", "velocity in x, as a function of `t`"),
    MOTION("velocity_y", motion[1].velocity, "move_y", "velocity in y, as a function of `t`"),
    MOTION("turn_rate", motion[2].velocity, "turn", "degrees per unit time, as a function of `t`"),
    {"motion_table", &KIND_MOTION_PATH, BODY(motion), .when = "type=moving", .rival = "motion",
     .help = "a table of displacements, with the columns t and any of x, y and turn"},
    {"motion", &KIND_MOTION_ROWS, BODY(motion), .when = "type=moving", .rival = "motion_table",
     .help = "the table itself: the names of its columns, then a row on each following line"},
    {"pivot", &KIND_VECTOR, BODY(pivot), .when = "type=moving",
     .mark = offsetof(BodySpec, has_pivot),
     .help = "the point that it turns about; if left out, the centroid"},

    {"parent", &KIND_BODY, BODY(parent), "none", .when = "type=hinged|beam",
     .help = "the body that carries it; none is the ground"},
    {"hinge", &KIND_VECTOR, BODY(hinge), .flags = KEY_REQUIRED, .when = "type=hinged",
     .help = "where the hinge is, at rest"},
    {"inertia", &KIND_NOT_NEGATIVE, BODY(inertia), .flags = KEY_REQUIRED, .when = "type=hinged",
     .help = "moment of inertia about the hinge"},
    {"stiffness", &KIND_NOT_NEGATIVE, BODY(stiffness), "0", .when = "type=hinged",
     .help = "the spring's moment per radian"},
    {"damping", &KIND_NOT_NEGATIVE, BODY(damping), "0", .when = "type=hinged",
     .help = "the damper's moment per radian per unit time"},
    {"mass", &KIND_NOT_NEGATIVE, BODY(mass), "0", .when = "type=hinged",
     .help = "the mass that gravity and the parent's acceleration act on"},
    {"center_of_mass", &KIND_VECTOR, BODY(center_of_mass), .when = "type=hinged",
     .mark = offsetof(BodySpec, has_center_of_mass),
     .help = "where that mass is, at rest; if left out, the centroid"},

    {"density_ratio", &KIND_POSITIVE, BODY(density_ratio), .flags = KEY_REQUIRED,
     .when = "type=free", .help = "the body's density over the fluid's"},
    {"lock", &KIND_FLAGS, BODY(locked), "none", .when = "type=free", .words = "x|y|turn",
     .help = "the freedoms that are held fixed"},
    {"stiffness", &KIND_TRIPLE, BODY(spring), "0 0 0", .when = "type=free",
     .help = "springs on x, y and the turn, the last per radian"},
    {"damping", &KIND_TRIPLE, BODY(damper), "0 0 0", .when = "type=free",
     .help = "dampers on x, y and the turn, the last per radian"},

    {"support", &KIND_CHOICE, BODY(support), "clamped", .when = "type=beam",
     .words = "|pinned|clamped", .help = "how the end `from` is held"},
    {"tip_support", &KIND_CHOICE, BODY(tip_support), "free", .when = "type=beam",
     .words = "free|pinned|clamped", .help = "how the end `to` is held"},
    {"mass_ratio", &KIND_POSITIVE, BODY(mass_ratio), .flags = KEY_REQUIRED, .when = "type=beam",
     .help = "mass per length"},
    {"bending_stiffness", &KIND_POSITIVE, BODY(bending_stiffness), .flags = KEY_REQUIRED,
     .when = "type=beam", .help = "flexural rigidity, EI"},
    {"axial_stiffness", &KIND_POSITIVE, BODY(axial_stiffness), .flags = KEY_PLANNED,
     .when = "type=beam", .help = "EA; auto is stiff enough that the beam hardly stretches"},
    {"mass_profile", &KIND_EXPRESSION, BODY(mass_profile), .when = "type=beam",
     .help = "factor on `mass_ratio`, as a function of `s`, from 0 at `from` to 1 at `to`"},
    {"stiffness_profile", &KIND_EXPRESSION, BODY(stiffness_profile), .when = "type=beam",
     .help = "factor on `bending_stiffness`, as a function of `s`"},
    {"camber", &KIND_EXPRESSION, BODY(camber), .when = "type=beam",
     .help = "the rest shape's offset to the left of the line `from`-`to`, as a function of `s`"},
    {0}};

const Section SECTIONS[] = {{"flow", SECTION_ALWAYS, FLOW_KEYS},
                            {"grid", SECTION_ALWAYS, GRID_KEYS},
                            {"walls", SECTION_OPTIONAL, WALL_KEYS},
                            {"time", SECTION_ALWAYS, TIME_KEYS},
                            {"perturbation", SECTION_OPTIONAL, PERTURBATION_KEYS},
                            {"solver", SECTION_ALWAYS, SOLVER_KEYS},
                            {"output", SECTION_ALWAYS, OUTPUT_KEYS},
                            {"body", SECTION_BODY, BODY_KEYS},
                            {0}};
