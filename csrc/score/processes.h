/* Nodes that write to controls. All [audio]. */
#pragma once

#include "score/node.h"

/* `detail` is an FmMessage. */
extern const FmBehaviour fm_message;

/* A point of a curve, with the bend of the segment that ends there. */
typedef struct {
    FmSpan time; /* for a mapping, `seconds` is the input */
    double value;
    FmBend bend;
    double power;
} FmPoint;

/* A running automation or mapping, as its target knows it. */
typedef struct FmWriter {
    FmLink link; /* in the target's `writers` */
    FmNode *node;
    FmControl *target;
    const FmPoint *points;
    int point_count;
    /* Its values for `count` frames from `frame`, which lie within one slice. */
    void (*fill)(const struct FmWriter *, int64_t frame, int count, float *values);
} FmWriter;

/* `detail` is an FmAutomation. */
extern const FmBehaviour fm_automation;

typedef struct {
    FmWriter writer;
    int next;          /* the point that it is heading for */
    int piece;         /* of the segment, where it bends its own clock */
    FmMoment from, to; /* of the segment */
    FmTimer timer;
} FmAutomation;

/* `detail` is an FmMapping. */
extern const FmBehaviour fm_mapping;

typedef struct {
    FmWriter writer; /* with a `fill`, it follows a signal; without, the messages to `source` */
    FmHook source;
} FmMapping;

/* The curve through a mapping's points at `input`; flat beyond them, and `input` if there are none.
 */
double fm_writer_map(const FmWriter *writer, double input);

static inline FmWriter *fm_control_writer(const FmControl *control)
{
    return control->writers.last ? FM_OWNER(control->writers.last, FmWriter, link) : NULL;
}

/* Brings the value of every control that a curve moves up to the present frame, for triggers. */
void fm_writers_sample(FmScheduler *scheduler);

/* Fills the `motion` of every control that moves, for a slice. */
void fm_writers_fill(FmScheduler *scheduler, int64_t frame, int count, int capacity);

/* Leaves each control that moves where it stands, for the runs of an old edition that still read
 * it. */
void fm_writers_hold(FmScheduler *, int capacity);
