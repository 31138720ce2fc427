/* Rates here are in units of the flow's speed over the bodies' size. */
#include "analysis/stability/eigen.h"

#include <string.h>

#include "analysis/stability/shape.h"

/* Residuals: of a mode, and the most at which a Ritz value may stand for one. */
static const double CONVERGED = 1e-6, PROMISING = 1e-3, SUGGESTIVE = 3e-2;
/* A shift well to the right of the axis sees a wide band of it, and the damped clusters hardly. */
static const Shot FIRST_RUNGS[] = {{0.5 + 0.7 * I, 44}, {1 + 3 * I, 30}};
static const double RUNG_RATIO = 2.7, RUNG_REACH = 1.5, HIGHEST = 10, HIGHEST_OF_SMALLEST = 3;
/* Beyond so many unknowns, a coarser grid is scanned, and its modes above this growth refined. */
enum { UNKNOWNS_TO_SURVEY = 150000 };
static const double WORTH_REFINING = -0.05;
enum { AIMED_STEPS = 26, NEAR_STEPS = 14, CHASES_MAX = 4, LEADS_MAX = 256 };

typedef struct {
    Newton *newton;
    const System *system;
    EigenSet *set;
    double rate;
    size_t lead_count;
    Eigenpair leads[LEADS_MAX]; /* Ritz values that did not converge, without their vectors */
} Search;

void eigen_release(EigenSet *set) {
    pool_release(&set->pool);
    *set = (EigenSet){0};
}

size_t eigen_unstable(const EigenSet *set) {
    size_t count = 0;
    for (size_t k = 0; k < set->count && creal(set->modes[k].value) > 0; k++)
        count += cimag(set->modes[k].value) > 0 ? 2 : 1;
    return count;
}

/* The cosine between two modes' streamfunctions and deflections. */
static double likeness(const System *system, const Complex *a, const Complex *b) {
    Complex product = 0;
    double aa = 0, bb = 0;
    for (size_t k = system->psi; k < system->w; k++) {
        const double weight = system->weight[k] * system->weight[k];
        product += weight * conj(a[k]) * b[k];
        aa += weight * squared_modulus(a[k]);
        bb += weight * squared_modulus(b[k]);
    }
    return cabs(product) / sqrt(aa * bb);
}

const Eigenpair *eigen_partner(const System *system, const EigenSet *set, const Complex *shape) {
    double alike[EIGEN_MAX], best = 0;
    for (size_t k = 0; k < set->count; k++) {
        alike[k] = likeness(system, shape, set->modes[k].vector);
        best = fmax(best, alike[k]);
    }
    for (size_t k = 0; k < set->count; k++)
        if (alike[k] >= fmax(0.6, 0.9 * best))
            return &set->modes[k];
    return NULL;
}

static double uncertainty(const Search *search, const Eigenpair *pair) {
    return pair->residual * (cabs(pair->value) + search->rate);
}

static void sort_in(EigenSet *set, size_t k) {
    for (; k > 0 && creal(set->modes[k].value) > creal(set->modes[k - 1].value); k--) {
        const Eigenpair other = set->modes[k - 1];
        set->modes[k - 1] = set->modes[k];
        set->modes[k] = other;
    }
}

static Status keep(Search *search, Eigenpair pair, Error *error) {
    EigenSet *set = search->set;
    const size_t size = search->system->size;
    const double close = 1e-3 * search->rate;
    if (fabs(cimag(pair.value)) < fmax(1e-7 * search->rate, 30 * uncertainty(search, &pair)))
        pair.value = creal(pair.value);
    for (Eigenpair *old = set->modes; old < set->modes + set->count; old++)
        if (cabs(old->value - pair.value) < close &&
            likeness(search->system, old->vector, pair.vector) > 0.9999) {
            if (pair.residual < old->residual)
                *old = (Eigenpair){pair.value, pair.residual,
                                   memcpy(old->vector, pair.vector, size * sizeof(Complex))};
            return STATUS_OK;
        }
    if (set->count == EIGEN_MAX && creal(pair.value) < creal(set->modes[EIGEN_MAX - 1].value))
        return STATUS_OK;
    pair.vector = pool_copy(&set->pool, pair.vector, size, sizeof(Complex));
    TRY(pool_check(&set->pool, error));
    set->count = size_min(set->count + 1, EIGEN_MAX);
    set->modes[set->count - 1] = pair;
    sort_in(set, set->count - 1);
    return STATUS_OK;
}

static Status shoot(Search *search, Shot shot, Error *error) {
    SCOPED_POOL(scratch);
    Eigenpair *pairs;
    size_t count;
    effort_tell(search->newton->effort, "modes near a frequency of %.3g, at a spacing of %g",
                cimag(shot.shift) / (2 * M_PI), search->system->spacing);
    TRY(arnoldi_shoot(search->newton, search->system, &shot, &scratch, &pairs, &count, error));
    for (Eigenpair *pair = pairs; pair < pairs + count; pair++) {
        const bool mirrored = cimag(pair->value) < 0;
        pair->value = mirrored ? conj(pair->value) : pair->value;
        for (size_t k = 0; mirrored && k < search->system->size; k++)
            pair->vector[k] = conj(pair->vector[k]);
        /* A stiff body's overtones are so lightly damped that their sign may be in doubt. */
        const bool has_sign = fabs(creal(pair->value)) > 3 * uncertainty(search, pair);
        const bool is_near = cabs(pair->value) < 3 * (cabs(shot.shift) + search->rate);
        if (pair->residual <= CONVERGED && (has_sign || is_near))
            TRY(keep(search, *pair, error));
        else if (pair->residual <= SUGGESTIVE && (has_sign || is_near) &&
                 search->lead_count < LEADS_MAX)
            search->leads[search->lead_count++] = (Eigenpair){pair->value, pair->residual, NULL};
    }
    return STATUS_OK;
}

/* The shift stays off the eigenvalue, where the matrix would be singular. */
static Status aim(Search *search, Complex guess, size_t steps, Error *error) {
    return shoot(search, (Shot){guess + 0.02 * search->rate, steps}, error);
}

static bool is_explained(const Search *search, Complex value, double distance) {
    for (size_t k = 0; k < search->set->count; k++)
        if (cabs(search->set->modes[k].value - value) < distance)
            return true;
    return false;
}

/* A lead matters if it may be unstable, or is likely to be the least stable mode. */
static bool matters(const Search *search, const Eigenpair *lead) {
    const EigenSet *set = search->set;
    const double growth = creal(lead->value);
    if (is_explained(search, lead->value, 0.01 * search->rate + 10 * uncertainty(search, lead)))
        return false;
    return set->count == 0 || growth + uncertainty(search, lead) > 0 ||
           (lead->residual < PROMISING && growth > creal(set->modes[0].value));
}

static Eigenpair *best_lead(Search *search) {
    Eigenpair *best = NULL;
    for (Eigenpair *lead = search->leads; lead < search->leads + search->lead_count; lead++)
        if (matters(search, lead) && (!best || creal(lead->value) - uncertainty(search, lead) >
                                                   creal(best->value) - uncertainty(search, best)))
            best = lead;
    return best;
}

/* Waves that the coarse levels cannot carry, and reflect, make modes of their own. The least stable
 * mode and all that grow are kept even so, since a run would show them. */
static void drop_artefacts(const Search *search) {
    EigenSet *set = search->set;
    size_t kept = 0;
    for (size_t k = 0; k < set->count; k++)
        if (k == 0 || creal(set->modes[k].value) > 0 ||
            !shape_is_rough(search->system, set->modes[k].vector))
            set->modes[kept++] = set->modes[k];
    set->count = kept;
}

/* A shift at a lead settles it, and all others around it. */
static Status chase(Search *search, Error *error) {
    for (size_t chases = 0; chases < CHASES_MAX && best_lead(search); chases++) {
        const Complex value = best_lead(search)->value;
        size_t kept = 0;
        for (size_t k = 0; k < search->lead_count; k++)
            if (cabs(search->leads[k].value - value) > 0.1 * (search->rate + cabs(value)))
                search->leads[kept++] = search->leads[k];
        search->lead_count = kept;
        TRY(aim(search, value, AIMED_STEPS, error));
    }
    for (const Eigenpair *lead = search->leads; lead < search->leads + search->lead_count; lead++)
        search->set->doubtful += matters(search, lead) && creal(lead->value) > 0;
    drop_artefacts(search);
    return STATUS_OK;
}

static Status scan(Search *search, Error *error) {
    const System *system = search->system;
    double highest =
        fmax(HIGHEST * search->rate, HIGHEST_OF_SMALLEST * system->speed / system->least_length);
    /* With no stream, the bodies' own vibrations are what there is to find. */
    const Structure *structure = system->structure;
    for (size_t b = 0; b < structure->body_count && vec_length(structure->spec->flow.velocity) == 0;
         b++)
        if (structure->bodies[b].kind->period)
            highest = fmax(highest, 3 * M_PI /
                                        structure->bodies[b].kind->period(&structure->bodies[b],
                                                                          structure->spec));
    double reached = 0;
    Shot rung = {0};
    for (size_t k = 0; reached < highest; k++) {
        if (k < sizeof FIRST_RUNGS / sizeof *FIRST_RUNGS)
            rung = (Shot){FIRST_RUNGS[k].shift * search->rate, FIRST_RUNGS[k].steps};
        else
            rung.shift *= RUNG_RATIO;
        TRY(shoot(search, rung, error));
        reached = RUNG_REACH * cimag(rung.shift);
    }
    search->set->highest = reached / (2 * M_PI);
    return STATUS_OK;
}

static Status begin(Search *search, Newton *newton, Family *family, const double *point,
                    EigenSet *set, Error *error) {
    eigen_release(set);
    TRY(family_tune(family, point[newton->size], error));
    System *system = family->system;
    system->without_ripple = newton->effort->without_ripple;
    const Status status = newton_linearise(newton, family, point, error);
    system->without_ripple = false;
    TRY(status);
    if (system->size > UNKNOWNS_TO_SURVEY) /* to have the memory for complex factors */
        newton_forget(newton);
    *search = (Search){.newton = newton, .system = system, .set = set};
    search->rate = system->speed / system->length;
    return system_inertia(family->system, point, &newton->inertia, error);
}

Status eigen_search(Newton *newton, Family *family, const double *point, double frequency,
                    EigenSet *set, Error *error) {
    Search search;
    TRY(begin(&search, newton, family, point, set, error));
    const double omega = 2 * M_PI * frequency;
    TRY(isnan(frequency)
            ? scan(&search, error)
            : shoot(&search, (Shot){0.05 * search.rate + (0.1 + I) * omega, AIMED_STEPS}, error));
    return chase(&search, error);
}

Status eigen_near(Newton *newton, Family *family, const double *point, Complex guess, EigenSet *set,
                  Error *error) {
    Search search;
    TRY(begin(&search, newton, family, point, set, error));
    TRY(aim(&search, guess, NEAR_STEPS, error));
    return set->count > 0 ? STATUS_OK : chase(&search, error);
}

Status eigen_without_ripple(Steady *steady, const Eigenpair *mode, Complex *value, Error *error) {
    __attribute__((cleanup(eigen_release))) EigenSet set = {0};
    Search search;
    Effort *effort = steady->newton.effort;
    const bool was_without = effort->without_ripple;
    effort->without_ripple = true;
    const Status status = begin(&search, &steady->newton, &(Family){.system = steady->system},
                                steady->y, &set, error);
    effort->without_ripple = was_without;
    TRY(status);
    TRY(aim(&search, mode->value, AIMED_STEPS, error));
    const Eigenpair *partner = eigen_partner(steady->system, &set, mode->vector);
    *value = partner ? partner->value : NAN;
    return STATUS_OK;
}

/* Replaces a coarser grid's modes by this one's. */
static Status refine(Steady *steady, EigenSet *set, Error *error) {
    const EigenSet coarse = *set; /* only its numbers outlive `begin` */
    Search search;
    TRY(begin(&search, &steady->newton, &(Family){.system = steady->system}, steady->y, set,
              error));
    for (size_t k = 0; k < coarse.count; k++) {
        const Complex value = coarse.modes[k].value;
        size_t before = 0, found = 0;
        const double distance = 0.1 * search.rate + 0.2 * cabs(value);
        for (size_t j = 0; j < k; j++)
            before += cabs(coarse.modes[j].value - value) < distance;
        for (size_t j = 0; j < set->count; j++)
            found += cabs(set->modes[j].value - value) < distance;
        if (k == 0 || (creal(value) > WORTH_REFINING * search.rate && found <= before))
            TRY(aim(&search, value, AIMED_STEPS, error));
    }
    set->highest = coarse.highest;
    set->doubtful = coarse.doubtful;
    return chase(&search, error);
}

Status eigen_of_steady(Steady *steady, double frequency, EigenSet *set, Error *error) {
    Steady *grids[LEVELS_MAX] = {steady};
    size_t last = 0;
    for (;
         isnan(frequency) && grids[last]->coarser && grids[last]->system->size > UNKNOWNS_TO_SURVEY;
         last++)
        grids[last + 1] = grids[last]->coarser;
    if (last > 0) {
        newton_forget(&steady->newton);
        TRY(newton_polish(&grids[last]->newton, &(Family){.system = grids[last]->system},
                          grids[last]->y, error));
    }
    TRY(eigen_search(&grids[last]->newton, &(Family){.system = grids[last]->system}, grids[last]->y,
                     frequency, set, error));
    for (; last > 0; last--) {
        newton_forget(&grids[last]->newton);
        TRY(refine(grids[last - 1], set, error));
    }
    return STATUS_OK;
}
