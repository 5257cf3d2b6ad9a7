/* Random choices that follow a seed. [any] */
#pragma once

#include "base/map.h"

typedef struct {
    uint64_t seed, throws;
} FmDice;

/* From 0 up to 1, which it never gives. */
static inline float fm_throw(FmDice *dice)
{
    return (float)(fm_hash(dice->seed, dice->throws++) >> 40) * 0x1p-24f;
}
