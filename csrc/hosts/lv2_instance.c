/* Running an LV2 plug-in: the features that it is given, and the memory behind its ports. */
#include "hosts/plugin.h"

#if __has_include(<lilv-0/lilv/lilv.h>)

#include <lv2/atom/atom.h>
#include <lv2/buf-size/buf-size.h>
#include <lv2/options/options.h>
#include <lv2/parameters/parameters.h>
#include <pthread.h>
#include <stdlib.h>
#include <string.h>

#include "hosts/lv2_host.h"

/* Numbers for URIs, which last as long as the process. Plug-ins ask for them as they start. */
static pthread_mutex_t uris_lock = PTHREAD_MUTEX_INITIALIZER;
static char **uris;
static uint32_t uri_count;

static LV2_URID map_uri(LV2_URID_Map_Handle unused, const char *uri)
{
    (void)unused;
    pthread_mutex_lock(&uris_lock);
    uint32_t index = 0;
    while (index < uri_count && strcmp(uris[index], uri) != 0)
        index++;
    char **grown = index == uri_count ? realloc(uris, (index + 1) * sizeof *uris) : NULL;
    if (grown) {
        uris = grown;
        uris[index] = strdup(uri);
        uri_count += uris[index] != NULL;
    }
    const LV2_URID number = index < uri_count ? index + 1 : 0;
    pthread_mutex_unlock(&uris_lock);
    return number;
}

static const char *unmap_uri(LV2_URID_Unmap_Handle unused, LV2_URID number)
{
    (void)unused;
    pthread_mutex_lock(&uris_lock);
    const char *uri = number && number <= uri_count ? uris[number - 1] : NULL;
    pthread_mutex_unlock(&uris_lock);
    return uri;
}

static LV2_URID_Map mapper = {NULL, map_uri};
static LV2_URID_Unmap unmapper = {NULL, unmap_uri};

static const LV2_Feature shared_features[] = {
    {LV2_URID__map, &mapper},
    {LV2_URID__unmap, &unmapper},
    {LV2_BUF_SIZE__boundedBlockLength, NULL},
    {LV2_BUF_SIZE__fixedBlockLength, NULL},
    {LV2_BUF_SIZE__powerOf2BlockLength, NULL},
    {LV2_CORE__isLive, NULL},
    {LV2_CORE__inPlaceBroken, NULL},
    {LV2_CORE__hardRTCapable, NULL},
};

bool fm_lv2_offers(const char *feature)
{
    for (int i = 0; i < FM_COUNT(shared_features); i++)
        if (!strcmp(feature, shared_features[i].URI))
            return true;
    return !strcmp(feature, LV2_OPTIONS__options);
}

typedef struct {
    LV2_Atom *buffer;
    LV2_Atom empty; /* its head before each call */
} Events;

typedef struct {
    LilvInstance *instance;
    bool active;
    FM_LIST(Events) events;
    int32_t block;
    float rate;
    LV2_Options_Option options[5];
    LV2_Feature options_feature;
    const LV2_Feature *features[FM_COUNT(shared_features) + 2];
} Handle;

static LV2_Options_Option option(const char *key, const char *type, const void *value)
{
    return (LV2_Options_Option){.context = LV2_OPTIONS_INSTANCE,
                                .key = map_uri(NULL, key),
                                .size = 4,
                                .type = map_uri(NULL, type),
                                .value = value};
}

static void list_features(Handle *handle)
{
    handle->options[0] = option(LV2_BUF_SIZE__minBlockLength, LV2_ATOM__Int, &handle->block);
    handle->options[1] = option(LV2_BUF_SIZE__maxBlockLength, LV2_ATOM__Int, &handle->block);
    handle->options[2] = option(LV2_BUF_SIZE__nominalBlockLength, LV2_ATOM__Int, &handle->block);
    handle->options[3] = option(LV2_PARAMETERS__sampleRate, LV2_ATOM__Float, &handle->rate);
    handle->options_feature = (LV2_Feature){LV2_OPTIONS__options, handle->options};
    handle->features[0] = &handle->options_feature;
    for (int i = 0; i < FM_COUNT(shared_features); i++)
        handle->features[i + 1] = &shared_features[i];
}

/* An input is an empty sequence, and an output is room to write in. */
static void *events_buffer(Handle *handle, FmLv2Port port, FmArena *arena)
{
    Events events = {fm_arena_take(arena, sizeof(LV2_Atom) + port.bytes, 64),
                     {port.bytes, map_uri(NULL, LV2_ATOM__Chunk)}};
    if (port.role == FM_LV2_EVENTS_IN)
        events.empty =
            (LV2_Atom){sizeof(LV2_Atom_Sequence_Body), map_uri(NULL, LV2_ATOM__Sequence)};
    FM_PUSH(arena, handle->events, events);
    return events.buffer;
}

static float *steady_buffer(float value, int frames, FmArena *arena)
{
    float *buffer = FM_NEW(arena, float, frames);
    for (int i = 0; i < frames; i++)
        buffer[i] = value;
    return buffer;
}

static void close_instance(void *closed)
{
    Handle *handle = closed;
    if (handle->active)
        lilv_instance_deactivate(handle->instance);
    fm_lilv.instance_free(handle->instance);
}

static void open_instance(FmInstance *instance, double rate, int block, FmArena *arena)
{
    const FmLv2Code *code = instance->plugin->code;
    Handle *handle = instance->handle = FM_NEW(arena, Handle, 1);
    void **places = FM_NEW(arena, void *, code->port_count);
    *handle = (Handle){.block = block, .rate = (float)rate};
    int inputs = 0, outputs = 0, controls = 0;
    for (uint32_t i = 0; i < code->port_count; i++) {
        const FmLv2Port port = code->ports[i];
        if (port.role == FM_LV2_AUDIO_IN)
            places[i] = instance->in + block * inputs++;
        else if (port.role == FM_LV2_AUDIO_OUT)
            places[i] = instance->out + block * outputs++;
        else if (port.role >= FM_LV2_EVENTS_IN)
            places[i] = events_buffer(handle, port, arena);
        else if (port.role != FM_LV2_UNCONNECTED)
            places[i] = steady_buffer(port.value, port.role == FM_LV2_VOLTAGE ? block : 1, arena);
        if (port.role == FM_LV2_CONTROL)
            instance->controls[controls++] = places[i];
        else if (port.role == FM_LV2_LATENCY)
            instance->latency = places[i];
    }
    list_features(handle);
    handle->instance = fm_lilv.plugin_instantiate(code->plugin, rate, handle->features);
    if (!handle->instance)
        fm_raise(arena->error, FM_NOWHERE,
                 "its library does not load, or it does not start at %.0f Hz", rate);
    fm_arena_defer(arena, close_instance, handle);
    for (uint32_t i = 0; i < code->port_count; i++)
        lilv_instance_connect_port(handle->instance, i, places[i]);
}

static void reset(FmInstance *instance)
{
    Handle *handle = instance->handle;
    if (handle->active)
        lilv_instance_deactivate(handle->instance);
    lilv_instance_activate(handle->instance);
    handle->active = true;
}

static void run(FmInstance *instance, int frames)
{
    const Handle *handle = instance->handle;
    FM_EACH (events, handle->events)
        *events->buffer = events->empty;
    lilv_instance_run(handle->instance, (uint32_t)frames);
}

const FmPluginKind fm_lv2_kind = {open_instance, reset, run};

#endif
