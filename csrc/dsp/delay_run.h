/* A delay line, written and read for a run of frames at once. All [audio]. */
#pragma once

#include "dsp/delay_line.h"

enum { FM_LONGEST_RUN = 64 };

/* [control] A line that can be read up to `frames` back from any frame of a run. */
static inline FmDelayLine fm_line_for_runs(FmArena *arena, double frames)
{
    return fm_delay_line(arena, frames + FM_LONGEST_RUN);
}

void fm_line_push_run(FmDelayLine *line, const float *samples, int count);

/* Replaces the newest `count` frames. */
void fm_line_amend_run(FmDelayLine *line, const float *samples, int count);

/* For each of the newest `count` frames, what fm_line_read gives at `backs` from that frame. */
void fm_line_read_run(const FmDelayLine *line, const float *backs, int count, float *out);

/* The same at one distance of 2 or more. */
void fm_line_read_steady(const FmDelayLine *line, double back, int count, float *out);

/* How many frames, from 1, can be read before any of them is fed back. */
int fm_run_within(const float *backs, int count);
