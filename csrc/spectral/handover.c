/* A change of settings during play. The new transform is given the old one's input, and at once
 * does the frames that it would have done had it always run. What the old one has yet to play then
 * fades into it. For a bypass at the same latency, the seam is exact. */
#include <string.h>

#include "spectral/running.h"

/* Further back than the old rings reach, their sound is mirrored. */
static void take_input(FmTransform *t, const FmTransform *old)
{
    const int kept = old->in.mask + 1;
    for (int c = 0; c < t->in.channels; c++) {
        for (int age = 0; age <= t->in.mask; age++) {
            const int mirrored = age & kept ? ~age & old->in.mask : age & old->in.mask;
            fm_ring_of(t->in, c)[(t->now - 1 - age) & t->in.mask] =
                fm_ring_of(old->in, c)[(t->now - 1 - mirrored) & old->in.mask];
        }
    }
}

static void take_params(FmTransform *t, const FmTransform *old)
{
    const size_t bytes = (size_t)t->param_count * sizeof(float);
    for (int note = 0; note < t->note_count; note++)
        memcpy(t->noted + note * t->param_count, old->params, bytes);
    memcpy(t->params, old->params, bytes);
    memcpy(t->pressed, old->pressed, bytes);
    t->fresh = false;
}

static void do_past_frames(FmTransform *t, float rate)
{
    const int hop = t->frame->shape.hop;
    const int64_t first = ((t->now - t->lead - t->frame->shape.size) & -(int64_t)hop) + hop;
    for (int64_t due = first; due <= t->now; due += hop) {
        t->due = due;
        t->done = 0;
        t->number++;
        fm_transform_advance(t, t->steps, rate);
        for (int c = 0; c < t->out.channels; c++)
            for (int64_t past = due + t->lead; past < FM_MIN(due + t->lead + hop, t->now); past++)
                fm_ring_of(t->out, c)[past & t->out.mask] = 0;
    }
}

/* How much of a sample is there, `offset` frames into the last frame that was added. */
static float share_present(const FmFrame *frame, int64_t offset)
{
    const FmFrameShape shape = frame->shape;
    float present = 0, whole = 0;
    for (int i = (int)(offset & (shape.hop - 1)); i < shape.size; i += shape.hop) {
        const float weight = frame->synthesis[i] * (shape.generates ? 1 : frame->analysis[i]);
        present += i >= offset ? weight : 0;
        whole += weight;
    }
    return whole > 0 ? present / whole : 0;
}

static void take_output(FmTransform *t, const FmTransform *old)
{
    const int64_t offset = t->now - old->due - old->lead;
    t->handover_length = (int)FM_MIN(old->frame->shape.size - offset, FM_HANDOVER);
    for (int i = 0; i < t->handover_length; i++) {
        const float gain = 1 - (float)i / (float)t->handover_length;
        t->handover[i] = 1 - gain * share_present(old->frame, offset + i);
        for (int c = 0; c < t->out.channels; c++)
            t->handover[(1 + c) * FM_HANDOVER + i] =
                gain * fm_ring_of(old->out, c)[(t->now + i) & old->out.mask];
    }
}

void fm_transform_replace(FmOp *op, FmOp *was)
{
    FmTransform *t = op->state, *old = was->state;
    if (!old->used)
        return;
    if (old->pending)
        fm_transform_advance(old, old->steps, op->context->rate);
    t->now = old->now;
    t->began = old->began + old->frame->shape.size + old->lead - t->frame->shape.size - t->lead;
    t->used = true;
    take_input(t, old);
    take_params(t, old);
    do_past_frames(t, op->context->rate);
    if (t->spectral->ifft)
        take_output(t, old);
}

void fm_transform_hand_over(FmOp *op, int from, int count)
{
    FmTransform *t = op->state;
    const float *share = t->handover + t->handed;
    count = FM_MIN(count, t->handover_length - t->handed);
    for (int c = 0; c < t->out.channels; c++)
        for (int i = 0; i < count; i++)
            op->out[c][from + i] =
                op->out[c][from + i] * share[i] + share[(1 + c) * FM_HANDOVER + i];
    t->handed += count;
}
