/* Lengths as the running score knows them. Ends that can be compared are compared here; the rest
 * become marks, which the scheduler reaches on their exact dates. */
#include "graph/lower.h"
#include "units/registry.h"

FmEnd fm_end_after(FmSpan span)
{
    bool endless = isinf(span.seconds + span.samples + span.beats + span.bars);
    return endless ? (FmEnd){.kind = FM_END_NEVER} : (FmEnd){.kind = FM_END_AFTER, .span = span};
}

static FmEnd add_mark(FmLowering *lowering, FmMark mark)
{
    mark.owner = lowering->draft->node;
    FM_PUSH(lowering->graph.arena, lowering->marks, mark);
    return (FmEnd){.kind = FM_END_MARK, .mark = lowering->marks.count - 1};
}

FmEnd fm_end_with(FmLowering *lowering, FmNode *child)
{
    return add_mark(lowering, (FmMark){.kind = FM_MARK_CHILD, .child = child});
}

static bool same_span(FmSpan a, FmSpan b)
{
    return a.seconds == b.seconds && a.samples == b.samples && a.beats == b.beats &&
           a.bars == b.bars;
}

bool fm_same_end(FmEnd a, FmEnd b)
{
    return a.kind == b.kind && same_span(a.span, b.span) && a.mark == b.mark &&
           a.alive.atom == b.alive.atom;
}

int fm_mark_of(FmLowering *lowering, FmEnd end)
{
    if (end.kind == FM_END_MARK)
        return end.mark;
    const FmMark *last =
        lowering->marks.count ? &lowering->marks.items[lowering->marks.count - 1] : NULL;
    if (last && end.kind == FM_END_AFTER && last->kind == FM_MARK_AFTER &&
        same_span(last->span, end.span))
        return lowering->marks.count - 1;
    return add_mark(lowering,
                    (FmMark){.kind = end.kind == FM_END_AFTER ? FM_MARK_AFTER : FM_MARK_NEVER,
                             .span = end.span})
        .mark;
}

FmWire fm_alive(FmLowering *lowering, FmEnd end)
{
    if (end.kind == FM_END_AFTER && !lowering->draft)
        return fm_apply1(&lowering->graph, &fm_unit_timer, fm_span_wire(lowering, end.span));
    return end.kind == FM_END_WIRE
               ? end.alive
               : fm_local(&lowering->graph, FM_LOCAL_MARKS + fm_mark_of(lowering, end));
}

/* Whether `a` is no later than `b` at any tempo. */
static bool never_later(const FmLowering *lowering, FmEnd a, FmEnd b)
{
    double rate = lowering->planner->plan->rate;
    return b.kind == FM_END_NEVER || fm_same_end(a, b) ||
           (a.kind == FM_END_AFTER && b.kind == FM_END_AFTER && a.span.beats <= b.span.beats &&
            a.span.bars <= b.span.bars &&
            a.span.seconds * rate + a.span.samples <= b.span.seconds * rate + b.span.samples);
}

static FmEnd combine(FmLowering *lowering, FmEnd a, FmEnd b, bool later)
{
    if (a.kind == FM_END_NONE || b.kind == FM_END_NONE)
        return a.kind == FM_END_NONE ? b : a;
    if (never_later(lowering, a, b))
        return later ? b : a;
    if (never_later(lowering, b, a))
        return later ? a : b;
    if (!lowering->draft) {
        FmWire first = fm_alive(lowering, a), second = fm_alive(lowering, b);
        return (FmEnd){.kind = FM_END_WIRE,
                       .alive =
                           fm_apply2(&lowering->graph, later ? &fm_unit_at_least : &fm_unit_at_most,
                                     first, second)};
    }
    int first = fm_mark_of(lowering, a), second = fm_mark_of(lowering, b);
    return add_mark(
        lowering,
        (FmMark){.kind = later ? FM_MARK_BOTH : FM_MARK_EITHER, .first = first, .second = second});
}

FmEnd fm_later_end(FmLowering *lowering, FmEnd a, FmEnd b)
{
    return combine(lowering, a, b, true);
}

FmEnd fm_earlier_end(FmLowering *lowering, FmEnd a, FmEnd b)
{
    return combine(lowering, a, b, false);
}

static FmLowered through(FmLowering *lowering, FmLowered signal, const FmUnit *unit)
{
    FmWire alive = fm_alive(lowering, signal.end), *before = signal.channels;
    signal.channels = fm_new_lowered(lowering, signal.width).channels;
    for (int c = 0; c < signal.width; c++)
        signal.channels[c] = fm_apply2(&lowering->graph, unit, before[c],
                                       fm_align(&lowering->graph, alive, before[c].atom->latency));
    signal.rings = false;
    return signal;
}

FmLowered fm_silenced(FmLowering *lowering, FmLowered signal)
{
    if (!fm_ends(signal.end) || signal.silent_after)
        return signal;
    signal = through(lowering, signal, &fm_unit_gate);
    signal.silent_after = true;
    signal.holds_after = false;
    return signal;
}

FmLowered fm_held(FmLowering *lowering, FmLowered signal)
{
    if (!fm_ends(signal.end) || signal.holds_after)
        return signal;
    signal = through(lowering, signal, &fm_unit_hold);
    signal.silent_after = false;
    signal.holds_after = true;
    return signal;
}
