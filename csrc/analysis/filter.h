/* Second-order sections, in doubles, after Bristow-Johnson's designs. All [audio]. */
#pragma once

#include "analysis/kit.h"

typedef enum {
    FM_SECTION_LOWPASS,
    FM_SECTION_HIGHPASS,
    FM_SECTION_RESONANT,
    FM_SECTION_BANDPASS,
    FM_SECTION_BANDSTOP,
    FM_SECTION_ALLPASS,
    FM_SECTION_PEAK,
    FM_SECTION_LOWSHELF,
    FM_SECTION_HIGHSHELF,
} FmSectionKind;

typedef struct {
    double b0, b1, b2, a1, a2;
} FmSection;

/* Direct form I, whose state stays valid when the coefficients change. */
typedef struct {
    double x1, x2, y1, y2;
} FmSectionState;

/* `frequency` is a fraction of the rate; `gain` is linear, and shapes only peaks and shelves. */
FmSection fm_section_design(FmSectionKind kind, double frequency, double q, double gain);

static inline double fm_section_step(const FmSection *c, FmSectionState *s, double x)
{
    const double y = c->b0 * x + c->b1 * s->x1 + c->b2 * s->x2 - c->a1 * s->y1 - c->a2 * s->y2;
    *s = fabs(y) < 1e30 ? (FmSectionState){x, s->x1, y, s->y1} : (FmSectionState){0};
    return s->y1;
}

/* The state of an operator that filters `width` interleaved channels. */
typedef struct {
    FmSection section;
    FmSectionState *states;
    int width;
    float *out;
} FmChannelFilter;

/* [control] */
void fm_channel_filter_setup(FmOperator *op, int width);
void fm_channel_filter_frame(FmOperator *op, double time, const float *values, int rows);
