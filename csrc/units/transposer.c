/* Transposes its input as it comes, on a worker, and is late by a fixed time. The last channel of
 * the input is 1 until the signal ends. */
#include <stdlib.h>

#include "units/player.h"

enum { SEMITONES };
enum { SLACK = 5 * FM_STRIDE }; /* frames that a worker has for its work */

/* What has come in, for the worker to read. */
typedef struct {
    FmSource source;
    FmSamples *ring; /* with the channel that tells the end */
} Input;

typedef struct {
    Input *input;
    double pitch;
    int lead, latency; /* frames */
    FmLease lease;
    int64_t first, written; /* frames of `input`, which go on from one start to the next */
} Transposer;

static double pitch_of(const FmSetup *setup)
{
    return exp2(setup->numbers[SEMITONES] / 12);
}

/* How far beyond a mark the stretcher may read. */
static int lead_of(const FmSetup *setup)
{
    return FM_STRIDE * fm_rate_factor((int)setup->rate) * (int)ceil(5 * fmax(pitch_of(setup), 1));
}

static int latency(const FmSetup *setup)
{
    const int rate = (int)setup->rate;
    return lead_of(setup) + fm_flow_reach(rate) + FM_STRIDE + SLACK * fm_rate_factor(rate);
}

static int width(const FmSetup *setup)
{
    return FM_MAX(setup->inputs - 1, 1);
}

static const char *read_input(FmSource *source, void **place, int64_t from, int frames,
                              float *const *out)
{
    (void)place;
    const FmSamples *ring = ((const Input *)source)->ring;
    for (int c = 0; c < source->width; c++)
        for (int i = 0; i < frames; i++)
            out[c][i] = ring->channels[c][(from + i) & (ring->frames - 1)];
    return NULL;
}

static void destroy_input(FmSource *source)
{
    fm_samples_release(((Input *)source)->ring);
    free(source);
}

static void close_transposer(void *closed)
{
    Transposer *transposer = closed;
    fm_feed_close(&transposer->lease);
    if (transposer->input)
        fm_source_release(transposer->input);
}

static void open_transposer(void *state, const FmSetup *setup, FmArena *arena)
{
    static const FmSourceKind kind = {.read = read_input, .destroy = destroy_input};
    if (!setup->offline)
        fm_feeds_serve(arena);
    Transposer *transposer = *(Transposer **)state = FM_NEW(arena, Transposer, 1);
    *transposer =
        (Transposer){.pitch = pitch_of(setup), .lead = lead_of(setup), .latency = latency(setup)};
    fm_arena_defer(arena, close_transposer, transposer);
    int frames = 1;
    while (frames < 3 * transposer->latency)
        frames *= 2;
    Input *input = transposer->input = malloc(sizeof *input);
    if (input)
        *input = (Input){{.kind = &kind,
                          .rate = (int)setup->rate,
                          .width = width(setup),
                          .frames = FM_ENDLESS_FRAMES,
                          .references = 1},
                         fm_channels_new((int)setup->rate, setup->inputs, frames)};
    if (!input || !input->ring)
        fm_raise(arena->error, FM_NOWHERE, "out of memory");
}

static void begin(Transposer *transposer, FmOp *op)
{
    transposer->first = transposer->written;
    FmCourse course = {.source = &transposer->input->source,
                       .first = transposer->first,
                       .end = FM_ENDLESS_FRAMES,
                       .from = transposer->first,
                       .stretched = true,
                       .pitch = transposer->pitch,
                       .pace = 1};
    fm_feed_open(&transposer->lease, &course, 0, fm_caller(op));
}

static void start(FmOp *op, int lane, FmStart start)
{
    (void)lane;
    (void)start;
    begin(*(Transposer **)op->state, op);
}

static void take_in(Transposer *transposer, FmOp *op, int from, int to)
{
    const FmSamples *ring = transposer->input->ring;
    for (int i = from; i < to; i++) {
        for (int c = 0; c < op->inputs; c++)
            ring->channels[c][transposer->written & (ring->frames - 1)] =
                fabsf(op->audio[c][i]) < FM_LOUDEST ? op->audio[c][i] : 0;
        int64_t marked = ++transposer->written - transposer->first - transposer->lead;
        if (marked >= 0 && marked % FM_STRIDE == 0)
            fm_feed_post(&transposer->lease, (double)(transposer->first + marked));
    }
}

/* The stretcher smears a sound past its end; a tail that the input had is let through. */
static bool has_ended(const FmSamples *ring, int64_t frame)
{
    for (int c = ring->width - 1; c >= 0; c--)
        if (ring->channels[c][frame & (ring->frames - 1)] != 0)
            return false;
    return true;
}

static void process(FmOp *op, int from, int to)
{
    Transposer *transposer = *(Transposer **)op->state;
    if (!fm_feed_keep(&transposer->lease, fm_caller(op)))
        begin(transposer, op);
    int64_t at = transposer->written - transposer->first - transposer->latency;
    take_in(transposer, op, from, to);
    while (from < to) {
        FmView view = at < 0 ? (FmView){.frames = (int)FM_MIN(to - from, -at)}
                             : fm_feed_view(&transposer->lease, at, to - from, fm_caller(op));
        if (view.problem)
            op->context->fault(op->context, op, 1, view.problem);
        for (int i = 0; i < view.frames; i++, from++, at++) {
            bool silent =
                !view.channels || has_ended(transposer->input->ring, transposer->first + at);
            for (int c = 0; c < op->outputs; c++)
                op->out[c][from] = silent ? 0 : view.channels[c][view.offset + i];
        }
    }
}

static const FmParam params[] = {
    {.name = "semitones", .kind = FM_PARAM_FIXED, .min = -36, .max = 36},
};

FM_PLAIN_UNIT(transposer) = {
    .name = "transposer",
    FM_PARAMS(params),
    .inputs = FM_ALL_CHANNELS,
    .state_size = sizeof(Transposer *),
    .width = width,
    .latency = latency,
    .open = open_transposer,
    .start = start,
    .process = process,
};
