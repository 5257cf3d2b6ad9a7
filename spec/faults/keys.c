/* `keys KEY COUNT`: a JACK client that strikes a key COUNT times in each cycle, and leaves it down.
 */
#include <jack/jack.h>
#include <jack/midiport.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>

static jack_port_t *out;
static long key, count;

static int process(jack_nframes_t frames, void *user)
{
    (void)user;
    void *messages = jack_port_get_buffer(out, frames);
    jack_midi_clear_buffer(messages);
    for (long i = 0; i < 2 * count; i++)
        jack_midi_event_write(messages, 0, (jack_midi_data_t[]){0x90, key, i % 2 ? 127 : 0}, 3);
    return 0;
}

int main(int words, char **word)
{
    sigset_t endings;
    sigemptyset(&endings);
    sigaddset(&endings, SIGTERM);
    sigprocmask(SIG_BLOCK, &endings, NULL);
    jack_client_t *client = words == 3 ? jack_client_open("keys", JackNoStartServer, NULL) : NULL;
    if (!client)
        return 1;
    key = strtol(word[1], NULL, 10);
    count = strtol(word[2], NULL, 10);
    out = jack_port_register(client, "out", JACK_DEFAULT_MIDI_TYPE, JackPortIsOutput, 0);
    jack_set_process_callback(client, process, NULL);
    jack_activate(client);
    fputs("ready\n", stderr);
    sigwait(&endings, &(int){0});
    return jack_client_close(client);
}
