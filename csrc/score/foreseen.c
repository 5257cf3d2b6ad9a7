#include "score/forms.h"

static bool starts_nothing_more(const FmNode *node)
{
    if (node->behaviour == &fm_sequence)
        return node->current + 1 >= node->children.count;
    if (node->behaviour == &fm_loop)
        return ((const FmLoop *)node->detail)->passes == ((const FmLoop *)node->detail)->times;
    for (int i = 0; node->behaviour == &fm_timeline && i < node->children.count; i++)
        if (node->children.nodes[i]->status == FM_IDLE)
            return false;
    return node->behaviour->child_over || node->form_over;
}

FmDate fm_node_foreseen_end(const FmNode *node)
{
    if (node->status != FM_RUNNING || node->end)
        return FM_NEVER;
    if (node->limit.set && node->times[FM_DURATION] && !node->never_pads)
        return node->limit.date;
    if (node->content_is_rigid && !node->never_pads)
        return fm_clock_date(
            &node->clock,
            fm_span_ticks(node->clock.base, (FmSpan){.seconds = node->content_seconds}));
    if (!starts_nothing_more(node))
        return FM_NEVER;
    const FmMark *mark = node->content_mark < 0 ? NULL : &node->marks[node->content_mark];
    FmDate end = !mark || mark->reached        ? 0
                 : mark->kind == FM_MARK_AFTER ? mark->timer.date
                 : mark->kind == FM_MARK_CHILD ? fm_node_foreseen_end(mark->child)
                                               : FM_NEVER;
    for (const FmLink *link = node->active.first; link; link = link->next) {
        const FmNode *child = FM_OWNER(link, const FmNode, sibling);
        if (child->index >= 0 && !child->passive && child->status != FM_RELEASING)
            end = fmaxl(end, fm_node_foreseen_end(child));
    }
    return end;
}
