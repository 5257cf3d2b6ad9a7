/* The sound card, through PortAudio; and the device "null", which only keeps time. All [control].
 */
#pragma once

#include "base/error.h"

typedef struct FmDevice FmDevice;

typedef struct {
    const char *name, *system; /* valid during the visit */
    int inputs, outputs;
    double rate;
    bool is_default;
} FmDeviceInfo;

/* [audio] Fills `frames` interleaved frames. `input` may be NULL. */
typedef void (*FmPull)(void *user, const float *input, float *output, int frames);

typedef struct {
    const char
        *name; /* part of a device's name, its number from 1, "null", or NULL for the default */
    int rate, inputs, outputs;
    int block;      /* frames a pull; 0 leaves it to the device */
    double latency; /* seconds from a pull to its sound; the device fills it in */
} FmDeviceSettings;

bool fm_devices_list(void (*visit)(void *user, const FmDeviceInfo *), void *user, FmError *error);

/* Lowers the channel counts to what the device has, and takes its rate if it refuses the one given.
 */
FmDevice *fm_device_open(FmDeviceSettings *settings, FmError *error);

const char *fm_device_name(const FmDevice *device);

bool fm_device_start(FmDevice *device, FmPull pull, void *user, FmError *error);

/* False once a started device has gone away. */
bool fm_device_is_alive(FmDevice *device);

/* Buffers that the device says were late. */
long fm_device_dropouts(FmDevice *device);

/* After it returns, `pull` is not called again. It does not hang on a device that has gone. */
void fm_device_close(FmDevice *device);
