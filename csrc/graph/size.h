/* The limits on how deep and how large a score can be. A few descriptions can stand for any number
 * of intervals, so they are counted before any is planned. All [control]. */
#pragma once

#include "graph/survey.h"

#define FM_TOO_DEEP \
    "the score is nested too deeply; the limit is 2,000 levels of intervals, and 4,000 of signals"

/* The planner meets each signal once, so a long chain can be planned if it is tapped along the way.
 * Only one that is far past the planner's limit is refused as it is made. */
enum { FM_DEEPEST_MADE = 10000 };

/* Sets `depth` and `levels` of a new description. False if it could never be planned. */
bool fm_nest(FmSignal *signal);

/* Raises the arena's error, at the line of `signal`, if no score can have so many terms. */
void fm_check_terms(FmSurvey *survey, const FmSignal *signal, double terms);

/* After the survey: raises the arena's error if `root` unfolds into too much. */
void fm_check_size(FmSurvey *survey, FmSignal *root);
