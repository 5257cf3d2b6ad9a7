#include "stream/flow.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/cpu.h"
#include "stream/rubber_band.h"
#include "stream/varispeed.h"

enum {
    HORIZON = 1024, /* frames in which a difference from the marks is made up */
    ATTACK = 512,   /* frames at the start that pass unstretched, so that its onset is exact */
};

/* What Rubber Band can do, in frames taken for each frame given. It accepts more than FASTEST, but
 * version 3.1 then reads past the end of its window. So a faster pace leaves frames out. */
static const double SLOWEST = 1.0 / 40, FASTEST = 8;
static const double HEAD_SECONDS = 0.4;

static const char *const NO_MEMORY = "went silent: there is no memory left to play it";

struct FmFlow {
    FmCourse course;
    FmMarks *marks;
    FmCursor cursor;
    int64_t made; /* frames; below 0 while the stretcher settles */

    const FmRubberBand *library;
    void *stretcher;
    FmVarispeed *varispeed;
    FmSamples *input, *later;
    int64_t leap;   /* frames to leave out now */
    int64_t taken;  /* the next frame of `varispeed` */
    int pad, delay; /* half of the stretcher's window, going in and coming out */
};

struct FmHead {
    struct FmHead *next;
    FmCourse course;
    FmSamples *samples;
};

static const char *make_stretcher(FmFlow *flow)
{
    const FmSource *source = flow->course.source;
    const FmRubberBand *library = flow->library = fm_rubber_band();
    if (!library)
        return FM_NO_RUBBER_BAND;
    flow->varispeed = fm_varispeed_new(&flow->cursor, flow->course.from, flow->course.pitch);
    flow->input = fm_channels_new(source->rate, source->width, FM_SOURCE_CHUNK);
    flow->later = fm_channels_new(source->rate, source->width, FM_SOURCE_CHUNK);
    if (!flow->varispeed || !flow->input || !flow->later)
        return NO_MEMORY;
    flow->stretcher = library->new ((unsigned)FM_MIN(FM_MAX(source->rate, 44100), 192000),
                                    (unsigned)source->width, library->options, 1, 1);
    flow->pad = (int)library->get_preferred_start_pad(flow->stretcher);
    flow->delay = (int)library->get_start_delay(flow->stretcher);
    /* It starts half a window early, so that every window over its first frame is there. */
    flow->taken = -flow->pad - flow->delay;
    flow->made = -2 * (int64_t)flow->delay;
    return NULL;
}

FmFlow *fm_flow_new(const FmCourse *course, FmMarks *marks, const char **problem)
{
    FmFlow *flow = calloc(1, sizeof *flow);
    *problem = NO_MEMORY;
    if (!flow)
        return NULL;
    flow->course = *course;
    flow->marks = marks;
    flow->cursor = (FmCursor){.source = course->source, .first = course->first, .end = course->end};
    *problem = course->stretched ? make_stretcher(flow) : NULL;
    if (!*problem)
        return flow;
    fm_flow_free(flow);
    return NULL;
}

/* In frames of `varispeed`. */
static double mark_at(const FmFlow *flow, int64_t number)
{
    const FmCourse *course = &flow->course;
    if (number < course->lead)
        return course->pace * (double)(number * FM_STRIDE) / course->pitch;
    return (flow->marks->positions[number % FM_MARKS_KEPT] - (double)course->from) / course->pitch;
}

/* Rubber Band moves an attack earlier when it slows down, and a little later when it speeds up.
 * These frames were fitted to clicks at paces from 1/4 to 4. */
static double haste_at(double pace)
{
    return pace < 1 ? fmin(290 * (1 / fmax(pace, SLOWEST) - 1), 500) : -fmin(120 * (pace - 1), 30);
}

/* Sets the ratio that brings the middle of the next window back to the marks. Since it measures
 * where that window is, no error can pile up. False during a pause. */
static bool steer(FmFlow *flow, int needed)
{
    const int64_t middle = flow->made + flow->delay;
    const int64_t ahead =
        FM_MIN(middle + HORIZON, flow->made + fm_flow_reach(flow->course.source->rate) - 1);
    const double before = mark_at(flow, ahead / FM_STRIDE),
                 pace = (mark_at(flow, ahead / FM_STRIDE + 1) - before) / FM_STRIDE;
    if (fabs(pace) < FM_STILL) {
        flow->library->set_time_ratio(flow->stretcher, 1);
        return false;
    }
    if (middle < ATTACK)
        return true;
    double goal = before + pace * ((double)(ahead % FM_STRIDE) - haste_at(pace));
    double distance = goal - (double)(flow->taken + needed - flow->pad);
    const double lag = distance - pace * HORIZON;
    if (fabs(lag) > flow->course.source->rate) { /* too far to chase */
        flow->taken += (int64_t)lag;
        distance -= lag;
    } else if (pace > FASTEST - 1 && lag > FM_SOURCE_CHUNK) {
        flow->leap = (int64_t)lag;
    }
    flow->library->set_time_ratio(flow->stretcher,
                                  1 / fmin(fmax(distance / HORIZON, SLOWEST), FASTEST));
    return true;
}

/* Fades the `count` frames in `input` over to those after the leap. */
static void leap(FmFlow *flow, int count)
{
    flow->taken += flow->leap;
    flow->leap = 0;
    fm_varispeed_read(flow->varispeed, flow->taken, count, flow->later->channels);
    for (int c = 0; c < flow->input->width; c++) {
        float *input = flow->input->channels[c];
        for (int i = 0; i < count; i++)
            input[i] += (flow->later->channels[c][i] - input[i]) * (float)(i + 1) / (float)count;
    }
}

static int stretch(FmFlow *flow, float *const *out, int most)
{
    const FmRubberBand *library = flow->library;
    int ready = library->available(flow->stretcher);
    if (ready > 0) {
        bool settling = flow->made < 0;
        int count = (int)FM_MIN(ready, settling ? FM_MIN(-flow->made, FM_SOURCE_CHUNK) : most);
        library->retrieve(flow->stretcher, settling ? flow->input->channels : out, (unsigned)count);
        flow->made += count;
        return settling ? 0 : count;
    }
    if (FM_MAX(flow->made, 0) + fm_flow_reach(flow->course.source->rate) >
        (flow->marks->count - 1) * FM_STRIDE)
        return -1;
    int needed = FM_MAX((int)library->get_samples_required(flow->stretcher), 1);
    int count = FM_MIN(needed, FM_SOURCE_CHUNK);
    if (steer(flow, needed)) {
        fm_varispeed_read(flow->varispeed, flow->taken, count, flow->input->channels);
        if (flow->leap)
            leap(flow, count);
        flow->taken += count;
    } else {
        for (int c = 0; c < flow->input->width; c++)
            memset(flow->input->channels[c], 0, (size_t)count * sizeof(float));
    }
    library->process(flow->stretcher, flow->input->channels, (unsigned)count, 0);
    return 0;
}

int fm_flow_read(FmFlow *flow, float *const *out, int most)
{
    uint64_t before = fm_flush_denormals();
    int count = most;
    if (flow->stretcher) {
        count = stretch(flow, out, most);
    } else {
        fm_cursor_read(&flow->cursor, flow->course.from + flow->made, count, out);
        flow->made += count;
    }
    fm_restore_denormals(before);
    return count;
}

const char *fm_flow_problem(const FmFlow *flow)
{
    return flow->cursor.problem;
}

void fm_flow_free(FmFlow *flow)
{
    if (!flow)
        return;
    if (flow->stretcher)
        flow->library->delete (flow->stretcher);
    fm_varispeed_free(flow->varispeed);
    fm_samples_release(flow->input);
    fm_samples_release(flow->later);
    fm_cursor_close(&flow->cursor);
    free(flow);
}

static bool same_course(const FmCourse *a, const FmCourse *b)
{
    return a->from == b->from && a->end == b->end && a->stretched == b->stretched &&
           a->pitch == b->pitch && a->pace == b->pace;
}

/* A stretched head ends where the first posted mark would count. */
static FmSamples *make_head(const FmCourse *course, const char **problem)
{
    const FmSource *source = course->source;
    FmMarks marks = {.count = course->lead};
    int64_t frames = course->stretched
                         ? (course->lead - 1) * FM_STRIDE - fm_flow_reach(source->rate)
                         : (int64_t)(HEAD_SECONDS * source->rate);
    FmFlow *flow = fm_flow_new(course, &marks, problem);
    FmSamples *head = flow ? fm_channels_new(source->rate, source->width, frames) : NULL;
    float *rest[FM_FEED_CHANNELS];
    for (int64_t at = 0; head && at < frames;) {
        for (int c = 0; c < source->width; c++)
            rest[c] = head->channels[c] + at;
        at += fm_flow_read(flow, rest, (int)FM_MIN(frames - at, FM_SOURCE_CHUNK));
    }
    if (flow && !head)
        *problem = NO_MEMORY;
    fm_flow_free(flow);
    return head;
}

const FmSamples *fm_head_of(const FmCourse *course, const char **problem)
{
    FmSource *source = course->source;
    for (const struct FmHead *head = source->heads; head; head = head->next)
        if (same_course(&head->course, course))
            return head->samples;
    struct FmHead *head = malloc(sizeof *head);
    *problem = NO_MEMORY;
    FmSamples *samples = head ? make_head(course, problem) : NULL;
    if (!samples) {
        free(head);
        return NULL;
    }
    *head = (struct FmHead){source->heads, *course, samples};
    source->heads = head;
    return samples;
}

void fm_heads_free(FmSource *source)
{
    while (source->heads) {
        struct FmHead *head = source->heads;
        source->heads = head->next;
        fm_samples_release(head->samples);
        free(head);
    }
}
