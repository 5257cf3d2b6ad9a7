/* The short-time transform as a unit, around any work on its bins. */
#pragma once

#include "spectral/frame.h"

/* Its settings follow the work's own parameters. */
enum { FM_SPECTRAL_SIZE, FM_SPECTRAL_OVERLAP, FM_SPECTRAL_WINDOW, FM_SPECTRAL_SETTINGS };

/* One frame, as the work sees it. Row r starts at rows + r * stride. The inputs' real and imaginary
 * parts are in the first rows, in turn. No row is kept from one frame to the next. */
typedef struct {
    float *rows;
    const float *params; /* at the frame's centre */
    int64_t number;      /* frames since the start */
    double time;         /* of its centre, in seconds */
    uint64_t seed;
} FmBins;

/* Work that has been opened. A large transform spreads its steps over several slices. */
typedef struct {
    void *state;
    int rows, steps;
    const int *results; /* the row of each */
} FmBinJob;

typedef struct {
    bool scaled; /* as in FmFrameShape */
    /* [control] */
    FmBinJob (*open)(const void *program, const FmFrame *, const FmSetup *, FmArena *);
    double (*memory)(const void *program, FmFrameShape, double rate); /* seconds */
    /* [audio] `run` does steps `from` to `to` - 1. */
    void (*clear)(void *state);
    void (*run)(void *state, const FmBins *, int from, int to);
} FmBinWork;

/* It is its own FmSetup.data. */
typedef struct {
    FmUnit unit;
    FmParam params[FM_MOST_PARAMS];
    const FmBinWork *work;
    const void *program;
    bool ifft; /* results are pairs of parts; if not, each one's last bin is a signal */
    int results;
    int least_latency; /* [control]'s */
} FmSpectral;

/* [control] From now on its latency is at least what these settings need. The rest of the score is
 * then not disturbed by a change to any that need no more. */
void fm_spectral_reserve(FmSpectral *spectral, int size, int overlap);

/* [control] Finishes a unit whose name, doc, inputs and own parameters are filled in. */
void fm_spectral_complete(FmSpectral *spectral);
