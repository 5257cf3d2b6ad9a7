/* The part of an engine's output that a file is to hold: less the latency at its start, and up to
 * an exact length. Without one, it runs to the score's end or its last audible frame. */
#pragma once

#include "dsp/limiter.h"
#include "engine/engine.h"
#include "engine/stand_in.h"
#include "io/device.h"
#include "io/recorder.h"

typedef struct {
    FmEngine *engine;
    int block;           /* frames a pull, offline */
    int64_t first, last; /* the engine's frames that are wanted; `last` may be FM_NO_FRAME */
    FmStandIn input;
    float *input_block, *output_block;

    /* Offline, it goes to one of these */
    FmSoundWriter *writer;
    FmSamples *samples;
    float *held; /* interleaved frames not yet written: a batch, and then quiet ones of a tail */
    int64_t held_frames, held_capacity, certain_frames;

    /* Live */
    FmRecorder *recorder, *input_recorder;
    FmLimiter *limiter; /* on the card alone */
    FmDevice *device;
    int card_width;
    atomic_bool stopping; /* [control]'s: fade out, and end */
    atomic_bool fades;    /* its last frames are faded out */

    /* [audio] writes these */
    atomic_bool done;
    atomic_llong frames; /* delivered */
    _Atomic float peak;
} FmTake;

/* [control] Starts at the engine's present frame. `frames` may be FM_NO_FRAME. */
bool fm_take_begin(FmTake *take, int64_t frames, FmError *error);

/* [control] Pulls to about the frame `until`, or until it is done or the notices need reading.
 * Where Lua takes part it stops there exactly, and within a lookahead of any notice. */
bool fm_take_render(FmTake *take, int64_t until, FmError *error);

/* [audio] An FmPull, for a device. */
void fm_take_play(void *user, const float *input, float *output, int frames);

/* [control] Stops the device, closes the files, and frees all but `samples`. False if a file is not
 * whole. */
bool fm_take_close(FmTake *take, bool keep, FmError *error);
