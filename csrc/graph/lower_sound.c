/* Sounds and buffers: where their frames come from, and where they are expected to start. */
#include "graph/lower.h"
#include "graph/recipe.h"
#include "io/sound_file.h"
#include "stream/rubber_band.h"
#include "units/player.h"
#include "units/registry.h"

/* The times on a node's clock at which its run may begin, in seconds. */
typedef struct {
    double times[FM_MOST_ENTRIES];
    int count;
    double speed; /* against the score's time */
} Entries;

static double seconds_of(const FmLowering *lowering, const FmSpan *span)
{
    const FmPulse pulse = lowering->draft->pulse;
    return span ? fm_span_seconds(*span, lowering->planner->plan->rate, pulse.tempo, pulse.bar) : 0;
}

static double length_of(const FmLowering *lowering, const FmNode *node)
{
    return fm_length(&lowering->planner->survey, (FmSignal *)node->origin, lowering->draft->pulse)
        .least;
}

static double stated_speed(const FmNode *node)
{
    const FmOperand *speed = &((const FmSignal *)node->origin)->operands[FM_SPEED];
    if (speed->signal && speed->signal->kind == FM_SIGNAL_CONTROL)
        speed = &speed->signal->operands[0];
    return speed->signal || !fm_is_given(speed) ? 1
                                                : fmin(fmax(speed->span.seconds, 0), FM_FASTEST);
}

/* How long a node has been running when its parent's clock shows `time`. */
static double time_within(const FmLowering *lowering, const FmNode *node, double time)
{
    const FmForm form = ((const FmSignal *)node->parent->origin)->passage->form;
    for (int i = 0; form == FM_FORM_SEQUENCE && i < node->index && time > 0; i++) {
        const FmNode *earlier = node->parent->children.nodes[i];
        const FmPassage *passage = ((const FmSignal *)earlier->origin)->passage;
        time -= seconds_of(lowering, passage->times[FM_AT]) + length_of(lowering, earlier);
    }
    if (form == FM_FORM_LOOP && time > 0 && length_of(lowering, node) > 0)
        time = fmod(time, length_of(lowering, node));
    return fmax(time - seconds_of(lowering, node->times[FM_AT]), 0);
}

static void add_entry(Entries *entries, double time)
{
    for (int i = 0; i < entries->count; i++)
        if (entries->times[i] == time)
            return;
    if (entries->count < FM_MOST_ENTRIES)
        entries->times[entries->count++] = time;
}

/* A run begins part of the way in if it, or something around it, is cut. */
static Entries entries_of(const FmLowering *lowering, const FmNode *node)
{
    if (!node->parent)
        return (Entries){.count = 1, .speed = stated_speed(node)};
    const Entries outer = entries_of(lowering, node->parent);
    const double speed = stated_speed(node), skip = seconds_of(lowering, node->times[FM_SKIP]);
    Entries entries = {.speed = outer.speed * speed};
    for (int i = 0; i < outer.count; i++)
        add_entry(&entries, skip + speed * time_within(lowering, node, outer.times[i]));
    if (((const FmSignal *)node->parent->origin)->passage->form == FM_FORM_LOOP)
        add_entry(&entries, skip);
    return entries;
}

/* Every player of a sound shares one source, and so its heads. */
static FmSource *source_of(FmPlanner *planner, FmSignal *sound, FmPulse pulse)
{
    FmSurvey *survey = &planner->survey;
    FmSamples *samples = sound->samples;
    bool in_memory = !samples->path && !samples->recipe;
    samples = in_memory ? fm_samples_of(survey, sound, &planner->work) : samples;
    uint64_t variant = (uint64_t)survey->rate;
    if (samples->recipe)
        variant =
            fm_hash(fm_hash(fm_hash(variant, planner->assembler.seed), (uint64_t)(pulse.bar * 1e6)),
                    (uint64_t)(pulse.tempo * 1e9));
    FmSource *source = samples->source;
    if (source && source->variant == variant)
        return source;
    source = in_memory       ? fm_memory_source(samples)
             : samples->path ? fm_file_source(samples, survey->rate)
                             : fm_recipe_source(survey, sound, pulse, planner->assembler.seed);
    if (!source)
        fm_raise(&planner->plan->error, sound->where, "%s: out of memory", sound->label);
    source->rate = survey->rate;
    source->variant = variant;
    source->owner = fm_samples_retain(samples);
    fm_arena_defer(&planner->work, fm_source_release, source);
    return samples->source = source;
}

static int64_t whole_frames(double frames)
{
    return frames < 1e18 ? (int64_t)frames : FM_ENDLESS_FRAMES;
}

static FmPlayback playback_of(FmLowering *lowering, FmSignal *sound, FmPulse pulse, bool clocked)
{
    const bool altered = sound->count > FM_SOUND_RATIO;
    const FmSoundFrames frames = fm_sound_frames(&lowering->planner->survey, sound, pulse);
    FmPlayback playback = {
        .source = source_of(lowering->planner, sound, pulse),
        .end = frames.length > 0
                   ? whole_frames(frames.pass * sound->operands[FM_SOUND_TIMES].span.seconds)
                   : 0,
        .length = whole_frames(frames.length),
        .ratio = altered ? sound->operands[FM_SOUND_RATIO].span.seconds : 1,
        .pitch = altered ? exp2(sound->operands[FM_SOUND_SEMITONES].span.seconds / 12) : 1};
    Entries entries =
        lowering->draft ? entries_of(lowering, lowering->draft->node) : (Entries){.count = 1};
    playback.speed = clocked ? entries.speed : 1;
    for (int i = 0; i < entries.count; i++)
        if (entries.times[i] * frames.rate < frames.length)
            playback.entries[playback.entry_count++] = entries.times[i] * frames.rate;
    if (playback.speed != 1 && !fm_rubber_band())
        fm_raise(&lowering->planner->plan->error, sound->where, "under a speed, %s %s",
                 sound->label, FM_NO_RUBBER_BAND);
    return playback;
}

static uint64_t key_of(const FmPlayback *playback)
{
    uint64_t key = fm_hash(FM_KEY(playback->source), (uint64_t)playback->end);
    return fm_hash(fm_hash(key, fm_number(playback->ratio).word), fm_number(playback->pitch).word);
}

FmLowered fm_lower_sound(FmLowering *lowering, FmSignal *signal)
{
    FmGraph *graph = &lowering->graph;
    const bool clocked = lowering->draft && !lowering->real_time;
    const FmPulse pulse =
        lowering->draft ? lowering->draft->pulse : (FmPulse){FM_USUAL_TEMPO, FM_USUAL_BAR};
    FmPlayback *playback = FM_NEW(graph->arena, FmPlayback, 1);
    FmSetup *setup = FM_NEW(graph->arena, FmSetup, 1);
    *playback = playback_of(lowering, signal, pulse, clocked);
    *setup = (FmSetup){.rate = lowering->planner->plan->rate,
                       .data = playback,
                       .data_key = key_of(playback),
                       .offline = lowering->planner->survey.offline};

    FmLowered sound = fm_new_lowered(lowering, signal->facts.width);
    FmAtom *player =
        fm_atom(graph, clocked ? &fm_unit_clocked_player : &fm_unit_player, NULL, 0, sound.width);
    player->setup = setup;
    for (int c = 0; c < sound.width; c++)
        sound.channels[c] = (FmWire){player, c};
    sound.end = fm_end_after((FmSpan){
        .samples = playback->length < FM_ENDLESS_FRAMES ? (double)playback->length : INFINITY});
    sound.silent_after = true;
    return sound;
}
