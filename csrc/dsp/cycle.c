#include "dsp/cycle.h"

#include <math.h>
#include <pthread.h>
#include <stdlib.h>
#include <string.h>

#include "dsp/fft.h"
#include "dsp/maths.h"

typedef struct Shared {
    FmCycle cycle;
    const float *samples;
    int count, references;
    struct Shared *next;
    FmArena memory;
} Shared;

static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
static Shared *finished; /* under the lock, as are the references */

static float *floats(FmArena *arena, int count)
{
    return fm_arena_take(arena, (size_t)count * sizeof(float), 64);
}

static const FmFft *plan(int size, FmArena *arena)
{
    const FmFft *fft = fm_fft(size);
    if (!fft)
        fm_raise(arena->error, FM_NOWHERE, "there is not enough memory for a wavetable");
    return fft;
}

static int harmonics_of(int level)
{
    return level ? (int)(exp2((level - 1.0) / FM_CYCLE_LEVELS_AN_OCTAVE) + 1e-9) : 0;
}

/* `spectrum` is of `count` samples. */
static FmCycleLevel make_level(const float *spectrum, int count, int harmonics, FmArena *memory,
                               FmArena *scratch)
{
    int bits = 6; /* with 12 points to a cycle, a harmonic's images are 83 dB below it */
    while (1 << bits < 12 * harmonics)
        bits++;
    const int size = 1 << bits;
    float *bins = floats(scratch, size + 2), *points = floats(memory, size + 18) + 16;
    for (int k = 0; k <= harmonics; k++) {
        const double angle = FM_PI * k / size, droop = k ? pow(sin(angle) / angle, 4) : 1;
        const double scale = (2 * k == count ? 0.5 : 1) / (count * droop);
        for (int part = 2 * k; part < 2 * k + 2; part++)
            bins[part] = (float)(spectrum[part] * scale);
    }
    fm_fft_inverse(plan(size, memory), bins, points);
    points[-1] = points[size - 1];
    points[size] = points[0];
    points[size + 1] = points[1];
    return (FmCycleLevel){bits, points};
}

static void release(void *released)
{
    Shared *shared = released;
    pthread_mutex_lock(&lock);
    const bool unused = --shared->references == 0;
    for (Shared **link = &finished; unused && *link; link = &(*link)->next)
        if (*link == shared) {
            *link = shared->next;
            break;
        }
    pthread_mutex_unlock(&lock);
    if (unused) {
        fm_arena_free(&shared->memory);
        free(shared);
    }
}

static Shared *find(const float *samples, int count)
{
    pthread_mutex_lock(&lock);
    Shared *shared = finished;
    while (shared && (shared->count != count ||
                      memcmp(shared->samples, samples, (size_t)count * sizeof(float)) != 0))
        shared = shared->next;
    if (shared)
        shared->references++;
    pthread_mutex_unlock(&lock);
    return shared;
}

const FmCycle *fm_cycle(const float *samples, int count, FmArena *arena)
{
    Shared *shared = find(samples, count);
    if (shared) {
        fm_arena_defer(arena, release, shared);
        return &shared->cycle;
    }
    shared = calloc(1, sizeof *shared);
    if (!shared)
        fm_raise(arena->error, FM_NOWHERE, "there is not enough memory for a wavetable");
    *shared = (Shared){.count = count, .references = 1, .memory.error = arena->error};
    fm_arena_defer(arena, release, shared);

    float *copy = floats(&shared->memory, count), *spectrum = floats(arena, count + 2);
    shared->samples = memcpy(copy, samples, (size_t)count * sizeof(float));
    fm_fft_forward(plan(count, arena), copy, spectrum);
    FmCycle *cycle = &shared->cycle;
    for (int level = 0, harmonics = -1; harmonics < count / 2 && level < FM_CYCLE_MOST_LEVELS;
         level++) {
        harmonics = FM_MIN(harmonics_of(level), count / 2);
        cycle->levels[level] = make_level(spectrum, count, harmonics, &shared->memory, arena);
        cycle->top = level;
    }
    pthread_mutex_lock(&lock);
    shared->next = finished;
    finished = shared;
    pthread_mutex_unlock(&lock);
    return cycle;
}
