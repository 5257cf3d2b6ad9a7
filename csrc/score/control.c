#include "score/control.h"

#include "score/scheduler.h"
#include "score/sync.h"

enum { DEEPEST_RELAY = 32 }; /* mappings may form a ring */

void fm_control_store(FmScheduler *s, FmControl *control, FmValue value)
{
    if (value.kind == FM_NUMBER && !isnan(value.number)) {
        value.number = fmin(fmax(value.number, control->low), control->high);
        float level = (float)fmin(fmax(value.number, -1e30), 1e30);
        s->revision += level != control->level;
        control->level = level;
    }
    if (value.kind != FM_NOTHING)
        control->value = value;
    if (!control->in_touched.chain)
        fm_chain_join(&s->touched, &control->in_touched);
    if (control->motion)
        fm_chain_join(&s->moving, &control->moving);
}

static void tell(FmScheduler *s, FmControl *control, const FmRamp *ramp)
{
    if (ramp && s->relays < DEEPEST_RELAY) {
        s->relays++;
        for (FmLink *link = control->hooks.first; link; link = link->next) {
            FmHook *hook = FM_OWNER(link, FmHook, link);
            hook->heard(s, hook, ramp);
        }
        s->relays--;
    }
    if (control->watched)
        fm_syncs_listen(s);
}

void fm_control_send(FmScheduler *s, FmControl *control, FmValue value)
{
    value = fm_control_takes(control, value);
    fm_control_store(s, control, value);
    control->touched = ++s->serial;
    if (value.kind != FM_NUMBER || (value.number != 0 && !isnan(value.number)))
        control->pressed = s->serial;
    double number = control->value.kind == FM_NUMBER ? control->value.number : NAN;
    tell(s, control, &(FmRamp){{.from = number, .to = number}, s->now});
    if (control->reported)
        s->listener->set(s, control);
}

void fm_control_move(FmScheduler *s, FmControl *control, double number, const FmRamp *ramp)
{
    fm_control_store(s, control, fm_number(number));
    tell(s, control, ramp);
}
