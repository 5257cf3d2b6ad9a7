#include "hosts/plugin.h"

#include <dlfcn.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

typedef struct {
    FmPlugin *plugin;
    void (*load)(FmPlugin *, const void *);
    const void *argument;
} Loading;

static void load_plugin(void *argument)
{
    const Loading *loading = argument;
    FmPlugin *plugin = loading->plugin;
    loading->load(plugin, loading->argument);
    if (FM_MAX(plugin->inputs, plugin->outputs) > FM_MOST_CHANNELS)
        fm_raise(&plugin->error, FM_NOWHERE, "it has %d inputs and %d outputs; the most is %d",
                 plugin->inputs, plugin->outputs, FM_MOST_CHANNELS);
}

FmPlugin *fm_plugin_new(void (*load)(FmPlugin *, const void *), const void *argument,
                        FmError *error)
{
    FmPlugin *plugin = calloc(1, sizeof *plugin);
    if (!plugin) {
        fm_fail(error, "out of memory");
        return NULL;
    }
    plugin->arena.error = &plugin->error;
    plugin->references = 1;
    if (fm_try(&plugin->error, load_plugin, &(Loading){plugin, load, argument}))
        return plugin;
    fm_fail(error, "%s", plugin->error.message);
    fm_plugin_release(plugin);
    return NULL;
}

void fm_plugin_release(void *plugin)
{
    FmPlugin *released = plugin;
    if (!released || --released->references)
        return;
    fm_arena_free(&released->arena);
    free(released);
}

FmInstance *fm_plugin_open(FmPlugin *plugin, double rate, int block, FmArena *arena)
{
    fm_arena_defer(arena, fm_plugin_release, plugin);
    plugin->references++;
    FmInstance *instance = FM_NEW(arena, FmInstance, 1);
    *instance = (FmInstance){
        .plugin = plugin,
        .controls = FM_NEW(arena, float *, plugin->controls.count),
        .in = fm_arena_take(arena, (size_t)plugin->inputs * (size_t)block * sizeof(float), 64),
        .out = fm_arena_take(arena, (size_t)plugin->outputs * (size_t)block * sizeof(float), 64)};
    plugin->kind->open(instance, rate, block, arena);
    for (int i = 0; i < plugin->controls.count; i++) {
        const FmPluginControl *control = &plugin->controls.items[i];
        *instance->controls[i] = fm_plugin_fit(control, control->initial, (float)rate);
    }
    return instance;
}

bool fm_library_load(const FmLibrary *library, void *functions, FmError *error)
{
    const char *file = getenv(library->override);
    void *handle = dlopen(file && *file ? file : library->file, RTLD_NOW);
    for (size_t i = 0; handle && library->names[i]; i++) {
        void *function = dlsym(handle, library->names[i]);
        memcpy((char *)functions + i * sizeof function, &function, sizeof function);
        handle = function ? handle : NULL;
    }
    return handle ||
           fm_fail(error, "it needs the Debian package %s (%s)", library->package, dlerror());
}

float fm_plugin_fit(const FmPluginControl *control, float value, float rate)
{
    const float scale = control->per_rate ? rate : 1;
    if (!(fabsf(value) < FM_LOUDEST))
        value = control->initial;
    if (control->whole)
        value = rintf(value);
    value = FM_MIN(value, control->max * scale);
    return FM_MAX(value, control->min * scale);
}

double fm_hosted_ring(const FmSetup *setup)
{
    return ((const FmHosted *)setup->data)->silence;
}
