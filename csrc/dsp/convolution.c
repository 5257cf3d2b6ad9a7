/* The first STEP taps are applied directly. The rest fall to three tiers of overlap-save, each with
 * larger partitions than the last. The first tier works at once, every STEP frames. The others
 * begin two partitions into the response, which leaves them a whole partition's time for a job, and
 * they do an equal share of it at each step. */
#include "dsp/convolution.h"

#include <math.h>
#include <string.h>

#include "dsp/fft.h"

enum { STEP = 64, MIDDLE = 256, LARGEST = 8192, TIERS = 3, PADDING = 16 };
enum { TRANSFORM_COST = 6 }; /* measured, in products of one partition */

typedef float Quad __attribute__((vector_size(16), aligned(4)));

/* A spectrum is `stride` real parts, and then as many imaginary ones. */
typedef struct {
    const FmFft *fft;
    int size, stride, partitions;
    int lag;           /* frames from the end of a block to the start of what it yields */
    float *response;   /* spectra, by channel and partition */
    float *history;    /* spectra of past blocks: a ring for each input */
    float *sum;        /* a spectrum */
    int newest, heard; /* in the history */
    int64_t block_end; /* the frame at which the present job began */
    int64_t task, spent;
} Tier;

struct FmConvolution {
    int inputs, channels, outputs, tier_count;
    int span; /* of the rings; a power of two */
    int64_t now;
    float *head;         /* for each channel, its first taps in reverse */
    float *recent;       /* for each input, the last step and this one */
    float *past, *ahead; /* a ring for each input, and for each output */
    float *samples, *bins;
    Tier tiers[TIERS];
};

static float *floats(FmArena *arena, int64_t rows, int64_t columns)
{
    return fm_arena_take(arena, (size_t)(rows * columns) * sizeof(float), 64);
}

static float *row(float *rows, int64_t index, int64_t columns)
{
    return rows + index * columns;
}

static float *spectrum_of(const Tier *tier, float *spectra, int channel, int partition)
{
    return row(spectra, (int64_t)channel * tier->partitions + partition, 2 * (int64_t)tier->stride);
}

/* Of `samples`. */
static void transform(FmConvolution *c, const Tier *tier, float *restrict spectrum)
{
    fm_fft_forward(tier->fft, c->samples, c->bins);
    const float *restrict bins = c->bins;
    for (ptrdiff_t k = 0, size = tier->size, stride = tier->stride; k <= size; k++) {
        spectrum[k] = bins[2 * k];
        spectrum[stride + k] = bins[2 * k + 1];
    }
}

static void add_tier(FmConvolution *c, FmArena *arena, const FmSamples *response, double gain,
                     int size, int64_t end)
{
    const int lag = size == STEP ? 0 : size, first = size + lag;
    end = FM_MIN(end, response->frames);
    if (end <= first)
        return;
    Tier *tier = &c->tiers[c->tier_count++];
    *tier = (Tier){.fft = fm_fft(2 * size),
                   .size = size,
                   .stride = size + PADDING,
                   .partitions = (int)((end - first + size - 1) / size),
                   .lag = lag};
    if (!tier->fft)
        fm_raise(arena->error, FM_NOWHERE, "out of memory");
    const int64_t each = 2 * (int64_t)tier->stride;
    tier->response = floats(arena, c->channels, tier->partitions * each);
    tier->history = floats(arena, c->inputs, tier->partitions * each);
    tier->sum = floats(arena, 1, each);
    for (int channel = 0; channel < c->channels; channel++) {
        for (int p = 0; p < tier->partitions; p++) {
            const int64_t at = first + (int64_t)p * size;
            memset(c->samples, 0, 2 * sizeof(float) * (size_t)size);
            for (int i = 0; i < size && at + i < end; i++)
                c->samples[i] = (float)(response->channels[channel][at + i] * gain / (2 * size));
            transform(c, tier, spectrum_of(tier, tier->response, channel, p));
        }
    }
}

/* A transform cannot be split between steps, so it should cost no more than a step's products do.
 * Those fall as the partitions grow. */
static int largest_size(int64_t frames)
{
    int size = 2 * MIDDLE;
    while (size < LARGEST && (int64_t)4 * size * size * TRANSFORM_COST <= 2 * frames * STEP)
        size *= 2;
    return size;
}

FmConvolution *fm_convolution_new(FmArena *arena, const FmSamples *response, double gain,
                                  int inputs)
{
    const int largest = largest_size(response->frames);
    FmConvolution *c = FM_NEW(arena, FmConvolution, 1);
    *c = (FmConvolution){.inputs = inputs,
                         .channels = response->width,
                         .outputs = FM_MAX(inputs, response->width),
                         .span = 4 * largest};
    c->head = floats(arena, c->channels, STEP);
    c->recent = floats(arena, inputs, (int64_t)2 * STEP);
    c->past = floats(arena, inputs, c->span);
    c->ahead = floats(arena, c->outputs, c->span);
    c->samples = floats(arena, 2, largest);
    c->bins = floats(arena, 2, largest + PADDING);
    for (int channel = 0; channel < c->channels; channel++)
        for (int i = 0; i < STEP && i < response->frames; i++)
            row(c->head, channel, STEP)[STEP - 1 - i] =
                (float)(response->channels[channel][i] * gain);
    add_tier(c, arena, response, gain, STEP, (int64_t)2 * MIDDLE);
    add_tier(c, arena, response, gain, MIDDLE, (int64_t)2 * largest);
    add_tier(c, arena, response, gain, largest, response->frames);
    return c;
}

void fm_convolution_clear(FmConvolution *c)
{
    c->now = 0;
    memset(c->recent, 0, sizeof(float) * 2 * STEP * (size_t)c->inputs);
    memset(c->past, 0, sizeof(float) * (size_t)c->span * (size_t)c->inputs);
    memset(c->ahead, 0, sizeof(float) * (size_t)c->span * (size_t)c->outputs);
    for (Tier *tier = c->tiers; tier < c->tiers + c->tier_count; tier++) {
        tier->heard = 0;
        memset(tier->sum, 0, 2 * sizeof(float) * (size_t)tier->stride);
    }
}

static void take_block(FmConvolution *c, Tier *tier, int input)
{
    for (int64_t half = 0; half < 2; half++) {
        int64_t at = (tier->block_end - (2 - half) * tier->size) & (c->span - 1);
        memcpy(row(c->samples, half, tier->size), row(c->past, input, c->span) + at,
               sizeof(float) * (size_t)tier->size);
    }
    transform(c, tier, spectrum_of(tier, tier->history, input, tier->newest));
}

static void add_product(float *restrict real, float *restrict imaginary, const float *restrict x,
                        const float *restrict h, int stride)
{
    for (int k = 0; k < stride; k++) {
        real[k] += x[k] * h[k] - x[stride + k] * h[stride + k];
        imaginary[k] += x[k] * h[stride + k] + x[stride + k] * h[k];
    }
}

static void give_block(FmConvolution *c, Tier *tier, int output)
{
    const ptrdiff_t size = tier->size, stride = tier->stride;
    float *restrict bins = c->bins, *restrict sum = tier->sum;
    for (ptrdiff_t k = 0; k <= size; k++) {
        bins[2 * k] = sum[k];
        bins[2 * k + 1] = sum[stride + k];
    }
    memset(sum, 0, 2 * sizeof(float) * (size_t)stride);
    fm_fft_inverse(tier->fft, bins, c->samples);
    float *restrict ahead =
        row(c->ahead, output, c->span) + ((tier->block_end + tier->lag) & (c->span - 1));
    const float *restrict fresh = c->samples + size;
    for (ptrdiff_t i = 0; i < size; i++)
        ahead[i] += fresh[i];
}

/* A job is: transform each input; then for each output, add a product for each partition, and
 * transform back. This does the next of those tasks, unless most of it would exceed `budget`. */
static bool do_task(FmConvolution *c, Tier *tier, int64_t budget)
{
    const int64_t later = tier->task - c->inputs;
    const int output = (int)(later / (tier->partitions + 1));
    const int partition = (int)(later % (tier->partitions + 1));
    const int cost = later < 0 || partition == tier->partitions ? TRANSFORM_COST : 1;
    if (2 * tier->spent + cost > 2 * budget)
        return false;
    if (later < 0) {
        take_block(c, tier, (int)tier->task);
    } else if (partition == tier->partitions) {
        give_block(c, tier, output);
    } else if (partition < tier->heard) {
        int block = (tier->newest + tier->partitions - partition) % tier->partitions;
        add_product(tier->sum, tier->sum + tier->stride,
                    spectrum_of(tier, tier->history, output % c->inputs, block),
                    spectrum_of(tier, tier->response, output % c->channels, partition),
                    tier->stride);
    }
    tier->task++;
    tier->spent += cost;
    return true;
}

static void advance(FmConvolution *c, Tier *tier)
{
    const int64_t into = c->now & (tier->size - 1);
    if (!into) {
        tier->newest = (tier->newest + 1) % tier->partitions;
        tier->heard += tier->heard < tier->partitions;
        tier->block_end = c->now;
        tier->task = tier->spent = 0;
    }
    const int64_t whole = (int64_t)c->inputs * TRANSFORM_COST +
                          (int64_t)c->outputs * (tier->partitions + TRANSFORM_COST);
    while (tier->heard && do_task(c, tier, whole * (into + STEP) / tier->size))
        continue;
}

static void end_step(FmConvolution *c)
{
    for (int input = 0; input < c->inputs; input++) {
        float *recent = row(c->recent, input, (int64_t)2 * STEP);
        memcpy(row(c->past, input, c->span) + ((c->now - STEP) & (c->span - 1)), recent + STEP,
               STEP * sizeof(float));
        memcpy(recent, recent + STEP, STEP * sizeof(float));
    }
    for (int k = 0; k < c->tier_count; k++)
        advance(c, &c->tiers[k]);
}

static float dot(const float *a, const float *b)
{
    Quad sums[4] = {0};
#pragma GCC unroll 16
    for (int k = 0; k < STEP / 4; k++)
        sums[k % 4] += ((const Quad *)a)[k] * ((const Quad *)b)[k];
    Quad sum = (sums[0] + sums[1]) + (sums[2] + sums[3]);
    return (sum[0] + sum[2]) + (sum[1] + sum[3]);
}

void fm_convolve(FmConvolution *c, const float *const *in, float *const *out, int from, int to)
{
    for (int count; from < to; from += count) {
        const int into = (int)(c->now % STEP);
        count = FM_MIN(to - from, STEP - into);
        for (int input = 0; input < c->inputs; input++) {
            float *fresh = row(c->recent, input, (int64_t)2 * STEP) + STEP + into;
            for (int i = 0; i < count; i++) /* one bad sample would spoil the whole tail */
                fresh[i] = fabsf(in[input][from + i]) < 1e12f ? in[input][from + i] : 0;
        }
        for (int output = 0; output < c->outputs; output++) {
            const float *head = row(c->head, output % c->channels, STEP);
            const float *oldest = row(c->recent, output % c->inputs, (int64_t)2 * STEP) + into + 1;
            float *ahead = row(c->ahead, output, c->span) + (c->now & (c->span - 1));
            for (int i = 0; i < count; i++) {
                out[output][from + i] = dot(head, oldest + i) + ahead[i];
                ahead[i] = 0;
            }
        }
        c->now += count;
        if (c->now % STEP == 0)
            end_step(c);
    }
}
