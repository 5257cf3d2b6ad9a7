/* What the planner puts inside each voice of an instrument. */
#include "dsp/maths.h"
#include "units/lane_unit.h"

enum { SIGNAL, FACTOR, ALIVE, PLAYING, FADING, RINGS };

/* run/voices.c reads these, by their order. */
typedef struct {
    lanes faded; /* from 0 to 1 */
    lanes peak, ended;
} VoiceEnd;

static void end_voice(FmOp *op, int from, int to)
{
    VoiceEnd v = *(VoiceEnd *)op->state;
    FmPort signal = fm_port(op, SIGNAL), factor = fm_port(op, FACTOR);
    lanes *out = fm_output(op, 0);
    const lanes zero = fm_splat(0), step = fm_steady(op, FADING) / (0.005f * op->context->rate);
    const int_lanes playing = fm_less(zero, fm_steady(op, PLAYING));

    if (fm_any(playing & fm_less(zero, step))) {
        for (int i = from; i < to; i++) {
            out[i] = fm_keep(playing, fm_at(signal, i) * fm_at(factor, i) * (1.0f - v.faded));
            v.faded = fm_min(v.faded + step, fm_splat(1));
        }
    } else if (signal.mask && factor.mask) {
        FM_UNROLL_LANES
        for (int i = from; i < to; i++)
            out[i] = fm_keep(playing, signal.values[i] * factor.values[i]);
    } else {
        FM_UNROLL_LANES
        for (int i = from; i < to; i++)
            out[i] = fm_keep(playing, fm_at(signal, i) * fm_at(factor, i));
    }
    for (int i = from; fm_setting(op, RINGS) && i < to; i++)
        v.peak = fm_max(fm_abs(out[i]), v.peak);
    v.ended = fm_keep(playing & fm_equal(fm_at(fm_port(op, ALIVE), to - 1), zero), fm_splat(1));
    v.faded = fm_keep(playing, v.faded);
    *(VoiceEnd *)op->state = v;
}

static const FmParam end_params[] = {{.name = "signal"}, {.name = "factor"},
                                     {.name = "alive"},  {.name = "playing"},
                                     {.name = "fading"}, {.name = "rings", .kind = FM_PARAM_FLAG}};

FM_LANE_UNIT(voice_end) = {.name = "voice_end",
                           FM_PARAMS(end_params),
                           .outputs = 1,
                           .state_size = sizeof(VoiceEnd),
                           .process = end_voice};

static void count_down(FmOp *op, int from, int to)
{
    int_lanes frame = *(int_lanes *)op->state;
    FmPort seconds = fm_port(op, 0);
    lanes *out = fm_output(op, 0);
    for (int i = from; i < to; i++) {
        int_lanes alive = fm_less(fm_to_float(frame) + 0.5f, fm_at(seconds, i) * op->context->rate);
        out[i] = fm_keep(alive, fm_splat(1));
        frame -= alive & FM_MASK(frame < INT32_MAX);
    }
    *(int_lanes *)op->state = frame;
}

static const FmParam timer_params[] = {{.name = "seconds"}};

/* 1 for so many seconds, and then 0. */
FM_LANE_UNIT(timer) = {.name = "timer",
                       FM_PARAMS(timer_params),
                       .outputs = 1,
                       .state_size = sizeof(lanes),
                       .process = count_down};

enum { TARGET, PREVIOUS, TIME };

static void glide(FmOp *op, int from, int to)
{
    lanes done = *(lanes *)op->state;
    FmPort target = fm_port(op, TARGET), time = fm_port(op, TIME);
    lanes *out = fm_output(op, 0);
    const lanes lowest = fm_splat(1e-3f);
    const lanes octaves = fm_log2(fm_max(fm_at(fm_port(op, PREVIOUS), from), lowest) /
                                  fm_max(fm_at(target, from), lowest));
    for (int i = from; i < to; i++) {
        lanes frames = fm_at(time, i) * op->context->rate;
        lanes left = fm_keep(fm_less(done, frames), 1.0f - done / frames);
        out[i] = fm_at(target, i) * fm_exp2(octaves * left);
        done += 1.0f;
    }
    *(lanes *)op->state = done;
}

static const FmParam glide_params[] = {{.name = "target"}, {.name = "previous"}, {.name = "time"}};

/* From the note before to this one, evenly in pitch. */
FM_LANE_UNIT(glide) = {.name = "glide",
                       FM_PARAMS(glide_params),
                       .outputs = 1,
                       .state_size = sizeof(lanes),
                       .process = glide};
