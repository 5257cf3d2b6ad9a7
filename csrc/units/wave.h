/* Oscillators that are a plain shape, with its jumps or corners rounded as dsp/edges.h says.
 * All [audio]. */
#pragma once

#include "units/oscillator.h"

enum { NAIVE = AMP + 1 };

typedef struct {
    bool has_corners; /* in place of jumps */
    int count;
    struct {
        uint32_t phase;
        float size; /* how far the value, or its slope over a turn, falls at a jump or rises at a
                       corner */
    } edges[2];
} FmWave;

FM_INLINE const FmEdgeTable *fm_wave_table(const FmWave *wave)
{
    return wave->has_corners ? &fm_corner_table : &fm_jump_table;
}

/* What rounds the edges, at one frame. */
FM_INLINE lanes fm_wave_rounding(const FmWave *wave, uint_lanes phase, lanes period)
{
    lanes sum = {0};
#pragma GCC unroll 2
    for (int k = 0; k < wave->count; k++)
        sum += wave->edges[k].size * fm_edges(fm_wave_table(wave),
                                              fm_turns_from(wave->edges[k].phase, phase), period,
                                              !wave->has_corners);
    return wave->has_corners ? sum / period : sum;
}

/* The same for the frames that were just played, edge by edge. `width` is the lanes of the op. */
FM_INLINE void fm_wave_round_run(FmOp *op, int from, int to, const FmWave *wave, int width,
                                 lanes amp)
{
    const uint32_t *words = op->state; /* an FmOscillator of that width */
    const lanes size =
        wave->has_corners ? amp / fm_edge_period(fm_steady(op, FREQUENCY), op->context->rate) : amp;
    for (int lane = 0; lane < width; lane++) {
        const uint64_t step = (uint64_t)words[2 * width + lane] << 16 | words[3 * width + lane];
        const uint64_t phase =
            ((uint64_t)words[lane] << 16 | words[width + lane]) - step * (uint64_t)(to - from);
        for (int k = 0; k < wave->count; k++)
            fm_add_edges(fm_wave_table(wave), !wave->has_corners,
                         FM_LANE(size, lane) * wave->edges[k].size,
                         phase - ((uint64_t)wave->edges[k].phase << 16), step,
                         op->out[0] + from * width + lane, width, to - from);
    }
}

typedef void (*FmLoop)(FmOp *op, int from, int to, FmShape shape, FmPort amp);

FM_INLINE void fm_wave_run(FmOp *op, int from, int to, const FmWave *wave, FmShape naive,
                           FmShape smooth, FmLoop loop, int width)
{
    const FmPort amp = fm_port(op, AMP);
    if (fm_setting(op, NAIVE)) {
        loop(op, from, to, naive, amp);
    } else if (fm_moves(op, FREQUENCY)) {
        loop(op, from, to, smooth, amp);
    } else {
        const int_lanes is_heard =
            fm_less(fm_abs(fm_steady(op, FREQUENCY)), fm_splat(op->context->rate / 2));
        const lanes level = fm_keep(is_heard, amp.mask ? fm_splat(1) : *amp.values);
        if (width == 16) { /* such a vector looks up a table in one step */
            loop(op, from, to, smooth, (FmPort){&level, 0});
        } else {
            loop(op, from, to, naive, (FmPort){&level, 0});
            fm_wave_round_run(op, from, to, wave, width, level);
        }
        for (int i = from * width; amp.mask && i < to * width; i++)
            op->out[0][i] *= op->in[AMP][i];
    }
}

/* Defines `process` and `alone`, from the shape `naive` and the FmWave `wave`. */
#define FM_WAVE_KERNELS                                                                  \
    FM_INLINE lanes smooth(const FmOp *op, int frame, uint_lanes phase, lanes period)    \
    {                                                                                    \
        return naive(op, frame, phase, period) + fm_wave_rounding(&wave, phase, period); \
    }                                                                                    \
    static void process(FmOp *op, int from, int to)                                      \
    {                                                                                    \
        fm_wave_run(op, from, to, &wave, naive, smooth, fm_oscillate, FM_LANES);         \
    }                                                                                    \
    static void alone(FmOp *op, int from, int to)                                        \
    {                                                                                    \
        fm_wave_run(op, from, to, &wave, naive, smooth, fm_oscillate_alone, 1);          \
    }
