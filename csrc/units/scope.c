/* Copies its input into the FmScope that is its `data`, and gives silence. */
#include "units/scope.h"

#include "units/unit.h"

/* Around an edit two runs may overlap; only the first is heard. */
static void process(FmOp *op, int from, int to)
{
    FmScope *scope = (FmScope *)op->data;
    float frames[FM_SLICE * FM_SCOPE_CHANNELS];
    for (int i = from; i < to; i++)
        op->out[0][i] = 0;
    if (!scope || op->context->frame + from < scope->written_until)
        return;
    for (int i = from; i < to; i++)
        for (int c = 0; c < scope->width; c++)
            frames[(i - from) * scope->width + c] = c < op->inputs ? op->audio[c][i] : 0;
    fm_ring_write(&scope->ring, frames, (size_t)(to - from));
    scope->written_until = op->context->frame + to;
}

FM_PLAIN_UNIT(scope) = {
    .name = "scope", .inputs = FM_ALL_CHANNELS, .outputs = 1, .process = process};
