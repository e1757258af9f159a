/*
 * Of two choices on a ring, take the earlier of each pair of intervals, and the later. Together, these two
 * new choices cover as much as the old ones. So best choices for different first intervals need not cross.
 * Some optimum lies between a given best choice and the same one counted from its second interval, and the
 * best choice for a first interval in between divides that band into two.
 *
 * The earliest optimum cannot slide back, so its first interval is in a chain that ends at a breakpoint. Only
 * those slides are tried, each near the middle of its band. Where intervals abut on both sides of a band and
 * meet no breakpoint within it, a gap does best where the weight is thinnest, and the other joints are
 * dropped. So a band costs what its breakpoints do, and halving it halves them, however full the ring is.
 *
 * Bound: the gaps have a fixed length in all, and weigh at least that times the band's lowest density.
 * Invariant: a band's sides are best for their first slides, and no better than the incumbent.
 */
#include "line/bands.h"

#include "base/run.h"
#include "line/gaps.h"

typedef struct {
    Measure line;
    GapSweep *sweep;
    int k;
    double spare, rounding;
    double least_gain; /* that is more than rounding */

    double loss; /* the incumbent's */
    Joints joints;
    Doubles slides;
} Bands;

/* What the gaps of a band can meet. */
typedef struct {
    double least, most; /* its first slide */
    double cut;         /* the slide in between to try next, or INFINITY */
    double thinnest;    /* density */
} BandSurvey;

static Joints joints_new(int count)
{
    return (Joints){.items = NEW(Joint, count), .count = count, .capacity = count};
}

/* Returns the slides. */
static double *try_slide(Bands *bands, const Joints *joints, double first)
{
    double *slides = NEW(double, joints->count + 1);
    slides[0] = first;
    double loss = lightest_gaps(bands->sweep, joints, slides);
    detail_add("turns_tried", 1);
    if (loss < bands->loss - bands->least_gain) {
        bands->loss = loss;
        ASSIGN(bands->joints, *joints);
        bands->slides.count = 0;
        APPEND(bands->slides, slides, joints->count + 1);
    }
    return slides;
}

static void offer_cut(BandSurvey *survey, double slide, double rounding)
{
    double middle = (survey->least + survey->most) / 2;
    if (slide > survey->least + rounding && slide < survey->most - rounding &&
        fabs(slide - middle) < fabs(survey->cut - middle))
        survey->cut = slide;
}

/* The density in the joint's gap, whose slides go up to `most`; NAN if a breakpoint may be in it. */
static double survey_joint(const Bands *bands, Joint *joint, double most, BandSurvey *survey)
{
    const Measure *line = &bands->line;
    double rounding = bands->rounding, density = NAN, from = joint->least;
    bool is_even = true;
    while (segment_end(line, joint->segment) - joint->shift < joint->least - rounding)
        joint->segment++;
    for (int segment = joint->segment;; segment++) {
        double boundary = segment_end(line, segment) - joint->shift;
        poll_at(segment);
        if (MIN(boundary, most) - from > rounding) {
            density = segment_density(line, segment);
            survey->thinnest = MIN(survey->thinnest, density);
        }
        if (boundary > most + rounding)
            return is_even ? density : NAN;
        if (boundary > joint->least + rounding && boundary < most - rounding)
            is_even = false;
        /* The first interval's chain may begin in the lap before. */
        offer_cut(survey, boundary, rounding);
        offer_cut(survey, boundary - bands->spare, rounding);
        from = boundary;
    }
}

/* Also drops the joints that need no gap. */
static BandSurvey survey_band(const Bands *bands, Joints *band)
{
    Joint *joints = band->items;
    BandSurvey survey = {
        .least = joints[0].least, .most = joints[0].most, .cut = INFINITY, .thinnest = INFINITY};
    int kept = 0;
    double kept_density = NAN; /* of the last that was kept, if others can stand in for it */
    for (int i = 0; i < band->count; i++) {
        bool is_last = i + 1 == band->count;
        double most = is_last ? survey.most + bands->spare : joints[i + 1].most;
        double density = survey_joint(bands, &joints[i], most, &survey);
        poll_at(i);
        if (is_last || joints[i + 1].least != joints[i].least || most != joints[i].most)
            density = NAN;
        if (isnan(density) || isnan(kept_density))
            kept++;
        else if (density >= kept_density)
            continue;
        joints[kept - 1] = joints[i];
        kept_density = density;
    }
    band->count = kept;
    return survey;
}

static int pinched_joint(const Bands *bands, const Joints *band)
{
    for (int i = 0; i < band->count; i++)
        if (band->items[i].most - band->items[i].least <= bands->rounding)
            return i;
    return NONE;
}

/* All choices in the band share the interval before this joint, so with that as the first, one try is enough.
 */
static void try_from_joint(Bands *bands, const Joints *band, int first)
{
    Joints turned = joints_new(band->count);
    for (int i = 0; i < band->count; i++) {
        Joint joint = band->items[i];
        if (i < first) {
            joint.least += bands->spare;
            joint.most += bands->spare;
            joint.shift -= bands->spare;
            joint.number += bands->k;
        }
        turned.items[(i + band->count - first) % band->count] = joint;
    }
    memory_free(try_slide(bands, &turned, turned.items[0].least));
    memory_free(turned.items);
}

/* Narrows the band to what lies above the best choice for this first slide, and returns what lies below. */
static Joints split_band(Bands *bands, Joints *band, double first)
{
    double *slides = try_slide(bands, band, first);
    Joints below = joints_new(band->count);
    for (int i = 0; i < band->count; i++) {
        Joint *joint = &band->items[i];
        below.items[i] = *joint;
        joint->least = clamp(slides[i], joint->least, joint->most);
        below.items[i].most = joint->least;
    }
    memory_free(slides);
    return below;
}

/* Two levels down, a band's slides to try are at most half as far apart, so the depth is about 100 at most.
 */
static void search_band(Bands *bands, Joints *band)
{
    while (true) {
        BandSurvey survey = survey_band(bands, band);
        host_poll();
        if (isinf(survey.cut) || survey.thinnest * bands->spare >= bands->loss - bands->least_gain)
            return;
        int pinched = pinched_joint(bands, band);
        if (pinched != NONE) {
            try_from_joint(bands, band, pinched);
            return;
        }
        Joints below = split_band(bands, band, survey.cut);
        search_band(bands, &below);
        memory_free(below.items);
    }
}

/* Between the choice and the same one counted from its second interval. */
static Joints widest_band(const Bands *bands, const Doubles *starts, double length, double lap)
{
    Joints band = joints_new(starts->count);
    for (int i = 0, segment = NONE; i < starts->count; i++) {
        double next = i + 1 < starts->count ? starts->items[i + 1] : starts->items[0] + lap;
        while (segment_end(&bands->line, segment) < starts->items[i])
            segment++;
        Joint joint = {.least = starts->items[i] - i * length,
                       .most = next - i * length,
                       .shift = (i + 1) * length,
                       .number = i + 1,
                       .segment = segment};
        /* Intervals that abut must get the very same slides. */
        if (i > 0 && joint.least < band.items[i - 1].least + bands->rounding)
            joint.least = band.items[i - 1].least;
        if (i > 0 && joint.most < band.items[i - 1].most + bands->rounding)
            joint.most = band.items[i - 1].most;
        band.items[i] = joint;
        poll_at(i);
    }
    return band;
}

static void list_starts(const Bands *bands, double length, Doubles *starts)
{
    const Joint *joints = bands->joints.items;
    starts->count = 0;
    for (int i = 0; i < bands->joints.count; i++) {
        int end = i + 1 < bands->joints.count ? joints[i + 1].number : joints[0].number + bands->k;
        for (int number = joints[i].number; number < end; number++) {
            PUSH(*starts, bands->slides.items[i + 1] + number * length);
            poll_at(starts->count);
        }
    }
    INVARIANT(starts->count == bands->k);
}

void turn_to_best(const Measure *ring, double length, Doubles *starts)
{
    Scope scope = scope_open();
    double lap = ring->circumference, first = starts->items[0];
    double first_step = starts->count > 1 ? starts->items[1] - first : lap;
    Bands bands = {.line = measure_unrolled(ring, first, first + first_step + lap),
                   .k = starts->count,
                   .spare = lap - starts->count * length,
                   .rounding = MAX(point_error(ring), ring_error(lap)),
                   .least_gain = RUNNING_SUM_ERROR * ring->total,
                   .loss = INFINITY};
    bands.sweep = gap_sweep_new(&bands.line, bands.spare, bands.rounding);
    Joints band = widest_band(&bands, starts, length, lap);
    /* The upper side is best for its last slide, and must be so for its first. */
    memory_free(try_slide(&bands, &band, first));
    Joints below = split_band(&bands, &band, band.items[0].most);
    search_band(&bands, &below);
    list_starts(&bands, length, starts);
    scope_close(scope);
}
