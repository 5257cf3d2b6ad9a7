/* Plays samples in memory, `times` over, and then silence. */
#include <string.h>

#include "units/unit.h"

enum { SAMPLES, TIMES };

typedef struct {
    const FmSamples *samples;
    double times;
    int64_t at, passes;
} Player;

static void open_player(void *state, const FmSetup *setup, FmArena *arena)
{
    (void)arena;
    *(Player *)state = (Player){.samples = setup->samples[SAMPLES], .times = setup->numbers[TIMES]};
}

static void start(FmOp *op, int lane, FmStart start)
{
    (void)lane;
    Player *player = op->state;
    int64_t frames = FM_MAX(player->samples->frames, 1);
    player->at = start.skip % frames;
    player->passes = start.skip / frames;
}

static void process(FmOp *op, int from, int to)
{
    Player *player = op->state;
    const FmSamples *samples = player->samples;
    while (from < to && samples->frames && (double)player->passes < player->times) {
        int count = (int)FM_MIN(to - from, samples->frames - player->at);
        for (int c = 0; c < op->outputs; c++)
            memcpy(op->out[c] + from, samples->channels[c] + player->at,
                   (size_t)count * sizeof(float));
        from += count;
        player->at += count;
        if (player->at == samples->frames) {
            player->at = 0;
            player->passes++;
        }
    }
    for (int c = 0; from < to && c < op->outputs; c++)
        memset(op->out[c] + from, 0, (size_t)(to - from) * sizeof(float));
}

static int width(const FmSetup *setup)
{
    return setup->samples[SAMPLES]->width;
}

static const FmParam params[] = {
    {.name = "samples", .kind = FM_PARAM_SAMPLES},
    {.name = "times", .kind = FM_PARAM_FIXED, .initial = 1},
};

FM_PLAIN_UNIT(player) = {
    .name = "player",
    FM_PARAMS(params),
    .state_size = sizeof(Player),
    .width = width,
    .open = open_player,
    .start = start,
    .process = process,
};
