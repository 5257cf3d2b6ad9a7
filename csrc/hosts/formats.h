/* The plug-in formats. All [control]. Each `load` is for fm_plugin_new; each `list` returns false,
 * with a message, if the format cannot be hosted here. */
#pragma once

#include "hosts/plugin.h"

typedef struct {
    const char *id;   /* a LADSPA label, or an LV2 URI */
    const char *file; /* LADSPA: its library */
} FmPluginName;

void fm_ladspa_load(FmPlugin *plugin, const void *name);
void fm_lv2_load(FmPlugin *plugin, const void *name);

/* The plug-ins of one library; none if it is no LADSPA library. */
bool fm_ladspa_list(const char *file, FmPluginVisitor visit, void *context, FmError *error);

bool fm_lv2_list(FmPluginVisitor visit, void *context, FmError *error);
