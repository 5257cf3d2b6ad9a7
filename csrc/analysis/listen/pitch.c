#include "analysis/resampler.h"
#include "analysis/tracker.h"

enum { LOWEST, HIGHEST };

static const FmOption options[] = {
    FM_BOUNDED("minfreq", 55, 20, 1000, "The lowest pitch. A higher one shortens the latency.",
               .unit = "Hz"),
    FM_BOUNDED("maxfreq", 2400, 40, 4500, "The highest pitch.", .unit = "Hz"),
};

typedef struct {
    FmResampler resampler;
    FmTracker tracker;
} Pitch;

static void emit_decided(FmOperator *op, bool ends)
{
    for (FmPitch pitch; fm_tracker_next(&((Pitch *)op->state)->tracker, ends, &pitch);)
        fm_emit(op, pitch.time, (float[]){pitch.frequency, pitch.confidence}, 1);
}

static void take(FmOperator *op, double time, const float *slice)
{
    FmTracker *tracker = &((Pitch *)op->state)->tracker;
    fm_tracker_add(tracker, time + tracker->size / (2.0 * FM_TRACKER_RATE), slice);
    emit_decided(op, false);
}

static void setup(FmOperator *op)
{
    Pitch *pitch = op->state;
    if (fm_option(op, LOWEST) >= fm_option(op, HIGHEST))
        fm_refuse(op, "minfreq (%g Hz) must lie below maxfreq (%g Hz)", fm_option(op, LOWEST),
                  fm_option(op, HIGHEST));
    pitch->tracker = fm_tracker(op, fm_option(op, LOWEST), fm_option(op, HIGHEST));
    const int size = pitch->tracker.size;
    pitch->resampler = fm_resampler(op, FM_TRACKER_RATE, size, FM_TRACKER_HOP, size / 2.0, take);
    fm_shape(op, 1, 2, FM_NAMES("Frequency", "Confidence"));
    op->out.latency += FM_TRACKER_AHEAD / op->out.rate;
    op->out.burst += FM_TRACKER_AHEAD;
}

static void reset(FmOperator *op)
{
    fm_resampled_reset(op);
    fm_tracker_reset(&((Pitch *)op->state)->tracker);
}

static void finish(FmOperator *op, double end)
{
    (void)end;
    emit_decided(op, true);
}

FM_OPERATOR(pitch) = {
    .name = "pitch",
    .doc =
        "Frequency and Confidence every 5 ms, with nothing to tune, 44 ms late. Where there is no "
        "pitch, Confidence is 0 and Frequency keeps its last clear value.",
    FM_OPTIONS(options),
    .state_size = sizeof(Pitch),
    .takes = FM_TAKES_AUDIO,
    .setup = setup,
    .reset = reset,
    .frame = fm_resampled_frame,
    .finish = finish,
};
