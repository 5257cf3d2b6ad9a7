/* The frames of a short-time transform, and the tables that all transforms of one shape share. */
#pragma once

#include "dsp/fft.h"
#include "units/unit.h"

enum { FM_SMALLEST_FRAME = 16, FM_LARGEST_FRAME = 65536 };

/* In the order of fm_frame_window_names. */
typedef enum {
    FM_FRAME_HANN,
    FM_FRAME_HAMMING,
    FM_FRAME_BLACKMAN,
    FM_FRAME_TRIANGLE,
    FM_FRAME_SQUARE,
} FmFrameWindow;

extern const char *const fm_frame_window_names[];

typedef struct {
    int size, hop; /* frames of sound; both are powers of two */
    FmFrameWindow window;
    bool scaled;    /* a full-scale sine has magnitude 1 */
    bool generates; /* no analysis window comes before the one for synthesis */
} FmFrameShape;

typedef struct {
    FmFrameShape shape;
    int bins;                          /* size / 2 + 1 */
    int stride;                        /* floats in a row: the bins, padded to whole vectors */
    int pieces;                        /* equal parts that the loops take it in */
    const FmFft *fft;                  /* complex, of half the size */
    const float *analysis, *synthesis; /* windows, with all scaling in them */
    const float *cosines, *sines;      /* of 2 pi k / size, for k below size / 4 */
    const float *indices;              /* a row of 0, 1, 2 ... */
} FmFrame;

/* [control] The tables last as long as the process. NULL if memory is short. */
const FmFrame *fm_frame(FmFrameShape shape);

/* The vector loops around FFTW. All [audio]. Each does one piece. A ring holds `mask` + 1 samples.
 */
typedef struct {
    /* Windows a frame that starts at `at`. */
    void (*gather)(const FmFrame *, int piece, const float *ring, int mask, int at, float *samples);
    /* From the complex transform of a frame's pairs of samples to its bins, and back. `pairs` has
     * room for one pair more. `tangle` returns false if a bin has blown up. */
    void (*untangle)(const FmFrame *, int piece, float *pairs, float *real, float *imag);
    bool (*tangle)(const FmFrame *, int piece, const float *real, const float *imag, float *pairs);
    /* Windows a frame, and adds it in at `at`. */
    void (*scatter)(const FmFrame *, int piece, const float *samples, float *ring, int mask,
                    int at);
} FmFrameLoops;

/* [any] The widest that fit both the frame and `lanes`. */
const FmFrameLoops *fm_frame_loops(const FmFrame *frame, int lanes);
