/* PortAudio, loaded when first used, one instance for each user. It looks for devices only as it
 * starts, is not safe across threads, and once its JACK server has died it hangs or aborts on every
 * way to shut it down. So an instance can be abandoned, and the next user gets a fresh copy of the
 * library. [control, worker] */
#pragma once

#include <portaudio.h>

#include "base/error.h"

// clang-format off
#define FM_PORTAUDIO(X) X(Initialize) X(Terminate) X(GetErrorText) X(GetDeviceCount) \
    X(GetDeviceInfo) X(GetHostApiInfo) X(HostApiTypeIdToHostApiIndex) X(GetDefaultOutputDevice) \
    X(IsFormatSupported) X(OpenStream) X(GetStreamInfo) X(StartStream) X(IsStreamActive) \
    X(StopStream) X(CloseStream)
// clang-format on

#define FM_DECLARE_PORTAUDIO(name) __typeof__(Pa_##name) *(name);

typedef struct FmPortAudio {
    FM_PORTAUDIO(FM_DECLARE_PORTAUDIO)
    void *library; /* for dlsym */
    struct FmPortAudio *next;
    bool taken;
} FmPortAudio;

/* Initialised, with the devices that are there now; or NULL. */
FmPortAudio *fm_portaudio_take(FmError *error);

/* Terminates it. To abandon it, leave this out. */
void fm_portaudio_give_back(FmPortAudio *);

/* ALSA, JACK and PortAudio all print while they probe. Between `true` and `false`, what C libraries
 * print goes nowhere; Lua keeps a standard error of its own. */
void fm_libraries_hush(bool on);
