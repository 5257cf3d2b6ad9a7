#include "io/jack_watch.h"

#include <dlfcn.h>
#include <pthread.h>
#include <stdatomic.h>
#include <stdint.h>
#include <stdlib.h>

#include "io/portaudio.h"

enum { NO_START_SERVER = 1 };

/* As in <jack/jack.h>, which the build does not need. */
static struct {
    void *(*client_open)(const char *name, int options, int *status, ...);
    int (*set_process_callback)(void *client, int (*)(uint32_t frames, void *user), void *user);
    void (*on_shutdown)(void *client, void (*)(void *user), void *user);
    int (*activate)(void *client), (*client_close)(void *client);
    void (*set_error_function)(void (*)(const char *)),
        (*set_info_function)(void (*)(const char *));
    bool loaded;
} jack;

struct FmJackWatch {
    void *client;
    atomic_bool gone;
    atomic_long cycles;
};

#define FIND(name) (*(void **)&jack.name = dlsym(library, "jack_" #name))

static void ignore(const char *message)
{
    (void)message;
}

static void load(void)
{
    void *library = dlopen("libjack.so.0", RTLD_NOW);
    jack.loaded = library && FIND(client_open) && FIND(set_process_callback) && FIND(on_shutdown) &&
                  FIND(activate) && FIND(client_close);
    if (jack.loaded && FIND(set_error_function) && FIND(set_info_function)) {
        jack.set_error_function(ignore);
        jack.set_info_function(ignore);
    }
}

static int count_cycle(uint32_t frames, void *watch)
{
    (void)frames;
    ((FmJackWatch *)watch)->cycles++;
    return 0;
}

static void note_end(void *watch)
{
    ((FmJackWatch *)watch)->gone = true;
}

FmJackWatch *fm_jack_watch(void)
{
    static pthread_once_t once = PTHREAD_ONCE_INIT;
    pthread_once(&once, load);
    FmJackWatch *watch = jack.loaded ? calloc(1, sizeof *watch) : NULL;
    if (!watch)
        return NULL;
    fm_libraries_hush(true);
    watch->client = jack.client_open("fermata-watch", NO_START_SERVER, &(int){0});
    fm_libraries_hush(false);
    if (!watch->client) {
        free(watch);
        return NULL;
    }
    jack.on_shutdown(watch->client, note_end, watch);
    if (!jack.set_process_callback(watch->client, count_cycle, watch) &&
        !jack.activate(watch->client))
        return watch;
    fm_jack_unwatch(watch);
    return NULL;
}

bool fm_jack_is_gone(FmJackWatch *watch)
{
    return watch->gone;
}

long fm_jack_cycles(FmJackWatch *watch)
{
    return watch->cycles;
}

void fm_jack_unwatch(FmJackWatch *watch)
{
    if (!watch || watch->gone)
        return;
    jack.client_close(watch->client);
    free(watch);
}
