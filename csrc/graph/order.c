/* Tarjan's algorithm finds the cycles, and yields everything in an order fit to run. */
#include <limits.h>
#include <stdlib.h>

#include "graph/steps.h"

typedef struct {
    FmStep **stack, **ordered;
    int stacked, count, visits;
} Search;

static int by_making(const void *a, const void *b)
{
    return (*(FmStep *const *)a)->made - (*(FmStep *const *)b)->made;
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
    for (int i = 0; i < count; i++) {
        members[i]->low = INT_MAX;
        members[i]->in_cycle = count > 1 || reads_itself;
        search->ordered[search->count++] = members[i];
    }
    members[0]->cycle = members[0]->in_cycle ? count : 0;
    search->stacked = bottom;
}

void fm_order_steps(FmSteps *steps, FmArena *arena)
{
    Search search = {.stack = FM_NEW(arena, FmStep *, steps->count),
                     .ordered = FM_NEW(arena, FmStep *, steps->count)};
    FM_EACH (step, *steps)
        if (!(*step)->visited)
            visit(&search, *step);
    for (int stage = 0, placed = 0; placed < steps->count; stage++)
        for (int i = 0; i < steps->count; i++)
            if (search.ordered[i]->stage == stage)
                steps->items[placed++] = search.ordered[i];
}
