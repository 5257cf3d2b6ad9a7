/* Rubber Band, loaded when it is first needed. All [control] or [worker]. */
#pragma once

#include <stdbool.h>

/* The library's functions of the same names. */
typedef struct {
    void *(*new)(unsigned rate, unsigned channels, int options, double time_ratio, double pitch);
    void (*delete)(void *state);
    void (*set_time_ratio)(void *state, double ratio);
    unsigned (*get_preferred_start_pad)(void *state);
    unsigned (*get_start_delay)(void *state);
    unsigned (*get_samples_required)(void *state);
    void (*process)(void *state, float *const *input, unsigned frames, int final);
    int (*available)(void *state);
    unsigned (*retrieve)(void *state, float *const *output, unsigned frames);
    void (*set_default_debug_level)(int level);
    int options; /* the finer engine, in real time, on the caller's thread */
} FmRubberBand;

#define FM_NO_RUBBER_BAND                                                                     \
    "needs Rubber Band 3 to be stretched: install the Debian package librubberband-dev, and " \
    "build fermata again"

/* NULL if it is not installed, or was not when fermata was built. */
const FmRubberBand *fm_rubber_band(void);
