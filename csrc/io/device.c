#include "io/device.h"

#include <dlfcn.h>
#include <fcntl.h>
#include <portaudio.h>
#include <pthread.h>
#include <stdatomic.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "base/arena.h"
#include "base/cpu.h"

enum { NULL_BLOCK = 256 };

/* A device that has not asked for sound for this long is gone. */
static const double LONGEST_SILENCE = 2;

struct FmDevice {
    FmDeviceSettings settings;
    char name[128];
    PaStream *stream; /* NULL for the null device */
    pthread_t ticker;
    float *discarded;
    FmPull pull;
    void *user;
    bool started;
    atomic_bool open, pulling; /* [control]'s and [audio]'s */
    atomic_long pulls, dropouts;
    long seen_pulls;
    double seen_at;
};

/* ALSA, JACK and PortAudio all print while they probe; there is no one switch for it. */
static int hush(void)
{
    fflush(stderr);
    int saved = fcntl(STDERR_FILENO, F_DUPFD_CLOEXEC, 3),
        sink = open("/dev/null", O_WRONLY | O_CLOEXEC);
    if (saved >= 0 && sink >= 0)
        dup2(sink, STDERR_FILENO);
    if (sink >= 0)
        close(sink);
    return saved;
}

static void unhush(int saved)
{
    if (saved >= 0) {
        dup2(saved, STDERR_FILENO);
        close(saved);
    }
}

static void ignore(void)
{
}

/* Calls a function of one pointer, if this PortAudio brought its library along. */
static void call_if_present(const char *name, const void *argument)
{
    void (*function)(const void *);
    void *found = dlsym(RTLD_DEFAULT, name);
    memcpy(&function, &found, sizeof found);
    if (found)
        function(argument);
}

static bool initialise(FmError *error)
{
    setenv("JACK_NO_START_SERVER", "1", 0);
    call_if_present("PaJack_SetClientName", "fermata");
    call_if_present("snd_lib_error_set_handler", (const void *)ignore);
    call_if_present("jack_set_info_function", (const void *)ignore);
    int saved = hush();
    PaError status = Pa_Initialize();
    unhush(saved);
    call_if_present("jack_set_error_function", (const void *)ignore);
    return status == paNoError ||
           fm_fail(error, "cannot start PortAudio: %s", Pa_GetErrorText(status));
}

/* A running JACK server was started on purpose, and holds the card that ALSA would offer. */
static PaDeviceIndex default_device(bool output)
{
    const PaHostApiInfo *jack = Pa_GetHostApiInfo(Pa_HostApiTypeIdToHostApiIndex(paJACK));
    if (jack && jack->defaultOutputDevice != paNoDevice)
        return output ? jack->defaultOutputDevice : jack->defaultInputDevice;
    return output ? Pa_GetDefaultOutputDevice() : Pa_GetDefaultInputDevice();
}

bool fm_devices_list(void (*visit)(void *, const FmDeviceInfo *), void *user, FmError *error)
{
    if (!initialise(error))
        return false;
    for (PaDeviceIndex i = 0; i < Pa_GetDeviceCount(); i++) {
        const PaDeviceInfo *info = Pa_GetDeviceInfo(i);
        visit(user, &(FmDeviceInfo){info->name, Pa_GetHostApiInfo(info->hostApi)->name,
                                    info->maxInputChannels, info->maxOutputChannels,
                                    info->defaultSampleRate, i == default_device(true)});
    }
    Pa_Terminate();
    return true;
}

static PaDeviceIndex find_output(const char *name)
{
    if (!name)
        return default_device(true);
    char *end;
    long number = strtol(name, &end, 10);
    PaDeviceIndex partly = paNoDevice;
    for (PaDeviceIndex i = 0; i < Pa_GetDeviceCount(); i++) {
        const PaDeviceInfo *info = Pa_GetDeviceInfo(i);
        if (!info->maxOutputChannels)
            continue;
        if (!strcmp(info->name, name) || (!*end && number == i + 1))
            return i;
        if (partly == paNoDevice && *end &&
            (strcasestr(info->name, name) ||
             strcasestr(Pa_GetHostApiInfo(info->hostApi)->name, name)))
            partly = i;
    }
    return partly;
}

static void pull_once(FmDevice *device, const float *input, float *output, int frames)
{
    device->pulling = true;
    if (device->open)
        device->pull(device->user, input, output, frames);
    else
        memset(output, 0, (size_t)frames * (size_t)device->settings.outputs * sizeof *output);
    device->pulling = false;
    device->pulls++;
}

static int on_buffer(const void *input, void *output, unsigned long frames,
                     const PaStreamCallbackTimeInfo *time, PaStreamCallbackFlags flags, void *user)
{
    (void)time;
    FmDevice *device = user;
    device->dropouts += (flags & (paOutputUnderflow | paInputOverflow)) != 0;
    pull_once(device, input, output, (int)frames);
    return paContinue;
}

static bool open_stream(FmDevice *device, FmError *error)
{
    FmDeviceSettings *settings = &device->settings;
    PaDeviceIndex out = find_output(settings->name);
    if (out == paNoDevice && settings->name)
        return fm_fail(error, "no sound card matches '%s'; `fermata devices` lists them",
                       settings->name);
    if (out == paNoDevice)
        return fm_fail(error, "no sound card was found. Connect one or start a JACK server; or "
                              "keep time in silence with "
                              "--device null; or write a file with `fermata render`");
    const PaDeviceInfo *card = Pa_GetDeviceInfo(out);
    PaDeviceIndex in =
        card->maxInputChannels ? out : Pa_GetHostApiInfo(card->hostApi)->defaultInputDevice;
    const PaDeviceInfo *source = Pa_GetDeviceInfo(in);
    snprintf(device->name, sizeof device->name, "%s", card->name);
    settings->outputs = FM_MIN(settings->outputs, card->maxOutputChannels);
    settings->inputs = source ? FM_MIN(settings->inputs, source->maxInputChannels) : 0;
    PaStreamParameters output = {out, settings->outputs, paFloat32, card->defaultLowOutputLatency,
                                 NULL};
    PaStreamParameters input = {in, settings->inputs, paFloat32,
                                source ? source->defaultLowInputLatency : 0, NULL};

    int saved = hush();
    if (Pa_IsFormatSupported(settings->inputs ? &input : NULL, &output, settings->rate) ==
        paInvalidSampleRate)
        settings->rate = (int)card->defaultSampleRate;
    PaError status =
        Pa_OpenStream(&device->stream, settings->inputs ? &input : NULL, &output, settings->rate,
                      (unsigned long)settings->block, paDitherOff, on_buffer, device);
    unhush(saved);
    if (status == paNoError)
        settings->latency = Pa_GetStreamInfo(device->stream)->outputLatency;
    return status == paNoError || fm_fail(error,
                                          "cannot open '%s': %s. Another program may hold it; "
                                          "`fermata devices` lists the others",
                                          device->name, Pa_GetErrorText(status));
}

FmDevice *fm_device_open(FmDeviceSettings *settings, FmError *error)
{
    FmDevice *device = calloc(1, sizeof *device);
    if (!device) {
        fm_fail(error, "out of memory");
        return NULL;
    }
    device->settings = *settings;
    bool opened;
    if (settings->name && !strcmp(settings->name, "null")) {
        snprintf(device->name, sizeof device->name, "null");
        device->settings.block = settings->block ? settings->block : NULL_BLOCK;
        device->discarded =
            calloc((size_t)device->settings.block * (size_t)settings->outputs, sizeof(float));
        opened = device->discarded || fm_fail(error, "out of memory");
    } else if ((opened = initialise(error)) && !(opened = open_stream(device, error))) {
        Pa_Terminate();
    }
    if (!opened) {
        free(device);
        return NULL;
    }
    *settings = device->settings;
    return device;
}

const char *fm_device_name(const FmDevice *device)
{
    return device->name;
}

static void *tick(void *argument)
{
    FmDevice *device = argument;
    const double start = fm_wall_time(),
                 period = (double)device->settings.block / device->settings.rate;
    for (long count = 1; device->open; count++) {
        pull_once(device, NULL, device->discarded, device->settings.block);
        fm_sleep(start + (double)count * period - fm_wall_time());
    }
    return NULL;
}

bool fm_device_start(FmDevice *device, FmPull pull, void *user, FmError *error)
{
    device->pull = pull;
    device->user = user;
    device->open = true;
    device->seen_at = fm_wall_time();
    if (!device->stream)
        return (device->started = !pthread_create(&device->ticker, NULL, tick, device)) ||
               fm_fail(error, "no thread could be started");
    int saved = hush();
    PaError status = Pa_StartStream(device->stream);
    unhush(saved);
    return (device->started = status == paNoError) ||
           fm_fail(error, "cannot start '%s': %s", device->name, Pa_GetErrorText(status));
}

bool fm_device_is_alive(FmDevice *device)
{
    if (!device->stream || !device->started)
        return true;
    if (device->pulls != device->seen_pulls) {
        device->seen_pulls = device->pulls;
        device->seen_at = fm_wall_time();
    }
    return Pa_IsStreamActive(device->stream) == 1 &&
           fm_wall_time() - device->seen_at < LONGEST_SILENCE;
}

long fm_device_dropouts(FmDevice *device)
{
    return device->dropouts;
}

void fm_device_close(FmDevice *device)
{
    bool alive = fm_device_is_alive(device);
    device->open = false;
    while (device->pulling)
        fm_sleep(0.001);
    if (!alive)
        return; /* every PortAudio call on such a stream hangs, and its callback keeps `device` */
    if (device->stream) {
        int saved = hush();
        if (device->started)
            Pa_StopStream(device->stream);
        Pa_CloseStream(device->stream);
        Pa_Terminate();
        unhush(saved);
    } else if (device->started) {
        pthread_join(device->ticker, NULL);
    }
    free(device->discarded);
    free(device);
}
