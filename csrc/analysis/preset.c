#include "analysis/preset.h"

static FmAnalysis *inner_of(FmOperator *op)
{
    return ((FmPreset *)op->state)->inner;
}

static void pass_on(void *op, double time, const float *values, int rows)
{
    fm_emit(op, time, values, rows);
}

void fm_preset_open(FmOperator *op, const FmElement *elements, int count)
{
    FmError error = {0};
    FmAnalysis *inner = fm_analysis_open(elements, count, &op->in, &error);
    if (!inner)
        fm_refuse(op, "%s", error.message);
    ((FmPreset *)op->state)->inner = inner;
    fm_on_release(op, fm_analysis_close, inner);
    fm_analysis_connect(inner, pass_on, op);
    op->out = *fm_analysis_output(inner);
    for (int i = 0; fm_analysis_warning(inner, i); i++)
        fm_warn(op, "%s", fm_analysis_warning(inner, i));
}

void fm_preset_reset(FmOperator *op)
{
    fm_analysis_reset(inner_of(op));
}

void fm_preset_frame(FmOperator *op, double time, const float *values, int rows)
{
    fm_analysis_frame(inner_of(op), time, values, rows);
}

void fm_preset_frames(FmOperator *op, const FmFrames *frames)
{
    fm_analysis_frames(inner_of(op), frames);
}

void fm_preset_finish(FmOperator *op, double end)
{
    fm_analysis_finish(inner_of(op), end);
}
