#include "score/processes.h"

/* A curved segment that sets the speed of its own clock is followed as this many straight ones. */
enum { PIECES = 64 };

static void send_message(FmScheduler *s, FmNode *node)
{
    const FmMessage *message = node->detail;
    if (!node->ghost) {
        s->listener->sent(s, message->origin);
        if (message->target)
            fm_control_send(s, message->target, message->value);
    }
    fm_node_form_over(s, node);
}

const FmBehaviour fm_message = {.begin = send_message};

static FmSegment segment_before(const FmWriter *writer, int index)
{
    const FmPoint *to = &writer->points[index], *from = index ? to - 1 : to;
    return (FmSegment){from->value, to->value, to->bend, to->power};
}

static double progress_at(const FmAutomation *a, FmDate date)
{
    const FmClock *clock = &a->writer.node->clock;
    if (a->to.musical && a->to.ticks == 0 && a->from.musical)
        return (double)((fm_clock_position(clock, date) - a->from.position) /
                        (a->to.position - a->from.position));
    FmDate from = fm_moment_time(clock, a->from);
    return (double)((fm_clock_time(clock, date) - from) / (fm_moment_time(clock, a->to) - from));
}

static double value_at(const FmAutomation *a, FmDate date)
{
    FmSegment segment = segment_before(&a->writer, a->next);
    return fm_segment_value(&segment, progress_at(a, date));
}

static void fill_automation(const FmWriter *writer, int64_t frame, int count, float *values)
{
    const FmAutomation *a = FM_OWNER(writer, FmAutomation, writer);
    for (int i = 0; i < count; i++)
        values[i] = (float)value_at(a, (FmDate)(frame + i) * writer->node->clock.base->frame);
}

static bool is_own(const FmNode *node, const FmControl *control, size_t hook_offset)
{
    for (; node; node = node->parent)
        if (((const FmHook *)(const void *)((const char *)node + hook_offset))->control == control)
            return true;
    return false;
}

/* Whether the target is the rate of the very time that the segment is measured in. */
static bool bends_itself(const FmAutomation *a)
{
    const FmWriter *w = &a->writer;
    return is_own(w->node, w->target, offsetof(FmNode, speed)) ||
           (a->to.musical && is_own(w->node, w->target, offsetof(FmNode, tempo)));
}

static FmMoment part_of_the_way(const FmAutomation *a, double u)
{
    const FmClock *clock = &a->writer.node->clock;
    if (u >= 1)
        return a->to;
    if (a->to.musical && a->to.ticks == 0 && a->from.musical)
        return (FmMoment){a->from.position + u * (a->to.position - a->from.position), 0, true};
    FmDate from = fm_moment_time(clock, a->from);
    return (FmMoment){.ticks = from + u * (fm_moment_time(clock, a->to) - from)};
}

/* Sets the timer for the end of the next piece, and tells clocks the ramp that leads there. */
static void head_on(FmScheduler *s, FmAutomation *a)
{
    FmControl *target = a->writer.target;
    const FmClock *clock = &a->writer.node->clock;
    FmSegment whole = segment_before(&a->writer, a->next);
    bool self = bends_itself(a), wins = fm_control_writer(target) == &a->writer;
    int pieces = self && (whole.bend == FM_EXPONENTIAL || whole.bend == FM_POWER) ? PIECES : 1;
    double u = (double)a->piece / pieces, v = (double)(a->piece + 1) / pieces;
    FmRamp ramp = {.segment = whole};
    if (self && whole.bend != FM_STEP)
        ramp.segment = (FmSegment){fmax(fm_segment_value(&whole, u), 1e-6),
                                   fmax(fm_segment_value(&whole, v), 1e-6), FM_EXPONENTIAL, 0};
    double from = ramp.segment.from, to = ramp.segment.to;
    if (wins)
        fm_control_move(s, target, from, &(FmRamp){{.from = from, .to = from}, s->now});
    fm_timer_set(s, &a->timer, clock, part_of_the_way(a, v), FM_LATE);
    a->piece = (a->piece + 1) % pieces;
    if (!wins || from == to || whole.bend == FM_STEP)
        return;
    /* A rate that is linear in its own integral is exponential in time. */
    ramp.until =
        s->now + (a->timer.date - s->now) * (self ? from * log(to / from) / (to - from) : 1);
    fm_control_move(s, target, from, &ramp);
}

static void leave_target(FmScheduler *s, FmWriter *writer, double value)
{
    bool wins = fm_control_writer(writer->target) == writer;
    fm_chain_leave(&writer->link);
    if (wins)
        fm_control_move(s, writer->target, value, &(FmRamp){{.from = value, .to = value}, s->now});
    if (wins && writer->target->reported)
        s->listener->set(s, writer->target);
}

static void reach_point(FmScheduler *s, FmTimer *timer)
{
    FmAutomation *a = FM_OWNER(timer, FmAutomation, timer);
    FmWriter *writer = &a->writer;
    const FmClock *clock = &writer->node->clock;
    if (!a->piece && a->next + 1 == writer->point_count) {
        leave_target(s, writer, writer->points[a->next].value);
        fm_node_form_over(s, writer->node);
        return;
    }
    if (!a->piece) {
        a->to = fm_node_after(writer->node, writer->points[++a->next].time);
        a->from = a->to.musical && a->to.ticks == 0
                      ? (FmMoment){fm_clock_position(clock, s->now), 0, true}
                      : fm_clock_moment(clock, s->now);
    }
    head_on(s, a);
}

static void begin_automation(FmScheduler *s, FmNode *node)
{
    FmAutomation *a = node->detail;
    a->writer.fill = fill_automation;
    a->next = a->piece = 0;
    a->from = (FmMoment){0};
    a->to = fm_node_after(node, a->writer.points[0].time);
    a->timer.ring = reach_point;
    a->timer.order = node->opens;
    fm_chain_join(&a->writer.target->writers, &a->writer.link);
    if (fm_span_is_zero(a->writer.points[0].time))
        reach_point(s, &a->timer);
    else
        head_on(s, a);
}

static void halt_automation(FmScheduler *s, FmNode *node)
{
    FmAutomation *a = node->detail;
    fm_timer_cancel(s, &a->timer);
    if (a->writer.link.chain)
        leave_target(s, &a->writer, value_at(a, s->now));
}

static void automation_timers(FmScheduler *s, FmNode *node, void (*visit)(FmScheduler *, FmTimer *))
{
    visit(s, &((FmAutomation *)node->detail)->timer);
}

static void succeed_automation(FmScheduler *s, FmNode *old, FmNode *node)
{
    FmAutomation *before = old->detail, *a = node->detail;
    bool was_moving = before->writer.link.chain;
    fm_chain_leave(&before->writer.link);
    a->writer.fill = fill_automation;
    a->next = before->next < a->writer.point_count ? before->next : a->writer.point_count - 1;
    a->piece = before->piece;
    a->from = before->from;
    a->to = before->to;
    a->timer.ring = reach_point;
    a->timer.order = node->opens;
    fm_timer_move(s, &before->timer, &a->timer, &node->clock);
    if (was_moving) {
        fm_chain_join(&a->writer.target->writers, &a->writer.link);
        fm_chain_join(&s->moving, &a->writer.target->moving);
    }
}

const FmBehaviour fm_automation = {.begin = begin_automation,
                                   .halt = halt_automation,
                                   .timers = automation_timers,
                                   .succeed = succeed_automation};

double fm_writer_map(const FmWriter *writer, double input)
{
    if (writer->point_count < 2)
        return writer->point_count ? writer->points[0].value : input;
    int low = 1, high = writer->point_count - 1;
    while (low < high) {
        int middle = (low + high) / 2;
        if (writer->points[middle].time.seconds > input)
            high = middle;
        else
            low = middle + 1;
    }
    double from = writer->points[low - 1].time.seconds, to = writer->points[low].time.seconds;
    FmSegment segment = segment_before(writer, low);
    return fm_segment_value(&segment, (input - from) / (to - from));
}

static void relay(FmScheduler *s, FmHook *hook, const FmRamp *ramp)
{
    (void)ramp;
    FmWriter *writer = &FM_OWNER(hook, FmMapping, source)->writer;
    FmValue input = hook->control->value;
    if (input.kind == FM_NUMBER && fm_control_writer(writer->target) == writer)
        fm_control_send(s, writer->target, fm_number(fm_writer_map(writer, input.number)));
}

static void succeed_mapping(FmScheduler *s, FmNode *old, FmNode *node)
{
    (void)old;
    FmMapping *mapping = node->detail;
    fm_chain_join(&mapping->writer.target->writers, &mapping->writer.link);
    fm_chain_join(&s->moving, &mapping->writer.target->moving);
    mapping->source.heard = relay;
    fm_hook_attach(&mapping->source);
}

static void begin_mapping(FmScheduler *s, FmNode *node)
{
    FmMapping *mapping = node->detail;
    succeed_mapping(s, NULL, node);
    if (mapping->source.control)
        relay(s, &mapping->source, NULL);
}

static void halt_mapping(FmScheduler *s, FmNode *node)
{
    FmMapping *mapping = node->detail;
    FmWriter *writer = &mapping->writer;
    float last = writer->target->level;
    if (writer->fill)
        writer->fill(writer, s->frame, 1, &last);
    fm_chain_leave(&mapping->source.link);
    /* A target that has no value, such as an inherited tempo, must not get its level of 0. */
    if (writer->fill && (writer->target->value.kind == FM_NUMBER || last != writer->target->level))
        leave_target(s, writer, last);
    fm_chain_leave(&writer->link);
}

const FmBehaviour fm_mapping = {
    .begin = begin_mapping, .halt = halt_mapping, .succeed = succeed_mapping};

void fm_writers_sample(FmScheduler *s)
{
    /* Moving a control sends it to the end of the chain, so stop at what is last now. */
    for (FmLink *link = s->moving.first, *last = s->moving.last, *next; link; link = next) {
        FmControl *control = FM_OWNER(link, FmControl, moving);
        FmWriter *writer = fm_control_writer(control);
        next = link == last ? NULL : link->next;
        if (!writer || !writer->fill)
            continue;
        float value;
        writer->fill(writer, s->frame, 1, &value);
        /* Clocks have an automation's ramp already, in closed form. */
        FmRamp step = {{.from = value, .to = value}, s->now};
        if (value != control->level)
            fm_control_move(s, control, value, writer->fill == fill_automation ? NULL : &step);
    }
}

void fm_writers_fill(FmScheduler *s, int64_t frame, int count, int capacity)
{
    for (FmLink *link = s->moving.first, *next; link; link = next) {
        FmControl *control = FM_OWNER(link, FmControl, moving);
        FmWriter *writer = fm_control_writer(control);
        next = link->next;
        if (writer && writer->fill && control->motion) {
            writer->fill(writer, frame, count, control->motion);
            for (int i = 0; i < count; i++)
                control->motion[i] =
                    (float)fmin(fmax(control->motion[i], control->low), control->high);
            continue;
        }
        for (int i = 0; i < capacity && control->motion; i++)
            control->motion[i] = control->level;
        fm_chain_leave(link);
    }
}

void fm_writers_hold(FmScheduler *s, int capacity)
{
    fm_writers_fill(s, s->frame, 1, capacity);
    for (; s->moving.first; fm_chain_leave(s->moving.first)) {
        float *motion = FM_OWNER(s->moving.first, FmControl, moving)->motion;
        for (int i = 1; i < capacity; i++)
            motion[i] = motion[0];
    }
}
