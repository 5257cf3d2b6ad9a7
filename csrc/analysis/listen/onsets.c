/* Onsets from two kinds of evidence. Attacks are peaks of Böck and Widmer's SuperFlux: the rise of
 * a log spectrum over its own past, widened by a band so that vibrato does not count. Notes come
 * from the pitch track, as in Mauch and others' Tony: where a pitch sets in, moves to another, or
 * swells again after a dip. A faint attack that leads into a note is its consonant, and is left
 * out. */
#include "analysis/resampler.h"
#include "analysis/segments.h"
#include "analysis/tracker.h"

enum { SENSITIVITY, INTERVAL, NOTES, DURATION };

enum {
    RATE = 2 * FM_TRACKER_RATE,
    HOP = 2 * FM_TRACKER_HOP,
    SPECTRUM = 512,
    BANDS = 48,
};

/* In steps of 5 ms. */
enum {
    KEPT = 128,
    COMPARED = 3,  /* the age of the spectrum that a rise is measured from */
    PEAK = 5,      /* an attack has the highest flux so far on each side */
    AVERAGED = 20, /* and stands above the mean of so many before it */
    STEADY = 12,   /* a note must hold so long */
    SHORTEST_NOTE = 20,
    REMEMBERED = 50, /* of a note's pitch: more than a cycle of vibrato */
};

/* In dB. */
#define ATTACK 1.5f
#define ATTACK_IN_VOICE 5.0f
#define FAINT (-25.0f)
#define SWELL 6.0f
#define DECAY 4.0f /* within STEADY steps, of something struck */

#define FALL 0.998f     /* of the loudest recent band, each step */
#define QUIETEST 0.02f  /* it is never taken to be less */
#define FLOOR 0.02f     /* a rise below this share of it counts for little */
#define CLEAR 0.7f      /* the confidence of a sung pitch */
#define LEAST_MOVE 0.8f /* semitones */

static const FmOption options[] = {
    FM_BOUNDED("sensitivity", 1, 0.1, 10, "Higher finds fainter attacks.", FM_AT_ONCE),
    FM_MILLISECONDS("mininter", 50, "The least time between onsets.", FM_AT_ONCE),
    FM_FLAG("notes", 1, "Also follows the pitch. Without it, attacks alone are found, and sooner."),
    FM_FLAG("duration", 0, "Gives each segment when it ends, with its length in ms."),
};

typedef struct {
    double time;
    float flux, level, prominence; /* dB; the last counts from the loudest recent band */
    FmPitch pitch;
    float semitones;
    bool is_note;
} Step;

typedef struct {
    FmResampler resampler;
    FmSegmenter segmenter;
    FmTracker tracker;
    FmTransform transform;
    FmMelBank bank;
    float *halved, *magnitudes, *bands, *past_bands;
    float loudest; /* a slowly falling peak of the bands */
    Step *steps;
    int64_t taken, pitched;
    int64_t note;            /* the step on which the present one began */
    int delay;               /* steps from the newest to the one that is judged */
    double first, last, end; /* times: of the first sample, the last onset, and the stream's end */
    bool rings;              /* the last onset was struck, so a pitch in its decay is no new note */
} Onsets;

static Step *step_at(const Onsets *o, int64_t index)
{
    return &o->steps[index & (KEPT - 1)];
}

static float *bands_at(const Onsets *o, int64_t index)
{
    return o->past_bands + (index & (KEPT - 1)) * BANDS;
}

/* The mean rise in dB. Its floor follows the loudest recent sound, so the input's gain counts for
 * little. */
static void measure_flux(Onsets *o, const float *slice, Step *step)
{
    float *now = bands_at(o, o->taken), sum = 0, power = 1e-12f;
    const float *before = bands_at(o, o->taken - COMPARED);
    fm_transform_magnitudes(&o->transform, slice, o->magnitudes);
    fm_mel_run(&o->bank, o->magnitudes, o->bands, false, 1);
    o->loudest = FM_MAX(o->loudest * FALL, QUIETEST);
    for (int b = 0; b < BANDS; b++) {
        now[b] = o->bands[b] < 1e15f ? o->bands[b] : 0;
        o->loudest = FM_MAX(o->loudest, now[b]);
        power += now[b] * now[b];
    }
    const float least = FLOOR * o->loudest;
    for (int b = 0; b < BANDS; b++) {
        const float widened =
            fmaxf(before[b], fmaxf(before[FM_MAX(b - 1, 0)], before[FM_MIN(b + 1, BANDS - 1)]));
        sum += now[b] > widened ? 20 * log10f((now[b] + least) / (widened + least)) : 0;
    }
    step->flux = sum / BANDS;
    step->level = 10 * log10f(power);
    step->prominence = step->level - 20 * log10f(o->loudest);
}

static bool is_attack(const FmOperator *op, int64_t at, float threshold)
{
    const Onsets *o = op->state;
    const float flux = step_at(o, at)->flux;
    float mean = 0;
    for (int k = -AVERAGED; k <= (fm_int_option(op, NOTES) ? PEAK : 1); k++) {
        const float other = step_at(o, at + k)->flux;
        if (k >= -PEAK && (k < 0 ? other >= flux : other > flux))
            return false;
        mean += k < 0 ? other / AVERAGED : 0;
    }
    return flux > mean + threshold / fm_option(op, SENSITIVITY);
}

static bool is_sung(const Onsets *o, int64_t at)
{
    const Step *step = step_at(o, at);
    return step->pitch.confidence > CLEAR && step->prominence > FAINT;
}

static int count_sung(const Onsets *o, int64_t from, int64_t to)
{
    int count = 0;
    for (int64_t at = from; at < to; at++)
        count += is_sung(o, at);
    return count;
}

/* The median pitch of some steps, and how far they spread. */
static float pitch_over(const Onsets *o, int64_t from, int64_t to, float *low, float *high)
{
    float pitches[KEPT];
    *low = INFINITY, *high = -INFINITY;
    for (int64_t at = from; at < to; at++) {
        const float x = pitches[at - from] = step_at(o, at)->semitones;
        *low = FM_MIN(*low, x);
        *high = FM_MAX(*high, x);
    }
    return fm_median(pitches, (int)(to - from));
}

/* The pitch has left the range of its note, vibrato included, and has come to rest. */
static bool has_moved(const Onsets *o, int64_t at)
{
    const int64_t from = FM_MAX(o->note + 4, at - REMEMBERED);
    float low, high, next_low, next_high;
    if (at - o->note < SHORTEST_NOTE)
        return false;
    const float before = pitch_over(o, from, at - STEADY / 2, &low, &high);
    const float after = pitch_over(o, at + 2, at + STEADY, &next_low, &next_high);
    const float distance = fabsf(after - before);
    return distance > LEAST_MOVE && next_high - next_low < 0.5f * distance &&
           next_high - next_low < 1 && (next_low > high || next_high < low);
}

static float loudest_in(const Onsets *o, int64_t from, int64_t to)
{
    float level = -INFINITY;
    for (int64_t at = from; at < to; at++)
        level = FM_MAX(level, step_at(o, at)->level);
    return level;
}

/* The level has dipped, and rises here. */
static bool swells(const Onsets *o, int64_t at)
{
    const float here = step_at(o, at - 2)->level;
    const float before = loudest_in(o, at - 2 * STEADY, at), after = loudest_in(o, at, at + STEADY);
    return at - o->note >= SHORTEST_NOTE && after > here + SWELL && before > here + SWELL / 2 &&
           step_at(o, at - 1)->level > here + 0.5f;
}

/* The level falls steadily through here, as in something struck that rings on. */
static bool dies_away(const Onsets *o, int64_t at)
{
    const int half = STEADY / 2;
    for (int64_t from = at - 2 * STEADY; from < at + half; from += half)
        if (loudest_in(o, from + half, from + STEADY) > loudest_in(o, from, from + half) - 0.3f)
            return false;
    return true;
}

static void find_note(Onsets *o, int64_t at)
{
    if (count_sung(o, at, at + STEADY) < STEADY || dies_away(o, at))
        return;
    if (o->rings &&
        loudest_in(o, at + STEADY / 2, at + STEADY) < loudest_in(o, at - 2 * STEADY, at) - 0.5f)
        return;
    if (count_sung(o, at - 2, at) == 0 || has_moved(o, at) || swells(o, at)) {
        step_at(o, at)->is_note = at - o->note >= SHORTEST_NOTE;
        o->note = step_at(o, at)->is_note ? at : o->note;
    }
}

static bool is_onset(const FmOperator *op, int64_t at)
{
    const Onsets *o = op->state;
    const Step *step = step_at(o, at);
    if (!step->is_note && step->time < o->first + (double)SPECTRUM / RATE &&
        step_at(o, at + 1)->prominence < FAINT / 2)
        return false; /* only the background, as the stream begins */
    if (!fm_int_option(op, NOTES))
        return is_attack(op, at, ATTACK);
    if (step->is_note)
        return step->time - o->last > (double)SHORTEST_NOTE * HOP / RATE;
    bool near_voice = count_sung(o, at - STEADY, at + STEADY) >= STEADY / 3;
    near_voice &= loudest_in(o, at, at + 4) < loudest_in(o, at - STEADY, at + STEADY + 4) - 1;
    return is_attack(op, at, near_voice ? ATTACK_IN_VOICE : ATTACK);
}

static void take(FmOperator *op, double time, const float *slice)
{
    Onsets *o = op->state;
    const int size = o->resampler.slicer.size;
    Step *step = step_at(o, o->taken);
    *step = (Step){.time = time + size / (2.0 * RATE)};
    measure_flux(o, slice + (size - SPECTRUM) / 2, step);
    o->taken++;
    if (fm_int_option(op, NOTES)) {
        for (int n = 0; n < o->tracker.size; n++)
            o->halved[n] = (slice[2 * n] + 2 * slice[2 * n + 1] + slice[2 * n + 2]) / 4;
        fm_tracker_add(&o->tracker, step->time, o->halved);
        for (FmPitch pitch; fm_tracker_next(&o->tracker, false, &pitch);) {
            step_at(o, o->pitched)->pitch = pitch;
            step_at(o, o->pitched++)->semitones = 12 * log2f(pitch.frequency + 1);
            find_note(o, o->pitched - STEADY);
        }
    }
    const int64_t at = o->taken - 1 - o->delay;
    const double when = fmax(step_at(o, at)->time, o->first);
    if (at >= 0 && when < o->end && 1000 * (when - o->last) >= fm_option(op, INTERVAL) &&
        is_onset(op, at)) {
        o->last = when;
        o->rings = loudest_in(o, at + STEADY, at + o->delay + 1) <
                   loudest_in(o, at, at + STEADY / 2) - DECAY;
        fm_segment_close(op, &o->segmenter, when, 0);
        fm_segment_open(op, &o->segmenter, when, when);
    }
}

static void setup(FmOperator *op)
{
    Onsets *o = op->state;
    const bool notes = fm_int_option(op, NOTES);
    if (notes) {
        o->tracker = fm_tracker(op, 60, 2400);
        o->halved = FM_ARRAY(op, float, o->tracker.size);
    }
    const int size = notes ? 2 * o->tracker.size + 2 : SPECTRUM;
    o->resampler = fm_resampler(op, RATE, size, HOP, size / 2.0, take);
    o->delay = notes ? FM_TRACKER_AHEAD + STEADY - 1 : 1;
    o->transform = fm_transform(op, SPECTRUM, SPECTRUM,
                                fm_slice_window(op, SPECTRUM, FM_HANN_WINDOW, FM_LINEAR_NORM));
    fm_transform_normalise(&o->transform, false);
    o->bank = fm_mel_bank(op, (FmMelDesign){o->transform.bins, BANDS, RATE / 2.0, .high = 11000});
    o->magnitudes = FM_ARRAY(op, float, o->transform.bins);
    o->bands = FM_ARRAY(op, float, BANDS + FM_WIDEST);
    o->past_bands = FM_PAST(op, float, KEPT *BANDS);
    o->steps = FM_PAST(op, Step, KEPT);

    const FmAttributes sliced = op->out;
    const double lag = sliced.latency - op->in.latency + o->delay / sliced.rate;
    op->out = op->in;
    o->segmenter = fm_segmenter(op, fm_int_option(op, DURATION), lag);
    op->out.rate = op->gathered ? op->in.rate : sliced.rate;
    op->out.burst = op->gathered ? 1 : sliced.burst + o->delay + 2;
}

static void reset(FmOperator *op)
{
    Onsets *o = op->state;
    fm_resampled_reset(op);
    fm_tracker_reset(&o->tracker);
    o->segmenter.is_open = o->rings = false;
    o->taken = o->pitched = 0;
    o->note = -KEPT;
    o->loudest = 0;
    o->first = NAN;
    o->last = -INFINITY;
    o->end = INFINITY;
}

static void frame(FmOperator *op, double time, const float *values, int rows)
{
    Onsets *o = op->state;
    if (isnan(o->first)) { /* silence comes before, so that a sound at the very start is an onset */
        const double lead = (double)o->resampler.slicer.size / RATE;
        o->first = time;
        fm_resampled_pad(op, time - lead, lead);
    }
    fm_resampled_frame(op, time, values, rows);
    fm_segment_add(op, &o->segmenter, time, values);
}

static void finish(FmOperator *op, double end)
{
    Onsets *o = op->state;
    o->end = end - SPECTRUM / (2.0 * RATE); /* the cut itself is no attack */
    if (!isnan(o->first))
        fm_resampled_pad(op, end, (o->resampler.slicer.size + (o->delay + 1.0) * HOP) / RATE);
    fm_segment_close(op, &o->segmenter, end, 0);
}

FM_OPERATOR(onsets) = {
    .name = "onsets",
    .doc = "A marker at each attack or new note, for percussion and voice alike, with nothing to "
           "tune. "
           "It comes 97 ms late; without notes, 17 ms.",
    FM_OPTIONS(options),
    .state_size = sizeof(Onsets),
    .takes = FM_TAKES_AUDIO,
    .segments = true,
    .setup = setup,
    .reset = reset,
    .frame = frame,
    .finish = finish,
};
