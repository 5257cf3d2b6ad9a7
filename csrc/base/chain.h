/* Intrusive doubly linked lists: joining and leaving never allocate. Zeroed, both are empty. */
#pragma once

#include <stddef.h>

typedef struct FmLink FmLink;

typedef struct {
    FmLink *first, *last;
} FmChain;

struct FmLink {
    FmLink *next, *previous;
    FmChain *chain; /* NULL while it is in none */
};

/* The struct of `type` whose `field` is at `pointer`. */
#define FM_OWNER(pointer, type, field) ((type *)(void *)((char *)(pointer)-offsetof(type, field)))

/* Does nothing if the link is in no chain. */
static inline void fm_chain_leave(FmLink *link)
{
    if (!link->chain)
        return;
    *(link->previous ? &link->previous->next : &link->chain->first) = link->next;
    *(link->next ? &link->next->previous : &link->chain->last) = link->previous;
    *link = (FmLink){0};
}

/* Appends, after leaving any other chain. */
static inline void fm_chain_join(FmChain *chain, FmLink *link)
{
    fm_chain_leave(link);
    *link = (FmLink){.previous = chain->last, .chain = chain};
    *(chain->last ? &chain->last->next : &chain->first) = link;
    chain->last = link;
}

/* Appends all the links of `other`, in their order, and leaves that empty. */
static inline void fm_chain_join_all(FmChain *chain, FmChain *other)
{
    while (other->first)
        fm_chain_join(chain, other->first);
}
