#include "io/midi.h"

#if __has_include(<rtmidi/rtmidi_c.h>)
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/chain.h"
#include "base/cpu.h"
#include "io/jack_watch.h"
#include "io/rt_midi.h"
#include "io/thread.h"

enum { MOST_HEARD = 4096, SUSTAIN = 64 };

/* RtMidi spins, for ever if need be, while its queue to JACK is full. That holds 2,340 messages. */
enum { MOST_A_CYCLE = 2000 };

static const double LONGEST_CLOSING = 3; /* seconds */

typedef struct {
    FmMidiPort port;
    char name[FM_MIDI_NAME];
    bool on_jack;
    RtMidiPtr client; /* NULL while its JACK server is away */
    bool connected;
} Link;

typedef struct {
    Link link;
    FmRing heard; /* from RtMidi's thread */
    atomic_long lost;
    FmPostcard storage[MOST_HEARD];
} Input;

typedef struct {
    Link link;
    bool keys[16][128], pedals[16], running; /* as far as they were sent */
    long cycle, sent_in_cycle;
} Output;

struct FmMidi {
    Input *inputs[FM_MIDI_PORTS];
    int input_count, turn;
    FmRing *postcards;
    FmCourier *courier;
    bool uses_jack;

    pthread_mutex_t lock; /* of what follows, which the courier uses */
    Output outputs[FM_MIDI_PORTS];
    int output_count;
    FmJackWatch *jack;
};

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

static bool has_room(FmMidi *self, Output *output)
{
    if (!output->link.connected || !output->link.on_jack)
        return output->link.connected;
    const long cycle = fm_jack_cycles(self->jack);
    output->sent_in_cycle = cycle == output->cycle ? output->sent_in_cycle + 1 : 1;
    output->cycle = cycle;
    return output->sent_in_cycle <= MOST_A_CYCLE && !fm_jack_is_gone(self->jack);
}

static void send(FmMidi *self, Output *output, const uint8_t *bytes, size_t size)
{
    if (!has_room(self, output))
        return;
    const int kind = bytes[0] & 0xF0, channel = bytes[0] & 0x0F;
    if (kind == 0x80 || kind == 0x90)
        output->keys[channel][bytes[1] & 0x7F] = kind == 0x90 && bytes[2];
    else if (kind == 0xB0 && bytes[1] == SUSTAIN)
        output->pedals[channel] = bytes[2] >= 64;
    else if (bytes[0] >= 0xFA && bytes[0] <= 0xFC)
        output->running = bytes[0] != 0xFC;
    fm_rt.out_send_message(output->link.client, bytes, (int)size);
}

static void deliver(void *user, int route, const uint8_t *bytes, size_t size)
{
    FmMidi *self = user;
    pthread_mutex_lock(&self->lock);
    if (route < self->output_count)
        send(self, &self->outputs[route], bytes, size);
    pthread_mutex_unlock(&self->lock);
}

static void lift_all(FmMidi *self, Output *output)
{
    for (uint8_t channel = 0; channel < 16; channel++) {
        for (uint8_t key = 0; key < 128; key++)
            if (output->keys[channel][key])
                send(self, output, (uint8_t[]){0x80 | channel, key, 64}, 3);
        if (output->pedals[channel])
            send(self, output, (uint8_t[]){0xB0 | channel, SUSTAIN, 0}, 3);
    }
}

FmMidi *fm_midi_new(FmRing *postcards, FmError *error)
{
    if (!fm_rt_load(error))
        return NULL;
    FmMidi *self = calloc(1, sizeof *self);
    if (!self) {
        fm_fail(error, "out of memory");
        return NULL;
    }
    self->postcards = postcards;
    pthread_mutex_init(&self->lock, NULL);
    return self;
}

/* Makes `connected` say whether the port is there now. */
static void connect_link(const FmMidi *self, Link *link)
{
    if (!link->client && (self->jack || !link->on_jack)) {
        link->client = fm_rt_client(link->port.system, link->port.is_input);
        if (link->client && link->port.is_input)
            fm_rt.in_set_callback(link->client, hear, FM_OWNER(link, Input, link));
    }
    link->connected = link->client && fm_rt_connect(link->client, &link->port, link->connected);
}

static bool open_link(FmMidi *self, Link *link, const FmMidiPort *port)
{
    *link = (Link){.on_jack = !strcmp(port->system, "JACK")};
    snprintf(link->name, sizeof link->name, "%s", port->name ? port->name : "");
    link->port = (FmMidiPort){port->name ? link->name : NULL, link->on_jack ? "JACK" : "ALSA",
                              port->is_input};
    if (link->on_jack && !self->jack)
        self->jack = fm_jack_watch();
    connect_link(self, link);
    if (!link->connected)
        fm_rt_free(link->client, port->is_input);
    self->uses_jack |= link->connected && link->on_jack;
    return link->connected;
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
    if (input)
        input->heard = (FmRing){.items = (char *)input->storage,
                                .item_size = sizeof(FmPostcard),
                                .capacity = MOST_HEARD};
    const int loud = fm_rt_hush();
    pthread_mutex_lock(&self->lock);
    const bool opened =
        open_link(self, input ? &input->link : &self->outputs[self->output_count].link, port);
    self->output_count += opened && !input;
    pthread_mutex_unlock(&self->lock);
    fm_rt_unhush(loud);
    if (opened && input)
        self->inputs[self->input_count++] = input;
    else
        free(input);
    return opened || fm_fail(error, "%s did not grant it", port->system);
}

static Link *link_at(FmMidi *self, int index)
{
    return index < self->input_count ? &self->inputs[index]->link
                                     : &self->outputs[index - self->input_count].link;
}

static void abandon_jack(FmMidi *self)
{
    for (int i = 0; i < self->input_count + self->output_count; i++) {
        if (link_at(self, i)->on_jack) {
            link_at(self, i)->client = NULL;
            link_at(self, i)->connected = false;
        }
    }
    self->jack = NULL;
}

int fm_midi_mend(FmMidi *self, FmMidiChange changes[2 * FM_MIDI_PORTS])
{
    const int links = self->input_count + self->output_count, loud = fm_rt_hush();
    bool before[2 * FM_MIDI_PORTS];
    int count = 0;
    pthread_mutex_lock(&self->lock);
    for (int i = 0; i < links; i++)
        before[i] = link_at(self, i)->connected;
    if (self->jack && fm_jack_is_gone(self->jack))
        abandon_jack(self);
    else if (self->uses_jack && !self->jack)
        self->jack = fm_jack_watch();
    for (int i = 0; i < links; i++) {
        Link *link = link_at(self, i);
        connect_link(self, link);
        if (link->connected != before[i])
            changes[count++] = (FmMidiChange){&link->port, link->connected};
        if (link->connected && !before[i] && !link->port.is_input) /* note-offs were lost */
            lift_all(self, FM_OWNER(link, Output, link));
    }
    pthread_mutex_unlock(&self->lock);
    fm_rt_unhush(loud);
    return count;
}

bool fm_midi_receive(FmMidi *self, FmPostcard *message)
{
    for (int asked = 0; asked < self->input_count; asked++) { /* a flood holds up no other port */
        self->turn = (self->turn + 1) % self->input_count;
        if (fm_ring_read(&self->inputs[self->turn]->heard, message, 1))
            return true;
    }
    return false;
}

long fm_midi_lost(FmMidi *self)
{
    long lost = 0;
    for (int i = 0; i < self->input_count; i++)
        if (!fm_ring_count(&self->inputs[i]->heard))
            lost += atomic_exchange(&self->inputs[i]->lost, 0);
    return lost;
}

static void *destroy(void *argument)
{
    FmMidi *self = argument;
    if (self->jack && fm_jack_is_gone(self->jack))
        abandon_jack(self);
    for (int i = 0; i < self->input_count + self->output_count; i++)
        fm_rt_free(link_at(self, i)->client, link_at(self, i)->port.is_input);
    for (int i = 0; i < self->input_count; i++)
        free(self->inputs[i]);
    fm_jack_unwatch(self->jack);
    pthread_mutex_destroy(&self->lock);
    free(self);
    return NULL;
}

void fm_midi_close(FmMidi *self)
{
    if (!self)
        return;
    fm_courier_free(self->courier);
    for (Output *output = self->outputs; output < self->outputs + self->output_count; output++) {
        lift_all(self, output);
        if (output->running)
            send(self, output, (uint8_t[]){0xFC, 0, 0}, 1);
    }
    if (self->output_count)
        fm_sleep(0.1); /* JACK takes the last messages in its next cycle */
    const int loud = fm_rt_hush();
    pthread_t closer;
    if (fm_thread_start(&closer, destroy, self))
        fm_thread_join_within(closer, LONGEST_CLOSING);
    else
        destroy(self);
    fm_rt_unhush(loud);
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

int fm_midi_mend(FmMidi *self, FmMidiChange changes[2 * FM_MIDI_PORTS])
{
    (void)self, (void)changes;
    return 0;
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
