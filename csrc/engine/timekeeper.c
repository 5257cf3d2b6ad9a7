#include "engine/timekeeper.h"

#include "base/cpu.h"

/* Seconds. A pull can be late but never early, so the earliest of the recent ones tells the truth.
 * The origin stays where it is until it is wrong by the tolerance, so that times a whole number of
 * frames apart nearly always land so. */
static const double WIDE = 0.5, NARROW = 0.025, TOLERANCE = 0.00025, USUAL_JITTER = 0.001;

static double least_within(FmOriginWindow *window, double width, double time, double origin)
{
    if (time - window->start >= width)
        *window = (FmOriginWindow){INFINITY, window->least, time};
    window->least = fmin(window->least, origin);
    return fmin(window->least, window->least_before);
}

void fm_timekeeper_observe(FmTimekeeper *self, int64_t frame, double time)
{
    const double implied = time - (double)frame / self->rate,
                 origin = least_within(&self->wide, WIDE, time, implied);
    if (!(fabs(origin - self->origin) <= TOLERANCE))
        self->origin = origin;
    self->prompt_origin =
        fmax(self->origin, least_within(&self->narrow, NARROW, time, implied) - USUAL_JITTER);
}

static void after_slice(FmObserver *observer, FmEngine *engine, const float *output, int frames)
{
    (void)frames;
    if (output && engine->frame == atomic_load_explicit(&engine->position, memory_order_relaxed))
        fm_timekeeper_observe(FM_OWNER(observer, FmTimekeeper, observer), engine->frame,
                              fm_wall_time());
}

void fm_timekeeper_init(FmTimekeeper *self, int rate)
{
    const FmOriginWindow empty = {INFINITY, INFINITY, -INFINITY};
    *self = (FmTimekeeper){{.slice = after_slice}, rate, empty, empty, NAN, NAN};
}
