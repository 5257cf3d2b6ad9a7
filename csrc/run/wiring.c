/* The units that join an interval's tape to everything outside it. */
#include <string.h>

#include "base/lanes.h"
#include "run/track.h"

static FmRun *run_of(const FmOp *op)
{
    return op->tape->owner;
}

static int number_of(const FmOp *op)
{
    return *(const int *)op->data;
}

/* The sum of the runs in slot `data`, in the order in which they started. */
FM_ALONG_TIME static void mix_children(FmOp *op, int from, int to)
{
    for (int c = 0; c < op->outputs; c++) {
        float *restrict out = op->out[c];
        memset(out + from, 0, (size_t)(to - from) * sizeof *out);
        for (FmLink *link = run_of(op)->slots[number_of(op)].first; link; link = link->next) {
            const FmRun *child = FM_OWNER(link, FmRun, link);
            int width = child->track->width;
            if (width != 1 && c >= width)
                continue;
            const float *in = child->output + (width == 1 ? 0 : c * FM_SLICE);
            for (int i = from; i < to; i++)
                out[i] += in[i];
        }
    }
}

FM_PLAIN_UNIT(children) = {.name = "children", .process = mix_children};

static void end_tail(FmOp *op, FmRun *run, float *out, int from, int to)
{
    const int64_t frame = op->context->frame;
    const int64_t fade = FM_MIN(run->cut - run->silent - (run->track->latency - run->track->lag),
                                llround(FM_USUAL_RELEASE * op->context->rate));
    for (int i = from; i < to; i++) {
        if (frame + i >= run->cut)
            out[i] = 0;
        else if (run->cut - (frame + i) < fade)
            out[i] *= (float)(run->cut - (frame + i)) / (float)fade;
        if (fabsf(out[i]) >= FM_QUIET)
            run->last_loud = FM_MAX(run->last_loud, frame + i);
    }
}

FM_ALONG_TIME static void deliver(FmOp *op, int from, int to)
{
    FmRun *run = run_of(op);
    int blown = 0;
    for (int c = 0; c < op->inputs; c++) {
        const float *in = op->audio[c];
        float *restrict out = run->output + c * FM_SLICE;
        for (int i = from; i < to; i++) {
            int sound = fabsf(in[i]) < FM_LOUDEST;
            out[i] = sound ? in[i] : 0;
            blown |= !sound;
        }
        if (run->stopped)
            end_tail(op, run, out, from, to);
    }
    if (blown)
        op->context->fault(op->context, op, 1, "gave NaN or infinity, and was silenced");
}

FM_PLAIN_UNIT(output) = {.name = "output", .inputs = FM_ALL_CHANNELS, .process = deliver};

/* The gain that releases a signal. `data` is the mark at which that signal ends, or -1: if it ended
 * before the interval did, its tail is left to ring. */
FM_ALONG_TIME static void release(FmOp *op, int from, int to)
{
    const FmRun *run = run_of(op);
    int mark = number_of(op);
    bool open = !run->stopped || (mark == FM_CHILDREN_MARK && !run->fades_children) ||
                (mark >= 0 && op->tape->locals[FM_LOCAL_MARKS + mark] == 0);
    float *out = op->out[0];
    for (int i = from; open && i < to; i++)
        out[i] = 1;
    for (int i = from; !open && i < to; i++) {
        int64_t left = run->stop + run->release - (op->context->frame + i);
        out[i] = left > 0 ? (float)left / (float)run->release : 0;
    }
}

FM_PLAIN_UNIT(release) = {.name = "release", .outputs = 1, .process = release};

typedef struct {
    FmDate start, rise, end, fall; /* on the interval's clock */
} Fades;

static Fades fades_of(FmRun *run, int64_t frame)
{
    const FmNode *node = run->track->node;
    const FmClock *clock = &node->clock;
    Fades fades = {.start = fm_moment_time(clock, fm_node_after(node, (FmSpan){0}))};
    const double bar = (double)(clock->bar / fm_beat(clock));
    const FmSpan *in = node->times[FM_FADE_IN], *out = node->times[FM_FADE_OUT];
    const FmSpan *end =
        node->end && node->times[FM_MAX] ? node->times[FM_MAX] : node->times[FM_DURATION];
    if (in)
        fades.rise = fm_span_seconds(*in, clock->base->rate, clock->tempo.rate.to, bar) *
                     clock->base->second;
    if (out)
        fades.fall = fm_span_seconds(*out, clock->base->rate, clock->tempo.rate.to, bar) *
                     clock->base->second;
    fades.end =
        node->limit.ring && end ? fm_moment_time(clock, fm_node_after(node, *end)) : FM_NEVER;
    if (node->content_is_rigid && (node->never_pads || (!end && !node->end)))
        fades.end = fminl(fades.end,
                          fm_span_ticks(clock->base, (FmSpan){.seconds = node->content_seconds}));
    if (!out || isfinite(fades.end) || node->end)
        return fades;
    /* An end that only shows itself during play leaves what time there is. */
    if (run->stopped)
        fades.end = isfinite(run->end_known)
                        ? fm_clock_time(clock, (FmDate)frame * clock->base->frame)
                        : FM_NEVER;
    else
        fades.end = fm_clock_time(clock, fm_node_foreseen_end(node));
    if (isfinite(fades.end) && !isfinite(run->end_known))
        run->end_known = fm_clock_time(clock, (FmDate)frame * clock->base->frame);
    fades.fall = isfinite(fades.end) ? fminl(fades.fall, fades.end - run->end_known) : 0;
    return fades;
}

static float gain_at(const FmClock *clock, const Fades *fades, int64_t frame)
{
    FmDate time = fm_clock_time(clock, (FmDate)frame * clock->base->frame);
    double in =
        time - fades->start < fades->rise ? (double)((time - fades->start) / fades->rise) : 1;
    double out = fades->end - time < fades->fall ? (double)((fades->end - time) / fades->fall) : 1;
    return (float)((fades->rise > 0 ? fmax(in, 0) : 1) * (fades->fall > 0 ? fmax(out, 0) : 1));
}

float fm_fade_gain(FmRun *run, int64_t frame)
{
    const FmNode *node = run->track->node;
    if (!node->times[FM_FADE_IN] && !node->times[FM_FADE_OUT])
        return 1;
    Fades fades = fades_of(run, frame);
    return gain_at(&node->clock, &fades, frame);
}

static void fade(FmOp *op, int from, int to)
{
    FmRun *run = run_of(op);
    const FmNode *node = run->track->node;
    Fades fades = run->stopped ? (Fades){0} : fades_of(run, op->context->frame + from);
    for (int i = from; i < to; i++)
        op->out[0][i] =
            run->stopped ? run->fade : gain_at(&node->clock, &fades, op->context->frame + i);
}

FM_PLAIN_UNIT(fade) = {.name = "fade", .outputs = 1, .process = fade};

/* `data` is a slice that the engine fills: a channel of a bus, or the motion of a control. */
static void receive(FmOp *op, int from, int to)
{
    memcpy(op->out[0] + from, (const float *)op->data + from, (size_t)(to - from) * sizeof(float));
}

FM_PLAIN_UNIT(receive) = {.name = "receive", .outputs = 1, .process = receive};

/* Adds into `data`, a channel of a bus. */
FM_ALONG_TIME static void send(FmOp *op, int from, int to)
{
    float *restrict bus = (float *)op->data;
    const float *in = op->audio[0];
    for (int i = from; i < to; i++)
        bus[i] += fabsf(in[i]) < FM_LOUDEST ? in[i] : 0;
}

FM_PLAIN_UNIT(send) = {.name = "send", .inputs = 1, .process = send};

/* Channel `data` of the live input. */
static void listen(FmOp *op, int from, int to)
{
    const FmStage *stage = FM_OWNER(op->context, FmStage, context);
    int channel = number_of(op);
    for (int i = from; i < to; i++) {
        float x = stage->input && channel < stage->input_width
                      ? stage->input[i * stage->input_width + channel]
                      : 0;
        op->out[0][i] = fabsf(x) < FM_LOUDEST ? x : 0;
    }
}

FM_PLAIN_UNIT(input) = {.name = "input", .outputs = 1, .process = listen};

/* Writes the FmTap `data`. */
static void tap(FmOp *op, int from, int to)
{
    if (!run_of(op)->stopped)
        fm_tap_write((FmTap *)op->data, op->context->frame + from, op->audio[0] + from, to - from);
}

FM_PLAIN_UNIT(tap) = {.name = "tap", .inputs = 1, .process = tap};
