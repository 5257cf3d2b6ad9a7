#include "io/portaudio.h"

#include <dlfcn.h>
#include <fcntl.h>
#include <pthread.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <sys/sendfile.h>
#include <unistd.h>

static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER; /* of the list, and of the hushing */
static FmPortAudio *instances; /* the first is the library itself, and the others are copies */

void fm_libraries_hush(bool on)
{
    static FILE *sink, *loud;
    static int depth;
    pthread_mutex_lock(&lock);
    sink = sink ? sink : fopen("/dev/null", "we");
    if (on && !depth++)
        loud = stderr;
    depth -= !on;
    stderr = depth && sink ? sink : loud; /* glibc lets it be assigned */
    pthread_mutex_unlock(&lock);
}

/* The loader knows a library by its file, so a second file gives a second set of its variables.
 * The file stays open: the loader would take another with the same number for this one. */
static void *load_copy(void)
{
    Dl_info original;
    int from = dladdr((const void *)instances->Initialize, &original)
                   ? open(original.dli_fname, O_RDONLY | O_CLOEXEC)
                   : -1;
    if (from < 0)
        return NULL;
    int copy = memfd_create("portaudio", MFD_CLOEXEC);
    ssize_t count = copy < 0 ? -1 : 1;
    while (count > 0)
        count = sendfile(copy, from, NULL, 1 << 20);
    close(from);
    char path[32];
    snprintf(path, sizeof path, "/proc/self/fd/%d", copy);
    void *library = count ? NULL : dlopen(path, RTLD_NOW);
    if (!library && copy >= 0)
        close(copy);
    return library;
}

static FmPortAudio *new_instance(void)
{
    FmPortAudio *pa = calloc(1, sizeof *pa);
    if (pa)
        pa->library = instances ? load_copy() : dlopen("libportaudio.so.2", RTLD_NOW);
    bool whole = pa && pa->library;
#define FIND(name) whole = whole && (*(void **)&pa->name = dlsym(pa->library, "Pa_" #name));
    FM_PORTAUDIO(FIND)
    if (whole)
        return pa;
    free(pa);
    return NULL;
}

static void ignore(void)
{
}

/* Calls a function of one pointer, if this PortAudio brought its library along. */
static void call_if_present(const FmPortAudio *pa, const char *name, const void *argument)
{
    void (*function)(const void *);
    *(void **)&function = dlsym(pa->library, name);
    if (function)
        function(argument);
}

static void set_free(FmPortAudio *pa)
{
    pthread_mutex_lock(&lock);
    pa->taken = false;
    pthread_mutex_unlock(&lock);
}

FmPortAudio *fm_portaudio_take(FmError *error)
{
    pthread_mutex_lock(&lock);
    FmPortAudio **place = &instances;
    while (*place && (*place)->taken)
        place = &(*place)->next;
    FmPortAudio *pa = *place = *place ? *place : new_instance();
    if (pa)
        pa->taken = true;
    pthread_mutex_unlock(&lock);
    if (!pa) {
        fm_fail(error,
                place == &instances
                    ? "a sound card needs PortAudio, which is not installed; Debian's package "
                      "is libportaudio2"
                    : "cannot start PortAudio a second time: no copy of it could be loaded");
        return NULL;
    }
    if (!getenv("JACK_NO_START_SERVER")) /* the first time, so on the control thread */
        setenv("JACK_NO_START_SERVER", "1", 0);
    call_if_present(pa, "PaJack_SetClientName", "fermata");
    call_if_present(pa, "snd_lib_error_set_handler", (const void *)ignore);
    call_if_present(pa, "jack_set_info_function", (const void *)ignore);
    fm_libraries_hush(true);
    PaError status = pa->Initialize();
    fm_libraries_hush(false);
    call_if_present(pa, "jack_set_error_function", (const void *)ignore);
    if (status == paNoError)
        return pa;
    fm_fail(error, "cannot start PortAudio: %s", pa->GetErrorText(status));
    set_free(pa);
    return NULL;
}

void fm_portaudio_give_back(FmPortAudio *pa)
{
    pa->Terminate();
    set_free(pa);
}
