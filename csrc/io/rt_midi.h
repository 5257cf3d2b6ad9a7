/* RtMidi, which is loaded when first used, and its clients. All [control]. */
#pragma once

#include <rtmidi/rtmidi_c.h>

#include "io/midi.h"

enum { FM_MIDI_NAME = 512 };

// clang-format off
#define FM_RT_MIDI(X) X(in_create) X(out_create) X(in_free) X(out_free) X(get_port_count) \
    X(get_port_name) X(open_port) X(open_virtual_port) X(close_port) X(in_set_callback) \
    X(out_send_message)
// clang-format on

#define FM_DECLARE_RT_MIDI(name) __typeof__(rtmidi_##name) *(name);

typedef struct {
    FM_RT_MIDI(FM_DECLARE_RT_MIDI)
} FmRtMidi;

extern FmRtMidi fm_rt;

bool fm_rt_load(FmError *error);

/* It prints through C++ whenever a system is absent, so standard error itself is turned away. */
int fm_rt_hush(void);
void fm_rt_unhush(int loud);

/* NULL if that system is absent. */
RtMidiPtr fm_rt_client(const char *system, bool is_input);

/* Connects it, or disconnects it from a port that has gone; returns whether it is connected. */
bool fm_rt_connect(RtMidiPtr client, const FmMidiPort *port, bool is_connected);

/* Takes NULL too. */
void fm_rt_free(RtMidiPtr client, bool is_input);
