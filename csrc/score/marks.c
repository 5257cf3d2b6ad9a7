/* Where an interval's signals end. A mark is a date, the end of an embedded interval, or the
 * earlier or later of two other marks. */
#include "score/node.h"

static void reach(FmScheduler *s, FmNode *node, FmMark *mark)
{
    mark->reached = true;
    s->listener->marked(s, node, (int)(mark - node->marks));
}

static void date_came(FmScheduler *s, FmTimer *timer)
{
    FmMark *mark = FM_OWNER(timer, FmMark, timer);
    reach(s, mark->owner, mark);
    fm_marks_settle(s, mark->owner);
}

FmMoment fm_mark_moment(const FmNode *node, const FmMark *mark)
{
    FmMoment origin = {node->first_beat, 0, fm_span_is_musical(mark->span)};
    return fm_moment_after(&node->clock, origin, mark->span);
}

void fm_marks_begin(FmScheduler *s, FmNode *node)
{
    for (int i = 0; i < node->mark_count; i++) {
        FmMark *mark = &node->marks[i];
        mark->reached = false;
        if (mark->kind != FM_MARK_AFTER)
            continue;
        mark->timer.ring = date_came;
        mark->timer.order = node->opens;
        fm_timer_set(s, &mark->timer, &node->clock, fm_mark_moment(node, mark),
                     fm_span_is_zero(mark->span) ? FM_EARLY : FM_LATE);
    }
}

static bool is_due(const FmNode *node, const FmMark *mark)
{
    switch (mark->kind) {
    case FM_MARK_CHILD:
        return mark->child->status >= FM_RELEASING;
    case FM_MARK_BOTH:
        return node->marks[mark->first].reached && node->marks[mark->second].reached;
    case FM_MARK_EITHER:
        return node->marks[mark->first].reached || node->marks[mark->second].reached;
    default:
        return false;
    }
}

void fm_marks_settle(FmScheduler *s, FmNode *node)
{
    for (int i = 0; i < node->mark_count; i++)
        if (!node->marks[i].reached && is_due(node, &node->marks[i]))
            reach(s, node, &node->marks[i]);
    fm_node_check_content(s, node);
}
