/* A frame as bytes, for rings and for Lua: this header, and then its values. */
#pragma once

#include <float.h>
#include <stdint.h>

typedef struct {
    double time;
    int64_t frame; /* the engine's, when it came out of a live graph */
    int32_t rows, size;
} FmRecord;

/* [any] What leaves a graph is finite: NaN becomes 0. */
static inline float fm_finite(float x)
{
    return x > FLT_MAX ? FLT_MAX : x < -FLT_MAX ? -FLT_MAX : x == x ? x : 0;
}
