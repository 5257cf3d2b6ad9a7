#include "hosts/faust.h"

#if __has_include(<faust/gui/CInterface.h>)

#include <math.h>
#include <stdlib.h>
#include <string.h>

#pragma GCC diagnostic push
#pragma GCC diagnostic ignored "-Wstrict-prototypes"
#include <faust/gui/CInterface.h>
#pragma GCC diagnostic pop

enum { MESSAGE = 4096 + 1, UNOPTIMISED = 0, OPTIMISED = -1 }; /* a full message has no NUL */

static struct {
    void *(*from_string)(const char *, const char *, int, const char **, const char *, char *, int);
    char *(*to_assembly)(void *);
    void *(*from_assembly)(const char *, const char *, char *, int);
    char **(*libraries)(void *);
    bool (*delete_factory)(void *);
    void (*free)(void *);
    void *(*create)(void *);
    void (*delete)(void *);
    void (*init)(void *, int);
    void (*clear)(void *);
    int (*inputs)(void *);
    int (*outputs)(void *);
    void (*interface)(void *, UIGlue *);
    void (*metadata)(void *, MetaGlue *);
    void (*compute)(void *, int, float **, float **);
} faust;

static const char *const function_names[] = {"createCDSPFactoryFromString",
                                             "writeCDSPFactoryToIR",
                                             "readCDSPFactoryFromIR",
                                             "getCDSPFactoryLibraryList",
                                             "deleteCDSPFactory",
                                             "freeCMemory",
                                             "createCDSPInstance",
                                             "deleteCDSPInstance",
                                             "initCDSPInstance",
                                             "instanceClearCDSPInstance",
                                             "getNumInputsCDSPInstance",
                                             "getNumOutputsCDSPInstance",
                                             "buildUserInterfaceCDSPInstance",
                                             "metadataCDSPInstance",
                                             "computeCDSPInstance",
                                             NULL};

static void require_library(FmError *error)
{
    static const FmLibrary library = {"libfaust.so.2", "FERMATA_LIBFAUST", "libfaust2",
                                      function_names};
    if (!faust.compute && !fm_library_load(&library, &faust, error))
        fm_raise(error, FM_NOWHERE, "%s", error->message);
}

static void delete_factory(void *factory)
{
    faust.delete_factory(factory);
}

static void *kept_factory(void *factory, const char *message, FmArena *arena)
{
    if (!factory)
        fm_raise(arena->error, FM_NOWHERE, "%s", *message ? message : "the program is empty");
    fm_arena_defer(arena, delete_factory, factory);
    return factory;
}

FmFaustAssembly fm_faust_translate(FmFaustSource source, FmArena *arena)
{
    require_library(arena->error);
    char message[MESSAGE] = {0};
    const char *options[] = {"-I", source.folder, NULL};
    void *factory = kept_factory(
        faust.from_string(source.name, source.code, 2, options, "", message, UNOPTIMISED), message,
        arena);
    char *assembly = faust.to_assembly(factory), **libraries = faust.libraries(factory);
    FmFaustAssembly result = {.assembly = assembly};
    fm_arena_defer(arena, faust.free, assembly);
    fm_arena_defer(arena, faust.free, libraries);
    for (char **library = libraries; library && *library; library++) {
        fm_arena_defer(arena, faust.free, *library);
        FM_PUSH(arena, result.libraries, *library);
    }
    return result;
}

/* A walk through a program's interface. It must not raise, as it is called from C++. */
typedef struct {
    FmPluginControl *controls; /* these two are filled if they are given */
    float **zones;
    int count;
    FmPluginControl next; /* what has been declared about it */
    const char *groups[16];
    int depth, latency;
    bool has_soundfile;
} Walk;

static void open_box(void *context, const char *label)
{
    Walk *walk = context;
    if (walk->depth < FM_COUNT(walk->groups))
        walk->groups[walk->depth] = label;
    walk->depth++;
}

static void close_box(void *context)
{
    ((Walk *)context)->depth--;
}

static void add_slider(void *context, const char *label, float *zone, float initial, float min,
                       float max, float step)
{
    (void)step;
    Walk *walk = context;
    const int depth = FM_MIN(walk->depth, FM_COUNT(walk->groups));
    if (walk->zones)
        walk->zones[walk->count] = zone;
    if (walk->controls)
        walk->controls[walk->count] =
            (FmPluginControl){.label = label,
                              .group = depth > 0 ? walk->groups[depth - 1] : NULL,
                              .unit = walk->next.unit,
                              .initial = initial,
                              .min = fminf(min, max),
                              .max = fmaxf(min, max),
                              .logarithmic = walk->next.logarithmic,
                              .toggled = walk->next.toggled};
    walk->count++;
    walk->next = (FmPluginControl){0};
}

static void add_button(void *context, const char *label, float *zone)
{
    ((Walk *)context)->next.toggled = true;
    add_slider(context, label, zone, 0, 0, 1, 1);
}

static void add_meter(void *context, const char *label, float *zone, float min, float max)
{
    (void)label, (void)zone, (void)min, (void)max;
    ((Walk *)context)->next = (FmPluginControl){0};
}

static void add_soundfile(void *context, const char *label, const char *url,
                          struct Soundfile **zone)
{
    (void)label, (void)url, (void)zone;
    ((Walk *)context)->has_soundfile = true;
}

static void declare(void *context, float *zone, const char *key, const char *value)
{
    Walk *walk = context;
    if (zone && !strcmp(key, "unit"))
        walk->next.unit = value;
    walk->next.logarithmic |= zone && !strcmp(key, "scale") && !strcmp(value, "log");
}

static void declare_global(void *context, const char *key, const char *value)
{
    if (!strcmp(key, "latency"))
        ((Walk *)context)->latency = (int)fmin(fmax(strtod(value, NULL), 0), INT32_MAX);
}

static Walk walk_through(void *handle, Walk walk)
{
    faust.interface(handle, &(UIGlue){&walk, open_box, open_box, open_box, close_box, add_button,
                                      add_button, add_slider, add_slider, add_slider, add_meter,
                                      add_meter, add_soundfile, declare});
    faust.metadata(handle, &(MetaGlue){&walk, declare_global});
    return walk;
}

static void *create(const FmPlugin *plugin, FmArena *arena)
{
    void *handle = faust.create((void *)plugin->code);
    if (!handle)
        fm_raise(arena->error, FM_NOWHERE, "out of memory");
    fm_arena_defer(arena, faust.delete, handle);
    return handle;
}

static void open_instance(FmInstance *instance, double rate, int block, FmArena *arena)
{
    (void)block;
    instance->handle = create(instance->plugin, arena);
    faust.init(instance->handle, (int)rate);
    walk_through(instance->handle, (Walk){.zones = instance->controls});
}

void fm_faust_load(FmPlugin *plugin, const void *assembly)
{
    static const FmPluginKind kind = {.open = open_instance};
    FmArena *arena = &plugin->arena;
    require_library(arena->error);
    char message[MESSAGE] = {0};
    plugin->kind = &kind;
    plugin->code =
        kept_factory(faust.from_assembly(assembly, "", message, OPTIMISED), message, arena);
    void *model = create(plugin, arena);
    plugin->inputs = faust.inputs(model);
    plugin->outputs = faust.outputs(model);
    Walk walk = walk_through(model, (Walk){0});
    if (walk.has_soundfile)
        fm_raise(arena->error, FM_NOWHERE,
                 "soundfile is not supported; feed the program a Sound instead");
    plugin->latency = walk.latency;
    plugin->controls.count = plugin->controls.capacity = walk.count;
    plugin->controls.items = FM_NEW(arena, FmPluginControl, walk.count);
    /* Its strings are the factory's, which the plug-in keeps. */
    walk_through(model, (Walk){.controls = plugin->controls.items});
}

void fm_faust_compute(FmInstance *instance, int frames, float **in, float **out)
{
    faust.compute(instance->handle, frames, in, out);
}

void fm_faust_clear(FmInstance *instance)
{
    faust.clear(instance->handle);
}

#else

static const char ABSENT[] = "fermata was built without Faust; install the Debian packages "
                             "faust-common and libfaust2, and build it again";

FmFaustAssembly fm_faust_translate(FmFaustSource source, FmArena *arena)
{
    (void)source;
    fm_raise(arena->error, FM_NOWHERE, ABSENT);
}

void fm_faust_load(FmPlugin *plugin, const void *assembly)
{
    (void)assembly;
    fm_raise(&plugin->error, FM_NOWHERE, ABSENT);
}

void fm_faust_compute(FmInstance *instance, int frames, float **in, float **out)
{
    (void)instance, (void)frames, (void)in, (void)out;
}

void fm_faust_clear(FmInstance *instance)
{
    (void)instance;
}

#endif
