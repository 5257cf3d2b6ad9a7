/* Follows a device's frames against the wall clock, from which they drift. An origin is the wall
 * time of frame 0: frame f is computed at `origin + f / rate`. */
#pragma once

#include "engine/engine.h"

/* The least origin that a pull has implied, in the present window and in the one before. */
typedef struct {
    double least, least_before, start;
} FmOriginWindow;

typedef struct {
    FmObserver observer;
    double rate;
    FmOriginWindow wide, narrow; /* [audio]'s */
    /* [audio] writes these. They are NaN before the first pull. */
    _Atomic double origin;        /* steady, for placing inputs */
    _Atomic double prompt_origin; /* for outputs: it follows a dropout within a few blocks */
} FmTimekeeper;

/* [control] Join `observer` to an engine that a device pulls. */
void fm_timekeeper_init(FmTimekeeper *, int rate);

/* [audio] A pull from `frame` began at `time`. */
void fm_timekeeper_observe(FmTimekeeper *, int64_t frame, double time);
