#include "score/stall.h"

#include "score/fiber.h"
#include "score/forms.h"
#include "score/sync.h"

static const FmStall MOVING = {0};

static bool is_coming(const FmTimer *timer)
{
    return timer->set && timer->frame != FM_NO_FRAME;
}

static bool is_waiting_in_vain(const FmSync *sync, bool patient)
{
    if (!sync->armed || is_coming(&sync->firing) || (patient && sync->trigger.driven))
        return false;
    for (int i = 0; i < sync->inputs.count; i++)
        if (is_coming(&sync->inputs.nodes[i]->limit))
            return false;
    return true;
}

static FmStall mark_stall(const FmNode *node, int index, bool patient)
{
    /* Sums lean on their first operand, so that side is walked and not recursed into. */
    for (const FmMark *mark = &node->marks[index]; !mark->reached;
         mark = &node->marks[mark->first]) {
        if (mark->kind == FM_MARK_CHILD)
            return fm_stall(mark->child, patient);
        if (mark->kind == FM_MARK_AFTER || mark->kind == FM_MARK_NEVER)
            return is_coming(&mark->timer) ? MOVING : (FmStall){node, FM_ENDLESS_SIGNAL};
        FmStall second = mark_stall(node, mark->second, patient);
        if ((second.node != NULL) == (mark->kind == FM_MARK_BOTH))
            return second;
    }
    return MOVING;
}

static bool loops_for_ever(const FmNode *node, bool patient)
{
    const FmLoop *loop = node->detail;
    if (node->behaviour != &fm_loop || node->form_over || loop->times >= 0)
        return false;
    if (!loop->again.count)
        return true;
    return !(patient && loop->again.driven) &&
           fm_program_holds(&loop->again, (FmCause){loop->since, true}) &&
           fm_program_holds(&loop->again, (FmCause){loop->since, false});
}

FmStall fm_stall(const FmNode *node, bool patient)
{
    if (node->status == FM_CUED && !is_coming(&node->step))
        return (FmStall){node, FM_ENDLESS_WAIT};
    if (node->status != FM_RUNNING || node->passive || is_coming(&node->limit))
        return MOVING;
    if (patient && node->trigger.control && node->trigger.control->driven)
        return MOVING;
    if (node->end)
        return is_waiting_in_vain(node->end, patient) ? (FmStall){node, FM_ENDLESS_WAIT} : MOVING;
    if (node->limit.set && !node->stop_date.control) /* its clock stands still */
        return (FmStall){node, FM_ENDLESS_WAIT};
    if (node->behaviour == &fm_sequencer && ((const FmSequencer *)node->detail)->steps < 0)
        return (FmStall){node, FM_ENDLESS_LOOP};
    if (node->behaviour == &fm_task && !patient)
        return (FmStall){node, FM_ENDLESS_TASK};
    if (loops_for_ever(node, patient))
        return (FmStall){node, FM_ENDLESS_LOOP};
    if (node->behaviour == &fm_timeline) {
        const FmTimeline *timeline = node->detail;
        for (int i = 0; i < timeline->sync_count; i++) {
            const FmSync *sync = &timeline->syncs[i];
            if (sync->followers.count && is_waiting_in_vain(sync, patient))
                return (FmStall){sync->followers.nodes[0], FM_ENDLESS_WAIT};
        }
    }
    for (const FmLink *link = node->active.first; link; link = link->next) {
        const FmNode *child = FM_OWNER(link, const FmNode, sibling);
        FmStall stall = child->index < 0 ? MOVING : fm_stall(child, patient);
        if (stall.node)
            return stall;
    }
    return node->content_mark < 0 ? MOVING : mark_stall(node, node->content_mark, patient);
}
