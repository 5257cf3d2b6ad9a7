/* An operator as a plug-in. It needs only the header that `make install` puts in place:
 *
 *   cc -shared -fPIC peakhold.c -lm -o peakhold.so
 *   fermata analyze --load peakhold.so Slicer:Rms:peakhold --set peakhold.release=300ms drums.wav
 */
#include <fermata/operator.h>
#include <math.h>

enum { RELEASE };

static const FmOption options[] = {
    {.name = "release",
     .doc = "The time in which a peak falls to half.",
     .kind = FM_OPTION_NUMBER,
     .unit = "ms",
     .initial = 100,
     .min = 0.001,
     .max = 60000,
     .immediate = true},
};

typedef struct {
    float *peaks;
    float fall; /* each frame */
} PeakHold;

static void setup(FmOperator *op)
{
    PeakHold *hold = op->state;
    if (op->in.irregular)
        fm_refuse(op, "it needs frames at a steady rate");
    hold->peaks = fm_history(op, (size_t)fm_frame_size(&op->in), sizeof(float));
}

static void update(FmOperator *op)
{
    PeakHold *hold = op->state;
    hold->fall = (float)exp2(-1000 / (fm_option(op, RELEASE) * op->in.rate));
}

static void frame(FmOperator *op, double time, const float *values, int rows)
{
    PeakHold *hold = op->state;
    for (int i = 0; i < fm_frame_size(&op->in); i++)
        hold->peaks[i] = fmaxf(fabsf(values[i]), hold->peaks[i] * hold->fall);
    fm_emit(op, time, hold->peaks, rows);
}

static const FmOperatorType peak_hold = {
    .name = "peakhold",
    .doc = "Holds each value's peaks, and lets them fall.",
    FM_OPTIONS(options),
    .state_size = sizeof(PeakHold),
    .setup = setup,
    .update = update,
    .frame = frame,
};

FM_OPERATOR_LIBRARY(&peak_hold);
