#include "score/fade.h"

#include "score/foreseen.h"

static double level_at(const FmDescent *line, FmDate time)
{
    if (time <= line->from || !isfinite(line->to))
        return line->level;
    return time >= line->to ? 0
                            : line->level * (double)((line->to - time) / (line->to - line->from));
}

/* Less than this, in ticks, is rounding. */
static bool has_moved(FmDate before, FmDate now)
{
    return isfinite(before) != isfinite(now) || fabsl(before - now) >= 1;
}

static FmDate time_after(const FmNode *node, FmSpan span)
{
    return fm_moment_time(&node->clock, fm_node_after(node, span));
}

static void aim_in(FmFades *fades, FmDate now)
{
    const FmNode *node = fades->node;
    const FmSpan *length = node->times[FM_FADE_IN];
    const double level = level_at(&fades->in, now);
    if (!length || fm_span_is_zero(*length))
        fades->in = (FmDescent){0};
    else if (!fades->is_aimed)
        fades->in = (FmDescent){time_after(node, (FmSpan){0}), time_after(node, *length), 1};
    else if (level > 0 && has_moved(fades->in.to, time_after(node, *length)))
        fades->in = (FmDescent){now, time_after(node, *length), level};
}

/* The time on its clock at which it ends unless a trigger comes first, or FM_NEVER. */
static FmDate end_time(FmScheduler *s, const FmNode *node, FmDate horizon)
{
    const FmSpan *stated = node->times[node->end && node->times[FM_MAX] ? FM_MAX : FM_DURATION];
    const FmDate limit = node->limit.ring && stated ? time_after(node, *stated) : FM_NEVER;
    if (node->end || (stated && !node->never_pads))
        return limit;
    const FmDate date = fm_foreseen_content_end(s, node, horizon);
    return isfinite(date) ? fminl(limit, fm_clock_time(&node->clock, date)) : limit;
}

static void aim_out(FmScheduler *s, FmFades *fades, FmDate now, FmDate until)
{
    const FmNode *node = fades->node;
    const FmSpan *span = node->times[FM_FADE_OUT];
    if (!span || fm_span_is_zero(*span)) {
        fades->out = (FmDescent){FM_NEVER, FM_NEVER, 1};
        return;
    }
    const FmDate length = fm_node_ticks(node, *span);
    const double level = fades->is_aimed ? level_at(&fades->out, now) : 1;
    const FmDate horizon = fm_clock_date(&node->clock, fm_clock_time(&node->clock, until) + length);
    const FmDate end = end_time(s, node, level < 1 ? FM_NEVER : horizon);
    const FmDate from = isfinite(end) ? end - length : FM_NEVER;
    const bool is_written = node->content_is_rigid || node->limit.ring;
    if (!fades->is_aimed) /* a fade that is written longer than its interval starts part-way */
        fades->out = (FmDescent){is_written ? from : fmaxl(from, now), end, 1};
    else if (level < 1 && has_moved(fades->out.to, end))
        fades->out = (FmDescent){now, end, level};
    else if (level == 1 && (has_moved(fades->out.to, end) || from > now))
        fades->out = (FmDescent){fmaxl(from, now), end, 1};
}

/* The first part of a crossfade ends its overlap ahead of its content. */
static void aim_overlap(FmScheduler *s, FmFades *fades, FmDate next)
{
    FmNode *node = fades->node;
    const FmDate date = fm_foreseen_content_end(s, node, FM_NEVER);
    if (!isfinite(date))
        return;
    const FmDate end =
        fm_clock_time(&node->clock, date) - fm_node_ticks(node, *node->times[FM_OVERLAP]);
    if (!has_moved(time_after(node, fades->duration), end))
        return;
    fades->duration.seconds = (double)(end / s->base.second);
    fm_timer_set(s, &node->limit, &node->clock, (FmMoment){.ticks = fmaxl(end, next)}, FM_LATE);
}

void fm_fades_aim(FmScheduler *s, FmFades *fades, int64_t frame, int64_t until)
{
    const FmClock *clock = &fades->node->clock;
    const FmDate date = (FmDate)frame * s->base.frame, now = fm_clock_time(clock, date);
    if (fades->node->times[FM_OVERLAP])
        aim_overlap(s, fades, fm_clock_time(clock, date + s->base.frame));
    aim_in(fades, now);
    aim_out(s, fades, now, (FmDate)until * s->base.frame);
    fades->is_aimed = true;
}

void fm_all_fades_aim(FmScheduler *s, int64_t frame, int64_t until)
{
    for (FmLink *link = s->fades.first; link; link = link->next)
        fm_fades_aim(s, FM_OWNER(link, FmFades, link), frame, until);
}

float fm_fades_gain(const FmFades *fades, int64_t frame)
{
    const FmClock *clock = &fades->node->clock;
    const FmDate time = fm_clock_time(clock, (FmDate)frame * clock->base->frame);
    return (float)((1 - level_at(&fades->in, time)) * level_at(&fades->out, time));
}
