#include "stream/feed.h"

#include "base/cpu.h"

enum {
    MOST_FEEDS = 512,
    STALE = 256,           /* frames without a call */
    STRAIGHT_RING = 65536, /* frames, at 48 kHz */
    STRETCHED_RING = 16384,
};

/* The low bits of a feed's state; the rest count its leases. */
enum { FREE, CLAIMED, OPEN, CLOSED, PHASES };

static const char *const LATE =
    "had a gap: the disk or the stretcher fell behind. Use a faster disk, or stretch fewer sounds";
static const char *const TOO_MANY = "is silent: 512 sounds are streamed or stretched already";
static const char *const NO_MEMORY = "went silent: there is no memory left to play it";

typedef struct FmFeed {
    atomic_uint_fast64_t state;
    atomic_bool busy; /* held by whoever computes it, or takes it apart */

    /* [audio] writes these; `course` only while it is claimed */
    FmCourse course;
    FmMarks marks;
    const void *_Atomic engine;
    atomic_llong seen; /* the engine's frame at its last call */
    atomic_llong read; /* no earlier frame is wanted */

    /* Whoever is `busy` writes these */
    FmFlow *flow;
    FmSamples *ring;
    atomic_llong written;
    const char *_Atomic problem;
    atomic_llong problem_at;
} FmFeed;

static FmFeed feeds[MOST_FEEDS];
static atomic_int used; /* no later feed has ever been */

static bool try_hold(FmFeed *feed)
{
    return !atomic_exchange(&feed->busy, true);
}

static void hold(FmFeed *feed)
{
    while (!try_hold(feed))
        fm_sleep(0.0002);
}

static void fail(FmFeed *feed, const char *problem)
{
    feed->problem_at = feed->written;
    feed->problem = problem;
}

static void begin(FmFeed *feed)
{
    const FmSource *source = feed->course.source;
    const char *problem = NO_MEMORY;
    int frames = feed->course.stretched ? STRETCHED_RING : STRAIGHT_RING;
    feed->ring =
        fm_channels_new(source->rate, source->width, frames * fm_rate_factor(source->rate));
    feed->flow = feed->ring ? fm_flow_new(&feed->course, &feed->marks, &problem) : NULL;
    if (!feed->flow)
        fail(feed, problem);
}

/* These two need the feed held. */
static void take_apart(FmFeed *feed)
{
    fm_flow_free(feed->flow);
    fm_samples_release(feed->ring);
    feed->flow = NULL;
    feed->ring = NULL;
    feed->state -= CLOSED - FREE;
}

static bool advance(FmFeed *feed)
{
    if (!feed->flow && !feed->problem)
        begin(feed);
    const int64_t written = feed->written;
    if (!feed->flow || written + FM_SOURCE_CHUNK > feed->read + feed->ring->frames)
        return false;
    const int64_t at = written % feed->ring->frames;
    float *rest[FM_FEED_CHANNELS];
    for (int c = 0; c < feed->ring->width; c++)
        rest[c] = feed->ring->channels[c] + at;
    int count =
        fm_flow_read(feed->flow, rest, (int)FM_MIN(FM_SOURCE_CHUNK, feed->ring->frames - at));
    if (!feed->problem && fm_flow_problem(feed->flow))
        fail(feed, fm_flow_problem(feed->flow));
    feed->written = written + FM_MAX(count, 0);
    return count >= 0;
}

static bool tend(FmFeed *feed, bool computes)
{
    if (feed->state % PHASES < (computes ? OPEN : CLOSED) || !try_hold(feed))
        return false;
    uint64_t phase = feed->state % PHASES;
    if (phase == CLOSED)
        take_apart(feed);
    bool worked = computes && phase == OPEN && advance(feed);
    feed->busy = false;
    return worked;
}

bool fm_feeds_work(void)
{
    bool worked = false;
    for (int i = 0; i < used; i++)
        worked |= tend(&feeds[i], true);
    return worked;
}

void fm_feeds_forget(const FmSource *source)
{
    for (FmFeed *feed = feeds; feed < feeds + used; feed++) {
        if (feed->state % PHASES != CLOSED)
            continue;
        hold(feed);
        if (feed->state % PHASES == CLOSED && feed->course.source == source)
            take_apart(feed);
        feed->busy = false;
    }
}

static void close_stale(FmCaller caller)
{
    for (FmFeed *feed = feeds; feed < feeds + used; feed++) {
        uint64_t state = feed->state;
        if (state % PHASES == OPEN && feed->engine == caller.engine &&
            feed->seen < caller.frame - STALE)
            fm_feed_close(&(FmLease){feed, state});
        if (caller.may_wait)
            tend(feed, false);
    }
}

static FmFeed *claim(void)
{
    for (int i = 0; i < MOST_FEEDS; i++) {
        uint_fast64_t state = feeds[i].state;
        if (state % PHASES != FREE ||
            !atomic_compare_exchange_strong(&feeds[i].state, &state, state + PHASES + CLAIMED))
            continue;
        for (int before = used; before <= i;)
            atomic_compare_exchange_strong(&used, &before, i + 1);
        return &feeds[i];
    }
    return NULL;
}

void fm_feed_open(FmLease *lease, const FmCourse *course, int64_t first, FmCaller caller)
{
    fm_feed_close(lease);
    close_stale(caller);
    FmFeed *feed = lease->feed = claim();
    if (!feed)
        return;
    feed->course = *course;
    feed->marks.count = course->lead;
    feed->engine = caller.engine;
    feed->seen = caller.frame;
    feed->read = first;
    feed->written = 0;
    feed->problem = NULL;
    lease->ticket = atomic_fetch_add(&feed->state, OPEN - CLAIMED) + OPEN - CLAIMED;
    fm_workers_wake();
}

bool fm_feed_keep(FmLease *lease, FmCaller caller)
{
    FmFeed *feed = lease->feed;
    if (feed && feed->state != lease->ticket) {
        lease->feed = NULL;
        return false;
    }
    if (feed) {
        atomic_store_explicit(&feed->engine, caller.engine, memory_order_relaxed);
        atomic_store_explicit(&feed->seen, caller.frame, memory_order_relaxed);
    }
    return true;
}

void fm_feed_post(const FmLease *lease, double position)
{
    if (!lease->feed)
        return;
    FmMarks *marks = &lease->feed->marks;
    marks->positions[marks->count % FM_MARKS_KEPT] = position;
    marks->count++;
    fm_workers_wake();
}

FmView fm_feed_view(const FmLease *lease, int64_t at, int frames, FmCaller caller)
{
    FmFeed *feed = lease->feed;
    if (!feed)
        return (FmView){.frames = frames, .problem = TOO_MANY};
    bool has_room = at / FM_SOURCE_CHUNK != feed->read / FM_SOURCE_CHUNK;
    atomic_store_explicit(&feed->read, at, memory_order_release);
    if (has_room)
        fm_workers_wake();
    if (caller.may_wait && feed->written < at + frames) {
        hold(feed);
        while (feed->written < at + frames && advance(feed))
            continue;
        feed->busy = false;
        fm_workers_wake();
    }
    const int64_t ready = feed->written - at;
    const char *problem = feed->problem;
    problem = problem && at >= feed->problem_at ? problem : NULL;
    if (ready <= 0)
        return (FmView){.frames = frames, .problem = problem ? problem : LATE};
    const int64_t offset = at % feed->ring->frames;
    return (FmView){feed->ring->channels, offset,
                    (int)FM_MIN(FM_MIN(frames, ready), feed->ring->frames - offset), problem};
}

void fm_feed_close(FmLease *lease)
{
    uint_fast64_t open = lease->ticket;
    if (lease->feed &&
        atomic_compare_exchange_strong(&lease->feed->state, &open, open + CLOSED - OPEN))
        fm_workers_wake();
    lease->feed = NULL;
}
