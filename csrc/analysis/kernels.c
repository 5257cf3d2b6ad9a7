#include "analysis/kernels.h"

#include "base/cpu.h"
#include "dsp/maths.h"

#define NAMED(width) fm_kernels_x##width
#define AT_WIDTH(width) NAMED(width)
#define FM_LANE_KERNELS const FmKernels AT_WIDTH(FM_LANES)

extern const FmKernels fm_kernels_x4, fm_kernels_x8, fm_kernels_x16;

#if FM_LANES == 1

const FmKernels *fm_kernels(void)
{
#if defined(__x86_64__)
    if (fm_cpu_lanes() > 4)
        return fm_cpu_lanes() == 16 ? &fm_kernels_x16 : &fm_kernels_x8;
#endif
    return &fm_kernels_x4;
}

#else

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

/* The sums of neighbouring lanes: those of `a`, then those of `b`. */
FM_INLINE lanes add_pairs(lanes a, lanes b)
{
#if FM_LANES == 4
#define EVERY_OTHER(k) (k), (k) + 2, (k) + 4, (k) + 6
#elif FM_LANES == 8
#define EVERY_OTHER(k) (k), (k) + 2, (k) + 4, (k) + 6, (k) + 8, (k) + 10, (k) + 12, (k) + 14
#else
#define EVERY_OTHER(k)                                                                         \
    (k), (k) + 2, (k) + 4, (k) + 6, (k) + 8, (k) + 10, (k) + 12, (k) + 14, (k) + 16, (k) + 18, \
        (k) + 20, (k) + 22, (k) + 24, (k) + 26, (k) + 28, (k) + 30
#endif
#if defined(__clang__)
    return __builtin_shufflevector(a, b, EVERY_OTHER(0)) +
           __builtin_shufflevector(a, b, EVERY_OTHER(1));
#else
    return __builtin_shuffle(a, b, (int_lanes){EVERY_OTHER(0)}) +
           __builtin_shuffle(a, b, (int_lanes){EVERY_OTHER(1)});
#endif
}

FM_INLINE float total(lanes x)
{
#pragma GCC unroll 4
    for (int width = FM_LANES; width > 1; width /= 2)
        x = add_pairs(x, x);
    return x[0];
}

static void multiply(const float *a, const float *b, float *out, int count)
{
    int i = 0;
#pragma GCC unroll 4
    for (; i + FM_LANES <= count; i += FM_LANES)
        store(out + i, load(a + i) * load(b + i));
    for (; i < count; i++)
        out[i] = a[i] * b[i];
}

typedef enum { PRODUCTS, SQUARES, DIFFERENCES } Terms;

FM_INLINE lanes add_term(const float *a, const float *b, lanes sum, Terms terms)
{
    const lanes x = terms == DIFFERENCES ? load(a) - load(b) : load(a);
    return fm_fma(x, terms == PRODUCTS ? load(b) : x, sum);
}

FM_INLINE float sum_terms(const float *a, const float *b, int count, Terms terms)
{
    lanes sums[4] = {0};
    int i = 0;
    for (; i + 4 * FM_LANES <= count; i += 4 * FM_LANES)
#pragma GCC unroll 4
        for (int k = 0; k < 4; k++)
            sums[k] = add_term(a + i + k * FM_LANES, b + i + k * FM_LANES, sums[k], terms);
    for (; i + FM_LANES <= count; i += FM_LANES)
        sums[0] = add_term(a + i, b + i, sums[0], terms);
    float sum = total((sums[0] + sums[1]) + (sums[2] + sums[3]));
    for (; i < count; i++)
        sum += terms == DIFFERENCES ? (a[i] - b[i]) * (a[i] - b[i]) : a[i] * b[i];
    return sum;
}

static float dot(const float *a, const float *b, int count)
{
    return a == b ? sum_terms(a, a, count, SQUARES) : sum_terms(a, b, count, PRODUCTS);
}

static float distance(const float *a, const float *b, int count)
{
    return sum_terms(a, b, count, DIFFERENCES);
}

FM_INLINE void moduli(const float *pairs, const float *gains, float *out, int count, bool rooted)
{
    int i = 0;
    for (; i + FM_LANES <= count; i += FM_LANES) {
        const lanes a = load(pairs + 2 * i), b = load(pairs + 2 * i + FM_LANES);
        const lanes power = add_pairs(a * a, b * b);
        store(out + i, (rooted ? fm_sqrt(power) : power) * load(gains + i));
    }
    for (; i < count; i++) {
        const float power = pairs[2 * i] * pairs[2 * i] + pairs[2 * i + 1] * pairs[2 * i + 1];
        out[i] = (rooted ? __builtin_sqrtf(power) : power) * gains[i];
    }
}

static void powers(const float *pairs, const float *gains, float *out, int count)
{
    moduli(pairs, gains, out, count, false);
}

static void magnitudes(const float *pairs, const float *gains, float *out, int count)
{
    moduli(pairs, gains, out, count, true);
}

/* A vector's worth of rows at a time, so that their sums across lanes share the shuffles. */
static void sparse(const FmSparse *matrix, const float *in, float *out)
{
    const int *ends = matrix->ends, *positions = matrix->positions;
    const float *weights = matrix->weights;
    for (int row = 0, piece = 0; row < matrix->rows; row += FM_LANES) {
        lanes sums[FM_LANES];
#pragma GCC unroll 16
        for (int k = 0; k < FM_LANES; k++) {
            lanes sum = {0};
            for (; piece < ends[row + k]; piece++, weights += FM_LANES)
                sum = fm_fma(load(weights), load(in + positions[piece]), sum);
            sums[k] = sum;
        }
#pragma GCC unroll 4
        for (int count = FM_LANES / 2; count; count /= 2)
#pragma GCC unroll 8
            for (int k = 0; k < count; k++)
                sums[k] = add_pairs(sums[2 * k], sums[2 * k + 1]);
        store(out + row, sums[0]);
    }
}

static void dense(const float *matrix, const float *in, int columns, float *out, int rows)
{
    const long stride = (rows + FM_WIDEST - 1) / FM_WIDEST * FM_WIDEST;
    for (int row = 0; row < rows; row += FM_LANES) {
        lanes sums[4] = {0};
        int c = 0;
        for (; c + 4 <= columns; c += 4)
#pragma GCC unroll 4
            for (int k = 0; k < 4; k++)
                sums[k] =
                    fm_fma(load(matrix + (c + k) * stride + row), fm_splat(in[c + k]), sums[k]);
        for (; c < columns; c++)
            sums[0] = fm_fma(load(matrix + c * stride + row), fm_splat(in[c]), sums[0]);
        store(out + row, (sums[0] + sums[1]) + (sums[2] + sums[3]));
    }
}

static void decibels(float *values, float gain, int count)
{
    for (int i = 0; i < count; i += FM_LANES) {
        const lanes x = load(values + i) * gain;
        store(values + i,
              fm_select(fm_less(fm_splat(0x1p-126f), x), fm_log2(x) * 3.01029996f, fm_splat(-480)));
    }
}

FM_LANE_KERNELS = {FM_LANES, multiply, dot, distance, powers, magnitudes, sparse, dense, decibels};

#endif
