/* What pulls the engine: a sound card; or a clock, which is the device "null" and also stands in
 * while the card is away. All [control]. */
#pragma once

#include "base/error.h"

typedef struct FmDevice FmDevice;

typedef struct {
    const char *name, *system; /* valid during the visit */
    int inputs, outputs;
    double rate;
    bool is_default;
} FmDeviceInfo;

/* [audio] Fills `frames` interleaved frames. `input` may be NULL. Calls never overlap, but they may
 * move from one thread to another. */
typedef void (*FmPull)(void *user, const float *input, float *output, int frames);

typedef struct {
    /* Part of a device's name, its number from 1, "null", or NULL for the default. */
    const char *name;
    int rate, inputs, outputs;
    int block;      /* frames a pull; 0 leaves it to the device */
    double latency; /* seconds from a pull to its sound; the device fills it in */
} FmDeviceSettings;

typedef struct {
    long dropouts; /* buffers that the card says were late */
    int losses;    /* times that it has gone away */
    bool is_away;
    FmDeviceSettings card; /* as last granted; whatever they are, the pulls keep their shape */
} FmDeviceState;

bool fm_devices_list(void (*visit)(void *user, const FmDeviceInfo *), void *user, FmError *error);

/* Lowers the channel counts to what the device has, and takes its rate if it refuses the one given.
 */
FmDevice *fm_device_open(FmDeviceSettings *settings, FmError *error);

const char *fm_device_name(const FmDevice *device);

bool fm_device_start(FmDevice *device, FmPull pull, void *user, FmError *error);

FmDeviceState fm_device_state(FmDevice *device);

/* After it returns, `pull` is not called again. */
void fm_device_stop(FmDevice *device);

/* Stops it too. It does not hang on a card that has gone. */
void fm_device_close(FmDevice *device);
