/* Everything that a message can set: a declared Control, a parameter, a speed. [audio] owns it. */
#pragma once

#include <stdint.h>

#include "base/chain.h"
#include "score/timer.h"

/* Only a Date holds beats or bars. */
typedef enum { FM_NOTHING, FM_NUMBER, FM_WORD, FM_BEATS, FM_BARS } FmValueKind;

typedef struct {
    FmValueKind kind;
    bool is_numeral; /* a word that spells a finite number, such as "0.75" */
    union {
        double number;
        uint64_t word; /* fm_hash_text of it */
    };
    double spelled; /* that number */
} FmValue;

static inline FmValue fm_number(double number)
{
    return (FmValue){.kind = FM_NUMBER, .number = number};
}

typedef struct FmControl {
    FmValue value;
    float level;               /* the value as tapes read it; a word leaves it as it was */
    bool watched;              /* an expression reads it */
    bool followed;             /* a clock or a mapping follows it */
    bool driven;               /* the score itself can set it */
    bool reported;             /* the listener hears of every message to it */
    bool takes_numbers;        /* it has a range, or starts as a number */
    double low, high;          /* numbers are clamped to these */
    uint64_t touched, pressed; /* serials of its last message, and of its last press */
    FmChain hooks;             /* FmHook */
    FmChain writers;           /* running automations and mappings; the last one wins */
    float *motion;             /* a value for each frame of the slice, if anything can move it */
    FmLink moving;             /* in the scheduler's `moving` */
    void *keyboard;            /* an instrument's FmKeyboard */

    FmValue initial; /* as its description has it */
    uint64_t key;    /* the same in every edition */
    int edition;
    struct FmControl *heir; /* in the next edition; [control] sets it before that one is sent */
    FmLink in_touched;
} FmControl;

/* [audio] The control's counterpart in an edition, if that is a later one; NULL if it has none. */
static inline FmControl *fm_control_in(FmControl *control, int edition)
{
    while (control && control->edition < edition)
        control = control->heir;
    return control;
}

/* [any] What a value is to a control: for one that takes numbers, a numeral is its number. */
static inline FmValue fm_control_takes(const FmControl *control, FmValue value)
{
    return value.is_numeral && control->takes_numbers ? fm_number(value.spelled) : value;
}

/* [audio] Sets the value, and tells nothing. */
void fm_control_store(FmScheduler *scheduler, FmControl *control, FmValue value);

/* [audio] Hands the values that were sent over to the next edition. */
void fm_controls_succeed(FmScheduler *scheduler);

/* [audio] Lets go of the old edition's controls, which the nodes that an edit stops may have set.
 */
void fm_controls_forget(FmScheduler *scheduler);

/* A value for a control, as a ramp from now to `until`; a message is a ramp of no length. */
typedef struct {
    FmSegment segment;
    FmDate until;
} FmRamp;

/* Tells its owner of each message to a control, while it is in that control's `hooks`. */
typedef struct FmHook {
    FmLink link;
    FmControl *control;
    void (*heard)(FmScheduler *scheduler, struct FmHook *hook, const FmRamp *ramp);
} FmHook;

/* [audio] Sets the value and tells hooks and triggers. With no value it is a bare press. */
void fm_control_send(FmScheduler *scheduler, FmControl *control, FmValue value);

/* [audio] Follows a curve: triggers see the level, but no press; hooks are told only of `ramp`. */
void fm_control_move(FmScheduler *scheduler, FmControl *control, double number, const FmRamp *ramp);

static inline void fm_hook_attach(FmHook *hook)
{
    if (hook->control)
        fm_chain_join(&hook->control->hooks, &hook->link);
}
