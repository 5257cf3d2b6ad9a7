/* Band-limited edges. An oscillator adds, around each jump of its plain waveform, the difference
 * between a step through a Kaiser-windowed sinc of 32 frames and a plain step. Both neighbours of a
 * frame follow from the phase, so nothing is stored, and modulation leaves no offset behind. */
#pragma once

#include "base/arena.h"
#include "base/lanes.h"

enum { FM_EDGE_REACH = 16, FM_EDGE_TERMS = 6 };

/* A polynomial for each frame of distance from the edge: [power][frame]. */
typedef struct {
    _Alignas(64) float terms[FM_EDGE_TERMS][FM_EDGE_REACH];
} FmEdgeTable;

/* What is left of a jump of 1 (from 1/2 at the edge, falling to 0); and the integral of that from
 * there on, which rounds a corner whose slope changes by 1 a frame. Filled when the module loads.
 */
extern FmEdgeTable fm_jump_table, fm_corner_table;

/* [any] A table's value `distance` frames from the edge; 0 beyond its reach. */
FM_INLINE lanes fm_edge(const FmEdgeTable *table, lanes distance)
{
    lanes near = fm_min(distance, fm_splat(0x1.fffffep3f));
    int_lanes frame = fm_to_int(near);
    lanes fraction = near - fm_to_float(frame);
    lanes sum = fm_lookup16(table->terms[FM_EDGE_TERMS - 1], frame);
#pragma GCC unroll 8
    for (int k = FM_EDGE_TERMS - 2; k >= 0; k--)
        sum = fm_fma(sum, fraction, fm_lookup16(table->terms[k], frame));
    return fm_keep(fm_less(distance, fm_splat(FM_EDGE_REACH)), sum);
}

/* [any] Sums a table over the edges at phase 0 of every turn within reach. `offset` is the phase
 * from -1/2 to 1/2, and `period` is in frames, 2 or more. With `odd`, edges ahead count negative.
 */
FM_INLINE lanes fm_edges(const FmEdgeTable *table, lanes offset, lanes period, bool odd)
{
    const lanes reach = fm_splat(FM_EDGE_REACH);
    lanes nearest = fm_abs(offset) * period;
    if (FM_LANES <= 4 && !fm_any(fm_less(nearest, reach)))
        return fm_splat(0);
    lanes sum = fm_edge(table, nearest);
    for (lanes turns = period; fm_any(fm_less(turns - nearest, reach)); turns += period) {
        lanes across = fm_edge(table, turns - nearest);
        sum += fm_edge(table, turns + nearest) + (odd ? -across : across);
    }
    return odd ? fm_flip(sum, offset) : sum;
}

/* [any] A table at `fraction` of a frame past each whole distance, times `size`. */
FM_INLINE void fm_edge_row(const FmEdgeTable *table, float fraction, float size, lanes *row)
{
    for (int part = 0; part < FM_EDGE_REACH / FM_LANES; part++) {
        lanes sum = ((const lanes *)table->terms[FM_EDGE_TERMS - 1])[part];
#pragma GCC unroll 8
        for (int k = FM_EDGE_TERMS - 2; k >= 0; k--)
            sum = fm_fma(sum, fm_splat(fraction), ((const lanes *)table->terms[k])[part]);
        row[part] = sum * size;
    }
}

/* [any] As fm_edges, added to a run of one voice at a steady frequency, whose samples lie `stride`
 * apart. All the frames round an edge share its fraction of a frame, so nothing is looked up.
 * `phase` (of the first frame) and `step` count 2^48 to the turn: each edge is the same from any
 * run. */
FM_INLINE void fm_add_edges(const FmEdgeTable *table, bool odd, float size, uint64_t phase,
                            uint64_t step, float *out, int stride, int frames)
{
    const uint64_t turn = 1ull << 48;
    if (step > turn / 2) { /* backwards */
        phase = ~phase;
        step = turn - step;
        size = odd ? -size : size;
    }
    uint64_t since = (phase - FM_EDGE_REACH * step) % turn;
    for (int at = -FM_EDGE_REACH;
         since + (uint64_t)(frames + FM_EDGE_REACH - 1 - at) * step >= turn;) {
        const uint64_t ahead = (turn - since + step - 1) / step;
        at += (int)ahead; /* the first frame after the edge */
        since += ahead * step - turn;
        const float fraction = (float)(int64_t)since / (float)(int64_t)step;
        lanes before[FM_EDGE_REACH / FM_LANES], after[FM_EDGE_REACH / FM_LANES];
        fm_edge_row(table, 1 - fraction, odd ? -size : size, before);
        fm_edge_row(table, fraction, size, after);
        if (at >= FM_EDGE_REACH && at + FM_EDGE_REACH <= frames) {
#pragma GCC unroll 16
            for (int k = 0; k < FM_EDGE_REACH; k++) {
                out[(at - 1 - k) * stride] += ((const float *)before)[k];
                out[(at + k) * stride] += ((const float *)after)[k];
            }
            continue;
        }
        for (int i = FM_MAX(at - FM_EDGE_REACH, 0); i < FM_MIN(at, frames); i++)
            out[i * stride] += ((const float *)before)[at - 1 - i];
        for (int i = FM_MAX(at, 0); i < FM_MIN(at + FM_EDGE_REACH, frames); i++)
            out[i * stride] += ((const float *)after)[i - at];
    }
}

/* [any] Turns from the phase `edge`, from -1/2 to 1/2. */
FM_INLINE lanes fm_turns_from(uint32_t edge, uint_lanes phase)
{
    return fm_to_float((int_lanes)(phase - edge)) * 0x1p-32f;
}

/* [any] Frames a turn, within what fm_edges takes. */
FM_INLINE lanes fm_edge_period(lanes frequency, float rate)
{
    return rate / fm_clamp(fm_abs(frequency), 1e-3f, rate / 2);
}

/* [any] The saw that rises from -1 to 1 over a turn, band-limited. */
FM_INLINE lanes fm_smooth_saw(uint_lanes phase, lanes period)
{
    lanes offset = fm_turns_from(0, phase);
    lanes half =
        offset - fm_flip(fm_splat(0.5f), offset) + fm_edges(&fm_jump_table, offset, period, true);
    return half + half;
}
