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
    bool instant;           /* it never takes time */
    bool passive;           /* it does not hold its parent open */
    bool never_pads;        /* it ends with its content, even before its duration */
    bool in_loop;
    bool sought;        /* a seek is heading for it or into it, so it is not assumed to end */
    const void *origin; /* its description */
    void *track;        /* the listener's own */

    /* As it plays */
    FmStatus status;
    bool ghost; /* it goes on only to be faded out by an ancestor, and reports nothing */
    bool ready; /* it has reached its min */
    bool form_over;
    int open_children, awaited, awaited_alive;
    FmCause cause; /* what started it; once it is over, what ended it */
    FmClock clock;
    FmMoment start; /* its start, in beats */
    FmTimer step;   /* its start, then its min or the end of its content, then its release */
    FmTimer limit;  /* its duration or max */
    FmChain active; /* children that are cued, running or releasing */
    FmLink sibling;
};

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

/* Starts its clock, and has it follow its speed, tempo and meter until they are detached. */
void fm_node_start_clock(FmScheduler *, FmNode *, FmDate date);

/* Changes its speed as a signal bends it. */
void fm_node_bend(FmScheduler *, FmNode *, double speed);

/* Sets the timers of its marks; and, after any of them or an embedded child ends, settles them. */
void fm_marks_begin(FmScheduler *, FmNode *);
void fm_marks_settle(FmScheduler *, FmNode *);

/* Ends it if its content is over and nothing else holds it. */
void fm_node_check_content(FmScheduler *, FmNode *);
