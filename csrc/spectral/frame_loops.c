/* A frame of N samples goes through FFTW as N / 2 complex numbers, which takes half the time of its
 * real transform. Bins k and N / 2 - k are then untangled together, in the pass that has to part
 * the real from the imaginary in any case. */
#include "base/lanes.h"
#include "spectral/frame.h"
#include "spectral/widths.h"

FM_INLINE lanes load(const float *from)
{
    lanes x;
    memcpy(&x, from, sizeof x);
    return x;
}

FM_INLINE void store(float *to, lanes x)
{
    memcpy(to, &x, sizeof x);
}

/* Lane i is lane `order[i]` of a followed by b. */
FM_INLINE lanes shuffle(lanes a, lanes b, int_lanes order)
{
#if FM_LANES == 1 || defined(__clang__)
    lanes found = {0};
    for (int i = 0; i < FM_LANES; i++) {
        int from = FM_LANE(order, i);
        FM_LANE(found, i) = from < FM_LANES ? FM_LANE(a, from) : FM_LANE(b, from - FM_LANES);
    }
    return found;
#else
    return __builtin_shuffle(a, b, order);
#endif
}

FM_INLINE int_lanes rising(void)
{
    static const int32_t numbers[] = {0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15};
    int_lanes order;
    memcpy(&order, numbers, sizeof order);
    return order;
}

FM_INLINE int_lanes falling(void)
{
    return FM_LANES - 1 - rising();
}

FM_INLINE lanes reversed(lanes x)
{
    return shuffle(x, x, falling());
}

typedef struct {
    lanes real, imag;
} Complex;

FM_INLINE Complex load_pairs(const float *pairs, int_lanes order)
{
    lanes low = load(pairs), high = load(pairs + FM_LANES);
    return (Complex){shuffle(low, high, 2 * order), shuffle(low, high, 2 * order + 1)};
}

FM_INLINE void store_pairs(float *pairs, Complex z, bool backward)
{
    for (int half = 0; half < 2; half++) {
        int_lanes place = rising() + half * FM_LANES;
        int_lanes lane = backward ? FM_LANES - 1 - (place >> 1) : place >> 1;
        store(pairs + half * FM_LANES, shuffle(z.real, z.imag, lane + (place & 1) * FM_LANES));
    }
}

/* With E = low + conj(high) and O = (low - conj(high)) (-sine - i cosine), gives E + O and
 * conj(E - O). With the cosine negated, it undoes itself but for a factor of 4. */
FM_INLINE void butterfly(Complex *low, Complex *high, lanes cosine, lanes sine)
{
    Complex even = {low->real + high->real, low->imag - high->imag};
    Complex gap = {low->real - high->real, low->imag + high->imag};
    Complex odd = {fm_fma(cosine, gap.imag, -(sine * gap.real)),
                   fm_fma(cosine, gap.real, sine * gap.imag)}; /* its conjugate */
    *low = (Complex){even.real + odd.real, even.imag - odd.imag};
    *high = (Complex){even.real - odd.real, -even.imag - odd.imag};
}

static void untangle(const FmFrame *frame, int piece, float *restrict pairs, float *restrict real,
                     float *restrict imag)
{
    const int half = frame->shape.size / 2, middle = half / 2, share = middle / frame->pieces;
    if (piece == 0) {
        pairs[2 * half] = pairs[0];
        pairs[2 * half + 1] = pairs[1];
        for (int k = half; k < frame->stride; k += FM_LANES) {
            store(real + k, fm_splat(0));
            store(imag + k, fm_splat(0));
        }
    }
    for (int k = (piece + 1) * share - FM_LANES; k >= piece * share; k -= FM_LANES) {
        const int mirror = half - k - (FM_LANES - 1);
        Complex low = load_pairs(pairs + 2 * k, rising());
        Complex high = load_pairs(pairs + 2 * mirror, falling());
        butterfly(&low, &high, load(frame->cosines + k), load(frame->sines + k));
        store(real + k, low.real);
        store(imag + k, low.imag);
        store(real + mirror, reversed(high.real));
        store(imag + mirror, reversed(high.imag));
    }
    real[middle] = 2 * pairs[half];
    imag[middle] = -2 * pairs[half + 1];
}

static bool tangle(const FmFrame *frame, int piece, const float *restrict real,
                   const float *restrict imag, float *restrict pairs)
{
    const int half = frame->shape.size / 2, middle = half / 2, share = middle / frame->pieces;
    lanes total = fm_splat(__builtin_fabsf(real[middle]) + __builtin_fabsf(imag[middle]));
    for (int k = piece * share; k < (piece + 1) * share; k += FM_LANES) {
        const int mirror = half - k - (FM_LANES - 1);
        Complex low = {load(real + k), load(imag + k)};
        Complex high = {reversed(load(real + mirror)), reversed(load(imag + mirror))};
        if (k == 0) { /* a real signal has no imaginary part at 0 Hz or at Nyquist */
            int_lanes inner = FM_MASK(rising() > 0);
            low.imag = fm_keep(inner, low.imag);
            high.imag = fm_keep(inner, high.imag);
        }
        total += (fm_abs(low.real) + fm_abs(low.imag)) + (fm_abs(high.real) + fm_abs(high.imag));
        butterfly(&low, &high, -load(frame->cosines + k), load(frame->sines + k));
        store_pairs(pairs + 2 * k, low, false);
        store_pairs(pairs + 2 * mirror, high, true);
    }
    pairs[half] = 2 * real[middle];
    pairs[half + 1] = -2 * imag[middle];
    return !fm_any(~fm_less(total, fm_splat(FM_LOUDEST)));
}

/* Multiplies `count` samples by a window, and sets `to` or adds to it. */
FM_INLINE void apply(const float *from, const float *window, float *to, int count, bool adds)
{
    int i = 0;
    for (; i + FM_LANES <= count; i += FM_LANES) {
        lanes x = load(from + i) * load(window + i);
        store(to + i, adds ? load(to + i) + x : x);
    }
    for (; i < count; i++)
        to[i] = adds ? to[i] + from[i] * window[i] : from[i] * window[i];
}

static void gather(const FmFrame *frame, int piece, const float *ring, int mask, int at,
                   float *samples)
{
    const int count = frame->shape.size / frame->pieces, begin = piece * count;
    at = (at + begin) & mask;
    const int first = FM_MIN(count, mask + 1 - at), rest = begin + first;
    apply(ring + at, frame->analysis + begin, samples + begin, first, false);
    apply(ring, frame->analysis + rest, samples + rest, count - first, false);
}

static void scatter(const FmFrame *frame, int piece, const float *samples, float *ring, int mask,
                    int at)
{
    const int count = frame->shape.size / frame->pieces, begin = piece * count;
    at = (at + begin) & mask;
    const int first = FM_MIN(count, mask + 1 - at), rest = begin + first;
    apply(samples + begin, frame->synthesis + begin, ring + at, first, true);
    apply(samples + rest, frame->synthesis + rest, ring, count - first, true);
}

FM_LANE_TABLE(FmFrameLoops, fm_frame_loops) = {gather, untangle, tangle, scatter};
