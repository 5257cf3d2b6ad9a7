#include "analysis/filter.h"

static FmSection scaled(double b0, double b1, double b2, double a0, double a1, double a2)
{
    return (FmSection){b0 / a0, b1 / a0, b2 / a0, a1 / a0, a2 / a0};
}

FmSection fm_section_design(FmSectionKind kind, double frequency, double q, double gain)
{
    const double omega = 2 * M_PI * fmin(fmax(frequency, 1e-5), 0.5), alpha = sin(omega) / (2 * q);
    const double c = cos(omega), a = sqrt(fmax(gain, 1e-12));
    if (kind == FM_SECTION_PEAK)
        return scaled(1 + alpha * a, -2 * c, 1 - alpha * a, 1 + alpha / a, -2 * c, 1 - alpha / a);
    if (kind >= FM_SECTION_LOWSHELF) {
        const double side = kind == FM_SECTION_LOWSHELF ? 1 : -1, s = 2 * alpha * sqrt(a);
        const double p = a + 1, m = side * (a - 1);
        return scaled(a * (p - m * c + s), 2 * a * (m - p * c), a * (p - m * c - s), p + m * c + s,
                      -2 * (m + p * c), p + m * c - s);
    }
    const double tops[][3] = {
        [FM_SECTION_LOWPASS] = {(1 - c) / 2, 1 - c, (1 - c) / 2},
        [FM_SECTION_HIGHPASS] = {(1 + c) / 2, -1 - c, (1 + c) / 2},
        [FM_SECTION_RESONANT] = {q * alpha, 0, -q * alpha},
        [FM_SECTION_BANDPASS] = {alpha, 0, -alpha},
        [FM_SECTION_BANDSTOP] = {1, -2 * c, 1},
        [FM_SECTION_ALLPASS] = {1 - alpha, -2 * c, 1 + alpha},
    };
    return scaled(tops[kind][0], tops[kind][1], tops[kind][2], 1 + alpha, -2 * c, 1 - alpha);
}

void fm_channel_filter_setup(FmOperator *op, int width)
{
    *(FmChannelFilter *)op->state = (FmChannelFilter){.states = FM_PAST(op, FmSectionState, width),
                                                      .width = width,
                                                      .out = fm_frame_like_input(op)};
}

void fm_channel_filter_frame(FmOperator *op, double time, const float *values, int rows)
{
    FmChannelFilter *filter = op->state;
    for (int at = 0; at < rows * op->in.columns; at += filter->width)
        for (int c = 0; c < filter->width; c++)
            filter->out[at + c] =
                (float)fm_section_step(&filter->section, &filter->states[c], values[at + c]);
    fm_emit(op, time, filter->out, rows);
}
