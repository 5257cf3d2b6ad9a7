/* A pitch tracker. Each slice gives candidates, the dips of a windowed difference function that is
 * normalised as in de Cheveigné and Kawahara's YIN. A Viterbi search that looks a few slices ahead
 * chooses among them, as in Boersma's method and in Mauch and Dixon's pYIN. */
#pragma once

#include "analysis/spectrum.h"

enum {
    FM_TRACKER_RATE = 12000,
    FM_TRACKER_HOP = 60,   /* 5 ms */
    FM_TRACKER_AHEAD = 4,  /* slices */
    FM_TRACKER_STATES = 8, /* the first is "no pitch" */
};

typedef struct {
    double time;
    float frequency;  /* Hz; while there is no pitch, the last clear one */
    float confidence; /* up to 1; 0 for no pitch */
} FmPitch;

typedef struct {
    double time;
    float level;
    int count;
    float octaves[FM_TRACKER_STATES], depth[FM_TRACKER_STATES], cost[FM_TRACKER_STATES];
    int from[FM_TRACKER_STATES];
} FmPitchStep;

typedef struct {
    FmTransform transform;
    const FmFft *inverse;
    int size, shortest, longest; /* the slice in samples, and lags in fine steps */
    float *window_pairs, *centred, *squared, *wide, *products, *energies, *differences;
    FmPitchStep steps[FM_TRACKER_AHEAD + 1];
    int64_t taken, given;
    float held;
} FmTracker;

/* [control] It takes slices of `size` samples, at its rate and hop. */
FmTracker fm_tracker(FmOperator *op, double lowest, double highest);

/* [audio] */
void fm_tracker_reset(FmTracker *tracker);

/* [audio] Takes a slice and the time of its centre. */
void fm_tracker_add(FmTracker *tracker, double time, const float *slice);

/* [audio] The oldest undecided slice's pitch, if enough have followed it, or if none will. */
bool fm_tracker_next(FmTracker *tracker, bool ends, FmPitch *pitch);
