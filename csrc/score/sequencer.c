#include "score/fiber.h"

static void take_step(FmScheduler *s, FmTimer *timer)
{
    FmSequencer *sequencer = FM_OWNER(timer, FmSequencer, timer);
    FmNode *node = sequencer->node;
    if (sequencer->step == sequencer->steps) {
        fm_node_form_over(s, node);
        return;
    }
    FmDeed deed = sequencer->deeds[sequencer->step % sequencer->deed_count];
    FmSpan duration = sequencer->durations[sequencer->step++ % sequencer->duration_count];
    deed.control = sequencer->target;
    if (deed.kind == FM_DEED_NOTE && deed.note.length < 0) { /* it lasts until the next step */
        deed.note.length = 0;
        deed.span = duration;
    }
    /* Notes that a catching-up score is already past are left out. */
    if (deed.kind != FM_DEED_WAIT && !node->ghost &&
        (deed.kind != FM_DEED_NOTE || timer->frame >= s->frame))
        fm_deed_do(s, &deed, &node->clock);
    FmMoment from = timer->moment;
    if (!from.musical || from.ticks != 0 || !fm_span_is_musical(duration))
        from = (FmMoment){.ticks = fm_moment_time(&node->clock, from)};
    /* However fast its clock is bent, it takes one step a frame at most. */
    timer->floor = timer->frame + !fm_span_is_zero(duration);
    fm_timer_set(s, timer, &node->clock, fm_moment_after(&node->clock, from, duration), FM_LATE);
}

static bool only_plays_notes(const FmTimer *timer)
{
    const FmSequencer *sequencer = FM_OWNER(timer, const FmSequencer, timer);
    return sequencer->step != sequencer->steps &&
           sequencer->deeds[sequencer->step % sequencer->deed_count].kind != FM_DEED_SET;
}

static void ready(FmSequencer *sequencer)
{
    sequencer->timer.ring = take_step;
    sequencer->timer.is_soft = only_plays_notes;
    sequencer->timer.order = (1 << 29) + sequencer->node->opens;
}

static void begin(FmScheduler *s, FmNode *node)
{
    FmSequencer *sequencer = node->detail;
    ready(sequencer);
    sequencer->step = sequencer->timer.floor = 0;
    fm_timer_set(s, &sequencer->timer, &node->clock, (FmMoment){0}, FM_LATE);
}

static void halt(FmScheduler *s, FmNode *node)
{
    fm_timer_cancel(s, &((FmSequencer *)node->detail)->timer);
}

static void timers(FmScheduler *s, FmNode *node, void (*visit)(FmScheduler *, FmTimer *))
{
    visit(s, &((FmSequencer *)node->detail)->timer);
}

static void succeed(FmScheduler *s, FmNode *old, FmNode *node)
{
    FmSequencer *before = old->detail, *sequencer = node->detail;
    ready(sequencer);
    sequencer->step =
        sequencer->steps >= 0 && before->step > sequencer->steps ? sequencer->steps : before->step;
    fm_timer_move(s, &before->timer, &sequencer->timer, &node->clock);
}

const FmBehaviour fm_sequencer = {
    .begin = begin, .halt = halt, .timers = timers, .succeed = succeed};
