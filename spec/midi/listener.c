/* A JACK client that prints "FRAME HEX" for each MIDI message, and "FRAME click" for each sample of
 * 0.25 or more, on the server's one clock. */
#include <jack/jack.h>
#include <jack/midiport.h>
#include <signal.h>
#include <stdio.h>

static jack_port_t *midi, *audio;
static long elapsed;

static int process(jack_nframes_t frames, void *user)
{
    (void)user;
    void *messages = jack_port_get_buffer(midi, frames);
    const float *samples = jack_port_get_buffer(audio, frames);
    jack_midi_event_t event;
    for (uint32_t i = 0; !jack_midi_event_get(&event, messages, i); i++) {
        printf("%ld ", elapsed + event.time);
        for (size_t byte = 0; byte < event.size; byte++)
            printf("%02x", event.buffer[byte]);
        printf("\n");
    }
    for (jack_nframes_t i = 0; i < frames; i++)
        if (samples[i] >= 0.25f)
            printf("%ld click\n", elapsed + i);
    elapsed += frames;
    return fflush(stdout);
}

int main(void)
{
    sigset_t endings;
    sigemptyset(&endings);
    sigaddset(&endings, SIGTERM);
    sigprocmask(SIG_BLOCK, &endings, NULL);
    jack_client_t *client = jack_client_open("listener", JackNoStartServer, NULL);
    if (!client)
        return 1;
    midi = jack_port_register(client, "midi", JACK_DEFAULT_MIDI_TYPE, JackPortIsInput, 0);
    audio = jack_port_register(client, "audio", JACK_DEFAULT_AUDIO_TYPE, JackPortIsInput, 0);
    jack_set_process_callback(client, process, NULL);
    jack_activate(client);
    puts("ready");
    sigwait(&endings, &(int){0});
    return jack_client_close(client); /* or the server would wait for it */
}
