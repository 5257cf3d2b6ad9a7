#include "score/forms.h"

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

const FmBehaviour fm_parallel = {.begin = begin_parallel, .child_over = one_fewer};

static void begin_sequence(FmScheduler *s, FmNode *node)
{
    if (node->children.count)
        fm_node_cue(s, node->children.nodes[0], node->cause);
    else
        fm_node_form_over(s, node);
}

static void step_sequence(FmScheduler *s, FmNode *node, FmNode *child)
{
    if (child->index + 1 < node->children.count)
        fm_node_cue(s, node->children.nodes[child->index + 1], child->cause);
    else
        end_with(s, node, child);
}

const FmBehaviour fm_sequence = {.begin = begin_sequence, .child_over = step_sequence};

static void begin_choice(FmScheduler *s, FmNode *node)
{
    bool chosen = false;
    for (int i = 0; i < node->children.count; i++) {
        FmNode *child = node->children.nodes[i];
        if (!chosen &&
            (!child->condition.count || fm_program_holds(&child->condition, node->cause))) {
            chosen = true;
            fm_node_admit(s, child, node->cause);
        } else {
            fm_node_skip(s, child, node->cause);
        }
    }
    count_children(s, node);
}

const FmBehaviour fm_choice = {.begin = begin_choice, .child_over = one_fewer};

void fm_followers_release(FmScheduler *s, FmNodes followers, bool happened, FmCause cause)
{
    for (int i = 0; i < followers.count; i++) {
        FmNode *follower = followers.nodes[i];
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
        if (!child->awaits)
            fm_node_cue(s, child, node->cause);
    }
    for (int i = 0; i < timeline->sync_count; i++)
        fm_sync_begin(s, &timeline->syncs[i]);
    count_children(s, node);
}

static void step_timeline(FmScheduler *s, FmNode *node, FmNode *child)
{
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

const FmBehaviour fm_timeline = {begin_timeline, step_timeline, halt_timeline, timeline_timers};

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
    if (again && loop->same_frame >= MOST_PASSES_A_FRAME) {
        s->listener->runaway(s, node);
        again = false;
    }
    if (again)
        start_pass(s, node, pass->cause);
    else
        end_with(s, node, pass);
}

const FmBehaviour fm_loop = {.begin = begin_loop, .child_over = step_loop};
