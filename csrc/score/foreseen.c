/* Where the planner's length holds, that is the answer. Elsewhere the children that have yet to
 * start are tried out, each on a copy of its node with the clock that it would get. */
#include "score/foreseen.h"

#include "base/arena.h"
#include "score/fiber.h"
#include "score/forms.h"
#include "score/processes.h"
#include "score/sync.h"

/* These bound the time and the stack that one forecast takes. Past them the end is not known yet.
 */
enum { MOST_STEPS = 1024, DEEPEST_TRIAL = 24 };

static const FmDate PAST = 0;

typedef struct {
    FmScheduler *s;
    FmDate horizon;
    int steps, depth;
} Forecast;

static FmDate content_end(Forecast *, const FmNode *);

static bool goes_on(Forecast *f, FmDate date)
{
    return isfinite(date) && date <= f->horizon && f->steps++ < MOST_STEPS;
}

static FmDate date_of(const FmNode *node, FmMoment moment)
{
    return fm_clock_date(&node->clock, fm_moment_time(&node->clock, moment));
}

static FmDate date_after(const FmNode *node, FmDate date, FmSpan span)
{
    return date_of(node, fm_moment_after(&node->clock, fm_clock_moment(&node->clock, date), span));
}

/* Only the copies that are tried out have this status here. */
static bool is_trial(const FmNode *node)
{
    return node->status == FM_CUED;
}

static FmDate end_of(Forecast *f, const FmNode *node)
{
    if (node->end)
        return FM_NEVER;
    if (node->times[FM_OVERLAP])
        return fm_clock_date(&node->clock, fm_clock_time(&node->clock, content_end(f, node)) -
                                               fm_node_ticks(node, *node->times[FM_OVERLAP]));
    const FmSpan *duration = node->times[FM_DURATION];
    const FmDate limit = duration ? date_of(node, fm_node_after(node, *duration)) : FM_NEVER;
    return duration && !node->never_pads ? limit : fminl(limit, content_end(f, node));
}

/* `parent` is the node's own, or the copy that stands for it. */
static FmDate end_if_started(Forecast *f, const FmNode *node, const FmNode *parent, FmDate date)
{
    if (!goes_on(f, date) || f->depth == DEEPEST_TRIAL)
        return FM_NEVER;
    FmNode trial = *node;
    trial.parent = (FmNode *)parent;
    trial.status = FM_CUED;
    trial.form_over = false;
    fm_node_start_clock(f->s, &trial, date);
    f->depth++;
    const FmDate end = end_of(f, &trial);
    f->depth--;
    return fmaxl(end, date);
}

static FmDate end_if_cued(Forecast *f, const FmNode *node, const FmNode *parent, FmDate date)
{
    if (node->condition.count || node->start_date.control || !isfinite(date))
        return FM_NEVER;
    const FmSpan *at = node->times[FM_AT];
    return end_if_started(f, node, parent, at ? date_after(parent, date, *at) : date);
}

/* Of a child that is cued as its parent starts; or, if that is running, has been cued by now. */
static FmDate child_end(Forecast *f, const FmNode *child, const FmNode *parent)
{
    if (is_trial(parent))
        return end_if_cued(f, child, parent, fm_clock_date(&parent->clock, 0));
    if (child->status == FM_CUED)
        return end_if_started(f, child, parent, child->step.set ? child->step.date : FM_NEVER);
    return child->status == FM_RUNNING ? end_of(f, child) : PAST;
}

static FmDate mark_date(Forecast *f, const FmNode *node, int index)
{
    const FmMark *mark = &node->marks[index];
    if (mark->reached && !is_trial(node))
        return PAST;
    if (mark->kind == FM_MARK_AFTER)
        return date_of(node, fm_mark_moment(node, mark));
    if (mark->kind == FM_MARK_CHILD)
        return child_end(f, mark->child, node);
    if (mark->kind == FM_MARK_NEVER || !goes_on(f, PAST))
        return FM_NEVER;
    const FmDate first = mark_date(f, node, mark->first), second = mark_date(f, node, mark->second);
    return mark->kind == FM_MARK_BOTH ? fmaxl(first, second) : fminl(first, second);
}

/* The latest end on any path from a child that ends at `end`, through those that come after it. */
static FmDate with_followers(Forecast *f, const FmNode *child, const FmNode *parent, FmDate end)
{
    FmDate last = end;
    for (int i = 0; i < child->followers.count && isfinite(last); i++) {
        const FmNode *follower = child->followers.nodes[i];
        if (!follower->passive)
            last = fmaxl(
                last, with_followers(f, follower, parent, end_if_cued(f, follower, parent, end)));
    }
    return last;
}

static FmDate last_child_end(Forecast *f, const FmNode *node)
{
    const FmTimeline *timeline = node->behaviour == &fm_timeline ? node->detail : NULL;
    for (int i = 0; timeline && i < timeline->sync_count; i++)
        if (is_trial(node) || !timeline->syncs[i].over)
            return FM_NEVER;
    FmDate end = PAST;
    const int count =
        node->behaviour == &fm_choice ? FM_MIN(node->children.count, 1) : node->children.count;
    for (int i = 0; is_trial(node) && i < count && isfinite(end); i++) {
        const FmNode *child = node->children.nodes[i];
        if (!child->passive && !child->awaits)
            end = fmaxl(end, with_followers(f, child, node, child_end(f, child, node)));
    }
    for (const FmLink *link = is_trial(node) ? NULL : node->active.first; link && isfinite(end);
         link = link->next) {
        const FmNode *child = FM_OWNER(link, const FmNode, sibling);
        if (child->index >= 0 && !child->passive && child->status != FM_RELEASING)
            end = fmaxl(end, with_followers(f, child, node, child_end(f, child, node)));
    }
    return end;
}

static FmDate sequence_end(Forecast *f, const FmNode *node)
{
    int next = is_trial(node) ? 0 : node->current;
    FmDate end =
        next < node->children.count ? child_end(f, node->children.nodes[next], node) : PAST;
    while (++next < node->children.count && isfinite(end))
        end = end_if_cued(f, node->children.nodes[next], node, end);
    return end;
}

static FmDate loop_end(Forecast *f, const FmNode *node)
{
    const FmLoop *loop = node->detail;
    int64_t passes = is_trial(node) ? 1 : loop->passes;
    if (!loop->times)
        return PAST;
    if (loop->times < 0 || (loop->again.count && passes < loop->times))
        return FM_NEVER;
    FmDate end = child_end(f, node->children.nodes[0], node);
    for (; passes < loop->times && isfinite(end); passes++)
        end = end_if_cued(f, node->children.nodes[0], node, end);
    return end;
}

static FmDate sequencer_end(Forecast *f, const FmNode *node)
{
    const FmSequencer *sequencer = node->detail;
    FmDate end = is_trial(node) ? fm_clock_date(&node->clock, 0) : sequencer->timer.date;
    for (int64_t step = is_trial(node) ? 0 : sequencer->step; step != sequencer->steps; step++) {
        if (sequencer->steps < 0 || !goes_on(f, end))
            return FM_NEVER;
        end = date_after(node, end, sequencer->durations[step % sequencer->duration_count]);
    }
    return end;
}

static FmDate form_end(Forecast *f, const FmNode *node)
{
    const FmBehaviour *form = node->behaviour;
    if (node->form_over || form == &fm_message)
        return PAST;
    if (form == &fm_sequence)
        return sequence_end(f, node);
    if (form == &fm_loop)
        return loop_end(f, node);
    if (form == &fm_sequencer)
        return sequencer_end(f, node);
    if (form == &fm_automation) {
        const FmWriter *curve = &((const FmAutomation *)node->detail)->writer;
        return date_of(node, fm_node_after(node, curve->points[curve->point_count - 1].time));
    }
    return form->child_over ? last_child_end(f, node) : FM_NEVER;
}

static FmDate content_end(Forecast *f, const FmNode *node)
{
    if (node->content_is_rigid && !node->off_plan)
        return fm_clock_date(
            &node->clock,
            fm_span_ticks(node->clock.base, (FmSpan){.seconds = node->content_seconds}));
    const FmDate end = form_end(f, node);
    return node->content_mark < 0 || !isfinite(end)
               ? end
               : fmaxl(end, mark_date(f, node, node->content_mark));
}

FmDate fm_foreseen_content_end(FmScheduler *s, const FmNode *node, FmDate horizon)
{
    return content_end(&(Forecast){.s = s, .horizon = horizon}, node);
}
