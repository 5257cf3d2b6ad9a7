#include "io/midi.h"

#if __has_include(<rtmidi/rtmidi_c.h>)
#include <dlfcn.h>
#include <fcntl.h>
#include <rtmidi/rtmidi_c.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "base/cpu.h"

enum { MOST_HEARD = 4096, NAME_SIZE = 512, SUSTAIN = 64 };

#define RTMIDI(X)                                                                        \
    X(in_create)                                                                         \
    X(out_create) X(in_free) X(out_free) X(get_port_count) X(get_port_name) X(open_port) \
        X(open_virtual_port) X(in_set_callback) X(out_send_message)

#define DECLARE(name) __typeof__(rtmidi_##name) *(name);
static struct {
    RTMIDI(DECLARE)
    bool loaded;
} rt;

typedef struct {
    RtMidiPtr port;
    FmRing heard; /* from RtMidi's thread */
    atomic_long lost;
    FmPostcard storage[MOST_HEARD];
} Input;

typedef struct {
    RtMidiPtr port;
    bool keys[16][128], pedals[16], running; /* the courier's */
} Output;

struct FmMidi {
    Input *inputs[FM_MIDI_PORTS];
    Output outputs[FM_MIDI_PORTS];
    int input_count;
    atomic_int output_count;
    FmRing *postcards;
    FmCourier *courier;
};

static bool load(FmError *error)
{
    if (rt.loaded)
        return true;
    void *library = dlopen("librtmidi.so.7", RTLD_NOW);
    library = library ? library : dlopen("librtmidi.so.6", RTLD_NOW);
    bool whole = library != NULL;
#define FIND(name) whole = whole && (*(void **)&rt.name = dlsym(library, "rtmidi_" #name));
    RTMIDI(FIND)
    rt.loaded = whole;
    return whole ||
           fm_fail(error,
                   "MIDI needs RtMidi, which is not installed; Debian's package is librtmidi6");
}

/* RtMidi and both of its systems print whenever one of them is absent. Call it twice. */
static void toggle_stderr(int *kept)
{
    fflush(stderr);
    int other = *kept >= 0 ? *kept : open("/dev/null", O_WRONLY | O_CLOEXEC);
    *kept = *kept >= 0 || other < 0 ? -1 : fcntl(STDERR_FILENO, F_DUPFD_CLOEXEC, 3);
    if (other >= 0) {
        dup2(other, STDERR_FILENO);
        close(other);
    }
}

static void free_client(RtMidiPtr client, bool is_input)
{
    if (client)
        (is_input ? rt.in_free : rt.out_free)(client);
}

static RtMidiPtr new_client(const char *system, bool is_input)
{
    enum RtMidiApi api = strcmp(system, "JACK") ? RTMIDI_API_LINUX_ALSA : RTMIDI_API_UNIX_JACK;
    RtMidiPtr client =
        is_input ? rt.in_create(api, "fermata-in", 16) : rt.out_create(api, "fermata-out");
    if (client->ok && client->ptr)
        return client;
    free_client(client, is_input);
    return NULL;
}

static const char *name_of(RtMidiPtr client, unsigned index, char name[NAME_SIZE])
{
    name[0] = 0;
    rt.get_port_name(client, index, name, &(int){NAME_SIZE});
    return name;
}

bool fm_midi_list(void (*visit)(void *, const FmMidiPort *), void *user, FmError *error)
{
    if (!load(error))
        return false;
    int kept = -1;
    toggle_stderr(&kept);
    for (int kind = 0; kind < 4; kind++) {
        char name[NAME_SIZE];
        const FmMidiPort port = {name, kind < 2 ? "JACK" : "ALSA", kind % 2 == 0};
        RtMidiPtr client = new_client(port.system, port.is_input);
        for (unsigned i = 0, count = client ? rt.get_port_count(client) : 0; i < count; i++)
            if (*name_of(client, i, name))
                visit(user, &port);
        free_client(client, port.is_input);
    }
    toggle_stderr(&kept);
    return true;
}

/* [RtMidi's thread] Its own time stamps count from the message before, and so are of no use. */
static void hear(double since_last, const unsigned char *bytes, size_t size, void *user)
{
    (void)since_last;
    Input *input = user;
    FmPostcard message = {.due = fm_wall_time(), .size = (uint8_t)size};
    if (size == 0 || size > sizeof message.bytes)
        return;
    memcpy(message.bytes, bytes, size);
    input->lost += !fm_ring_write(&input->heard, &message, 1);
}

static void deliver(void *user, int route, const uint8_t *bytes, size_t size)
{
    FmMidi *self = user;
    if (route >= self->output_count)
        return;
    Output *output = &self->outputs[route];
    const int kind = bytes[0] & 0xF0, channel = bytes[0] & 0x0F;
    if (kind == 0x80 || kind == 0x90)
        output->keys[channel][bytes[1] & 0x7F] = kind == 0x90 && bytes[2];
    else if (kind == 0xB0 && bytes[1] == SUSTAIN)
        output->pedals[channel] = bytes[2] >= 64;
    else if (bytes[0] >= 0xFA && bytes[0] <= 0xFC)
        output->running = bytes[0] != 0xFC;
    rt.out_send_message(output->port, bytes, (int)size);
}

FmMidi *fm_midi_new(FmRing *postcards, FmError *error)
{
    if (!load(error))
        return NULL;
    FmMidi *self = calloc(1, sizeof *self);
    if (self)
        self->postcards = postcards;
    else
        fm_fail(error, "out of memory");
    return self;
}

static bool connect_client(RtMidiPtr client, const FmMidiPort *port)
{
    char name[NAME_SIZE];
    if (!port->name) {
        rt.open_virtual_port(client, "midi");
        /* With no server, RtMidi says that all is well; but then nobody can see the port. */
        RtMidiPtr witness = client->ok ? new_client(port->system, !port->is_input) : NULL;
        bool is_seen = witness && rt.get_port_count(witness) > 0;
        free_client(witness, !port->is_input);
        return is_seen;
    }
    for (unsigned i = 0, count = rt.get_port_count(client); i < count; i++) {
        if (!strcmp(name_of(client, i, name), port->name)) {
            rt.open_port(client, i, "midi");
            return client->ok;
        }
    }
    return false;
}

bool fm_midi_open(FmMidi *self, const FmMidiPort *port, FmError *error)
{
    if ((port->is_input ? self->input_count : self->output_count) == FM_MIDI_PORTS)
        return fm_fail(error, "at most %d ports can be open", FM_MIDI_PORTS);
    if (!port->is_input && !self->courier &&
        !(self->courier = fm_courier_new(deliver, self, self->postcards)))
        return fm_fail(error, "no thread could be started");
    Input *input = port->is_input ? calloc(1, sizeof *input) : NULL;
    if (port->is_input && !input)
        return fm_fail(error, "out of memory");

    int kept = -1;
    toggle_stderr(&kept);
    RtMidiPtr client = new_client(port->system, port->is_input);
    if (client && input) {
        input->port = client;
        input->heard = (FmRing){.items = (char *)input->storage,
                                .item_size = sizeof(FmPostcard),
                                .capacity = MOST_HEARD};
        rt.in_set_callback(client, hear, input);
    }
    bool opened = client && connect_client(client, port);
    if (!opened) {
        free_client(client, port->is_input);
        free(input);
    } else if (input) {
        self->inputs[self->input_count++] = input;
    } else {
        self->outputs[self->output_count].port = client;
        self->output_count++;
    }
    toggle_stderr(&kept);
    return opened || fm_fail(error, "%s did not grant it", port->system);
}

bool fm_midi_receive(FmMidi *self, FmPostcard *message)
{
    for (int i = 0; i < self->input_count; i++)
        if (fm_ring_read(&self->inputs[i]->heard, message, 1))
            return true;
    return false;
}

long fm_midi_lost(FmMidi *self)
{
    long lost = 0;
    for (int i = 0; i < self->input_count; i++)
        lost += atomic_exchange(&self->inputs[i]->lost, 0);
    return lost;
}

static void silence(FmMidi *self, int route)
{
    const Output *output = &self->outputs[route];
    for (uint8_t channel = 0; channel < 16; channel++) {
        for (uint8_t key = 0; key < 128; key++)
            if (output->keys[channel][key])
                deliver(self, route, (uint8_t[]){0x80 | channel, key, 64}, 3);
        if (output->pedals[channel])
            deliver(self, route, (uint8_t[]){0xB0 | channel, SUSTAIN, 0}, 3);
    }
    if (output->running)
        deliver(self, route, (uint8_t[]){0xFC, 0, 0}, 1);
}

void fm_midi_close(FmMidi *self)
{
    if (!self)
        return;
    fm_courier_free(self->courier);
    for (int route = 0; route < self->output_count; route++)
        silence(self, route);
    if (self->output_count)
        fm_sleep(0.1); /* JACK takes the last messages in its next cycle */
    int kept = -1;
    toggle_stderr(&kept);
    for (int route = 0; route < self->output_count; route++)
        free_client(self->outputs[route].port, false);
    for (int i = 0; i < self->input_count; i++) {
        free_client(self->inputs[i]->port, true);
        free(self->inputs[i]);
    }
    toggle_stderr(&kept);
    free(self);
}
#else
bool fm_midi_list(void (*visit)(void *, const FmMidiPort *), void *user, FmError *error)
{
    (void)visit, (void)user;
    return fm_fail(error,
                   "MIDI needs RtMidi; install Debian's librtmidi-dev, and build fermata again");
}

FmMidi *fm_midi_new(FmRing *postcards, FmError *error)
{
    fm_midi_list(NULL, postcards, error);
    return NULL;
}

bool fm_midi_open(FmMidi *self, const FmMidiPort *port, FmError *error)
{
    (void)port;
    return fm_midi_list(NULL, self, error);
}

bool fm_midi_receive(FmMidi *self, FmPostcard *message)
{
    (void)self, (void)message;
    return false;
}

long fm_midi_lost(FmMidi *self)
{
    (void)self;
    return 0;
}

void fm_midi_close(FmMidi *self)
{
    (void)self;
}
#endif
