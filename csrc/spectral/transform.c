/* Sound waits in rings. At each hop a frame is due, which is a list of steps: analysis of each
 * input, the work, and synthesis of each output. Small frames do them at once. Large ones have a
 * margin of latency to do them in, each instance at other moments, so that no slice takes long.
 * What a step reads is settled when the frame falls due, so its moment never changes a sample. */
#include <math.h>
#include <stdatomic.h>
#include <string.h>

#include "spectral/running.h"

enum {
    SPREAD_FROM = 4096,
    STACK_FLOATS = 16384, /* small frames are worked on the stack, which is in the cache already */
};

static FmFrameShape shape_of(const FmSetup *setup)
{
    const FmSpectral *spectral = setup->data;
    const double *settings = setup->numbers + spectral->unit.param_count - FM_SPECTRAL_SETTINGS;
    const int size = (int)settings[FM_SPECTRAL_SIZE];
    return (FmFrameShape){.size = size,
                          .hop = size / (int)settings[FM_SPECTRAL_OVERLAP],
                          .window = (FmFrameWindow)settings[FM_SPECTRAL_WINDOW],
                          .scaled = spectral->work->scaled,
                          .generates = !spectral->unit.inputs};
}

static int margin_of(FmFrameShape shape)
{
    return shape.size >= SPREAD_FROM ? FM_MIN(shape.hop, shape.size / 4) : 0;
}

/* A value of an analysis is held for a hop, whose middle stands for the frame's centre. */
static int latency_of(const FmSpectral *spectral, FmFrameShape shape)
{
    return margin_of(shape) + (spectral->ifft ? shape.size : (shape.size + shape.hop) / 2);
}

static int latency(const FmSetup *setup)
{
    const FmSpectral *spectral = setup->data;
    return FM_MAX(latency_of(spectral, shape_of(setup)), spectral->least_latency);
}

void fm_spectral_reserve(FmSpectral *spectral, int size, int overlap)
{
    const int needed = latency_of(spectral, (FmFrameShape){.size = size, .hop = size / overlap});
    spectral->least_latency = FM_MAX(spectral->least_latency, needed);
}

static double ring(const FmSetup *setup)
{
    const FmSpectral *spectral = setup->data;
    FmFrameShape shape = shape_of(setup);
    return shape.size / setup->rate + spectral->work->memory(spectral->program, shape, setup->rate);
}

static int buffer_floats(const FmFrame *frame)
{
    return frame->shape.size + FM_MOST_LANES;
}

static FmRings new_rings(FmArena *arena, int channels, int least)
{
    int length = FM_SMALLEST_FRAME;
    while (length < least)
        length *= 2;
    return (FmRings){fm_arena_take(arena, (size_t)channels * (size_t)length * sizeof(float), 64),
                     channels, length - 1};
}

static void clear_rings(FmRings rings)
{
    memset(rings.samples, 0, (size_t)rings.channels * (size_t)(rings.mask + 1) * sizeof(float));
}

static void open_transform(void *state, const FmSetup *setup, FmArena *arena)
{
    static atomic_uint opened;
    const FmSpectral *spectral = setup->data;
    const FmFrameShape shape = shape_of(setup);
    const FmFrame *frame = fm_frame(shape);
    if (!frame)
        fm_raise(arena->error, FM_NOWHERE, "out of memory");
    FmTransform *t = state;
    *t = (FmTransform){.spectral = spectral,
                       .frame = frame,
                       .loops = fm_frame_loops(frame, setup->lanes),
                       .job = spectral->work->open(spectral->program, frame, setup, arena),
                       .param_count = spectral->unit.param_count - FM_SPECTRAL_SETTINGS,
                       .margin = margin_of(shape),
                       .note_count = shape.size / shape.hop};
    t->lead = t->margin + latency(setup) - latency_of(spectral, shape);
    /* The input is kept for long enough that other settings can take over. */
    t->in = new_rings(arena, spectral->unit.inputs, 2 * (t->lead + shape.size));
    t->out = new_rings(arena, spectral->unit.outputs, t->lead + shape.size);
    t->handover = FM_NEW(arena, float, (1 + t->out.channels) * FM_HANDOVER);
    t->channel_steps = 2 * frame->pieces + fm_complex_fft_steps(frame->fft);
    t->steps = t->channel_steps * t->in.channels + t->job.steps +
               (spectral->ifft ? t->channel_steps * t->out.channels : 1);
    /* Steps of the golden ratio keep any number of instances evenly apart. */
    t->stagger = (int)((uint64_t)(opened++ * 0x9e3779b9u) * (uint64_t)(t->margin / 2) >> 32);

    const size_t scratch =
        2 * (size_t)buffer_floats(frame) + (size_t)t->job.rows * (size_t)frame->stride;
    if (t->margin || scratch > STACK_FLOATS)
        t->scratch = fm_arena_take(arena, scratch * sizeof(float), 64);
    t->noted = FM_NEW(arena, float, (t->note_count + 2) * t->param_count + 1);
    t->params = t->noted + t->note_count * t->param_count;
    t->pressed = t->params + t->param_count;
    for (int i = 0; i < t->param_count; i++)
        t->gates |= (uint64_t)spectral->params[i].abrupt << i;
}

static void start(FmOp *op, int lane, FmStart start)
{
    (void)lane;
    FmTransform *t = op->state;
    if (t->used) {
        clear_rings(t->in);
        clear_rings(t->out);
        t->spectral->work->clear(t->job.state);
    }
    t->now = t->began = t->due = start.skip;
    t->number = -1;
    t->handover_length = t->handed = 0;
    t->seed = start.seed;
    t->fresh = true;
    t->used = t->pending = t->blown = false;
}

static float *row_of(const FmTransform *t, const FmBins *bins, int row)
{
    return bins->rows + (size_t)row * (size_t)t->frame->stride;
}

static void analyse(const FmTransform *t, const FmBins *bins, int step, float *samples,
                    float *pairs)
{
    const FmFrame *frame = t->frame;
    const int channel = step / t->channel_steps, last_pass = t->channel_steps - frame->pieces;
    step %= t->channel_steps;
    if (step < frame->pieces)
        t->loops->gather(frame, step, fm_ring_of(t->in, channel), t->in.mask,
                         (int)((t->due - frame->shape.size) & t->in.mask), samples);
    else if (step < last_pass)
        fm_complex_fft_step(frame->fft, false, samples, pairs, step - frame->pieces);
    else
        t->loops->untangle(frame, step - last_pass, pairs, row_of(t, bins, 2 * channel),
                           row_of(t, bins, 2 * channel + 1));
}

/* These two return false if a result has blown up, and leave it silent. */
static bool synthesise(FmTransform *t, const FmBins *bins, int step, float *samples, float *pairs)
{
    const FmFrame *frame = t->frame;
    const int channel = step / t->channel_steps, last_pass = t->channel_steps - frame->pieces;
    const int *parts = t->job.results + 2 * channel;
    step %= t->channel_steps;
    if (step > 0 && t->channel_blown)
        return false;
    if (step < frame->pieces)
        t->channel_blown = !t->loops->tangle(frame, step, row_of(t, bins, parts[0]),
                                             row_of(t, bins, parts[1]), pairs);
    else if (step < last_pass)
        fm_complex_fft_step(frame->fft, true, pairs, samples, step - frame->pieces);
    else
        t->loops->scatter(frame, step - last_pass, samples, fm_ring_of(t->out, channel),
                          t->out.mask, (int)((t->due + t->lead) & t->out.mask));
    return !t->channel_blown;
}

static bool take_values(const FmTransform *t, const FmBins *bins)
{
    bool all_sound = true;
    for (int c = 0; c < t->out.channels; c++) {
        float value = row_of(t, bins, t->job.results[c])[t->frame->bins - 1];
        bool sound = fabsf(value) < FM_LOUDEST;
        for (int i = 0; i < t->frame->shape.hop; i++)
            fm_ring_of(t->out, c)[(t->due + t->lead + i) & t->out.mask] = sound ? value : 0;
        all_sound &= sound;
    }
    return all_sound;
}

void fm_transform_advance(FmTransform *t, int last, float rate)
{
    _Alignas(64) float stack[STACK_FLOATS];
    const FmBinWork *work = t->spectral->work;
    float *samples = t->scratch ? t->scratch : stack, *pairs = samples + buffer_floats(t->frame);
    const FmBins bins = {.rows = pairs + buffer_floats(t->frame),
                         .params = t->params,
                         .number = t->number,
                         .time = ((double)t->due - t->frame->shape.size / 2.0) / rate,
                         .seed = t->seed};
    const int work_begins = t->channel_steps * t->in.channels,
              work_ends = work_begins + t->job.steps;
    for (; t->done < FM_MIN(last, work_begins); t->done++)
        analyse(t, &bins, t->done, samples, pairs);
    if (t->done < FM_MIN(last, work_ends)) {
        work->run(t->job.state, &bins, t->done - work_begins,
                  FM_MIN(last, work_ends) - work_begins);
        t->done = FM_MIN(last, work_ends);
    }
    for (; t->done < last; t->done++)
        t->blown |= t->spectral->ifft ? !synthesise(t, &bins, t->done - work_ends, samples, pairs)
                                      : !take_values(t, &bins);
}

static float *note_of(const FmTransform *t, int64_t centre)
{
    const int64_t hops = centre >> __builtin_ctz((unsigned)t->frame->shape.hop);
    return t->noted + (hops & (t->note_count - 1)) * t->param_count;
}

static void note_params(const FmOp *op, float *note, int frame)
{
    const FmTransform *t = op->state;
    for (int i = 0; i < t->param_count; i++) {
        note[i] = fm_value(op, i, frame);
        if (t->gates >> i & 1)
            note[i] = fmaxf(note[i], t->pressed[i]);
        t->pressed[i] = -INFINITY;
    }
}

static void watch_params(const FmOp *op, int from, int to)
{
    FmTransform *t = op->state;
    const FmFrameShape shape = t->frame->shape;
    if (t->fresh) { /* frames centred before the start take the first values */
        for (int i = 0; i < t->param_count; i++)
            t->pressed[i] = -INFINITY;
        for (int note = 0; note < t->note_count; note++)
            note_params(op, t->noted + note * t->param_count, from);
        memcpy(t->params, t->noted, (size_t)t->param_count * sizeof(float));
        t->fresh = false;
    }
    if (((t->now + shape.size / 2) & (shape.hop - 1)) == 0)
        note_params(op, note_of(t, t->now), from);
    for (uint64_t gates = t->gates; gates; gates &= gates - 1) {
        const int i = __builtin_ctzll(gates);
        for (int frame = from; frame < (fm_moves(op, i) ? to : from + 1); frame++)
            t->pressed[i] = fmaxf(t->pressed[i], fm_value(op, i, frame));
    }
}

/* The rings wrap only where a hop ends. */
static void exchange(FmOp *op, int from, int count)
{
    const FmTransform *t = op->state;
    const size_t bytes = (size_t)count * sizeof(float);
    for (int c = 0; c < t->in.channels; c++)
        memcpy(fm_ring_of(t->in, c) + (t->now & t->in.mask), op->audio[c] + from, bytes);
    for (int c = 0; c < t->out.channels; c++) {
        float *sound = fm_ring_of(t->out, c) + (t->now & t->out.mask);
        memcpy(op->out[c] + from, sound, bytes);
        memset(sound, 0, bytes);
    }
    if (t->handed < t->handover_length)
        fm_transform_hand_over(op, from, count);
    /* A synthesiser's first frames reach back before its start, where it must not sound. */
    const int64_t early = t->began + t->frame->shape.size + t->lead - t->now;
    for (int c = 0; !t->in.channels && t->spectral->ifft && early > 0 && c < t->out.channels; c++)
        memset(op->out[c] + from, 0, (size_t)FM_MIN(early, count) * sizeof(float));
}

/* Does as many steps as should be done by now. Their effects show when the margin is over. */
static void catch_up(FmOp *op)
{
    FmTransform *t = op->state;
    if (!t->pending)
        return;
    const int64_t since = t->now - t->due;
    const int64_t wanted =
        since >= t->margin ? t->steps : (since - t->stagger) * t->steps / (t->margin / 2);
    if (FM_MIN(wanted, t->steps) > t->done)
        fm_transform_advance(t, (int)FM_MIN(wanted, t->steps), op->context->rate);
    if (since < t->margin)
        return;
    if (t->blown) {
        t->spectral->work->clear(t->job.state);
        op->context->fault(op->context, op, 1, "gave NaN or infinity, and was silenced");
    }
    t->pending = t->blown = false;
}

static int frames_until(const FmTransform *t, int phase)
{
    const int hop = t->frame->shape.hop;
    return hop - (int)((t->now - phase) & (hop - 1));
}

static void process(FmOp *op, int from, int to)
{
    FmTransform *t = op->state;
    const int hop = t->frame->shape.hop, half = t->frame->shape.size / 2;
    t->used = true;
    while (from < to) {
        int count = FM_MIN(to - from, frames_until(t, 0));
        count = FM_MIN(count, FM_MIN(frames_until(t, half), frames_until(t, t->margin)));
        if (t->param_count)
            watch_params(op, from, from + count);
        exchange(op, from, count);
        from += count;
        t->now += count;
        catch_up(op);
        if (t->now & (hop - 1))
            continue;
        memcpy(t->params, note_of(t, t->now - half), (size_t)t->param_count * sizeof(float));
        t->due = t->now;
        t->done = 0;
        t->pending = true;
        t->number++;
        catch_up(op);
    }
}

static const FmParam settings[FM_SPECTRAL_SETTINGS] = {
    {.name = "size",
     .doc = "Samples in a frame: a power of two.",
     .kind = FM_PARAM_FIXED,
     .initial = 1024,
     .min = FM_SMALLEST_FRAME,
     .max = FM_LARGEST_FRAME},
    {.name = "overlap",
     .doc = "Frames that each sample is in: a power of two.",
     .kind = FM_PARAM_FIXED,
     .initial = 4,
     .min = 1,
     .max = 64},
    {.name = "window",
     .doc = "Applied before the transform, and after its inverse.",
     .kind = FM_PARAM_CHOICE,
     .choices = fm_frame_window_names},
};

void fm_spectral_complete(FmSpectral *spectral)
{
    FmUnit *unit = &spectral->unit;
    memcpy(spectral->params + unit->param_count, settings, sizeof settings);
    unit->params = spectral->params;
    unit->param_count += FM_SPECTRAL_SETTINGS;
    unit->outputs = spectral->ifft ? spectral->results / 2 : spectral->results;
    unit->state_size = sizeof(FmTransform);
    unit->latency = latency;
    unit->ring = unit->inputs && spectral->ifft ? ring : NULL;
    unit->open = open_transform;
    unit->start = start;
    unit->replace = fm_transform_replace;
    unit->process = process;
}
