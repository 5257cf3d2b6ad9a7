#include "stream/rubber_band.h"

#include <dlfcn.h>
#include <pthread.h>
#include <stddef.h>

#if __has_include(<rubberband/rubberband-c.h>)
#include <rubberband/rubberband-c.h>
#endif

static FmRubberBand functions;
static bool loaded;

#define FIND(name) (*(void **)&functions.name = dlsym(library, "rubberband_" #name))

static void load(void)
{
#if RUBBERBAND_API_MAJOR_VERSION * 100 + RUBBERBAND_API_MINOR_VERSION >= 207
    void *library = dlopen("librubberband.so.2", RTLD_NOW);
    library = library ? library : dlopen("librubberband.so.3", RTLD_NOW);
    loaded = library && FIND(new) && FIND(delete) && FIND(set_time_ratio) &&
             FIND(get_preferred_start_pad) && FIND(get_start_delay) && FIND(get_samples_required) &&
             FIND(process) && FIND(available) && FIND(retrieve) && FIND(set_default_debug_level);
    functions.options = RubberBandOptionProcessRealTime | RubberBandOptionEngineFiner |
                        RubberBandOptionThreadingNever | RubberBandOptionChannelsTogether;
    if (loaded)
        functions.set_default_debug_level(-1); /* or it prints warnings */
#endif
}

const FmRubberBand *fm_rubber_band(void)
{
    static pthread_once_t once = PTHREAD_ONCE_INIT;
    pthread_once(&once, load);
    return loaded ? &functions : NULL;
}
