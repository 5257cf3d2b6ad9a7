/* An edit plans the score anew. On its frame, whatever is active hands its state to its heir in the
 * new edition; what has none is dismissed. Only active nodes and their children are visited. */
#include "score/fade.h"
#include "score/sync.h"

static void hand_over(FmScheduler *s, FmNode *old);

static void hand_over_children(FmScheduler *s, FmNode *old)
{
    while (old->active.first) {
        FmNode *child = FM_OWNER(old->active.first, FmNode, sibling);
        if (child->heir)
            hand_over(s, child);
        else
            fm_node_dismiss(s, child);
    }
}

void fm_node_take_status(FmNode *node)
{
    const FmNode *old = node->predecessor;
    if (node->sibling.chain)
        return;
    node->status = old ? old->status : FM_IDLE;
    node->cause = old ? old->cause : node->parent->cause;
    node->ready = old && old->ready;
}

void fm_node_take_clock(FmNode *node, const FmNode *old)
{
    node->clock = old->clock;
    node->clock.parent = node->parent ? &node->parent->clock : NULL;
    node->start = old->start;
    node->first_beat = old->first_beat;
    node->off_plan = old->off_plan;
    if (node->fades && old->fades) {
        node->fades->is_aimed = old->fades->is_aimed;
        node->fades->in = old->fades->in;
        node->fades->out = old->fades->out;
        node->fades->duration = old->fades->duration;
    }
}

static void resume(FmScheduler *s, FmNode *old, FmNode *node)
{
    node->form_over = old->form_over;
    node->open_children = old->open_children;
    node->awaits_task = old->awaits_task;
    fm_node_resume(s, node);
    if (old->end && !old->end->shared && node->end && !node->end->shared && old->end->armed &&
        old->end->trigger.count && fm_date_frame(&s->base, node->step.date) <= s->frame) {
        fm_timer_cancel(s, &node->step);
        node->ready = true;
        fm_sync_succeed(s, old->end, node->end);
    }
    hand_over_children(s, old);
    for (int i = 0; i < node->embedded.count; i++) {
        FmNode *child = node->embedded.nodes[i];
        fm_node_take_status(child);
        if (child->status == FM_IDLE)
            fm_node_cue(s, child, node->cause);
    }
    if (node->behaviour->succeed)
        node->behaviour->succeed(s, old, node);
    fm_marks_settle(s, node);
}

static void hand_over(FmScheduler *s, FmNode *old)
{
    FmNode *node = old->heir;
    node->status = old->status;
    node->ghost = old->ghost;
    node->fades_children = old->fades_children;
    node->current = old->current;
    node->cause = old->cause;
    node->cut_until = old->cut_until;
    node->spent = old->spent;
    if (node->parent)
        fm_chain_join(&node->parent->active, &node->sibling);
    fm_chain_leave(&old->sibling);
    if (old->status != FM_CUED)
        fm_node_take_clock(node, old);

    if (old->status == FM_RUNNING) {
        resume(s, old, node);
    } else {
        node->step.ring = old->step.ring;
        node->step.order = old->status == FM_CUED ? node->opens : node->closes;
        fm_timer_move(s, &old->step, &node->step,
                      old->status != FM_CUED ? &node->clock
                      : node->parent         ? &node->parent->clock
                                             : NULL);
        node->start_date.heard = old->start_date.heard;
        if (old->start_date.link.chain)
            fm_hook_attach(&node->start_date);
        hand_over_children(s, old);
        if (old->status == FM_RELEASING && old->fades_children && node->behaviour->succeed)
            node->behaviour->succeed(s, old, node);
    }
    fm_node_withdraw(s, old);
}

void fm_score_succeed(FmScheduler *s, FmNode *root)
{
    if (root->status == FM_DONE)
        root->heir->status = FM_DONE;
    else
        hand_over(s, root);
}

static bool same_value(FmValue a, FmValue b)
{
    return a.kind == b.kind && (a.kind == FM_NOTHING || a.word == b.word);
}

void fm_controls_succeed(FmScheduler *s)
{
    FmChain touched = {0};
    fm_chain_join_all(&touched, &s->touched);
    while (touched.first) {
        FmControl *old = FM_OWNER(touched.first, FmControl, in_touched), *control = old->heir;
        fm_chain_leave(&old->in_touched);
        if (!control)
            continue;
        control->touched = old->touched;
        control->pressed = old->pressed;
        /* A value that the edit itself changed wins over one that was sent. */
        fm_control_store(s, control,
                         same_value(old->initial, control->initial) ? old->value : control->value);
    }
    s->revision++;
}

static void drop_older(FmChain *controls, size_t link_offset, int edition)
{
    for (FmLink *link = controls->first, *next; link; link = next) {
        next = link->next;
        if (((const FmControl *)(const void *)((const char *)link - link_offset))->edition <
            edition)
            fm_chain_leave(link);
    }
}

void fm_controls_forget(FmScheduler *s)
{
    drop_older(&s->touched, offsetof(FmControl, in_touched), s->edition);
    drop_older(&s->moving, offsetof(FmControl, moving), s->edition);
}

static void reconsider(FmScheduler *s, FmHook *hook, const FmHook *before)
{
    const FmControl *control = hook->control;
    if (control && before->control && control->value.kind == FM_NUMBER &&
        !same_value(control->value, before->control->value))
        hook->heard(
            s, hook,
            &(FmRamp){{.from = control->value.number, .to = control->value.number}, s->now});
}

void fm_score_reconsider(FmScheduler *s, FmNode *node)
{
    if (node->status != FM_RUNNING || !node->predecessor)
        return;
    reconsider(s, &node->speed, &node->predecessor->speed);
    reconsider(s, &node->tempo, &node->predecessor->tempo);
    reconsider(s, &node->meter, &node->predecessor->meter);
    for (FmLink *link = node->active.first; link; link = link->next)
        fm_score_reconsider(s, FM_OWNER(link, FmNode, sibling));
}
