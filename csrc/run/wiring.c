/* The units that join an interval's tape to everything outside it. */
#include <string.h>

#include "base/lanes.h"
#include "run/track.h"
#include "score/fade.h"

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

static void fade(FmOp *op, int from, int to)
{
    const FmRun *run = run_of(op);
    for (int i = from; i < to; i++)
        op->out[0][i] = run->stopped
                            ? run->fade
                            : fm_fades_gain(run->track->node->fades, op->context->frame + i);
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
