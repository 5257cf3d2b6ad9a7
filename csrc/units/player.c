#include "units/player.h"

#include <string.h>

#include "stream/bridge.h"

enum {
    LEEWAY = 2,            /* frames by which a start may miss its entry */
    CROSSFADE = FM_STRIDE, /* from one way to the next */
    CACHE_LINE = 64,       /* bytes */
    PREFETCHED = 512,      /* bytes ahead */
};

/* One way of getting at the frames: from memory, or from a head and then a feed. */
typedef struct {
    FmCourse course;
    const FmSamples *head;
    FmLease lease;
    FmBridge bridge;
    int64_t origin; /* the player's age at its first frame */
} Way;

typedef struct {
    FmPlayback playback;
    const FmSamples *heads[FM_MOST_ENTRIES];
    int delay; /* frames */

    Way way, next;
    bool switching;
    bool bent;        /* its clock has left speed 1 since it started */
    int64_t age;      /* frames since it started */
    int64_t last_age; /* it is silent from here on */
    double goal;      /* the clock's frame that was last foreseen */
    double speed;     /* when the clock was last read */
    int calm;         /* strides in which the source has moved at its own pace */
} Player;

static FmCourse course_of(const Player *player, double time, double speed)
{
    const FmPlayback *playback = &player->playback;
    const double pace = speed / playback->ratio;
    return (FmCourse){.source = playback->source,
                      .end = playback->end,
                      .from = llround(fmin(time / playback->ratio, 1e18)),
                      .stretched = pace != 1 || playback->pitch != 1,
                      .pitch = playback->pitch,
                      .pace = pace,
                      .lead = player->delay / FM_STRIDE};
}

static bool is_direct(const FmCourse *course)
{
    return !course->stretched && course->source->memory;
}

static FmCourse entry_course(const Player *player, int entry)
{
    FmCourse course = course_of(player, player->playback.entries[entry], player->playback.speed);
    course.from = course.stretched ? course.from : FM_MAX(course.from - LEEWAY, 0);
    return course;
}

static void close_player(void *closed)
{
    Player *player = closed;
    fm_feed_close(&player->way.lease);
    fm_feed_close(&player->next.lease);
    if (player->playback.source)
        fm_source_release(player->playback.source);
}

void fm_player_open(void *state, const FmSetup *setup, FmArena *arena)
{
    if (!setup->offline)
        fm_feeds_serve(arena);
    Player *player = *(Player **)state = FM_NEW(arena, Player, 1);
    fm_arena_defer(arena, close_player, player);
    player->playback = *(const FmPlayback *)setup->data;
    player->playback.source->references++;
    player->delay = FM_SPEED_DELAY * fm_rate_factor(player->playback.source->rate);
    for (int i = 0; !setup->offline && i < player->playback.entry_count; i++) {
        const FmCourse course = entry_course(player, i);
        const char *problem = NULL;
        if (!is_direct(&course) && !(player->heads[i] = fm_head_of(&course, &problem)))
            fm_raise(arena->error, FM_NOWHERE, "it %s", problem);
    }
}

static void take_way(Way *way, FmOp *op)
{
    if (!is_direct(&way->course))
        fm_feed_open(&way->lease, &way->course, way->head ? way->head->frames : 0, fm_caller(op));
}

/* An expected start takes the course that was planned, with or without its head, so that it sounds
 * the same offline. Any other start from memory is straight, and `steer` builds it a bridge. */
static Way first_way(const Player *player, double time)
{
    Way way = {.course = course_of(player, time, player->speed)};
    const bool bridges = way.course.source->memory && way.course.pitch == 1;
    for (int i = 0; !is_direct(&way.course) && i < player->playback.entry_count; i++) {
        if (fabs(time - player->playback.entries[i]) > (LEEWAY - 0.5) * fmax(player->speed, 1) ||
            (bridges && fabs(player->speed - player->playback.speed) > 1e-6))
            continue;
        FmCourse planned = entry_course(player, i);
        int64_t origin = planned.stretched ? 0 : FM_MIN(planned.from - way.course.from, 0);
        return (Way){.course = planned, .head = player->heads[i], .origin = origin};
    }
    way.course.stretched &= !bridges;
    return way;
}

static double time_at(const FmClock *clock, int64_t frame)
{
    return (double)(fm_clock_time(clock, (FmDate)frame * clock->base->frame) / clock->base->frame);
}

void fm_player_start(FmOp *op, const FmClock *clock, int64_t skip)
{
    Player *player = *(Player **)op->state;
    const int64_t frame = op->context->frame;
    fm_feed_close(&player->way.lease);
    fm_feed_close(&player->next.lease);
    player->bent = clock && !clock->plain;
    player->switching = false;
    player->age = player->calm = 0;
    player->last_age = player->bent ? FM_ENDLESS_FRAMES : player->playback.length - skip;
    player->speed = player->bent ? fm_clock_speed(clock, (FmDate)frame * clock->base->frame) : 1;
    double time = player->bent ? fmax(time_at(clock, frame), 0) : (double)skip;
    player->goal = time + player->speed * (player->delay - FM_STRIDE);
    if (time >= (double)player->playback.length) {
        player->last_age = 0;
        return;
    }
    player->way = first_way(player, time);
    take_way(&player->way, op);
    /* After a seek no head is there, and the device has yet to start. */
    if (player->way.lease.feed && !player->way.head && op->context->offline)
        fm_feed_view(&player->way.lease, 0, player->way.course.stretched ? 2048 : 8192,
                     fm_caller(op));
}

/* The new way takes over in time for `goal`; a stretcher is given a run-up at the old pace. */
static void switch_to(Player *player, FmOp *op, bool stretched)
{
    const int run_up = stretched ? fm_flow_reach(player->playback.source->rate) + CROSSFADE : 0;
    Way *next = &player->next;
    *next = (Way){.course = player->way.course, .origin = player->age + player->delay - run_up};
    next->course.from = stretched ? next->course.from + next->origin - player->way.origin
                                  : llround(player->goal / player->playback.ratio);
    next->course.stretched = stretched;
    next->course.pace = 1;
    next->course.lead = run_up / FM_STRIDE;
    if (stretched && player->age <= FM_STRIDE && is_direct(&player->way.course)) {
        Way *way = &player->way;
        next->course.pace =
            fmax(player->goal / player->playback.ratio - (double)way->course.from, 0) /
            (double)(player->age + player->delay);
        way->bridge = fm_bridge_plan(&way->course, next->course.pace, (int)next->origin);
        next->course.from = way->bridge.from[FM_GRAINS];
    }
    player->switching = true;
    take_way(next, op);
}

static void stop_switching(Player *player)
{
    fm_feed_close(&player->next.lease);
    player->switching = false;
}

static bool strays(const Way *way, int64_t age, double position)
{
    return fabs((double)(way->course.from + age - way->origin) - position) > LEEWAY;
}

/* Once a stride: foresees where the clock will be after the delay, and heads for there. */
static void steer(Player *player, FmOp *op, const FmClock *clock, int64_t frame)
{
    const double before = player->goal, ratio = player->playback.ratio;
    if (clock)
        player->speed = fm_clock_speed(clock, (FmDate)frame * clock->base->frame);
    player->goal =
        clock ? time_at(clock, frame + player->delay) : before + player->speed * FM_STRIDE;
    const double position = player->goal / ratio;
    const int64_t then = player->age + player->delay;
    bool even = fabs((player->goal - before) / ratio - FM_STRIDE) < 1e-3;
    player->calm = even && player->playback.pitch == 1 ? player->calm + 1 : 0;

    Way *way = &player->way, *next = &player->next;
    if (player->switching && !next->course.stretched && player->age < next->origin &&
        strays(next, then, position))
        stop_switching(player);
    if (!player->switching && (way->course.stretched ? player->calm * FM_STRIDE > player->delay
                                                     : strays(way, then, position)))
        switch_to(player, op, !way->course.stretched);
    if (way->course.stretched)
        fm_feed_post(&way->lease, position);
    if (player->switching && next->course.stretched)
        fm_feed_post(&next->lease, position);
}

static FmView view_of(const Way *way, FmOp *op, int64_t age, int frames)
{
    const FmCourse *course = &way->course;
    int64_t at = age - way->origin;
    const FmSamples *held = way->head;
    if (is_direct(course)) {
        held = course->source->memory;
        if (course->from + at >= course->end)
            return (FmView){.frames = frames};
        at = (course->from + at) % held->frames;
    }
    if (held && at < held->frames)
        return (FmView){held->channels, at, (int)FM_MIN(frames, held->frames - at), NULL};
    FmView view = fm_feed_view(&way->lease, at, frames, fm_caller(op));
    if (view.problem)
        op->context->fault(op->context, op, 1, view.problem);
    return view;
}

static void copy_out(FmOp *op, FmView view, int from)
{
    const size_t size = (size_t)view.frames * sizeof(float);
    for (int c = 0; c < op->outputs; c++) {
        if (!view.channels) {
            memset(op->out[c] + from, 0, size);
            continue;
        }
        const float *frames = view.channels[c] + view.offset;
        memcpy(op->out[c] + from, frames, size);
        /* The processor follows only a few dozen streams by itself. */
        for (size_t at = 0; at < size; at += CACHE_LINE)
            __builtin_prefetch((const char *)frames + PREFETCHED + at, 0, 2);
    }
}

/* Writes up to `frames`, and returns how many. */
static int play(const Way *way, FmOp *op, int64_t age, int from, int frames)
{
    if (way->bridge.grain) {
        for (int c = 0; c < op->outputs; c++)
            fm_bridge_read(&way->bridge, &way->course, c, age, op->out[c] + from, frames);
        return frames;
    }
    FmView view = view_of(way, op, age, frames);
    copy_out(op, view, from);
    return view.frames;
}

/* Blends the next way into `frames` that were just written, and returns how many it has done. */
static int cross_over(Player *player, FmOp *op, int from, int frames)
{
    const int64_t done = player->age - player->next.origin;
    FmView view = view_of(&player->next, op, player->age, frames);
    if (view.problem && !view.channels && player->next.course.stretched) {
        stop_switching(player); /* out of step is better than silent; `steer` tries again */
        return frames;
    }
    for (int c = 0; c < op->outputs; c++) {
        float *out = op->out[c] + from;
        for (int i = 0; i < view.frames; i++)
            out[i] += ((view.channels ? view.channels[c][view.offset + i] : 0) - out[i]) *
                      (float)(done + i + 1) / CROSSFADE;
    }
    if (done + view.frames == CROSSFADE) {
        fm_feed_close(&player->way.lease);
        player->way = player->next;
        player->next.lease = (FmLease){0};
        player->switching = false;
    }
    return view.frames;
}

static void find_end(Player *player, const FmClock *clock, int64_t frame)
{
    if (player->playback.length >= FM_ENDLESS_FRAMES)
        return;
    FmDate date = fm_clock_date(clock, (FmDate)player->playback.length * clock->base->frame);
    int64_t last = fm_date_frame(clock->base, date);
    player->last_age = last == FM_NO_FRAME ? FM_ENDLESS_FRAMES : player->age + last - frame;
}

void fm_player_process(FmOp *op, const FmClock *clock, int from, int to)
{
    Player *player = *(Player **)op->state;
    const int64_t frame = op->context->frame;
    if ((player->way.lease.feed || player->switching) &&
        !(fm_feed_keep(&player->way.lease, fm_caller(op)) &&
          fm_feed_keep(&player->next.lease, fm_caller(op))))
        player->last_age = 0; /* a voice that was idle runs again, beside one that sounds */
    player->bent |= clock && !clock->plain;
    if (player->bent && clock && player->age < player->last_age)
        find_end(player, clock, frame + from);

    while (from < to && player->age < player->last_age) {
        const int within = (int)(player->age % FM_STRIDE);
        if (!within &&
            (player->bent || player->playback.ratio != 1 || player->way.course.stretched))
            steer(player, op, player->bent ? clock : NULL, frame + from);
        else if (!within)
            player->goal += FM_STRIDE;
        int64_t most =
            FM_MIN(FM_MIN(to - from, FM_STRIDE - within), player->last_age - player->age);
        int count = play(&player->way, op, player->age, from, (int)most);
        if (player->switching && player->age >= player->next.origin)
            count = cross_over(player, op, from, count);
        from += count;
        player->age += count;
    }
    if (from < to) {
        copy_out(op, (FmView){.frames = to - from}, from);
        fm_feed_close(&player->way.lease);
        stop_switching(player);
    }
}

static void start(FmOp *op, int lane, FmStart start)
{
    (void)lane;
    fm_player_start(op, NULL, start.skip);
}

static void process(FmOp *op, int from, int to)
{
    fm_player_process(op, NULL, from, to);
}

/* Where there is no clock: in a voice, or in a signal that makes the speed. */
FM_PLAIN_UNIT(player) = {
    .name = "player",
    .state_size = sizeof(Player *),
    .open = fm_player_open,
    .start = start,
    .process = process,
};
