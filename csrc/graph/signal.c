#include "graph/signal.h"

const char *const fm_signal_kind_names[] = {
    "unit",     "feed",       "sum",      "beside",   "pick", "sound",  "input",
    "constant", "control",    "feedback", "bus",      "send", "return", "passage",
    "mixed",    "instrument", "field",    "property", "out",  NULL};

const char *const fm_form_names[] = {"parallel", "sequence",  "choice",     "timeline",
                                     "loop",     "message",   "automation", "mapping",
                                     "task",     "sequencer", NULL};

void fm_signal_chain(FmSignal *signal)
{
    signal->spine = -1;
    signal->weight = signal->count;
    /* A number lasts only as long as the sum that it is written in. */
    for (int i = 0; signal->kind == FM_SIGNAL_SUM && i < signal->count; i++)
        signal->chains &= signal->operands[i].signal || signal->operands[i].span.seconds == 0;
    for (int i = 0; signal->chains && i < signal->count; i++) {
        const FmSignal *operand = signal->operands[i].signal;
        if (operand && operand->chains && operand->kind == signal->kind &&
            (!signal->passage || signal->passage->form == operand->passage->form) &&
            operand->weight + signal->count > signal->weight) {
            signal->spine = i;
            signal->weight = operand->weight + signal->count;
        }
    }
}
