/* Sound in memory, shared by counting references. All [control]; the audio thread only reads. */
#pragma once

#include <stdatomic.h>
#include <stdbool.h>
#include <stdint.h>

/* What a file says about playing it in a sampler. */
typedef struct {
    double root;               /* a MIDI number; 0 if it names none */
    double loop_from, loop_to; /* frames, of which the last is not part; both 0 if it has no loop */
} FmSampling;

typedef struct FmSamples {
    int rate, width;
    bool any_rate;     /* it was made frame by frame, and is never resampled */
    int original_rate; /* of what it is a resampled copy of; otherwise 0 */
    int64_t frames, capacity;
    FmSampling sampling;
    float **channels;
    struct FmSlab *slab; /* that holds all the channels; NULL if each is allocated by itself */
    atomic_int references;
    struct FmSamples *resampled; /* the last copy made at another rate; owned */
    char
        *path; /* of a long file, which plays from disk: `channels` are empty until it is fetched */
    struct FmSoundLayout *layout; /* of that file; owned */
    struct FmRecipe *recipe; /* in place of samples, a signal that is rendered as it plays; owned */
    struct FmSource *source; /* what players read it through, while there are any */
} FmSamples;

/* Empty, with one reference. NULL if memory is short. */
FmSamples *fm_samples_new(int rate, int width);

/* Makes room for `frames` in all. False if memory is short. */
bool fm_samples_reserve(FmSamples *samples, int64_t frames);

/* The same for empty samples that will seldom grow further. */
bool fm_samples_expect(FmSamples *samples, int64_t frames);

/* Adds interleaved frames at the end. False if memory is short. */
bool fm_samples_append(FmSamples *samples, const float *interleaved, int64_t frames);

/* Copies frames out, interleaved, with silence past the end. */
void fm_samples_copy(const FmSamples *samples, int64_t from, int64_t frames, float *interleaved);

FmSamples *fm_samples_retain(FmSamples *samples);

/* Takes an FmSamples, or NULL. */
void fm_samples_release(void *released);
