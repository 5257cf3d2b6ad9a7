#include "io/adapter.h"

#include <math.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

#include "base/arena.h"
#include "base/cpu.h"

enum {
    CHUNK = 256,    /* frames of the card */
    CROSSINGS = 32, /* of the windowed sinc, on each side */
    STEPS = 1024,   /* points of it for each crossing */
};

/* A resampler of its own, as soxr allocates while it runs. Positions are whole numbers, so the two
 * directions never drift apart. */
typedef struct {
    int from, to; /* rates */
    int width, taps;
    double cutoff; /* as a part of half of `from` */
    float *held;   /* `count` frames; the next result is made of those from phase / to on */
    int count;
    int64_t phase;
} Converter;

struct FmAdapter {
    FmDeviceSettings made, card;
    FmPull pull;
    void *user;
    Converter in, out;
    float *input, *output; /* for `pull`; and for the card, before its channels are fitted */
    float kernel[CROSSINGS * STEPS + 2];
};

void fm_fit_channels(const float *from, int width, float *card, int card_width, int frames)
{
    for (int i = 0; i < frames; i++, from += width, card += card_width) {
        for (int c = 0; c < card_width; c++)
            card[c] = width == 1 ? from[0] : c < width ? from[c] : 0;
        for (int c = 1; card_width == 1 && c < width; c++)
            card[0] += (from[c] - card[0]) / (float)(c + 1);
    }
}

static float *new_frames(int frames, int width)
{
    return calloc((size_t)frames * (size_t)width + 1, sizeof(float));
}

static Converter new_converter(int from, int to, int width, int most_added)
{
    const double cutoff = from == to ? 1 : 0.94 * fmin(1, (double)to / from);
    const int taps = from == to ? 2 : 2 * (int)ceil(CROSSINGS / cutoff);
    return (Converter){from,     to, width, taps, cutoff, new_frames(2 * taps + most_added, width),
                       taps - 1, 0};
}

/* Frames that have to be added before `frames` can be taken. */
static int shortfall(const Converter *c, int frames)
{
    return FM_MAX((int)((c->phase + (int64_t)(frames - 1) * c->from) / c->to) + c->taps - c->count,
                  0);
}

/* Where `frames` more are to be put. */
static float *add(Converter *c, int frames)
{
    c->count += frames;
    return c->held + (c->count - frames) * c->width;
}

static void take(Converter *c, const float *kernel, float *out, int frames)
{
    memset(out, 0, (size_t)(frames * c->width) * sizeof *out);
    for (int i = 0; i < frames; i++, c->phase += c->from, out += c->width) {
        const float *in = c->held + c->phase / c->to * c->width;
        const double centre = 0.5 * c->taps - 1 + (double)(c->phase % c->to) / c->to;
        for (int tap = 0; tap < c->taps; tap++, in += c->width) {
            const double place = fmin(fabs(tap - centre) * c->cutoff, CROSSINGS) * STEPS;
            const float *near = kernel + (int)place;
            const float weight =
                (float)(c->cutoff * (near[0] + (place - floor(place)) * (near[1] - near[0])));
            for (int channel = 0; channel < c->width; channel++)
                out[channel] += weight * in[channel];
        }
    }
    const int used = (int)(c->phase / c->to);
    c->phase %= c->to;
    c->count -= used;
    memmove(c->held, c->held + used * c->width, (size_t)(c->count * c->width) * sizeof(float));
}

FmAdapter *fm_adapter_new(FmDeviceSettings made, FmDeviceSettings card, FmPull pull, void *user)
{
    FmAdapter *self = calloc(1, sizeof *self);
    if (!self)
        return NULL;
    const int most = (CHUNK + 1) * made.rate / card.rate + 2;
    self->made = made;
    self->card = card;
    self->pull = pull;
    self->user = user;
    self->in = new_converter(card.rate, made.rate, made.inputs, CHUNK);
    self->out = new_converter(made.rate, card.rate, made.outputs, most);
    self->input = new_frames(most, made.inputs);
    self->output = new_frames(CHUNK, made.outputs);
    self->kernel[0] = 1;
    for (int i = 1; i < CROSSINGS * STEPS; i++) { /* under a Blackman-Harris window */
        const double x = M_PI * i / STEPS, w = x / CROSSINGS;
        self->kernel[i] =
            (float)(sin(x) / x *
                    (0.35875 + 0.48829 * cos(w) + 0.14128 * cos(2 * w) + 0.01168 * cos(3 * w)));
    }
    if (self->in.held && self->out.held && self->input && self->output)
        return self;
    fm_adapter_free(self);
    return NULL;
}

/* The inputs that the card lacks are silent. */
static void hear(FmAdapter *self, const float *input, int frames)
{
    const int width = self->made.inputs, had = input ? self->card.inputs : 0;
    float *heard = add(&self->in, frames);
    for (int i = 0; i < frames; i++)
        for (int c = 0; c < width; c++)
            heard[i * width + c] = c < had ? input[i * had + c] : 0;
}

void fm_adapter_pull(void *adapter, const float *input, float *output, int frames)
{
    FmAdapter *self = adapter;
    const uint64_t entered = fm_audio_enter();
    for (int done = 0, count; done < frames; done += count) {
        count = FM_MIN(frames - done, CHUNK);
        const int wanted = shortfall(&self->out, count);
        if (self->made.inputs) {
            hear(self, input ? input + done * self->card.inputs : NULL, count);
            take(&self->in, self->kernel, self->input, wanted);
        }
        self->pull(self->user, self->made.inputs ? self->input : NULL, add(&self->out, wanted),
                   wanted);
        take(&self->out, self->kernel, self->output, count);
        fm_fit_channels(self->output, self->made.outputs, output + done * self->card.outputs,
                        self->card.outputs, count);
    }
    fm_audio_leave(entered);
}

void fm_adapter_free(FmAdapter *self)
{
    if (!self)
        return;
    free(self->in.held);
    free(self->out.held);
    free(self->input);
    free(self->output);
    free(self);
}
