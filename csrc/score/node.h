/* One place in the score's tree: an interval of any form, or a process such as an automation.
 * [control] builds it; from then on it is [audio]'s. */
#pragma once

#include "score/scheduler.h"

/* The times that a passage may state. In the order of fm_time_names. */
typedef enum {
    FM_DURATION,
    FM_MIN,
    FM_MAX,
    FM_AT,
    FM_RELEASE,
    FM_TAIL,
    FM_FADE_IN,
    FM_FADE_OUT,
    FM_SKIP,    /* its content starts this far in */
    FM_OVERLAP, /* it ends this long before its content does */
    FM_TIMES
} FmTime;

extern const char *const fm_time_names[];

#define FM_USUAL_RELEASE 0.005 /* seconds */
#define FM_EDIT_FADE 0.02      /* seconds */

typedef enum { FM_IDLE, FM_CUED, FM_RUNNING, FM_RELEASING, FM_DONE, FM_DEAD } FmStatus;

/* Why it stops. All but the first cut it short, and take the usual release. */
typedef enum { FM_AT_ITS_END, FM_BY_TRIGGER, FM_BY_TIMEOUT } FmEnding;

/* What a form does with its children, or a process with its time. Any entry may be NULL. */
typedef struct {
    void (*begin)(FmScheduler *, FmNode *);
    void (*child_over)(FmScheduler *, FmNode *, FmNode *child); /* done, or dead */
    void (*halt)(FmScheduler *, FmNode *);
    /* Applies `visit` to the timers that it keeps besides the node's own. */
    void (*timers)(FmScheduler *, FmNode *, void (*visit)(FmScheduler *, FmTimer *));
    /* Takes over from the running node `old` in an edit, after its active children have. */
    void (*succeed)(FmScheduler *, FmNode *old, FmNode *node);
} FmBehaviour;

/* The end of one of an interval's signals. */
typedef struct {
    enum { FM_MARK_AFTER, FM_MARK_CHILD, FM_MARK_BOTH, FM_MARK_EITHER, FM_MARK_NEVER } kind;
    FmSpan span;
    FmNode *owner, *child;
    int first, second; /* earlier marks */
    bool reached;
    FmTimer timer;
} FmMark;

typedef struct {
    FmControl *target; /* NULL: it only goes out */
    FmValue value;
    const void *origin;
} FmMessage;

typedef struct {
    FmNode **nodes;
    int count;
} FmNodes;

typedef struct FmFades FmFades;

struct FmNode {
    /* As written */
    const FmBehaviour *behaviour;
    void *detail;                  /* the behaviour's own */
    const FmSpan *times[FM_TIMES]; /* NULL where none is stated */
    FmProgram condition;
    FmSync *end;       /* its trigger, or the Sync that it runs `to` */
    FmNodes children;  /* those that its form starts */
    FmNodes embedded;  /* intervals inside its signals */
    FmNodes followers; /* siblings that come `after` it */
    int awaits;        /* siblings and syncs that it follows */
    FmMark *marks;
    int mark_count;
    int content_mark; /* its signals end here; -1 if it has none */
    FmMessage *exits;
    int exit_count;
    FmHook speed, tempo, meter, trigger;
    FmHook start_date, stop_date; /* Dates in a Group, from the parent's start */
    FmNode *parent;
    int index;              /* among its parent's children; -1 if embedded */
    int opens, closes;      /* its place in a walk of the tree, going in and coming out */
    double content_seconds; /* the least that its content lasts; may be infinite */
    bool content_is_rigid;  /* and the most */
    struct {
        double speed, tempo, bar;
    } planned;       /* what lengths were measured at */
    FmFades *fades;  /* NULL if it has none, and is no part of a crossfade */
    bool instant;    /* it never takes time */
    bool passive;    /* it does not hold its parent open */
    bool never_pads; /* it ends with its content, even before its duration */
    bool in_loop, in_endless_loop;
    bool sought;        /* a seek is heading for it or into it, so it is not assumed to end */
    const void *origin; /* its description */
    void *track;        /* the listener's own */

    uint64_t key; /* the same in every edition */
    int edition;
    FmNode *heir, *predecessor; /* [control] sets them before the later edition is sent */
    bool has_task;              /* a task stands on it or inside it */
    bool joins_late; /* added by an edit, it starts where it would have stood, not at its beginning
                      */

    /* As it plays */
    FmStatus status;
    bool ghost; /* it goes on only to be faded out by an ancestor, and reports nothing */
    bool ready; /* it has reached its min */
    bool form_over;
    bool off_plan;       /* a clock in it is not as planned, so `content_seconds` may not hold */
    uint64_t spent;      /* presses up to this serial have been used, in it or on the way to it */
    bool fades_children; /* they play on, as ghosts, through its release */
    int open_children, awaited, awaited_alive;
    FmCause cause; /* what started it; once it is over, what ended it */
    FmClock clock;
    FmMoment start; /* its start, in beats */
    FmTimer step;   /* its start, then its min or the end of its content, then its release */
    FmTimer limit;  /* its duration or max */
    FmChain active; /* children that are cued, running or releasing */
    FmLink sibling;
    FmDate first_beat; /* the position at its clock's time 0 */
    int current;       /* the child that a sequence is at */
    int64_t cut_until; /* the frame after the one in which it was last cut short */
    FmChain fibers;    /* on its clock */
    FmChain expected;  /* fibers for its starts to come */
    bool awaits_task;
};

/* Without cues, a seek for a name takes whatever branch leads there. */
static inline bool fm_is_sought(const FmScheduler *s, const FmNode *node)
{
    return node->sought && s->frame <= s->assumed_until;
}

/* succession.c. After the whole score has succeeded, it reconsiders clocks that the edit changed.
 */
void fm_score_succeed(FmScheduler *, FmNode *root);
void fm_score_reconsider(FmScheduler *, FmNode *node);

/* Gives it the clock and the fades of its predecessor, which has started at some time. */
void fm_node_take_clock(FmNode *, const FmNode *old);

/* Unless the node is active, gives it the status of its predecessor, or makes it idle. */
void fm_node_take_status(FmNode *);

/* A node that has taken over a running clock sets its deadlines and hooks; the old one drops its
 * own. */
void fm_node_resume(FmScheduler *, FmNode *);
void fm_node_withdraw(FmScheduler *, FmNode *);

/* Stops a node that an edit has removed. Its parent is not told. */
void fm_node_dismiss(FmScheduler *, FmNode *);

/* Its start point has come: reads its condition, and starts it after its `at` or skips it. */
void fm_node_cue(FmScheduler *, FmNode *, FmCause);

/* The two halves of fm_node_cue, for forms that read conditions themselves. */
void fm_node_admit(FmScheduler *, FmNode *, FmCause);
void fm_node_skip(FmScheduler *, FmNode *, FmCause);

/* Its form has nothing more to start. */
void fm_node_form_over(FmScheduler *, FmNode *);

/* Ends a running node, and tells its parent. */
void fm_node_finish(FmScheduler *, FmNode *, FmEnding);

/* The moment that lies `span` after its start. */
FmMoment fm_node_after(const FmNode *, FmSpan span);

/* A span as ticks of its clock, at the tempo that this has or is heading for. */
FmDate fm_node_ticks(const FmNode *, FmSpan span);

/* Starts its clock, and changes no other node. */
void fm_node_start_clock(FmScheduler *, FmNode *, FmDate date);

/* Has its clock follow its speed, tempo and meter until they are detached. */
void fm_node_heed_clock(FmNode *);

/* It lasts other than was planned, and so may all that holds it. */
void fm_node_leave_plan(FmNode *);

/* Changes its speed as a signal bends it. */
void fm_node_bend(FmScheduler *, FmNode *, double speed);

/* Sets the timers of its marks; and, after any of them or an embedded child ends, settles them. */
void fm_marks_begin(FmScheduler *, FmNode *);
void fm_marks_settle(FmScheduler *, FmNode *);
FmMoment fm_mark_moment(const FmNode *, const FmMark *); /* of one that is a date */

/* Ends it if its content is over and nothing else holds it. */
void fm_node_check_content(FmScheduler *, FmNode *);
