#include "engine/stems.h"

#include <stdlib.h>
#include <string.h>

bool fm_stem_open(FmStem *stem, const char *name, const char *path, FmSoundFormat format,
                  FmError *error)
{
    *stem = (FmStem){.name = fm_hash_text(name), .writer = fm_writer_open(path, format, error)};
    return stem->writer;
}

static int by_name(const void *a, const void *b)
{
    const uint64_t first = ((const FmStem *)a)->name, second = ((const FmStem *)b)->name;
    return (first > second) - (first < second);
}

static FmStem *stem_of(FmStems *stems, const FmRun *run)
{
    const char *name = ((const FmSignal *)run->track->node->origin)->name;
    return name ? bsearch(&(FmStem){.name = fm_hash_text(name)}, stems->stems, (size_t)stems->count,
                          sizeof(FmStem), by_name)
                : NULL;
}

/* As in the mix: mono goes to every channel, one channel takes the mean, and the rest is cut. */
static void add_run(const FmRun *run, float *into, int width, int first, int frames)
{
    const int made = run->track->width;
    const float scale = width == 1 ? 1.0f / (float)made : 1;
    for (int c = 0; c < (made == 1 ? width : width == 1 ? made : FM_MIN(made, width)); c++)
        for (int i = first; i < frames; i++)
            into[(i - first) * width + c % width] += scale * run->output[c % made * FM_SLICE + i];
}

/* The score's frame at which the files start. */
static int64_t first_frame(const FmTake *take)
{
    return take->first - take->engine->latency;
}

/* `origin` is the place in `held` of the slice's first frame, for a run without latency. */
static void collect_runs(FmStems *stems, const FmChain *runs, int64_t origin, int frames)
{
    for (const FmLink *link = runs->first; link; link = link->next) {
        const FmRun *run = FM_OWNER(link, const FmRun, link);
        FmStem *stem = stem_of(stems, run);
        for (int slot = 0; !stem && slot < run->track->slot_count; slot++)
            collect_runs(stems, &run->slots[slot], origin, frames);
        if (!stem)
            continue;
        const int64_t at = origin - run->track->latency;
        const int early = (int)FM_MIN(FM_MAX(-at, 0), frames);
        stems->overrun |= at + frames > stems->capacity;
        if (!stems->overrun && early < frames)
            add_run(run, stem->held + (at + early) * stems->width, stems->width, early, frames);
    }
}

static void collect(FmObserver *observer, FmEngine *engine, const float *output, int frames)
{
    FmStems *stems = FM_OWNER(observer, FmStems, observer);
    const int shift = engine->plan->latency - engine->latency; /* of the mix, by edits */
    if (output)
        collect_runs(stems, &engine->stage.roots,
                     engine->frame + shift - first_frame(stems->take) - stems->written, frames);
}

void fm_stems_attach(FmStems *stems, FmEngine *engine, const FmTake *take, int width)
{
    qsort(stems->stems, (size_t)stems->count, sizeof(FmStem), by_name);
    stems->observer.slice = collect;
    stems->take = take;
    stems->width = width;
    fm_chain_join(&engine->observers, &stems->observer.link);
}

bool fm_stems_write(FmStems *stems, int64_t reach, FmError *error)
{
    const FmTake *take = stems->take;
    const int64_t frames = take->frames,
                  computed = take->output_block ? take->engine->frame - first_frame(take) : 0;
    int latency = 0; /* a stem can be so far ahead of the mix, once an edit has landed */
    for (const FmLink *link = take->engine ? take->engine->editions.first : NULL; link;
         link = link->next)
        latency = FM_MAX(latency, FM_OWNER(link, const FmPlan, in_editions)->latency);
    const size_t size = (size_t)stems->width * sizeof(float);
    const int64_t count = frames - stems->written, kept = stems->capacity - count,
                  capacity = FM_MAX(stems->capacity, computed + reach + latency - frames);
    if (stems->overrun || kept < 0)
        return fm_fail(error, "the stems fell behind the mix");
    for (FmStem *stem = stems->stems; stem < stems->stems + stems->count; stem++) {
        if (count && !fm_writer_write(stem->writer, stem->held, count, error))
            return false;
        float *held = realloc(stem->held, (size_t)capacity * size + 1);
        if (!held)
            return fm_fail(error, "out of memory");
        stem->held = held;
        memmove(held, held + count * stems->width, (size_t)kept * size);
        memset(held + kept * stems->width, 0, (size_t)(capacity - kept) * size);
    }
    stems->written = frames;
    stems->capacity = capacity;
    return true;
}

bool fm_stems_close(FmStems *stems, bool keep, FmError *error)
{
    FmError ignored;
    for (; stems->count; stems->count--) {
        FmStem *stem = &stems->stems[stems->count - 1];
        keep &= fm_writer_close(stem->writer, keep, keep ? error : &ignored);
        free(stem->held);
    }
    return keep;
}
