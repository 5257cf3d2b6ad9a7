#include "io/midi.h"

#if __has_include(<rtmidi/rtmidi_c.h>)
#include <dlfcn.h>
#include <fcntl.h>
#include <string.h>
#include <unistd.h>

#include "io/rt_midi.h"

FmRtMidi fm_rt;

bool fm_rt_load(FmError *error)
{
    static bool loaded;
    if (loaded)
        return true;
    void *library = dlopen("librtmidi.so.7", RTLD_NOW);
    library = library ? library : dlopen("librtmidi.so.6", RTLD_NOW);
    loaded = library != NULL;
#define FIND(name) loaded = loaded && (*(void **)&fm_rt.name = dlsym(library, "rtmidi_" #name));
    FM_RT_MIDI(FIND)
    return loaded ||
           fm_fail(error,
                   "MIDI needs RtMidi, which is not installed; Debian's package is librtmidi6");
}

int fm_rt_hush(void)
{
    const int loud = fcntl(STDERR_FILENO, F_DUPFD_CLOEXEC, 3),
              sink = open("/dev/null", O_WRONLY | O_CLOEXEC);
    if (loud >= 0 && sink >= 0)
        dup2(sink, STDERR_FILENO);
    if (sink >= 0)
        close(sink);
    return loud;
}

void fm_rt_unhush(int loud)
{
    if (loud >= 0) {
        dup2(loud, STDERR_FILENO);
        close(loud);
    }
}

void fm_rt_free(RtMidiPtr client, bool is_input)
{
    /* rtmidi_in_free frees what the callback uses before it stops the messages. */
    if (client && client->ptr && is_input)
        fm_rt.close_port(client);
    if (client)
        (is_input ? fm_rt.in_free : fm_rt.out_free)(client);
}

RtMidiPtr fm_rt_client(const char *system, bool is_input)
{
    enum RtMidiApi api = strcmp(system, "JACK") ? RTMIDI_API_LINUX_ALSA : RTMIDI_API_UNIX_JACK;
    RtMidiPtr client =
        is_input ? fm_rt.in_create(api, "fermata-in", 16) : fm_rt.out_create(api, "fermata-out");
    if (client->ok && client->ptr)
        return client;
    fm_rt_free(client, is_input);
    return NULL;
}

/* An error gives -1, as an unsigned number. */
static int port_count(RtMidiPtr client)
{
    return client ? (int)fm_rt.get_port_count(client) : 0;
}

static const char *name_of(RtMidiPtr client, int index, char name[FM_MIDI_NAME])
{
    name[0] = 0;
    fm_rt.get_port_name(client, (unsigned)index, name, &(int){FM_MIDI_NAME});
    return name;
}

bool fm_midi_list(void (*visit)(void *, const FmMidiPort *), void *user, FmError *error)
{
    if (!fm_rt_load(error))
        return false;
    const int loud = fm_rt_hush();
    for (int kind = 0; kind < 4; kind++) {
        char name[FM_MIDI_NAME];
        const FmMidiPort port = {name, kind < 2 ? "JACK" : "ALSA", kind % 2 == 0};
        RtMidiPtr client = fm_rt_client(port.system, port.is_input);
        for (int i = 0, count = port_count(client); i < count; i++)
            if (*name_of(client, i, name))
                visit(user, &port);
        fm_rt_free(client, port.is_input);
    }
    fm_rt_unhush(loud);
    return true;
}

/* ALSA ends a name in "20:0", and what is plugged in again may get another first number. */
static bool is_same_port(const FmMidiPort *port, const char *name)
{
    const char *space = strrchr(port->name, ' '), *other = strrchr(name, ' ');
    return !strcmp(port->system, "ALSA") && space && other &&
           !strncmp(port->name, name, (size_t)(space - port->name) + 1) &&
           !strcmp(space + strcspn(space, ":"), other + strcspn(other, ":"));
}

static int find_port(RtMidiPtr client, const FmMidiPort *port)
{
    char name[FM_MIDI_NAME];
    int alike = -1;
    for (int i = 0, count = port_count(client); i < count; i++) {
        if (!strcmp(name_of(client, i, name), port->name))
            return i;
        alike = is_same_port(port, name) ? i : alike;
    }
    return alike;
}

bool fm_rt_connect(RtMidiPtr client, const FmMidiPort *port, bool is_connected)
{
    const int index = port->name ? find_port(client, port) : 0;
    client->ok = true; /* RtMidi only ever clears it */
    if (index < 0 && is_connected && !strcmp(port->system, "ALSA"))
        fm_rt.close_port(client); /* on JACK, the port and its other connections can stay */
    else if (index >= 0 && !is_connected && port->name)
        fm_rt.open_port(client, (unsigned)index, "midi");
    else if (index >= 0 && !is_connected)
        fm_rt.open_virtual_port(client, "midi");
    return index >= 0 && client->ok;
}
#endif
