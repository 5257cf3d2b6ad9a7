/* Faust programs and plug-ins: finding them, loading them, and making units of them. What can go
 * wrong is returned as nil and a message. */
#include "bind/made_unit.h"
#include "hosts/faust.h"
#include "hosts/formats.h"

#define PLUGIN_TYPE "fermata.Plugin"

static int refuse(lua_State *L, const FmError *error)
{
    lua_pushnil(L);
    lua_pushstring(L, error->message);
    return 2;
}

typedef struct {
    FmFaustSource source;
    FmFaustAssembly result;
    FmArena arena;
} Translation;

static void translate(void *argument)
{
    Translation *translation = argument;
    translation->result = fm_faust_translate(translation->source, &translation->arena);
}

/* faust_assembly(name, code, folder): LLVM's assembly, and the files that it imports. */
static int faust_assembly(lua_State *L)
{
    FmError error = {0};
    Translation translation = {
        .source = {luaL_checkstring(L, 1), luaL_checkstring(L, 2), luaL_checkstring(L, 3)},
        .arena.error = &error};
    const bool translated = fm_try(&error, translate, &translation);
    if (translated) {
        lua_pushstring(L, translation.result.assembly);
        lua_newtable(L);
        FM_EACH (library, translation.result.libraries) {
            lua_pushstring(L, *library);
            lua_rawseti(L, -2, luaL_len(L, -2) + 1);
        }
    }
    fm_arena_free(&translation.arena);
    return translated ? 2 : refuse(L, &error);
}

static void push_control(lua_State *L, const FmPluginControl *control)
{
    lua_newtable(L);
    fm_lua_set_text(L, "label", control->label);
    fm_lua_set_text(L, "symbol", control->symbol);
    fm_lua_set_text(L, "group", control->group);
    fm_lua_set_text(L, "unit", control->unit);
    fm_lua_set_number(L, "initial", control->initial);
    fm_lua_set_number(L, "min", control->min);
    fm_lua_set_number(L, "max", control->max);
    fm_lua_set_flag(L, "per_rate", control->per_rate);
    fm_lua_set_flag(L, "logarithmic", control->logarithmic);
    fm_lua_set_flag(L, "toggled", control->toggled);
    fm_lua_set_flag(L, "whole", control->whole);
}

/* load_plugin("faust", assembly), ("ladspa", label, file) or ("lv2", uri): a fermata.Plugin. */
static int load_plugin(lua_State *L)
{
    static const char *const formats[] = {"faust", "ladspa", "lv2", NULL};
    const int format = luaL_checkoption(L, 1, NULL, formats);
    const FmPluginName name = {luaL_checkstring(L, 2), luaL_optstring(L, 3, "")};
    FmError error = {0};
    lua_newtable(L);
    FmPlugin **holder = lua_newuserdatauv(L, sizeof *holder, 0);
    *holder = NULL;
    luaL_setmetatable(L, PLUGIN_TYPE);
    lua_setfield(L, -2, "handle");
    const FmPlugin *plugin = *holder =
        format == 0 ? fm_plugin_new(fm_faust_load, name.id, &error)
                    : fm_plugin_new(format == 1 ? fm_ladspa_load : fm_lv2_load, &name, &error);
    if (!plugin)
        return refuse(L, &error);
    fm_lua_set_text(L, "name", plugin->name);
    fm_lua_set_integer(L, "inputs", plugin->inputs);
    fm_lua_set_integer(L, "outputs", plugin->outputs);
    fm_lua_set_integer(L, "latency", plugin->latency);
    lua_newtable(L);
    for (int i = 0; i < plugin->controls.count; i++) {
        push_control(L, &plugin->controls.items[i]);
        lua_rawseti(L, -2, i + 1);
    }
    lua_setfield(L, -2, "controls");
    return 1;
}

static int release_plugin(lua_State *L)
{
    FmPlugin **holder = luaL_checkudata(L, 1, PLUGIN_TYPE);
    fm_plugin_release(*holder);
    *holder = NULL;
    return 0;
}

static void add_entry(void *context, const char *id, const char *name, const char *file)
{
    lua_State *L = context;
    lua_newtable(L);
    fm_lua_set_text(L, "id", id);
    fm_lua_set_text(L, "name", name ? name : "");
    fm_lua_set_text(L, "file", file);
    lua_rawseti(L, -2, luaL_len(L, -2) + 1);
}

/* list_plugins(file): those of a LADSPA library; without one, all of LV2. */
static int list_plugins(lua_State *L)
{
    const char *file = luaL_optstring(L, 1, NULL);
    FmError error = {0};
    lua_newtable(L);
    const bool listed =
        file ? fm_ladspa_list(file, add_entry, L, &error) : fm_lv2_list(add_entry, L, &error);
    return listed ? 1 : refuse(L, &error);
}

/* The description's `handle`, and which control, from 0, each of its parameters sets. */
static FmPlugin *read_wiring(lua_State *L, int *controls)
{
    lua_getfield(L, 1, "params");
    for (int i = 0; i < FM_MIN(luaL_len(L, -1), FM_MOST_PARAMS); i++, lua_pop(L, 1)) {
        lua_rawgeti(L, -1, i + 1);
        controls[i] = fm_lua_int(L, -1, "control", 0);
    }
    lua_getfield(L, 1, "handle");
    FmPlugin *plugin = *(FmPlugin **)luaL_checkudata(L, -1, PLUGIN_TYPE);
    lua_pop(L, 2);
    return plugin;
}

/* hosted_unit(description): it also gives `silence`, and `block` or, for Faust, `latency`. */
static int hosted_unit(lua_State *L)
{
    FmHosted *hosted =
        fm_lua_new_unit(L, sizeof *hosted, offsetof(FmHosted, params), FM_MOST_PARAMS);
    hosted->plugin = read_wiring(L, hosted->controls);
    hosted->unit.outputs = hosted->plugin->outputs;
    hosted->silence = fm_lua_number(L, 1, "silence", 0);
    hosted->block = fm_lua_int(L, 1, "block", 0);
    hosted->latency = fm_lua_int(L, 1, "latency", 0);
    (hosted->plugin->kind->run ? fm_plugin_complete : fm_faust_complete)(hosted);
    return 1;
}

/* faust_spectral_unit(description): it also gives `silence`. */
static int faust_spectral_unit(lua_State *L)
{
    FmFaustBins *program = fm_lua_keep(L, 1, 1, sizeof *program);
    program->plugin = read_wiring(L, program->controls);
    program->silence = fm_lua_number(L, 1, "silence", 0);
    fm_lua_new_spectral(L, &fm_faust_bin_work, program);
    return 1;
}

FM_BINDING(hosts)
{
    static const luaL_Reg functions[] = {{"faust_assembly", faust_assembly},
                                         {"load_plugin", load_plugin},
                                         {"list_plugins", list_plugins},
                                         {"hosted_unit", hosted_unit},
                                         {"faust_spectral_unit", faust_spectral_unit},
                                         {NULL, NULL}};
    luaL_setfuncs(L, functions, 0);
    luaL_newmetatable(L, PLUGIN_TYPE);
    lua_pushcfunction(L, release_plugin);
    lua_setfield(L, -2, "__gc");
    lua_pop(L, 1);
}
