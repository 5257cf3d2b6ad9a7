/* Finding LV2 plug-ins, and reading their ports, through lilv. */
#include "hosts/formats.h"

#if __has_include(<lilv-0/lilv/lilv.h>)

#include <lv2/port-props/port-props.h>
#include <lv2/resize-port/resize-port.h>
#include <math.h>
#include <stdlib.h>

#include "hosts/lv2_host.h"

enum { USUAL_RATE = 48000, LEAST_EVENT_BYTES = 8192, MOST_EVENT_BYTES = 1 << 24 };

FmLilv fm_lilv;
static LilvWorld *world; /* read once, and kept */

#define NAME(name) "lilv_" #name,

static const LilvPlugins *all_plugins(FmError *error)
{
    static const char *const names[] = {FM_LILV_FUNCTIONS(NAME) NULL};
    static const FmLibrary library = {"liblilv-0.so.0", "FERMATA_LIBLILV", "liblilv-0-0", names};
    if (!world) {
        if (!fm_library_load(&library, &fm_lilv, error))
            return NULL;
        world = fm_lilv.world_new();
        if (!world) {
            fm_fail(error, "lilv does not start");
            return NULL;
        }
        fm_lilv.world_load_all(world);
    }
    return fm_lilv.world_get_all_plugins(world);
}

bool fm_lv2_list(FmPluginVisitor visit, void *context, FmError *error)
{
    const LilvPlugins *plugins = all_plugins(error);
    if (!plugins)
        return false;
    for (LilvIter *i = fm_lilv.plugins_begin(plugins); !fm_lilv.plugins_is_end(plugins, i);
         i = fm_lilv.plugins_next(plugins, i)) {
        const LilvPlugin *plugin = fm_lilv.plugins_get(plugins, i);
        LilvNode *name = fm_lilv.plugin_get_name(plugin);
        visit(context, fm_lilv.node_as_string(fm_lilv.plugin_get_uri(plugin)),
              name ? fm_lilv.node_as_string(name) : NULL, NULL);
        fm_lilv.node_free(name);
    }
    return true;
}

static void free_node(void *node)
{
    fm_lilv.node_free(node);
}

static LilvNode *kept(FmArena *arena, LilvNode *node)
{
    fm_arena_defer(arena, free_node, node);
    return node;
}

static const char *text_of(FmArena *arena, LilvNode *node)
{
    return node ? fm_lilv.node_as_string(kept(arena, node)) : NULL;
}

/* Frees the node. */
static float number_of(LilvNode *node, float otherwise)
{
    const float number = node ? strtof(fm_lilv.node_as_string(node), NULL) : otherwise;
    fm_lilv.node_free(node);
    return isfinite(number) ? number : otherwise;
}

typedef struct {
    const LilvPlugin *plugin;
    const LilvPort *port;
} Port;

static bool ask(Port port, bool (*question)(const LilvPlugin *, const LilvPort *, const LilvNode *),
                const char *uri)
{
    LilvNode *node = fm_lilv.new_uri(world, uri);
    const bool answer = question(port.plugin, port.port, node);
    fm_lilv.node_free(node);
    return answer;
}

static FmPluginControl control_of(Port port, FmArena *arena)
{
    LilvNode *initial, *min, *max;
    fm_lilv.port_get_range(port.plugin, port.port, &initial, &min, &max);
    FmPluginControl control = {
        .symbol = fm_lilv.node_as_string(fm_lilv.port_get_symbol(port.plugin, port.port)),
        .initial = number_of(initial, 0),
        .min = number_of(min, -INFINITY),
        .max = number_of(max, INFINITY),
        .per_rate = ask(port, fm_lilv.port_has_property, LV2_CORE__sampleRate),
        .logarithmic = ask(port, fm_lilv.port_has_property, LV2_PORT_PROPS__logarithmic),
        .toggled = ask(port, fm_lilv.port_has_property, LV2_CORE__toggled),
        .whole = ask(port, fm_lilv.port_has_property, LV2_CORE__integer)};
    const char *label = text_of(arena, fm_lilv.port_get_name(port.plugin, port.port));
    control.label = label ? label : control.symbol;
    /* Some give such a default in Hz, as they should, and some as a fraction like the bounds. */
    if (control.per_rate && control.initial <= control.max)
        control.initial *= USUAL_RATE;
    control.initial = fm_plugin_fit(&control, control.initial, USUAL_RATE);
    return control;
}

static FmLv2Port read_port(FmPlugin *plugin, Port port)
{
    const bool is_input = ask(port, fm_lilv.port_is_a, LV2_CORE__InputPort);
    if (ask(port, fm_lilv.port_is_a, LV2_CORE__AudioPort)) {
        ++*(is_input ? &plugin->inputs : &plugin->outputs);
        return (FmLv2Port){.role = is_input ? FM_LV2_AUDIO_IN : FM_LV2_AUDIO_OUT};
    }
    if (ask(port, fm_lilv.port_is_a, LV2_CORE__ControlPort)) {
        if (is_input)
            FM_PUSH(&plugin->arena, plugin->controls, control_of(port, &plugin->arena));
        return (FmLv2Port){.role = is_input ? FM_LV2_CONTROL : FM_LV2_METER};
    }
    if (ask(port, fm_lilv.port_is_a, LV2_CORE__CVPort))
        return (FmLv2Port){.role = FM_LV2_VOLTAGE,
                           .value = control_of(port, &plugin->arena).initial};
    if (ask(port, fm_lilv.port_is_a, "http://lv2plug.in/ns/ext/atom#AtomPort")) {
        const LilvNode *size =
            kept(&plugin->arena, fm_lilv.new_uri(world, LV2_RESIZE_PORT__minimumSize));
        const float bytes = number_of(fm_lilv.port_get(port.plugin, port.port, size), 0);
        return (FmLv2Port){.role = is_input ? FM_LV2_EVENTS_IN : FM_LV2_EVENTS_OUT,
                           .bytes =
                               (uint32_t)fminf(fmaxf(bytes, LEAST_EVENT_BYTES), MOST_EVENT_BYTES)};
    }
    if (!ask(port, fm_lilv.port_has_property, LV2_CORE__connectionOptional))
        fm_raise(&plugin->error, FM_NOWHERE, "its port '%s' is of a kind that fermata cannot feed",
                 fm_lilv.node_as_string(fm_lilv.port_get_symbol(port.plugin, port.port)));
    return (FmLv2Port){.role = FM_LV2_UNCONNECTED};
}

static void free_nodes(void *nodes)
{
    fm_lilv.nodes_free(nodes);
}

static void check_features(FmPlugin *plugin, const LilvPlugin *found)
{
    LilvNodes *features = fm_lilv.plugin_get_required_features(found);
    fm_arena_defer(&plugin->arena, free_nodes, features);
    for (LilvIter *i = fm_lilv.nodes_begin(features); !fm_lilv.nodes_is_end(features, i);
         i = fm_lilv.nodes_next(features, i)) {
        const char *feature = fm_lilv.node_as_string(fm_lilv.nodes_get(features, i));
        if (!fm_lv2_offers(feature))
            fm_raise(&plugin->error, FM_NOWHERE, "it needs %s, which fermata does not offer",
                     feature);
    }
}

void fm_lv2_load(FmPlugin *plugin, const void *name)
{
    FmArena *arena = &plugin->arena;
    const char *uri = ((const FmPluginName *)name)->id;
    const LilvPlugins *plugins = all_plugins(arena->error);
    if (!plugins)
        fm_raise(arena->error, FM_NOWHERE, "%s", arena->error->message);
    const LilvNode *wanted = kept(arena, fm_lilv.new_uri(world, uri));
    const LilvPlugin *found = wanted ? fm_lilv.plugins_get_by_uri(plugins, wanted) : NULL;
    if (!found)
        fm_raise(arena->error, FM_NOWHERE, "there is no such plug-in");
    check_features(plugin, found);

    FmLv2Code *code = FM_NEW(arena, FmLv2Code, 1);
    *code = (FmLv2Code){.plugin = found, .port_count = fm_lilv.plugin_get_num_ports(found)};
    code->ports = FM_NEW(arena, FmLv2Port, code->port_count);
    for (uint32_t i = 0; i < code->port_count; i++)
        code->ports[i] =
            read_port(plugin, (Port){found, fm_lilv.plugin_get_port_by_index(found, i)});
    const uint32_t latency = fm_lilv.plugin_has_latency(found)
                                 ? fm_lilv.plugin_get_latency_port_index(found)
                                 : UINT32_MAX;
    if (latency < code->port_count && code->ports[latency].role == FM_LV2_METER)
        code->ports[latency].role = FM_LV2_LATENCY;
    plugin->kind = &fm_lv2_kind;
    plugin->code = code;
    plugin->name = text_of(arena, fm_lilv.plugin_get_name(found));
}

#else

static const char ABSENT[] = "fermata was built without LV2; install the Debian package "
                             "liblilv-dev, and build it again";

bool fm_lv2_list(FmPluginVisitor visit, void *context, FmError *error)
{
    (void)visit, (void)context;
    return fm_fail(error, ABSENT);
}

void fm_lv2_load(FmPlugin *plugin, const void *name)
{
    (void)name;
    fm_raise(&plugin->error, FM_NOWHERE, ABSENT);
}

#endif
