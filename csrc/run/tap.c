#include "run/tap.h"

static bool is_seen(const FmTap *tap, int64_t frame)
{
    return frame - FM_SLICE >= tap->from && frame - FM_SLICE < tap->until;
}

static float seen(const FmTap *tap, int64_t frame)
{
    return is_seen(tap, frame) ? tap->history[(frame - FM_SLICE) % (2 * FM_SLICE)] : 0;
}

void fm_tap_start(FmTap *tap, FmChain *taps, int64_t frame)
{
    tap->from = tap->until = frame;
    tap->owed = 0;
    tap->speed = 1;
    if (tap->kind == FM_TAP_TRUTH) {
        tap->control->value = fm_number(0);
        tap->control->level = 0;
    }
    fm_chain_join(taps, &tap->link);
}

void fm_tap_stop(FmTap *tap)
{
    fm_chain_leave(&tap->link);
}

void fm_tap_write(FmTap *tap, int64_t frame, const float *samples, int count)
{
    for (int i = 0; i < count; i++) {
        float sample = isfinite(samples[i]) ? samples[i] : 0;
        tap->history[(frame + i) % (2 * FM_SLICE)] = sample;
        tap->owed += fmax(sample, 0) - tap->speed;
    }
    tap->until = frame + count;
}

/* Runs the next FM_SLICE frames at the signal's last value, plus whatever makes up for the frames
 * before: the clock keeps to the signal's integral over every frame. */
static void bend(FmScheduler *s, FmTap *tap, float last)
{
    int frames = FM_SLICE - (int)(s->frame % FM_SLICE);
    double speed = fmin(fmax(last + tap->owed / frames, 0), FM_FASTEST);
    if (speed != tap->speed)
        fm_node_bend(s, tap->node, tap->speed = speed);
}

void fm_taps_deliver(FmChain *taps, FmScheduler *s)
{
    for (FmLink *link = taps->first; link; link = link->next) {
        FmTap *tap = FM_OWNER(link, FmTap, link);
        bool due =
            tap->until > tap->from && (s->frame % FM_SLICE == 0 || s->frame == tap->from + 1);
        float last = due ? tap->history[(tap->until - 1) % (2 * FM_SLICE)] : 0;
        if (tap->kind == FM_TAP_TRUTH && (seen(tap, s->frame) != 0) != (tap->control->level != 0))
            fm_control_send(s, tap->control, fm_number(tap->control->level == 0));
        else if (tap->kind == FM_TAP_SPEED && due)
            bend(s, tap, last);
        else if (tap->kind == FM_TAP_LEVEL && due && last != tap->control->level)
            fm_control_send(s, tap->control, fm_number(last));
    }
}

int64_t fm_taps_next(const FmChain *taps, int64_t frame, int64_t limit)
{
    for (const FmLink *link = taps->first; link; link = link->next) {
        const FmTap *tap = FM_OWNER(link, const FmTap, link);
        if (tap->kind != FM_TAP_TRUTH && frame == tap->from)
            limit = frame + 1; /* a clock learns its speed after one frame */
        for (int64_t at = frame + 1; tap->kind == FM_TAP_TRUTH && at < limit; at++)
            if ((seen(tap, at) != 0) != (tap->control->level != 0))
                limit = at;
    }
    return limit;
}

void fm_tap_fill(const FmWriter *writer, int64_t frame, int count, float *values)
{
    const FmTap *tap = &FM_OWNER(writer, const FmSignalMapping, mapping.writer)->tap;
    for (int i = 0; i < count; i++)
        values[i] = is_seen(tap, frame + i) ? (float)fm_writer_map(writer, seen(tap, frame + i))
                                            : writer->target->level;
}

void fm_tap_succeed(FmTap *tap, const FmTap *old)
{
    FmTap made = *tap;
    *tap = *old;
    tap->link = made.link;
    tap->node = made.node;
    tap->target = made.target;
    tap->control = made.control;
    if (tap->control) {
        tap->control->value = old->control->value;
        tap->control->level = old->control->level;
    }
}
