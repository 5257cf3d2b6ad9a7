/* What the two halves of the LV2 host share. Include it only where lilv's header exists. */
#pragma once

#include <lilv-0/lilv/lilv.h>

#include "hosts/plugin.h"

// clang-format off
#define FM_LILV_FUNCTIONS(X) \
    X(world_new) X(world_load_all) X(world_get_all_plugins) X(new_uri) X(node_free) \
    X(node_as_string) X(nodes_free) X(nodes_begin) X(nodes_get) X(nodes_next) X(nodes_is_end) \
    X(plugins_begin) X(plugins_get) X(plugins_next) X(plugins_is_end) X(plugins_get_by_uri) \
    X(plugin_get_uri) X(plugin_get_name) X(plugin_get_required_features) X(plugin_get_num_ports) \
    X(plugin_get_port_by_index) X(plugin_has_latency) X(plugin_get_latency_port_index) \
    X(port_get_symbol) X(port_get_name) X(port_get_range) X(port_get) X(port_is_a) \
    X(port_has_property) X(plugin_instantiate) X(instance_free)
// clang-format on

#define FM_LILV_FIELD(name) __typeof__(&lilv_##name) name; /* NOLINT: a name, and no expression */

typedef struct {
    FM_LILV_FUNCTIONS(FM_LILV_FIELD)
} FmLilv;

/* [control] Filled once any plug-in has been loaded. */
extern FmLilv fm_lilv;

typedef enum {
    FM_LV2_UNCONNECTED,
    FM_LV2_AUDIO_IN,
    FM_LV2_AUDIO_OUT,
    FM_LV2_CONTROL,
    FM_LV2_METER,
    FM_LV2_LATENCY,
    FM_LV2_VOLTAGE, /* stays at its `value` */
    FM_LV2_EVENTS_IN,
    FM_LV2_EVENTS_OUT,
} FmLv2Role;

typedef struct {
    FmLv2Role role;
    float value;
    uint32_t bytes; /* for events */
} FmLv2Port;

/* An FmPlugin's `code`. */
typedef struct {
    const LilvPlugin *plugin;
    FmLv2Port *ports;
    uint32_t port_count;
} FmLv2Code;

extern const FmPluginKind fm_lv2_kind;

/* [control] Whether a plug-in that requires this feature can run here. */
bool fm_lv2_offers(const char *feature);
