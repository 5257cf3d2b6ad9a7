#include "score/timer.h"

#include <stddef.h>

static bool before(const FmTimer *a, const FmTimer *b)
{
    if (a->frame != b->frame)
        return a->frame < b->frame;
    if (a->phase != b->phase)
        return a->phase < b->phase;
    if (fabsl(a->date - b->date) >= 1) /* closer than a tick is a tie */
        return a->date < b->date;
    return a->order != b->order ? a->order < b->order : a->serial < b->serial;
}

static FmTimer *meld(FmTimer *a, FmTimer *b)
{
    if (!a || !b)
        return a ? a : b;
    FmTimer *top = before(b, a) ? b : a, *under = top == a ? b : a;
    under->above = top;
    under->sibling = top->child;
    if (top->child)
        top->child->above = under;
    top->child = under;
    return top;
}

static FmTimer *detach(FmTimer **list)
{
    FmTimer *timer = *list;
    if (timer) {
        *list = timer->sibling;
        timer->sibling = timer->above = NULL;
    }
    return timer;
}

static FmTimer *meld_siblings(FmTimer *list)
{
    FmTimer *pairs = NULL, *top = NULL;
    while (list) {
        FmTimer *one = detach(&list);
        FmTimer *pair = meld(one, detach(&list));
        pair->sibling = pairs;
        pairs = pair;
    }
    while (pairs)
        top = meld(top, detach(&pairs));
    return top;
}

void fm_timers_add(FmTimer **first, FmTimer *timer)
{
    timer->child = timer->sibling = timer->above = NULL;
    timer->set = true;
    *first = meld(*first, timer);
}

void fm_timers_remove(FmTimer **first, FmTimer *timer)
{
    if (!timer->set)
        return;
    timer->set = false;
    FmTimer *rest = meld_siblings(timer->child), *above = timer->above;
    if (!above) {
        *first = rest;
        return;
    }
    *(above->child == timer ? &above->child : &above->sibling) = timer->sibling;
    if (timer->sibling)
        timer->sibling->above = above;
    *first = meld(*first, rest);
}
