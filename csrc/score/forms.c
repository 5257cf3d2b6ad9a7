#include "score/forms.h"

#include "base/arena.h"
#include "score/sync.h"

enum { MOST_PASSES_A_FRAME = 1000 };

static void count_children(FmScheduler *s, FmNode *node)
{
    node->open_children = 0;
    for (int i = 0; i < node->children.count; i++)
        node->open_children += !node->children.nodes[i]->passive;
    if (!node->open_children)
        fm_node_form_over(s, node);
}

/* A form that ends with a child hands on why that child ended, for `timeout` and `pressed`. */
static void end_with(FmScheduler *s, FmNode *node, const FmNode *child)
{
    if (!node->end && !node->times[FM_DURATION])
        node->cause = child->cause;
    fm_node_form_over(s, node);
}

static void one_fewer(FmScheduler *s, FmNode *node, FmNode *child)
{
    if (!child->passive && !--node->open_children)
        end_with(s, node, child);
}

static void begin_parallel(FmScheduler *s, FmNode *node)
{
    for (int i = 0; i < node->children.count; i++)
        fm_node_cue(s, node->children.nodes[i], node->cause);
    count_children(s, node);
}

/* Starts a child that an edit has added; one that joins late starts in the past, and catches up. */
static void cue_newcomer(FmScheduler *s, FmNode *node, FmNode *child)
{
    FmDate now = s->now;
    if (child->joins_late && !child->awaits && !child->instant)
        s->now = fm_clock_date(&node->clock, 0);
    fm_node_cue(s, child, node->cause);
    s->now = now;
}

static void count_survivors(FmScheduler *s, FmNode *node)
{
    node->open_children = 0;
    for (int i = 0; i < node->children.count; i++)
        node->open_children +=
            !node->children.nodes[i]->passive && node->children.nodes[i]->status < FM_RELEASING;
    node->form_over = false;
    if (!node->open_children)
        fm_node_form_over(s, node);
}

static void succeed_parallel(FmScheduler *s, FmNode *old, FmNode *node)
{
    (void)old;
    for (int i = 0; i < node->children.count; i++) {
        FmNode *child = node->children.nodes[i];
        fm_node_take_status(child);
        if (child->status == FM_IDLE && node->behaviour == &fm_choice)
            child->status = FM_DEAD;
        else if (child->status == FM_IDLE)
            cue_newcomer(s, node, child);
    }
    count_survivors(s, node);
}

const FmBehaviour fm_parallel = {
    .begin = begin_parallel, .child_over = one_fewer, .succeed = succeed_parallel};

static void begin_sequence(FmScheduler *s, FmNode *node)
{
    node->current = 0;
    if (node->children.count)
        fm_node_cue(s, node->children.nodes[0], node->cause);
    else
        fm_node_form_over(s, node);
}

static void step_sequence(FmScheduler *s, FmNode *node, FmNode *child)
{
    node->current = child->index + 1;
    if (child->index + 1 < node->children.count)
        fm_node_cue(s, node->children.nodes[child->index + 1], child->cause);
    else
        end_with(s, node, child);
}

/* If the child that was playing is gone, what now follows the last one that survives takes its
 * place. */
static void succeed_sequence(FmScheduler *s, FmNode *old, FmNode *node)
{
    int last = old->current < old->children.count ? old->current : old->children.count - 1;
    while (last >= 0 && !old->children.nodes[last]->heir)
        last--;
    node->current = last < 0 ? 0 : old->children.nodes[last]->heir->index + (last != old->current);
    node->form_over = false;
    if (node->current == node->children.count)
        fm_node_form_over(s, node);
    else if (last != old->current)
        fm_node_cue(s, node->children.nodes[node->current], node->cause);
}

const FmBehaviour fm_sequence = {
    .begin = begin_sequence, .child_over = step_sequence, .succeed = succeed_sequence};

static void begin_choice(FmScheduler *s, FmNode *node)
{
    bool chosen = false;
    for (int i = 0; i < node->children.count; i++)
        chosen |= fm_is_sought(s, node->children.nodes[i]);
    for (int i = 0; i < node->children.count; i++) {
        FmNode *child = node->children.nodes[i];
        if (fm_is_sought(s, child) ||
            (!chosen &&
             (!child->condition.count || fm_program_holds(&child->condition, node->cause)))) {
            chosen = true;
            fm_node_admit(s, child, node->cause);
        } else {
            fm_node_skip(s, child, node->cause);
        }
    }
    count_children(s, node);
}

const FmBehaviour fm_choice = {
    .begin = begin_choice, .child_over = one_fewer, .succeed = succeed_parallel};

void fm_followers_release(FmScheduler *s, FmNodes followers, bool happened, FmCause cause)
{
    for (int i = 0; i < followers.count; i++) {
        FmNode *follower = followers.nodes[i];
        follower->spent = FM_MAX(follower->spent, s->horizon);
        if (happened) {
            follower->awaited_alive++;
            follower->cause = cause;
        }
        if (--follower->awaited)
            continue;
        if (follower->awaited_alive)
            fm_node_cue(s, follower, follower->cause);
        else
            fm_node_skip(s, follower, cause);
    }
}

static void begin_timeline(FmScheduler *s, FmNode *node)
{
    FmTimeline *timeline = node->detail;
    for (int i = 0; i < node->children.count; i++) {
        FmNode *child = node->children.nodes[i];
        child->awaited = child->awaits;
        child->awaited_alive = 0;
        child->ready = false;
        if (!child->awaits)
            fm_node_cue(s, child, node->cause);
        else if (!child->sibling.chain)
            child->status = FM_IDLE;
    }
    for (int i = 0; i < timeline->sync_count; i++)
        fm_sync_begin(s, &timeline->syncs[i]);
    count_children(s, node);
}

static void step_timeline(FmScheduler *s, FmNode *node, FmNode *child)
{
    fm_syncs_leave_grid(s, child);
    fm_followers_release(s, child->followers, child->status != FM_DEAD, child->cause);
    one_fewer(s, node, child);
}

static void halt_timeline(FmScheduler *s, FmNode *node)
{
    FmTimeline *timeline = node->detail;
    for (int i = 0; i < timeline->sync_count; i++)
        fm_sync_disarm(s, &timeline->syncs[i]);
}

static void timeline_timers(FmScheduler *s, FmNode *node, void (*visit)(FmScheduler *, FmTimer *))
{
    FmTimeline *timeline = node->detail;
    for (int i = 0; i < timeline->sync_count; i++)
        fm_sync_timers(s, &timeline->syncs[i], visit);
}

static void recount(FmNodes followers, bool happened)
{
    for (int i = 0; i < followers.count; i++) {
        followers.nodes[i]->awaited--;
        followers.nodes[i]->awaited_alive += happened;
    }
}

static void succeed_sync(FmScheduler *s, FmSync *old, FmSync *sync)
{
    bool was_over = old && old->over, was_armed = old && old->armed;
    fm_sync_begin(s, sync);
    if (was_over) {
        fm_sync_disarm(s, sync);
        sync->over = true;
        recount(sync->followers, old->alive || !old->inputs.count);
        recount(sync->waiters, false);
        return;
    }
    sync->expired = old && old->expired;
    for (int i = 0; i < sync->inputs.count; i++) {
        FmNode *input = sync->inputs.nodes[i];
        if (was_armed && input->status == FM_RUNNING)
            input->ready = true;
        sync->alive -= input->status == FM_DEAD;
        sync->unready -=
            input->status >= FM_RELEASING || (input->status == FM_RUNNING && input->ready);
    }
    if (was_armed && !sync->unready) {
        fm_sync_disarm(s, sync);
        fm_sync_succeed(s, old, sync);
    }
}

static void succeed_timeline(FmScheduler *s, FmNode *old, FmNode *node)
{
    FmTimeline *before = old->detail, *timeline = node->detail;
    for (int i = 0; i < node->children.count; i++) {
        fm_node_take_status(node->children.nodes[i]);
        node->children.nodes[i]->awaited = node->children.nodes[i]->awaits;
    }
    for (int i = 0; i < timeline->sync_count; i++)
        succeed_sync(s, i < before->sync_count ? &before->syncs[i] : NULL, &timeline->syncs[i]);
    halt_timeline(s, old);
    for (int i = 0; i < node->children.count; i++) {
        FmNode *child = node->children.nodes[i];
        if (child->status >= FM_RELEASING)
            recount(child->followers, child->status != FM_DEAD);
    }
    for (int i = 0; i < node->children.count; i++) {
        FmNode *child = node->children.nodes[i];
        if (child->status != FM_IDLE && child->awaited)
            child->awaited = INT32_MAX; /* it has had its start already */
        else if (child->status == FM_IDLE && !child->awaited &&
                 (!child->awaits || child->awaited_alive))
            cue_newcomer(s, node, child);
        else if (child->status == FM_IDLE && !child->awaited)
            fm_node_skip(s, child, node->cause);
    }
    count_survivors(s, node);
}

const FmBehaviour fm_timeline = {begin_timeline, step_timeline, halt_timeline, timeline_timers,
                                 succeed_timeline};

static void start_pass(FmScheduler *s, FmNode *node, FmCause cause)
{
    FmLoop *loop = node->detail;
    loop->passes++;
    loop->since = s->horizon;
    fm_node_cue(s, node->children.nodes[0], cause);
}

static void begin_loop(FmScheduler *s, FmNode *node)
{
    FmLoop *loop = node->detail;
    loop->passes = loop->same_frame = 0;
    if (loop->times)
        start_pass(s, node, node->cause);
    else
        fm_node_form_over(s, node);
}

static void step_loop(FmScheduler *s, FmNode *node, FmNode *pass)
{
    FmLoop *loop = node->detail;
    int64_t frame = fm_date_frame(&s->base, s->now);
    loop->same_frame = frame == loop->frame ? loop->same_frame + 1 : 0;
    loop->frame = frame;
    bool again = loop->passes != loop->times &&
                 (!loop->again.count ||
                  fm_program_holds(&loop->again, (FmCause){loop->since, pass->cause.timed_out}));
    if (loop->again.count && s->seeks_name && s->frame < s->assumed_until && !node->sought)
        again = false; /* what is sought may lie beyond it */
    if (again && loop->same_frame >= MOST_PASSES_A_FRAME) {
        s->listener->runaway(s, node);
        again = false;
    }
    if (again)
        start_pass(s, node, pass->cause);
    else
        end_with(s, node, pass);
}

static void succeed_loop(FmScheduler *s, FmNode *old, FmNode *node)
{
    const FmLoop *before = old->detail;
    FmLoop *loop = node->detail;
    loop->passes = loop->times >= 0 && before->passes > loop->times ? loop->times : before->passes;
    loop->since = before->since;
    if (!node->form_over && !node->children.nodes[0]->sibling.chain)
        fm_node_cue(s, node->children.nodes[0], node->cause);
}

const FmBehaviour fm_loop = {.begin = begin_loop, .child_over = step_loop, .succeed = succeed_loop};
