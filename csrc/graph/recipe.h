/* A stretched signal does not pass in the score's time, so it is rendered by an engine of its own,
 * and played like a file. All [control]. */
#pragma once

#include "graph/plan.h"
#include "graph/survey.h"
#include "stream/source.h"

/* A sound's operands. The last two are there only if it is stretched or transposed. */
enum { FM_SOUND_TIMES, FM_SOUND_RATIO, FM_SOUND_SEMITONES };

typedef struct FmRecipe {
    FmSignal *root; /* an interval that holds the signal */
    bool open;      /* it is being measured or planned */
    /* Plans `root`; NULL on error. */
    FmSource *(*render)(FmSignal *root, FmPlanSettings, int width, int64_t frames, FmError *);
} FmRecipe;

/* A sound's length in frames, before it is stretched and after. Without a rate these are frames at
 * its own. Either may be infinite. */
typedef struct {
    double pass, length;
    int rate;
} FmSoundFrames;

FmSoundFrames fm_sound_frames(const FmSurvey *survey, const FmSignal *sound, FmPulse pulse);

/* False if the signal needs something that passes in the score's time. It surveys the signal. */
bool fm_recipe_check(const FmRecipe *recipe, const FmSurvey *around, FmError *error);

/* The source of a sound that has a recipe, with one reference. It leaves the facts of `survey` as
 * they were, and raises its error. */
FmSource *fm_recipe_source(FmSurvey *survey, const FmSignal *sound, FmPulse pulse, uint64_t seed);
