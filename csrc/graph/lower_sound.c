/* Sounds and buffers. */
#include "graph/lower.h"
#include "units/registry.h"

FmLowered fm_lower_sound(FmLowering *lowering, FmSignal *signal)
{
    FmPlanner *planner = lowering->planner;
    FmGraph *graph = &lowering->graph;
    FmSamples **samples = FM_NEW(graph->arena, FmSamples *, 1);
    double *numbers = FM_NEW(graph->arena, double, 2);
    FmSetup *setup = FM_NEW(graph->arena, FmSetup, 1);
    samples[0] = fm_samples_of(&planner->survey, signal, planner->arena);
    numbers[1] = signal->operands[0].span.seconds;
    *setup = (FmSetup){.rate = planner->plan->rate, .numbers = numbers, .samples = samples};

    FmLowered sound = fm_new_lowered(lowering, signal->facts.width);
    FmWire unused = fm_constant(graph, 0);
    FmAtom *player = fm_atom(graph, &fm_unit_player, (FmWire[]){unused, unused}, 2, sound.width);
    player->setup = setup;
    for (int c = 0; c < sound.width; c++)
        sound.channels[c] = (FmWire){player, c};
    sound.end = fm_end_after(fm_sound_span(&planner->survey, signal));
    sound.silent_after = true;
    return sound;
}
