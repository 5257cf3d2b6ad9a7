#include "engine/take.h"

#include <stdlib.h>
#include <string.h>

#include "base/cpu.h"
#include "io/adapter.h"

enum { BATCH = 16384 }; /* samples */

/* Frames. The notices are read only between pulls, so a longer one could lose some. */
enum { LIVE_BLOCK = 1024, LONGEST_PULL = 4096 };

bool fm_take_begin(FmTake *take, int64_t frames, FmError *error)
{
    FmEngine *engine = take->engine;
    take->block = take->block ? FM_MIN(take->block, LONGEST_PULL) : LIVE_BLOCK;
    take->first = engine->frame + engine->latency;
    take->last = frames == FM_NO_FRAME ? frames : take->first + frames;
    if (take->input.source)
        engine->input_width = take->input.source->width;
    take->input_block =
        calloc((size_t)take->block * (size_t)engine->input_width + 1, sizeof(float));
    take->output_block = calloc((size_t)take->block * (size_t)engine->width, sizeof(float));
    return (take->input_block && take->output_block) || fm_fail(error, "out of memory");
}

/* Sizes compare as their bits do, which vectorises. */
static float peak_of(const float *samples, int64_t count, float peak)
{
    int32_t most, bits;
    memcpy(&most, &peak, sizeof most);
    for (int64_t i = 0; i < count; i++) {
        memcpy(&bits, &samples[i], sizeof bits);
        most = FM_MAX(most, bits & INT32_MAX);
    }
    memcpy(&peak, &most, sizeof most);
    return peak;
}

static int fade_frames(const FmTake *take)
{
    return (int)(FM_USUAL_RELEASE * take->engine->stage.context.rate);
}

static void fade_out(FmTake *take, int frames)
{
    const int width = take->engine->width, length = fade_frames(take);
    for (int i = 0; i < frames; i++) {
        int64_t left = take->last - (take->engine->frame - frames + i);
        for (int c = 0; left < length && c < width; c++)
            take->output_block[i * width + c] *= (float)left / (float)length;
    }
}

/* Pulls into `output_block`, and returns how many of the frames at its start are latency. */
static int pull(FmTake *take, const float *input, int frames)
{
    FmEngine *engine = take->engine;
    int early = (int)FM_MIN(FM_MAX(take->first - engine->frame, 0), frames);
    if (take->input.source)
        fm_stand_in_read(&take->input, take->input_block, frames);
    fm_engine_pull(engine, take->input.source ? take->input_block : input, take->output_block,
                   frames);
    if (take->fades)
        fade_out(take, frames);
    float peak = atomic_load_explicit(&take->peak, memory_order_relaxed);
    peak =
        peak_of(take->output_block + early * engine->width, (frames - early) * engine->width, peak);
    atomic_store_explicit(&take->peak, peak, memory_order_relaxed);
    return early;
}

static bool is_over(const FmTake *take)
{
    const FmEngine *engine = take->engine;
    if (take->last != FM_NO_FRAME)
        return engine->frame >= take->last;
    return engine->finished && engine->frame >= engine->ended + engine->latency;
}

static bool flush(FmTake *take, FmError *error)
{
    const size_t frame_size = (size_t)take->engine->width * sizeof(float);
    int64_t count = take->certain_frames;
    if (!count)
        return true;
    if (take->writer && !fm_writer_write(take->writer, take->held, count, error))
        return false;
    if (take->samples && !fm_samples_append(take->samples, take->held, count))
        return fm_fail(error, "out of memory; render to a file instead");
    take->held_frames -= count;
    take->certain_frames = 0;
    take->frames += count;
    memmove(take->held, (char *)take->held + (size_t)count * frame_size,
            (size_t)take->held_frames * frame_size);
    return true;
}

/* How many of the frames just pulled lie after the score's end and its last audible frame so far.
 * They count only once something audible follows them. */
static int doubtful(const FmTake *take, const float *samples, int frames)
{
    const FmEngine *engine = take->engine;
    int64_t ended = engine->ended;
    int64_t past = take->last != FM_NO_FRAME || ended == FM_NO_FRAME
                       ? 0
                       : engine->frame - ended - engine->latency;
    int quiet = 0;
    while (quiet < FM_MIN(past, frames) &&
           peak_of(samples + (frames - 1 - quiet) * engine->width, engine->width, 0) < FM_QUIET)
        quiet++;
    return quiet;
}

static bool hold(FmTake *take, const float *samples, int frames, FmError *error)
{
    const int width = take->engine->width;
    if (take->held_frames + frames > take->held_capacity) {
        int64_t capacity = 2 * (take->held_frames + frames) + BATCH / width;
        float *grown = realloc(take->held, (size_t)(capacity * width) * sizeof *grown);
        if (!grown)
            return fm_fail(error, "out of memory");
        take->held = grown;
        take->held_capacity = capacity;
    }
    if (frames)
        memcpy(take->held + take->held_frames * width, samples,
               (size_t)(frames * width) * sizeof *samples);
    take->held_frames += frames;

    int quiet = doubtful(take, samples, frames);
    if (quiet < frames)
        take->certain_frames = take->held_frames - quiet;
    return take->certain_frames * width < BATCH || flush(take, error);
}

bool fm_take_render(FmTake *take, int64_t until, FmError *error)
{
    FmEngine *engine = take->engine;
    while (!is_over(take)) {
        if (engine->frame >= until || fm_engine_is_full(engine) ||
            (engine->lookahead && fm_ring_count(&engine->notices)))
            return true;
        int count = (int)FM_MIN(take->block, take->last - engine->frame);
        if (engine->lookahead)
            count = (int)FM_MIN(count, FM_MIN(engine->lookahead, until - engine->frame));
        int early = pull(take, NULL, count);
        if (!hold(take, take->output_block + early * engine->width, count - early, error))
            return false;
    }
    take->done = true;
    return flush(take, error);
}

void fm_take_play(void *user, const float *input, float *output, int frames)
{
    FmTake *take = user;
    FmEngine *engine = take->engine;
    uint64_t entered = fm_audio_enter();
    if (take->stopping && !take->fades && take->last - engine->frame > fade_frames(take)) {
        take->last = engine->frame + fade_frames(take);
        take->fades = true;
    }
    while (frames && !take->done) {
        int count = (int)FM_MIN(FM_MIN(frames, take->block), take->last - engine->frame),
            early = pull(take, input, count);
        int kept = count - early;
        fm_fit_channels(take->output_block, engine->width, output, take->card_width, count);
        for (int i = 0; take->limiter && i < count; i++)
            fm_limiter_next(take->limiter, output + i * take->card_width, 1, 0.1f);
        if (take->input_recorder) /* silence, while the card is away */
            fm_recorder_write(take->input_recorder, input ? input : take->input_block, count, 0,
                              false);
        const float *samples = take->output_block + early * engine->width;
        int quiet = doubtful(take, samples, kept);
        if (take->recorder)
            fm_recorder_write(take->recorder, samples, kept, quiet, false);
        if (quiet < kept)
            take->frames = engine->frame - take->first - quiet;
        if (is_over(take))
            take->done = true;
        input = input ? input + count * engine->input_width : NULL;
        output += count * take->card_width;
        frames -= count;
    }
    memset(output, 0, (size_t)(frames * take->card_width) * sizeof *output);
    fm_audio_leave(entered);
}

bool fm_take_close(FmTake *take, bool keep, FmError *error)
{
    if (take->device)
        fm_device_stop(take->device);
    if (take->recorder)
        keep &= fm_recorder_close(take->recorder, error);
    if (take->input_recorder)
        keep &= fm_recorder_close(take->input_recorder, error);
    if (take->writer)
        keep = fm_writer_close(take->writer, keep, error);
    if (take->device) /* last, as PortAudio aborts if a JACK server dies just now */
        fm_device_close(take->device);
    fm_stand_in_close(&take->input);
    free(take->input_block);
    free(take->output_block);
    free(take->held);
    *take = (FmTake){.samples = take->samples,
                     .frames = take->frames,
                     .peak = take->peak,
                     .fades = take->fades,
                     .input.problem = take->input.problem,
                     .done = true};
    return keep;
}
