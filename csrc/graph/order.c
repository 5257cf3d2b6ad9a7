/* Tarjan's algorithm finds the cycles, and yields everything in an order fit to run. */
#include <limits.h>
#include <stdlib.h>

#include "graph/steps.h"

typedef struct {
    FmStep **stack, **ordered;
    int stacked, count, visits;
} Search;

/* A cycle waits for each of its own results, so independent ones take turns within a frame. */
enum { MOST_WOVEN = 4 };

static int by_making(const void *a, const void *b)
{
    return (*(FmStep *const *)a)->made - (*(FmStep *const *)b)->made;
}

static int depth_after(FmStep **steps, int count)
{
    int depth = 0;
    for (int k = 0; k < count; k++)
        for (int i = 0; i < steps[k]->count; i++) {
            const FmStep *input = steps[k]->in[i]->step;
            depth = FM_MAX(depth, input ? input->depth + input->in_cycle : 0);
        }
    return depth;
}

static void visit(Search *search, FmStep *step)
{
    int bottom = search->stacked;
    bool reads_itself = false;
    step->visited = step->low = ++search->visits;
    search->stack[search->stacked++] = step;
    for (int i = 0; i < step->count; i++) {
        FmStep *input = step->in[i]->step;
        if (input && !input->visited)
            visit(search, input);
        step->low = FM_MIN(step->low, input ? input->low : INT_MAX);
        reads_itself |= input == step;
    }
    if (step->low != step->visited)
        return;

    FmStep **members = search->stack + bottom;
    int count = search->stacked - bottom;
    qsort(members, (size_t)count, sizeof(FmStep *), by_making);
    const int depth = depth_after(members, count);
    for (int i = 0; i < count; i++) {
        members[i]->low = INT_MAX;
        members[i]->depth = depth;
        members[i]->in_cycle = count > 1 || reads_itself;
        search->ordered[search->count++] = members[i];
    }
    members[0]->cycle = members[0]->in_cycle ? count : 0;
    search->stacked = bottom;
}

/* By stage; then each depth's steps ahead of its cycles; and otherwise as they were. */
static int by_turn(const void *first, const void *second)
{
    const FmStep *a = *(FmStep *const *)first, *b = *(FmStep *const *)second;
    return a->stage != b->stage         ? a->stage - b->stage
           : a->depth != b->depth       ? a->depth - b->depth
           : a->in_cycle != b->in_cycle ? a->in_cycle - b->in_cycle
                                        : a->visited - b->visited;
}

/* Weaves the cycles that start at `steps` into one, in `woven`; returns how many steps that took.
 */
static int weave(FmStep **steps, int most, FmStep **woven)
{
    const FmStep *first = *steps;
    const int length = first->cycle;
    int cycles = 1;
    for (; cycles < MOST_WOVEN && cycles * length < most; cycles++) {
        const FmStep *next = steps[cycles * length];
        if (next->cycle != length || next->stage != first->stage || next->depth != first->depth)
            break;
    }
    for (int k = 0; k < cycles * length; k++) {
        woven[k] = steps[k % cycles * length + k / cycles];
        woven[k]->cycle = k ? 0 : cycles * length;
    }
    return cycles * length;
}

void fm_order_steps(FmSteps *steps, FmArena *arena)
{
    Search search = {.stack = FM_NEW(arena, FmStep *, steps->count),
                     .ordered = FM_NEW(arena, FmStep *, steps->count)};
    FM_EACH (step, *steps)
        if (!(*step)->visited)
            visit(&search, *step);
    bool is_sorted = true;
    for (int i = 0; i < steps->count; i++) {
        search.ordered[i]->visited = i;
        is_sorted &= !i || by_turn(&search.ordered[i - 1], &search.ordered[i]) < 0;
    }
    if (!is_sorted)
        qsort(search.ordered, (size_t)steps->count, sizeof(FmStep *), by_turn);
    for (int i = 0, count; i < steps->count; i += count) {
        steps->items[i] = search.ordered[i];
        count = search.ordered[i]->cycle
                    ? weave(search.ordered + i, steps->count - i, steps->items + i)
                    : 1;
    }
}
