/* For units that run voices side by side. Such a file is compiled once for each lane width. */
#pragma once

#include "base/lanes.h"
#include "units/unit.h"

#define FM_JOIN_(id, width) fm_unit_##id##_x##width
#define FM_JOIN(id, width) FM_JOIN_(id, width)

#if FM_LANES == 1
#define FM_LANE_UNIT(id) const FmUnit fm_unit_##id
#else
#define FM_LANE_UNIT(id) const FmUnit FM_JOIN(id, FM_LANES)
#endif

/* How many vectors hold so many frames of a single signal. */
FM_INLINE int fm_vectors(int frames)
{
    return (frames + FM_LANES - 1) / FM_LANES;
}

/* A parameter, steady or moving. */
typedef struct {
    const lanes *values;
    int mask;
} FmPort;

FM_INLINE FmPort fm_port(const FmOp *op, int param)
{
    return (FmPort){(const lanes *)op->in[param], -(int)fm_moves(op, param)};
}

FM_INLINE lanes fm_at(FmPort port, int frame)
{
    return port.values[frame & port.mask];
}

/* The value of a steady parameter. */
FM_INLINE lanes fm_steady(const FmOp *op, int param)
{
    return *(const lanes *)op->in[param];
}

FM_INLINE const lanes *fm_input(const FmOp *op, int channel)
{
    return (const lanes *)op->audio[channel];
}

FM_INLINE lanes *fm_output(const FmOp *op, int channel)
{
    return (lanes *)op->out[channel];
}
