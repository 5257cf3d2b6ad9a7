#include "hosts/formats.h"

#if __has_include(<ladspa.h>)

#include <dlfcn.h>
#include <ladspa.h>
#include <math.h>
#include <string.h>
#include <strings.h>

/* Defaults that are fractions of the sample rate are given in Hz, as at this rate. */
static const float USUAL_RATE = 48000;

typedef struct {
    const LADSPA_Descriptor *descriptor;
    LADSPA_Handle handle;
    bool active;
} Handle;

static void close_library(void *library)
{
    dlclose(library);
}

static const LADSPA_Descriptor *descriptor_at(void *library, unsigned long index)
{
    void *symbol = dlsym(library, "ladspa_descriptor");
    LADSPA_Descriptor_Function function;
    memcpy(&function, &symbol, sizeof function);
    return function ? function(index) : NULL;
}

bool fm_ladspa_list(const char *file, FmPluginVisitor visit, void *context, FmError *error)
{
    if (!*file) /* only asks whether LADSPA was built in */
        return true;
    void *library = dlopen(file, RTLD_NOW);
    if (!library)
        return fm_fail(error, "%s", dlerror());
    const LADSPA_Descriptor *descriptor;
    for (unsigned long i = 0; (descriptor = descriptor_at(library, i)); i++)
        if (descriptor->Label)
            visit(context, descriptor->Label, descriptor->Name, file);
    dlclose(library);
    return true;
}

static float between(const FmPluginControl *control, float part)
{
    const float scale = control->per_rate ? USUAL_RATE : 1;
    if (!isfinite(control->min) || !isfinite(control->max))
        return scale * (part < 0.5f && isfinite(control->min) ? control->min
                        : isfinite(control->max)              ? control->max
                                                              : 0);
    if (control->logarithmic && control->min > 0)
        return scale * control->min * powf(control->max / control->min, part);
    return scale * (control->min + part * (control->max - control->min));
}

static float default_of(const FmPluginControl *control, LADSPA_PortRangeHintDescriptor hints)
{
    switch (hints & LADSPA_HINT_DEFAULT_MASK) {
    case LADSPA_HINT_DEFAULT_MINIMUM:
        return between(control, 0);
    case LADSPA_HINT_DEFAULT_LOW:
        return between(control, 0.25f);
    case LADSPA_HINT_DEFAULT_MIDDLE:
        return between(control, 0.5f);
    case LADSPA_HINT_DEFAULT_HIGH:
        return between(control, 0.75f);
    case LADSPA_HINT_DEFAULT_MAXIMUM:
        return between(control, 1);
    case LADSPA_HINT_DEFAULT_1:
        return 1;
    case LADSPA_HINT_DEFAULT_100:
        return 100;
    case LADSPA_HINT_DEFAULT_440:
        return 440;
    default:
        return 0;
    }
}

static FmPluginControl control_of(const char *label, LADSPA_PortRangeHint range)
{
    const LADSPA_PortRangeHintDescriptor hints = range.HintDescriptor;
    FmPluginControl control = {
        .label = label ? label : "",
        .min = LADSPA_IS_HINT_BOUNDED_BELOW(hints) ? range.LowerBound : -INFINITY,
        .max = LADSPA_IS_HINT_BOUNDED_ABOVE(hints) ? range.UpperBound : INFINITY,
        .per_rate = LADSPA_IS_HINT_SAMPLE_RATE(hints),
        .logarithmic = LADSPA_IS_HINT_LOGARITHMIC(hints),
        .toggled = LADSPA_IS_HINT_TOGGLED(hints),
        .whole = LADSPA_IS_HINT_INTEGER(hints)};
    control.initial = fm_plugin_fit(&control, default_of(&control, hints), USUAL_RATE);
    return control;
}

static void deactivate(Handle *handle)
{
    if (handle->active && handle->descriptor->deactivate)
        handle->descriptor->deactivate(handle->handle);
}

static void reset(FmInstance *instance)
{
    Handle *handle = instance->handle;
    deactivate(handle);
    if (handle->descriptor->activate)
        handle->descriptor->activate(handle->handle);
    handle->active = true;
}

static void close_instance(void *closed)
{
    Handle *handle = closed;
    deactivate(handle);
    if (handle->descriptor->cleanup)
        handle->descriptor->cleanup(handle->handle);
}

static void open_instance(FmInstance *instance, double rate, int block, FmArena *arena)
{
    const LADSPA_Descriptor *descriptor = instance->plugin->code;
    Handle *handle = instance->handle = FM_NEW(arena, Handle, 1);
    float *values = FM_NEW(arena, float, descriptor->PortCount);
    *handle = (Handle){.descriptor = descriptor,
                       .handle = descriptor->instantiate(descriptor, (unsigned long)rate)};
    if (!handle->handle)
        fm_raise(arena->error, FM_NOWHERE, "the plug-in does not start at %.0f Hz", rate);
    fm_arena_defer(arena, close_instance, handle);
    int inputs = 0, outputs = 0, controls = 0;
    for (unsigned long port = 0; port < descriptor->PortCount; port++) {
        const LADSPA_PortDescriptor kind = descriptor->PortDescriptors[port];
        const char *name = descriptor->PortNames[port];
        float *place = &values[port];
        if (LADSPA_IS_PORT_AUDIO(kind))
            place = LADSPA_IS_PORT_INPUT(kind) ? instance->in + block * inputs++
                                               : instance->out + block * outputs++;
        else if (LADSPA_IS_PORT_INPUT(kind))
            instance->controls[controls++] = place;
        else if (name && (!strcasecmp(name, "latency") || !strcasecmp(name, "_latency")))
            instance->latency = place;
        descriptor->connect_port(handle->handle, port, place);
    }
}

static void run(FmInstance *instance, int frames)
{
    const Handle *handle = instance->handle;
    handle->descriptor->run(handle->handle, (unsigned long)frames);
}

void fm_ladspa_load(FmPlugin *plugin, const void *name)
{
    static const FmPluginKind kind = {open_instance, reset, run};
    const FmPluginName *wanted = name;
    void *library = dlopen(wanted->file, RTLD_NOW);
    if (!library)
        fm_raise(&plugin->error, FM_NOWHERE, "%s", dlerror());
    fm_arena_defer(&plugin->arena, close_library, library);
    const LADSPA_Descriptor *descriptor;
    for (unsigned long i = 0; (descriptor = descriptor_at(library, i)); i++)
        if (descriptor->Label && !strcmp(descriptor->Label, wanted->id))
            break;
    if (!descriptor)
        fm_raise(&plugin->error, FM_NOWHERE, "'%s' holds no '%s'", wanted->file, wanted->id);
    plugin->kind = &kind;
    plugin->code = descriptor;
    plugin->name = descriptor->Name;
    for (unsigned long port = 0; port < descriptor->PortCount; port++) {
        const LADSPA_PortDescriptor type = descriptor->PortDescriptors[port];
        if (LADSPA_IS_PORT_AUDIO(type))
            ++*(LADSPA_IS_PORT_INPUT(type) ? &plugin->inputs : &plugin->outputs);
        else if (LADSPA_IS_PORT_INPUT(type))
            FM_PUSH(&plugin->arena, plugin->controls,
                    control_of(descriptor->PortNames[port], descriptor->PortRangeHints[port]));
    }
}

#else

static const char ABSENT[] = "fermata was built without LADSPA; install the Debian package "
                             "ladspa-sdk, and build it again";

bool fm_ladspa_list(const char *file, FmPluginVisitor visit, void *context, FmError *error)
{
    (void)file, (void)visit, (void)context;
    return fm_fail(error, ABSENT);
}

void fm_ladspa_load(FmPlugin *plugin, const void *name)
{
    (void)name;
    fm_raise(&plugin->error, FM_NOWHERE, ABSENT);
}

#endif
