#include "io/card.h"

#include <dlfcn.h>
#include <math.h>
#include <stdatomic.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/arena.h"
#include "base/cpu.h"
#include "io/jack_watch.h"
#include "io/portaudio.h"
#include "io/thread.h"

/* Seconds without a call for sound, beyond two blocks; and for closing. */
static const double LONGEST_SILENCE = 1, LONGEST_CLOSING = 2;

struct FmCard {
    FmPortAudio *pa;
    PaStream *stream;
    FmCardIdentity identity;
    FmDeviceSettings settings;
    bool started;
    long seen_pulls, silent_looks;

    FmPull pull;
    void *user;
    atomic_bool connected;

    /* [audio] writes these */
    atomic_bool pulling;
    atomic_long pulls, dropouts;
};

static const PaHostApiInfo *system_of(const FmPortAudio *pa, PaDeviceIndex device)
{
    return pa->GetHostApiInfo(pa->GetDeviceInfo(device)->hostApi);
}

/* A running JACK server was started on purpose, and holds the card that ALSA would offer. */
static PaDeviceIndex default_output(const FmPortAudio *pa)
{
    const PaHostApiInfo *jack = pa->GetHostApiInfo(pa->HostApiTypeIdToHostApiIndex(paJACK));
    return jack && jack->defaultOutputDevice != paNoDevice ? jack->defaultOutputDevice
                                                           : pa->GetDefaultOutputDevice();
}

bool fm_devices_list(void (*visit)(void *, const FmDeviceInfo *), void *user, FmError *error)
{
    FmPortAudio *pa = fm_portaudio_take(error);
    if (!pa)
        return false;
    for (PaDeviceIndex i = 0; i < pa->GetDeviceCount(); i++) {
        const PaDeviceInfo *info = pa->GetDeviceInfo(i);
        visit(user, &(FmDeviceInfo){info->name, system_of(pa, i)->name, info->maxInputChannels,
                                    info->maxOutputChannels, info->defaultSampleRate,
                                    i == default_output(pa)});
    }
    fm_portaudio_give_back(pa);
    return true;
}

static PaDeviceIndex find_named(const FmPortAudio *pa, const char *name)
{
    char *end;
    long number = strtol(name, &end, 10);
    PaDeviceIndex partly = paNoDevice;
    for (PaDeviceIndex i = 0; i < pa->GetDeviceCount(); i++) {
        const PaDeviceInfo *info = pa->GetDeviceInfo(i);
        if (!info->maxOutputChannels)
            continue;
        if (!strcmp(info->name, name) || (!*end && number == i + 1))
            return i;
        if (partly == paNoDevice && *end &&
            (strcasestr(info->name, name) || strcasestr(system_of(pa, i)->name, name)))
            partly = i;
    }
    return partly;
}

/* ALSA ends a name in "(hw:1,0)", and a card that is plugged in again may get another number. */
static PaDeviceIndex find_known(const FmPortAudio *pa, const FmCardIdentity *known)
{
    const char *number = strstr(known->name, "(hw:");
    PaDeviceIndex alike = paNoDevice;
    for (PaDeviceIndex i = 0; i < pa->GetDeviceCount(); i++) {
        const PaDeviceInfo *info = pa->GetDeviceInfo(i);
        if (!info->maxOutputChannels || (int)system_of(pa, i)->type != known->system)
            continue;
        if (!strncmp(info->name, known->name, sizeof known->name - 1))
            return i;
        if (number && !strncmp(info->name, known->name, (size_t)(number + 4 - known->name)))
            alike = i;
    }
    return alike;
}

static int on_buffer(const void *input, void *output, unsigned long frames,
                     const PaStreamCallbackTimeInfo *time, PaStreamCallbackFlags flags, void *user)
{
    (void)time;
    FmCard *card = user;
    card->dropouts += (flags & (paOutputUnderflow | paInputOverflow)) != 0;
    card->pulling = true;
    if (card->connected)
        card->pull(card->user, input, output, (int)frames);
    else
        memset(output, 0, frames * (size_t)card->settings.outputs * sizeof(float));
    card->pulling = false;
    card->pulls++;
    return paContinue;
}

static PaError open_stream(FmCard *card, PaDeviceIndex out, PaDeviceIndex in)
{
    const FmPortAudio *pa = card->pa;
    const PaDeviceInfo *sink = pa->GetDeviceInfo(out), *source = pa->GetDeviceInfo(in);
    FmDeviceSettings *settings = &card->settings;
    settings->outputs = FM_MIN(settings->outputs, sink->maxOutputChannels);
    settings->inputs = source ? FM_MIN(settings->inputs, source->maxInputChannels) : 0;
    const PaStreamParameters output = {out, settings->outputs, paFloat32,
                                       sink->defaultLowOutputLatency, NULL},
                             input = {in, settings->inputs, paFloat32,
                                      source ? source->defaultLowInputLatency : 0, NULL};
    const PaStreamParameters *wanted_input = settings->inputs ? &input : NULL;
    const bool refuses =
        pa->IsFormatSupported(wanted_input, &output, settings->rate) == paInvalidSampleRate;
    return pa->OpenStream(&card->stream, wanted_input, &output,
                          refuses ? sink->defaultSampleRate : settings->rate,
                          (unsigned long)settings->block, paDitherOff, on_buffer, card);
}

static bool open_output(FmCard *card, PaDeviceIndex out, FmError *error)
{
    const FmPortAudio *pa = card->pa;
    const PaDeviceInfo *sink = pa->GetDeviceInfo(out);
    snprintf(card->identity.name, sizeof card->identity.name, "%s", sink->name);
    card->identity.system = (int)system_of(pa, out)->type;
    fm_libraries_hush(true);
    PaError status = open_stream(
        card, out, sink->maxInputChannels ? out : system_of(pa, out)->defaultInputDevice);
    if (status != paNoError && card->settings.inputs) /* the input may be what is at fault */
        status = open_stream(card, out, paNoDevice);
    fm_libraries_hush(false);
    if (status != paNoError)
        return fm_fail(error,
                       "cannot open '%s': %s. Another program may hold it; `fermata devices` lists "
                       "the others",
                       sink->name, pa->GetErrorText(status));
    const PaStreamInfo *granted = pa->GetStreamInfo(card->stream);
    card->settings.latency = granted->outputLatency;
    card->settings.rate = (int)lround(granted->sampleRate); /* ALSA accepts one that is near */

    void (*hurry)(PaStream *, int); /* JACK's thread has its priority from the server */
    *(void **)&hurry = dlsym(pa->library, "PaAlsa_EnableRealtimeScheduling");
    if (hurry && card->identity.system == paALSA && strstr(sink->name, "(hw:"))
        hurry(card->stream, 1);
    return true;
}

/* Starting PortAudio opens every ALSA card for a moment, which could keep a server from starting.
 */
static bool may_be_back(const FmCardIdentity *known)
{
    FmJackWatch *watch = known->system == paJACK ? fm_jack_watch() : NULL;
    const bool answers = watch != NULL;
    fm_jack_unwatch(watch);
    return answers || known->system != paJACK;
}

FmCard *fm_card_open(FmDeviceSettings *settings, const FmCardIdentity *known, FmError *error)
{
    if (known && !may_be_back(known)) {
        fm_fail(error, "no JACK server runs");
        return NULL;
    }
    FmPortAudio *pa = fm_portaudio_take(error);
    if (!pa)
        return NULL;
    const PaDeviceIndex out = known            ? find_known(pa, known)
                              : settings->name ? find_named(pa, settings->name)
                                               : default_output(pa);
    FmCard *card = calloc(1, sizeof *card);
    if (!card) {
        fm_fail(error, "out of memory");
    } else if (out == paNoDevice && settings->name) {
        fm_fail(error, "no sound card matches '%s'; `fermata devices` lists them", settings->name);
    } else if (out == paNoDevice) {
        fm_fail(error, "no sound card was found. Connect one or start a JACK server; or keep time "
                       "in silence with --device null; or write a file with `fermata render`");
    } else {
        card->pa = pa;
        card->settings = *settings;
        if (open_output(card, out, error)) {
            *settings = card->settings;
            return card;
        }
    }
    fm_portaudio_give_back(pa);
    free(card);
    return NULL;
}

FmCardIdentity fm_card_identity(const FmCard *card)
{
    return card->identity;
}

bool fm_card_start(FmCard *card, FmError *error)
{
    fm_libraries_hush(true);
    PaError status = card->pa->StartStream(card->stream);
    fm_libraries_hush(false);
    card->started = status == paNoError;
    return card->started || fm_fail(error, "cannot start '%s': %s", card->identity.name,
                                    card->pa->GetErrorText(status));
}

void fm_card_connect(FmCard *card, FmPull pull, void *user)
{
    card->pull = pull;
    card->user = user;
    card->connected = true;
}

void fm_card_disconnect(FmCard *card)
{
    card->connected = false;
    while (card->pulling)
        fm_sleep(0.0005);
}

/* It counts looks and not seconds, so that a process that was suspended blames no card. */
FmCardHealth fm_card_health(FmCard *card)
{
    const long pulls = card->pulls;
    card->silent_looks = pulls != card->seen_pulls || card->pulling ? 0 : card->silent_looks + 1;
    card->seen_pulls = pulls;
    if (card->pa->IsStreamActive(card->stream) != 1)
        return FM_CARD_GONE;
    if ((double)card->silent_looks * FM_CARD_LOOK <
        LONGEST_SILENCE + 2.0 * card->settings.block / card->settings.rate)
        return FM_CARD_RUNS;
    return card->identity.system == paJACK ? FM_CARD_STALLED : FM_CARD_GONE;
}

long fm_card_dropouts(FmCard *card)
{
    return atomic_exchange(&card->dropouts, 0);
}

static void *shut(void *argument)
{
    FmCard *card = argument;
    if (card->started)
        card->pa->StopStream(card->stream);
    card->pa->CloseStream(card->stream);
    fm_portaudio_give_back(card->pa);
    free(card);
    return NULL;
}

void fm_card_close(FmCard *card)
{
    if (!card)
        return;
    fm_card_disconnect(card);
    if (card->identity.system == paJACK && card->started && fm_card_health(card) != FM_CARD_RUNS)
        return; /* abandoned, with its PortAudio; the callback keeps `card` */
    pthread_t closer;
    fm_libraries_hush(true);
    if (fm_thread_start(&closer, shut, card))
        fm_thread_join_within(closer, LONGEST_CLOSING);
    else
        shut(card);
    fm_libraries_hush(false);
}
